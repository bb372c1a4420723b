"""Reads ImageJ's .roi and RoiSet.zip.

roifile gives each shape's numbers. The curves through them are drawn here, as ImageJ draws them.
"""

import re
import zipfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import PurePosixPath

import numpy as np
from roifile import ROI_OPTIONS, ROI_SUBTYPE, ROI_TYPE, ImagejRoi

from cavalieri.reading.segmentations.drawing import time_series, unusable
from cavalieri.reading.segmentations.limits import Allowance
from cavalieri.reading.segmentations.outlines.shapes import (
    DrawnOutline,
    OutlineSet,
    Ring,
    checked_ring,
)
from cavalieri.reading.segmentations.source import Segmentation

_CLOSED = (ROI_TYPE.POLYGON, ROI_TYPE.FREEHAND, ROI_TYPE.TRACED, ROI_TYPE.RECT, ROI_TYPE.OVAL)
# ImageJ names an outline "slice-y-x" or "y-x", and roifile by a random identifier.
_AUTOMATIC = re.compile(
    r"(?:(\d{4,6})-)?\d{4,6}-\d{4,6}(-\d{1,3})*|(\w+-)*[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}"
)
# How many numbers follow each command of a composite's path: move, line, two curves, close.
_ARGUMENTS = (2, 2, 4, 6, 0)
_QUARTER = np.linspace(0, np.pi / 2, 129)
_ALONG_CURVE = np.linspace(0, 1, 17)[1:, None]


def read(source: Segmentation, allowance: Allowance) -> OutlineSet:
    """Return the closed outlines, and count the lines, points and texts."""
    outlines, left_out, times, is_lone = [], Counter[str](), [], False
    for entry, data in _entries(source, allowance):
        roi, is_lone = ImagejRoi.frombytes(data), entry is None
        if roi.roitype not in _CLOSED or roi.subtype in (ROI_SUBTYPE.TEXT, ROI_SUBTYPE.IMAGE):
            other = "texts and pictures" if roi.roitype in _CLOSED else "lines"
            left_out["points" if roi.roitype == ROI_TYPE.POINT else other] += 1
            continue
        allowance.spend("vertices", roi.n_coordinates + roi.shape_roi_size // 3)
        rings = [ring for ring in map(checked_ring, _rings(roi, allowance)) if len(ring) > 2]
        name = roi.name or entry or ""
        automatic = _AUTOMATIC.fullmatch(name)
        stored = roi.z_position or (0 if roi.c_position or roi.t_position else roi.position)
        number = stored or (int(automatic[1]) if automatic and automatic[1] else None)
        group = f"Group {roi.group}" if roi.group else ""
        if rings:
            times.append(roi.t_position)
            outlines.append(
                DrawnOutline(rings, group if automatic else name or group, number, group)
            )
    found = OutlineSet("imagej-roi", outlines, left_out, is_lone)
    if len(set(times) - {0}) < 2:
        return found
    if len(found.slices) > 1:
        raise time_series()
    frames = [own._replace(slice=t or None) for own, t in zip(outlines, times, strict=True)]
    return replace(found, outlines=frames, unless_axis=time_series(may_be_slices=True))


def _entries(source: Segmentation, allowance: Allowance) -> Iterator[tuple[str | None, bytes]]:
    """Yield each outline's bytes, with its name in the archive if it is in one."""
    with source.open() as stream:
        is_archive = stream.read(2) == b"PK"
        stream.seek(0)
        if not is_archive:
            yield None, allowance.read(stream)
            return
        with zipfile.ZipFile(stream) as archive:
            paths = ((PurePosixPath(entry.filename), entry) for entry in archive.infolist())
            found = [(p, e) for p, e in paths if p.suffix.lower() == ".roi" and p.name[0] != "."]
            if not found or len({path.parent for path, _ in found}) > 1:
                message = "This archive is not one set of ImageJ's outlines. Unpack it first."
                raise unusable(message, "unknown_format")
            allowance.spend("outlines", len(found))
            allowance.check("bytes of outlines or text", sum(entry.file_size for _, entry in found))
            for path, entry in found:
                if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise ValueError("Other methods unpack without bound.")
                with archive.open(entry) as packed:
                    yield path.stem, allowance.read(packed)


def _rings(roi: ImagejRoi, allowance: Allowance) -> list[Ring]:
    if roi.multi_coordinates is not None:
        return _composite(roi.multi_coordinates.tolist())
    if roi.roitype in (ROI_TYPE.RECT, ROI_TYPE.OVAL):
        return [_rounded_rectangle(roi)]
    ring = checked_ring(roi.coordinates())
    return [_spline(ring, allowance) if roi.options & ROI_OPTIONS.SPLINE_FIT else ring]


def _rounded_rectangle(roi: ImagejRoi) -> Ring:
    """Return a rectangle with its rounded corners. An oval is all corners."""
    low = np.array([roi.left, roi.top], float)
    size = np.array([roi.right, roi.bottom]) - low
    arc = np.inf if roi.roitype == ROI_TYPE.OVAL else max(roi.rounded_rect_arc_size, 0)
    radii = np.minimum(size, arc) / 2
    angles = _QUARTER if arc else _QUARTER[:1]
    corners = []
    for turn, side in enumerate([(1, 1), (0, 1), (0, 0), (1, 0)]):
        turned = angles + turn * np.pi / 2
        centre = low + radii + np.array(side) * (size - 2 * radii)
        corners.append(centre + radii * np.column_stack([np.cos(turned), np.sin(turned)]))
    return np.concatenate(corners)


def _spline(knots: Ring, allowance: Allowance) -> Ring:
    """Return the closed cubic spline through the knots, paced by the roots of their distances."""
    from scipy.interpolate import CubicSpline  # slow to import, and few outlines need it

    if len(knots) < 3:
        return knots
    closed = np.concatenate([knots, knots[:1]])
    distances = np.hypot(*np.diff(closed, axis=0).T)
    pace = np.concatenate([[0], np.sqrt(distances).clip(min=0.001).cumsum()])
    count = int(np.clip(distances.sum() / 2, 100, 20 * len(knots) + 200))
    allowance.spend("vertices", count)
    return np.asarray(
        CubicSpline(pace, closed, bc_type="periodic")(np.linspace(0, pace[-1], count))
    )


def _composite(path: list[float]) -> list[Ring]:
    """Return the rings of a Java path, with its Bézier curves as short lines."""
    rings: list[list[list[float]]] = []
    at = 0
    while at < len(path):
        command = int(path[at])
        numbers = path[at + 1 : at + 1 + _ARGUMENTS[command]]
        at += 1 + _ARGUMENTS[command]
        if command == 0:
            rings.append([numbers])
        elif command == 1:
            rings[-1].append(numbers)
        elif numbers:
            points = np.reshape([*rings[-1][-1], *numbers], (-1, 1, 2))
            while len(points) > 1:  # de Casteljau's construction
                points = points[:-1] * (1 - _ALONG_CURVE) + points[1:] * _ALONG_CURVE
            rings[-1] += points[0].tolist()
    return [np.array(ring) for ring in rings]
