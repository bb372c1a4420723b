"""Reads an array in memory, or one that numpy saved as .npy."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.lib import format as npy

from cavalieri.common.messages import say
from cavalieri.reading.segmentations.drawing import unusable
from cavalieri.reading.segmentations.images.raster import (
    Block,
    Planes,
    Raster,
    Shape,
    boxes,
    colour_image,
    stored_blocks,
    three_axes,
)
from cavalieri.reading.segmentations.limits import Allowance
from cavalieri.reading.segmentations.source import Segmentation
from cavalieri.schemas.segmentation_options import SegmentationOptions


def read(source: Segmentation, options: SegmentationOptions, allowance: Allowance) -> Raster:
    """Return the raster of an array. One from dask or zarr is loaded a block at a time."""
    if not hasattr(source.content, "shape"):
        return _saved(source, options)
    array = source.content
    _check_axes(array.shape, options)
    array = array[(0,) * (len(array.shape) - 3)] if len(array.shape) > 3 else array
    if len(array.shape) == 2:
        array = np.asanyarray(array)[None]
    axes: Shape = (0, 1, 2)
    if isinstance(array, np.ndarray) and len(array) > 1:
        # In the order of its memory, an array from nibabel is read many times faster.
        axes = three_axes(np.argsort(-np.abs(array.strides), kind="stable").tolist())
        array = array.transpose(axes)
    shape = three_axes(array.shape)

    def blocks(planes: Planes) -> Iterator[Block]:
        for (plane, row, _), (depth, height, _) in boxes(shape, planes):
            part = np.asanyarray(array[plane : plane + depth, row : row + height])
            yield Block((plane, row, 0), np.ma.filled(part, 0) if hasattr(part, "mask") else part)

    return Raster("array", shape, np.asarray(array[:0]).dtype, blocks, axes=axes)


def _saved(source: Segmentation, options: SegmentationOptions) -> Raster:
    with source.open() as stream:
        first = npy.read_magic(stream) == (1, 0)
        read_header: Any = npy.read_array_header_1_0 if first else npy.read_array_header_2_0
        sizes, reverse, dtype = read_header(stream)
        start = stream.tell()
    _check_axes(sizes, options)
    shape = three_axes(sizes)[::-1] if reverse else three_axes(sizes)

    def blocks(planes: Planes) -> Iterator[Block]:
        with source.open() as stream:
            stream.seek(start)
            yield from stored_blocks(stream, shape, dtype, planes)

    return Raster("array", shape, dtype, blocks, axes=(2, 1, 0) if reverse else (0, 1, 2))


def _check_axes(sizes: tuple[int, ...], options: SegmentationOptions) -> None:
    """Refuse an array that is not one plane or one volume of labels."""
    if len(sizes) > 2 and sizes[-1] in (3, 4) and min(sizes[-3:-1]) > 16 and options.axis is None:
        raise colour_image("If the last axis is one of space, give `axis`." * (len(sizes) == 3))
    if len(sizes) < 2:
        message = "A label image has two or three axes. For a list of areas, use estimate()."
        raise unusable(message, "not_labels")
    if any(size != 1 for size in sizes[:-3]):
        message = say(
            "This array has {} axes, as a time series or several channels have, and a label image "
            "has two or three. Give one time point of one channel.",
            len(sizes),
        )
        raise unusable(message, "time_series")
