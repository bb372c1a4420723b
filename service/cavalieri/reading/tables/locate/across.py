"""Tells whether a table's sections run across its columns, and which row names them."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from cavalieri.common.cures import giving
from cavalieri.reading.doubts import refusal
from cavalieri.reading.tables.cells.numbers import either_mark, is_number, split_unit
from cavalieri.reading.tables.cells.sheet import MAX_COLUMNS, Cell, Sheet
from cavalieri.reading.tables.names import tidy
from cavalieri.reading.tables.patterns import is_a_hump, most, steps_in
from cavalieri.reading.tables.vocabulary import (
    AXES,
    Cue,
    Meaning,
    is_total,
    names_a_section,
    read_header,
    section_in_title,
)

OF_A_STACK = (Meaning.SPECIMEN, Meaning.REGION, Meaning.CONDITION, Meaning.RATER, Meaning.SIDE)
_OF_A_SECTION = (Meaning.IMAGE, Meaning.SLIDE, Meaning.INDEX)
_SEARCHED_ROWS, _SEARCHED_LABELS = 10, 8
# A number, a single letter or a file's name may each name a section.
_LIKE_A_SECTION = re.compile(r"^\d|^.$|\.[a-z]{3}")


class Head(NamedTuple):
    """The row that names the sections, whose columns are `start` up to `end`, counting from 0."""

    row: int
    start: int
    end: int


class _Candidate(NamedTuple):
    """A row whose `titles` have rising or falling numbers, after its `labels`."""

    labels: list[str]
    titles: list[str]
    below: list[list[Cell]]

    @property
    def steps(self) -> list[float]:
        return steps_in(section_in_title(title) or 0.0 for title in self.titles)

    @property
    def areas(self) -> Iterator[list[float]]:
        rows = (row[len(self.labels) :][: len(self.titles)] for row in self.below)
        numbers = (either_mark([split_unit(cell)[0] for cell in row]) for row in rows)
        return ([n for n in row if n is not None] for row in numbers)

    @property
    def names(self) -> list[str]:
        return [name for row in self.below if not is_total(name := tidy(row[0]))]

    @property
    def worded(self) -> bool:
        """Whether each row below begins with a name that is no number."""
        numbers = (is_number(split_unit(name)[0]) for name in self.names)
        return bool(self.labels and self.names) and not any(numbers)

    def labelled(self, meanings: tuple[Meaning, ...]) -> bool:
        return any(read_header(label).meaning in meanings for label in self.labels if label)


def find_head(sheet: Sheet, stated: bool) -> Head | None:
    """Return the row that numbers the sections, if any. `stated`: the user says that one does."""
    rows = [(k, row) for k, row in enumerate(sheet.rows[:200]) if any(cell != "" for cell in row)]
    if len(rows) == 1 and len(line := [c for c in rows[0][1] if c != ""]) > 2:
        return Head(rows[0][0], 0, len(rows[0][1])) if all(map(is_number, line)) else None
    for n, (k, row) in enumerate(rows[:_SEARCHED_ROWS]):
        titles = [tidy(cell) for cell in row[:MAX_COLUMNS]]
        found = _candidate(titles, [row for _, row in rows[n + 1 :][:20]])
        if found and (stated or _are_sections(found)):
            return Head(k, len(found.labels), len(found.labels) + len(found.titles))
        if sum(map(is_number, titles)) > 1 or sum(map(bool, titles)) > 2:
            break  # the table has begun
    return _first_wide_row(sheet) if stated else None


def _candidate(titles: list[str], below: list[list[Cell]]) -> _Candidate | None:
    """Return a row's run of titles that may number sections, if they rise or fall over numbers."""
    numbered = (
        c for c, t in enumerate(titles[:_SEARCHED_LABELS]) if section_in_title(t) is not None
    )
    if (start := next(numbered, None)) is None:
        return None
    end = start + [*map(section_in_title, titles[start:]), None].index(None)
    found = _Candidate(titles[:start], titles[start:end], below)
    ordered = (steps := found.steps) and (min(steps) > 0 or max(steps) < 0)
    return found if ordered and any(found.areas) else None


def _are_sections(row: _Candidate) -> bool:
    first, of_stacks = row.titles[0], row.labelled(OF_A_STACK)
    if row.labelled(AXES):  # "Section, 101, 102" over numbers names specimens
        plain = not any(_LIKE_A_SECTION.search(n) or names_a_section(n) for n in row.names)
        return len(row.labels) == 1 and row.worded and plain and is_number(split_unit(first)[0])
    if all(names_a_section(title, Cue.A_SECTION) for title in row.titles):
        return True
    if not of_stacks and (row.labelled(_OF_A_SECTION) or any(map(names_a_section, row.names))):
        return False
    if is_number(first):
        return _count_sections(row)
    if names_a_section(first) or split_unit(first)[1]:
        return of_stacks or row.worded
    return of_stacks and _are_profiles(row)  # "A1" or "Area 1" may be anything


def _are_profiles(row: _Candidate) -> bool:
    """Tell whether each row below is another object, and most have an object's profile."""
    distinct = len({tuple(cells[: len(row.labels)]) for cells in row.below}) == len(row.below)
    return distinct and most(len(own) > 3 and is_a_hump(own) for own in row.areas)


def _count_sections(row: _Candidate) -> bool:
    """Tell whether bare numbers head the sections, and are not the first row of data."""
    sizes = [abs(step) for step in row.steps]
    if len(sizes) < 2:
        return False
    if row.labelled(OF_A_STACK) and not any(map(str.isdigit, "".join(row.labels))):
        return True
    if not row.worded or max(sizes) >= 1.001 * min(sizes):
        return False
    counting = section_in_title(row.titles[0]) in (0, 1) and len(sizes) > 2
    return counting or not row.labels[0] or read_header(row.labels[0]).has(Cue.ID)


def _first_wide_row(sheet: Sheet) -> Head:
    """Return the first row that is about as wide as any, where no row numbers the sections."""
    widths = [sum(cell != "" for cell in row) for row in sheet.rows[:200]]
    if wide := [k for k, width in enumerate(widths) if width >= max(max(widths) - 1, 2)]:
        row, data = sheet.rows[wide[0]], sheet.rows[wide[:2][-1]]
        if sum(map(is_number, row)) >= widths[wide[0]] - 1:
            return Head(wide[0], 0, len(row))  # no header: the rows are turned as they are
        corner = read_header(tidy(row[0]))
        named = corner.meaning in (*OF_A_STACK, Meaning.IMAGE, Meaning.INDEX) or corner.has(Cue.ID)
        start = max(next((c for c, cell in enumerate(data) if is_number(cell)), 1), named)
        ends = (c for c in range(start, len(row)) if is_total(tidy(row[c])) or row[c] == "")
        if (end := next(ends, len(row))) > start:
            return Head(wide[0], start, end)
    message = "No row has several sections: remove `sections_in`."
    raise refusal("sections_in", message, "no_data", giving(sections_in=""))
