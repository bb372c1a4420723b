"""Each estimator's volume on the same sections, and the split of its extra variance."""

from typing import NamedTuple

import numpy as np

from cavalieri.common.arrays import TINY, Floats
from cavalieri.estimation.closed_ends import closed_weights
from cavalieri.estimation.kernels import has_bend
from cavalieri.estimation.rules import (
    generalized_cavalieri,
    midpoints,
    pad,
    section_weights,
    sum_of_squares,
)
from cavalieri.estimation.sections import Sections


class Rule(NamedTuple):
    """An estimator applied: order 0 is the generalized Cavalieri sum."""

    order: int
    weights: Floats
    volume: Floats

    def noise(self, variances: Floats) -> Floats:
        """What independent errors in the areas add to its variance."""
        result: Floats = np.vecdot(self.weights**2, variances)
        return result


def apply_rule(sections: Sections, order: int) -> Rule:
    """Return the weights and the volume of the estimator of this order."""
    sections = sections.as_weighed()
    if sections.scenario.closed:
        weights = _with_closed_ends(sections, order)
    elif order == 0 or sections.scenario.one_rule:
        # Without known gaps every rule is the plain sum, its correction for dropout included.
        weights = sections.inside[..., 1:] / (1 - sections.dropout)[..., None]
        return Rule(order, weights, generalized_cavalieri(sections.areas, 1.0, sections.dropout))
    else:
        gaps = sections.gaps if order == 1 else pad(sections.gaps, order - 1, 1.0)
        weights = section_weights(gaps, order)
    return Rule(order, weights, np.vecdot(weights, sections.areas))


def _with_closed_ends(sections: Sections, order: int) -> Floats:
    scenario = sections.scenario
    if order and not scenario.hidden_loss:
        return closed_weights(sections.gaps, sections.inside, order)
    # A stated dropout spares the closed ends. An estimated one is the share lost of all steps.
    at_risk = has_bend(sections.inside) if scenario.dropout_known else 1.0
    return midpoints(sections.inside) / (1 - sections.dropout[..., None] * at_risk)


def dropout_share(sections: Sections) -> Floats | float:
    """How much of the gaps' departure from even spacing is due to lost sections."""
    if not sections.scenario.lost:
        return 0.0
    lost = sum_of_squares(sections.steps - 1)
    return lost / (lost + sum_of_squares(sections.gaps - sections.steps) + TINY)
