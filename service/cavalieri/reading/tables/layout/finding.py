"""Finding the table on a sheet: its header, and its rows of data."""

from collections import Counter
from dataclasses import replace
from itertools import islice, pairwise, zip_longest

from cavalieri.common.errors import InputError
from cavalieri.reading.tables.cells.numbers import is_number, mostly_numbers, split_unit
from cavalieri.reading.tables.cells.sheet import MAX_CELLS, MAX_COLUMNS, Cell, Sheet, too_large
from cavalieri.reading.tables.names import tidy
from cavalieri.reading.tables.table import REPEATED_HEADER, Column, Table
from cavalieri.reading.tables.vocabulary import (
    AXES,
    WITHIN_A_SPECIMEN,
    Meaning,
    read_header,
    unit_in,
)

_SEARCHED_ROWS = 60
_SEARCHED_COLUMNS = 40
_MOST_CELLS = 5000
# Headers that may stand over names, or over the areas of the thing itself.
_BODY_PARTS = ("brain", "hemisphere", "tissue", "organ", "nucleus", "embryo", "arm")
_GROUPS = {Meaning.SPECIMEN, Meaning.REGION, Meaning.IMAGE}


def find_table(sheet: Sheet, header_first: bool = False) -> Table:
    filled = [(n, row) for n, row in enumerate(sheet.rows, 1) if _filled(row)]
    width = max((len(row) for _, row in filled), default=0)
    if width > MAX_COLUMNS or width * len(filled) > 2 * MAX_CELLS:
        raise too_large()
    top = [row for _, row in filled[: _SEARCHED_ROWS + 5]]
    at, has_header = (0, True) if header_first and top else _locate(top)
    skipped = {n: "above the table" for n, _ in filled[:at]}
    titles = [tidy(cell) for cell in filled[at][1]] if has_header else []
    data, other_units = filled[at + has_header :], []
    if has_header and not header_first:
        repeats = [n for n, row in data if row == filled[at][1]]
        skipped |= dict.fromkeys(repeats, REPEATED_HEADER)
        if at:
            titles = _with_group_names(titles, filled[at - 1][1])
        titles = _under_merged_cells(titles, [row for _, row in data[:_SEARCHED_ROWS]])
        if data and is_unit_row(data[0][1]):
            other_units = [unit_in(tidy(cell)) for cell in data[0][1]]
            titles = [_with_unit(t or "", u or "") for t, u in zip_longest(titles, data[0][1])]
            skipped[data[0][0]] = "units of the header"
        elif data and (joined := _with_second_row(titles, data[0][1])):
            titles, skipped[data[0][0]] = joined, "second row of the header"
    data = [(n, row) for n, row in data if n not in skipped]
    if not data:
        raise _no_numbers()
    overflowing, named = set(), len(titles)
    if has_header and sheet.separator in (",", " "):
        overflowing = {
            k
            for k, (_, row) in enumerate(data)
            if len(row) > named and any(map(is_number, row[named:]))
        }

    columns, empty, seen = [], [], Counter[str]()
    for number, cells in enumerate(zip_longest(*(row for _, row in data), fillvalue=""), 1):
        title = titles[number - 1] if number <= len(titles) else ""
        name = title or f"column {number}"
        seen[name] += 1
        if _filled(cells) and not (overflowing and number > len(titles)):
            name += f" #{seen[name]}" * (seen[name] > 1)
            header = read_header(title)
            if number <= len(other_units) and other_units[number - 1] not in (None, header.unit):
                header = replace(header, other_unit=other_units[number - 1])
            columns.append(_without_units(Column(number, name, header, cells)))
        elif title:
            empty.append(read_header(title))
    columns = _with_units_beside(columns)
    has_areas = any(c.meaning is Meaning.AREA for c in columns)
    columns = [_corrected(column, has_areas) for column in columns]
    header_row = filled[at][0] if has_header else None
    rows = [n for n, _ in data]
    return Table(sheet, header_row, columns, empty, rows, list(skipped.items()), overflowing)


