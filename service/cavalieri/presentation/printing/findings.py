"""A reply's results, and its numbers in one unit."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import median
from typing import Any, Self

from cavalieri.presentation.export import named_results
from cavalieri.presentation.numbers import in_unit, level, readable_unit, rounded

Row = Mapping[str, Any]


@dataclass(frozen=True)
class Findings:
    """A reply, and the unit in which its volumes or numbers of cells are shown."""

    reply: Row
    pairs: list[tuple[Row, Row]]
    """Each stack, or what the reply says of it, with its result or its error."""
    counts: bool
    unit: str | None
    factor: float

    @classmethod
    def of(cls, reply: Row, keep_unit: bool) -> Self:
        pairs = named_results(reply)
        counts = bool(reply.get("numbers")) or "number" in reply
        values = [value_of(result) for _, result in pairs if "error" not in result]
        typical = 0 if keep_unit else median([value for value in values if value] or [0])
        return cls(reply, pairs, counts, *readable_unit(reply.get("unit"), typical))

    @property
    def quantity(self) -> str:
        return "Cells" if self.counts else in_unit("Volume", self.unit)

    @property
    def interval_name(self) -> str:
        return f"{level(self.reply['confidence'])} interval"

    def number(self, value: float | None, error: float) -> str:
        return "-" if value is None else rounded(self.factor * value, self.factor * error)

    def span(self, interval: Sequence[float] | None, error: float) -> str:
        return " to ".join(self.number(end, error) for end in interval) if interval else "-"


def best_of(result: Row) -> Row:
    """What holds the error of the value to report. A number of cells has only one."""
    best: Row = result["estimates"][result["recommended"]] if "estimates" in result else result
    return best


def value_of(result: Row) -> float:
    return float(result["number"] if "number" in result else best_of(result)["volume"])
