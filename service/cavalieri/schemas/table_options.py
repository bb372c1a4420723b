"""The options of /v1/tables/estimate."""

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
    AreaUnit,
    ClosedEnds,
    Confidence,
    Dropout,
    ErrorKind,
    ErrorModel,
    LengthUnit,
    Order,
    ShapeFactor,
    Smoothness,
    SpacingCv,
    VolumeUnit,
)
from cavalieri.schemas.study_options import StudyOptions

_Name = Annotated[str, Field(max_length=500)]
_MAX_QUANTITY_LENGTH = 60
_PLACING = ("position_column", "gap_column", "thickness_column")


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


class TableOptions(StudyOptions):
    """How to read a table, and the options of /v1/estimate. Columns go by header or number."""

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
    sections_in: Literal["rows", "columns"] | None = None
    """Whether each section has a row or a column: rows or columns. Else told from the table."""
    files_are: Literal["specimens", "sections"] | None = None
    """What each of several files holds: specimens or sections. Else told from the files."""
    area_column: list[_Name] = Field(default_factory=list)
    """The column of areas or counts. Repeat it for one result per column."""
    position_column: _Name | None = None
    """The column of positions."""
    section_column: _Name | None = None
    """The column of section numbers, or of image names that hold them."""
    gap_column: _Name | None = None
    """The column of distances to the next section; from the one before, if it begins blank."""
    thickness_column: _Name | None = None
    """The column of thicknesses of slabs that touch. Each area lies at its slab's middle."""
    error_column: _Name | None = None
    """The column of each area's standard deviation, or its variance if the header says so."""
    specimen_column: _Name | None = None
    """The column that names the specimens."""
    region_column: _Name | None = None
    """The column that names the regions."""
    condition_column: _Name | None = None
    """The column of conditions to compare, such as genotypes or treatments."""
    rater_column: _Name | None = None
    """The column that tells apart repeated tracings of a specimen."""
    sample_column: _Name | None = None
    """The column that tells apart the pieces of a specimen. It counts once, as their mean."""
    stratum_column: _Name | None = None
    """The column of a second factor, such as day or sex. Conditions are compared within each."""
    mounted_thickness_column: _Name | None = None
    """For cells: the column of each section's measured thickness. A specimen's is the mean,
    weighted by its counts."""
    ignore_column: list[_Name] = Field(default_factory=list, max_length=2000)
    """A column not to use, and not to warn about. Repeat it for several."""
    group_by: list[_Name] = Field(default_factory=list, max_length=20)
    """A column that tells specimens or regions apart. Repeat it for several."""
    sheet: _Name | None = None
    """The workbook's sheet, by name or number."""
    length_unit: LengthUnit | None = None
    """Of positions, and of distances given without one. Else the header's, else the areas'."""
    area_unit: AreaUnit | None = None
    """Of the areas or `area_per_point`. Else the header's."""
    volume_unit: VolumeUnit | None = None
    """Of the results. Else the areas' length unit, cubed."""
    decimal: Literal["point", "comma"] | None = None
    """The decimal mark, where numbers such as 1,234 leave it open."""
    encoding: Annotated[str, Field(max_length=40)] | None = None
    """Of a text file, such as cp1251, where names come out garbled."""
    area_per_point: Positive | None = None
    """The area that one grid point stands for. The values are then point counts."""
    shape_factor: ShapeFactor | None = None
    """For point counts: a profile's boundary length over the root of its area. Default 4."""
    frame_area: Area | None = None
    """The area of one counting frame. The values are then cells, counted with the fractionator."""
    grid_area: Area | None = None
    """For cells: the area that one frame stands for, the x step times the y step."""
    disector_height: Length | None = None
    """For cells: the depth counted. Leave out if the whole thickness was counted."""
    mounted_thickness: Length | None = None
    """For cells: the measured thickness of the mounted sections."""
    control: _Name | None = None
    """The condition that the others are compared with. Else the first."""
    reference_region: _Name | None = None
    """The region of which the others are given as fractions."""
    area_error: AreaError | None = None
    """Standard deviation of the error in measuring a section of mean area, over that area."""
    closed_ends: ClosedEnds = "none"
    """Which end sections lie on the object's boundary, as at a cut: none, low, high or both."""
    overprojection: Thickness | None = None
    """The thickness through which each section was seen. Adds a corrected volume."""
    position_error: NonNegative | None = None
    """Standard deviation of the error in measuring a position."""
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
    def _consistent(self) -> Self:
        if self.spacing and self.cut_thickness:
            message = "Give `spacing` or `cut_thickness`, not both."
            raise InputError.at(["cut_thickness"], message, "contradiction")
        if self.position_column and self.cut_thickness and not self.every:
            message = "This goes with section numbers: remove it, or remove `position_column`."
            raise InputError.at(["cut_thickness"], message, "contradiction")
        placing = [name for name in _PLACING if getattr(self, name)]
        if len(placing) > 1:
            message = f"`{placing[0]}` already places the sections: remove one of the two."
            raise InputError.at([placing[1]], message, "contradiction")
        if self.frame_area and self.area_per_point:
            message = "This goes with point counts, and `frame_area` with cells: remove one."
            raise InputError.at(["area_per_point"], message, "contradiction")
        if self.shape_factor and not self.area_per_point:
            message = "This goes with point counts: remove it, or give `area_per_point`."
            raise InputError.at(["shape_factor"], message, "contradiction")
        ErrorModel(kind=self.error_model, spacing_cv=self.spacing_cv)
        return self
