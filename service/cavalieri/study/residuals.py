"""What is left of two regions' roughness in the series Y_i / V_y - X_i / V_x."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cavalieri.common.arrays import TINY, Flags, Floats
from cavalieri.estimation.rules import differences, midpoints, pad, sum_of_squares
from cavalieri.study.pairing import Pair
from cavalieri.study.specimens import grouped

_ORDER = 4
# The variance of a fourth difference of independent errors of variance 1.
_NOISE_RESPONSE = 70
# Two sections closer than this many spacings differ by tracing, which says nothing of slopes.
_CLOSEST = 0.1


class Residual(NamedTuple):
    share: float
    """Its roughness over that of the two regions apart: 0 for equal shapes, near 1 for
    unrelated ones."""
    noise: float
    """The variance of its total, were all its roughness noise."""


def residuals(pairs: Sequence[Pair]) -> list[Residual]:
    found = np.empty((len(pairs), 2))
    alike = grouped(range(len(pairs)), lambda i: (len(pairs[i].places), pairs[i].closed_ends))
    for (_, closed_ends), indices in alike.items():
        places, *areas = np.array([pairs[i][:3] for i in indices], dtype=float).swapaxes(0, 1)
        spacings = np.array([[pairs[i].spacing] for i in indices])
        gaps = np.maximum(differences(places) / spacings, _CLOSEST)
        low, high = closed_ends in ("low", "both"), closed_ends in ("high", "both")
        weights = midpoints(np.pad(gaps, ((0, 0), (1, 1)), constant_values=(not low, not high)))
        y, x = (a / (np.vecdot(weights, a)[..., None] + TINY) for a in areas)
        # The windows that do not reach past a closed end.
        inside = np.s_[..., _ORDER if low else None : -_ORDER if high else None]
        of_y, of_x = _contrasts(y, gaps)[inside], _contrasts(x, gaps)[inside]
        apart = sum_of_squares(of_y) + sum_of_squares(of_x)
        found[indices, 0] = (sum_of_squares(of_y - of_x) + TINY) / (apart + TINY)
        found[indices, 1] = _as_noise(y - x, y + x > 0, weights)
    return [Residual(*row) for row in found.tolist()]


def _contrasts(values: Floats, gaps: Floats) -> Floats:
    """Fourth divided differences, with empty sections beyond the ends. Times the fifth power of
    its span, each goes with the error that the kink behind it causes, however wide the gaps."""
    spans = gaps = pad(gaps, _ORDER, 1.0)
    contrasts = differences(pad(values, _ORDER)) / gaps
    for order in range(1, _ORDER):
        spans = spans[..., :-1] + gaps[..., order:]
        contrasts = differences(contrasts) / spans
    scaled: Floats = contrasts * spans ** (_ORDER + 1)
    return scaled


def _as_noise(residual: Floats, hit: Flags, weights: Floats) -> Floats:
    """From the mean absolute fourth difference, which a few kinks raise less than the square."""
    fourth = np.diff(pad(residual, _ORDER // 2), _ORDER)
    mean = np.vecdot(abs(fourth), hit) / hit.sum(axis=-1)
    variance: Floats = np.pi / 2 * mean**2 / _NOISE_RESPONSE * sum_of_squares(weights * hit)
    return variance
