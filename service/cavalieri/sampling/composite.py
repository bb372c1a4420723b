"""Draws the composite design, by inverting G = Psi o Phi (section 3.2) on a map of cells.

Phi follows f^alpha rows first. It takes each row to a strip of the unit square, and each cell to a
rectangle in it. Psi follows what is left, f^(1 - alpha), columns first. That is constant on each
rectangle, so its sum down the square is constant between the rectangles' sorted edges.
"""

import numpy as np

from cavalieri.common.arrays import Floats, Integers
from cavalieri.sampling.designs import POINTS_AT_ONCE, RowInverse, Sample, even_points


class CompositeSampler:
    """Draws a composite sample: first a line down the square for each column, then its points."""

    def __init__(self, shares: Floats, alpha: float) -> None:
        self.shares = shares
        self._phi = RowInverse(shares**alpha)
        self.density: Floats = self._phi.totals[:, None] * shares ** (1 - alpha)
        """Each cell's share over its rectangle's width: what it weighs on a line through it."""
        begins = np.pad(self._phi.ends[:, :-1], [(0, 0), (1, 0)]).ravel()
        order = np.argsort(begins)
        h = np.cumsum(np.diff(self.density, prepend=0).ravel()[order])
        self._begins = begins[order]
        self._widths = np.diff(self._begins, append=1)
        self.masses: Floats = np.maximum(h, 0) * self._widths
        """The share of the map between each edge and the next."""
        self._psi = RowInverse(self.masses[None])

    def lines(self, targets: Floats) -> tuple[Integers, Floats]:
        """Return the cells that the lines at these values of Psi_2 cross, and how far into each.

        A new last axis holds the cell of each row of the map.
        """
        pieces, into = self._psi(targets)
        across = self._begins[pieces] + into * self._widths[pieces]
        return self._phi(across[..., None], np.arange(len(self.shares)))

    def sample(self, size: tuple[int, int], starts: Floats) -> Sample:
        """Draw as `SystematicSampler.sample` does. The grid's rows bend, but keep their order."""
        n, m = size
        targets, first = even_points(starts[:, 1], m).ravel(), np.repeat(starts[:, 0], m)
        at_once = max(1, POINTS_AT_ONCE // len(self.shares))
        parts = [
            self._on_lines(targets[k : k + at_once], even_points(first[k : k + at_once], n))
            for k in range(0, targets.size, at_once)
        ]
        cells, down, along = (
            np.concatenate(part).reshape(-1, m, n).swapaxes(1, 2).reshape(-1, n * m)
            for part in zip(*parts, strict=True)
        )
        return Sample(cells, (down, along))

    def _on_lines(self, targets: Floats, points: Floats) -> tuple[Integers, Floats, Floats]:
        cells, along = self.lines(targets)
        hit, down = RowInverse(self.density.ravel()[cells])(points, np.arange(len(cells))[:, None])
        return cells.ravel()[hit], down, along.ravel()[hit]
