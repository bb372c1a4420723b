"""Reads CSV and its relatives, whatever separates their cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from cavalieri.common.errors import InputError
from cavalieri.common.messages import say
from cavalieri.reading.doubts import Doubt
from cavalieri.reading.tables.cells.encodings import decode
from cavalieri.reading.tables.cells.sheet import MAX_CELLS, MAX_ROWS, Cell, Sheet, too_large

# In order of preference: a comma may be a decimal mark, and the others may not.
_SEPARATORS = "\t;|,"
_SAMPLE_LINES = 200
_SPACES = re.compile(r" +(?![ (\[])")  # but not before a unit in brackets
_COLOUR_CODES = re.compile(r"\x1b\[[0-9;]{0,20}m")
_BARE_NUMBER = re.compile(r"[-+]?\d[\d.]*(,\d+)?")


def read_text(content: bytes, stated_encoding: str | None, decimal_comma: bool) -> Sheet:
    """Return the one sheet of a text file."""
    text, encoding, guessed = decode(content, stated_encoding)
    head = text[:2000]
    if head.startswith(("%PDF", "{", "<")) or sum(c < "\t" for c in head) > 2 + len(head) / 50:
        message = "This is not a table: send CSV, TSV, or an xlsx, xls or ods workbook."
        raise InputError.at([], message, "not_a_table")
    text = _COLOUR_CODES.sub("", text).replace("\0", "").replace("\r\n", "\n").replace("\r", "\n")
    declared = re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE)
    if declared and declared[1] in _SEPARATORS:
        separator: str | None = declared[1]
        text = text[declared.end() - 1 :]
    else:
        separator = _find_separator(text, decimal_comma)
    lines = text.count("\n")
    if lines > MAX_ROWS or lines + text.count(separator or "\0") > MAX_CELLS:
        raise too_large()
    message = say(
        "The file does not say how its letters are encoded, and was read as {}. If names or units "
        "look wrong, give `encoding`.",
        encoding,
    )
    doubts = (Doubt("encoding_guessed", message),) if guessed else ()
    return Sheet(_split(text, separator), None, encoding, separator, doubts)


def _records(text: str, separator: str | None, strict: bool) -> Iterator[list[str]]:
    if separator == " ":
        return (_SPACES.split(line.strip()) for line in text.split("\n"))
    return csv.reader(
        io.StringIO(text), delimiter=separator or "\x1f", skipinitialspace=True, strict=strict
    )


def _split(text: str, separator: str | None) -> list[list[Cell]]:
    rows: list[list[Cell]] = []
    try:
        rows.extend(_records(text, separator, strict=True))  # type: ignore[arg-type]
    except csv.Error:
        # Text after a closing quote is harmless. A quote that swallows rows is not.
        fault = len(rows) + 1
        try:
            rows = list(_records(text, separator, strict=False))  # type: ignore[arg-type]
        except csv.Error:
            rows = []
        if not rows or any("\n" in str(cell) for row in rows[fault - 1 :] for cell in row):
            message = "A quotation mark here is not closed, or a cell is far too long: correct it."
            raise InputError.at(["row", fault], message, "bad_csv") from None
    return rows


def _find_separator(text: str, decimal_comma: bool) -> str | None:
    """Return the separator that splits most lines alike, or None for a single column."""
    sample = text[: 2**17]
    agreement = {}
    for separator in (*_SEPARATORS, " "):
        try:
            rows = list(islice(filter(any, _records(sample, separator, False)), _SAMPLE_LINES))
        except csv.Error:
            continue
        rows = [row for row in rows if any(map(str.isdigit, "".join(row)[:500]))] or rows
        widths = Counter(len(row) for row in rows if len(row) > 1)
        if widths:
            agreement[separator] = (max(widths.values()) + widths.total()) / (2 * len(rows))
    best = max((share for s, share in agreement.items() if s != " "), default=0.0)
    found = next((s for s in _SEPARATORS if agreement.get(s, 0) >= max(best - 0.25, 0.4)), None)
    if found is None and agreement.get(" ", 0) > 0.6:
        found = " "
    if found in (",", " "):
        # One column of numbers such as 0,41 or 1 234, under a header that is not split.
        lines = [line.strip() for line in sample.split("\n", _SAMPLE_LINES)[:-1] if line.strip()]
        words = [line for line in lines if not _BARE_NUMBER.fullmatch(line.replace(" ", ""))]
        if (words or (decimal_comma and found == ",")) and all(
            len(next(_records(line, found, False))) == 1 for line in words
        ):
            return None
    return found
