"""From the arrays of an analysis to one reply per stack, in the user's units."""

from collections.abc import Iterator, Sequence
from math import isfinite, sqrt
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cavalieri.common.arrays import Floats
from cavalieri.common.catalogue import accepting
from cavalieri.common.estimators import ESTIMATORS
from cavalieri.estimation.analysis import EVEN_CV, Analysis
from cavalieri.estimation.sections import Variance
from cavalieri.operations.notices import Figures, notices
from cavalieri.operations.stacks import Stack
from cavalieri.version import __version__

_NAMES = (*ESTIMATORS, "newton_cotes")
# Fewer sections than this have no fourth differences at twice the spacing to compare.
_LEAST_FOR_SMOOTHNESS = 5


def write_replies(stacks: Sequence[Stack], analysis: Analysis) -> list[dict[str, Any]]:
    """Return a reply for each stack, in the shape of `EstimateResult`."""
    model, classical = analysis.model, analysis.classical
    arrays = {
        "spacing_cv": model.spacing_cv,
        "cumulative": model.cumulative,
        "mean_gap": model.mean_gap,
        "measured_cv": model.measured_cv,
        "variance_m0": classical.m0,
        "variance_m1": classical.m1,
        "variance_q": classical.fractional,
        "q": classical.q,
        "area_error": analysis.area_error,
        "smoothness_used": analysis.smoothness_used,
        "smoothness_estimated": analysis.smoothness_estimated,
        "zigzag": analysis.zigzag,
        "recommended": analysis.recommended,
        "simpson_unstable": analysis.simpson_unstable,
        "order_unstable": analysis.order_unstable,
    }
    figures = map(Figures._make, _per_stack(*[arrays[name] for name in Figures._fields]))
    estimates: list[dict[str, Any]] = [{} for _ in stacks]
    for name, volumes, widths, variance in zip(
        _NAMES, analysis.volumes, analysis.half_widths, analysis.variances, strict=False
    ):
        for own, estimate in zip(
            estimates, _estimates(stacks, volumes, widths, variance), strict=True
        ):
            own[name] = estimate
    return list(map(_reply, stacks, figures, estimates))


def _per_stack(*arrays: ArrayLike) -> list[list[float]]:
    """Return each stack's entries of the arrays, as plain floats, which are far quicker to use."""
    table = np.array(arrays, dtype=float)
    lone = table.ndim == 1
    rows: list[list[float]] = [table.tolist()] if lone else table.T.tolist()
    if not isfinite(sum(rows[0]) if lone else table.sum()):
        raise FloatingPointError("an estimate is not finite")
    return rows


def _estimates(
    stacks: Sequence[Stack], volumes: Floats, widths: Floats, parts: Variance
) -> Iterator[dict[str, Any]]:
    """Yield one estimator's result for each stack, in the user's units."""
    rows = _per_stack(volumes, widths, parts.sampling, parts.placement, parts.dropout, parts.noise)
    for stack, (volume, width, sampling, placement, dropout, noise) in zip(
        stacks, rows, strict=True
    ):
        scale = stack.volume_scale
        square = scale * scale
        variance = sampling + placement + dropout + noise
        error = sqrt(variance)
        low, high = volume - width, volume + width
        yield {
            "volume": volume * scale,
            "variance": variance * square,
            "standard_error": error * scale,
            "ce": error / abs(volume) if volume else None,
            "interval": [low * scale if low > 0 else 0.0, high * scale if high > 0 else 0.0],
            "components": {
                "sampling": sampling * square,
                "placement": placement * square,
                "dropout": dropout * square,
                "noise": noise * square,
            },
            "method": parts.method,
        }


def _reply(stack: Stack, own: Figures, estimates: dict[str, Any]) -> dict[str, Any]:
    request, arrangement, scenario = stack.request, stack.arrangement, stack.scenario
    kind = stack.kind
    if kind == "auto":
        uneven = own.spacing_cv > 0 if scenario.cv_known else own.spacing_cv >= EVEN_CV
        kind = ("cumulative" if own.cumulative >= 0.5 else "perturbed") if uneven else "equidistant"
    total = sum(stack.values) / stack.scale
    estimable = own.smoothness_estimated >= 0 and arrangement.hits >= _LEAST_FOR_SMOOTHNESS
    recommended = _NAMES[int(own.recommended)]
    best = estimates[recommended]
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
    warnings = notices(stack, own, best["ce"], estimable)
    reply["warnings"] = accepting(warnings, request.accept) if request.accept else warnings
    return reply


def _overprojection(stack: Stack, thickness: float, volume: float) -> dict[str, float]:
    largest = max(stack.values) / stack.scale
    correction = thickness / stack.arrangement.spacing * largest * stack.volume_scale
    return {"correction": correction, "volume": max(volume - correction, 0.0)}
