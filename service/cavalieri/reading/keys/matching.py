"""Finds each specimen's row in a key."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from cavalieri.reading.endings import without_ending
from cavalieri.reading.tables.names import loose, tidy
from cavalieri.reading.tables.stacks.stack import TableStack
from cavalieri.reading.tables.table import Column
from cavalieri.reading.tables.vocabulary import Meaning, numbers_a_specimen
from cavalieri.study.names import split_name

_BETWEEN_WORDS = re.compile(r"[ _/\\.-]+")
_LEADING_ZEROS = re.compile(r"^#|(?<!\d)0+(?=\d)")
_NUMBER = re.compile(r"\d+")
# A key's name may be so many words of a longer name, which is searched in this many words.
_MOST_WORDS, _SEARCHED_WORDS = 4, 20
# A number with so many digits is seldom a day's or a slide's, and matches wherever it stands.
_LONG_NUMBER = 3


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
    """One name is only a part of the other, as m1 is of m1_left, and 7 of rat7."""


Matches = dict[Known, Match | None]


class Candidate(NamedTuple):
    """A column of a key, and what is found of each stack if the names are taken to be there."""

    column: Column
    matches: Matches

    @property
    def found(self) -> tuple[int, int]:
        """How many rows are matched by whole names, and how many at all."""
        rows = [(match.rows[0], match.by_part) for match in self.matches.values() if match]
        return len({row for row, by_part in rows if not by_part}), len(set(rows))

    @property
    def counts_rows(self) -> bool:
        """Whether the column is a running number, which any small number would match."""
        column, count = self.column, len(self.column.cells)
        unheaded = column.meaning is Meaning.INDEX or not column.header.text
        return unheaded and column.numbers in (list(range(count)), list(range(1, count + 1)))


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

    @cached_property
    def _numbered(self) -> dict[str, set[str]]:
        found = defaultdict(set)
        for name in self._exact:
            found[_plain(_number_in(name))].add(name)
        return found

    def find(self, names: Sequence[str]) -> Match | None:
        """Return the rows of the first of a stack's names, spelt alike or nearly, or of a part."""
        for name in names:
            if found := (name in self._exact and self._exact[name]) or self._only([name]):
                return Match(found)
        for name in names:
            stem = split_name(name)
            found = (stem and self._only(stem[:1])) or self._only(_parts(name))
            if found := found or self._only([name] if name.isdecimal() else [], by_number=True):
                return Match(found, by_part=True)
        return None

    def match(self, stack: Known) -> Match | None:
        """Return a stack's rows by its names, or by its condition if each row has another."""
        one_each = len(self._exact) == len(self.column.cells)
        rows = self._only([stack.condition]) if one_each else []
        return self.find(stack.names) or (Match(rows) if rows else None)

    def _only(self, spellings: Iterable[str], by_number: bool = False) -> list[int]:
        """Return the rows of the one name that these stand for, and none if it is open which."""
        index = self._numbered if by_number else self._loose
        found = {name for own in filter(None, spellings) for name in index.get(_plain(own), ())}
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


def _number_in(name: str) -> str:
    """Return a name's only number, or the one after a word such as "rat". Others may be dates."""
    numbers = list(_NUMBER.finditer(name))[:_SEARCHED_WORDS]
    own = (n[0] for n in numbers if len(numbers) == 1 or numbers_a_specimen(name[: n.end()]))
    return next(own, "")


def _parts(name: str) -> Iterator[str]:
    """Yield the runs of a name's words, and of its bare numbers only the specimen's."""
    yield _number_in(name)
    words = _BETWEEN_WORDS.split(name)[:_SEARCHED_WORDS]
    for start in range(len(words)):
        for end in range(start + 1, min(start + _MOST_WORDS, len(words)) + 1):
            runs = {separator.join(words[start:end]) for separator in "_-"}
            yield from (run for run in runs if not run.isdecimal() or len(run) >= _LONG_NUMBER)
