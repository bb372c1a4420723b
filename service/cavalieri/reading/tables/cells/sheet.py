"""A file's cells, before anything is known of their meaning."""

from dataclasses import dataclass

from cavalieri.common.errors import InputError
from cavalieri.reading.doubts import Doubt

MAX_ROWS = 300_000
MAX_COLUMNS = 2_000
MAX_CELLS = 4_000_000
MAX_TOTAL_SECTIONS = 1_000_000

Cell = str | float


@dataclass(frozen=True)
class Sheet:
    rows: list[list[Cell]]
    name: str | None = None
    """Of a workbook's sheet; None for a text file."""
    encoding: str | None = None
    separator: str | None = None
    doubts: tuple[Doubt, ...] = ()


def too_large() -> InputError:
    message = (
        f"The limits are {MAX_ROWS:,} rows, {MAX_COLUMNS:,} columns and {MAX_CELLS:,} cells: "
        "remove unused columns, or split the file."
    )
    return InputError.at([], message, "too_long")


def too_many_sections() -> InputError:
    message = f"The limit is {MAX_TOTAL_SECTIONS:,} sections in all: split the file."
    return InputError.at([], message, "too_long")
