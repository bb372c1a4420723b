"""Where the sections of one stack lie: their order, their spacing, and which are lost."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import fsum

# Every threshold is moved by this share, so that a value which lies exactly on it falls on the same
# side, however its unit rounds.
ROUNDING = 1e-9
# Gaps within this share of a whole number of spacings lie on one lattice.
LATTICE_TOLERANCE = 0.01 + ROUNDING
# A gap of this many spacings hides a lost section.
LOST_GAP = 1.75 - ROUNDING


@dataclass(slots=True)
class Arrangement:
    """The measured sections of a stack, in order. Distances are in spacings.

    `gaps` has an entry before, between and after them: the two outer ones reach the empty sections
    assumed beyond the stack. `steps` holds what each gap was meant to be: 1, plus the sections
    lost in it.
    """

    indices: Sequence[int]
    gaps: list[float]
    steps: list[float]
    spacing: float
    spacing_known: bool
    lost: int
    hits: int
    lost_share: float
    """The estimate of the dropout."""
    lost_nearby: int
    """Those lost between or next to sections that hit."""


def infer_spacing(gaps: Sequence[float]) -> tuple[float, bool]:
    """The spacing that these gaps show, and whether they lie on a lattice of it."""
    smallest = min(gaps)
    single = 0
    for gap in gaps:
        multiple = round(gap / smallest)
        if abs(gap / smallest - multiple) > LATTICE_TOLERANCE * multiple:
            break
        single += multiple == 1
    else:
        if 2 * single >= len(gaps):
            # Rounded positions leave each gap a little off, and their sum almost exact.
            return fsum(gaps) / sum(round(gap / smallest) for gap in gaps), True
    return fsum(gaps) / len(gaps), False


def _whole(width: float) -> float:
    """Round a gap to whole spacings. One within rounding of a half is taken as that half."""
    return float(round(round(width, 8)))


def arrange(
    values: Sequence[float | None], gaps: Sequence[float] | None, spacing: float | None
) -> Arrangement:
    """The arrangement of `values`, which are in order of position with None for a lost section.

    At least one is measured, and `gaps` (between neighbours) or `spacing` gives a distance.
    """
    known = spacing is not None
    if spacing is None:
        assert gaps
        spacing, known = infer_spacing(gaps)
    widths = [1.0] * (len(values) + 1)
    steps = widths.copy()
    if gaps is not None:
        widths[1:-1] = [gap / spacing for gap in gaps]
        if known and max(widths) >= LOST_GAP:
            steps = [_whole(width) if width >= LOST_GAP else 1.0 for width in widths]
    indices: Sequence[int] = range(len(values))
    lost = round(sum(steps)) - len(steps)
    if None in values:
        indices = [i for i in indices if values[i] is not None]
        lost += len(values) - len(indices)
    hit_count = len(indices) - values.count(0)
    if len(indices) < len(values):
        spans = list(pairwise([0, *(i + 1 for i in indices), len(widths)]))
        widths = [sum(widths[start:stop]) for start, stop in spans]
        steps = [sum(steps[start:stop]) for start, stop in spans]
    lost_share, nearby = 0.0, 0
    if lost and hit_count:
        hits = [k for k, i in enumerate(indices) if values[i]]
        around = steps[hits[0] : hits[-1] + 2]
        nearby = round(sum(around)) - len(around)
        # Only between the first and last hit is a lost section known to have cut the object.
        if intended := sum(around[1:-1]):
            lost_share = (intended - (hits[-1] - hits[0])) / intended
    return Arrangement(indices, widths, steps, spacing, known, lost, hit_count, lost_share, nearby)
