"""The pilot of `cavalieri plan`, from a table."""

from dataclasses import dataclass, field
from typing import Any

from cavalieri.cli import terminal
from cavalieri.common.errors import InputError
from cavalieri.common.units import parse_quantity, parse_unit
from cavalieri.common.wording import listed
from cavalieri.reading.reader import read_tables
from cavalieri.reading.tables.cells import Source
from cavalieri.schemas.base import Notice
from cavalieri.schemas.design import PilotProfile
from cavalieri.schemas.parsing import parse
from cavalieri.schemas.table_options import TableOptions

READING = (
    *("spacing", "every", "missing", "sections_in", "area_column", "position_column"),
    *("section_column", "gap_column", "thickness_column", "error_column", "specimen_column"),
    *("region_column", "condition_column", "rater_column", "ignore_column", "group_by", "sheet"),
    *("length_unit", "area_unit", "decimal", "encoding"),
)


@dataclass
class ShapeSource:
    """A solid, or what a table says of its pilot."""

    fields: dict[str, Any]
    """Of the request."""
    length_unit: str | None = None
    area_unit: str | None = None
    cut_thickness: float | None = None
    warnings: list[Notice] = field(default_factory=list)

    def distance(self, name: str, text: str) -> float:
        """In the unit of the positions."""
        found = parse_quantity(text)
        if found is None or (found.unit and found.unit.dimension != 1):
            message = "Must be a number with a decimal point, alone or with a unit: 0.24, 240um."
            raise InputError.at([name], message, "float_parsing")
        if found.unit and not self.length_unit:
            message = "The shape has no unit: leave this one out, or give a pilot `length_unit`."
            raise InputError.at([name], message, "wrong_unit")
        return found.to(parse_unit(self.length_unit or ""))


def read_pilot(
    path: str, name: str | None, options: TableOptions, study: dict[str, Any]
) -> ShapeSource:
    """`study` has the options of the planned study that also say how to read the pilot."""
    sources = [Source(path, terminal.read_file(path))]
    given = options.model_dump(exclude_defaults=True) | study
    placed = {name: value for name, value in given.items() if name != "cut_thickness"}
    try:
        table = read_tables(sources, parse(TableOptions, given))
    except InputError as error:
        try:  # a pilot with distances of its own has no use for the thickness
            table = read_tables(sources, parse(TableOptions, placed))
        except InputError:
            raise error from None
    names = [stack.name or "" for stack in table.stacks]
    if name not in names and (name or len(names) > 1):
        message = f"Choose one of the pilot's stacks: {listed(names)}."
        raise InputError.at(["--id"], message, "missing")
    stack, reading = table.stacks[names.index(name) if name else 0], table.reading
    if stack.error:
        raise stack.error
    if reading.values_are == "cells":
        message = "The table holds counts of cells: give one of areas or of grid points."
        raise InputError.at(["--pilot"], message, "contradiction")
    request = stack.request()
    shape = {key: request.get(key) for key in PilotProfile.model_fields}
    return ShapeSource(
        {"shape": shape, "shape_factor": request.get("shape_factor")},
        reading.length_unit,
        reading.area_unit,
        stack.cut_thickness,
        [Notice(**doubt.notice()) for doubt in (*table.doubts, *stack.doubts)],
    )
