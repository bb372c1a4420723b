"""Joins the files of one specimen, which are mostly one section each, into one drawing."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import prod

import numpy as np

from cavalieri.common.cures import Answer
from cavalieri.common.errors import InputError
from cavalieri.common.messages import names, say
from cavalieri.common.units import Quantity, parse_unit
from cavalieri.reading.doubts import Doubt, one_of_each
from cavalieri.reading.files.paths import last_part
from cavalieri.reading.files.specimens import first_fault
from cavalieri.reading.segmentations.drawing import Calibration, LabelDrawing, Pictures, unusable
from cavalieri.reading.segmentations.images.sparseness import doubts_of, is_sparse
from cavalieri.reading.segmentations.outlines.shapes import OutlineSet
from cavalieri.schemas.segmentation_options import SegmentationOptions


def joined_outlines(
    files: Mapping[str, OutlineSet], numbers: Mapping[str, int] | None
) -> OutlineSet:
    """Return the outlines of several files as one set, each on its file's section if numbered."""
    outlines = [
        outline._replace(
            slice=numbers[path], name="" if outline.name == last_part(path) else outline.name
        )
        if numbers
        else outline
        for path, file in files.items()
        for outline in file.outlines
    ]
    left_out = sum((file.left_out for file in files.values()), Counter[str]())
    return OutlineSet(next(iter(files.values())).format, outlines, left_out)


def joined_planes(planes: Mapping[int, LabelDrawing], options: SegmentationOptions) -> LabelDrawing:
    """Return the masks of single sections as one drawing, in the pixels of the first."""
    if any(len(plane.slices) > 1 for plane in planes.values()):
        message = "A file holds several slices, so it is no single section. Remove `files_are`."
        raise unusable(message, "contradiction", (("files_are", ""),))
    first, pixels = next(iter(planes.values())), {n: _pixel(own) for n, own in planes.items()}
    sizes = {number: pixel for number, pixel in pixels.items() if pixel}
    calibrated = len(sizes) == len(planes) and not (options.pixel_size or options.voxel_size)
    areas: dict[str, dict[int, float]] = {}
    for number, plane in sorted(planes.items()):
        factor = sizes[number] / next(iter(sizes.values())) if calibrated else 1.0
        for label, own in plane.areas.items():
            areas.setdefault(label, {})[number] = sum(own.values()) * factor

    def paint(
        numbers: Sequence[int], height: float, width: float, shown: Sequence[str]
    ) -> Pictures:
        return np.concatenate([planes[n].paint([0], height, width, shown) for n in numbers])

    in_plane = (None, *(first.calibration.sizes[axis] for axis in first.axes[1:]))
    return LabelDrawing(
        first.format,
        areas,
        paint,
        (max(p.span[0] for p in planes.values()), max(p.span[1] for p in planes.values())),
        (),
        calibration=replace(first.calibration, sizes=in_plane, directions=None)
        if calibrated
        else Calibration(),
        labels=list(dict.fromkeys(label for plane in planes.values() for label in plane.labels)),
        doubts=one_of_each(doubt for plane in planes.values() for doubt in plane.doubts),
    )


def _pixel(plane: LabelDrawing) -> float | None:
    """Return the area of a pixel in square micrometres, if the file gives it."""
    unit, sides = parse_unit(plane.calibration.unit or ""), plane.axes[1:]
    known = [size for axis in sides if (size := plane.calibration.sizes[axis])]
    return prod(Quantity(s, unit).to(parse_unit("um")) for s in known) if len(known) == 2 else None


def as_series(
    drawing: LabelDrawing,
    files: Mapping[str, int],
    faults: Mapping[str, InputError],
    slices: str | None,
) -> LabelDrawing:
    """Return a drawing with the sections that its files stand for.

    An empty file is an empty section, unless the files are all the slices of a sparse stack. One
    of the `faults` is a lost section.
    """
    numbers, unread = sorted(files.values()), [files[path] for path in faults]
    along = {
        label: np.array([round(own.get(number, 0)) for number in numbers if number not in unread])
        for label, own in drawing.areas.items()
    }
    sparse, doubts = list(along) if slices == "sparse" else [], []
    if slices is None and along:
        is_stack = numbers[-1] - numbers[0] < len(numbers)
        sparse = list(along) if is_stack and is_sparse(np.sum(list(along.values()), 0)) else []
        suspects = {label: own for label, own in along.items() if sparse or is_sparse(own)}
        doubts = doubts_of(suspects, sparse, scattered=True)
    if faults:
        cause = first_fault(faults).detail[0]["msg"]
        message = say("{} could not be read, and count as lost. {}", names(faults), cause)
        doubts.append(Doubt("files_unread", message, (), (), (Answer("I will save them again"),)))
    return replace(
        drawing,
        slices=numbers,
        unread=unread,
        sparse=set(sparse),
        per_file=True,
        doubts=(*drawing.doubts, *doubts),
    )
