"""Turns a reply into a pandas DataFrame. pandas is optional."""

from collections.abc import Iterator
from importlib import import_module
from typing import Any

from cavalieri.common.errors import InputError
from cavalieri.common.messages import say
from cavalieri.presentation.export import Row, column_names, has_results, result_rows
from cavalieri.presentation.short_table import short_table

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
    """Return the reply's main rows, or those of the part that is named."""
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
    if has_results(reply) and part == "short":
        head, cells = short_table(reply, keep_unit=True)
        return pandas.DataFrame(cells, columns=head)
    parts = _parts(reply)
    if part not in parts:
        known = ", ".join([*parts, *["short"] * has_results(reply)])
        message = say("Leave this out, or name one of: {}.", known)
        raise InputError.at(["part"], message, "literal_error")
    return pandas.DataFrame([row for record in parts[part] for row in _rows(record)])


def _parts(reply: Row) -> dict[str, list[Row]]:
    """Return the reply's lists of records by name, with such as "reading.roles" from within it."""
    inner = {
        f"{outer}.{name}": value
        for outer, fields in reply.items()
        if isinstance(fields, dict)
        for name, value in fields.items()
    }
    return {name: value for name, value in {**reply, **inner}.items() if _holds_records(value)}


def natural_rows(reply: Row) -> list[dict[str, Any]]:
    """Return a row per point, spacing, estimator or design, or else the reply itself as one."""
    for name, value in reply.items():
        if name != "warnings" and value and _holds_records(value):
            return [row for record in value for row in _rows(record)]
    compared = {name: reply[name] for name in _SIDE_BY_SIDE if name in reply}
    return list(_rows(compared or {k: v for k, v in reply.items() if k != "version"}))


def _holds_records(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, dict) for item in value)


def _rows(record: Row) -> Iterator[dict[str, Any]]:
    """Yield one row, or one per estimator, design or section."""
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
