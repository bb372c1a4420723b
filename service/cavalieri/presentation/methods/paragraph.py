"""Writes a methods paragraph for a paper. Every statement rests on the data or on an option."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from cavalieri.presentation.methods.design import samples, who
from cavalieri.presentation.methods.phrases import MOST_NAMES, name_of, series, span
from cavalieri.presentation.methods.stacks import cell_counting, precision, volume_estimation
from cavalieri.presentation.numbers import counted, percent
from cavalieri.study.experiment import Experiment
from cavalieri.study.repeatability import repeats_of
from cavalieri.study.specimens import Place, grouped

# Keyed by how the paragraph cites them.
_REFERENCES = {
    "Gundersen et al. 1999": "Gundersen HJG, Jensen EBV, Kiêu K, Nielsen J (1999). The efficiency "
    "of systematic sampling in stereology - reconsidered. Journal of Microscopy 193, 199-211.",
    "Kiderlen and Dorph-Petersen 2017": "Kiderlen M, Dorph-Petersen KA (2017). The Cavalieri "
    "estimator with unequal section spacing revisited. Image Analysis and Stereology 36, 135-141.",
    "Kiêu et al. 1999": "Kiêu K, Souchet S, Istas J (1999). Precision of systematic sampling and "
    "transitive methods. Journal of Statistical Planning and Inference 77, 263-279.",
    "Stehr and Kiderlen 2020": "Stehr M, Kiderlen M (2020). Asymptotic variance of Newton-Cotes "
    "quadratures based on randomized sampling points. Advances in Applied Probability 52, "
    "1284-1307.",
    "Ziegel et al. 2010": "Ziegel J, Baddeley A, Dorph-Petersen KA, Jensen EBV (2010). Systematic "
    "sampling with errors in sample locations. Biometrika 97, 1-13.",
}
_TESTS = {"welch": "Welch's two-sided t test", "paired": "the two-sided paired t test"}
# Beyond so many, the specimens that were left out are counted and no longer named.
_MOST_LEFT_OUT = 40


def methods(
    experiment: Experiment, statistics: Mapping[str, Any], reference_region: str | None
) -> str:
    """Return the paragraph, a blank line and its references, or "" if nothing was estimated."""
    entries = [tracing.entry for specimen in experiment.specimens for tracing in specimen.tracings]
    if not entries:
        return ""
    cells = entries[0].counts_cells
    sentences = [
        _subject(experiment, cells),
        *(cell_counting if cells else volume_estimation)(entries),
        *_repeats(experiment, statistics, cells),
        *precision(entries),
        *_formulas(statistics, reference_region),
        *_tests(experiment, statistics),
        *_left_out(experiment),
        *_gaps(experiment, statistics, reference_region),
    ]
    paragraph = " ".join(sentences)
    cited = [text for key, text in _REFERENCES.items() if key in paragraph.replace("(", "")]
    return "\n\n".join(filter(None, (paragraph, "\n".join(cited))))


def _subject(experiment: Experiment, cells: bool) -> str:
    regions, one = experiment.regions, len(experiment.specimens) == 1
    if cells:
        text = "The number of cells" if one else "Numbers of cells"
    else:
        text = "The volume" if one else "Volumes"
    if names := ["region " * region.isdigit() + name_of(region) for region in regions if region]:
        named = series(names) if len(names) == len(regions) <= MOST_NAMES else None
        text += f" ({named or counted(len(regions), 'region')})"
    method = "with the optical fractionator" if cells else "by the Cavalieri principle"
    text += f" {'was' if one else 'were'} estimated {method}"
    if experiment.size > 1 or experiment.conditions:
        text += f" in {who(experiment)}"
    return f"{text}, as the mean of {pieces}." if (pieces := samples(experiment)) else f"{text}."


def _repeats(experiment: Experiment, statistics: Mapping[str, Any], cells: bool) -> Iterator[str]:
    if rows := statistics["repeatability"]:
        repeated = {experiment.identity(s) for s in experiment.specimens if repeats_of(s)}
        yield (
            f"Repeated {'counts' if cells else 'tracings'} of {counted(len(repeated), 'specimen')} "
            f"were averaged (coefficient of variation {span((r['cv'] for r in rows), percent)})."
        )


def _formulas(statistics: Mapping[str, Any], reference: str | None) -> Iterator[str]:
    used = {row["name"] for row in statistics["derived"]}
    formulas = [formula for formula in statistics["design"]["formulas"] if formula["name"] in used]
    parts = [f"{name_of(f['name'])} as {' '.join(f['formula'].split())}" for f in formulas]
    if statistics["fractions"] and reference:
        parts.append(f"each region as a fraction of {name_of(reference)}")
    if parts:
        yield f"For each specimen we calculated {series(parts)}."


def _tests(experiment: Experiment, statistics: Mapping[str, Any]) -> Iterator[str]:
    tested = [row for row in statistics["comparisons"] if row["p"] is not None]
    if not tested:
        return
    kinds = {row["test"] for row in tested}
    tests = " or, for the same specimens, ".join(_TESTS[kind] for kind in _TESTS if kind in kinds)
    text = (
        f"Differences from {name_of(tested[0]['control'])} were tested"
        f"{' within each stratum' * bool(experiment.strata)} by {tests}, with the specimen as the "
        "unit"
    )
    if len(tested) > 1:
        text += f" and Holm's adjustment for {len(tested):,} tests"
    if untested := len(statistics["comparisons"]) - len(tested):
        text += f"; {counted(untested, 'other comparison')} could not be tested"
    yield f"{text}."


def _left_out(experiment: Experiment) -> Iterator[str]:
    """Name the specimens that are missing from all statistics, or from the tests."""
    present = {specimen.name for specimen in experiment.specimens}
    failed = [
        f"{counted(stacks, 'stack')} of {name}" if name and name in present else name
        for name, stacks in Counter(labels.specimen for labels in experiment.left_out).items()
    ]
    if failed:
        yield f"We left out {_named(failed)}, for which there was no usable result."
    if experiment.unassigned and experiment.pairs:
        yield f"The comparisons leave out {_named(experiment.unassigned)}, with no group given."
    if experiment.without_partner:
        yield f"Paired tests omit the incomplete pairs of {_named(experiment.without_partner)}."


def _gaps(
    experiment: Experiment, statistics: Mapping[str, Any], reference: str | None
) -> Iterator[str]:
    """Name the specimens that lack a region or a formula's value, and give the n that remains."""
    places = experiment.places
    having = {
        outcome: frozenset(
            (value["specimen"], row["condition"], row["stratum"])
            for row in rows
            for value in row["values"]
        )
        for outcome, rows in grouped(statistics["conditions"], lambda row: row["region"]).items()
    }
    alike = grouped(
        (name for name in having if len(having[name]) < len(places)), having.__getitem__
    )
    if len(alike) > MOST_NAMES // 2:
        complete = frozenset.intersection(*alike)
        yield (
            f"Some values were missing for {_named(p[0] for p in places if p not in complete)}, "
            f"leaving n = {_sizes(experiment, [*having.values()])}."
        )
    else:
        for own, outcomes in alike.items():
            listed = series([name_of(name or "the unnamed region") for name in outcomes])
            yield (
                f"There was no value of "
                f"{listed if len(outcomes) <= MOST_NAMES else counted(len(outcomes), 'region')} "
                f"for {_named(p[0] for p in places if p not in own)}, "
                f"leaving n = {_sizes(experiment, [own])}."
            )
    empty = [s.name for s in experiment.specimens if s.region == reference and not s.value]
    if statistics["fractions"] and empty:
        yield f"No fraction could be calculated for {_named(empty)}."


def _sizes(experiment: Experiment, outcomes: Sequence[frozenset[Place]]) -> str:
    """Give the number of specimens in each condition, or its range if a list would be long."""
    sizes = [Counter((stratum, condition) for _, condition, stratum in own) for own in outcomes]
    cells = [(None, name) for name in experiment.conditions if (None, name) in experiment.members]
    if len(sizes) == 1 and 0 < len(cells) <= MOST_NAMES and not experiment.strata:
        return series([f"{sizes[0][cell]:,}" for cell in cells])
    empty = [0] * any(len(own) < len(experiment.members) for own in sizes)
    text = span([*empty, *(n for own in sizes for n in own.values())])
    return text + " per group" * (len(experiment.members) > 1)


def _named(specimens: Iterable[str | None]) -> str:
    names = [name_of(name or "an unnamed specimen") for name in dict.fromkeys(specimens)]
    more = len(names) - _MOST_LEFT_OUT
    return series(names[:_MOST_LEFT_OUT] + [f"{more:,} more"] * (more > 0))
