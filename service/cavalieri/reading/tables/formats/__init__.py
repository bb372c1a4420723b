"""Reads the programs whose exports need more than header words.

To add one, write a file with `read(sheets) -> Export | None`, and list that in `FORMATS`.
"""

from collections.abc import Callable

from cavalieri.reading.tables.cells.sheet import Sheet
from cavalieri.reading.tables.formats import stereo_investigator
from cavalieri.reading.tables.formats.found import Export

FORMATS: tuple[Callable[[list[Sheet]], Export | None], ...] = (stereo_investigator.read,)


def find_export(sheets: list[Sheet]) -> Export | None:
    """Return the export of the first program that recognises these sheets."""
    return next(filter(None, (read(sheets) for read in FORMATS)), None)