def _with_units_beside(columns: list[Column]) -> list[Column]:
    """A column of units belongs to the numbers on its left."""
    joined = columns[:1]
    for left, column in pairwise(columns):
        if column.header.words in ("unit", "units", "einheit") and not left.header.unit:
            pairs = zip(left.cells, column.names, strict=True)
            cells = tuple(f"{cell} {unit}" if is_number(cell) else cell for cell, unit in pairs)
            if (read := _without_units(replace(left, cells=cells))).header.unit:
                joined[-1], column = read, column.as_role(Meaning.UNITS)
        joined.append(column)
    return joined


def _without_units(column: Column) -> Column:
    """Cells such as "4 mm" as bare numbers, with their unit in the header."""
    if column.meaning in (
        Meaning.SPECIMEN,
        Meaning.REGION,
        Meaning.IMAGE,
        Meaning.SIDE,
        *WITHIN_A_SPECIMEN,
    ):
        return column
    first = [
        cell
        for cell in column.cells[:_SEARCHED_ROWS]
        if isinstance(cell, str) and not cell.replace(".", "").isdigit()
    ]
    if not any(split_unit(cell)[1] for cell in first):
        return column
    split = {cell: split_unit(cell) for cell in set(column.cells)}
    cells, units = zip(*map(split.__getitem__, column.cells), strict=True)
    written = set(units) - {None}
    header = column.header
    if header.unit is None:
        # A bare number among several units has none that could be told.
        if len(written) > 1 and any(
            is_number(c) and not u and str(c).strip("0.,") for c, u in split.values()
        ):
            return column
        header = replace(
            read_header(f"{header.text} ({next(filter(None, units)).name})"), text=header.text
        )
    unit = header.unit
    if (
        unit is None
        or any(own.dimension != unit.dimension for own in written)
        or not mostly_numbers(cells)
    ):
        return column
    scales = tuple(own.per(unit) if own else 1.0 for own in units) if written != {unit} else None
    return replace(column, header=header, cells=cells, scales=scales)


def _corrected(column: Column, has_areas: bool) -> Column:
    """Where the cells show that a header does not mean what it mostly does."""
    role = column.meaning
    of_area = role is Meaning.REGION and column.header.words.endswith(" area")  # "Brain area"
    if role is Meaning.SECTION and str(column.cells[0]).startswith("(slice("):
        role = Meaning.OTHER  # scikit-image's bounding box
    elif role is Meaning.CELLS and not _like_counts(column):
        role = Meaning.UNKNOWN  # the areas of cells
    elif (column.header.words in _BODY_PARTS or of_area) and column.numeric:
        filled = [name for name in column.names if name.strip("0.,")]
        whole, varied = all(map(str.isdigit, filled)), 2 * len(set(filled)) > len(filled)
        if of_area and (varied or not whole):
            role = Meaning.AREA
        elif varied and not (has_areas and whole):
            role = Meaning.UNKNOWN
    return column if role is column.meaning else column.as_role(role)


def _like_counts(column: Column) -> bool:
    """Whole numbers. Under "Granule cells", very large ones are rather the pixels of that layer."""
    numbers = [n for n in column.first_numbers if n is not None]
    plausible = column.header.says_counted or max(numbers, default=0) <= _MOST_CELLS
    return plausible and all(n.is_integer() for n in numbers)


def _no_numbers() -> InputError:
    message = "The file has no numbers: it needs a row per section, with the area measured."
    return InputError.at([], message, "no_data")


def _filled(cells: list[Cell] | tuple[Cell, ...]) -> bool:
    for cell in cells:  # noqa: SIM110 (a generator per row would triple the time)
        if not isinstance(cell, str) or cell.strip():
            return True
    return False


