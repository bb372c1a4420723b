"""Draws area against position, for one stack in detail or for many overlaid."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from math import ceil
from xml.etree.ElementTree import Element

import numpy as np

from cavalieri.common.errors import InputError
from cavalieri.estimation.analysis import EVEN_CV
from cavalieri.presentation.figures.axes import BELOW, Frame, linear
from cavalieri.presentation.figures.drawing import (
    BLUE,
    GREY,
    INK,
    PALE,
    RED,
    SERIES,
    Pen,
    Point,
    legend,
    route,
    sheet,
    titled,
)
from cavalieri.presentation.figures.outlines import Outline, odd_ones
from cavalieri.presentation.figures.specs import (
    DrawnStack,
    ProfileFigure,
    ProfilesFigure,
    SectionsFigure,
)
from cavalieri.presentation.markup import el
from cavalieri.presentation.numbers import brief, clipped, counted, readable_unit, with_unit

_MEASURED = Pen(BLUE, shape="circle")
_STEM = Pen(BLUE, 0.6)
_BEYOND = Pen(BLUE, 1, "3 3")
_LOST = Pen(RED, 0, shape="cross")
_SUSPECT = Pen(RED, 0, shape="ring", hollow=True)
_FACE = Pen(INK, 4)
_MOST_OVERLAID = 100
# An axis of areas changes its unit a digit sooner than a table: 0.6 mm², not 600,000 µm².
_TICK_ROOM = 10


class _Plot:
    """Axes of position and area, in readable units, that hold all of `extent`."""

    def __init__(
        self, figure: SectionsFigure, extent: Sequence[Point], top: float, origin: str = ""
    ) -> None:
        along = ("Section" if figure.counts and not figure.length_unit else "Position") + origin
        positions, areas = zip(*extent, strict=True)
        length, self._per_length = readable_unit(figure.length_unit, max(map(abs, positions)))
        area, self._per_area = readable_unit(figure.area_unit, _TICK_ROOM * max(areas))
        what = ("Cells counted", None) if figure.counts else ("Section area", area)
        self._y = linear([0, 1.03 * self._per_area * max(areas)], 7, *what)
        low, high = self._per_length * min(positions), self._per_length * max(positions)
        ends = low - (high - low) / 30, high + (high - low) / 30
        self._x = linear(ends, figure.width / 55, along, length).within(*ends)
        self.frame = Frame.beside(self._y, figure.width, top, min(0.55 * figure.width, 220))
        self.grid, self.axis = self.frame.y_axis(self._y), self.frame.x_axis(self._x)
        self.height = self.frame.bottom + BELOW

    def place(self, points: Iterable[Point]) -> list[Point]:
        shown = ((self._per_length * p, self._per_area * a) for p, a in points)
        return self.frame.place(self._x, self._y, shown)


def profile(figure: ProfileFigure) -> Element:
    """Draw one stack's sections, with its ends, its lost sections and any that is suspect."""
    stack, slabs = figure.stack, figure.design.closed_ends == "slabs"
    measured = Outline.of(stack).points(int(figure.width))
    if not measured:
        raise InputError.at(["stack"], "Give a stack with a measured section.", "no_sections")
    sections = list(zip(stack.positions, stack.areas, strict=True))
    lost = [(position, 0.0) for position, area in sections if area is None]
    suspect = [(p, area or 0.0) for k, (p, area) in enumerate(sections) if k == figure.suspect]
    roomy = len(sections) < (figure.width - 90) / 9
    faces, slopes = ([], []) if slabs else _ends(figure, measured)
    if slabs:
        edge = _slabs(measured, lost if roomy else [], figure.design.spacing or 0)
    else:
        edge = sorted([*measured, *(foot for _, foot in slopes)], key=lambda point: point[0])
    entries = [
        (_MEASURED if roomy else replace(_MEASURED, shape=None), "Measured"),
        *[(_LOST, "Lost")] * bool(lost),
        *[(_SUSPECT, "Out of line")] * bool(suspect),
        *[(_FACE, "Closed end")] * bool(faces),
        *[(_BEYOND, "Assumed end")] * bool(slopes),
    ]
    key, top = legend(entries if len(entries) > 1 else [], figure.width)
    plot = _Plot(figure, [*edge, *lost, *suspect], top)
    line, whole, floor = plot.place(measured), plot.place(edge), plot.frame.bottom
    stems = whole[::2] if slabs else line
    return sheet(
        figure.width,
        plot.height,
        titled("Cells by section" if figure.counts else "Area profile", figure.name),
        _caption(figure, len(lost)),
        el("path", d=route([(whole[0][0], floor), *whole, (whole[-1][0], floor)]), fill=PALE),
        plot.grid,
        _STEM.line(*([(x, y), (x, floor)] for x, y in stems)) if roomy else None,
        _BEYOND.line(*map(plot.place, slopes)),
        _MEASURED.line([(whole[0][0], floor), *whole, (whole[-1][0], floor)] if slabs else line),
        plot.axis,
        _FACE.line(*map(plot.place, faces)),
        _SUSPECT.marks(plot.place(suspect)) if suspect else None,
        _MEASURED.marks(line) if roomy else None,
        _LOST.marks({(round(x), y): None for x, y in plot.place(lost)}),
        key,
    )


