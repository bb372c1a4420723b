"""Reads to which specimen, sample, region, condition, stratum and rater each row belongs."""

import re
from collections.abc import Hashable, Mapping, Sequence

from cavalieri.reading.doubts import Doubt
from cavalieri.reading.tables.ledger import Ledger
from cavalieri.reading.tables.names import spellings, split_label
from cavalieri.reading.tables.record import RowLabels, Who
from cavalieri.reading.tables.rows.kept import PlacedRows
from cavalieri.reading.tables.rows.spelling import UNNAMED, filled, joined, unified
from cavalieri.reading.tables.table import Column
from cavalieri.reading.tables.vocabulary import LABELS, WITHIN_A_SPECIMEN, Cue, Meaning
from cavalieri.schemas.reading import RoleName


def specimen_columns(ledger: Ledger) -> list[Column]:
    """Return the columns that name a specimen and its samples, in the order of a result's name."""
    found = [c for c in ledger.of("specimen", "sample") if c is not ledger.image]
    found = [c for c in found if c.meaning not in WITHIN_A_SPECIMEN or c in ledger.specimen_headers]
    found += [c for c in ledger.named("sample") if c not in found]
    order = {column: k for k, column in enumerate(ledger.specimen_headers)}
    return sorted(found, key=lambda c: order.get(c, len(order)))


def gives_several_stacks(ledger: Ledger, column: Column) -> bool:
    """Tell whether a condition, a time or a channel parts a specimen's rows."""
    if column in ledger.grouped:
        return True
    allowed = not ledger.grouped or column in ledger.named("condition", "stratum", "rater")
    return allowed and ledger.splits_further(column, *specimen_columns(ledger))


def stems_of(ledger: Ledger, rows: PlacedRows) -> list[str]:
    """Return each kept row's specimen as its image's name gives it, unless a column does."""
    if not rows.axis.stems or ledger.specimen_headers:
        return []
    stems = [rows.axis.stems[k] for k in rows.kept]
    alone = len(set(stems)) == 1 and _region_columns(ledger)
    return stems if any(stems) and not alone else []


def outline_names(ledger: Ledger, rows: PlacedRows) -> list[str]:
    """Return regions from ImageJ's labels such as "stack.tif:cortex:3", if those recur."""
    if not (image := ledger.image) or _region_columns(ledger) or ledger.grouped:
        return []
    parts = {label: [*split_label(label), ""][1] for label in set(image.names)}
    names = [parts[image.names[k]] for k in rows.kept]
    distinct = set(names)
    named = all(name[:1].isalpha() for name in distinct) and 1 < len(distinct) <= len(names) / 2
    numbered = len({name.rstrip("0123456789") for name in distinct}) == 1 and len(distinct) > 4
    return names if named and not numbered else []


def _region_columns(ledger: Ledger) -> list[Column]:
    return [column for column in ledger.of("region") if column is not ledger.image]


def _subject_columns(ledger: Ledger) -> list[Column]:
    """Return the columns that name a subject, apart from raters that no option names."""
    own = specimen_columns(ledger)
    within = ledger.of("specimen", "condition", "stratum") + ledger.named("rater")
    within = [c for c in within if c not in own and c is not ledger.image]
    within = [c for c in within if gives_several_stacks(ledger, c)]
    return own + sorted(within, key=lambda c: c.number)


def stack_keys(ledger: Ledger, rows: PlacedRows) -> list[Hashable]:
    """Return a key for each kept row, which differs between the stacks that are known so far."""
    columns = _subject_columns(ledger) + _region_columns(ledger)
    parts = [filled(ledger.table, column, rows.kept) for column in columns]
    parts += filter(None, (stems_of(ledger, rows), outline_names(ledger, rows)))
    return list(zip(*parts, strict=True)) or [()] * len(rows.kept)


def varies_within(column: Column, stacks: Sequence[Hashable], kept: list[int]) -> bool:
    """Tell whether some stack has several names in the column."""
    pairs = {(key, name) for key, k in zip(stacks, kept, strict=True) if (name := column.names[k])}
    return len(pairs) > len({key for key, _ in pairs})


