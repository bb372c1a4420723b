"""Holds a file's cells, before anything is known of their meaning."""

from dataclasses import dataclass

from cavalieri.common.errors import InputError
from cavalieri.common.messages import say
from cavalieri.reading.doubts import Doubt

MAX_ROWS = 300_000
MAX_COLUMNS = 2_000
MAX_CELLS = 4_000_000
MAX_TOTAL_SECTIONS = 1_000_000

Cell = str | float


@dataclass(frozen=True)
class Sheet:
    """The rows of a text file, or of one sheet of a workbook."""

    rows: list[list[Cell]]
    name: str | None = None
    """Of a workbook's sheet; None for a text file."""
    encoding: str | None = None
    separator: str | None = None
    doubts: tuple[Doubt, ...] = ()


def too_large() -> InputError:
    """Return the error for a table with too many rows, columns or cells."""
    message = say(
        "The limits are {:,} rows, {:,} columns and {:,} cells: remove unused columns, or split "
        "the file.",
        MAX_ROWS,
        MAX_COLUMNS,
        MAX_CELLS,
    )
    return InputError.at([], message, "too_long")


def beyond_limit(limit: str) -> InputError:
    """Return the error for files that are too large together."""
    message = say("The limit for all files together is {}: send fewer at a time.", limit)
    return InputError.at([], message, "too_long")


def too_many_sections() -> InputError:
    """Return the error for stacks that have too many sections together."""
    message = say("The limit is {:,} sections in all: split the file.", MAX_TOTAL_SECTIONS)
    return InputError.at([], message, "too_long")
