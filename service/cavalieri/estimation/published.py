"""The papers' variances for a stated smoothness m, estimated from the stack."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from cavalieri.common.arrays import Flags, Floats
from cavalieri.estimation.closed_ends import end_slope_error
from cavalieri.estimation.estimators import Rule, apply_rule, dropout_share
from cavalieri.estimation.extension import extension_term, roughness
from cavalieri.estimation.gap_model import GapModel
from cavalieri.estimation.peano import kernel_variance, perturbed_trapezoid_terms
from cavalieri.estimation.placement import dropout_variance, placement_variance
from cavalieri.estimation.rules import differences, pad, section_weights
from cavalieri.estimation.sections import Sections, Variance

_SOURCE = "Stehr and Kiderlen 2020"


def published_variances(
    sections: Sections, model: GapModel, rules: Sequence[Rule], noise: Floats, smoothness: int
) -> list[Variance]:
    scenario = sections.scenario
    jumps = roughness(sections, noise, smoothness)
    even = extension_term(jumps, smoothness)
    placement = placement_variance(sections, model, even if smoothness == 0 else None)
    placement = placement * (sections.kind != "equidistant")

    @cache
    def by_kernel(order: int) -> Floats:
        """Stehr and Kiderlen (2020): the roughness times the variance of the Peano kernel."""
        return jumps * kernel_variance(sections.gaps, _through_object(sections), order, smoothness)

    @cache
    def volume(order: int) -> Floats:
        return (rules[2] if order == 2 else apply_rule(sections, order)).volume

    variances = []
    for rule in rules:
        at_faces = _at_closed_ends(sections, rule, rules[1]) if scenario.closed else 0.0
        if rule.order == 0 or scenario.one_rule or scenario.hidden_loss:
            method = f"Kieu et al. 1999 eq. {14 + smoothness} (m = {smoothness})"
            if not scenario.unplaced or scenario.cv_known or scenario.dropout_known:
                method += "; Ziegel et al. 2008 Prop. 5.1, 5.3-5.5"
            dropout = dropout_variance(sections)
            variances.append(
                Variance(even + at_faces, placement, dropout, rule.noise(noise), method)
            )
            continue
        if (
            rule.order == 1
            and scenario.smooth_and_perturbed
            and not (scenario.lost or scenario.closed)
        ):
            total = _perturbed_trapezoid(sections, model, smoothness, jumps)
            method = f"{_SOURCE} eq. 2.10-2.11 (m = {smoothness}, rate 5)"
        elif rule.order >= smoothness:
            formula = f"eq. {('7.8', '7.9')[smoothness]}" if rule.order == 1 else "Prop. 6.1"
            total, method = by_kernel(rule.order), f"{_SOURCE} {formula} (m = {smoothness})"
        else:
            # The rule cannot use this much smoothness. Its leading error, of the lower rate, is
            # what separates it from the rule of order m.
            total = by_kernel(smoothness) + np.square(rule.volume - volume(smoothness))
            method = (
                f"{_SOURCE} Thm 2.3 (m = {smoothness}, rate {2 * rule.order + 3}), "
                f"by the distance to the rule of order {smoothness}"
            )
        sampling = total if scenario.unplaced else np.minimum(even, total)
        dropout = (total - sampling) * dropout_share(sections)
        uneven = total - sampling - dropout
        if scenario.hidden_error:
            uneven, method = uneven + placement, f"{method}; Ziegel et al. 2008 Prop. 5.1, 5.3"
        if rule.order < smoothness and not scenario.slabs:
            at_faces = 0.0  # its distance to a higher rule holds this already
        variances.append(Variance(sampling + at_faces, uneven, dropout, rule.noise(noise), method))
    return variances


def _at_closed_ends(sections: Sections, rule: Rule, trapezoid: Rule) -> Floats | float:
    """Return the squared bias that a rule has because given ends leave it no random start."""
    if sections.scenario.slabs:
        # The midpoint rule errs half as much. Higher rules bend to the empty space beyond as well.
        bent = (rule.volume - trapezoid.volume) * (rule.order > 1)
        return np.square(end_slope_error(sections) / 2) + np.square(bent)
    straight = rule.order <= 1 or sections.scenario.hidden_loss
    return np.square(end_slope_error(sections)) if straight else 0.0


def _through_object(sections: Sections) -> Flags:
    """The known gaps that touch the object; all of them, if none does."""
    measured = (sections.between > 0) | (sections.steps > 1)
    inner = measured & (section_weights(pad(sections.areas, 1), 1) > 0)
    among: Flags = inner | ~inner.any(axis=-1, keepdims=True)
    return among


def _perturbed_trapezoid(
    sections: Sections, model: GapModel, smoothness: int, jumps: Floats
) -> Floats:
    """Eq. 2.10 and 2.11 for uniform perturbations. For m = 3, f'' has no jumps."""
    mu2 = np.square(model.spacing_cv) / 2
    leading, remainder = perturbed_trapezoid_terms(mu2, 9 / 5 * mu2 * mu2, 27 / 7 * mu2 * mu2 * mu2)
    gaps = pad(sections.gaps, 1, 1.0)
    kinks = differences(differences(pad(sections.areas, 2)) / gaps)
    curvature: Floats = np.vecdot(kinks, kinks / section_weights(gaps, 1))
    rest = jumps * np.maximum(remainder, 0) if smoothness == 2 else extension_term(jumps, 3)
    return leading * curvature + rest
