"""Gives stacks the conditions, strata and other labels that a key has for them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from cavalieri.common.cures import Answer, giving
from cavalieri.common.errors import InputError
from cavalieri.common.messages import Name, joined, names, say
from cavalieri.reading.doubts import Doubt
from cavalieri.reading.files.conditions import control_among
from cavalieri.reading.files.paths import last_part
from cavalieri.reading.keys.finding import Key
from cavalieri.reading.keys.matching import Known, Match, NameIndex, known_by
from cavalieri.reading.tables.names import loose, spellings
from cavalieri.reading.tables.single import TableContent
from cavalieri.reading.tables.stacks.stack import TableStack
from cavalieri.reading.tables.table import Column
from cavalieri.reading.tables.vocabulary import Cue, Meaning
from cavalieri.schemas.reading import FileReading

Matches = dict[Known, Match | None]
# The specimens' names stand in one of so many columns at the left.
_SEARCHED_COLUMNS = 12
_GUESSED = "conditions_from_names"


class _Uses(NamedTuple):
    """What each column of a key is used for."""

    names: Column
    animal: Column | None
    """Names the specimen, where several of `names` belong to one."""
    conditions: list[Column]
    strata: list[Column]
    others: list[Column]


def with_keys(content: TableContent, keys: Sequence[Key]) -> TableContent:
    """Return the content with the keys' labels, which outrank the files'. The last key wins."""
    for key in keys:
        content = _with_key(content, key)
    return content


def _with_key(content: TableContent, key: Key) -> TableContent:
    column, matches = _best_matches(key, content.stacks)
    if any(column.name in own.names for own in matches):
        key = key.without_header()
        column, matches = _best_matches(key, content.stacks)
    uses = _uses(key, column)
    rows = {own: _one_row(key, uses, match) for own, match in matches.items() if match}
    doubts = [*_unmatched(key, column, matches), *content.doubts]
    stacks, control = content.stacks, content.control
    if rows:
        doubts = [_what_was_taken(key, uses, matches), *_spelt_apart(uses), *doubts]
        outranked = bool(uses.conditions) and any(doubt.code == _GUESSED for doubt in doubts)
        doubts = [doubt for doubt in doubts if not (outranked and doubt.code == _GUESSED)]
        labelled = [
            _labelled(replace(s, condition="") if outranked else s, uses, rows.get(known_by(s)))
            for s in stacks
        ]
        stacks = _kept_apart(stacks, labelled)
        given = (_text(uses.conditions, row) for row in sorted(rows.values()))
        conditions = list(filter(None, given))
        control = control_among(conditions) or next(iter(conditions), control)
    reading = content.reading
    lone = FileReading(name=stacks[0].file or "file 1", rows_used=reading.rows_used, error=[])
    entry = FileReading(name=key.name or "key", rows_used=len(set(rows.values())), error=[])
    reading = reading.model_copy(update={"files": [*(reading.files or [lone]), entry]})
    return replace(content, reading=reading, stacks=stacks, control=control, doubts=tuple(doubts))


def _best_matches(key: Key, stacks: list[TableStack]) -> tuple[Column, Matches]:
    """Return the column in which most specimens are found, and what is found there."""
    named = key.named("specimen_column")
    wanted = dict.fromkeys(map(known_by, stacks))
    found = [
        (index.column, {own: index.match(own) for own in wanted})
        for index in map(NameIndex, [named] if named else key.columns[:_SEARCHED_COLUMNS])
    ]

    def score(candidate: tuple[Column, Matches]) -> tuple[int, int]:
        rows = [(match.rows[0], match.by_part) for match in candidate[1].values() if match]
        return len({row for row, by_part in rows if not by_part}), len(set(rows))

    return max(found, key=score)


def _uses(key: Key, column: Column) -> _Uses:
    """Go by the options, and then by the headers. A lone column of labels holds the conditions."""
    condition, stratum = key.named("condition_column"), key.named("stratum_column")
    ignored = set(map(loose, key.options.ignore_column))
    free = [c for c in key.columns if c.distinct and ignored.isdisjoint(c.loose_names)]
    free = [c for c in free if c not in (column, condition, stratum)]
    repeating = [c for c in free if len(c.distinct) < sum(map(bool, c.names))]
    animal = next((c for c in repeating if c.meaning is Meaning.SPECIMEN), None)
    times = [c for c in free if c.meaning is Meaning.TIME or c.header.has(Cue.STRATUM)]
    unknown = [c for c in repeating if c.meaning is Meaning.UNKNOWN]
    headed = any(c.meaning is Meaning.CONDITION for c in key.columns)
    conditions = [condition] if condition else [c for c in free if c.meaning is Meaning.CONDITION]
    if not (conditions or headed):
        conditions = unknown if len(unknown) == 1 else times
    strata = [stratum] if stratum else [c for c in times if c not in conditions]
    others = [c for c in free if c not in (animal, *conditions, *strata)]
    return _Uses(column, animal, conditions, strata, others)


def _one_row(key: Key, uses: _Uses, match: Match) -> int:
    """Return a name's first row, and refuse a name whose rows disagree."""
    first, design = match.rows[0], [*uses.conditions, *uses.strata]
    if any(_text(design, row) != _text(design, first) for row in match.rows):
        message = say(
            "The key {} lists {} more than once, with different labels. Give each specimen one "
            "row; if it was measured several times, list each measurement by its own name.",
            Name(last_part(key.name)),
            Name(uses.names.names[first]),
        )
        raise InputError.at([], message, "contradiction")
    return first


