"""Which columns hold the measurements, and of what kind they are."""

import re
from typing import NamedTuple

from cavalieri.common.cures import giving
from cavalieri.common.wording import listed
from cavalieri.reading.doubts import Doubt, refusal
from cavalieri.reading.tables.layout.named_columns import only
from cavalieri.reading.tables.table import Column, Table
from cavalieri.reading.tables.vocabulary import Meaning
from cavalieri.schemas.reading import ValueKind
from cavalieri.schemas.table_options import TableOptions

_PLAIN_AREA = ("area", "csa", "mean area")
_SITES = re.compile(r"\b(site|frame|field|dis+ector)s?\b")
_SIZES = ("size", "pixels", "voxels", "value")


class Measures(NamedTuple):
    columns: list[Column]
    doubts: list[Doubt]


def kind_of(columns: list[Column], options: TableOptions) -> ValueKind:
    """What is headed as cells becomes a volume only where the options insist on it."""
    counted = any(column.header.says_counted for column in columns)
    said = (options.area_column, options.area_unit)
    insisted = options.area_per_point or (all if counted else any)(said)
    if options.frame_area or options.grid_area:
        return "cells"
    if not insisted and any(column.meaning is Meaning.CELLS for column in columns):
        return "cells"
    return "points" if options.area_per_point else "areas"


def find_measures(table: Table, free: list[Column], options: TableOptions) -> Measures:
    numeric = [c for c in free if c.numeric]
    areas = [c for c in numeric if c.meaning is Meaning.AREA]
    counts = [c for c in numeric if c.meaning is Meaning.COUNT]
    cells = [c for c in numeric if c.meaning is Meaning.CELLS]
    others = [
        c
        for c in numeric
        if (
            c.meaning in (Meaning.UNKNOWN, Meaning.SPECIMEN, Meaning.REGION)
            and c.header.has_unit(2)
        )
        or (
            c.meaning is Meaning.UNKNOWN and not c.header.unit and not c.header.words.endswith("id")
        )
    ]
    in_area_units = [c for c in others if c.header.has_unit(2)]
    if options.frame_area or options.grid_area:
        bare = [c for c in others if not (c.header.unit or _SITES.search(c.header.words))]
        counts = cells or counts or [c for c in numeric if c.header.words == "n"]
        return _of_cells(table, numeric, counts, bare)
    # Beside an area, a bare "Count" may well count the outlines.
    points = [c for c in counts if c.header.words not in ("count", "counts")]
    if points and all(
        len(c.distinct) == 1 < len(points[0].distinct) for c in areas + in_area_units
    ):
        areas = in_area_units = []  # the area of one point, repeated on each row
    if options.area_per_point:
        if pixels := [c for c in areas if c.header.in_pixels]:
            return Measures([only(points + pixels, "area_column", "point counts")], [])
        if counts:
            candidates = counts if points else counts + areas
            return Measures([only(candidates, "area_column", "point counts")], [])
        if areas:
            message = "The file has areas, not point counts: remove this, or give `area_column`."
            raise refusal("area_per_point", message, "contradiction", giving(area_per_point=""))
    if len(areas) > 1 and options.reference_region and not in_area_units:
        return Measures(areas, [])
    if areas:
        return _of_areas(areas, in_area_units, others)
    if cells and kind_of(cells, options) == "areas" and not in_area_units:
        message = (
            f"{listed([c.name for c in cells])} was taken as areas, since `area_unit` is given. If "
            "it holds counts of cells, remove that, and give `frame_area` and `grid_area`."
        )
        chosen = [c for c in numeric if c in others or c in cells]
        return Measures(chosen, [Doubt("areas_assumed", message)])
    others = [c for c in numeric if c in others or _is_initials(c, others)]
    if cells and not in_area_units:
        return Measures(cells, _left_over(cells, others, "counts"))
    if counts and not in_area_units:
        message = (
            f"{listed([counts[0].name])} holds counts: give the area that one point stands for. If "
            "they are cells, give `frame_area`, `grid_area` and `every` for their number."
        )
        raise refusal("area_per_point", message, "missing")
    if empty := [header.text for header in table.empty if header.meaning is Meaning.AREA]:
        message = (
            f"{listed(empty)} is empty. If it holds formulas, open and save the file in a "
            "spreadsheet program; or name another column with `area_column`."
        )
        raise refusal("area_column", message, "no_column")
    if in_area_units or (others and not _measures_other_things(numeric, others)):
        chosen = [c for c in others if c.header.names_a_specimen or c in (in_area_units or others)]
        # Under the sections of a turned table, what is no whole number can only be an area.
        sure = table.across and not all(
            n is None or n.is_integer() for n in chosen[0].first_numbers
        )
        return Measures(chosen, [] if in_area_units or sure else _guessed(chosen, numeric, options))
    if table.header_row is None and numeric:
        return Measures([only(numeric, "area_column", "areas", table.comma_advice)], [])
    if worded := next((c for c in free if c.meaning is Meaning.AREA), None):
        raise table.no_numbers(worded, "no_column")
    names = listed([c.name for c in table.columns])
    message = f"No column of areas was recognised among {names}. Name it with `area_column`."
    raise refusal("area_column", message, "no_column")


