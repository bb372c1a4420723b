"""Messages that keep their options, names and quantities as data.

A message is a `str`, worded for JSON and Python. It also keeps its parts, so that the command line
can write an option as a flag and the page can write it as the label of a field:

>>> message = say("{} is large: set `closed_ends` to {}.", Name("m1"), Choice("closed_ends", "low"))
>>> message
'"m1" is large: set `closed_ends` to "low".'
>>> reworded(message, lambda part: "--closed-ends" if part == Option("closed_ends") else part)
'"m1" is large: set --closed-ends to "low".'

A plain string is a message too, whose only parts are the options in backticks.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from string import Formatter
from typing import Any, TypeAlias

_LONGEST_NAME = 40
_MOST_LISTED = 8


@dataclass(frozen=True, slots=True)
class Option:
    """The name of an option or of a request's field. Templates write it in backticks."""

    name: str

    def __str__(self) -> str:
        return f"`{self.name}`"


@dataclass(frozen=True, slots=True)
class Choice:
    """One of the fixed values of an option."""

    option: str
    value: str

    def __str__(self) -> str:
        return f'"{self.value}"'


@dataclass(frozen=True, slots=True)
class Name:
    """The user's own text, such as a column, a specimen or a cell. No door rewords it."""

    text: str | float

    def __str__(self) -> str:
        text = " ".join(str(self.text).split())
        return f'"{text[:_LONGEST_NAME]}{"…" * (len(text) > _LONGEST_NAME)}"'


@dataclass(frozen=True, slots=True)
class Measure:
    """A length or an area. Without a unit it is in that of the request; `value` None: the unit."""

    value: float | None
    unit: str | None = None

    def __str__(self) -> str:
        number = "" if self.value is None else f"{self.value:.6g}"
        return f"{number} {self.unit or ''}".strip()


@dataclass(frozen=True, slots=True)
class Share:
    """A value of an option that programs give as a fraction, and the page as a percentage."""

    value: float

    def __str__(self) -> str:
        return f"{self.value:g}"


@dataclass(frozen=True, slots=True)
class Section:
    """A section, by its index in the request. For a table, its row or number stands instead."""

    index: int

    def __str__(self) -> str:
        return f"section {self.index} (counting from 0)"


@dataclass(frozen=True, slots=True)
class Aside:
    """A message for those who write requests, such as how to spell an answer or a fraction. The
    page has buttons and fields for those, and leaves it out."""

    text: str

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True, slots=True)
class Verbatim:
    """Finished text that may hold the user's names, so that a backtick in it marks no option."""

    text: str

    def __str__(self) -> str:
        return self.text


Part: TypeAlias = str | Option | Choice | Name | Measure | Share | Section | Aside | Verbatim


class Message(str):
    """Text that remembers its parts. Build it with `say`, since f-strings and `+` forget them."""

    template: str
    values: tuple[Any, ...]


def say(template: str, *values: Any) -> Message:
    """Fill each `{}` of `template` as `str.format` does, with a part, a message or a number."""
    message = Message(template.format(*values))
    message.template, message.values = template, values
    return message


def joined(pieces: Iterable[Part], separator: str = " ") -> Message:
    """Join messages and parts into one, leaving out the empty ones."""
    kept = [piece for piece in pieces if piece]
    return say(separator.join(["{}"] * len(kept)), *kept)


def literal(text: str) -> Message:
    """Return a message that no door rewords."""
    return say("{}", Verbatim(text))


def names(texts: Iterable[str], most: int = _MOST_LISTED) -> Message:
    """List the first few of the user's names, and count the rest."""
    texts = list(texts)
    more = len(texts) - most
    return joined([joined(map(Name, texts[:most]), ", "), f"and {more} more" * (more > 0)])


def parts_of(message: str) -> Iterator[Part]:
    """Yield the words and the data of a message, in order."""
    if not isinstance(message, Message):
        pieces = message.split("`")
        closed = len(pieces) % 2
        yield from (
            (Option(p) if k % 2 else p for k, p in enumerate(pieces)) if closed else [message]
        )
        return
    values = iter(message.values)
    for words, field, spec, _ in Formatter().parse(message.template):
        yield from parts_of(words)
        if field is None:
            continue
        value = next(values)
        if isinstance(value, str):
            yield from parts_of(value)
        else:
            yield value if isinstance(value, Part) else format(value, spec or "")


def reworded(message: str, change: Callable[[Part], Part]) -> Message:
    """Return the message with each part replaced by what `change` makes of it."""
    parts = (
        Aside(reworded(part.text, change)) if isinstance(part, Aside) else change(part)
        for part in parts_of(message)
    )
    return joined(parts, "")
