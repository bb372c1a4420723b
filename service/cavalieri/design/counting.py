"""Finds the mix of sections and grid points that meets a target with the least work.

The work is `section_cost` per section and 1 per point that hits. At each count of sections, the
coarsest grid is the one whose noise fills what the other errors leave of the allowed variance.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from cavalieri.design.noise import Noise
from cavalieri.design.planning import MOST_SECTIONS, TRAPEZOID, Planner

_STEP = 1.03
# The work falls with the count and then rises. The search ends this far above the least.
_PAST_THE_LEAST = 1.1


class Mix(NamedTuple):
    """One choice of sections and grid, with the work that it takes."""

    cost: float
    spacings: float
    """The object's length over the spacing."""
    noise: Noise
    points: float


def cheapest_mix(
    planner: Planner, noise: Noise, section_cost: float, feasible: Callable[[float], float | None]
) -> Mix | None:
    """Return the mix that takes the least work, or None if no grid meets the target.

    `feasible` takes a count to the next one that can be cut, or to None if there is none.
    """
    subject, process = planner.subject, planner.process
    traced = replace(noise, area_per_point=0.0)
    # No grid is coarser than one point on the mean section, where its formula ceases to hold.
    coarsest = Noise(area_per_point=subject.mean_area, shape_factor=noise.shape_factor)
    best, trial = None, planner.fewest(TRAPEZOID, traced)
    while trial and (count := feasible(trial)) and count <= MOST_SECTIONS:
        spacing = subject.length / count
        left = planner.allowed - planner.bound_from(count, TRAPEZOID, traced)
        if left > 0:
            # A little is kept back, for rounding the grid.
            widest = subject.length / planner.if_shorter(count)
            most = subject.noise_variance(process, coarsest, widest, TRAPEZOID)
            share = 0.99 * left / most if most > 0.99 * left else 1.0
            grid = subject.mean_area * share ** (2 / 3)
            points = subject.volume / spacing / grid * (1 - process.dropout)
            cost = section_cost * (count + process.faces / 2) + points
            if best is None or cost < best.cost:
                best = Mix(cost, count, replace(noise, area_per_point=grid), points)
            elif cost > _PAST_THE_LEAST * best.cost and count > 2 * best.spacings:
                break
        if best and section_cost * count > best.cost:
            break
        trial = count * _STEP
    return best