def _is_initials(column: Column, others: list[Column]) -> bool:
    """Such as a specimen SE: its numbers are as large as the other columns', unlike an error's."""
    if column.meaning is not Meaning.ERROR or column.header.words not in ("se", "cv") or not others:
        return False
    own, *sizes = (sum(filter(None, c.first_numbers)) for c in (column, *others))
    return own > min(sizes) / 2


def _of_areas(areas: list[Column], in_area_units: list[Column], others: list[Column]) -> Measures:
    if len(areas) > 1 and all(c.header.names_a_specimen or c.header.names_a_rater for c in areas):
        return Measures(areas, [])
    area = only(areas + in_area_units, "area_column", "areas")
    plain = area.header.words in _PLAIN_AREA
    return Measures([area], [] if plain else _left_over([area], others, "areas"))


def _of_cells(
    table: Table, numeric: list[Column], counts: list[Column], others: list[Column]
) -> Measures:
    if counts:
        return Measures(counts, _left_over(counts, others, "counts"))
    if chosen := others or (numeric if table.header_row is None else []):
        message = (
            f"No header names cells, so {listed([c.name for c in chosen])} were taken as their "
            "counts. If only some are, name those with `area_column`."
        )
        return Measures(chosen, [Doubt("areas_assumed", message)] * (len(chosen) > 1))
    names = listed([c.name for c in table.columns])
    message = f"No column of cell counts was recognised among {names}. Name it with `area_column`."
    raise refusal("area_column", message, "no_column")


def _left_over(chosen: list[Column], others: list[Column], what: str) -> list[Doubt]:
    if not others:
        return []
    message = (
        f"Only {listed([c.name for c in chosen])} was read. If {listed([c.name for c in others])} "
        f"hold {what} too, name each with `area_column`."
    )
    return [Doubt("columns_unused", message, giving(area_column=[c.name for c in chosen + others]))]


def _measures_other_things(numeric: list[Column], others: list[Column]) -> bool:
    """Beside coordinates and intensities, an unknown header is likely one more such thing."""
    known = sum(c.meaning is Meaning.FEATURE for c in numeric)
    return known >= 2 and not any(c.header.in_pixels or c.header.words in _SIZES for c in others)


def _guessed(chosen: list[Column], numeric: list[Column], options: TableOptions) -> list[Doubt]:
    doubts = []
    names = listed([c.name for c in chosen])
    if not (options.area_unit or options.area_per_point):
        message = (
            f"No header names an area, so {names} were taken as areas. If only some are, or "
            "another is, name it with `area_column`. If they are point counts, give "
            "`area_per_point`; if cells, `frame_area` and `grid_area`."
        )
        doubts.append(Doubt("areas_assumed", message))
    for column in numeric:
        if column.header.is_a_sum and column not in chosen and not _adds_up(chosen, column):
            message = (
                f"{listed([column.name])} was not read, though it is not the sum of {names}. If it "
                "holds the areas, name it with `area_column`."
            )
            doubts.append(Doubt("columns_unused", message, giving(area_column=column.name)))
    return doubts


def _adds_up(parts: list[Column], total: Column) -> bool:
    rows = zip(total.first_numbers, *(c.first_numbers for c in parts), strict=True)
    fits = [abs(sum(filter(None, rest)) - whole) <= 0.02 * whole for whole, *rest in rows if whole]
    return 2 * sum(fits) >= len(fits)
