"""Estimates the variance of a sampled total from its terms, which are weight times value."""

from math import comb, pi

import numpy as np

from cavalieri.common.arrays import TINY, Floats


def independent_variance(terms: Floats, sampled_share: float = 0.0) -> Floats:
    """Return the unbiased variance for draws with replacement.

    With `sampled_share`, it is that of a simple random sample of this share of the cells.
    """
    variance: Floats = terms.shape[-1] * np.var(terms, axis=-1, ddof=1) * (1 - sampled_share)
    return variance


def grid_variance(terms: Floats) -> Floats:
    """Approximate the variance of a systematic sample of shape (..., rows, points in each).

    All rows share one start, and all columns another, so layers in the tissue can make whole rows
    or columns err together. The largest of the three readings is taken.
    """
    series = terms.reshape(*terms.shape[:-2], -1), terms.sum(axis=-1), terms.sum(axis=-2)
    found = [_successive_differences(line) for line in series if line.shape[-1] > 1]
    variance: Floats = np.max(found, axis=0)
    return variance


def _successive_differences(terms: Floats) -> Floats:
    """Return the variance that the differences between neighbouring terms suggest."""
    count = terms.shape[-1]
    variance: Floats = np.square(np.diff(terms)).sum(axis=-1) * count / (2 * (count - 1))
    return variance


def scatter_variance(terms: Floats) -> float:
    """Return what independent scatter between five or more terms in 1D adds to their sum.

    Counts scatter far more than traced areas. Fourth differences see scatter and little of the
    trend; first differences see both. Their ratio is near 1 for scatter and small for a shape.
    """
    first, fourth = _as_scatter(terms, 1), _as_scatter(terms, 4)
    return terms.size * fourth * min(1, fourth / (first + TINY))


def _as_scatter(terms: Floats, order: int) -> float:
    """Return the variance of normal scatter whose differences of this order are as large."""
    return pi / 2 * float(abs(np.diff(terms, order)).mean()) ** 2 / comb(2 * order, order)
