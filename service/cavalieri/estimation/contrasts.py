"""Divided differences of the areas, and how kinks, jumps and noise show in them."""

from typing import NamedTuple

import numpy as np

from cavalieri.common.arrays import TINY, Floats
from cavalieri.estimation.kernels import has_bend
from cavalieri.estimation.rules import differences, extend, midpoints, pad, windows
from cavalieri.estimation.sections import Sections

# Two sections closer than this many spacings differ by tracing, which says nothing of slopes.
CLOSEST = 0.1
# A section with less than this share of the mean area lies only in part within the object.
_FRINGE = 1 / 8
# A squared difference below this is the rounding of the areas.
NO_ROUGHNESS = 1e-20
# Empty sections on either side, enough for every window that sees the object.
MARGIN = 5
_SIGNS = np.array([[1.0], [-1.0], [1.0]])


class Contrast(NamedTuple):
    """A divided difference, for each window of neighbouring sections."""

    squares: Floats
    squared_weights: Floats
    """(..., width, windows): those of the window's areas."""
    within: Floats
    """1 where all of the window's sections hit the object, 0 where one is empty."""

    def noise_response(self, variances: Floats) -> Floats:
        """Its mean square under independent errors, given at each section with the margin."""
        spread = windows(variances, self.squared_weights.shape[-2])
        return _down(self.squared_weights * spread)


class Contrasts(NamedTuple):
    """The stack with its margin, and its differences."""

    areas: Floats
    gaps: Floats
    slopes: Floats
    second: Contrast
    """The bends: the changes of slope."""
    fourth: Contrast
    kink_response: Floats
    """The mean square of the fourth difference under kinks of unit intensity: N_1."""
    jump_response: Floats
    """The same under jumps: N_0."""
    clear_of_tips: Floats
    """1 for a window of five that is within the object, or that leaves it through a closed end."""


def find_contrasts(sections: Sections, mean_area: Floats) -> Contrasts:
    """Return the second and fourth differences of the areas, with their responses.

    A fourth difference is a weighted sum of its window's three inner bends. Its response to a kink
    at any place is the polygon through those weights, to a jump that polygon's slope, and to an
    error in one area the change of that slope.
    """
    areas = pad(sections.areas, MARGIN)
    gaps = np.maximum(pad(sections.gaps, MARGIN - 1, 1.0), CLOSEST)
    slopes = differences(areas) / gaps
    bends = differences(slopes)

    # The polygon's heights at the window's five sections, but for a factor common to them.
    twos = gaps[..., :-1] + gaps[..., 1:]
    threes = 1 / (twos[..., 1:] + gaps[..., :-2])
    polygon = np.zeros((*gaps.shape[:-1], 5, gaps.shape[-1] - 3))
    heights = polygon[..., 1:4, :]
    heights[..., :2, :] = threes[..., None, :-1]
    heights[..., 1:, :] += threes[..., None, 1:]
    heights *= _SIGNS / windows(twos, 3)
    if sections.scenario.closed:
        bent = has_bend(_inside(sections))
        bends *= bent
        heights *= windows(bent, 3)
    widths = windows(gaps, 4)
    left, right = polygon[..., :-1, :], polygon[..., 1:, :]
    ramps = (right - left) / widths

    hit = np.minimum(areas / (mean_area[..., None] * _FRINGE + TINY), 1)
    three_hit = np.minimum.reduce(windows(hit, 3), axis=-2)
    five_hit = np.minimum(three_hit[..., :-2], three_hit[..., 2:])
    clear = five_hit
    if sections.scenario.closed:
        beyond = 1 - np.minimum(midpoints(extend(sections.inside, MARGIN)) * 2, 1)
        clear = np.minimum.reduce(windows(np.maximum(hit, beyond), 5), axis=-2)
    return Contrasts(
        areas,
        gaps,
        slopes,
        Contrast(bends**2, _changes(_SIGNS[:2] / windows(gaps, 2)) ** 2, three_hit),
        Contrast(_down(heights * windows(bends, 3)) ** 2, _changes(ramps) ** 2, five_hit),
        clear_of_tips=clear,
        kink_response=_down(widths * (left**2 + left * right + right**2)) / 3 + TINY,
        jump_response=_down(widths * ramps**2) + TINY,
    )


def _down(columns: Floats) -> Floats:
    """The sum over each window."""
    sums: Floats = np.add.reduce(columns, axis=-2)
    return sums


def _changes(ramps: Floats) -> Floats:
    """The change of slope at each section of a window, for a polygon that is flat outside it."""
    changes = np.zeros((*ramps.shape[:-2], ramps.shape[-2] + 1, ramps.shape[-1]))
    changes[..., :-1, :] = ramps
    changes[..., 1:, :] -= ramps
    return changes


def _inside(sections: Sections) -> Floats:
    """Return 1 for each gap, the margin's included, that may hold some of the object.

    Two faces with no section between them show no bend, so they count as open ends.
    """
    bare = sections.inside.sum(axis=-1, keepdims=True) < 2
    return extend(np.maximum(sections.inside, bare), MARGIN - 1)
