"""The report's record of what went in: files, options, how they were read, and the sections."""

from collections.abc import Mapping, Sequence

from cavalieri.presentation.markup import Content, el
from cavalieri.presentation.numbers import brief, counted, in_unit, unit_name
from cavalieri.presentation.printing.findings import Findings, Row
from cavalieri.presentation.printing.table import TextTable
from cavalieri.presentation.report.pieces import facts, note, tabulated

MOST_SECTIONS = 5000
_VALUES = {"areas": "Areas", "points": "Counts of grid points", "cells": "Counts of cells"}


def inputs(findings: Findings, files: Sequence[str], options: Mapping[str, object]) -> Content:
    reading = findings.reply["reading"]
    given: list[Content] = [
        [" " * bool(k), el("code", f"{name}={_option(value)}")]
        for k, (name, value) in enumerate(options.items())
    ]
    units = (reading[key] for key in ("length_unit", "area_unit"))
    form = [reading["program"], reading["format"], reading["encoding"], f"{reading['layout']} form"]
    form += [f"decimal {reading['decimal']}", f"sections in {reading['sections_in']}"]
    roles = ([role["column"], role["role"], role["reason"]] for role in reading["roles"])
    skipped = ([str(row["row"]), row["reason"]] for row in reading["skipped"])
    first = " of the first file" * bool(reading["files"])
    return [
        el("h2", "Inputs, and how they were read"),
        facts(
            {
                "Files": ", ".join(files),
                "Options": given or "None",
                "Distances": reading["distances"],
                "Values": _VALUES[reading["values_are"]],
                "Units": ", ".join(unit_name(unit) for unit in units if unit) or "None stated",
                "Format": ", ".join(filter(None, form)),
                "Sheet": reading["sheet"],
                "Rows": f"{reading['rows_used']:,} used, {reading['rows_skipped']:,} skipped",
            }
        ),
        tabulated(TextTable(f"Columns{first}", ["Column", "Role", "Why"], list(roles), 3)),
        tabulated(TextTable("Skipped rows", ["Row", "Why"], list(skipped), 2)),
        _sections(findings),
    ]


def _option(value: object) -> str:
    return ",".join(map(str, value)) if isinstance(value, list) else str(value)


def _sections(findings: Findings) -> Content:
    reading = findings.reply["reading"]
    total = sum(len(stack["areas"]) for stack, _ in findings.pairs)
    if total > MOST_SECTIONS:
        return note(f"The {counted(total, 'section')} are too many to list: keep the files.")
    values = "Cells counted" if findings.counts else in_unit("Areas", reading["area_unit"])
    head = ["Stack", in_unit("Positions", reading["length_unit"]), values]
    rows = (
        [result["id"] or "", _series(stack, "positions"), _series(stack, "areas")]
        for stack, result in findings.pairs
        if stack["areas"]
    )
    return tabulated(TextTable("The sections, as they were read", head, list(rows), 3))


def _series(stack: Row, key: str) -> str:
    return "; ".join("lost" if value is None else brief(value, 7) for value in stack[key])
