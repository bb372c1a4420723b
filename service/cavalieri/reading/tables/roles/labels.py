"""The rules that find the columns which say whose each row is."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate, pairwise
from statistics import median

from cavalieri.common.messages import Aside, Name, say
from cavalieri.reading.tables import patterns
from cavalieri.reading.tables.asking import as_labels, ask, ignoring
from cavalieri.reading.tables.ledger import Claim, Ledger
from cavalieri.reading.tables.patterns import Shared, split_by, splits_sections
from cavalieri.reading.tables.rows import labels
from cavalieri.reading.tables.rows.kept import PlacedRows
from cavalieri.reading.tables.table import Column, Places
from cavalieri.reading.tables.vocabulary import WITHIN_A_SPECIMEN, Cue, Meaning
from cavalieri.schemas.reading import RoleName

# Names that a program gives to an outline that nobody named.
_UNNAMED = re.compile(
    r"(path)?(annotation|roi|outline|polygon|geometry|rectangle|ellipse|object|detection)?"
    r"(object)?[\d _()-]*",
    re.IGNORECASE,
)
_MOST_RATERS = 6
# Two tracings of one outline seldom differ by more than this share.
_RETRACED = 0.2


def sample_header(ledger: Ledger, rows: PlacedRows) -> Iterator[Claim]:
    """Take a column headed Sample, Biopsy or Piece where a specimen has several of them."""
    owners = [c for c in ledger.specimen_headers if c in ledger.decisions or not c.has(Cue.SAMPLE)]
    owners = [c for c in owners if c in ledger.decisions or not c.has(Cue.SPECIMEN)] or owners
    known = [*owners, *ledger.of("condition"), *ledger.labels(Meaning.CONDITION, Meaning.TIME)]
    for column in ledger.labels(Meaning.SPECIMEN, Meaning.UNKNOWN) if owners else ():
        if column not in owners and _names_samples(ledger, rows, column, known):
            yield Claim(column, "sample", say("a specimen of {} has several", Name(owners[0].name)))


def _names_samples(ledger: Ledger, rows: PlacedRows, column: Column, known: list[Column]) -> bool:
    """Tell whether a column parts the stacks of the `known` labels into samples."""
    worded = column.has(Cue.SAMPLE) or column.has(Cue.SPECIMEN)
    displaced = column.meaning is Meaning.SPECIMEN and ledger.named("specimen")
    if not ((worded or displaced) and ledger.splits_further(column, *known)):
        return False
    if (worded and column.meaning is Meaning.SPECIMEN) or column in ledger.grouped:
        return True
    # Numbered pieces of a section add up, and blocks in a row make one series.
    pieces = column.numeric and column.has(Cue.PIECES)
    return not pieces and splits_sections(column, rows.sharing(known))


def specimen_header(ledger: Ledger, rows: PlacedRows) -> Iterator[Claim]:
    """Take the columns headed Animal, Subject or the like, or else an ID that rows share."""
    for column in ledger.specimen_headers:
        if column not in ledger.decisions:
            yield Claim(column, "specimen", "its header names specimens")


def region_header(ledger: Ledger, rows: PlacedRows) -> Iterator[Claim]:
    """Take the best column that names regions, a second for its blanks, and one of sides."""
    yield from (Claim(c, "region", "its header names regions") for c in region_columns(ledger))


def region_columns(ledger: Ledger) -> list[Column]:
    """Return the columns without a role that name regions."""
    if ledger.grouped:
        free = [c for c in ledger.grouped if c not in (*ledger.decisions, *ledger.specimen_headers)]
        return [c for c in free if c.meaning not in WITHIN_A_SPECIMEN]
    found = [
        c
        for c in ledger.free(Meaning.REGION)
        if not (c.has(Cue.SECOND_CHOICE) and all(map(_UNNAMED.fullmatch, c.distinct)))
    ]
    found.sort(key=lambda c: (len(c.distinct) < 2, c.has(Cue.SECOND_CHOICE)))
    wanted = 0 if ledger.of("region") or not found else 1 + ("" in found[0].names)
    return found[:wanted] + [c for c in ledger.free(Meaning.SIDE) if len(c.distinct) > 1]


def image_names(ledger: Ledger, rows: PlacedRows) -> Iterator[Claim]:
    """Take specimens from the names of the images, or regions from those of ImageJ's outlines."""
    if ledger.image and ledger.image not in ledger.decisions:
        specimens = set(labels.stems_of(ledger, rows))
        if len(specimens) <= 1 and labels.outline_names(ledger, rows):
            yield Claim(ledger.image, "region", "the same names of outlines keep coming")
        elif specimens:
            yield Claim(ledger.image, "specimen", "each specimen has its own images")


