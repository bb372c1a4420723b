"""Measures what is left of several regions' roughness in a weighted sum of their areas."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cavalieri.common.arrays import TINY, Flags, Floats
from cavalieri.estimation.rules import differences, midpoints, pad, sum_of_squares
from cavalieri.study.alignment import Aligned
from cavalieri.study.specimens import grouped

_ORDER = 4
# The variance of a fourth difference of independent errors of variance 1.
_NOISE_RESPONSE = 70
# Two sections closer than this many spacings differ by tracing, which says nothing of slopes.
_CLOSEST = 0.1


class Residual(NamedTuple):
    """What the series sum_k t_k A_k / V_k shows, for regions k with areas A_k and volumes V_k."""

    share: float
    """Its roughness over that of the regions apart: near 1 for unrelated shapes, 0 for the
    difference of equal ones, and 2 for their sum."""
    noise: float
    """The variance of its total, were all its roughness noise."""


def residuals(series: Sequence[tuple[Aligned, Sequence[float]]]) -> list[Residual]:
    """Return the residual of each set of aligned regions, given with their weights t_k."""
    found = np.empty((len(series), 2))
    kinds = [(len(lined.places), len(lined.values), lined.closed_ends) for lined, _ in series]
    for (*_, ends), indices in grouped(range(len(series)), kinds.__getitem__).items():
        lined, factors = zip(*(series[i] for i in indices), strict=True)
        places = np.array([each.places for each in lined], dtype=float)
        areas = np.array([each.values for each in lined], dtype=float).swapaxes(0, 1)
        spacings = np.array([[each.spacing] for each in lined])
        gaps = np.maximum(differences(places) / spacings, _CLOSEST)
        low, high = ends in ("low", "both"), ends in ("high", "both")
        weights = midpoints(np.pad(gaps, ((0, 0), (1, 1)), constant_values=(not low, not high)))
        shapes = areas / (np.vecdot(weights, areas)[..., None] + TINY)
        terms = np.transpose(factors)[..., None] * shapes
        # The windows that do not reach past an end that is given.
        first, last = (_ORDER * (closed or ends == "slabs") for closed in (low, high))
        contrasts = _contrasts(terms, gaps)[..., first : -last or None]
        apart = sum_of_squares(contrasts).sum(axis=0)
        together = sum_of_squares(contrasts.sum(axis=0))
        found[indices, 0] = (together + TINY * _unseen_share(np.array(factors))) / (apart + TINY)
        found[indices, 1] = _as_noise(terms.sum(axis=0), areas.sum(axis=0) > 0, weights)
    return [Residual(*row) for row in found.tolist()]


def _unseen_share(factors: Floats) -> Floats:
    """Return the share where no roughness shows, as on four slabs: errors add, and none cancels."""
    up, down = np.maximum(factors, 0).sum(axis=-1), np.minimum(factors, 0).sum(axis=-1)
    share: Floats = (up**2 + down**2) / (sum_of_squares(factors) + TINY)
    return share


def _contrasts(values: Floats, gaps: Floats) -> Floats:
    """Return the fourth divided differences, with empty sections beyond the ends.

    Times the fifth power of its span, each goes with the error that the kink behind it causes,
    however wide the gaps.
    """
    spans = gaps = pad(gaps, _ORDER, 1.0)
    contrasts = differences(pad(values, _ORDER)) / gaps
    for order in range(1, _ORDER):
        spans = spans[..., :-1] + gaps[..., order:]
        contrasts = differences(contrasts) / spans
    scaled: Floats = contrasts * spans ** (_ORDER + 1)
    return scaled


def _as_noise(residual: Floats, hit: Flags, weights: Floats) -> Floats:
    """Return the variance of the total, reading the mean absolute fourth difference as noise.

    A few kinks raise that mean less than they would the mean square.
    """
    fourth = np.diff(pad(residual, _ORDER // 2), _ORDER)
    mean = np.vecdot(abs(fourth), hit) / hit.sum(axis=-1)
    variance: Floats = np.pi / 2 * mean**2 / _NOISE_RESPONSE * sum_of_squares(weights * hit)
    return variance
