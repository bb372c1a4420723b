"""Whole studies, and numbers of cells."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal

from cavalieri.common.errors import InputError
from cavalieri.functions.arguments import Values, checked_request
from cavalieri.operations.number import number_request
from cavalieri.operations.study import study_request
from cavalieri.reading.frames import is_frame
from cavalieri.schemas.number import NumberRequest, NumberResult
from cavalieri.schemas.study import StudyRequest, StudyResult


def estimate_study(
    items: Iterable[Mapping[str, Any]],
    *,
    control: str | int | None = None,
    reference_region: str | int | None = None,
    confidence: float = 0.95,
    paired: bool | None = None,
    split_names: Literal["samples", "regions", "conditions", "strata"] | None = None,
    condition_order: Sequence[str | int] = (),
    derive: str | Sequence[str] = (),
    pool_noise: bool = True,
    accept: Sequence[str] = (),
) -> StudyResult:
    """Estimate the stacks of a study and compare its conditions, as /v1/study does.

    Each item is a dictionary of `estimate`'s arguments, with `specimen` and, optionally, `region`,
    `condition`, `stratum`, `sample` and `rater`.
    """
    if is_frame(items) or isinstance(items, str | bytes | os.PathLike | Mapping):
        message = "Give a list with a dictionary per stack. For a table, use estimate_table()."
        raise InputError.at(["items"], message, "list_type")
    items, derive = list(items), [derive] if isinstance(derive, str) else derive
    return StudyResult.model_validate(study_request(checked_request(StudyRequest, locals())))


def estimate_number(
    counts: Values,
    *,
    every: float,
    frame_area: float,
    grid_area: float,
    disector_height: float | None = None,
    mounted_thickness: float | None = None,
    confidence: float = 0.95,
    id: str | int | None = None,
    accept: Sequence[str] | None = None,
) -> NumberResult:
    """Estimate a number of cells by the optical fractionator, as /v1/number does.

    >>> estimate_number([4, 21, None, 35, 12], every=6, frame_area=1, grid_area=16).number
    9600.0
    """
    return NumberResult.model_validate(number_request(checked_request(NumberRequest, locals())))