def label_rows(ledger: Ledger, rows: PlacedRows) -> tuple[RowLabels, list[Doubt]]:
    """Return the labels of each kept row, and the doubts about spellings that were made one."""
    table, kept, stems = ledger.table, rows.kept, stems_of(ledger, rows)
    naming = _subject_columns(ledger)
    if raters := [
        c for c in ledger.of("rater") if c not in ledger.named("rater") and len(c.distinct) > 1
    ]:
        stacks = stack_keys(ledger, rows)
        naming += [c for c in raters if varies_within(c, stacks, kept)]
    described = ledger.of("condition", "stratum", "rater")
    names = {c: filled(table, c, kept) for c in dict.fromkeys(naming + described)}
    subjects = joined([stems, *(names[c] for c in naming)], len(kept))
    regions, of_regions = _regions(ledger, rows)
    places = [rows.axis.places[k] for k in kept] if rows.axis.column else kept
    subjects, doubts = unified(table, kept, subjects, regions, places)
    regions, more = unified(table, kept, regions, subjects, places)
    who = _who(ledger, subjects, stems, {c: names[c] for c in naming}, names)
    specimen = [c for c in specimen_columns(ledger) if c not in ledger.of("sample")]
    unused = [c for c in ledger.of("unused") if c not in table.ignored and _may_describe(c)]
    return RowLabels(subjects, regions, who, specimen, naming + of_regions, unused), doubts + more


def _may_describe(column: Column) -> bool:
    if column.meaning is Meaning.UNKNOWN:
        return not column.header.unit
    return column.meaning in LABELS or column.has(Cue.TRAIT)


def _regions(ledger: Ledger, rows: PlacedRows) -> tuple[list[str], list[Column]]:
    """Return each kept row's region and its columns. A second column fills the first's blanks."""
    columns, kept = _region_columns(ledger), rows.kept
    parts = [filled(ledger.table, column, kept) for column in columns]
    if len(columns) > 1 and columns[1].meaning is Meaning.REGION and not ledger.named("region"):
        first, second = columns[0].names, columns.pop(1).names
        parts[:2] = [[first[k] or second[k] or UNNAMED for k in kept]]
    return joined(parts or [outline_names(ledger, rows)], len(kept)), columns


def _who(
    ledger: Ledger,
    subjects: list[str],
    stems: list[str],
    naming: Mapping[Column, list[str]],
    names: Mapping[Column, list[str]],
) -> dict[str, Who]:
    """Return what each subject consists of. `naming` has the columns that make up its name."""
    if not ledger.of("condition", "stratum", "rater", "sample"):
        return {subject: Who(subject) for subject in dict.fromkeys(subjects)}
    own = [c for c in naming if c in ledger.of("specimen")]
    anonymous = not stems and not set(own) & set(specimen_columns(ledger))
    # No animal has two genotypes, so a name that recurs under another is another animal's.
    factors = [c for c in ledger.of("condition", "stratum") if anonymous or _is_inborn(c)]
    parts = [stems, *(own_names for c, own_names in naming.items() if c in (*own, *factors))]
    specimens = _of_each(subjects, joined(parts, len(subjects)))
    roles: tuple[RoleName, ...] = ("condition", "rater", "sample", "stratum")
    labels = [[_spelled_alike(_of_each(subjects, names[c])) for c in ledger.of(r)] for r in roles]
    return {
        subject: Who(
            specimens.get(subject, UNNAMED if any(parts) else ""),
            *(" / ".join(filter(None, (part.get(subject) for part in of))) for of in labels),
        )
        for subject in dict.fromkeys(subjects)
    }


def _is_inborn(column: Column) -> bool:
    """Tell whether its header, or all its names, speak of genotypes or sexes."""
    alleles = all(re.search(r"[-+−]/[-+−]$", name) for name in column.distinct)
    return column.has(Cue.INBORN) or alleles or column.holds_only(Cue.GENOTYPE)


def _of_each(subjects: list[str], names: list[str]) -> dict[str, str]:
    """Return the first name that each subject has."""
    pairs = dict.fromkeys(zip(subjects, names, strict=True))
    return {subject: name for subject, name in reversed(pairs) if name not in ("", UNNAMED)}


def _spelled_alike(names: dict[str, str]) -> dict[str, str]:
    same = {form: forms[0] for forms in spellings(names.values()) for form in forms}
    return {subject: same.get(name, name) for subject, name in names.items()}
