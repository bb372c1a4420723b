"""Values with their intervals, in the unit that they are shown in."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from cavalieri.presentation.figures.axes import Scale, linear
from cavalieri.presentation.figures.drawing import BLUE, Pen
from cavalieri.presentation.figures.specs import Interval, IntervalsFigure, Quantity
from cavalieri.presentation.numbers import conversion, readable_unit

DOT = Pen(BLUE, shape="circle")
MEAN = Pen(width=1.8, shape="bar")


@dataclass(frozen=True)
class Item:
    name: str
    value: float
    interval: Interval | None
    pen: Pen = DOT


@dataclass(frozen=True)
class ItemGroup:
    name: str
    items: list[Item]
    mean: Item | None


@dataclass(frozen=True)
class Measure:
    title: str
    unit: str | None
    factor: float

    @classmethod
    def of(cls, figure: IntervalsFigure, quantity: Quantity, largest: float) -> Self:
        if quantity == "number":
            return cls("Number of cells", None, 1)
        if quantity == "fraction":
            return cls("Fraction", "%", 100)
        if figure.display_unit:
            return cls("Volume", *conversion(figure.unit, figure.display_unit))
        return cls("Volume", *readable_unit(figure.unit, largest))

    def item(self, name: str, value: float, interval: Interval | None, pen: Pen = DOT) -> Item:
        ends = interval and (self.factor * interval[0], self.factor * interval[1])
        return Item(name, self.factor * value, ends, pen)

    def scale(self, items: Sequence[Item], count: float) -> Scale:
        ends = [end for item in items for end in (item.value, *(item.interval or ()))]
        low, high = min(ends), max(ends)
        margin = (high - low) / 25
        start = 0 if 0 <= low < high / 3 else low - margin
        return linear([start, high + margin], count, self.title, self.unit)
