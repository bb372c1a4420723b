"""Describes the finished reading of a table as the reply's `reading`."""

from collections.abc import Iterable
from typing import NamedTuple

from cavalieri.common.messages import Measure, joined, say
from cavalieri.reading.tables.names import tidy
from cavalieri.reading.tables.record import Layout
from cavalieri.reading.tables.stacks.stack import TableStack
from cavalieri.schemas.reading import ColumnRole, Reading, SkippedRow

_LISTED_ROWS = 100
_PREVIEW_ROWS, _PREVIEW_LETTERS = 8, 80


def describe(layout: Layout, stacks: list[TableStack], program: str | None) -> Reading:
    table, axis, sheet = layout.table, layout.axis, layout.table.sheet
    columns = table.all_columns
    skipped = [*table.skipped, *((table.rows[k], why) for k, why in layout.left_out.items())]
    return Reading(
        format="workbook" if sheet.name is not None else "text" if sheet.encoding else "cells",
        program=program,
        encoding=sheet.encoding,
        separator=sheet.separator,
        decimal=layout.decimal,
        sheet=sheet.name,
        header_row=table.header_row,
        layout="wide" if layout.wide else "long",
        sections_in="columns" if table.turned else "rows",
        values_are=layout.kind,
        columns=[c.name for c in columns],
        roles=[
            ColumnRole(
                column=column.name,
                number=column.number,
                role=use.role,
                rule=use.rule,
                reason=use.evidence,
            )
            for column, use in layout.decisions.items()
        ],
        preview=[
            [tidy(c.cells[k])[:_PREVIEW_LETTERS] for c in columns]
            for k in range(min(len(table.rows), _PREVIEW_ROWS))
        ],
        area_columns=[c.name for c in layout.area_columns],
        position_column=axis.column.name if axis.column and axis.measured else None,
        section_column=axis.column.name if axis.column and not axis.measured else None,
        group_by=[c.name for c in layout.labels.columns],
        length_unit=layout.units.length,
        area_unit=layout.units.area,
        volume_unit=None,
        distances=distances_in_words(stacks, layout.units.length),
        rows_used=len(layout.kept),
        rows_skipped=len(skipped),
        skipped=[SkippedRow(row=n, reason=why) for n, why in sorted(skipped)[:_LISTED_ROWS]],
        warnings=[],
    )


class _Extent(NamedTuple):
    """How far one object reaches along the sections."""

    gap: float
    length: float
    sections: int
    even: bool


def _extent(stack: TableStack) -> _Extent | None:
    places, met = stack.places, [k for k, value in enumerate(stack.values) if value]
    if not met or not (stack.spacing or len(places) > 1):
        return None
    mean_gap = (places[-1] - places[0]) / max(len(places) - 1, 1)
    gap = stack.spacing if stack.spacing and (stack.even or not mean_gap) else mean_gap
    return _Extent(gap, places[met[-1]] - places[met[0]] + gap, met[-1] - met[0] + 1, stack.even)


def distances_in_words(stacks: list[TableStack], unit: str | None) -> str | None:
    """Say how far apart the sections are and how long that makes the object."""
    placed = (s for s in stacks if s.kind != "cells" or (s.cut_thickness and unit))
    if not (extents := list(filter(None, map(_extent, placed)))):
        return None
    gaps, lengths, counts, even = zip(*extents, strict=True)
    text = say(
        "The sections are {} apart{}{}; {} of them {} {} about {} long.",
        _in_unit(gaps, unit),
        "" if all(even) else " on average",
        _how_cut(stacks, unit),
        _range(counts),
        "makes" if max(counts) == 1 else "make",
        "the object" if len(gaps) == 1 else "the objects",
        _in_unit(lengths, unit),
    )
    return text if unit else say("{} No unit is known: give `area_unit` and `length_unit`.", text)


def _how_cut(stacks: list[TableStack], unit: str | None) -> str:
    cuts = {(stack.every, stack.cut_thickness) for stack in stacks if not stack.error}
    every, thickness = cuts.pop() if len(cuts) == 1 else (None, None)
    if every and every > 1 and thickness:
        return say(" (one in {}, cut at {})", every, _in_unit([thickness], unit))
    return ""


def _in_unit(lengths: Iterable[float], unit: str | None) -> str:
    return joined([_range(lengths), Measure(None, unit.replace("um", "µm")) if unit else ""])


def _range(numbers: Iterable[float]) -> str:
    numbers = list(numbers)
    low, high = (f"{float(f'{n:.4g}'):,.12g}" for n in (min(numbers), max(numbers)))
    return low if low == high else f"{low} to {high}"
