"""Draws all regions of a study in one figure: how the conditions differ, or how large each is."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from statistics import fmean, median
from typing import TypeVar
from xml.etree.ElementTree import Element

from cavalieri.presentation.figures.axes import AXIS, linear, logarithmic
from cavalieri.presentation.figures.drawing import sheet, titled
from cavalieri.presentation.figures.items import (
    Item,
    ItemGroup,
    ValueAxis,
    bar_name,
    extent,
    thinned,
)
from cavalieri.presentation.figures.rows import FigureRows
from cavalieri.presentation.figures.significance import is_adjusted, on_tests, p_name, p_number
from cavalieri.presentation.figures.specs import Condition, Effect, EffectsFigure, MeansFigure
from cavalieri.presentation.numbers import in_unit, level

R = TypeVar("R", Condition, Effect)

_MOST_ROWS, _MOST_DOTS_IN_A_ROW = 30, 100
# Sizes that differ by more than this factor are drawn on a logarithmic axis.
_WIDE_RANGE = 100
# The axis of differences ends at this percentage, or at three times what is usual if that is more.
_USUAL_REACH = 200
# A control's mean that is this small beside the difference is as good as 0.
_NEGLIGIBLE = 1e-9


def effects(figure: EffectsFigure) -> Element:
    """Draw each region's difference from the control, as a percentage of the control's mean."""
    adjusted = is_adjusted(figure.effects)
    shown = _foremost(figure.effects, lambda effect: 2 if effect.p is None else effect.p)
    groups = [
        ItemGroup(
            effect.region or "No region",
            _percentage(effect),
            heading=f"{effect.condition} against {effect.control}"
            + (f", {effect.stratum}" if effect.stratum else ""),
            note=p_number(effect, adjusted),
        )
        for effect in shown
    ]
    rows, ends = FigureRows.of(groups, figure.width, p_name(adjusted)), [0, *extent(groups)]
    reach = max(_USUAL_REACH, 3 * median(map(abs, ends)))
    low, high = max(min(ends), -reach), min(max(ends), reach)
    margin = (high - low) / 25
    scale = linear([low - margin, high + margin], rows.steps + 1, "Difference", "%")
    scale = scale.within(low - 2 * margin, high + 2 * margin) if margin else scale
    zero = rows.frame.x(scale, 0)
    caption = (
        "A dot is the difference between two conditions, as a percentage of the control's mean. "
        f"Its line is the {level(figure.confidence)} interval"
        f"{', which is not adjusted' * adjusted}.{on_tests(shown, adjusted)}"
    )
    if min(ends) < scale.low or max(ends) > scale.high:
        caption += " An arrow points to what lies beyond the axis."
    if any(group.mean is None for group in groups):
        caption += " A row has no dot where there is no difference to give as a percentage."
    title = "All regions by condition"
    if len(shown) < len(figure.effects):
        title = "Regions by condition"
        caption += (
            f" Of {len(figure.effects):,} comparisons, the {len(shown)} with the smallest p are "
            "drawn."
        )
    content = rows.drawn(
        groups, scale, AXIS.line([(zero, rows.frame.top), (zero, rows.frame.bottom)])
    )
    title = titled(title, figure.name)
    return sheet(figure.width, rows.height, title, caption, content)


def _percentage(effect: Effect) -> Item | None:
    if effect.difference is None or not effect.baseline:
        return None
    values = (effect.difference, *(effect.interval or ()))
    if effect.baseline < _NEGLIGIBLE * max(map(abs, values)):
        return None
    value, *ends = (100 * (each / effect.baseline) for each in values)
    return Item(effect.region or "", value, (ends[0], ends[1]) if ends else None)


def regions(figure: MeansFigure) -> Element:
    """Draw each region's specimens and their mean, or the one specimen with its interval."""
    axis = ValueAxis.of_means(figure)
    shown = _foremost(figure.conditions, lambda row: -fmean(v.value for v in row.values))
    groups = [_region(row, axis, figure) for row in shown]
    rows = FigureRows.of(groups, figure.width)
    values = extent(_without_bars(group) for group in groups)
    wide = not figure.from_zero and 1e-100 < min(values) < max(values) / _WIDE_RANGE
    if wide:
        title = in_unit(axis.title, axis.unit)
        scale = logarithmic(min(values) / 2, 2 * max(values), max(rows.steps, 4), title)
    else:
        scale = axis.scale(groups, rows.steps)
    notes = [
        "An open symbol is a specimen." * any(group.items for group in groups),
        f"A diamond is their mean {bar_name(figure)}." * any(g.items and g.mean for g in groups),
        f"A filled dot is one specimen, with its own {level(figure.confidence)} interval."
        * any(not group.items for group in groups),
        "The axis is logarithmic." * wide,
    ]
    if some := len(shown) < len(figure.conditions):
        notes.append(f"The {len(shown)} largest of {len(figure.conditions):,} are drawn.")
    caption = " ".join(filter(None, notes))
    title = titled("The largest regions" if some else "All regions", figure.name)
    return sheet(figure.width, rows.height, title, caption, rows.drawn(groups, scale))


def _region(row: Condition, axis: ValueAxis, figure: MeansFigure) -> ItemGroup:
    name, specimens = row.region or "No region", axis.specimens(row)
    if len(specimens) == 1:
        return ItemGroup(name, specimens[0], heading=row.group)
    dots = thinned(specimens, 1 + len(specimens) // _MOST_DOTS_IN_A_ROW)
    dots = [replace(dot, interval=None) for dot in dots]
    return ItemGroup(name, axis.mean(row, figure.bars), dots, heading=row.group)


def _without_bars(group: ItemGroup) -> ItemGroup:
    return replace(group, mean=group.mean and replace(group.mean, interval=None))


def _foremost(rows: Sequence[R], rank: Callable[[R], float]) -> list[R]:
    """Return the rows group by group. Of too many, keep those of the lowest rank, lowest first."""
    order = {group: k for k, group in enumerate(dict.fromkeys(row.group for row in rows))}
    if len(rows) > _MOST_ROWS:
        rows = sorted(rows, key=rank)[:_MOST_ROWS]
    return sorted(rows, key=lambda row: order[row.group])
