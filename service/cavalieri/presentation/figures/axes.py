"""Scales with round ticks, and the frame that places them on a sheet."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from math import ceil, floor, log10

from cavalieri.presentation.figures.drawing import RULE, Pen, Point, text
from cavalieri.presentation.figures.lettering import width_of
from cavalieri.presentation.markup import Content, el
from cavalieri.presentation.numbers import brief, power_of_ten, unit_name

AXIS, GRID = Pen(width=1), Pen(RULE, 1)
BELOW = 44
"""The height of an axis's ticks and title."""


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    ticks: dict[float, str]
    title: str
    warp: Callable[[float], float] = float

    def share(self, value: float) -> float:
        """Return where a value lies, from 0 at the low end to 1 at the high one."""
        low, high = self.warp(self.low), self.warp(self.high)
        return (self.warp(value) - low) / (high - low)

    def within(self, low: float, high: float) -> "Scale":
        """Return the scale with these ends, if that leaves it two ticks."""
        ticks = {tick: words for tick, words in self.ticks.items() if low <= tick <= high}
        return replace(self, low=low, high=high, ticks=ticks) if len(ticks) > 1 else self

    @property
    def widest(self) -> float:
        return max(map(width_of, self.ticks.values()), default=0)


def linear(values: Iterable[float], count: float, title: str, unit: str | None = None) -> Scale:
    """Return a scale from a tick below `values` to one above them, in about `count` steps."""
    ends = sorted(values)
    low, high = ends[0], ends[-1]
    if high - low <= max(1e-9 * abs(high), 1e-250):
        reach = abs(high) / 10 if abs(high) > 1e-250 else 0
        low, high = (low - reach, high + reach) if reach else (0, 1)
    rough = (high - low) / max(count, 2)
    step = next(s for m in (1, 2, 5, 10, 20) if (s := m * 10.0 ** floor(log10(rough))) >= rough)
    first, last = floor(low / step + 1e-6), ceil(high / step - 1e-6)
    size = floor(log10(max(abs(low), abs(high))))
    power = 0 if -4 < size < 7 else 3 * (size // 3)
    places = max(power - floor(log10(step) + 1e-9), 0)
    ticks = {
        k * step: f"{k * step / 10.0**power:,.{places}f}".replace("-", "−") if k else "0"
        for k in range(first, last + 1)
    }
    units = " ".join(filter(None, [power_of_ten(power) * bool(power), unit_name(unit or "")]))
    return Scale(first * step, last * step, ticks, f"{title} ({units})" if units else title)


def logarithmic(low: float, high: float, count: float, title: str) -> Scale:
    """Return a logarithmic scale from `low` to `high`, with about `count` ticks."""
    decades = log10(high / low)
    powers = range(floor(log10(low)), ceil(log10(high)) + 1, ceil(decades / count))
    steps = (1, 2, 5) if 3 * decades <= count else (1, 3) if 2 * decades <= count else (1,)
    ticks = (m * 10.0**power for power in powers for m in steps)
    return Scale(low, high, {t: brief(t) for t in ticks if low <= t <= high}, title, log10)


@dataclass(frozen=True)
class Frame:
    """The rectangle that data are drawn in, in pixels from the top left."""

    left: float
    right: float
    top: float
    bottom: float

    @classmethod
    def beside(cls, y: Scale, width: float, top: float, height: float) -> "Frame":
        """Return a frame that leaves room for the ticks and title of `y`."""
        return cls(34 + y.widest, width - 28, top + 12, top + 12 + height)

    def x(self, scale: Scale, value: float) -> float:
        return self.left + scale.share(value) * (self.right - self.left)

    def y(self, scale: Scale, value: float) -> float:
        return self.bottom - scale.share(value) * (self.bottom - self.top)

    def place(self, x: Scale, y: Scale, points: Iterable[Point]) -> list[Point]:
        return [(self.x(x, a), self.y(y, b)) for a, b in points]

    def x_axis(self, scale: Scale, grid: bool = False) -> Content:
        places = {self.x(scale, tick): words for tick, words in scale.ticks.items()}
        # Labels that would touch their neighbours or leave the sheet are left out.
        half, free, named = scale.widest / 2, 0.0, []
        for x, words in places.items():
            if free <= x - half and x + half <= self.right + 28:
                named.append(text(x, self.bottom + 14, words))
                free = x + half + 6
        half = width_of(scale.title) / 2
        middle = max(min((self.left + self.right) / 2, self.right + 24 - half), half)
        return [
            GRID.line(*([(x, self.top), (x, self.bottom)] for x in places)) if grid else None,
            AXIS.line(
                [(self.left, self.bottom), (self.right, self.bottom)],
                *([(x, self.bottom), (x, self.bottom + 4)] for x in places),
            ),
            named,
            text(middle, self.bottom + 32, scale.title),
        ]

    def y_axis(self, scale: Scale) -> Content:
        places = {self.y(scale, tick): words for tick, words in scale.ticks.items()}
        turned = f"translate(13 {(self.top + self.bottom) / 2:.1f}) rotate(-90)"
        return [
            GRID.line(*([(self.left, y), (self.right, y)] for y in places)),
            AXIS.line(
                [(self.left, self.top), (self.left, self.bottom)],
                *([(self.left - 4, y), (self.left, y)] for y in places),
            ),
            (text(self.left - 7, y, words, "end") for y, words in places.items()),
            el("g", text(0, 0, scale.title), transform=turned),
        ]
