"""Cuts a sheet into columns, and completes each header from the cells under it."""

from collections import Counter
from dataclasses import replace
from operator import itemgetter

from cavalieri.reading.tables.cells.numbers import is_number, mostly_numbers, split_unit
from cavalieri.reading.tables.cells.sheet import MAX_CELLS, MAX_COLUMNS, Cell, Sheet, too_large
from cavalieri.reading.tables.locate.header import (
    SEARCHED_ROWS,
    find_header,
    is_filled,
    joined_header,
    no_numbers,
)
from cavalieri.reading.tables.names import tidy
from cavalieri.reading.tables.table import REPEATED_HEADER, Column, Table
from cavalieri.reading.tables.vocabulary import (
    LABELS,
    Cue,
    Header,
    Meaning,
    is_pixels,
    read_header,
)

# Under "Granule cells", larger whole numbers are rather the pixels of that layer.
_MOST_CELLS = 5000


def find_table(sheet: Sheet, header_first: bool = False) -> Table:
    """Return the table on a sheet whose sections run down the rows."""
    filled = [n for n, row in enumerate(sheet.rows, 1) if is_filled(row)]
    rows = [sheet.rows[n - 1] for n in filled]
    width = max(map(len, rows), default=0)
    if width > MAX_COLUMNS or width * len(rows) > 2 * MAX_CELLS:
        raise too_large()
    at, has_header = (0, True) if header_first and rows else find_header(rows)
    start, headers = at + has_header, list[Header]()
    skipped = dict.fromkeys(filled[:at], "above the table")
    if header_first:
        headers = [read_header(tidy(cell)) for cell in rows[0]]
    elif has_header:
        headers, beside = _header_at(at, rows)
        skipped |= {filled[k]: reason for k, reason in beside.items()}
    numbers = [n for n in filled[start:] if n not in skipped]
    if not numbers:
        raise no_numbers()
    rows = [sheet.rows[n - 1] for n in numbers]
    overflowing = _overflowing(rows, len(headers), sheet.separator) if has_header else set()
    columns, empty = _columns(headers, rows, bool(overflowing))
    header_row = filled[at] if has_header else None
    return Table(sheet, header_row, columns, empty, numbers, list(skipped.items()), overflowing)


def _header_at(at: int, rows: list[list[Cell]]) -> tuple[list[Header], dict[int, str]]:
    """Return the headers in one row, and the later rows that repeat or complete them."""
    later = range(at + 1, len(rows))
    skipped = {k: REPEATED_HEADER for k in later if rows[k] == rows[at]}
    below = rows[at + 1 : at + 1 + SEARCHED_ROWS]
    headers, second = joined_header(rows[at - 1] if at else [], rows[at], below)
    return headers, skipped | ({at + 1: second} if second else {})


def _overflowing(rows: list[list[Cell]], width: int, separator: str | None) -> set[int]:
    """Return the rows with a number beyond the last header, as an unquoted decimal comma leaves."""
    if separator not in (",", " "):
        return set()
    return {
        k for k, row in enumerate(rows) if len(row) > width and any(map(is_number, row[width:]))
    }


def _columns(
    headers: list[Header], rows: list[list[Cell]], only_headed: bool
) -> tuple[list[Column], list[Header]]:
    """Return the columns that hold something, and the headers of those that do not."""
    columns, empty, seen = [], [], Counter[str]()
    width = max(map(len, rows))
    full = [row if len(row) == width else [*row, *[""] * (width - len(row))] for row in rows]
    for number in range(1, width + 1):
        cells = tuple(map(itemgetter(number - 1), full))
        header = headers[number - 1] if number <= len(headers) else read_header("")
        name = header.text or f"column {number}"
        seen[name] += 1
        if is_filled(cells) and not (only_headed and number > len(headers)):
            name += f" #{seen[name]}" * (seen[name] > 1)
            columns.append(_without_units(Column(number, name, header, cells)))
        elif header.text:
            empty.append(header)
    columns = _with_units_beside(columns)
    has_areas = any(c.meaning is Meaning.AREA for c in columns)
    return [c.meaning_instead(_as_the_cells_show(c, has_areas)) for c in columns], empty


