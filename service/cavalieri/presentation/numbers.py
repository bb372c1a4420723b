"""Writes numbers and units as people read them, for the views and the figures."""

from collections.abc import Callable, Iterable
from math import floor, log10
from statistics import median_low

from cavalieri.common.units import parse_unit

ESTIMATOR_LABELS = {
    "cavalieri": "Cavalieri",
    "trapezoid": "Trapezoid",
    "simpson": "Simpson",
    "newton_cotes": "Newton-Cotes",
}
TEST_LABELS = {"welch": "Welch's t test", "paired": "the paired t test"}
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_LADDER = ("nm", "um", "mm", "cm", "m")
_SMALLEST, _LARGEST = 1e-3, 1e6
_MOST_DIGITS = 9
_WIDE_RANGE = 100


def rounded(value: float, error: float) -> str:
    """Round `value` to the second digit of its error."""
    return _to_place(value, _last_place(value, error)) if value else "0"


def _last_place(value: float, error: float) -> int:
    """Return the power of ten of the last digit worth showing."""
    size = floor(log10(abs(value)))
    return (
        max(floor(log10(float(f"{error:.2g}"))) - 1, size - _MOST_DIGITS) if error > 0 else size - 5
    )


def _to_place(value: float, last: int) -> str:
    size = floor(log10(abs(value))) if value else 0
    if not -7 < size < 15:
        return f"{value:.{min(max(size - last, 0), _MOST_DIGITS)}e}"
    last = max(last, size - _MOST_DIGITS)
    return f"{round(value, -last) + 0:,.{max(-last, 0)}f}"


def column_rounding(cells: Iterable[tuple[float | None, float]]) -> Callable[[float, float], str]:
    """Return a function like `rounded` that gives a column's (value, error) pairs one precision.

    It is that of the typical row, or one digit finer if some rows need it. Values without an error
    have no say, unless all are such. Only a row so small that it would all but vanish keeps a
    precision of its own. So does every row of a column that spans several powers of ten, as the
    regions of an atlas do, since the large values would end in meaningless digits.
    """
    known = [(value, error) for value, error in cells if value]
    sizes = [abs(value) for value, _ in known] or [0]
    if max(sizes) > _WIDE_RANGE * median_low(sizes):
        return rounded
    places = [_last_place(*cell) for cell in [c for c in known if c[1] > 0] or known] or [0]
    typical = median_low(places)
    last = typical - (min(places) < typical - 1)

    def text(value: float, error: float) -> str:
        vanishes = 0 < abs(value) < 10.0 ** (last + 1) and error < 10.0**last
        return rounded(value, error) if vanishes else _to_place(value, last)

    return text


def percent_column(shares: Iterable[float | None], signed: bool = False) -> list[str]:
    """Return shares as percentages of one precision: with one decimal, with none if all are 10% or
    more, and with two digits of the largest if all are under 1%."""
    values = [None if share is None else 100 * share for share in shares]
    sizes = [abs(value) for value in values if value] or [10]
    last = 0 if min(sizes) >= 10 else min(-1, _last_place(max(sizes), max(sizes)))

    def text(value: float) -> str:
        if not signed and 0 < value < 10.0**last / 2:
            return f"< {_to_place(10.0**last, last)}%"
        return f"{'+' * (signed and value > 0)}{_to_place(value, last)}%"

    return ["-" if value is None else text(value) for value in values]


def percent(share: float | None) -> str:
    return "-" if share is None else f"{rounded(100 * share, 100 * abs(share))}%"


def p_value(p: float | None) -> str:
    return "-" if p is None else "< 0.0001" if p < 1e-4 else f"{p:.3g}"


def brief(value: float, digits: int = 4) -> str:
    """Round to at most `digits` significant digits, with no trailing zeros, as for a distance."""
    short = float(f"{value:.{digits}g}")
    if short and not 1e-6 <= abs(short) < 1e9:
        return f"{short:.{digits}g}"
    places = max(digits - 1 - floor(log10(abs(short) or 1)), 1)
    return f"{short + 0:,.{places}f}".rstrip("0").rstrip(".")


def level(confidence: float) -> str:
    return f"{100 * confidence:g}%"


def power_of_ten(power: int) -> str:
    return "×10" + str(power).translate(_SUPERSCRIPTS)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def clipped(name: str, most: int = 160) -> str:
    """Return a name on one line, without its middle if it has more than `most` characters."""
    name = " ".join(name.split())
    return name if len(name) <= most else f"{name[: most // 2]}…{name[1 - most // 2 :]}"


def unit_name(unit: str) -> str:
    """Return a unit as it is printed: um3 becomes µm³."""
    return unit.replace("u", "µ").replace("2", "²").replace("3", "³")


def in_unit(label: str, unit: str | None) -> str:
    """Return a heading such as Volume (mm³)."""
    return f"{label} ({unit_name(unit)})" if unit else label


def with_unit(number: str, unit: str | None) -> str:
    return f"{number} {unit_name(unit)}" if unit else number


def conversion(unit: str | None, wanted: str | None) -> tuple[str | None, float]:
    """Return `wanted` and the factor that leads to it, or `unit` and 1 where none does."""
    source, target = parse_unit(unit or ""), parse_unit(wanted or "")
    if source is None or target is None or source.dimension != target.dimension:
        return unit, 1.0
    return target.name, 10.0 ** (source.exponent - target.exponent)


def readable_unit(unit: str | None, typical: float) -> tuple[str | None, float]:
    """Return the nearest unit in which `typical` reads well, and the factor that leads to it."""
    known = parse_unit(unit or "")
    if known is None or not typical:
        return unit, 1.0
    power = str(known.dimension) if known.dimension > 1 else ""
    choices = [(unit, 1.0), *(conversion(unit, length + power) for length in _LADDER)]
    easy = [choice for choice in choices if _SMALLEST <= abs(typical) * choice[1] < _LARGEST]
    return min(easy, key=lambda choice: abs(log10(choice[1])), default=(unit, 1.0))
