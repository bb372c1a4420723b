"""Finds the sections that are far out of line with both neighbours, as a slip in typing leaves one.

The thresholds lie between what real objects do and what a zero, a tenth or a tenfold gives.
"""

from collections.abc import Sequence
from math import sqrt
from statistics import median

from cavalieri.estimation.arrangement import ROUNDING

# A dip has less than this share of the smaller neighbour's area, and a spike more than this many
# times the larger's.
DIP, SPIKE = 0.15 - ROUNDING, 5.0 + ROUNDING
# Near its tips an object comes and goes. So the smaller neighbour of a dip must have this share of
# the median area, and a spike this many times that area.
BESIDE_DIP, OF_SPIKE = 0.4 + ROUNDING, 2.0 + ROUNDING
# Where the noise is known, as that of counts is, the step must exceed this many standard errors.
_BY_CHANCE = 3.0 + ROUNDING
# Fewer sections than this through the object do not show what is in line.
_LEAST_HITS = 4


def find_slips(values: Sequence[float], noise: Sequence[float] | None) -> list[int]:
    """Return the indices of the dips and spikes, the one that departs the most first.

    `values` are in order of position, and `noise` has their variances if those are known.
    """
    found = [
        (k, min(before, after) if value < before else max(before, after))
        for k, (before, value, after) in enumerate(
            zip(values, values[1:], values[2:], strict=False), 1
        )
        if (value < DIP * before and value < DIP * after)
        or (value > SPIKE * before > 0 and value > SPIKE * after > 0)
    ]
    if not found or len(hits := [value for value in values if value]) < _LEAST_HITS:
        return []
    usual, steps = median(hits), {}
    for k, neighbour in found:
        value = values[k]
        sizeable = neighbour > BESIDE_DIP * usual if value < neighbour else value > OF_SPIKE * usual
        by_chance = _BY_CHANCE * sqrt(max(noise[k - 1 : k + 2])) if noise else 0.0
        if sizeable and abs(value - neighbour) > by_chance:
            steps[k] = abs(value - neighbour)
    return sorted(steps, key=steps.__getitem__, reverse=True)
