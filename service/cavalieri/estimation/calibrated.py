"""The default error bars: each estimator's mean squared error, given this stack.

The error of a rule is the sum of the profile's kinks and jumps times the rule's Peano kernels
(Stehr and Kiderlen 2020, Thm 2.2), and of the areas' noise times its weights. Between the trapezoid
rule and Simpson's lies a blend of least variance. Its error is the unknown part of every
estimator's; their distance from it is known. The steps are numbered as in docs/methods.md.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cavalieri.common.arrays import TINY, Floats
from cavalieri.estimation.blend import best_blend
from cavalieri.estimation.contrasts import Contrasts, find_contrasts
from cavalieri.estimation.estimators import Rule, dropout_share
from cavalieri.estimation.gap_model import GapModel
from cavalieri.estimation.placement import dropout_variance, placement_variance
from cavalieri.estimation.rules import extend, midpoints, pad, total
from cavalieri.estimation.sections import Sections, Variance
from cavalieri.estimation.tracing import (
    Prior,
    Roughness,
    count_hits,
    infer_tracing,
    measure_roughness,
    tracing_variances,
)
from cavalieri.estimation.transitions import (
    JUMP_RESPONSE,
    JUMP_VARIANCE,
    KINK_RESPONSE,
    KINK_VARIANCE,
    find_transitions,
)
from cavalieri.estimation.true_gaps import TrueGaps

# The part of the variance that is extrapolated from the fourth differences is known about as well
# as a sample variance with this many degrees of freedom. Fitted.
DEGREES_OF_FREEDOM = 3.5
METHOD = "calibrated Peano-kernel variance"


class Prediction(NamedTuple):
    """Each estimator's variance, and what its interval and the warnings need to know."""

    variances: list[Variance]
    offsets: list[Floats]
    """Each estimator's distance from the blend. Its square is part of the variance."""
    extrapolated: Floats
    """The part of every variance that is uncertain itself."""
    freedom: Floats
    """That part's degrees of freedom."""
    area_error: Floats
    smoothness: Floats
    zigzag: Floats
    """The share of the roughness that kinks cannot explain."""


class Examination(NamedTuple):
    """What the areas show before anything is inferred from them."""

    core: Sections
    """The sections where they most probably lie."""
    hits: Floats
    mean_area: Floats
    contrasts: Contrasts
    roughness: Roughness


def examine(sections: Sections, noise: Floats, true: TrueGaps | None) -> Examination:
    """Return the differences of the areas and their roughness. `noise` is all that was stated."""
    core = sections if true is None else replace(sections, gaps=true.gaps)
    if sections.scenario.lost:
        core = _without_empty_losses(core)
    hits = count_hits(sections.areas)
    mean_area = total(sections.areas) / hits
    contrasts = find_contrasts(core, mean_area)
    return Examination(
        core, hits, mean_area, contrasts, measure_roughness(contrasts, mean_area, noise)
    )


