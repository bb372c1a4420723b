"""Draws where a variance comes from, within one stack or across a study."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element

from cavalieri.common.errors import InputError
from cavalieri.presentation.figures.axes import BELOW, linear
from cavalieri.presentation.figures.drawing import BLUE, PALE, Pen, sheet, text, titled
from cavalieri.presentation.figures.rows import FigureRows
from cavalieri.presentation.figures.specs import BudgetFigure, Figure, StudyBudgetFigure
from cavalieri.presentation.markup import el
from cavalieri.presentation.numbers import clipped

_IN_A_STACK = {
    "sampling": "Sectioning",
    "placement": "Uneven gaps",
    "dropout": "Lost sections",
    "noise": "Measuring",
}
_IN_A_STUDY = {
    "between_specimens": "Between specimens",
    "between_tracings": "Between tracings",
    "sampling": "Sampling",
}
_MOST_CONDITIONS = 12


def budget(figure: BudgetFigure) -> Element:
    """Draw each source's share of one result's variance."""
    variances = {_IN_A_STACK[source]: part for source, part in figure.parts.items()}
    return _by_source(figure, variances, "this result's variance")


def study_budget(figure: StudyBudgetFigure) -> Element:
    """Draw the sources of a study's scatter, or only sampling's share if no one traced twice."""
    if figure.budget:
        cvs = figure.budget.items()
        variances = {_IN_A_STUDY[source]: cv**2 for source, cv in cvs if cv is not None}
        return _by_source(figure, variances, "the variance among specimens traced once")
    shares = [
        (row.group or "All specimens", min(row.sampling_share, 1))
        for row in figure.conditions
        if row.sampling_share is not None
    ]
    if not shares:
        message = "Give a `budget`, or a condition with a `sampling_share`."
        raise InputError.at(["conditions"], message, "missing")
    shown = shares[:_MOST_CONDITIONS]
    listed = ", ".join(f"{clipped(name)} {_whole(share)}" for name, share in shown)
    caption = (
        f"The share of the variance between specimens that their CEs explain: {listed}"
        f"{' and others' * (len(shares) > len(shown))}. The rest lies between the specimens "
        "themselves, or between tracings. With few specimens this is a rough guide."
    )
    caption += " A share above 100% is drawn as 100%." * any(share == 1 for _, share in shown)
    return _bars(figure, shown, "Sampling's share of the variance", caption)


def _by_source(figure: Figure, variances: dict[str, float], whole: str) -> Element:
    total = sum(variances.values()) or 1
    shares = [(source, part / total) for source, part in variances.items()]
    listed = ", ".join(f"{source.lower()} {_whole(share)}" for source, share in shares)
    return _bars(figure, shares, "Share of the variance", f"Shares of {whole}: {listed}.")


def _bars(figure: Figure, shares: Sequence[tuple[str, float]], axis: str, caption: str) -> Element:
    rows = FigureRows.named([name for name, _ in shares], figure.width, margin=48)
    frame = rows.frame
    scale = linear([0, 100], min((frame.right - frame.left) / 40, 6), axis, "%")
    wholes = Pen(PALE, 16).line(*([(frame.left, y), (frame.right, y)] for y in rows.heights))
    content = [wholes, frame.x_axis(scale), rows.names]
    for (_, share), y in zip(shares, rows.heights, strict=True):
        end = frame.x(scale, 100 * share)
        content += [
            el("rect", x=frame.left, y=y - 8, width=end - frame.left, height=16, fill=BLUE),
            text(end + 5, y, _whole(share), "start"),
        ]
    title = titled("Error budget", figure.name)
    return sheet(figure.width, frame.bottom + BELOW, title, caption, content)


def _whole(share: float) -> str:
    return "<1%" if 0 < share < 0.01 else ">99%" if 0.99 < share < 1 else f"{share:.0%}"
