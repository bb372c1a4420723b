"""Where the sections really lie, when their positions or gaps were measured with an error.

A measured gap is the intended one, plus the cutting's error, plus the measuring error. Either error
is independent from gap to gap, with covariance I, or from section to section, with covariance
T = tridiag(-1, 2, -1). The sine transform makes both diagonal. Each of its waves is then drawn
toward the intended one by the measuring error's share of its variance (a Wiener filter).
"""

from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from cavalieri.common.arrays import TINY, Floats
from cavalieri.estimation.gap_model import GapModel
from cavalieri.estimation.rules import differences, midpoints, pad, sum_of_squares, total
from cavalieri.estimation.sections import Sections

# An unstated CV of the true gaps is one of these multiples of the scatter that the gaps show. The
# prior gives even gaps a third, as it does each of the two kinds of error.
_MULTIPLES = np.arange(1, 13) / 6
# Cumulative errors do by far the most harm, and can hide in the measuring error. For the error bar
# they get this many times their odds.
_WARINESS = 20


class TrueGaps(NamedTuple):
    gaps: Floats
    """Their posterior mean."""
    variance: Floats
    """What their remaining uncertainty adds to a volume."""
    model: GapModel
    """Of the cutting alone."""


def measuring_variance(sections: Sections, sensitivities: Floats) -> Floats:
    """What the measuring error adds to a volume that grows by `sensitivities` with each gap."""
    if sections.scenario.position_error == "positions":
        sensitivities = differences(sensitivities)
    return sum_of_squares(sensitivities) * np.square(sections.position_error)


def slab_areas(sections: Sections) -> Floats:
    """Return the mean area on each measured gap: how fast the trapezoid's volume grows with it."""
    return midpoints(pad(sections.areas, 1)) * sections.between


def find_true_gaps(sections: Sections, model: GapModel) -> TrueGaps:
    """Bayes' rule for normal errors, averaged over what is not stated of the cutting."""
    scenario, between = sections.scenario, sections.between
    count = total(between)
    excess = (sections.gaps - sections.steps) * between
    waves = _sine_transform(np.stack([excess, sections.steps, slab_areas(sections)]), count)
    # Candidates for the cutting lie along a new axis, before that of the waves.
    seen, lattice, slabs = waves[..., None, :]
    present = between[..., None, :]
    angles = np.pi * np.arange(between.shape[-1]) / (count[..., None, None] + 1)
    by_section = np.where(present, 4 * np.sin(angles / 2) ** 2, 1)  # the eigenvalues of T
    measuring = np.square(sections.position_error)[..., None, None] * (
        by_section if scenario.position_error == "positions" else 1
    )
    cvs, cumulative, prior = _candidates(sections, np.sqrt(sum_of_squares(excess) / count))
    cutting = cvs[..., None] ** 2 * np.where(cumulative[:, None], 1, by_section / 2)
    both = cutting + measuring

    share = measuring / both
    misfit = np.vecdot(np.log(both), present)
    variance = np.vecdot(slabs**2, share * cutting)
    if not scenario.spacing_known:  # fitted by least squares, with a flat prior
        precision = np.vecdot(lattice, lattice / both)
        seen = seen - lattice * (np.vecdot(seen, lattice / both) / precision)[..., None]
        misfit += np.log(precision)
        variance += np.vecdot(slabs, share * lattice) ** 2 / precision
    log_prior = np.log(prior, out=np.full_like(prior, -np.inf), where=prior > 0)
    posterior = softmax(log_prior - (misfit + np.vecdot(seen, seen / both)) / 2, axis=-1)

    errors = share * seen
    error = (posterior[..., None] * errors).sum(axis=-2)
    disagreement = np.vecdot(errors - error[..., None, :], slabs)
    gaps = sections.gaps - _sine_transform(error, count)
    wary = posterior * np.where(cumulative * cvs > 0, _WARINESS, 1)
    wary /= total(wary)[..., None]
    uneven = wary * cvs**2
    return TrueGaps(
        np.maximum(gaps, np.minimum(sections.gaps, sections.steps) / 2),
        np.vecdot(wary, variance + disagreement**2),
        model._replace(
            spacing_cv=sections.spacing_cv if scenario.cv_known else np.sqrt(total(uneven)),
            cumulative=total(uneven * cumulative) / (total(uneven) + TINY),
        ),
    )


def _candidates(sections: Sections, scatter: Floats) -> tuple[Floats, Floats, Floats]:
    """Each possible cutting: its CV, whether its errors are cumulative, and its prior."""
    kind = sections.kind[..., None]
    if sections.scenario.cv_known:
        cvs, cumulative = sections.spacing_cv[..., None], np.array([0.0, 1.0])
        allowed = np.where(cumulative, kind != "perturbed", kind != "cumulative")
        return cvs * np.ones(2), cumulative, 1.0 * allowed
    # Even gaps, then each multiple as a perturbed and as a cumulative error.
    multiples = np.concatenate([[0], _MULTIPLES, _MULTIPLES])
    kinds = np.repeat(["equidistant", "perturbed", "cumulative"], [1, *[_MULTIPLES.size] * 2])
    prior = np.where(multiples, 1 / _MULTIPLES.size, 1) * ((kind == "auto") | (kind == kinds))
    return scatter[..., None] * multiples, 1.0 * (kinds == "cumulative"), prior


def _sine_transform(values: Floats, count: Floats) -> Floats:
    """Of each stack's `count` measured gaps. It is its own inverse."""
    from scipy.fft import dst  # few requests need it, and it is slow to load

    result = np.zeros_like(values)
    for length in np.unique(count):
        chosen = (..., count == length, slice(1, int(length) + 1))
        result[chosen] = dst(values[chosen], type=1, norm="ortho")
    return result
