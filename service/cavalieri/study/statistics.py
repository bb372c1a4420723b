"""All of a study's statistics, as a plain dictionary in the shape of `StudyStatistics`."""

from collections.abc import Sequence
from typing import Any

from cavalieri.common.catalogue import notice
from cavalieri.common.wording import listed, quoted
from cavalieri.study.checks import Doubt, admit, check_named, doubts_about
from cavalieri.study.comparisons import compare
from cavalieri.study.conditions import Group, condition_summary, region_summary
from cavalieri.study.fractions import fractions
from cavalieri.study.repeatability import repeatability
from cavalieri.study.specimens import Entry, Specimen, gather_specimens, grouped


def study_statistics(
    entries: Sequence[Entry],
    control: str | None = None,
    reference_region: str | None = None,
    confidence: float = 0.95,
) -> tuple[dict[str, Any], list[Specimen]]:
    """Return the statistics, and the specimens that they count.

    `entries` are all volumes or all numbers of cells, and include those that failed.
    """
    conditions = list(filter(None, dict.fromkeys(entry.labels.condition for entry in entries)))
    regions = list(filter(None, dict.fromkeys(entry.labels.region for entry in entries)))
    check_named("control", control, "condition", conditions)
    check_named("reference_region", reference_region, "region", regions)

    tracings, unit, doubts = admit(entries)
    specimens = gather_specimens(tracings)
    by_region = grouped(specimens, lambda specimen: specimen.region)
    groups = {
        (region, condition): Group.of(members)
        for region, found in by_region.items()
        for condition, members in grouped(found, lambda specimen: specimen.condition).items()
    }
    repeats = [
        repeatability(found, confidence)
        for found in grouped(groups.values(), lambda group: group.specimens[0].region).values()
    ]
    couples, unreferenced = _with_references(specimens, reference_region)
    doubts += [*doubts_about(specimens), *unreferenced]
    statistics = {
        "unit": unit,
        "confidence": confidence,
        "summary": [region_summary(Group.of(found)) for found in by_region.values()],
        "conditions": [condition_summary(group, confidence) for group in groups.values()],
        "comparisons": compare(groups, control or conditions[0], confidence) if conditions else [],
        "repeatability": [row for row in repeats if row],
        "fractions": fractions(couples, confidence),
        "warnings": [notice(code, message, cure=()) for code, message in doubts],
    }
    return statistics, specimens


def _with_references(
    specimens: Sequence[Specimen], region: str | None
) -> tuple[list[tuple[Specimen, Specimen]], list[Doubt]]:
    if region is None:
        return [], []
    references = {(s.name, s.condition): s for s in specimens if s.region == region and s.value > 0}
    others = [(s, references.get((s.name, s.condition))) for s in specimens if s.region != region]
    couples = [(part, whole) for part, whole in others if whole]
    without = list(dict.fromkeys(part.name or "" for part, whole in others if not whole))
    if not without:
        return couples, []
    message = (
        f"No fractions are given for {listed(without)}, where {quoted(region)} is missing, empty "
        "or could not be estimated. Measure it in every specimen."
    )
    return couples, [("no_reference", message)]
