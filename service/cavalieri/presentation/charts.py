"""Takes from a reply the data of each of its figures, for the page, the report and Python alike.

Each function returns None where the reply has nothing to show.
"""

from collections.abc import Callable, Iterable, Sequence
from operator import itemgetter
from typing import Any, TypeAlias

from cavalieri.presentation.views.blocks import Row
from cavalieri.presentation.views.findings import Findings, best_of
from cavalieri.study.specimens import grouped

Chart: TypeAlias = dict[str, Any]
"""All that one figure is drawn from, as JSON. It holds the key of each choice that it offers."""
OfRegion: TypeAlias = Callable[[Findings, str | None], Chart | None]

_GROUP = itemgetter("condition", "stratum")


def profile(findings: Findings, index: int) -> Chart | None:
    """Return the areas of one result against their positions."""
    stack, result = findings.pairs[index]
    if "error" in result or not stack.get("areas"):
        return None
    order = sorted(range(len(stack["areas"])), key=stack["positions"].__getitem__)
    sections = {key: [stack[key][k] for k in order] for key in ("positions", "areas")}
    slips = (w.get("section") for w in result["warnings"] if w["code"] == "suspect_section")
    suspect = next((order.index(k) for k in slips if k is not None), None)
    fields = {"stack": sections, "design": result["design"], "suspect": suspect}
    return _of_sections(findings, "profile", _name(result), **fields)


def strip(findings: Findings, index: int) -> Chart | None:
    """Return the pictures of one result's drawn sections."""
    drawings = findings.reply.get("reading", {}).get("drawings", ())
    own = next((drawing for drawing in drawings if index in drawing["results"]), None)
    if not own or not own["strip"]:
        return None
    stack, _ = findings.pairs[index]
    return _chart("strip", stack["specimen"], region=stack["region"], **own["strip"])


def estimators(findings: Findings, index: int) -> Chart | None:
    """Return one result's estimators side by side."""
    result = findings.results[index]
    if "estimates" not in result:
        return None
    fields = _only(result, "estimates", "recommended", "unit", "confidence")
    return _chart("estimators", _name(result), display_unit=findings.unit, **fields)


def budget(findings: Findings, index: int) -> Chart | None:
    """Return the sources of one result's variance."""
    result = findings.results[index]
    if not best_of(result).get("variance"):
        return None
    return _chart("budget", _name(result), parts=best_of(result)["components"])


def overview(findings: Findings) -> Chart | None:
    """Return all regions of a study: their differences between conditions, or their sizes.

    For a batch it is every result, if they share their unit and their level of confidence.
    """
    reply = findings.reply
    if not findings.design:
        return _batch(findings)
    if len(findings.outcomes) < 2:
        return None
    if findings.tests_made:
        return _chart("effects", None, confidence=reply["confidence"], effects=_effects(findings))
    rows = [row for row in reply["conditions"] if row["region"] not in findings.ratios]
    return _of_means(findings, "regions", None, rows)


def conditions(findings: Findings, region: str | None) -> Chart | None:
    """Return the specimens of a region or a derived outcome, by condition."""
    if not (rows := findings.rows("conditions", [region])):
        return None
    formulas = {formula["name"]: formula["formula"] for formula in findings.design["formulas"]}
    chart = _of_means(findings, "conditions", region, rows) | {
        "comparisons": _tests(findings, findings.rows("comparisons", [region])),
        "specimens": _specimens(findings, rows),
        "formula": formulas.get(region),
    }
    return chart | {"quantity": "ratio"} if region in findings.ratios else chart


def fractions(findings: Findings, region: str | None) -> Chart | None:
    """Return the specimens' fractions of the reference region, by condition."""
    if len(found := findings.rows("fractions", [region])) < 2:
        return None
    rows = [
        _only(own[0], "condition", "stratum")
        | {"values": [{**row, "value": row["fraction"]} for row in own]}
        for own in grouped(found, _GROUP).values()
    ]
    fields = {"quantity": "fraction", "specimens": _specimens(findings, rows)}
    return _of_means(findings, "conditions", region, rows) | fields


