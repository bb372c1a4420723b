"""What became of each column."""

from typing import NamedTuple

from cavalieri.reading.tables.layout.record import Layout
from cavalieri.reading.tables.table import Column
from cavalieri.reading.tables.vocabulary import Meaning
from cavalieri.schemas.reading import RoleName


class Use(NamedTuple):
    role: RoleName
    reason: str


_WHY_UNUSED = {
    Meaning.AREA: "another column holds the areas",
    Meaning.COUNT: "counts, which need `area_per_point` and `area_column`",
    Meaning.CELLS: "counts of cells, which need `frame_area` and `grid_area`",
    Meaning.ERROR: "not taken for the error of the areas; `error_column` would use it",
    Meaning.THICKNESS: "a thickness, which counts only for slabs: see `thickness_column`",
    Meaning.GAP: "distances between sections, which only `gap_column` uses",
    Meaning.POSITION: "the sections are placed without it",
    Meaning.AXIS: "the sections are placed without it",
    Meaning.SECTION: "the sections are placed without it",
    Meaning.REDUNDANT: "positions that agree with the section numbers and the distance given",
    Meaning.UNITS: "gives the units of the column on its left",
    Meaning.SLIDE: "names the slides, not the sections",
    Meaning.INDEX: "a running number",
    Meaning.IMAGE: "names that were not needed to tell sections or specimens apart",
    Meaning.FEATURE: "a measurement that is no area",
    Meaning.OTHER: "its header names something that a volume does not need",
    Meaning.UNKNOWN: "its header is not a known one",
}


def roles_of(layout: Layout) -> dict[Column, RoleName]:
    """The columns that were used."""
    choice, axis, labels = layout.choice, layout.axis, layout.labels
    found: list[tuple[RoleName, list[Column | None]]] = [
        ("specimen", [labels.image, *labels.specimen, *labels.within.splitting]),
        ("region", [*labels.region, choice.groups.fallback if labels.fell_back else None]),
        ("condition", [*labels.within.conditions]),
        ("rater", [labels.within.rater]),
        ("section", [choice.section if axis.measured else axis.column]),
        ("position", [*choice.position] if axis.measured else []),
        ("gap", [choice.gap]),
        ("thickness", [choice.thickness]),
        ("error", [layout.errors.column if layout.errors else None]),
        ("area", [*choice.values]),
    ]
    return {column: role for role, columns in found for column in columns if column}


def uses_of(layout: Layout) -> dict[Column, Use]:
    """Every column's role, or the reason why it has none."""
    roles, named, ignored = roles_of(layout), layout.choice.named.columns, set(layout.table.ignored)
    advised = {value: option for d in layout.doubts for option, value in d.cure or () if value}
    uses = {}
    for column in layout.table.all_columns:
        if column in roles:
            uses[column] = Use(roles[column], _why_used(layout, column, column in named))
        elif column in ignored:
            uses[column] = Use("unused", "left out by `ignore_column`")
        elif column.name in advised:
            uses[column] = Use(
                "unused", f"may matter: see the warning, and `{advised[column.name]}`"
            )
        else:
            other = "has one value throughout" if len(set(column.cells[:1000])) == 1 else None
            reason = (
                _WHY_UNUSED.get(column.meaning)
                or other
                or "tells no stacks apart that were asked for"
            )
            uses[column] = Use("unused", reason)
    return uses


def _why_used(layout: Layout, column: Column, named: bool) -> str:
    if named:
        return "named by an option"
    if column.meaning is Meaning.IMAGE:
        return "told from the images' names"
    guessed = (
        column.meaning in (Meaning.UNKNOWN, Meaning.INDEX, Meaning.FEATURE)
        or column.header.by_cells
    )
    if guessed and not column.header.has_unit(2):
        return "told from its cells"
    return "told from its header"
