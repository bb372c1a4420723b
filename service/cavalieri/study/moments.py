"""Computes means and their scatter. Squares are summed by `hypot`, so that none overflows."""

from collections.abc import Sequence
from functools import lru_cache
from math import fsum, hypot, isclose, sqrt
from typing import NamedTuple, Self

from scipy.special import stdtrit

# Values that differ by less than this share of their mean differ by rounding only.
_ROUNDING = 1e-12


class Moments(NamedTuple):
    """The number, mean and standard deviation of some values."""

    size: int
    mean: float
    sd: float
    """0 for one value, and for values that are all the same."""

    @classmethod
    def of(cls, values: Sequence[float]) -> Self:
        mean = average(values)
        sd = hypot(*[value - mean for value in values]) / sqrt(max(len(values) - 1, 1))
        return cls(len(values), mean, sd if sd > _ROUNDING * abs(mean) else 0.0)

    @property
    def cv(self) -> float | None:
        return self.sd / abs(self.mean) if self.size > 1 and self.mean else None

    @property
    def standard_error(self) -> float:
        return self.sd / sqrt(self.size)

    def interval(self, confidence: float) -> list[float]:
        """Return Student's interval for the mean of two or more values."""
        return t_interval(self.mean, self.standard_error, self.size - 1, confidence)


def average(values: Sequence[float]) -> float:
    return fsum(values) / len(values)


def subtract(value: float, other: float) -> float:
    """Return the difference, which is 0 where the two differ by rounding only."""
    return 0.0 if isclose(value, other, rel_tol=_ROUNDING) else value - other


def root_mean_square(values: Sequence[float]) -> float:
    return hypot(*values) / sqrt(len(values))


def t_interval(centre: float, error: float, freedom: float, confidence: float) -> list[float]:
    half = error * t_quantile(freedom, confidence)
    return [centre - half, centre + half]


@lru_cache(maxsize=256)
def t_quantile(freedom: float, confidence: float) -> float:
    return float(stdtrit(freedom, (1 + confidence) / 2))
