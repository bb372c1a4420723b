"""Tells keys from tables of areas."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice, zip_longest
from typing import NamedTuple, Self

from cavalieri.common.errors import InputError
from cavalieri.reading.keys.matching import NameIndex
from cavalieri.reading.tables.cells import Source, Unpacked, read_sheets, unpack
from cavalieri.reading.tables.cells.numbers import is_number
from cavalieri.reading.tables.cells.sheet import MAX_CELLS, MAX_COLUMNS, Cell
from cavalieri.reading.tables.names import loose, tidy
from cavalieri.reading.tables.table import Column
from cavalieri.reading.tables.vocabulary import (
    AXES,
    MEASURES,
    Cue,
    Meaning,
    names_a_section,
    read_header,
)
from cavalieri.schemas.table_options import TableOptions

_LABELS = (Meaning.SPECIMEN, Meaning.CONDITION)
# The options that may name a key's column.
_NAMING = ("specimen_column", "condition_column", "stratum_column", "mounted_thickness_column")
# A header stands among so many rows at the top.
_TOP_ROWS = 12
# With so many unknown columns of numbers, a row is rather a specimen's sections.
_LEAST_SECTIONS = 3
_SEARCHED_NAMES = 2000
# A longer table is no key, which bounds the work of matching its names.
_MOST_ROWS = 20_000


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
    def is_headed(self) -> bool:
        """Whether a header or an option speaks of specimens or conditions."""
        return any(c.meaning in _LABELS for c in self.columns) or any(map(self.named, _NAMING))

    @property
    def naming(self) -> list[Column]:
        """Those columns that have a name for each row."""
        first = [c for c in self.columns[:1] if not any("." in name for name in c.names)]
        own = [c for c in self.columns if not c.numeric or names_specimens(c)]
        return [c for c in (*first, *own) if len(c.distinct) == len(c.cells)]

    @property
    def unknown_numbers(self) -> list[Column]:
        """Those columns after the first whose numbers might be areas."""
        return [c for c in self.columns[1:] if c.meaning is Meaning.UNKNOWN and c.numeric]

    @property
    def may_be_sections(self) -> bool:
        """Whether each row has enough unknown numbers to be a specimen's areas."""
        return len(self.unknown_numbers) >= _LEAST_SECTIONS

    @property
    def is_plain(self) -> bool:
        """Whether it is a key whatever the other files hold."""
        return self.is_headed and not self.may_be_sections


def names_specimens(column: Column) -> bool:
    """Tell whether a header is one such as Animal or ID."""
    return column.meaning is Meaning.SPECIMEN or column.has(Cue.ID)


def split_keys(sources: Sequence[Source], options: TableOptions) -> tuple[list[Key], list[Source]]:
    """Return the keys among some tables, and the other tables."""
    found = [_key_in(file, options) for file in unpack(sources, options)]
    found = [None if key and key.may_be_sections else key for key in found]
    rest = [source for source, key in zip(sources, found, strict=True) if not key]
    return list(filter(None, found)), rest


def without_keys(
    files: list[Unpacked], options: TableOptions
) -> tuple[list[Key], list[Unpacked], TableOptions]:
    """Return the keys, the files of data, and the options that concern those files.

    A table whose headers say nothing, or with many numbers, is a key only if other files have its
    names. And some file must hold the data: if all look like keys, it is those with unknown
    numbers, or all.
    """
    found = [_key_in(file, options) if len(files) > 1 else None for file in files]
    unsure = any(key and not key.is_plain for key in found)
    others = [file for file, key in zip(files, found, strict=True) if not key]
    mentioned = _names_in(others) if unsure else []
    found = [key if key and (key.is_plain or _has_any(key, mentioned)) else None for key in found]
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
        if _is_of_sections(top, options):
            return None
        columns = _columns(sheet.rows)
        key = Key(file.name, columns, options)
        if _lists_specimens(key):
            keys.append(key)
        elif any(column.numeric for column in columns or top):
            return None
    return next(iter(keys), None)


def _names_in(files: list[Unpacked]) -> list[str]:
    """Return what may name specimens: the files' names, their top cells, and cells that recur."""
    sheets = [sheet for file in files for sheet in file.sheets]
    tops = (cell for sheet in sheets for row in sheet.rows[:_TOP_ROWS] for cell in row)
    counts = Counter(cell for sheet in sheets for row in sheet.rows for cell in row)
    recurring = (cell for cell, count in counts.items() if count >= _LEAST_SECTIONS)
    texts = dict.fromkeys(chain((file.name for file in files), tops, recurring))
    return list(map(tidy, islice(texts, _SEARCHED_NAMES)))


def _has_any(key: Key, names: list[str]) -> bool:
    """Tell whether a key lists one of the names. Numbers count only whole, if it has no others."""
    columns = [column for column in key.naming if not (column.numeric and key.unknown_numbers)]
    return any(
        (match := index.find([name]))
        and not (match.by_part and (index.column.numeric or is_number(name)))
        for index in map(NameIndex, columns[:2])
        for name in names
    )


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
    if not rows or len(rows) > _MOST_ROWS or len(rows) * max(map(len, rows)) > MAX_CELLS:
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


def _is_of_sections(columns: list[Column], options: TableOptions) -> bool:
    """Tell whether a column has areas or sections. Beside conditions it must hold numbers."""
    wanted = set(map(loose, options.area_column))
    if any(column.meaning is Meaning.CONDITION for column in columns):
        columns = [column for column in columns if column.numeric or not column.distinct]
    return any(
        (column.meaning in (*MEASURES, *AXES) and not column.has(Cue.HOW_MANY))
        or names_a_section(column.header.text, Cue.A_SECTION)
        or column.header.has_unit(2)
        or column.header.in_pixels
        or not wanted.isdisjoint(column.loose_names)
        for column in columns
    )


def _lists_specimens(key: Key) -> bool:
    """Tell whether a table has a row per name. Without numbers, its headers are proof enough."""
    if len(key.columns) < 2 or not key.columns[0].cells:
        return False
    if key.is_headed and not any(c.numeric for c in key.columns if c.meaning not in _LABELS):
        return True
    return bool(key.naming) and (key.is_headed or not key.may_be_sections)
