"""From the arrays of an analysis to one reply per stack, in the user's units."""

from collections.abc import Sequence
from math import isfinite, sqrt
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from cavalieri.common.catalogue import accepting
from cavalieri.common.estimators import ESTIMATORS
from cavalieri.estimation.analysis import EVEN_CV, Analysis
from cavalieri.operations.notices import Diagnostics, notices
from cavalieri.operations.stacks import Stack
from cavalieri.version import __version__

_NAMES = (*ESTIMATORS, "newton_cotes")
# Fewer sections than this have no fourth differences at twice the spacing to compare.
_LEAST_FOR_SMOOTHNESS = 5


class _Figures(NamedTuple):
    """One stack's share of an Analysis, as plain numbers."""

    spacing_cv: float
    cumulative: float
    mean_gap: float
    measured_cv: float
    variance_m0: float
    variance_m1: float
    variance_q: float
    q: float
    area_error: float
    smoothness_used: float
    smoothness_estimated: float
    zigzag: float
    recommended: float
    simpson_unstable: float
    order_unstable: float


class _RuleFigures(NamedTuple):
    """One estimator's result for one stack, before it is scaled to the user's units."""

    volume: float
    half_width: float
    sampling: float
    placement: float
    dropout: float
    noise: float


_Record = TypeVar("_Record", _Figures, _RuleFigures)


def write_replies(stacks: Sequence[Stack], analysis: Analysis) -> list[dict[str, Any]]:
    """Return a reply for each stack, in the shape of `EstimateResult`."""
    model, classical = analysis.model, analysis.classical
    figures = _per_stack(
        _Figures,
        spacing_cv=model.spacing_cv,
        cumulative=model.cumulative,
        mean_gap=model.mean_gap,
        measured_cv=model.measured_cv,
        variance_m0=classical.m0,
        variance_m1=classical.m1,
        variance_q=classical.fractional,
        q=classical.q,
        area_error=analysis.area_error,
        smoothness_used=analysis.smoothness_used,
        smoothness_estimated=analysis.smoothness_estimated,
        zigzag=analysis.zigzag,
        recommended=analysis.recommended,
        simpson_unstable=analysis.simpson_unstable,
        order_unstable=analysis.order_unstable,
    )
    by_rule = [
        _per_stack(
            _RuleFigures,
            volume=volume,
            half_width=half_width,
            sampling=variance.sampling,
            placement=variance.placement,
            dropout=variance.dropout,
            noise=variance.noise,
        )
        for volume, half_width, variance in zip(
            analysis.volumes, analysis.half_widths, analysis.variances, strict=True
        )
    ]
    methods = [variance.method for variance in analysis.variances]
    return [
        _reply(stack, own, rules, methods)
        for stack, own, *rules in zip(stacks, figures, *by_rule, strict=True)
    ]


def _per_stack(record: type[_Record], **arrays: ArrayLike) -> list[_Record]:
    """Turn an array per field into a record per stack. Plain floats are far quicker to use."""
    table = np.array([arrays[name] for name in record._fields], dtype=float)
    rows = table.reshape(len(arrays), -1).T.tolist()
    if not isfinite(sum(map(sum, rows))):
        raise FloatingPointError("an estimate is not finite")
    return [record._make(row) for row in rows]


def _reply(
    stack: Stack, own: _Figures, rules: list[_RuleFigures], methods: list[str]
) -> dict[str, Any]:
    request, arrangement, scenario = stack.request, stack.arrangement, stack.scenario
    kind = stack.kind
    if kind == "auto":
        uneven = own.spacing_cv > 0 if scenario.cv_known else own.spacing_cv >= EVEN_CV
        kind = ("cumulative" if own.cumulative >= 0.5 else "perturbed") if uneven else "equidistant"
    total = sum(stack.values) / stack.scale
    estimable = own.smoothness_estimated >= 0 and arrangement.hits >= _LEAST_FOR_SMOOTHNESS
    estimates = {
        name: _estimate(rule, stack.volume_scale, method)
        for name, rule, method in zip(_NAMES, rules, methods, strict=False)
    }
    recommended = _NAMES[int(own.recommended)]
    best = estimates[recommended]
    found = Diagnostics(
        measured_cv=own.measured_cv,
        mean_gap=own.mean_gap,
        zigzag=own.zigzag,
        area_error=own.area_error,
        ce=best["ce"],
        simpson_unstable=own.simpson_unstable > 0,
        order_unstable=own.order_unstable > 0,
        smoothness_estimable=estimable,
    )
    reply: dict[str, Any] = {
        "version": __version__,
        "id": request.id,
        "unit": stack.unit,
        "recommended": recommended,
        "volume": best["volume"],
        "ce": best["ce"],
        "interval": best["interval"],
        "confidence": request.confidence,
        "estimates": estimates,
        "classical": {
            "ce_m0": sqrt(own.variance_m0) / total if total else None,
            "ce_m1": sqrt(own.variance_m1) / total if total else None,
            "q": own.q if total else None,
            "ce_q": sqrt(own.variance_q) / total if total else None,
        },
        "design": {
            "error_model": kind,
            "spacing": arrangement.spacing,
            "spacing_cv": own.spacing_cv,
            "dropout": stack.dropout,
            "sections": len(stack.values),
            "lost": arrangement.lost,
            "area_error": own.area_error,
            "area_error_inferred": stack.infers_noise,
            "area_error_pooled": False,
            "closed_ends": request.closed_ends,
        },
        "smoothness": {
            "used": round(own.smoothness_used, 2)
            if scenario.smoothness is None
            else scenario.smoothness,
            "estimated": int(own.smoothness_estimated) if estimable else None,
        },
    }
    if request.overprojection is not None:
        reply["overprojection"] = _overprojection(stack, request.overprojection, best["volume"])
    reply["warnings"] = accepting(notices(stack, found), request.accept or ())
    return reply


def _overprojection(stack: Stack, thickness: float, volume: float) -> dict[str, float]:
    largest = max(stack.values) / stack.scale
    correction = thickness / stack.arrangement.spacing * largest * stack.volume_scale
    return {"correction": correction, "volume": max(volume - correction, 0.0)}


def _estimate(rule: _RuleFigures, scale: float, method: str) -> dict[str, Any]:
    volume, width, sampling, placement, dropout, noise = rule
    square = scale * scale
    variance = sampling + placement + dropout + noise
    error = sqrt(variance)
    return {
        "volume": volume * scale,
        "variance": variance * square,
        "standard_error": error * scale,
        "ce": error / abs(volume) if volume else None,
        "interval": [max(volume - width, 0.0) * scale, max(volume + width, 0.0) * scale],
        "components": {
            "sampling": sampling * square,
            "placement": placement * square,
            "dropout": dropout * square,
            "noise": noise * square,
        },
        "method": method,
    }
