"""Takes one file through the stages, from its sheets to its stacks."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

from cavalieri.reading.doubts import Doubt, one_of_each
from cavalieri.reading.tables.cells.sheet import Sheet
from cavalieri.reading.tables.decide import lay_out, table_among
from cavalieri.reading.tables.describe import describe
from cavalieri.reading.tables.formats import find_export
from cavalieri.reading.tables.formats.found import Export
from cavalieri.reading.tables.locate.columns import find_table
from cavalieri.reading.tables.record import Layout
from cavalieri.reading.tables.stacks.build import build_stacks
from cavalieri.reading.tables.stacks.repeats import without_repeated_runs
from cavalieri.reading.tables.stacks.stack import TableStack
from cavalieri.reading.tables.table import Table
from cavalieri.schemas.parsing import parse
from cavalieri.schemas.reading import Reading
from cavalieri.schemas.table_options import TableOptions

_DISTANCES = {"spacing", "cut_thickness"}


@dataclass(frozen=True)
class TableContent:
    """What a reader found in one file or several: the stacks, and how they were read."""

    reading: Reading
    stacks: list[TableStack]
    control: str | None = None
    """The condition that the files' names or a key show to be the control."""
    doubts: tuple[Doubt, ...] = ()
    """Those of the files as a whole. They become the reply's `reading.warnings`."""
    length_assumed: bool = False
    """The distances came without a unit, and were given that of the areas."""

    def with_doubts(self, doubts: Sequence[Doubt]) -> Self:
        """Return it with more doubts, each also on the stacks whose volume it may change."""
        stacks = [stack.with_doubts(doubts) for stack in self.stacks] if doubts else self.stacks
        return replace(self, stacks=stacks, doubts=one_of_each([*self.doubts, *doubts]))


class Opened(NamedTuple):
    """A file's table, and the options that hold for it."""

    name: str
    table: Table
    options: TableOptions
    export: Export | None = None


class Read(NamedTuple):
    """A table's stacks, with the decisions that led to them."""

    layout: Layout
    stacks: list[TableStack]
    doubts: tuple[Doubt, ...]
    program: str | None

    @property
    def content(self) -> TableContent:
        reading = describe(self.layout, self.stacks, self.program)
        return TableContent(
            reading, self.stacks, None, self.doubts, self.layout.units.length_assumed
        )


def open_table(name: str, sheets: list[Sheet], options: TableOptions) -> Opened:
    """Find the table among a file's sheets. A program's export supplies options of its own."""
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
    """Give each column its role, and build the stacks."""
    export, layout = opened.export, without_repeated_runs(lay_out(opened.table, opened.options))
    stacks, doubts = build_stacks(
        layout, opened.options, export.by_region if export else {}, opened.name
    )
    return Read(layout, stacks, doubts, export.program if export else None)
