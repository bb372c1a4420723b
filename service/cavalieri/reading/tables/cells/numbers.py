"""Reads numbers as people and spreadsheets write them."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Literal, NamedTuple

from cavalieri.common.cures import Answer, giving
from cavalieri.common.errors import InputError
from cavalieri.common.messages import Choice, Name, say
from cavalieri.common.units import Unit, parse_unit
from cavalieri.reading.doubts import Doubt
from cavalieri.reading.tables.cells.sheet import Cell

Decimal = Literal["point", "comma"]


def _pattern(mark: str, thousands: str) -> re.Pattern[str]:
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{thousands} '’]\d{{3}})+|\d+)"
    return re.compile(rf"[-+]?(?:{whole}(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d+)?", re.ASCII)


_PATTERNS: dict[Decimal, re.Pattern[str]] = {
    "point": _pattern(".", ","),
    "comma": _pattern(",", "."),
}
_WITH_UNIT = re.compile(r"\s*([-+−]?[\d.,]*\d(?:[eE][-+]?\d+)?)(\s*)([^\W\d_].*?|[\"″])\.?\s*")
_MARKS = {"point": ".", "comma": ","}
_PLAIN = {"point": str.maketrans("", "", ", '’"), "comma": str.maketrans(",", ".", ". '’")}


def _tidy(text: str) -> str:
    if not text.isascii() and not any(c in text for c in "²³¹"):  # those mark footnotes
        text = unicodedata.normalize("NFKC", text).replace("−", "-")
    return text.strip()


def to_number(cell: Cell, decimal: Decimal) -> float | None:
    """Return the number in a cell with that decimal mark, or None if it holds none."""
    if not isinstance(cell, str):
        return cell
    if cell.isascii() and cell.replace(_MARKS[decimal], "", 1).isdigit():  # nearly every cell
        return float(cell.replace(",", "."))
    text = _tidy(cell)
    return float(text.translate(_PLAIN[decimal])) if _PATTERNS[decimal].fullmatch(text) else None


def _column(cells: Sequence[Cell], decimal: Decimal) -> list[float | None]:
    """Return each cell's number, all at once where they are a workbook's numbers or plain text."""
    if set(map(type, cells)) == {float} or (
        decimal == "point" and not "".join(map(str, cells)).strip("0123456789.")
    ):
        with suppress(ValueError):
            return list(map(float, cells))
    return [to_number(cell, decimal) for cell in cells]


def either_mark(cells: Sequence[Cell]) -> list[float | None]:
    """Return each cell's number with a decimal point, or else with a decimal comma."""
    pairs = zip(cells, _column(cells, "point"), strict=True)
    return [to_number(cell, "comma") if number is None else number for cell, number in pairs]


def split_unit(cell: Cell) -> tuple[Cell, Unit | None]:
    """Split a cell such as "4,5 mm" into its number and unit. Any other is returned with None."""
    found = _WITH_UNIT.fullmatch(cell) if isinstance(cell, str) and len(cell) < 50 else None
    if found and (unit := parse_unit(found[3])):
        # A specimen may be called 3m or 12IN.
        plain = not (found[3].isupper() or found[3] in ("m", "m2")) or (
            found[2] and found[3] not in ("M", "M2")
        )
        if unit.dimension < 3 and plain and is_number(found[1]):
            return found[1], unit
    return cell, None


def is_number(cell: Cell) -> bool:
    """Tell whether a cell is a number with either decimal mark."""
    return to_number(cell, "point") is not None or to_number(cell, "comma") is not None


def mostly_numbers(cells: Iterable[Cell]) -> bool:
    """Tell whether a column holds numbers, apart from blanks and remarks such as "lost"."""
    numbers = names = 0
    remarks = set()
    for cell in cells:
        if cell in remarks:
            continue
        if is_number(cell):
            numbers += 1
        elif any(map(str.isdigit, str(cell)[:200])):
            names += 1
        else:
            remarks.add(cell)
        if numbers + names >= 200:
            break
    return numbers > 0 and numbers >= names


def _shown_marks(cells: Iterable[Cell]) -> set[Decimal]:
    """Return the decimal marks of those cells that can be read in one way only."""
    marks: set[Decimal] = set()
    for cell in cells:
        if isinstance(cell, str) and ("," in cell or ("." in cell and "point" not in marks)):
            text = _tidy(cell)
            fits = [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(text)]
            if len(fits) == 1:
                marks.add(fits[0])
    return marks


class Numbers(NamedTuple):
    """The numbers of some columns, and the decimal mark that they were read with."""

    columns: list[list[float | None]]
    decimal: Decimal
    doubts: list[Doubt]


def read_numbers(
    columns: Sequence[tuple[str, Sequence[Cell]]],
    rows: Sequence[int],
    stated: Decimal | None,
    separator: str | None,
) -> Numbers:
    """Read a table's named columns, which share a decimal mark unless they show their own."""
    if stated:
        return Numbers([_column(cells, stated) for _, cells in columns], stated, [])
    own_marks = [_shown_marks(cells) for _, cells in columns]
    anywhere = set().union(*own_marks)
    read, doubts = [], []
    for (name, cells), own in zip(columns, own_marks, strict=True):
        shown = own or anywhere
        if len(shown) == 1:
            read.append(_column(cells, next(iter(shown))))
            continue
        numbers, assumed = _either_way(name, cells, rows, bool(shown), separator)
        read.append(numbers)
        if assumed:
            message = say(
                "Numbers such as 1.234 were read with a decimal point. If the point marks "
                "thousands, set `decimal` to {}.",
                Choice("decimal", "comma"),
            )
            answer = Answer("The point marks thousands", giving(decimal="comma"))
            doubts.append(Doubt("decimal_assumed", message, answer.cure, answers=(answer,)))
    return Numbers(read, "comma" if anywhere == {"comma"} else "point", doubts)


def _either_way(
    name: str, cells: Sequence[Cell], rows: Sequence[int], mixed: bool, separator: str | None
) -> tuple[list[float | None], bool]:
    """Return the numbers, and whether 1.234 was read as a decimal where it may mean thousands."""
    points, commas = _column(cells, "point"), _column(cells, "comma")
    if points == commas:
        return points, False
    readings = list(zip(points, commas, strict=True))
    # Beside 850, a cell such as 1.234 may well be a thousand and more.
    beside_whole = any(a == b and a is not None and 100 <= a < 1000 for a, b in readings)
    assumed = False
    for cell, row, (point, comma) in zip(cells, rows, readings, strict=True):
        if point is None or comma is None or point == comma:
            continue
        if "," in str(cell) or mixed or (separator == ";" and beside_whole):
            raise _ambiguous(cell, row, name, {"point": point, "comma": comma})
        assumed = separator == ";" or (beside_whole and separator != ",")
    return [comma if point is None else point for point, comma in readings], assumed


def _ambiguous(cell: Cell, row: int, column: str, readings: dict[Decimal, float]) -> InputError:
    message = say(
        "{} can be {:g} or {:g}. Set `decimal` to the file's decimal mark: {} or {}.",
        Name(cell),
        *readings.values(),
        *(Choice("decimal", mark) for mark in readings),
    )
    answers = [Answer(f"It is {n:g}", giving(decimal=mark)) for mark, n in readings.items()]
    place: list[str | int] = ["row", row, "column", column]
    return InputError.at(place, message, "ambiguous_number", giving(decimal=None), answers)
