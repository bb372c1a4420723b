"""The rules that say why a column has no role."""

from collections.abc import Iterator

from cavalieri.reading.tables.ledger import Claim, Ledger
from cavalieri.reading.tables.rows.kept import PlacedRows
from cavalieri.reading.tables.vocabulary import AXES, Meaning

_WHY = {
    **dict.fromkeys(AXES, "the sections are placed without it"),
    Meaning.AREA: "another column holds the areas",
    Meaning.COUNT: "counts, which need `area_per_point` and `area_column`",
    Meaning.CELLS: "counts of cells, which need `frame_area` and `grid_area`",
    Meaning.ERROR: "not taken for the error of the areas; `error_column` would use it",
    Meaning.THICKNESS: "a thickness, which counts only for slabs: see `thickness_column`",
    Meaning.GAP: "distances between sections, which only `gap_column` uses",
    Meaning.SLIDE: "names the slides, not the sections",
    Meaning.INDEX: "a running number",
    Meaning.IMAGE: "names that were not needed to tell sections or specimens apart",
    Meaning.TIME: "tells no stacks apart; `condition_column` would compare its values",
    Meaning.FEATURE: "a measurement that is no area",
    Meaning.OTHER: "its header names something that a volume does not need",
    Meaning.UNKNOWN: "its header is not a known one",
}


def unit_column(ledger: Ledger) -> Iterator[Claim]:
    """Set aside a column of units, which the column that they belong to has taken."""
    for column in ledger.free(Meaning.UNITS):
        yield Claim(column, "unused", "gives the units of another column")


def not_needed(ledger: Ledger, rows: PlacedRows) -> Iterator[Claim]:
    """Leave every other column unused. The checks then ask about any that could matter."""
    for column in ledger.table.columns:
        if column not in ledger.decisions:
            yield Claim(column, "unused", _WHY.get(column.meaning, "tells no stacks apart"))
