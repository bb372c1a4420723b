"""The rule of least variance on the line from the trapezoid rule to Simpson's."""

from typing import NamedTuple

import numpy as np

from cavalieri.common.arrays import TINY, Floats
from cavalieri.estimation.contrasts import CLOSEST
from cavalieri.estimation.kernels import (
    SLAB_CORRECTION,
    SLAB_JUMP_INTEGRAL,
    SLAB_KINK_INTEGRAL,
    TRAPEZOID_CORRECTION,
    bend_corrections,
    has_bend,
    jump_integral,
    kink_integral,
    simpson_corrections,
)
from cavalieri.estimation.rules import differences, extend, midpoints, pad
from cavalieri.estimation.sections import Sections
from cavalieri.estimation.transitions import Transitions


class Blend(NamedTuple):
    weights: Floats
    from_kinks: Floats
    """The variance from kinks and from the jumps too small to show."""
    from_jumps: Floats
    """That from visible jumps."""


def best_blend(sections: Sections, found: Transitions, noise: Floats) -> Blend:
    """Return the weights of the best rule, and the variance that the profile's shape gives it.

    The kernel integrals and the noise are sums of squares that are linear in Simpson's share, so
    the best share comes from weighted least squares.
    """
    gaps = pad(sections.gaps, 3, 1.0)
    h = gaps[..., 1:-1]
    start = np.full((*h.shape[:-1], h.shape[-1] + 1), TRAPEZOID_CORRECTION)
    inside = extend(sections.inside, 3) if sections.scenario.closed else None
    if inside is not None:
        start *= has_bend(inside)
    shift = simpson_corrections(gaps, inside) - start
    if sections.scenario.slabs:
        end_sections = pad(abs(differences(sections.inside)), 3)
        start += SLAB_CORRECTION * end_sections
    if inside is None:
        weights = midpoints(sections.gaps)
    else:
        weights = midpoints(sections.gaps * sections.as_weighed().inside)
        weights += bend_corrections(start[..., 2:-2], sections.gaps, sections.inside)
    level, rise = midpoints(start), differences(start)
    more_level, more_rise = midpoints(shift), differences(shift)
    more_weight = bend_corrections(shift[..., 2:-2], sections.gaps)

    # Simpson's rule magnifies the tracing error of close sections, however smooth the object is.
    least = CLOSEST**2 * np.maximum(CLOSEST / h, 1)
    ragged = found.raggedness[..., None]
    jumps = found.jumps + np.maximum(ragged, least) * found.kinks
    # What each square in `kink_integral`, `jump_integral` and the noise is multiplied by.
    on_level = found.kinks * h * more_level
    on_rise = (found.kinks * h / 12 + jumps / h) * more_rise
    on_weight = noise * more_weight
    gain = (
        np.vecdot(on_level, h**2 / 12 - level)
        - np.vecdot(on_rise, rise)
        - np.vecdot(on_weight, weights)
    )
    cost = (
        np.vecdot(on_level, more_level)
        + np.vecdot(on_rise, more_rise)
        + np.vecdot(on_weight, more_weight)
    )
    share = (np.minimum(np.maximum(gain, 0), cost) / (cost + TINY))[..., None]

    level, rise = level + share * more_level, rise + share * more_rise
    by_kink, by_jump = kink_integral(h, level, rise), jump_integral(h, rise)
    if sections.scenario.slabs:  # the outer half of an end slab is as rough as the gap beside it
        halves = 2 * midpoints(end_sections)
        by_kink += SLAB_KINK_INTEGRAL * halves
        by_jump += SLAB_JUMP_INTEGRAL * halves
    return Blend(
        weights + share * more_weight,
        np.vecdot(found.kinks, by_kink + ragged * by_jump),
        np.vecdot(found.jumps, by_jump),
    )
