"""Answers /v1/sampling/estimate: the total over all cells, from the values at the drawn points."""

from math import prod, sqrt
from typing import NamedTuple

import numpy as np

from cavalieri.common.arrays import Floats
from cavalieri.common.errors import InputError
from cavalieri.common.limits import MIN_SCALE, too_small
from cavalieri.common.messages import Choice, say
from cavalieri.operations.estimate import estimate_request
from cavalieri.sampling.intervals import Scarcity, gamma_interval, scarcity, student_interval
from cavalieri.sampling.totals import grid_variance, independent_variance, scatter_variance
from cavalieri.schemas.base import Notice
from cavalieri.schemas.estimate import EstimateRequest
from cavalieri.schemas.sampling import TotalRequest, TotalResult, TotalValues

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


_CENSUS = _Error(0.0, 1, "exact: every cell was measured")


def estimate_total(request: TotalRequest) -> TotalResult:
    """Return the sum of weight times value, with its variance and interval."""
    terms, values_are = _terms(request), _values_are(request)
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
            values_are=values_are,
        )
    standard_error = sqrt(error.variance)
    empty = not (error is _CENSUS or any(request.values))
    warnings = [_nothing_found(values_are) if empty else None, error.warning]
    return TotalResult(
        total=total,
        variance=error.variance,
        ce=standard_error / abs(total) if abs(total) > MIN_SCALE**2 else None,
        method=error.method,
        warnings=[warning for warning in warnings if warning],
        standard_error=standard_error,
        interval=_interval(request, values_are, total, error),
        confidence=request.confidence,
        values_are=values_are,
    )


def _values_are(request: TotalRequest) -> TotalValues:
    """Return the kind of the values as stated, or else the first kind that they all fit."""
    values = np.array(request.values)
    if request.values_are == "auto":
        return "signed" if values.min() < 0 else "amounts" if (values % 1).any() else "counts"
    if request.values_are != "signed" and values.min() < 0:
        template = "Counts and amounts cannot be negative: correct this, or set `values_are` to {}."
        message = say(template, Choice("values_are", "signed"))
        raise InputError.at(["values", int(values.argmin())], message, "contradiction")
    return request.values_are


def _interval(
    request: TotalRequest, values_are: TotalValues, total: float, error: _Error
) -> list[float] | None:
    if error is _CENSUS:
        return [total, total]
    weights, values = np.array(request.weights), np.array(request.values)
    # These designs count whole cells, so each replicate knows its own cells for certain.
    seen = 1 / request.replicates if request.design in ("discrete", "srs") else 0.0
    estimate = total, error.variance, error.freedom, request.confidence
    if values_are == "counts":
        return gamma_interval(*estimate, scarcity(weights, values, seen))
    if not values.any():
        return None
    if error.warning and error.warning.code == "equal_replicates":
        # The replicates show nothing, so the points are taken as if drawn one by one.
        variance = independent_variance(weights * values, min(seen / weights.mean(), 1))
        estimate = total, float(variance), values.size - 1, request.confidence
    if values_are == "signed":
        return student_interval(*estimate)
    return gamma_interval(*estimate, Scarcity())


def _nothing_found(values_are: TotalValues) -> Notice:
    limit = "Zeros do not show how large a find would be, so there is no interval."
    if values_are == "counts":
        limit = (
            "The interval's upper limit is a number of objects that lie singly, in cells that are "
            "no harder to draw than those drawn. Objects in clumps could be more. For areas or "
            "other amounts, multiply it by the amount of one find."
        )
    template = "Every value is 0, but the cells that were not drawn may hold something. {} {}"
    message = say(template, limit, "Draw more points to know more.")
    return Notice(code="nothing_found", message=message)


def _terms(request: TotalRequest) -> Floats:
    """Check the lengths, and return weight times value with a row per replicate."""
    count, replicates = len(request.weights), request.replicates
    if len(request.values) != count:
        message = say(
            "Has {} entries but `weights` has {}: give one per point.", len(request.values), count
        )
        raise InputError.at(["values"], message, "length_mismatch")
    if request.size and (drawn := prod(request.size) * replicates) != count:
        message = say(
            "This makes {:,} points but there are {:,}: give the draw's `size` and `replicates`.",
            drawn,
            count,
        )
        raise InputError.at(["size"], message, "length_mismatch")
    if request.design == "composite" and request.size and len(request.size) == 1:
        message = say("The composite design is 2D: give the draw's [n, m].")
        raise InputError.at(["size"], message, "length_mismatch")
    if count % replicates:
        message = say(
            "{:,} points do not make {:,} equal samples: give the draw's.", count, replicates
        )
        raise InputError.at(["replicates"], message, "length_mismatch")
    terms: Floats = np.multiply(request.weights, request.values)
    if any(request.values) and abs(terms).max() < MIN_SCALE:
        raise too_small("values")
    return terms.reshape(replicates, -1)


def _error(request: TotalRequest, terms: Floats) -> _Error | None:
    design = request.design
    sampled_share = _sampled_share(request) if design == "srs" else 0.0
    if sampled_share == 1:
        return _CENSUS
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
            "All replicates give the same total, so the variance is 0. Unless the values "
            "are known to be proportional to the map, that is chance: draw more replicates."
        )
        warning = Notice(code="equal_replicates", message=message)
    method = f"unbiased, from the totals of {parts.size:,} replicates"
    return _Error(variance, parts.size - 1, method, warning)


def _one_start(request: TotalRequest, terms: Floats) -> _Error:
    """Approximate the error of a single systematic sample.

    Without `size` the map may be 2D, where the calibrated variance would be too low.
    """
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
    message = say(
        "One systematic sample cannot show its own variance, so this is {}. {}It misses any "
        "pattern between the points. For an unbiased error bar, draw `replicates`.",
        quality,
        advice,
    )
    warning = Notice(code="approximate_variance", message=message)
    return _Error(variance, freedom, method, warning)


def _calibrated_variance(terms: Floats) -> float:
    """Return the variance of a 1D sample, whose terms are even sections of a transformed profile.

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
    """Return the share of the cells that a simple random sample drew, which is 1 over a weight."""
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
