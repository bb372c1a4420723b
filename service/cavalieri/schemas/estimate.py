"""The request of /v1/estimate."""

from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    ConfigDict,
    Field,
    PlainValidator,
    SkipValidation,
    StrictInt,
    model_validator,
)

from cavalieri.common.errors import InputError
from cavalieri.common.limits import MAX_BATCH_ITEMS, MAX_SECTIONS
from cavalieri.common.units import parse_unit
from cavalieri.schemas.base import WHOLE, Accept, NonNegative, Number, Positive, Real, Request

MAX_ID_LENGTH = 1000
DEFAULT_SHAPE_FACTOR = 4.0
_PER_SECTION = Field(max_length=MAX_SECTIONS, fail_fast=True)
_UNIT_EXAMPLES = {
    1: "length, such as nm, um, mm or cm",
    2: "area, such as um2, mm2 or cm2",
    3: "volume, such as um3, mm3, cm3, ul or ml",
}


def _unit(dimension: int) -> AfterValidator:
    def canonical(text: str) -> str:
        unit = parse_unit(text)
        if unit is None or unit.dimension != dimension:
            raise InputError.at([], f"Give a unit of {_UNIT_EXAMPLES[dimension]}.", "wrong_unit")
        return unit.name

    return AfterValidator(canonical)


def _smoothness(value: Any) -> Any:
    if value in ("auto", "estimated"):
        return value
    if type(value) in (int, float) and value in range(4):
        return int(value)
    message = 'Must be "auto", "estimated" or one of the numbers 0, 1, 2 and 3.'
    raise InputError.at([], message, "smoothness")


def checked_id(value: Any) -> str | int | None:
    """An id that can be echoed as it came."""
    if value is None or (type(value) is int and abs(value) < 2**63):
        return value
    if isinstance(value, str) and len(value) <= MAX_ID_LENGTH:
        return value
    message = f"Must be a whole number or text of at most {MAX_ID_LENGTH:,} characters."
    raise InputError.at([], message, "id")


# In two parts, since client generators cannot take an enumeration of mixed types.
_SmoothnessValue = Literal["auto", "estimated"] | Annotated[int, Field(ge=0, le=3)]
Smoothness = Annotated[
    _SmoothnessValue, PlainValidator(_smoothness, json_schema_input_type=_SmoothnessValue)
]
ErrorKind = Literal["auto", "equidistant", "perturbed", "cumulative"]
Faces = Literal["none", "low", "high", "both"]
ClosedEnds = Literal[Faces, "slabs"]
AreaError = Annotated[Real, Field(ge=0, le=1)]
SpacingCv = Annotated[Real, Field(ge=0, le=1)]
Dropout = Annotated[Real, Field(ge=0, le=0.99)]
ShapeFactor = Annotated[Positive, Field(le=1e6)]
Confidence = Annotated[Real, Field(ge=0.5, le=0.9999)]
Order = Annotated[StrictInt, Field(ge=3, le=6), WHOLE]
LengthUnit = Annotated[str, Field(max_length=40), _unit(1)]
AreaUnit = Annotated[str, Field(max_length=40), _unit(2)]
VolumeUnit = Annotated[str, Field(max_length=40), _unit(3)]


