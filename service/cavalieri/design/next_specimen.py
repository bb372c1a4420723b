"""Allows for the differences between specimens, since a plan is followed on other ones.

Each pilot has a widest spacing of its own. Over the specimens of a study, the logarithm of that
spacing is taken to be normal. The plan is the lower 90% bound of its prediction for one more.
"""

from collections.abc import Sequence
from math import exp, sqrt

import numpy as np

# The standard deviation of the log spacing before any pilot is seen. Fitted (docs/planning.md).
USUAL_SPREAD = 0.35
# Beside the spread of the pilots themselves, it counts for so many degrees of freedom. Chosen.
_USUAL_FREEDOM = 2
# Each pilot's log spacing already has a margin, of which this much is given back. Fitted.
CREDIT = 0.2
_NINE_IN_TEN = 1.2816


def spacing_for_next(
    spacings: Sequence[float], usual_spread: float = USUAL_SPREAD, credit: float = CREDIT
) -> float:
    """Return the spacing for a further specimen, given the widest that suits each pilot.

    It is never wider than that of the median pilot.
    """
    logs, count = np.log(spacings), len(spacings)
    squares = _USUAL_FREEDOM * usual_spread**2 + count * float(logs.var())
    spread = sqrt(squares / (_USUAL_FREEDOM + count - 1))
    bound = float(logs.mean()) + credit - _NINE_IN_TEN * spread * sqrt(1 + 1 / count)
    return exp(min(bound, float(np.median(logs))))
