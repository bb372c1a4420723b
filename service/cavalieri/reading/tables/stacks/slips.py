"""Distances that were probably given wrongly, as the numbering and the object's shape show."""

from collections.abc import Collection, Iterator
from math import isclose, sqrt
from statistics import median

from cavalieri.common.cures import giving
from cavalieri.common.limits import MIN_SCALE
from cavalieri.common.units import ODD_ASSUMED, Quantity, parse_unit
from cavalieri.reading.doubts import Doubt
from cavalieri.reading.tables.record import Layout
from cavalieri.reading.tables.stacks.stack import TableStack

# What microtomes, cryostats and vibratomes are set to, in µm; and ultramicrotomes, in nm.
_USUAL_CUTS = (*range(3, 9), 12, 14, 16, 18, *range(10, 51, 5), 60, 70, 80, 100)
# An object's length over the root of its largest area. A ball has 1.1.
_FLAT, _ROUND, _LONG = 0.15, 0.5, 2.5
_SAMPLED_STACKS = 200


def check_distances(
    layout: Layout, stacks: list[TableStack], steps: Collection[float]
) -> Iterator[Doubt]:
    """`steps` are those of the stacks' section numbers."""
    given = layout.units.distances
    if len(steps) > 1 and given.intended:
        told = " and ".join(f"{step:g}" for step in sorted(steps)[:5])
        yield Doubt(
            "steps_differ",
            f"The specimens' section numbers go in steps of {told}, and each step was taken as the "
            "same distance. If a larger step is a larger distance, give `cut_thickness` alone.",
            giving(cut_thickness=None, spacing="", every="") if given.spacing else giving(every=""),
        )
    step = min(steps, default=1.0)
    if given.every and not given.spacing and step not in (1, given.every):
        yield Doubt(
            "every_mismatch",
            f"The section numbers go in steps of {step:g}, and each step was taken as "
            f"{given.every} cut sections. If the numbers count the cut sections, remove `every`.",
            giving(every=""),
        )
    if layout.kind == "cells":
        return
    shapes = list(filter(None, map(_shape, stacks[:: len(stacks) // _SAMPLED_STACKS + 1])))
    shape = median(shapes) * layout.units.length_in_area_unit if shapes else None
    if shape and layout.units.length_assumed and not 1 / ODD_ASSUMED < shape < ODD_ASSUMED:
        yield Doubt(
            "odd_proportions",
            f"The distances have no unit and were taken to be in {layout.units.length}, like the "
            f"areas. That makes the object far {'longer' if shape > 1 else 'shorter'} than it is "
            "wide. Give `length_unit`.",
        )
    if steps and shape:
        yield from _check_thickness(layout, step, shape)


def _shape(stack: TableStack) -> float | None:
    largest = max(filter(None, stack.values), default=0) * (stack.area_per_point or 1)
    if len(stack.places) < 2 or largest <= MIN_SCALE:
        return None
    return (stack.places[-1] - stack.places[0]) / sqrt(largest)


def _check_thickness(layout: Layout, step: float, shape: float) -> Iterator[Doubt]:
    """The classic mistake: the thickness of one section given for the distance between two."""
    given, unit = layout.units.distances, layout.units.length
    distance = given.spacing or given.thickness or 0.0
    told = f"{distance:g} {unit}" if unit else f"{distance:g}"
    usual = _is_usual_cut(distance, unit)
    as_spacing = _is_usual_cut(distance / step, unit)
    long = _LONG if as_spacing else 3 * _LONG
    if given.spacing and step > 1 and step.is_integer():
        could_be_right = shape > _ROUND and as_spacing
        if (usual and not could_be_right) or (unit and shape < _FLAT):
            yield Doubt(
                "spacing_like_thickness",
                f"The section numbers go in steps of {step:g}, and each whole step was taken as "
                f"{told}. If that is the thickness at which the sections were cut, the volume is "
                f"{step:g} times too small: give it as `cut_thickness` in place of `spacing`.",
                giving(cut_thickness=told, spacing=""),
            )
    elif step == 1 and usual and unit and shape < _FLAT and not (given.every and given.thickness):
        yield Doubt(
            "spacing_like_thickness",
            f"The sections were taken to be {told} apart, which makes the object very flat. If "
            "that is their thickness and only some were measured, give it as `cut_thickness`, "
            "with `every`: 6 for every sixth.",
            giving(cut_thickness=told, every=None, spacing=""),
        )
    elif step > 1 and not (given.intended or usual) and unit and shape > long:
        yield Doubt(
            "thickness_like_spacing",
            f"The section numbers go in steps of {step:g}, so the sections were taken to be "
            f"{step:g} times {told} apart, which makes the object very long. If {told} is the "
            "distance between them, give it as `spacing` in place of `cut_thickness`.",
            giving(spacing=told, cut_thickness=""),
        )


def _is_usual_cut(distance: float, unit: str | None) -> bool:
    """Without a unit, it may be in µm or in mm."""
    microns = Quantity(distance, parse_unit(unit or "")).to(parse_unit("um"))
    return any(isclose(microns * k, cut, rel_tol=1e-6) for cut in _USUAL_CUTS for k in (1, 1000))
