"""Finds the object that a plan is made for: `shape`, or a further specimen like `pilots`."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean

from cavalieri.common.messages import say
from cavalieri.design.next_specimen import spacing_for_next
from cavalieri.design.planning import MOST_SECTIONS, TRAPEZOID, Planner
from cavalieri.design.processes import Process
from cavalieri.operations.design_setup import Setup, set_up, set_up_pilots
from cavalieri.schemas.design import PlanRequest
from cavalieri.schemas.design_results import PilotSummary

# Specimens of one kind seldom differ by more than this factor in length.
_UNLIKE = 5


def planned_subject(request: PlanRequest) -> tuple[Setup, list[PilotSummary]]:
    """Return the object to plan for, and what was found in each of `pilots`.

    From `pilots`, it has the shape of the one that needs the median number of sections, and their
    mean length and volume. Its `shortening` allows for the differences between specimens.
    """
    if request.shape is not None:
        return set_up(request, request.shape), []
    setups = set_up_pilots(request, request.pilots or [], lambda index: ["pilots", index])
    _warn_if_unlike(setups)
    spacings = [widest_spacing(setup, request.target_ce) for setup in setups]
    by_count = sorted(zip(setups, spacings, strict=True), key=lambda pair: pair[0].length / pair[1])
    typical, _ = by_count[len(setups) // 2]
    typical = typical.resized(fmean(s.length for s in setups), fmean(s.volume for s in setups))
    allowance = max(widest_spacing(typical, request.target_ce) / spacing_for_next(spacings), 1)
    subject = replace(typical.subject, shortening=typical.subject.shortening * allowance)
    return replace(typical, subject=subject), [s.pilot for s in setups if s.pilot]


def widest_spacing(setup: Setup, target: float) -> float:
    """Return the widest spacing for this very object if evenly cut, which takes no simulation."""
    even = Process("equidistant", closed=setup.process.closed)
    count = Planner(setup.subject, even, target).fewest(TRAPEZOID, setup.noise)
    return setup.length / (count or MOST_SECTIONS)


def _warn_if_unlike(setups: Sequence[Setup]) -> None:
    lengths = [setup.length for setup in setups]
    if max(lengths) > _UNLIKE * min(lengths):
        message = say(
            "The longest pilot is {:,.4g} times as long as the shortest, so one spacing suits them "
            "poorly. Check that all are of one region and in the same units. If they are, plan for "
            "the small and the large specimens separately.",
            max(lengths) / min(lengths),
        )
        setups[0].warn("unlike_pilots", message)
