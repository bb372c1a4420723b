"""Draws values with their error bars: estimators side by side, and specimens by condition."""

from collections.abc import Sequence
from dataclasses import replace
from math import ceil
from typing import NamedTuple
from xml.etree.ElementTree import Element

from cavalieri.presentation.figures.columns import Bracket, fit_in_columns, in_columns
from cavalieri.presentation.figures.drawing import SERIES, sheet, titled
from cavalieri.presentation.figures.items import DOT, ItemGroup, ValueAxis, bar_name, thinned
from cavalieri.presentation.figures.lettering import fitted, width_of
from cavalieri.presentation.figures.rows import MOST_ROWS, FigureRows
from cavalieri.presentation.figures.significance import (
    is_adjusted,
    on_tests,
    p_name,
    p_number,
    p_words,
)
from cavalieri.presentation.figures.specs import ConditionsFigure, EstimatorsFigure
from cavalieri.presentation.markup import Content
from cavalieri.presentation.numbers import ESTIMATOR_LABELS, clipped, counted, level

_MOST_DOTS, _MOST_IN_A_STRATUM = 2000, 6
# A region's name goes into the axis's title if it is no wider than this.
_ROOM_FOR_REGION = 130
_OF_REGION = {"volume": "{} volume", "number": "Cells in {}", "fraction": "{} fraction"}


class _Picture(NamedTuple):
    width: float
    height: float
    content: Content
    notes: str
    """What the caption must add."""


def estimators(figure: EstimatorsFigure) -> Element:
    """Draw each estimator's volume with its interval."""
    axis = ValueAxis.of(figure, "volume", max(e.volume for e in figure.estimates.values()))
    groups = []
    for name, estimate in figure.estimates.items():
        pen = replace(DOT, hollow=name != figure.recommended)
        item = axis.item(name, estimate.volume, estimate.interval, pen)
        groups.append(ItemGroup(ESTIMATOR_LABELS[name], item))
    caption = (
        f"Each estimator's volume with its {level(figure.confidence)} interval. "
        f"The filled dot ({ESTIMATOR_LABELS[figure.recommended]}) is the one to report."
    )
    width, height, content, _ = _in_rows(groups, axis, figure.width, "")
    return sheet(width, height, titled("Estimators", figure.name), caption, content)


def conditions(figure: ConditionsFigure) -> Element:
    """Draw a symbol per specimen and each condition's mean, with the strata side by side."""
    axis = ValueAxis.of_means(figure)
    pooled = len(figure.conditions) == 1 and not figure.conditions[0].group
    title = titled(f"{axis.title} by {'specimen' if pooled else 'condition'}", figure.name)
    if figure.name and figure.formula:
        axis = replace(axis, title=fitted(figure.name, 1.4 * _ROOM_FOR_REGION))
    elif figure.name and width_of(region := clipped(figure.name)) <= _ROOM_FOR_REGION:
        axis = replace(axis, title=_OF_REGION.get(figure.quantity, "{}").format(region))
    groups = _groups(figure, axis)
    stride = ceil(sum(len(group.items) for group in groups) / _MOST_DOTS)
    groups = [replace(group, items=thinned(group.items, stride)) for group in groups]
    if pooled and len(groups[0].items) <= MOST_ROWS:
        picture = _row_per_specimen(figure, groups[0], axis)
    elif fit_in_columns(groups, figure.width) and _conditions_in(figure) <= _MOST_IN_A_STRATUM:
        picture = _column_per_condition(figure, groups, axis)
    else:
        picture = _row_per_condition(figure, groups, axis)
    caption = f"The formula is {clipped(figure.formula)}. " if figure.formula else ""
    caption += _on_specimens(figure) + f" One in {stride} is drawn, in order of size." * (
        stride > 1
    )
    caption += _on_pairs(figure)
    return sheet(picture.width, picture.height, title, caption + picture.notes, picture.content)


def _conditions_in(figure: ConditionsFigure) -> int:
    return len({row.condition for row in figure.conditions})


def _groups(figure: ConditionsFigure, axis: ValueAxis) -> list[ItemGroup]:
    """Return a group per condition and stratum. A condition looks the same in every stratum."""
    rows = figure.conditions
    order = {name: k for k, name in enumerate(dict.fromkeys(row.condition for row in rows))}
    paired = {
        (name, test.stratum)
        for test in figure.comparisons
        for name in (test.control, test.condition)
        if test.test == "paired"
    }
    has_conditions, has_strata = any(order), any(row.stratum for row in rows)
    groups = []
    for row in rows:
        pen = replace(SERIES[order[row.condition] % len(SERIES)], dash=None)
        stratum = (row.stratum or "No stratum") * has_strata
        name = row.condition or "No condition" if has_conditions else stratum or "All specimens"
        groups.append(
            ItemGroup(
                name,
                axis.mean(row, figure.bars),
                axis.specimens(row, pen),
                heading=stratum * has_conditions,
                paired=(row.condition, row.stratum) in paired,
                note=f"n = {len(row.values):,}",
            )
        )
    return groups


