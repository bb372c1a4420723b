"""Describes the distribution of one error in cutting: uniform, or normal and truncated."""

from dataclasses import dataclass
from functools import cached_property
from math import erf, exp, pi, sqrt

import numpy as np
from scipy.special import erfinv

from cavalieri.common.arrays import Floats
from cavalieri.estimation.rules import gauss_rule

_CELLS = 96


@dataclass(frozen=True)
class ErrorLaw:
    """An error that is symmetric about 0, with standard deviation `sd`.

    A normal one is truncated at `bound`, and has that standard deviation afterwards.
    """

    sd: float
    bound: float
    normal: bool

    @cached_property
    def _parent_sd(self) -> float:
        """The standard deviation of the normal law that has `sd` once it is truncated."""
        low, high = self.sd, 100 * self.bound
        for _ in range(60):
            middle = sqrt(low * high)
            z = self.bound / middle
            kept = 1 - z * sqrt(2 / pi) * exp(-z * z / 2) / erf(z / sqrt(2))
            low, high = (middle, high) if middle * sqrt(kept) < self.sd else (low, middle)
        return low

    @property
    def reach(self) -> float:
        """The size that an error never, or as good as never, exceeds."""
        return min(self.bound, 7 * self._parent_sd) if self.normal else sqrt(3) * self.sd

    def draw(self, rng: np.random.Generator, size: tuple[int, ...] | int) -> Floats:
        if not self.normal:
            return rng.uniform(-self.reach, self.reach, size)
        scale = sqrt(2) * self._parent_sd
        mass = erf(self.reach / scale)
        errors: Floats = scale * erfinv(rng.uniform(-mass, mass, size))
        return errors

    def _density(self, errors: Floats) -> Floats:
        if self.normal:
            return np.exp(-((errors / self._parent_sd) ** 2) / 2)
        return np.ones_like(errors)

    def moment(self, power: int) -> float:
        nodes, weights = gauss_rule(48)
        errors = (2 * nodes - 1) * self.reach
        weights = weights * self._density(errors)
        return float(weights @ errors**power / weights.sum())

    def sum_of(self, count: int) -> tuple[Floats, Floats]:
        """Return nodes and weights for averaging over the sum of `count` errors."""
        cells = (np.arange(_CELLS) + 0.5) / _CELLS * 2 - 1
        weights = single = self._density(cells * self.reach)
        for _ in range(count - 1):
            weights = np.convolve(weights / weights.sum(), single)
        weights = weights / weights.sum()
        nodes = np.linspace(-1, 1, weights.size)
        return nodes * self.sd * sqrt(count / (weights @ nodes**2)), weights

    def sums_of(self, counts: Floats) -> tuple[Floats, Floats]:
        """Return the same for sums of many errors, a row per count, from Edgeworth's series."""
        z = np.linspace(-8, 8, 161)
        excess = self.moment(4) / self.sd**4 - 3
        weights = np.exp(-z * z / 2) * (1 + excess / 24 / counts[:, None] * (z**4 - 6 * z * z + 3))
        return z * self.sd * np.sqrt(counts[:, None]), weights / weights.sum(-1, keepdims=True)
