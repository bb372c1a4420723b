"""The design of a study: its specimens, their conditions and strata, and which are paired."""

from collections.abc import Collection, Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from cavalieri.study.specimens import Labels, Place, Specimen, grouped


class Versus(NamedTuple):
    """One condition against the control, within one stratum."""

    stratum: str | None
    condition: str


@dataclass(frozen=True)
class Experiment:
    """What a study was taken to be. Every test, count and sentence follows from it."""

    specimens: Sequence[Specimen]
    """One per region of each specimen, in each of its conditions and strata."""
    conditions: Sequence[str]
    """In the order to show them."""
    control: str | None
    strata: Sequence[str]
    paired: bool | None
    """As the user said. Unless it is false, a name stands for one specimen wherever it occurs."""
    left_out: Sequence[Labels]
    """The stacks that gave no usable result."""

    def identity(self, specimen: Specimen) -> Hashable:
        """Return a key that is the same for all the values of one animal."""
        return specimen.place if self.paired is False or not specimen.name else specimen.name

    @cached_property
    def size(self) -> int:
        """How many different specimens there are."""
        return len(set(map(self.identity, self.specimens)))

    @cached_property
    def places(self) -> Collection[Place]:
        """Each specimen, once for each of its conditions and strata."""
        return dict.fromkeys(specimen.place for specimen in self.specimens)

    @cached_property
    def regions(self) -> Collection[str | None]:
        return dict.fromkeys(specimen.region for specimen in self.specimens)

    @cached_property
    def members(self) -> dict[tuple[str | None, str | None], list[str | None]]:
        """The specimens' names, by stratum and condition."""
        cells = grouped(self.places, lambda place: (place[2], place[1]))
        return {cell: [name for name, _, _ in own] for cell, own in cells.items()}

    @cached_property
    def pairs(self) -> dict[Versus, set[str]]:
        """The comparisons to make, each with the specimens that are on both of its sides.

        A specimen without a condition is in none, nor is one that lacks a stratum where others
        have one.
        """
        controls = {
            stratum: set(filter(None, names))
            for (stratum, condition), names in self.members.items()
            if condition == self.control and self.paired is not False
        }
        return {
            Versus(stratum, condition): controls.get(stratum, set()).intersection(names)
            for (stratum, condition), names in self.members.items()
            if condition and condition != self.control and (stratum or not self.strata)
        }

    @cached_property
    def is_paired(self) -> bool:
        """Whether any condition shares specimens with the control."""
        return any(self.pairs.values())

    @cached_property
    def without_partner(self) -> list[str]:
        """The specimens that a paired test leaves out, as they have a value on one side only."""
        alone: set[str | None] = set()
        by_region = (
            grouped(self.specimens, lambda s: (s.region, s.stratum)) if self.is_paired else {}
        )
        for (_, stratum), own in by_region.items():
            names = {c: {s.name for s in g} for c, g in grouped(own, lambda s: s.condition).items()}
            sides = [names[c] for c in names if c and self.pairs.get(Versus(stratum, c))]
            if sides and self.control in names:
                sides.append(names[self.control])
                alone |= set.union(*sides) - set.intersection(*sides)
        return [
            name for name in dict.fromkeys(s.name for s in self.specimens) if name in alone and name
        ]

    @cached_property
    def unassigned(self) -> list[str]:
        """The specimens that lack a condition or a stratum, where others have one."""
        found = (
            name or ""
            for (stratum, condition), names in self.members.items()
            if self.conditions and (not condition or (self.strata and not stratum))
            for name in names
        )
        return list(dict.fromkeys(found))
