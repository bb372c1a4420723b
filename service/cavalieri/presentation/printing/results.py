"""A line for each result, and what was wrong or doubtful."""

from collections import defaultdict
from enum import IntEnum
from typing import NamedTuple

from cavalieri.common.errors import describe
from cavalieri.common.wording import listed
from cavalieri.presentation.numbers import in_unit, level, percent
from cavalieri.presentation.printing.findings import Findings, Row, best_of, value_of
from cavalieri.presentation.printing.table import TextTable


class Grade(IntEnum):
    ERROR = 0
    DOUBT = 1
    """It may change a result."""
    NOTE = 2


class Concern(NamedTuple):
    grade: Grade
    message: str
    names: list[str]
    """Of the results that it is about. Empty if it is about all."""

    def __str__(self) -> str:
        kind = ("Error", "Warning (may change the result)", "Warning")[self.grade]
        return ": ".join(filter(None, (kind, listed(self.names), self.message)))


def results(findings: Findings) -> TextTable:
    good = [result for _, result in findings.pairs if "error" not in result]
    # The items of a batch or a study may each have a unit and a level of their own.
    units, levels = {r.get("unit") for r in good}, {r["confidence"] for r in good}
    unit = findings.unit or next(iter(units), None) if len(units) < 2 else None
    interval = f"{level(*levels)} interval" if len(levels) == 1 else "Interval"
    head = ["", "Condition", "Cells" if findings.counts else in_unit("Volume", unit), "Unit"]
    head += [interval, "Level", "CE", "Less overprojection", "Estimator", "Counted"]
    head += ["Sections", "Lost", "Check"]

    def row(stack: Row, result: Row) -> list[str]:
        name, condition = "stack" if result["id"] is None else str(result["id"]), ""
        if stack.get("condition") and stack["condition"] not in name.split(" / "):
            condition = stack["condition"]
        if "error" in result:
            return [name, condition, "error", *[""] * (len(head) - 3)]
        best, design, corrected = best_of(result), result["design"], result.get("overprojection")
        error = best["standard_error"]
        return [
            name,
            condition,
            findings.number(value_of(result), error),
            (result.get("unit") or "") * (len(units) > 1),
            findings.span(best["interval"], error),
            level(result["confidence"]) * (len(levels) > 1),
            percent(best["ce"]),
            findings.number(corrected["volume"], error) if corrected else "",
            result.get("recommended", ""),
            f"{design['counted']:,}" if findings.counts else "",
            f"{design['sections']:,}",
            f"{design['lost']:,}",
            "!" * any(warning["may_change_volume"] for warning in result["warnings"]),
        ]

    return TextTable("", head, [row(*pair) for pair in findings.pairs], 2)


def concerns(findings: Findings) -> list[Concern]:
    """Every error and warning, each once with the results it concerns, the gravest first."""
    reply = findings.reply
    general = [*reply.get("reading", {}).get("warnings", ()), *reply.get("warnings", ())]
    found: dict[tuple[Grade, str], list[str]] = defaultdict(list)
    found.update({_graded(warning): [] for warning in general})
    for number, (_, result) in enumerate(findings.pairs, 1):
        keys = [(Grade.ERROR, describe(fault)) for fault in result.get("error", ())]
        for key in [*keys, *map(_graded, result.get("warnings", ()))]:
            found[key].append(f"result {number}" if result["id"] is None else str(result["id"]))
    # A warning can only be about the results that are no errors.
    total, good = len(findings.pairs), sum("error" not in result for _, result in findings.pairs)
    return [
        Concern(grade, message, names if len(names) < (good if grade else total) else [])
        for (grade, message), names in sorted(found.items(), key=lambda entry: entry[0][0])
    ]


def _graded(warning: Row) -> tuple[Grade, str]:
    return Grade.DOUBT if warning["may_change_volume"] else Grade.NOTE, warning["message"]
