"""Everything that is computed from stacks of sections, in their own units."""

from typing import NamedTuple

import numpy as np

from cavalieri.common.arrays import Flags, Floats
from cavalieri.estimation.arrangement import ROUNDING
from cavalieri.estimation.calibrated import Examination, Prediction, calibrated_variances, examine
from cavalieri.estimation.choice import choose, unstable_rules
from cavalieri.estimation.classical import ClassicalVariances, classical_variances
from cavalieri.estimation.estimators import Rule, apply_rule
from cavalieri.estimation.extension import estimated_smoothness
from cavalieri.estimation.gap_model import GapModel, fit_gaps
from cavalieri.estimation.intervals import half_width
from cavalieri.estimation.placement import end_slab_variance
from cavalieri.estimation.pools import about_parabola
from cavalieri.estimation.published import published_variances
from cavalieri.estimation.rules import total
from cavalieri.estimation.sections import Sections, Variance
from cavalieri.estimation.tracing import Prior, Roughness, count_hits, tracing_variances
from cavalieri.estimation.true_gaps import TrueGaps, find_true_gaps, measuring_variance, slab_areas

# Gaps that vary by less than this are even for every practical purpose.
EVEN_CV = 0.005 - ROUNDING


class Survey(NamedTuple):
    """All that follows from stacks before their tracing error is inferred."""

    sections: Sections
    model: GapModel
    true: TrueGaps | None
    rules: list[Rule]
    """The plain sum, the trapezoid, Simpson and any requested order."""
    noise: Floats
    """The variance of each area, as far as it was stated."""
    examined: Examination | None
    """None for the published formulas, which need none."""

    def evidence(self) -> Roughness:
        """Return what stacks with the default error bar tell a study of their tracing error."""
        assert self.examined is not None
        second = about_parabola(self.examined.contrasts, self.examined.mean_area)
        return self.examined.roughness._replace(second=second)


class Analysis(NamedTuple):
    """The results of stacks. The lists have an entry for each of the survey's rules."""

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


def survey(sections: Sections) -> Survey:
    """Fit the gaps, apply the estimators, and take the differences of the areas."""
    scenario = sections.scenario
    model, true = fit_gaps(sections), None
    if scenario.error_shows:
        true = find_true_gaps(sections, model)
        model = true.model
    orders = (0, 1, 2) if scenario.order is None else (0, 1, 2, scenario.order)
    if scenario.one_rule:
        plain = apply_rule(sections, 0)
        rules = [Rule(order, plain.weights, plain.volume) for order in orders]
    else:
        rules = [apply_rule(sections, order) for order in orders]
    noise = _stated_noise(sections)
    examined = examine(sections, noise, true) if scenario.smoothness is None else None
    return Survey(sections, model, true, rules, noise, examined)


def analyse(found: Survey, confidence: Floats, prior: Prior | None = None) -> Analysis:
    """Return each estimator's volume and error, and which of them to report.

    `prior` is what a study tells of each stack's tracing error. It has no say in which estimator
    is reported, so that a stack has the same volume in a study as alone.
    """
    sections, model, scenario = found.sections, found.model, found.sections.scenario
    alone, predicted = _predict_alone_and_pooled(found, prior)
    even = (model.spacing_cv < EVEN_CV) & (model.measured_cv < EVEN_CV)
    even &= not (scenario.lost or scenario.as_weighed().closed)
    estimated = 0 * confidence - 1
    if not (scenario.hidden_loss or scenario.closed) and np.count_nonzero(even):
        estimated = np.where(even, estimated_smoothness(sections.areas), -1.0)
    unstable, order_unstable = unstable_rules(sections, found.rules)
    return Analysis(
        volumes=[rule.volume for rule in found.rules],
        variances=predicted.variances,
        half_widths=_half_widths(predicted, confidence),
        recommended=_recommend(found, alone, unstable | even),
        model=model,
        classical=classical_variances(sections.areas, found.noise),
        area_error=predicted.area_error,
        smoothness_used=predicted.smoothness,
        smoothness_estimated=estimated,
        zigzag=predicted.zigzag,
        simpson_unstable=unstable,
        order_unstable=order_unstable,
    )


