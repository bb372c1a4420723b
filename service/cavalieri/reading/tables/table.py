"""A table: its columns, and where on the sheet each cell came from."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from cavalieri.common.cures import Cure, giving
from cavalieri.common.errors import InputError
from cavalieri.common.wording import quoted
from cavalieri.reading.doubts import cell_error
from cavalieri.reading.tables.cells.numbers import either_mark, mostly_numbers
from cavalieri.reading.tables.cells.sheet import Cell, Sheet
from cavalieri.reading.tables.names import loose, split_label, tidy, without_extension
from cavalieri.reading.tables.vocabulary import Header, Meaning

Places = list[float | None]
"""A number for each row, or None where its cell has none."""
SAMPLED_ROWS = 500
REPEATED_HEADER = "repeats the header"


@dataclass(frozen=True, eq=False)
class Column:
    number: int
    """Counting from 1."""
    name: str
    header: Header
    cells: tuple[Cell, ...]
    scales: tuple[float, ...] | None = None
    """Take each cell to the header's unit, where the cells have units of their own that differ."""

    @property
    def meaning(self) -> Meaning:
        return self.header.meaning

    def as_role(self, role: Meaning) -> "Column":
        return replace(self, header=replace(self.header, meaning=role, by_cells=True))

    @cached_property
    def numeric(self) -> bool:
        return mostly_numbers(self.cells)

    @cached_property
    def names(self) -> list[str]:
        """The cells as text."""
        tidied = {cell: tidy(cell) for cell in set(self.cells)}
        return [tidied[cell] for cell in self.cells]

    @cached_property
    def titles(self) -> list[str]:
        """The cells as images' names, without their endings and what ImageJ appends."""
        titles = {name: without_extension(split_label(name)[0]) for name in set(self.names)}
        return [titles[name] for name in self.names]

    @cached_property
    def loose_names(self) -> tuple[str, str]:
        """Its header as an option may spell it, with its unit and without."""
        return loose(self.name), loose(self.header.label)

    @cached_property
    def numbers(self) -> list[float | None]:
        """Its cells by whichever decimal mark fits. For telling roles, not for results."""
        return either_mark(self.cells)

    @cached_property
    def first_numbers(self) -> list[float | None]:
        return either_mark(self.cells[:SAMPLED_ROWS])

    @cached_property
    def distinct(self) -> set[str]:
        return set(map(tidy, set(self.cells))) - {""}


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    header_row: int | None
    columns: list[Column]
    """Those that are not empty."""
    empty: list[Header]
    rows: list[int]
    """The number on the sheet of each row of data. Empty rows are left out."""
    skipped: list[tuple[int, str]]
    """The rows that are neither header nor data, each with the reason."""
    overflowing: set[int]
    """Indices of rows with a number beyond the last header, as an unquoted decimal comma leaves."""

    ignored: tuple[Column, ...] = ()
    """Those that the options set aside. They are not among `columns`."""
    files: list[str] | None = None
    """For each row, where the table was joined from several."""
    turned: Literal["transposed", "unfolded"] | None = None
    """`transposed`: `rows` are the sheet's columns. `unfolded`: see `across`."""
    across: list[str] | None = None
    """For each row, the sheet's column that its measurement stood in."""

    @property
    def all_columns(self) -> list[Column]:
        return sorted([*self.columns, *self.ignored], key=lambda column: column.number)

    @cached_property
    def repeats_its_header(self) -> bool:
        return any(reason == REPEATED_HEADER for _, reason in self.skipped)

    @property
    def comma_advice(self) -> str:
        bare_pair = (
            self.header_row is None and self.sheet.separator == "," and len(self.columns) == 2
        )
        return " If this is one column with decimal commas, set `decimal` to comma." * bare_pair

    def cell(self, k: int, column: Column) -> tuple[int, str]:
        """The row and the column on the sheet of a cell in row `k` of the data."""
        if self.turned == "transposed":
            return column.number, f"column {self.rows[k]}"
        holds_values = self.across and column.number == self.all_columns[-1].number
        return self.rows[k], self.across[k] if self.across and holds_values else column.name

    def where(self, k: int, column: Column) -> str:
        """That cell, at the start of a sentence."""
        row, name = self.cell(k, column)
        inside = self.files[k] if self.files else name if self.turned else None
        return f"Row {row} of {quoted(inside)}" if inside else f"Row {row}"

    def fault(self, k: int, column: Column, message: str, kind: str, cure: Cure = ()) -> InputError:
        if self.files:
            message = f"In {quoted(self.files[k])}: {message}"
        return cell_error(*self.cell(k, column), message, kind, cure)

    def no_numbers(self, column: Column, kind: str) -> InputError:
        """For a column that should hold the areas, and holds only text."""
        k, text = next((pair for pair in enumerate(column.names) if pair[1]), (0, ""))
        message = (
            f"{quoted(text)} is not a number. Write bare numbers and put the unit in the header, "
            "or name another column with `area_column`."
        )
        return self.fault(k, column, message, kind, giving(area_column=None))
