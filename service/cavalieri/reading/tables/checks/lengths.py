"""Checks the distances that the options give against unused columns of gaps and thicknesses."""

from collections.abc import Iterator
from math import isclose, log
from statistics import median
from typing import NamedTuple

from cavalieri.common.limits import MAX_MAGNITUDE
from cavalieri.common.messages import Name, say
from cavalieri.common.units import Quantity, parse_quantity, parse_unit
from cavalieri.reading.doubts import Doubt
from cavalieri.reading.tables.asking import answer, as_gaps, as_slabs, ask, ignoring, refuse
from cavalieri.reading.tables.patterns import THOUSANDS, moves_with, near, steps_in
from cavalieri.reading.tables.record import Layout
from cavalieri.reading.tables.table import Column
from cavalieri.reading.tables.vocabulary import Cue, Meaning

# Lengths within these shares of the spacing may be what really lies between the sections.
_LEAST_SHARE, _MOST_SHARE = 0.45, 2.5
# A slab may be so many times the spacing, if that was given as the thickness of a thin section.
_THICKEST_SLAB = 12


class _Unused(NamedTuple):
    """An unused column of lengths that differ from the spacing."""

    column: Column
    shares: list[float]
    """Each length over the spacing."""
    rows: list[int]
    """Those in which the two differ."""
    of_the_object: bool
    """They grow and shrink with the areas, as the object's own thickness does."""

    @property
    def like_the_spacing(self) -> bool:
        return _LEAST_SHARE <= median(self.shares) <= _MOST_SHARE

    @property
    def are_gaps(self) -> bool:
        worded = is_of_gaps(self.column) and self.like_the_spacing
        return worded or self.column.meaning is Meaning.GAP

    @property
    def spread(self) -> float:
        return max(self.shares) / min(self.shares)

    @property
    def set_on_a_knife(self) -> bool:
        """Whether they take a few different values, of which the spacing is one."""
        few = len(set(self.shares)) <= min(4, len(self.shares) / 2) and self.spread > 1.1
        of_slabs = is_of_slabs(self.column) or not self.of_the_object
        return few and of_slabs and any(isclose(share, 1) for share in self.shares)


def is_of_gaps(column: Column) -> bool:
    worded = column.meaning in (Meaning.UNKNOWN, Meaning.OTHER) and column.has(Cue.DISTANCE)
    return (column.meaning is Meaning.GAP or worded) and column.numeric


def is_of_slabs(column: Column) -> bool:
    if column.meaning is Meaning.THICKNESS:
        return column.numeric and not column.has(Cue.TISSUE)
    worded = column.has(Cue.SLAB if column.header.has_unit(1) else Cue.SLAB_SIZE)
    return worded and not column.has(Cue.DISTANCE) and column.numeric


def unequal_slabs(layout: Layout) -> None:
    """Refuse one spacing for slabs of different thicknesses."""
    for found in _unused(layout):
        column = found.column
        if found.are_gaps or not found.like_the_spacing or column.has(Cue.TISSUE):
            continue
        # Mounted sections shrink unevenly, but not by so much.
        far_apart = found.spread > 1.5 and is_of_slabs(column) and not found.of_the_object
        if found.set_on_a_knife or far_apart:
            message = say(
                "{} gives the sections different thicknesses, so one spacing does not place them. "
                "If they are slabs that touch, name it with `thickness_column`; if it holds the "
                "distances between them, with `gap_column`. If the spacing is right, leave it out "
                "with `ignore_column`.",
                Name(column.name),
            )
            right = ignoring("The spacing is right", layout.table, column)
            answers = as_slabs(column), as_gaps(column), right
            raise refuse("thickness_column", "ambiguous_column", message, *answers)


