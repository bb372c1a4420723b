"""Rules for an object that stops at an end section: a cut face, or a length of spinal cord.

A Newton-Cotes rule gives each gap the mean integral of the polynomials through the panels that
hold it. A panel that would reach past a closed end is replaced by the last one that does not.
On even gaps Simpson's rule then has Gregory's end weights 3/8, 7/6 and 23/24.
"""

import numpy as np

from cavalieri.common.arrays import Floats
from cavalieri.estimation.kernels import bend_corrections, simpson_corrections
from cavalieri.estimation.rules import differences, extend, midpoints, pad, panel_weights, windows
from cavalieri.estimation.sections import Sections


def closed_weights(gaps: Floats, inside: Floats, order: int) -> Floats:
    """The weight of each section in the Newton-Cotes rule of this order.

    `gaps` and `inside` are as in `Sections`.
    """
    trapezoid = midpoints(gaps * inside)
    if order == 1:
        return trapezoid
    if order == 2:
        corrections = simpson_corrections(pad(gaps, 1, 1.0), extend(inside, 1))
        return trapezoid + bend_corrections(corrections, gaps)
    # An open end gets a whole panel of empty sections, and is closed beyond that.
    h, held = pad(gaps, order, 1.0), extend(inside, order)
    weights = _at_face(h, held, order) + _at_face(h[..., ::-1], held[..., ::-1], order)[..., ::-1]
    panels = panel_weights(h, order) * windows(held, order).min(axis=-2)
    for j, row in enumerate(panels):
        weights[..., j : j + row.shape[-1]] += row
    weights = weights[..., order + 1 : -order - 1] / order
    if (short := held.sum(axis=-1) < order).any():  # too few sections lower the order
        weights[short] = closed_weights(gaps[short], inside[short], order - 1)
    return weights


def _at_face(gaps: Floats, inside: Floats, order: int) -> Floats:
    """The first whole panel, in place of those that would begin before it."""
    sections = inside.argmax(axis=-1, keepdims=True) + np.arange(order + 1)
    first = np.take_along_axis(gaps, sections[..., :-1], axis=-1)
    parts = panel_weights(first, order, reaches=range(1, order))[..., 0]
    weights = np.zeros((*gaps.shape[:-1], gaps.shape[-1] + 1))
    np.put_along_axis(weights, sections, np.moveaxis(parts, 0, -1), axis=-1)
    return weights


def end_slope_error(sections: Sections) -> Floats:
    """What the trapezoid rule gains on even gaps because its ends are fixed.

    This is the first term of the Euler-Maclaurin formula: 1/12 of the change of slope from one
    closed end to the other. It vanishes at an open end, beyond which the profile is flat.
    """
    slopes = differences(pad(sections.areas, 1)) / sections.gaps * sections.inside
    error: Floats = -np.vecdot(differences(sections.inside), 2 * midpoints(slopes)) / 12
    return error
