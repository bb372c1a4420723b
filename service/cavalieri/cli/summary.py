"""A table's reply for a terminal: how it was read, the results, the study and the methods."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from cavalieri.cli.terminal import wrapped
from cavalieri.common.wording import listed, quoted
from cavalieri.presentation.numbers import counted
from cavalieri.presentation.printing.findings import Findings, Row
from cavalieri.presentation.printing.results import Concern, Grade, concerns, results
from cavalieri.presentation.printing.study import statistics
from cavalieri.presentation.printing.table import TextTable, paragraph
from cavalieri.schemas.table_options import TableOptions

_VALUES = {"areas": "areas", "points": "point counts", "cells": "cell counts"}
_ROLES = {
    "position": "positions",
    "section": "section numbers",
    "gap": "gaps",
    "thickness": "thicknesses",
    "error": "the areas' errors",
    "specimen": "specimens",
    "region": "regions",
    "condition": "conditions",
    "rater": "raters",
}
_MOST_LISTED = 8


def one_study(reply: Row, options: TableOptions) -> str:
    findings = _findings(reply, options)
    reading = "\n".join(map(wrapped, _how_read(reply["reading"])))
    parts = [reading, results(findings).text(), _warnings(concerns(findings))]
    return "\n\n".join(filter(None, [*parts, *_study(findings, options)]))


def each_file(replies: Sequence[tuple[str, Row]], joint: Row | None, options: TableOptions) -> str:
    """What several files have in common is said once."""
    parts: list[str] = []
    last: list[str] = []
    found: dict[tuple[Grade, str], list[str]] = defaultdict(list)
    for name, reply in replies:
        # A study's warnings are those of all files together.
        findings = _findings({**reply, "warnings": []} if joint else reply, options)
        lines = list(_how_read(reply["reading"]))
        news = [wrapped(line) for line in lines if line not in last]
        parts.append("\n".join([name, *news, results(findings).text()]))
        last, file = lines, Path(name).name
        for grade, message, names in concerns(findings):
            found[grade, message] += [f"{file}: {each}" for each in names] or [file]
        if not joint:
            parts += _study(findings, options)
    listing = [Concern(*key, names) for key, names in sorted(found.items(), key=lambda e: e[0][0])]
    parts.append(_warnings(listing))
    if joint:
        findings = _findings(joint, options)
        parts += ["All files together", _warnings(_only_joint(joint, replies))]
        parts += _study(findings, options)
    return "\n\n".join(filter(None, parts))


def _findings(reply: Row, options: TableOptions) -> Findings:
    return Findings.of(reply, keep_unit=options.volume_unit is not None)


def _only_joint(joint: Row, replies: Sequence[tuple[str, Row]]) -> list[Concern]:
    """What only shows when the files are read together."""
    told = {warning["code"] for _, reply in replies for warning in reply["reading"]["warnings"]}
    news = [warning for warning in joint["reading"]["warnings"] if warning["code"] not in told]
    return concerns(Findings.of({"results": [], "warnings": news + joint["warnings"]}, True))


def _warnings(found: Sequence[Concern]) -> str:
    return "\n".join(wrapped(str(concern)) for concern in found if concern.grade != Grade.ERROR)


def _study(findings: Findings, options: TableOptions) -> Iterator[str]:
    for part in statistics(findings):
        yield part.text() if isinstance(part, TextTable) else wrapped(part)
    if (compared := findings.reply["comparisons"]) and not options.control:
        control = quoted(compared[0]["control"])
        yield wrapped(f"The control is {control}, which came first. Name another with `control`.")
    methods, _, references = findings.reply["methods"].partition("\n\n")
    if methods:
        cited = map(paragraph, references.splitlines())
        yield "\n".join(["Methods", paragraph(methods, indent=""), *cited])


def _how_read(reading: Row) -> Iterator[str]:
    source = f" of sheet {quoted(reading['sheet'])}" if reading["sheet"] else ""
    if files := reading["files"]:
        source = f" of {counted(sum(not file['error'] for file in files), 'file')}"
    if reading["program"]:
        source += f", from {reading['program']}"
    if reading["sections_in"] == "columns":
        source += ", turned because the sections are in columns"
    yield f"Read {counted(reading['rows_used'], 'row')}{source}{_skipped(reading)}."
    columns = defaultdict(list)
    for column in reading["roles"]:
        columns[column["role"]].append(column["column"])
    roles = {"area": _VALUES[reading["values_are"]]} | _ROLES
    used = [f"{what} from {listed(columns[role])}" for role, what in roles.items() if columns[role]]
    if reading["area_unit"] and reading["values_are"] != "cells":
        used.append(f"areas in {reading['area_unit']} and distances in {reading['length_unit']}")
    if columns["unused"]:
        used.append(f"not used: {listed(columns['unused'])}")
    yield f"{'In the first file' if files else 'Columns'}: {'; '.join(used)}."
    if reading["distances"]:
        yield reading["distances"]


def _skipped(reading: Row) -> str:
    if not reading["rows_skipped"]:
        return ""
    if reading["files"]:
        return f", and skipped {reading['rows_skipped']:,}"
    rows = [str(row["row"]) for row in reading["skipped"][:_MOST_LISTED]]
    more = " and more" * (reading["rows_skipped"] > len(rows))
    return f", and skipped row{'s' * (len(rows) > 1)} {', '.join(rows)}{more}"
