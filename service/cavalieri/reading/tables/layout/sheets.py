"""Which of a workbook's sheets holds the table."""

from cavalieri.common.errors import InputError
from cavalieri.common.wording import listed
from cavalieri.reading.doubts import refusal
from cavalieri.reading.tables.cells.sheet import Sheet
from cavalieri.reading.tables.layout.choice import choose_columns
from cavalieri.reading.tables.layout.decide import draft
from cavalieri.reading.tables.layout.summaries import NOT_A_STACK
from cavalieri.reading.tables.layout.turning import table_on
from cavalieri.reading.tables.table import Table
from cavalieri.reading.tables.vocabulary import MEASURES
from cavalieri.schemas.table_options import TableOptions


def table_among(sheets: list[Sheet], options: TableOptions) -> Table:
    """The table on the one sheet that has a stack's areas."""
    tables, faults = [], []
    for sheet in sheets:
        try:
            tables.append(table_on(sheet, options.sections_in))
        except InputError as error:
            faults.append(error)
    if not tables:
        raise next(iter(faults), InputError.at([], "The workbook has no visible sheet.", "no_data"))
    for fits in (_has_areas, _is_a_stack):
        if len(tables) > 1:
            tables = [table for table in tables if fits(table, options)] or tables
    if len(tables) > 1:
        names = listed([table.sheet.name or "" for table in tables])
        message = f"Several sheets hold a table: {names}. Choose with `sheet`."
        raise refusal("sheet", message, "ambiguous_sheet")
    return tables[0]


def _has_areas(table: Table, options: TableOptions) -> bool:
    try:
        choice = choose_columns(table, options)
    except InputError as error:
        return error.detail[0]["type"] != "no_column"
    measures = choice.values[0].meaning in MEASURES
    return bool(choice.position or choice.section or measures)


def _is_a_stack(table: Table, options: TableOptions) -> bool:
    try:
        draft(table, options)
    except InputError as error:
        return error.detail[0]["type"] != NOT_A_STACK
    return True
