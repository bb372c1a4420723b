"""Computes all of a study's statistics, as a plain dictionary in the shape of `StudyStatistics`."""

from collections.abc import Iterable, Sequence
from typing import Any

from cavalieri.common.errors import InputError, Location
from cavalieri.common.messages import Name, names, say
from cavalieri.study.admission import admit
from cavalieri.study.checks import design_warnings
from cavalieri.study.comparisons import compare
from cavalieri.study.conditions import Group, condition_summary, region_summary
from cavalieri.study.experiment import Experiment
from cavalieri.study.formulas import Formula, parse_formula
from cavalieri.study.outcomes import derived_row, formula_outcomes, fraction_rows
from cavalieri.study.repeatability import repeatability
from cavalieri.study.specimens import Entry, Specimen, gather_specimens, grouped


def study_statistics(
    entries: Sequence[Entry],
    *,
    control: str | None = None,
    condition_order: Sequence[str] = (),
    paired: bool | None = None,
    reference_region: str | None = None,
    derive: Sequence[str] = (),
    confidence: float = 0.95,
) -> tuple[dict[str, Any], Experiment]:
    """Return the statistics, and the design that they follow from.

    `entries` are all volumes or all numbers of cells, and include those that failed.
    """
    conditions = _distinct(entry.labels.condition for entry in entries)
    regions = _distinct(entry.labels.region for entry in entries)
    _check_known(["control"], [control], "condition", conditions)
    _check_known(["condition_order"], condition_order, "condition", conditions)
    _check_known(["reference_region"], [reference_region], "region", regions)
    formulas = _formulas(derive, regions)

    tracings, unit, left_out, warnings = admit(entries)
    specimens = gather_specimens(tracings)
    conditions = _distinct([*condition_order, control, *conditions])
    control = control or next(iter(conditions), None)
    strata = _distinct(specimen.stratum for specimen in specimens)
    experiment = Experiment(specimens, conditions, control, strata, paired, left_out)

    outcomes, not_derived = formula_outcomes(specimens, formulas, confidence)
    fractions, no_reference = fraction_rows(specimens, reference_region, confidence)
    measured = _groups(specimens, strata, condition_order)
    groups = measured | _groups([each.specimen for each in outcomes], strata, condition_order)
    lowest = {formula.name: formula.lowest for formula in formulas}
    ratios = {formula.name for formula in formulas if formula.ratio}

    def with_units(rows: Iterable[dict[str, Any]], key: str) -> list[dict[str, Any]]:
        return [row | {"unit": None if row[key] in ratios else unit} for row in rows]

    summaries = (condition_summary(g, confidence, lowest.get(k[0], 0.0)) for k, g in groups.items())
    by_region = grouped(measured.values(), lambda group: group.specimens[0].region).values()
    warnings += design_warnings(experiment, bool(formulas or reference_region))
    statistics = {
        "design": _design(experiment, formulas),
        "unit": unit,
        "confidence": confidence,
        "summary": [
            region_summary(own, experiment)
            for own in grouped(specimens, lambda specimen: specimen.region).values()
        ],
        "conditions": with_units(summaries, "region"),
        "comparisons": with_units(compare(groups, experiment, confidence), "region"),
        "repeatability": [row for own in by_region if (row := repeatability(own, confidence))],
        "fractions": fractions,
        "derived": with_units(map(derived_row, outcomes), "name"),
        "warnings": warnings + no_reference + not_derived,
    }
    return statistics, experiment


def _distinct(labels: Iterable[str | None]) -> list[str]:
    return list(filter(None, dict.fromkeys(labels)))


def _check_known(
    place: Location, given: Iterable[str | None], kind: str, known: Sequence[str]
) -> None:
    allowed = {None, *known}
    for name in given:
        if name not in allowed:
            cure = (
                say("Choose from {}.", names(known))
                if known
                else f"Name the {kind}s, or remove it."
            )
            message = say("No {} is named {}. {}", kind, Name(name or ""), cure)
            raise InputError.at(place, message, f"unknown_{kind}")


def _formulas(derive: Sequence[str], regions: Sequence[str]) -> list[Formula]:
    """Parse the formulas, and check them against the regions that the study has."""
    formulas: list[Formula] = []
    for index, text in enumerate(derive):
        try:
            formula = parse_formula(text)
        except InputError as error:
            raise error.within("derive", index) from None
        _check_known(["derive", index], formula.regions, "region", regions)
        if formula.name in (*regions, *(earlier.name for earlier in formulas)):
            message = "A region or another formula is named {} already: choose another name."
            message = say(message, Name(formula.name or ""))
            raise InputError.at(["derive", index], message, "contradiction")
        formulas.append(formula)
    return formulas


def _groups(
    specimens: Sequence[Specimen], strata: Sequence[str], order: Sequence[str]
) -> dict[tuple[str | None, str | None, str | None], Group]:
    """Group the specimens by region, stratum and condition, in the order to show them."""
    of_stratum: dict[str | None, int] = {name: rank for rank, name in enumerate(strata)}
    of_condition: dict[str | None, int] = {name: k for k, name in enumerate(dict.fromkeys(order))}

    def rank(cell: tuple[str | None, str | None]) -> tuple[int, int]:
        return of_stratum.get(cell[0], len(strata)), of_condition.get(cell[1], len(order))

    groups: dict[tuple[str | None, str | None, str | None], Group] = {}
    for region, own in grouped(specimens, lambda specimen: specimen.region).items():
        cells = grouped(own, lambda specimen: (specimen.stratum, specimen.condition))
        groups |= {(region, *cell): Group.of(cells[cell]) for cell in sorted(cells, key=rank)}
    return groups


def _design(experiment: Experiment, formulas: Sequence[Formula]) -> dict[str, Any]:
    return {
        "specimens": experiment.size,
        "conditions": list(experiment.conditions),
        "control": experiment.control,
        "strata": list(experiment.strata),
        "paired": experiment.is_paired,
        "formulas": [{"name": f.name, "formula": f.text, "ratio": f.ratio} for f in formulas],
    }
