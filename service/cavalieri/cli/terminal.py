"""What the commands share: flags from a model, files, and text for a terminal."""

import sys
from argparse import Namespace, _ActionsContainer
from collections.abc import Collection, Sequence
from typing import Any

from pydantic_core import to_json

from cavalieri.common.errors import Detail, describe
from cavalieri.common.messages import Option, Part
from cavalieri.presentation.numbers import percent, rounded
from cavalieri.presentation.printing.text import TextPrinter, columns, printable
from cavalieri.presentation.views.blocks import View
from cavalieri.schemas.segmentation_options import SegmentationOptions
from cavalieri.schemas.table_options import TableOptions
from cavalieri.schemas.text_options import is_repeatable

__all__ = ["columns", "percent", "printable", "rounded"]

_FLAGS = (
    *TableOptions.model_fields,
    *SegmentationOptions.model_fields,
    *("target_ce", "hard_core", "distribution", "draws", "seed", "spacings", "shape"),
    *("report", "least_sections", "pilots", "scatter", "section_cost", "cv", "ce", "difference"),
    *("power", "alpha", "length", "width"),
)
_ALIASES = {"kind": "error_model", "error_model.kind": "error_model"}


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def add_table_flags(parser: _ActionsContainer, names: Collection[str]) -> None:
    """Add a flag for each of these options of tables, label images or outlines."""
    for name in names:
        model = TableOptions if name in TableOptions.model_fields else SegmentationOptions
        description = in_flags(model.model_fields[name].description or "")
        parser.add_argument(
            flag(name),
            action="append",
            metavar="NAME" if is_repeatable(model, name) else name.split("_")[-1].upper(),
            help=description.replace("%", "%%"),
        )


def given(arguments: Namespace, names: Collection[str]) -> list[tuple[str, str]]:
    return [(name, value) for name in names for value in getattr(arguments, name) or ()]


def _as_flag(part: Part) -> Part:
    if not isinstance(part, Option):
        return part
    name = _ALIASES.get(part.name, part.name)
    return flag(name) if name in _FLAGS else part


_PRINTER = TextPrinter(_as_flag)


def in_flags(message: str) -> str:
    """Return a message with its options as flags: `cut_thickness` becomes --cut-thickness."""
    return _PRINTER.words(message)


def as_text(view: View) -> str:
    """Lay a view out for the terminal."""
    return _PRINTER.view(view)


def wrapped(text: str) -> str:
    return as_text([text])


def explain(detail: Sequence[Detail]) -> str:
    """Return the faults of a refusal on one line, each after its flag or its place."""
    parts = []
    for fault in detail:
        names = [part for part in fault["loc"] if isinstance(part, str)]
        if names and names[0] != "row" and isinstance(name := _as_flag(Option(names[-1])), str):
            fault = {**fault, "loc": [name]}
        parts.append(in_flags(describe(fault)))
    return " ".join(parts)


def complain(message: str) -> None:
    print(f"cavalieri: {printable(message)}", file=sys.stderr)


def write_json(reply: Any) -> None:
    sys.stdout.buffer.write(to_json(reply, indent=2) + b"\n")