def splits_the_rows(ledger: Ledger, rows: PlacedRows) -> Iterator[Claim]:
    """Take as specimens an unknown column whose names each have their own run of the sections."""
    found = ledger.free(Meaning.UNKNOWN, Meaning.INDEX)
    if ledger.of("specimen") or labels.stems_of(ledger, rows):
        found = [c for c in found if not c.numeric and c.holds_only(Cue.SIDE)]
    if not found or ledger.grouped:
        return
    within = _parting(ledger, rows)
    if column := next((c for c in found if _has_own_runs(c, rows, within)), None):
        yield _as_specimens(ledger, column)


def _parting(ledger: Ledger, rows: PlacedRows) -> list[Column]:
    """Return the columns that will part the rows in any case."""
    found = ledger.of("condition", "rater", "sample", "stratum") + [
        c
        for c in ledger.free(*WITHIN_A_SPECIMEN)
        if c.meaning is not Meaning.RATER or not rows.axis.column or split_by(c, rows.sharing([]))
        if not _goes_with_sections(c, rows)
    ]
    labels = ledger.of("specimen", "region") if ledger.of("specimen") else []
    return [c for c in found if ledger.splits_further(c)] + labels


def _goes_with_sections(column: Column, rows: PlacedRows) -> bool:
    """Tell whether it changes just where the section does, as a Frame beside positions may."""
    names, places = column.names, rows.axis.places
    pairs = pairwise(rows.kept)
    return bool(rows.axis.column) and all(
        (names[a] == names[b]) == (places[a] == places[b]) for a, b in pairs
    )


def _has_own_runs(column: Column, rows: PlacedRows, within: list[Column]) -> bool:
    """Tell whether its names share sections or overlap, where `within` does not part them."""
    if not patterns.in_blocks(column, rows.kept):
        column = _filled_down(column, rows)
    if not patterns.in_blocks(column, rows.kept):
        return not column.numeric and splits_sections(column, rows.sharing(within))
    if not rows.axis.column:
        return patterns.splits_further(column, *within)
    groups = defaultdict(list)
    for k in rows.kept:
        groups[tuple(c.names[k] for c in within)].append(k)
    places = rows.axis.places
    return any(
        patterns.overlap(patterns.runs_under(column, own, places)) for own in groups.values()
    )


def _filled_down(column: Column, rows: PlacedRows) -> Column:
    """Return it with each name on its whole block, if the sections restart at each name."""
    names, places = column.names, rows.axis.places
    if not (rows.axis.column and rows.kept and names[rows.kept[0]] and "" in names):
        return column
    starts = ((places[a], places[b]) for a, b in pairwise(rows.kept) if names[b])
    if not all(a is not None and b is not None and b < a for a, b in starts):
        return column
    return replace(column, cells=tuple(accumulate(names, lambda last, name: name or last)))


def _as_specimens(ledger: Ledger, column: Column) -> Claim:
    """Claim a column as specimens, or as samples of one if it holds left and right."""
    role: RoleName = "sample" if column.holds_only(Cue.SIDE) else "specimen"
    message = say(
        "{} was taken to name {}.{}",
        Name(column.name),
        "the sides of a specimen, each a sample of it" if role == "sample" else "the specimens",
        Aside(" If it does not, choose with `group_by`, or leave it out with `ignore_column`."),
    )
    add = ignoring("Add these rows up", ledger.table, column)
    doubt = ask("specimens_assumed", message, add, *as_labels(column, role))
    return Claim(column, role, "each of its names has its own run of the sections", doubt)


def condition_header(ledger: Ledger, rows: PlacedRows) -> Iterator[Claim]:
    """Take the columns headed Group, Genotype or the like; Cohort only where no other is."""
    if ledger.of("condition"):
        return
    columns = ledger.labels(Meaning.CONDITION)
    splitting = [c for c in columns if labels.gives_several_stacks(ledger, c)]
    columns = columns or [c for c in ledger.free() if c.has(Cue.DIAGNOSIS)]
    found = [c for c in columns if c in splitting or _describes(ledger, c)]
    timed = any(labels.gives_several_stacks(ledger, c) for c in ledger.labels(Meaning.TIME))
    compared = [c for c in found if c in splitting or not c.has(Cue.COHORT)]
    for column in compared if compared or timed else found:
        yield Claim(column, "condition", "its header names conditions")


