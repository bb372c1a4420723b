"""The finished reading of one table. Stacks are built from it alone, and the reply prints it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import starmap
from math import sqrt
from typing import NamedTuple

from cavalieri.common.units import Unit, parse_unit
from cavalieri.reading.doubts import Doubt
from cavalieri.reading.tables.cells.numbers import Decimal
from cavalieri.reading.tables.table import SAMPLED_ROWS, Column, Places, Table, sound
from cavalieri.reading.tables.vocabulary import Meaning
from cavalieri.schemas.reading import RoleName, ValueKind
from cavalieri.schemas.table_options import TableOptions


class Decision(NamedTuple):
    """The role that one column was given, by which rule, and on what evidence."""

    role: RoleName
    rule: str
    evidence: str


class Distances(NamedTuple):
    """The distances that the options give, in the table's unit of length."""

    spacing: float | None = None
    thickness: float | None = None
    every: int | None = None
    overprojection: float | None = None

    @property
    def intended(self) -> float | None:
        """The distance between sampled sections, where the options alone give it."""
        return self.spacing or (self.every or 0) * (self.thickness or 0) or None


class TableUnits(NamedTuple):
    """The units of the finished reading, and the options' distances in them."""

    length: str | None
    area: str | None
    distances: Distances
    length_assumed: bool
    """Nothing gave the distances a unit, so they were given that of the areas."""

    @property
    def length_in_area_unit(self) -> float:
        """What one `length` is in the root of `area`."""
        length, area = parse_unit(self.length or ""), parse_unit(self.area or "")
        return sqrt(length.with_dimension(2).per(area)) if length and area else 1.0


class Axis(NamedTuple):
    """Where each row's section lies."""

    column: Column | None
    """None: each row is the next section."""
    places: Places
    """For each row; None where its cell does not say."""
    measured: bool
    """The places are positions, not section numbers."""
    stems: list[str] | None = None
    """The specimen that each row's image name shows."""
    numbering: Column | None = None
    """Section numbers that stand beside the positions."""


class Errors(NamedTuple):
    """The measuring error of each row's area."""

    column: Column
    variances: Places
    """For each row, in the square of the values' unit."""


class Lengths(NamedTuple):
    """A column of gaps or of slabs' thicknesses that places the sections."""

    column: Column
    values: Places
    """For each row, in the table's unit of length."""
    are_gaps: bool


class Mounted(NamedTuple):
    """A column of the sections' measured thicknesses, beside counts of cells."""

    column: Column
    values: Places
    """For each row, as written."""
    unit: Unit | None


class Who(NamedTuple):
    """The labels that a stack has in a study. One that the table does not give is ""."""

    specimen: str = ""
    condition: str = ""
    rater: str = ""
    sample: str = ""
    stratum: str = ""


class RowLabels(NamedTuple):
    """To which stack each kept row belongs."""

    subjects: list[str]
    """For each kept row, its specimen with whatever splits that further; "" if there is none."""
    regions: list[str]
    who: dict[str, Who]
    """What each subject consists of."""
    specimen: list[Column]
    """The columns that name the specimens. Empty where image names do, or nothing does."""
    columns: list[Column]
    """All those that tell stacks apart."""
    unused: list[Column]
    """Unused columns that may describe a specimen, such as its sex or its cage."""


class Row(NamedTuple):
    """One kept row, with its first measurement. Without an axis, its place is its index."""

    subject: str
    region: str
    place: float | None
    area: float


@dataclass(frozen=True)
class Layout:
    """Every decision about one table."""

    table: Table
    options: TableOptions
    decisions: Mapping[Column, Decision]
    """One for each column."""
    kind: ValueKind
    area_columns: list[Column]
    """Those that hold the areas or counts."""
    values: list[Places]
    """For each of them, its numbers in `units.area`."""
    decimal: Decimal
    units: TableUnits
    axis: Axis
    lengths: Lengths | None
    errors: Errors | None
    mounted: Mounted | None
    kept: list[int]
    """Indices of the rows of data that are sections."""
    left_out: Mapping[int, str]
    """Why each of the others is not."""
    labels: RowLabels
    doubts: tuple[Doubt, ...]

    @property
    def spare(self) -> list[Column]:
        """The columns for which no rule had a use or an explanation."""
        return [c for c, decision in self.decisions.items() if decision.rule == "not_needed"]

    @property
    def stacks(self) -> Iterator[tuple[str, str]]:
        """The subject and the region of each kept row."""
        return zip(self.labels.subjects, self.labels.regions, strict=True)

    @cached_property
    def sample(self) -> list[Row]:
        """The first kept rows, which are enough for a check."""
        kept = self.kept[:SAMPLED_ROWS]
        places = sound([self.axis.places[k] if self.axis.column else float(k) for k in kept])
        areas = (area or 0.0 for area in sound([self.values[0][k] for k in kept]))
        labels = self.labels.subjects, self.labels.regions
        return list(starmap(Row, zip(*labels, places, areas, strict=False)))

    def named(self, *roles: RoleName) -> bool:
        """Tell whether an option gave a column one of these roles."""
        return any(d.role in roles and d.rule == "option" for d in self.decisions.values())

    @property
    def header_names_the_object(self) -> bool:
        """Whether the first column of areas is headed by a name, such as "Cortex" or "SE"."""
        column = self.area_columns[0]
        return column.meaning is Meaning.UNKNOWN or self.decisions[column].rule == "initials"

    @property
    def wide(self) -> bool:
        return len(self.values) > 1

    @property
    def measured(self) -> bool:
        """Whether the table itself places the sections."""
        return self.axis.measured or self.lengths is not None


class FirstLook(NamedTuple):
    """What one of several files shows before it is known to be a specimen or a section."""

    axis: Axis
    has_lengths: bool
    """An option names a column of gaps or thicknesses."""
    regions: list[Column]
    image: Column | None
    exported: bool
    """The table has the columns that QuPath gives to objects."""
