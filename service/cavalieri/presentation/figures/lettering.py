"""Makes names fit. No font is at hand, so widths are generous guesses for a 12 px sans-serif."""

import unicodedata
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate, takewhile

from cavalieri.presentation.numbers import clipped

SIZE = 12
LINE = 15


def _advance(character: str) -> float:
    """Return the width of a character, in ems."""
    if unicodedata.category(character) in ("Mn", "Me"):
        return 0
    if character in " .,:;'!|ijlI()/-":
        return 0.36
    if character.isascii() or character in "µ²³×":
        return 1 if character in "MWmw@%" else 0.8 if character.isupper() else 0.64
    if ord(character) > 0xFFFF or unicodedata.category(character) == "So":
        return 1.4
    narrow = character.islower() and character < "\u0530"  # Latin, Greek and Cyrillic
    return 0.75 if narrow else 1.05


def width_of(text: str) -> float:
    return SIZE * sum(map(_advance, text))


def _fitting(text: str, room: float) -> int:
    """Return how many characters from the start fit."""
    return bisect_right(list(accumulate(map(_advance, text))), room / SIZE)


def fitted(text: str, room: float) -> str:
    """Cut out the middle of a text that is too wide, since names tend to differ at their ends."""
    text = clipped(text)
    if width_of(text) <= room:
        return text
    half = (room - width_of("…")) / 2
    return text[: _fitting(text, half)] + "…" + text[len(text) - _fitting(text[::-1], half) :]


def wrapped(text: str, room: float, lines: int) -> list[str]:
    """Break a text into at most `lines` lines, after a space or the like where there is one."""
    text = clipped(text)
    if lines == 1 or width_of(text) <= room:
        return [fitted(text, room)]
    end = _fitting(text, room)
    end = max(text.rfind(mark, end // 3, end) for mark in " _-/") + 1 or end
    return [text[:end].rstrip(), *wrapped(text[end:], room, lines - 1)]


def labels(names: Sequence[str], room: float, lines: int) -> list[list[str]]:
    """Wrap each name. Names that would then look alike begin just before they differ."""
    short = {name: wrapped(name, room, lines) for name in names}
    alike = defaultdict(list)
    for name, form in short.items():
        alike[tuple(form)].append(name)
    for group in alike.values():
        if len(group) > 1:
            columns = zip(*group, strict=False)
            shared = sum(1 for _ in takewhile(lambda column: len(set(column)) == 1, columns))
            start = max(shared - 6, 0)
            short |= {
                name: wrapped("…" * bool(start) + name[start:], room, lines) for name in group
            }
    return [short[name] for name in names]
