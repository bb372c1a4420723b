"""Makes a stack's rows into sections: it adds up outlines, and tells lost from empty."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from itertools import pairwise
from math import inf
from typing import NamedTuple

from cavalieri.common.cures import Answer, Cure, giving
from cavalieri.common.limits import MAX_MAGNITUDE
from cavalieri.common.messages import Measure, say
from cavalieri.reading.doubts import Doubt
from cavalieri.reading.tables.record import Errors, Layout
from cavalieri.reading.tables.stacks.blanks import Unmeasured, lost_places, own_interval
from cavalieri.reading.tables.stacks.grouping import Cells
from cavalieri.reading.tables.stacks.series import out_of_order
from cavalieri.reading.tables.table import Places
from cavalieri.schemas.table_options import TableOptions

RowPlaces = Places | Mapping[int, float | None]
"""The place of each row, by its index."""
# Two runs of section numbers go through the same series if they share so many, and this share.
_SHARED_SECTIONS, _SHARED_PART = 3, 0.5
_NOT_OUTLINES = (
    Answer("They are different things, which a column tells apart", giving(group_by=None)),
    Answer("They are repeated tracings, which a column tells apart", giving(rater_column=None)),
    Answer("They are different things: I will add a column that names them"),
    Answer("Some rows are copies: I will delete them"),
)


class SummedRows(NamedTuple):
    """One stack, still in the table's own section numbers or positions."""

    places: list[float]
    """Rising."""
    values: Places
    """None where a section was lost."""
    variances: Places | None
    doubts: list[Doubt]
    first_rows: Callable[[], list[int | None]]
    """Returns the first row of each section, or None where the region has none on it."""


def gather(
    layout: Layout,
    cells: Cells,
    places: RowPlaces,
    existing: set[float],
    options: TableOptions,
) -> SummedRows:
    """Return one stack's sections. On those of `existing` without a row, its area is 0."""
    sums, unmeasured = _sums(layout, cells, places)
    doubts: list[Doubt] = []
    if len(cells.rows) - len(unmeasured) > len(sums):
        doubts += _check_repeats(layout, cells, places, existing)
    if layout.axis.numbering:
        _check_order(layout, cells, places, layout.axis.numbering.numbers)
    own: dict[float, float | None] = dict(sums)
    if unmeasured and (doubt := own_interval(layout, cells.column, sums, unmeasured, options)):
        existing = set()
        doubts.append(doubt)
    elif unmeasured:
        lost, noted = lost_places(layout, cells.column, sums, unmeasured)
        own = dict.fromkeys(lost) | own
        doubts += noted
    first, last = min(own), max(own)
    padded = existing - own.keys()
    absent = sorted(place for place in padded if first < place < last)
    if absent and options.missing != "empty":
        doubts.append(_absent(layout, absent))
    # Zeros beyond a closed end would move that end to a section where nothing was measured.
    low = first if options.closed_ends in ("low", "both") else -inf
    high = last if options.closed_ends in ("high", "both") else inf
    order = sorted([*own, *(place for place in padded if low < place < high)])
    variances = _variances(layout, layout.errors, cells, places) if layout.errors else None
    rows = cells.rows
    return SummedRows(
        order,
        [own.get(place, 0.0) for place in order],
        None if variances is None else [variances.get(place, 0.0) for place in order],
        doubts,
        lambda: list(map({places[k]: k for k in reversed(rows)}.get, order)),
    )


def _absent(layout: Layout, places: list[float]) -> Doubt:
    where = Measure(places[0], layout.units.length) if layout.axis.measured else f"{places[0]:g}"
    message = say(
        "This region has no row on {} of the sections inside it, first at {} {}, and was taken to "
        "have area 0 there. If it was not traced, add such rows with the area left empty.",
        len(places),
        "position" if layout.axis.measured else "section",
        where,
    )
    answers = (Answer("It was not traced there: I will add rows with the area empty"),)
    return Doubt("region_absent", message, answers=answers)


def _variances(
    layout: Layout, errors: Errors, cells: Cells, places: RowPlaces
) -> dict[float | None, float]:
    """Add up the variances of each section's outlines, whose errors are independent."""
    sums: dict[float | None, float] = defaultdict(float)
    for k in cells.rows:
        if cells.values[k] is not None:
            variance = errors.variances[k]
            if variance is None and cells.values[k]:
                message = (
                    "This area needs an error of 0 or more: fill it in, or remove `error_column`."
                )
                raise layout.table.fault(k, errors.column, message, "not_a_number")
            sums[places[k]] += variance or 0.0
    return sums


