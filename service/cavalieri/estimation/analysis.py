"""Everything that is computed from stacks of sections, in their own units."""

from typing import NamedTuple

import numpy as np

from cavalieri.common.arrays import Flags, Floats
from cavalieri.estimation.arrangement import ROUNDING
from cavalieri.estimation.calibrated import calibrated_variances
from cavalieri.estimation.classical import ClassicalVariances, classical_variances
from cavalieri.estimation.estimators import Rule, apply_rule
from cavalieri.estimation.extension import estimated_smoothness
from cavalieri.estimation.gap_model import GapModel, fit_gaps
from cavalieri.estimation.intervals import half_width
from cavalieri.estimation.placement import end_slab_variance
from cavalieri.estimation.published import published_variances
from cavalieri.estimation.rules import total
from cavalieri.estimation.sections import Scenario, Sections, Variance
from cavalieri.estimation.tracing import count_hits, tracing_variances
from cavalieri.estimation.true_gaps import find_true_gaps, measuring_variance, slab_areas

# Beyond this ratio of neighbouring gaps, Simpson's parabolas amplify every wiggle of the areas.
UNSTABLE_GAP_RATIO = 4.0 + ROUNDING
# Gaps that vary by less than this are even for every practical purpose.
EVEN_CV = 0.005 - ROUNDING
# With losses Simpson's rule runs high, since those beyond the first empty section go unseen.
# Passing it over where it exceeds the trapezoid by less than this many standard errors offsets
# that. Fitted.
SLIGHT_EXCESS = 1 / 3


class Analysis(NamedTuple):
    """The lists have the plain sum, the trapezoid, Simpson and any requested order."""

    volumes: list[Floats]
    variances: list[Variance]
    half_widths: list[Floats]
    recommended: Floats
    """An index into those."""
    model: GapModel
    classical: ClassicalVariances
    area_error: Floats
    smoothness_used: Floats
    smoothness_estimated: Floats
    """-1 where the sections are not even."""
    zigzag: Floats
    simpson_unstable: Flags
    order_unstable: Flags


def analyse(sections: Sections, confidence: Floats) -> Analysis:
    scenario, zero = sections.scenario, 0 * confidence
    model, true = fit_gaps(sections), None
    if scenario.error_shows:
        true = find_true_gaps(sections, model)
        model = true.model
    orders = (0, 1, 2) if scenario.order is None else (0, 1, 2, scenario.order)
    rules = [apply_rule(sections, order) for order in orders]
    noise = _stated_noise(sections)
    if scenario.smoothness is None:
        variances, offsets, uncertain, freedom, area_error, used, zigzag = calibrated_variances(
            sections, model, rules, noise, true
        )
    else:
        variances = published_variances(sections, model, rules, noise, scenario.smoothness)
        offsets, uncertain, zigzag = [zero] * len(rules), zero, zero
        freedom, area_error, used = zero + np.inf, sections.area_error, zero + scenario.smoothness
    if scenario.position_error:
        variances = _with_position_error(sections, rules, variances)
    if scenario.slabs:
        at_ends = end_slab_variance(sections, model)
        variances = [v._replace(placement=v.placement + at_ends) for v in variances]
    known, totals = np.array(offsets), np.array([v.total for v in variances])
    unknown = np.maximum(totals - known * known, uncertain)
    widths = half_width(unknown, known, uncertain, freedom, confidence)

    even = (model.spacing_cv < EVEN_CV) & (model.measured_cv < EVEN_CV)
    even &= not (scenario.lost or scenario.closed)
    estimated = zero - 1
    if not scenario.hidden_loss and np.count_nonzero(even):
        estimated = np.where(even, estimated_smoothness(sections.areas), -1.0)
    unstable, order_unstable = _unstable(sections, rules)
    volumes = [rule.volume for rule in rules]
    if scenario.unplaced and (scenario.slabs or not scenario.closed):
        recommended = zero + 1  # the estimators are one and the same
    elif scenario.slabs:  # saying that sections are slabs changes no volume
        recommended = analyse(sections.as_weighed(), confidence).recommended
    else:
        errors = known if scenario.smoothness is None else np.sqrt(totals)
        recommended = _recommend(scenario, volumes, errors, totals, unstable | even)
    return Analysis(
        volumes,
        variances,
        list(widths),
        recommended,
        model,
        classical_variances(sections.areas, noise),
        area_error,
        used,
        estimated,
        zigzag,
        unstable,
        order_unstable,
    )


def _stated_noise(sections: Sections) -> Floats:
    if not np.count_nonzero(sections.area_error):
        return sections.noise
    mean_area = total(sections.areas) / count_hits(sections.areas)
    return sections.noise + tracing_variances(sections.areas, mean_area, sections.area_error)


def _with_position_error(
    sections: Sections, rules: list[Rule], variances: list[Variance]
) -> list[Variance]:
    """The measuring error falls on each rule as far as it uses the gaps.

    The plain sum uses their mean at most. Where the gaps do not show the error they are the
    intended ones, and the error is in the cutting, which no rule escapes.
    """
    scenario = sections.scenario
    by_plain = by_others = measuring_variance(sections, slab_areas(sections))
    if scenario.error_shows and scenario.smoothness is None:
        by_plain = by_others = 0 * by_others  # the prediction has it already
    elif scenario.error_shows:
        per_gap = rules[0].volume / np.vecdot(sections.steps, sections.between)
        by_plain = measuring_variance(sections, per_gap[..., None] * sections.between)
        by_plain = by_plain * (not scenario.spacing_known)
    return [
        v._replace(
            placement=v.placement + (by_others if rule.order else by_plain),
            method=f"{v.method}; stated position error",
        )
        for rule, v in zip(rules, variances, strict=True)
    ]


def _unstable(sections: Sections, rules: list[Rule]) -> tuple[Flags, Flags]:
    """Whether Simpson's rule is, and whether that of the requested order is."""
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


def _recommend(
    scenario: Scenario, volumes: list[Floats], errors: Floats, variances: Floats, barred: Flags
) -> Floats:
    """Return the index of the trapezoid rule, unless another has the smaller error.

    Errors that differ only by rounding are a tie, which the trapezoid wins in every unit. The plain
    sum is a candidate only where the positions, which it does without, have an error. `barred`
    rules out Simpson's rule.
    """
    tie = ROUNDING * volumes[1]
    simpson = (errors[2] < errors[1] - tie) & ~barred
    if scenario.lost:
        excess = volumes[2] - volumes[1]
        simpson &= (excess < tie) | (excess > SLIGHT_EXCESS * np.sqrt(variances[2]))
    choice: Floats = 1.0 + simpson
    if scenario.error_shows:
        choice = choice * (errors[0] >= np.where(simpson, errors[2], errors[1]) - tie)
    return choice
