"""Gives the confidence interval of a sampled total.

A total of values that cannot be negative is skewed where few points find anything: a sample that
happens to find little has both a low total and a low variance. Its limits are therefore quantiles
of a gamma distribution, and the upper one allows for one more find than was made. With many finds
they come close to Student's.
"""

from math import sqrt
from typing import NamedTuple

import numpy as np
from scipy.special import gammaincinv, ndtri, stdtrit

from cavalieri.common.arrays import Floats

# Beyond this shape, a gamma distribution is as good as normal.
_NORMAL_SHAPE = 1e12


class Scarcity(NamedTuple):
    """What follows from knowing that the values are counts of objects."""

    variance: float = 0.0
    """The variance of the total if the objects lay at random (Poisson)."""
    find: float = 0.0
    """What finding one more object would add to the total."""


def scarcity(weights: Floats, counts: Floats, seen: float) -> Scarcity:
    """Return the scarcity of counts. `seen` is the part of a weight that was counted, not inferred.

    One more object lies in a cell chosen at random, and each point stands for as many cells as its
    weight. Where nothing at all was found, it lies in the heaviest.
    """
    if not counts.any():
        return Scarcity(0.0, float(weights.max()))
    unseen = np.maximum(weights - seen, 0)
    return Scarcity(float(weights * unseen @ counts), float(np.average(unseen, weights=weights)))


def student_interval(total: float, variance: float, freedom: int, confidence: float) -> list[float]:
    """Return the symmetric interval, for values of either sign."""
    half_width = sqrt(variance) * float(stdtrit(freedom, (1 + confidence) / 2))
    return [total - half_width, total + half_width]


def gamma_interval(
    total: float, variance: float, freedom: int, confidence: float, least: Scarcity
) -> list[float]:
    """Return the skewed interval, for values that cannot be negative."""
    level = (1 + confidence) / 2
    normal = float(ndtri(level))
    # An estimated variance is widened for its few degrees of freedom, as in Student's interval.
    widened = variance * (float(stdtrit(freedom, level)) / normal) ** 2
    # Objects in clumps are found a clump at a time. Its size is the variance over the total.
    find = max(least.find, min(widened / total, sqrt(variance)) if total else 0.0)
    widened = max(widened, least.variance)
    lower = _gamma_quantile(total, widened, 1 - level)
    upper = _gamma_quantile(total + find, widened + find**2, level)
    # A gamma distribution far wider than its mean has nearly all its weight at 0.
    return [lower, max(upper, total + find + normal * sqrt(widened))]


def _gamma_quantile(mean: float, variance: float, probability: float) -> float:
    if mean**2 >= _NORMAL_SHAPE * variance:
        return mean + sqrt(variance) * float(ndtri(probability))
    shape = mean**2 / variance
    return variance / mean * float(gammaincinv(shape, probability)) if shape > 1e-30 else 0.0
