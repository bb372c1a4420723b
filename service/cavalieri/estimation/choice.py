"""Chooses the estimator to report, in a way that no change of unit can alter."""

import numpy as np

from cavalieri.common.arrays import Flags, Floats
from cavalieri.estimation.arrangement import ROUNDING
from cavalieri.estimation.calibrated import Prediction
from cavalieri.estimation.estimators import Rule
from cavalieri.estimation.sections import Scenario, Sections

# Beyond this ratio of neighbouring gaps, Simpson's parabolas amplify every wiggle of the areas.
UNSTABLE_GAP_RATIO = 4.0 + ROUNDING
# With losses Simpson's rule runs high, since those beyond the first empty section go unseen.
# Passing it over where it exceeds the trapezoid by less than this many standard errors offsets
# that. Fitted.
SLIGHT_EXCESS = 1 / 3


def choose(
    scenario: Scenario, rules: list[Rule], predicted: Prediction, simpson_barred: Flags
) -> Floats:
    """Return the index of the trapezoid rule, unless another has the smaller error.

    Errors that differ only by rounding are a tie, which the trapezoid wins. The plain sum is a
    candidate only where the positions, which it does without, have an error.
    """
    errors = predicted.offsets
    if scenario.smoothness is not None:
        errors = [np.sqrt(variance.total) for variance in predicted.variances]
    tie = ROUNDING * rules[1].volume
    simpson = (errors[2] < errors[1] - tie) & ~simpson_barred
    if scenario.lost:
        excess = rules[2].volume - rules[1].volume
        slight = SLIGHT_EXCESS * np.sqrt(predicted.variances[2].total)
        simpson &= (excess < tie) | (excess > slight - tie)
    choice: Floats = simpson.astype(float) + 1
    if scenario.error_shows:
        choice = choice * (errors[0] >= np.where(simpson, errors[2], errors[1]) - tie)
    return choice


def unstable_rules(sections: Sections, rules: list[Rule]) -> tuple[Flags, Flags]:
    """Return whether Simpson's rule is unstable, and whether that of the requested order is."""
    simpson = higher = sections.dropout < 0
    if not sections.scenario.unplaced:
        ratios = sections.gaps[..., 1:] / sections.gaps[..., :-1]
        steepest = np.maximum.reduce(np.maximum(ratios, 1 / ratios), axis=-1)
        measured = np.maximum(sections.between[..., :-1], sections.between[..., 1:])
        negative = [
            np.minimum.reduce(rule.weights * measured, axis=-1) < -ROUNDING for rule in rules[2:]
        ]
        simpson = (steepest > UNSTABLE_GAP_RATIO) | negative[0]
        if sections.scenario.order is not None:
            higher = simpson | negative[1]
    return simpson, higher
