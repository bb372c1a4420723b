"""Views of what was understood of the user's files: in a few sentences, and in full."""

from collections import defaultdict

from cavalieri.common.errors import describe
from cavalieri.common.messages import Name, joined, literal, names, say
from cavalieri.presentation.numbers import brief, counted, in_unit, unit_name
from cavalieri.presentation.views.blocks import FactList, Remark, Row, TextTable, View
from cavalieri.presentation.views.findings import Findings
from cavalieri.presentation.views.results import name_of

ROLES = {
    "area": ("Area", "areas"),
    "section": ("Section number", "section numbers"),
    "position": ("Position", "positions"),
    "specimen": ("Specimen", "specimens"),
    "region": ("Region", "regions"),
    "condition": ("Condition", "conditions"),
    "sample": ("Sample", "samples"),
    "stratum": ("Stratum", "strata"),
    "rater": ("Rater", "raters"),
    "gap": ("Gap to the next", "gaps"),
    "thickness": ("Slab thickness", "thicknesses"),
    "mounted_thickness": ("Mounted thickness", "mounted thicknesses"),
    "error": ("Error of the area", "the areas' errors"),
    "unused": ("Not used", ""),
}
"""Each role that a column can have: its label, and what such a column gives."""
_VALUES = {"points": ("Points counted", "point counts"), "cells": ("Cells counted", "cell counts")}
_ENDS = {
    "slabs": "Each section stands for a slab.",
    "both": "Both end sections are cut faces.",
    "low": "The first section is a cut face.",
    "high": "The last section is a cut face.",
}
_MOST_SECTIONS = 5000


def roles_of(reading: Row) -> dict[str, tuple[str, str]]:
    """Return the roles, with that of the values named after what they are."""
    return ROLES | {"area": _VALUES.get(reading["values_are"], ROLES["area"])}


def understood(findings: Findings) -> list[str]:
    """Return the sentences that a scientist should check: the source, distances and design."""
    sentences = []
    if reading := findings.reply.get("reading"):
        sentences += _drawings(reading) if "drawings" in reading else [source(reading)]
        sentences.append(reading["distances"])
    ends = {result["design"].get("closed_ends") for result in findings.good}
    if len(ends) == 1:
        sentences.append(_ENDS.get(ends.pop(), ""))
    if len(findings.good) > 1 and (findings.design["specimens"] > 1 or findings.design["paired"]):
        sentences.append(literal(findings.design["sentence"]))
    return [sentence for sentence in sentences if sentence]


def source(reading: Row) -> str:
    """Say how many rows were read, and which columns gave what."""
    where: list[str] = [say("of sheet {}", Name(reading["sheet"])) if reading["sheet"] else ""]
    if files := reading["files"]:
        where = [f"of {counted(sum(file['rows_used'] > 0 for file in files), 'file')}"]
    where += [f"from {reading['program']}"] * bool(reading["program"])
    read: list[str] = [joined([f"Read {counted(reading['rows_used'], 'row')}", *where])]
    read += ["turned because the sections are in columns"] * (reading["sections_in"] == "columns")
    read += [f"and skipped {reading['rows_skipped']:,}"] * bool(reading["rows_skipped"])
    columns = defaultdict(list)
    for column in reading["roles"]:
        columns[column["role"]].append(column["column"])
    used = [
        say("{} from {}", gives, names(columns[role], 3))
        for role, (_, gives) in roles_of(reading).items()
        if gives and columns[role]
    ]
    unused = say("not used: {}", names(columns["unused"], 3)) if columns["unused"] else ""
    return say(
        "{}.", joined([joined(read, ", "), joined([joined(used, ", "), unused], "; ")], ": ")
    )


def _drawings(reading: Row) -> list[str]:
    """Say how the first specimen's label image or outlines were read."""
    drawings = reading["drawings"]
    if len(drawings) < 2:
        return [drawing["description"] for drawing in drawings]
    name, description = Name(drawings[0]["name"]), drawings[0]["description"]
    return [say("{}, the first of {:,}: {}", name, len(drawings), description)]


def how_read(reading: Row) -> View:
    """Return the form of the files, each column's role with its rule, and what was left out."""
    if "drawings" in reading:
        rows = [[drawing["name"], drawing["description"]] for drawing in reading["drawings"]]
        manual = Remark("The manual says how each format is read.", ("segmentations", "Formats"))
        return [TextTable("", ["Drawing", "How it was read"], rows, 2), manual]
    units = (unit_name(reading[key] or "") for key in ("length_unit", "area_unit"))
    form = [reading["program"], reading["format"], reading["encoding"], f"{reading['layout']} form"]
    form += [f"decimal {reading['decimal']}", f"sections in {reading['sections_in']}"]
    labels = roles_of(reading)
    roles = [
        [
            role["column"] or str(role["number"]),
            labels[role["role"]][0],
            role["reason"],
            role["rule"],
        ]
        for role in reading["roles"]
    ]
    files = [
        [file["name"], joined(map(describe, file["error"])), f"{file['rows_used']:,}"]
        for file in reading["files"]
    ]
    skipped = [[str(row["row"]), row["reason"]] for row in reading["skipped"]]
    facts = [
        ("Units", ", ".join(filter(None, units)) or "None stated"),
        ("Format", ", ".join(filter(None, form))),
    ]
    first = " of the first file" * bool(files)
    return [
        TextTable(f"Columns{first}", ["Column", "Role", "Why", "Rule"], roles, 4),
        FactList(facts),
        TextTable("Files", ["File", "Error", "Rows used"], files, 2),
        TextTable("Skipped rows", ["Row", "Why"], skipped, 2),
        Remark("The manual lists the rules by name.", ("tables", "Which tables can be read")),
    ]


def sections(findings: Findings) -> TextTable | Remark:
    """Return the positions and areas of every stack, as they were read."""
    reading = findings.reply["reading"]
    total = sum(len(stack["areas"]) for stack, _ in findings.pairs)
    if total > _MOST_SECTIONS:
        return Remark(f"The {counted(total, 'section')} are too many to list: keep the files.")
    values = "Cells counted" if findings.counts else in_unit("Areas", reading["area_unit"])
    head = ["Stack", in_unit("Positions", reading["length_unit"]), values]
    rows = [
        [name_of(result), _series(stack["positions"]), _series(stack["areas"])]
        for stack, result in findings.pairs
        if stack["areas"]
    ]
    return TextTable("The sections, as they were read", head, rows, 3)


def _series(values: list[float | None]) -> str:
    return "; ".join("lost" if value is None else brief(value, 7) for value in values)
