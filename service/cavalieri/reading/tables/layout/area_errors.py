"""A column that gives each area's measuring error."""

import re
from statistics import median
from typing import NamedTuple

from cavalieri.common.cures import giving
from cavalieri.common.limits import MAX_MAGNITUDE
from cavalieri.common.units import parse_unit
from cavalieri.common.wording import quoted
from cavalieri.reading.doubts import Doubt, refusal
from cavalieri.reading.tables.layout.axis import Places
from cavalieri.reading.tables.layout.choice import Choice
from cavalieri.reading.tables.table import Column, Table
from cavalieri.reading.tables.vocabulary import Meaning, read_header
from cavalieri.schemas.table_options import TableOptions

_VARIANCE = re.compile(r"\bvar(ian\w+)?\b|σ 2")
_FOURTH_POWER = re.compile(r"(?<=[mn])\^?[4⁴]")
_RELATIVE = re.compile(r"\b(cv|rel\w*)\b")
# ImageJ's is that of the grey values, and Spinal Cord Toolbox's that between slices.
_OF_SOMETHING_ELSE = ("StdDev", "STD(area)")


class Errors(NamedTuple):
    column: Column
    variances: Places
    """For each row, in the square of the values' unit."""


def find_error_column(
    table: Table, choice: Choice, options: TableOptions
) -> tuple[Column | None, list[Doubt]]:
    """The one that is named, or whose header says that it belongs to the areas."""
    if choice.named.error:
        if len(choice.values) > 1 or choice.kind == "cells":
            message = "This goes with a single column of areas: name one with `area_column`."
            raise refusal("error_column", message, "contradiction", giving(error_column=""))
        return choice.named.error, []
    if len(choice.values) > 1 or choice.kind != "areas" or options.area_error is not None:
        return None, []
    area = choice.values[0]
    spare = [c for c in table.columns if c is not area and c not in choice.named.columns]
    found = [
        c for c in spare if c.meaning is Meaning.ERROR and c.numeric and _belongs(c, area, spare)
    ]
    if not found:
        return None, []
    column = found[0]
    pairs = zip(area.numbers, column.numbers, strict=True)
    complete = all(error is not None and error >= 0 for value, error in pairs if value)
    if len(found) == 1 and complete and _is_plausible(column, area):
        return column, []
    message = (
        f"{quoted(column.name)} was not used. If it holds the error of each area, name it with "
        "`error_column`, and the error bar will include it."
    )
    return None, [Doubt("errors_unused", message, giving(error_column=column.name))]


def _belongs(column: Column, area: Column, spare: list[Column]) -> bool:
    header = column.header
    if column.name in _OF_SOMETHING_ELSE or not any(column.first_numbers):
        return False
    if header.has_unit(2) or _FOURTH_POWER.search(header.text):
        return True
    if area.header.words and f" {area.header.words} " in f" {header.words} ":
        return True
    measured = [
        c
        for c in spare
        if c.meaning in (Meaning.FEATURE, Meaning.OTHER, Meaning.UNKNOWN, Meaning.THICKNESS)
        and c.numeric
    ]
    return not header.unit and (column.number == area.number + 1 or not measured)


def _is_plausible(column: Column, area: Column) -> bool:
    """Whether it is complete in itself, and smaller than the areas."""
    if _RELATIVE.search(column.header.words) and "%" not in column.header.words:
        return False  # a fraction, or per cent
    unit = area.header.unit
    sample = variances_in(
        column, column.first_numbers, area.first_numbers, unit.name if unit else None
    )
    shares = [v / a / a for v, a in zip(sample, area.first_numbers, strict=True) if a and v]
    return bool(shares) and median(shares) < 1


def variances_in(column: Column, numbers: Places, areas: Places, unit: str | None) -> Places:
    """Its numbers as variances of `areas`, which are in `unit`."""
    header, target = column.header, parse_unit(unit or "")
    own = read_header(_FOURTH_POWER.sub("2", header.text)).unit
    factor = own.per(target) if own and target and own.dimension == 2 else 1.0
    power = 1 if _VARIANCE.search(header.words) else 2
    sound = [n if n is not None and 0 <= n <= MAX_MAGNITUDE else None for n in numbers]
    if "%" in header.words or _RELATIVE.search(header.words):
        scale = 0.01 if "%" in header.words else 1.0
        pairs = zip(sound, areas, strict=True)
        return [n and (n * scale * min(abs(a or 0), MAX_MAGNITUDE)) ** 2 for n, a in pairs]
    return [n and n**power * factor**2 for n in sound]
