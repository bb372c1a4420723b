"""The decisions about a table, in the order in which they depend on each other."""

from dataclasses import replace
from itertools import pairwise
from statistics import median

from cavalieri.reading.doubts import Doubt
from cavalieri.reading.tables import record
from cavalieri.reading.tables.cells.numbers import Numbers, read_numbers
from cavalieri.reading.tables.layout.area_errors import Errors, find_error_column, variances_in
from cavalieri.reading.tables.layout.axis import Axis, Places, find_axis
from cavalieri.reading.tables.layout.choice import Choice, choose_columns
from cavalieri.reading.tables.layout.hidden_positions import find_hidden_positions
from cavalieri.reading.tables.layout.labels import label_rows
from cavalieri.reading.tables.layout.lengths import (
    check_lengths,
    check_positions,
    require_distances,
)
from cavalieri.reading.tables.layout.named_columns import column_named
from cavalieri.reading.tables.layout.record import Layout
from cavalieri.reading.tables.layout.section_rows import section_rows
from cavalieri.reading.tables.layout.signs import check_signs
from cavalieri.reading.tables.layout.summaries import require_stack
from cavalieri.reading.tables.layout.table_units import find_units
from cavalieri.reading.tables.layout.uses import roles_of, uses_of
from cavalieri.reading.tables.table import SAMPLED_ROWS, Column, Table
from cavalieri.schemas.table_options import TableOptions


def lay_out(table: Table, options: TableOptions) -> record.Layout:
    """Every decision about a table that holds a stack."""
    layout = draft(table, options)
    used = roles_of(layout)
    spare = [c for c in layout.table.columns if c not in used]
    require_distances(layout, spare)
    doubts = [
        *check_positions(layout),
        *check_lengths(layout, spare, _spacing(layout)),
        *check_signs(layout, options),
    ]
    return _finished(replace(layout, doubts=(*layout.doubts, *doubts)), spare)


def _finished(layout: Layout, spare: list[Column]) -> record.Layout:
    choice, units, labels = layout.choice, layout.units, layout.labels
    placing = choice.gap or choice.thickness
    return record.Layout(
        layout.table,
        {c: record.Decision(use.role, "header", use.reason) for c, use in uses_of(layout).items()},
        choice.kind,
        choice.values,
        layout.values,
        layout.decimal,
        record.TableUnits(
            units.length, units.area, record.Distances(*units.distances), units.length_assumed
        ),
        recorded(choice, layout.axis),
        record.Lengths(placing, layout.lengths or [], bool(choice.gap)) if placing else None,
        record.Errors(*layout.errors) if layout.errors else None,
        None,
        layout.rows.kept,
        layout.rows.reasons,
        record.RowLabels(
            labels.subjects,
            labels.regions,
            {subject: record.Who(*who) for subject, who in labels.who.items()},
            labels.specimen,
            labels.columns,
            [c for c in spare if not c.numeric],
        ),
        layout.doubts,
    )


def recorded(choice: Choice, axis: Axis) -> record.Axis:
    numbering = choice.section if axis.measured else None
    return record.Axis(axis.column, axis.places, axis.measured, axis.stems, numbering)


