"""The interface behind which each format of label image is read, a few slices at a time."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field
from typing import Any, BinaryIO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cavalieri.common.errors import InputError
from cavalieri.reading.segmentations.drawing import Calibration, unusable
from cavalieri.reading.segmentations.source import Segmentation
from cavalieri.schemas.segmentations import DrawingFormat

# Few enough to stay in the processor's cache, and enough to hide the cost of numpy's calls.
BLOCK_VOXELS = 2**21
_LONGEST_TAIL = 2**20
Shape = tuple[int, int, int]
"""Planes, rows and columns, in the order in which they are stored."""
Planes = Collection[int] | None
"""The planes that are needed. None: all of them."""


class Block(NamedTuple):
    """A box of voxels."""

    corner: Shape
    voxels: NDArray[Any]
    layer: int = 0


@dataclass(frozen=True)
class Raster:
    """An image whose header has been read, and none of its voxels."""

    format: DrawingFormat
    shape: Shape
    dtype: np.dtype[Any]
    blocks: Callable[[Planes], Iterator[Block]]
    """Yields each voxel of those planes once, and perhaps others."""
    calibration: Calibration = field(default_factory=Calibration)
    axes: Shape = (0, 1, 2)
    """The array axis that each stored axis is."""
    slice_axis: int = 0
    """The array axis across the file's own slices."""
    layers: int = 1
    names: Mapping[tuple[int, int], str] = field(default_factory=dict)
    """By layer and value."""
    rescale: tuple[float, float] = (1.0, 0.0)
    """The slope and the intercept that lead from a stored value to a label."""
    unless_axis: InputError | None = None
    """Its refusal, unless `axis` says that what looks like time or colour is space."""


def boxes(shape: Shape, planes: Planes, layers: int = 1) -> Iterator[tuple[Shape, Shape]]:
    """Yield the corner and the shape of each block of an image, in the order of storage."""
    depth, height, width = shape
    rows = max(BLOCK_VOXELS // (width * layers), 1)
    deep = max(rows // height, 1) if planes is None else 1
    for plane in range(0, depth, deep) if planes is None else sorted(planes):
        for row in range(0, height, rows):
            yield (plane, row, 0), (min(deep, depth - plane), min(rows, height - row), width)


def stored_blocks(
    stream: BinaryIO, shape: Shape, dtype: np.dtype[Any], planes: Planes, layers: int = 1
) -> Iterator[Block]:
    """Yield the blocks of voxels that follow each other from the stream's present position."""
    start, voxel_bytes = stream.tell(), layers * dtype.itemsize
    for (plane, row, _), size in boxes(shape, planes, layers):
        stream.seek(start + (plane * shape[1] + row) * shape[2] * voxel_bytes)
        data = stream.read(size[0] * size[1] * size[2] * voxel_bytes)
        voxels = np.frombuffer(data, dtype).reshape(*size, layers)  # fails if the file breaks off
        for layer in range(layers):
            yield Block((plane, row, 0), voxels[..., layer], layer)


def file_blocks(
    source: Segmentation,
    start: int,
    shape: Shape,
    dtype: np.dtype[Any],
    planes: Planes,
    layers: int = 1,
    unpack: Callable[[BinaryIO], Any] = nullcontext,
) -> Iterator[Block]:
    """Yield the blocks of a file that holds nothing but voxels from `start` on."""
    with source.open() as file:
        file.seek(start)
        with unpack(file) as stream:
            yield from stored_blocks(stream, shape, dtype, planes, layers)
            # Damage can lengthen a packed stream, and only at its end does it check its sum.
            if planes is None and len(stream.read(_LONGEST_TAIL)) == _LONGEST_TAIL:
                raise ValueError("There are more voxels than the header says.")


def three_axes(sizes: Sequence[int]) -> Shape:
    """Return the sizes of up to three axes, with 1 for those that are absent in front."""
    depth, height, width = (1, 1, 1, *map(int, sizes))[-3:]
    return depth, height, width


def colour_image(cure: str = "") -> InputError:
    """Return the error for an image with red, green and blue values."""
    message = (
        "This is a colour image, and a label image holds one whole number per pixel. Save the "
        "labels as an 8-bit or 16-bit image."
    )
    return unusable(f"{message} {cure}".strip(), "colour_image")


def points_elsewhere(cure: str) -> InputError:
    """Return the error for a header whose voxels are in other files, which are never opened."""
    message = "This header points to another file for its voxels, and that is not followed. "
    return unusable(message + cure, "detached_header")
