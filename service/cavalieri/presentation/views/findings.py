"""Holds a reply for the views: its rows in the design's order, and its numbers in one unit."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from operator import itemgetter
from statistics import median
from typing import Self

from cavalieri.presentation.export import named_results
from cavalieri.presentation.numbers import (
    column_rounding,
    in_unit,
    level,
    readable_unit,
    rounded,
    with_unit,
)
from cavalieri.presentation.views.blocks import Row
from cavalieri.study.specimens import grouped


@dataclass(frozen=True)
class Findings:
    """A reply, with the unit and the precision in which its values are shown."""

    reply: Row
    pairs: list[tuple[Row, Row]]
    """Each stack, or what the reply says of it, with its result or its error."""
    counts: bool
    """Whether the values are numbers of cells."""
    unit: str | None
    factor: float
    """What the reply's values are multiplied by to be in `unit`."""
    rounding: Callable[[float, float], str] = rounded

    @classmethod
    def of(cls, reply: Row, keep_unit: bool) -> Self:
        """Choose a unit in which the typical value reads well, unless the reply's is to be kept."""
        pairs = named_results(reply)
        counts = bool(reply.get("numbers")) or "number" in reply
        values = [value_of(result) for _, result in pairs if "error" not in result]
        typical = 0 if keep_unit else median([value for value in values if value] or [0])
        return cls(reply, pairs, counts, *readable_unit(reply.get("unit"), typical))

    def in_column(self, cells: Iterable[tuple[float | None, float]]) -> Self:
        """Return the same findings, with one precision for these (value, error) pairs."""
        scaled = ((value and self.factor * value, self.factor * error) for value, error in cells)
        return replace(self, rounding=column_rounding(scaled))

    def of_region(self, region: str | None) -> Self:
        """Return the same findings, without a unit if `region` is a formula that gives a ratio."""
        if region in self.ratios:
            return replace(self, counts=False, unit=None, factor=1.0)
        return self

    @cached_property
    def good(self) -> list[Row]:
        """The results that are no errors."""
        return [result for _, result in self.pairs if "error" not in result]

    @cached_property
    def results(self) -> list[Row]:
        return [result for _, result in self.pairs]

    @cached_property
    def outcomes(self) -> list[str | None]:
        """The names of a study's regions, and then those of its formulas."""
        return list(dict.fromkeys(row["region"] for row in self.reply.get("conditions", ())))

    @cached_property
    def tests_made(self) -> int:
        return sum(row["p"] is not None for row in self.reply["comparisons"])

    @cached_property
    def signed(self) -> set[str | None]:
        """The outcomes with a negative value. A percentage of their mean has no meaning."""
        rows = self.reply["conditions"]
        return {row["region"] for row in rows if any(own["value"] < 0 for own in row["values"])}

    def rows(self, part: str, regions: Iterable[str | None]) -> list[Row]:
        """Return the rows of one of a study's lists for these regions or formulas, in their order.

        The "stacks" are those that gave a result.
        """
        return [row for region in regions for row in self._by_region[part].get(region, ())]

    def in_order(self, rows: Iterable[Row]) -> list[Row]:
        """Sort a study's rows by stratum and then by condition. Rows without one come last."""
        orders = {"stratum": self.design["strata"], "condition": self.design["conditions"]}
        ranks = {key: {name: k for k, name in enumerate(own)} for key, own in orders.items()}
        return sorted(rows, key=lambda row: [r.get(row.get(k), len(r)) for k, r in ranks.items()])

    @cached_property
    def _by_region(self) -> dict[str, dict[str | None, list[Row]]]:
        names = ("conditions", "comparisons", "fractions", "repeatability")
        parts = {name: self.reply[name] for name in names}
        parts["derived"] = [row | {"region": row["name"]} for row in self.reply["derived"]]
        parts["stacks"] = [s for s, r in self.pairs if s.get("areas") and "error" not in r]
        region = itemgetter("region")
        return {name: grouped(self.in_order(rows), region) for name, rows in parts.items()}

    @property
    def design(self) -> Row:
        """The design of the study. It is empty for a single stack and for a batch."""
        return self.reply.get("design", {}) if "conditions" in self.reply else {}

    @property
    def ratios(self) -> list[str]:
        """The names of the formulas whose values have no unit."""
        return [formula["name"] for formula in self.design.get("formulas", ()) if formula["ratio"]]

    @property
    def quantity(self) -> str:
        return "Cells" if self.counts else in_unit("Volume", self.unit)

    @property
    def interval_name(self) -> str:
        return f"{level(self.reply['confidence'])} interval"

    def number(self, value: float | None, error: float) -> str:
        return "-" if value is None else self.rounding(self.factor * value, self.factor * error)

    def amount(self, value: float, error: float) -> str:
        """Return a rounded value with its unit."""
        number = self.number(value, error)
        return f"{number} cells" if self.counts else with_unit(number, self.unit)

    def span(self, interval: Sequence[float] | None, error: float) -> str:
        return " to ".join(self.number(end, error) for end in interval) if interval else "-"


def best_of(result: Row) -> Row:
    """Return the part of a result that holds the error of the value to report."""
    best: Row = result["estimates"][result["recommended"]] if "estimates" in result else result
    return best


def value_of(result: Row) -> float:
    """Return the volume or the number of cells to report."""
    return float(result["number"] if "number" in result else best_of(result)["volume"])
