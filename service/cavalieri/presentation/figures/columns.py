"""Lays out the dot plot: a column per condition, with its specimens, its mean and its p value."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from cavalieri.presentation.figures.axes import AXIS, GRID, Frame, Scale
from cavalieri.presentation.figures.drawing import Pen, Point, label, legend, text
from cavalieri.presentation.figures.items import Item, ItemGroup, ValueAxis, pair_lines
from cavalieri.presentation.figures.lettering import LINE, labels, width_of
from cavalieri.presentation.markup import Content, el

_NARROWEST_COLUMN, _AXIS_ROOM = 48, 100
# With this, two conditions fit one column of a journal, 85 mm wide.
_USUAL_COLUMN = 110
_WIDEST_NAME, _DOT_PITCH, _BRACKET_PITCH = 180, 11, 22
_MEAN_KEY = Pen(width=0, shape="mean")


class Bracket(NamedTuple):
    """A test between two columns, in words."""

    first: int
    second: int
    words: str


class Columns(NamedTuple):
    width: float
    height: float
    content: Content
    own_intervals: bool
    """Whether the specimens had room for their own intervals."""


def fit_in_columns(groups: Sequence[ItemGroup], room: float) -> bool:
    """Tell whether each group can have a column of its own at this width."""
    return len(groups) <= (room - _AXIS_ROOM) / _NARROWEST_COLUMN


def in_columns(
    groups: Sequence[ItemGroup], brackets: Sequence[Bracket], axis: ValueAxis, room: float, key: str
) -> Columns:
    """Draw a column per group, no wider than the groups need. `key` explains the means."""
    most = max(len(group.items) for group in groups)
    widest = min(max(width_of(group.name) for group in groups), _WIDEST_NAME)
    column = max(_USUAL_COLUMN, widest + 8, _DOT_PITCH * most + 44)
    width = min(room, _AXIS_ROOM + column * max(len(groups), 2))
    slot = (width - _AXIS_ROOM) / len(groups)
    band = max(0.85 * slot - 30, 12)
    roomy = most <= max(band / 5, 6)
    own_intervals = roomy and not any(group.paired for group in groups)
    if not own_intervals:
        groups = [replace(g, items=[replace(i, interval=None) for i in g.items]) for g in groups]

    scale = axis.scale(groups, 7)
    explained, top = legend([(_MEAN_KEY, key)] * bool(key), width)
    frame = Frame.beside(scale, width, top, 240)
    slot = (frame.right - frame.left) / len(groups)
    middles = [frame.left + (k + 0.5) * slot for k in range(len(groups))]
    tests, rise = _brackets(brackets, middles, width)
    frame = replace(frame, top=frame.top + rise, bottom=frame.bottom + rise)

    symbols, places = [], []
    for k, (group, middle) in enumerate(zip(groups, middles, strict=True)):
        # Pairs stand in one line, and the first mean on the left, clear of the joining lines.
        step = 0 if group.paired else min(band / len(group.items), 14)
        leads = group.paired and (k == 0 or groups[k - 1].heading != group.heading)
        side = 0 if not group.mean else -1 if leads else 1
        reach = step * (len(group.items) - 1) / 2
        xs = [middle - 10 * side - reach + j * step for j in range(len(group.items))]
        dots = [(x, frame.y(scale, item.value)) for x, item in zip(xs, group.items, strict=True)]
        places.append({item.name: dot for item, dot in zip(group.items, dots, strict=True)})
        symbols.append(_specimens(group.items, dots, frame, scale, roomy))
        if group.mean:
            symbols.append(_symbol(group.mean, middle + side * (reach + 10), frame, scale))
    names, bottom = _names(groups, frame)
    content = [
        frame.y_axis(scale),
        AXIS.line([(frame.left, frame.bottom), (frame.right, frame.bottom)]),
        explained,
        names,
        pair_lines(groups, places),
        symbols,
        el("g", tests, transform=f"translate(0 {frame.top:.1f})"),
    ]
    return Columns(width, bottom, content, own_intervals)


def _specimens(
    items: Sequence[Item], dots: Sequence[Point], frame: Frame, scale: Scale, roomy: bool
) -> Content:
    if not roomy:
        return replace(items[0].pen, hollow=True).marks(dots)
    return [_symbol(item, x, frame, scale) for item, (x, _) in zip(items, dots, strict=True)]


def _symbol(item: Item, x: float, frame: Frame, scale: Scale) -> Content:
    return [
        item.interval and item.pen.line([(x, frame.y(scale, end)) for end in item.interval]),
        item.pen.marks([(x, frame.y(scale, item.value))], item.name),
    ]


def _names(groups: Sequence[ItemGroup], frame: Frame) -> tuple[Content, float]:
    """Write each column's name and note, and the headings below. Return where they end too."""
    slot = (frame.right - frame.left) / len(groups)
    names = labels([group.name for group in groups], slot - 6, 3)
    y = frame.bottom + 14 + LINE * max(map(len, names))
    content: list[Content] = []
    for k, (group, lines) in enumerate(zip(groups, names, strict=True)):
        middle = frame.left + (k + 0.5) * slot
        content += [
            label(middle, frame.bottom + 14, lines, group.name),
            text(middle, y, group.note),
        ]
    if not any(group.heading for group in groups):
        return content, y + 12
    sizes = {heading: len(list(own)) for heading, own in groupby(g.heading for g in groups)}
    headings = labels(list(sizes), 0.9 * min(sizes.values()) * slot - 6, 3)
    right = frame.left
    for (heading, size), lines in zip(sizes.items(), headings, strict=True):
        left, right = right, right + size * slot
        content += [
            GRID.line([(left, frame.top), (left, frame.bottom)]) if left > frame.left else None,
            AXIS.line([(left + 6, y + 11), (right - 6, y + 11)]),
            el("g", label((left + right) / 2, y + 23, lines, heading), font_weight=700),
        ]
    return content, y + 20 + LINE * max(map(len, headings))


def _brackets(
    brackets: Sequence[Bracket], middles: Sequence[float], width: float
) -> tuple[Content, float]:
    """Stack the brackets upwards from 0, each as low as it has room. Return their height too."""
    levels: list[list[tuple[float, float]]] = []
    content: list[Content] = []
    for first, second, words in sorted(brackets, key=lambda b: abs(b.first - b.second)):
        a, b, half = *sorted((middles[first], middles[second])), width_of(words) / 2
        x = min(max((a + b) / 2, half), width - half)
        left, right = min(a, x - half), max(b, x + half)
        free = (all(right < low or high < left for low, high in taken) for taken in levels)
        level = next((k for k, fits in enumerate(free) if fits), len(levels))
        if level == len(levels):
            levels.append([])
        levels[level].append((left, right))
        y = -9 - _BRACKET_PITCH * level
        content += [AXIS.line([(a, y + 4), (a, y), (b, y), (b, y + 4)]), text(x, y - 8, words)]
    return content, _BRACKET_PITCH * len(levels)
