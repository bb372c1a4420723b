"""Patterns in a table's cells, which the rules and the checks both take as evidence."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import islice, pairwise
from math import hypot, isclose, sqrt
from statistics import fmean, median
from typing import NamedTuple

from cavalieri.common.units import parse_quantity
from cavalieri.reading.tables.names import runs_of
from cavalieri.reading.tables.table import Column, Places
from cavalieri.reading.tables.vocabulary import Cue, Meaning
from cavalieri.schemas.table_options import TableOptions

THOUSANDS = (1.0, 1e3, 1e-3)
"""The factors from a length to the units in which it is likely to be written."""
_SAMPLED_SECTIONS, _SAMPLED_ROWS = 1000, 50


def _deviation(numbers: list[float]) -> float:
    mean = fmean(numbers)
    return hypot(*(n - mean for n in numbers)) / sqrt(max(len(numbers) - 1, 1))


_STATISTICS: dict[Cue, tuple[Callable[[list[float]], float], ...]] = {
    Cue.SUM: (sum,),
    Cue.MEAN: (fmean, median),
    Cue.MIN: (min,),
    Cue.MAX: (max,),
    Cue.SCATTER: (
        _deviation,
        lambda numbers: _deviation(numbers) ** 2,
        lambda numbers: _deviation(numbers) / sqrt(len(numbers)),
        lambda numbers: _deviation(numbers) / (fmean(numbers) or 1),
        lambda numbers: 100 * _deviation(numbers) / (fmean(numbers) or 1),
    ),
}

Shared = list[list[int]]
"""Sets of rows that would be added up."""


def most(flags: Iterable[object]) -> bool:
    """Tell whether more than half of them are true."""
    votes = list(map(bool, flags))
    return 2 * sum(votes) > len(votes)


def steps_in(numbers: Iterable[float]) -> list[float]:
    """Return the difference from each number to the next."""
    return [b - a for a, b in pairwise(numbers)]


def is_a_hump(areas: Sequence[float], detour: float = 1.25) -> bool:
    """Tell whether areas rise and fall like an object's, within `detour` times the direct way."""
    if not areas:
        return False
    direct = 2 * max(areas) - areas[0] - areas[-1]
    travelled = sum(map(abs, steps_in(areas)))
    return max(areas) > 1.5 * max(areas[0], areas[-1]) and travelled < detour * direct


def moves_with(numbers: Places, areas: Places) -> bool:
    """Tell whether numbers nearly always rise and fall with the areas."""
    pairs = [(n, a) for n, a in zip(numbers, areas, strict=False) if n and a]
    moves = [(b[0] > a[0]) == (b[1] > a[1]) for a, b in pairwise(pairs) if a[0] != b[0]]
    return len(moves) > 2 and sum(moves) > 0.8 * len(moves)


def near(a: float, b: float, tolerance: float = 0.005) -> bool:
    """Tell whether two lengths are alike, in one unit or in two that differ by 1,000 times."""
    return any(isclose(a * factor, b, rel_tol=tolerance) for factor in THOUSANDS)


def are_about(gaps: Sequence[float], spacing: float) -> bool:
    """Tell whether most gaps are as near to a spacing as those between real sections are."""
    return near(median(gaps), spacing, 0.25)


def are_multiples(steps: Sequence[float]) -> bool:
    """Tell whether each step is a whole number of the least, as between section numbers."""
    least = min(steps, default=1)
    return all(step % least == 0 for step in steps)


class Trend(NamedTuple):
    """How a column that only rises or only falls moves from each section to the next."""

    gaps: list[float]
    steps: list[float]
    """How far the section number moves each time."""
    tapers: bool = False
    """The areas only rise or only fall too, and with them any size of the outlines."""

    @property
    def linear(self) -> bool:
        slopes = [gap / step for gap, step in zip(self.gaps, self.steps, strict=True)]
        return max(slopes) < 1.001 * min(slopes)

    @property
    def even(self) -> bool:
        return max(self.gaps) < 3 * min(self.gaps)

    @property
    def counts_rows(self) -> bool:
        return set(self.gaps) == {1} or self.gaps == self.steps

    def agrees_with(self, options: TableOptions) -> bool:
        """Tell whether the section numbers and the options already place the sections so."""
        given = parse_quantity(options.spacing or options.cut_thickness or "")
        if given is None or not self.linear:
            return False
        if not (options.spacing or options.every):
            return near(self.gaps[0] / self.steps[0], given.value)
        spacing = given.value * (1 if options.spacing else options.every or 1)
        return are_multiples(self.steps) and near(min(self.gaps), spacing)


def trend_of(column: Column, stacks: Iterable[Hashable], numbers: Places) -> Trend | None:
    """Return a column's trend along the sections, given each row's stack and section number."""
    by_stack: dict[Hashable, dict[float, float]] = defaultdict(dict)
    for stack, number, value in zip(stacks, numbers, column.first_numbers, strict=False):
        if number is None or value is None:
            continue
        if not isclose(by_stack[stack].setdefault(number, value), value, rel_tol=1e-3):
            return None
    gaps, steps = list[float](), list[float]()
    for values in by_stack.values():
        order = sorted(values)
        moves = steps_in(map(values.__getitem__, order))
        if moves and min(moves) <= 0 <= max(moves):
            return None
        gaps += map(abs, moves)
        steps += steps_in(order)
    return Trend(gaps, steps) if max(map(len, by_stack.values()), default=0) > 2 else None