def draft(table: Table, options: TableOptions) -> Layout:
    """The Layout before the distances between its sections are looked into."""
    table = without_ignored(table, options)
    choice, read, axis = first_look(table, options)
    hidden = find_hidden_positions(table, choice, axis, options)
    if hidden.column and hidden.meaning:
        columns = [c.as_role(hidden.meaning) if c is hidden.column else c for c in table.columns]
        table = replace(table, columns=columns)
        choice, read, axis = first_look(table, options)

    placing = choice.gap or choice.thickness
    lengths = _numbers(table, [placing], options, read).columns[0] if placing else None
    measured = placing or (axis.column if axis.measured else None)
    gap = _usual_gap(choice, axis, lengths) if measured else None
    units = find_units(choice.values if choice.kind != "cells" else [], measured, gap, options)
    values = read.columns[: len(choice.values)]
    if units.factors:
        values = [_times(v, factor) for v, factor in zip(values, units.factors, strict=True)]
    lengths = lengths and _times(lengths, units.position_factor)
    if axis.measured:
        axis = replace(axis, places=_times(axis.places, units.position_factor))
    error_column, of_errors = find_error_column(table, choice, options)
    errors = None
    if error_column:
        numbers = _numbers(table, [error_column], options, read).columns[0]
        errors = Errors(error_column, variances_in(error_column, numbers, values[0], units.area))

    rows = section_rows(table, choice, axis, values)
    labels = label_rows(table, choice, axis, rows.kept, values[0])
    doubts: tuple[Doubt, ...] = (
        *table.sheet.doubts,
        *choice.doubts,
        *axis.doubts,
        *filter(None, [hidden.doubt]),
        *read.doubts,
        *units.doubts,
        *of_errors,
        *rows.doubts,
        *labels.doubts,
    )
    layout = Layout(
        table, choice, read.decimal, units, values, errors, lengths, axis, rows, labels, doubts
    )
    require_stack(layout)
    return layout


def without_ignored(table: Table, options: TableOptions) -> Table:
    empty = {header.text for header in table.empty}
    wanted = [name for name in dict.fromkeys(options.ignore_column) if name not in empty]
    ignored = dict.fromkeys(column_named(table, "ignore_column", name) for name in wanted)
    if not ignored:
        return table
    columns = [c for c in table.columns if c not in ignored]
    return replace(table, columns=columns, ignored=tuple(ignored))


def first_look(table: Table, options: TableOptions) -> tuple[Choice, Numbers, Axis]:
    """What the headers and options say. The numbers begin with those of `Choice.values`."""
    choice = choose_columns(table, options)
    numeric = [*choice.values, *choice.position]
    if choice.section and choice.section.numeric and not choice.position:
        numeric.append(choice.section)
    read = _numbers(table, numeric, options)
    return choice, read, find_axis(choice, dict(zip(numeric, read.columns, strict=True)), options)


def _numbers(
    table: Table, columns: list[Column], options: TableOptions, beside: Numbers | None = None
) -> Numbers:
    """`beside` are columns already read, whose decimal mark these share."""
    mark = options.decimal
    if beside and any("," in str(cell) for c in columns for cell in c.cells) is (
        beside.decimal == "comma"
    ):
        mark = mark or beside.decimal
    read = read_numbers(
        [(c.name, c.cells) for c in columns], table.rows, mark, table.sheet.separator
    )
    scaled = [
        [n and n * scale for n, scale in zip(numbers, c.scales, strict=True)]
        if c.scales
        else numbers
        for c, numbers in zip(columns, read.columns, strict=True)
    ]
    return read._replace(columns=scaled)


def _times(numbers: Places, factor: float) -> Places:
    return numbers if factor == 1 else [n and n * factor for n in numbers]


def _usual_gap(choice: Choice, axis: Axis, lengths: Places | None) -> float | None:
    """Between the sections of the first specimen."""
    if lengths is not None:
        gaps = [n for n in lengths[:SAMPLED_ROWS] if n and 0 < n < 1e30]
        return median(gaps) if gaps else None
    names = [c.cells for c in choice.groups.specimen] + [axis.stems or [""] * SAMPLED_ROWS]
    rows = list(zip(axis.places[:SAMPLED_ROWS], *names, strict=False))
    own = sorted(
        {p for p, *name in rows if p is not None and abs(p) < 1e30 and name == [*rows[0][1:]]}
    )
    gaps = [b - a for a, b in pairwise(own) if b - a > 0.02 * (own[-1] - own[0]) / len(own)]
    return median(gaps) if gaps else None


def _spacing(layout: Layout) -> float | None:
    """What the options make of the distance between neighbouring sections."""
    given = layout.units.distances
    if given.intended or not given.thickness:
        return given.intended
    return given.thickness * (_usual_gap(layout.choice, layout.axis, None) or 1)
