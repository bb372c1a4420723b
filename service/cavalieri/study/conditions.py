"""One region across specimens: all of them, and those of each condition."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Self

from cavalieri.study.samples import Moments, average, root_mean_square
from cavalieri.study.specimens import Specimen


class Group(NamedTuple):
    """Specimens of one region."""

    specimens: Sequence[Specimen]
    sample: Moments
    ces: list[float]
    """Of those that are not empty."""
    sampling_share: float | None
    """The mean predicted variance over the variance between the specimens."""

    @classmethod
    def of(cls, specimens: Sequence[Specimen]) -> Self:
        sample = Moments.of([specimen.value for specimen in specimens])
        ces = [specimen.ce for specimen in specimens if specimen.ce is not None]
        share = None
        if sample.sd:
            share = (root_mean_square([specimen.error for specimen in specimens]) / sample.sd) ** 2
        return cls(specimens, sample, ces, share)


def region_summary(group: Group) -> dict[str, Any]:
    ces = group.ces
    return {
        "region": group.specimens[0].region,
        "specimens": group.sample.size,
        "mean": group.sample.mean,
        "cv": group.sample.cv,
        "mean_ce": average(ces) if ces else None,
        "sampling_share": group.sampling_share,
    }


def condition_summary(group: Group, confidence: float) -> dict[str, Any]:
    sample, ces = group.sample, group.ces
    return {
        "region": group.specimens[0].region,
        "condition": group.specimens[0].condition,
        "specimens": sample.size,
        "mean": sample.mean,
        "sd": sample.sd if sample.size > 1 else None,
        "cv": sample.cv,
        "interval": [max(end, 0.0) for end in sample.interval(confidence)] if sample.sd else None,
        "ce": root_mean_square(ces) if ces else None,
        "sampling_share": group.sampling_share,
        "reason": _reason(sample),
        "values": [_value(specimen) for specimen in group.specimens],
    }


def _reason(sample: Moments) -> str | None:
    if not sample.mean:
        return "Nothing was found on any section, so there is no scatter and no CE."
    if sample.size == 1:
        return "One specimen shows no scatter between specimens: measure two or more."
    if not sample.sd:
        return "All specimens have the same value: check that no stack was entered twice."
    return None


def _value(specimen: Specimen) -> dict[str, Any]:
    return {
        "specimen": specimen.name,
        "value": specimen.value,
        "ce": specimen.ce,
        "interval": specimen.interval,
        "tracings": len(specimen.tracings),
    }
