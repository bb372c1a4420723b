"""To which specimen, region, condition and rater each row belongs."""

from collections.abc import Mapping
from typing import NamedTuple

from cavalieri.reading.doubts import Doubt
from cavalieri.reading.tables.layout import splits
from cavalieri.reading.tables.layout.axis import Axis, Places
from cavalieri.reading.tables.layout.choice import Choice
from cavalieri.reading.tables.layout.row_names import (
    UNNAMED,
    joined,
    names_in,
    outline_names,
    unified,
)
from cavalieri.reading.tables.layout.subjects import (
    Within,
    find_within,
    unrecognised_specimens,
    with_rater,
)
from cavalieri.reading.tables.names import spellings
from cavalieri.reading.tables.table import Column, Table


class Who(NamedTuple):
    specimen: str = ""
    condition: str = ""
    rater: str = ""


class RowLabels(NamedTuple):
    subjects: list[str]
    """For each kept row, its specimen with whatever splits that further; "" if there is none."""
    regions: list[str]
    who: dict[str, Who]
    """What each subject consists of."""
    specimen: list[Column]
    within: Within
    region: list[Column]
    image: Column | None
    """If its names gave the specimens or the regions."""
    fell_back: bool
    """Some regions were named by `Groups.fallback`."""
    doubts: list[Doubt]

    @property
    def columns(self) -> list[Column]:
        """Those that tell stacks apart."""
        return [*self.specimen, *self.within.splitting, *self.region]


def label_rows(
    table: Table, choice: Choice, axis: Axis, kept: list[int], values: Places
) -> RowLabels:
    """`values` are the first column of measurements."""
    groups, stated, count = choice.groups, choice.named.group_by, len(kept)
    places = [axis.places[k] for k in kept] if axis.column else None
    taken = {*choice.values, *choice.position, axis.column, choice.image, *groups.region}
    taken |= {*groups.specimen, *choice.named.columns}
    spare = [c for c in table.columns if c not in taken]
    if places and not stated:
        splits.refuse_holes(spare)
    specimen, stems, doubts = groups.specimen, [], list[Doubt]()
    if axis.stems and not specimen:
        stems = [[axis.stems[k] for k in kept]]
        stems = stems if any(stems[0]) and (len(set(stems[0])) > 1 or not groups.region) else []
    if not (specimen or stems or stated):
        found, doubts = unrecognised_specimens(spare, choice, axis, kept)
        specimen, spare = [found] if found else [], [c for c in spare if c is not found]
    within = find_within(choice, [c.names for c in specimen])
    spare = [c for c in spare if c not in within.splitting]

    parts = {
        c: names_in(table, c, groups, kept) for c in (*specimen, *within.splitting, *groups.region)
    }
    regions = joined([parts[c].names for c in groups.region], count)
    if choice.image and not groups.region and not stated:
        regions = outline_names(choice.image, kept)
    own = [*stems, *(parts[c].names for c in specimen)]
    subjects = joined([*own, *(parts[c].names for c in within.splitting)], count)
    before = within.splitting
    stacks = list(zip(subjects, regions, strict=True)) if spare else []
    within = with_rater(within, spare, kept, stacks, places, values)
    for column in within.splitting[len(before) :]:
        parts[column] = names_in(table, column, groups, kept)
        subjects = joined([subjects, parts[column].names], count)
        spare.remove(column)

    subjects, of_subjects = unified(groups, subjects, regions, places or kept)
    regions, of_regions = unified(groups, regions, subjects, places or kept)
    doubts += [doubt for part in parts.values() for doubt in part.doubts]
    doubts += within.doubts + of_subjects + of_regions
    if places and spare:
        shared = splits.sharing(kept, list(zip(subjects, regions, places, strict=True)))
        suspects = [c for c in spare if c in groups.within] if stated else spare
        doubts += splits.check_sums(
            suspects, shared, [*stated, *(c for c in parts if c not in stated)]
        )
    described = [c for c in (*within.conditions, within.rater) if c and c not in parts]
    names = {c: part.names for c, part in parts.items()}
    names |= {c: names_in(table, c, groups, kept).names for c in described}
    from_image = stems or (any(regions) and not groups.region)
    image = choice.image if from_image and choice.image is not axis.column else None
    fell_back = bool(groups.fallback) and "" in groups.region[0].names
    who = _who(subjects, own, within, names)
    return RowLabels(
        subjects, regions, who, specimen, within, groups.region, image, fell_back, doubts
    )


def _who(
    subjects: list[str], own: list[list[str]], within: Within, names: Mapping[Column, list[str]]
) -> dict[str, Who]:
    """`own` are the names of the specimen itself, and `names` those in each column, by row."""
    described = [c for c in (*within.conditions, within.rater) if c]
    if not described:
        return {subject: Who(subject) for subject in dict.fromkeys(subjects)}
    # No animal has two genotypes, so a name that recurs under another is another animal's.
    own = own + [
        names[c]
        for c in within.splitting
        if c is not within.rater and (c not in within.conditions or c.header.is_inborn or not own)
    ]
    specimens = _of_each(subjects, joined(own, len(subjects)))
    conditions = [_spelled_alike(_of_each(subjects, names[c])) for c in within.conditions]
    raters = _spelled_alike(_of_each(subjects, names[within.rater])) if within.rater else {}
    return {
        subject: Who(
            specimens.get(subject, UNNAMED if own else ""),
            " / ".join(filter(None, (part.get(subject) for part in conditions))),
            raters.get(subject, ""),
        )
        for subject in dict.fromkeys(subjects)
    }


def _of_each(subjects: list[str], names: list[str]) -> dict[str, str]:
    """The first name that each subject has."""
    pairs = dict.fromkeys(zip(subjects, names, strict=True))
    return {subject: name for subject, name in reversed(pairs) if name not in ("", UNNAMED)}


def _spelled_alike(names: dict[str, str]) -> dict[str, str]:
    same = {form: forms[0] for forms in spellings(names.values()) for form in forms}
    return {subject: same.get(name, name) for subject, name in names.items()}
