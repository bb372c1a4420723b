"""Learns from the stacks of a study what to expect of each one's tracing error: empirical Bayes.

A few sections cannot tell noise from shape, and a stack may look smooth by chance. Stacks that were
traced alike can tell it together. The prior that they give is weighed against each stack's own
roughness in `tracing.py`, as a moderated variance is.
"""

import numpy as np

from cavalieri.common.arrays import TINY, Flags, Floats, Integers
from cavalieri.estimation.contrasts import NO_ROUGHNESS, Contrasts
from cavalieri.estimation.rules import differences, midpoints
from cavalieri.estimation.tracing import KINK_RATIO, Prior, Roughness

# At most, the other stacks tell as much of a stack as this many of its own windows. Fitted.
PRIOR_WINDOWS = 6.0
# A study whose mean ratio of fourth to second differences is higher than this shows noise. One that
# is as low as KINK_RATIO is smooth. Fitted.
SHAPE_RATIO = 0.4
# A stack that is this many times as rough as the others has half its weight. Chosen.
OUTLYING = 20.0
# In that comparison, a roughness below that of a 1% error is as good as none.
_SLIGHT = 0.01**2
_NO_WEIGHT = 1e-6
# Noise gives a ratio of 1 on average, and no stack counts for more than this.
_HIGHEST_RATIO = 2.0


def about_parabola(contrasts: Contrasts, mean_area: Floats) -> Floats:
    """Return R_2 with the object's mean curvature taken out of its second differences.

    Otherwise the curve of a round organ would pass for kinks, and hide the noise on it.
    """
    second = contrasts.second
    response = second.noise_response(contrasts.areas * mean_area[..., None])
    weights = second.within / (response + NO_ROUGHNESS)
    bends, lengths = differences(contrasts.slopes), midpoints(contrasts.gaps)
    curvature = np.vecdot(weights, bends * lengths) / (np.vecdot(weights, lengths**2) + TINY)
    squares = np.vecdot(weights, np.square(bends - curvature[..., None] * lengths))
    mean: Floats = squares / np.maximum(second.within.sum(axis=-1), 1)
    return mean


def learn_priors(roughness: Roughness, pools: Integers, informs: Flags) -> Prior:
    """Return the prior of each stack.

    `roughness.second` is that about a parabola. `pools` has the same number for stacks that were
    traced alike. A stack that `informs` leaves out gets a prior too, but adds nothing to it.
    """

    def pool_sum(values: Floats) -> Floats:
        sums: Floats = np.bincount(pools, values).astype(float)[pools]
        return sums

    def others_sum(values: Floats) -> Floats:
        return pool_sum(values) - values

    second, fourth, windows, known = roughness
    # Stacks truly differ, so however long one is, it tells only so much of another.
    weights = informs * windows * PRIOR_WINDOWS / (windows + PRIOR_WINDOWS)
    logs = np.log(fourth / _SLIGHT + 1)
    others = others_sum(weights)
    above_others = (logs * others - others_sum(weights * logs)) / (others + _NO_WEIGHT)
    weights = weights / (1 + np.square(np.exp(above_others) / OUTLYING))

    shares = weights / (pool_sum(weights) + TINY)
    ratio = pool_sum(shares * np.minimum(fourth / (second + NO_ROUGHNESS), _HIGHEST_RATIO))
    others = others_sum(weights)
    trust = others / (others + PRIOR_WINDOWS)
    return Prior(
        windows=trust * PRIOR_WINDOWS,
        roughness=pool_sum(shares * (fourth - known)),
        noisy=trust * np.clip((ratio - SHAPE_RATIO) / (1 - SHAPE_RATIO), 0, 1),
        smooth=trust * np.clip((SHAPE_RATIO - ratio) / (SHAPE_RATIO - KINK_RATIO), 0, 1),
    )
