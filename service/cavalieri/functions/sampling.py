"""Non-uniform sampling of a map."""

from collections.abc import Sequence
from typing import Literal

from numpy.typing import ArrayLike

from cavalieri.functions.arguments import checked_request
from cavalieri.operations.sampling_compare import compare
from cavalieri.operations.sampling_draw import draw
from cavalieri.operations.sampling_total import estimate_total
from cavalieri.schemas.sampling import (
    CompareRequest,
    CompareResult,
    DesignName,
    DrawRequest,
    DrawResult,
    TotalRequest,
    TotalResult,
    TotalValues,
)


def sampling_draw(
    auxiliary: ArrayLike,
    *,
    size: Sequence[int],
    design: DesignName = "discrete",
    floor: float = 0.0,
    seed: int | None = None,
    replicates: int = 1,
    alpha: float | None = None,
) -> DrawResult:
    """Return the cells of a map to measure and their weights, as /v1/sampling/draw does."""
    return draw(checked_request(DrawRequest, locals()))


def sampling_estimate(
    *,
    design: DesignName,
    weights: ArrayLike,
    values: ArrayLike,
    size: Sequence[int] | None = None,
    replicates: int = 1,
    confidence: float = 0.95,
    values_are: Literal["auto", TotalValues] = "auto",
) -> TotalResult:
    """Return the total from the values at the drawn points, as /v1/sampling/estimate does."""
    return estimate_total(checked_request(TotalRequest, locals()))


def sampling_compare(
    values: ArrayLike,
    *,
    auxiliary: ArrayLike,
    size: Sequence[int],
    floor: float = 0.0,
    draws: int | None = None,
    seed: int | None = None,
    alpha: float | None = None,
) -> CompareResult:
    """Return each design's CE on a fully measured pilot, as /v1/sampling/compare does."""
    return compare(checked_request(CompareRequest, locals()))
