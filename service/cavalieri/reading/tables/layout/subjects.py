"""Which columns tell the specimens apart, and which split them into conditions and raters."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from cavalieri.common.cures import Cure, giving
from cavalieri.common.wording import quoted
from cavalieri.reading.doubts import Doubt
from cavalieri.reading.tables.layout import splits
from cavalieri.reading.tables.layout.axis import Axis, Places
from cavalieri.reading.tables.layout.choice import Choice
from cavalieri.reading.tables.table import Column
from cavalieri.reading.tables.vocabulary import Meaning


class Within(NamedTuple):
    splitting: list[Column]
    """Those that give a specimen several stacks."""
    conditions: list[Column]
    rater: Column | None
    doubts: list[Doubt]


def unrecognised_specimens(
    spare: list[Column], choice: Choice, axis: Axis, kept: list[int]
) -> tuple[Column | None, list[Doubt]]:
    """A column with an unknown header, whose names each have their own run through the sections."""
    candidates = [
        c for c in spare if c.meaning in (Meaning.UNKNOWN, Meaning.INDEX) or c.header.is_a_trait
    ]
    if not candidates:
        return None, []
    places = [axis.places[k] for k in kept] if axis.column else []
    within = [c for c in choice.groups.within if splits.splits_specimens(c, [])]
    keys = list(zip(places, *([c.names[k] for k in kept] for c in within), strict=False))
    shared = splits.sharing(kept, keys) if places else []
    doubts, known = [], [c.names for c in within]
    for column in candidates:
        in_blocks = splits.in_blocks(column, kept)
        splitting = (in_blocks or not column.numeric) and splits.splits_sections(column, shared)
        if within and not (splitting or splits.splits_specimens(column, known)):
            continue
        runs = splits.extents(column, kept, places) if in_blocks and places else []
        if column.header.is_a_trait or (runs and not splits.overlap(runs)):
            # One object may be measured over several days.
            days = (
                in_blocks and column.header.words == "date" and splits.run_on(column, kept, places)
            )
            if in_blocks and not days:
                doubts.append(_one_specimen(column, giving(group_by=column.name)))
        elif splitting or (in_blocks and not within):
            message = (
                f"{quoted(column.name)} was taken to name the specimens. If it does not, choose "
                "with `group_by`, or leave it out with `ignore_column`."
            )
            return column, [Doubt("specimens_assumed", message, giving(ignore_column=column.name))]
        elif in_blocks or (
            places and not column.numeric and splits.each_evenly_spaced(column, kept, places)
        ):
            doubts.append(_one_specimen(column, giving(specimen_column=column.name)))
    return None, doubts


def _one_specimen(column: Column, cure: Cure) -> Doubt:
    message = (
        f"Rows that differ in {quoted(column.name)} were taken as one stack. If it tells several "
        f"apart, name it with `{cure[0][0]}`."
    )
    return Doubt("one_specimen_assumed", message, cure)


def find_within(choice: Choice, specimen: Sequence[list[str]]) -> Within:
    """What the headers and options say. `specimen` has names for every row of the table."""
    named = choice.named
    splitting, conditions = [], []
    for column in choice.groups.within:
        stated = column in named.columns
        splits_further = splits.splits_specimens(column, specimen)
        if column.meaning is Meaning.RATER and not stated:
            continue
        if column in named.group_by or (splits_further and (stated or not named.group_by)):
            splitting.append(column)
        describes = column.meaning is Meaning.CONDITION and not splits_further
        describes = describes and 2 * len(column.distinct) <= len(column.cells)
        compared = column is not named.rater and column.meaning in (Meaning.CONDITION, Meaning.TIME)
        if compared and (column in splitting or describes):
            conditions.append(column)
    # A cohort is what is compared only where nothing else is.
    conditions = [
        c for c in conditions if c in splitting or c.header.words != "cohort"
    ] or conditions
    rater = named.rater or next(
        (c for c in splitting if c.meaning is Meaning.RATER and c is not named.condition), None
    )
    return Within(splitting, [named.condition] if named.condition else conditions, rater, [])


def with_rater(
    within: Within,
    spare: list[Column],
    kept: list[int],
    stacks: Sequence[Hashable],
    places: Places | None,
    values: Places,
) -> Within:
    """Several raters' tracings of one section are never added up. `stacks` is by kept row."""
    candidates = [c for c in spare if c.meaning is Meaning.RATER] + [
        c for c in spare if c.meaning is Meaning.UNKNOWN or c.header.words in ("round", "date")
    ]
    if not candidates or (places is None and candidates[0].meaning is not Meaning.RATER):
        return within
    shared = splits.sharing(kept, list(zip(stacks, places, strict=True))) if places else []
    for column in candidates:
        if column.meaning is Meaning.RATER:
            pairs = {
                (stack, name)
                for stack, k in zip(stacks, kept, strict=True)
                if (name := column.names[k])
            }
            if len(pairs) == len({stack for stack, _ in pairs}):  # each stack has its one rater
                within = within._replace(rater=within.rater or column)
            elif places is None or splits.split_by(column, shared):
                return within._replace(
                    splitting=[*within.splitting, column], rater=within.rater or column
                )
            elif splits.overlap(splits.extents(column, kept, places)):
                within = within._replace(
                    doubts=[_one_specimen(column, giving(rater_column=column.name))]
                )
        elif not within.rater and splits.repeats_tracings(column, shared, values):
            message = (
                f"Rows of one section that differ in {quoted(column.name)} have nearly equal "
                "areas, and were taken as repeated tracings. If they are parts to add up, such as "
                "left and right, leave that column out with `ignore_column`."
            )
            doubt = Doubt("raters_assumed", message, giving(ignore_column=column.name))
            return Within([*within.splitting, column], within.conditions, column, [doubt])
    return within
