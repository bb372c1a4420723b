"""A methods paragraph for a paper. Every statement in it rests on the data or on an option."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from cavalieri.presentation.methods.phrases import figure, percent, series, span, stated
from cavalieri.presentation.methods.stacks import cell_counting, volume_estimation
from cavalieri.presentation.numbers import counted, with_unit
from cavalieri.study.experiment import Experiment
from cavalieri.study.samples import root_mean_square
from cavalieri.study.specimens import Entry, Specimen, grouped
from cavalieri.version import __version__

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
_MOST_NAMES = 6


def methods(
    experiment: Experiment, statistics: Mapping[str, Any], reference_region: str | None
) -> str:
    specimens, left_out = experiment.specimens, len(experiment.left_out)
    entries = [tracing.entry for specimen in specimens for tracing in specimen.tracings]
    if not entries:
        return ""
    cells = entries[0].counts_cells
    sentences = [
        _subject(specimens, cells),
        *(cell_counting if cells else volume_estimation)(entries),
        *_precision(entries),
        *_tracings(specimens, statistics, cells),
        *_tests(statistics),
        *_fractions(statistics["fractions"], reference_region),
    ]
    if left_out:
        sentences.append(f"The analysis leaves out {counted(left_out, 'unusable stack')}.")
    sentences.append(f"Calculations were made with the software Cavalieri, version {__version__}.")
    paragraph = " ".join(sentences)
    cited = [text for key, text in _REFERENCES.items() if key in paragraph.replace("(", "")]
    return "\n\n".join(filter(None, (paragraph, "\n".join(cited))))


def _subject(specimens: Sequence[Specimen], cells: bool) -> str:
    regions = list(dict.fromkeys(specimen.region for specimen in specimens))
    members = dict.fromkeys((specimen.name, specimen.condition) for specimen in specimens)
    sizes = Counter(condition for _, condition in members)
    one = len(specimens) == 1
    if cells:
        text = "The number of cells" if one else "Numbers of cells"
    else:
        text = "The volume" if one else "Volumes"
    if names := [_name(region) for region in regions if region]:
        named = series(names) if len(names) == len(regions) <= _MOST_NAMES else None
        text += f" ({named or counted(len(regions), 'region')})"
    method = "with the optical fractionator" if cells else "by the Cavalieri principle"
    text += f" {'was' if one else 'were'} estimated {method}"
    if len(sizes) > _MOST_NAMES:
        return f"{text} in {len(sizes):,} conditions, with n = {span(sizes.values())}."
    if len(sizes) > 1:
        groups = [f"{_name(name or 'no condition')}, n = {n:,}" for name, n in sizes.items()]
        number = counted(len(sizes) - (None in sizes), "condition")
        return f"{text} in {number} ({'; '.join(groups)})."
    return f"{text} in {counted(len(members), 'specimen')}." if len(members) > 1 else f"{text}."


def _name(text: str) -> str:
    return " ".join(text.split())


def _precision(entries: Sequence[Entry]) -> Iterator[str]:
    found = [entry for entry in entries if entry.ce is not None]
    if not found:
        yield "Nothing was found on any section, so no CE can be given."
        return
    regions = grouped(found, lambda entry: entry.labels.region or "")
    parts = {"": found}
    if 1 < len(regions) <= _MOST_NAMES and all(regions):
        parts = {f" for {_name(region)}": own for region, own in regions.items()}
    if len(entries) == 1:
        yield _single(entries[0])
    else:
        text = "The CE was" if len(parts) == len(found) else "The root mean square CE was"
        text += f" {series([_ces(own) + name for name, own in parts.items()])}"
        if empty := len(entries) - len(found):
            text += f", without {counted(empty, 'stack')} in which nothing was found"
        yield f"{text}."
    m0, m1 = (
        series([_gundersen(own, key) for own in parts.values()]) for key in ("ce_m0", "ce_m1")
    )
    yield (
        "For comparison, the CE of Gundersen et al. (1999), which takes the sections as evenly "
        f"spaced, was{' respectively' * (len(parts) > 1)} {m0} for smoothness m = 0, and {m1} for "
        "m = 1."
    )


def _ces(entries: Sequence[Entry]) -> str:
    ces = [entry.ce or 0.0 for entry in entries]
    typical, extent = percent(root_mean_square(ces)), span(ces, percent)
    return typical if extent == typical else f"{typical} (range {extent})"


def _gundersen(entries: Sequence[Entry], key: str) -> str:
    return percent(root_mean_square([entry.result["classical"][key] for entry in entries]))


def _single(entry: Entry) -> str:
    best, unit = entry.best, entry.result.get("unit")
    value = best["number" if entry.counts_cells else "volume"]
    return (
        f"The estimate was {with_unit(figure(value), unit)}{' cells' * entry.counts_cells} "
        f"({stated(100 * entry.result['confidence'])}% interval "
        f"{with_unit(span(best['interval'], figure), unit)}; CE {percent(best['ce'])})."
    )


def _tracings(
    specimens: Sequence[Specimen], statistics: Mapping[str, Any], cells: bool
) -> Iterator[str]:
    bias = "error in the sampling fractions" if cells else "tissue shrinkage"
    repeats = "counts" if cells else "tracings"
    yield (
        "The CE assumes that the first section lay at a random position, and does not include "
        f"{bias} or systematic differences between raters"
        + ("." if statistics["repeatability"] else f"; no repeated {repeats} were analysed.")
    )
    if not (rows := statistics["repeatability"]):
        return
    size = span((row["cv"] for row in rows), percent)
    if len(rows) == 1:
        level = stated(100 * statistics["confidence"])
        size += f" ({level}% interval {span(rows[0]['interval'], percent)})"
    else:
        size += ", depending on the region"
    repeated = [s for s in specimens if len(s.tracings) > 1 and s.value > 0]
    subjects = counted(len({(s.name, s.condition) for s in repeated}), "specimen")
    yield (
        f"Repeated {repeats} of {subjects} were averaged, and the root mean square coefficient of "
        f"variation between them was {size}."
    )


def _tests(statistics: Mapping[str, Any]) -> Iterator[str]:
    tested = [row for row in statistics["comparisons"] if row["p"] is not None]
    if not tested:
        return
    text = (
        f"Differences from {_name(tested[0]['control'])} were tested with Welch's two-sided "
        f"t test, with the specimen as the unit and {stated(100 * statistics['confidence'])}% "
        "confidence intervals"
    )
    if len(tested) > 1:
        text += f"; p values were adjusted for the {len(tested):,} tests by Holm's method"
    if untested := len(statistics["comparisons"]) - len(tested):
        text += f"; {counted(untested, 'other comparison')} could not be tested in this way"
    yield f"{text}."


def _fractions(rows: Sequence[Mapping[str, Any]], reference: str | None) -> Iterator[str]:
    if not rows or reference is None:
        return
    shared = sum(row["shared_sections"] for row in rows)
    errors = "allow for both regions being measured on the same sections"
    if not shared:
        errors = "take the errors of the two regions as independent"
    elif shared < len(rows):
        errors += f" where they were ({shared:,} of {len(rows):,})"
    yield (
        f"Fractions of {_name(reference)} are ratios of the estimates within a specimen, and their "
        f"intervals {errors}."
    )
