"""Stacks as the variance formulas see them."""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from cavalieri.common.arrays import Floats


class Scenario(NamedTuple):
    """What chooses the formulas. Stacks that share it are computed together."""

    smoothness: int | None
    """Kiêu's m, or None for the calibrated prediction."""
    order: int | None
    smooth_and_perturbed: bool
    """m is 2 or more and the errors are stated to be perturbed: the trapezoid has a formula."""
    measured: bool
    """The gaps were measured, not taken from the spacing."""
    spacing_known: bool
    """The spacing is not merely the mean of these gaps."""
    cv_known: bool
    hidden_error: bool
    """The gaps are said to vary, and the positions do not show how."""
    dropout_known: bool
    lost: bool
    """Some sections are lost at known places."""
    position_error: Literal["positions", "gaps"] | None
    """Which of the two was measured with a stated error."""
    error_shows: bool
    """The gaps vary as that error would make them, so they are not merely the intended ones."""
    closed: bool
    """An end is given, so the step to the empty space beyond it says nothing of the error."""
    slabs: bool
    """That end lies half a spacing beyond its section. Otherwise it lies on the section."""

    def as_weighed(self) -> Self:
        """Return the scenario as the estimators see it, which for slabs is with open ends."""
        return self._replace(closed=False, slabs=False) if self.slabs else self

    @property
    def unplaced(self) -> bool:
        """All gaps are one spacing, as far as anyone can tell."""
        return not (self.measured or self.lost)

    @property
    def one_rule(self) -> bool:
        """Every estimator is the plain sum."""
        return self.unplaced and not self.closed

    @property
    def hidden_loss(self) -> bool:
        """Sections are said to be lost, but not where."""
        return self.unplaced and self.dropout_known


@dataclass(slots=True)
class Sections:
    """Stacks along the last axis, filled up with empty sections to a common length n.

    Areas are scaled so that the largest is near 1, and distances are in spacings, so that high
    powers neither overflow nor underflow.
    """

    areas: Floats
    """(..., n)"""
    gaps: Floats
    """(..., n + 1): one before, between and after the sections."""
    steps: Floats
    """(..., n + 1): what each gap was meant to be, which is 1 plus the sections lost in it."""
    between: Floats
    """(..., n + 1): 1 for a gap between two measured sections, 0 for an assumed one."""
    inside: Floats
    """(..., n + 1): 1 for a gap that may hold some of the object, 0 beyond a closed end."""
    noise: Floats
    """(..., n): the measurement variance of each area, apart from `area_error`."""
    area_error: Floats
    """As stated, else 0."""
    infers_noise: Floats
    """1 where the default is to find `area_error` itself, else 0."""
    kind: NDArray[np.str_]
    """The stated kind of error: auto, equidistant, perturbed or cumulative."""
    dropout: Floats
    spacing_cv: Floats
    """As stated, else 0."""
    position_error: Floats
    scenario: Scenario

    def as_weighed(self) -> Self:
        """Return the stacks as the estimators weigh them, which for slabs is with open ends."""
        if not self.scenario.slabs:
            return self
        return replace(self, inside=np.ones_like(self.inside), scenario=self.scenario.as_weighed())


class Variance(NamedTuple):
    """A predicted variance by source, and the formulas that gave it."""

    sampling: Floats
    placement: Floats
    dropout: Floats
    noise: Floats
    method: str

    @property
    def total(self) -> Floats:
        return self.sampling + self.placement + self.dropout + self.noise
