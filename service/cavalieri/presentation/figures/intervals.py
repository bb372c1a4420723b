"""Values with their intervals: estimators side by side, and specimens by condition."""

from collections.abc import Sequence
from dataclasses import replace
from xml.etree.ElementTree import Element

from cavalieri.presentation.figures.axes import BELOW
from cavalieri.presentation.figures.columns import AXIS_ROOM, NARROWEST_COLUMN, in_columns
from cavalieri.presentation.figures.drawing import sheet, titled
from cavalieri.presentation.figures.items import DOT, MEAN, Item, ItemGroup, Measure
from cavalieri.presentation.figures.lettering import width_of
from cavalieri.presentation.figures.rows import FigureRows
from cavalieri.presentation.figures.specs import ConditionsFigure, EstimatorsFigure
from cavalieri.presentation.markup import Content
from cavalieri.presentation.numbers import ESTIMATOR_LABELS, clipped, counted, level

_MOST_ROWS = 40
# A region's name goes into the axis's title if it is no wider than this.
_ROOM_FOR_REGION = 130
_OF_REGION = {"volume": "{} volume", "number": "Cells in {}", "fraction": "{} fraction"}


def estimators(figure: EstimatorsFigure) -> Element:
    measure = Measure.of(figure, "volume", max(e.volume for e in figure.estimates.values()))
    items = []
    for name, estimate in figure.estimates.items():
        pen = replace(DOT, hollow=name != figure.recommended)
        items.append(measure.item(ESTIMATOR_LABELS[name], estimate.volume, estimate.interval, pen))
    caption = (
        f"Each estimator's volume with its {level(figure.confidence)} interval. "
        f"The filled dot ({ESTIMATOR_LABELS[figure.recommended]}) is the one to report."
    )
    height, content = _in_rows(items, measure, figure.width)
    return sheet(figure.width, height, titled("Estimators", figure.name), caption, content)


def conditions(figure: ConditionsFigure) -> Element:
    rows = sorted(figure.conditions, key=figure.rank)
    interval = f"{level(figure.confidence)} interval"
    measure = Measure.of(figure, figure.quantity, max(v.value for c in rows for v in c.values))
    pooled, width = len(rows) == 1 and rows[0].condition is None, figure.width
    title = f"{measure.title} by {'specimen' if pooled else 'condition'}"
    if figure.name and width_of(region := clipped(figure.name)) <= _ROOM_FOR_REGION:
        measure = replace(measure, title=_OF_REGION[figure.quantity].format(region))
    groups = [
        ItemGroup(
            row.condition or ("All specimens" if pooled else "No condition"),
            [measure.item(v.specimen or "unnamed", v.value, v.interval) for v in row.values],
            None if row.mean is None else measure.item("Mean", row.mean, row.interval, MEAN),
        )
        for row in rows
    ]
    specimens = [item for group in groups for item in group.items]
    caption = f"A symbol for each of {counted(len(specimens), 'specimen')}."
    if pooled and len(specimens) <= _MOST_ROWS:
        shown = specimens + [g.mean for g in groups if g.mean and g.mean.interval]
        height, content = _in_rows(shown, measure, width)
        caption += f" Lines are {interval}s." * any(item.interval for item in shown)
    elif len(groups) <= (width - AXIS_ROOM) / NARROWEST_COLUMN:
        width, height, content, notes = in_columns(
            groups, figure.comparisons, measure, width, interval
        )
        caption += notes
    else:
        means = [replace(g.mean, name=g.name, pen=DOT) for g in groups if g.mean]
        shown = means or specimens
        height, content = _in_rows(shown[:_MOST_ROWS], measure, width)
        if means:
            caption = f"Each dot is a condition's mean, with its {interval}."
        if len(shown) > _MOST_ROWS:
            caption += f" The first {_MOST_ROWS} of {len(shown):,} are drawn."
    return sheet(width, height, titled(title, figure.name), caption, content)


def _in_rows(items: Sequence[Item], measure: Measure, width: float) -> tuple[float, Content]:
    rows = FigureRows.named([item.name for item in items], width)
    frame = rows.frame
    scale = measure.scale(items, (frame.right - frame.left) / 55)
    content = [frame.x_axis(scale, grid=True), rows.names]
    for item, y in zip(items, rows.heights, strict=True):
        pen = replace(MEAN, shape="diamond") if item.pen == MEAN else item.pen
        content += [
            item.interval and pen.line([(frame.x(scale, end), y) for end in item.interval]),
            pen.marks([(frame.x(scale, item.value), y)]),
        ]
    return frame.bottom + BELOW, content