def trends(
    columns: list[Column], areas: list[Column], stacks: Sequence[Hashable], numbers: Places
) -> Iterator[tuple[Column, Trend | None]]:
    """Yield each column with its trend along the sections, the likeliest positions first."""
    measured = [c for c in areas if not c.hints_at_positions] or areas
    tapers = trend_of(measured[-1], stacks, numbers) is not None
    for column in sorted(columns, key=lambda c: (not c.hints_at_positions, not c.header.unit)):
        trend = trend_of(column, stacks, numbers)
        if not trend or column.hints_at_positions or len(trend.gaps) > 2:
            yield column, trend and trend._replace(tapers=tapers)


def sharing(kept: list[int], keys: Sequence[Hashable], sampled: bool = True) -> Shared:
    """Return the sets of rows that have one key: of a long table, an even sample of them."""
    if len(set(keys)) == len(keys):
        return []
    rows = defaultdict(list)
    for k, key in zip(kept, keys, strict=True):
        rows[key].append(k)
    shared = [group for group in rows.values() if len(group) > 1]
    return shared[:: len(shared) // _SAMPLED_SECTIONS + 1] if sampled else shared


def split_by(column: Column, shared: Shared) -> Shared:
    """Return those sets of rows that have several names in the column."""
    return [group for group in shared if len({column.cells[k] for k in group} - {""}) > 1]


def splits_sections(column: Column, shared: Shared) -> bool:
    """Tell whether its few names tell apart the rows of most sections that have several."""
    split = len(split_by(column, shared))
    return split > 1 and 2 * split > len(shared) and column.recurs


def splits_further(column: Column, *others: Column) -> bool:
    """Tell whether it parts the rows into more stacks than the other columns do."""
    rows = set(zip(column.names, *(other.names for other in others), strict=True))
    kinds = {key for key in rows if key[0]}
    return len(kinds) > len({key[1:] for key in kinds}) and 2 * len(kinds) <= len(column.cells)


def in_blocks(column: Column, kept: list[int]) -> bool:
    """Tell whether it names every row, and each name has one unbroken run of several."""
    if len(set(map(column.cells.__getitem__, kept))) > len(kept) / 3:
        return False
    names = [column.names[k] for k in kept]
    runs = 1 + sum(a != b for a, b in pairwise(names))
    return "" not in names and 1 < runs == len(set(names))


def runs_under(column: Column, kept: list[int], places: Places) -> list[list[float]]:
    """Return the sorted places of each of its names, the earliest run first."""
    runs = runs_of((column.names[k], places[k]) for k in kept) if places else {}
    return sorted(sorted(set(run)) for run in runs.values())


def overlap(runs: list[list[float]]) -> bool:
    return any(later[0] < earlier[-1] for earlier, later in pairwise(runs))


def is_a_statistic(column: Column, others: Sequence[Column]) -> bool:
    """Tell whether most of its numbers are the statistic of the others' that its header names."""
    formulas = [f for cue, own in _STATISTICS.items() if column.has(cue) for f in own]
    rows = zip(column.first_numbers, *(c.first_numbers for c in others), strict=True)
    sound = ((own, [n for n in rest if n is not None]) for own, *rest in rows)
    pairs = [(own, rest) for own, rest in islice(sound, _SAMPLED_ROWS) if own and rest]
    exact = (d for d in range(9) if all(round(n, d) == n for n in column.sample))
    rounding = next((10.0**-decimals for decimals in exact), 0)
    return bool(pairs) and any(
        2 * sum(isclose(f(rest), own, rel_tol=0.03, abs_tol=rounding) for own, rest in pairs)
        >= len(pairs)
        for f in formulas
    )


def may_name_a_region(column: Column, areas: list[Column]) -> bool:
    """Tell whether it is headed like "CV area", beside areas that are headed like "Pons area"."""
    named = not any(c.has(Cue.PLAIN_AREA) for c in areas)
    return named and column.has(Cue.INITIALS) and column.has(Cue.AREA)


def errors_of(area: Column, spare: list[Column]) -> list[Column]:
    """Return the spare columns of errors that belong to the areas, by unit, header or place."""
    measured = (Meaning.FEATURE, Meaning.OTHER, Meaning.UNKNOWN, Meaning.THICKNESS)
    alone = not any(c.meaning in measured and c.numeric for c in spare)
    return [
        c
        for c in spare
        if c.meaning is Meaning.ERROR and c.numeric and any(c.first_numbers)
        if not c.header.scatter_of_something_else
        if c.header.error_unit
        or c.header.mentions(area.header)
        or (not c.header.unit and (alone or c.number == area.number + 1))
    ]
