"""Makes one self-contained report of a table's results: static HTML that prints well."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from cavalieri.common.messages import joined
from cavalieri.common.paths import without_shared_folders
from cavalieri.presentation import charts
from cavalieri.presentation.markup import Content, el
from cavalieri.presentation.numbers import clipped
from cavalieri.presentation.printing.html import html
from cavalieri.presentation.report.document import POLICY as REPORT_POLICY
from cavalieri.presentation.report.document import document
from cavalieri.presentation.report.printer import THIRD, ReportPrinter
from cavalieri.presentation.views import reading, results, scatter, study, summary
from cavalieri.presentation.views.blocks import (
    Concern,
    FactList,
    Grade,
    Panel,
    Remark,
    Row,
    TextTable,
    View,
    illustrated,
)
from cavalieri.presentation.views.concerns import concerns
from cavalieri.presentation.views.findings import Findings

__all__ = ["REPORT_POLICY", "render_report"]

# Behind more results than this, the methods would be hard to find.
_MANY_RESULTS = 60
# More warnings than this would fill the first page, so they follow the results.
_MANY_WARNINGS = 8
_MOST_REGIONS = 8
_MOST_PROFILES = 24
_PRINTER = ReportPrinter()


def render_report(reply: Row, files: Sequence[str], options: Mapping[str, object]) -> str:
    """Return the report of the reply that these files and options gave."""
    findings = Findings.of(reply, keep_unit="volume_unit" in options)
    # A report is passed on, and should not tell where its author keeps things.
    files = without_shared_folders(files)
    source = clipped(files[0], 60) if len(files) == 1 else f"{len(files):,} files"
    title = ("Numbers of cells" if findings.counts else "Volumes") + f" from {source}" * bool(files)
    warned = concerns(reply, findings.results)
    alone = len(findings.pairs) == len(findings.good) == 1
    found = _one_result(findings) if alone else _several_results(findings, warned)
    methods = Panel("Methods", summary.methods(reply))
    many = len(findings.pairs) > _MANY_RESULTS
    first, later = _warnings(warned)
    body = el(
        "main",
        el("h1", title),
        _PRINTER.view([Remark(f"Computed by Cavalieri {reply['version']}.")]),
        _PRINTER.view([joined(reading.understood(findings))]),
        first,
        _PRINTER.view([methods, *found] if many else [*found, methods]),
        later,
        None if alone else _gallery(findings),
        _PRINTER.view([_inputs(findings, files, options)]),
    )
    return document(title, html(body))


def _warnings(warned: Sequence[Concern]) -> tuple[Content, Content]:
    """Return what the report says of its warnings at the top, and what after the results."""
    items = (el("li", _PRINTER.concern(each)) for each in warned)
    listed = [
        el("h2", "Warnings"),
        el("ol", items, class_="warnings") if warned else el("p", "None."),
    ]
    if len(warned) <= _MANY_WARNINGS:
        return listed, None
    grave = sum(each.grade <= Grade.DOUBT for each in warned)
    pointer = f"There are {len(warned):,} warnings, which are listed after the results. "
    pointer += f"Of these, {grave:,} may change a result or explain a missing one." * bool(grave)
    return el("p", pointer.strip(), class_="warnings"), listed


def _one_result(findings: Findings) -> View:
    blocks = [*results.one_result(findings, 0), *results.error_sources(findings, 0)]
    return [Panel(clipped(findings.good[0]["id"] or "Result"), blocks)]


def _several_results(findings: Findings, warned: Sequence[Concern]) -> View:
    regions = [row["region"] for row in findings.reply["summary"]]
    outcomes = [*regions[:_MOST_REGIONS], *(each["name"] for each in findings.design["formulas"])]
    kinds = (charts.conditions, charts.fractions, charts.profiles, charts.study_budget)
    figures = [chart_of(findings, outcome) for chart_of in kinds for outcome in outcomes]
    first = f"Figures are for the first {_MOST_REGIONS} of {len(regions):,} regions."
    shares = any(row["sampling_share"] is not None for row in findings.reply["conditions"])
    drawn = [Remark(first * (len(regions) > _MOST_REGIONS)), *map(illustrated, figures)]
    blocks = [
        illustrated(charts.overview(findings)),
        *summary.statistics(findings),
        scatter.SHARE if shares else None,
        *(drawn if study.is_study(findings) else ()),
    ]
    listed = [*_numbered(results.results_table(findings), warned), results.pooling(findings)]
    return [Panel("Study", blocks), Panel("Results", [*listed, results.SCOPE])]


def _numbered(table: TextTable, warned: Sequence[Concern]) -> View:
    """Add to each result the numbers of its warnings, since a warning lists only a few names."""
    numbers = defaultdict(list)
    for number, concern in enumerate(warned, 1):
        for name in dict.fromkeys(concern.names):
            numbers[name].append(str(number))
    rows = [[*row, ", ".join(numbers.get(row[0], ()))] for row in table.rows]
    return [
        replace(table, head=[*table.head, "Warnings"], rows=rows).without("Check"),
        Remark("A warning that names no result is about them all." * bool(warned)),
    ]


def _gallery(findings: Findings) -> Content:
    """Return the profiles, each with any strip beside it. Those with a suspect section are kept."""
    good = [k for k, result in enumerate(findings.results) if "error" not in result]
    if not good:
        return None
    kept = sorted(
        sorted(good, key=lambda k: not _has_suspect(findings.results[k]))[:_MOST_PROFILES]
    )
    drawn: list[Content] = []
    for k in kept:
        profile, strip = charts.profile(findings, k), charts.strip(findings, k)
        if profile and strip:
            drawn.append(el("div", _PRINTER.figure(profile), _PRINTER.figure(strip)))
        elif profile:
            drawn.append(_PRINTER.figure(profile | {"width": THIRD}))
    some = f"{len(kept)} of {len(good):,} are drawn: the first, and any with a suspect section."
    return [el("h2", "Profiles"), _PRINTER.view([Remark(some * (kept != good))]), drawn]


def _has_suspect(result: Row) -> bool:
    return any(warning["code"] == "suspect_section" for warning in result["warnings"])


def _inputs(findings: Findings, files: Sequence[str], options: Mapping[str, object]) -> Panel:
    given = [
        f"{name}={value}"
        for name, values in options.items()
        for value in (values if isinstance(values, list) else [values])
    ]
    facts = [("Files", ", ".join(files))] * bool(files) + [("Options", "; ".join(given) or "None")]
    read = findings.reply["reading"]
    blocks = [FactList(facts), *reading.how_read(read | {"files": []}), reading.sections(findings)]
    return Panel("Inputs, and how they were read", blocks)
