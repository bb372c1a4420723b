"""All the stacks of one Layout."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from cavalieri.common.cures import giving
from cavalieri.common.errors import InputError
from cavalieri.reading.doubts import Doubt, one_of_each
from cavalieri.reading.tables.cells.sheet import MAX_TOTAL_SECTIONS, too_many_sections
from cavalieri.reading.tables.record import Layout
from cavalieri.reading.tables.stacks.fractionator import fractionator
from cavalieri.reading.tables.stacks.grouping import Cells, group_cells, places_of_rows
from cavalieri.reading.tables.stacks.numbering import Unplaced, step_of
from cavalieri.reading.tables.stacks.placing import place
from cavalieri.reading.tables.stacks.positions import from_lengths, rows_of_lengths, same_sections
from cavalieri.reading.tables.stacks.series import series_of
from cavalieri.reading.tables.stacks.slips import check_distances
from cavalieri.reading.tables.stacks.stack import TableStack
from cavalieri.reading.tables.stacks.summing import SummedRows, gather
from cavalieri.reading.tables.table import Places
from cavalieri.schemas.table_options import TableOptions

# Doubts about single stacks that the reading repeats.
_ALSO_OF_THE_TABLE = ("outlines_added", "separate_series", "positions_merged")


class Stacks(NamedTuple):
    stacks: list[TableStack]
    doubts: tuple[Doubt, ...]
    """About the table as a whole, those of the Layout included."""


class _Gathered(NamedTuple):
    cells: Cells
    sections: SummedRows | InputError
    step: float | None = None
    """Of its section numbers, where it has several."""


def build_stacks(
    layout: Layout, options: TableOptions, by_region: Mapping[str, Mapping[str, Any]], file: str
) -> Stacks:
    """`by_region` has settings that stand in for `options` in single regions."""
    if len(layout.kept) * len(layout.values) > MAX_TOTAL_SECTIONS:
        message = f"The limit is {MAX_TOTAL_SECTIONS:,} cells of areas: split the file."
        raise InputError.at([], message, "too_long")
    places = places_of_rows(layout)
    gathered, room = [], MAX_TOTAL_SECTIONS
    for regions in group_cells(layout, bool(options.reference_region)):
        for found in _of_specimen(layout, regions, places, options):
            gathered.append(found)
            if (
                isinstance(found.sections, SummedRows)
                and (room := room - len(found.sections.places)) < 0
            ):
                raise too_many_sections()
    steps = Counter(found.step for found in gathered if found.step)
    usual_step = max(steps, key=steps.__getitem__, default=None)
    settings = options.model_dump()
    stacks, room = [], MAX_TOTAL_SECTIONS
    for found in gathered:
        own = (
            {**settings, **by_region[found.cells.region]}
            if found.cells.region in by_region
            else settings
        )
        stacks.append(_stack(layout, found, found.step or usual_step, options, own, file))
        if (room := room - len(stacks[-1].values)) < 0:
            raise too_many_sections()
    sound_steps = {g.step for g, s in zip(gathered, stacks, strict=True) if g.step and not s.error}
    found_anywhere = [*layout.doubts, *check_distances(layout, stacks, sound_steps)]
    repeated = (d for stack in stacks for d in stack.doubts if d.code in _ALSO_OF_THE_TABLE)
    shared = [
        stack.with_doubts(
            d
            for d in found_anywhere
            if d.touches(cells.rows, cells.column.name) and d.code != "odd_proportions"
        )
        for stack, (cells, _, _) in zip(stacks, gathered, strict=True)
    ]
    return Stacks(shared, one_of_each([*found_anywhere, *repeated]))


def _of_specimen(
    layout: Layout, regions: list[Cells], places: Places, options: TableOptions
) -> Iterator[_Gathered]:
    doubts = []
    # A section exists if anything was measured on it.
    series = {
        c.region: {p for k in c.rows if c.values[k] is not None and (p := places[k]) is not None}
        for c in regions
    }
    same = same_sections(set().union(*series.values())) if layout.axis.measured else {}
    if same:
        series = {region: {same[p] for p in found} for region, found in series.items()}
        written, plain = next(pair for pair in same.items() if pair[0] != pair[1])
        message = (
            f"Positions such as {written:.12g} and {plain:.12g} differ by rounding only, and were "
            "taken as one section. If they are two, correct them."
        )
        doubts.append(Doubt("positions_merged", message))
    if len(series) > 1:
        series = series_of(series)
        if len({id(found) for found in series.values() if found}) > 1:
            message = (
                "Regions that lie far apart were taken as separate series of sections. If "
                "the sections between them are lost, add rows that say so."
            )
            doubts.append(Doubt("separate_series", message))
    lengths = {}
    if layout.lengths is not None:
        lengths = rows_of_lengths(layout, [k for c in regions for k in c.rows], places)
    for cells in regions:
        try:
            merged = _merged(places, cells.rows, same) if same else places
            found = gather(layout, cells, merged, series[cells.region], options)
            if layout.lengths is not None:
                own = rows_of_lengths(layout, cells.rows, places).items()
                rows = lengths | {p: k for p, k in own if layout.lengths.values[k] is not None}
                at = from_lengths(layout, cells, rows)
                found = found._replace(places=[at[number] for number in found.places])
        except InputError as error:
            yield _Gathered(cells, error)
            continue
        step = None
        if not layout.measured and len(found.places) > 1:
            step = step_of(found.places, options.every) if layout.axis.column else 1.0
        yield _Gathered(cells, found._replace(doubts=found.doubts + doubts), step)


def _merged(places: Places, rows: list[int], same: dict[float, float]) -> dict[int, float | None]:
    return {k: None if (p := places[k]) is None else same.get(p, p) for k in rows}


def _stack(
    layout: Layout,
    found: _Gathered,
    step: float | None,
    options: TableOptions,
    settings: Mapping[str, Any],
    file: str,
) -> TableStack:
    cells, sections, kind = found.cells, found.sections, layout.kind
    named = TableStack(cells.subject, cells.region, *cells.who, file=file, kind=kind)
    sizes = fractionator(settings, cells.column) if kind == "cells" else {}
    if isinstance(sections, InputError):
        return replace(named, error=sections)
    try:
        series = place(layout, sections, step, options)
    except Unplaced as fault:
        column, cure = layout.axis.column or cells.column, fault.cure
        if ("position_column", None) in cure:
            cure = giving(position_column=column.name, cut_thickness="")
        error = layout.table.fault(cells.rows[0], column, fault.message, fault.kind, cure)
        return replace(named, error=error)
    given = layout.units.distances
    return replace(
        named,
        places=series.placed.positions,
        values=series.values,
        noise_variances=series.variances,
        spacing=series.placed.spacing,
        even=series.placed.even,
        cut_thickness=given.thickness,
        every=series.every,
        overprojection=given.overprojection,
        area_per_point=options.area_per_point,
        shape_factor=settings["shape_factor"],
        fractionator=sizes,
        doubts=(*sections.doubts, *series.doubts),
    )
