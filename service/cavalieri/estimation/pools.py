"""Learns from the stacks of a study what to expect of each one's tracing error: empirical Bayes.

A few sections cannot tell noise from shape, and a stack may look smooth by chance. Stacks that were
traced alike can tell it together. The prior that they give is weighed against each stack's own
roughness in `tracing.py`, as a moderated variance is.
"""

import numpy as np

from cavalieri.common.arrays import TINY, Flags, Floats, Integers
from cavalieri.estimation.tracing import Prior, Roughness

# At most, the other stacks tell as much of a stack as this many of its own windows. Fitted.
PRIOR_WINDOWS = 6.0
# The ratio of fourth to second differences that the shapes of real organs give on average. A higher
# one shows noise. At the lower value, even the usual tracing error is ruled out. Both are fitted.
SHAPE_RATIO, SMOOTH_RATIO = 0.4, 0.25
# A stack that is this many times as rough as the others has half its weight. Chosen.
OUTLYING = 20.0
# A roughness that is as good as none: the square of an error of 1%, and the square of rounding.
_SLIGHT, _ROUNDING = 1e-4, 1e-16


def learn_priors(roughness: Roughness, pools: Integers, informs: Flags) -> Prior:
    """Return the prior of each stack.

    `pools` has the same number for stacks that were traced alike. A stack that `informs` leaves out
    gets a prior too, but adds nothing to it.
    """

    def pool_sum(values: Floats) -> Floats:
        sums: Floats = np.bincount(pools, values)[pools]
        return sums

    def others_sum(values: Floats) -> Floats:
        return pool_sum(values) - values

    second, fourth, windows, known = roughness
    # Stacks truly differ, so however long one is, it tells only so much of another.
    weights = informs * windows * PRIOR_WINDOWS / (windows + PRIOR_WINDOWS)
    logs = np.log(fourth / _SLIGHT + 1)
    above_others = logs * others_sum(weights) - others_sum(weights * logs)
    outlying = np.exp(above_others / (others_sum(weights) + _SLIGHT)) / OUTLYING
    weights = weights / (1 + outlying**2)

    shares = weights / (pool_sum(weights) + TINY)
    ratio = pool_sum(shares * fourth / (second + _ROUNDING))
    trust = others_sum(weights) / (others_sum(weights) + PRIOR_WINDOWS)
    return Prior(
        windows=trust * PRIOR_WINDOWS,
        roughness=pool_sum(shares * (fourth - known)),
        noisy=trust * np.clip((ratio - SHAPE_RATIO) / (1 - SHAPE_RATIO), 0, 1),
        smooth=trust * np.clip((SHAPE_RATIO - ratio) / (SHAPE_RATIO - SMOOTH_RATIO), 0, 1),
    )
