"""Checks the labels of the rows: what was added up or taken as one, and names that are missing."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice, pairwise, starmap

from cavalieri.common.cures import Answer
from cavalieri.common.messages import Name, say
from cavalieri.reading.doubts import Doubt
from cavalieri.reading.tables import patterns
from cavalieri.reading.tables.asking import answer, as_labels, ask, ignoring, refuse
from cavalieri.reading.tables.names import continues, runs_of
from cavalieri.reading.tables.patterns import Shared, runs_under, split_by, splits_sections
from cavalieri.reading.tables.record import Layout
from cavalieri.reading.tables.rows.spelling import UNNAMED, filled
from cavalieri.reading.tables.table import Column
from cavalieri.reading.tables.vocabulary import (
    LABELS,
    WITHIN_A_SPECIMEN,
    Cue,
    Meaning,
    without_side,
)

# A column of numbers with more different values than this is a measurement, not a name.
_FEW_CODES = 30
_SEARCHED_PAIRS = 20


def marked_holes(layout: Layout) -> None:
    """Refuse outlines that are marked as holes, which would be added or become a stack."""
    if not layout.axis.column or layout.options.group_by:
        return
    for column, decision in layout.decisions.items():
        unknown = column.meaning is Meaning.UNKNOWN and decision.rule != "option"
        marks = unknown and decision.role != "area" and len(set(column.cells)) == 2
        if marks and (column.has(Cue.HOLE) or column.holds_any(Cue.HOLE)):
            message = say(
                "{} marks some outlines as holes. Subtract each from the outline around it, and "
                "delete its row; or keep them apart with `group_by`.",
                Name(column.name),
            )
            apart = answer("Keep the holes apart", group_by=column.name)
            raise refuse("group_by", "ambiguous_column", message, apart)


def added_across(layout: Layout) -> Iterator[Doubt]:
    """Ask about rows of one section that were added up, though they differ in a label."""
    meanings = WITHIN_A_SPECIMEN if layout.options.group_by else (*LABELS, Meaning.UNKNOWN)
    suspects = [c for c in layout.spare if c.meaning in meanings or c.has(Cue.TRAIT)]
    if not suspects or not layout.axis.column:
        return
    places = (layout.axis.places[k] for k in layout.kept)
    keys = list(zip(layout.labels.subjects, layout.labels.regions, places, strict=True))
    shared = patterns.sharing(layout.kept, keys)
    for column in (c for c in suspects if splits_sections(c, shared)):
        answers = _apart(layout, column, "Keep them apart")
        if column.meaning is Meaning.UNKNOWN and not column.numeric:
            message = say(
                "Rows of one section differ in {}. List the columns that tell stacks apart with "
                "`group_by`; rows that differ only in others are added up. If it names the pieces "
                "of a specimen, give it as `sample_column`.",
                Name(column.name),
            )
            add = ignoring("Add them up", layout.table, column)
            raise refuse("group_by", "ambiguous_column", message, *answers, add)
        measured = column.numeric and len(column.distinct) > _FEW_CODES
        if not (measured or _are_sides_of_a_region(column, shared)):
            message = say(
                "Outlines that differ in {} were added up. To keep them apart, name that column "
                "with `group_by`, or with `rater_column` if they are repeats.",
                Name(column.name),
            )
            added = split_by(column, patterns.sharing(layout.kept, keys, sampled=False))
            rows = (k for group in added for k in group)
            yield ask("added_across", message, *answers, rows=rows)


def _apart(layout: Layout, column: Column, label: str) -> list[Answer]:
    """Return the answers that keep the rows of each of its names apart."""
    grouped = answer(label, group_by=[c.name for c in (*layout.labels.columns, column)])
    return [grouped, *as_labels(column, "specimen")]


def _are_sides_of_a_region(column: Column, shared: Shared) -> bool:
    """Tell whether its names differ only as "Left: CA1" and "Right: CA1" do in QuPath."""
    if not column.has(Cue.SECOND_CHOICE):
        return False
    rests = ({without_side(column.names[k]) for k in group} for group in split_by(column, shared))
    return all(len(rest) == 1 and "" not in rest for rest in rests)


def unused_specimens(layout: Layout) -> Iterator[Doubt]:
    """Ask about an unused column whose names each have their own sections, as specimens do."""
    labels = layout.labels
    guessed = any(layout.decisions[c].rule == "splits_the_rows" for c in labels.specimen)
    if (labels.specimen and not guessed) or layout.options.group_by:
        return
    within = [c for c in labels.columns if c.meaning in WITHIN_A_SPECIMEN or c in labels.specimen]
    if from_images := any(layout.axis.stems or ()):
        images = (c for c in layout.decisions if c.meaning is Meaning.IMAGE)
        within += [c for c in (*images, layout.axis.column) if c and not c.numeric]
    for column in layout.spare:
        may_name = column.meaning in (Meaning.UNKNOWN, Meaning.INDEX) or column.has(Cue.TRAIT)
        if (
            may_name
            and _has_own_sections(layout, column)
            and patterns.splits_further(column, *within)
            # One image's sections may well go through several levels or zones in turn.
            and (
                not from_images
                or patterns.overlap(runs_under(column, layout.kept, layout.axis.places))
            )
        ):
            answers = _apart(layout, column, "They are specimens")
            yield _taken_as_one(column, "`group_by` or `specimen_column`", *answers)


def _has_own_sections(layout: Layout, column: Column) -> bool:
    """Tell whether its names stand in blocks, or each has a regular series of sections."""
    kept, places = layout.kept, layout.axis.places
    if patterns.in_blocks(column, kept):  # but one object may be measured over several days
        runs = runs_under(column, kept, places)
        return not (column.has(Cue.DATE) and all(starmap(continues, pairwise(runs))))
    if column.numeric or column.has(Cue.TRAIT) or "" in column.cells or not places:
        return False
    runs = runs_under(column, kept, places) if column.recurs else []
    steps = ([round(step, 6) for step in patterns.steps_in(run)] for run in runs)
    return len(runs) > 1 and all(len(own) > 1 and len(set(own)) == 1 for own in steps)


def unused_raters(layout: Layout) -> Iterator[Doubt]:
    """Ask about raters whose sections alternate in one stack, without sharing any."""
    for column in layout.spare:
        unnamed = column.meaning is Meaning.RATER and not layout.named("rater")
        if unnamed and patterns.overlap(runs_under(column, layout.kept, layout.axis.places)):
            apart = answer("Each has a stack of their own", rater_column=column.name)
            yield _taken_as_one(column, "`rater_column`", apart)


def _taken_as_one(column: Column, options: str, *answers: Answer) -> Doubt:
    message = (
        "Rows that differ in {} were taken as one stack. If they are several, name it with {}."
    )
    return ask("one_specimen_assumed", say(message, Name(column.name), options), *answers)


def blank_names(layout: Layout) -> Iterator[Doubt]:
    """Ask about rows without a name, and about the stacks that they may be missing from."""
    columns, kept = layout.labels.columns, layout.kept
    for column in (c for c in columns if "" in c.names):
        names = filled(layout.table, column, kept)
        if layout.decisions[column].role == "region":  # another column may have filled the blanks
            pairs = zip(names, layout.labels.regions, strict=True)
            names = [name if UNNAMED in region else "filled" for name, region in pairs]
        others = (filled(layout.table, c, kept) for c in columns if c is not column)
        keys = list(zip(*others, strict=True)) or [()] * len(kept)
        blank = {key for key, name in zip(keys, names, strict=True) if name == UNNAMED}
        mixed = blank & {key for key, name in zip(keys, names, strict=True) if name != UNNAMED}
        if concerned := mixed if layout.table.exported else blank:
            rows = [k for k, key in zip(kept, keys, strict=True) if key in concerned]
            message = say(
                "{} has no name in {}. Such rows are reported as {}, and are missing from the "
                "others: fill in the names.",
                layout.table.where(kept[names.index(UNNAMED)], column),
                Name(column.name),
                UNNAMED,
            )
            yield ask("blank_names", message, answer("The names are missing"), rows=rows)


def named_apart(layout: Layout) -> Iterator[Doubt]:
    """Ask about outlines with a name of their own, which were kept apart from their class."""
    found = [c for c, decision in layout.decisions.items() if decision.rule == "region_header"]
    classes = next((c for c in found if c not in layout.labels.columns), None)
    if classes is None:
        return
    own = next(c for c in layout.labels.columns if c in found)
    pairs = {k: (own.names[k], classes.names[k]) for k in layout.kept}
    kinds = {kind for name, kind in pairs.values() if kind and not name}
    if apart := [
        (name, kind) for name, kind in pairs.values() if kind in kinds and name not in ("", kind)
    ]:
        message = say(
            "Outlines named {} were kept apart from the rest of {}. To include them, give {} as "
            "`group_by`.",
            *map(Name, (*apart[0], classes.name)),
        )
        mixed = {kind for _, kind in apart}
        rows = [k for k, (_, kind) in pairs.items() if kind in mixed]
        yield ask("named_apart", message, answer("Include them", group_by=classes.name), rows=rows)


def stray_name(layout: Layout) -> Iterator[Doubt]:
    """Ask about a specimen with one row, whose section its neighbour in the table lacks."""
    subjects, kept = layout.labels.subjects, layout.kept
    sizes = Counter(subjects)
    if 1 not in sizes.values() or not layout.axis.column:
        return
    runs = runs_of(zip(subjects, (layout.axis.places[k] for k in kept), strict=True))
    pairs = (sorted(pair, key=sizes.__getitem__) for pair in pairwise(subjects))
    suspects = ((a, b) for a, b in pairs if sizes[a] == 1 and sizes[b] > 2 and runs[a] and runs[b])
    for stray, other in dict.fromkeys(islice(suspects, _SEARCHED_PAIRS)):
        lone, own = runs[stray], runs[other]
        inside = min(own) < lone[0] < max(own) and lone[0] not in own
        if inside or continues(own, lone) or continues(lone, own):
            message = say(
                "{} has a single row, whose section {} lacks. If they are one specimen, correct "
                "that row's names.",
                Name(stray),
                Name(other),
            )
            rows = (k for k, name in zip(kept, subjects, strict=True) if name in (stray, other))
            yield ask("stray_name", message, answer("They are one specimen"), rows=rows)
