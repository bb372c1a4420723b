"""Finds each specimen's row in a key."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from cavalieri.reading.endings import without_ending
from cavalieri.reading.tables.names import loose, tidy
from cavalieri.reading.tables.stacks.stack import TableStack
from cavalieri.reading.tables.table import Column
from cavalieri.study.names import split_name

_BETWEEN_WORDS = re.compile(r"[ _/\\.-]+")
_LEADING_ZEROS = re.compile(r"(?<!\d)0+(?=\d)")
# A key's name may be so many words of a longer name, which is searched in this many words.
_MOST_WORDS, _SEARCHED_WORDS = 4, 20


class Known(NamedTuple):
    """What a key may know a stack by."""

    names: tuple[str, ...]
    """The most particular comes first."""
    condition: str
    """In a blinded study this may be a code too."""


class Match(NamedTuple):
    """The rows of a key that belong to one stack."""

    rows: list[int]
    by_part: bool = False
    """The key has only a part of the stack's name, as m1 is of m1_left."""


class NameIndex:
    """The names in one column of a key."""

    def __init__(self, column: Column) -> None:
        self.column = column
        self._exact: dict[str, list[int]] = defaultdict(list)
        self._loose: dict[str, set[str]] = defaultdict(set)
        for row, name in enumerate(column.names):
            if name:
                self._exact[name].append(row)
                self._loose[_plain(name)].add(name)

    def find(self, names: Sequence[str]) -> Match | None:
        """Return the rows of the first of a stack's names, spelt alike or nearly, or of a part."""
        for name in names:
            if found := (name in self._exact and self._exact[name]) or self._only([name]):
                return Match(found)
        for name in names:
            stem = split_name(name)
            if found := (stem and self._only(stem[:1])) or self._only(_parts(name)):
                return Match(found, by_part=True)
        return None

    def match(self, stack: Known) -> Match | None:
        """Return a stack's rows by its names, or by its condition if each row has another."""
        one_each = len(self._exact) == len(self.column.cells)
        rows = self._only([stack.condition]) if one_each else []
        return self.find(stack.names) or (Match(rows) if rows else None)

    def _only(self, spellings: Iterable[str]) -> list[int]:
        """Return the rows of the one name that these stand for, and none if it is open which."""
        found = {name for spelling in spellings for name in self._loose.get(_plain(spelling), ())}
        return self._exact[found.pop()] if len(found) == 1 else []


def known_by(stack: TableStack) -> Known:
    """Return the names by which a key may list a stack."""
    file = re.split(r"[\\/]", without_ending(stack.file))[-1]
    own = (stack.subject, f"{stack.specimen} {stack.sample}".strip(), stack.specimen)
    names = dict.fromkeys(filter(None, (*own, stack.sample, tidy(file))))
    return Known(tuple(names), stack.condition)


def _plain(name: str) -> str:
    """Return a name without its ending, and without the zeros that a spreadsheet drops."""
    return _LEADING_ZEROS.sub("", loose(without_ending(name).replace("\\", "/")))


def _parts(name: str) -> Iterator[str]:
    words = _BETWEEN_WORDS.split(name)[:_SEARCHED_WORDS]
    for start in range(len(words)):
        for end in range(start + 1, min(start + _MOST_WORDS, len(words)) + 1):
            yield from {separator.join(words[start:end]) for separator in "_-"}
