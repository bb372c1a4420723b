"""A column's cells as the names of its rows: blanks filled, and spellings made one."""

from collections.abc import Hashable, Sequence
from itertools import pairwise
from typing import NamedTuple

from cavalieri.common.cures import giving
from cavalieri.common.wording import listed, quoted
from cavalieri.reading.doubts import Doubt
from cavalieri.reading.tables.layout.groups import Groups
from cavalieri.reading.tables.names import meet, spellings, split_label
from cavalieri.reading.tables.table import Column, Table

UNNAMED = "(blank)"


class Names(NamedTuple):
    names: list[str]
    doubts: list[Doubt]


def names_in(table: Table, column: Column, groups: Groups, kept: list[int]) -> Names:
    names, doubts = [column.names[k] for k in kept], []
    if "" not in names:
        return Names(names, [])
    if groups.fallback and column is groups.region[0]:
        pairs = [(name, groups.fallback.names[k]) for name, k in zip(names, kept, strict=True)]
        names = [name or kind for name, kind in pairs]
        kinds = {kind for name, kind in pairs if kind and not name}
        if left := next((pair for pair in pairs if pair[0] and pair[0] != pair[1] in kinds), None):
            doubts.append(
                Doubt(
                    "named_apart",
                    f"Outlines named {quoted(left[0])} were kept apart from the rest of "
                    f"{quoted(left[1])}. To include them, give {quoted(groups.fallback.name)} as "
                    "`group_by`.",
                    giving(group_by=groups.fallback.name),
                )
            )
    elif not groups.exported and names[0] and not any(a == b != "" for a, b in pairwise(names)):
        # A name stands only on the first row of its block, as merged cells leave it.
        for k in range(1, len(names)):
            names[k] = names[k] or names[k - 1]
    if "" in names:
        doubts.append(
            Doubt(
                "blank_names",
                f"{table.where(kept[names.index('')], column)} has no name in "
                f"{quoted(column.name)}. Such rows are reported as {UNNAMED}, and are missing "
                "from the others: fill in the names.",
            )
        )
    return Names([name or UNNAMED for name in names], doubts)


def outline_names(image: Column, kept: list[int]) -> list[str]:
    """Regions from ImageJ labels such as "stack.tif:cortex:3", if the same names keep coming."""
    parts = {label: [*split_label(label), ""][1] for label in set(image.names)}
    names = [parts[image.names[k]] for k in kept]
    distinct = set(names)
    named = all(name[:1].isalpha() for name in distinct) and 1 < len(distinct) <= len(names) / 2
    numbered = len({name.rstrip("0123456789") for name in distinct}) == 1 and len(distinct) > 4
    return names if named and not numbered else [""] * len(kept)


def unified(
    groups: Groups, names: list[str], others: list[str], places: Sequence[Hashable]
) -> Names:
    """Typed names that differ only in letter case are one, unless they meet on a section."""
    same: dict[str, str] = {}
    doubts = []
    for forms in spellings(names)[:50]:
        if groups.exported or meet(forms, names, zip(others, places, strict=True)):
            doubts.append(
                Doubt(
                    "similar_names",
                    f"{listed(forms)} were kept apart. If they are one and the same, spell them "
                    "alike.",
                )
            )
        else:
            same |= dict.fromkeys(forms, forms[0])
            doubts.append(
                Doubt(
                    "names_merged",
                    f"{listed(forms)} were taken as one name. If they are not, rename one.",
                    names=tuple(forms),
                )
            )
    return Names([same.get(name, name) for name in names] if same else names, doubts)


def joined(parts: Sequence[list[str]], count: int) -> list[str]:
    """Each row's names in one."""
    if len(parts) < 2:
        return parts[0] if parts else [""] * count
    return [" / ".join(filter(None, names)) for names in zip(*parts, strict=True)]
