"""The requests of /v1/design/variance and /v1/design/plan."""

from typing import Annotated, Any, Literal, Self, get_args

from pydantic import (
    BeforeValidator,
    ConfigDict,
    Field,
    PlainValidator,
    StrictInt,
    ValidationInfo,
    model_validator,
)

from cavalieri.common.errors import InputError
from cavalieri.common.messages import Choice, Share, say
from cavalieri.common.units import parse_quantity, parse_unit
from cavalieri.design.planning import MOST_SECTIONS
from cavalieri.schemas.base import WHOLE, NonNegative, Number, Positive, Real, Request, Seed
from cavalieri.schemas.estimate import (
    AreaError,
    AreaUnit,
    Faces,
    LengthUnit,
    ShapeFactor,
    checked_id,
)

MAX_PILOTS = 100
# The most sections in one pilot, and in all together.
MAX_PILOT_SECTIONS, MAX_POOLED_SECTIONS = 10_000, 20_000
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
    id: Annotated[
        str | int | None, PlainValidator(checked_id, json_schema_input_type=str | int | None)
    ] = None
    """The pilot's name in the reply."""


def in_length_unit(text: str, length_unit: str | None) -> float:
    """Return a distance such as "0.24" or "240um" as a number in `length_unit`."""
    found = parse_quantity(text)
    if found is None or (found.unit and found.unit.dimension != 1):
        message = "Must be a number with a decimal point, alone or with a unit: 0.24, 240um."
        raise InputError.at([], message, "float_parsing")
    if found.unit and not length_unit:
        message = "The shape has no unit: leave this one out, or give `length_unit`."
        raise InputError.at([], message, "wrong_unit")
    return found.to(parse_unit(length_unit or ""))


def _distance(value: Any, info: ValidationInfo) -> Any:
    return in_length_unit(value, info.data.get("length_unit")) if isinstance(value, str) else value


def _shape(value: Any) -> Any:
    if isinstance(value, dict | PilotProfile):
        return PilotProfile.model_validate(value)
    if value in get_args(SolidName):
        return value
    message = 'Must be "ball", "spindle", "cylinder", or a pilot with `positions` and `areas`.'
    raise InputError.at([], message, "shape")


_Distance = Annotated[Positive, BeforeValidator(_distance, json_schema_input_type=Positive | str)]
_Shape = Annotated[
    SolidName | PilotProfile,
    PlainValidator(_shape, json_schema_input_type=SolidName | PilotProfile),
]
_Size = Annotated[Real, Field(ge=1e-12, le=1e12)]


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
            message = say(
                "Give the least gap as a fraction of the spacing, such as {}.", Share(0.4)
            )
            raise InputError.at(["hard_core"], message, "missing")
        if kind != "matern" and self.hard_core is not None:
            message = say(
                "This goes with {}: remove it, or change `kind`.", Choice("kind", "matern")
            )
            raise InputError.at(["hard_core"], message, "contradiction")
        if cv is None and kind in ("perturbed", "cumulative"):
            message = say("Say how uneven the gaps are, such as {} for 5%.", Share(0.05))
            raise InputError.at(["spacing_cv"], message, "missing")
        if cv and kind not in _LARGEST_CV:
            message = say(
                "This does not go with {}: remove it, or change `kind`.", Choice("kind", kind)
            )
            raise InputError.at(["spacing_cv"], message, "contradiction")
        if cv and not 1e-4 <= cv <= _LARGEST_CV[kind]:
            message = say(
                "For this kind the limits are {} and {}: correct it.",
                Share(1e-4),
                Share(_LARGEST_CV[kind]),
            )
            raise InputError.at(["spacing_cv"], message, "out_of_range")
        return self


