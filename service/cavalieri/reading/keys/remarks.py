"""Says what a key was used for, and doubts what may be wrong with it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cavalieri.common.cures import Answer, giving
from cavalieri.common.messages import Name, joined, names, say
from cavalieri.reading.doubts import Doubt
from cavalieri.reading.files.paths import last_part
from cavalieri.reading.keys.finding import Key
from cavalieri.reading.keys.matching import Candidate, Matches
from cavalieri.reading.tables.names import spellings
from cavalieri.reading.tables.table import Column
from cavalieri.reading.tables.vocabulary import Cue, Meaning

_OFFERED_COLUMNS = 12


class Uses(NamedTuple):
    """What each column of a key is used for."""

    names: Column
    animal: Column | None
    """Names the specimen, where several of `names` belong to one."""
    conditions: list[Column]
    strata: list[Column]
    mounted: Column | None
    """Each specimen's mounted thickness, for counts of cells."""
    others: list[Column]


def what_was_taken(key: Key, uses: Uses, matches: Matches) -> Doubt:
    """Return the note that names each column's use."""
    columns: dict[str, Sequence[Column | None]] = {
        "the names": [uses.names],
        "the animals": [uses.animal],
        "the conditions": uses.conditions,
        "the strata": uses.strata,
        "the mounted thicknesses": [uses.mounted],
    }
    taken = [
        say("{} gave {}.", names(column.name for column in own if column), what)
        for what, own in columns.items()
        if any(own)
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
    answers = tuple(
        Answer(say("{} holds the conditions", Name(c.name)), giving(condition_column=c.name))
        for c in ([] if uses.conditions else uses.others[:_OFFERED_COLUMNS])
    )
    return Doubt("key_used", joined(pieces), answers=answers)


def of_labels(uses: Uses) -> Iterator[Doubt]:
    """Doubt labels spelt in two ways, and distances that differ between the specimens.

    Sham and sham stay apart, since Aa and aa are two genotypes.
    """
    for alike in (own for c in (*uses.conditions, *uses.strata) for own in spellings(c.names)):
        template = "The key's labels {} were kept apart. If they are the same, spell them alike."
        answers = (Answer("They are the same: I will spell them alike"),)
        yield Doubt("similar_names", say(template, names(alike)), answers=answers)
    for column in uses.others:
        cut = column.meaning is Meaning.THICKNESS and not column.has(Cue.TISSUE)
        if (cut or column.meaning is Meaning.GAP) and len(set(column.numbers) - {None}) > 1:
            message = say(
                "The key's column {} differs between the specimens, and was not used. If their "
                "sections lie at different distances, give each table a column of positions, or "
                "estimate those specimens apart.",
                Name(column.name),
            )
            answers = (Answer("The distances differ: I will add positions"),)
            yield Doubt("key_distances_unused", message, answers=answers)


def other_names(found: Sequence[Candidate]) -> Iterator[Doubt]:
    """Doubt the column of names where another has as many, as when codes and animals both count."""
    best, rivals = found[0], [own for own in found[1:] if not own.counts_rows]
    for rival in rivals:
        if rival.found == best.found and rival.matches != best.matches:
            message = say(
                "The data's names stand both in the key's {} and in its {}, and were looked up in "
                "the first. If they are those of the second, name it with `specimen_column`.",
                Name(best.column.name),
                Name(rival.column.name),
            )
            cure = giving(specimen_column=rival.column.name)
            answer = Answer(say("They are those of {}", Name(rival.column.name)), cure)
            yield Doubt("key_names_assumed", message, cure, answers=(answer,))


def unmatched(key: Key, uses: Uses, matches: Matches) -> Iterator[Doubt]:
    """Name the specimens that the key lacks or gives no condition, and its rows without data."""
    used = {row for match in matches.values() if match for row in match.rows}
    listed = {row: name for row, name in enumerate(uses.names.names) if any(map(str.isalnum, name))}
    labelled = {row for row in used if any(column.names[row] for column in uses.conditions)}
    faults = {
        "It has no row for {}.": [next(iter(own.names), "") for own, m in matches.items() if not m],
        "It lists {}, which no data match.": [listed[row] for row in listed if row not in used],
        "It gives no condition to {}.": [
            name for row, name in listed.items() if labelled and row in used and row not in labelled
        ],
    }
    seen = [say(template, names(dict.fromkeys(own))) for template, own in faults.items() if own]
    if seen:
        opening = say("The key {} does not fit the data.", Name(last_part(key.name) or "key"))
        advice = "Give each specimen a row with its name and its labels, and spell the names alike."
        answers = (
            Answer("A name is misspelt: I will correct it"),
            Answer("Something is missing: I will add it"),
        )
        yield Doubt("key_unmatched", joined([opening, *seen, advice]), answers=answers)
