"""The routes that estimate a whole study, and a number of cells."""

from typing import Any

from cavalieri.api.json_route import OR_AS_CSV, json_router
from cavalieri.operations.number import number_request
from cavalieri.operations.study import study_request
from cavalieri.schemas.number import NumberRequest, NumberResult
from cavalieri.schemas.study import StudyRequest, StudyResult

router = json_router("study", "bounded")


@router.post("/v1/study", operation_id="estimate_study", response_model=StudyResult, **OR_AS_CSV)
def estimate_study(request: StudyRequest) -> dict[str, Any]:
    """Up to 10,000 labelled stacks: their volumes, each condition against the control, the
    repeatability of tracings, fractions of a region, and a methods paragraph."""
    return study_request(request)


@router.post("/v1/number", operation_id="estimate_number", response_model=NumberResult)
def estimate_number(request: NumberRequest) -> dict[str, Any]:
    """A number of cells by the optical fractionator, from counts on up to 100,000 sections."""
    return number_request(request)
