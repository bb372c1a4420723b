"""Finds where the sections of a Stereo Investigator workbook lie, and so which are lost."""

import re
from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from cavalieri.reading.tables.cells.sheet import MAX_TOTAL_SECTIONS

# A damaged section may be replaced by one this share of the interval away.
_STRAY = 0.4


class Placing(NamedTuple):
    steps: dict[str, int]
    """By a section's name: how many intervals it lies from the first."""
    by: str | None
    """What shows that: "z" or "name". None if the sections are merely taken as even."""

    @property
    def lost(self) -> int:
        return max(self.steps.values()) + 1 - len(self.steps)


def place(
    names: Sequence[str], z: Mapping[str, float], interval: float | None, thickness: float | None
) -> Placing:
    """Place the sections by their Z or by their names, whichever first fits the stated interval.

    The program names them 1, 7, 13 and gives each a Z, but users may rename them or leave Z unset.
    """
    digits = {name: re.findall(r"\d{1,9}", name) for name in names}
    numbers = {name: float(found[-1]) for name, found in digits.items() if found}
    depths = {name: z[name] for name in names if name in z}
    spacing = interval and thickness and interval * thickness
    for by, places, step in (
        ("z", depths, spacing),
        ("name", numbers, interval),
        ("name", numbers, 1),
    ):
        if step and len(places) == len(names) and (steps := _steps(places, step)):
            return Placing(steps, by)
    order = next((p for p in (depths, numbers) if len(set(p.values())) == len(names)), None)
    ordered = sorted(names, key=order.__getitem__) if order else names
    return Placing({name: step for step, name in enumerate(ordered)}, None)


def _steps(places: Mapping[str, float], step: float) -> dict[str, int] | None:
    """Return each section's step, if they lie whole steps apart and some are neighbours."""
    ordered = sorted(places, key=places.__getitem__)
    gaps = [(places[b] - places[a]) / step for a, b in pairwise(ordered)]
    if not sum(gaps) <= MAX_TOTAL_SECTIONS:
        return None
    whole = [round(gap) for gap in gaps]
    if min(whole, default=1) != 1 or any(abs(gap - round(gap)) > _STRAY for gap in gaps):
        return None
    return dict(zip(ordered, accumulate(whole, initial=0), strict=True))
