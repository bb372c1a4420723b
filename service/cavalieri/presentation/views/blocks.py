"""The blocks that a view is made of.

All numbers in a block are already rounded. Its text may be a message (common/messages.py), whose
options each door names in its own way. The names in a table's cells are the user's, and stay as
they are.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Any, TypeAlias

Row: TypeAlias = Mapping[str, Any]
"""A reply or a part of one, as a plain dictionary."""


@dataclass(frozen=True)
class Headline:
    """The answer in large type, with a few labelled figures beside it."""

    value: str
    facts: Sequence[tuple[str, str]] = ()
    about: str = ""
    """What the value is, such as "KO against WT"."""


@dataclass(frozen=True)
class Remark:
    """A sentence in small type. A plain string in a view is a paragraph in ordinary type."""

    text: str
    help: tuple[str, str] | None = None
    """A page of the manual and the words that link to it. Only the web page shows the link."""


@dataclass(frozen=True)
class FactList:
    """Labelled values, one to a line."""

    facts: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class TextTable:
    """A table of finished cells. A table without rows and a column without text are not shown."""

    caption: str
    head: Sequence[str]
    rows: Sequence[Sequence[str]]
    names: int
    """So many columns hold text, and those after them hold numbers."""
    opens: Sequence[Row] = ()
    """For each row, what the page shows when the row is chosen, such as {"region": "CA1"}."""
    marked: int | None = None
    """The row to highlight."""

    def filled(self) -> list[int]:
        """Return the indices of the columns that have something to show."""
        return [k for k in range(len(self.head)) if any(row[k] for row in self.rows)]

    def without(self, *headings: str) -> "TextTable":
        """Return the table without the columns that have these headings."""
        kept = [k for k, heading in enumerate(self.head) if heading not in headings]
        head, *rows = ([row[k] for k in kept] for row in (self.head, *self.rows))
        return replace(self, head=head, rows=rows, names=sum(k < self.names for k in kept))

    def shortened(self, most: int) -> "TextTable":
        """Return the first `most` rows, with a caption that says how many there are."""
        if len(self.rows) <= most:
            return self
        caption = f"{self.caption} (the first {most} of {len(self.rows):,} rows)".strip()
        return replace(self, caption=caption, rows=self.rows[:most])


@dataclass(frozen=True)
class Illustration:
    """A figure to draw. Doors that show only text pass over it."""

    request: Row
    """What `figures.draw` takes, without a width."""


def illustrated(chart: Row | None) -> Illustration | None:
    """Return the block for a chart, if there is one."""
    return Illustration(chart) if chart else None


class Grade(IntEnum):
    """How much a concern matters. The gravest comes first."""

    ERROR = 0
    DOUBT = 1
    """It may change a result, so the user should answer it."""
    NOTE = 2
    ACCEPTED = 3


@dataclass(frozen=True)
class Concern:
    """An error or a warning, with the answers that would settle it."""

    grade: Grade
    code: str
    message: str
    names: Sequence[str] = ()
    """The results that it is about. It is empty if it is about all of them."""
    answers: Sequence[Row] = ()
    """Each is a `{label, cure}`, as in a reply."""
    cure: Sequence[Row] = ()
    """The `{option, value}` settings that would settle it."""
    section: int | None = None
    """The index of the section that it is about, which the result's profile marks."""
    about: str = ""
    """A shorter way to say `names`, if there is one."""


@dataclass(frozen=True)
class Panel:
    """Blocks under a title."""

    title: str
    blocks: "View"
    folded: bool = False
    """Whether the page shows only the title at first. The other doors show everything."""
    key: str = ""
    """A stable name, by which the page remembers that the panel is open."""


Block: TypeAlias = str | Headline | Remark | FactList | TextTable | Illustration | Concern | Panel
View: TypeAlias = Sequence[Block | None]
"""The blocks in reading order. None, an empty string and an empty table or panel are skipped."""


def shown(view: View) -> list[Block]:
    """Return the blocks of a view that have something to show."""
    return [block for block in view if block and not _is_empty(block)]


def _is_empty(block: Block) -> bool:
    match block:
        case TextTable():
            return not block.rows
        case Panel():
            return not shown(block.blocks)
        case Remark():
            return not block.text
    return False
