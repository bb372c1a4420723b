"""Which columns name the specimens and the regions, as far as their headers show."""

import re
from typing import NamedTuple

from cavalieri.reading.tables.layout.named_columns import Named
from cavalieri.reading.tables.table import Column, Table
from cavalieri.reading.tables.vocabulary import WITHIN_A_SPECIMEN, Meaning

# Names that a program gives to an outline that nobody named.
_UNNAMED = re.compile(
    r"(path)?(annotation|roi|outline|polygon|geometry|rectangle|ellipse|object|detection)?"
    r"(object)?[\d _()-]*",
    re.IGNORECASE,
)
_SECOND_CHOICE = ("name", "class", "classification", "roi")


class Groups(NamedTuple):
    specimen: list[Column]
    within: list[Column]
    """Conditions, raters, channels and the like, which may split a specimen further."""
    region: list[Column]
    fallback: Column | None
    """Names a region where the first of `region` does not."""
    exported: bool
    """A program wrote the names, so blanks and letter case are meant."""


def group_columns(table: Table, free: list[Column], named: Named) -> Groups:
    exported = any(c.header.words in ("object id", "object type", "parent") for c in table.columns)
    specimen = (
        [named.specimen] if named.specimen else [c for c in free if c.meaning is Meaning.SPECIMEN]
    )
    if not specimen and not exported:
        # Unless it numbers the rows, an "ID" names the specimen.
        specimen = [
            c for c in free if c.header.words == "id" and 2 * len(c.distinct) <= len(c.cells)
        ]
    within = [c for c in (named.condition, named.rater) if c]
    within += [c for c in free if c.meaning in WITHIN_A_SPECIMEN]
    within.sort(key=lambda c: c.number)
    region = [named.region] if named.region else []
    if named.group_by:
        # Rows of different specimens are never added up, whatever else is chosen.
        for column in (c for c in named.group_by if c not in (*specimen, *within, *region)):
            if column.meaning in WITHIN_A_SPECIMEN:
                within.append(column)
            elif column.meaning in (Meaning.SPECIMEN, Meaning.IMAGE) or (
                column.meaning not in (Meaning.REGION, Meaning.SIDE)
                and not specimen
                and not exported
            ):
                specimen.append(column)
            else:
                region.append(column)
        return Groups(specimen, within, region, None, exported)
    found = [c for c in free if c.meaning is Meaning.REGION and _has_names(c)]
    found.sort(key=lambda c: (len(c.distinct) < 2, c.header.words in _SECOND_CHOICE))
    sides = [c for c in free if c.meaning is Meaning.SIDE and len(c.distinct) > 1]
    fallback = found[1] if len(found) > 1 and not region else None
    return Groups(specimen, within, (region or found[:1]) + sides, fallback, exported)


def _has_names(column: Column) -> bool:
    if column.header.words not in _SECOND_CHOICE:
        return True
    return not all(map(_UNNAMED.fullmatch, column.distinct))
