"""A study's statistics: conditions, comparisons, repeatability and fractions."""

from collections.abc import Iterable, Sequence

from cavalieri.presentation.numbers import in_unit, percent, rounded
from cavalieri.presentation.printing.findings import Findings, Row
from cavalieri.presentation.printing.table import TextTable
from cavalieri.study.samples import average

_SMALL_SHARE, _LARGE_SHARE = 0.2, 0.5


def statistics(findings: Findings) -> list[TextTable | str]:
    """Every table that has something to show, and why statistics are missing from it."""
    reply = findings.reply
    parts: list[TextTable | str] = []
    if any(row["specimens"] > 1 for row in reply["summary"]):
        parts += [
            conditions(findings),
            *reasons(reply["conditions"]),
            *_advice(reply["conditions"]),
        ]
    parts += [comparisons(findings), *reasons(reply["comparisons"])]
    parts += [table(findings) for table in (repeatability, raters, error_budget, fractions)]
    return [part for part in parts if isinstance(part, str) or part.rows]


def conditions(findings: Findings) -> TextTable:
    head = ["Region", "Condition", "Specimens", in_unit("Mean", findings.unit), "SD"]
    head += [f"{findings.interval_name} of the mean", "CV", "CE", "Sampling share"]
    rows = [
        [
            row["region"] or "",
            row["condition"] or "",
            f"{row['specimens']:,}",
            findings.number(row["mean"], error),
            findings.number(row["sd"], error),
            findings.span(row["interval"], error),
            *(percent(row[key]) for key in ("cv", "ce", "sampling_share")),
        ]
        for row in findings.reply["conditions"]
        for error in [(row["sd"] or (row["ce"] or 0) * row["mean"]) / row["specimens"] ** 0.5]
    ]
    caption = "Numbers of cells" if findings.counts else "Volumes"
    return TextTable(f"{caption} across specimens", head, rows, 2)


def comparisons(findings: Findings) -> TextTable:
    found = findings.reply["comparisons"]
    head = ["Region", "Condition", "Against", in_unit("Difference", findings.unit)]
    head += [findings.interval_name, "Relative", "t", "df", "p", "Holm's p"]
    rows = []
    for row in found:
        # The difference's standard error; without a test, enough for three digits.
        error = abs((row["difference"] or 0) / (row["t"] or 10))
        tested = row["p"] is not None
        rows.append(
            [
                row["region"] or "",
                row["condition"],
                row["control"],
                findings.number(row["difference"], error),
                findings.span(row["interval"], error),
                _signed(row["relative_difference"]),
                f"{row['t']:.2f}" if tested else "-",
                f"{row['degrees_of_freedom']:.1f}" if tested else "-",
                _p(row["p"]),
                _p(row["p_holm"]) * (len(found) > 1),
            ]
        )
    return TextTable("Comparisons by Welch's t test", head, rows, 3)


def repeatability(findings: Findings) -> TextTable:
    head = ["Region", "Specimens", "CV between tracings", findings.interval_name]
    rows = [
        [
            row["region"] or "",
            f"{row['specimens']:,}",
            percent(row["cv"]),
            " to ".join(map(percent, row["interval"])),
        ]
        for row in findings.reply["repeatability"]
    ]
    return TextTable("Repeated tracings", head, rows, 1)


def raters(findings: Findings) -> TextTable:
    head = ["Region", "Rater", "Specimens", "Mean offset", findings.interval_name]
    rows = [
        [
            row["region"] or "",
            rater["rater"],
            f"{rater['specimens']:,}",
            _signed(rater["offset"]),
            " to ".join(map(_signed, rater["interval"] or ())) or "-",
        ]
        for row in findings.reply["repeatability"]
        for rater in row["raters"]
    ]
    return TextTable("Raters", head, rows, 2)


def error_budget(findings: Findings) -> TextTable:
    sources = ("between_specimens", "between_tracings", "sampling")
    rows = [
        [row["region"] or "", *(percent(row["budget"][source]) for source in sources)]
        for row in findings.reply["repeatability"]
    ]
    head = ["Region", "Between specimens", "Between tracings", "Sampling"]
    return TextTable("Error budget, as CVs whose squares add up", head, rows, 1)


def fractions(findings: Findings) -> TextTable:
    def shown(values: Iterable[float], row: Row) -> str:
        return " to ".join(rounded(100 * v, 100 * row["standard_error"]) for v in values)

    head = ["Specimen", "Region", "Condition", "Fraction (%)", findings.interval_name]
    rows = [
        [
            *(row[label] or "" for label in ("specimen", "region", "condition")),
            shown([row["fraction"]], row),
            shown(row["interval"], row),
        ]
        for row in findings.reply["fractions"]
    ]
    return TextTable("Fractions of the reference region", head, rows, 3)


def reasons(rows: Sequence[Row]) -> list[str]:
    """Why statistics are missing, each reason once."""
    return [reason for reason in dict.fromkeys(row["reason"] for row in rows) if reason]


def _advice(rows: Sequence[Row]) -> list[str]:
    """Where to spend more work, from the sampling shares within the conditions."""
    known = [row for row in rows if row["sampling_share"] is not None]
    if not known:
        return []
    share = average([min(row["sampling_share"], 1) for row in known])
    if share < _SMALL_SHARE:
        gain = "more specimens will gain more than more sections"
    elif share > _LARGE_SHARE:
        gain = "sampling each specimen more densely will help"
    else:
        gain = "more specimens and denser sampling will both help"
    part = "could explain all" if share == 1 else f"explains about {percent(share)}"
    within = " within a condition" * any(row["condition"] for row in known)
    mean = ", on average" * (len(known) > 1)
    return [f"Sampling {part} of the variance between specimens{within}{mean}: {gain}."]


def _signed(share: float | None) -> str:
    return "+" * ((share or 0) > 0) + percent(share)


def _p(p: float | None) -> str:
    return "-" if p is None else "< 0.0001" if p < 1e-4 else f"{p:.3g}"
