"""Settles the size of a pixel and the distance per slice, from the options and the file."""

from typing import NamedTuple

import numpy as np

from cavalieri.common.cures import Answer, giving
from cavalieri.common.errors import InputError
from cavalieri.common.messages import Measure, Option, joined, say
from cavalieri.common.units import Quantity, Unit, parse_quantity, parse_unit
from cavalieri.reading.doubts import Doubt, refusal
from cavalieri.reading.segmentations.drawing import LabelDrawing
from cavalieri.reading.tables.record import Distances
from cavalieri.reading.tables.stacks.numbering import Unplaced, place_numbers, step_of
from cavalieri.schemas.segmentation_options import SegmentationOptions, parse_lengths

_ONLY_VOXEL_SIZE = giving(voxel_size=None, pixel_size="", cut_thickness="", spacing="")


class VoxelScale(NamedTuple):
    """The sizes that turn a drawing's pixels and slice numbers into areas and positions."""

    sizes: list[float]
    """Along each of the array's axes."""
    pixel_area: float
    per_slice: float
    step: float
    """The usual difference between the numbers of the drawn slices."""
    unit: Unit | None
    source: str
    overprojection: float | None
    doubts: list[Doubt]


class _Length(NamedTuple):
    size: Quantity
    source: str


def scale_of(drawing: LabelDrawing, options: SegmentationOptions) -> VoxelScale:
    """Return the scale, or refuse a drawing that has none. The options outrank the file."""
    across, down, along = drawing.axes
    known = _lengths(drawing, options)
    if len(known) < 3:
        raise _no_scale(drawing, down in known and along in known, across in known)
    bare = parse_unit(options.length_unit or "")
    unit = known[along].size.unit or bare or known[across].size.unit
    if options.volume_unit and not unit:
        message = "The sizes have no unit. To convert the volume, write one, as in 0.5um."
        raise refusal("length_unit", message, "wrong_unit")

    def in_unit(size: Quantity) -> float:
        return Quantity(size.value, size.unit or bare).to(unit)

    sizes = [in_unit(known[axis].size) for axis in range(3)]
    sources = dict.fromkeys(known[axis].source for axis in (along, across))
    from_file = drawing.calibration.source in sources
    area, distance = sizes[down] * sizes[along], sizes[across]
    if len(sources) == 1 and from_file and drawing.calibration.directions is not None:
        # With sheared axes, as from a tilted gantry, a voxel is less than its sides' product.
        directions = drawing.calibration.directions
        sine = float(np.linalg.norm(np.cross(directions[down], directions[along])))
        area *= round(sine, 9)
        distance *= round(abs(float(np.linalg.det(directions))) / sine, 9)
    per_slice, step = _per_slice(drawing, options, distance)
    sizes[across] *= per_slice / distance
    doubts = [
        doubt
        for doubt in drawing.calibration.doubts
        if from_file and not (options.length_unit and doubt.code == "voxel_unit_assumed")
    ]
    if unit and not bare and not all(length.size.unit for length in known.values()):
        message = say(
            "One of the sizes has no unit, and was taken to be in {} like the other. If it is not, "
            "write its unit after it, as in 40um.",
            Measure(None, unit.name),
        )
        answer = Answer("It has another unit", giving(length_unit=None))
        doubts.append(Doubt("voxel_unit_assumed", message, answers=(answer,)))
    thickness = parse_quantity(options.overprojection or "")
    seen_through = in_unit(thickness) if thickness else None
    return VoxelScale(
        sizes, area, per_slice, step, unit, joined(sources, " and "), seen_through, doubts
    )


def _lengths(drawing: LabelDrawing, options: SegmentationOptions) -> dict[int, _Length]:
    """Return the lengths that are known, by array axis. `spacing` stands in for the slices'."""
    if options.voxel_size:
        given = parse_lengths(options.voxel_size)
        return {axis: _Length(size, "`voxel_size`") for axis, size in enumerate(given)}
    stated, (across, down, along) = drawing.calibration, drawing.axes
    name = stated.unit if stated.unit_is_stated else options.length_unit or stated.unit
    known = {
        axis: _Length(Quantity(size, parse_unit(name or "")), stated.source)
        for axis, size in enumerate(stated.sizes)
        if size
    }
    is_turned = across != drawing.own_axis and options.axis is None
    if is_turned and (options.pixel_size or options.cut_thickness or options.spacing):
        message = say(
            "The image was drawn across axis {}, and not on its own slices, so it is unclear "
            "which sizes are meant. Give all three as `voxel_size`.",
            across,
        )
        raise refusal("voxel_size", message, "no_scale", _ONLY_VOXEL_SIZE)
    if options.pixel_size:
        known[down] = known[along] = _Length(parse_lengths(options.pixel_size)[0], "`pixel_size`")
    if distance := parse_quantity(options.spacing or options.cut_thickness or ""):
        known[across] = _Length(distance, "`spacing`" if options.spacing else "`cut_thickness`")
    return known


def _per_slice(
    drawing: LabelDrawing, options: SegmentationOptions, distance: float
) -> tuple[float, float]:
    """Return the distance per slice number, and the usual step between the drawn ones."""
    listed = drawing.slices if drawing.per_file and not drawing.sparse else drawing.drawn
    numbers = [float(number) for number in listed] or [0.0]
    step = step_of(numbers, options.every)
    if drawing.is_volume and not drawing.sparse:
        return distance * (1 if options.spacing else options.every or 1), 1.0
    if step is None and drawing.is_volume and not options.spacing:
        message = "Only one slice was drawn, so nothing shows the step between slices: draw more."
        raise InputError.at([], message, "no_scale", giving(slices=""))
    is_spacing = options.spacing or (options.voxel_size and step is None)
    given = Distances(distance) if is_spacing else Distances(None, distance, options.every)
    try:
        placed = place_numbers(numbers, step, given)
    except Unplaced as fault:
        raise InputError.at([], fault.message, fault.kind, fault.cure) from None
    step = step or 1.0
    if options.every and not options.spacing and placed.even and step not in (1, options.every):
        message = say(
            "The drawing is in steps of {:g}, and `every` says {}. Remove it, and give the "
            "distance from one slice or section number to the next as `cut_thickness`.",
            step,
            options.every,
        )
        raise refusal("every", message, "contradiction", giving(every=""))
    return placed.spacing / step if placed.even and placed.spacing else distance, step


def _no_scale(drawing: LabelDrawing, has_pixel: bool, has_distance: bool) -> InputError:
    if drawing.is_volume and not has_pixel and not has_distance:
        message = say(
            "The image has no calibration, and none is guessed. Give `voxel_size` in the order of "
            "its axes, which have {}, {} and {} voxels, such as 2,0.5,0.5um.",
            *(drawing.shape or ()),
        )
        return refusal("voxel_size", message, "no_scale")
    wanted = [] if has_pixel else ["pixel_size"]
    pieces = [] if has_pixel else ["The size of a pixel is not known: give `pixel_size`."]
    if not has_distance:
        wanted.append("cut_thickness" if len(drawing.slices) > 1 else "spacing")
        pieces.append(
            say(
                "The distance between slices is not known: give {}, {}.",
                Option(wanted[-1]),
                "the distance per slice or section number, or `spacing`, that between drawn ones"
                if len(drawing.slices) > 1
                else "the distance that this one section stands for",
            )
        )
    return refusal(wanted[0], joined(pieces), "no_scale", giving(**dict.fromkeys(wanted)))
