"""Turns files' bytes into sheets of cells."""

from collections.abc import Sequence
from typing import NamedTuple

from cavalieri.common.errors import InputError
from cavalieri.reading.tables.cells.sheet import (
    MAX_CELLS,
    MAX_ROWS,
    Cell,
    Sheet,
    beyond_limit,
    too_large,
)
from cavalieri.reading.tables.cells.text import read_text
from cavalieri.reading.tables.cells.workbook import check_unpacked_size, is_workbook, read_workbook
from cavalieri.schemas.table_options import TableOptions


class Source(NamedTuple):
    """A file, or a table that is already in memory."""

    name: str
    """The file's name or path; "" if it has none."""
    content: bytes | list[list[Cell]]


class Unpacked(NamedTuple):
    """A file's sheets, or the reason why it has none."""

    name: str
    content: bytes
    """Empty for a table in memory."""
    sheets: list[Sheet]
    error: InputError | None = None

    def opened(self) -> list[Sheet]:
        """Return the sheets, or raise the file's error."""
        if self.error:
            raise self.error
        return self.sheets


def unpack(sources: Sequence[Source], options: TableOptions) -> list[Unpacked]:
    """Read the cells of each file. The limits hold for all together, and end the reading."""
    contents = [content if isinstance(content, bytes) else b"" for _, content in sources]
    check_unpacked_size(contents)
    files, rows, cells = [], 0, 0
    for source, content in zip(sources, contents, strict=True):
        try:
            files.append(Unpacked(source.name, content, read_sheets(source.content, options)))
        except InputError as error:
            if error.detail[0]["type"] == "too_long":
                raise
            files.append(Unpacked(source.name, content, [], error))
        rows += max((len(sheet.rows) for sheet in files[-1].sheets), default=0)
        cells += sum(sum(map(len, sheet.rows)) for sheet in files[-1].sheets)
        if len(files) > 1 and (rows > MAX_ROWS or cells > MAX_CELLS):
            raise beyond_limit(f"{MAX_ROWS:,} rows and {MAX_CELLS:,} cells")
    return files


def read_sheets(content: bytes | list[list[Cell]], options: TableOptions) -> list[Sheet]:
    """Return the sheets of one file, whose format is told from its content."""
    if not isinstance(content, bytes):
        if len(content) > MAX_ROWS:
            raise too_large()
        return [Sheet(content)]
    if not content.strip():
        raise InputError.at([], "The file is empty: send the table itself.", "no_data")
    if is_workbook(content):
        return read_workbook(content, options.sheet)
    return [read_text(content, options.encoding, options.decimal == "comma")]
