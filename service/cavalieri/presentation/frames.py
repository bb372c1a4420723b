"""Turns a reply into a pandas DataFrame. pandas is optional."""

from collections.abc import Iterator, Mapping
from importlib import import_module
from typing import Any

from cavalieri.common.errors import InputError
from cavalieri.presentation.export import column_names, has_results, result_rows

Row = Mapping[str, Any]

# The names of the numbers in a short list, by its field and length.
_PARTS = {
    ("interval", 2): ("low", "high"),
    ("index", 1): ("index",),
    ("index", 2): ("row", "column"),
    ("position", 1): ("position",),
    ("position", 2): ("row_position", "column_position"),
}
# Fields that hold a record under each of several names, and what those name.
_SIDE_BY_SIDE = {"estimates": "estimator", "designs": "design"}


def to_frame(reply: Row, part: str | None) -> Any:
    try:
        pandas = import_module("pandas")
    except ImportError:
        message = "to_pandas() needs pandas, which is optional. Install it: pip install pandas"
        raise ImportError(message, name="pandas") from None
    if has_results(reply) and part in (None, "results", "numbers"):
        rows = result_rows(reply)
        return pandas.DataFrame(rows, columns=column_names(rows))
    if part is None:
        return pandas.DataFrame(natural_rows(reply))
    parts = [name for name, value in reply.items() if _holds_records(value)]
    if part not in parts:
        message = f"Leave this out, or name one of: {', '.join(parts)}."
        raise InputError.at(["part"], message, "literal_error")
    return pandas.DataFrame([row for record in reply[part] for row in _rows(record)])


def natural_rows(reply: Row) -> list[dict[str, Any]]:
    """A row per point, spacing, estimator or design, else the one row of the reply itself."""
    for name, value in reply.items():
        if name != "warnings" and value and _holds_records(value):
            return [row for record in value for row in _rows(record)]
    compared = {name: reply[name] for name in _SIDE_BY_SIDE if name in reply}
    return list(_rows(compared or {k: v for k, v in reply.items() if k != "version"}))


def _holds_records(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, dict) for item in value)


def _rows(record: Row) -> Iterator[dict[str, Any]]:
    """One row, or one per estimator, design or section."""
    shared = _flat(record)
    if key := next((key for key in _SIDE_BY_SIDE if key in record), None):
        for name, each in record[key].items():
            yield shared | {_SIDE_BY_SIDE[key]: name} | _flat(each)
    elif "positions" in record:
        for position, area in zip(record["positions"], record["areas"], strict=True):
            yield shared | {"position": position, "area": area}
    else:
        yield shared


def _flat(record: Row) -> dict[str, Any]:
    row: dict[str, Any] = {}
    for name, value in record.items():
        if isinstance(value, list):
            row.update(zip(_PARTS.get((name, len(value)), ()), value, strict=False))
        elif not isinstance(value, dict):
            row[name] = value
        elif name not in _SIDE_BY_SIDE:
            row |= {f"{name}_{inner}": cell for inner, cell in _flat(value).items()}
    return row
