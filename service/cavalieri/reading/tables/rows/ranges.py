"""Refuses rows that each stand for a range of sections, whose share of the volume is unknown."""

import re
from collections.abc import Sequence
from itertools import pairwise

from cavalieri.common.errors import InputError
from cavalieri.common.messages import Name, say
from cavalieri.reading.doubts import refusal
from cavalieri.reading.tables.table import SAMPLED_ROWS, Column

_RANGE = re.compile(
    r"\D{0,10}(\d{1,9}) ?(?:[-–:; ]|\.\.+|to|thru|through|bis|à) ?[a-z]?(\d{1,9})\D?", re.IGNORECASE
)


def refuse_ranges(section: Column) -> None:
    """Refuse ranges such as 10:21 in the column that should number the sections."""
    ranges = set(_ranges_in(section))
    # 1-1, 1-2 and 2-1 number slides and their sections.
    sound = all(a <= b for a, b in ranges) and 2 * len({a for a, _ in ranges}) > len(ranges)
    if sound and 2 * len(ranges) > len(set(section.names[:SAMPLED_ROWS])) and _widths(ranges) - {0}:
        raise _refusal(section)


def refuse_unequal_ranges(columns: list[Column]) -> None:
    """Refuse unequal ranges in any column, or from one column to the next."""
    for column in columns:
        if not column.numeric and _tile_unequally(_ranges_in(column)):
            raise _refusal(column)
    for first, last in pairwise(c for c in columns if c.numeric):
        pairs = zip(first.first_numbers, last.first_numbers, strict=True)
        if _tile_unequally([(a, b) for a, b in pairs if a is not None and b is not None]):
            raise _refusal(first)


def _ranges_in(column: Column) -> list[tuple[float, float]]:
    found = map(_RANGE.fullmatch, column.names[:SAMPLED_ROWS])
    return [(float(match[1]), float(match[2])) for match in found if match]


def _widths(ranges: Sequence[tuple[float, float]] | set[tuple[float, float]]) -> set[float]:
    return {round(b - a, 6) for a, b in ranges}


def _tile_unequally(ranges: list[tuple[float, float]]) -> bool:
    joined = sum(later[0] - earlier[1] in (0, 1) for earlier, later in pairwise(ranges))
    widths = _widths(ranges)
    return joined >= 0.7 * len(ranges) and len(widths) > 1 and min(widths) >= 0


def _refusal(column: Column) -> InputError:
    message = say(
        "Each row stands for a range of sections, as {} shows. Export a row per section. Or, if "
        "each area is the mean of its range, put the length of that range in place of this column, "
        "and name it with `thickness_column`.",
        Name(column.name),
    )
    return refusal("section_column", message, "ambiguous_column", ())
