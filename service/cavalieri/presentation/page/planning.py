"""Arranges the planner's answers for the page."""

from collections.abc import Sequence

from cavalieri.presentation.markup import Content
from cavalieri.presentation.page.printer import PagePrinter, card
from cavalieri.presentation.page.questions import refusal
from cavalieri.presentation.views.blocks import Illustration, Panel, Remark, Row, View
from cavalieri.presentation.views.plans import plan_view, scatter_source, specimens_view

_PRINTER = PagePrinter()
_DIPS = Remark(
    "The dips hold only for an object of exactly this length, so a plan lies beyond the last peak "
    "above the target."
)


def plan(reply: Row, curve: Row | None) -> Content:
    """Return the plan to follow, with the figure of its curve folded below it."""
    drawn: View = [Illustration(curve), _DIPS] if curve else []
    figure = Panel("CE against the number of sections", drawn, True, "curve")
    return card("Which sections to measure", _PRINTER.view([*plan_view(reply), figure]))


def specimens(reply: Row, measured_on: int) -> Content:
    """Return how many animals are needed. `measured_on` specimens gave the CV, or else none."""
    source = scatter_source(measured_on) if measured_on else ""
    return card("Animals needed", _PRINTER.view(specimens_view(reply, source)))


def refused(title: str, faults: Sequence[Row]) -> Content:
    """Return why the planner has no answer. Its form is in view, so no button leads there."""
    return refusal(_PRINTER, title, faults, with_controls=False)
