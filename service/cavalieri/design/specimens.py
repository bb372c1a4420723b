"""Finds how many specimens per condition a two-sided t test needs."""

from bisect import bisect_left
from collections.abc import Iterable, Mapping
from math import sqrt
from typing import Any

import numpy as np
from scipy.special import betaincinv, chdtr, nctdtr, stdtrit

from cavalieri.estimation.rules import gauss_rule

MOST_SPECIMENS = 1_000_000
# Beyond this noncentrality the difference is as good as exact, and SciPy's series can take minutes.
_EXACT_SHIFT = 300


def power_of(specimens: int, effect: float, alpha: float, sd_ratio: float | None = None) -> float:
    """Return the chance that the test finds a difference of `effect` times the control's SD.

    Without `sd_ratio` the test is Student's, and both conditions have the same SD. With it the
    test is Welch's, and the other condition's SD is that many times the control's.
    """
    each = specimens - 1
    if sd_ratio is None:
        shift, freedom = effect * sqrt(specimens / 2), np.array([2.0 * each])
        scale, weights = np.ones(1), np.ones(1)
    else:
        # The control's share of the two standardised sums of squares has a beta distribution. At
        # any one share, Welch's statistic is a multiple of a noncentral t.
        nodes, weights = gauss_rule(48)
        share = betaincinv(each / 2, each / 2, nodes)
        control, other = share, (1 - share) * sd_ratio**2
        shift = effect * sqrt(specimens / (1 + sd_ratio**2))
        freedom = each * (control + other) ** 2 / (control**2 + other**2)
        scale = np.sqrt(2 * (control + other) / (1 + sd_ratio**2))
    critical = -stdtrit(freedom, alpha / 2) * scale
    if abs(shift) > _EXACT_SHIFT:
        return min(float(weights @ chdtr(2 * each, 2 * each * (shift / critical) ** 2)), 1.0)
    # SciPy gives NaN for some tails that are as good as 0.
    below_upper, below_lower = np.nan_to_num(nctdtr(2 * each, shift, [critical, -critical]))
    return min(float(weights @ (1 - below_upper + below_lower)), 1.0)


def specimens_for(
    effect: float, power: float, alpha: float, sd_ratio: float | None = None
) -> int | None:
    """Return the fewest specimens that reach `power`, or None if MOST_SPECIMENS do not."""

    def enough(specimens: int) -> bool:
        return power_of(specimens, effect, alpha, sd_ratio) >= power

    # Doubling first keeps the search among few specimens, where the power is quick to compute.
    most = 4
    while most < MOST_SPECIMENS and not enough(most):
        most *= 2
    counts = range(most // 2, min(most, MOST_SPECIMENS) + 1)
    index = bisect_left(counts, True, key=enough)
    return counts[index] if index < len(counts) else None


def observed_scatter(conditions: Iterable[Mapping[str, Any]]) -> tuple[float, float, int] | None:
    """Return the CV of the true volumes, the CE, and the number of volumes that show them.

    `conditions` are those of one region in a study's reply. They are pooled by their degrees of
    freedom. The CV that was observed includes the CE, which is taken out. Returns None if no
    condition has both.
    """
    known = [row for row in conditions if row["cv"] is not None and row["ce"] is not None]
    if not known:
        return None
    freedom = [row["specimens"] - 1 for row in known]
    squares = [(row["cv"] ** 2, row["ce"] ** 2) for row in known]
    observed, error = np.average(squares, axis=0, weights=freedom)
    return sqrt(max(observed - error, 0)), sqrt(error), sum(freedom) + len(known)
