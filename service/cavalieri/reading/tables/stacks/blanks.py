"""Decides what a cell without a number stands for: a lost section, or none at all."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping

from cavalieri.common.cures import Answer, giving
from cavalieri.common.messages import Name, joined, say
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
_QUOTED_CELLS = 3
_MISSED = Answer("Those sections missed the object: I will write 0")
_WERE_LOST = Answer("Those sections are lost: I will write lost")

Unmeasured = list[tuple[float, int]]
"""The place and the row of each cell."""


def lost_places(
    layout: Layout, column: Column, measured: Mapping[float, float], cells: Unmeasured
) -> tuple[list[float], list[Doubt]]:
    """Return the places of the lost sections, and a doubt about the cells that do not say so.

    Between measurements every such cell is lost. Beyond them only a remark is, and not one that
    fills up the column, unless it speaks of a loss.
    """
    for _, k in cells:
        if _NOT_A_REMARK.fullmatch(text := column.names[k]) and not text.startswith("#"):
            message = say("{} is not a number: correct it, or leave it empty if lost.", Name(text))
            raise layout.table.fault(k, column, message, "not_a_number")
    if not measured:
        reason = "No section has a measurement here: fill in the areas, or delete the rows."
        raise layout.table.fault(cells[0][1], column, reason, "all_lost")
    lost, fates = [], []
    first, last = min(measured), max(measured)
    beyond = Counter(column.names[k] for place, k in cells if not first <= place <= last)
    for place, k in cells:
        text = column.names[k]
        remark = not _BLANK.fullmatch(text) and (beyond[text] < 2 or _LOST.search(text))
        if first <= place <= last or remark:
            lost.append(place)
            if place in measured or text.lower() != "lost":
                fates.append((k, "left out" if place in measured else "taken as lost"))
        # An area of 0 shows where the object ends, and a wide table's columns differ in length.
        elif measured[first if place < first else last] and (text or not layout.wide):
            fates.append((k, "taken as outside the object"))
    return lost, [_unmeasured(layout, column, fates)] if fates else []


def _unmeasured(layout: Layout, column: Column, fates: list[tuple[int, str]]) -> Doubt:
    alike = defaultdict(list)
    for k, fate in fates:
        alike[column.names[k], fate].append(k)
    quoted = list(alike.items())[:_QUOTED_CELLS]
    told = [
        say(
            "{} {} and was {}{}.",
            layout.table.where(rows[0], column),
            say("says {}", Name(text)) if text else "is empty",
            fate,
            say(", like {:,} more", len(rows) - 1) if rows[1:] else "",
        )
        for (text, fate), rows in quoted
    ]
    more = len(fates) - sum(len(rows) for _, rows in quoted)
    advice = "Write 0 where a section missed the object, and lost where it was lost."
    message = joined(
        [*told, say("{:,} further cells have no number.", more) if more else "", advice]
    )
    return Doubt("unmeasured_cells", message, answers=(_MISSED, _WERE_LOST))


def own_interval(
    layout: Layout,
    column: Column,
    measured: Mapping[float, float],
    cells: Unmeasured,
    options: TableOptions,
) -> Doubt | None:
    """Return a doubt if a column's blank rows are there for other columns' sections."""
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
    return Doubt("own_interval", message, answers=(_MISSED, _WERE_LOST))
