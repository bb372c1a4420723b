"""Turns a column's cells into the names of its rows: blanks filled, and spellings made one."""

from collections.abc import Hashable, Sequence
from itertools import pairwise

from cavalieri.common import messages
from cavalieri.common.messages import say
from cavalieri.reading.doubts import Doubt
from cavalieri.reading.tables.asking import answer, ask
from cavalieri.reading.tables.names import meet, spellings
from cavalieri.reading.tables.table import Column, Table

UNNAMED = "(blank)"
_MOST_SPELLINGS = 50


def filled(table: Table, column: Column, kept: list[int]) -> list[str]:
    """Return each kept row's name. One above a block of blanks, as in merged cells, fills it."""
    names = [column.names[k] for k in kept]
    if "" not in names:
        return names
    if not table.exported and names[0] and not any(a == b != "" for a, b in pairwise(names)):
        for k in range(1, len(names)):
            names[k] = names[k] or names[k - 1]
    return [name or UNNAMED for name in names]


def joined(parts: Sequence[list[str]], count: int) -> list[str]:
    """Return each row's names as one. An empty list is no part."""
    parts = [part for part in parts if part]
    if len(parts) > 1:
        return [" / ".join(filter(None, names)) for names in zip(*parts, strict=True)]
    return parts[0] if parts else [""] * count


def unified(
    table: Table, kept: list[int], names: list[str], others: list[str], places: Sequence[Hashable]
) -> tuple[list[str], list[Doubt]]:
    """Merge typed names that differ only in letter case or spaces, unless they share a section."""
    same: dict[str, str] = {}
    doubts = []
    for forms in spellings(names)[:_MOST_SPELLINGS]:
        met, listed = meet(forms, names, zip(others, places, strict=True)), messages.names(forms)
        rows = (k for k, name in zip(kept, names, strict=True) if name in forms)
        if not (met or table.exported):
            same |= dict.fromkeys(forms, forms[0])
            message = say("{} were taken as one name. If they are not, rename one.", listed)
            doubts.append(ask("names_merged", message, answer("They are different"), rows=rows))
        elif not (met and table.exported):  # a program that lists both on a section means both
            message = say("{} were kept apart. If they are the same, spell them alike.", listed)
            doubts.append(ask("similar_names", message, answer("They are the same"), rows=rows))
    return [same.get(name, name) for name in names] if same else names, doubts
