"""Places sections in the ways that a lab may cut them. Distances are in spacings."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import ceil, log, sqrt
from typing import Literal

import numpy as np

from cavalieri.common.arrays import Flags, Floats
from cavalieri.design.laws import ErrorLaw

# The chance that a cut has too few sections beyond an end of the object for Simpson's rule.
_RARELY = 1e-9


@dataclass(frozen=True)
class Process:
    """A way of cutting: how uneven the gaps are, how many sections are lost, where it starts."""

    kind: Literal["equidistant", "perturbed", "cumulative", "matern"]
    spacing_cv: float = 0.0
    dropout: float = 0.0
    normal: bool = False
    hard_core: float = 0.0
    closed: Literal["none", "low", "high", "both"] = "none"
    """The faces of the object on which a section lies."""

    @property
    def faces(self) -> int:
        return {"none": 0, "both": 2}.get(self.closed, 1)

    @property
    def even(self) -> bool:
        return self.kind == "equidistant" and not self.dropout

    def has_formula(self, rule: int) -> bool:
        """Tell whether the variance of a rule (0 is the plain sum) needs no simulation."""
        return self.even or (rule == 0 and not self.faces)

    @cached_property
    def law(self) -> ErrorLaw:
        """The law of a section's displacement, or of a gap's error (Ziegel et al. 2008)."""
        if self.kind == "perturbed":
            return ErrorLaw(self.spacing_cv / sqrt(2), 0.5, self.normal)
        return ErrorLaw(self.spacing_cv, 1.0, self.normal)

    @property
    def parent_intensity(self) -> float:
        """The intensity of the Poisson process that Matérn's thinning brings down to 1."""
        return -log(1 - 2 * self.hard_core) / (2 * self.hard_core)

    @property
    def _margin(self) -> int:
        """How many sections to draw beyond each end of the object."""
        spare = ceil(1.3 * log(_RARELY) / log(self.dropout)) if self.dropout else 0
        return spare + {"equidistant": 2, "perturbed": 3, "cumulative": 4, "matern": 16}[self.kind]

    def width(self, length: float) -> int:
        """Return how many points `cut` draws for an object of this length."""
        span = length + 2 * self._margin
        if self.kind == "matern":
            return ceil(span * self.parent_intensity + 4 * sqrt(span * self.parent_intensity))
        return ceil(span + 6 * sqrt(span) * self.spacing_cv * (self.kind == "cumulative")) + 1

    def cut(self, length: float, draws: int, rng: np.random.Generator) -> Floats:
        """Draw rising positions, a row per cut, that reach well beyond both ends of the object."""
        size = (draws, self.width(length))
        kept = None
        if self.kind == "matern":
            positions = np.cumsum(rng.exponential(1 / self.parent_intensity, size), axis=-1)
            kept = self._survivors(positions, rng.random(size))
        elif self.kind == "cumulative":
            gaps = 1 + self.law.draw(rng, size)
            gaps[:, 0] = self._covering_gap(draws, rng) * rng.random(draws)
            positions = np.cumsum(gaps, axis=-1) - 1
        else:
            positions = rng.random((draws, 1)) + np.arange(size[1])
            if self.kind == "perturbed":
                positions += self.law.draw(rng, size)
        if self.dropout:
            found = rng.random(size) >= self.dropout
            kept = found if kept is None else kept & found
        positions -= self._margin
        return positions if kept is None else _close_up(positions, kept, length)

    def cut_from_face(self, length: float, draws: int, rng: np.random.Generator) -> Floats:
        """Draw positions as `cut` does, but with the first section on the face at 0.

        If both ends are closed, `length` is whole and another section lies there. The sections on
        faces are never lost.
        """
        if self.kind in ("equidistant", "perturbed"):
            positions = np.tile(np.arange(float(self.width(length))), (draws, 1))
            if self.kind == "perturbed":
                positions[:, 1:] += self.law.draw(rng, positions[:, 1:].shape)
        else:
            positions = replace(self, dropout=0.0).cut(length, draws, rng)
            positions = positions - positions[:, :1]
        if self.closed == "both":
            positions = positions[:, : round(length) + 1]
            if self.kind != "perturbed":
                positions *= length / positions[:, -1:]
            positions[:, -1] = length
        kept = rng.random((draws, positions.shape[-1])) >= self.dropout
        kept[:, [0, -1]] = True
        return _close_up(positions, kept, length)

    def _covering_gap(self, draws: int, rng: np.random.Generator) -> Floats:
        """Draw the gap around a fixed point, which is length-biased.

        See Stehr and Kiderlen (2020), section 7.2. For a symmetric error e, that means keeping its
        sign with probability (1 + e) / 2.
        """
        errors = self.law.draw(rng, draws)
        return 1 + np.where(2 * rng.random(draws) < 1 + errors, errors, -errors)

    def _survivors(self, positions: Floats, marks: Floats) -> Flags:
        """Mark the points that have none with a lower mark within the hard core (type II)."""
        kept = np.ones(positions.shape, dtype=bool)
        for lag in range(1, positions.shape[-1]):
            close = positions[:, lag:] - positions[:, :-lag] < self.hard_core
            if not close.any():
                break
            later_wins = marks[:, lag:] < marks[:, :-lag]
            kept[:, :-lag] &= ~(close & later_wins)
            kept[:, lag:] &= ~(close & ~later_wins)
        return kept

    def pair_correlation(self, distance: Floats) -> Floats:
        """Return the Matérn process's pair correlation, between one and two hard cores.

        It is 0 at shorter distances, and 1 at longer ones.
        """
        union = 2 * self.hard_core + distance
        reached = -np.expm1(-self.parent_intensity * union)
        return 2 * (union - reached) / (union * distance)


def _close_up(positions: Floats, kept: Flags, length: float) -> Floats:
    """Return the kept positions of each row, filled up with sections beyond the object."""
    counts = kept.sum(axis=-1, keepdims=True)
    columns = np.arange(max(counts.max(), 2))
    closed: Floats = np.maximum(positions[:, -1:], length) + 1 + columns
    closed[columns < counts] = positions[kept]
    return closed
