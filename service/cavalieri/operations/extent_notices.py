"""Warnings about how far the object reaches: its ends, and its length beside its width."""

from collections.abc import Iterator, Sequence
from functools import cache
from math import sqrt
from typing import Any

from cavalieri.common.catalogue import accepting, notice
from cavalieri.common.cures import Answer, Cure, giving
from cavalieri.common.messages import Aside, Choice, Measure, say
from cavalieri.common.units import ODD_ASSUMED, ODD_STATED, parse_unit
from cavalieri.estimation.arrangement import ROUNDING
from cavalieri.operations.stacks import Stack
from cavalieri.schemas.estimate import Units

# Sections overlap only if they are thicker than this many spacings, since positions are rounded.
_OVERLAP = 1.01
_NAMES = {"low": "first", "high": "last"}


def question(
    code: str, message: str, cure: Cure | None = None, answers: Sequence[Answer] = ()
) -> dict[str, Any]:
    """Return a doubt with its answers, of which one is that the result is right as it is."""
    return accepting([notice(code, message, cure, answers)], ())[0]


def end_notices(stack: Stack) -> Iterator[dict[str, Any]]:
    """Warn of an open end at which the object is large, and of a closed one at which it is not."""
    values, closed = stack.values, stack.request.closed_ends
    largest, cut_off, padded = max(values), [], []
    if closed == "slabs" or (closed == "none" and values[0] <= largest / 5 >= values[-1]):
        return
    for side, inward in (("low", values), ("high", values[::-1])):
        if closed not in (side, "both"):
            cut_off += [side] * _cut_off(inward, largest)
        elif not inward[0]:
            first = next(k for k, value in enumerate(inward) if value)
            padded += [side] * _cut_off(inward[first:], largest)
    if cut_off:
        faces = "both" if len(cut_off) == 2 or closed != "none" else cut_off[0]
        end_lost = any(_end_is_lost(stack, side) for side in cut_off)
        yield _truncated(_named(cut_off), faces, end_lost)
    if padded:
        message = say(
            "`closed_ends` puts the boundary on the {} section, which is empty, while the object "
            "begins abruptly further in. If the cut face is there, remove the empty sections "
            "beyond it: half a spacing too much is now added.",
            _named(padded),
        )
        answer = Answer("The cut face is further in: I will remove the empty sections")
        yield question("empty_closed_end", message, answers=[answer])


@cache
def _truncated(named: str, faces: str, end_lost: bool) -> dict[str, Any]:
    """Ask what lies beyond the end sections on which the object is still large."""
    cut = Answer("These are cut faces", giving(closed_ends=faces))
    if end_lost:  # a cut face cannot be lost, and no option would drop the sections beyond it
        cut = Answer("These are cut faces: I will remove the lost sections beyond them")
    answers = [
        Answer("The next sections were empty", giving(accept="truncated")),
        Answer("These are slabs", giving(closed_ends="slabs")),
        cut,
        Answer("The object goes on: I will measure more sections"),
    ]
    choices = say(
        " If the next sections were empty, the volume is right: list them with area 0, or `accept` "
        "this warning. If each area stands for a slab, it is right too: set `closed_ends` to {}. "
        "If the object stops there at a cut face, the volume is too large: set `closed_ends` to "
        "{}. If the object goes on, the volume is too small: add sections until one is empty.",
        Choice("closed_ends", "slabs"),
        Choice("closed_ends", faces),
    )
    seen = "The object is still large on the {} section. What lies beyond?{}"
    return question("truncated", say(seen, named, Aside(choices)), cut.cure, answers)


def _cut_off(inward: list[float], largest: float) -> bool:
    """Tell whether an end area is large, or sizeable and over three sections from running out."""
    if len(inward) < 2:
        return False
    end, neighbour = inward[0] * (1 - ROUNDING), inward[1]
    return end > largest / 2 or (end > largest / 5 and end > 3 * (neighbour - end))


