"""/v1/design/plan."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, floor, sqrt
from typing import Any

import numpy as np

from cavalieri.common.errors import InputError
from cavalieri.common.estimators import ESTIMATORS
from cavalieri.design.counting import TRAPEZOID, cheapest_mix
from cavalieri.design.noise import Noise
from cavalieri.design.planning import MOST_SECTIONS, Planner
from cavalieri.operations.design_setup import Report, Setup, counter, set_up
from cavalieri.operations.notices import FEW_SECTIONS
from cavalieri.operations.seeds import chosen_seed
from cavalieri.presentation.numbers import counted
from cavalieri.schemas.design import DEFAULT_SECTION_COST, PlanRequest
from cavalieri.schemas.design_results import CountingPlan, PlanEstimates, PlanResult, SpacingPlan

MAX_CUT_SECTIONS = 10_000_000
_NO_PLAN = SpacingPlan(spacing=None, sections=None, ce=None, method=None)


def design_plan(request: PlanRequest, report: Report | None = None) -> PlanResult:
    setup, thickness = set_up(request), request.cut_thickness
    length = setup.subject.length * setup.length_unit
    if thickness and not length / MAX_CUT_SECTIONS <= thickness <= length:
        message = (
            f"The limits are 1 and {MAX_CUT_SECTIONS:,} cut sections through the object, whose "
            f"length is {length:.6g}: give the thickness in the same unit."
        )
        raise InputError.at(["cut_thickness"], message, "out_of_range")
    fresh = thickness and "seed" not in request.model_fields_set
    seed = chosen_seed(None if fresh else request.seed)
    planner = Planner(setup.subject, setup.process, request.target_ce, seed, counter(report, None))
    # A stream of its own, so that the start has nothing to do with the simulated cuts.
    writer = _Writer(setup, planner, length, thickness, np.random.default_rng([seed, 1]).random())

    if setup.process.even and not setup.process.faces:  # all three rules are the plain sum
        counts = dict.fromkeys(ESTIMATORS, planner.fewest(0, setup.noise))
    else:
        counts = {name: planner.fewest(rule, setup.noise) for rule, name in enumerate(ESTIMATORS)}
    plans = dict.fromkeys(ESTIMATORS, _NO_PLAN)
    for rule, name in enumerate(ESTIMATORS):
        if (fewest := counts[name]) and (count := writer.feasible(fewest)):
            plans[name] = SpacingPlan(**writer.fields(count, rule, setup.noise))
    counting = None
    if setup.noise.area_per_point or request.section_cost or request.shape_factor:
        counting = _counting(writer, request.section_cost or DEFAULT_SECTION_COST)

    if missed := [name for name in ESTIMATORS if counts[name] is None]:
        _warn_unreachable(setup, planner, missed)
    if missed := [name for name in ESTIMATORS if counts[name] and plans[name] is _NO_PLAN]:
        _warn_too_thick(writer, missed, length / (counts[missed[-1]] or 1))
    if followed := (counting or plans["trapezoid"]).sections:
        if not (setup.pilot or counting or setup.process.faces):  # a solid compares the rules
            followed = min(plan.sections for plan in plans.values() if plan.sections)
        _warn_of_sections(setup, followed)
    return PlanResult(
        volume=setup.subject.volume * setup.volume_unit,
        length=length,
        pilot=setup.pilot,
        seed=seed,
        target_ce=request.target_ce,
        estimates=PlanEstimates(**plans),
        counting=counting,
        warnings=setup.warnings,
    )


@dataclass
class _Writer:
    """Puts a count of spacings into a lab's terms."""

    setup: Setup
    planner: Planner
    length: float
    thickness: float | None
    chance: float
    """Uniform between 0 and 1: where in the first interval to start."""

    def feasible(self, count: float) -> float | None:
        """The next count that can be cut, or None if the sections are too thick for it."""
        count = self.planner.whole(count)
        if self.thickness is None:
            return count
        cut = self.length / self.thickness
        every = floor(cut / count * (1 + 1e-12))
        if every and self.setup.process.closed == "both":
            # As many sections, but with a last gap nearly as wide as the others.
            every = ceil(cut / self.planner.whole(cut / every) * (1 - 1e-12))
        return cut / every if every else None

    def fields(self, count: float, rule: int, noise: Noise) -> dict[str, Any]:
        process, volume = self.setup.process, self.setup.subject.volume
        found = self.planner.at(count, rule, noise)
        shorter = self.planner.at(self.planner.if_shorter(count), rule, noise)
        spacing, every, start = self.length / count, None, None
        if self.thickness:
            every = round(spacing / self.thickness)
            spacing = every * self.thickness
            start = 1 if process.faces else 1 + floor(self.chance * every)
        method = "exact" if process.has_formula(rule) else "simulated"
        sections = self.planner.whole(count) + process.faces / 2
        return {
            "spacing": spacing,
            "sections": sections,
            "ce": sqrt(found.variance) / volume,
            "method": "predicted" if self.setup.pilot or noise.area_per_point else method,
            "ce_bound": sqrt(max(found.bound, shorter.bound)) / volume,
            "noise_share": found.noise and found.noise / found.variance,
            "every": every,
            "start": start,
            "advice": _advice(process.closed, spacing, sections, every, start),
        }


