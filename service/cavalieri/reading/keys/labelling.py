"""Gives stacks the conditions, strata and other labels that a key has for them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from cavalieri.common.errors import InputError
from cavalieri.common.messages import Name, say
from cavalieri.common.units import Quantity
from cavalieri.reading.files.conditions import control_among
from cavalieri.reading.files.paths import last_part
from cavalieri.reading.keys.finding import Key, names_specimens
from cavalieri.reading.keys.matching import Candidate, Match, NameIndex, known_by
from cavalieri.reading.keys.remarks import Uses, of_labels, other_names, unmatched, what_was_taken
from cavalieri.reading.tables.names import loose
from cavalieri.reading.tables.single import TableContent
from cavalieri.reading.tables.stacks.fractionator import with_mounted
from cavalieri.reading.tables.stacks.stack import TableStack
from cavalieri.reading.tables.table import Column
from cavalieri.reading.tables.vocabulary import Cue, Meaning
from cavalieri.schemas.reading import FileReading

# The specimens' names stand in one of so many columns at the left.
_SEARCHED_COLUMNS = 12
_GUESSED = "conditions_from_names"


def with_keys(content: TableContent, keys: Sequence[Key]) -> TableContent:
    """Return the content with the keys' labels, which outrank the files'. The last key wins."""
    for key in keys:
        content = _with_key(content, key)
    return content


def _with_key(content: TableContent, key: Key) -> TableContent:
    found = _by_likelihood(key, content)
    if any(found[0].column.name in own.names for own in found[0].matches):
        key = key.without_header()
        found = _by_likelihood(key, content)
    column, matches = found[0]
    uses = _uses(key, column, any("disector_height" in s.fractionator for s in content.stacks))
    rows = {own: _one_row(key, uses, match) for own, match in matches.items() if match}
    doubts = [*unmatched(key, uses, matches), *other_names(found), *content.doubts]
    stacks, control = content.stacks, content.control
    if rows:
        doubts = [what_was_taken(key, uses, matches), *of_labels(uses), *doubts]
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


def _by_likelihood(key: Key, content: TableContent) -> list[Candidate]:
    """Return the columns that may hold the data's names, with the likeliest first.

    That is the one in which most specimens are found, unless it merely numbers the rows. Between
    equals, the data's own header decides, and then one such as Animal. A column that an option
    names comes alone, unless it has none of the names.
    """
    named = key.named("specimen_column")
    wanted = dict.fromkeys(map(known_by, content.stacks))
    headers = {loose(role.column) for role in content.reading.roles if role.role == "specimen"}
    found = [
        Candidate(index.column, {own: index.match(own) for own in wanted})
        for index in map(
            NameIndex, filter(None, dict.fromkeys([*key.columns[:_SEARCHED_COLUMNS], named]))
        )
    ]
    found = [own for own in found if own.column is named and any(own.found)] or found

    def likelihood(own: Candidate) -> tuple[object, ...]:
        alike = loose(own.column.name) in headers
        return any(own.found) and not own.counts_rows, own.found, alike, names_specimens(own.column)

    return sorted(found, key=likelihood, reverse=True)


def _uses(key: Key, column: Column, of_cells: bool) -> Uses:
    """Go by the options, and then by the headers. A lone column of labels holds the conditions."""
    condition, stratum = key.named("condition_column"), key.named("stratum_column")
    ignored = set(map(loose, key.options.ignore_column))
    free = [c for c in key.columns if c.distinct and ignored.isdisjoint(c.loose_names)]
    free = [c for c in free if c not in (column, condition, stratum)]
    repeating = [c for c in free if len(c.distinct) < sum(map(bool, c.names))]
    animals = [c for c in free if c is key.named("specimen_column")]
    animal = next(iter(animals or [c for c in repeating if c.meaning is Meaning.SPECIMEN]), None)
    times = [c for c in free if c.meaning is Meaning.TIME or c.header.has(Cue.STRATUM)]
    unknown = [c for c in repeating if c.meaning is Meaning.UNKNOWN and c is not animal]
    headed = any(c.meaning is Meaning.CONDITION for c in key.columns)
    conditions = [condition] if condition else [c for c in free if c.meaning is Meaning.CONDITION]
    conditions = [c for c in conditions if not c.has(Cue.COHORT)] or conditions
    if not (conditions or headed):
        conditions = unknown if len(unknown) == 1 else times
    strata = [stratum] if stratum else [c for c in times if c not in conditions]
    measured = (c for c in free if c.meaning is Meaning.THICKNESS and c.has(Cue.MOUNTED))
    mounted = (key.named("mounted_thickness_column") or next(measured, None)) if of_cells else None
    others = [c for c in free if c not in (animal, mounted, *conditions, *strata)]
    return Uses(column, animal, conditions, strata, mounted, others)


def _one_row(key: Key, uses: Uses, match: Match) -> int:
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


def _labelled(stack: TableStack, uses: Uses, row: int | None) -> TableStack:
    """Return a stack with the labels of its row. An empty cell changes nothing."""
    if row is None:
        return stack
    if uses.animal and (animal := uses.animal.names[row]):
        stack = replace(stack, specimen=animal, sample=stack.sample or stack.specimen)
    height = stack.fractionator.get("disector_height")
    if uses.mounted and height and (thickness := uses.mounted.numbers[row]):
        sizes = with_mounted(stack.fractionator, Quantity(thickness, uses.mounted.header.unit))
        stack = replace(stack, fractionator=sizes)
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
