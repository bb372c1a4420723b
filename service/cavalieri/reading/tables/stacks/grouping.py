"""Tells which cells of a table belong to which stack."""

from collections import Counter, defaultdict
from typing import NamedTuple

from cavalieri.common.cures import giving
from cavalieri.common.limits import MAX_BATCH_ITEMS
from cavalieri.common.messages import say
from cavalieri.reading.doubts import refusal
from cavalieri.reading.tables.names import tidy
from cavalieri.reading.tables.record import Layout, Who
from cavalieri.reading.tables.table import Column, Places
from cavalieri.reading.tables.vocabulary import Meaning


class Cells(NamedTuple):
    """The cells of one stack."""

    subject: str
    region: str
    who: Who
    column: Column
    values: Places
    """Of the whole column."""
    rows: list[int]
    """Indices into the table's rows."""


def group_cells(layout: Layout, has_regions: bool) -> list[list[Cells]]:
    """Return each specimen's cells, by region. `has_regions` says that an option names a region."""
    labels, columns = layout.labels, layout.area_columns
    rows = defaultdict(list)
    keys = zip(labels.subjects, labels.regions, strict=True)
    for k, key in zip(layout.kept, keys, strict=True):
        rows[key].append(k)
    if len(rows) * len(columns) > MAX_BATCH_ITEMS:
        message = say(
            "The limit is {:,} stacks: split the file, or check `group_by`.", MAX_BATCH_ITEMS
        )
        raise refusal("group_by", message, "too_long")
    unnamed = list(rows) == [("", "")]
    of_regions = any(subject for subject, _ in rows) or (unnamed and has_regions)
    named_by_column = layout.wide or (unnamed and layout.header_names_the_object)
    of_raters = layout.wide and all(column.header.names_a_rater for column in columns)
    groups = defaultdict(list)
    for column, name, values in zip(columns, _names(columns), layout.values, strict=True):
        for (subject, region), own in rows.items():
            who = labels.who[subject]
            if of_raters:
                subject, who = f"{subject} / {name}" if subject else name, who._replace(rater=name)
            elif named_by_column and of_regions:
                region = f"{region} / {name}" if region else name
            elif named_by_column:
                subject, who = name, who._replace(specimen=name)
            groups[subject].append(Cells(subject, region, who, column, values, own))
    return list(groups.values())


def _names(columns: list[Column]) -> list[str]:
    labels = Counter(c.header.label for c in columns)
    return [(labels[c.header.label] == 1 and c.header.label) or c.name for c in columns]


def other_labels(layout: Layout, rows: list[int]) -> dict[str, str]:
    """Return by header the value of each unused column that has just one in these rows."""
    labels: dict[str, str] = {}
    for column in layout.labels.unused:
        first, last = column.cells[rows[0]], column.cells[rows[-1]]
        if first == last or "" in (first, last):
            values = {tidy(cell) for cell in set(map(column.cells.__getitem__, rows))} - {""}
            labels |= {column.name: values.pop()} if len(values) == 1 else {}
    return labels


def places_of_rows(layout: Layout) -> Places:
    """Return the section number or the position of each row of the table."""
    table, axis = layout.table, layout.axis
    if not axis.column:
        return _in_row_order(layout)
    places = axis.places.copy()
    if axis.numbering and len(set(places)) < len(places):
        for k in _clashes(layout, axis.numbering, places):
            places[k] = None  # two sections in one place are not outlines to add up
    for slide in table.columns:
        if slide.meaning is not Meaning.SLIDE or slide in layout.labels.columns:
            continue
        if clashes := _clashes(layout, slide, places):
            message = (
                "The section numbers begin again on another slide. Number each specimen's sections "
                "throughout; if each slide is a specimen, name its column with `group_by`."
            )
            cure = giving(group_by=slide.name)
            raise table.fault(clashes[0], axis.column, message, "repeated_position", cure)
    return places


def _in_row_order(layout: Layout) -> Places:
    """Number each row as the next section of its group, for a table that has no such column."""
    groups = list(zip(layout.labels.subjects, layout.labels.regions, strict=True))
    if len(set(groups)) == 1:
        return [float(row) for row in layout.table.rows]  # so an empty row is a lost section
    seen: Counter[tuple[str, str]] = Counter()
    places: Places = [None] * len(layout.table.rows)
    for k, group in zip(layout.kept, groups, strict=True):
        seen[group] += 1
        places[k] = float(seen[group])
    return places


def _clashes(layout: Layout, column: Column, places: Places) -> list[int]:
    """Return the rows that share a specimen's place with an earlier one, but differ in `column`."""
    first: dict[tuple[str, float], str] = {}
    names = column.names
    return [
        k
        for k, subject in zip(layout.kept, layout.labels.subjects, strict=True)
        if (place := places[k]) is not None
        and names[k]
        and first.setdefault((subject, place), names[k]) != names[k]
    ]
