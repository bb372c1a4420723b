"""The report's part on the study: its statistics, and each region's figures."""

from collections.abc import Iterator
from operator import itemgetter

from cavalieri.presentation.markup import Content, el
from cavalieri.presentation.printing.findings import Findings
from cavalieri.presentation.printing.study import fractions, statistics
from cavalieri.presentation.report.pieces import (
    figure,
    intervals_figure,
    note,
    sections_figure,
    tabulated,
    worded,
)
from cavalieri.study.specimens import grouped

MOST_REGIONS = 8
_REGION = itemgetter("region")
_SHARE = (
    "Sampling share is the part of the variance between specimens that their CEs explain. With few "
    "specimens it is rough, and can pass 100%."
)
_HOLM = "Holm's p allows for the number of comparisons. The intervals do not."


def study(findings: Findings) -> Content:
    reply = findings.reply
    of_fractions = fractions(findings)
    parts = [
        note(worded(part)) if isinstance(part, str) else tabulated(part)
        for part in statistics(findings)
        if part != of_fractions
    ]
    if any(row["sampling_share"] is not None for row in reply["conditions"]):
        parts.append(note(_SHARE))
    if len(reply["comparisons"]) > 1:
        parts.append(note(_HOLM))
    return [
        [el("h2", "Study"), parts, _figures(findings)] if parts else None,
        [el("h2", "Fractions"), _fractions(findings), tabulated(of_fractions)]
        if of_fractions.rows
        else None,
    ]


def _figures(findings: Findings) -> Content:
    reply = findings.reply
    conditions = grouped(reply["conditions"], _REGION)
    comparisons = grouped(reply["comparisons"], _REGION)
    stacks = grouped((stack for stack, result in findings.pairs if "error" not in result), _REGION)
    budgets = {row["region"]: row["budget"] for row in reply["repeatability"]}
    regions = [region for region in conditions if len(stacks.get(region, ())) > 1]
    quantity = "number" if findings.counts else "volume"
    drawn: list[Content] = []
    if len(regions) > MOST_REGIONS:
        drawn.append(note(f"Figures are for the first {MOST_REGIONS} of {len(regions):,} regions."))
    for region in regions[:MOST_REGIONS]:
        rows, budget = conditions[region], budgets.get(region)
        fields = {
            "conditions": rows,
            "comparisons": comparisons.get(region, []),
            "quantity": quantity,
        }
        named = _named(findings, region)
        drawn += [
            intervals_figure(findings, "conditions", **named, **fields),
            sections_figure(findings, "profiles", **named, stacks=stacks[region]),
        ]
        if budget or any(row["sampling_share"] is not None for row in rows):
            drawn.append(figure("study_budget", conditions=rows, budget=budget, **named))
    return drawn


def _fractions(findings: Findings) -> Iterator[Content]:
    for region, rows in list(grouped(findings.reply["fractions"], _REGION).items())[:MOST_REGIONS]:
        if len(rows) > 1:
            conditions = [
                {"condition": name, "values": [{**row, "value": row["fraction"]} for row in own]}
                for name, own in grouped(rows, itemgetter("condition")).items()
            ]
            fields = {"conditions": conditions, "quantity": "fraction"}
            yield intervals_figure(findings, "conditions", **_named(findings, region), **fields)


def _named(findings: Findings, region: str | None) -> dict[str, object]:
    controls = (row["control"] for row in findings.reply["comparisons"])
    return {"name": region, "control": next(controls, None)}
