"""Reads the settings and the counts in a Stereo Investigator workbook."""

from dataclasses import dataclass

from cavalieri.common.errors import InputError
from cavalieri.common.messages import Name, say
from cavalieri.reading.tables.cells.numbers import to_number
from cavalieri.reading.tables.cells.sheet import Cell, Sheet
from cavalieri.reading.tables.formats.by_name import (
    Record,
    plain,
    records,
    settings,
    sheet_named,
    text_of,
)

PROGRAM = "Stereo Investigator"
_SECTION = ("section name", "section", "section number")
_Z = ("section z", "z of section")
NOT_MARKERS = {*_SECTION, *_Z, "", "data file", "created by", "all markers", "total"}

Counts = dict[str, dict[str, Cell]]
"""By marker, then by section."""


@dataclass(frozen=True)
class Workbook:
    """The sheets of one export, with its Parameters and Summary."""

    sheets: list[Sheet]
    parameters: Record
    summary: dict[str, Record]
    """By marker."""

    def holder(self, name: str) -> Record:
        """Return the record that has a setting, since some stand in Summary only."""
        places = [self.parameters, *self.summary.values()]
        return next((record for record in places if record.positive(name)), self.parameters)

    def size(self, name: str, unit: str = "um") -> float | None:
        return self.holder(name).size(name, unit)

    def area(self, name: str, x: str, y: str) -> float | None:
        """Return an area in µm², from its sides if given, since one in mm² may be rounded."""
        width, height = self.size(x), self.size(y)
        return float(f"{width * height:.12g}") if width and height else self.size(name, "um2")

    @property
    def interval(self) -> float | None:
        name = "section evaluation interval"
        return self.holder(name).positive(name)

    @property
    def cut_thickness(self) -> float | None:
        name = "section cut thickness"
        return self.size(name) or settings(sheet_named(self.sheets, "planimetry")).size(name, "um")

    def depths(self, sheet: Sheet) -> dict[str, float]:
        """Return each section's Z in µm."""
        return {
            text_of(row.cell(*_SECTION)): row.converted(name, z, "um")
            for source in (sheet_named(self.sheets, "z order"), sheet)
            for row in records(source, *_SECTION)[1]
            for name in _Z
            if (z := row.number(name)) is not None
        }


def unusable(message: str) -> InputError:
    """Return the error for an export that cannot be read."""
    return InputError.at([], say("This is a workbook of {}. {}", PROGRAM, message), "bad_export")


def read_counts(book: Workbook, *sheet_names: str) -> tuple[Sheet, Counts]:
    """Read the counts from the first sheet that has any. Runs on one section add up."""
    for sheet in filter(None, (sheet_named(book.sheets, name) for name in sheet_names)):
        header, rows = records(sheet, *_SECTION)
        counts: Counts = {}
        for row in rows:
            section = text_of(row.cell(*_SECTION))
            found = zip(header, row.cells, strict=False)
            if "marker" in row.names:
                found = zip([row.cell("marker")], [row.cell("marker count", "count")], strict=True)
            for marker, cell in found:
                if plain(marker) not in NOT_MARKERS and plain(section) != "total":
                    own = counts.setdefault(text_of(marker), {})
                    own[section] = _added(own.get(section, 0.0), cell)
        if counts:
            return sheet, counts
    message = say(
        "It has no counts by section in a sheet {}: export the results again with all sheets, or "
        "choose a sheet with `sheet`.",
        Name(sheet_names[0].title()),
    )
    raise unusable(message)


def _added(so_far: Cell, cell: Cell) -> Cell:
    """Add a cell to a count. A blank adds nothing, and other text marks the section as lost."""
    count = to_number(cell, "point") if text_of(cell) else 0.0
    if isinstance(so_far, str) or count is None:
        return so_far if isinstance(so_far, str) else cell
    return so_far + count
