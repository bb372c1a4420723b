"""Gives one stack's sections their positions, and adds those that the table leaves out."""

from itertools import pairwise
from statistics import median
from typing import NamedTuple

from cavalieri.common.cures import Answer, giving
from cavalieri.common.messages import Choice, say
from cavalieri.reading.doubts import Doubt
from cavalieri.reading.tables.record import Distances, Layout
from cavalieri.reading.tables.stacks.numbering import Placed, Unplaced, place_numbers, step_of
from cavalieri.reading.tables.stacks.positions import with_holes
from cavalieri.reading.tables.stacks.summing import SummedRows
from cavalieri.reading.tables.table import Places
from cavalieri.schemas.table_options import TableOptions

# So many sections in a row are seldom all lost.
_LONG_HOLE = 2
# Nor is one section lost for every so many that are there.
_SECTIONS_PER_LOSS = 3
# Between measured positions, a gap of so many usual ones has room for a section.
_ROOMY_GAP = 1.9
# Gaps within this share of the usual one are regular.
_REGULAR = 0.02


class Series(NamedTuple):
    """A stack's positions, with a value for each."""

    placed: Placed
    values: Places
    variances: Places | None
    every: int | None
    doubts: list[Doubt]


def place(layout: Layout, found: SummedRows, step: float | None, options: TableOptions) -> Series:
    """Return the series that the sections form. `step` is that of their numbers, if any."""
    given, every = layout.units.distances, options.every
    doubts: list[Doubt] = []
    if layout.kind == "cells":
        placed, every, doubts = _place_counts(layout, found.places, step)
    elif layout.measured:
        placed = Placed(found.places, None, given.intended, False)
    else:
        placed = place_numbers(found.places, step, given)
        every = every or (round(step) if given.thickness and step and step.is_integer() else None)
    if options.missing == "empty" and not placed.even and layout.lengths is None:
        placed = with_holes(placed)
    if options.missing is None and layout.lengths is None:
        doubts += _check_holes(placed, found.values)
    absent = 0.0 if options.missing == "empty" else None
    values = _spread(found.values, placed, absent)
    variances = found.variances and _spread(found.variances, placed, absent)
    return Series(placed, values, variances, every, doubts)


def _place_counts(
    layout: Layout, places: list[float], step: float | None
) -> tuple[Placed, int, list[Doubt]]:
    """Place counts of cells, which need no distance but an even series and its `every`."""
    given = layout.units.distances
    if layout.measured and len(places) > 1:
        gap = given.intended or median(b - a for a, b in pairwise(places))
        places, step = [round((p - places[0]) / gap, 0) for p in places], 1.0
    numbered = step_of(places, given.every) if not layout.measured else None
    every, doubts = given.every, []
    if not every and step and step > 1 and step.is_integer():
        every = round(step)
        seen = say(
            "The section numbers go in steps of {}, so one section in {} was taken to be counted. "
            "If they do not number the sections as cut, give `every`.",
            every,
            every,
        )
        answers = (Answer("Another fraction was counted", giving(every=None)),)
        doubts.append(Doubt("every_assumed", seen, answers=answers))
    if not every:
        message = "Give `every`: 6 if the cells of every sixth section were counted, 1 if of all."
        raise Unplaced(message, "missing", giving(every=None))
    spacing = given.spacing or every * (given.thickness or 1.0)
    try:
        return place_numbers(places, numbered or step, Distances(spacing)), every, doubts
    except Unplaced as fault:
        if fault.kind != "irregular_sections":
            raise
        message = (
            "The fractionator needs evenly spaced sections, and these are not. If a neighbour was "
            "counted in place of a lost section, give it that section's number."
        )
        raise Unplaced(message, fault.kind) from None


def _spread(values: Places, placed: Placed, absent: float | None) -> Places:
    if placed.slots is None:
        return values
    spread: Places = [absent] * len(placed.positions)
    for slot, value in zip(placed.slots, values, strict=True):
        spread[slot] = value
    return spread


def _check_holes(placed: Placed, values: Places) -> list[Doubt]:
    """Doubt sections without a row: programs write none where a section misses the object."""
    if placed.even:
        holes = [b - a - 1 for a, b in pairwise(placed.slots or ())]
    else:
        gaps = [b - a for a, b in pairwise(placed.positions)]
        usual = placed.spacing or (median(gaps) if gaps else 0.0)
        if not usual or max(gaps, default=0) < _ROOMY_GAP * usual:
            return []
        regular = 2 * sum(abs(gap / usual - 1) < _REGULAR for gap in gaps) >= len(gaps)
        holes = [round(min(gap / usual, 1e9)) - 1 for gap in gaps] if regular else []
    bridged = [n for n, ends in zip(holes, pairwise(values), strict=False) if n > 0 and any(ends)]
    if not bridged:
        return []
    cure, empty = giving(missing="empty"), Choice("missing", "empty")
    missed = Answer("They missed the object", cure)
    if max(bridged) < _LONG_HOLE and (
        bridged == [1] or _SECTIONS_PER_LOSS * sum(bridged) < len(values)
    ):
        # A section is often lost, and the estimate warns of that itself.
        message = say(
            "If the sections without a row missed the object, set `missing` to {}.", empty
        )
        return [Doubt("lost_sections", message, cure, answers=(missed,))]
    message = say(
        "{:,} sections have no row. They were taken as lost, and their areas were interpolated. If "
        "they missed the object, as between two lesions, set `missing` to {}; if they are lost, to "
        "{}.",
        sum(bridged),
        empty,
        Choice("missing", "lost"),
    )
    lost = Answer("They are lost", giving(accept="sections_left_out"))
    return [Doubt("sections_left_out", message, cure, answers=(missed, lost))]
