"""Draws marks, legends and the sheet that they stand on.

The SVG has no style sheet, so that any editor opens it. web/figures.css exchanges each colour named
here for one that suits a dark screen.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from cavalieri.presentation.figures.lettering import LINE, SIZE, labels, width_of
from cavalieri.presentation.markup import Content, el
from cavalieri.presentation.numbers import clipped

Point = tuple[float, float]

INK, GREY, RULE, PAPER = "#1a1a1a", "#666666", "#e4e4e4", "#ffffff"
# From Okabe and Ito's palette. Dashes and shapes repeat what the colours say.
BLUE, RED, GREEN, PINK, PALE = "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e3eff7"
_SHAPES = {
    "circle": "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0z",
    "square": "m-3.5-3.5h7v7h-7z",
    "triangle": "m0-5l4.8 8.4h-9.6z",
    "diamond": "m0-5l5 5l-5 5l-5-5z",
    "cross": "m-4-4l8 8m0-8l-8 8",
    "ring": "m-8 0a8 8 0 1 0 16 0a8 8 0 1 0-16 0z",
    "left": "m0 0l7-4v8z",
    "right": "m0 0l-7-4v8z",
    "bar": "m-9 0h18",
    "mean": "m-7 0h14m-7-7v14",
}


@dataclass(frozen=True)
class Pen:
    """How one kind of thing is drawn: its line, and its mark."""

    colour: str = INK
    width: float = 1.5
    dash: str | None = None
    shape: str | None = None
    hollow: bool = False

    def line(self, *runs: Iterable[Point], opacity: float | None = None) -> Element:
        return el(
            "path",
            d="".join(map(route, runs)),
            fill="none",
            stroke=self.colour,
            stroke_width=self.width,
            stroke_dasharray=self.dash,
            stroke_opacity=opacity,
        )

    def marks(self, points: Iterable[Point], title: str | None = None) -> Element | None:
        if self.shape is None:
            return None
        return el(
            "path",
            title and el("title", clipped(title)),
            d="".join(f"M{x:.1f} {y:.1f}{_SHAPES[self.shape]}" for x, y in points),
            fill=PAPER if self.hollow else self.colour,
            stroke=self.colour,
            stroke_width={"cross": 1.8, "bar": 3, "mean": 2, "ring": 2}.get(self.shape, 1.2),
        )


SERIES = (
    Pen(BLUE, shape="circle"),
    Pen(RED, dash="7 3", shape="square"),
    Pen(GREEN, dash="2 2.5", shape="triangle"),
    Pen(PINK, dash="8 3 2 3", shape="diamond"),
)


def route(points: Iterable[Point]) -> str:
    """Return the SVG path that runs through the points."""
    return "M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in points)


def text(x: float, y: float, words: str, anchor: str = "middle") -> Element:
    """Write one line, whose middle is at the height `y`."""
    return el("text", words, x=x, y=y + 0.35 * SIZE, text_anchor=anchor)


def label(x: float, y: float, lines: Sequence[str], name: str, anchor: str = "middle") -> Element:
    """Write a name's lines from `y` down, with the name itself as their tooltip."""
    rows = (text(x, y + k * LINE, line, anchor) for k, line in enumerate(lines))
    return el("g", el("title", clipped(name)), rows)


def legend(entries: Sequence[tuple[Pen, str]], width: float) -> tuple[list[Content], float]:
    """Flow the entries across the top of a figure, and return the height that they take too."""
    parts: list[Content] = []
    x, y = 8.0, 14.0
    below = 0.0
    short = labels([name for _, name in entries], width - 48, 4)
    for (pen, name), lines in zip(entries, short, strict=True):
        needed = 40 + max(map(width_of, lines))
        if x > 8 and x + needed > width:
            x, y = 8, below + 8
        parts += [
            pen.line([(x, y), (x + 26, y)]),
            pen.marks([(x + 13, y)]),
            label(x + 32, y, lines, name, "start"),
        ]
        x, below = x + needed + 4, max(below, y + LINE * len(lines) - 5)
    return parts, below


def sheet(width: float, height: float, title: str, caption: str, *content: Content) -> Element:
    """Return the whole SVG, with its title and caption inside it."""
    width, height = round(width), round(height)
    return el(
        "svg",
        el("title", title),
        el("desc", caption),
        el("rect", width=width, height=height, fill=PAPER),
        content,
        xmlns="http://www.w3.org/2000/svg",
        width=width,
        height=height,
        viewBox=f"0 0 {width} {height}",
        role="img",
        font_family="Arial, Helvetica, 'Liberation Sans', sans-serif",
        font_size=SIZE,
        fill=INK,
        stroke_linejoin="round",
    )


def titled(title: str, name: str | None) -> str:
    return f"{title}: {clipped(name)}" if name else title
