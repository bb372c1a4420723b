"""Views of a study: its conditions, their comparisons, and the outcomes that it derives.

Each function takes the rows to show, so that it serves one region and all of them alike.
"""

from collections.abc import Sequence
from dataclasses import replace

from cavalieri.presentation.numbers import (
    TEST_LABELS,
    clipped,
    counted,
    in_unit,
    p_value,
    percent_column,
)
from cavalieri.presentation.views.blocks import Block, Headline, Remark, Row, TextTable, View
from cavalieri.presentation.views.findings import Findings

_SHORT_TESTS = {"welch": "Welch", "paired": "paired"}
# More comparisons than this in one region are shown as a table.
_MOST_HEADLINES = 2


def by_unit(
    findings: Findings, every: Sequence[str | None]
) -> list[tuple[Findings, list[str | None]]]:
    """Split the outcomes into amounts and ratios, since these cannot share a column."""
    ratios = findings.ratios
    groups = ([name for name in every if (name in ratios) == ratio] for ratio in (False, True))
    return [(findings.of_region(names[0]), names) for names in groups if names]


def is_study(findings: Findings) -> bool:
    """Whether there is more to say than each result says for itself."""
    reply = findings.reply
    several = any(row["specimens"] > 1 for row in reply["summary"])
    return several or bool(reply["repeatability"] or reply["comparisons"])


def conditions(findings: Findings, rows: Sequence[Row], brief: bool = False) -> View:
    """Return the table of means, and why any statistic is missing. A `brief` one has fewer."""
    head = ["Region", "Stratum", "Condition", "Specimens", in_unit("Mean", findings.unit), "SD"]
    head += [f"{findings.interval_name} of the mean", "CV", "CE", "Sampling share"]
    column = findings.in_column((row["mean"], _mean_error(row)) for row in rows)
    shares = [_percentages(findings, rows, key) for key in ("cv", "ce")]
    shares.append(percent_column(row["sampling_share"] for row in rows))
    cells = [
        [
            *_labels(row, "region", "stratum", "condition"),
            f"{row['specimens']:,}",
            *(column.number(row[key], _mean_error(row)) for key in ("mean", "sd")),
            column.span(row["interval"], _mean_error(row)),
            *own,
        ]
        for row, *own in zip(rows, *shares, strict=True)
    ]
    what = "Numbers of cells" if findings.counts else "Volumes"
    if rows and rows[0]["region"] in findings.ratios:
        what = "Ratios"
    table = TextTable(f"{what} across specimens", head, cells, 3)
    if brief:
        table = replace(table.without("SD", "Sampling share"), opens=_opens(rows))
    return [table, *_reasons(rows)]


def comparisons(findings: Findings, rows: Sequence[Row], brief: bool = False) -> View:
    """Return the table of tests, and why any is missing. A `brief` one leaves out t and df."""
    head = ["Region", "Stratum", "Condition", "Against", "Test"]
    head += [in_unit("Difference", findings.unit), findings.interval_name, "Relative"]
    head += ["t", "df", "p", "Holm's p"]
    column = findings.in_column((row["difference"], _difference_error(row)) for row in rows)
    relative = _percentages(findings, rows, "relative_difference")
    tests = list(dict.fromkeys(row["test"] for row in rows))
    several = findings.tests_made > 1
    cells = [
        [
            *_labels(row, "region", "stratum", "condition", "control"),
            _SHORT_TESTS[row["test"]] * (len(tests) > 1),
            column.number(row["difference"], _difference_error(row)),
            column.span(row["interval"], _difference_error(row)),
            share,
            *(("", "") if brief else _statistic(row)),
            p_value(row["p"]),
            p_value(row["p_holm"]) * several,
        ]
        for row, share in zip(rows, relative, strict=True)
    ]
    how = " and ".join(TEST_LABELS[test] for test in tests)
    caption = f"Comparisons by {how}"
    table = TextTable(caption, head, cells, 5, _opens(rows) if brief else ())
    if brief and len(set(map(_against, rows))) == 1:
        caption = f"{_against(rows[0])}, by {how}"
        table = replace(table.without("Condition", "Against"), caption=caption)
    return [table, *_reasons(rows)]


def holm(findings: Findings) -> Remark | None:
    """Explain Holm's p, where a study makes several tests."""
    if (count := findings.tests_made) < 2:
        return None
    return Remark(f"Holm's p allows for the {count:,} tests in this study. The intervals do not.")


def answer(findings: Findings, region: str | None) -> View:
    """Return what a study found in one region: each difference from the control, or the mean."""
    findings = findings.of_region(region)
    rows, tests = (findings.rows(part, [region]) for part in ("conditions", "comparisons"))
    made = [row for row in tests if row["difference"] is not None]
    if len(made) > _MOST_HEADLINES:
        return [*_without_region(comparisons(findings, tests, brief=True)), holm(findings)]
    if made:
        return [*(_difference(findings, row) for row in made), *_reasons(tests), holm(findings)]
    if len(rows) == 1:
        return [_mean(findings, rows[0])]
    return [*_without_region(conditions(findings, rows, brief=True)), *_reasons(tests)]


