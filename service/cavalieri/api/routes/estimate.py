"""The routes that estimate volumes from sections, one stack at a time or in a batch."""

from typing import Any

from cavalieri.api.gathering import estimate_gathered
from cavalieri.api.json_route import OR_AS_CSV, json_router
from cavalieri.operations.estimate import estimate_items, estimate_request
from cavalieri.schemas.estimate import BatchRequest, EstimateRequest
from cavalieri.schemas.results import BatchResult, EstimateResult
from cavalieri.version import __version__

router = json_router("estimate", "bounded", if_small=estimate_gathered)
batches = json_router("estimate", "bounded")


@router.post("/v1/estimate", operation_id="estimate", response_model=EstimateResult)
def estimate(request: EstimateRequest) -> dict[str, Any]:
    """The volume of one stack by three estimators, each with its variance and interval."""
    return estimate_request(request)


@batches.post(
    "/v1/estimate/batch", operation_id="estimate_batch", response_model=BatchResult, **OR_AS_CSV
)
def estimate_batch(request: BatchRequest) -> dict[str, Any]:
    """Up to 10,000 stacks at once. A bad item gets an error in its place."""
    return {"version": __version__, "results": estimate_items(request.items)}
