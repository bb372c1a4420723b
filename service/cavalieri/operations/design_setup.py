"""From a design request to the object, its cutting and its noise."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import sqrt
from typing import Any

import numpy as np

from cavalieri.common.arrays import Floats
from cavalieri.common.errors import InputError
from cavalieri.common.limits import MAX_SECTIONS
from cavalieri.design.curve import smooth_curve
from cavalieri.design.noise import Noise
from cavalieri.design.prediction import FineDetail, Subject
from cavalieri.design.processes import Process
from cavalieri.design.shapes import SOLIDS, Pilot, Shape
from cavalieri.design.simulation import Progress
from cavalieri.estimation.rules import differences, midpoints, pad
from cavalieri.operations.estimate import estimate_stacks
from cavalieri.operations.stacks import Stack, prepare
from cavalieri.schemas.base import Notice
from cavalieri.schemas.design import DesignRequest, PilotProfile, SectionProcess
from cavalieri.schemas.design_results import PilotSummary
from cavalieri.schemas.estimate import DEFAULT_SHAPE_FACTOR, EstimateRequest

Report = Callable[[int, int | None], None]
"""Told how many points have been simulated, and of how many if that is known."""

# Those of the pilot's own warnings that bear on a plan.
_PASSED_ON = ("truncated", "unseen_ends", "heavy_loss")
# The most that the mean area and the area per point may differ by, as a factor.
_GRID_RANGE = 1e12


@dataclass
class Setup:
    """A request in the shape's own units: a pilot's spacing is 1, its largest area about 1."""

    shape: Shape
    """The solid, or the polygon through the pilot."""
    subject: Subject
    process: Process
    noise: Noise
    warnings: list[Notice]
    length_unit: float = 1.0
    volume_unit: float = 1.0
    pilot: PilotSummary | None = None

    @property
    def area_unit(self) -> float:
        return self.volume_unit / self.length_unit

    def warn(self, code: str, message: str) -> None:
        self.warnings.append(Notice(code=code, message=message))


def set_up(request: DesignRequest) -> Setup:
    model = request.error_model or SectionProcess()
    kind = "cumulative" if model.kind == "auto" else model.kind
    process = Process(
        kind if model.spacing_cv or kind == "matern" else "equidistant",
        model.spacing_cv or 0.0,
        model.dropout or 0.0,
        model.distribution == "normal",
        model.hard_core or 0.0,
        request.closed_ends,
    )
    noise = Noise(request.area_error or 0.0, 0.0, request.shape_factor or DEFAULT_SHAPE_FACTOR)
    if isinstance(request.shape, str):
        solid = SOLIDS[request.shape]
        setup = Setup(solid, Subject.solid(solid), process, noise, [])
    else:
        setup = _from_pilot(request, request.shape, process, noise)
    if request.area_per_point:
        grid = request.area_per_point / setup.area_unit
        if not 1 / _GRID_RANGE < grid / setup.subject.mean_area < _GRID_RANGE:
            mean = setup.subject.mean_area * setup.area_unit
            message = f"The mean section has an area of {mean:.4g}: give this in the same unit."
            raise InputError.at(["area_per_point"], message, "out_of_range")
        setup.noise = replace(setup.noise, area_per_point=grid)
    if model.kind == "auto" and model.spacing_cv:
        setup.warn(
            "assumed_cumulative",
            "The gaps' errors are taken to add up, the worse case. If each section is displaced "
            'on its own, set `error_model.kind` to "perturbed".',
        )
    return setup


def counter(report: Report | None, total: int | None) -> Progress:
    done = 0

    def count(points: int) -> None:
        nonlocal done
        done += points
        if report:
            report(done, total)

    return count


def _from_pilot(
    request: DesignRequest, pilot: PilotProfile, process: Process, noise: Noise
) -> Setup:
    stack = _stack(request, pilot)
    reply = estimate_stacks([stack])[0]
    low, high = (request.closed_ends in (end, "both") for end in ("low", "high"))
    polygon = _polygon(stack, low, high)
    subject = _subject(polygon, stack, reply, low, high)
    if stack.request.counts is not None:
        noise = replace(noise, area_per_point=1 / stack.scale)
    area_error = reply["design"]["area_error"]
    if pilot.noise_variances is not None:
        each = sum(stack.noise or ()) / stack.scale**2 / stack.arrangement.hits
        area_error = sqrt(max(each - noise.counting(subject.mean_area), 0)) / subject.mean_area
    if request.area_error is None:
        inferred = reply["design"]["area_error_inferred"]
        noise = replace(noise, area_error=area_error, inferred=inferred)
    summary = PilotSummary(
        spacing=stack.arrangement.spacing,
        sections=stack.arrangement.hits,
        ce=reply["estimates"][reply["recommended"]]["ce"],
        area_error=area_error,
    )
    warnings = [Notice(**found) for found in reply["warnings"] if found["code"] in _PASSED_ON]
    units = stack.arrangement.spacing, stack.volume_scale
    return Setup(polygon, subject, process, noise, warnings, *units, summary)


def _stack(request: DesignRequest, pilot: PilotProfile) -> Stack:
    """The pilot was measured as the study will be, unless it says otherwise."""
    fields = {name: value for name, value in pilot if value is not None}
    if pilot.positions is None and pilot.spacing is None:
        message = "Give the pilot's `positions`, or its `spacing`."
        raise InputError.at(["shape", "positions"], message, "missing")
    if pilot.noise_variances is None:
        fields.setdefault("area_error", request.area_error)
    if pilot.counts is not None:
        fields.setdefault("area_per_point", request.area_per_point)
        fields["shape_factor"] = request.shape_factor
    try:
        stack = prepare(EstimateRequest(**fields, closed_ends=request.closed_ends))
    except InputError as error:
        if error.detail[0]["loc"] == ["spacing"] and pilot.spacing is None:
            message = f"The limit is a length of {MAX_SECTIONS:,} times the least gap: check them."
            raise InputError.at(["shape", "positions"], message, "too_long") from None
        raise error.within("shape") from None
    if not stack.arrangement.hits:
        message = "Every section is empty: give a pilot that hits the object."
        raise InputError.at(["shape", "counts" if pilot.counts else "areas"], message, "empty")
    return stack


def _polygon(stack: Stack, low: bool, high: bool) -> Pilot:
    """From the first empty section, or the closed end, to the last."""
    areas = pad(np.array(stack.values) / stack.scale, 1)
    hits = np.flatnonzero(areas)
    first, last = 1 if low else hits[0] - 1, areas.size - 2 if high else hits[-1] + 1
    gaps = np.array(stack.arrangement.gaps[first:last])
    return Pilot(np.concatenate([[0], np.cumsum(gaps)]), areas[first : last + 1])


def _subject(polygon: Pilot, stack: Stack, reply: dict[str, Any], low: bool, high: bool) -> Subject:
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
    return Subject(curve, polygon.volume, length, mean_area, detail, length_error)


def _roughness(areas: Floats) -> float:
    """The variance of each area, if all that fourth differences show were noise."""
    return float(np.mean(np.diff(areas, 4) ** 2) / 70) if areas.size > 4 else np.inf
