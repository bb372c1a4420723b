"""Reads an array in memory, or one that numpy saved as .npy."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.lib import format as npy

from cavalieri.common.errors import InputError
from cavalieri.common.messages import say
from cavalieri.reading.segmentations.drawing import unusable
from cavalieri.reading.segmentations.images import raster
from cavalieri.reading.segmentations.images.raster import Block, Planes, Raster, Shape, three_axes
from cavalieri.reading.segmentations.limits import Allowance
from cavalieri.reading.segmentations.source import Segmentation


def read(source: Segmentation, allowance: Allowance) -> Raster:
    """Return the raster of an array. One from dask or zarr is loaded a block at a time."""
    if not hasattr(source.content, "shape"):
        return _saved(source)
    array = source.content
    colours = _checked_axes(array.shape)
    array = array[(0,) * (len(array.shape) - 3)] if len(array.shape) > 3 else array
    if len(array.shape) == 2:
        array = np.asanyarray(array)[None]
    axes: Shape = (0, 1, 2)
    if isinstance(array, np.ndarray) and len(array) > 1:
        # In the order of its memory, an array from nibabel is read many times faster.
        axes = three_axes(np.argsort(-np.abs(array.strides), kind="stable").tolist())
        array = array.transpose(axes)
    shape, dtype = three_axes(array.shape), np.asarray(array[:0]).dtype

    def blocks(planes: Planes) -> Iterator[Block]:
        for (plane, row, _), (depth, height, _) in raster.boxes(shape, planes):
            part = np.asanyarray(array[plane : plane + depth, row : row + height])
            yield Block((plane, row, 0), np.ma.filled(part, 0) if hasattr(part, "mask") else part)

    return Raster("array", shape, dtype, blocks, axes=axes, unless_axis=colours)


def _saved(source: Segmentation) -> Raster:
    with source.open() as stream:
        first = npy.read_magic(stream) == (1, 0)
        read_header: Any = npy.read_array_header_1_0 if first else npy.read_array_header_2_0
        sizes, reverse, dtype = read_header(stream)
        start = stream.tell()
    shape = three_axes(sizes)[::-1] if reverse else three_axes(sizes)
    axes = (2, 1, 0) if reverse else (0, 1, 2)
    blocks = partial(raster.file_blocks, source, start, shape, dtype)
    return Raster("array", shape, dtype, blocks, axes=axes, unless_axis=_checked_axes(sizes))


def _checked_axes(sizes: tuple[int, ...]) -> InputError | None:
    """Refuse what is not one plane or one volume, and return the error if it looks coloured."""
    if len(sizes) < 2:
        message = "A label image has two or three axes. For a list of areas, use estimate()."
        raise unusable(message, "not_labels")
    if any(size != 1 for size in sizes[:-3]):
        message = say(
            "This array has {} axes, as a time series or a stack in colour has, and a label image "
            "has two or three. Give one time point of one channel.",
            len(sizes),
        )
        raise unusable(message, "time_series")
    if len(sizes) > 2 and sizes[-1] in (3, 4) and min(sizes[-3:-1]) > 16:
        return raster.colour_image("If the last axis is one of space, give `axis`.")
    return None