def overview(findings: Findings) -> View:
    """Return all regions and formulas at a glance: their comparisons, or else their means."""
    view: list[Block | None] = []
    for own, names in by_unit(findings, findings.outcomes):
        if tests := findings.rows("comparisons", names):
            view += comparisons(own, tests, brief=True)
        else:
            rows = findings.rows("conditions", names)
            view += conditions(own, rows, brief=True)
    return [*view, holm(findings)]


def _without_region(view: View) -> View:
    """Return a view of one region without the column that repeats its name."""
    return [
        replace(block.without("Region"), opens=()) if isinstance(block, TextTable) else block
        for block in view
    ]


def derived(findings: Findings, rows: Sequence[Row]) -> TextTable:
    """Return each specimen's value of these formulas."""
    head = ["Specimen", "Outcome", "Stratum", "Condition", in_unit("Value", findings.unit)]
    column = findings.in_column((row["value"], row["standard_error"]) for row in rows)
    cells = [
        [
            *_labels(row, "specimen", "name", "stratum", "condition"),
            column.number(row["value"], row["standard_error"]),
            column.span(row["interval"], row["standard_error"]),
        ]
        for row in rows
    ]
    names = {row["name"] for row in rows}
    formulas = (f for f in findings.design["formulas"] if f["name"] in names)
    caption = "; ".join(f"{formula['name']} = {formula['formula']}" for formula in formulas)
    table = TextTable(clipped(caption), [*head, findings.interval_name], cells, 4)
    return table.without("Outcome") if len(names) == 1 else table


def fractions(findings: Findings, rows: Sequence[Row]) -> TextTable:
    """Return each specimen's regions as percentages of the reference region."""
    head = ["Specimen", "Region", "Stratum", "Condition", "Fraction (%)", findings.interval_name]
    in_percent = replace(findings, factor=100)
    column = in_percent.in_column((row["fraction"], row["standard_error"]) for row in rows)
    cells = [
        [
            *_labels(row, "specimen", "region", "stratum", "condition"),
            column.number(row["fraction"], row["standard_error"]),
            column.span(row["interval"], row["standard_error"]),
        ]
        for row in rows
    ]
    return TextTable("Fractions of the reference region", head, cells, 4)


def _difference(findings: Findings, row: Row) -> Headline:
    error = _difference_error(row)
    facts = [("Relative", _percentages(findings, [row], "relative_difference")[0])]
    if row["p"] is not None:
        facts += [(findings.interval_name, findings.span(row["interval"], error))]
        facts += [(f"p ({_SHORT_TESTS[row['test']]})", p_value(row["p"]))]
        facts += [("Holm's p", p_value(row["p_holm"]))] * (findings.tests_made > 1)
    about = _against(row)
    if row["stratum"]:
        about += f", within {clipped(row['stratum'], 40)}"
    value = "+" * (row["difference"] > 0) + findings.amount(row["difference"], error)
    return Headline(value, facts, about)


def _mean(findings: Findings, row: Row) -> Headline:
    error = _mean_error(row)
    if row["specimens"] == 1:
        facts = [(findings.interval_name, findings.span(row["values"][0]["interval"], error))]
        return Headline(findings.amount(row["mean"], error), facts)
    facts = [
        ("Mean of", counted(row["specimens"], "specimen")),
        (findings.interval_name, findings.span(row["interval"], error)),
        ("CV", _percentages(findings, [row], "cv")[0]),
    ]
    return Headline(findings.amount(row["mean"], error), facts)


def _percentages(findings: Findings, rows: Sequence[Row], key: str) -> list[str]:
    """Return a column of shares of a mean, with a dash where the outcome can be negative."""
    shares = (None if row["region"] in findings.signed else row[key] for row in rows)
    return percent_column(shares, signed=key == "relative_difference")


def _against(row: Row) -> str:
    return f"{clipped(row['condition'], 40)} against {clipped(row['control'], 40)}"


def _opens(rows: Sequence[Row]) -> list[Row]:
    return [{"region": row["region"] or ""} for row in rows]


def _labels(row: Row, *keys: str) -> list[str]:
    return [row[key] or "" for key in keys]


def _reasons(rows: Sequence[Row]) -> list[Remark]:
    return [Remark(reason) for reason in dict.fromkeys(row["reason"] for row in rows) if reason]


def _statistic(row: Row) -> tuple[str, str]:
    if row["p"] is None:
        return "-", "-"
    return f"{row['t']:.2f}", f"{row['degrees_of_freedom']:.1f}"


def _mean_error(row: Row) -> float:
    return float((row["sd"] or abs((row["ce"] or 0) * row["mean"])) / row["specimens"] ** 0.5)


def _difference_error(row: Row) -> float:
    """Return the standard error of a difference, or without a test enough for three digits."""
    return float(abs((row["difference"] or 0) / (row["t"] or 10)))
