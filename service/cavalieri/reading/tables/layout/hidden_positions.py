"""Positions under an unknown header show themselves by running with the sections."""

import re
from collections import defaultdict
from collections.abc import Hashable
from itertools import pairwise
from math import isclose
from statistics import fmean, median
from typing import NamedTuple

from cavalieri.common.cures import giving
from cavalieri.common.units import parse_quantity
from cavalieri.common.wording import quoted
from cavalieri.reading.doubts import Doubt
from cavalieri.reading.tables.layout.axis import Axis, Places
from cavalieri.reading.tables.layout.choice import Choice
from cavalieri.reading.tables.table import SAMPLED_ROWS, Column, Table
from cavalieri.reading.tables.vocabulary import Meaning
from cavalieri.schemas.table_options import TableOptions

_HINT = re.compile(
    r"\b(z|ap|pos\w*|depth|\w*tiefe|\w*lage|level|c?oord\w*|location|prof[ou]nd\w*"
    r"|cumulative (dist|thick|length)\w*)\b"
)
_SIDEWAYS = re.compile(r"\b[xy]m?\b|\bb[xy]\b|centroid")
_OF_THE_OUTLINE = re.compile(r"perim|diameter|feret|radius|major|minor|circumf")
_CANDIDATES = (Meaning.UNKNOWN, Meaning.AXIS, Meaning.POSITION, Meaning.FEATURE, Meaning.OTHER)


class Finding(NamedTuple):
    column: Column | None = None
    meaning: Meaning | None = None
    """What the column really is, if not what its header suggests."""
    doubt: Doubt | None = None


class _Trend(NamedTuple):
    gaps: list[float]
    """How far the column moves from each section to the next."""
    steps: list[float]
    """How far the section number does."""

    @property
    def linear(self) -> bool:
        slopes = [gap / step for gap, step in zip(self.gaps, self.steps, strict=True)]
        return max(slopes) < 1.001 * min(slopes)


def find_hidden_positions(
    table: Table, choice: Choice, axis: Axis, options: TableOptions
) -> Finding:
    if (
        axis.measured
        or choice.gap
        or choice.thickness
        or (choice.kind == "cells" and len(choice.values) < 2)
    ):
        return Finding()
    taken = {axis.column, *choice.named.columns, *(choice.values if len(choice.values) < 2 else ())}
    spare = [c for c in table.columns if c.meaning in _CANDIDATES and c not in taken and c.numeric]
    spare = list(filter(_may_be_a_position, spare))
    if not spare:
        return Finding()
    keys = _stack_keys(table, choice, axis)
    numbers: Places = axis.places if axis.column else [float(k) for k in range(len(keys))]
    areas = next((c for c in reversed(choice.values) if not _hinted(c)), choice.values[-1])
    tapers = _trend(areas, keys, numbers) is not None
    spare.sort(key=lambda c: (not _hinted(c), not c.header.unit))
    findings = (_judge(c, _trend(c, keys, numbers), tapers, choice, options) for c in spare)
    return next((found for found in findings if found.column), Finding())


def _may_be_a_position(column: Column) -> bool:
    header = column.header
    if column.meaning is Meaning.FEATURE and _OF_THE_OUTLINE.search(header.words):
        return False
    return header.has_unit(1) if header.unit else "atlas" not in header.words  # its plate numbers


def _hinted(column: Column) -> bool:
    return column.meaning in (Meaning.AXIS, Meaning.POSITION) or bool(
        _HINT.search(column.header.words)
    )


def _stack_keys(table: Table, choice: Choice, axis: Axis) -> list[Hashable]:
    """For the first rows, names that tell stacks apart at the least."""
    count = min(len(table.rows), SAMPLED_ROWS)
    labels = [
        c.cells[:count]
        for c in table.columns
        if c in (*choice.groups.specimen, *choice.groups.within, *choice.groups.region)
        or (
            c.meaning is Meaning.UNKNOWN
            and not c.numeric
            and 2 * len(set(c.cells[:count])) <= count
        )
    ]
    return list(zip((axis.stems or [""] * count)[:count], *labels, strict=True))


