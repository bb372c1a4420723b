"""How well repeated tracings of one region agree, and what that adds to a study's scatter."""

from collections import defaultdict
from collections.abc import Sequence
from math import fsum, inf, sqrt
from typing import Any

from scipy.special import chdtri

from cavalieri.study.conditions import Group
from cavalieri.study.moments import Moments, average, root_mean_square
from cavalieri.study.specimens import Specimen, SpecimenSample, grouped

# Some specimens are harder to trace than others. This is the mean fourth power of their true CVs
# over the squared mean square, which is 1 if all are alike. Fitted to real raters.
_UNEVENNESS = 1.5


def repeatability(conditions: Sequence[Group], confidence: float) -> dict[str, Any] | None:
    """Return the repeatability of these conditions' region, or None if nothing was traced twice."""
    specimens = [s for group in conditions for s in group.specimens if repeats_of(s)]
    if not specimens:
        return None
    repeated = [sample for specimen in specimens for sample in repeats_of(specimen)]
    scatters = [Moments.of([t.value / s.value for t in s.tracings]) for s in repeated]
    cv = root_mean_square([scatter.sd for scatter in scatters])
    return {
        "region": specimens[0].region,
        "specimens": len(specimens),
        "cv": cv,
        "interval": cv_interval(scatters, confidence),
        "raters": _offsets(specimens, confidence),
        "budget": _budget(conditions, repeated, cv),
    }


def repeats_of(specimen: Specimen) -> list[SpecimenSample]:
    """Return its samples that were traced more than once, and are not empty."""
    return [s for s in specimen.samples if len(s.tracings) > 1 and s.value > 0]


def cv_interval(scatters: Sequence[Moments], confidence: float) -> list[float]:
    """Return the chi-squared interval for the root mean square of the SDs.

    Satterthwaite's degrees of freedom are 2 n / v, where v is the relative variance of one squared
    SD: the larger of that observed, and that expected of normal errors whose size differs between
    specimens.
    """
    squares = Moments.of([scatter.sd**2 for scatter in scatters])
    expected = average([_UNEVENNESS * (1 + 2 / (scatter.size - 1)) - 1 for scatter in scatters])
    freedom = 2 * squares.size / max(expected, (squares.cv or 0.0) ** 2)
    tails = ((1 - confidence) / 2, (1 + confidence) / 2)
    return [sqrt(squares.mean * freedom / chdtri(freedom, tail)) for tail in tails]


def _offsets(specimens: Sequence[Specimen], confidence: float) -> list[dict[str, Any]]:
    """Return how far each rater lies, on average, from the mean of a sample's tracings."""
    found: dict[str, dict[int, list[float]]] = defaultdict(lambda: defaultdict(list))
    for index, specimen in enumerate(specimens):
        for sample in repeats_of(specimen):
            for rater, own in grouped(sample.tracings, lambda t: t.entry.labels.rater).items():
                # Where one rater made every tracing, nobody else's shows an offset.
                if rater is not None and len(own) < len(sample.tracings):
                    found[rater][index].append(average([t.value for t in own]) / sample.value - 1)
    rows = []
    for rater, by_specimen in found.items():
        mean = Moments.of([average(offsets) for offsets in by_specimen.values()])
        interval = mean.interval(confidence) if mean.size > 1 else None
        rows.append(
            {"rater": rater, "specimens": mean.size, "offset": mean.mean, "interval": interval}
        )
    return rows


def _budget(
    conditions: Sequence[Group], repeated: Sequence[SpecimenSample], tracing_cv: float
) -> dict[str, float | None]:
    """Split the observed CV^2 into that of the specimens, of sampling and of the tracings.

    Their chance errors add to it, less where several are averaged. A rater's steady offset adds
    only as far as the specimens of a condition were traced by different raters.
    """
    chance = min(_chance_variance(repeated), tracing_cv**2)
    specimens = [s for group in conditions for s in group.specimens if s.value > 0]
    sampling = _sampling_variance(specimens, chance)
    between = None
    if scatter := [(group, cv) for group in conditions if (cv := group.moments.cv) is not None]:
        steady = tracing_cv**2 - chance
        observed = fsum(
            (group.moments.size - 1) * cv**2 - steady * _mix_of_raters(group.specimens)
            for group, cv in scatter
        ) / sum(group.moments.size - 1 for group, _ in scatter)
        averaged = chance * average([1 / len(s.tracings) for s in specimens])
        between = sqrt(max(observed - averaged - sampling, 0.0))
    return {
        "between_specimens": between,
        "between_tracings": tracing_cv,
        "sampling": sqrt(sampling),
    }


def _chance_variance(repeated: Sequence[SpecimenSample]) -> float:
    """Return the variance of one tracing about its rater's offset; infinity if none shows it."""
    deviations = [
        (t.entry.labels.rater, (t.value / s.value - 1) / sqrt(1 - 1 / len(s.tracings)))
        for s in repeated
        for t in s.tracings
    ]
    by_rater = grouped(deviations, lambda pair: pair[0]).values()
    scatters = [Moments.of([deviation for _, deviation in own]) for own in by_rater]
    freedom = len(deviations) - len(scatters)
    return fsum((s.size - 1) * s.sd**2 for s in scatters) / freedom if freedom else inf


def _mix_of_raters(specimens: Sequence[Specimen]) -> float:
    """Return the sum of squares, between the specimens, of each rater's share in their means."""
    totals: dict[str | None, float] = defaultdict(float)
    squares = 0.0
    for specimen in specimens:
        for rater, own in grouped(specimen.tracings, lambda t: t.entry.labels.rater).items():
            share = len(own) / len(specimen.tracings)
            totals[rater] += share
            squares += share**2
    return squares - fsum(total**2 for total in totals.values()) / len(specimens)


def _sampling_variance(specimens: Sequence[Specimen], chance: float) -> float:
    """Return the mean squared CE, less the measuring noise that sets the tracings apart.

    The rest of that noise lies in the sections themselves, as when the same frames are recounted.
    """
    noise = average(
        [
            average([(t.error / s.value) ** 2 * t.entry.noise_share for t in s.tracings])
            / len(s.samples)
            for s in specimens
        ]
    )
    return max(average([(s.error / s.value) ** 2 for s in specimens]) - min(noise, chance), 0.0)
