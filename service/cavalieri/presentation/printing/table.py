"""A table of text, laid out in columns or as HTML."""

import re
import textwrap
from collections.abc import Sequence
from typing import NamedTuple
from unicodedata import combining, east_asian_width
from xml.etree.ElementTree import Element

from cavalieri.presentation.markup import el
from cavalieri.presentation.numbers import clipped

_LINE = 100
_LONGEST_CELL = 60
_CAPITALISED = re.compile(r"^(?!Holm|Gundersen)[A-Z](?=[a-z])")
_UNIT = re.compile(r"\([a-zµ]+[²³]?\)")
_IN_ASCII = str.maketrans("µ²³", "u23")


class TextTable(NamedTuple):
    """Columns that are empty in every row are left out."""

    caption: str
    head: Sequence[str]
    rows: Sequence[Sequence[str]]
    names: int
    """So many columns hold text, and those after them numbers."""

    def shortened(self, most: int) -> "TextTable":
        if len(self.rows) <= most:
            return self
        caption = f"{self.caption} (the first {most} of {len(self.rows):,} rows)".strip()
        return self._replace(caption=caption, rows=self.rows[:most])

    def text(self) -> str:
        kept = self._filled()
        cells = [[clipped(row[k], _LONGEST_CELL) for k in kept] for row in self.rows]
        head = [_plain_heading(self.head[k]) for k in kept]
        lines = columns([head, *cells], sum(k < self.names for k in kept))
        return f"{self.caption}\n{lines}" if self.caption else lines

    def html(self) -> Element:
        kinds = {k: "name" if k < self.names else "number" for k in self._filled()}
        heads = (el("th", self.head[k], scope="col", class_=kind) for k, kind in kinds.items())
        lines = (
            el("tr", (el("td", row[k], class_=kind) for k, kind in kinds.items()))
            for row in self.rows
        )
        caption = el("caption", self.caption) if self.caption else None
        return el("table", caption, el("thead", el("tr", heads)), el("tbody", lines))

    def _filled(self) -> list[int]:
        return [k for k in range(len(self.head)) if any(row[k] for row in self.rows)]


def _plain_heading(heading: str) -> str:
    """In lower case, with units that any console can show and that can be typed back."""
    heading = _CAPITALISED.sub(lambda letter: letter[0].lower(), heading)
    return _UNIT.sub(lambda unit: unit[0].translate(_IN_ASCII), heading)


def columns(rows: Sequence[Sequence[str]], names: int = 1) -> str:
    """The first `names` columns flush left, the others flush right."""
    rows = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]

    def padded(k: int, cell: str) -> str:
        room = " " * (widths[k] - _width(cell))
        return cell + room if k < names else room + cell

    return "\n".join("  ".join(map(padded, range(len(row)), row)).rstrip() for row in rows)


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(1 + (east_asian_width(c) in "WF") for c in text if not combining(c))


def printable(text: str) -> str:
    """Without the characters that would steer a terminal."""
    return text if text.isprintable() else "".join(c if c.isprintable() else "?" for c in text)


def paragraph(text: str, indent: str = "  ") -> str:
    text = printable(" ".join(text.split()))
    return textwrap.fill(text, _LINE, subsequent_indent=indent, break_on_hyphens=False)
