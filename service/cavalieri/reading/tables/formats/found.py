"""What the reader of a program's own format returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from cavalieri.reading.doubts import Doubt
from cavalieri.reading.tables.cells.sheet import Cell


@dataclass(frozen=True)
class Export:
    """A tidy table, which the later stages read like any other, and the settings found with it."""

    program: str
    sheet: str | None
    """Where the measurements came from."""
    rows: list[list[Cell]]
    """The header first."""
    options: Mapping[str, Any] = field(default_factory=dict)
    """Values of `TableOptions`. The user's override them."""
    by_region: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    """The fractionator's sizes and `shape_factor`, where they differ between regions."""
    doubts: tuple[Doubt, ...] = ()
