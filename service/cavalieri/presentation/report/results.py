"""The report's part on each stack: its warnings, its result and its profile."""

from collections import defaultdict

from cavalieri.common.wording import listed
from cavalieri.presentation.markup import Content, el
from cavalieri.presentation.numbers import ESTIMATOR_LABELS, clipped, percent, with_unit
from cavalieri.presentation.printing.findings import Findings, Row, best_of, value_of
from cavalieri.presentation.printing.results import concerns, results
from cavalieri.presentation.printing.table import TextTable
from cavalieri.presentation.report.pieces import (
    facts,
    figure,
    intervals_figure,
    note,
    sections_figure,
    tabulated,
    worded,
)

MOST_PROFILES = 24
_GRADES = ("No result. ", "May change a result. ", "")
_SCOPE = (
    "The CE and the interval cover the sampling of sections and random error in measuring them. "
    "They do not cover shrinkage, a wrong scale or spacing, or a boundary drawn consistently wrong."
)


def warnings(findings: Findings) -> Content:
    items = [
        el("li", el("b", _GRADES[grade]), f"{listed(names)}: " * bool(names), worded(message))
        for grade, message, names in concerns(findings)
    ]
    return [el("h2", "Warnings"), el("ol", items, class_="warnings") if items else el("p", "None.")]


def one_result(findings: Findings) -> Content:
    stack, result = findings.pairs[0]
    best, design, classical = best_of(result), result["design"], result["classical"]
    error = best["standard_error"]
    value = findings.number(value_of(result), error)
    others = (
        f"{percent(classical[key])} ({name})"
        for key, name in (("ce_m0", "m = 0"), ("ce_m1", "m = 1"), ("ce_q", "estimated smoothness"))
    )
    corrected = result.get("overprojection")
    details = {
        findings.interval_name: with_unit(findings.span(best["interval"], error), findings.unit),
        "CE": percent(best["ce"]),
        "Estimator": ESTIMATOR_LABELS.get(result.get("recommended", "")),
        "Sections": f"{design['sections']:,} measured, {design['lost']:,} lost",
        "Cells counted": f"{design['counted']:,}" if findings.counts else None,
        "Less overprojection": corrected
        and with_unit(findings.number(corrected["volume"], error), findings.unit),
        "Gundersen CE": ", ".join(others),
    }
    return [
        el("h2", clipped(result["id"] or "Result")),
        el(
            "p",
            f"{value} cells" if findings.counts else with_unit(value, findings.unit),
            class_="result",
        ),
        facts(details),
        note(_SCOPE),
        sections_figure(findings, "profile", stack=stack, design=design),
        None if findings.counts else _estimators(findings, result),
        figure("budget", parts=best["components"]) if best["variance"] else None,
    ]


def _estimators(findings: Findings, result: Row) -> Content:
    estimates = result["estimates"]
    rows = [
        [
            ESTIMATOR_LABELS[name] + " (reported)" * (name == result["recommended"]),
            findings.number(estimate["volume"], estimate["standard_error"]),
            findings.span(estimate["interval"], estimate["standard_error"]),
            percent(estimate["ce"]),
        ]
        for name, estimate in estimates.items()
    ]
    if len({tuple(row[1:]) for row in rows}) == 1:
        return None
    head = ["Estimator", findings.quantity, findings.interval_name, "CE"]
    return [
        tabulated(TextTable("The estimators side by side", head, rows, 1)),
        intervals_figure(
            findings, "estimators", estimates=estimates, recommended=result["recommended"]
        ),
    ]


def all_results(findings: Findings) -> Content:
    table = results(findings)
    marked = "An exclamation mark points to a warning that may change that result. "
    marked *= any("!" in row[table.names :] for row in table.rows)
    numbers = defaultdict(list)
    for number, concern in enumerate(concerns(findings), 1):
        for name in dict.fromkeys(concern.names):
            numbers[name].append(str(number))
    rows = [[*row, ", ".join(numbers.get(row[0], ()))] for row in table.rows]
    table = table._replace(head=["Stack", *table.head[1:], "Warnings"], rows=rows)
    marked += "A warning that names no result is about them all. " * bool(numbers)
    return [el("h2", "Results"), tabulated(table), note(marked, _SCOPE)]


def each_profile(findings: Findings) -> Content:
    good = [(stack, result) for stack, result in findings.pairs if "error" not in result]
    drawn = (
        sections_figure(
            findings, "profile", stack=stack, design=result["design"], name=result["id"], width=280
        )
        for stack, result in good[:MOST_PROFILES]
    )
    rest = note(f"The first {MOST_PROFILES} of {len(good):,}.")
    if not good:
        return None
    return [
        el("h2", "Profiles"),
        rest if len(good) > MOST_PROFILES else None,
        el("div", drawn, class_="gallery"),
    ]
