"""What settles a warning or a refusal: options to send, and the answers to choose between."""

from collections.abc import Iterable
from typing import Any, NamedTuple

Cure = tuple[tuple[str, str | None], ...]
"""Options with their values. None: only the user knows it. "": the option is to be removed."""


class Answer(NamedTuple):
    """One thing that may be true of the user's data, and the options that say so."""

    label: str
    """A short statement that fits on a button, such as "These are slabs"."""
    cure: Cure = ()
    """Empty where no option helps, and the data themselves must change."""


def giving(**options: str | list[str] | None) -> Cure:
    """Return a cure. A list gives a repeatable option several times."""
    return tuple(
        (option, value)
        for option, given in options.items()
        for value in (given if isinstance(given, list) else [given])
    )


def cure_fields(cure: Cure) -> list[dict[str, str | None]]:
    """Return a cure as replies hold it."""
    return [{"option": option, "value": value} for option, value in cure]


def answer_fields(answers: Iterable[Answer]) -> list[dict[str, Any]]:
    """Return answers as replies hold them."""
    return [{"label": label, "cure": cure_fields(cure)} for label, cure in answers]
