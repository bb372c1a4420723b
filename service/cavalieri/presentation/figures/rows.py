"""The layout of a figure that has a named row for each thing."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from cavalieri.presentation.figures.axes import Frame
from cavalieri.presentation.figures.drawing import label
from cavalieri.presentation.figures.lettering import LINE, labels, width_of
from cavalieri.presentation.markup import Content


@dataclass(frozen=True)
class FigureRows:
    frame: Frame
    heights: list[float]
    names: Content

    @classmethod
    def named(cls, names: Sequence[str], width: float, margin: float = 28) -> Self:
        short = labels(names, 0.38 * width, 2)
        pitch = 9 + LINE * max(map(len, short), default=1)
        left = 14 + max((width_of(line) for lines in short for line in lines), default=0)
        heights = [8 + (k + 0.5) * pitch for k in range(len(names))]
        written = [
            label(left - 8, y - LINE * (len(lines) - 1) / 2, lines, name, "end")
            for y, lines, name in zip(heights, short, names, strict=True)
        ]
        return cls(Frame(left, width - margin, 8, 8 + pitch * len(names)), heights, written)
