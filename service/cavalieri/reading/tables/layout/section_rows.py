"""Which rows are sections, and which are totals or notes."""

from collections import Counter
from itertools import takewhile
from math import fsum, isclose
from typing import NamedTuple

from cavalieri.common.wording import quoted
from cavalieri.reading.doubts import Doubt, refusal
from cavalieri.reading.tables.layout.axis import Axis, Places
from cavalieri.reading.tables.layout.choice import Choice
from cavalieri.reading.tables.table import Table
from cavalieri.reading.tables.vocabulary import is_total


class Rows(NamedTuple):
    kept: list[int]
    """Indices of the rows of data that are sections."""
    reasons: dict[int, str]
    """Why each of the others is not."""
    doubts: list[Doubt]


def section_rows(table: Table, choice: Choice, axis: Axis, values: list[Places]) -> Rows:
    doubts = []
    count = len(table.rows)
    placed = [p is not None for p in axis.places] if axis.column else [False] * count
    reasons = {}
    named = (*choice.groups.specimen, *choice.groups.within, *choice.groups.region)
    labels = (table.all_columns[0], axis.column, choice.image, *named)
    for column in filter(None, dict.fromkeys(labels)):
        texts = Counter(column.cells)
        words = (cell for cell in texts if isinstance(cell, str) and not cell[-1:].isdigit())
        if totals := set(filter(is_total, words)):
            # An animal may be called Max and a region Total: then they have many sections.
            for k, cell in enumerate(column.cells):
                if cell in totals and (
                    texts[cell] == 1 or not (placed[k] or (column in named and not axis.column))
                ):
                    reasons[k] = f"a row of totals: {quoted(cell)}"
    measured = [row.count(None) < len(row) for row in zip(*values, strict=True)]
    if axis.column:
        reasons |= {
            k: "no section" for k in range(count) if not (placed[k] or measured[k] or k in reasons)
        }
        # Below the last section, "Thickness, 0.04" is a note and not an area.
        for k in takewhile(lambda k: not placed[k] or k in reasons, reversed(range(count))):
            if axis.column.names[k][:1].isalpha() and axis.column.numeric:
                reasons.setdefault(k, f"below the table: {quoted(axis.column.cells[k])}")
    kept = [k for k in range(count) if k not in reasons]
    last = next((k for k in reversed(kept) if measured[k]), None)
    if last is not None and not placed[last] and _sums_the_rest(values, kept, last):
        reasons[last] = "the sum of the rows above"
        kept.remove(last)
        doubts.append(
            Doubt(
                "total_assumed",
                f"{table.where(last, choice.values[0])} equals the sum of the rows above and was "
                "taken as their total. If it is a section, add a column of section numbers.",
            )
        )
    if not any(measured[k] for k in kept):
        if not choice.values[0].numeric:
            raise table.no_numbers(choice.values[0], "no_data")
        message = "No row holds a measurement: check which column has the areas."
        raise refusal("area_column", message, "no_data")
    return Rows(kept, reasons, doubts)


def _sums_the_rest(values: list[Places], kept: list[int], last: int) -> bool:
    for column in values:
        others = [min(abs(v), 1e300) for k in kept if k != last and (v := column[k])]
        if len(others) < 3 or not isclose(fsum(others), column[last] or 0, rel_tol=1e-3):
            return False
    return True
