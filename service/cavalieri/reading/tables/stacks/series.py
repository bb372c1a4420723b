"""Tells which of a specimen's sections form one series."""

from collections import Counter
from collections.abc import Collection, Iterable
from itertools import pairwise
from statistics import median

# Between regions, a stretch of more steps than this was skipped on purpose, not lost.
_LONGEST_LOSS = 4
# Fewer measurements than this can alternate with lost sections by chance.
_LEAST_FOR_A_PATTERN = 5
# So many of a pattern's steps must be the same.
_EVEN_SHARE = 0.75


def series_of(regions: dict[str, set[float]]) -> dict[str, set[float]]:
    """Return for each region the sections that exist around those on which it was measured.

    These are all the specimen's, unless a long stretch that no region crosses parts them.
    """
    measured = [name for name, places in regions.items() if places]
    parts: list[tuple[list[str], set[float]]] = []
    end = 0.0
    for name in sorted(measured, key=lambda name: min(regions[name])):
        places = regions[name]
        if not parts or min(places) > end:
            parts.append(([], set()))
            end = min(places)
        parts[-1][0].append(name)
        parts[-1][1].update(places)
        end = max(end, *places)
    series = {name: set[float]() for name in regions}
    joined: set[float] = set()
    for k, (names, places) in enumerate(parts):
        if k and _far_apart(parts[k - 1][1], places):
            joined = set()
        joined |= places
        series |= dict.fromkeys(names, joined)
    return series


def _far_apart(earlier: set[float], later: set[float]) -> bool:
    if len(earlier) < 2 or len(later) < 2:
        return False
    step = max(median(_steps(earlier)), median(_steps(later)))
    return min(later) - max(earlier) > _LONGEST_LOSS * step


def skips_regularly(measured: Collection[float], blank: Collection[float]) -> bool:
    """Tell whether evenly spaced measurements have blank rows between every two."""
    if len(measured) < _LEAST_FOR_A_PATTERN or len(blank) < len(measured) - 1:
        return False
    order = [place in measured for place in sorted({*measured, *blank})]
    steps = Counter(f"{step:.6g}" for step in _steps(measured))
    return (True, True) not in pairwise(order) and max(
        steps.values()
    ) >= _EVEN_SHARE * steps.total()


def out_of_order(numbered: Iterable[tuple[float, float]]) -> float | None:
    """Return the first section number at which the positions paired with them turn back."""
    pairs = sorted(set(numbered))
    if len({number for number, _ in pairs}) < len(pairs):
        return None  # the numbers begin again, as on each slide
    rises = [(b[1] > a[1], b[0]) for a, b in pairwise(pairs)]
    rising = 2 * sum(rise for rise, _ in rises) > len(rises)
    return next((number for rise, number in rises if rise != rising), None)


def _steps(places: Iterable[float]) -> list[float]:
    return [b - a for a, b in pairwise(sorted(places))]
