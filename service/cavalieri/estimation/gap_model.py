"""What measured gaps say about the cutting: how uneven it was, and in which way."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit

from cavalieri.common.arrays import Floats
from cavalieri.estimation.rules import sum_of_squares, total
from cavalieri.estimation.sections import Sections

# Squared errors below this are the rounding of the positions.
_ROUNDING = 1e-26


class GapModel(NamedTuple):
    spacing_cv: Floats
    cumulative: Floats
    """The probability that errors add up from gap to gap; else each section is perturbed."""
    mean_gap: Floats
    """The measured mean distance between neighbouring sections, lost or not, in spacings."""
    measured_cv: Floats
    """What the gaps show, whatever is stated; 0 if they show nothing, as one gap does."""


def fit_gaps(sections: Sections) -> GapModel:
    """The stated error model, completed from the gaps.

    Where nothing tells the two kinds apart the cumulative one is taken, the safer of the two.
    """
    scenario = sections.scenario
    cumulative = (sections.kind != "perturbed") * 1.0
    if not scenario.measured:
        zero = 0 * cumulative
        return GapModel(sections.spacing_cv, cumulative, zero + 1, zero)
    between = sections.between.copy()
    between[..., 1] = 1  # a lone section has only an assumed gap to show
    count, span = total(between), np.vecdot(sections.steps, between)
    mean = np.vecdot(sections.gaps, between) / span
    errors = (sections.gaps - sections.steps * mean[..., None]) * between
    scatter = np.vecdot(errors, errors / sections.steps) * (count > 1)
    measured_cv = np.sqrt(scatter / np.maximum(count - 1, 1)) / mean
    if not scenario.hidden_error:
        odds = _log_odds_of_cumulative(sections, between, count, span, mean, scatter)
        cumulative = np.where(
            sections.kind == "auto", np.maximum(expit(odds), count == 1), cumulative
        )
    cv = sections.spacing_cv if scenario.cv_known else measured_cv
    return GapModel(cv, cumulative, mean, measured_cv)


def _log_odds_of_cumulative(
    sections: Sections, between: Floats, count: Floats, span: Floats, mean: Floats, scatter: Floats
) -> Floats:
    """Bayes' rule on two normal models of equal prior odds, their unknown scales integrated out.

    Cumulative: the gaps' errors are independent. Perturbed: the sections' displacements from a
    lattice are. The lattice's origin is unknown, and so is its spacing unless that was given.
    """
    listed = between.copy()  # the sections, each by the gap before it
    listed[..., 0] = 1

    def centred_sums(gaps: Floats) -> Floats:
        places = np.add.accumulate(gaps, axis=-1)
        middle: Floats = np.vecdot(places, listed) / (count + 1)
        return (places - middle[..., None]) * listed

    shifts = centred_sums(sections.gaps - sections.steps)
    log_odds = np.log(count + 1)
    if sections.scenario.lost:
        log_odds = log_odds - np.vecdot(np.log(sections.steps), between)
    if sections.scenario.spacing_known:
        freedom = count
        scatter = scatter + span * np.square(mean - 1)
    else:
        freedom = count - 1
        lattice = centred_sums(sections.steps)
        leverage = sum_of_squares(lattice)
        shifts = shifts - lattice * (np.vecdot(shifts, lattice) / leverage)[..., None]
        log_odds = log_odds + np.log(leverage / span)
    ratio = (sum_of_squares(shifts) + _ROUNDING) / (scatter + _ROUNDING)
    result: Floats = (log_odds + freedom * np.log(ratio)) / 2
    return result
