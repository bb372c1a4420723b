"""Says where a stack's sections stand in the user's table."""

from bisect import bisect_right
from dataclasses import dataclass

from cavalieri.common.messages import Name, say
from cavalieri.reading.tables.stacks.numbering import Placed
from cavalieri.reading.tables.stacks.summing import SummedRows
from cavalieri.reading.tables.table import Table


@dataclass(frozen=True)
class Origins:
    """Gives "row 7" for a section's index. Few are ever asked for, so none is worded before."""

    table: Table
    column_number: int
    rows: list[int]
    sections: SummedRows
    placed: Placed

    def __getitem__(self, index: int) -> str:
        slots = self.placed.slots or range(len(self.sections.places))
        own = bisect_right(slots, index) - 1
        rows = self.sections.first_rows()
        if slots[own] == index and rows[own] is not None:
            return self._cell(rows[own] or 0)
        before = next((k for k in reversed(rows[: own + 1]) if k is not None), None)
        if before is None:
            return say("a section without a row before {}", self._cell(self.rows[0]))
        return say("a section without a row after {}", self._cell(before))

    def _cell(self, k: int) -> str:
        areas = next(c for c in self.table.columns if c.number == self.column_number)
        row, column = self.table.cell(k, areas)
        inside = self.table.files[k] if self.table.files else column if self.table.turned else None
        return say("row {} of {}", row, Name(inside)) if inside else say("row {}", row)
