"""The functions that plan a study."""

from collections.abc import Mapping, Sequence
from typing import Any

from numpy.typing import ArrayLike

from cavalieri.functions.arguments import Values, checked_request
from cavalieri.operations import plan, specimens, variance
from cavalieri.operations.plan_pilots import pilot_of, pilots_of
from cavalieri.schemas.design import PlanRequest, SolidName, VarianceRequest
from cavalieri.schemas.design_results import PlanResult, VarianceResult
from cavalieri.schemas.estimate import Faces
from cavalieri.schemas.specimens import Scatter, SpecimensRequest, SpecimensResult
from cavalieri.schemas.tables import Profile, TableResult


class _Default(int):
    """A default that can be told from the same number given."""


_NO_SEED = _Default(0)


def design_variance(
    shape: SolidName | Mapping[str, Values],
    *,
    spacings: ArrayLike,
    error_model: Mapping[str, Any] | None = None,
    area_error: float | None = None,
    area_per_point: float | None = None,
    shape_factor: float | None = None,
    closed_ends: Faces = "none",
    length: float | None = None,
    width: float | None = None,
    length_unit: str | None = None,
    area_unit: str | None = None,
    draws: int | None = None,
    seed: int | None = None,
) -> VarianceResult:
    """Return each estimator's variance for a solid or a pilot, as /v1/design/variance does."""
    return variance.design_variance(checked_request(VarianceRequest, locals()))


def design_plan(
    shape: SolidName | Mapping[str, Values] | None = None,
    *,
    target_ce: float,
    pilots: Sequence[Mapping[str, Values] | Profile] | TableResult | None = None,
    least_sections: int | None = None,
    error_model: Mapping[str, Any] | None = None,
    area_error: float | None = None,
    area_per_point: float | None = None,
    shape_factor: float | None = None,
    closed_ends: Faces = "none",
    length: float | None = None,
    width: float | None = None,
    length_unit: str | None = None,
    area_unit: str | None = None,
    cut_thickness: float | str | None = None,
    section_cost: float | None = None,
    seed: int = _NO_SEED,
) -> PlanResult:
    """Return the widest spacing that keeps the CE within a target, as /v1/design/plan does.

    `pilots` may also be the result of `estimate_table` or `estimate_segmentation` for one region,
    or some of its `stacks`. Give `closed_ends` again if they had any.

    With `cut_thickness` and no `seed`, a new seed is chosen for the random start.
    """
    given = {name: value for name, value in locals().items() if value is not _NO_SEED}
    if isinstance(pilots, TableResult):
        of_table = pilots_of(pilots.model_dump())
        given = of_table | {name: value for name, value in given.items() if value is not None}
        given["pilots"] = of_table["pilots"]
    elif isinstance(pilots, Sequence):
        given["pilots"] = [
            pilot_of(p.model_dump()) if isinstance(p, Profile) else p for p in pilots
        ]
    return plan.design_plan(checked_request(PlanRequest, given))


def design_specimens(
    *,
    cv: float,
    ce: float,
    difference: float,
    power: float = 0.8,
    alpha: float = 0.05,
    scatter: Scatter = "constant_sd",
) -> SpecimensResult:
    """Return how many specimens per condition a difference needs, as /v1/design/specimens does."""
    return specimens.design_specimens(checked_request(SpecimensRequest, locals()))
