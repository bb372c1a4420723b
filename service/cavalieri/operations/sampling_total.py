"""/v1/sampling/estimate."""

from math import prod, sqrt
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from cavalieri.common.arrays import Floats
from cavalieri.common.errors import InputError
from cavalieri.common.limits import MIN_SCALE, too_small
from cavalieri.operations.estimate import estimate_request
from cavalieri.sampling.totals import grid_variance, independent_variance, scatter_variance
from cavalieri.schemas.base import Notice
from cavalieri.schemas.estimate import EstimateRequest
from cavalieri.schemas.sampling import TotalRequest, TotalResult

# The calibrated variance rests on fourth differences.
_LEAST_FOR_CALIBRATED = 5
# However many points there are, a few features decide the error. Chosen on simulated profiles.
_CALIBRATED_FREEDOM = 3
_ROUNDING = 1e-12


class _Error(NamedTuple):
    variance: float
    freedom: int
    """The degrees of freedom of the interval."""
    method: str
    warning: Notice | None = None


def estimate_total(request: TotalRequest) -> TotalResult:
    terms = _terms(request)
    total, error = float(terms.sum()), _error(request, terms)
    if error is None:
        message = "One point shows nothing of the error. Draw two or more."
        return TotalResult(
            total=total,
            variance=None,
            ce=None,
            method="none: a single point",
            warnings=[Notice(code="few_points", message=message)],
            standard_error=None,
            interval=None,
            confidence=request.confidence,
        )
    standard_error = sqrt(error.variance)
    half_width = standard_error * float(stdtrit(error.freedom, (1 + request.confidence) / 2))
    return TotalResult(
        total=total,
        variance=error.variance,
        ce=standard_error / abs(total) if abs(total) > MIN_SCALE**2 else None,
        method=error.method,
        warnings=[error.warning] if error.warning else [],
        standard_error=standard_error,
        interval=[total - half_width, total + half_width],
        confidence=request.confidence,
    )


def _terms(request: TotalRequest) -> Floats:
    """Weight times value, with a row per replicate."""
    count, replicates = len(request.weights), request.replicates
    if len(request.values) != count:
        message = (
            f"Has {len(request.values)} entries but `weights` has {count}: give one per point."
        )
        raise InputError.at(["values"], message, "length_mismatch")
    if request.size and (drawn := prod(request.size) * replicates) != count:
        message = (
            f"This makes {drawn:,} points but there are {count:,}: give the draw's `size` and "
            "`replicates`."
        )
        raise InputError.at(["size"], message, "length_mismatch")
    if request.design == "composite" and request.size and len(request.size) == 1:
        message = "The composite design is 2D: give the draw's [n, m]."
        raise InputError.at(["size"], message, "length_mismatch")
    if count % replicates:
        message = f"{count:,} points do not make {replicates:,} equal samples: give the draw's."
        raise InputError.at(["replicates"], message, "length_mismatch")
    terms: Floats = np.multiply(request.weights, request.values)
    if any(request.values) and abs(terms).max() < MIN_SCALE:
        raise too_small("values")
    return terms.reshape(replicates, -1)


def _error(request: TotalRequest, terms: Floats) -> _Error | None:
    design = request.design
    sampled_share = _sampled_share(request) if design == "srs" else 0.0
    if sampled_share == 1:
        return _Error(0.0, 1, "exact: every cell was measured")
    if terms.size == 1:
        return None
    if request.replicates > 1:
        return _between_replicates(terms.sum(axis=1))
    if design in ("pps", "srs"):
        variance = float(independent_variance(terms[0], sampled_share))
        method = f"unbiased, for sampling {'with' if design == 'pps' else 'without'} replacement"
        return _Error(variance, terms.size - 1, method)
    return _one_start(request, terms[0])


def _between_replicates(parts: Floats) -> _Error:
    variance, warning = float(independent_variance(parts)), None
    if sqrt(variance) <= _ROUNDING * abs(parts.sum()):
        message = (
            "All replicates give the same total, so the interval has no width. Unless the values "
            "are known to be proportional to the map, that is chance: draw more replicates."
        )
        warning = Notice(code="equal_replicates", message=message)
    method = f"unbiased, from the totals of {parts.size:,} replicates"
    return _Error(variance, parts.size - 1, method, warning)


def _one_start(request: TotalRequest, terms: Floats) -> _Error:
    """Without `size` the map may be 2D, where the calibrated variance would be too low."""
    size = request.size or [terms.size]
    if request.size == [terms.size] and terms.size >= _LEAST_FOR_CALIBRATED:
        variance, freedom = _calibrated_variance(terms), _CALIBRATED_FREEDOM
        method = "approximation by the calibrated variance of the transformed profile, and scatter"
        quality = "an approximation"
    else:
        variance, freedom = float(grid_variance(terms.reshape(-1, size[-1]))), terms.size - 1
        method = "approximation by successive differences; no unbiased formula exists"
        quality = "an approximation, often several times too high"
    advice = "Give the draw's `size`: in 2D it can otherwise be far too low, in 1D far too high. "
    advice *= request.size is None
    message = (
        f"One systematic sample cannot show its own variance, so this is {quality}. {advice}It "
        "misses any pattern between the points. For an unbiased error bar, draw `replicates`."
    )
    warning = Notice(code="approximate_variance", message=message)
    return _Error(variance, freedom, method, warning)


def _calibrated_variance(terms: Floats) -> float:
    """The terms are even sections of the transformed profile (section 2.1).

    Its length is a whole number of spacings, so a constant is summed without error. What all terms
    have in common is taken off, or the two ends would pass for independent jumps.
    """
    scale = float(np.ptp(terms))
    if scale == 0:
        return 0.0
    profile = (terms - terms.min()) / scale
    reply = estimate_request(EstimateRequest(areas=profile.tolist(), spacing=1))
    from_shape: float = reply["estimates"]["trapezoid"]["variance"]
    return (from_shape + scatter_variance(profile)) * scale**2


def _sampled_share(request: TotalRequest) -> float:
    """In a simple random sample every weight is the number of cells over the number drawn."""
    weights = np.multiply(request.weights, request.replicates)
    least = 1 - _ROUNDING
    wrong = (abs(weights - weights[0]) > 1e-6 * weights[0]) | (weights < least)
    if wrong.any():
        message = (
            "With `srs` all weights are equal and at least 1 over `replicates`: check them and the "
            "`design`."
        )
        raise InputError.at(["weights", int(np.argmax(wrong))], message, "contradiction")
    return 1 / float(weights[0]) if weights[0] * least > 1 else 1.0
