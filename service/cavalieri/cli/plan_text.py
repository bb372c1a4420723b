"""What `cavalieri plan` prints."""

import re
from math import sqrt

from cavalieri.presentation.numbers import counted, percent
from cavalieri.presentation.printing.table import TextTable, paragraph
from cavalieri.schemas.design_results import PilotSummary, PlanResult, SpacingPlan, VarianceResult
from cavalieri.schemas.specimens import SpecimensResult


def plan_text(result: PlanResult, length_unit: str | None, area_unit: str | None) -> str:
    head = ["estimator", _with("spacing", length_unit), "sections", "CE", "method"]
    head += ["CE with margin", "every", "start"]
    rows = [[name, *_plan_cells(plan, result.pilot is not None)] for name, plan in result.estimates]
    parts = [TextTable("", head, rows, 1).text(), _pilot_line(result.pilot, length_unit)]
    plan = result.estimates.trapezoid
    if plan.advice:
        repeat = f" Draw a new start for each specimen; --seed {result.seed} repeats this one."
        advice = _with_units(plan.advice, length_unit, area_unit)
        parts.append(f"For the trapezoid rule: {advice}{repeat * (plan.start is not None)}")
    if mix := result.counting:
        unit = f" {area_unit}" if area_unit else ""
        advice = _with_units(mix.advice or "", length_unit, area_unit)
        parts.append(
            f"The least work, if a section costs as much as {mix.section_cost:g} points: "
            f"{advice} Each point stands for {mix.area_per_point:.4g}{unit}, and the CE is "
            f"{percent(mix.ce)}."
        )
    return "\n\n".join([parts[0], *map(paragraph, filter(None, parts[1:]))])


def _with_units(advice: str, length_unit: str | None, area_unit: str | None) -> str:
    """A grid is measured in the areas' unit, which need not be that of the sections' distances."""
    for spaced, unit in (("sections", length_unit), ("points", (area_unit or "").rstrip("2"))):
        if unit:
            advice = re.sub(rf"({spaced} \S+) apart", rf"\1 {unit} apart", advice)
    return advice


def _plan_cells(plan: SpacingPlan, with_margin: bool) -> list[str]:
    if plan.spacing is None:
        return ["-", "-", "-", "out of reach", "", "", ""]
    return [
        *(f"{plan.spacing:.4g}", f"{plan.sections:.1f}", percent(plan.ce), plan.method or ""),
        percent(plan.ce_bound) if with_margin else "",
        *(str(plan.every or ""), str(plan.start or "")),
    ]


def variance_text(result: VarianceResult, length_unit: str | None) -> str:
    kinds = ["exact", "asymptotic", "simulated", *["predicted"] * (result.pilot is not None)]
    head = ["estimator", _with("spacing", length_unit), "sections", *(f"{k} CE" for k in kinds)]
    rows = []
    for row in result.rows:
        for name, found in row.estimates:
            variances = (getattr(found, kind) for kind in kinds)
            ces = [percent(v and round(sqrt(max(v, 0)) / result.volume, 13)) for v in variances]
            rows.append([name, f"{row.spacing:g}", f"{row.sections:.1f}", *ces])
    text = TextTable("", head, rows, 1).text()
    if result.pilot:
        note = "Use the predicted CE: the others are those of the polygon through the pilot."
        text += "\n\n" + paragraph(f"{_pilot_line(result.pilot, length_unit)} {note}")
    return text


def specimens_text(result: SpecimensResult) -> str:
    rows = [[percent(row.ce), f"{row.specimens:,}"] for row in result.by_ce]
    table = TextTable("", ["CE", "specimens per condition"], rows, 0)
    return f"{paragraph(result.advice)}\n\n{table.text()}"


def _with(heading: str, unit: str | None) -> str:
    return f"{heading} ({unit})" if unit else heading


def _pilot_line(pilot: PilotSummary | None, unit: str | None) -> str:
    if pilot is None:
        return ""
    spacing = f"{pilot.spacing:.4g} {unit or ''}".strip()
    return (
        f"The pilot has {counted(pilot.sections, 'section')} at a spacing of {spacing}, a CE of "
        f"{percent(pilot.ce)}, and a tracing error of {percent(pilot.area_error)}."
    )