class ErrorModel(Request):
    """How the sections depart from even spacing."""

    kind: ErrorKind = "auto"
    """`perturbed`: each section is displaced on its own (an array of blades). `cumulative`: each
    gap errs on its own, so errors add up (a slicer). `auto`: told from the positions."""
    spacing_cv: SpacingCv | None = None
    """Standard deviation of a gap over the mean gap, as a fraction: 0.05 for 5%. Taken from the
    positions when absent."""
    dropout: Dropout | None = None
    """Known probability of losing a section. Taken from the lost sections when absent."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.kind == "equidistant" and self.spacing_cv:
            message = "Equidistant gaps do not vary: remove `spacing_cv`, or change `kind`."
            raise InputError.at(["spacing_cv"], message, "contradiction")
        return self


class Units(Request):
    """Units, written as um, µm, mm2, mm^2, mm², ul, ml and the like."""

    length: LengthUnit | None = None
    """Of positions, gaps and spacing. Defaults to the length unit of `area`."""
    area: AreaUnit | None = None
    """Of `areas` or `area_per_point`. Defaults to `length` squared."""
    volume: VolumeUnit | None = None
    """Of the result. Defaults to the length unit of `area`, cubed."""

    @model_validator(mode="after")
    def _convertible(self) -> Self:
        if self.volume and not (self.length or self.area):
            message = "To convert the volume, also give the unit of `length` or `area`."
            raise InputError.at(["volume"], message, "wrong_unit")
        return self


class EstimateRequest(Request):
    """One stack of sections. Give `areas` or `counts`, and `positions`, `gaps` or `spacing`."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [
                {
                    "areas": [12.1, 30.5, 41.0, None, 27.3, 8.8],
                    "positions": [0, 2.1, 3.9, 6.0, 8.2, 10.0],
                    "units": {"length": "mm", "area": "mm2"},
                }
            ]
        }
    )

    areas: Annotated[list[NonNegative | None], _PER_SECTION, Field(min_length=1)] | None = None
    """One per section. 0: the section missed the object. null: the section was lost."""
    counts: Annotated[list[NonNegative | None], _PER_SECTION, Field(min_length=1)] | None = None
    """Grid points that hit the object on each section, in place of `areas`."""
    area_per_point: Positive | None = None
    """The area that one grid point stands for. Required with `counts`."""
    shape_factor: ShapeFactor | None = None
    """With `counts`: a profile's boundary length over the root of its area. Default 4."""
    noise_variances: Annotated[list[NonNegative | None], _PER_SECTION] | None = None
    """Measurement variance of each value, in the square of its unit; for cell counts, the counts
    themselves. Replaces the grid noise of `counts`. May be null for a lost section."""
    area_error: AreaError | None = None
    """Standard deviation of the error in measuring a section of mean area, over that area: 0.03
    for 3%. 0: the areas are exact. Absent: inferred from the stack, if `smoothness` is `auto`."""
    positions: Annotated[list[Number], _PER_SECTION] | None = None
    """One per section, in any order. For a lost section, where it was meant to be."""
    gaps: Annotated[list[Positive], _PER_SECTION] | None = None
    """In place of `positions`: the n - 1 measured distances between neighbours."""
    spacing: Positive | None = None
    """Intended distance between sections, centre to centre. Alone, it gives the positions."""
    position_error: NonNegative | None = None
    """Standard deviation of the error in measuring each of `positions`, or each of `gaps`, in
    their unit. Without it they are taken as exact."""
    closed_ends: ClosedEnds = "none"
    """`low`, `high` or `both`: the section at the lowest or highest position lies on the object's
    boundary, as a cut face does. Nothing is added beyond it. `slabs`: each area stands for a slab
    around its section. The volume is as with open ends, but the ends add no variance."""
    overprojection: NonNegative | None = None
    """The thickness through which each section was seen, in the unit of the positions. Adds a
    corrected volume to the reply."""
    error_model: ErrorModel | None = None
    """How the sections depart from even spacing, where that is known."""
    smoothness: Smoothness = "auto"
    """`auto`: the calibrated prediction. 0 to 3: the published formulas for that smoothness m.
    `estimated`: those formulas at the m estimated from this stack."""
    order: Order | None = None
    """3 to 6: adds `estimates.newton_cotes` of that order."""
    confidence: Confidence = 0.95
    """Level of the intervals, as a fraction."""
    units: Units | None = None
    """Without units, the volume is area times length as given."""
    id: Annotated[
        str | int | None, PlainValidator(checked_id, json_schema_input_type=str | int | None)
    ] = None
    """Echoed in the reply."""
    accept: Accept | None = None
    """Codes of warnings that you have checked and found harmless. They stay in the reply, marked
    `accepted`. No number changes."""


class BatchRequest(Request):
    """Several stacks. Each is checked on its own, and a bad one spoils no other."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [
                {
                    "items": [
                        {"id": "left", "areas": [6.2, 21.5, 38, 44.1, 26.9, 11.4], "spacing": 1.6},
                        {"id": "right", "areas": [4.9, 19, 40.2, None, 30.1, 9.8], "spacing": 1.6},
                    ]
                }
            ]
        }
    )

    items: Annotated[list[SkipValidation[EstimateRequest]], Field(max_length=MAX_BATCH_ITEMS)]
    """Requests as for /v1/estimate."""
