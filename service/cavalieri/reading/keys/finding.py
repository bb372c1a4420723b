"""Tells keys from tables of areas."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice, zip_longest
from typing import NamedTuple, Self

from cavalieri.common.errors import InputError
from cavalieri.reading.tables.cells import Source, Unpacked, read_sheets, unpack
from cavalieri.reading.tables.cells.numbers import is_number
from cavalieri.reading.tables.cells.sheet import MAX_CELLS, MAX_COLUMNS, Cell
from cavalieri.reading.tables.names import loose, tidy
from cavalieri.reading.tables.table import Column
from cavalieri.reading.tables.vocabulary import AXES, MEASURES, Header, Meaning, read_header
from cavalieri.schemas.table_options import TableOptions

_LABELS = (Meaning.SPECIMEN, Meaning.CONDITION)
# The options that may name a key's column.
_NAMING = ("specimen_column", "condition_column", "stratum_column")
# A header stands among so many rows at the top.
_TOP_ROWS = 12
# With so many unknown columns of numbers, a row is rather a specimen's sections.
_LEAST_SECTIONS = 3


class Key(NamedTuple):
    """A table with a row per specimen and no areas."""

    name: str
    columns: list[Column]
    options: TableOptions

    def named(self, option: str) -> Column | None:
        """Return the column that an option names, if the key has it."""
        wanted = loose(getattr(self.options, option) or "")
        return next((c for c in self.columns if wanted and wanted in c.loose_names), None)

    def without_header(self) -> Self:
        """Return the key that it would be if its top row were a specimen's too."""
        columns = [_column(c.number, "", (c.header.text, *c.cells)) for c in self.columns]
        return self._replace(columns=columns)

    @property
    def unknown_numbers(self) -> list[Column]:
        """Those columns after the first whose numbers might be areas."""
        return [c for c in self.columns[1:] if c.meaning is Meaning.UNKNOWN and c.numeric]


def split_keys(sources: Sequence[Source], options: TableOptions) -> tuple[list[Key], list[Source]]:
    """Return the keys among some tables, and the other tables."""
    found = [_key_in(file, options) for file in unpack(sources, options)]
    rest = [source for source, key in zip(sources, found, strict=True) if not key]
    return list(filter(None, found)), rest


def without_keys(
    files: list[Unpacked], options: TableOptions
) -> tuple[list[Key], list[Unpacked], TableOptions]:
    """Return the keys, the files of data, and the options that concern those files.

    Some file must hold the data. If all look like keys, it is those with unknown numbers, or all.
    """
    found = [_key_in(file, options) if len(files) > 1 else None for file in files]
    if all(found):
        found = [None if key and key.unknown_numbers else key for key in found]
    if all(found) or not any(found):
        return [], files, options
    keys, data = list(filter(None, found)), [f for f, k in zip(files, found, strict=True) if not k]
    return keys, data, _for_the_data(options, keys, data)


def _key_in(file: Unpacked, options: TableOptions) -> Key | None:
    """Return the key that a file holds, if no sheet of it has sections or areas."""
    sheets = file.sheets
    if file.error and file.error.detail[0]["type"] == "no_sheet":  # `sheet` is meant for the data
        with suppress(InputError):
            sheets = read_sheets(file.content, options.model_copy(update={"sheet": None}))
    keys = []
    for sheet in sheets:
        top = _columns(sheet.rows[: 2 * _TOP_ROWS])  # which spares reading a long table of areas
        if any(_is_of_sections(column.header, options) for column in top):
            return None
        columns = _columns(sheet.rows)
        key = Key(file.name, columns, options)
        if _lists_specimens(key):
            keys.append(key)
        elif any(column.numeric for column in columns):
            return None
    return next(iter(keys), None)


def _for_the_data(options: TableOptions, keys: list[Key], files: list[Unpacked]) -> TableOptions:
    """Return the options without those that name a column which only a key has."""
    tops = (row for file in files for sheet in file.sheets for row in sheet.rows[:_TOP_ROWS])
    of_keys = {name for key in keys for column in key.columns for name in column.loose_names}
    of_keys -= {loose(tidy(cell)) for row in tops for cell in row}
    dropped = {o: None for o in _NAMING if loose(getattr(options, o) or "") in of_keys}
    ignored = [name for name in options.ignore_column if loose(name) not in of_keys]
    return options.model_copy(update=dropped | {"ignore_column": ignored})


def _columns(rows: list[list[Cell]]) -> list[Column]:
    """Return the columns under the top row that looks most like a header."""
    rows = [row[:MAX_COLUMNS] for row in rows if any(cell != "" for cell in row)]
    if not rows or len(rows) * max(map(len, rows)) > MAX_CELLS:
        return []
    start = max(range(min(len(rows), _TOP_ROWS)), key=lambda k: _likeness(rows[k]))
    found = enumerate(zip_longest(*islice(rows, start, None), fillvalue=""), 1)
    return [
        _column(number, tidy(top), cells)
        for number, (top, *cells) in found
        if top != "" or any(cell != "" for cell in cells)
    ]


def _column(number: int, header: str, cells: Sequence[Cell]) -> Column:
    meaning = read_header(header) if header else replace(read_header(""), meaning=Meaning.UNKNOWN)
    return Column(number, header or f"column {number}", meaning, tuple(cells))


def _likeness(row: list[Cell]) -> tuple[bool, int]:
    """Tell whether a row has a known word beside others, and count its words."""
    words = [tidy(cell) for cell in row if cell != "" and not is_number(cell)]
    known = (read_header(word).meaning in (*_LABELS, *MEASURES, *AXES) for word in words)
    return len(words) > 1 and any(known), len(words)


def _is_of_sections(header: Header, options: TableOptions) -> bool:
    if header.meaning in (*MEASURES, *AXES) or header.has_unit(2) or header.in_pixels:
        return True
    return loose(header.label) in map(loose, options.area_column)


def _lists_specimens(key: Key) -> bool:
    """Tell whether a table is a key: by its headers, or by a column with a name for each row."""
    if len(key.columns) < 2 or not key.columns[0].cells:
        return False
    labelled = any(c.meaning in _LABELS for c in key.columns)
    labelled = labelled or any(map(key.named, _NAMING))
    naming = [c for c in key.columns if not c.numeric or c.meaning is Meaning.SPECIMEN]
    naming += [c for c in key.columns[:1] if labelled and not any("." in n for n in c.names)]
    distinct = any(len(c.distinct) == len(c.cells) for c in naming)
    if not any(column.numeric for column in key.columns if column not in naming):
        return distinct or (labelled and not any(c.numeric for c in key.columns[1:]))
    return distinct and labelled and len(key.unknown_numbers) < _LEAST_SECTIONS
