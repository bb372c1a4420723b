"""Takes a table through the rules and the checks, and returns the finished reading."""

from dataclasses import replace
from statistics import median

from cavalieri.common.errors import InputError
from cavalieri.common.messages import names, say
from cavalieri.common.units import parse_unit
from cavalieri.reading.doubts import Doubt, refusal
from cavalieri.reading.tables import checks, roles
from cavalieri.reading.tables.asking import choices
from cavalieri.reading.tables.cells.numbers import Numbers
from cavalieri.reading.tables.cells.sheet import Sheet
from cavalieri.reading.tables.checks.stack import NOT_A_STACK
from cavalieri.reading.tables.ledger import Ledger
from cavalieri.reading.tables.locate.turning import table_on
from cavalieri.reading.tables.patterns import steps_in
from cavalieri.reading.tables.record import Axis, Errors, FirstLook, Layout, Lengths, Mounted
from cavalieri.reading.tables.roles.labels import region_columns
from cavalieri.reading.tables.roles.measures import kind_of
from cavalieri.reading.tables.roles.named import open_ledger
from cavalieri.reading.tables.rows.axis import read_axis
from cavalieri.reading.tables.rows.kept import placed_rows
from cavalieri.reading.tables.rows.labels import label_rows
from cavalieri.reading.tables.rows.numbers import numbers_beside, numbers_in, times, variances_in
from cavalieri.reading.tables.rows.units import find_units
from cavalieri.reading.tables.table import SAMPLED_ROWS, Places, Table, sound
from cavalieri.reading.tables.vocabulary import MEASURES
from cavalieri.schemas.table_options import TableOptions


def lay_out(table: Table, options: TableOptions) -> Layout:
    """Return every decision about a table, with the doubts that the checks raise."""
    layout = _unchecked(table, options)
    doubts = [doubt for check in checks.CHECKS for doubt in check(layout) or ()]
    return replace(layout, doubts=(*layout.doubts, *doubts))


def first_look(table: Table, options: TableOptions) -> FirstLook:
    """Return what a table shows of its sections and regions, without judging it."""
    ledger, _, axis, _ = _placed(table, options)
    regions = ledger.of("region") + region_columns(ledger)
    has_lengths = bool(ledger.of("gap", "thickness"))
    return FirstLook(axis, has_lengths, regions, ledger.image, ledger.table.exported)


def _placed(table: Table, options: TableOptions) -> tuple[Ledger, Numbers, Axis, list[Doubt]]:
    """Find the measurements and their sections. The numbers begin with the measurements."""
    ledger = open_ledger(table, options)
    ledger.apply(roles.PLACING)
    placing = ledger.of("position") or [c for c in ledger.of("section") if c.numeric]
    columns = ledger.areas + placing
    read = numbers_in(ledger, columns)
    return ledger, read, *read_axis(ledger, dict(zip(columns, read.columns, strict=True)))


def _unchecked(table: Table, options: TableOptions) -> Layout:
    ledger, read, axis, of_axis = _placed(table, options)
    ledger.apply(roles.COMPANIONS)
    areas, spaced = ledger.areas, ledger.one("gap", "thickness")
    kind, values = kind_of(ledger, areas), read.columns[: len(areas)]
    lengths = numbers_beside(ledger, spaced, read.decimal) if spaced else []
    measured = spaced or (axis.column if axis.measured else None)
    gap = _usual_gap(ledger, axis, lengths) if measured else None
    units, factors, factor, of_units = find_units(areas * (kind != "cells"), measured, gap, options)
    values = list(map(times, values, factors)) or values
    axis = axis._replace(places=times(axis.places, factor)) if axis.measured else axis
    errors = mounted = None
    if column := ledger.one("error"):
        numbers, unit = numbers_beside(ledger, column, read.decimal), parse_unit(units.area or "")
        errors = Errors(column, variances_in(column, numbers, values[0], unit))
    if column := ledger.one("mounted_thickness"):
        mounted = Mounted(column, numbers_beside(ledger, column, read.decimal), column.header.unit)
    rows = placed_rows(ledger, axis, values)
    ledger.apply(roles.LABELLING, rows)
    labels, of_labels = label_rows(ledger, rows)
    doubts = (*table.sheet.doubts, *ledger.doubts, *of_axis, *read.doubts, *of_units, *rows.doubts)
    return Layout(
        table=ledger.table,
        options=options,
        decisions={column: ledger.decisions[column] for column in ledger.table.all_columns},
        kind=kind,
        area_columns=areas,
        values=values,
        decimal=read.decimal,
        units=units,
        axis=axis,
        lengths=Lengths(spaced, times(lengths, factor), bool(ledger.of("gap"))) if spaced else None,
        errors=errors,
        mounted=mounted,
        kept=rows.kept,
        left_out=rows.left_out,
        labels=labels,
        doubts=(*dict.fromkeys(doubts), *of_labels),
    )


def _usual_gap(ledger: Ledger, axis: Axis, lengths: Places) -> float | None:
    """Return the median of the lengths, or else the median gap in the first specimen."""
    gaps = [n for n in sound(lengths[:SAMPLED_ROWS]) if n and n > 0]
    if not lengths:
        names = [c.cells for c in ledger.specimen_headers] + [axis.stems or [""] * SAMPLED_ROWS]
        rows = list(zip(sound(axis.places[:SAMPLED_ROWS]), *names, strict=False))
        own = sorted({p for p, *name in rows if p is not None and name == [*rows[0][1:]]})
        gaps = [gap for gap in steps_in(own) if gap > 0.02 * (own[-1] - own[0]) / len(own)]
    return median(gaps) if gaps else None


def table_among(sheets: list[Sheet], options: TableOptions) -> Table:
    """Return the table on the one sheet that has a stack's areas."""
    tables, faults = [], []
    for sheet in sheets:
        try:
            tables.append(table_on(sheet, options.sections_in))
        except InputError as error:
            faults.append(error)
    if not tables:
        raise next(iter(faults), InputError.at([], "The workbook has no visible sheet.", "no_data"))
    for fits in (_has_areas, _is_a_stack):
        if len(tables) > 1:
            tables = [table for table in tables if fits(table, options)] or tables
    if len(tables) > 1:
        titles = [table.sheet.name or "" for table in tables]
        message = say("Several sheets hold a table: {}. Choose with `sheet`.", names(titles))
        raise refusal("sheet", message, "ambiguous_sheet", None, choices("sheet", titles))
    return tables[0]


def _has_areas(table: Table, options: TableOptions) -> bool:
    try:
        ledger = open_ledger(table, options)
        ledger.apply(roles.PLACING)
    except InputError as error:
        return error.detail[0]["type"] != "no_column"
    return bool(ledger.of("position", "section")) or ledger.areas[0].meaning in MEASURES


def _is_a_stack(table: Table, options: TableOptions) -> bool:
    try:
        lay_out(table, options)
    except InputError as error:
        return error.detail[0]["type"] != NOT_A_STACK
    return True
