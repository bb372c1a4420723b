"""What a stage of reading returns beside its value, or raises in its place."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from cavalieri.common import catalogue
from cavalieri.common.errors import InputError

Cure = tuple[tuple[str, str | None], ...]
"""Options with their values. None: only the user knows it. "": the option is to be removed."""


@dataclass(frozen=True)
class Doubt:
    """Something that was assumed or noticed. Its code is in the catalogue."""

    code: str
    message: str
    cure: Cure | None = None
    """None: the option that the catalogue names."""
    names: tuple[str, ...] = ()
    """The specimens or regions that it concerns, if not all."""

    @property
    def may_change_volume(self) -> bool:
        return bool(self.notice()["may_change_volume"])

    def notice(self) -> dict[str, Any]:
        settings = None if self.cure is None else _settings(self.cure)
        return catalogue.notice(self.code, self.message, settings)


def giving(**options: str | list[str] | None) -> Cure:
    """A cure. A list gives a repeatable option several times."""
    return tuple(
        (option, value)
        for option, given in options.items()
        for value in (given if isinstance(given, list) else [given])
    )


def _settings(cure: Cure) -> list[dict[str, str | None]]:
    return [{"option": option, "value": value} for option, value in cure]


def refusal(option: str, message: str, kind: str, cure: Cure | None = None) -> InputError:
    """For a table that `option` would settle, unless `cure` says more."""
    return InputError.at(
        [option], message, kind, _settings(((option, None),) if cure is None else cure)
    )


def cell_error(row: int, column: str, message: str, kind: str, cure: Cure = ()) -> InputError:
    return InputError.at(["row", row, "column", column], message, kind, _settings(cure))


def one_of_each(doubts: Iterable[Doubt]) -> tuple[Doubt, ...]:
    """The first doubt of each code."""
    first: dict[str, Doubt] = {}
    for doubt in doubts:
        first.setdefault(doubt.code, doubt)
    return tuple(first.values())
