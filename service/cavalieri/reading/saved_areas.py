"""Reads back the table of areas that was saved from label images or outlines.

Unlike a lab's table, it gives each region its own slices and its own ends. If it is changed beyond
its form, or an option says how to read it, it is read as any other table.
"""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from math import isclose
from typing import Any

from pydantic import TypeAdapter

from cavalieri.common.units import Unit, parse_unit
from cavalieri.presentation.areas_table import LABELS, areas_header
from cavalieri.presentation.export import as_text
from cavalieri.reading.segmentations.drawing import check_size
from cavalieri.reading.tables.cells import Source
from cavalieri.reading.tables.describe import distances_in_words
from cavalieri.reading.tables.single import TableContent
from cavalieri.reading.tables.stacks.stack import TableStack
from cavalieri.schemas.estimate import ClosedEnds
from cavalieri.schemas.file_options import FileOptions
from cavalieri.schemas.reading import Reading
from cavalieri.schemas.table_options import TableOptions

_START = re.compile(rb"(\xef\xbb\xbf)?Specimen,Sample,Condition,[^\n]*,Position(?: \((\w+)\))?,")
_HOW_TO_READ = {
    *(TableOptions.model_fields.keys() - FileOptions.model_fields.keys()),
    *("spacing", "cut_thickness", "every", "missing", "length_unit", "overprojection"),
}
_ENDS: TypeAdapter[ClosedEnds] = TypeAdapter(ClosedEnds)


def read_saved_areas(sources: Sequence[Source], options: TableOptions) -> TableContent | None:
    """Return the stacks if this is one such table, and None if it is not."""
    content = sources[0].content if len(sources) == 1 else None
    if not isinstance(content, bytes) or not (start := _START.match(content[:200])):
        return None
    unit = parse_unit((start[2] or b"").decode())
    if options.model_dump(include=_HOW_TO_READ, exclude_defaults=True) or (start[2] and not unit):
        return None
    with suppress(ValueError, IndexError, csv.Error):
        length, area = (unit.name, unit.with_dimension(2).name) if unit else (None, None)
        rows = filter(None, csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")))
        if (header := next(rows)) == areas_header(length, area):
            series = defaultdict(list)
            for count, row in enumerate(rows):
                series[tuple(row[: len(LABELS)])].append(row[len(LABELS) :])
                check_size(len(series), count)
            stacks = [_stack(labels, own) for labels, own in series.items()]
            position, measured = header[len(LABELS) :][:2]
            told = {"columns": header, "position_column": position, "area_columns": [measured]}
            fields = bare_reading(stacks, unit, sum(map(len, series.values()))) | told
            reading = Reading(format="text", program="Cavalieri", **fields)
            return TableContent(reading, stacks) if stacks else None
    return None


def _stack(labels: Sequence[str], rows: list[list[str]]) -> TableStack:
    positions, areas, spacings, ends = zip(*rows, strict=True)
    named: dict[str, Any] = dict(zip(LABELS, map(_unescaped, labels), strict=True))
    places, spacing = list(map(float, positions)), float(spacings[0]) if spacings[0] else None
    gaps = [high - low for low, high in pairwise(places)]
    if not all(abs(place) < 1e30 for place in places) or min(gaps, default=1) <= 0:
        raise ValueError("The rows are out of order.")
    return TableStack(
        " / ".join(filter(None, (named["specimen"], named["sample"]))),
        **named,
        places=places,
        values=[float(area) if area else None for area in areas],
        closed_ends=_ENDS.validate_python(ends[0]),
        spacing=spacing,
        even=spacing is not None and all(isclose(gap, spacing, rel_tol=1e-9) for gap in gaps),
    )


def _unescaped(cell: str) -> str:
    """Return a name without the apostrophe that kept a spreadsheet from running it."""
    return cell[1:] if as_text(cell[1:]) == cell != "" else cell


def bare_reading(stacks: list[TableStack], unit: Unit | None, rows: int) -> dict[str, Any]:
    """Return the fields of a `Reading` for stacks whose columns needed no choosing."""
    unknown = ("encoding", "separator", "sheet", "header_row", "position_column", "section_column")
    return {
        **dict.fromkeys((*unknown, "volume_unit")),
        **{name: [] for name in ("columns", "area_columns", "group_by", "skipped", "warnings")},
        "decimal": "point",
        "layout": "long",
        "length_unit": unit.name if unit else None,
        "area_unit": unit.with_dimension(2).name if unit else None,
        "distances": distances_in_words(stacks, unit.name) if unit else None,
        "rows_used": rows,
        "rows_skipped": 0,
    }
