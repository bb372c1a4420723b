"""Volumes from sections."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal

from numpy.typing import ArrayLike

from cavalieri.functions.arguments import Values, checked_request
from cavalieri.functions.sections import with_sections
from cavalieri.operations.estimate import estimate_items, estimate_request
from cavalieri.schemas.estimate import BatchRequest, ClosedEnds, EstimateRequest
from cavalieri.schemas.results import BatchResult, EstimateResult


def estimate(
    areas: Values | None = None,
    *,
    positions: ArrayLike | None = None,
    gaps: ArrayLike | None = None,
    spacing: float | None = None,
    counts: Values | None = None,
    area_per_point: float | None = None,
    shape_factor: float | None = None,
    noise_variances: Values | None = None,
    area_error: float | None = None,
    position_error: float | None = None,
    closed_ends: ClosedEnds = "none",
    overprojection: float | None = None,
    error_model: Mapping[str, Any] | None = None,
    smoothness: Literal["auto", "estimated", 0, 1, 2, 3] = "auto",
    order: int | None = None,
    confidence: float = 0.95,
    units: Mapping[str, str] | None = None,
    id: str | int | None = None,
    accept: Sequence[str] | None = None,
) -> EstimateResult:
    """Return the volume of one stack, as /v1/estimate does. None or NaN marks a lost section.

    >>> round(estimate([6.2, 21.5, 38.0, 44.1, 26.9, 11.4], spacing=1.6).volume, 2)
    236.96
    """
    request = checked_request(EstimateRequest, locals())
    return with_sections(EstimateResult.model_validate(estimate_request(request)), request)


def estimate_batch(items: Iterable[Mapping[str, Any]]) -> BatchResult:
    """Estimate many stacks, each by itself. A bad one gives an `ItemError` in its place.

    Each item is a dictionary of `estimate`'s arguments.
    """
    request = checked_request(BatchRequest, {"items": list(items)})
    return BatchResult.model_validate({"results": estimate_items(request.items)})
