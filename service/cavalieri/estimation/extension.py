"""The extension term of Kiêu, Souchet and Istas (1999), and their estimate of the smoothness.

An area profile of smoothness m has jumps in its m-th derivative. The variance of even sections is
about the sum of their squares, its *roughness*, times a constant and spacing^(2m + 2).
"""

from functools import reduce
from math import factorial

import numpy as np

from cavalieri.common.arrays import TINY, Floats
from cavalieri.estimation.peano import gap_mean, truncated_power
from cavalieri.estimation.rules import (
    differences,
    divided_differences,
    extend,
    gauss_rule,
    pad,
    sum_of_squares,
    windows,
)
from cavalieri.estimation.sections import Sections

_BERNOULLI = (1 / 6, 1 / 30, 1 / 42, 1 / 30)  # |B_2|, |B_4|, |B_6|, |B_8|
# Eq. 14-17 are sums of squared differences of these orders. In that form they cannot cancel.
_DIFFERENCE_ORDER = (2, 2, 3, 4)


def extension_term(roughness: Floats | float, smoothness: int) -> Floats:
    """The trend of the variance for even sections at unit spacing (eq. 9)."""
    return np.multiply(roughness, _BERNOULLI[smoothness] / factorial(2 * smoothness + 2))


def roughness(sections: Sections, noise: Floats, smoothness: int) -> Floats:
    """The sum of squared jumps of the m-th derivative.

    Each squared divided difference is scaled by its mean response to a unit jump. With even gaps
    this gives eq. 14-17 exactly; with uneven ones it keeps the profile's slope from passing for
    roughness. The expected share of `noise` is taken out. No difference reaches across a closed
    end, and the others stand in for those that would.
    """
    order = _DIFFERENCE_ORDER[smoothness]
    gaps = pad(sections.gaps, order - 1, 1.0)
    *_, (weights, lengths) = divided_differences(gaps, order)
    count = lengths.shape[-1]

    def apply(factors: Floats, values: Floats) -> Floats:
        padded = pad(values, order)
        terms: list[Floats] = [w * padded[..., j : j + count] for j, w in enumerate(factors)]
        return reduce(np.add, terms)

    squares = apply(weights, sections.areas) ** 2 - apply(weights**2, noise)
    nodes, gauss = gauss_rule(smoothness + 1)
    runs = [gaps[..., k : k + count] for k in range(order)]
    response = np.zeros_like(squares)
    for k, gap in enumerate(runs):
        kernel = truncated_power(weights[k + 1 :], runs[k:], nodes, smoothness)
        response += gap * gap_mean(kernel**2, gauss)
    lengths = lengths / order
    if sections.scenario.closed:
        lengths = _within_faces(sections, lengths, order)
    total: Floats = np.vecdot(squares / response, lengths)
    return np.maximum(total, 0)


def _within_faces(sections: Sections, lengths: Floats, order: int) -> Floats:
    """The length that each window of `order` gaps stands for, where some reach past a closed end.

    In a stack too short for any window to stay inside, the faces count as jumps.
    """
    inside = windows(extend(sections.inside, order - 1), order)
    hit = windows(pad(sections.areas, order), order + 1).max(axis=-2) > 0
    whole = lengths * hit * inside.min(axis=-2)
    seen = whole.sum(axis=-1, keepdims=True)
    needed = (lengths * hit * inside.mean(axis=-2)).sum(axis=-1, keepdims=True)
    return np.where(seen > 0, whole * (needed / np.where(seen > 0, seen, 1)), lengths)


def estimated_smoothness(areas: Floats) -> Floats:
    """m from the fourth differences of even sections at lags 1 and 2 (eq. 19), within 0 to 3."""
    single = double = pad(areas, 8)
    for _ in range(4):
        single, double = differences(single), double[..., 2:] - double[..., :-2]
    ratio = (sum_of_squares(double) + TINY) / (sum_of_squares(single) + TINY)
    smoothness: Floats = np.minimum(np.maximum(np.rint(np.log2(ratio) / 2 - 0.5), 0), 3)
    return smoothness
