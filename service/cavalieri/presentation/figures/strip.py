"""Draws a strip of small pictures of the drawn sections, which shows a wrong label or axis."""

from collections import defaultdict
from typing import Annotated, Self
from xml.etree.ElementTree import Element

from pydantic import Field, StrictInt, model_validator

from cavalieri.presentation.figures.drawing import BLUE, GREY, RULE, sheet, text, titled
from cavalieri.presentation.figures.lettering import LINE, fitted
from cavalieri.presentation.figures.specs import Excerpt, Figure
from cavalieri.presentation.markup import Content, el
from cavalieri.presentation.numbers import clipped

_LARGEST, _SMALLEST, _GAP = 110, 60, 6


class StripPicture(Excerpt):
    number: Annotated[StrictInt, Field(ge=-(2**53), le=2**53)]
    runs: list[Annotated[StrictInt, Field(ge=0, le=64**2)]] = Field(max_length=2 * 64**2)


class StripFigure(Figure):
    size: Annotated[StrictInt, Field(ge=1, le=64)]
    regions: list[str] = Field(max_length=100)
    sections: list[StripPicture] = Field(min_length=1, max_length=12)
    region: str | None = None
    """The one to show in colour. Without it, all are."""

    @model_validator(mode="after")
    def _filled(self) -> Self:
        for section in self.sections:
            places, lengths = section.runs[::2], section.runs[1::2]
            if len(places) != len(lengths) or sum(lengths) != self.size**2:
                raise ValueError("Give runs that fill each picture.")
            if max(places) > len(self.regions):
                raise ValueError("Give a name for each region in the runs.")
        return self


def strip(figure: StripFigure) -> Element:
    """Draw the sections side by side, in two rows where the figure is narrow."""
    count, room = len(figure.sections), figure.width - _GAP
    across = count if room / count - _GAP >= _SMALLEST else -(-count // 2)
    side = min(room / across - _GAP, _LARGEST)
    content: list[Content] = []
    for k, section in enumerate(figure.sections):
        x, y = _GAP + k % across * (side + _GAP), _GAP + k // across * (side + LINE + 2 * _GAP)
        moved = f"translate({x:.1f} {y:.1f}) scale({side / figure.size:.4f})"
        content += [
            el("g", _shapes(section, figure), transform=moved),
            el("rect", x=x, y=y, width=side, height=side, fill="none", stroke=RULE),
            text(x + side / 2, y + side + 10, fitted(str(section.number), side)),
        ]
    whose = f" of {clipped(figure.name)}" if figure.name else ""
    caption = f"Some drawn sections{whose}, at one scale and with their slice numbers."
    if figure.region and set(figure.regions) - {figure.region}:
        caption += f" Blue is {clipped(figure.region)}, and the other regions are grey."
    height = -(-count // across) * (side + LINE + 2 * _GAP) + _GAP
    return sheet(figure.width, height, titled("Drawn sections", figure.name), caption, content)


def _shapes(section: StripPicture, figure: StripFigure) -> list[Element]:
    """Return a path for each region in a picture, made of a bar for each run in each row."""
    bars, at = defaultdict(list), 0
    for place, length in zip(section.runs[::2], section.runs[1::2], strict=True):
        start, at = at, at + length
        while place and start < at:
            row, column = divmod(start, figure.size)
            cells = min(at - start, figure.size - column)
            bars[place].append(f"M{column} {row}h{cells}v1h-{cells}z")
            start += cells
    shapes = []
    for place, own in bars.items():
        name = figure.regions[place - 1]
        chosen = figure.region in (None, name)
        opacity = 1 if name == figure.region else (0.55, 0.25, 0.4)[place % 3] + 0.3 * chosen
        fill = {"fill": BLUE if chosen else GREY, "fill_opacity": opacity}
        shapes.append(el("path", el("title", clipped(name)), d="".join(own), **fill))
    return shapes
