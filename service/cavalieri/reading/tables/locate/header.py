"""Finds a table's header among the rows of a sheet, and joins a header of several rows into one."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import NamedTuple

from cavalieri.common.errors import InputError
from cavalieri.reading.tables.cells.numbers import is_number, split_unit
from cavalieri.reading.tables.cells.sheet import Cell
from cavalieri.reading.tables.names import tidy
from cavalieri.reading.tables.vocabulary import (
    AXES,
    Header,
    Meaning,
    is_pixels,
    read_header,
    speaks_of_units,
    unit_in,
)

SEARCHED_ROWS = 60
_SEARCHED_COLUMNS, _ROWS_BELOW = 40, 5


class _Line(NamedTuple):
    """One row, with the places of its filled cells and of its numbers."""

    cells: list[Cell]
    used: set[int]
    numbers: set[int]


def is_filled(cells: Sequence[Cell]) -> bool:
    for cell in cells:  # noqa: SIM110 (a generator per row would triple the time)
        if not isinstance(cell, str) or cell.strip():
            return True
    return False


def no_numbers() -> InputError:
    message = (
        "The file has no numbers: it needs a row per section, with the area measured. If it is a "
        "key of specimens and their groups, send it together with the tables of areas."
    )
    return InputError.at([], message, "no_data")


def find_header(rows: list[list[Cell]]) -> tuple[int, bool]:
    """Return the row most like a header and True, or else the first row of numbers and False."""
    lines = [_line(row[:_SEARCHED_COLUMNS]) for row in rows[: SEARCHED_ROWS + _ROWS_BELOW]]
    widths = Counter(len(line.used) for line in lines if line.numbers)
    if not widths:
        raise no_numbers()
    usual = widths.most_common(1)[0][0]
    scores = [_score(lines, k, usual) for k in range(min(len(lines), SEARCHED_ROWS))]
    if max(scores) > 2:
        return scores.index(max(scores)), True
    return next(
        k for k, line in enumerate(lines) if line.numbers and len(line.used) >= usual
    ), False


def _line(row: list[Cell]) -> _Line:
    used = {k for k, cell in enumerate(row) if is_filled([cell])}
    return _Line(row, used, {k for k in used if is_number(split_unit(row[k])[0])})


def _score(lines: list[_Line], k: int, usual: int) -> float:
    """Return how like a header row `k` is, in a table whose rows usually fill `usual` cells."""
    row, used, numbers = lines[k]
    if not any(used & line.numbers for line in lines[k + 1 :]):
        return 0
    meanings = {read_header(tidy(row[c])).meaning for c in used - numbers}
    measures, axis = bool(meanings & {Meaning.AREA, Meaning.COUNT}), bool(meanings & {*AXES})
    if k == 0 and 0 in used - numbers:  # "Slide, 101, 102" numbers its rows too
        axis |= read_header(tidy(row[0])).meaning in (Meaning.SLIDE, Meaning.INDEX)
    setting = len(used) == 2 and k > 0 and not used <= lines[k + 1].numbers  # "Sections, 8"
    if numbers and (setting or not axis):
        return 0  # a header has numbers only as the names of specimens
    if not (measures or axis) and any(a.numbers and len(a.used) >= usual for a in lines[:k]):
        return 0  # a remark among the data
    return (
        2 * (measures + axis + min(len(used) / usual, 1))
        + bool(meanings & {Meaning.SPECIMEN, Meaning.REGION, Meaning.IMAGE})
        + (bool(used & lines[k + 1].numbers) or is_unit_row(lines[k + 1].cells))
        - 1.5 * bool(numbers)
        - 3 * is_unit_row(row) * (k > 0)
    )


def is_unit_row(row: list[Cell]) -> bool:
    return not any(map(is_number, row)) and any(speaks_of_units(tidy(cell)) for cell in row)


def joined_header(
    above: list[Cell], row: list[Cell], below: list[list[Cell]]
) -> tuple[list[Header], str | None]:
    """Return each column's header, and what the first row below is if it belongs to the header."""
    titles = _under_merged_cells(_with_group_names(list(map(tidy, row)), above), below)
    second = [tidy(cell) for cell in below[0]] if below else []
    pairs = list(zip_longest(titles, second, fillvalue=""))
    if is_unit_row(below[0] if below else []):
        return [_with_unit(*pair) for pair in pairs], "units of the header"
    counts = Counter(titles)
    parts = {name for title, name in pairs if title and name and counts[title] > 1}
    if len(parts) > 1 and not any(map(is_number, second)):  # Left and Right under one "Area"
        titles = [" ".join(pair).strip() for pair in pairs[: len(titles)]]
        return list(map(read_header, titles)), "second row of the header"
    return list(map(read_header, titles)), None


def _with_group_names(titles: list[str], above: list[Cell]) -> list[str]:
    """Tell repeated headers apart by the row above, where a name may span several columns."""
    if sum(is_filled([cell]) for cell in above) < 2:
        return titles
    counts, group, joined = Counter(titles), "", []
    for title, cell in zip(titles, [*above, *[""] * len(titles)], strict=False):
        group = tidy(cell) or group
        joined.append(f"{group} {title}".strip() if title and counts[title] > 1 else title)
    return joined


def _under_merged_cells(titles: list[str], rows: list[list[Cell]]) -> list[str]:
    """Give a column of numbers without a header that of its neighbour on the left."""
    titles = titles.copy()
    for k in range(1, len(titles)):
        if titles[k - 1] and not titles[k]:
            left, own = (sum(len(r) > c and is_number(r[c]) for r in rows) for c in (k - 1, k))
            if 2 * own >= left > 0 and read_header(titles[k - 1]).meaning not in AXES:
                titles[k] = titles[k - 1]
    return titles


def _with_unit(title: str, cell: str) -> Header:
    header, unit = read_header(title), unit_in(cell)
    if header.unit or header.in_pixels:
        return header if unit in (None, header.unit) else replace(header, other_unit=unit)
    return read_header(f"{title} ({cell.strip('()[]')})") if unit or is_pixels(cell) else header
