"""Applies a study's formulas and its reference region to each specimen, and writes the rows."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from cavalieri.common.catalogue import notice
from cavalieri.common.errors import InputError
from cavalieri.common.messages import Name, names, say
from cavalieri.study.derived import MISSING_REGION, Outcome, Regions, derive
from cavalieri.study.formulas import Formula
from cavalieri.study.specimens import Place, Specimen, grouped

Rows = list[dict[str, Any]]
# What all formulas together may read. A stack counts once for each formula that uses it.
MAX_STACKS_READ, MAX_SECTIONS_READ = 50_000, 2_000_000


def formula_outcomes(
    specimens: Sequence[Specimen], formulas: Sequence[Formula], confidence: float
) -> tuple[list[Outcome], Rows]:
    """Return each formula's value for each specimen, and warnings of those that have none."""
    if not formulas:
        return [], []
    _check_size(specimens, formulas)
    each = _regions_of_each(specimens)
    outcomes, warnings = [], []
    for formula in formulas:
        found = derive([(formula, regions) for regions in each.values()], confidence)
        outcomes += [outcome for outcome in found if isinstance(outcome, Outcome)]
        failed = [(own, why) for own, why in zip(each, found, strict=True) if isinstance(why, str)]
        for why, own in grouped(failed, lambda pair: pair[1]).items():
            message = say(
                "{} has no value for {}, since {}. They are left out of its comparisons. {}",
                Name(formula.name or ""),
                names(" / ".join(filter(None, place)) for place, _ in own),
                why,
                "If a region was looked for and not found, list it with areas of 0."
                if why == MISSING_REGION
                else "Check their areas, and the formula.",
            )
            warnings.append(notice("not_derived", message))
    return outcomes, warnings


def _check_size(specimens: Sequence[Specimen], formulas: Sequence[Formula]) -> None:
    uses = Counter(region for formula in formulas for region in formula.regions)
    read = [(uses[s.region], len(t.entry.values)) for s in specimens for t in s.tracings]
    stacks, sections = sum(times for times, _ in read), sum(times * n for times, n in read)
    if stacks > MAX_STACKS_READ or sections > MAX_SECTIONS_READ:
        message = (
            "The limit is {:,} stacks and {:,} sections, each counted once for every formula that "
            "uses it: send fewer formulas."
        )
        raise InputError.at(
            ["derive"], say(message, MAX_STACKS_READ, MAX_SECTIONS_READ), "too_long"
        )


def derived_row(outcome: Outcome) -> dict[str, Any]:
    """Return a formula's value for one specimen, as `derived` lists it."""
    return _row(outcome) | {"name": outcome.specimen.region, "value": outcome.specimen.value}


def fraction_rows(
    specimens: Sequence[Specimen], reference: str | None, confidence: float
) -> tuple[Rows, Rows]:
    """Return each region over the reference region, and a warning of specimens that lack it."""
    if reference is None:
        return [], []
    each, parts = _regions_of_each(specimens), [s for s in specimens if s.region != reference]
    formulas = {region: Formula.fraction(region, reference) for region in {s.region for s in parts}}
    found = derive([(formulas[part.region], each[part.place]) for part in parts], confidence)
    rows = [
        _row(outcome) | {"region": outcome.specimen.region, "fraction": outcome.specimen.value}
        for outcome in found
        if isinstance(outcome, Outcome)
    ]
    without = [s.name or "" for s, why in zip(parts, found, strict=True) if isinstance(why, str)]
    message = say(
        "No fractions are given for {}, where {} is missing, empty or could not be estimated. "
        "Measure it in every specimen.",
        names(dict.fromkeys(without)),
        Name(reference),
    )
    return rows, [notice("no_reference", message)] if without else []


def _regions_of_each(specimens: Sequence[Specimen]) -> dict[Place, Regions]:
    places = grouped(specimens, lambda specimen: specimen.place)
    return {place: {specimen.region: specimen for specimen in own} for place, own in places.items()}


def _row(outcome: Outcome) -> dict[str, Any]:
    specimen = outcome.specimen
    return {
        "specimen": specimen.name,
        "condition": specimen.condition,
        "stratum": specimen.stratum,
        "standard_error": specimen.error,
        "interval": specimen.interval,
        "shared_sections": outcome.shared_sections,
    }
