"""Answers the web page's requests with the HTML to show. None of this is in the public contract."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from statistics import median
from typing import Any

from cavalieri.common.errors import InputError
from cavalieri.common.units import parse_quantity, parse_unit
from cavalieri.design.specimens import observed_scatter
from cavalieri.operations.files import estimate_files, is_segmentation
from cavalieri.operations.plan import design_plan
from cavalieri.operations.plan_curve import plan_curve
from cavalieri.operations.plan_pilots import pilots_of
from cavalieri.operations.specimens import design_specimens
from cavalieri.presentation.numbers import clipped, counted
from cavalieri.presentation.page import estimates, planning
from cavalieri.presentation.page.controls import Given
from cavalieri.presentation.printing.html import html
from cavalieri.presentation.views.blocks import Row
from cavalieri.presentation.views.findings import Findings
from cavalieri.reading.files.kinds import is_key
from cavalieri.reading.segmentations.limits import SERVER_LIMITS
from cavalieri.reading.tables.cells import Source
from cavalieri.schemas.base import WITH_PARTS
from cavalieri.schemas.design import PlanRequest
from cavalieri.schemas.parsing import parse
from cavalieri.schemas.specimens import SpecimensRequest

_MOST_SUBJECTS = 12
# Gaps whose CV is below this are planned as even.
_EVEN = 0.005


def results_page(files: Sequence[Source], query: Sequence[tuple[str, str]]) -> dict[str, Any]:
    """Return the page for these files: its `html`, their `kind`, and the planner's `subjects`.

    `query` holds the options, and `show_region` and `show_result` for what is to be in view.
    A refusal also says whether the files are `only_keys`.
    """
    given = defaultdict(list)
    for name, value in query:
        given[name].append(value)
    region, result = (given.pop(f"show_{kind}", [None])[0] for kind in ("region", "result"))
    drawn = is_segmentation(files)
    page: dict[str, Any] = {"kind": "segmentations" if drawn else "tables", "subjects": []}
    try:
        findings = Findings.of(_estimate(files, given), keep_unit="volume_unit" in given)
    except InputError as error:
        fault = error.detail[0]
        if not drawn and fault["type"] == "missing" and fault["loc"][-1:] == ["spacing"]:
            return page | {"html": html(estimates.without_distances(_reading(files, given), given))}
        only_keys = not drawn and all(map(is_key, files))
        return page | {"html": html(estimates.refused(error.detail, given)), "only_keys": only_keys}
    content = estimates.ResultsPage(findings, given, region, result).content()
    return page | {"html": html(content), "subjects": _subjects(findings, given, region)}


def _estimate(files: Sequence[Source], given: Given) -> Row:
    pairs = [(name, value) for name, values in given.items() for value in values]
    return estimate_files(files, pairs, SERVER_LIMITS).reply


def _reading(files: Sequence[Source], given: Given) -> Row | None:
    """Without distances there is no volume, but any spacing shows how the columns are read."""
    with suppress(InputError):
        reading: Row = _estimate(files, {**given, "every": [], "spacing": ["1"]})["reading"]
        return reading
    return None


def plan_page(data: object) -> dict[str, str]:
    """Return the page for a request of /v1/design/plan."""
    try:
        request = parse(PlanRequest, data)
        reply = design_plan(request).model_dump(context=WITH_PARTS)
        return {"html": html(planning.plan(reply, plan_curve(request, reply)))}
    except InputError as error:
        return {"html": html(planning.refused("No plan yet", error.detail))}


def specimens_page(data: object) -> dict[str, str]:
    """Return the page for a request of /v1/design/specimens.

    Its further field `measured_on` is the number of specimens that gave the CV and the CE, if any.
    """
    measured_on = data.pop("measured_on", None) if isinstance(data, dict) else None
    try:
        reply = design_specimens(parse(SpecimensRequest, data)).model_dump(context=WITH_PARTS)
    except InputError as error:
        return {"html": html(planning.refused("No answer yet", error.detail))}
    return {"html": html(planning.specimens(reply, measured_on if type(measured_on) is int else 0))}


def _subjects(findings: Findings, given: Given, in_view: str | None) -> list[dict[str, Any]]:
    """Return the regions that can be planned for. The one in view comes first, and after it the
    smallest, which needs the closest sections."""
    rows = [row for row in findings.reply["summary"] if row["mean"] > 0]
    rows.sort(key=lambda row: ((row["region"] or "") != in_view, row["mean"]))
    return [_subject(findings, given, row) for row in rows[:_MOST_SUBJECTS]]


def _subject(findings: Findings, given: Given, summary: Row) -> dict[str, Any]:
    """Return a region's label, its part of a plan's request, and values for the forms' fields."""
    region = summary["region"]
    name = f": {clipped(region, 40)}" if region else ""
    subject: dict[str, Any] = {"label": f"your {counted(summary['specimens'], 'specimen')}{name}"}
    if observed := observed_scatter(findings.rows("conditions", [region])):
        cv, ce, subject["specimens"] = observed
        subject["scatter"] = {"cv": f"{cv:.2g}", "ce": f"{ce:.2g}"}
    if not findings.counts:
        shape_factor = next(map(float, given.get("shape_factor", ())), None)
        subject["request"] = pilots_of(findings.reply, region) | {"shape_factor": shape_factor}
        own = (r for stack, r in findings.pairs if stack["region"] == region and "error" not in r)
        subject["fields"] = _cutting([result["design"] for result in own], given)
    return subject


def _cutting(designs: Sequence[Row], given: Given) -> dict[str, str]:
    """Return the planner's fields for a study that is cut as these stacks were."""
    ends, micrometre = designs[0]["closed_ends"], parse_unit("um")
    gaps = median(design["spacing_cv"] for design in designs)
    uneven = max(designs, key=lambda design: design["spacing_cv"])["error_model"]
    lost = sum(design["dropout"] for design in designs) / len(designs)
    cut = parse_quantity("".join(given.get("cut_thickness", ())))
    return {
        "cut_thickness": f"{cut.to(micrometre):.10g}" if cut and cut.unit else "",
        "closed_ends": "none" if ends == "slabs" else ends,
        "kind": uneven if gaps >= _EVEN else "equidistant",
        "spacing_cv": f"{min(max(gaps, 0.01), 0.4):.2f}",
        "dropout": f"{min(lost, 0.9):.2f}",
    }
