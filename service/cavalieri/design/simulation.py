"""Simulates many cuts of a shape, to find each estimator's variance."""

from collections.abc import Callable
from math import ceil
from typing import NamedTuple

import numpy as np

from cavalieri.common.arrays import Floats
from cavalieri.design.processes import Process
from cavalieri.design.shapes import Shape
from cavalieri.estimation.closed_ends import closed_weights
from cavalieri.estimation.rules import differences, generalized_cavalieri, newton_cotes, pad

# Small enough for the processor's cache, and for other threads to get their turn.
_POINTS_AT_ONCE = 2**15
# The area on a face is that just within it, by this share of the length.
_WITHIN = 1e-13

Progress = Callable[[int], None]
"""A function that is told how many more points have been drawn."""


class Simulated(NamedTuple):
    """The simulated variances of the plain sum, the trapezoid rule and Simpson's."""

    variance: Floats
    standard_error: Floats


def simulated_volumes(
    shape: Shape, process: Process, spacing: float, draws: int, rng: np.random.Generator
) -> Floats:
    """Return the estimated volumes, with a row for each of the three rules and a column per cut."""
    if process.faces:
        return _closed_volumes(shape, process, spacing, draws, rng)
    positions = process.cut(shape.length / spacing, draws, rng)
    areas, gaps = shape.area(positions * spacing), differences(positions)
    plain = generalized_cavalieri(areas, 1.0, process.dropout)
    return np.array([plain, *(newton_cotes(areas, gaps, 1.0, order) for order in (1, 2))]) * spacing


def whole_gaps(length: float) -> int:
    """Return how many even gaps of at most one spacing reach from face to face."""
    return ceil(length * (1 - 1e-9))


def _closed_volumes(
    shape: Shape, process: Process, spacing: float, draws: int, rng: np.random.Generator
) -> Floats:
    """Return the same for cuts that start at a face of the object."""
    length = shape.length / spacing
    if process.closed == "both":
        length = whole_gaps(length)
    positions = process.cut_from_face(length, draws, rng)
    along = np.clip(positions / length, _WITHIN, 1 - _WITHIN)
    areas = shape.area(shape.length * (1 - along if process.closed == "high" else along))
    areas *= positions <= length
    gaps, inside = pad(differences(positions), 1, 1.0), pad(np.ones_like(positions[:, 1:]), 1)
    on_face = positions == 0
    if process.closed == "both":
        inside[:, 1:-1] = positions[:, 1:] <= length
        on_face |= positions == length
    plain = np.where(on_face, 0.5, 1 / (1 - process.dropout))
    weights = [plain, *(closed_weights(gaps, inside, order) for order in (1, 2))]
    volumes: Floats = np.vecdot(np.array(weights), areas) * (shape.length / length)
    return volumes


def simulate(
    shape: Shape,
    process: Process,
    spacing: float,
    draws: int,
    rng: np.random.Generator,
    progress: Progress | None = None,
) -> Simulated:
    """Return each rule's mean squared error, which is its variance unless an end is closed."""
    width = process.width(shape.length / spacing)
    at_once = max(1, _POINTS_AT_ONCE // width)
    second, fourth = np.zeros(3), np.zeros(3)
    for done in range(0, draws, at_once):
        count = min(at_once, draws - done)
        squares = (simulated_volumes(shape, process, spacing, count, rng) - shape.volume) ** 2
        second += squares.sum(axis=-1)
        fourth += np.vecdot(squares, squares)
        if progress:
            progress(count * width)
    variance = second / draws
    return Simulated(variance, np.sqrt(np.maximum(fourth / draws - variance**2, 0) / (draws - 1)))
