"""Arranges the results of a user's files for the page.

The first card holds what was understood, the open question, the answer and its figure. All else is
folded below it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice

from cavalieri.presentation import charts
from cavalieri.presentation.markup import Content, el
from cavalieri.presentation.numbers import clipped, counted
from cavalieri.presentation.page import controls, questions
from cavalieri.presentation.page.controls import Given
from cavalieri.presentation.page.printer import PagePrinter, as_json, button, card, fold
from cavalieri.presentation.views import reading, results, scatter, study, summary
from cavalieri.presentation.views.blocks import Remark, Row, View, illustrated
from cavalieri.presentation.views.concerns import concerns, of_result
from cavalieri.presentation.views.findings import Findings

# With more regions than this, the rows of the overview are the way to each.
_MOST_TABS = 6
_MARK = "An exclamation mark points to a warning that may change that result."
_UNCORRECTED = "These volumes are not corrected for overprojection. Each result gives both."


@dataclass(frozen=True)
class ResultsPage:
    """The results, with the region and the result that the user has chosen to see, if any."""

    findings: Findings
    given: Given
    region: str | None = None
    result: str | None = None

    def content(self) -> Content:
        """Return the cards of the page."""
        findings, printer = self.findings, self._printer
        found = concerns(findings.reply, findings.results)
        title, answer, details = self._of_study() if study.is_study(findings) else self._of_stacks()
        first = card(
            title,
            _understood(printer, reading.understood(findings), findings.reply["reading"]),
            controls.options_in_force(self.given),
            questions.failures(printer, found),
            questions.questions(printer, found, len(findings.good)),
            el("div", answer, class_="stack", id="answer"),
        )
        if not findings.good:
            return first
        folded = [
            questions.notes(printer, found),
            controls.conditions(findings),
            controls.outcomes(findings, self.given, self._fractions()),
            details,
            self._methods(),
        ]
        return [first, controls.downloads(findings), el("div", folded, class_="card folds")]

    @property
    def _printer(self) -> PagePrinter:
        return PagePrinter(self.findings.reply["reading"])

    @property
    def _chosen(self) -> int | None:
        names = [results.name_of(result) for result in self.findings.results]
        return names.index(self.result) if self.result in names else None

    def _of_stacks(self) -> tuple[str, Content, Content]:
        """Return the title, answer and details of one stack, or of the regions of one specimen."""
        findings, printer = self.findings, self._printer
        good = [k for k, result in enumerate(findings.results) if "error" not in result]
        if not good:
            return "No result", None, None
        if len(findings.pairs) == 1:
            return self._title(0), printer.view(results.one_result(findings, 0)), self._error(0)
        chosen = good[0] if self._chosen is None else self._chosen
        derived = printer.view(summary.tables(findings, findings.outcomes))
        answer = [self._results_table(chosen), derived, self._one(chosen)]
        return counted(len(findings.pairs), "result"), answer, None

    def _of_study(self) -> tuple[str, Content, Content]:
        """Return the title, answer and details of a region of a study, or of all its regions."""
        findings, printer = self.findings, self._printer
        regions = findings.outcomes
        shown = [region for region in regions if (region or "") == self.region] or regions
        if len(shown) > 1:
            title = counted(len(regions), "outcome" if findings.design["formulas"] else "region")
            answer = [*study.overview(findings), illustrated(charts.overview(findings))]
        else:
            title = shown[0] or ("Numbers of cells" if findings.counts else "Volumes")
            chart = charts.conditions(findings, shown[0])
            answer = [*study.answer(findings, shown[0]), illustrated(chart)]
        remarks = [
            illustrated(charts.strip(findings, self._chosen or 0)),
            results.pooling(findings),
            Remark(_UNCORRECTED * ("overprojection" in findings.good[0])),
        ]
        each = [self._results_table(self._chosen), self._one(self._chosen)]
        details = [
            fold(f"Each of the {len(findings.pairs):,} results", "each", each),
            self._statistics(shown),
        ]
        return title, [_tabs(regions, shown), printer.view([*answer, *remarks])], details

    def _title(self, index: int) -> str:
        """Return a result's heading. A label's bare number could be taken for its value."""
        name = str(self.findings.results[index]["id"] or "")
        what = "Number of cells" if self.findings.counts else "Volume"
        return f"{what} of “{name}”" if name.isdigit() else name or what

    def _statistics(self, regions: Sequence[str | None]) -> Content:
        findings, printer = self.findings, self._printer
        profiles = self._figures(charts.profiles, regions)
        tables = [*summary.tables(findings, regions), scatter.SHARE]
        budget = [
            *summary.sources_of_scatter(findings, regions),
            *self._figures(charts.study_budget, regions),
        ]
        return [
            fold("Does any specimen look odd?", "profiles", printer.view(profiles)),
            fold("Means, SDs and tests", "statistics", printer.view(tables)),
            fold("Where the scatter comes from", "scatter", printer.view(budget)),
        ]

    def _figures(self, chart_of: charts.OfRegion, regions: Sequence[str | None]) -> View:
        """Return a figure for each of the first few regions that has one."""
        every = filter(None, (chart_of(self.findings, region) for region in regions))
        first = list(islice(every, _MOST_TABS))
        rest = Remark("Choose any other region to see its own." * any(every))
        return [*map(illustrated, first), rest]

    def _fractions(self) -> Content:
        findings = self.findings
        rows = findings.reply["fractions"]
        regions = list(dict.fromkeys(row["region"] for row in rows))
        drawn = [self.region] if self.region in regions else regions
        figures = self._figures(charts.fractions, drawn)
        return self._printer.view([study.fractions(findings, rows), *figures])

    def _results_table(self, chosen: int | None) -> Content:
        table = results.results_table(self.findings).without("Estimator")
        marks = Remark(_MARK * any(row[-1] for row in table.rows))
        return self._printer.view([replace(table, marked=chosen), marks])

    def _one(self, index: int | None) -> Content:
        """Return one of several results in full."""
        findings, printer = self.findings, self._printer
        if index is None:
            return printer.remark(Remark("Choose a name to see its profile and its warnings."))
        result = findings.results[index]
        name = el("h3", clipped(self._title(index), 70), tabindex=-1)
        if "error" in result:
            return el("div", name, printer.view(of_result(result)), class_="stack", id="detail")
        warned = printer.view([Remark(concern.message) for concern in of_result(result)])
        return el(
            "div",
            name,
            printer.view(results.one_result(findings, index)),
            fold("Its warnings", "own-warnings", warned),
            self._error(index),
            class_="stack",
            id="detail",
        )

    def _error(self, index: int) -> Content:
        view = self._printer.view(results.error_sources(self.findings, index))
        return fold("Where the error comes from", "error", view)

    def _methods(self) -> Content:
        reply = self.findings.reply
        if not reply["methods"]:
            return None
        text = self._printer.view(summary.methods(reply))
        quoted = el(
            "div", text, class_="quote stack", id="methods-text", data_text=reply["methods"]
        )
        copy = button("Copy curl call", data_action="copy", data_from="curl")
        every_column = controls.download("CSV with every column", "csv", "results.csv")
        for_programs = [
            el("pre", id="curl", tabindex=0),
            el("p", copy, every_column, class_="actions"),
        ]
        return [fold("Methods", "methods", quoted), fold("For programs", "programs", for_programs)]


def _tabs(regions: Sequence[str | None], shown: Sequence[str | None]) -> Content:
    """Return the buttons that lead to the overview, and to each of a few regions."""

    def tab(k: int, words: str, region: str | None, chosen: bool) -> Content:
        wanted = as_json({"region": region})
        return button(words, id=f"tab-{k}", aria_pressed=str(chosen).lower(), data_show=wanted)

    overview = len(shown) > 1
    listed = regions if len(regions) <= _MOST_TABS else [] if overview else shown
    if len(regions) < 2 or not listed:
        return None
    each = (
        tab(k, clipped(region or "No region", 40), region or "", [region] == shown)
        for k, region in enumerate(listed, 1)
    )
    tabs = [tab(0, "Overview", None, overview), each]
    return el("div", tabs, class_="tabs", role="group", aria_label="Region")


def _understood(printer: PagePrinter, sentences: Sequence[str], read: Row) -> Content:
    lines = el("ul", (el("li", printer.words(line)) for line in sentences), id="understood")
    details = [controls.preview(read), printer.view(reading.how_read(read))]
    title = "How it was read" + ", and the columns' roles" * bool(read["roles"])
    return el("div", lines, fold(title, "reading", details), class_="understood")


def without_distances(read: Row | None, given: Given) -> Content:
    """Return the question for a table that has no positions, above how its columns were read."""
    printer = PagePrinter(read)
    ask = button("Enter the distances", data_set="{}", data_ask="cut_thickness")
    question = card(
        "How far apart are the sections?",
        controls.options_in_force(given),
        el(
            "p",
            "The table has no positions. Under “Distances”, say how thick you cut and which "
            "sections you measured, or give their spacing.",
        ),
        el("p", ask, questions.as_before(), class_="actions"),
        class_="card question",
    )
    if not read:
        return question
    understood = printer.view([reading.source(read)])
    return [question, card("How it was read", understood, controls.preview(read))]


def refused(faults: Sequence[Row], given: Given) -> Content:
    """Return why the files gave no result."""
    refusal = questions.refusal(PagePrinter(), "No result yet", faults)
    return [controls.options_in_force(given), refusal]
