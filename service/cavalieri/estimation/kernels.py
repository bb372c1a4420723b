"""The trapezoid rule, Simpson's rule and those between them, and their Peano kernels.

Each is the trapezoid sum less, at every section, a *correction* c times the *bend* there: the
change in the slope of the polygon through the areas. Across a gap h, at distance y from its start,

    K_1(y) = y (h - y) / 2 - (the line between the gap's two c),    K_0(y) = -K_1'(y).

The rule's error on a unit kink at y is K_1(y), and on a unit jump K_0(y) (Stehr and Kiderlen 2020,
Thm 2.2). The line is given by its `level`, the mean of the two c, and its `rise`, their difference.
"""

import numpy as np

from cavalieri.common.arrays import Floats
from cavalieri.estimation.rules import differences, midpoints

# The bends of a whole object sum to 0, so every constant c gives the trapezoid rule. This one
# centres the kernel of an even gap.
TRAPEZOID_CORRECTION = 1 / 12
# Over the outer half of an end slab the areas are continued in a straight line, so that
# K_1(y) = -y^2 / 2 at a distance y from the end. These are its c at the end section, and the
# integrals of K_1^2 and K_0^2 over that half.
SLAB_CORRECTION, SLAB_KINK_INTEGRAL, SLAB_JUMP_INTEGRAL = 1 / 8, 1 / 640, 1 / 24


def kink_integral(gap: Floats, level: Floats, rise: Floats) -> Floats:
    """The integral of K_1^2 across a gap: 1/720 for an even one."""
    return gap * ((gap**2) ** 2 / 720 + (gap**2 / 12 - level) ** 2 + rise**2 / 12)


def jump_integral(gap: Floats, rise: Floats) -> Floats:
    """The integral of K_0^2 across a gap: 1/12 for an even one."""
    return gap * gap**2 / 12 + rise**2 / gap


def has_bend(inside: Floats) -> Floats:
    """1 for a section with the object, or empty space, on both sides. A closed end has no bend."""
    return inside[..., :-1] * inside[..., 1:]


def simpson_corrections(gaps: Floats, inside: Floats | None) -> Floats:
    """Simpson's c at the sections between `gaps`: (a^3 + b^3) / (12 (a + b)) between a and b.

    A parabola lies h^3 f'' / 12 below its chord over a gap h, and f'' is the mean curvature at
    the gap's two ends. Next to a closed end, which `inside` marks, it is that at the other end.
    """
    cubes = gaps * gaps**2
    if inside is None:
        return midpoints(cubes) / midpoints(gaps) / 12
    bent = has_bend(inside)
    cubes[..., 1:-1] /= np.maximum(midpoints(bent), 0.5)
    return bent * midpoints(cubes) / midpoints(gaps) / 12


def bend_corrections(corrections: Floats, gaps: Floats, inside: Floats | None = None) -> Floats:
    """Return what c at n + 2 sections, with n + 1 gaps, adds to the weights of the inner n.

    The profile is taken as flat across the gaps where `inside` is 0.
    """
    slopes = differences(corrections) / gaps
    return -differences(slopes if inside is None else slopes * inside)
