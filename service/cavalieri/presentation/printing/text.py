"""Lays a view out as plain text, for the terminal and for Python's `print`."""

import re
import shlex
import textwrap
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from unicodedata import combining, east_asian_width

from cavalieri.common.messages import Option, Part, joined, reworded
from cavalieri.presentation.numbers import clipped
from cavalieri.presentation.views.blocks import (
    Block,
    Concern,
    FactList,
    Headline,
    Illustration,
    Panel,
    Remark,
    Row,
    TextTable,
    View,
    shown,
)
from cavalieri.presentation.views.concerns import GRADES, sentence

_LINE = 100
_LONGEST_CELL = 60
_CAPITALISED = re.compile(r"^(?!Holm|Gundersen)[A-Z](?=[a-z])")
_UNIT = re.compile(r"\([a-zµ]+[²³]?\)")
_IN_ASCII = str.maketrans("µ²³", "u23")


@dataclass(frozen=True)
class TextPrinter:
    """Prints views. `spell` gives a door's own name for an option, such as its flag."""

    spell: Callable[[Part], Part] = lambda part: part

    def view(self, view: View) -> str:
        """Return the blocks with an empty line between them."""
        return "\n\n".join(filter(None, map(self._block, shown(view))))

    def words(self, message: str) -> str:
        """Return a message on one line, in this door's words."""
        return printable(" ".join(reworded(message, self.spell).split()))

    def _block(self, block: Block) -> str:
        match block:
            case str(text) | Remark(text):
                return paragraph(self.words(text))
            case Headline():
                answer = paragraph(": ".join(filter(None, (block.about, block.value))))
                return "\n".join([answer, *self._facts(block.facts, "  ")])
            case FactList():
                return "\n".join(self._facts(block.facts))
            case TextTable():
                return _table(block)
            case Concern():
                told = self.words(joined([GRADES[block.grade], sentence(block)], ": "))
                return "\n".join([paragraph(told), *map(self._answer, block.answers)])
            case Panel():
                body = self.view(block.blocks)
                return body and f"{printable(block.title)}\n{body}".lstrip()
            case Illustration():
                return ""

    def _facts(self, facts: Sequence[tuple[str, str]], indent: str = "") -> Iterator[str]:
        return (indent + paragraph(f"{name}: {self.words(value)}") for name, value in facts)

    def _answer(self, answer: Row) -> str:
        settings = " ".join(map(self._setting, answer["cure"]))
        return printable(": ".join(filter(None, (f"  - {self.words(answer['label'])}", settings))))

    def _setting(self, setting: Row) -> str:
        option, value = self.spell(Option(setting["option"])), setting["value"]
        if value == "":
            return f"without {option}"
        return f"{option} {'...' if value is None else shlex.quote(value)}"


def _table(table: TextTable) -> str:
    kept = table.filled()
    cells = [[clipped(row[k], _LONGEST_CELL) for k in kept] for row in table.rows]
    head = [_plain_heading(table.head[k]) for k in kept]
    lines = columns([head, *cells], sum(k < table.names for k in kept))
    return f"{printable(table.caption)}\n{lines}" if table.caption else lines


def _plain_heading(heading: str) -> str:
    """Return a heading in lower case, with units that any console can show."""
    heading = _CAPITALISED.sub(lambda letter: letter[0].lower(), heading)
    return _UNIT.sub(lambda unit: unit[0].translate(_IN_ASCII), heading)


def columns(rows: Sequence[Sequence[str]], names: int = 1) -> str:
    """Set the first `names` columns flush left, and the others flush right."""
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
    """Replace the characters that would steer a terminal."""
    return text if text.isprintable() else "".join(c if c.isprintable() else "?" for c in text)


def paragraph(text: str) -> str:
    """Wrap a text to the width of a terminal, indenting all lines but the first."""
    text = printable(" ".join(text.split()))
    return textwrap.fill(text, _LINE, subsequent_indent="  ", break_on_hyphens=False)
