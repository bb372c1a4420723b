"""How many kinks and jumps the area profile has, gap by gap.

Kinks and jumps are the transitions of order 1 and 0 in Kiêu, Souchet and Istas (1999). Their
intensity is the expected sum of squared sizes per unit length. docs/methods.md gives the reasoning
behind each constant.
"""

from typing import NamedTuple

import numpy as np

from cavalieri.common.arrays import TINY, Floats
from cavalieri.estimation.contrasts import MARGIN, NO_ROUGHNESS, Contrasts
from cavalieri.estimation.extension import extension_term
from cavalieri.estimation.rules import midpoints, pad, total

KINK_VARIANCE = float(extension_term(1.0, 1))
JUMP_VARIANCE = float(extension_term(1.0, 0))
# The mean squared response of an even fourth difference to a unit kink and to a unit jump.
KINK_RESPONSE, JUMP_RESPONSE = 8 / 3, 20.0

# The scale of the raggedness. Fitted.
RAGGEDNESS = 0.1
# On n sections, the profile's smooth part raises the fourth differences by about this over n.
SMOOTH_PART = 1.0
# A section is an end of the object as far as its neighbour has less than this share of its area.
_EMPTY = 1 / 30
# The squared fourth differences of a kink sum to at most 6 times its squared second differences;
# those of a jump to 10 times.
_KINK_RATIO, _JUMP_RATIO = 6.0, 10.0
# The standard errors by which they may exceed that by chance: a one-sided 95%.
_BY_CHANCE = 1.65
# However large the noise, this share of the observed roughness is kept.
_LEAST_SIGNAL = 0.25


class Transitions(NamedTuple):
    """Intensities on the stack's gaps and two more beyond either end."""

    kinks: Floats
    jumps: Floats
    """Those large enough to show in the areas."""
    raggedness: Floats
    """Per stack: the intensity of jumps too small to show, over that of the kinks."""
    zigzag: Floats
    """Per stack: the share of its roughness that only jumps or noise inside it can explain."""


def find_transitions(
    contrasts: Contrasts, noise: Floats, hits: Floats, inside: Floats | float
) -> Transitions:
    """Return the intensities of kinks and jumps. `inside` is 0 on the gaps beyond a closed end."""
    gaps, fourth = contrasts.gaps, contrasts.fourth
    raggedness = _raggedness(contrasts, hits, inside)
    response = contrasts.kink_response + raggedness[..., None] * contrasts.jump_response
    observed = total(fourth.squares / response)
    from_noise = total(fourth.noise_response(pad(noise, MARGIN)) / response)
    signal = np.maximum(np.maximum(observed - from_noise, 0) / (observed + TINY), _LEAST_SIGNAL)
    squares = fourth.squares * signal[..., None]
    kinks = midpoints(squares / response) * (hits / (hits + SMOOTH_PART))[..., None]

    # Jumps inside show as fourth differences too large for kinks, beyond chance.
    end_jumps = _end_jumps(contrasts) * inside
    as_jumps = squares / contrasts.jump_response
    fourths = np.vecdot(as_jumps, midpoints(gaps[..., 1:-1]))
    seconds = np.vecdot(contrasts.second.squares, gaps[..., 1:] * gaps[..., :-1])
    seconds = np.maximum(seconds - 6 * total(noise), seconds * signal)
    explained = _KINK_RATIO / JUMP_RESPONSE * (1 + _BY_CHANCE / np.sqrt(hits)) * seconds
    unexplained = (fourths - explained) / (1 - _KINK_RATIO / _JUMP_RATIO)
    zigzag = np.maximum(unexplained - total(end_jumps), 0) / (fourths + NO_ROUGHNESS)
    jumps = end_jumps / gaps[..., 2:-2] + midpoints(as_jumps) * zigzag[..., None]

    # A jump has already raised `kinks`, which accounts for this share of its variance.
    counted = (KINK_VARIANCE / JUMP_VARIANCE + raggedness) / (
        KINK_RESPONSE / JUMP_RESPONSE + raggedness
    )
    jumps *= (1 - counted)[..., None]
    return Transitions(kinks * inside, jumps * inside, raggedness, zigzag)


def _raggedness(contrasts: Contrasts, hits: Floats, inside: Floats | float) -> Floats:
    """Return the intensity of jumps too small to show, over that of the kinks.

    Kinks at the ends are those of any rounded body, and kinks within are signs of a ragged one.
    Its outline advances in small steps, which are larger where the profile is steep.
    """
    kinks = contrasts.fourth.squares / contrasts.kink_response
    all_kinks = total(kinks) + TINY
    slopes = contrasts.slopes[..., 2:-2] * inside
    steepness = np.sqrt(np.vecdot(slopes**2, contrasts.gaps[..., 2:-2]) / hits)
    within = np.vecdot(kinks, contrasts.clear_of_tips) / all_kinks
    raggedness: Floats = RAGGEDNESS * within * steepness / np.sqrt(all_kinks)
    return raggedness


def _end_jumps(contrasts: Contrasts) -> Floats:
    """Return the squared step at each end of the object that no neighbouring slope explains."""
    left, right = contrasts.areas[..., 2:-3], contrasts.areas[..., 3:-2]
    upper, lower = np.maximum(left, right) * _EMPTY, np.minimum(left, right)
    at_end = np.maximum(upper - lower, 0) / (upper + TINY)

    slopes = contrasts.slopes
    before, slope, after = slopes[..., 1:-3], slopes[..., 2:-2], slopes[..., 3:-1]
    explained = np.minimum(np.maximum(slope, np.minimum(before, after)), np.maximum(before, after))
    jumps: Floats = ((slope - explained) * contrasts.gaps[..., 2:-2]) ** 2 * at_end
    return jumps
