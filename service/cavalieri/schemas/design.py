"""Requests of /v1/design/variance and /v1/design/plan."""

from typing import Annotated, Any, Literal, Self, get_args

from pydantic import ConfigDict, Field, PlainValidator, StrictInt, model_validator

from cavalieri.common.errors import InputError
from cavalieri.schemas.base import WHOLE, NonNegative, Number, Positive, Real, Request, Seed
from cavalieri.schemas.estimate import AreaError, ClosedEnds, ShapeFactor

MAX_PILOT_SECTIONS = 10_000
DEFAULT_SECTION_COST = 50.0
# Errors any larger would let sections change places.
_LARGEST_CV = {"perturbed": 0.4, "cumulative": 0.57, "auto": 0.57}
_PILOT_LIST = Field(min_length=2, max_length=MAX_PILOT_SECTIONS, fail_fast=True)

SolidName = Literal["ball", "spindle", "cylinder"]


class PilotProfile(Request):
    """Sections of one specimen, as for /v1/estimate. Give `areas` or `counts`, and `positions` or
    `spacing`. The stack spans the object."""

    positions: Annotated[list[Number], _PILOT_LIST] | None = None
    """One per section, in any order."""
    spacing: Positive | None = None
    """Intended distance between the pilot's sections. Alone, it gives the positions."""
    areas: Annotated[list[NonNegative | None], _PILOT_LIST] | None = None
    """One per section. null: the section was lost."""
    counts: Annotated[list[NonNegative | None], _PILOT_LIST] | None = None
    """Grid points that hit the object on each section, in place of `areas`."""
    area_per_point: Positive | None = None
    """The grid of `counts`. By default that of the planned study."""
    area_error: AreaError | None = None
    """The pilot's tracing error. By default that of the planned study, else inferred."""
    noise_variances: Annotated[list[NonNegative | None], _PILOT_LIST] | None = None
    """Measurement variance of each value, which states all of the pilot's noise."""


def _shape(value: Any) -> Any:
    if isinstance(value, dict | PilotProfile):
        return PilotProfile.model_validate(value)
    if value in get_args(SolidName):
        return value
    message = 'Must be "ball", "spindle", "cylinder", or a pilot with `positions` and `areas`.'
    raise InputError.at([], message, "shape")


class SectionProcess(Request):
    """How the sections will depart from even spacing."""

    kind: Literal["auto", "equidistant", "perturbed", "cumulative", "matern"] = "auto"
    """`perturbed`: each section is displaced on its own. `cumulative`: each gap errs on its own.
    `matern`: Matérn's hard-core process of type II. `auto`: cumulative if `spacing_cv` is given,
    else equidistant."""
    spacing_cv: Annotated[Real, Field(ge=0, le=0.57)] | None = None
    """Standard deviation of a gap over the mean gap: up to 0.4 if perturbed, 0.57 if cumulative."""
    dropout: Annotated[Real, Field(ge=0, le=0.9)] | None = None
    """Probability of losing a section."""
    distribution: Literal["uniform", "normal"] = "uniform"
    """Of the errors. A normal displacement is truncated at half a spacing, a normal gap at 0 and 2
    spacings; `spacing_cv` holds after truncation."""
    hard_core: Annotated[Real, Field(ge=0.01, le=0.49)] | None = None
    """For `matern`: the least gap, as a fraction of the mean spacing."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        kind, cv = self.kind, self.spacing_cv
        if kind == "matern" and self.hard_core is None:
            message = "Give the least gap as a fraction of the spacing, such as 0.4."
            raise InputError.at(["hard_core"], message, "missing")
        if kind != "matern" and self.hard_core is not None:
            message = 'This goes with `kind: "matern"`: remove it, or change `kind`.'
            raise InputError.at(["hard_core"], message, "contradiction")
        if cv is None and kind in ("perturbed", "cumulative"):
            message = f"Say how uneven the {kind} gaps are, such as 0.05 for 5%."
            raise InputError.at(["spacing_cv"], message, "missing")
        if cv and kind not in _LARGEST_CV:
            message = f"This does not go with {kind} sections: remove it, or change `kind`."
            raise InputError.at(["spacing_cv"], message, "contradiction")
        if cv and not 1e-4 <= cv <= _LARGEST_CV[kind]:
            message = f"For this kind the limits are 0.0001 and {_LARGEST_CV[kind]}: correct it."
            raise InputError.at(["spacing_cv"], message, "out_of_range")
        return self


class DesignRequest(Request):
    shape: Annotated[
        SolidName | PilotProfile,
        PlainValidator(_shape, json_schema_input_type=SolidName | PilotProfile),
    ]
    """A solid of radius 1 and length 2, or your own pilot profile."""
    error_model: SectionProcess | None = None
    """How the sections will depart from even spacing. By default they do not."""
    area_error: AreaError | None = None
    """Standard deviation of the error in measuring a section of mean area, over that area: 0.03
    for 3%. By default the pilot's, and 0 for a solid."""
    area_per_point: Positive | None = None
    """If points will be counted: the area that one stands for. By default the pilot's."""
    shape_factor: ShapeFactor | None = None
    """For point counts: a profile's boundary length over the root of its area. Default 4."""
    closed_ends: ClosedEnds = "none"
    """`low`, `high` or `both`: a section lies on that face of the object, in the pilot and in the
    planned study. There is then no random start."""


class VarianceRequest(DesignRequest):
    """A solid or a pilot, and spacings at which to cut it."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [
                {
                    "shape": "ball",
                    "spacings": [0.2, 0.1],
                    "error_model": {"kind": "perturbed", "spacing_cv": 0.05},
                    "draws": 10000,
                    "seed": 1,
                }
            ]
        }
    )

    spacings: Annotated[list[Positive], Field(min_length=1, max_length=1000, fail_fast=True)]
    """Mean distances between sections, before any are lost."""
    draws: Annotated[StrictInt, Field(ge=0, le=10_000_000), WHOLE] | None = None
    """Simulated cuts per spacing; 0 for none. By default 10,000, or as many as the limit allows."""
    seed: Seed | None = None
    """Makes the simulation repeatable. Chosen and returned when absent."""


class PlanRequest(DesignRequest):
    """A solid or a pilot, and the precision wanted."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [
                {
                    "shape": "ball",
                    "error_model": {"kind": "cumulative", "spacing_cv": 0.05},
                    "target_ce": 0.01,
                }
            ]
        }
    )

    target_ce: Annotated[Real, Field(ge=1e-9, lt=1)]
    """The largest acceptable coefficient of error, as a fraction: 0.05 for 5%."""
    cut_thickness: Positive | None = None
    """The thickness at which sections are cut, in the unit of the positions. Each plan then takes
    a whole number of them, `every`."""
    section_cost: Annotated[Real, Field(ge=0.01, le=1e6)] | None = None
    """For point counts: the work of one more section, as the number of points that could be
    counted in that time. Default 50."""
    seed: Seed = 0
    """For the random start and the simulations. Where it is left out beside `cut_thickness`, a
    new one is chosen and returned, so that each start is random."""
