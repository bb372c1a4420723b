"""Turns section numbers into positions."""

from collections import Counter
from functools import lru_cache
from operator import sub
from typing import NamedTuple

from cavalieri.common.cures import Cure, giving
from cavalieri.common.limits import MAX_MAGNITUDE, MAX_SECTIONS
from cavalieri.common.messages import Option, say
from cavalieri.reading.tables.record import Distances

# Among steps up to this, neighbours show that every section was taken and many were lost.
_DENSE_STEP = 3
# The commonest step stands for `every` if it is within this factor of it.
_NEAR_EVERY = 1.5


class Placed(NamedTuple):
    """The positions of a stack's sections, with those that the numbering leaves out."""

    positions: list[float]
    slots: list[int] | None
    """Where the table's sections lie among those. None: no section was left out."""
    spacing: float | None
    even: bool


class Unplaced(Exception):
    """The sections cannot be placed. Whoever knows the stack's cells says where."""

    def __init__(self, message: str, kind: str, cure: Cure = ()) -> None:
        self.message, self.kind, self.cure = message, kind, cure


def step_of(numbers: list[float], every: int | None) -> float | None:
    """Return the commonest difference between rising section numbers, or None for one section.

    `every` counts where the numbers keep to it, and 1 where some are neighbours in a dense series.
    """
    steps = _steps(numbers)
    if every and every in steps and all(step % every == 0 for step in steps):
        return float(every)
    step = min(steps, key=lambda s: (-steps[s], s), default=None)
    return 1.0 if step and step <= _DENSE_STEP and min(steps) == 1 else step


def place_numbers(numbers: list[float], step: float | None, given: Distances) -> Placed:
    """Return rising numbers as an even series with its lost sections, or as uneven positions."""
    steps = _steps(numbers)
    if step is None and not given.intended:
        message = (
            "One section does not show the step between sections: give `every`, or `spacing` in "
            "place of `cut_thickness`."
        )
        raise Unplaced(message, "missing", giving(every=None))
    step = step or 1.0
    if (numbers[-1] - numbers[0]) / step >= MAX_SECTIONS:
        message = say(
            "The section numbers span more than the limit of {:,}: check them.", MAX_SECTIONS
        )
        raise Unplaced(message, "too_long")
    if len(steps) > 1 and not all(number.is_integer() for number in numbers):
        message = (
            "The section numbers are not whole. Number the sections throughout; if these are "
            "distances, name the column with `position_column`."
        )
        raise Unplaced(
            message, "irregular_sections", giving(position_column=None, cut_thickness="")
        )
    thickness = given.thickness or 0.0
    if all(is_multiple(s, step) for s in steps):
        spacing = given.intended or step * thickness
        slots = [round((number - numbers[0]) / step) for number in numbers]
        origin = numbers[0] * spacing / step if thickness else 0.0
        positions = [origin + k * spacing for k in range(slots[-1] + 1)]
        return Placed(positions, slots if len(positions) > len(slots) else None, spacing, True)
    if thickness and (not given.every or 1 / _NEAR_EVERY < step / given.every < _NEAR_EVERY):
        return Placed([number * thickness for number in numbers], None, given.intended, False)
    message = say(
        "The section numbers have no regular step, so {} does not place them. Give "
        "`cut_thickness` alone, the distance per unit of section number.",
        Option("every" if thickness else "spacing"),
    )
    cure = giving(every="") if thickness else giving(cut_thickness=None, spacing="", every="")
    raise Unplaced(message, "irregular_sections", cure)


def is_multiple(difference: float, step: float) -> bool:
    """Tell whether a difference is one whole step or several."""
    steps = min(difference / step, MAX_MAGNITUDE)
    return steps > 0.5 and abs(steps - round(steps)) < 1e-6


def _steps(numbers: list[float]) -> Counter[float]:
    return Counter(map(_rounded, map(sub, numbers[1:], numbers)))


@lru_cache(maxsize=64)
def _rounded(step: float) -> float:
    return float(f"{step:.9g}")
