"""Columns of gaps and thicknesses that no option names, and that could change the volume."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from math import isclose
from statistics import median

from cavalieri.common.cures import Cure, giving
from cavalieri.common.units import Quantity, parse_unit
from cavalieri.common.wording import quoted
from cavalieri.reading.doubts import Doubt, refusal
from cavalieri.reading.tables.layout.axis import Places
from cavalieri.reading.tables.layout.record import Layout
from cavalieri.reading.tables.table import SAMPLED_ROWS, Column
from cavalieri.reading.tables.vocabulary import Meaning

_OF_THE_TISSUE = re.compile(
    r"cort|wall|wand|layer|mean|average|avg|max|min|mount|skin|trab|\btb\b|rinde"
)
_OF_THE_SLAB = re.compile(r"(.* )?(slab|slice|section|scheibe|schicht|tranche)\w*( .*)?|t|d|h")
_SIZE_OF_THE_SLAB = re.compile(r"(slab|slice|section) (width|depth|height|length)")
_OF_A_GAP = re.compile(
    r"dist\b|distan|abstand|separation|increment|pitch|\bstep size|^(d|δ|delta) ?z$"
)
_NO_DISTANCES = {"spacing": "", "cut_thickness": "", "every": ""}


def require_distances(layout: Layout, spare: list[Column]) -> None:
    given, axis = layout.units.distances, layout.axis
    placed = layout.measured or given.intended or (axis.column and given.thickness)
    if placed or layout.choice.kind == "cells":
        return
    message = "The file has no positions. Give `spacing`, the distance between sampled sections"
    cure = giving(spacing=None)
    if given.thickness:
        message += ", in place of `cut_thickness`; or add `every`: 6 if every sixth was measured."
        cure = giving(every=None)
    elif axis.column:
        message += ", or `cut_thickness`, the distance per unit of section number."
    else:
        message += ", or name their column with `position_column`."
    lengths = [
        c for c in spare if c.numeric and c.meaning is Meaning.UNKNOWN and c.header.has_unit(1)
    ]
    lengths = [c for c in spare if _is_of_gaps(c)] + [c for c in lengths if not _is_of_slabs(c)]
    if unused := next((d for d in layout.doubts if d.code == "positions_unused"), None):
        message, cure = f"{message} {unused.message}", unused.cure or cure
    elif gap := next(iter(lengths), None):
        message += f" If {quoted(gap.name)} holds those distances, name it with `gap_column`."
        cure = _using("gap_column", gap)
    elif slabs := next((c for c in spare if _is_of_slabs(c)), None):
        message += (
            f" If the sections are slabs that touch, name {quoted(slabs.name)} with "
            "`thickness_column`."
        )
        cure = _using("thickness_column", slabs) if len(slabs.distinct) > 1 else cure
    raise refusal("spacing", message, "missing", cure)


def _using(option: str, column: Column) -> Cure:
    return giving(**{option: column.name}, **_NO_DISTANCES)


def _is_of_gaps(column: Column) -> bool:
    worded = column.meaning in (Meaning.UNKNOWN, Meaning.OTHER) and _OF_A_GAP.search(
        column.header.words
    )
    return bool(column.meaning is Meaning.GAP or worded) and column.numeric


def _is_of_slabs(column: Column) -> bool:
    words = column.header.words
    if column.meaning is Meaning.THICKNESS:
        return column.numeric and not _OF_THE_TISSUE.search(words)
    pattern = _OF_THE_SLAB if column.header.has_unit(1) else _SIZE_OF_THE_SLAB
    return bool(pattern.fullmatch(words)) and not _OF_A_GAP.search(words) and column.numeric


def check_lengths(layout: Layout, spare: list[Column], spacing: float | None) -> Iterator[Doubt]:
    """`spacing` is the distance between sections that the options come to."""
    if layout.measured or not spacing or layout.choice.kind == "cells":
        return
    for column in spare:
        unknown = column.meaning is Meaning.UNKNOWN or column.header.words in ("width", "height")
        is_length = unknown and column.header.has_unit(1)
        named = column.meaning is Meaning.THICKNESS or _is_of_gaps(column) or _is_of_slabs(column)
        if not (named or is_length):
            continue
        interval = column.header.words.endswith("interval") and not column.header.unit
        if interval and len(column.distinct) == 1 and min(column.distinct).isdigit():
            continue  # counted in sections
        if not (shares := _over(spacing, column, layout)):
            continue
        low, high = min(shares), max(shares)
        if isclose(low, 1, rel_tol=0.005) and isclose(high, 1, rel_tol=0.005):
            continue
        if column.meaning is Meaning.GAP or (_is_of_gaps(column) and 0.45 <= median(shares) <= 2.5):
            message = (
                f"{quoted(column.name)} was not used. If it holds measured distances between "
                "sections, name it with `gap_column`."
            )
            yield Doubt("gaps_unused", message, _using("gap_column", column))
        elif 0.45 <= median(shares) <= 2.5 or (_is_of_slabs(column) and 1 < median(shares) < 12):
            yield from _of_the_size_of_the_spacing(column, shares, layout.values[0])


def _over(spacing: float, column: Column, layout: Layout) -> list[float]:
    """Its lengths over the spacing. Where a unit is missing, in the likeliest one."""
    lengths = [n for n in column.numbers if n and 0 < n < 1e30] if column.numeric else []
    unit, length = column.header.unit, parse_unit(layout.units.length or "")
    if not lengths or (unit and unit.dimension != 1):
        return []
    factor = Quantity(1.0, unit).to(length) / spacing
    if not (unit and length):
        factor *= next((k for k in (1, 1e-3, 1e3) if 0.04 < median(lengths) * factor * k < 40), 1)
    return [n * factor for n in lengths]


def _of_the_size_of_the_spacing(
    column: Column, shares: list[float], areas: Places
) -> Iterator[Doubt]:
    """Sections as thick as their spacing touch, and each then counts by its own thickness."""
    name, cure = quoted(column.name), _using("thickness_column", column)
    varies = max(shares) > 1.1 * min(shares) and median(shares) <= 2.5
    # A knife is set to a few values, and the spacing that the user gave is one of them.
    set_values = 2 * len(set(shares)) <= len(shares) and any(isclose(s, 1) for s in shares)
    of_object = _grows_with(column, areas)
    set_values = set_values and (_is_of_slabs(column) or not of_object)
    # Mounted sections shrink unevenly, but not by so much.
    far_apart = max(shares) > 1.5 * min(shares) and not of_object
    of_tissue = _OF_THE_TISSUE.search(column.header.words)
    if varies and not of_tissue and (set_values or (far_apart and _is_of_slabs(column))):
        message = (
            f"{name} gives the sections different thicknesses, so one spacing does not place them. "
            "If they are slabs that touch, name it with `thickness_column`; if it holds the "
            "distances between them, with `gap_column`. If the spacing is right, leave it out "
            "with `ignore_column`."
        )
        raise refusal("thickness_column", message, "ambiguous_column", cure)
    if (_is_of_slabs(column) and max(shares) > 0.8) or (varies and set_values):
        message = (
            f"The thicknesses in {name} differ from the spacing, and were not used. If the "
            "sections are slabs that touch, name it with `thickness_column`."
        )
        yield Doubt("thickness_unused", message, cure)
    elif (
        column.meaning is Meaning.UNKNOWN
        and max(shares) < 4 * min(shares)
        and 0.7 < median(shares) < 1.4
    ):
        message = (
            f"{name} holds lengths about as large as the spacing, and was not used. Name it with "
            "`gap_column` if they are distances between sections, or with `thickness_column` if "
            "they are thicknesses of slabs that touch."
        )
        yield Doubt("gaps_unused", message, _using("gap_column", column))


def _grows_with(column: Column, areas: Places) -> bool:
    """As the thickness of the object itself does."""
    pairs = [(n, a) for n, a in zip(column.first_numbers, areas, strict=False) if n and a]
    moves = [(b[0] > a[0]) == (b[1] > a[1]) for a, b in pairwise(pairs) if a[0] != b[0]]
    return len(moves) > 2 and sum(moves) > 0.8 * len(moves)


def check_positions(layout: Layout) -> Iterator[Doubt]:
    """Gaps taken for positions shuffle the rows, and turn a smooth profile into a rough one."""
    column, choice = layout.axis.column, layout.choice
    if (
        column is None
        or not layout.axis.measured
        or choice.named.position
        or len(choice.position) > 1
    ):
        return
    stacks = defaultdict(list)
    labels = zip(layout.labels.subjects, layout.labels.regions, strict=True)
    for k, label in zip(layout.rows.kept[:SAMPLED_ROWS], labels, strict=False):
        if (place := layout.axis.places[k]) is not None:
            stacks[label].append((place, layout.values[0][k] or 0.0))
    votes = [_like_gaps(rows) for rows in stacks.values() if len(rows) > 2]
    if votes and 2 * sum(votes) > len(votes):
        option = "thickness_column" if _is_of_slabs(column) else "gap_column"
        message = (
            f"{quoted(column.name)} was read as positions, but does not rise or fall down the "
            "rows. If it holds the distances between neighbouring sections, name it with "
            "`gap_column`; if the thicknesses of slabs, with `thickness_column`."
        )
        yield Doubt("positions_like_gaps", message, _using(option, column))


def _like_gaps(rows: list[tuple[float, float]]) -> bool:
    """Of (position, area) in the order of the rows."""
    places = [place for place, _ in rows]
    sizes = places[1:] if places[0] == 0 else places[:-1] if places[-1] == 0 else places
    if min(sizes) <= 0 or max(sizes) > 8 * median(sizes) or min(sizes) < median(sizes) / 4:
        return False
    if len(set(sizes)) <= 2:
        return len(sizes) > 3 or len(set(sizes)) == 1
    rounded = [round(place / max(sizes), 3) for place in places]
    if rounded in (sorted(rounded), sorted(rounded, reverse=True)):
        return False
    as_listed, by_place = (
        sum(abs(b[1] - a[1]) for a, b in pairwise(order)) for order in (rows, sorted(rows))
    )
    order = sorted(set(places))
    gaps = [b - a for a, b in pairwise(order)]
    if len(order) < len(places):  # a second outline, or a second run, of evenly spaced sections
        return max(places) < 2.5 * min(sizes) and (
            as_listed < by_place or max(gaps) > 1.5 * min(gaps)
        )
    return as_listed <= by_place or max(gaps) > 2.5 * min(gaps)