def _on_specimens(figure: ConditionsFigure) -> str:
    """Return the caption's sentence on what the symbols are, and how many specimens they show."""
    values = [value for row in figure.conditions for value in row.values]
    if figure.specimens is None:
        return f"A symbol for each of {counted(len(values), 'result')}."
    words = f"A symbol for each of {counted(figure.specimens, 'specimen')}"
    if len(values) == 1:
        words = "The symbol is one specimen"
    elif figure.specimens < len(values):
        words += ", in each group in which it was measured"
    if any(value.samples > 1 for value in values):
        return words + ". A specimen is the mean of its samples."
    return (
        words
        + "."
        + " A specimen is the mean of its tracings." * any(value.tracings > 1 for value in values)
    )


def _on_pairs(figure: ConditionsFigure) -> str:
    """Return the caption's sentences on the lines, and on specimens that have no partner."""
    sizes = {(row.condition, row.stratum): len(row.values) for row in figure.conditions}
    paired = [test for test in figure.comparisons if test.test == "paired"]
    alone = any(
        sizes.get((name, test.stratum), 0) > test.pairs
        for test in paired
        for name in (test.control, test.condition)
        if test.pairs
    )
    return " Grey lines join each specimen's values." * bool(paired) + (
        " A value without a partner counts in the mean, but not in the test." * alone
    )


def _row_per_specimen(figure: ConditionsFigure, group: ItemGroup, axis: ValueAxis) -> _Picture:
    rows = [ItemGroup(item.name, item) for item in (*group.items, group.mean) if item]
    own = any(item.interval for item in group.items)
    notes = f" Coloured lines are {level(figure.confidence)} intervals." * own
    notes += f" The diamond is their mean {bar_name(figure)}." * bool(group.mean)
    return _in_rows(rows, axis, figure.width, notes)


def _column_per_condition(
    figure: ConditionsFigure, groups: Sequence[ItemGroup], axis: ValueAxis
) -> _Picture:
    column = {(row.condition, row.stratum): k for k, row in enumerate(figure.conditions)}
    tests = [
        test
        for test in figure.comparisons
        if test.p is not None
        if {(test.control, test.stratum), (test.condition, test.stratum)} <= column.keys()
    ][: len(groups)]
    adjusted = is_adjusted(tests)
    brackets = [
        Bracket(
            column[test.control, test.stratum],
            column[test.condition, test.stratum],
            p_words(test, adjusted),
        )
        for test in tests
    ]
    key = f"Mean {bar_name(figure)}" * any(group.mean for group in groups)
    drawn = in_columns(groups, brackets, axis, figure.width, key)
    notes = ""
    if drawn.own_intervals and any(item.interval for group in groups for item in group.items):
        interval = f"{level(figure.confidence)} intervals"
        notes += f" Coloured lines are their own {interval}, where longer than the symbol."
    notes += f" The cross beside a group is its mean {bar_name(figure)}." * bool(key)
    return _Picture(drawn.width, drawn.height, drawn.content, notes + on_tests(tests, adjusted))


def _row_per_condition(
    figure: ConditionsFigure, groups: Sequence[ItemGroup], axis: ValueAxis
) -> _Picture:
    tests = {(test.condition, test.stratum): test for test in figure.comparisons}
    adjusted = is_adjusted(figure.comparisons)
    rows = [
        replace(
            group,
            items=[replace(item, interval=None) for item in group.items],
            note=p_number(test, adjusted) if test else "",
        )
        for group, row in zip(groups[:MOST_ROWS], figure.conditions, strict=False)
        for test in [tests.get((row.condition or "", row.stratum))]
    ]
    notes = f" A diamond is a mean {bar_name(figure)}." * any(row.mean for row in rows)
    if any(row.note for row in rows):
        notes += f" Each condition is compared with {clipped(figure.comparisons[0].control)}."
        notes += on_tests(figure.comparisons, adjusted)
    if len(groups) > MOST_ROWS:
        notes += f" The first {MOST_ROWS} of {len(groups):,} groups are drawn."
    return _in_rows(rows, axis, figure.width, notes, p_name(adjusted))


def _in_rows(
    groups: Sequence[ItemGroup], axis: ValueAxis, width: float, notes: str, over_notes: str = ""
) -> _Picture:
    rows = FigureRows.of(groups, width, over_notes)
    return _Picture(width, rows.height, rows.drawn(groups, axis.scale(groups, rows.steps)), notes)
