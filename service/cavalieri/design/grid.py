"""Computes the variance of a point count on a grid whose points are displaced and lost.

Ziegel et al. (2008), Prop. 7.2, with eq. 3 and 6 carried to d dimensions. For spacing t, dropout p,
covariogram g, and X the difference of two points' displacements:

    variance = t^d g(0) / (1 - p) + t^d sum over z != 0 of E g(t z + X) - volume^2
"""

from dataclasses import dataclass
from math import ceil, pi, sqrt
from typing import Literal

import numpy as np
from scipy.special import i0e, ndtr, roots_legendre

from cavalieri.common.arrays import Floats, Integers

# Standard deviations beyond which a normal law has nothing left in double precision.
_TAIL = 8.0
_NODES, _WEIGHTS = roots_legendre(48)
_RADII_AT_ONCE = 2**11
# A displacement below this many spacings changes nothing that double precision can show.
_STILL = 1e-16


@dataclass(frozen=True)
class PointGrid:
    """A square grid over a ball of radius 1, or a cube of half-side 1 that is aligned with it."""

    dimension: int
    shape: Literal["ball", "cube"]
    spacing: float
    displacement: float
    """The standard deviation of each point's error along each axis, in spacings."""
    dropout: float

    @property
    def volume(self) -> float:
        if self.shape == "cube":
            return 2.0**self.dimension
        return pi if self.dimension == 2 else 4 * pi / 3

    @property
    def tile(self) -> float:
        """The area or volume that one point stands for."""
        return self.spacing**self.dimension

    @property
    def blur(self) -> float:
        """The standard deviation of X along each axis."""
        return sqrt(2) * self.displacement * self.spacing if self.displacement > _STILL else 0.0

    @property
    def reach(self) -> int:
        """The distance, in spacings, beyond which two points never both hit."""
        return ceil((2 + _TAIL * self.blur) / self.spacing)


def exact_work(grid: PointGrid) -> int:
    """Return how often, at most, `exact_variance` evaluates the covariogram."""
    if grid.shape == "cube":
        return grid.reach
    return grid.reach**2 * (_NODES.size if grid.blur else 1)


def exact_variance(grid: PointGrid) -> float:
    """Return the variance of the estimated area or volume."""
    placement = _cube_variance(grid) if grid.shape == "cube" else _ball_variance(grid)
    return max(placement, 0) + grid.tile * grid.volume * grid.dropout / (1 - grid.dropout)


def _cube_variance(grid: PointGrid) -> float:
    """Return the cube's variance when no point is lost.

    Its covariogram is the product over the axes of (|x - 2| + |x + 2|) / 2 - |x|.
    """
    t, d = grid.spacing, grid.dimension
    lags: Floats = t * np.arange(-grid.reach, grid.reach + 1, dtype=float)
    gain = _mean_gain(lags - 2, grid.blur) + _mean_gain(lags + 2, grid.blur)
    gain = gain / 2 - _mean_gain(lags, grid.blur)
    fraction = (2 / t) % 1
    along_one_axis = t * t * fraction * (1 - fraction) + t * gain.sum()
    # The sum over all z has given z = 0 a displacement too, which is taken back.
    own = grid.tile * (grid.volume - (2 + gain[grid.reach]) ** d)
    return float(grid.volume**2 * np.expm1(d * np.log1p(along_one_axis / 4)) + own)


def _mean_gain(x: Floats, blur: float) -> Floats:
    """Return how much a normal error X adds to |x| on average: E|x + X| - |x|."""
    if not blur:
        return np.zeros_like(x)
    z = abs(x) / blur
    gain: Floats = 2 * blur * (_normal_density(z) - z * ndtr(-z))
    return gain


def _ball_variance(grid: PointGrid) -> float:
    """Return the ball's variance when no point is lost.

    Its covariogram depends on the distance alone, so the sum runs over shells of the lattice.
    """
    distances, counts = _shells(grid.reach, grid.dimension)
    radii = distances * grid.spacing
    if grid.blur:
        parts = np.split(radii, range(_RADII_AT_ONCE, radii.size, _RADII_AT_ONCE))
        overlaps = np.concatenate([_mean_overlap(r, grid.blur, grid.dimension) for r in parts])
    else:
        overlaps = _overlap(radii, grid.dimension)
    return grid.tile * (grid.volume + float(np.sum(counts * overlaps))) - grid.volume**2


def _shells(reach: int, dimension: int) -> tuple[Floats, Integers]:
    """Return the distances up to `reach` at which the unit lattice has points, and how many."""
    squares, size = np.arange(reach + 1) ** 2, reach**2 + 1
    # A quarter of the plane without the origin, turned four times.
    counts = 4 * np.bincount((squares[1:, None] + squares).ravel())[:size]
    if dimension == 3:
        counts[0] = 1
        plane = counts.copy()
        for square in squares[1:]:
            counts[square:] += 2 * plane[: size - square]
    found = np.flatnonzero(counts[1:]) + 1
    return np.sqrt(found), counts[found]


def _overlap(distance: Floats, dimension: int) -> Floats:
    """Return the covariogram: how much two unit discs or balls overlap at this distance."""
    half = np.minimum(distance / 2, 1)
    if dimension == 2:
        lens: Floats = 2 * (np.arccos(half) - half * np.sqrt(1 - half**2))
    else:
        lens = 2 * pi / 3 * (1 - half) ** 2 * (2 + half)
    return lens


def _mean_overlap(radii: Floats, blur: float, dimension: int) -> Floats:
    """Return the mean overlap at these distances, once both points are displaced.

    That is E g(x + X) for |x| = radii. |x + X| has Rice's law in 2D, and its analogue in 3D.
    """
    r = radii[:, None]
    low = np.maximum(-r / blur, -_TAIL)
    half_range = np.maximum(np.minimum((2 - r) / blur, _TAIL) - low, 0) / 2
    z = low + half_range * (_NODES + 1)
    distance = r + blur * z
    if dimension == 2:
        curvature = sqrt(2 * pi) * distance / blur * i0e(distance * r / blur**2)
    else:
        curvature = distance / r * -np.expm1(-2 * distance * r / blur**2)
    density = _normal_density(z) * curvature
    mean: Floats = np.vecdot(half_range * density * _overlap(distance, dimension), _WEIGHTS)
    return mean


def _normal_density(z: Floats) -> Floats:
    return np.exp(-z * z / 2) / sqrt(2 * pi)
