"""Gives a Python user one figure of a reply, to show in a notebook or to save."""

import os
from dataclasses import dataclass
from xml.etree.ElementTree import tostring

from cavalieri.common.errors import InputError
from cavalieri.common.messages import Name, names, say
from cavalieri.presentation import charts
from cavalieri.presentation.export import Row, has_results
from cavalieri.presentation.figures import draw
from cavalieri.presentation.markup import el
from cavalieri.presentation.saving import check_name, write_file
from cavalieri.presentation.views.findings import Findings

_OF_A_REGION = {
    "conditions": charts.conditions,
    "fractions": charts.fractions,
    "profiles": charts.profiles,
    "budget": charts.study_budget,
}
_OF_A_RESULT = {
    "profile": charts.profile,
    "strip": charts.strip,
    "estimators": charts.estimators,
    "budget": charts.budget,
}


@dataclass(frozen=True, repr=False)
class Drawing:
    """A figure. A notebook shows it with its caption, and `save` writes it as SVG."""

    svg: str
    caption: str

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the figure to a file whose name ends in .svg."""
        check_name("path", path, "figure.svg")
        write_file("path", path, self.svg.encode())

    def __repr__(self) -> str:
        return f"Drawing({self.caption!r})"

    def _repr_svg_(self) -> str:
        return self.svg

    def _repr_html_(self) -> str:
        caption = tostring(el("p", self.caption), "unicode", method="html")
        # The classes keep Jupyter from reading a name between dollar signs as a formula.
        return f'<div class="tex2jax_ignore mathjax_ignore">{self.svg}{caption}</div>'


def drawing(reply: Row, of: str | int | None, kind: str | None, choices: Row) -> Drawing:
    """Draw a figure of the whole reply, or of the region or result that `of` names."""
    found = _charts(reply, None if of is None else str(of))
    if not found:
        message = "There is no volume or number of cells here to draw. Use to_pandas() instead."
        raise InputError.at([], message, "no_figure")
    if kind is not None and kind not in found:
        message = say("There is no such figure here. Leave this out, or give {}.", names(found))
        raise InputError.at(["kind"], message, "unknown_figure")
    chart = found[kind or next(iter(found))]
    # A choice that this figure does not offer, such as error bars for a profile, changes nothing.
    svg = draw({**chart, **{k: v for k, v in choices.items() if k in chart or k == "width"}})
    return Drawing(tostring(svg, "unicode"), f"{svg.findtext('title')}. {svg.findtext('desc')}")


def figure_html(reply: Row) -> str:
    """Return the reply's main figure as HTML. A batch is no whole, so it shows none unasked."""
    batch = "results" in reply and "conditions" not in reply
    return "" if batch or not _charts(reply, None) else drawing(reply, None, None, {})._repr_html_()


def _charts(reply: Row, of: str | None) -> dict[str, charts.Chart]:
    """Return by kind the charts that there are of a reply or a part of it, the main one first."""
    if not has_results(reply):
        return {}
    findings = Findings.of(reply, keep_unit=False)
    regions, ids = findings.outcomes, [str(result["id"]) for result in findings.results]
    of_result, of_region = {}, {}
    if of in ids or (of is None and len(ids) == 1):
        index = 0 if of is None else ids.index(of)
        of_result = {kind: chart(findings, index) for kind, chart in _OF_A_RESULT.items()}
    if of is None and len(regions) != 1:
        of_region = {"overview": charts.overview(findings)}
    elif of is None or of in regions:
        region = regions[0] if of is None else of
        of_region = {kind: chart(findings, region) for kind, chart in _OF_A_REGION.items()}
    elif not of_result:
        known = names(filter(None, dict.fromkeys([*regions, *ids])))
        message = say("No region or result is named {}. Give one of {}.", Name(of), known)
        raise InputError.at(["of"], message, "literal_error")
    found = [*of_result.items(), *of_region.items()]
    return {kind: chart for kind, chart in found if chart}
