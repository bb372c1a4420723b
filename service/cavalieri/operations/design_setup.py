"""Turns a design request into the objects to be cut, the way of cutting them and their noise."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from math import sqrt
from typing import Any

import numpy as np

from cavalieri.common.arrays import Floats
from cavalieri.common.errors import InputError, Location
from cavalieri.common.limits import MAX_SECTIONS
from cavalieri.common.messages import Choice, Measure, Name, say
from cavalieri.design.curve import smooth_curve
from cavalieri.design.noise import Noise
from cavalieri.design.prediction import FineDetail, Subject
from cavalieri.design.processes import Process
from cavalieri.design.shapes import SOLIDS, Pilot, Shape
from cavalieri.design.simulation import Progress
from cavalieri.estimation.rules import differences, midpoints, pad
from cavalieri.operations.pooling import estimate_pooled
from cavalieri.operations.stacks import Stack, prepare
from cavalieri.schemas.base import Notice
from cavalieri.schemas.design import DesignRequest, PilotProfile, SectionProcess, SolidName
from cavalieri.schemas.design_results import PilotSummary
from cavalieri.schemas.estimate import DEFAULT_SHAPE_FACTOR, EstimateRequest

Report = Callable[[int, int | None], None]
"""A function that is told how many points have been simulated, and of how many if that is known."""

# Those of a pilot's own warnings that bear on a plan.
_PASSED_ON = ("truncated", "unseen_ends", "heavy_loss", "suspect_section")
# A plan takes neither `accept` nor slabs, so an estimate's answers to `truncated` do not apply.
_LARGE_AT_END = say(
    "The object is still large on an outermost section, and the plan takes the next one to be "
    "empty. If the object stops there at a cut face, set `closed_ends`. If it goes on, add "
    "sections until one is empty."
)
# The most that the mean area and the area per point may differ by, as a factor.
_GRID_RANGE = 1e12


@dataclass
class Setup:
    """One object in its own units, in which a pilot's spacing is 1 and its largest area about 1."""

    shape: Shape
    """The solid, or the polygon through the pilot."""
    subject: Subject
    process: Process
    noise: Noise
    warnings: list[Notice]
    length_scale: float
    """The size of its unit of length, in the request's."""
    area_scale: float
    pilot: PilotSummary | None = None

    @property
    def volume_scale(self) -> float:
        return self.length_scale * self.area_scale

    @property
    def length(self) -> float:
        """The object's length in the request's unit."""
        return self.subject.length * self.length_scale

    @property
    def volume(self) -> float:
        """The object's volume in the request's units."""
        return self.subject.volume * self.volume_scale

    def resized(self, length: float, volume: float) -> "Setup":
        """Return the same shape at another size, under the same grid of points."""
        length_scale = length / self.subject.length
        area_scale = volume / self.subject.volume / length_scale
        grid = self.noise.area_per_point * self.area_scale / area_scale
        noise = replace(self.noise, area_per_point=grid)
        return replace(self, noise=noise, length_scale=length_scale, area_scale=area_scale)

    def warn(self, code: str, message: str) -> None:
        self.warnings.append(Notice(code=code, message=message))


def set_up(request: DesignRequest, shape: SolidName | PilotProfile) -> Setup:
    """Return the setup of the request's `shape`."""
    if not isinstance(shape, str):
        return set_up_pilots(request, [shape], lambda _: ["shape"])[0]
    solid, along, across = SOLIDS[shape], (request.length or 2) / 2, (request.width or 2) / 2
    process, noise = _process(request), _noise(request)
    setup = Setup(solid, Subject.solid(solid), process, noise, _assumed(request), along, across**2)
    return _with_grid(setup, request)


def set_up_pilots(
    request: DesignRequest, pilots: Sequence[PilotProfile], place: Callable[[int], Location]
) -> list[Setup]:
    """Return a setup for each pilot. All share one list of warnings.

    `place` gives the field that holds the pilot of an index, for its faults.
    """
    stacks = []
    for index, pilot in enumerate(pilots):
        try:
            stacks.append(_stack(request, pilot))
        except InputError as error:
            raise error.within(*place(index)) from None
    replies = estimate_pooled(stacks)
    warnings = [*_passed_on(replies), *_assumed(request)]
    return [
        _with_grid(_from_pilot(request, stack, reply, warnings), request)
        for stack, reply in zip(stacks, replies, strict=True)
    ]


def counter(report: Report | None, total: int | None) -> Progress:
    """Return a function that adds up the simulated points, and reports their sum."""
    done = 0

    def count(points: int) -> None:
        nonlocal done
        done += points
        if report:
            report(done, total)

    return count


def _process(request: DesignRequest) -> Process:
    model = request.error_model or SectionProcess()
    kind = "cumulative" if model.kind == "auto" else model.kind
    return Process(
        kind if model.spacing_cv or kind == "matern" else "equidistant",
        model.spacing_cv or 0.0,
        model.dropout or 0.0,
        model.distribution == "normal",
        model.hard_core or 0.0,
        request.closed_ends,
    )


def _noise(request: DesignRequest) -> Noise:
    return Noise(request.area_error or 0.0, 0.0, request.shape_factor or DEFAULT_SHAPE_FACTOR)


def _assumed(request: DesignRequest) -> list[Notice]:
    """Return a warning if the gaps are uneven and the request does not say in which way."""
    model = request.error_model
    if not (model and model.kind == "auto" and model.spacing_cv):
        return []
    message = say(
        "The gaps' errors are taken to add up, the worse case. If each section is displaced on "
        "its own, set `error_model.kind` to {}.",
        Choice("error_model", "perturbed"),
    )
    return [Notice(code="assumed_cumulative", message=message)]


