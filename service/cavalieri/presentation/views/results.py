"""Views of the results themselves: a table of all of them, and one in full."""

from collections import Counter
from statistics import median

from cavalieri.common.messages import say
from cavalieri.presentation import charts
from cavalieri.presentation.numbers import (
    ESTIMATOR_LABELS,
    brief,
    counted,
    in_unit,
    level,
    percent,
    percent_column,
)
from cavalieri.presentation.views.blocks import (
    FactList,
    Headline,
    Remark,
    Row,
    TextTable,
    View,
    illustrated,
)
from cavalieri.presentation.views.findings import Findings, best_of, value_of

SCOPE = Remark(
    "The CE and the interval cover the sampling of sections and random error in measuring them. "
    "They do not cover shrinkage, a wrong scale or spacing, or a boundary drawn consistently "
    "wrong.",
    ("glossary", "Glossary"),
)
_SMALLEST_SHOWN = 0.001
_MANY = 10


def name_of(result: Row) -> str:
    """Return the name by which a result is listed."""
    return "stack" if result["id"] is None else str(result["id"])


def results_table(findings: Findings) -> TextTable:
    """Return a row for each result."""
    good = findings.good
    # The items of a batch or a study may each have a unit and a level of their own.
    units, levels = {r.get("unit") for r in good}, {r["confidence"] for r in good}
    unit = findings.unit or next(iter(units), None) if len(units) < 2 else None
    interval = f"{level(*levels)} interval" if len(levels) == 1 else "Interval"
    head = ["Name", "Condition", "Cells" if findings.counts else in_unit("Volume", unit), "Unit"]
    head += [interval, "Level", "CE", "Less overprojection", "Estimator", "Counted"]
    head += ["Sections", "Lost", "Check"]
    column = findings.in_column((value_of(r), best_of(r)["standard_error"]) for r in good)
    ces = iter(percent_column(best_of(result)["ce"] for result in good))
    # A doubt about all of several results, or about most of many, singles none of them out.
    reach = Counter(code for result in good for code in _doubts(result))
    shared = {
        code
        for code, count in reach.items()
        if count > max(min(_MANY, len(good) - 1), len(good) / 2, 1)
    }
    any_lost = any(result["design"]["lost"] for result in good)

    def row(stack: Row, result: Row) -> list[str]:
        name, condition = name_of(result), stack.get("condition") or ""
        if condition in name.split(" / "):
            condition = ""
        if "error" in result:
            return [name, condition, "error", *[""] * (len(head) - 3)]
        best, design, corrected = best_of(result), result["design"], result.get("overprojection")
        error = best["standard_error"]
        return [
            name,
            condition,
            column.number(value_of(result), error),
            (result.get("unit") or "") * (len(units) > 1),
            column.span(best["interval"], error),
            level(result["confidence"]) * (len(levels) > 1),
            next(ces),
            column.number(corrected["volume"], error) if corrected else "",
            result.get("recommended", ""),
            f"{design['counted']:,}" if findings.counts else "",
            f"{design['sections']:,}",
            f"{design['lost']:,}" * any_lost,
            "!" * bool(_doubts(result) - shared),
        ]

    opens = [{"result": name_of(result)} for result in findings.results]
    return TextTable("", head, [row(*pair) for pair in findings.pairs], 2, opens)


def _doubts(result: Row) -> set[str]:
    return {warning["code"] for warning in result["warnings"] if warning["may_change_volume"]}


def one_result(findings: Findings, index: int) -> View:
    """Return the value of one result with its interval, its profile and its drawn sections."""
    result = findings.results[index]
    best = best_of(result)
    error = best["standard_error"]
    facts = [
        (findings.interval_name, findings.span(best["interval"], error)),
        ("CE", percent(best["ce"])),
    ]
    if corrected := result.get("overprojection"):
        facts.append(("Less overprojection", findings.amount(corrected["volume"], error)))
    return [
        Headline(findings.amount(value_of(result), error), facts),
        illustrated(charts.profile(findings, index)),
        illustrated(charts.strip(findings, index)),
    ]


def error_sources(findings: Findings, index: int) -> View:
    """Return what one result rests on, where its error comes from, and the other estimators."""
    result = findings.results[index]
    design, classical = result["design"], result["classical"]
    smoothness = {"ce_m0": "m = 0", "ce_m1": "m = 1", "ce_q": "estimated smoothness"}
    others = ", ".join(f"{percent(classical[key])} ({name})" for key, name in smoothness.items())
    facts = [("Sections", f"{design['sections']:,} measured, {design['lost']:,} lost")]
    if findings.counts:
        facts += [("Cells counted", f"{design['counted']:,}")]
        facts += [("Plain sum", brief(result["plain"], 3))] * bool(design["lost"])
    else:
        facts += [("CV of the gaps", percent(design["spacing_cv"]))] * (
            design["spacing_cv"] > _SMALLEST_SHOWN
        )
        facts += [("Estimator", ESTIMATOR_LABELS[result["recommended"]])]
    return [
        _counting(design) if findings.counts else _tracing(findings, design),
        illustrated(charts.budget(findings, index)),
        FactList([*facts, ("Gundersen CE", others)]),
        *(() if findings.counts else _estimators(findings, index)),
        SCOPE,
    ]


def pooling(findings: Findings) -> Remark | None:
    """Say that the stacks of the study informed each other's tracing error, if they did."""
    pools = [r["design"]["pool"] for r in findings.good if "pool" in r["design"]]
    if not pools:
        return None
    size = _size(median(pool["area_error"] for pool in pools))
    return Remark(
        f"Tracing error was pooled across the stacks of a region. It is typically {size}."
    )


def _size(area_error: float) -> str:
    share = percent(area_error) if area_error >= _SMALLEST_SHOWN else "under 0.1%"
    return f"{share} of a section's area"


def _counting(design: Row) -> str:
    excess = design["dispersion"]
    times = f"{brief(excess, 2)} times as much as" if round(excess, 1) > 1 else "as"
    return f"The counts scatter {times} Poisson counts do."


def _tracing(findings: Findings, design: Row) -> str:
    counts_points = findings.reply["reading"]["values_are"] == "points"
    kind = "The error beyond the grid's own noise" if counts_points else "The tracing error"
    size = _size(design["area_error"])
    if not design["area_error_inferred"]:
        return f"{kind} is {size}, as you stated." if design["area_error"] else ""
    source = "the stack"
    if design["area_error_pooled"]:
        source = f"{counted(design['pool']['stacks'], 'stack')} of this region together"
    template = "{} is {}, as inferred from {}. If you know it, state it as `area_error`."
    return say(template, kind, size, source)


def _estimators(findings: Findings, index: int) -> View:
    result = findings.results[index]
    estimates = result["estimates"]
    column = findings.in_column((e["volume"], e["standard_error"]) for e in estimates.values())
    ces = percent_column(estimate["ce"] for estimate in estimates.values())
    rows = [
        [
            ESTIMATOR_LABELS[name] + " (reported)" * (name == result["recommended"]),
            column.number(estimate["volume"], estimate["standard_error"]),
            column.span(estimate["interval"], estimate["standard_error"]),
            ce,
        ]
        for (name, estimate), ce in zip(estimates.items(), ces, strict=True)
    ]
    if len({tuple(row[1:]) for row in rows}) == 1:
        return []
    head = ["Estimator", findings.quantity, findings.interval_name, "CE"]
    return [
        TextTable("The estimators side by side", head, rows, 1),
        illustrated(charts.estimators(findings, index)),
    ]
