"""Doubts distances that were probably given wrongly, as the numbering and the shape show."""

from collections.abc import Collection, Iterator
from math import isclose, sqrt
from statistics import median

from cavalieri.common.cures import Answer, Cure, giving
from cavalieri.common.limits import MIN_SCALE
from cavalieri.common.messages import Measure, Name, say
from cavalieri.common.units import Quantity, parse_unit
from cavalieri.reading.doubts import Doubt
from cavalieri.reading.tables.asking import ignoring
from cavalieri.reading.tables.patterns import steps_in
from cavalieri.reading.tables.record import Layout
from cavalieri.reading.tables.stacks.stack import TableStack

# What microtomes, cryostats and vibratomes are set to, in µm; and ultramicrotomes, in nm.
_USUAL_CUTS = (*range(3, 9), 12, 14, 16, 18, *range(10, 51, 5), 60, 70, 80, 100)
# An object's length over the root of its largest area. A ball has 1.1.
_FLAT, _ROUND, _LONG, _VERY_LONG = 0.15, 0.5, 2.5, 7.5
# Positions contradict a spacing if their usual gap differs from it by this factor.
_OTHER_SPACING = 1.5
_SAMPLED_STACKS = 200
_LISTED_STEPS = 5


def check_distances(
    layout: Layout, stacks: list[TableStack], steps: Collection[float]
) -> Iterator[Doubt]:
    """Yield the doubts about the distances. `steps` are those of the stacks' section numbers."""
    given = layout.units.distances
    if len(steps) > 1 and given.intended:
        message = say(
            "The specimens' section numbers go in steps of {}, and each step was taken as the same "
            "distance. If a larger step is a larger distance, give `cut_thickness` alone.",
            " and ".join(f"{step:g}" for step in sorted(steps)[:_LISTED_STEPS]),
        )
        cure = (
            giving(cut_thickness=None, spacing="", every="") if given.spacing else giving(every="")
        )
        yield _doubt("steps_differ", message, "A larger step is a larger distance", cure)
    step = min(steps, default=1.0)
    if given.every and not given.spacing and step not in (1, given.every):
        message = say(
            "The section numbers go in steps of {:g}, and each step was taken as {} cut sections. "
            "If the numbers count the cut sections, remove `every`.",
            step,
            given.every,
        )
        yield _doubt(
            "every_mismatch", message, "The numbers count the cut sections", giving(every="")
        )
    if given.intended and layout.axis.numbering and not layout.named("position"):
        yield from _check_positions(layout, stacks[0], given.intended)
    shapes = list(filter(None, map(_shape, stacks[:: len(stacks) // _SAMPLED_STACKS + 1])))
    if steps and shapes and layout.kind != "cells":
        yield from _check_thickness(layout, step, median(shapes) * layout.units.length_in_area_unit)


def _check_positions(layout: Layout, stack: TableStack, spacing: float) -> Iterator[Doubt]:
    """Doubt a column of positions that no option names, where they contradict the spacing."""
    gaps, column = steps_in(stack.places), layout.axis.column
    if column and gaps and not 1 / _OTHER_SPACING < median(gaps) / spacing < _OTHER_SPACING:
        message = say(
            "{} was taken as the sections' positions, which puts them {} apart and not {}. If it "
            "is something else, leave it out with `ignore_column`.",
            Name(column.name),
            *(Measure(float(f"{d:.3g}"), layout.units.length) for d in (median(gaps), spacing)),
        )
        other = ignoring("It is something else", layout.table, column)
        yield Doubt("positions_assumed", message, other.cure, answers=(other,))


def _doubt(code: str, message: str, otherwise: str, cure: Cure) -> Doubt:
    return Doubt(code, message, cure, answers=(Answer(otherwise, cure),))


def _shape(stack: TableStack) -> float | None:
    largest = max(filter(None, stack.values), default=0) * (stack.area_per_point or 1)
    if len(stack.places) < 2 or largest <= MIN_SCALE:
        return None
    return (stack.places[-1] - stack.places[0]) / sqrt(largest)


def _check_thickness(layout: Layout, step: float, shape: float) -> Iterator[Doubt]:
    """Doubt a section's thickness given as the distance between two, and the reverse."""
    given, unit = layout.units.distances, layout.units.length
    distance = given.spacing or given.thickness or 0.0
    told = Measure(distance, unit)
    usual = _is_usual_cut(distance, unit)
    usual_per_step = _is_usual_cut(distance / step, unit)
    long = shape > (_LONG if usual_per_step else _VERY_LONG)
    if given.spacing and step > 1 and step.is_integer():
        could_be_right = shape > _ROUND and usual_per_step
        if (usual and not could_be_right) or (unit and shape < _FLAT):
            message = say(
                "The section numbers go in steps of {:g}, and each whole step was taken as {}. If "
                "that is the thickness at which the sections were cut, the volume is {:g} times "
                "too small: give it as `cut_thickness` in place of `spacing`.",
                step,
                told,
                step,
            )
            cure = giving(cut_thickness=str(told), spacing="")
            yield _doubt("spacing_like_thickness", message, "That is the thickness as cut", cure)
    elif step == 1 and usual and unit and shape < _FLAT and not (given.every and given.thickness):
        message = say(
            "The sections were taken to be {} apart, which makes the object very flat. If that is "
            "their thickness and only some were measured, give it as `cut_thickness`, with "
            "`every`: 6 for every sixth.",
            told,
        )
        cure = giving(cut_thickness=str(told), every=None, spacing="")
        yield _doubt("spacing_like_thickness", message, "Only some sections were measured", cure)
    elif step > 1 and unit and long and not (given.intended or usual):
        message = say(
            "The section numbers go in steps of {:g}, so the sections were taken to be {:g} "
            "times {} apart, which makes the object very long. If {} is the distance between "
            "them, give it as `spacing` in place of `cut_thickness`.",
            step,
            step,
            told,
            told,
        )
        cure = giving(spacing=str(told), cut_thickness="")
        yield _doubt("thickness_like_spacing", message, "That is the whole distance", cure)


def _is_usual_cut(distance: float, unit: str | None) -> bool:
    """Tell whether sections are commonly cut so thick. Without a unit, it may be in µm or mm."""
    microns = Quantity(distance, parse_unit(unit or "")).to(parse_unit("um"))
    return any(isclose(microns * k, cut, rel_tol=1e-6) for cut in _USUAL_CUTS for k in (1, 1000))
