"""From a stack's rows to its sections: adding up outlines, and telling lost from empty."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise
from math import inf
from typing import NamedTuple

from cavalieri.common.cures import Cure
from cavalieri.common.limits import MAX_MAGNITUDE
from cavalieri.reading.doubts import Doubt
from cavalieri.reading.tables.record import Errors, Layout
from cavalieri.reading.tables.stacks.blanks import Unmeasured, lost_places, own_interval
from cavalieri.reading.tables.stacks.grouping import Cells
from cavalieri.reading.tables.stacks.series import out_of_order
from cavalieri.reading.tables.table import Places
from cavalieri.schemas.table_options import TableOptions

RowPlaces = Places | Mapping[int, float | None]
"""The place of each row, by its index."""


class SummedRows(NamedTuple):
    """One stack, still in the table's own section numbers or positions."""

    places: list[float]
    """Rising."""
    values: Places
    """None where a section was lost."""
    variances: Places | None
    doubts: list[Doubt]


def gather(
    layout: Layout,
    cells: Cells,
    places: RowPlaces,
    existing: set[float],
    options: TableOptions,
) -> SummedRows:
    """`existing` are the specimen's sections. On those without a row, this region has area 0."""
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
    if absent := sum(first < place < last for place in padded):
        message = (
            f"This region has no row on {absent} of the sections inside it, and was taken to "
            "have area 0 there. If it was not traced, add such rows with the area left empty."
        )
        doubts.append(Doubt("region_absent", message))
    # Zeros beyond a closed end would move that end to a section where nothing was measured.
    low = first if options.closed_ends in ("low", "both") else -inf
    high = last if options.closed_ends in ("high", "both") else inf
    order = sorted([*own, *(place for place in padded if low < place < high)])
    variances = _variances(layout, layout.errors, cells, places) if layout.errors else None
    return SummedRows(
        order,
        [own.get(place, 0.0) for place in order],
        None if variances is None else [variances.get(place, 0.0) for place in order],
        doubts,
    )


def _variances(
    layout: Layout, errors: Errors, cells: Cells, places: RowPlaces
) -> dict[float | None, float]:
    """The errors of a section's outlines are independent, so their variances add up."""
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
            message = f"Must be between 0 and {MAX_MAGNITUDE:g}: correct the value."
            if value < 0:
                message += " If it is a hole, subtract it from the area of the outline around it."
            raise layout.table.fault(k, cells.column, message, "out_of_range")
    return sums, unmeasured


def _checked_place(layout: Layout, cells: Cells, k: int, place: float | None) -> float:
    table, axis = layout.table, layout.axis
    if k in table.overflowing:
        message = (
            "This row has more cells than the header. If it has a decimal comma, save the "
            "file with semicolons or tabs between the cells."
        )
        raise table.fault(k, cells.column, message, "too_many_cells")
    if place is None or abs(place) > MAX_MAGNITUDE:
        what = "position" if axis.measured else "section number"
        message = f"This row has an area but no {what} of its own: correct it, or delete the row."
        if axis.measured:
            message += " If the column holds no positions, give `section_column` and `spacing`."
        raise table.fault(k, axis.column or cells.column, message, "no_section", _as_gaps(layout))
    return place


def _check_repeats(
    layout: Layout, cells: Cells, places: RowPlaces, existing: set[float]
) -> Iterator[Doubt]:
    table, column = layout.table, layout.axis.column or cells.column
    if len(existing) == 1:
        message = (
            f"All {len(cells.rows)} rows have the same section number or position, "
            f"{next(iter(existing)):g}. Number the sections; if they really are outlines on "
            "one section, add them up into one row."
        )
        raise table.fault(cells.rows[1], column, message, "repeated_position", _as_gaps(layout))
    yield Doubt(
        "outlines_added",
        "Several rows of one section were added up as its outlines. If they are different "
        "things, name the column that tells them apart with `group_by`.",
    )
    order = [places[k] or 0.0 for k in cells.rows]
    starts = [n for n in range(1, len(order)) if order[n] < order[n - 1]]
    runs = [set(order[a:b]) for a, b in pairwise([0, *starts, len(order)])]
    if any(len(a & b) >= max(3, len(a | b) / 2) for a, b in pairwise(runs)):
        if table.repeats_its_header:
            message = (
                "The section numbers begin again under a repeated header. Add a column that "
                "names each row's specimen, or remove the repeat to add the rows up."
            )
            raise table.fault(cells.rows[starts[0]], column, message, "repeated_position")
        yield Doubt(
            "numbering_restarts",
            "The section numbers run through more than once, and rows with the same number "
            "were added up. If the runs are different specimens, add a column that names them.",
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
    """The cure for a fault in positions that look like distances between sections."""
    return next((d.cure or () for d in layout.doubts if d.code == "positions_like_gaps"), ())