def _sums(layout: Layout, cells: Cells, places: RowPlaces) -> tuple[dict[float, float], Unmeasured]:
    sums: dict[float, float] = {}
    unmeasured = []
    values, overflowing = cells.values, layout.table.overflowing
    for k in cells.rows:
        place, value = places[k], values[k]
        if place is None or abs(place) > MAX_MAGNITUDE or overflowing:
            place = _checked_place(layout, cells, k, place)
        if value is None:
            unmeasured.append((place, k))
        elif 0 <= value <= MAX_MAGNITUDE:
            sums[place] = sums.get(place, 0.0) + value
        else:
            hole = " If it is a hole, subtract it from the area of the outline around it."
            message = say(
                "Must be between 0 and {:g}: correct the value.{}",
                MAX_MAGNITUDE,
                hole * (value < 0),
            )
            raise layout.table.fault(k, cells.column, message, "out_of_range")
    return sums, unmeasured


def _checked_place(layout: Layout, cells: Cells, k: int, place: float | None) -> float:
    table, axis = layout.table, layout.axis
    if k in table.overflowing:
        message = (
            "This row has more cells than the header. If it has a decimal comma, save the "
            "file with semicolons or tabs between the cells. If not, give every column a header, "
            "or delete the extra cells."
        )
        raise table.fault(k, cells.column, message, "too_many_cells")
    if place is None or abs(place) > MAX_MAGNITUDE:
        what = "position" if axis.measured else "section number"
        message = say(
            "This row has an area but no {} of its own: correct it, or delete the row.{}",
            what,
            " If the column holds no positions, give `section_column` and `spacing`."
            * axis.measured,
        )
        raise table.fault(k, axis.column or cells.column, message, "no_section", _as_gaps(layout))
    return place


def _check_repeats(
    layout: Layout, cells: Cells, places: RowPlaces, existing: set[float]
) -> Iterator[Doubt]:
    """Doubt rows that share a section, unless the file shows that they are its outlines."""
    table, column = layout.table, layout.axis.column or cells.column
    if len(existing) == 1:
        message = say(
            "All {} rows have the same section number or position, {:g}. Number the sections; if "
            "they really are outlines on one section, add them up into one row.",
            len(cells.rows),
            next(iter(existing)),
        )
        raise table.fault(cells.rows[1], column, message, "repeated_position", _as_gaps(layout))
    asked = (d for d in layout.doubts if d.code == "added_across")
    # An export that names its outlines leaves no question, unless one of them may stand twice.
    distinct = len({(places[k], cells.values[k]) for k in cells.rows}) == len(cells.rows)
    named_outlines = table.exported and cells.region and distinct
    if not (named_outlines or any(doubt.touches(cells.rows, cells.column.name) for doubt in asked)):
        message = say(
            "Several rows of one section were added up as its outlines. If they are different "
            "things, name the column that tells them apart with `group_by`.{}",
            "" if distinct else " Some have exactly the same area: delete any that are copies.",
        )
        yield Doubt("outlines_added", message, answers=_NOT_OUTLINES)
    order = [places[k] or 0.0 for k in cells.rows]
    starts = [n for n in range(1, len(order)) if order[n] < order[n - 1]]
    runs = [set(order[a:b]) for a, b in pairwise([0, *starts, len(order)])]
    if any(
        len(a & b) >= max(_SHARED_SECTIONS, _SHARED_PART * len(a | b)) for a, b in pairwise(runs)
    ):
        if table.repeats_its_header:
            reason = (
                "The section numbers begin again under a repeated header. Add a column that "
                "names each row's specimen, or remove the repeat to add the rows up. If the second "
                "block is a copy, delete it."
            )
            raise table.fault(cells.rows[starts[0]], column, reason, "repeated_position")
        yield Doubt(
            "numbering_restarts",
            "The section numbers run through more than once, and rows with the same number "
            "were added up. If the runs are different specimens, add a column that names them.",
            answers=_NOT_OUTLINES,
        )


def _check_order(layout: Layout, cells: Cells, places: RowPlaces, numbering: Places) -> None:
    pairs = ((numbering[k], places[k]) for k in cells.rows)
    turn = out_of_order((n, p) for n, p in pairs if n is not None and p is not None)
    if turn is not None:
        message = (
            "The positions turn back here, though the section numbers go on: check this one and "
            "the one before. Name distances between sections with `gap_column`, and slabs' "
            "thicknesses with `thickness_column`. If the positions are right, name their column "
            "with `position_column`."
        )
        row = next(k for k in cells.rows if numbering[k] == turn)
        column = layout.axis.column or cells.column
        raise layout.table.fault(row, column, message, "out_of_order", _as_gaps(layout))


def _as_gaps(layout: Layout) -> Cure:
    """Return the cure for a fault in positions that look like distances between sections."""
    return next((d.cure or () for d in layout.doubts if d.code == "positions_like_gaps"), ())
