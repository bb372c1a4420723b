"""Tells the rows that are sections from those that are totals or notes."""

from collections import Counter
from collections.abc import Hashable, Sequence
from itertools import takewhile
from math import fsum, isclose
from typing import NamedTuple

from cavalieri.common.limits import MAX_MAGNITUDE
from cavalieri.common.messages import Name, say
from cavalieri.reading.doubts import Doubt, refusal
from cavalieri.reading.tables.asking import answer, ask
from cavalieri.reading.tables.ledger import Ledger
from cavalieri.reading.tables.patterns import Shared, sharing
from cavalieri.reading.tables.record import Axis
from cavalieri.reading.tables.table import Column, Places, Table
from cavalieri.reading.tables.vocabulary import is_total


class PlacedRows(NamedTuple):
    """The rows that are sections, before it is known whose they are."""

    axis: Axis
    values: Places
    """The first column of measurements."""
    kept: list[int]
    left_out: dict[int, str]
    doubts: list[Doubt]

    def sharing(self, columns: list[Column], *keys: Sequence[Hashable]) -> Shared:
        """Return the sets of rows that share a section, their names in these columns, and keys."""
        if not self.axis.column:
            return []
        places = [self.axis.places[k] for k in self.kept]
        names = ([c.names[k] for k in self.kept] for c in columns)
        return sharing(self.kept, list(zip(places, *names, *keys, strict=True)))


def placed_rows(ledger: Ledger, axis: Axis, values: list[Places]) -> PlacedRows:
    """Return the rows that hold sections, and the reason why each other one does not."""
    table, area, doubts = ledger.table, ledger.areas[0], []
    count = len(table.rows)
    placed = [p is not None for p in axis.places] if axis.column else [False] * count
    measured = [row.count(None) < len(row) for row in zip(*values, strict=True)]
    left_out = _totals(ledger, axis, placed)
    if axis.column:
        left_out = _notes(axis.column, placed, measured, left_out) | left_out
    else:
        left_out = _remarks(table, measured) | left_out
    kept = [k for k in range(count) if k not in left_out]
    last = next((k for k in reversed(kept) if measured[k]), None)
    if last is None:
        if not area.numeric:
            raise table.no_numbers(area, "no_data")
        message = "No row holds a measurement: check which column has the areas."
        raise refusal("area_column", message, "no_data")
    if not placed[last] and all(_sums_the_rest(column, kept, last) for column in values):
        left_out[last] = "the sum of the rows above"
        kept.remove(last)
        message = say(
            "{} equals the sum of the rows above and was taken as their total. If it is a section, "
            "add a column of section numbers.",
            table.where(last, area),
        )
        doubts.append(ask("total_assumed", message, answer("It is a section", section_column=None)))
    return PlacedRows(axis, values[0], kept, left_out, doubts)


def _totals(ledger: Ledger, axis: Axis, placed: list[bool]) -> dict[int, str]:
    """Return the rows labelled as totals. An animal called Max has many, each with a section."""
    found, labels = dict[int, str](), ledger.all_labels
    columns = (ledger.table.all_columns[0], axis.column, ledger.image, *labels)
    for column in filter(None, dict.fromkeys(columns)):
        texts = Counter(column.cells)
        words = (cell for cell in texts if isinstance(cell, str) and not cell[-1:].isdigit())
        totals, in_row_order = set(filter(is_total, words)), column in labels and not axis.column
        for k, cell in enumerate(column.cells if totals else ()):
            if cell in totals and (texts[cell] == 1 or not (placed[k] or in_row_order)):
                found[k] = say("a row of totals: {}", Name(cell))
    return found


def _notes(
    column: Column, placed: list[bool], measured: list[bool], totals: dict[int, str]
) -> dict[int, str]:
    """Return the rows with no section and no area, and notes such as "Thickness, 0.04" below."""
    below = takewhile(lambda k: not placed[k] or k in totals, reversed(range(len(placed))))
    worded = [k for k in below if column.numeric and column.names[k][:1].isalpha()]
    notes: dict[int, str] = {k: say("below the table: {}", Name(column.cells[k])) for k in worded}
    return notes | {k: "no section" for k in range(len(placed)) if not (placed[k] or measured[k])}


def _remarks(table: Table, measured: list[bool]) -> dict[int, str]:
    """Return the rows without a number that an empty row parts from the last measurement."""
    after = range(max((k for k, has in enumerate(measured) if has), default=0) + 1, len(measured))
    apart = [k for k in after if table.rows[k] - table.rows[after[0] - 1] > k - after[0] + 1]
    return dict.fromkeys(apart, "below the table")


def _sums_the_rest(values: Places, kept: list[int], last: int) -> bool:
    others = [min(abs(v), MAX_MAGNITUDE) for k in kept if k != last and (v := values[k])]
    return len(others) > 2 and isclose(fsum(others), values[last] or 0, rel_tol=1e-3)