def _with_grid(setup: Setup, request: DesignRequest) -> Setup:
    """Return the setup with the planned study's grid of points, if the request names one."""
    if not request.area_per_point:
        return setup
    grid = request.area_per_point / setup.area_scale
    if not 1 / _GRID_RANGE < grid / setup.subject.mean_area < _GRID_RANGE:
        mean = Measure(setup.subject.mean_area * setup.area_scale, request.area_unit)
        message = say("The mean section has an area of {}: give this in the same unit.", mean)
        raise InputError.at(["area_per_point"], message, "out_of_range")
    return replace(setup, noise=replace(setup.noise, area_per_point=grid))


def _passed_on(replies: Sequence[dict[str, Any]]) -> list[Notice]:
    """Return the pilots' warnings that bear on a plan: of each code the first, with a count."""
    warnings = []
    for code in _PASSED_ON:
        found = [(k, w) for k, r in enumerate(replies) for w in r["warnings"] if w["code"] == code]
        if not found:
            continue
        index, warning = found[0]
        message = _LARGE_AT_END if code == "truncated" else warning["message"]
        name = replies[index]["id"]
        if len(replies) > 1:
            which = say("{} (counting from 0)", index) if name is None else Name(name)
            more = say(" and {} more", len(found) - 1) if len(found) > 1 else ""
            message = say("Pilot {}{}: {}", which, more, message)
        warnings.append(Notice(**warning | {"message": message, "answers": []}))
    return warnings


def _from_pilot(
    request: DesignRequest, stack: Stack, reply: dict[str, Any], warnings: list[Notice]
) -> Setup:
    low, high = (request.closed_ends in (end, "both") for end in ("low", "high"))
    polygon = _polygon(stack, low, high)
    subject, noise = _subject(polygon, stack, reply, low, high), _noise(request)
    if stack.request.counts is not None:
        noise = replace(noise, area_per_point=1 / stack.scale)
    area_error, spacing = reply["design"]["area_error"], stack.arrangement.spacing
    if stack.request.noise_variances is not None:
        each = sum(stack.noise or ()) / stack.scale**2 / stack.arrangement.hits
        area_error = sqrt(max(each - noise.counting(subject.mean_area), 0)) / subject.mean_area
    if request.area_error is None:
        inferred = reply["design"]["area_error_inferred"]
        noise = replace(noise, area_error=area_error, inferred=inferred)
    summary = PilotSummary(
        id=reply["id"],
        length=subject.length * spacing,
        spacing=spacing,
        sections=stack.arrangement.hits,
        ce=reply["ce"],
        area_error=area_error,
    )
    scales = spacing, stack.volume_scale / spacing
    return Setup(polygon, subject, _process(request), noise, warnings, *scales, summary)


def _stack(request: DesignRequest, pilot: PilotProfile) -> Stack:
    """Check a pilot, which was measured as the study will be unless it says otherwise."""
    fields = {name: value for name, value in pilot if value is not None}
    if pilot.positions is None and pilot.spacing is None:
        message = "Give the pilot's `positions`, or its `spacing`."
        raise InputError.at(["positions"], message, "missing")
    if pilot.noise_variances is None:
        fields.setdefault("area_error", request.area_error)
    if pilot.counts is not None:
        fields.setdefault("area_per_point", request.area_per_point)
        fields["shape_factor"] = request.shape_factor
    try:
        stack = prepare(EstimateRequest(**fields, closed_ends=request.closed_ends))
    except InputError as error:
        if error.detail[0]["loc"] == ["spacing"] and pilot.spacing is None:
            template = "The limit is a length of {:,} times the least gap: check them."
            raise InputError.at(["positions"], say(template, MAX_SECTIONS), "too_long") from None
        raise
    if not stack.arrangement.hits:
        message = "Every section is empty: give a pilot that hits the object."
        raise InputError.at(["counts" if pilot.counts else "areas"], message, "empty")
    return stack


def _polygon(stack: Stack, low: bool, high: bool) -> Pilot:
    """Join the areas by straight lines, between the empty sections or the closed ends."""
    areas = pad(np.array(stack.values) / stack.scale, 1)
    hits = np.flatnonzero(areas)
    first, last = 1 if low else hits[0] - 1, areas.size - 2 if high else hits[-1] + 1
    gaps = np.array(stack.arrangement.gaps[first:last])
    return Pilot(np.concatenate([[0], np.cumsum(gaps)]), areas[first : last + 1])


def _subject(polygon: Pilot, stack: Stack, reply: dict[str, Any], low: bool, high: bool) -> Subject:
    """Return the object behind a pilot: a smooth curve, and the detail that its error implies."""
    gaps = differences(polygon.positions)
    weights = midpoints(pad(gaps, 1))[polygon.areas > 0]
    components = reply["estimates"]["trapezoid"]["components"]
    sampling, noise = (components[name] / stack.volume_scale**2 for name in ("sampling", "noise"))
    # Noise that is stated for the study need not be in the pilot, which may be smoother.
    noise = min(noise, _roughness(polygon.areas) * float(weights @ weights))
    detail = FineDetail(
        sampling, reply["smoothness"]["used"], noise, float(gaps @ gaps / gaps.sum())
    )
    # At an open end, the object stops anywhere within the outermost gap.
    outermost = gaps[[0, -1]] * [not low, not high]
    length = polygon.length - float(outermost.sum()) / 2
    length_error = sqrt(outermost @ outermost / 12) / length
    curve, mean_area = smooth_curve(polygon, low, high), polygon.volume / float(weights.sum())
    return Subject(curve, polygon.volume, length, mean_area, detail, 1 + length_error)


def _roughness(areas: Floats) -> float:
    """Return the variance of each area, if all that fourth differences show were noise."""
    return float(np.mean(np.diff(areas, 4) ** 2) / 70) if areas.size > 4 else np.inf