def profiles(findings: Findings, region: str | None) -> Chart | None:
    """Return the profiles of a region's stacks, one over the other."""
    if len(stacks := findings.rows("stacks", [region])) < 2:
        return None
    drawn = ("specimen", "condition", "stratum", "sample", "rater", "positions", "areas")
    stacks = [_only(stack, *drawn) for stack in _as_shown(findings, stacks)]
    return _of_sections(findings, "profiles", region, stacks=stacks)


def study_budget(findings: Findings, region: str | None) -> Chart | None:
    """Return the sources of the scatter between a region's specimens."""
    rows = _as_shown(findings, findings.rows("conditions", [region]))
    sources = next((row["budget"] for row in findings.rows("repeatability", [region])), None)
    if not sources and all(row["sampling_share"] is None for row in rows):
        return None
    shares = [_only(row, "condition", "stratum", "sampling_share") for row in rows]
    return _chart("study_budget", region, conditions=shares, budget=sources)


def _batch(findings: Findings) -> Chart | None:
    good = [(k, result) for k, result in enumerate(findings.results, 1) if "volume" in result]
    if len(findings.pairs) < 2 or len({(r["unit"], r["confidence"]) for _, r in good}) != 1:
        return None
    values = [
        {"specimen": _name(r) or str(k), "value": r["volume"], "interval": r["interval"]}
        for k, r in good
    ]
    fields = _only(good[0][1], "unit", "confidence")
    return _chart("conditions", None, conditions=[{"values": values}], from_zero=False, **fields)


def _effects(findings: Findings) -> list[Row]:
    """Return each comparison with its control's mean, unless the outcome can be negative."""
    rows = findings.reply["conditions"]
    means = {(row["region"], *_GROUP(row)): row["mean"] for row in rows}

    def baseline(row: Row) -> Any:
        if row["region"] in findings.signed:
            return None
        # A paired difference is relative to the mean of those controls that have a partner.
        if row["relative_difference"]:
            return row["difference"] / row["relative_difference"]
        return means.get((row["region"], row["control"], row["stratum"]))

    comparisons = findings.reply["comparisons"]
    return _tests(findings, ({**row, "baseline": baseline(row)} for row in comparisons))


def _tests(findings: Findings, rows: Iterable[Row]) -> list[Row]:
    """Return comparisons as they are drawn: with Holm's p only if the study makes several."""
    alone = {"p_holm": None} if findings.tests_made < 2 else {}
    return [{**row, **alone} for row in _as_shown(findings, rows)]


def _specimens(findings: Findings, rows: Sequence[Row]) -> int:
    """Count the specimens in some groups. Like names are one only if the design says so."""
    every = {own["specimen"] for row in findings.reply["conditions"] for own in row["values"]}
    found = [own["specimen"] for row in rows for own in row["values"]]
    return len(set(found)) if len(every) == findings.design["specimens"] else len(found)


def _as_shown(findings: Findings, rows: Iterable[Row]) -> list[Row]:
    """Put rows in the design's order, and name a stratum such as "7" after its column too."""
    roles = findings.reply.get("reading", {}).get("roles", ())
    column = next((role["column"] for role in roles if role["role"] == "stratum"), "")
    return [
        {**row, "stratum": f"{column} {row['stratum']}"}
        if column and (row["stratum"] or "").replace(".", "").isdigit()
        else row
        for row in findings.in_order(rows)
    ]


def _of_sections(findings: Findings, kind: str, name: str | None, **fields: object) -> Chart:
    units = _only(findings.reply["reading"], "length_unit", "area_unit")
    return _chart(kind, name, counts=findings.counts, **units, **fields)


def _of_means(findings: Findings, kind: str, name: str | None, rows: Sequence[Row]) -> Chart:
    fields = _only(findings.reply, "unit", "confidence") | {"display_unit": findings.unit}
    if any(row.get("sd") is not None for row in rows):
        fields["bars"] = "interval"
    fields["quantity"] = "number" if findings.counts else "volume"
    return _chart(kind, name, conditions=_as_shown(findings, rows), from_zero=False, **fields)


def _chart(kind: str, name: str | None, **fields: object) -> Chart:
    return {"figure": kind, "name": name, **fields}


def _name(result: Row) -> str | None:
    return None if result["id"] is None else str(result["id"])


def _only(row: Row, *keys: str) -> dict[str, Any]:
    return {key: row[key] for key in keys}
