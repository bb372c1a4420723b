"""What misplaced and lost sections add to the variance of the plain sum, estimated from data.

The leading terms are those of Ziegel et al. (2008), Prop. 5.1 and 5.3-5.5.
"""

import numpy as np

from cavalieri.common.arrays import Flags, Floats
from cavalieri.estimation.gap_model import GapModel
from cavalieri.estimation.kernels import has_bend
from cavalieri.estimation.rules import differences, midpoints, pad, sum_of_squares, total
from cavalieri.estimation.sections import Sections


def placement_variance(sections: Sections, model: GapModel, jump_term: Floats | None) -> Floats:
    """The two error models' terms, averaged by their probabilities.

    `jump_term` is the extension term where the profile is taken to have jumps (m = 0).
    """
    sections = sections.as_weighed()
    areas, scenario = sections.areas, sections.scenario
    at_jumps = 0.0 if jump_term is None else 6 * jump_term  # eq. 10
    if scenario.spacing_known:
        kept = 1 - sections.dropout * scenario.hidden_loss
        cumulative = np.vecdot(areas * areas, midpoints(sections.steps * sections.inside)) / kept
        rises = differences(pad(areas, 1))
        if jump_term is None:
            # Closing up lost sections makes the squared rises (1 + p) / (1 - p) times too large.
            perturbed = np.vecdot(rises, rises / sections.steps) / 2 * kept / (2 - kept)
        else:  # a closed end is displaced with its section
            perturbed = at_jumps + np.vecdot(rises * rises, 1 - sections.inside) / 2
    else:
        # The mean gap absorbs the common part of the gaps' errors. What is left is u' S u, for
        # centred mid-areas u and the gaps' covariance S.
        middles = _centred_middles(areas, sections.between[..., 1:-1] > 0)
        cumulative = sum_of_squares(middles) + at_jumps
        perturbed = sum_of_squares(differences(pad(middles, 1))) / 2 + at_jumps
    mixed: Floats = model.cumulative * cumulative + (1 - model.cumulative) * perturbed
    return mixed * np.square(model.spacing_cv)


def dropout_variance(sections: Sections) -> Floats:
    """t^2 C_0 p / (1 - p)^2 for a known p; its centred form where p comes from this stack."""
    areas, p = sections.areas, sections.dropout
    spread = p / np.square(1 - p)
    if sections.scenario.dropout_known:
        return sum_of_squares(areas * has_bend(sections.as_weighed().inside)) * spread
    if not sections.scenario.lost:
        return spread  # which is 0
    begun = np.logical_or.accumulate(areas > 0, axis=-1)
    unfinished = np.logical_or.accumulate(areas[..., ::-1] > 0, axis=-1)[..., ::-1]
    within = begun & unfinished
    middles = _centred_middles(areas, within[..., 1:] & within[..., :-1])
    # An estimated p makes up for losses within the object. Of k lost at an end, any number from 0
    # to k may have been like the end section.
    ends = differences(pad(within.astype(float), 1)) * differences(pad(areas, 1))
    k = sections.steps - 1
    at_ends: Floats = np.vecdot(ends * ends, k * (2 * k + 1) / 6)
    return sum_of_squares(middles) * spread + at_ends


def end_slab_variance(sections: Sections, model: GapModel) -> Floats:
    """Return what slabs of unequal thickness add, as each end slab is taken to be of the mean one.

    A gap is the mean of two thicknesses, so half a thickness has half the variance of a gap.
    """
    at_ends = sum_of_squares(sections.areas * differences(sections.inside))
    return at_ends * np.square(model.measured_cv) / 2


def _centred_middles(areas: Floats, among: Flags) -> Floats:
    middles = midpoints(areas) * among
    mean: Floats = total(middles) / np.maximum(among.sum(axis=-1), 1)
    return (middles - mean[..., None]) * among
