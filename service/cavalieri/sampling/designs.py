"""Draws cells of a map with chances proportional to it.

A map is a 2D array; a 1D map is a single row, sampled with size (1, n). Sections and equations are
those of the paper on non-uniform systematic sampling in 2D.
"""

from typing import NamedTuple

import numpy as np

from cavalieri.common.arrays import Floats, Integers

# A cell with less than this share of the map is beyond the resolution of a random number.
LEAST_SHARE = 1e-12
# Long jobs go in parts of about this size, which bounds their memory.
POINTS_AT_ONCE = 2**16


class Sample(NamedTuple):
    """The drawn points, in arrays with a row per replicate and a column per point."""

    cells: Integers
    """Indices into the flattened map."""
    offsets: tuple[Floats, Floats] | None
    """For a systematic design: how far down and along its cell each point lies, from 0 to 1."""


def cell_shares(auxiliary: Floats) -> Floats:
    """Return each cell's chance of being any one point of a sample."""
    shares: Floats = auxiliary / auxiliary.sum()
    shares[shares < LEAST_SHARE] = 0
    shares /= shares.sum()
    return shares


class RowInverse:
    """The inverse distribution function of each row of non-negative `weights`."""

    def __init__(self, weights: Floats) -> None:
        along = np.cumsum(weights, axis=1)
        self.totals = along[:, -1]
        self.ends = np.divide(
            along, along[:, -1:], out=np.ones_like(along), where=along[:, -1:] > 0
        )
        """Where each cell ends in its row, from 0 to 1."""
        # Row r's distribution function runs from r to r + 1, so one search serves all rows.
        self._edges = np.concatenate([[0], (self.ends + np.arange(len(weights))[:, None]).ravel()])

    def __call__(self, shares: Floats, rows: Integers | int = 0) -> tuple[Integers, Floats]:
        """Return the flat index of the cell that `shares` reach, and how far into it they reach.

        An empty cell is never reached.
        """
        edges = self._edges
        targets = np.minimum(rows + shares, np.nextafter(rows + 1.0, 0))
        cells = np.searchsorted(edges, targets, side="right") - 1
        return cells, (targets - edges[cells]) / (edges[cells + 1] - edges[cells])


def even_points(starts: Floats, count: int) -> Floats:
    """Return `count` even points (U + i) / n from each start U, along a new last axis."""
    points: Floats = (starts[..., None] + np.arange(count)) / count
    return points


class SystematicSampler:
    """Draws an even grid through the inverse of G (eq. 3.3-3.4): first rows, then within each.

    On a map of cells this picks the same cells as the discrete design of appendix A.2. Every point
    has the density `shares` on average, so a row or cell heavy enough to be hit twice needs no
    special care.
    """

    def __init__(self, shares: Floats) -> None:
        self._along = RowInverse(shares)
        self._down = RowInverse(self._along.totals[None])

    def sample(self, size: tuple[int, int], starts: Floats) -> Sample:
        """Draw a sample from each row of `starts`, which holds the uniform numbers U_1 and U_2."""
        n, m = size
        rows, down = self._down(even_points(starts[:, 0], n))
        cells, along = self._along(even_points(starts[:, 1:], m), rows[..., None])
        flat = (len(starts), n * m)
        return Sample(cells.reshape(flat), (np.repeat(down, m, axis=-1), along.reshape(flat)))


def proportional_sample(
    shares: Floats, count: int, replicates: int, rng: np.random.Generator
) -> Sample:
    """Draw cells independently and with replacement, in proportion to `shares`."""
    return Sample(np.sort(rng.choice(shares.size, (replicates, count), p=shares.ravel())), None)


def simple_sample(cells: int, count: int, replicates: int, rng: np.random.Generator) -> Sample:
    """Draw cells with equal chances, without replacement within each replicate."""
    drawn = [rng.choice(cells, count, replace=False) for _ in range(replicates)]
    return Sample(np.sort(drawn), None)
