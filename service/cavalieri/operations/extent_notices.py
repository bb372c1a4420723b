"""Warnings about how far the object reaches: its ends, and its length beside its width."""

from collections.abc import Iterator
from math import sqrt
from typing import Any

from cavalieri.common.catalogue import notice
from cavalieri.common.cures import giving
from cavalieri.common.units import ODD_ASSUMED, ODD_STATED
from cavalieri.operations.stacks import Stack, volume_unit
from cavalieri.schemas.estimate import Units

_ROUNDING = 1.01
_NAMES = {"low": "first", "high": "last"}


def end_notices(stack: Stack) -> Iterator[dict[str, Any]]:
    values, closed = stack.values, stack.request.closed_ends
    largest, cut_off, padded = max(values), [], []
    for side, inward in (("low", values), ("high", values[::-1])):
        if closed not in (side, "both"):
            cut_off += [side] * _cut_off(inward, largest)
        elif not inward[0]:
            first = next(k for k, value in enumerate(inward) if value)
            padded += [side] * _cut_off(inward[first:], largest)
    if cut_off:
        ends = "both" if len(cut_off) == 2 or closed != "none" else cut_off[0]
        yield notice(
            "truncated",
            f"The object is still large on the {_named(cut_off)} section. If that is a cut face, "
            f'or the end of the length that you measure, set `closed_ends` to "{ends}": half a '
            "spacing too much is now added beyond it. If the object goes on, add sections until "
            "one is empty. If the next section was empty, list it with area 0.",
            giving(closed_ends=ends),
        )
    if padded:
        yield notice(
            "empty_closed_end",
            f"`closed_ends` puts the boundary on the {_named(padded)} section, which is empty, "
            "while the object begins abruptly further in. If the cut face is there, remove the "
            "empty sections beyond it: half a spacing too much is now added.",
        )


def _cut_off(inward: list[float], largest: float) -> bool:
    """Large in itself, or sizeable and more than three sections from running out."""
    if len(inward) < 2:
        return False
    end, neighbour = inward[:2]
    return end > largest / 2 or (end > largest / 5 and end > 3 * (neighbour - end))


def unseen_end_notices(stack: Stack) -> Iterator[dict[str, Any]]:
    """For a stack with losses."""
    ends = (("low", stack.values[0]), ("high", stack.values[-1]))
    closed = stack.request.closed_ends
    if sides := [side for side, value in ends if value and closed not in (side, "both")]:
        yield notice(
            "unseen_ends",
            f"Sections were lost, and the object is still on the {_named(sides)} one measured. A "
            "loss further out cannot be seen, and would make the volume too low. List the "
            "sections, lost ones too, up to an empty one (area 0) at each end.",
        )


def _named(sides: list[str]) -> str:
    return " and the ".join(_NAMES[side] for side in sides)


def size_notices(stack: Stack) -> Iterator[dict[str, Any]]:
    thickness, units = stack.request.overprojection, stack.request.units
    if units and (units.length or units.area) and stack.arrangement.hits:
        yield from _of_proportions(stack, units)
    if thickness and thickness > stack.arrangement.spacing * _ROUNDING:
        yield notice(
            "thick_sections",
            "`overprojection` exceeds the spacing, so the sections would overlap. Give the "
            "thickness of one section, in the unit of the positions.",
        )


def _of_proportions(stack: Stack, units: Units) -> Iterator[dict[str, Any]]:
    """A distance in the wrong unit is off by 1,000, and makes the object a needle or a film."""
    # Without a unit for the volume, the factor takes a length to the areas' own unit.
    _, factor = volume_unit(units.model_copy(update={"volume": None}) if units.volume else units)
    length = max(sum(stack.arrangement.gaps[1:-1]), 1) * stack.arrangement.spacing * factor
    ratio = length / sqrt(max(stack.values) * (stack.request.area_per_point or 1))
    limit = ODD_STATED if units.length and units.area else ODD_ASSUMED
    if 1 / limit < ratio < limit:
        return
    if units.length and units.area:
        cause = f"With distances in {units.length} and areas in {units.area},"
        cure = "Check `units.length` and `units.area`."
    elif units.area:
        cause = f"The distances have no unit. If it matches the areas' {units.area},"
        cure = "Give `units.length`."
    else:
        cause = f"The areas have no unit. If it matches the distances' {units.length},"
        cure = "Give `units.area`."
    yield notice(
        "odd_proportions",
        f"{cause} the object is far {'longer' if ratio > 1 else 'shorter'} than it is wide. A "
        f"wrong unit can put the volume off by 1,000 times. {cure}",
        giving(length_unit=None) if units.area else giving(area_unit=None),
    )
