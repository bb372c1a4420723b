"""A study's stacks, and the specimens that they belong to."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from math import hypot
from typing import Any, Literal, NamedTuple, TypeVar

from cavalieri.common.units import Quantity, parse_unit
from cavalieri.study.moments import average, root_mean_square

T = TypeVar("T")
K = TypeVar("K", bound=Hashable)
Place = tuple[str | None, str | None, str | None]
"""A specimen's name, condition and stratum: what all its regions have in common."""


class Labels(NamedTuple):
    """A stack's place in a study."""

    specimen: str | None
    region: str | None = None
    condition: str | None = None
    rater: str | None = None
    sample: str | None = None
    stratum: str | None = None

    @property
    def name(self) -> str:
        return " / ".join(filter(None, self))


@dataclass(slots=True)
class Entry:
    """One stack of a study. The fields from `counts_cells` on are not set for an error."""

    labels: Labels
    item: Mapping[str, Any]
    """The fields of its request."""
    result: Mapping[str, Any]
    """Its reply: a volume, a number of cells, or an error."""
    positions: Sequence[float] | None = None
    """Where each of its values lies, if that is known and the request does not say."""
    cut_thickness: float | None = None
    """In the unit of the positions."""
    length_unit: str | None = None
    """Of the positions. Default: from the request's `units`."""
    sizes: Mapping[str, Quantity] = field(default_factory=dict)
    """For cell counts: the frame, grid, disector and mounted thickness, each with its unit."""
    other_labels: Mapping[str, str] = field(default_factory=dict)
    """By header, what a table says of the stack that the design does not use."""
    source: Literal["voxels", "image", "outlines"] | None = None
    """What the areas were measured in, if known. `voxels`: an image drawn on every slice."""
    area_unit: str | None = field(init=False, default=None)
    counts_cells: bool = field(init=False)
    best: Mapping[str, Any] = field(init=False)
    """The part of the reply that holds the estimate to report, with its error."""
    design: Mapping[str, Any] = field(init=False)
    values: Sequence[float | None] = field(init=False)
    """The areas or counts, as listed."""
    spacing: float = field(init=False)
    """In the unit of the positions."""
    ce: float | None = field(init=False)
    noise_share: float = field(init=False)
    """The share of its variance that comes from measuring or counting."""

    def __post_init__(self) -> None:
        item, result = self.item, self.result
        if "error" in result:
            return
        self.counts_cells, self.design = "number" in result, result["design"]
        self.values = item.get("areas") or item["counts"]
        self.best = best = (
            result if self.counts_cells else result["estimates"][result["recommended"]]
        )
        self.ce = best["ce"]
        self.noise_share = min(best["components"]["noise"] / (best["variance"] or 1), 1.0)
        if self.counts_cells:
            places = self.positions or ()
            self.spacing = abs(places[1] - places[0]) if len(places) > 1 else item["every"]
            return
        self.spacing = self.design["spacing"]
        if units := item.get("units"):
            stated = units if isinstance(units, dict) else vars(units)
            self.length_unit, self.area_unit = _units(stated.get("length"), stated.get("area"))


class Tracing(NamedTuple):
    """A stack's estimate, in the study's unit."""

    entry: Entry
    value: float
    error: float
    interval: list[float]


class SpecimenSample(NamedTuple):
    """One region in one piece of a specimen. Most specimens are a single piece, with no name."""

    name: str | None
    tracings: list[Tracing]
    value: float
    """The mean of its tracings."""
    error: float
    """That of one tracing: tracing the same sections again does not sample the object again."""
    interval: list[float]


class Specimen(NamedTuple):
    """The one value that a specimen has for a region or a formula, in a condition and stratum."""

    name: str | None
    region: str | None
    condition: str | None
    stratum: str | None
    samples: list[SpecimenSample]
    """For a formula, those of its first region."""
    value: float
    """The mean of its samples."""
    error: float
    interval: list[float]

    @property
    def place(self) -> Place:
        return self.name, self.condition, self.stratum

    @property
    def tracings(self) -> list[Tracing]:
        return [tracing for sample in self.samples for tracing in sample.tracings]

    @property
    def ce(self) -> float | None:
        return self.error / abs(self.value) if self.value else None


@lru_cache(maxsize=256)
def _units(length: str | None, area: str | None) -> tuple[str | None, str | None]:
    """Return the units of length and area. One that is not given follows from the other."""
    of_length, of_area = parse_unit(length or area or ""), parse_unit(area or length or "")
    if not (of_length and of_area):
        return None, None
    return of_length.with_dimension(1).name, of_area.with_dimension(2).name


def tracing_of(entry: Entry, factor: float) -> Tracing:
    """Return a stack's estimate, multiplied by the factor that leads to the study's unit."""
    best = entry.best
    low, high = best["interval"]
    value = best["number" if entry.counts_cells else "volume"]
    error = best["standard_error"]
    return Tracing(entry, value * factor, error * factor, [low * factor, high * factor])


def gather_specimens(tracings: Iterable[Tracing]) -> list[Specimen]:
    """Average the tracings of each sample, and then the samples of each specimen."""
    specimens = []
    for names, found in grouped(tracings, lambda t: _of_specimen(t.entry.labels)).items():
        by_sample = grouped(found, lambda tracing: tracing.entry.labels.sample)
        samples = [_sample(name, own) for name, own in by_sample.items()]
        specimens.append(Specimen(*names, samples, *_mean_of(samples)))
    return specimens


def _of_specimen(labels: Labels) -> tuple[str | None, str | None, str | None, str | None]:
    return labels.specimen, labels.region, labels.condition, labels.stratum


def _sample(name: str | None, tracings: list[Tracing]) -> SpecimenSample:
    _, value, error, interval = tracings[0]
    if len(tracings) > 1:
        _, values, errors, intervals = zip(*tracings, strict=True)
        value, error = average(values), root_mean_square(errors)
        interval = [average(ends) for ends in zip(*intervals, strict=True)]
    return SpecimenSample(name, tracings, value, error, interval)


def _mean_of(samples: Sequence[SpecimenSample]) -> tuple[float, float, list[float]]:
    """Return the mean of samples with its error and interval. Each was cut on its own."""
    if (count := len(samples)) == 1:
        return samples[0].value, samples[0].error, samples[0].interval
    value = average([sample.value for sample in samples])
    down, up = (hypot(*[s.interval[end] - s.value for s in samples]) / count for end in (0, 1))
    error = hypot(*[sample.error for sample in samples]) / count
    return value, error, [max(value - down, 0.0), value + up]


def grouped(things: Iterable[T], key: Callable[[T], K]) -> dict[K, list[T]]:
    """Group things by their key, in the order in which they first appear."""
    groups: dict[K, list[T]] = defaultdict(list)
    for thing in things:
        groups[key(thing)].append(thing)
    return dict(groups)