def calibrated_variances(
    sections: Sections,
    model: GapModel,
    rules: Sequence[Rule],
    noise: Floats,
    true: TrueGaps | None,
    examined: Examination,
    prior: Prior | None,
) -> Prediction:
    """Predict the error of each of `rules`, which begin with the plain sum.

    `noise` is all that was stated, and `prior` is what a study adds to each stack.
    """
    scenario, areas, zero = sections.scenario, sections.areas, 0 * sections.dropout
    core, hits, mean_area, contrasts, roughness = examined

    # Step 1: the tracing noise.
    tracing = infer_tracing(roughness, prior)
    area_error = np.sqrt(tracing.square) * sections.infers_noise
    inferred = tracing_variances(areas, mean_area, area_error)
    noise = noise + inferred

    # Steps 2 to 4: the transitions, and the variance that they would give even sections.
    inside = extend(sections.inside, 2) if scenario.closed else 1.0
    found = find_transitions(contrasts, noise, hits, inside)
    lengths = pad(core.gaps, 2, 1.0)
    kinks, jumps = np.vecdot(found.kinks, lengths), np.vecdot(found.jumps, lengths)
    from_kinks = kinks * (KINK_VARIANCE + found.raggedness * JUMP_VARIANCE)
    from_jumps = jumps * JUMP_VARIANCE
    even = from_kinks + from_jumps

    placement, dropout, method = _unmeasured(sections, model)
    if scenario.one_rule or scenario.hidden_loss:
        best = rules[0]
        variances = [Variance(even, placement, dropout, best.noise(noise), method)] * len(rules)
        offsets = [zero] * len(rules)
    else:
        # Step 5: the best rule.
        weights, from_kinks, from_jumps = best_blend(core, found, noise)
        best = Rule(2, weights, np.vecdot(weights, areas))
        unknown = from_kinks + from_jumps + best.noise(noise)
        # Step 6: each estimator's error.
        sampling = np.minimum(even, from_kinks + from_jumps)
        placement = placement if true is None else true.variance
        method += " + squared distance to the best rule"
        common = Variance(sampling, placement, dropout, zero, method)
        offsets = [abs(rule.volume - best.volume) for rule in rules]
        variances = [
            _by_source(sections, rule, best, unknown + offset * offset, noise, common)
            for rule, offset in zip(rules, offsets, strict=True)
        ]
    traced, freedom = best.noise(inferred), zero + DEGREES_OF_FREEDOM
    extrapolated = from_kinks + traced
    if prior is not None:
        # A study settles the noise if it is noisy, and the kinks if it is smooth. A variance with
        # more degrees of freedom is as uncertain as a smaller one with the usual number.
        settled = traced * tracing.pooled / (tracing.square + TINY) + from_kinks * prior.smooth
        extrapolated = extrapolated - settled * (1 - np.sqrt(freedom / (freedom + prior.windows)))
    if scenario.closed:
        # Beside a face, a jump looks like a bend. And a short stack has only a few bends to go by.
        extrapolated, freedom = extrapolated + from_jumps, np.clip((hits - 1) / 2, 1, freedom)
    return Prediction(
        variances,
        offsets,
        extrapolated,
        freedom,
        area_error=sections.area_error + area_error,
        smoothness=_smoothness(even, kinks, found.raggedness),
        zigzag=np.maximum(found.zigzag, tracing.excess * sections.infers_noise),
    )


def _without_empty_losses(sections: Sections) -> Sections:
    """Return the stacks with each section that was lost between two empty ones taken as empty.

    Simpson's rule bends a parabola across such a gap, below zero. That keeps it unbiased over all
    cuts, but in this one it is an error, which the blend must not share.
    """
    empty = midpoints(pad(sections.areas, 1)) == 0
    return replace(sections, gaps=np.where(empty, sections.gaps / sections.steps, sections.gaps))


def _unmeasured(sections: Sections, model: GapModel) -> tuple[Floats, Floats, str]:
    """The published terms for uneven gaps and for losses that were stated, but not located."""
    scenario, method = sections.scenario, METHOD
    placement = dropout = 0 * sections.dropout
    if scenario.hidden_error:
        placement = placement_variance(sections, model, None)
    if scenario.hidden_loss:
        dropout = dropout_variance(sections)
    if scenario.hidden_loss or scenario.hidden_error:
        method += "; Ziegel et al. 2008 Prop. 5.1, 5.3-5.5"
    return placement, dropout, method


def _by_source(
    sections: Sections, rule: Rule, best: Rule, error: Floats, noise: Floats, common: Variance
) -> Variance:
    """Split a rule's `error` by source: `common`, its own noise, and the causes of the rest."""
    sampling, placement, dropout, _, method = common
    own_noise = rule.noise(noise)
    rest = np.maximum(error - sampling - own_noise, 0)
    if sections.scenario.unplaced:  # only closed ends set the rules apart
        return Variance(sampling + rest, placement, dropout, own_noise, method)
    lost = rest * (dropout_share(sections) if rule.order else _sum_share(sections, rule, best))
    return Variance(sampling, placement + (rest - lost), lost, own_noise, method)


def _sum_share(sections: Sections, plain: Rule, best: Rule) -> Floats | float:
    """How much of the plain sum's known error would be there with every section in its place."""
    if not sections.scenario.measured:
        return 1.0
    if not (sections.scenario.lost or sections.scenario.dropout_known):
        return 0.0
    in_place = np.vecdot(midpoints(sections.steps * sections.as_weighed().inside), sections.areas)
    lost = np.square(plain.volume - in_place)
    share: Floats = lost / (lost + np.square(in_place - best.volume) + TINY)
    return share


def _smoothness(even: Floats, kinks: Floats, raggedness: Floats) -> Floats:
    """The fractional m that `even` amounts to. A fourth difference gives 8 times the variance read
    as jumps (m = 0) as read as kinks (m = 1)."""
    as_kinks = kinks * KINK_VARIANCE * (1 + raggedness * JUMP_RESPONSE / KINK_RESPONSE)
    smoothness: Floats = np.maximum(1 - np.log2((even + TINY) / (as_kinks + TINY)) / 3, 0)
    return smoothness
