"""The request and reply of /v1/number."""

from typing import Annotated, Self

from pydantic import ConfigDict, Field, PlainValidator, StrictInt, model_validator

from cavalieri.common.errors import InputError
from cavalieri.common.limits import MAX_SECTIONS
from cavalieri.schemas.base import WHOLE, Accept, Notice, Output, Positive, Real, Reply, Request
from cavalieri.schemas.estimate import Confidence, checked_id
from cavalieri.schemas.results import Classical, Components

MAX_COUNT = 10**9
# The smallest sampling fraction of sections, of area or of thickness.
LEAST_FRACTION = 1e-9
Count = Annotated[StrictInt, Field(ge=0, le=MAX_COUNT), WHOLE]


class NumberRequest(Request):
    """Cells counted with the optical fractionator, and the fractions that were sampled."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [
                {
                    "counts": [0, 12, 38, 71, None, 84, 60, 33, 8, 0],
                    "every": 6,
                    "frame_area": 2500,
                    "grid_area": 40000,
                    "disector_height": 10,
                    "mounted_thickness": 18.5,
                }
            ]
        }
    )

    counts: Annotated[
        list[Count | None], Field(min_length=1, max_length=MAX_SECTIONS, fail_fast=True)
    ]
    """Cells counted on each sampled section, in order. null: the section was lost."""
    every: Annotated[Real, Field(ge=1, le=round(1 / LEAST_FRACTION))]
    """6 if every sixth section was sampled."""
    frame_area: Positive
    """The area of one counting frame."""
    grid_area: Positive
    """The area that one frame stands for: the x step times the y step, in the same unit."""
    disector_height: Positive | None = None
    """The depth counted, without guard zones. Leave out if the whole thickness was counted."""
    mounted_thickness: Positive | None = None
    """The measured thickness of the mounted sections, in the same unit; best weighted by the
    number of cells. Not the thickness at which they were cut."""
    confidence: Confidence = 0.95
    """Level of the interval, as a fraction."""
    id: Annotated[
        str | int | None, PlainValidator(checked_id, json_schema_input_type=str | int | None)
    ] = None
    """Echoed in the reply."""
    accept: Accept | None = None
    """Codes of warnings that you have checked and found harmless. They stay in the reply, marked
    `accepted`. No number changes."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if all(count is None for count in self.counts):
            message = "Every section is lost (null): give at least one count."
            raise InputError.at(["counts"], message, "all_lost")
        _check_part("frame_area", self.frame_area, "grid_area", self.grid_area)
        height, thickness = self.disector_height, self.mounted_thickness
        if height and thickness:
            _check_part("disector_height", height, "mounted_thickness", thickness)
        elif height or thickness:
            message = (
                "Give both `disector_height` and `mounted_thickness`, or neither if the whole "
                "thickness was counted."
            )
            missing = "mounted_thickness" if height else "disector_height"
            raise InputError.at([missing], message, "missing")
        return self


def _check_part(name: str, part: float, whole_name: str, whole: float) -> None:
    if not LEAST_FRACTION * whole <= part <= whole:
        fault = "Exceeds" if part > whole else f"Is less than {LEAST_FRACTION:g} of"
        message = f"{fault} `{whole_name}`: give both in one unit, and check which is which."
        raise InputError.at([name], message, "contradiction")


class NumberDesign(Output):
    """What was counted, and the fractions that it stands for."""

    counted: int
    """The sum of the counts."""
    sections: int
    """How many sections were counted, empty ones included."""
    lost: int
    """How many were lost."""
    section_fraction: float
    """1 over `every`."""
    area_fraction: float
    """The frame over the grid."""
    thickness_fraction: float
    """The disector's height over the mounted thickness."""
    dispersion: float
    """A count's inferred variance over the Poisson variance. At least 1."""


class NumberResult(Reply):
    """A number of cells with its error bar."""

    id: str | int | None
    """The request's `id`."""
    number: float
    """The estimate to report. Lost sections are bridged by the trapezoid rule."""
    plain: float
    """The sum of the counts over the three fractions. Too low if sections were lost."""
    variance: float
    """The predicted variance of `number`."""
    standard_error: float
    """The root of the variance."""
    ce: float | None
    """Coefficient of error: standard error over number. null when no cell was counted."""
    confidence: float
    """Level of the interval."""
    interval: list[float] = Field(min_length=2, max_length=2)
    """Low and high end. With few cells it reaches further up than down."""
    components: Components
    """The variance by source. `noise` is that of counting: Poisson, and any inferred excess."""
    classical: Classical
    """The Gundersen CE with Poisson noise, as other software prints it."""
    design: NumberDesign
    """What was counted, and the sampling fractions."""
    warnings: list[Notice]
    """What to know before using the result."""
