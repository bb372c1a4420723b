"""Draws the planner's curves: the CE against the number of sections."""

from xml.etree.ElementTree import Element

import numpy as np

from cavalieri.common.estimators import ESTIMATORS, EstimatorName
from cavalieri.presentation.figures.axes import BELOW, Frame, logarithmic
from cavalieri.presentation.figures.drawing import GREY, SERIES, Pen, legend, sheet, titled
from cavalieri.presentation.figures.specs import PlanFigure
from cavalieri.presentation.markup import el
from cavalieri.presentation.numbers import ESTIMATOR_LABELS, brief

_PENS = dict(zip(ESTIMATORS, SERIES, strict=False))
_TARGET = Pen(GREY, 1)


def plan(figure: PlanFigure) -> Element:
    """Draw each estimator's curve and the target, and mark the plans that meet it."""
    target = 100 * figure.target_ce
    curves = {name: [(n, 100 * ce) for n, ce in curve] for name, curve in figure.curves.items()}
    labels = dict(ESTIMATOR_LABELS)
    first, *others = curves
    if others and all(_coincide(figure, first, other) for other in others):
        curves, labels[first] = {first: curves[first]}, "Any estimator"
    # Low enough to show where the curves end, unless that would squeeze what is near the target.
    floor = max(min(target / 20, *(0.8 * curve[-1][1] for curve in curves.values())), target / 300)
    plans = {
        name: (chosen.sections, max(100 * chosen.ce, floor))
        for name, chosen in figure.estimates.items()
        if name in curves and chosen.sections and chosen.ce is not None
    }
    counts, ces = zip(
        *plans.values(), *(p for curve in curves.values() for p in curve), strict=True
    )
    x = logarithmic(
        min(counts), 1.05 * max(counts), figure.width / 55, "Sections through the object"
    )
    y = logarithmic(floor, 1.2 * max(*ces, 2 * target), 10, "CE (%)")
    entries = [(_PENS[name], labels[name]) for name in curves]
    key, top = legend([*entries, (_TARGET, f"Target, {brief(target)}%")], figure.width)
    frame = Frame.beside(y, figure.width, top, min(0.7 * figure.width, 300))
    lines = (
        _PENS[name].line(frame.place(x, y, ((n, max(ce, floor / 9)) for n, ce in curve)))
        for name, curve in curves.items()
    )
    needs = ", ".join(f"{brief(n, 3)} ({labels[name]})" for name, (n, _) in plans.items())
    return sheet(
        figure.width,
        frame.bottom + BELOW,
        titled("CE against the number of sections", figure.name),
        "The CE against the mean number of sections through the object, on logarithmic axes."
        + (f" Marks are plans that meet the target, in sections: {needs}." if plans else ""),
        frame.y_axis(y),
        frame.x_axis(x),
        _TARGET.line(frame.place(x, y, [(x.low, target), (x.high, target)])),
        # A nested drawing clips the curves where they dip below the axis.
        el("svg", lines, width=figure.width, height=frame.bottom),
        (_PENS[name].marks(frame.place(x, y, [point])) for name, point in plans.items()),
        key,
    )


def _coincide(figure: PlanFigure, one: EstimatorName, other: EstimatorName) -> bool:
    a, b = figure.curves[one], figure.curves[other]
    return len(a) == len(b) and np.allclose(a, b, rtol=1e-6, atol=0)
