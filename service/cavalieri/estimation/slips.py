"""Finds the sections that are far out of line with both neighbours, as a slip in typing leaves one.

The thresholds lie between what real objects do and what a zero, a tenth or a tenfold gives.
"""

from collections.abc import Sequence
from math import prod, sqrt
from statistics import median

from cavalieri.estimation.arrangement import ROUNDING

# A dip or a spike differs by the first factor from each neighbour, and by the second from their
# geometric mean, which is what a steep flank leads one to expect.
FROM_EACH, FROM_MEAN = 3.0 + ROUNDING, 5.5 + ROUNDING
# Near its tips an object comes and goes. So that mean must have this share of the median area
# beside a dip, and a spike must have this many times that area.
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
        k
        for k in range(1, len(values) - 1)
        if values[k - 1] > FROM_EACH * values[k] < values[k + 1]
        or values[k - 1] < values[k] / FROM_EACH > values[k + 1]
        or (not values[k] and values[k - 1] and neighbours(values, k)[1])
    ]
    if not found or len(hits := [value for value in values if value]) < _LEAST_HITS:
        return []
    usual, steps = median(hits), {}
    for k in found:
        value, expected = values[k], sqrt(prod(neighbours(values, k)))
        dip = expected > max(FROM_MEAN * value, BESIDE_DIP * usual)
        spike = value > max(FROM_MEAN * expected, OF_SPIKE * usual) and expected > 0
        by_chance = _BY_CHANCE * sqrt(max(noise[k - 1 : k + 2])) if noise else 0.0
        if (dip or spike) and abs(value - expected) > by_chance:
            steps[k] = abs(value - expected)
    return sorted(steps, key=steps.__getitem__, reverse=True)


def neighbours(values: Sequence[float], k: int) -> tuple[float, float]:
    """Return the values on either side of one. Two zeros in a row count as one dip.

    Sections are often lost in pairs. A longer run of zeros is taken as a gap between two pieces.
    """
    is_pair = not (values[k] or values[k + 1]) and k + 2 < len(values)
    return values[k - 1], values[k + 1 + is_pair]
