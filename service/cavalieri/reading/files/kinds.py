"""Tells tables from label images and outlines, by their content."""

from collections.abc import Sequence
from contextlib import suppress

from cavalieri.common.errors import InputError
from cavalieri.reading.endings import IMAGE_ENDINGS
from cavalieri.reading.keys import split_keys
from cavalieri.reading.segmentations.source import Segmentation, format_of
from cavalieri.reading.tables.cells import Source, read_sheets
from cavalieri.reading.tables.cells.numbers import is_number
from cavalieri.schemas.table_options import TableOptions

AnyFile = Source | Segmentation
# A file with one of the other endings is a damaged image if its content shows no format.
_ALSO_OTHER_THINGS = (".json", ".zip")


def shows_segmentation(name: str, head: bytes) -> bool:
    """Tell whether a file's first bytes, or else its ending, are those of a segmentation."""
    by_name = name.lower().endswith(IMAGE_ENDINGS) and not name.lower().endswith(_ALSO_OTHER_THINGS)
    return by_name or format_of(head, name) is not None


def by_kind(files: Sequence[AnyFile]) -> tuple[list[Source], list[Segmentation]]:
    """Return the tables, and the label images and outlines."""
    tables, drawn = [], []
    for file in files:
        if isinstance(file, Segmentation):
            drawn.append(file)
        elif isinstance(file.content, bytes) and shows_segmentation(file.name, file.content):
            drawn.append(Segmentation(*file))
        else:
            tables.append(file)
    return tables, drawn


def holds_areas(table: Source) -> bool:
    """Tell whether a table may hold areas: it has a column of numbers, and is no key."""
    with suppress(InputError):
        rows = (row for sheet in read_sheets(table.content, TableOptions()) for row in sheet.rows)
        return any(any(map(is_number, row)) for row in rows) and not is_key(table)
    return False


def is_key(table: Source) -> bool:
    """Tell whether a table lists specimens and their labels, and no areas."""
    with suppress(InputError):
        return bool(split_keys([table], TableOptions())[0])
    return False


def chosen(files: Sequence[AnyFile], wants_drawn: bool = False) -> list[AnyFile]:
    """Return those of a folder's files that belong together.

    Images beside tables of areas are taken for the scans that were measured, unless the user
    `wants_drawn`. Otherwise they are label images, and the keys go with them.
    """
    tables, drawn = by_kind(files)
    if not drawn or (not wants_drawn and any(map(holds_areas, tables))):
        return list(tables)
    return [*drawn, *filter(is_key, tables)]
