"""Allows for the differences between specimens, since a plan is followed on other ones.

Each pilot has a widest spacing of its own. Over the specimens of a study, the logarithm of that
spacing is taken to be normal. The plan lies in the lower tail of its prediction for one more.
"""

from collections.abc import Sequence
from math import exp, sqrt

import numpy as np

# The standard deviation of the log spacing before any pilot is seen, and the degrees of freedom
# that it counts for beside the pilots' own. Both are fitted (docs/planning.md).
USUAL_SPREAD, USUAL_FREEDOM = 0.25, 2
# How many standard deviations the plan lies below the pilots' mean. It is less than the 1.28 of a
# 90% bound, because each pilot's spacing already has a margin. Fitted.
REACH = 0.85


def spacing_for_next(spacings: Sequence[float]) -> float:
    """Return the spacing for a further specimen, given the widest that suits each pilot."""
    logs, count = np.log(spacings), len(spacings)
    squares = USUAL_FREEDOM * USUAL_SPREAD**2 + count * float(logs.var())
    spread = sqrt(squares / (USUAL_FREEDOM + count - 1))
    return exp(float(logs.mean()) - REACH * spread * sqrt(1 + 1 / count))