def _trend(column: Column, keys: list[Hashable], numbers: Places) -> _Trend | None:
    """Where each section has one value, and in each stack those only rise or only fall."""
    stacks: dict[Hashable, dict[float, float]] = defaultdict(dict)
    for key, number, value in zip(keys, numbers, column.first_numbers, strict=False):
        if number is None or value is None:
            continue
        first = stacks[key].setdefault(number, value)
        if max(abs(value), abs(number)) > 1e30 or not isclose(first, value, rel_tol=1e-3):
            return None
    gaps, steps = list[float](), list[float]()
    for values in stacks.values():
        order = sorted(values)
        moves = [values[b] - values[a] for a, b in pairwise(order)]
        if moves and min(moves) <= 0 <= max(moves):
            return None
        gaps += map(abs, moves)
        steps += [b - a for a, b in pairwise(order)]
    return _Trend(gaps, steps) if max(map(len, stacks.values()), default=0) > 2 else None


def _judge(
    column: Column, trend: _Trend | None, tapers: bool, choice: Choice, options: TableOptions
) -> Finding:
    """`tapers`: the areas only rise or fall too, and with them any size of the outlines."""
    hinted, is_length = _hinted(column), column.header.has_unit(1)
    unused = Finding(column, None, _unused(column, options))
    if trend is None:
        suspect = hinted and is_length and column.meaning in (Meaning.UNKNOWN, Meaning.POSITION)
        return unused if suspect and len(set(column.first_numbers) - {None}) > 2 else Finding()
    if not hinted and len(trend.gaps) < 3:
        return Finding()
    counts_rows = set(trend.gaps) == {1} or trend.gaps == trend.steps
    spacing = parse_quantity(options.spacing or "")
    moves_alike = spacing and _near(median(trend.gaps), spacing.value, 0.25)
    even = max(trend.gaps) < 3 * min(trend.gaps)
    if not hinted and _SIDEWAYS.search(column.header.words):
        # An oblique object drifts sideways, but seldom by just the spacing.
        if _agrees(trend, options):
            return Finding(column, Meaning.REDUNDANT)
        unplaced = not (spacing or options.cut_thickness)
        return unused if is_length and even and (moves_alike or unplaced) else Finding()
    free = not (choice.named.section or (options.cut_thickness and not options.every))
    if not (is_length and free) and _agrees(trend, options) and (hinted or not counts_rows):
        return Finding(column, Meaning.REDUNDANT)
    if is_length and (hinted or trend.linear or not tapers):
        fits = spacing is None or _near(fmean(trend.gaps), spacing.to(column.header.unit), 0.5)
        likely = fits and (hinted or (column.meaning is Meaning.UNKNOWN and even))
    elif hinted and not counts_rows:
        likely = spacing is None or _near(median(trend.gaps), spacing.value, 0.35)
    elif column.meaning is Meaning.UNKNOWN and not (is_length or counts_rows or tapers):
        # Among areas, it is suspect only if it moves by about the spacing.
        return unused if even and (moves_alike or trend.linear) else Finding()
    else:
        return Finding()
    if not (likely and free):
        return unused
    message = (
        f"{quoted(column.name)} runs with the sections, and was taken as their positions. If it "
        "is something else, leave it out with `ignore_column`."
    )
    doubt = Doubt("positions_assumed", message, giving(ignore_column=column.name))
    return Finding(column, Meaning.POSITION, None if hinted and is_length else doubt)


def _near(a: float, b: float, tolerance: float) -> bool:
    """Whether two lengths are alike, in one unit or in two that differ by 1,000 times."""
    return any(isclose(a * factor, b, rel_tol=tolerance) for factor in (1, 1e3, 1e-3))


def _agrees(trend: _Trend, options: TableOptions) -> bool:
    """Whether the section numbers and the options already say the same."""
    given = parse_quantity(options.spacing or options.cut_thickness or "")
    if given is None or not trend.linear:
        return False
    if not (options.spacing or options.every):
        return _near(trend.gaps[0] / trend.steps[0], given.value, 0.005)
    spacing = given.value * (1 if options.spacing else options.every or 1)
    regular = all(step % min(trend.steps) == 0 for step in trend.steps)
    return regular and _near(min(trend.gaps), spacing, 0.005)


def _unused(column: Column, options: TableOptions) -> Doubt:
    message = (
        f"{quoted(column.name)} may hold the sections' positions, and was not used as such. If it "
        "does, name it with `position_column`; if not, `ignore_column` leaves it out."
    )
    cure = giving(position_column=column.name)
    if options.cut_thickness and not options.every:
        message += " Positions take the place of `cut_thickness`."
        cure += giving(cut_thickness="")
    return Doubt("positions_unused", message, cure)
