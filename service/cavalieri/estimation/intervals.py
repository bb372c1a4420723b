"""From a variance to the half-width of an interval."""

import numpy as np
from scipy.special import stdtrit

from cavalieri.common.arrays import TINY, Floats

_NORMAL = 1e-9  # one over degrees of freedom that are as good as infinite


def half_width(
    variance: Floats, offset: Floats, uncertain: Floats, freedom: Floats | float, confidence: Floats
) -> Floats:
    """The bound that |offset + error| stays within with probability `confidence`.

    The error has the given variance, of which the part `uncertain` has `freedom` degrees of
    freedom; Satterthwaite's rule gives those of the whole. As the known offset grows the bound
    passes from the two-sided quantile to offset plus the one-sided one. An exponential, flat at 0,
    joins the two; from confidence 0.8 to 0.99 it is within 4% of the exact bound.
    """
    degrees = 1 / (np.square(uncertain / (variance + TINY)) / freedom + _NORMAL)
    error = np.sqrt(variance)
    one_sided = error * stdtrit(degrees, confidence)
    excess = error * stdtrit(degrees, (1 + confidence) / 2) - one_sided
    width: Floats = offset + one_sided + excess * np.exp(-offset / (excess + offset * 1e-3 + TINY))
    return width
