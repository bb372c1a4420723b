"""The options that tables, label images and outlines have in common."""

from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import (
    Field,
    PlainSerializer,
    StrictInt,
    ValidatorFunctionWrapHandler,
    WithJsonSchema,
    WrapValidator,
    model_validator,
)

from cavalieri.common.errors import InputError
from cavalieri.common.units import parse_quantity
from cavalieri.schemas.base import WHOLE, NonNegative, Positive
from cavalieri.schemas.estimate import (
    AreaError,
    ClosedEnds,
    Confidence,
    Dropout,
    ErrorKind,
    ErrorModel,
    LengthUnit,
    Order,
    Smoothness,
    SpacingCv,
    VolumeUnit,
)
from cavalieri.schemas.study_options import StudyOptions

NameText = Annotated[str, Field(max_length=500)]
_MAX_QUANTITY_LENGTH = 60


def _with_unit(dimension: int, example: str) -> WrapValidator:
    """Lets a number come as text with its unit. That text is kept, once its number has passed."""

    def checked(value: Any, number: ValidatorFunctionWrapHandler) -> Any:
        if not isinstance(value, str):
            return number(value)
        found = parse_quantity(value) if len(value) <= _MAX_QUANTITY_LENGTH else None
        if found is None or (found.unit and found.unit.dimension != dimension):
            message = f"Must be a number with a decimal point, alone or with a unit: {example}."
            raise InputError.at([], message, "float_parsing")
        return f"{number(found.value)!r} {found.unit.name}" if found.unit else number(found.value)

    return WrapValidator(checked)


_NUMBER_OR_TEXT = WithJsonSchema({"anyOf": [{"type": "number", "minimum": 0}, {"type": "string"}]})
_AS_GIVEN = PlainSerializer(lambda value: value)
_LENGTH = _with_unit(1, "0.24, 240um")
if TYPE_CHECKING:
    Length = float | str
    Thickness = float | str
    Area = float | str
else:
    Length = Annotated[Positive, _LENGTH, _NUMBER_OR_TEXT, _AS_GIVEN]
    Thickness = Annotated[NonNegative, _LENGTH, _NUMBER_OR_TEXT, _AS_GIVEN]
    Area = Annotated[Positive, _with_unit(2, "2500, 2500um2"), _NUMBER_OR_TEXT, _AS_GIVEN]


class FileOptions(StudyOptions):
    """Where the sections of a file lie, and the options of /v1/estimate."""

    spacing: Length | None = None
    """Distance between neighbouring sampled sections, such as 0.24 or 240um. Not the thickness at
    which they were cut, unless every one was measured."""
    cut_thickness: Length | None = None
    """Thickness at which the sections were cut, in place of `spacing`. It is the distance per unit
    of section number, unless `every` is given."""
    every: Annotated[StrictInt, Field(ge=1, le=10**6), WHOLE] | None = None
    """6 if every sixth cut section was measured: each row, or each step of the section numbers,
    is this many cut sections on."""
    missing: Literal["lost", "empty"] | None = None
    """What a section left out of the numbering is: lost (the default) or empty."""
    files_are: Literal["specimens", "sections"] | None = None
    """What each of several files holds: specimens or sections. Else told from the files."""
    length_unit: LengthUnit | None = None
    """Of positions, and of distances given without one. Else the header's, else the areas'."""
    volume_unit: VolumeUnit | None = None
    """Of the results. Else the areas' length unit, cubed."""
    control: NameText | None = None
    """The condition that the others are compared with. Else the first."""
    reference_region: NameText | None = None
    """The region of which the others are given as fractions."""
    area_error: AreaError | None = None
    """Standard deviation of the error in measuring a section of mean area, over that area."""
    closed_ends: ClosedEnds = "none"
    """Which end sections lie on the object's boundary, as at a cut: none, low, high or both. With
    slabs, each area stands for a slab, and the volume is that of the slabs together."""
    overprojection: Thickness | None = None
    """The thickness through which each section was seen. Adds a corrected volume."""
    error_model: ErrorKind = "auto"
    """How the sections depart from even spacing: auto, equidistant, perturbed or cumulative."""
    spacing_cv: SpacingCv | None = None
    """Standard deviation of a gap over the mean gap, as a fraction."""
    dropout: Dropout | None = None
    """Known probability of losing a section."""
    smoothness: Smoothness = "auto"
    """`auto`: the calibrated prediction. 0 to 3: the published formulas for that smoothness m.
    `estimated`: those formulas at the m estimated from each stack."""
    order: Order | None = None
    """3 to 6: adds the Newton-Cotes estimate of that order."""
    confidence: Confidence = 0.95
    """Level of the intervals, as a fraction."""

    @model_validator(mode="after")
    def _one_distance(self) -> Self:
        if self.spacing and self.cut_thickness:
            message = "Give `spacing` or `cut_thickness`, not both."
            raise InputError.at(["cut_thickness"], message, "contradiction")
        ErrorModel(kind=self.error_model, spacing_cv=self.spacing_cv)
        return self
