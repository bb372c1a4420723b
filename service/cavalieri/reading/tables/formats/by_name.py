"""Finds sheets, columns and settings by name, whatever their order, capitals or spaces."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from string import ascii_letters

from cavalieri.common.limits import MAX_MAGNITUDE
from cavalieri.common.units import Quantity, parse_unit
from cavalieri.reading.tables.cells.numbers import to_number
from cavalieri.reading.tables.cells.sheet import Cell, Sheet

_LONGEST = 200
# A header may stand under this many rows of titles.
_TITLES = 5
_BRACKETS = re.compile(r"\(([^()]*)\)")
_FOOTNOTE = re.compile(r"\[\d+\]")


def plain(cell: Cell) -> str:
    """Return a name's words, without its unit or footnote: "Grid (X) (µm) [1]" is "grid x"."""
    text = _FOOTNOTE.sub("", str(cell)[:_LONGEST])
    text = _BRACKETS.sub(lambda found: "" if parse_unit(found[1]) else f" {found[1]} ", text)
    return " ".join(re.findall(r"\w+", text.casefold()))


def text_of(cell: Cell) -> str:
    """Return a cell as text on one line."""
    return f"{cell:.15g}" if isinstance(cell, float) else " ".join(cell.split())


@dataclass(frozen=True)
class Record:
    """Cells under their names: a row of a table, or a sheet of settings."""

    names: Mapping[str, tuple[int, str]]
    """By plain name: the cell's index, and the name as written."""
    cells: list[Cell]

    def cell(self, *names: str) -> Cell:
        """Return the cell under the first of these names that is there."""
        index = next((self.names[name][0] for name in names if name in self.names), len(self.cells))
        return self.cells[index] if index < len(self.cells) else ""

    def number(self, *names: str) -> float | None:
        return to_number(self.cell(*names), "point")

    def positive(self, name: str) -> float | None:
        value = self.number(name) or 0.0
        return value if 1 / MAX_MAGNITUDE <= value <= MAX_MAGNITUDE else None

    def size(self, name: str, unit: str) -> float | None:
        """Return a positive length, area or volume in `unit`."""
        value = self.positive(name)
        return value and self.converted(name, value, unit)

    def converted(self, name: str, value: float, unit: str) -> float:
        """Convert a value to `unit`, from the unit in that name or else from micrometres."""
        written = self.unit(name, "um" + unit.lstrip(ascii_letters))
        return Quantity(value, parse_unit(written)).to(parse_unit(unit))

    def unit(self, name: str, default: str) -> str:
        """Return the unit in that name, if it measures what `default` does."""
        wanted = parse_unit(default)
        written = self.names[name][1][:_LONGEST] if name in self.names else ""
        for unit in map(parse_unit, _BRACKETS.findall(written)):
            if unit and wanted and unit.dimension == wanted.dimension:
                return unit.name
        return default


def _indexed(names: list[Cell]) -> dict[str, tuple[int, str]]:
    """Return each name's index and spelling. Of two equal names the first counts."""
    return {plain(name): (index, str(name)) for index, name in reversed(list(enumerate(names)))}


def sheet_named(sheets: list[Sheet], name: str) -> Sheet | None:
    return next((sheet for sheet in sheets if plain(sheet.name or "") == name), None)


def records(sheet: Sheet | None, *keys: str) -> tuple[list[Cell], list[Record]]:
    """Return the header that has one of `keys`, and the rows under it that have a value there."""
    rows = sheet.rows if sheet else []
    for index, header in enumerate(rows[: _TITLES + 1]):
        names = _indexed(header)
        if any(key in names for key in keys):
            # A row of one cell is a footnote.
            found = (
                Record(names, row) for row in rows[index + 1 :] if len(row) - row.count("") > 1
            )
            return header, [record for record in found if text_of(record.cell(*keys))]
    return [], []


def settings(sheet: Sheet | None) -> Record:
    """Return the settings on a sheet whose rows each hold a name and then its value."""
    filled = ([cell for cell in row if cell != ""] for row in (sheet.rows if sheet else []))
    pairs = [cells for cells in filled if len(cells) > 1]
    return Record(_indexed([cells[0] for cells in pairs]), [cells[1] for cells in pairs])
