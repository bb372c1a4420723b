"""Handles measured positions: those rounded in two ways, with holes, or given as lengths."""

from collections.abc import Collection
from itertools import accumulate, groupby, pairwise
from operator import sub
from statistics import median

from cavalieri.common.limits import MAX_MAGNITUDE, MAX_SECTIONS
from cavalieri.common.messages import say
from cavalieri.reading.tables.record import Lengths
from cavalieri.reading.tables.stacks.numbering import Placed, Unplaced, step_of
from cavalieri.reading.tables.table import Places, Table

# Positions closer than this share of the usual gap differ by rounding only.
_ROUNDING = 0.015


def same_sections(places: Collection[float]) -> dict[float, float]:
    """Map positions that differ only by rounding to the plainest of them. Empty if none do."""
    order = sorted(places)
    gaps = sorted(map(sub, order[1:], order))
    if len(gaps) < 3 or gaps[0] > _ROUNDING * gaps[-1]:
        return {}
    # The gaps must fall into two kinds, the larger fairly even, as chance seldom leaves them.
    jump = max(range(1, len(gaps)), key=lambda k: (gaps[k - 1] < _ROUNDING * gaps[k], k))
    small, large = gaps[:jump], gaps[jump:]
    if (
        small[-1] >= _ROUNDING * large[0]
        or large[0] < 0.3 * median(large)
        or len(large) < min(3, len(small) + 1)
    ):
        return {}
    inner = min(map(sub, order[2:-1], order[1:-2]))
    if inner >= large[0] and small[-1] > 0.1 * _ROUNDING * large[0]:
        return {}  # a section was added just at an end of the object
    starts = accumulate((b - a >= large[0] for a, b in pairwise(order)), initial=0)
    same: dict[float, float] = {}
    for _, pairs in groupby(zip(starts, order, strict=True), key=lambda pair: pair[0]):
        near = [place for _, place in pairs]
        same |= dict.fromkeys(near, min(near, key=lambda place: len(f"{place:.12g}")))
    return same


def with_holes(placed: Placed) -> Placed:
    """Return uneven positions with sections put into each gap that is wide enough for some."""
    gaps = list(map(sub, placed.positions[1:], placed.positions))
    if not gaps or not (step := placed.spacing or median(gaps)):
        return placed
    if sum(gaps) / step >= MAX_SECTIONS:
        message = say(
            "The positions span more than the limit of {:,} sections: check them.", MAX_SECTIONS
        )
        raise Unplaced(message, "too_long")
    counts = [max(round(gap / step), 1) for gap in gaps]
    positions = [
        start + gap * k / count
        for start, gap, count in zip(placed.positions, gaps, counts, strict=False)
        for k in range(count)
    ]
    slots = list(accumulate(counts, initial=0))
    return placed._replace(positions=[*positions, placed.positions[-1]], slots=slots)


def rows_of_lengths(lengths: Lengths, rows: list[int], places: Places) -> dict[float, int]:
    """Return for each section the row that gives its gap or thickness, or else its first."""
    order = sorted(rows, key=lambda k: (lengths.values[k] is not None, -k))
    return {place: k for k in order if (place := places[k]) is not None}


def from_lengths(table: Table, given: Lengths, rows: dict[float, int]) -> dict[float, float]:
    """Return the position of each section number, from the gaps or thicknesses in its row."""
    column, lengths, are_gaps = given
    numbers = sorted(rows)
    needed = [rows[number] for number in numbers]
    if are_gaps:
        from_before = not lengths[needed[0]] or column.header.looks_back
        needed = needed[1:] if from_before else needed[:-1]
    for k in needed:
        if not 0 < (lengths[k] or 0) <= MAX_MAGNITUDE:
            what = "gap" if are_gaps else "thickness"
            message = say("This section needs a {} above 0, even if it was lost: fill it in.", what)
            raise table.fault(k, column, message, "no_section")
    sizes = [lengths[k] or 0.0 for k in needed]
    if are_gaps:
        return dict(zip(numbers, accumulate(sizes, initial=0.0), strict=True))
    step = step_of(numbers, None) or 1.0
    if skipped := [b for a, b in pairwise(numbers) if b - a > 1.5 * step]:
        reason = (
            "A slab is missing before this one. Add its row, with its thickness, and with the area "
            "left empty if it was lost."
        )
        raise table.fault(rows[skipped[0]], column, reason, "no_section")
    ends = accumulate(sizes)
    return {n: end - size / 2 for n, end, size in zip(numbers, ends, sizes, strict=True)}
