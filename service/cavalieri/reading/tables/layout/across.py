"""Whether a table's sections run across its columns, and which row names them."""

import re
from itertools import pairwise
from typing import NamedTuple

from cavalieri.common.cures import giving
from cavalieri.common.errors import InputError
from cavalieri.reading.doubts import refusal
from cavalieri.reading.tables.cells.numbers import either_mark, is_number, split_unit
from cavalieri.reading.tables.cells.sheet import MAX_COLUMNS, Cell, Sheet
from cavalieri.reading.tables.layout.humps import is_a_hump
from cavalieri.reading.tables.names import tidy
from cavalieri.reading.tables.vocabulary import (
    AXES,
    Meaning,
    is_total,
    names_a_section,
    read_header,
    words_of,
)

_SEARCHED_ROWS = 10
_LABELS = 8
OF_A_STACK = (Meaning.SPECIMEN, Meaning.REGION, Meaning.CONDITION, Meaning.RATER, Meaning.SIDE)
_MAY_NAME_A_SECTION = re.compile(r"((area|level|slide|plane|image|a|l|x|z) )?\d+( area)?")
_AT_BREGMA = re.compile(r"(?:bregma|ap) ?([-+−]?\d+[.,]\d+)(?: ?mm)?", re.IGNORECASE)


class Head(NamedTuple):
    """The row that names the sections."""

    row: int
    start: int
    end: int
    """The sections' columns are `start` up to this, counting from 0."""


def find_head(sheet: Sheet, stated: bool) -> Head | None:
    rows = [(k, row) for k, row in enumerate(sheet.rows[:200]) if any(cell != "" for cell in row)]
    for n, (k, row) in enumerate(rows[:_SEARCHED_ROWS]):
        titles = [tidy(cell) for cell in row[:MAX_COLUMNS]]
        below = [r for _, r in rows[n + 1 : n + 21]]
        start = next(
            (c for c, title in enumerate(titles[:_LABELS]) if _number_in(title) is not None), None
        )
        if start is not None and below:
            numbers = [_number_in(title) for title in titles[start:]]
            end = start + [*numbers, None].index(None)
            if _are_sections(titles[:start], titles[start:end], below, stated):
                return Head(k, start, end)
        if sum(map(is_number, row[:MAX_COLUMNS])) > 1 or sum(map(bool, titles)) > 2:
            return None  # the table has begun
    return None


def _number_in(title: str) -> float | None:
    """Of a header such as 3, "0.5 mm", "S3", "Area 3" or "Section 3 (mm2)"."""
    if (number := either_mark([split_unit(title)[0]])[0]) is not None:
        return number
    label = read_header(title).label
    if found := _AT_BREGMA.fullmatch(label):
        return either_mark([found[1]])[0]
    numbered = _names_a_section(title) or _MAY_NAME_A_SECTION.fullmatch(words_of(label))
    return float(re.findall(r"\d+", label)[-1]) if numbered else None


def _names_a_section(title: str, in_full: bool = False) -> bool:
    words = re.sub(r"\barea( of| on| in)?\b", "", read_header(title).words)
    return names_a_section(words, in_full=in_full) or bool(_AT_BREGMA.fullmatch(title))


def _are_sections(
    labels: list[str], titles: list[str], below: list[list[Cell]], stated: bool
) -> bool:
    numbers = [number for title in titles if (number := _number_in(title)) is not None]
    steps = [b - a for a, b in pairwise(numbers)]
    cells = [[split_unit(cell)[0] for cell in row[len(labels) :][: len(titles)]] for row in below]
    areas = [[n for n in either_mark(row) if n is not None] for row in cells]
    if not steps or min(steps) <= 0 <= max(steps) or not any(areas):
        return False
    if stated:
        return True
    headers = [read_header(label) for label in labels]
    names = [tidy(row[0]) for row in below if not is_total(tidy(row[0]))]
    worded = bool(labels and names) and not any(is_number(split_unit(name)[0]) for name in names)
    of_stacks = any(h.meaning in OF_A_STACK for h in headers)
    if any(h.meaning in AXES for h in headers):  # "Section, 101, 102" over numbers names specimens
        plain = not any(re.search(r"^\d|^.$|\.[a-z]{3}", n) or _names_a_section(n) for n in names)
        return len(labels) == 1 and worded and plain and is_number(split_unit(titles[0])[0])
    if all(_names_a_section(title, in_full=True) for title in titles):
        return True
    of_sections = any(
        h.meaning in (Meaning.IMAGE, Meaning.SLIDE, Meaning.INDEX) and h.words for h in headers
    )
    if not of_stacks and (of_sections or any(map(_names_a_section, names))):
        return False
    if is_number(titles[0]):
        # Bare numbers may be the first row of data, unless they count in even steps.
        if of_stacks and len(steps) > 1 and not any(re.search(r"\d", label) for label in labels):
            return True
        even = len(steps) > 1 and max(map(abs, steps)) < 1.001 * min(map(abs, steps))
        counting = numbers[0] in (0, 1) and len(steps) > 2
        return even and worded and (not labels[0] or headers[0].words == "id" or counting)
    if _names_a_section(titles[0]) or split_unit(titles[0])[1]:
        return of_stacks or worded
    # "A1" or "Area 1" may be anything: each row must be another object, with an object's profile.
    distinct = len({tuple(row[: len(labels)]) for row in below}) == len(below)
    humps = sum(len(row) > 3 and is_a_hump(row) for row in areas)
    return of_stacks and distinct and 2 * humps > len(areas)


def first_row(sheet: Sheet) -> Head:
    """Where no row numbers the sections: the first that is about as wide as any."""
    widths = [sum(cell != "" for cell in row) for row in sheet.rows[:200]]
    wide = [k for k, width in enumerate(widths) if width >= max(max(widths) - 1, 2)]
    if not wide:
        raise _nothing_across()
    row, data = sheet.rows[wide[0]], sheet.rows[wide[:2][-1]]
    if sum(map(is_number, row)) >= widths[wide[0]] - 1:
        return Head(wide[0], 0, len(row))  # no header: the rows are turned as they are
    corner = read_header(tidy(row[0]))
    named = corner.meaning in (*OF_A_STACK, Meaning.IMAGE, Meaning.INDEX) or corner.words == "id"
    start = max(next((c for c, cell in enumerate(data) if is_number(cell)), 1), named)
    totals = [c for c in range(start, len(row)) if is_total(tidy(row[c])) or row[c] == ""]
    if (end := min(totals, default=len(row))) <= start:
        raise _nothing_across()
    return Head(wide[0], start, end)


def _nothing_across() -> InputError:
    message = "No row has several sections: remove `sections_in`."
    return refusal("sections_in", message, "no_data", giving(sections_in=""))


def axis_title(titles: list[Cell]) -> tuple[str, list[Cell]]:
    """The header and cells of a column that says what these headers do."""
    numbers = [_number_in(tidy(title)) for title in titles]
    if None in numbers:
        return "Section", [float(k) for k in range(1, len(titles) + 1)]
    if split_unit(titles[0])[1]:
        return "Position", titles
    if _AT_BREGMA.fullmatch(tidy(titles[0])):
        return "Position (mm)", [n or 0.0 for n in numbers]
    whole = all(n is not None and n.is_integer() for n in numbers)
    return "Section" if whole else "Position", [n or 0.0 for n in numbers]
