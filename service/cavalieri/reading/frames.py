"""Turns a pandas DataFrame into the cells of a table, without importing pandas."""

from math import isfinite
from typing import Any

_EXACT_WHOLE = 2**53


def is_frame(value: object) -> bool:
    """Tell whether a value is a DataFrame or a Series."""
    return hasattr(value, "iloc") and hasattr(value, "isna")


def frame_cells(frame: Any) -> list[list[str | float]]:
    """Return a DataFrame or a Series as a spreadsheet would hold it, with its header first."""
    if frame.ndim == 1:
        frame = frame.to_frame()
    columns = [(name, frame.iloc[:, k]) for k, name in enumerate(frame.columns)]
    headless = [name for name, _ in columns] == list(range(len(columns)))
    levels = [(n, frame.index.get_level_values(k)) for k, n in enumerate(frame.index.names)]
    # Whole numbers without a name are pandas' own, or what a filter has left of them.
    index = [
        (name, values)
        for name, values in levels
        if (values.dtype.kind not in "iu" if name is None else name not in list(frame.columns))
    ]
    columns = index + columns
    cells = [map(_cell, values.tolist(), values.isna().tolist()) for _, values in columns]
    rows = [list(row) for row in zip(*cells, strict=True)]
    if headless and all(name is None for name, _ in index):
        return rows
    return [[_header(name) for name, _ in columns], *rows]


def _header(name: object) -> str:
    parts = name if isinstance(name, tuple) else (name,)
    return " ".join(str(part) for part in parts if part is not None).strip()


def _cell(value: object, missing: bool) -> str | float:
    if missing:
        return ""
    if isinstance(value, float) and isfinite(value):
        return float(value)
    return float(value) if type(value) is int and abs(value) < _EXACT_WHOLE else str(value)
