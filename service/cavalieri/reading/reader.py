"""The one reader of tables behind the route, the command line, Python and the page."""

from collections.abc import Sequence

from cavalieri.common.errors import InputError
from cavalieri.reading.files.together import MAX_FILES, read_study
from cavalieri.reading.keys import with_keys
from cavalieri.reading.keys.finding import without_keys
from cavalieri.reading.tables.cells import Source, unpack
from cavalieri.reading.tables.cells.sheet import beyond_limit
from cavalieri.reading.tables.single import TableContent, open_table, read_opened
from cavalieri.schemas.table_options import TableOptions


def read_tables(sources: Sequence[Source], options: TableOptions) -> TableContent:
    """Read one table, or several as one study, with the labels of any key among them."""
    if not sources:
        raise InputError.at([], "There is no file: send the table itself.", "no_data")
    if len(sources) > MAX_FILES:
        raise beyond_limit(f"{MAX_FILES:,} files")
    keys, files, options = without_keys(unpack(sources, options), options)
    if len(files) > 1:
        return with_keys(read_study(files, options), keys)
    return with_keys(
        read_opened(open_table(files[0].name, files[0].opened(), options)).content, keys
    )
