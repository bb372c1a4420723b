"""The area on each slice as CSV, in a form that is read back to the same results."""

from collections.abc import Mapping
from itertools import pairwise
from math import isclose
from typing import Any

from cavalieri.common.errors import InputError
from cavalieri.presentation.export import as_text, csv_bytes, named_results

LABELS = ("specimen", "sample", "condition", "stratum", "rater", "region")


def areas_header(length_unit: str | None, area_unit: str | None) -> list[str]:
    """Return the table's header, by which it is also recognised."""
    length, area = (f" ({unit})" if unit else "" for unit in (length_unit, area_unit))
    sizes = [f"Position{length}", f"Area{area}", f"Spacing{length}"]
    return [*map(str.title, LABELS), *sizes, "Closed ends"]


def areas_csv(reply: Mapping[str, Any]) -> bytes:
    """Return a row for each region and slice. The area of a lost section is left empty."""
    reading, rows = reply["reading"], []
    if "drawings" not in reading:
        message = "The areas are saved only from label images and outlines: choose another format."
        raise InputError.at(["format"], message, "contradiction")
    # The first condition in a table is its control.
    control = reply["design"]["control"]
    for stack, result in sorted(named_results(reply), key=lambda r: r[0]["condition"] != control):
        if "error" in result:
            continue
        labels, design = [as_text(stack[name]) for name in LABELS], result["design"]
        gaps = (high - low for low, high in pairwise(stack["positions"]))
        is_even = all(isclose(gap, design["spacing"], rel_tol=1e-9) for gap in gaps)
        shared = [design["spacing"] if is_even else None, design["closed_ends"]]
        sections = zip(stack["positions"], stack["areas"], strict=True)
        rows += [[*labels, position, area, *shared] for position, area in sections]
    header = areas_header(reading["length_unit"], reading["area_unit"])
    return csv_bytes(rows, ",".join(header) + "\r\n")
