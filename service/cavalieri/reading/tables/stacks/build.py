"""Builds all the stacks of one table from its finished reading."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from cavalieri.common.cures import Answer, giving
from cavalieri.common.errors import InputError
from cavalieri.common.messages import say
from cavalieri.reading.doubts import Doubt, one_of_each
from cavalieri.reading.tables.cells.sheet import MAX_TOTAL_SECTIONS, too_many_sections
from cavalieri.reading.tables.record import Layout
from cavalieri.reading.tables.stacks.fractionator import fractionator
from cavalieri.reading.tables.stacks.grouping import (
    Cells,
    group_cells,
    other_labels,
    places_of_rows,
)
from cavalieri.reading.tables.stacks.numbering import Unplaced
from cavalieri.reading.tables.stacks.origins import Origins
from cavalieri.reading.tables.stacks.placing import place
from cavalieri.reading.tables.stacks.positions import from_lengths, rows_of_lengths, same_sections
from cavalieri.reading.tables.stacks.series import series_of
from cavalieri.reading.tables.stacks.slips import check_distances
from cavalieri.reading.tables.stacks.stack import TableStack
from cavalieri.reading.tables.stacks.steps import Numbering, Step, steps_of
from cavalieri.reading.tables.stacks.summing import RowPlaces, SummedRows, gather
from cavalieri.reading.tables.table import Places
from cavalieri.schemas.table_options import TableOptions

# Doubts about single stacks that the reading repeats.
_ALSO_OF_THE_TABLE = ("outlines_added", "separate_series", "positions_merged")


class _Gathered(NamedTuple):
    cells: Cells
    sections: SummedRows | InputError
    specimen: list[Cells]
    """The cells of all the regions of its specimen."""

    @property
    def places(self) -> list[float]:
        return [] if isinstance(self.sections, InputError) else self.sections.places


def build_stacks(
    layout: Layout, options: TableOptions, by_region: Mapping[str, Mapping[str, Any]], file: str
) -> tuple[list[TableStack], tuple[Doubt, ...]]:
    """Return the stacks, and the doubts about the table as a whole, the layout's among them.

    `by_region` has settings that stand in for `options` in single regions.
    """
    if len(layout.kept) * len(layout.values) > MAX_TOTAL_SECTIONS:
        message = say("The limit is {:,} cells of areas: split the file.", MAX_TOTAL_SECTIONS)
        raise InputError.at([], message, "too_long")
    gathered = list(_gather_all(layout, options))
    steps = steps_of(layout, [Numbering(g.cells.subject, g.places) for g in gathered], options)
    settings = options.model_dump()
    stacks, room = [], MAX_TOTAL_SECTIONS
    for found, step in zip(gathered, steps, strict=True):
        own = by_region.get(found.cells.region)
        stacks.append(
            _stack(layout, found, step, options, settings | {**own} if own else settings, file)
        )
        if (room := room - len(stacks[-1].values)) < 0:
            raise too_many_sections()
    sound_steps = {
        step.size
        for step, found, stack in zip(steps, gathered, stacks, strict=True)
        if step.size and len(found.places) > 1 and not stack.error
    }
    doubts = [*layout.doubts, *check_distances(layout, stacks, sound_steps)]
    repeated = [d for stack in stacks for d in stack.doubts if d.code in _ALSO_OF_THE_TABLE]
    if grave := [doubt for doubt in doubts if doubt.may_change_volume]:
        stacks = [
            stack.with_doubts(d for d in grave if d.touches(cells.rows, cells.column.name))
            for stack, (cells, _, _) in zip(stacks, gathered, strict=True)
        ]
    return stacks, one_of_each([*doubts, *repeated])


def _gather_all(layout: Layout, options: TableOptions) -> Iterator[_Gathered]:
    places, room = places_of_rows(layout), MAX_TOTAL_SECTIONS
    for regions in group_cells(layout, bool(options.reference_region)):
        for found in _of_specimen(layout, regions, places, options):
            if (room := room - len(found.places)) < 0:
                raise too_many_sections()
            yield found


def _of_specimen(
    layout: Layout, regions: list[Cells], places: Places, options: TableOptions
) -> Iterator[_Gathered]:
    """Gather each region's sections among those on which anything was measured."""
    series = {
        c.region: {p for k in c.rows if c.values[k] is not None and (p := places[k]) is not None}
        for c in regions
    }
    same = same_sections(set().union(*series.values())) if layout.axis.measured else {}
    if same:
        series = {region: {same[p] for p in found} for region, found in series.items()}
    if len(series) > 1:
        series = series_of(series)
    doubts = list(_doubts_of_series(same, series.values()))
    lengths = {}
    if layout.lengths:
        lengths = rows_of_lengths(layout.lengths, [k for c in regions for k in c.rows], places)
    for cells in regions:
        try:
            merged = _merged(places, cells.rows, same) if same else places
            found = gather(layout, cells, merged, series[cells.region], options)
            if layout.lengths:
                own = rows_of_lengths(layout.lengths, cells.rows, places).items()
                rows = lengths | {p: k for p, k in own if layout.lengths.values[k] is not None}
                at = from_lengths(layout.table, layout.lengths, rows)
                found = found._replace(places=[at[number] for number in found.places])
        except InputError as error:
            yield _Gathered(cells, error, regions)
        else:
            yield _Gathered(cells, found._replace(doubts=found.doubts + doubts), regions)


def _doubts_of_series(same: Mapping[float, float], series: Iterable[set[float]]) -> Iterator[Doubt]:
    if same:
        message = say(
            "Positions such as {:.12g} and {:.12g} differ by rounding only, and were taken as one "
            "section. If they are two, correct them.",
            *next(pair for pair in same.items() if pair[0] != pair[1]),
        )
        answers = (Answer("They are two sections: I will correct the positions"),)
        yield Doubt("positions_merged", message, answers=answers)
    if len({id(found) for found in series if found}) > 1:
        yield Doubt(
            "separate_series",
            "Regions that lie far apart were taken as separate series of sections. If the sections "
            "between them are lost, add rows that say so.",
            answers=(Answer("The sections between are lost: I will add their rows"),),
        )


def _merged(places: Places, rows: list[int], same: dict[float, float]) -> RowPlaces:
    return {k: None if (p := places[k]) is None else same.get(p, p) for k in rows}


def _stack(
    layout: Layout,
    found: _Gathered,
    step: Step,
    options: TableOptions,
    settings: Mapping[str, Any],
    file: str,
) -> TableStack:
    cells, sections, kind = found.cells, found.sections, layout.kind
    labels = other_labels(layout, cells.rows)
    named = TableStack(cells.subject, cells.region, *cells.who, labels, file, kind)
    sizes = fractionator(layout, cells, found.specimen, settings) if kind == "cells" else {}
    if isinstance(sections, InputError):
        return replace(named, error=sections)
    if isinstance(sizes, InputError):
        return replace(named, error=sizes)
    try:
        series = place(layout, sections, step.size, options)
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
        origins=Origins(
            layout.table.without_cells, cells.column.number, cells.rows, sections, series.placed
        ),
        closed_ends="slabs" if layout.lengths and not layout.lengths.are_gaps else "none",
        noise_variances=series.variances,
        spacing=series.placed.spacing,
        even=series.placed.even,
        cut_thickness=given.thickness,
        every=series.every,
        overprojection=given.overprojection,
        area_per_point=options.area_per_point,
        shape_factor=settings["shape_factor"],
        fractionator=sizes,
        doubts=(*sections.doubts, *step.doubts, *series.doubts),
    )
