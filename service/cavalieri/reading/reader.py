"""The one reader behind the route, the command line, Python and the page."""

from collections.abc import Sequence

from cavalieri.common.errors import InputError
from cavalieri.reading.files.together import read_study
from cavalieri.reading.tables.cells import Source, read_sheets
from cavalieri.reading.tables.single import TableContent, open_table, read_opened
from cavalieri.schemas.table_options import TableOptions


def read_tables(sources: Sequence[Source], options: TableOptions) -> TableContent:
    """One file, or several as one study."""
    if not sources:
        raise InputError.at([], "There is no file: send the table itself.", "no_data")
    if len(sources) > 1:
        return read_study(sources, options)
    name, content = sources[0]
    return read_opened(open_table(name, read_sheets(content, options), options)).content