def _predict_alone_and_pooled(
    found: Survey, prior: Prior | None
) -> tuple[Prediction | None, Prediction]:
    """Return the prediction with no prior, if the choice of estimator needs it, and that with."""
    scenario = found.sections.scenario
    if scenario.one_rule or scenario.slabs:
        return None, _predict(found, prior)
    if prior is None:
        return (_predict(found, None),) * 2
    # One pass over an extra axis does both, and shares all the work that no prior bears on.
    both = _predict(found, Prior(*np.multiply.outer((0, 1), prior).swapaxes(0, 1)))
    return _part(both, 0, prior.windows.ndim), _part(both, 1, prior.windows.ndim)


def _part(both: Prediction, index: int, axes: int) -> Prediction:
    """Return one of two predictions. An array with only `axes` axes is the same in both."""

    def own(values: Floats) -> Floats:
        return values[index] if values.ndim > axes else values

    variances, offsets, *others = both
    variances = [
        Variance(own(v.sampling), own(v.placement), own(v.dropout), own(v.noise), v.method)
        for v in variances
    ]
    return Prediction(variances, list(map(own, offsets)), *map(own, others))


def _predict(found: Survey, prior: Prior | None) -> Prediction:
    """Return the errors by the default or by the published formulas, with the terms they share."""
    sections, model, true, rules, noise, examined = found
    scenario = sections.scenario
    if examined is not None:
        predicted = calibrated_variances(sections, model, rules, noise, true, examined, prior)
    else:
        assert scenario.smoothness is not None
        zero = 0 * sections.dropout
        predicted = Prediction(
            published_variances(sections, model, rules, noise, scenario.smoothness),
            offsets=[zero] * len(rules),
            extrapolated=zero,
            freedom=zero + np.inf,
            area_error=sections.area_error,
            smoothness=zero + scenario.smoothness,
            zigzag=zero,
        )
    variances = predicted.variances
    if scenario.position_error:
        variances = _with_position_error(sections, rules, variances)
    if scenario.slabs:
        at_ends = end_slab_variance(sections, model)
        variances = [v._replace(placement=v.placement + at_ends) for v in variances]
    return predicted._replace(variances=variances)


def _half_widths(predicted: Prediction, confidence: Floats) -> list[Floats]:
    variances, uncertain, freedom = predicted.variances, predicted.extrapolated, predicted.freedom
    if variances[0] is variances[-1]:  # every estimator is the plain sum
        whole = np.maximum(variances[0].total, uncertain)
        return [half_width(whole, predicted.offsets[0], uncertain, freedom, confidence)] * len(
            variances
        )
    offsets = np.array(predicted.offsets)
    unknown = np.array([variance.total for variance in variances]) - offsets * offsets
    return list(half_width(np.maximum(unknown, uncertain), offsets, uncertain, freedom, confidence))


def _recommend(found: Survey, alone: Prediction | None, simpson_barred: Flags) -> Floats:
    """Return the index of the estimator to report. `alone` is the prediction with no prior."""
    sections, scenario = found.sections, found.sections.scenario
    if scenario.as_weighed().one_rule:
        return 0 * sections.dropout + 1
    if scenario.slabs:  # saying that sections are slabs changes no volume
        found, alone = survey(sections.as_weighed()), None
    return choose(scenario, found.rules, alone or _predict(found, None), simpson_barred)


def _stated_noise(sections: Sections) -> Floats:
    if not np.count_nonzero(sections.area_error):
        return sections.noise
    mean_area = total(sections.areas) / count_hits(sections.areas)
    return sections.noise + tracing_variances(sections.areas, mean_area, sections.area_error)


def _with_position_error(
    sections: Sections, rules: list[Rule], variances: list[Variance]
) -> list[Variance]:
    """Add the error in measuring the positions to each rule, as far as it uses the gaps.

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
