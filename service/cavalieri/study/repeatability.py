"""How well repeated tracings of one region agree, and what that adds to a study's scatter."""

from collections import defaultdict
from collections.abc import Sequence
from math import fsum, inf, sqrt
from typing import Any

from scipy.special import chdtri

from cavalieri.study.conditions import Group
from cavalieri.study.samples import Moments, average, root_mean_square
from cavalieri.study.specimens import Specimen, grouped

# Some specimens are harder to trace than others. This is the mean fourth power of their true CVs
# over the squared mean square, which is 1 if all are alike. Fitted to real raters.
_UNEVENNESS = 1.5


def repeatability(conditions: Sequence[Group], confidence: float) -> dict[str, Any] | None:
    """Of the region that these conditions share, or None if no specimen was traced twice."""
    repeated = [s for group in conditions for s in group.specimens if _is_repeated(s)]
    if not repeated:
        return None
    samples = [Moments.of([t.value / s.value for t in s.tracings]) for s in repeated]
    cv = root_mean_square([sample.sd for sample in samples])
    return {
        "region": repeated[0].region,
        "specimens": len(repeated),
        "cv": cv,
        "interval": cv_interval(samples, confidence),
        "raters": _offsets(repeated, confidence),
        "budget": _budget(conditions, repeated, cv),
    }


def _is_repeated(specimen: Specimen) -> bool:
    return len(specimen.tracings) > 1 and specimen.value > 0


def cv_interval(samples: Sequence[Moments], confidence: float) -> list[float]:
    """For the root mean square of the samples' SDs: chi-squared, on Satterthwaite's degrees.

    Those are 2 n / v, where v is the relative variance of one squared SD: the larger of that
    observed, and that expected of normal errors whose size differs between specimens.
    """
    squares = Moments.of([sample.sd**2 for sample in samples])
    expected = average([_UNEVENNESS * (1 + 2 / (sample.size - 1)) - 1 for sample in samples])
    freedom = 2 * squares.size / max(expected, (squares.cv or 0.0) ** 2)
    tails = ((1 - confidence) / 2, (1 + confidence) / 2)
    return [sqrt(squares.mean * freedom / chdtri(freedom, tail)) for tail in tails]


def _offsets(repeated: Sequence[Specimen], confidence: float) -> list[dict[str, Any]]:
    found = [
        (rater, average([tracing.value for tracing in own]) / specimen.value - 1)
        for specimen in repeated
        for rater, own in grouped(specimen.tracings, lambda t: t.entry.labels.rater).items()
        # Where one rater made every tracing, nobody else's shows an offset.
        if rater is not None and len(own) < len(specimen.tracings)
    ]
    rows = []
    for rater, pairs in grouped(found, lambda pair: pair[0]).items():
        sample = Moments.of([offset for _, offset in pairs])
        interval = sample.interval(confidence) if sample.size > 1 else None
        rows.append(
            {"rater": rater, "specimens": sample.size, "offset": sample.mean, "interval": interval}
        )
    return rows


def _budget(
    conditions: Sequence[Group], repeated: Sequence[Specimen], tracing_cv: float
) -> dict[str, float | None]:
    """Observed CV^2 = specimens^2 + sampling^2 + what the tracings add to it.

    Their chance errors add to it, less where several are averaged. A rater's steady offset adds
    only as far as the specimens of a condition were traced by different raters.
    """
    chance = min(_chance_variance(repeated), tracing_cv**2)
    specimens = [s for group in conditions for s in group.specimens if s.value > 0]
    sampling = _sampling_variance(specimens, chance)
    between = None
    if scatter := [(group, cv) for group in conditions if (cv := group.sample.cv) is not None]:
        steady = tracing_cv**2 - chance
        observed = fsum(
            (group.sample.size - 1) * cv**2 - steady * _mix_of_raters(group.specimens)
            for group, cv in scatter
        ) / sum(group.sample.size - 1 for group, _ in scatter)
        averaged = chance * average([1 / len(s.tracings) for s in specimens])
        between = sqrt(max(observed - averaged - sampling, 0.0))
    return {
        "between_specimens": between,
        "between_tracings": tracing_cv,
        "sampling": sqrt(sampling),
    }


def _chance_variance(repeated: Sequence[Specimen]) -> float:
    """Of one tracing about its rater's mean offset. Infinite where no rater shows that."""
    deviations = [
        (t.entry.labels.rater, (t.value / s.value - 1) / sqrt(1 - 1 / len(s.tracings)))
        for s in repeated
        for t in s.tracings
    ]
    by_rater = grouped(deviations, lambda pair: pair[0]).values()
    samples = [Moments.of([deviation for _, deviation in own]) for own in by_rater]
    freedom = len(deviations) - len(samples)
    return fsum((s.size - 1) * s.sd**2 for s in samples) / freedom if freedom else inf


def _mix_of_raters(specimens: Sequence[Specimen]) -> float:
    """The sum of squares, between the specimens, of each rater's share in their means."""
    totals: dict[str | None, float] = defaultdict(float)
    squares = 0.0
    for specimen in specimens:
        for rater, own in grouped(specimen.tracings, lambda t: t.entry.labels.rater).items():
            share = len(own) / len(specimen.tracings)
            totals[rater] += share
            squares += share**2
    return squares - fsum(total**2 for total in totals.values()) / len(specimens)


def _sampling_variance(specimens: Sequence[Specimen], chance: float) -> float:
    """The mean squared CE, less its measuring noise as far as that sets the tracings apart.

    The rest of that noise lies in the sections themselves, as when the same frames are recounted.
    """
    noise = average(
        [
            average([(t.error / s.value) ** 2 * t.entry.noise_share for t in s.tracings])
            for s in specimens
        ]
    )
    return max(average([(s.error / s.value) ** 2 for s in specimens]) - min(noise, chance), 0.0)
