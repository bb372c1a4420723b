"""Gives a table a row per section, by turning it if its sections run across the columns."""

from dataclasses import replace
from itertools import zip_longest

from cavalieri.reading.doubts import refusal
from cavalieri.reading.tables.cells.numbers import split_unit
from cavalieri.reading.tables.cells.sheet import (
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_ROWS,
    Cell,
    Sheet,
    too_large,
)
from cavalieri.reading.tables.locate.across import OF_A_STACK, Head, find_head
from cavalieri.reading.tables.locate.columns import find_table
from cavalieri.reading.tables.locate.header import is_unit_row
from cavalieri.reading.tables.names import tidy
from cavalieri.reading.tables.table import REPEATED_HEADER, Column, Table
from cavalieri.reading.tables.vocabulary import (
    AXES,
    MEASURES,
    Meaning,
    is_at_bregma,
    is_total,
    read_header,
    section_in_title,
)

_Rows = list[tuple[int, list[Cell]]]


def table_on(sheet: Sheet, sections_in: str | None) -> Table:
    """Return the sheet's table, with a row per section."""
    head = None if sections_in == "rows" else find_head(sheet, sections_in == "columns")
    if head is None:
        return find_table(sheet)
    if len(sheet.rows[head.row]) > MAX_COLUMNS:
        raise too_large()
    titles = [tidy(cell) for cell in sheet.rows[head.row]]
    numbered = section_in_title(titles[head.start]) is not None
    corner = read_header(titles[head.start - 1] if head.start else "").meaning
    below = {read_header(tidy(row[0])).meaning for row in sheet.rows[head.row + 1 :][:20] if row}
    has_corner = corner in AXES or (corner is Meaning.AREA and not numbered)
    unnamed = head.start == 0 and not (numbered and any(titles[head.end :]))
    if unnamed or (head.start == 1 and (has_corner or below & {*MEASURES, *AXES})):
        return _transposed(sheet, head, has_corner)
    return _unfolded(sheet, head)


def _transposed(sheet: Sheet, head: Head, has_corner: bool) -> Table:
    """Return the table whose rows are the sheet's columns."""
    rows = [[] if k < head.row else row for k, row in enumerate(sheet.rows)]
    while rows and not any(cell != "" for cell in rows[-1]):
        rows.pop()
    if len(rows) > MAX_COLUMNS or len(rows) * max(map(len, rows)) > MAX_CELLS:
        raise too_large()
    if head.start and not has_corner:
        title, cells = _as_axis(rows[head.row][1 : head.end])
        rows[head.row] = [title, *cells, *rows[head.row][head.end :]]
    table = find_table(replace(sheet, rows=[list(c) for c in zip_longest(*rows, fillvalue="")]))
    header_row = table.header_row and head.row + 1
    return replace(table, turned="transposed", header_row=header_row, overflowing=set())


def _unfolded(sheet: Sheet, head: Head) -> Table:
    """Return a table with a row for each cell: the labels of its row, its section and its value."""
    titles, span = [tidy(title) for title in sheet.rows[head.row]], slice(head.start, head.end)
    axis, sections = _as_axis(sheet.rows[head.row][span])
    data, skipped, units = _rows_below(sheet, head)
    beside = [*range(head.start), *range(head.end, len(titles))]
    labels = [titles[c] for c in beside]
    if not labels[0] or (head.start < 2 and read_header(labels[0]).meaning not in OF_A_STACK):
        labels[0] = "Specimen"
    unnamed = not any(any(row[beside[0] :][:1]) for _, row in data)
    rows: list[list[Cell]] = [[*labels, axis, _value_title(titles[: head.end] + units)]]
    origins = []
    for number, row in data:
        names = [row[c] if c < len(row) else "" for c in beside]
        names[0] = f"row {number}" if unnamed else names[0]
        used = [c for c, cell in enumerate(row[span]) if cell != ""]
        for c in range(min(used, default=0), max(used, default=-1) + 1):
            rows.append([*names, sections[c], row[head.start + c]])
            origins.append((number, titles[head.start + c] or f"column {head.start + c + 1}"))
        if len(rows) > MAX_ROWS or len(rows) * len(beside) > MAX_CELLS:
            raise too_large()
    table = find_table(replace(sheet, rows=rows), header_first=True)
    return replace(
        table,
        sheet=sheet,
        columns=[*map(_as_a_label, table.columns[:-2]), *table.columns[-2:]],
        header_row=head.row + 1,
        rows=[origins[n - 2][0] for n in table.rows],
        skipped=list(skipped.items()),
        turned="unfolded",
        across=[origins[n - 2][1] for n in table.rows],
    )


def _as_a_label(column: Column) -> Column:
    """A number that stands once in its row, such as a total, measures no section."""
    measures = column.meaning in (*AXES, *MEASURES, Meaning.UNKNOWN) and column.numeric
    return column.meaning_instead(Meaning.OTHER) if measures else column


def _rows_below(sheet: Sheet, head: Head) -> tuple[_Rows, dict[int, str], list[str]]:
    """Return the numbered rows of data, why the others are skipped, and any row of units."""
    filled = [(n, row) for n, row in enumerate(sheet.rows, 1) if any(cell != "" for cell in row)]
    data, units = [(n, row) for n, row in filled if n > head.row + 1], []
    skipped = {n: "above the table" for n, _ in filled if n <= head.row}
    skipped |= {n: "a row of totals" for n, row in data if is_total(tidy(row[0]))}
    skipped |= {n: REPEATED_HEADER for n, row in data if row == sheet.rows[head.row]}
    if data and (is_unit_row(data[0][1]) or set(data[0][1]) <= {"", "-"}):
        skipped[data[0][0]] = "units of the header"
        units = [f"({tidy(cell).strip('()[]')})" for cell in data[0][1][head.start : head.end]]
    return [(n, row) for n, row in data if n not in skipped], skipped, units


def _as_axis(titles: list[Cell]) -> tuple[str, list[Cell]]:
    """Return the header and the cells of a column that says what these headers do."""
    numbers = [n for title in titles if (n := section_in_title(tidy(title))) is not None]
    if len(numbers) < len(titles):
        return "Section", [float(k) for k in range(1, len(titles) + 1)]
    if split_unit(titles[0])[1]:
        return "Position", titles
    if is_at_bregma(tidy(titles[0])):
        return "Position (mm)", [*numbers]
    return "Section" if all(n.is_integer() for n in numbers) else "Position", [*numbers]


def _value_title(titles: list[str]) -> str:
    units = {h.unit.name for h in map(read_header, titles) if h.unit and h.has_unit(2)}
    if len(units) > 1:
        message = "The sections' columns have different units: convert them to one."
        raise refusal("area_unit", message, "wrong_unit", ())
    return f"Value ({units.pop()})" if units else "Value"