def _with_units_beside(columns: list[Column]) -> list[Column]:
    """Give the units in each column of units to the numbers that they belong to."""
    read: dict[Column, Column] = {}
    for left, units in zip([None, *columns], columns, strict=False):
        for column in _measured_in(units, left, columns):
            pairs = zip(column.cells, units.names, strict=True)
            cells = tuple(f"{cell} {unit}" if is_number(cell) else cell for cell, unit in pairs)
            own = _without_units(replace(column, cells=cells))
            if any(map(is_pixels, units.distinct)):
                own = replace(column, header=replace(column.header, in_pixels=True))
            if (own.header.unit or own.header.in_pixels) and not own.header.overruled:
                read |= {column: own, units: units.meaning_instead(Meaning.UNITS)}
    return [read.get(column, column) for column in columns]


def _measured_in(units: Column, left: Column | None, columns: list[Column]) -> list[Column]:
    """Return the column on the left of a column of units, or the areas if the units are theirs."""
    if not units.has(Cue.UNITS) or units.numeric:
        return []
    areas = [c for c in columns if c.meaning is Meaning.AREA]
    theirs = units.names_units_of_area and areas and left not in areas
    return [c for c in (areas if theirs else [left]) if c and not c.header.unit]


def _begins_with_units(column: Column) -> bool:
    first = (cell for cell in column.cells[:SEARCHED_ROWS] if isinstance(cell, str))
    return any(split_unit(cell)[1] for cell in first if not cell.replace(".", "").isdigit())


def _without_units(column: Column) -> Column:
    """Turn cells such as "4 mm" into bare numbers, with their unit in the header."""
    if column.meaning in (*LABELS, Meaning.IMAGE) or not _begins_with_units(column):
        return column
    split = {cell: split_unit(cell) for cell in set(column.cells)}
    cells, units = zip(*map(split.__getitem__, column.cells), strict=True)
    written, header = set(units) - {None}, column.header
    bare = any(is_number(c) and not unit and str(c).strip("0.,") for c, unit in split.values())
    if header.unit is None and not (bare and len(written) > 1):
        header = header.in_unit(next(filter(None, units)).name)
    unit = header.unit
    if not (unit and all(u.dimension == unit.dimension for u in written) and mostly_numbers(cells)):
        return column
    scales = tuple(own.per(unit) if own else 1.0 for own in units) if written != {unit} else None
    return replace(column, header=header, cells=cells, scales=scales)


def _as_the_cells_show(column: Column, has_areas: bool) -> Meaning:
    """Return the meaning of a header that may have two, such as "Brain" over names or areas."""
    if column.meaning is Meaning.SECTION and str(column.cells[0]).startswith("(slice("):
        return Meaning.OTHER  # scikit-image's bounding box
    if column.meaning is Meaning.CELLS:
        few = column.has(Cue.COUNTED) or max(column.sample, default=0) <= _MOST_CELLS
        return Meaning.CELLS if few and column.is_whole else Meaning.UNKNOWN
    # "Drug" beside "Vehicle" heads one group's areas.
    of_a_group = column.meaning in (Meaning.CONDITION, Meaning.RATER) and not column.has(Cue.DOSE)
    of_an_object = column.has(Cue.AN_OBJECT) or column.has(Cue.BRAIN_AREA)
    if (of_an_object or (of_a_group and not has_areas)) and column.numeric:
        return _labels_or_areas(column, has_areas)
    return column.meaning


def _labels_or_areas(column: Column, has_areas: bool) -> Meaning:
    """Return the meaning of numbers under a header for labels: those recur, and areas vary."""
    filled = [name for name in column.names if name.strip("0.,")]
    whole, varied = all(map(str.isdigit, filled)), 2 * len(set(filled)) > len(filled)
    if column.has(Cue.BRAIN_AREA) and (varied or not whole):
        return Meaning.AREA
    several = len(set(filled)) > 1 or column.has(Cue.AN_OBJECT)
    return Meaning.UNKNOWN if varied and several and not (has_areas and whole) else column.meaning