def unused_lengths(layout: Layout) -> Iterator[Doubt]:
    """Ask about gaps or thicknesses that differ from the spacing, where they do."""
    for found in _unused(layout):
        column, usual = found.column, median(found.shares)
        slabs = is_of_slabs(column) and max(found.shares) > 0.8
        slabs = slabs and _LEAST_SHARE <= usual < _THICKEST_SLAB
        unknown = column.meaning is Meaning.UNKNOWN and not column.has(Cue.TISSUE)
        unknown = unknown and found.spread < 4 and 0.7 < usual < 1.4
        if not found.are_gaps and (slabs or (found.like_the_spacing and found.set_on_a_knife)):
            code, answers = "thickness_unused", (as_slabs(column), as_gaps(column))
        elif found.are_gaps or unknown:
            code, answers = "gaps_unused", (as_gaps(column), as_slabs(column))
        else:
            continue
        message = say(
            "The lengths in {} differ from the spacing, and were not used. Name it with "
            "`gap_column` if they are distances between sections, or with `thickness_column` if "
            "they are thicknesses of slabs that touch.",
            Name(column.name),
        )
        yield ask(code, message, *answers, rows=found.rows)


def _unused(layout: Layout) -> Iterator[_Unused]:
    columns = [] if layout.measured or layout.kind == "cells" else layout.spare
    for column in filter(_holds_lengths, columns):
        lengths = [n for n in column.numbers if n and n > 1 / MAX_MAGNITUDE]
        unit, length = column.header.unit, parse_unit(layout.units.length or "")
        factor = Quantity(1.0, unit).to(length) / _spacing(layout)
        if lengths and not (unit and length):  # take the likeliest unit
            usual = median(lengths) * factor
            factor *= min(THOUSANDS, key=lambda k: abs(log(usual * k)))
        differing = {n for n in set(lengths) if not isclose(n * factor, 1, rel_tol=0.005)}
        if differing and (is_of_gaps(column) or max(lengths) * factor >= _LEAST_SHARE):
            rows = [k for k, n in enumerate(column.numbers) if n in differing]
            shares = [n * factor for n in lengths]
            yield _Unused(column, shares, rows, moves_with(column.first_numbers, layout.values[0]))


def _holds_lengths(column: Column) -> bool:
    unit = column.header.unit
    if not column.numeric or (unit and unit.dimension != 1):
        return False
    if column.has(Cue.INTERVAL) and not unit and column.is_a_setting:
        return not min(column.distinct).isdigit()  # a whole number counts sections
    unknown = unit is not None and (column.meaning is Meaning.UNKNOWN or column.has(Cue.EXTENT))
    return (
        unknown or column.meaning is Meaning.THICKNESS or is_of_gaps(column) or is_of_slabs(column)
    )


def _spacing(layout: Layout) -> float:
    """Return the distance between neighbouring sections that the options come to."""
    given, rows = layout.units.distances, layout.sample
    if given.intended:
        return given.intended
    places = {r.place for r in rows if r.subject == rows[0].subject and r.place is not None}
    return (given.thickness or 1) * median(steps_in(sorted(places)) or [1]) or 1


def unused_mounted_thickness(layout: Layout) -> Iterator[Doubt]:
    """Ask about measured thicknesses, where another thickness was given for all sections."""
    if layout.kind != "cells" or layout.mounted or not layout.options.disector_height:
        return
    for column in layout.spare:
        measured = column.meaning is Meaning.THICKNESS and not column.has(Cue.CUT)
        if measured and column.numeric and _differs(column, layout.options.mounted_thickness):
            message = say(
                "{} was not used, and `mounted_thickness` was taken for every section. To use each "
                "specimen's own thickness, name the column with `mounted_thickness_column`.",
                Name(column.name),
            )
            own = answer(
                "Use the column", mounted_thickness_column=column.name, mounted_thickness=""
            )
            yield ask("thickness_unused", message, own)


def _differs(column: Column, given: str | float | None) -> bool:
    """Tell whether thicknesses vary, or are all headed as measured and not the one given."""
    if len(column.distinct) > 1:
        return True
    stated = parse_quantity(given or "") if column.has(Cue.MOUNTED) else None
    return bool(stated and any(not near(n, stated.to(column.header.unit)) for n in column.sample))
