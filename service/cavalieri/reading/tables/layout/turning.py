"""A sheet's table with a row per section, turned if they run across the columns."""

from dataclasses import replace
from itertools import zip_longest
from typing import Literal

from cavalieri.common.wording import listed
from cavalieri.reading.doubts import Doubt, refusal
from cavalieri.reading.tables.cells.sheet import (
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_ROWS,
    Cell,
    Sheet,
    too_large,
)
from cavalieri.reading.tables.layout.across import (
    OF_A_STACK,
    Head,
    axis_title,
    find_head,
    first_row,
)
from cavalieri.reading.tables.layout.finding import find_table, is_unit_row
from cavalieri.reading.tables.names import tidy
from cavalieri.reading.tables.table import REPEATED_HEADER, Table
from cavalieri.reading.tables.vocabulary import AXES, MEASURES, Meaning, is_total, read_header

_OF_A_SECTION = (*AXES, *MEASURES, Meaning.UNKNOWN)


def table_on(sheet: Sheet, sections_in: Literal["rows", "columns"] | None) -> Table:
    """The sheet's table, with a row per section."""
    head = None if sections_in == "rows" else find_head(sheet, sections_in == "columns")
    numbered = head is not None
    if head is None and sections_in == "columns":
        head = first_row(sheet)
    if head is None:
        return find_table(sheet)
    if len(sheet.rows[head.row]) > MAX_COLUMNS:
        raise too_large()
    titles = [tidy(cell) for cell in sheet.rows[head.row]]
    corner = read_header(titles[head.start - 1] if head.start else "")
    below = [read_header(tidy(row[0])) for row in sheet.rows[head.row + 1 :][:20] if row]
    has_headers = any(h.meaning in (*MEASURES, *AXES) for h in below)
    names_its_row = corner.meaning in AXES or (corner.meaning is Meaning.AREA and not numbered)
    unnamed = head.start == 0 and not (numbered and any(titles[head.end :]))
    if unnamed or (head.start == 1 and (names_its_row or has_headers)):
        return _transposed(sheet, head, names_its_row)
    return _unfolded(sheet, head)


def _transposed(sheet: Sheet, head: Head, has_corner: bool) -> Table:
    rows = [[] if k < head.row else row for k, row in enumerate(sheet.rows)]
    while rows and not any(cell != "" for cell in rows[-1]):
        rows.pop()
    if len(rows) > MAX_COLUMNS or len(rows) * max(map(len, rows)) > MAX_CELLS:
        raise too_large()
    if head.start and not has_corner:
        title, cells = axis_title(rows[head.row][1 : head.end])
        rows[head.row] = [title, *cells, *rows[head.row][head.end :]]
    turned = [list(cells) for cells in zip_longest(*rows, fillvalue="")]
    return replace(
        find_table(replace(sheet, rows=turned)),
        turned="transposed",
        header_row=head.row + 1,
        overflowing=set(),
    )


def _unfolded(sheet: Sheet, head: Head) -> Table:
    """A row for each cell: the other cells of its row, its section, and its value."""
    titles, span = sheet.rows[head.row], slice(head.start, head.end)
    axis, sections = axis_title(titles[span])
    filled = [(n, row) for n, row in enumerate(sheet.rows, 1) if any(cell != "" for cell in row)]
    data = [(n, row) for n, row in filled if n > head.row + 1]
    skipped = {n: "above the table" for n, _ in filled if n <= head.row}
    skipped |= {n: "a row of totals" for n, row in data if is_total(tidy(row[0]))}
    skipped |= {n: REPEATED_HEADER for n, row in data if row == titles}
    headers = [tidy(title) for title in titles]
    units = headers[: head.end]
    if data and (is_unit_row(data[0][1]) or set(data[0][1]) <= {"", "-"}):
        skipped[data[0][0]] = "units of the header"
        units += [f"({tidy(cell).strip('()[]')})" for cell in data[0][1][span]]
    data = [(n, row) for n, row in data if n not in skipped]
    beside = [*range(head.start), *range(head.end, len(headers))]
    labels = [headers[c] for c in beside]
    if not labels[0] or (head.start < 2 and read_header(labels[0]).meaning not in OF_A_STACK):
        labels[0] = "Specimen"
    unnamed = not any(any(row[beside[0] :][:1]) for _, row in data)
    rows: list[list[Cell]] = [[*labels, axis, _value_title(units)]]
    origins = []
    for number, row in data:
        names = [row[c] if c < len(row) else "" for c in beside]
        names[0] = f"row {number}" if unnamed else names[0]
        used = [c for c, cell in enumerate(row[span]) if cell != ""]
        for c in range(min(used, default=0), max(used, default=-1) + 1):
            rows.append([*names, sections[c], row[head.start + c]])
            origins.append((number, headers[head.start + c] or f"column {head.start + c + 1}"))
        if len(rows) > MAX_ROWS or len(rows) * len(beside) > MAX_CELLS:
            raise too_large()
    table = find_table(replace(sheet, rows=rows), header_first=True)
    # A number that stands once in its row, such as a total, measures no section.
    apart = [c for c in table.columns[:-2] if c.meaning in _OF_A_SECTION and c.numeric]
    if unknown := [c.name for c in apart if c.meaning is Meaning.UNKNOWN and c.number > head.start]:
        message = f"{listed(unknown)} was not read. If it is a section, head it like the others."
        sheet = replace(sheet, doubts=(*sheet.doubts, Doubt("columns_unused", message, ())))
    kept = [origins[n - 2] for n in table.rows]
    return replace(
        table,
        sheet=sheet,
        columns=[c.as_role(Meaning.OTHER) if c in apart else c for c in table.columns],
        header_row=head.row + 1,
        rows=[number for number, _ in kept],
        skipped=list(skipped.items()),
        turned="unfolded",
        across=[name for _, name in kept],
    )


def _value_title(headers: list[str]) -> str:
    units = {h.unit.name for h in map(read_header, headers) if h.unit and h.has_unit(2)}
    if len(units) > 1:
        message = "The sections' columns have different units: convert them to one."
        raise refusal("area_unit", message, "wrong_unit", ())
    return f"Value ({units.pop()})" if units else "Value"