class DesignRequest(Request):
    """How an object will be cut and measured."""

    error_model: SectionProcess | None = None
    """How the sections will depart from even spacing. By default they do not."""
    area_error: AreaError | None = None
    """Standard deviation of the error in measuring a section of mean area, over that area: 0.03
    for 3%. By default the pilot's, and 0 for a solid."""
    area_per_point: Positive | None = None
    """If points will be counted: the area that one stands for. By default the pilot's."""
    shape_factor: ShapeFactor | None = None
    """For point counts: a profile's boundary length over the root of its area. Default 4."""
    closed_ends: Faces = "none"
    """`low`, `high` or `both`: a section lies on that face of the object, in the pilot and in the
    planned study. There is then no random start."""
    length: _Size | None = None
    """For a solid: its extent across the sections. Default 2."""
    width: _Size | None = None
    """For a solid: the diameter of its widest section. Default 2."""
    length_unit: LengthUnit | None = None
    """The unit of the positions and spacings, such as mm. The reply's sentences name it."""
    area_unit: AreaUnit | None = None
    """The unit of the areas and of a grid, if it is not the square of `length_unit`."""

    @model_validator(mode="after")
    def _sized_only_if_solid(self) -> Self:
        if not isinstance(getattr(self, "shape", None), str) and (self.length or self.width):
            message = "This goes with a solid, and a pilot has a size of its own: remove it."
            raise InputError.at(["length" if self.length else "width"], message, "contradiction")
        return self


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

    shape: _Shape
    """A solid, or the sections of one of your own specimens."""
    spacings: Annotated[list[Positive], Field(min_length=1, max_length=1000, fail_fast=True)]
    """Mean distances between sections, before any are lost."""
    draws: Annotated[StrictInt, Field(ge=0, le=10_000_000), WHOLE] | None = None
    """Simulated cuts per spacing; 0 for none. By default 10,000, or as many as the limit allows."""
    seed: Seed | None = None
    """Makes the simulation repeatable. Chosen and returned when absent."""


class PlanRequest(DesignRequest):
    """A solid or some pilots, and the precision wanted. Give `shape` or `pilots`."""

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

    shape: _Shape | None = None
    """A solid, or the sections of one object. The plan is for that very object. To plan for
    further specimens, give `pilots`."""
    pilots: (
        Annotated[list[PilotProfile], Field(min_length=1, max_length=MAX_PILOTS, fail_fast=True)]
        | None
    ) = None
    """One or more specimens of one region, in place of `shape`. The plan is for further specimens
    like them, and allows for the differences between specimens."""
    target_ce: Annotated[Real, Field(ge=1e-9, lt=1)]
    """The largest acceptable coefficient of error, as a fraction: 0.05 for 5%."""
    least_sections: Annotated[StrictInt, Field(ge=1, le=MOST_SECTIONS), WHOLE] | None = None
    """No plan has fewer `sections` than this. Without it, the `plan` to follow has at least 8,
    which an error bar needs, and the others have as few as the target allows."""
    cut_thickness: _Distance | None = None
    """The thickness at which sections are cut, in the unit of the positions. With `length_unit`
    it may be text such as "40um". Each plan then takes a whole number of them, `every`."""
    section_cost: Annotated[Real, Field(ge=0.01, le=1e6)] | None = None
    """For point counts: the work of one more section, as the number of points that could be
    counted in that time. Default 50."""
    seed: Seed = 0
    """For the random start and the simulations. Where it is left out beside `cut_thickness`, a
    new one is chosen and returned, so that each start is random."""

    @model_validator(mode="after")
    def _one_subject(self) -> Self:
        if self.shape is None and self.pilots is None:
            raise InputError.at(["shape"], "Give a solid or a pilot here, or `pilots`.", "missing")
        if self.shape is not None and self.pilots is not None:
            message = "This stands in place of `shape`: remove one of the two."
            raise InputError.at(["pilots"], message, "contradiction")
        if sum(len(p.areas or p.counts or ()) for p in self.pilots or ()) > MAX_POOLED_SECTIONS:
            message = say(
                "The limit is {:,} sections in all: send fewer pilots.", MAX_POOLED_SECTIONS
            )
            raise InputError.at(["pilots"], message, "too_long")
        return self
