"""Writes numbers and names as a paper does."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

from cavalieri.presentation.numbers import brief, clipped, with_unit

MOST_NAMES = 6


def name_of(text: str) -> str:
    """Return a user's name on one line, shortened if it is very long."""
    return clipped(text, 60)


def stated(value: float) -> str:
    """Write a setting, whose digits are all meant."""
    return brief(value, 6)


def span(values: Iterable[float], write: Callable[[float], str] = stated) -> str:
    """Write the one value, or the range."""
    found = list(values)
    low, high = write(min(found)), write(max(found))
    return low if low == high else f"{low} to {high}"


def measures(
    values: Iterable[tuple[float, str | None]], write: Callable[[float], str] = stated
) -> str:
    """Write the range of the values in each of their units."""
    by_unit = defaultdict(list)
    for value, unit in values:
        by_unit[unit].append(value)
    return " or ".join(with_unit(span(found, write), unit) for unit, found in by_unit.items())


def series(parts: Sequence[str]) -> str:
    """Join words as "a, b and c"."""
    return " and ".join(filter(None, (", ".join(parts[:-1]), parts[-1])))


def some(count: int, total: int) -> str:
    """Qualify a statement that does not hold for every stack."""
    return "" if count == total else f" in {count:,} of {total:,} stacks"
