"""Decides the step in which each stack's section numbers go.

A few sections do not show a step: an object on sections 2 and 11 was not sampled at every ninth.
Such a stack takes the step of its specimen, or of the table.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from cavalieri.common.cures import Answer, giving
from cavalieri.common.messages import say
from cavalieri.reading.doubts import Doubt
from cavalieri.reading.tables.record import Layout
from cavalieri.reading.tables.stacks.numbering import is_multiple, step_of
from cavalieri.reading.tables.vocabulary import Meaning
from cavalieri.schemas.table_options import TableOptions

# So many sections show their step even if it is not quite regular.
_ENOUGH_SECTIONS = 5


class Numbering(NamedTuple):
    """The section numbers of one stack."""

    subject: str
    numbers: list[float]
    """Rising. Empty for a stack that could not be read."""


class Step(NamedTuple):
    """The difference in section number from one sampled section to the next."""

    size: float | None
    doubts: tuple[Doubt, ...] = ()


def steps_of(layout: Layout, stacks: Sequence[Numbering], options: TableOptions) -> list[Step]:
    """Return each stack's step. It has none where the table gives positions."""
    if layout.measured:
        return [Step(None)] * len(stacks)
    if not layout.axis.column:
        return [Step(1.0 if any(len(s.numbers) > 1 for s in stacks) else None)] * len(stacks)
    own = [step_of(stack.numbers, options.every) for stack in stacks]
    firm = [step and _shows(s.numbers, step) and step for s, step in zip(stacks, own, strict=True)]
    of_subjects = defaultdict(list)
    for stack, step in zip(stacks, firm, strict=True):
        of_subjects[stack.subject].append(step)
    of_specimen = {subject: _commonest(steps) for subject, steps in of_subjects.items()}
    of_table = _commonest(firm)
    apart = _are_sampled_apart(layout, options)
    steps = []
    for stack, step, shown in zip(stacks, own, firm, strict=True):
        usual = of_specimen[stack.subject] or (None if apart else of_table)
        if step is None:
            steps.append(Step(usual or of_table or _commonest(own)))
        elif not shown and usual and _fits(stack.numbers, usual):
            steps.append(Step(usual))
        else:
            steps.append(Step(step, _too_few(layout, stack.numbers, step, of_table)))
    return steps


def _shows(numbers: list[float], step: float) -> bool:
    """Tell whether there are enough sections, or three or more that keep to the step."""
    if len(numbers) >= _ENOUGH_SECTIONS:
        return True
    return sum(is_multiple(step, b - a) for a, b in pairwise(numbers)) > 1 and _fits(numbers, step)


def _fits(numbers: list[float], step: float) -> bool:
    return all(is_multiple(b - a, step) for a, b in pairwise(numbers))


def _commonest(steps: Iterable[float | None]) -> float | None:
    counts = Counter(filter(None, steps))
    return max(counts, key=counts.__getitem__, default=None)


def _are_sampled_apart(layout: Layout, options: TableOptions) -> bool:
    """Tell whether the subjects are animals, each with its own series, and not objects in one."""
    columns = layout.labels.specimen
    animals = not columns or any(column.meaning is Meaning.SPECIMEN for column in columns)
    return bool(animals or options.specimen_column) and options.missing != "empty"


def _too_few(
    layout: Layout, numbers: list[float], step: float, usual: float | None
) -> tuple[Doubt, ...]:
    """Doubt a step that makes a small stack's spacing larger than the others'."""
    if layout.units.distances.intended or len(numbers) >= _ENOUGH_SECTIONS:
        return ()
    if not (usual and usual.is_integer() and step > usual):
        return ()
    message = say(
        "These {} sections are numbered in steps of {:g}, and the other stacks in steps of {:g}, "
        "so each was taken to stand for {:g} cut sections. If it was sampled like the others and "
        "missed the sections between, set `every` to {:g}.",
        len(numbers),
        step,
        usual,
        step,
        usual,
    )
    cure = giving(every=f"{usual:.0f}")
    answers = (Answer("It was sampled like the others", cure),)
    return (Doubt("steps_differ", message, cure, answers=answers),)
