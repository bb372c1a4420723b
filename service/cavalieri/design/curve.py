"""Draws a smooth curve through a pilot's areas: the cubic of Catmull and Rom.

Straight lines damp the very frequencies that a plan depends on. This cubic keeps them nearly up
to half a cycle per gap. Unlike a spline's, its slopes stay bounded between close sections.
"""

import numpy as np

from cavalieri.common.arrays import Floats
from cavalieri.design.shapes import Pilot
from cavalieri.estimation.rules import differences, midpoints


def smooth_curve(polygon: Pilot, low_closed: bool, high_closed: bool) -> Pilot:
    """Return the curve as a polygon with short steps. It reaches 0 one gap beyond an open end."""
    gaps = differences(polygon.positions)
    beyond = int(not low_closed), int(not high_closed)
    gaps, areas = np.pad(gaps, beyond, "edge"), np.pad(polygon.areas, beyond)
    rises = differences(areas)
    slopes = np.pad(midpoints(rises) / midpoints(gaps), 1)
    for end, inner, closed in ((0, 1, low_closed), (-1, -2, high_closed)):
        if closed:  # that of the parabola through the last sections
            chord = rises[end] / gaps[end]
            slopes[end] = 2 * chord - slopes[inner] if gaps.size > 1 else chord

    u = np.linspace(0, 1, 16 if gaps.size < 100 else 8, endpoint=False)[:, None]
    leaving, arriving = slopes[:-1] * gaps - rises, slopes[1:] * gaps - rises
    values = areas[:-1] + u * rises + u * (1 - u) * ((1 - u) * leaving - u * arriving)
    starts = np.append(0, np.cumsum(gaps))
    positions = starts[:-1] + u * gaps
    return Pilot(np.append(positions.T, starts[-1]), np.append(values.T, areas[-1]))


def passed(frequencies: Floats) -> Floats:
    """Return the share of a wave's amplitude that the curve keeps, at so many cycles per gap."""
    sinc = np.sinc(frequencies)
    share: Floats = sinc**3 * (3 * sinc - 2 * np.cos(np.pi * frequencies))
    return share
