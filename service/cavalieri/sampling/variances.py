"""Computes the true variance of each design, on a pilot whose values are known everywhere."""

from math import sqrt

import numpy as np

from cavalieri.common.arrays import Floats
from cavalieri.sampling.composite import CompositeSampler
from cavalieri.sampling.designs import POINTS_AT_ONCE, RowInverse, SystematicSampler, even_points


def deviations(values: Floats, shares: Floats) -> Floats:
    """Return the total that each cell alone would give, less the mean of those totals."""
    visible = shares > 0
    alone = np.divide(values, shares, out=np.zeros_like(values), where=visible)
    centred: Floats = (alone - values[visible].sum()) * visible
    return centred


def proportional_variance(deviation: Floats, shares: Floats, count: int) -> float:
    """Return the variance of `count` independent draws in proportion to `shares`."""
    return float(np.vdot(deviation * shares, deviation)) / count


def simple_variance(values: Floats, count: int) -> float:
    """Return the variance of a simple random sample of `count` cells."""
    cells = values.size
    return cells * (cells - count) / count * float(values.var(ddof=1)) if cells > count else 0.0


def exact_work(shape: tuple[int, ...], size: tuple[int, int]) -> int:
    """Return how many steps `systematic_variance` has to sort."""
    return shape[0] * size[0] * shape[1]


def systematic_variance(deviation: Floats, shares: Floats, size: tuple[int, int]) -> float:
    """Return the exact variance of a systematic sample, over both of its random starts.

    It is the variance of the rows' means, plus the mean variance within the rows drawn. The total
    is a step function of each start: it changes when a point crosses into the next cell.
    """
    n, m = size
    visible = shares.any(axis=1)
    deviation, shares = deviation[visible], shares[visible]
    row_shares = shares.sum(axis=1)
    within = shares / row_shares[:, None]
    row_crossings = _crossings(row_shares, n)
    variance = float(_step_variance(row_crossings, np.diff(np.vecdot(deviation, within)) / n))

    # Between two crossings of the first start, the same rows are drawn.
    widths, middles = _between(row_crossings)
    crossings, steps = _crossings(within, m), np.diff(deviation) / (n * m)
    down = RowInverse(row_shares[None])
    at_once = max(1, POINTS_AT_ONCE // (n * shares.shape[1]))
    for done in range(0, widths.size, at_once):
        part = slice(done, done + at_once)
        rows, _ = down(even_points(middles[part], n))
        drawn = (of_cells[rows].reshape(len(rows), -1) for of_cells in (crossings, steps))
        variance += float(widths[part] @ _step_variance(*drawn))
    return variance


def _crossings(shares: Floats, count: int) -> Floats:
    """Return the starts at which one of `count` points passes from a cell to the next."""
    return (np.cumsum(shares, axis=-1)[..., :-1] * count) % 1


def _between(crossings: Floats) -> tuple[Floats, Floats]:
    """Return the widths and middles of the pieces that `crossings` cut from [0, 1]."""
    edges = np.unique(np.concatenate([[0, 1], crossings]))
    return np.diff(edges), (edges[:-1] + edges[1:]) / 2


def _step_variance(crossings: Floats, steps: Floats) -> Floats:
    """Return the variance of a function on [0, 1] that rises by `steps` at `crossings`."""
    order = np.argsort(crossings, axis=-1)
    widths = np.diff(np.take_along_axis(crossings, order, axis=-1), prepend=0, append=1)
    levels = np.zeros_like(widths)
    np.cumsum(np.take_along_axis(steps, order, axis=-1), axis=-1, out=levels[..., 1:])
    variance: Floats = np.vecdot(widths, (levels - np.vecdot(widths, levels)[..., None]) ** 2)
    return variance


def simulated_variance(
    deviation: Floats, shares: Floats, size: tuple[int, int], draws: int, rng: np.random.Generator
) -> tuple[float, float]:
    """Return the simulated variance of a 2D systematic sample, and its standard error."""
    sampler, flat = SystematicSampler(shares), deviation.ravel()
    at_once = max(1, POINTS_AT_ONCE // (size[0] * size[1]))
    squares = np.empty(draws)
    for done in range(0, draws, at_once):
        starts = rng.random((min(at_once, draws - done), 2))
        squares[done : done + at_once] = flat[sampler.sample(size, starts).cells].mean(axis=-1) ** 2
    # The draws do not show a cell that they missed, however heavy. Its own share of the scatter
    # is known all the same: that of a Poisson number of hits.
    from_cells = float(np.vdot(shares, np.square(np.square(deviation)))) / (size[0] * size[1]) ** 3
    return _mean_and_error(squares, from_cells)


def composite_variance(
    deviation: Floats, sampler: CompositeSampler, size: tuple[int, int]
) -> float:
    """Return the exact variance of the composite design.

    Between two crossings of the second start, the lines pass through the same cells.
    """
    widths, middles = _between(_crossings(sampler.masses, size[1]))
    return float(widths @ _given_second_start(deviation, sampler, size, middles))


def simulated_composite_variance(
    deviation: Floats,
    sampler: CompositeSampler,
    size: tuple[int, int],
    draws: int,
    rng: np.random.Generator,
) -> tuple[float, float]:
    """Return the composite design's variance and its standard error, from drawn second starts."""
    squares = _given_second_start(deviation, sampler, size, rng.random(draws))
    # As in `simulated_variance`, for a Poisson number of lines through each cell.
    n, m = size
    from_cells = float(np.vdot(sampler.shares * sampler.density, deviation**4)) / (n**2 * m**3)
    return _mean_and_error(squares, from_cells)


def _given_second_start(
    deviation: Floats, sampler: CompositeSampler, size: tuple[int, int], starts: Floats
) -> Floats:
    """Return the mean squared error over the first start, for each of these second starts."""
    n, m = size
    squares = np.empty(starts.size)
    at_once = max(1, POINTS_AT_ONCE // (m * len(deviation)))
    for done in range(0, starts.size, at_once):
        part = slice(done, done + at_once)
        cells, _ = sampler.lines(even_points(starts[part], m))
        values, shares = deviation.ravel()[cells], sampler.density.ravel()[cells]
        shares /= shares.sum(axis=-1, keepdims=True)
        steps = (x.reshape(len(cells), -1) for x in (_crossings(shares, n), np.diff(values)))
        mean = np.vecdot(values, shares).mean(axis=-1)
        squares[part] = mean**2 + _step_variance(*steps) / (n * m) ** 2
    return squares


def _mean_and_error(squares: Floats, least_scatter: float) -> tuple[float, float]:
    scatter = max(float(squares.var(ddof=1)), least_scatter)
    return float(squares.mean()), sqrt(scatter / squares.size)
