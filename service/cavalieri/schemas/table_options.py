"""The options of /v1/tables/estimate."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from cavalieri.common.errors import InputError
from cavalieri.schemas.base import NonNegative, Positive
from cavalieri.schemas.estimate import AreaUnit, ShapeFactor
from cavalieri.schemas.file_options import Area, FileOptions, Length, NameText

_PLACING = ("position_column", "gap_column", "thickness_column")


class TableOptions(FileOptions):
    """How to read a table, and the options of /v1/estimate. Columns go by header or number."""

    sections_in: Literal["rows", "columns"] | None = None
    """Whether each section has a row or a column: rows or columns. Else told from the table."""
    area_column: list[NameText] = Field(default_factory=list)
    """The column of areas or counts. Repeat it for one result per column."""
    position_column: NameText | None = None
    """The column of positions."""
    section_column: NameText | None = None
    """The column of section numbers, or of image names that hold them."""
    gap_column: NameText | None = None
    """The column of distances to the next section; from the one before, if it begins blank."""
    thickness_column: NameText | None = None
    """The column of thicknesses of slabs that touch. Each area lies at its slab's middle."""
    error_column: NameText | None = None
    """The column of each area's standard deviation, or its variance if the header says so."""
    specimen_column: NameText | None = None
    """The column that names the specimens."""
    region_column: NameText | None = None
    """The column that names the regions."""
    condition_column: NameText | None = None
    """The column of conditions to compare, such as genotypes or treatments."""
    rater_column: NameText | None = None
    """The column that tells apart repeated tracings of a specimen."""
    sample_column: NameText | None = None
    """The column that tells apart the pieces of a specimen. It counts once, as their mean."""
    stratum_column: NameText | None = None
    """The column of a second factor, such as day or sex. Conditions are compared within each."""
    mounted_thickness_column: NameText | None = None
    """For cells: the column of each section's measured thickness. A specimen's is the mean,
    weighted by its counts."""
    ignore_column: list[NameText] = Field(default_factory=list, max_length=2000)
    """A column not to use, and not to warn about. Repeat it for several."""
    group_by: list[NameText] = Field(default_factory=list, max_length=20)
    """A column that tells specimens or regions apart. Repeat it for several."""
    sheet: NameText | None = None
    """The workbook's sheet, by name or number."""
    area_unit: AreaUnit | None = None
    """Of the areas or `area_per_point`. Else the header's."""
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
    position_error: NonNegative | None = None
    """Standard deviation of the error in measuring a position."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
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
        return self
