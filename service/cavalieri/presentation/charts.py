"""Takes from a reply the data of each of its figures, for the page, the report and Python alike."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from operator import itemgetter
from typing import Any, TypeAlias

from cavalieri.presentation.export import Row, in_design_order, named_results
from cavalieri.study.specimens import grouped

Chart: TypeAlias = dict[str, Any]
"""All that one figure is drawn from, as JSON. It holds the key of each choice that it offers."""

_REGION = itemgetter("region")
_GROUP = itemgetter("condition", "stratum")


class Charts:
    """The charts of an estimate, a number, a batch, a study or a table.

    Volumes are drawn in `unit`, or else in one that reads well. A method returns None where the
    reply has nothing to show.
    """

    def __init__(self, reply: Row, unit: str | None = None) -> None:
        self._reply, self._unit = reply, unit
        self._pairs = named_results(reply)
        self._counts = bool(reply.get("numbers")) or "number" in reply
        self._design: Row = reply["design"] if "conditions" in reply else {}
        self._formulas = {formula["name"]: formula for formula in self._design.get("formulas", ())}

    def profile(self, index: int) -> Chart | None:
        """Return the areas of one result against their positions."""
        stack, result = self._pairs[index]
        if "error" in result or not stack.get("areas"):
            return None
        order = sorted(range(len(stack["areas"])), key=stack["positions"].__getitem__)
        sections = {key: [stack[key][k] for k in order] for key in ("positions", "areas")}
        slips = (w.get("section") for w in result["warnings"] if w["code"] == "suspect_section")
        suspect = next((order.index(k) for k in slips if k is not None), None)
        fields = {"stack": sections, "design": result["design"], "suspect": suspect}
        return self._of_sections("profile", _name(result), **fields)

    def strip(self, index: int) -> Chart | None:
        """Return the pictures of one result's drawn sections."""
        if not (strip := self._strips.get(index)):
            return None
        stack, result = self._pairs[index]
        return _chart("strip", _name(result), region=stack["region"], **strip)

    def estimators(self, index: int) -> Chart | None:
        """Return one result's estimators side by side."""
        _, result = self._pairs[index]
        if "estimates" not in result:
            return None
        fields = _only(result, "estimates", "recommended", "unit", "confidence")
        return _chart("estimators", _name(result), display_unit=self._unit, **fields)

    def budget(self, index: int) -> Chart | None:
        """Return the sources of one result's variance."""
        _, result = self._pairs[index]
        best = result["estimates"][result["recommended"]] if "estimates" in result else result
        if not best.get("variance"):
            return None
        return _chart("budget", _name(result), parts=best["components"])

    def overview(self) -> Chart | None:
        """Return all regions of a study: their differences between conditions, or their sizes.

        For a batch it is every result, if they share their unit and their level of confidence.
        """
        if not self._design:
            return self._batch()
        if len(self._conditions) < 2:
            return None
        if any(row["p"] is not None for row in self._reply["comparisons"]):
            return _chart(
                "effects", None, confidence=self._reply["confidence"], effects=self._effects()
            )
        ratios = [name for name, formula in self._formulas.items() if formula["ratio"]]
        rows = [row for row in self._reply["conditions"] if row["region"] not in ratios]
        return self._of_means("regions", None, self._as_shown(rows))

    def conditions(self, region: str | None) -> Chart | None:
        """Return the specimens of a region or a derived outcome, by condition."""
        if not (rows := self._conditions.get(region)):
            return None
        formula = self._formulas.get(region, {})
        chart = self._of_means("conditions", region, rows) | {
            "comparisons": self._comparisons.get(region, []),
            "specimens": self._specimens(rows),
            "formula": formula.get("formula"),
        }
        return chart | {"quantity": "ratio"} if formula.get("ratio") else chart

    def fractions(self, region: str | None) -> Chart | None:
        """Return the specimens' fractions of the reference region, by condition."""
        found = [row for row in self._reply.get("fractions", ()) if row["region"] == region]
        if len(found) < 2:
            return None
        rows = [
            _only(own[0], "condition", "stratum")
            | {"values": [{**row, "value": row["fraction"]} for row in own]}
            for own in grouped(self._as_shown(found), _GROUP).values()
        ]
        fields = {"quantity": "fraction", "specimens": self._specimens(rows)}
        return self._of_means("conditions", region, rows) | fields

    def profiles(self, region: str | None) -> Chart | None:
        """Return the profiles of a region's stacks, one over the other."""
        if len(stacks := self._stacks.get(region, [])) < 2:
            return None
        drawn = ("specimen", "condition", "stratum", "sample", "rater", "positions", "areas")
        stacks = [_only(stack, *drawn) for stack in self._as_shown(stacks)]
        return self._of_sections("profiles", region, stacks=stacks)

    def study_budget(self, region: str | None) -> Chart | None:
        """Return the sources of the scatter between a region's specimens."""
        rows = self._conditions.get(region, [])
        repeated = (row for row in self._reply.get("repeatability", ()) if row["region"] == region)
        budget = next((row["budget"] for row in repeated), None)
        if not budget and all(row["sampling_share"] is None for row in rows):
            return None
        shares = [_only(row, "condition", "stratum", "sampling_share") for row in rows]
        return _chart("study_budget", region, conditions=shares, budget=budget)

    def _batch(self) -> Chart | None:
        good = [(k, result) for k, (_, result) in enumerate(self._pairs, 1) if "volume" in result]
        if len(self._pairs) < 2 or len({(r["unit"], r["confidence"]) for _, r in good}) != 1:
            return None
        values = [
            {"specimen": _name(r) or str(k), "value": r["volume"], "interval": r["interval"]}
            for k, r in good
        ]
        fields = _only(good[0][1], "unit", "confidence") | {"display_unit": self._unit}
        return _chart(
            "conditions", None, conditions=[{"values": values}], from_zero=False, **fields
        )

    def _effects(self) -> list[Row]:
        """Return each comparison with its control's mean, unless the outcome can be negative."""
        signed = {
            row["region"]
            for row in self._reply["conditions"]
            if any(own["value"] < 0 for own in row["values"])
        }
        means = {(row["region"], *_GROUP(row)): row["mean"] for row in self._reply["conditions"]}

        def baseline(row: Row) -> Any:
            # A paired difference is relative to the mean of those controls that have a partner.
            if row["relative_difference"]:
                return row["difference"] / row["relative_difference"]
            return means.get((row["region"], row["control"], row["stratum"]))

        return self._as_shown(
            {**row, "baseline": None if row["region"] in signed else baseline(row)}
            for row in self._reply["comparisons"]
        )

    def _specimens(self, rows: Sequence[Row]) -> int:
        """Count the specimens in some groups, as the study's design counts them."""
        found = [own["specimen"] for row in rows for own in row["values"]]
        return len(set(found)) if self._a_name_is_one_specimen else len(found)

    def _as_shown(self, rows: Iterable[Row]) -> list[Row]:
        """Put rows in the design's order, and name a stratum such as "7" after its column too."""
        roles = self._reply.get("reading", {}).get("roles", ())
        column = next((role["column"] for role in roles if role["role"] == "stratum"), "")
        return [
            {**row, "stratum": f"{column} {row['stratum']}"}
            if column and (row["stratum"] or "").replace(".", "").isdigit()
            else row
            for row in in_design_order(self._design, rows)
        ]

    def _of_sections(self, kind: str, name: str | None, **fields: object) -> Chart:
        units = _only(self._reply["reading"], "length_unit", "area_unit")
        return _chart(kind, name, counts=self._counts, **units, **fields)

    def _of_means(self, kind: str, name: str | None, rows: Sequence[Row]) -> Chart:
        fields = _only(self._reply, "unit", "confidence") | {"display_unit": self._unit}
        if any(row.get("sd") is not None for row in rows):
            fields["bars"] = "interval"
        quantity = "number" if self._counts else "volume"
        return _chart(kind, name, conditions=rows, quantity=quantity, from_zero=False, **fields)

    @cached_property
    def _a_name_is_one_specimen(self) -> bool:
        names = {own["specimen"] for row in self._reply["conditions"] for own in row["values"]}
        return bool(len(names) == self._design["specimens"])

    @cached_property
    def _conditions(self) -> Mapping[str | None, list[Row]]:
        return grouped(self._as_shown(self._reply.get("conditions", ())), _REGION)

    @cached_property
    def _comparisons(self) -> Mapping[str | None, list[Row]]:
        return grouped(self._as_shown(self._reply.get("comparisons", ())), _REGION)

    @cached_property
    def _strips(self) -> dict[int, Row | None]:
        drawings = self._reply.get("reading", {}).get("drawings", ())
        return {index: drawing["strip"] for drawing in drawings for index in drawing["results"]}

    @cached_property
    def _stacks(self) -> Mapping[str | None, list[Row]]:
        drawn = (s for s, result in self._pairs if s.get("areas") and "error" not in result)
        return grouped(drawn, _REGION)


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


def _only(row: Row, *keys: str) -> dict[str, Any]:
    return {key: row[key] for key in keys}
