"""Which columns hold the measurements, and which place them."""

from dataclasses import dataclass
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from cavalieri.common.cures import giving
from cavalieri.common.units import parse_quantity
from cavalieri.common.wording import listed
from cavalieri.reading.doubts import Doubt, refusal
from cavalieri.reading.tables.layout.groups import Groups, group_columns
from cavalieri.reading.tables.layout.measures import find_measures, kind_of
from cavalieri.reading.tables.layout.named_columns import Named, find_named, only
from cavalieri.reading.tables.table import Column, Table
from cavalieri.reading.tables.vocabulary import Meaning, names_a_section
from cavalieri.schemas.reading import ValueKind
from cavalieri.schemas.table_options import TableOptions


@dataclass(frozen=True)
class Choice:
    named: Named
    values: list[Column]
    kind: ValueKind
    position: list[Column]
    """One column, or the coordinates of points on a line."""
    section: Column | None
    either: bool
    """`position` may hold section numbers instead: its header does not say."""
    image: Column | None
    groups: Groups
    doubts: list[Doubt]

    @property
    def gap(self) -> Column | None:
        return self.named.gap

    @property
    def thickness(self) -> Column | None:
        return self.named.thickness


class _Placing(NamedTuple):
    position: list[Column]
    section: Column | None = None
    either: bool = False


def choose_columns(table: Table, options: TableOptions) -> Choice:
    named = find_named(table, options)
    free = [c for c in table.columns if c not in named.columns]
    image = next((c for c in free if c.meaning is Meaning.IMAGE and not c.numeric), None)
    doubts = []
    if named.position or named.section:
        positions, section, either = [*filter(None, [named.position])], named.section, False
    else:
        positions, section, either = _placing(table, free, named, options)
        if either and positions[0].meaning is not Meaning.AXIS:
            doubts.append(_axis_assumed(table, positions[0]))
    free = [c for c in free if c not in (*positions, section)]
    values, guesses = (named.areas, []) if named.areas else find_measures(table, free, options)
    taken = set(values)
    free = [c for c in free if c not in taken]
    if not positions and section is None and image is None:
        # In a long table an unnamed running number counts outlines, not sections.
        wide = len(values) > 1 or values[0].meaning is not Meaning.AREA
        indices = [c for c in free if c.meaning in (Meaning.SLIDE, Meaning.INDEX) and c.numeric]
        indices.sort(key=lambda c: c.meaning is not Meaning.SLIDE)
        section = next((c for c in indices if c.header.words or wide), None)
        if section and not (section.header.words or named.gap or named.thickness):
            positions, section, either = [section], None, True
    image = None if image in values else image
    groups, kind = group_columns(table, free, named), kind_of(values, options)
    return Choice(named, values, kind, positions, section, either, image, groups, doubts + guesses)


def _placing(table: Table, free: list[Column], named: Named, options: TableOptions) -> _Placing:
    positions = [c for c in free if c.meaning is Meaning.POSITION and c.numeric]
    sections = [c for c in free if c.meaning is Meaning.SECTION] or [
        c
        for c in free
        if c.meaning in (Meaning.REGION, Meaning.UNKNOWN, Meaning.INDEX)
        and all(names_a_section(name, in_full=True) for name in c.distinct)
    ]
    by_lengths = named.gap or named.thickness
    by_numbers = (options.cut_thickness and not options.every) or options.frame_area
    if positions and not by_lengths and not (by_numbers and sections):
        if [c.header.words for c in positions] != [f"position {axis}" for axis in "ras"]:
            only(positions, "position_column", "positions")
        return _Placing(positions, sections[0] if len(sections) == 1 else None)
    if len(sections) > 1:
        sections = [c for c in sections if len(c.distinct) > 1] or sections[:1]
    if sections or by_lengths:
        return _Placing(
            [], only(sections, "section_column", "section numbers") if sections else None
        )
    if axes := [c for c in free if c.meaning is Meaning.AXIS and c.numeric]:
        return _Placing([only(axes, "position_column", "positions")], None, True)
    numeric = [c for c in free if c.numeric]
    own_axes = [
        c.names for c in numeric if c.meaning is Meaning.UNKNOWN and c.header.ends_in_an_axis
    ]
    if any(len(set(row) - {""}) > 1 for row in zip(*own_axes, strict=True)):
        message = (
            "Tables stand side by side, each with its own sections. Put them one below the other "
            "with a column of names, or read one with `area_column` and its `section_column` or "
            "`position_column`."
        )
        cure = giving(section_column=None, area_column=None)
        raise refusal("section_column", message, "ambiguous_column", cure)
    columns = len(numeric) + bool(named.areas)
    if columns < 2 or not numeric or not _could_be_axis(table, numeric, columns == 2, options):
        return _Placing([])
    return _Placing(numeric[:1], None, not numeric[0].header.has_unit(1))


def _axis_assumed(table: Table, column: Column) -> Doubt:
    message = (
        f"{listed([column.name])} was taken to place the sections: as section numbers if they "
        "are regular and a spacing is given, else as positions. If it holds areas, name all "
        f"such columns with `area_column`.{table.comma_advice}"
    )
    return Doubt("axis_assumed", message)


def _could_be_axis(table: Table, numeric: list[Column], pair: bool, options: TableOptions) -> bool:
    """Whether the first column only rises or only falls, as an object's areas seldom do."""
    header = numeric[0].header
    stems = [c.header.words.rstrip("0123456789") for c in numeric[:2]]
    if table.header_row is None:
        plausible = pair
    else:  # Rat 1 beside Rat 2 is no axis
        plausible = (header.meaning is Meaning.UNKNOWN or header.words == "x") and stems != stems[
            :1
        ] * 2
    if header.has_unit(2) or not plausible:
        return False
    steps = [b - a for a, b in pairwise(n for n in numeric[0].numbers if n is not None)]
    if not steps or min(steps) < 0 < max(steps):
        return False
    if header.has_unit(1):
        return True
    if table.header_row is not None and not _fits_the_spacing(steps, options):
        return False  # the areas of an object that tapers
    return pair or (len(steps) > 1 and min(steps) > 0 and max(steps) < 3.5 * min(steps))


def _fits_the_spacing(steps: list[float], options: TableOptions) -> bool:
    """Whether they are those of section numbers, or of positions at about the given spacing."""
    spacing, sizes = parse_quantity(options.spacing or ""), [abs(step) for step in steps if step]
    if spacing is None or not sizes:
        return True
    usual = median(sizes)
    numbered = all(size.is_integer() and size % min(sizes) == 0 for size in sizes)
    regular = numbered and 2 * sizes.count(min(sizes)) >= len(sizes)
    return regular or any(0.75 < usual / spacing.value * k < 1.33 for k in (1, 1e3, 1e-3))
