"""What a stage of reading returns beside its value, or raises in its place."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from cavalieri.common import catalogue
from cavalieri.common.cures import Answer, Cure
from cavalieri.common.errors import InputError

_MOST_OF_A_CODE = 5


@dataclass(frozen=True)
class Doubt:
    """Something that was assumed or noticed. Its code is in the catalogue."""

    code: str
    message: str
    cure: Cure | None = None
    """None: the option that the catalogue names."""
    names: tuple[str, ...] = ()
    """The specimens or regions that it concerns, if not all."""
    answers: tuple[Answer, ...] = ()
    """Everything that may be true of the file. "It is right as it is" is added later."""
    rows: frozenset[int] | None = None
    """Indices of the table's rows that it concerns, if not all."""
    columns: frozenset[str] | None = None
    """The columns of areas that it concerns, if not all."""

    def touches(self, rows: Iterable[int], column: str) -> bool:
        """Tell whether it can change the stack that these rows of this column make."""
        in_column = self.columns is None or column in self.columns
        return in_column and (self.rows is None or not self.rows.isdisjoint(rows))

    @property
    def may_change_volume(self) -> bool:
        return bool(self.notice()["may_change_volume"])

    def notice(self) -> dict[str, Any]:
        return catalogue.notice(self.code, self.message, self.cure, self.answers)


def refusal(
    option: str, message: str, kind: str, cure: Cure | None = None, answers: Sequence[Answer] = ()
) -> InputError:
    """Return the error for a table that `option` would settle, unless `cure` says more."""
    return InputError.at(
        [option], message, kind, ((option, None),) if cure is None else cure, answers
    )


def cell_error(row: int, column: str, message: str, kind: str, cure: Cure = ()) -> InputError:
    """Return the error for one cell."""
    return InputError.at(["row", row, "column", column], message, kind, cure)


def one_of_each(doubts: Iterable[Doubt]) -> tuple[Doubt, ...]:
    """Return the first doubt of each code, and a few more whose cures differ from the earlier."""
    found: dict[str, dict[Cure | None, Doubt]] = {}
    for doubt in doubts:
        if len(own := found.setdefault(doubt.code, {})) < _MOST_OF_A_CODE:
            own.setdefault(doubt.cure, doubt)
    return tuple(doubt for own in found.values() for doubt in own.values())
