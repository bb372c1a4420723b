"""The dot plot: a column per condition, with its specimens, its mean and its p value."""

from collections.abc import Sequence
from dataclasses import replace
from math import ceil
from typing import NamedTuple

from cavalieri.presentation.figures.axes import AXIS, Frame
from cavalieri.presentation.figures.drawing import SERIES, Pen, label, legend, text
from cavalieri.presentation.figures.items import MEAN, Item, ItemGroup, Measure
from cavalieri.presentation.figures.lettering import LINE, labels, width_of
from cavalieri.presentation.figures.specs import DrawnComparison
from cavalieri.presentation.markup import Content
from cavalieri.presentation.numbers import p_value

NARROWEST_COLUMN = 52
AXIS_ROOM = 100
# With this, two conditions fit one column of a journal, 85 mm wide.
_USUAL_COLUMN = 110
_WIDEST_NAME, _DOT_PITCH, _BRACKET_PITCH = 180, 11, 22
_MOST_DOTS, _MOST_BRACKETS = 2000, 5
_MEAN_KEY = Pen(width=0, shape="mean")


class Drawn(NamedTuple):
    width: float
    height: float
    content: Content
    notes: str
    """What the caption must add."""


def in_columns(
    groups: Sequence[ItemGroup],
    comparisons: Sequence[DrawnComparison],
    measure: Measure,
    room: float,
    interval: str,
) -> Drawn:
    """No wider than the groups need."""
    specimens = [item for group in groups for item in group.items]
    means = [group.mean for group in groups if group.mean]
    most = max(len(group.items) for group in groups)
    widest = min(max(width_of(group.name) for group in groups), _WIDEST_NAME)
    column = max(_USUAL_COLUMN, widest + 8, _DOT_PITCH * most + 44)
    width = min(room, AXIS_ROOM + column * max(len(groups), 2))
    scale = measure.scale(specimens + means, 7)
    key, top = legend([(_MEAN_KEY, f"Mean and its {interval}")] * bool(means), width)
    tests, on_tests = _tests(groups, comparisons)
    frame = Frame.beside(scale, width, top + _BRACKET_PITCH * len(tests), 240)
    slot = (frame.right - frame.left) / len(groups)
    middles = [frame.left + (k + 0.5) * slot for k in range(len(groups))]
    band = max(0.85 * slot - 30, 12)
    roomy, stride = most <= max(band / 5, 6), ceil(len(specimens) / _MOST_DOTS)
    names = labels([group.name for group in groups], slot - 6, 3)
    below = frame.bottom + 14 + LINE * max(map(len, names))
    floor = AXIS.line([(frame.left, frame.bottom), (frame.right, frame.bottom)])
    content = [frame.y_axis(scale), floor, key]

    def drawn(item: Item, x: float, pen: Pen) -> Content:
        return [
            item.interval and pen.line([(x, frame.y(scale, end)) for end in item.interval]),
            pen.marks([(x, frame.y(scale, item.value))], item.name),
        ]

    for k, (group, name, middle) in enumerate(zip(groups, names, middles, strict=True)):
        pen, shown = replace(SERIES[k % len(SERIES)], dash=None), _thinned(group.items, stride)
        step = min(band / len(shown), 14)
        start = middle - step * (len(shown) - 1) / 2 - 12 * bool(group.mean)
        places = [(item, start + j * step) for j, item in enumerate(shown)]
        if roomy:
            content += [drawn(item, x, pen) for item, x in places]
        else:
            dots = [(x, frame.y(scale, item.value)) for item, x in places]
            content.append(replace(pen, hollow=True).marks(dots))
        content += [
            drawn(group.mean, places[-1][1] + 22, MEAN) if group.mean else None,
            label(middle, frame.bottom + 14, name, group.name),
            text(middle, below, f"n = {len(group.items):,}"),
        ]
    for k, (first, second, words) in enumerate(tests):
        a, b, y = middles[first], middles[second], frame.top - 9 - _BRACKET_PITCH * k
        bracket = AXIS.line([(a, y + 4), (a, y), (b, y), (b, y + 4)])
        content += [bracket, text((a + b) / 2, y - 8, words)]

    notes = f" One in {stride} is drawn, in order of size." * (stride > 1)
    if roomy and any(item.interval for item in specimens):
        notes += f" Coloured lines are their own {interval}s, where longer than the symbol."
    if means:
        notes += f" Black bars are means, with the {interval} of the mean."
    return Drawn(width, below + 12, content, notes + on_tests)


def _tests(
    groups: Sequence[ItemGroup], comparisons: Sequence[DrawnComparison]
) -> tuple[list[tuple[int, int, str]], str]:
    """Each test's two columns and its words, the closest pair first; and a note on the tests."""
    columns = {group.name: k for k, group in enumerate(groups)}
    made = [c for c in comparisons if c.p is not None and {c.control, c.condition} <= {*columns}]
    if not 0 < len(made) <= _MOST_BRACKETS:
        return [], ""
    adjusted = any(c.p_holm not in (None, c.p) for c in made)
    tests = [
        (columns[c.control], columns[c.condition], f"{name} {'= ' * (p[0] != '<')}{p}")
        for c in made
        for name, p in [("Holm's p", p_value(c.p_holm)) if adjusted else ("p", p_value(c.p))]
    ]
    note = ", adjusted by Holm's method for all of the study's comparisons" * adjusted
    return sorted(tests, key=lambda t: abs(t[0] - t[1])), f" The p is by Welch's t test{note}."


def _thinned(items: Sequence[Item], stride: int) -> list[Item]:
    """Chosen by rank, which keeps their spread and both extremes."""
    ranks = sorted(range(len(items)), key=lambda k: items[k].value)
    return [items[k] for k in sorted({*ranks[::stride], ranks[-1]})]
