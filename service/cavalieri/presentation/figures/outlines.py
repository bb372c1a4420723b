"""Prepares area profiles for drawing: centres them, thins them, and finds the odd ones."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from cavalieri.common.arrays import Floats
from cavalieri.presentation.figures.drawing import Point
from cavalieri.presentation.figures.specs import DrawnStack

# A profile is odd when the area between it and its group's median profile is over this share of
# the smaller area under either, and over this many times what is usual among the profiles.
_ODD_SHARE, _ODD_TIMES = 0.4, 3
_FEWEST_COMPARED = 3


@dataclass(frozen=True)
class Outline:
    """The measured sections of one stack."""

    positions: Floats
    areas: Floats

    @classmethod
    def of(cls, stack: DrawnStack) -> Self:
        areas = np.array(stack.areas, dtype=float)
        measured = ~np.isnan(areas)
        return cls(np.array(stack.positions, dtype=float)[measured], areas[measured])

    def centred(self) -> "Outline":
        """Move the centre of mass to 0, since each specimen's positions start somewhere else.

        At most one empty section is kept at each end.
        """
        slabs = np.gradient(self.positions) if len(self.areas) > 1 else 1
        mass = self.areas * slabs
        centre = np.average(self.positions, weights=mass if mass.any() else None)
        hits = np.flatnonzero(self.areas)
        kept = slice(max(hits[0] - 1, 0), hits[-1] + 2) if hits.size else slice(None)
        return Outline(self.positions[kept] - centre, self.areas[kept])

    def points(self, most: int) -> list[Point]:
        """Return at most about `most` points. A long profile keeps each stretch's extremes."""
        kept = list(range(len(self.areas)))
        if len(kept) > most:
            stretches = np.array_split(kept, most // 2)
            peaks = {s[pick(self.areas[s])] for s in stretches for pick in (np.argmin, np.argmax)}
            kept = sorted({0, kept[-1], *peaks})
        return list(zip(self.positions[kept].tolist(), self.areas[kept].tolist(), strict=True))


def odd_ones(outlines: Sequence[Outline], groups: Sequence[str | None]) -> list[int]:
    """Return the indices of the centred outlines that are unlike their group, oddest first."""
    reach = np.median([np.abs(outline.positions).max() for outline in outlines])
    grid = np.linspace(-2 * reach, 2 * reach, 129)
    heights = np.array([np.interp(grid, o.positions, o.areas, left=0, right=0) for o in outlines])
    members = defaultdict(list)
    for index, group in enumerate(groups):
        members[group].append(index)
    distances: dict[int, float] = {}
    for indices in members.values():
        if len(indices) >= _FEWEST_COMPARED:
            median = np.median(heights[indices], axis=0)
            # A median that is next to nothing beside the largest profile would overflow the ratios.
            if (under := float(median.sum())) > 1e-200 * heights.max():
                between = np.abs(heights[indices] - median).sum(axis=1) / under
                smaller = np.clip(heights[indices].sum(axis=1) / under, 1e-9, 1)
                distances |= dict(zip(indices, (between / smaller).tolist(), strict=True))
    if not distances:
        return []
    limit = max(_ODD_SHARE, _ODD_TIMES * float(np.median(list(distances.values()))))
    return sorted((k for k in distances if distances[k] > limit), key=lambda k: -distances[k])
