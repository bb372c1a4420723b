"""Makes the short table for Prism or Excel: a row per specimen, a column per outcome, rounded.

A specimen has one value, as in the study's own tests, so a test on a column counts it once.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from operator import itemgetter
from typing import Any, NamedTuple

from cavalieri.presentation.export import Row, as_text, csv_bytes, named_results, shared_warnings
from cavalieri.presentation.numbers import in_unit
from cavalieri.presentation.views.findings import Findings
from cavalieri.study.specimens import grouped

# Five digits are finer than any CE, so that a test on the table gives the study's own p.
_DIGITS, _CE_DIGITS = 5, 2
_MOST_NAMED = 4
_NAMES = ("Specimen", "Condition", "Stratum", "Region")


class _Cell(NamedTuple):
    """One outcome of one specimen."""

    owner: tuple[Any, ...]
    """The specimen, its condition and its stratum. In a batch, the result's place follows."""
    outcome: str | None
    quantity: str
    unit: str | None
    value: float | None = None
    ce: float | None = None
    notes: Sequence[str] = ()


def short_csv(reply: Row, keep_unit: bool = False) -> bytes:
    """Return the short table as CSV, in which no name can act as a spreadsheet's formula."""
    head, rows = short_table(reply, keep_unit)
    return csv_bytes([as_text(cell) for cell in row] for row in (head, *rows))


def short_table(reply: Row, keep_unit: bool) -> tuple[list[str], list[list[Any]]]:
    """Return the header and the rows. The regions of a lone specimen get a row each."""
    cells = list(_of_study(reply, keep_unit) if "conditions" in reply else _of_batch(reply))
    lone = len({cell.owner for cell in cells}) == 1
    table: dict[tuple[Any, ...], dict[tuple[int, str], Any]] = defaultdict(dict)
    noted: dict[tuple[Any, ...], list[tuple[str, str | None]]] = defaultdict(list)
    for cell in cells:
        key, outcome = (cell.owner, cell.outcome if lone else None), None if lone else cell.outcome
        row = table[key]
        row |= {(0, name): text for name, text in zip(_NAMES, (*key[0][:3], key[1]), strict=True)}
        if cell.value is not None:
            row[1, in_unit(outcome or cell.quantity, cell.unit)] = _rounded(cell.value, _DIGITS)
        if cell.ce is not None:
            row[2, f"{outcome or ''} CE (%)".lstrip()] = _rounded(100 * cell.ce, _CE_DIGITS)
        noted[key] += [(note, outcome) for note in cell.notes]
    for key, own in noted.items():
        table[key][3, "Note"] = _in_one_cell(own)
    used = {column: None for row in table.values() for column, v in row.items() if v is not None}
    named = [(0, name) for name in _NAMES if (0, name) in used]
    columns = named + sorted((column for column in used if column[0]), key=lambda c: c[0])
    rows = [[row.get(column) for column in columns] for row in table.values()]
    return [name for _, name in columns], rows


def _of_study(reply: Row, keep_unit: bool) -> Iterator[_Cell]:
    findings = Findings.of(reply, keep_unit)
    unit, factor = findings.unit, findings.factor
    quantity = "Cells" if findings.counts else "Volume"
    ratio = {formula["name"]: formula["ratio"] for formula in reply["design"]["formulas"]}
    for row in findings.in_order(reply["conditions"]):
        region = row["region"]
        kind, scale = (("Ratio", None), 1) if ratio.get(region) else ((quantity, unit), factor)
        for own in row["values"]:
            ce = None if region in ratio else own["ce"]
            yield _Cell(_owner(row | own), region, *kind, scale * own["value"], ce)
    for row in reply["fractions"]:
        yield _Cell(
            _owner(row), f"{row['region']} fraction", "Fraction", "%", 100 * row["fraction"]
        )
    shared = shared_warnings(reply)
    for stack, result in named_results(reply):
        yield _Cell(_owner(stack), stack["region"], quantity, unit, notes=_notes(result, shared))


def _of_batch(reply: Row) -> Iterator[_Cell]:
    for place, (_, result) in enumerate(named_results(reply), 1):
        owner = (str(place if result["id"] is None else result["id"]), None, None, place)
        quantity, value = ("Cells", "number") if "number" in result else ("Volume", "volume")
        measured = result.get("unit"), result.get(value), result.get("ce")
        yield _Cell(owner, None, quantity, *measured, _notes(result, []))


def _owner(row: Row) -> tuple[Any, ...]:
    return row["specimen"], row["condition"], row["stratum"]


def _notes(result: Row, shared: list[Row]) -> list[str]:
    """Say that a stack has no result, or name the open doubts that may change it."""
    if "error" in result:
        return ["a stack has no result"]
    return [f"check {w['code']}" for w in (*shared, *result["warnings"]) if w["may_change_volume"]]


def _in_one_cell(notes: Sequence[tuple[str, str | None]]) -> str | None:
    """Give each of a specimen's notes once, with the first few regions that it is about."""
    parts = []
    for note, own in grouped(dict.fromkeys(notes), itemgetter(0)).items():
        regions = [region for _, region in own if region]
        more = ["…"] * (len(regions) > _MOST_NAMED)
        parts.append(f"{note} ({', '.join(regions[:_MOST_NAMED] + more)})" if regions else note)
    return "; ".join(parts) or None


def _rounded(value: float, digits: int) -> float | int:
    short = float(f"{value:.{digits}g}")
    return int(short) if short.is_integer() and abs(short) < 1e15 else short
