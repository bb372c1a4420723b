"""Takes from a reply the data of each of its figures, for the page, the report and Python alike."""

from collections.abc import Mapping
from functools import cached_property
from operator import itemgetter
from typing import Any, TypeAlias

from cavalieri.presentation.export import named_results
from cavalieri.study.specimens import grouped

Row = Mapping[str, Any]
Chart: TypeAlias = dict[str, Any]
"""All that one figure is drawn from, as JSON. It holds the key of each choice that it offers."""

CHOICES = {"bars": "interval", "from_zero": False}
_REGION = itemgetter("region")


class Charts:
    """The charts of an estimate, a number, a batch, a study or a table.

    Volumes are drawn in `unit`. A method returns None where the reply has nothing to show.
    """

    def __init__(self, reply: Row, unit: str | None = None) -> None:
        self._reply, self._unit = reply, unit
        self._pairs = named_results(reply)
        self._counts = bool(reply.get("numbers")) or "number" in reply

    def profile(self, index: int) -> Chart | None:
        """Return the areas of one result against their positions."""
        stack, result = self._pairs[index]
        if "error" in result or not stack.get("areas"):
            return None
        return self._of_sections("profile", _name(result), stack=stack, design=result["design"])

    def strip(self, index: int) -> Chart | None:
        """Return the pictures of one result's drawn sections."""
        return None

    def estimators(self, index: int) -> Chart | None:
        """Return one result's estimators side by side."""
        _, result = self._pairs[index]
        if "estimates" not in result:
            return None
        fields = {key: result[key] for key in ("estimates", "recommended", "unit", "confidence")}
        return _chart("estimators", _name(result), display_unit=self._unit, **fields)

    def budget(self, index: int) -> Chart | None:
        """Return the sources of one result's variance."""
        _, result = self._pairs[index]
        best = result["estimates"][result["recommended"]] if "estimates" in result else result
        if not best.get("variance"):
            return None
        return _chart("budget", _name(result), parts=best["components"])

    def overview(self) -> Chart | None:
        """Return all regions of a study in one figure."""
        return None

    def conditions(self, region: str | None) -> Chart | None:
        """Return the specimens of a region or a derived outcome, by condition."""
        if not (rows := self._conditions.get(region)):
            return None
        return self._of_values(
            region,
            conditions=rows,
            comparisons=self._comparisons.get(region, []),
            quantity="number" if self._counts else "volume",
        )

    def fractions(self, region: str | None) -> Chart | None:
        """Return the specimens' fractions of the reference region, by condition."""
        rows = [row for row in self._reply.get("fractions", ()) if row["region"] == region]
        if len(rows) < 2:
            return None
        conditions = [
            {"condition": name, "values": [{**row, "value": row["fraction"]} for row in own]}
            for name, own in grouped(rows, itemgetter("condition")).items()
        ]
        return self._of_values(region, conditions=conditions, quantity="fraction")

    def profiles(self, region: str | None) -> Chart | None:
        """Return the profiles of a region's stacks, one over the other."""
        stacks = self._stacks.get(region, [])
        if len(stacks) < 2:
            return None
        return self._of_sections("profiles", region, stacks=stacks, control=self._control)

    def study_budget(self, region: str | None) -> Chart | None:
        """Return the sources of the scatter between a region's specimens."""
        rows = self._conditions.get(region, [])
        repeated = (row for row in self._reply.get("repeatability", ()) if row["region"] == region)
        budget = next((row["budget"] for row in repeated), None)
        if not budget and all(row["sampling_share"] is None for row in rows):
            return None
        return _chart("study_budget", region, conditions=rows, budget=budget, control=self._control)

    def _of_sections(self, kind: str, name: str | None, **fields: object) -> Chart:
        reading = self._reply.get("reading", {})
        units = {key: reading.get(key) for key in ("length_unit", "area_unit")}
        return _chart(kind, name, counts=self._counts, **units, **fields)

    def _of_values(self, name: str | None, **fields: object) -> Chart:
        shared = {key: self._reply[key] for key in ("unit", "confidence")}
        shared |= {"display_unit": self._unit, "control": self._control}
        return _chart("conditions", name, **shared, **CHOICES, **fields)

    @cached_property
    def _conditions(self) -> Mapping[str | None, list[Row]]:
        return grouped(self._reply.get("conditions", ()), _REGION)

    @cached_property
    def _comparisons(self) -> Mapping[str | None, list[Row]]:
        return grouped(self._reply.get("comparisons", ()), _REGION)

    @cached_property
    def _stacks(self) -> Mapping[str | None, list[Row]]:
        drawn = (s for s, result in self._pairs if s.get("areas") and "error" not in result)
        return grouped(drawn, _REGION)

    @cached_property
    def _control(self) -> str | None:
        return next((row["control"] for row in self._reply.get("comparisons", ())), None)


def plan_chart(plan: Row, variances: Row) -> Chart:
    """Return a plan on its curves, from the replies of design_plan and design_variance.

    `variances` holds the same design at the spacings that the curves are to cover.
    """
    rows, volume = variances["rows"], variances["volume"]
    curves = {
        name: [
            [plan["length"] / row["spacing"], row["estimates"][name]["predicted"] ** 0.5 / volume]
            for row in rows
            if row["estimates"][name]["predicted"] is not None
        ]
        for name in plan["estimates"]
    }
    fields = {key: plan[key] for key in ("estimates", "target_ce")}
    return _chart("plan", None, curves=curves, **fields)


def _chart(kind: str, name: str | None, **fields: object) -> Chart:
    return {"figure": kind, "name": name, **fields}


def _name(result: Row) -> str | None:
    return None if result["id"] is None else str(result["id"])
