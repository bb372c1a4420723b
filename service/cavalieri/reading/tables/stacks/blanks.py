"""Cells without a number: lost sections, or none at all."""

import re
from collections import Counter
from collections.abc import Collection

from cavalieri.common.cures import giving
from cavalieri.common.wording import quoted
from cavalieri.reading.doubts import Doubt
from cavalieri.reading.tables.record import Layout
from cavalieri.reading.tables.stacks.series import skips_regularly
from cavalieri.reading.tables.table import Column
from cavalieri.schemas.table_options import TableOptions

_BLANK = re.compile(
    r"[-–—.?/]*|#?n[./]? ?[adpv]\.?|nan|null|none|nil|k\. ?a\.?|absent|empty|leer|(not?|nicht) .*"
    r"(detect\w*|present|visible|seen|found|lesion|tumou?r|vorhanden|sichtbar)",
    re.IGNORECASE,
)
_LOST = re.compile(
    r"lost|miss|torn|damag|fold|broken|destroy|ruin|fehl|verlor|kaputt|defekt|riss|perd|manqu|falt|^#",
    re.IGNORECASE,
)
_NOT_A_REMARK = re.compile(r".*\d.*|[-+]?(inf(inity)?|∞)|true|false", re.IGNORECASE)

Unmeasured = list[tuple[float, int]]
"""The place and the row of each cell."""


def lost_places(
    layout: Layout, column: Column, measured: Collection[float], cells: Unmeasured
) -> tuple[list[float], list[Doubt]]:
    """Blank cells count between the first and last measurement. Beyond those only remarks do, and
    not one that fills up the column, unless it speaks of a loss."""
    lost, notes = [], []
    first, last = min(measured, default=0.0), max(measured, default=0.0)
    beyond = Counter(column.names[k] for place, k in cells if not first <= place <= last)
    for place, k in cells:
        text = column.names[k]
        if _NOT_A_REMARK.fullmatch(text) and not text.startswith("#"):
            message = f"{quoted(text)} is not a number: correct it, or leave it empty if lost."
            raise layout.table.fault(k, column, message, "not_a_number")
        remark = not _BLANK.fullmatch(text) and (beyond[text] < 2 or _LOST.search(text))
        if first <= place <= last or remark:
            lost.append(place)
            if place in measured or text.lower() != "lost":
                notes.append((k, "left out" if place in measured else "taken as lost"))
        elif text or not layout.wide:  # in a wide table, columns differ in length
            notes.append((k, "taken as outside the object"))
    if not measured:
        message = "No section has a measurement here: fill in the areas, or delete the rows."
        raise layout.table.fault(cells[0][1], column, message, "all_lost")
    if not notes:
        return lost, []
    told = " ".join(
        f"{layout.table.where(k, column)} "
        f"{f'says {quoted(column.names[k])}' if column.names[k] else 'is empty'} and was {fate}."
        for k, fate in notes[:3]
    )
    more = f" So were {len(notes) - 3} more." * (len(notes) > 3)
    message = f"{told}{more} Write 0 where a section missed the object, and lost where it was lost."
    return lost, [Doubt("unmeasured_cells", message)]


def own_interval(
    layout: Layout,
    column: Column,
    measured: Collection[float],
    cells: Unmeasured,
    options: TableOptions,
) -> Doubt | None:
    """Whether its blank rows are there for other columns, which have other sections."""
    if not (layout.wide and layout.axis.column and skips_regularly(measured, dict(cells))):
        return None
    if not all(_BLANK.fullmatch(column.names[k]) for _, k in cells):
        return None
    if not (layout.measured or options.cut_thickness):
        message = (
            "This column skips rows regularly, so `spacing` may mean its own sections or the "
            "rows. Give `cut_thickness`, the distance per unit of section number."
        )
        cure = giving(cut_thickness=None, spacing="")
        raise layout.table.fault(cells[0][1], column, message, "irregular_sections", cure)
    message = (
        "This column skips rows regularly, so its empty cells were taken as not sampled. If "
        "they are lost sections, write lost in them."
    )
    return Doubt("own_interval", message)
