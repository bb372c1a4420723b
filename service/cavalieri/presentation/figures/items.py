"""Values with their error bars, in the unit that they are shown in."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from math import sqrt
from typing import Self

from cavalieri.presentation.figures.axes import Scale, linear
from cavalieri.presentation.figures.drawing import BLUE, GREY, Pen, Point
from cavalieri.presentation.figures.specs import (
    Bars,
    Condition,
    Interval,
    IntervalsFigure,
    MeansFigure,
    Quantity,
)
from cavalieri.presentation.markup import Content
from cavalieri.presentation.numbers import conversion, level, readable_unit

DOT = Pen(BLUE, shape="circle")
MEAN = Pen(width=1.8, shape="bar")
_PAIR = Pen(GREY, 1)


@dataclass(frozen=True)
class Item:
    """One symbol, with the two ends of the bar through it."""

    name: str
    value: float
    interval: Interval | None
    pen: Pen = DOT


@dataclass(frozen=True)
class ItemGroup:
    """One row or column of a figure: a value with its bar, and the specimens behind it."""

    name: str
    mean: Item | None
    items: Sequence[Item] = ()
    heading: str = ""
    """Neighbours with the same heading stand together, as the conditions of a stratum do."""
    paired: bool = False
    """Whether lines join its specimens to those of the other paired groups under its heading."""
    note: str = ""


@dataclass(frozen=True)
class ValueAxis:
    """What is plotted, and the factor that brings it to the unit shown."""

    title: str
    unit: str | None
    factor: float
    from_zero: bool = False

    @classmethod
    def of(cls, figure: IntervalsFigure, quantity: Quantity, largest: float) -> Self:
        if quantity == "number":
            return cls("Number of cells", None, 1)
        if quantity == "fraction":
            return cls("Fraction", "%", 100)
        if quantity == "ratio":
            return cls("Ratio", None, 1)
        if figure.display_unit:
            return cls("Volume", *conversion(figure.unit, figure.display_unit))
        return cls("Volume", *readable_unit(figure.unit, largest))

    @classmethod
    def of_means(cls, figure: MeansFigure) -> Self:
        largest = max(abs(v.value) for row in figure.conditions for v in row.values)
        axis = cls.of(figure, figure.quantity, largest)
        return cls(axis.title, axis.unit, axis.factor, figure.from_zero)

    def item(self, name: str, value: float, interval: Interval | None, pen: Pen = DOT) -> Item:
        ends = interval and (self.factor * interval[0], self.factor * interval[1])
        return Item(name, self.factor * value, ends, pen)

    def specimens(self, row: Condition, pen: Pen = DOT) -> list[Item]:
        return [self.item(v.specimen or "unnamed", v.value, v.interval, pen) for v in row.values]

    def mean(self, row: Condition, bars: Bars) -> Item | None:
        """Return a group's mean, with the bar that was chosen. One specimen has no mean."""
        if row.mean is None or len(row.values) < 2:
            return None
        if bars == "interval":
            return self.item("Mean", row.mean, row.interval, MEAN)
        half = None if row.sd is None else row.sd / sqrt(len(row.values) if bars == "sem" else 1)
        ends = None if half is None else (row.mean - half, row.mean + half)
        return self.item("Mean", row.mean, ends, MEAN)

    def scale(self, groups: Iterable[ItemGroup], count: float) -> Scale:
        """Return a scale that holds every symbol and bar, in about `count` steps."""
        ends = extent(groups)
        low, high = min(ends), max(ends)
        if self.from_zero or 0 <= low < high / 3:
            low, high = min(low, 0), max(high, 0)
        margin = (high - low) / 25
        padded = [low and low - margin, high and high + margin]
        return linear(padded, count, self.title, self.unit)


def extent(groups: Iterable[ItemGroup]) -> list[float]:
    """Return every value and every end of a bar."""
    items = (item for group in groups for item in (*group.items, group.mean) if item)
    return [end for item in items for end in (item.value, *(item.interval or ()))]


def bar_name(figure: MeansFigure) -> str:
    """Return what the bar through a mean shows, in words that follow "mean"."""
    interval = f"with its {level(figure.confidence)} interval"
    return {"interval": interval, "sd": "± SD", "sem": "± SEM"}[figure.bars]


def pair_lines(groups: Sequence[ItemGroup], places: Sequence[Mapping[str, Point]]) -> Content:
    """Join each specimen's symbols. `places` says where each group's specimens were drawn."""
    runs: dict[tuple[str, str], list[Point]] = {}
    for group, own in zip(groups, places, strict=True):
        for name, point in own.items() if group.paired else ():
            runs.setdefault((group.heading, name), []).append(point)
    joined = [run for run in runs.values() if len(run) > 1]
    opacity = 1 if len(joined) <= 30 else 0.3
    return _PAIR.line(*joined, opacity=opacity) if joined else None


def thinned(items: Sequence[Item], stride: int) -> list[Item]:
    """Keep one item in `stride`. They are chosen by rank, which keeps the spread and extremes."""
    ranks = sorted(range(len(items)), key=lambda k: items[k].value)
    return [items[k] for k in sorted({*ranks[::stride], *ranks[-1:]})]
