"""Lists a reply's results, and writes them as CSV with a row for each."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from cavalieri.common.errors import describe
from cavalieri.common.estimators import ESTIMATORS

# What a spreadsheet would run as a formula, or turn into a date, a truth value or another number.
_NOT_TEXT = re.compile(
    r"\s*[-=+@＝＋－＠\t\r].*|0\d+|\d{12,}|[\d.,]+e[-+]?\d+|\d+([-/:.,]\d+)+%?|\d+%|true|false"
    r"|(\d+[- ])?(jan|feb|mar(ch)?|apr|may|jun|jul|aug|sept?|oct|nov|dec)[- ]?\d+",
    re.IGNORECASE | re.DOTALL,
)
# These follow all other columns, and only where some result has them.
_OF_DESIGN = ("sample", "stratum")
_USERS_TEXT = {"id", "specimen", "region", "condition", "rater", "error", "file", *_OF_DESIGN}
_DESIGN = ("sections", "lost", "spacing", "spacing_cv", "error_model")
COLUMNS = (
    *("id", "specimen", "region", "recommended", "volume", "unit", "standard_error", "ce"),
    *("low", "high", "confidence"),
    *(f"{name}_{part}" for name in ESTIMATORS for part in ("volume", "ce")),
    *("gundersen_ce_m0", "gundersen_ce_m1", *_DESIGN, "warnings", "error", "version"),
)
# Programs may count columns. These follow COLUMNS where they apply, so newer ones follow them.
_TRAILING = ("newton_cotes_volume", "newton_cotes_ce", "file")
_APPENDED = ("condition", "rater", "area_error", "overprojection_volume", "gundersen_ce_q")
_COUNTING = (
    *("counted", "sections", "lost", "section_fraction", "area_fraction", "thickness_fraction"),
    "dispersion",
)
NUMBER_COLUMNS = (
    *("id", "specimen", "region", "condition", "rater", "number", "standard_error", "ce"),
    *("low", "high", "confidence", "plain", *_COUNTING),
    *("gundersen_ce_m0", "gundersen_ce_m1", "gundersen_ce_q", "warnings", "error", "version"),
)

Row = Mapping[str, Any]


def has_results(reply: Row) -> bool:
    """Tell whether it is a volume or a number of cells, or a batch, study or table of them."""
    return any(key in reply for key in ("results", "recommended", "number"))


def named_results(reply: Row) -> list[tuple[Row, Row]]:
    """Return what the reply says of each stack, with the stack's result or error."""
    results = reply.get("numbers") or reply.get("results", [reply])
    stacks = reply.get("stacks") or reply.get("labels") or [{}] * len(results)
    return list(zip(stacks, results, strict=True))


def shared_warnings(reply: Row) -> list[Row]:
    """Return the warnings of a lone file, which belong to each of its results."""
    reading = reply.get("reading", {})
    return [] if reading.get("files") else list(reading.get("warnings", ()))


def result_rows(reply: Row) -> list[dict[str, Any]]:
    """Return a row per result."""
    shared = shared_warnings(reply)
    fractions = {_specimen(row): row for row in reply.get("fractions", ())}
    rows = []
    for stack, result in named_results(reply):
        row = {name: stack.get(name) for name in ("specimen", "region", "condition", "rater")}
        row |= {"id": result["id"], "version": reply["version"]}
        if reply.get("numbers"):
            row["number"] = None
        if "error" in result:
            row["error"] = " ".join(map(describe, result["error"]))
        else:
            row |= _number(result) if "number" in result else _volume(result)
            row |= {f"gundersen_ce_{m}": result["classical"][f"ce_{m}"] for m in ("m0", "m1", "q")}
            codes = (warning["code"] for warning in (*shared, *result["warnings"]))
            row["warnings"] = " ".join(dict.fromkeys(codes))
            if fraction := fractions.get(_specimen(stack)):
                row["fraction"] = fraction["fraction"]
                row["fraction_low"], row["fraction_high"] = fraction["interval"]
        rows.append(row | {key: stack[key] for key in ("file", *_OF_DESIGN) if stack.get(key)})
    return rows


def _specimen(row: Row) -> tuple[str | None, ...]:
    return tuple(row.get(key) for key in ("specimen", "region", "condition", "stratum"))


def _volume(result: Row) -> dict[str, Any]:
    best = result["estimates"][result["recommended"]]
    row = {key: result[key] for key in ("recommended", "unit", "confidence")}
    row |= {key: best[key] for key in ("volume", "standard_error", "ce")}
    row["low"], row["high"] = best["interval"]
    for name, estimate in result["estimates"].items():
        row |= {f"{name}_volume": estimate["volume"], f"{name}_ce": estimate["ce"]}
    if corrected := result.get("overprojection"):
        row["overprojection_volume"] = corrected["volume"]
    return row | {key: result["design"][key] for key in (*_DESIGN, "area_error")}


def _number(result: Row) -> dict[str, Any]:
    row = {key: result[key] for key in ("number", "standard_error", "ce", "confidence", "plain")}
    row["low"], row["high"] = result["interval"]
    return row | {key: result["design"][key] for key in _COUNTING}


def column_names(rows: Sequence[Row]) -> list[str]:
    """Return the columns of these rows, in the order that programs rely on."""
    present = dict.fromkeys(key for row in rows for key in row)
    if rows and all("number" in row for row in rows):
        fixed = [*NUMBER_COLUMNS]
    else:
        fixed = [*COLUMNS, *(key for key in present if key in _TRAILING), *_APPENDED]
    earlier = [name for name in dict.fromkeys([*fixed, *present]) if name not in _OF_DESIGN]
    return earlier + [name for name in _OF_DESIGN if name in present]


def to_csv(rows: Sequence[Row]) -> bytes:
    """Return the rows as CSV, under a header that is not quoted."""
    columns = column_names(rows)
    cells = (
        [as_text(row.get(name)) if name in _USERS_TEXT else row.get(name) for name in columns]
        for row in rows
    )
    return csv_bytes(cells, ",".join(columns) + "\r\n")


def csv_bytes(rows: Iterable[Iterable[Any]], header: str = "") -> bytes:
    """Return UTF-8, with the byte-order mark that Excel needs if there is anything but ASCII."""
    stream = io.StringIO()
    stream.write(header)
    # Quoted, a name with a semicolon stays one cell where Excel splits at semicolons.
    csv.writer(stream, quoting=csv.QUOTE_NONNUMERIC).writerows(rows)
    text = stream.getvalue()
    return text.encode("utf-8" if text.isascii() else "utf-8-sig", "replace")


def as_text(value: Any) -> Any:
    """Put an apostrophe before text that a spreadsheet would otherwise run or change."""
    return f"'{value}" if isinstance(value, str) and _NOT_TEXT.fullmatch(value) else value