def _describes(ledger: Ledger, column: Column) -> bool:
    """Tell whether a column has one of a few values for each specimen."""
    return column.recurs and not ledger.splits_further(column, *labels.specimen_columns(ledger))


def time_header(ledger: Ledger, rows: PlacedRows) -> Iterator[Claim]:
    """Take a column headed Day or Time as strata beside conditions, or else as conditions."""
    conditions = [c for c in ledger.of("condition") if len(c.distinct) > 1]
    for column in ledger.labels(Meaning.TIME):
        repeated = labels.gives_several_stacks(ledger, column)
        if conditions and (repeated or _is_crossed(ledger, column, conditions)):
            yield Claim(column, "stratum", "its header names times, and another the conditions")
        elif repeated and not ledger.named("condition"):
            yield Claim(column, "condition", "its header names times, and a specimen has several")


def _is_crossed(ledger: Ledger, time: Column, conditions: list[Column]) -> bool:
    """Tell whether two of its times each have several specimens of two conditions."""
    columns = (time, *conditions, *labels.specimen_columns(ledger))
    specimens = set(zip(*(c.names for c in columns), strict=True))
    sizes = Counter(row[: 1 + len(conditions)] for row in specimens)
    groups = Counter(when for (when, *_), size in sizes.items() if size > 1)
    return _describes(ledger, time) and sum(count > 1 for count in groups.values()) > 1


def series_header(ledger: Ledger, rows: PlacedRows) -> Iterator[Claim]:
    """Keep apart the stacks that a channel, a stain or an uncompared factor gives one specimen."""
    for column in ledger.labels(Meaning.SERIES, Meaning.CONDITION, Meaning.TIME):
        if labels.gives_several_stacks(ledger, column):
            yield Claim(column, "specimen", "it gives a specimen several stacks")


def rater_header(ledger: Ledger, rows: PlacedRows) -> Iterator[Claim]:
    """Take a column headed Rater or Repeat, if raters share sections or have whole stacks."""
    if not (columns := ledger.labels(Meaning.RATER)):
        return
    stacks = labels.stack_keys(ledger, rows)
    shared = rows.sharing([], stacks)
    several = [c for c in columns if labels.varies_within(c, stacks, rows.kept)]
    repeats = [c for c in several if not rows.axis.column or split_by(c, shared)]
    whole = [c for c in columns if c not in several and not ledger.of("rater")]
    for column in [c for c in columns if c in repeats or c in ledger.grouped] or whole[:1]:
        yield Claim(column, "rater", "its header names raters")


def nearly_equal_areas(ledger: Ledger, rows: PlacedRows) -> Iterator[Claim]:
    """Take as raters an unknown column whose few names have nearly equal areas on each section."""
    found = [c for c in ledger.free() if c.meaning is Meaning.UNKNOWN or c.has(Cue.OCCASION)]
    found = [c for c in found if _may_name_repeats(c)]
    if not found or ledger.of("rater") or not rows.axis.column:
        return
    shared = rows.sharing([], labels.stack_keys(ledger, rows))
    for column in found:
        if splits_sections(column, shared) and _are_nearly_equal(column, shared, rows.values):
            message = say(
                "Rows of one section that differ in {} have nearly equal areas, and were taken as "
                "repeated tracings. If they are parts to add up, such as left and right, leave "
                "that column out with `ignore_column`.",
                Name(column.name),
            )
            add = ignoring("They are parts to add up", ledger.table, column)
            doubt = ask("raters_assumed", message, add, *as_labels(column, "rater"))
            yield Claim(column, "rater", "its names have nearly equal areas on a section", doubt)
            return


def _may_name_repeats(column: Column) -> bool:
    # Outlines are numbered too, so numbers need a header that speaks of repeats.
    if column.has(Cue.PIECES) or (column.numeric and not column.has(Cue.REPEATS)):
        return False
    return len(column.distinct) <= _MOST_RATERS and not column.holds_any(Cue.SIDE)


def _are_nearly_equal(column: Column, shared: Shared, values: Places) -> bool:
    spreads = []
    for group in shared:
        sums: dict[str, float] = defaultdict(float)
        for k in group:
            sums[column.names[k]] += abs(values[k] or 0.0)
        if len(sums) > 1 and max(sums.values()):
            spreads.append(1 - min(sums.values()) / max(sums.values()))
    return len(spreads) > 2 and max(spreads) > 0 and median(spreads) < _RETRACED
