"""Turns the raster of any format into a drawing."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from math import prod

import numpy as np

from cavalieri.common.cures import Answer, giving
from cavalieri.common.messages import names, say
from cavalieri.reading.doubts import Doubt
from cavalieri.reading.segmentations.drawing import (
    PICTURE_SIZE,
    LabelDrawing,
    Pictures,
    cell_centres,
    check_size,
    unusable,
)
from cavalieri.reading.segmentations.images.counting import Profiles, count, labels_of
from cavalieri.reading.segmentations.images.raster import Raster, Shape
from cavalieri.reading.segmentations.images.sparseness import sparseness
from cavalieri.reading.segmentations.limits import Allowance
from cavalieri.schemas.segmentation_options import SegmentationOptions

_LONGEST_SIDE = 1_000_000


def measure_image(
    raster: Raster,
    options: SegmentationOptions,
    allowance: Allowance,
    progress: Callable[[float], None],
) -> LabelDrawing:
    """Return each label's pixels on each slice, along the axis that the drawing calls for."""
    _check_header(raster, allowance)
    tally = count(raster, options.label, allowance, progress)
    profiles = tally.profiles()
    given = None if options.axis is None else raster.axes.index(options.axis)
    own_axis = raster.axes.index(raster.slice_axis)
    if raster.shape[own_axis] == 1 and given in (None, own_axis):
        axis, sparse, doubts = own_axis, list[str](), list[Doubt]()
    else:
        axis, sparse, doubts = sparseness(profiles, options.slices, given, own_axis)
    down, along = (k for k in range(3) if k != axis)
    top, bottom = _reach(profiles, down)
    left, right = _reach(profiles, along)
    middle = ((top + bottom) / 2, (left + right) / 2)
    check_size(len(profiles), sum(int(np.count_nonzero(own[axis])) for own in profiles.values()))
    areas = {}
    for name, own in profiles.items():
        drawn = np.flatnonzero(own[axis])
        areas[name] = dict(zip(drawn.tolist(), own[axis][drawn].tolist(), strict=True))
    return LabelDrawing(
        raster.format,
        areas,
        partial(_paint, raster, tally.names, (axis, down, along), middle),
        (bottom - top, right - left),
        range(raster.shape[axis]),
        set(sparse),
        shape=tuple(raster.shape[raster.axes.index(k)] for k in range(3)),
        axes=(raster.axes[axis], raster.axes[down], raster.axes[along]),
        own_axis=raster.slice_axis,
        calibration=raster.calibration,
        labels=list(tally.seen or areas),
        doubts=(*doubts, *([] if options.label else _like_background(profiles, raster.shape))),
    )


def _check_header(raster: Raster, allowance: Allowance) -> None:
    """Refuse what the header shows to be too large or no labels, before any voxel is unpacked."""
    if raster.dtype.kind not in "biuf" or raster.dtype.itemsize > 8:
        raise unusable("This holds no plain numbers. Give labels as whole numbers.", "not_labels")
    if min(*raster.shape, raster.layers) < 1:
        raise unusable("This image has no voxels. Check the file.", "no_data")
    voxels = prod(raster.shape) * raster.layers
    allowance.check("voxels", voxels)
    if max(raster.shape) > _LONGEST_SIDE or raster.layers > 1000:
        message = say("The limit is {:,} voxels along an axis. Crop the image.", _LONGEST_SIDE)
        raise unusable(message, "too_long")
    allowance.spend("bytes of voxels", voxels * raster.dtype.itemsize)
    allowance.spend("voxels", voxels)


def _reach(profiles: Mapping[str, Profiles], axis: int) -> tuple[int, int]:
    """Return where the labels begin and end along an axis."""
    held = np.flatnonzero(sum(own[axis] for own in profiles.values()))
    return (int(held[0]), int(held[-1]) + 1) if len(held) else (0, 0)


def _like_background(profiles: Mapping[str, Profiles], shape: Shape) -> list[Doubt]:
    """Return a doubt if a label fills the image's border, as in an inverted mask."""
    depth, height, width = shape
    for name, (planes, rows, columns) in profiles.items():
        border = rows[0] + rows[-1] + columns[0] + columns[-1]
        if border > 0.9 * 2 * depth * (height + width) and planes.sum() < prod(shape):
            has_zeros = sum(own[0].sum() for own in profiles.values()) < prod(shape)
            others = ["0"] * int(has_zeros) + [other for other in profiles if other != name][:100]
            message = say(
                "The label {} fills the border of the image, as a background would. If it is the "
                "background, name the objects with `label`: {}.",
                names([name]),
                names(others),
            )
            answer = Answer("It is the background", giving(label=others))
            return [Doubt("label_like_background", message, answer.cure, (name,), (answer,))]
    return []


def _paint(
    raster: Raster,
    labels: Mapping[tuple[int, int], str],
    axes: Shape,
    middle: tuple[float, float],
    numbers: Sequence[int],
    height: float,
    width: float,
    regions: Sequence[str],
) -> Pictures:
    """Return small pictures of some slices, by reading the voxel under each cell once more."""
    grids = (np.array(numbers), cell_centres(middle[0], height), cell_centres(middle[1], width))
    wanted = [np.floor(grids[axes.index(k)]).astype(int) for k in range(3)]
    places = {region: place for place, region in enumerate(regions, 1)}
    pictures = np.zeros((len(numbers), PICTURE_SIZE, PICTURE_SIZE), np.int32)
    as_stored = pictures.transpose(np.argsort(axes))
    planes = sorted({plane for plane in wanted[0].tolist() if 0 <= plane < raster.shape[0]})
    for corner, voxels, layer in raster.blocks(planes):
        local = [own - start for own, start in zip(wanted, corner, strict=True)]
        inside = [(own >= 0) & (own < n) for own, n in zip(local, voxels.shape, strict=True)]
        sample = voxels[np.ix_(*(own[keep] for own, keep in zip(local, inside, strict=True)))]
        values, where = np.unique(labels_of(sample, raster), return_inverse=True)
        found = [places.get(labels.get((layer, value), ""), 0) for value in values.tolist()]
        painted, cells = np.array(found, np.int32)[where].reshape(sample.shape), np.ix_(*inside)
        as_stored[cells] = np.where(painted > 0, painted, as_stored[cells])
    return pictures
