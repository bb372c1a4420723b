"""Reads NRRD, with the names and layers of 3D Slicer's segments."""

import bz2
import gzip
import io
import re
from collections import Counter
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from itertools import takewhile
from typing import Any, BinaryIO

import nrrd  # type: ignore[import-untyped]
import numpy as np

from cavalieri.common.units import parse_unit
from cavalieri.reading.segmentations.drawing import Calibration, time_series, unusable
from cavalieri.reading.segmentations.images import raster
from cavalieri.reading.segmentations.images.raster import Raster, three_axes
from cavalieri.reading.segmentations.images.space import from_vectors
from cavalieri.reading.segmentations.limits import Allowance
from cavalieri.reading.segmentations.source import Segmentation

_LONGEST_HEADER = 2**22
_UNPACKERS = {"raw": nullcontext, "gz": gzip.open, "bz2": bz2.open}
_TEXT = ("ascii", "text", "txt")
_BYTES = {"char|8": 1, "short|16": 2, "long|64|double": 8, "int|float": 4}


def read(source: Segmentation, allowance: Allowance) -> Raster:
    """Return the raster of a volume. pynrrd reads the header, and the voxels are streamed."""
    with source.open() as stream:
        head = io.BytesIO(stream.read(_LONGEST_HEADER))
    lines = list(takewhile(bytes.strip, head))
    # Given bytes, pynrrd would drop every letter of a segment's name that is not ASCII.
    header = nrrd.read_header([line.decode(errors="replace") for line in lines])
    if "data file" in header or "datafile" in header:
        raise raster.points_elsewhere("Save the image as one file, .nrrd.")
    encoding = header["encoding"].lower().replace("zip", "z")
    skips = any(value for key, value in header.items() if re.fullmatch("(line|byte) ?skip", key))
    if skips or encoding not in (*_TEXT, *_UNPACKERS):
        message = "This NRRD file skips bytes, or has a rare encoding. Save it as raw or gzip."
        raise unusable(message, "unknown_format")
    sizes, names = header["sizes"].tolist(), _segments(header)
    space = _axes_of_space(header, bool(names))
    layers = sizes[0] if space[0] else 1
    shape, dtype = three_axes([sizes[axis] for axis in space][::-1]), _dtype(header)

    def from_text(stream: BinaryIO) -> BinaryIO:
        return io.BytesIO(np.loadtxt([b" ".join(allowance.read(stream).split())], dtype).tobytes())

    unpack: Any = _UNPACKERS.get(encoding, from_text)
    start = head.tell()
    blocks = partial(raster.file_blocks, source, start, shape, dtype, layers=layers, unpack=unpack)
    calibration = _calibration(header, space)
    return Raster("nrrd", shape, dtype, blocks, calibration, (2, 1, 0), 2, layers, names)


def _axes_of_space(header: dict[str, Any], has_segments: bool) -> list[int]:
    """Return the axes that are not Slicer's layers. Any other list of volumes is refused."""
    sizes, kinds = header["sizes"], [kind.lower() for kind in header.get("kinds", ())]
    if any("color" in kind for kind in kinds):
        raise raster.colour_image()
    listed = [axis for axis, kind in enumerate(kinds) if kind not in ("domain", "space", "???")]
    others = listed or ([0] if has_segments or sizes[0] == 1 else [3]) * (len(sizes) == 4)
    space = [axis for axis in range(len(sizes)) if axis not in others]
    many = [axis for axis in others if sizes[axis] > 1]
    if len(space) > 3 or (many and not (has_segments and many == [0])):
        raise raster.colour_image() if many == [0] and kinds[:1] == ["vector"] else time_series()
    return space


def _segments(header: dict[str, Any]) -> dict[tuple[int, int], str]:
    """Return each segment's name by layer and value. Older files have a layer for each."""
    names, uses = {}, Counter[str]()
    for key, name in header.items():
        if found := re.fullmatch(r"Segment(\d+)_Name", key):
            layer = int(header.get(f"Segment{found[1]}_Layer", int(found[1])))
            value = int(header.get(f"Segment{found[1]}_LabelValue", 1))
            uses[name] += 1
            names[layer, value] = name if uses[name] == 1 else f"{name} ({uses[name]})"
    return names


def _dtype(header: dict[str, Any]) -> np.dtype[Any]:
    name = header["type"].lower()
    size = next(size for pattern, size in _BYTES.items() if re.search(pattern, name))
    kind = "f" if name in ("float", "double") else "u" if name.startswith("u") else "i"
    return np.dtype(f"{'>' if header.get('endian') == 'big' else '<'}{kind}{size}")


def _calibration(header: dict[str, Any], space: list[int]) -> Calibration:
    steps = np.eye(3)
    if "space directions" in header:
        given = np.array([header["space directions"][axis] for axis in space], float)
        steps[: len(space), : given.shape[1]] = given[:, :3]
        written = header.get("space units", ())[:3]
    elif "spacings" in header:
        steps[: len(space), : len(space)] = np.diag(header["spacings"][space])
        written = [header["units"][axis] for axis in space] if "units" in header else ()
    else:
        return Calibration()
    units = [unit for text in written if text and (unit := parse_unit(text))]
    if len(units) < len([text for text in written if text]) or any(u.dimension > 1 for u in units):
        return Calibration()
    steps[:, : len(units)] *= [unit.per(units[0]) for unit in units]
    # ITK and Slicer name an anatomical space and no unit, and always mean millimetres.
    anatomical = re.match("right-|left-|ras|las|lps", header.get("space", ""), re.IGNORECASE)
    origin = header.get("space origin", 0)
    name = units[0].name if units else None
    found = from_vectors(steps, origin, name, "the NRRD header", bool(anatomical))
    return replace(found, sizes=(*found.sizes[: len(space)], None, None)[:3])
