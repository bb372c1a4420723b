"""Lays out a figure that has a named row for each thing."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from cavalieri.presentation.figures.axes import BELOW, Frame, Scale
from cavalieri.presentation.figures.drawing import PAPER, label, text
from cavalieri.presentation.figures.items import MEAN, Item, ItemGroup, pair_lines
from cavalieri.presentation.figures.lettering import LINE, labels, width_of
from cavalieri.presentation.markup import Content, el

MOST_ROWS = 40
_MARGIN = 28
# Specimens lie this far above the middle of their row, and their mean as far below it.
_APART = 4


@dataclass(frozen=True)
class FigureRows:
    """The frame beside the names, the height of each row, and the names as they are written."""

    frame: Frame
    heights: list[float]
    names: Content

    @classmethod
    def named(
        cls,
        names: Sequence[str],
        width: float,
        margin: float,
        headings: Sequence[str] = (),
        top: float = 8,
    ) -> Self:
        """Place the rows. A heading takes a line of its own above the first row that has it."""
        short = labels(names, min(0.38 * width, 0.5 * (width - margin) - 14), 2)
        left = 14 + max((width_of(line) for lines in short for line in lines), default=0)
        distinct = list(dict.fromkeys(headings))
        titles = dict(zip(distinct, labels(distinct, 0.9 * width - 16, 2), strict=True))
        y, heights, written = top, [], []
        for k, (name, lines) in enumerate(zip(names, short, strict=True)):
            if headings and (heading := headings[k]) and (k == 0 or heading != headings[k - 1]):
                band = 8 + LINE * len(titles[heading])
                written += [
                    el("rect", x=0, y=y, width=width, height=band, fill=PAPER),
                    el("g", label(8, y + 13, titles[heading], heading, "start"), font_weight=700),
                ]
                y += band
            pitch = 9 + LINE * len(lines)
            heights.append(y + pitch / 2)
            written.append(label(left - 8, y + 12, lines, name, "end"))
            y += pitch
        return cls(Frame(left, width - margin, top, y), heights, written)

    @classmethod
    def of(cls, groups: Sequence[ItemGroup], width: float, over_notes: str = "") -> Self:
        """Place a row for each group, with any notes in a column headed `over_notes`."""
        names, headings = [g.name for g in groups], [g.heading for g in groups]
        if not any(group.note for group in groups):
            return cls.named(names, width, _MARGIN, headings)
        margin = 14 + max(map(width_of, [over_notes, *(group.note for group in groups)]))
        rows = cls.named(names, width, max(margin, _MARGIN), headings, top=22)
        x = rows.frame.right + 10
        notes = [text(x, y, g.note, "start") for g, y in zip(groups, rows.heights, strict=True)]
        return replace(rows, names=[rows.names, text(x, 12, over_notes, "start"), notes])

    @property
    def steps(self) -> float:
        """About how many steps of a scale there is room for."""
        return (self.frame.right - self.frame.left) / 55

    @property
    def height(self) -> float:
        return self.frame.bottom + BELOW

    def drawn(self, groups: Sequence[ItemGroup], scale: Scale, *behind: Content) -> Content:
        """Draw each group's specimens as open symbols, and under them its value with its bar."""
        frame, rows = self.frame, list(zip(groups, self.heights, strict=True))
        places = [{i.name: (frame.x(scale, i.value), y - _APART) for i in g.items} for g, y in rows]
        content = [frame.x_axis(scale, grid=True), behind, self.names, pair_lines(groups, places)]
        for group, y in rows:
            if group.items:
                dots = [(frame.x(scale, item.value), y - _APART) for item in group.items]
                content.append(replace(group.items[0].pen, hollow=True).marks(dots))
            if group.mean:
                content.append(self._value(group.mean, scale, y + _APART * bool(group.items)))
        return content

    def _value(self, item: Item, scale: Scale, y: float) -> Content:
        """Draw a value and its bar. An arrow stands for what lies beyond the scale."""
        pen = replace(MEAN, shape="diamond") if item.pen == MEAN else item.pen
        ends = item.interval or ()
        places = [(self.frame.x(scale, min(max(end, scale.low), scale.high)), y) for end in ends]
        least, most = min((item.value, *ends)), max((item.value, *ends))
        slack = 1e-5 * (scale.high - scale.low)
        low, high = scale.low - slack, scale.high + slack
        return [
            pen.line(places) if places else None,
            pen.marks([(self.frame.x(scale, item.value), y)])
            if low <= item.value <= high
            else None,
            replace(pen, shape="left").marks([(self.frame.left, y)]) if least < low else None,
            replace(pen, shape="right").marks([(self.frame.right, y)]) if most > high else None,
        ]
