"""One file through the stages."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from cavalieri.reading.doubts import Doubt, one_of_each
from cavalieri.reading.tables.cells.sheet import Sheet
from cavalieri.reading.tables.describe import describe
from cavalieri.reading.tables.formats import find_export
from cavalieri.reading.tables.formats.found import Export
from cavalieri.reading.tables.layout.decide import lay_out
from cavalieri.reading.tables.layout.finding import find_table
from cavalieri.reading.tables.layout.sheets import table_among
from cavalieri.reading.tables.record import Layout
from cavalieri.reading.tables.stacks.build import build_stacks
from cavalieri.reading.tables.stacks.stack import TableStack
from cavalieri.reading.tables.table import Table
from cavalieri.schemas.parsing import parse
from cavalieri.schemas.reading import Reading
from cavalieri.schemas.table_options import TableOptions

_DISTANCES = {"spacing", "cut_thickness"}


@dataclass(frozen=True)
class TableContent:
    reading: Reading
    stacks: list[TableStack]
    control: str | None = None
    """The condition that the files' names show to be the control."""
    doubts: tuple[Doubt, ...] = ()
    """Those of the files as a whole. They become the reply's `reading.warnings`."""


class Opened(NamedTuple):
    """A file's table, and the options that hold for it."""

    name: str
    table: Table
    options: TableOptions
    export: Export | None = None


class Read(NamedTuple):
    layout: Layout
    stacks: list[TableStack]
    doubts: tuple[Doubt, ...]
    program: str | None
    control: str | None = None

    @property
    def content(self) -> TableContent:
        return TableContent(
            describe(self.layout, self.stacks, self.program),
            self.stacks,
            self.control,
            one_of_each(self.doubts),
        )


def open_table(name: str, sheets: list[Sheet], options: TableOptions) -> Opened:
    export = None if options.sheet else find_export(sheets)
    if export is None:
        return Opened(name, table_among(sheets, options), options)
    given = options.model_dump(exclude_defaults=True)
    overridden = set(given) | (_DISTANCES if _DISTANCES & set(given) else set())
    found = {option: value for option, value in export.options.items() if option not in overridden}
    by_region = {
        region: {option: value for option, value in own.items() if option not in given}
        for region, own in export.by_region.items()
    }
    table = find_table(Sheet(export.rows, export.sheet, doubts=export.doubts), header_first=True)
    return Opened(
        name, table, parse(TableOptions, found | given), replace(export, by_region=by_region)
    )


def read_opened(opened: Opened) -> Read:
    export, layout = opened.export, lay_out(opened.table, opened.options)
    stacks, doubts = build_stacks(
        layout, opened.options, export.by_region if export else {}, opened.name
    )
    return Read(layout, stacks, doubts, export.program if export else None)
