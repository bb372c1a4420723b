"""Makes one self-contained report of a table's results: static HTML that prints well."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from xml.etree.ElementTree import Element

from cavalieri.common.messages import joined
from cavalieri.common.paths import without_shared_folders
from cavalieri.presentation.figures import draw
from cavalieri.presentation.markup import Content, el
from cavalieri.presentation.numbers import clipped
from cavalieri.presentation.printing.html import HtmlPrinter, html
from cavalieri.presentation.report.document import POLICY as REPORT_POLICY
from cavalieri.presentation.report.document import document
from cavalieri.presentation.views import reading, results, scatter, study, summary
from cavalieri.presentation.views.blocks import (
    Concern,
    FactList,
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
_MOST_REGIONS = 8
_MOST_PROFILES = 24
_GALLERY_WIDTH = 280


class _ReportPrinter(HtmlPrinter):
    def figure(self, request: Row) -> Content:
        drawing = draw(dict(request))
        title = el("b", drawing.findtext("title"), ". ")
        return el("figure", drawing, el("figcaption", title, drawing.findtext("desc")))

    def table(self, table: TextTable) -> Element:
        return el("div", super().table(table), class_="scrolls", tabindex=0)


_PRINTER = _ReportPrinter()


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
    listing = el("ol", (el("li", _PRINTER.concern(each)) for each in warned), class_="warnings")
    body = el(
        "main",
        el("h1", title),
        _PRINTER.view([Remark(f"Computed by Cavalieri {reply['version']}.")]),
        _PRINTER.view([joined(reading.understood(findings))]),
        el("h2", "Warnings"),
        listing if warned else el("p", "None."),
        _PRINTER.view([methods, *found] if many else [*found, methods]),
        None if alone else _gallery(findings),
        _PRINTER.view([_inputs(findings, files, options)]),
    )
    return document(title, html(body))


def _one_result(findings: Findings) -> View:
    blocks = [*results.one_result(findings, 0), *results.error_sources(findings, 0)]
    return [Panel(clipped(findings.good[0]["id"] or "Result"), blocks)]


def _several_results(findings: Findings, warned: Sequence[Concern]) -> View:
    charts, regions = findings.charts, study.outcomes(findings)
    kinds = (charts.conditions, charts.fractions, charts.profiles, charts.study_budget)
    figures = [draw_of(region) for region in regions[:_MOST_REGIONS] for draw_of in kinds]
    first = f"Figures are for the first {_MOST_REGIONS} of {len(regions):,} regions."
    shares = any(row["sampling_share"] is not None for row in findings.reply["conditions"])
    drawn = [Remark(first * (len(regions) > _MOST_REGIONS)), *map(illustrated, figures)]
    blocks = [
        illustrated(charts.overview()),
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
    good = [k for k, result in enumerate(findings.results) if "error" not in result]
    charts = (
        chart_of(k)
        for k in good[:_MOST_PROFILES]
        for chart_of in (findings.charts.profile, findings.charts.strip)
    )
    drawn = (_PRINTER.figure(chart | {"width": _GALLERY_WIDTH}) for chart in charts if chart)
    first = Remark(f"The first {_MOST_PROFILES} of {len(good):,}." * (len(good) > _MOST_PROFILES))
    parts = [el("h2", "Profiles"), _PRINTER.view([first]), el("div", drawn, class_="gallery")]
    return parts if good else None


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
