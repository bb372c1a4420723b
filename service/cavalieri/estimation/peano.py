"""The Peano kernel of a Newton-Cotes rule on given gaps (Stehr and Kiderlen 2020, eq. 3.7).

K_m(r) is the rule's error on a profile whose m-th derivative jumps by 1 at r.
"""

from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import accumulate
from math import factorial, prod

import numpy as np

from cavalieri.common.arrays import Flags, Floats
from cavalieri.estimation.rules import gauss_rule, pad, panel_weights


def truncated_power(
    weights: Iterable[Floats | float], gaps: Sequence[Floats], nodes: Floats, power: int
) -> Floats:
    """Sum of weight times (x - r)^power / power! over the sections x that end each of `gaps`.

    r lies in the first gap, at the shares `nodes` of it before its end, along a new first axis.
    """
    distances = accumulate(gaps[1:], initial=np.multiply.outer(nodes, gaps[0]))
    total = np.zeros((nodes.size, *gaps[0].shape))
    for weight, distance in zip(weights, distances, strict=True):
        total += prod([distance] * power, start=weight)
    return total / factorial(power)


def gap_mean(values: Floats, gauss: Floats) -> Floats:
    """The mean across each gap of `values`, which have the Gauss nodes along their first axis."""
    return reduce(np.add, map(np.multiply, gauss, values))


def kernel_variance(gaps: Floats, among: Flags, order: int, smoothness: int) -> Floats:
    """The variance of K_m at a uniform point r of the gaps marked by `among`, for m <= order.

    K_m(r) is the mean, over the panels that hold r, of the rule on (x - r)^m / m! less that
    function's integral. For the trapezoid rule the variance is eq. 7.8 (m = 0) or 7.9 (m = 1) with
    the moments of these gaps.
    """
    count = gaps.shape[-1]
    padded = pad(gaps, order - 1, 1.0)
    panels = panel_weights(padded, order)
    weights = np.zeros((order, *gaps.shape))  # of the sections ahead of r
    for ahead in range(1, order + 1):  # the panel that ends this many sections ahead of r
        weights[:ahead] += panels[-ahead:, ..., ahead - 1 : ahead - 1 + count]
    runs = [padded[..., order - 1 + k : order - 1 + k + count] for k in range(order)]
    nodes, gauss = gauss_rule(smoothness + 2)
    integrals = truncated_power([1.0] * order, runs, nodes, smoothness + 1)
    kernel = (truncated_power(weights, runs, nodes, smoothness) - integrals) / order
    share = gaps * among
    share /= share.sum(axis=-1, keepdims=True)
    mean = np.vecdot(gap_mean(kernel, gauss), share)
    variance: Floats = np.vecdot(gap_mean((kernel - mean[..., None]) ** 2, gauss), share)
    return variance


def perturbed_trapezoid_terms(mu2: Floats, mu4: Floats, mu6: Floats) -> tuple[Floats, Floats]:
    """The trapezoid's variance for m >= 2 under symmetric perturbations with these moments.

    Returns the factors of t^5 times the integral of f''^2 (eq. 2.10), and of t^6 times the sum of
    squared jumps of f'' (eq. 2.11).
    """
    square, cube = mu2 * mu2, mu2 * mu2 * mu2
    leading = (2 * mu4 + mu2 * mu4 - cube) / 8
    remainder = 34 * mu2 + 90 * square - 110 * mu4 - 180 * mu2 * mu4 + 180 * cube - 8 * mu6
    return leading, (remainder + 1 / 21) / 1440
