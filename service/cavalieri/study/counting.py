"""Infers the noise of cell counts: Poisson at least, and more where the counts show it.

Cells cluster, and sections differ in thickness and staining, so a count's variance is taken as
its mean times a dispersion of at least 1. The cap on the inferred error of tracings does not suit
counts, whose excess is often 20 to 30% of their size.
"""

from collections.abc import Sequence
from math import log, sqrt
from typing import NamedTuple

import numpy as np

from cavalieri.common.arrays import Floats
from cavalieri.estimation.classical import classical_variances
from cavalieri.estimation.rules import pad, sum_of_squares, total
from cavalieri.study.moments import t_quantile
from cavalieri.study.specimens import grouped

_FOURTH = np.array([1.0, -4.0, 6.0, -4.0, 1.0])
# Neighbouring fourth differences of noise overlap: this many hold one degree of freedom. It is
# the sum of their squared correlations.
_PER_DEGREE = 12870 / 70**2
# Counts that look Poisson may do so by chance, so at least this share of a variance is in doubt.
# Fitted to simulated counts.
_LEAST_DOUBT = 0.3


class Scatter(NamedTuple):
    """What one series of counts shows."""

    dispersion: float
    freedom: float
    """The degrees of freedom of that."""
    classical: dict[str, float | None]
    """The Gundersen CEs, with Poisson noise."""


def scatters(series: Sequence[Sequence[int | None]]) -> list[Scatter]:
    """Return what each series shows. Lost sections are passed over, which only adds scatter."""
    cores = [_from_first_to_last_cell(counts) for counts in series]
    empty = Scatter(1.0, 1.0, dict.fromkeys(("ce_m0", "ce_m1", "q", "ce_q")))
    found = [empty] * len(cores)
    for length, indices in grouped(range(len(cores)), lambda i: len(cores[i])).items():
        if length:
            counts = np.array([cores[i] for i in indices], dtype=float)
            columns = _dispersion(counts).tolist(), _freedom(counts).tolist(), _classical(counts)
            for index, scatter in zip(indices, map(Scatter, *columns), strict=True):
                found[index] = scatter
    return found


def _from_first_to_last_cell(counts: Sequence[int | None]) -> list[int]:
    hits = [i for i, count in enumerate(counts) if count]
    return [n for n in counts[hits[0] : hits[-1] + 1] if n is not None] if hits else []


def _dispersion(counts: Floats) -> Floats:
    """Return the squared fourth differences over what Poisson counts would give.

    One empty section is added beyond either end. A smooth profile adds little to the differences.
    """
    if counts.shape[-1] < 3:
        return np.ones(counts.shape[:-1])
    fives = np.lib.stride_tricks.sliding_window_view(pad(counts, 1), 5, axis=-1)
    return np.maximum(sum_of_squares(fives @ _FOURTH) / total(fives @ _FOURTH**2), 1)


def _freedom(counts: Floats) -> Floats:
    """Return the dispersion's degrees of freedom. Sections with few cells count for less."""
    sections = total(counts) ** 2 / sum_of_squares(counts)
    return 1 + sections / _PER_DEGREE


def _classical(counts: Floats) -> list[dict[str, float | None]]:
    found = classical_variances(counts, counts)
    ces = np.sqrt([found.m0, found.m1, found.fractional]) / total(counts)
    return [
        {"ce_m0": m0, "ce_m1": m1, "q": q, "ce_q": fractional}
        for m0, m1, fractional, q in zip(*ces.tolist(), found.q.tolist(), strict=True)
    ]


def count_interval(
    count: float, variance: float, poisson: float, freedom: float, confidence: float
) -> list[float]:
    """Return the score interval: the means m with (count - m)^2 <= t^2 m variance / count.

    It leans upward as few counts do. The more of the variance is `poisson`, the better it is known.
    Where no cell was counted, the bound is the exact one for a Poisson count.
    """
    if not count:
        return [0.0, -log((1 - confidence) / 2)]
    in_doubt = max(1 - poisson / variance, _LEAST_DOUBT)
    a = t_quantile(freedom / in_doubt, confidence) ** 2 * variance / count
    high = count + a / 2 + sqrt(a * count + a**2 / 4)
    return [count**2 / high, high]
