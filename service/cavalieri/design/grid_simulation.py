"""Counts the points of simulated grids, as a check on the exact variance."""

from math import ceil, sqrt

import numpy as np

from cavalieri.common.arrays import Floats, Integers
from cavalieri.design.grid import PointGrid

# A point further outside than this many standard deviations gets in once in a billion times.
_MARGIN = 6.0
_POINTS_AT_ONCE = 2**16


def points_per_draw(grid: PointGrid) -> int:
    """Return how many points one simulated grid has."""
    return int(_side(grid) ** grid.dimension)


def simulated_variance(
    grid: PointGrid, draws: int, rng: np.random.Generator
) -> tuple[float, float]:
    """Return the mean squared error of the estimated volume, and its standard error."""
    at_once = max(1, _POINTS_AT_ONCE // points_per_draw(grid))
    squares = np.empty(draws)
    for done in range(0, draws, at_once):
        hits = _hits(grid, min(at_once, draws - done), rng)
        volumes = rng.binomial(hits, 1 - grid.dropout) * grid.tile / (1 - grid.dropout)
        squares[done : done + at_once] = (volumes - grid.volume) ** 2
    return float(squares.mean()), float(squares.std(ddof=1)) / sqrt(draws)


def _half_width(grid: PointGrid) -> float:
    """Return half the side of the box whose points can hit the shape, in spacings."""
    return 1 / grid.spacing + _MARGIN * grid.displacement


def _side(grid: PointGrid) -> int:
    return ceil(2 * _half_width(grid))


def _hits(grid: PointGrid, draws: int, rng: np.random.Generator) -> Integers:
    """Count the points of each simulated grid that lie in the shape.

    A fine grid is counted slab by slab, which bounds the memory.
    """
    side, d = _side(grid), grid.dimension
    starts = rng.random((d, draws, *[1] * d)) - _half_width(grid)
    first, *others = np.indices([side] * d, sparse=True)
    hits = np.zeros(draws, dtype=np.intp)
    for slab in np.array_split(first, min(side, ceil(side**d / _POINTS_AT_ONCE))):
        shape = (draws, len(slab), *[side] * (d - 1))
        extent: Floats = np.zeros(shape)
        for start, steps in zip(starts, (slab, *others), strict=True):
            errors = rng.normal(0, grid.displacement, shape) if grid.displacement else 0.0
            squares = np.square(start + steps + errors)
            extent = extent + squares if grid.shape == "ball" else np.maximum(extent, squares)
        hits += np.count_nonzero((extent <= grid.spacing**-2).reshape(draws, -1), axis=1)
    return hits