def _end_is_lost(stack: Stack, side: str) -> bool:
    return stack.arrangement.steps[0 if side == "low" else -1] > 1


def unseen_end_notices(stack: Stack) -> Iterator[dict[str, Any]]:
    """For a stack with losses, warn of each end that no empty section or given end marks."""
    ends = (("low", stack.values[0]), ("high", stack.values[-1]))
    closed = stack.request.closed_ends
    sides = [side for side, value in ends if value and closed not in (side, "both")]
    if closed == "slabs":
        if sides := [side for side in sides if _end_is_lost(stack, side)]:
            message = say(
                "The {} slab is lost, and the object was taken to taper to nothing across it, "
                "which may make the volume too low. Give its area if you can, or remove it to "
                "measure the other slabs alone.",
                _named(sides),
            )
            answer = Answer("The object fills that slab: I will give its area or remove it")
            yield question("unseen_ends", message, answers=[answer])
    elif sides:
        yield _unseen_ends(_named(sides))


@cache
def _unseen_ends(named: str) -> dict[str, Any]:
    message = say(
        "Sections were lost, and the object is still on the {} one measured. A loss further "
        "out cannot be seen, and would make the volume too low. List the sections, lost ones "
        "too, up to an empty one (area 0) at each end.",
        named,
    )
    answers = [
        Answer("No section was lost further out", giving(accept="unseen_ends")),
        Answer("Some may have been: I will list the sections up to an empty one"),
    ]
    return question("unseen_ends", message, answers=answers)


def _named(sides: list[str]) -> str:
    return " and the ".join([_NAMES[side] for side in sides])


def size_notices(stack: Stack) -> Iterator[dict[str, Any]]:
    """Warn of distances that do not fit the areas or the sections' thickness."""
    thickness, units = stack.request.overprojection, stack.request.units
    if units and (units.length or units.area) and stack.arrangement.hits:
        yield from _of_proportions(stack, units)
    if thickness and thickness > stack.arrangement.spacing * _OVERLAP:
        yield question(
            "thick_sections",
            "`overprojection` exceeds the spacing, so the sections would overlap. Give the "
            "thickness of one section, in the unit of the positions.",
            answers=[
                Answer("The thickness is wrong", giving(overprojection=None)),
                Answer("The spacing is wrong", giving(spacing=None)),
            ],
        )


def _of_proportions(stack: Stack, units: Units) -> Iterator[dict[str, Any]]:
    """Warn of a needle or a film, which is what a distance in the wrong unit makes of an object."""
    length = max(sum(stack.arrangement.gaps[1:-1]), 1) * stack.arrangement.spacing
    ratio = length / sqrt(max(stack.values) * (stack.request.area_per_point or 1))
    if base := parse_unit(units.area or ""):
        along = parse_unit(units.length or "") or base.with_dimension(1)
        ratio *= 10 ** (along.exponent - base.exponent / 2)
    limit = ODD_STATED if units.length and units.area else ODD_ASSUMED
    if 1 / limit < ratio < limit:
        return
    of_length, of_area = Measure(None, units.length), Measure(None, units.area)
    other_length = Answer("The distances are in another unit", giving(length_unit=None))
    other_area = Answer("The areas are in another unit", giving(area_unit=None))
    if units.length and units.area:
        cause = say("With distances in {} and areas in {},", of_length, of_area)
        advice, answers = "Check `units.length` and `units.area`.", [other_length, other_area]
    elif units.area:
        cause = say("The distances have no unit. If it matches the areas' {},", of_area)
        advice, answers = "Give `units.length`.", [other_length]
    else:
        cause = say("The areas have no unit. If it matches the distances' {},", of_length)
        advice, answers = "Give `units.area`.", [other_area]
    message = say(
        "{} the object is far {} than it is wide. A wrong unit can put the volume off by 1,000 "
        "times. {}",
        cause,
        "longer" if ratio > 1 else "shorter",
        advice,
    )
    yield question("odd_proportions", message, answers[0].cure, answers)
