"""How a table was read."""

from typing import Literal

from pydantic import Field, SkipValidation

from cavalieri.schemas.base import Notice, Output, Problem

RoleName = Literal[
    "area",
    "position",
    "section",
    "gap",
    "thickness",
    "error",
    "specimen",
    "region",
    "condition",
    "rater",
    "sample",
    "stratum",
    "mounted_thickness",
    "unused",
]
ValueKind = Literal["areas", "points", "cells"]


class ColumnRole(Output):
    """What became of one column."""

    column: str
    """Its header."""
    number: int
    """Its place, counting from 1."""
    role: RoleName
    """The option that sets it has this name and `_column`; for `unused`, `ignore_column`."""
    rule: str = ""
    """The name of the rule that gave it that role, as the manual's page on tables lists it."""
    reason: SkipValidation[str]
    """Why it has that role, or none."""


class FileReading(Output):
    """One of several files."""

    name: str
    """As it was sent."""
    rows_used: int
    """How many of its rows went into the results."""
    error: list[Problem]
    """Why it could not be read. Empty if it could."""


class SkippedRow(Output):
    """A row that holds no measurement of a section."""

    row: int
    """Its number, counting from 1 as a spreadsheet does."""
    reason: SkipValidation[str]
    """Why it was left out."""


class Reading(Output):
    """How the file was read. Check it before trusting the results. Of several files, the layout
    is the first one's, and the counts of rows and the warnings cover all."""

    format: Literal["text", "workbook", "cells"]
    """Told from the content, not the name. `cells`: a table in memory, such as a DataFrame."""
    program: str | None = None
    """The program whose export this was recognised as, where that takes more than its headers."""
    encoding: str | None
    """Of a text file."""
    separator: str | None
    """Between the cells of a text file."""
    decimal: Literal["point", "comma"]
    """The decimal mark of the areas."""
    sheet: str | None
    """The workbook's sheet that was read."""
    header_row: int | None
    """The row of column names, if there is one."""
    layout: Literal["long", "wide"]
    """`long`: one column of areas. `wide`: a column per specimen or region."""
    sections_in: Literal["rows", "columns"] = "rows"
    """With `columns`, the table was turned, and `roles` and `preview` show it turned."""
    values_are: ValueKind = "areas"
    """Areas, counts of grid points, or counts of cells."""
    columns: list[str]
    """All the columns, used or not."""
    roles: list[ColumnRole] = Field(default_factory=list)
    """For each of them, its role or the reason why it has none."""
    preview: list[list[str]] = Field(default_factory=list)
    """The first rows below the header, with a cell for each of `roles`."""
    area_columns: list[str]
    """Those that hold the areas or counts."""
    position_column: str | None
    """The one that gave the positions."""
    section_column: str | None
    """The one that gave the section numbers. Without either, each row is the next section."""
    group_by: list[str]
    """Those that told specimens and regions apart."""
    length_unit: str | None
    """Of positions and spacing."""
    area_unit: str | None
    """Of the areas in `stacks`."""
    volume_unit: str | None
    """Of the results."""
    distances: SkipValidation[str | None] = None
    """In words: how far apart the sections are, and how long that makes the object."""
    files: list[FileReading] = Field(default_factory=list)
    """Each of several files. Empty for one."""
    rows_used: int
    """How many rows went into the results."""
    rows_skipped: int
    """How many did not, apart from the header and empty rows."""
    skipped: list[SkippedRow]
    """The first 100 of those."""
    warnings: list[Notice]
    """What was assumed or noticed in the file as a whole."""