def _advice(
    closed: str, spacing: float, sections: float, every: int | None, start: int | None
) -> str:
    which = f"sections {spacing:.4g} apart"
    where = "the first at a random place within one spacing"
    if every and start:
        which = "every section" if every == 1 else f"every {_ordinal(every)} section"
        where = f"starting with the {_ordinal(start)}"
    if closed == "both":
        where = "from face to face, both faces included"
    elif closed != "none":
        where = f"starting with the face at the {closed} end"
    return f"Measure {which}, {where}: about {counted(max(round(sections), 1), 'section')}."


def _ordinal(number: int) -> str:
    endings = {} if number % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}
    return f"{number}{endings.get(number % 10, 'th')}"


def _counting(writer: _Writer, section_cost: float) -> CountingPlan | None:
    mix = cheapest_mix(writer.planner, writer.setup.noise, section_cost, writer.feasible)
    if mix is None:
        return None
    fields = writer.fields(mix.spacings, TRAPEZOID, mix.noise)
    grid = mix.noise.area_per_point * writer.setup.area_unit
    fields["advice"] += f" With grid points {sqrt(grid):.4g} apart, about {mix.points:,.0f} hit."
    return CountingPlan(
        **fields,
        area_per_point=grid,
        grid_spacing=sqrt(grid),
        points=mix.points,
        section_cost=section_cost,
        cost=section_cost * fields["sections"] + mix.points,
    )


def _warn_unreachable(setup: Setup, planner: Planner, missed: Sequence[str]) -> None:
    subject, rule = setup.subject, ESTIMATORS.index(missed[-1])
    noise = subject.noise_variance(setup.process, setup.noise, subject.length / MOST_SECTIONS, rule)
    cure = "Accept a larger CE, or cut more evenly and lose fewer sections."
    if noise > planner.allowed / 4:
        cure = (
            f"Measuring the areas alone leaves a CE of {100 * sqrt(noise) / subject.volume:.2g}% "
            "there. Accept a larger CE, or trace more exactly or count on a finer grid."
        )
    setup.warn(
        "unreachable",
        f"The target cannot be reached with up to {MOST_SECTIONS:,} sections by: "
        f"{', '.join(missed)}. {cure}",
    )


def _warn_too_thick(writer: _Writer, missed: Sequence[str], needed: float) -> None:
    writer.setup.warn(
        "unreachable",
        f"Even measuring every section does not assure the target by: {', '.join(missed)}. For "
        f"{missed[-1]}, `cut_thickness` must be at most {needed:.4g}. Cut thinner, measure the "
        "areas more exactly, or accept a larger CE.",
    )


def _warn_of_sections(setup: Setup, planned: float) -> None:
    in_pilot = setup.pilot.sections if setup.pilot else 0
    if in_pilot and (in_pilot <= FEW_SECTIONS or planned > 2 * in_pilot):
        setup.warn(
            "coarse_pilot",
            f"A pilot of {counted(in_pilot, 'section')} shows too little for a plan like this, "
            "which rests on detail predicted between them. Measure the first specimen at the "
            "planned spacing or closer, and plan again from it.",
        )
    if planned * (1 - setup.process.dropout) < FEW_SECTIONS + 1:
        setup.warn(
            "few_sections",
            "So few sections can meet the target, but cannot show that they did. For an error "
            "bar from the sections themselves, measure 8 or more.",
        )