def _text(columns: Sequence[Column], row: int) -> str:
    return " / ".join(filter(None, (column.names[row] for column in columns)))


def _labelled(stack: TableStack, uses: _Uses, row: int | None) -> TableStack:
    """Return a stack with the labels of its row. An empty cell changes nothing."""
    if row is None:
        return stack
    if uses.animal and (animal := uses.animal.names[row]):
        stack = replace(stack, specimen=animal, sample=stack.sample or stack.specimen)
    others = {column.name: column.names[row] for column in uses.others if column.names[row]}
    return replace(
        stack,
        condition=_text(uses.conditions, row) or stack.condition,
        stratum=_text(uses.strata, row) or stack.stratum,
        other_labels={**stack.other_labels, **others},
    )


def _kept_apart(before: list[TableStack], after: list[TableStack]) -> list[TableStack]:
    """Make the former conditions strata, where only they tell a specimen's stacks apart."""
    former = defaultdict(set)
    for old, new in zip(before, after, strict=True):
        former[new.specimen, new.sample, new.condition, new.stratum].add(old.condition)
    if all(len(conditions) == 1 for conditions in former.values()):
        return after
    return [
        replace(new, stratum=" / ".join(filter(None, (new.stratum, old.condition))))
        for old, new in zip(before, after, strict=True)
    ]


def _what_was_taken(key: Key, uses: _Uses, matches: Matches) -> Doubt:
    columns = {
        "the animals": [uses.animal] if uses.animal else [],
        "the conditions": uses.conditions,
        "the strata": uses.strata,
    }
    taken = [
        say("{} gave {}.", names(column.name for column in own), what)
        for what, own in columns.items()
        if own
    ]
    parts = [
        (own.names[0], match.rows[0]) for own, match in matches.items() if match and match.by_part
    ]
    pieces = [
        say("{} was read as a key.", Name(last_part(key.name) or "One table")),
        *taken,
        "" if uses.conditions else "To compare groups, name a column with `condition_column`.",
        *(
            say("Some names match in part, as {} does {}.", Name(n), Name(uses.names.names[row]))
            for n, row in parts[:1]
        ),
    ]
    unused = [] if uses.conditions else uses.others[:_SEARCHED_COLUMNS]
    answers = tuple(
        Answer(say("{} holds the conditions", Name(c.name)), giving(condition_column=c.name))
        for c in unused
    )
    return Doubt("key_used", joined(pieces), answers=answers)


def _spelt_apart(uses: _Uses) -> list[Doubt]:
    """Doubt labels such as Sham and sham. They stay apart, since Aa and aa are two genotypes."""
    alike = [own for column in (*uses.conditions, *uses.strata) for own in spellings(column.names)]
    template = "The key's labels {} were kept apart. If they are the same, spell them alike."
    answers = (Answer("They are the same: I will spell them alike"),)
    return [Doubt("similar_names", say(template, names(own)), answers=answers) for own in alike[:1]]


def _unmatched(key: Key, column: Column, matches: Matches) -> Iterator[Doubt]:
    used = {row for match in matches.values() if match for row in match.rows}
    spare = dict.fromkeys(
        name
        for row, name in enumerate(column.names)
        if any(map(str.isalnum, name)) and row not in used
    )
    lacking = dict.fromkeys(
        next(iter(own.names), "") for own, match in matches.items() if not match
    )
    if not (spare or lacking):
        return
    title = Name(last_part(key.name) or "key")
    pieces = [
        say("The key {} has no row for {}.", title, names(lacking)) if lacking else "",
        say("The key {} lists {}, which no data match.", title, names(spare)) if spare else "",
        "Spell the names alike on both sides, or add what is missing.",
    ]
    answers = (
        Answer("A name is misspelt: I will correct it"),
        Answer("Something is missing: I will add it"),
    )
    yield Doubt("key_unmatched", joined(pieces), answers=answers)
