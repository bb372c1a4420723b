"""Finds the object that a plan is made for: `shape`, or a further specimen like `pilots`."""

from dataclasses import replace
from statistics import fmean

from cavalieri.design.next_specimen import spacing_for_next
from cavalieri.design.planning import MOST_SECTIONS, TRAPEZOID, Planner
from cavalieri.design.processes import Process
from cavalieri.operations.design_setup import Setup, set_up, set_up_pilots
from cavalieri.schemas.design import PlanRequest
from cavalieri.schemas.design_results import PilotSummary


def planned_subject(request: PlanRequest) -> tuple[Setup, list[PilotSummary]]:
    """Return the object to plan for, and what was found in each of `pilots`.

    From `pilots`, it has the shape of the one that needs the median number of sections, and their
    mean length and volume. Its `shortening` allows for the differences between specimens.
    """
    if request.shape is not None:
        return set_up(request, request.shape), []
    setups = set_up_pilots(request, request.pilots or [], lambda index: ["pilots", index])
    counts = [_even_count(setup, request.target_ce) for setup in setups]
    spacing = spacing_for_next([s.length / count for s, count in zip(setups, counts, strict=True)])
    typical = setups[sorted(range(len(counts)), key=counts.__getitem__)[len(counts) // 2]]
    typical = typical.resized(fmean(s.length for s in setups), fmean(s.volume for s in setups))
    allowance = max(typical.length / _even_count(typical, request.target_ce) / spacing, 1)
    subject = replace(typical.subject, shortening=typical.subject.shortening * allowance)
    return replace(typical, subject=subject), [s.pilot for s in setups if s.pilot]


def _even_count(setup: Setup, target: float) -> float:
    """Return how many spacings this object needs if evenly cut, which takes no simulation."""
    even = Process("equidistant", closed=setup.process.closed)
    return Planner(setup.subject, even, target).fewest(TRAPEZOID, setup.noise) or MOST_SECTIONS
