"""Answers /v1/design/plan: the widest spacing that keeps the CE within a target."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import ceil, floor, sqrt
from statistics import median_low
from typing import Any

import numpy as np

from cavalieri.common.errors import InputError
from cavalieri.common.estimators import ESTIMATORS
from cavalieri.common.messages import Measure, joined, say
from cavalieri.design.counting import cheapest_mix
from cavalieri.design.noise import Noise
from cavalieri.design.planning import MOST_SECTIONS, SECTIONS_FOR_ERROR_BAR, TRAPEZOID, Planner
from cavalieri.operations.design_setup import Report, Setup, counter
from cavalieri.operations.notices import FEW_SECTIONS
from cavalieri.operations.plan_subject import planned_subject
from cavalieri.operations.seeds import chosen_seed
from cavalieri.presentation.numbers import counted
from cavalieri.presentation.views.plans import advice
from cavalieri.schemas.design import DEFAULT_SECTION_COST, PlanRequest
from cavalieri.schemas.design_results import (
    ChosenPlan,
    CountingPlan,
    PilotSummary,
    PlanEstimates,
    PlanResult,
    SpacingPlan,
)

MAX_CUT_SECTIONS = 10_000_000
_NO_PLAN = SpacingPlan(spacing=None, sections=None, ce=None, method=None)


def design_plan(request: PlanRequest, report: Report | None = None) -> PlanResult:
    """Return the plan to follow, and beside it the fewest sections that each estimator needs."""
    (setup, pilots), thickness = planned_subject(request), request.cut_thickness
    if thickness and not setup.length / MAX_CUT_SECTIONS <= thickness <= setup.length:
        message = say(
            "The limits are 1 and {:,} cut sections through the object, whose length is {}: give "
            "the thickness in the same unit.",
            MAX_CUT_SECTIONS,
            Measure(setup.length, request.length_unit),
        )
        raise InputError.at(["cut_thickness"], message, "out_of_range")
    fresh = thickness and "seed" not in request.model_fields_set
    seed = chosen_seed(None if fresh else request.seed)
    planner = Planner(setup.subject, setup.process, request.target_ce, seed, counter(report, None))
    # A stream of its own, so that the start has nothing to do with the simulated cuts.
    chance = np.random.default_rng([seed, 1]).random()
    writer = _Writer(request, setup, planner, chance, request.least_sections or 0)

    if setup.process.even and not setup.process.faces:  # all three rules are the plain sum
        counts = dict.fromkeys(ESTIMATORS, planner.fewest(0, setup.noise))
    else:
        counts = {name: planner.fewest(rule, setup.noise) for rule, name in enumerate(ESTIMATORS)}
    plans = {name: writer.plan(counts[name], rule) for rule, name in enumerate(ESTIMATORS)}
    counting = writer.counting()
    followed = counting or plans["trapezoid"]
    if followed.sections and followed.sections < (ample := _with_error_bar(writer)).least:
        followed = ample.counting() or ample.plan(counts["trapezoid"], TRAPEZOID)

    if missed := [name for name in ESTIMATORS if counts[name] is None]:
        _warn_unreachable(setup, planner, missed)
    if missed := [name for name in ESTIMATORS if counts[name] and plans[name] is _NO_PLAN]:
        _warn_too_thick(writer, missed, counts[missed[-1]] or 1)
    if fewest := (counting or plans["trapezoid"]).sections:
        if not (setup.pilot or counting or setup.process.faces):  # a solid compares the rules
            fewest = min(plan.sections for plan in plans.values() if plan.sections)
        _warn_of_sections(setup, pilots or [setup.pilot], fewest)
    return PlanResult(
        volume=setup.volume,
        length=setup.length,
        pilot=setup.pilot,
        seed=seed,
        estimates=PlanEstimates(**plans),
        counting=counting,
        warnings=setup.warnings,
        plan=ChosenPlan(**followed.model_dump()),
        pilots=pilots,
        **request.model_dump(include={"target_ce", "closed_ends", "length_unit", "area_unit"}),
    )


@dataclass(frozen=True)
class _Writer:
    """Puts a count, which is the object's length over the spacing, into a lab's terms."""

    request: PlanRequest
    setup: Setup
    planner: Planner
    chance: float
    """A uniform number between 0 and 1, which says where in the first interval to start."""
    least: float
    """The fewest sections that a plan may have."""

    def at_least(self, count: float) -> float:
        return max(count, self.least - self.setup.process.faces / 2)

    def feasible(self, count: float) -> float | None:
        """Return the next count that can be cut, or None if the sections are too thick for it."""
        count = self.planner.whole(self.at_least(count))
        if self.request.cut_thickness is None:
            return count
        cut = self.setup.length / self.request.cut_thickness
        every = floor(cut / count * (1 + 1e-12))
        if every and self.setup.process.closed == "both":
            # As many sections, but with a last gap nearly as wide as the others.
            every = ceil(cut / self.planner.whole(cut / every) * (1 - 1e-12))
        return cut / every if every else None

    def plan(self, fewest: float | None, rule: int) -> SpacingPlan:
        """Return the first plan that can be cut from a count of `fewest` on."""
        count = fewest and self.feasible(fewest)
        return SpacingPlan(**self._fields(count, rule, self.setup.noise)) if count else _NO_PLAN

    def counting(self) -> CountingPlan | None:
        """Return the cheapest mix of sections and points, if points are counted and some do."""
        setup, request = self.setup, self.request
        if not (setup.noise.area_per_point or request.section_cost or request.shape_factor):
            return None
        section_cost = request.section_cost or DEFAULT_SECTION_COST
        mix = cheapest_mix(self.planner, setup.noise, section_cost, self.feasible)
        if mix is None:
            return None
        grid = mix.noise.area_per_point * setup.area_scale
        points = {"area_per_point": grid, "grid_spacing": sqrt(grid), "points": mix.points}
        fields = self._fields(mix.spacings, TRAPEZOID, mix.noise, **points)
        cost = section_cost * fields["sections"] + mix.points
        return CountingPlan(**fields, section_cost=section_cost, cost=cost)

    def _fields(self, count: float, rule: int, noise: Noise, **points: float) -> dict[str, Any]:
        request, process, volume = self.request, self.setup.process, self.setup.subject.volume
        found = self.planner.at(count, rule, noise)
        shorter = self.planner.at(self.planner.if_shorter(count), rule, noise)
        spacing, every, start = self.setup.length / count, None, None
        if request.cut_thickness:
            every = round(spacing / request.cut_thickness)
            spacing = every * request.cut_thickness
            start = 1 if process.faces else 1 + floor(self.chance * every)
        method = "exact" if process.has_formula(rule) else "simulated"
        fields = {
            "spacing": spacing,
            "sections": self.at_least(self.planner.whole(count)) + process.faces / 2,
            "ce": sqrt(found.variance) / volume,
            "method": "predicted" if self.setup.pilot or noise.area_per_point else method,
            "ce_bound": sqrt(max(found.bound, shorter.bound)) / volume,
            "noise_share": found.noise and found.noise / found.variance,
            "every": every,
            "start": start,
            "needs_positions": rule > 0 and not process.even,
            **points,
        }
        study = request.model_dump(include={"closed_ends", "length_unit", "area_unit"})
        return fields | {"advice": advice(fields, study)}


def _with_error_bar(writer: _Writer) -> _Writer:
    """Return a writer whose plans have enough sections for an error bar, even after losses.

    The user's own `least_sections` stands, and no plan can take more than every cut section.
    """
    setup, thickness = writer.setup, writer.request.cut_thickness
    least = SECTIONS_FOR_ERROR_BAR / (1 - setup.process.dropout)
    if thickness:
        cut = setup.length / thickness
        least = min(
            least, (floor(cut) if setup.process.faces == 2 else cut) + setup.process.faces / 2
        )
    return replace(writer, least=writer.least or least)


def _warn_unreachable(setup: Setup, planner: Planner, missed: Sequence[str]) -> None:
    subject, rule = setup.subject, ESTIMATORS.index(missed[-1])
    noise = subject.noise_variance(setup.process, setup.noise, subject.length / MOST_SECTIONS, rule)
    cure = "Accept a larger CE, or cut more evenly and lose fewer sections."
    if noise > planner.allowed / 4:
        cure = say(
            "Measuring the areas alone leaves a CE of {:.2g}% there. Accept a larger CE, or trace "
            "more exactly or count on a finer grid.",
            100 * sqrt(noise) / subject.volume,
        )
    template = "The target cannot be reached with up to {:,} sections by: {}. {}"
    setup.warn("unreachable", say(template, MOST_SECTIONS, joined(missed, ", "), cure))


def _warn_too_thick(writer: _Writer, missed: Sequence[str], count: float) -> None:
    needed = writer.setup.length / writer.at_least(count)
    thickness = Measure(float(f"{needed:.4g}"), writer.request.length_unit)
    if writer.at_least(count) > count:
        message = say(
            "Even measuring every section gives fewer than `least_sections`. Ask for fewer, or "
            "cut thinner: `cut_thickness` must be at most {}.",
            thickness,
        )
    else:
        message = say(
            "Even measuring every section does not assure the target by: {}. For {}, "
            "`cut_thickness` must be at most {}. Cut thinner, measure the areas more exactly, or "
            "accept a larger CE.",
            joined(missed, ", "),
            missed[-1],
            thickness,
        )
    writer.setup.warn("unreachable", message)


def _warn_of_sections(setup: Setup, pilots: Sequence[PilotSummary | None], planned: float) -> None:
    in_pilot = median_low([pilot.sections for pilot in pilots if pilot] or [0])
    if in_pilot and (in_pilot <= FEW_SECTIONS or planned > 2 * in_pilot):
        message = say(
            "A pilot of {} shows too little for a plan like this, which rests on detail predicted "
            "between them. Measure the first specimen at the planned spacing or closer, and plan "
            "again from it.",
            counted(in_pilot, "section"),
        )
        setup.warn("coarse_pilot", message)
    if planned * (1 - setup.process.dropout) < FEW_SECTIONS + 1:
        message = say(
            "The fewest sections that meet the target cannot show that they did. For an error bar "
            "from the sections themselves, measure {} or more.",
            SECTIONS_FOR_ERROR_BAR,
        )
        setup.warn("few_sections", message)
