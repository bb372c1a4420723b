"""Gives a formula its value and its error for each specimen. A fraction is one such formula.

A function f of volumes V_k has about the variance of the total of the series sum_k (df/dV_k) A_k
over the sections. Were the regions' errors independent, that would be sum_k t_k^2 CE_k^2, with the
weights t_k = V_k df/dV_k. On shared sections the errors partly cancel or add, and the series shows
how much. Scaling the CEs by it needs no model of a series with both signs.
"""

from collections.abc import Mapping, Sequence
from math import hypot, sqrt
from typing import NamedTuple

from cavalieri.study.alignment import Aligned, line_up
from cavalieri.study.formulas import Formula, Slopes
from cavalieri.study.moments import average, t_quantile
from cavalieri.study.residuals import Residual, residuals
from cavalieri.study.specimens import Specimen, SpecimenSample, grouped

# The degrees of freedom of a variance that is predicted from roughness. Fitted.
_FREEDOM = 4.0
# The residual may show this many times the noise inferred from the regions alone, where their
# shapes hide some of it. Fitted.
_NOISE_ROOM = 2.0

MISSING_REGION = "a region that it needs is missing or could not be estimated"

Regions = Mapping[str | None, Specimen]
"""The regions of one specimen, by name."""


class Outcome(NamedTuple):
    """A formula's value for one specimen."""

    specimen: Specimen
    """With the formula's name as its region."""
    shared_sections: bool


class _Cut(NamedTuple):
    """The regions of a formula in one sample, which may share their sections."""

    samples: list[SpecimenSample]
    weights: list[float]
    """The t_k, over the largest in the specimen."""
    aligned: list[Aligned]
    """One per tracing of the first region. Empty unless all share their sections."""


class _Linear(NamedTuple):
    """A formula near the volumes that one specimen has."""

    formula: Formula
    regions: Regions
    value: float
    slopes: Slopes
    scale: float
    cuts: list[_Cut]


def derive(tasks: Sequence[tuple[Formula, Regions]], confidence: float) -> list[Outcome | str]:
    """Apply each formula to its specimen. Where that fails, the reason stands in its place."""
    found = [_linear(formula, regions) for formula, regions in tasks]
    cuts = [cut for linear in found if isinstance(linear, _Linear) for cut in linear.cuts]
    left = iter(residuals([(lined, cut.weights) for cut in cuts for lined in cut.aligned]))
    return [
        _outcome(linear, [[next(left) for _ in cut.aligned] for cut in linear.cuts], confidence)
        if isinstance(linear, _Linear)
        else linear
        for linear in found
    ]


def _linear(formula: Formula, regions: Regions) -> _Linear | str:
    if not all(name in regions for name in formula.regions):
        return MISSING_REGION
    try:
        value, slopes = formula.evaluate({name: regions[name].value for name in formula.regions})
    except ZeroDivisionError:
        return "it would divide by zero"
    except OverflowError:
        return "its value is too large or too small to work with"
    terms = [
        (sample, slope * sample.value / len(regions[name].samples))
        for name, slope in slopes.items()
        for sample in regions[name].samples
    ]
    scale = max(abs(weight) for _, weight in terms) or 1.0
    cuts = []
    for own in grouped(terms, lambda term: term[0].name).values():
        samples = [sample for sample, _ in own]
        cuts.append(_Cut(samples, [weight / scale for _, weight in own], _aligned(samples)))
    return _Linear(formula, regions, value, slopes, scale, cuts)


def _aligned(samples: Sequence[SpecimenSample]) -> list[Aligned]:
    """Line up each tracing of the first region with the same rater's of the others, if any."""
    first, *others = ([tracing.entry for tracing in sample.tracings] for sample in samples)
    by_rater = [({entry.labels.rater: entry for entry in own}, own[0]) for own in others]
    found = [
        line_up([entry, *(own.get(entry.labels.rater, other) for own, other in by_rater)])
        for entry in first
    ]
    return [lined for lined in found if lined] if all(found) else []


def _outcome(linear: _Linear, left: list[list[Residual]], confidence: float) -> Outcome:
    formula, regions, value, slopes, scale, cuts = linear
    first = regions[formula.regions[0]]
    variance, known = map(sum, zip(*map(_variance, cuts, left), strict=True))
    # The excess noise of cell counts is inferred as well, so none of their variance is known.
    known_share = 0.0 if first.tracings[0].entry.counts_cells else known / (variance or 1)
    freedom = _FREEDOM / max((1 - known_share) ** 2, 1e-9)  # Satterthwaite's rule
    error = scale * sqrt(variance)
    half = error * t_quantile(freedom, confidence)
    # Where no cell was counted there is no error to scale, but there is an upper bound.
    unseen = [s * regions[k].interval[1] for k, s in slopes.items() if not regions[k].value]
    low = value - hypot(half, *(bound for bound in unseen if bound < 0))
    high = value + hypot(half, *(bound for bound in unseen if bound > 0))
    interval = [max(low, formula.lowest), high]
    specimen = first._replace(region=formula.name, value=value, error=error, interval=interval)
    return Outcome(specimen, all(left))


def _variance(cut: _Cut, left: list[Residual]) -> tuple[float, float]:
    """Return a sample's part of the variance, and how much of that is stated or counting noise."""
    sources = map(_sources, cut.samples, cut.weights)
    shape, traced, own = map(sum, zip(*sources, strict=True))
    if not left:
        return shape + traced + own, own
    return own + average([_left_over(shape, traced, residual) for residual in left]), own


def _left_over(shape: float, traced: float, residual: Residual) -> float:
    """Return what remains of the variances from shape and from tracing, on shared sections.

    Shapes cancel as their roughness does. Tracing errors need not, so the residual's roughness is
    also read as noise, as far as the regions have room for it.
    """
    apart = shape + traced
    noise = min(residual.noise, _NOISE_ROOM * traced)
    return max(residual.share * apart, min(residual.share * shape + noise, apart))


def _sources(sample: SpecimenSample, weight: float) -> tuple[float, float, float]:
    """Split (t CE)^2 into the parts from shape, from inferred tracing error, and from other noise.

    The last is stated or comes of counting, and is taken as the region's own.
    """
    shape = traced = own = 0.0
    for tracing in sample.tracings if weight else ():
        entry = tracing.entry
        square = (weight * tracing.error / sample.value) ** 2 / len(sample.tracings)
        noise = square * entry.noise_share
        shape += square - noise
        if entry.item.get("counts") or not entry.design["area_error_inferred"]:
            own += noise
        else:
            traced += noise
    return shape, traced, own