def _ends(
    figure: ProfileFigure, measured: Sequence[Point]
) -> tuple[list[list[Point]], list[list[Point]]]:
    """Return the lines of the cut faces, and of the ends that fall to 0 within one spacing."""
    faces, slopes, design = [], [], figure.design
    for side, index, outward in (("low", 0, -1), ("high", -1, 1)):
        end = measured[index]
        if design.closed_ends in (side, "both"):
            faces.append([end, (end[0], 0.0)])
        elif end[1] and design.spacing:
            slopes.append([end, (figure.stack.positions[index] + outward * design.spacing, 0.0)])
    return faces, slopes


def _slabs(measured: Sequence[Point], lost: Sequence[Point], spacing: float) -> list[Point]:
    """Return the two upper corners of each slab, which reaches halfway to its neighbours.

    A lost slab gets the height between its neighbours', since the volume makes up for it too.
    """
    known = np.array(measured).T
    sections = sorted([*measured, *((x, float(np.interp(x, *known))) for x, _ in lost)])
    positions = [position for position, _ in sections]
    between = [(low + high) / 2 for low, high in pairwise(positions)]
    sides = pairwise([positions[0] - spacing / 2, *between, positions[-1] + spacing / 2])
    return [(x, area) for (_, area), two in zip(sections, sides, strict=True) for x in two]


def _caption(figure: ProfileFigure, marked: int) -> str:
    design = figure.design
    what = "Cells counted on" if figure.counts else "Areas of"
    noun = "slab" if design.closed_ends == "slabs" else "section"
    words = f"{what} {counted(len(figure.stack.areas) - marked, noun)}"
    if design.spacing:
        spacing = with_unit(brief(design.spacing), figure.length_unit)
        words += f", at a {'mean ' * (design.spacing_cv >= EVEN_CV)}spacing of {spacing}"
    if marked:
        words += f". Crosses mark {marked:,} lost {noun}s" if marked > 1 else ". One more was lost"
    if design.lost > marked:
        words += f". Wide gaps hide {counted(design.lost - marked, f'lost {noun}')}"
    if figure.suspect is not None:
        words += (
            f". The ringed {noun} is far out of line with its neighbours, and was used as it is"
        )
    if design.closed_ends == "slabs":
        words += ". The volume is that of all the slabs together"
    elif design.closed_ends != "none":
        ends = "both ends" if design.closed_ends == "both" else f"the {design.closed_ends} end"
        words += f". Nothing is added beyond {ends}"
    return words + "."


def profiles(figure: ProfilesFigure) -> Element:
    """Draw many stacks about their centres, and name those that are unlike their group."""
    stacks = [stack for stack in figure.stacks if any(a is not None for a in stack.areas)]
    if not stacks:
        raise InputError.at(["stacks"], "Give a stack with a measured section.", "no_sections")
    outlines = [Outline.of(stack).centred() for stack in stacks]
    odd = odd_ones(outlines, [stack.group for stack in stacks])
    named = {
        k: Pen(INK, 2.2, shape=pen.shape, hollow=True) for k, pen in zip(odd, SERIES, strict=False)
    }
    others = [k for k in range(len(stacks)) if k not in named]
    drawn = others[:: ceil(len(others) / _MOST_OVERLAID)]
    conditions = list(dict.fromkeys(stack.group for stack in stacks))
    pens = {c: replace(pen, shape=None) for c, pen in zip(conditions, SERIES, strict=False)}
    if not 1 < len(conditions) <= len(SERIES):
        pens = {}
    entries = [(pen, condition or "No condition") for condition, pen in pens.items()]
    entries += [(pen, f"Unlike the rest: {_name(stacks[k])}") for k, pen in named.items()]
    key, top = legend(entries, figure.width)
    lines = {k: outlines[k].points(120) for k in (*drawn, *named)}
    extent = [point for line in lines.values() for point in line]
    plot = _Plot(figure, extent, top, " from the centre")
    faint = 1 if len(drawn) <= 12 else 0.5
    plain = Pen(GREY if named else BLUE, 1.2)
    return sheet(
        figure.width,
        plot.height,
        titled("All profiles", figure.name),
        _overlay_caption(len(stacks), len(lines), [_name(stacks[k]) for k in named], len(odd)),
        plot.grid,
        plot.axis,
        (
            el(
                "g",
                el("title", _name(stacks[k])),
                pen.line(line, opacity=None if k in named else faint),
                pen.marks(line[:: ceil(len(line) / 20)]),
                # A single section makes no line.
                replace(pen, shape="circle").marks(line) if len(line) == 1 else None,
            )
            for k, points in lines.items()
            for pen in [named.get(k) or pens.get(stacks[k].group, plain)]
            for line in [plot.place(points)]
        ),
        key,
    )


def _name(stack: DrawnStack) -> str:
    name = clipped(stack.specimen or "unnamed")
    details = ", ".join(clipped(part) for part in (stack.sample, stack.rater) if part)
    return f"{name} ({details})" if details else name


def _overlay_caption(count: int, drawn: int, named: Sequence[str], odd: int) -> str:
    words = f"{counted(count, 'profile')}, each about its own centre of mass."
    if drawn < count:
        words += f" {drawn} of them are drawn."
    if named:
        more = f" and {odd - len(named):,} more" if odd > len(named) else ""
        words += (
            f" Unlike the rest: {', '.join(named)}{more}. Check the units, the spacing and the "
            "outlines there; this is no reason to leave a specimen out."
        )
    return words
