"""From a file's bytes to sheets of cells."""

from typing import NamedTuple

from cavalieri.common.errors import InputError
from cavalieri.reading.tables.cells.sheet import MAX_ROWS, Cell, Sheet, too_large
from cavalieri.reading.tables.cells.text import read_text
from cavalieri.reading.tables.cells.workbook import is_workbook, read_workbook
from cavalieri.schemas.table_options import TableOptions


class Source(NamedTuple):
    """A file, or a table that is already in memory."""

    name: str
    """The file's name or path; "" if it has none."""
    content: bytes | list[list[Cell]]


def read_sheets(content: bytes | list[list[Cell]], options: TableOptions) -> list[Sheet]:
    if not isinstance(content, bytes):
        if len(content) > MAX_ROWS:
            raise too_large()
        return [Sheet(content)]
    if not content.strip():
        raise InputError.at([], "The file is empty: send the table itself.", "no_data")
    if is_workbook(content):
        return read_workbook(content, options.sheet)
    return [read_text(content, options.encoding, options.decimal == "comma")]
