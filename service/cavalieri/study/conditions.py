"""Summarises one region across specimens: all of them, and those of each condition."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Self

from cavalieri.study.experiment import Experiment
from cavalieri.study.moments import Moments, average, root_mean_square
from cavalieri.study.specimens import Specimen, grouped


class Group(NamedTuple):
    """Specimens of one region or formula."""

    specimens: Sequence[Specimen]
    moments: Moments
    ces: list[float]
    """Of those that are not empty."""
    sampling_share: float | None
    """The mean predicted variance over the variance between the specimens."""

    @classmethod
    def of(cls, specimens: Sequence[Specimen]) -> Self:
        moments = Moments.of([specimen.value for specimen in specimens])
        ces = [ce for specimen in specimens if (ce := specimen.ce) is not None]
        share = None
        if moments.sd:
            share = (root_mean_square([specimen.error for specimen in specimens]) / moments.sd) ** 2
        return cls(specimens, moments, ces, share)


def region_summary(specimens: Sequence[Specimen], experiment: Experiment) -> dict[str, Any]:
    """Summarise a region over all conditions. A specimen in several counts once, as its mean."""
    group = Group.of([_once(own) for own in grouped(specimens, experiment.identity).values()])
    return {
        "region": specimens[0].region,
        "specimens": group.moments.size,
        "mean": group.moments.mean,
        "cv": group.moments.cv,
        "mean_ce": average(group.ces) if group.ces else None,
        "sampling_share": group.sampling_share,
    }


def _once(own: Sequence[Specimen]) -> Specimen:
    if len(own) == 1:
        return own[0]
    value, error = average([s.value for s in own]), root_mean_square([s.error for s in own])
    return own[0]._replace(value=value, error=error)


def condition_summary(group: Group, confidence: float, lowest: float) -> dict[str, Any]:
    """Summarise a region in one condition and stratum. No value of it can be below `lowest`."""
    moments, first = group.moments, group.specimens[0]
    interval = [max(end, lowest) for end in moments.interval(confidence)] if moments.sd else None
    return {
        "region": first.region,
        "condition": first.condition,
        "stratum": first.stratum,
        "specimens": moments.size,
        "mean": moments.mean,
        "sd": moments.sd if moments.size > 1 else None,
        "cv": moments.cv,
        "interval": interval,
        "ce": root_mean_square(group.ces) if group.ces else None,
        "sampling_share": group.sampling_share,
        "reason": _reason(moments),
        "values": [_value(specimen) for specimen in group.specimens],
    }


def _reason(moments: Moments) -> str | None:
    if not (moments.mean or moments.sd):
        return "Every value is 0, so there is no scatter and no CE."
    if moments.size == 1:
        return "One specimen shows no scatter between specimens: measure two or more."
    if not moments.sd:
        return "All specimens have the same value: check that no stack was entered twice."
    return None if moments.mean else "The mean is 0, so there is no CV."


def _value(specimen: Specimen) -> dict[str, Any]:
    return {
        "specimen": specimen.name,
        "value": specimen.value,
        "ce": specimen.ce,
        "interval": specimen.interval,
        "tracings": len(specimen.tracings),
        "samples": len(specimen.samples),
    }