def _locate(rows: list[list[Cell]]) -> tuple[int, bool]:
    """The row that is most like a header over numbers; if none is, the first row of numbers."""
    rows = [list(islice(row, _SEARCHED_COLUMNS)) for row in rows]
    used = [{k for k, cell in enumerate(row) if _filled([cell])} for row in rows]
    numbers = [{k for k, cell in enumerate(row) if is_number(split_unit(cell)[0])} for row in rows]
    if not any(numbers):
        raise _no_numbers()
    usual = Counter(len(u) for u, n in zip(used, numbers, strict=True) if n).most_common(1)[0][0]
    scores = {}
    for k, row in enumerate(rows[:_SEARCHED_ROWS]):
        if not any(used[k] & below for below in numbers[k + 1 :]):
            continue
        roles = {read_header(tidy(row[c])).meaning for c in used[k] - numbers[k]}
        measures, axis = bool(roles & {Meaning.AREA, Meaning.COUNT}), not roles.isdisjoint(AXES)
        # "Slide, 101, 102" numbers its rows too.
        corner = read_header(tidy(row[0])) if k == 0 and 0 not in numbers[k] else None
        axis = axis or bool(
            corner and corner.words and corner.meaning in (Meaning.SLIDE, Meaning.INDEX)
        )
        if numbers[k] and not axis:
            continue  # a header has numbers only as the names of specimens
        if numbers[k] and len(used[k]) == 2 and k and not used[k] <= numbers[k + 1]:
            continue  # "Sections, 8" in a list of settings
        if not (measures or axis) and any(len(u) >= usual for u, n in zip(used[:k], numbers) if n):  # noqa: B905
            continue  # a remark among the data
        scores[k] = (
            2 * (measures + axis + min(len(used[k]) / usual, 1))
            + bool(roles & _GROUPS)
            + (bool(numbers[k + 1]) or is_unit_row(rows[k + 1]))
            - 1.5 * bool(numbers[k])
            - 3 * is_unit_row(row) * (k > 0)
        )
    if scores:
        best = max(scores, key=scores.__getitem__)
        if scores[best] > 2:
            return best, True
    return next(k for k, n in enumerate(numbers) if n and len(used[k]) >= usual), False


def is_unit_row(row: list[Cell]) -> bool:
    cells = [tidy(cell) for cell in row if _filled([cell])]
    units = [cell for cell in cells if unit_in(cell) and cell not in ("M", "M2", "M3", "L")]
    labelled = any(cell.lower().strip("()[]") in ("unit", "units", "px") for cell in cells)
    return not any(map(is_number, cells)) and bool(units or labelled)


def _under_merged_cells(titles: list[str], rows: list[list[Cell]]) -> list[str]:
    """A column of numbers without a header shares that of its neighbour on the left."""
    titles = titles.copy()
    for k in range(1, len(titles)):
        if titles[k - 1] and not titles[k]:
            left, own = (sum(len(r) > c and is_number(r[c]) for r in rows) for c in (k - 1, k))
            if 2 * own >= left > 0 and read_header(titles[k - 1]).meaning not in AXES:
                titles[k] = titles[k - 1]
    return titles


def _with_second_row(titles: list[str], below: list[Cell]) -> list[str] | None:
    """Such as Left and Right under one merged "Area", if `below` is that."""
    names, counts = [*map(tidy, below), *[""] * len(titles)], Counter(titles)
    shared = {names[k] for k, title in enumerate(titles) if title and counts[title] > 1}
    if any(map(is_number, below)) or len(shared - {""}) < 2:
        return None
    return [f"{title} {name}".strip() for title, name in zip(titles, names, strict=False)]


def _with_unit(title: str, cell: Cell) -> str:
    unit = tidy(cell).strip("()[]")
    header = read_header(title)
    wanted = (unit_in(unit) or unit == "px") and not (header.unit or header.in_pixels)
    return f"{title} ({unit})" if wanted else title


def _with_group_names(titles: list[str], above: list[Cell]) -> list[str]:
    """Repeated headers are told apart by the row above, where a name may span several columns."""
    counts, group, joined = Counter(titles), "", []
    if sum(_filled([cell]) for cell in above) < 2:
        return titles
    for title, cell in zip(titles, [*above, *[""] * len(titles)], strict=False):
        group = tidy(cell) or group
        joined.append(f"{group} {title}".strip() if title and counts[title] > 1 else title)
    return joined
