"""The Layout: every decision about one table."""

from dataclasses import dataclass

from cavalieri.reading.doubts import Doubt
from cavalieri.reading.tables.cells.numbers import Decimal
from cavalieri.reading.tables.layout.area_errors import Errors
from cavalieri.reading.tables.layout.axis import Axis, Places
from cavalieri.reading.tables.layout.choice import Choice
from cavalieri.reading.tables.layout.labels import RowLabels
from cavalieri.reading.tables.layout.section_rows import Rows
from cavalieri.reading.tables.layout.table_units import TableUnits
from cavalieri.reading.tables.table import Table


@dataclass(frozen=True)
class Layout:
    """Stacks are built from this alone, and the reply's `reading` prints it."""

    table: Table
    choice: Choice
    """The columns of measurements, and those that place them."""
    decimal: Decimal
    units: TableUnits
    values: list[Places]
    """For each of `choice.values`, its numbers in `units.area`."""
    errors: Errors | None
    lengths: Places | None
    """The gaps or thicknesses that place the sections, if a column has them."""
    axis: Axis
    rows: Rows
    labels: RowLabels
    doubts: tuple[Doubt, ...]

    @property
    def wide(self) -> bool:
        return len(self.values) > 1

    @property
    def measured(self) -> bool:
        """Whether the table itself places the sections."""
        return self.axis.measured or self.lengths is not None
