"""The stack that every reader yields: one series of sections through one object."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Protocol, Self

from cavalieri.common.errors import InputError
from cavalieri.common.units import Quantity
from cavalieri.reading.doubts import Doubt, one_of_each
from cavalieri.schemas.estimate import MAX_ID_LENGTH, ClosedEnds
from cavalieri.schemas.reading import ValueKind


class OriginsByIndex(Protocol):
    """A list of phrases, or something that words each when it is asked for."""

    def __getitem__(self, index: int, /) -> str: ...


@dataclass(frozen=True)
class TableStack:
    """The sections of one region of one specimen, or the reason why it has none.

    A name that the table does not give is "". Sizes are in the units of the reading.
    """

    subject: str
    """The specimen, with the condition or rater where the specimen has several."""
    region: str = ""
    specimen: str = ""
    condition: str = ""
    rater: str = ""
    sample: str = ""
    stratum: str = ""
    other_labels: Mapping[str, str] = field(default_factory=dict)
    """By header, the unused columns that hold one value for this whole stack, such as its sex."""
    file: str = ""
    """Empty also where each section has a file of its own."""
    kind: ValueKind = "areas"
    places: list[float] = field(default_factory=list)
    values: list[float | None] = field(default_factory=list)
    origins: OriginsByIndex = ()
    """Where each value stands in the user's file, such as "row 7" or "slice 40"."""
    closed_ends: ClosedEnds = "none"
    """What the file itself implies of the ends. The option of that name outranks it."""
    noise_variances: list[float | None] | None = None
    spacing: float | None = None
    even: bool = False
    """The places follow from `spacing`. Else they were measured, and that is what was intended."""
    cut_thickness: float | None = None
    every: int | None = None
    overprojection: float | None = None
    area_per_point: float | None = None
    shape_factor: float | None = None
    fractionator: Mapping[str, Quantity] = field(default_factory=dict)
    """For cells: the sizes of frame, grid, disector and section, as /v1/number names them."""
    doubts: tuple[Doubt, ...] = ()
    error: InputError | None = None

    @property
    def name(self) -> str | None:
        """The `id` of its result."""
        return " / ".join(filter(None, (self.subject, self.region)))[:MAX_ID_LENGTH] or None

    def renamed(self, specimen: str) -> Self:
        """Return it with another specimen's name, keeping what `subject` adds to that."""
        rest = self.subject.removeprefix(self.specimen).removeprefix(" / ")
        return replace(self, subject=" / ".join(filter(None, (specimen, rest))), specimen=specimen)

    def with_doubts(self, doubts: Iterable[Doubt]) -> Self:
        """Return it with those of a file's doubts that may change its volume."""
        own = [
            doubt
            for doubt in doubts
            if doubt.may_change_volume
            and (not doubt.names or self.subject in doubt.names or self.region in doubt.names)
        ]
        return replace(self, doubts=one_of_each([*self.doubts, *own])) if own else self

    def request(self) -> dict[str, Any]:
        """Return what the file decides of a request for /v1/estimate or, for cells, /v1/number."""
        if self.kind == "cells":
            return {
                "id": self.name,
                "counts": self.values,
                "every": self.every,
                **{name: size.value for name, size in self.fractionator.items()},
            }
        fields = {
            "id": self.name,
            "counts" if self.kind == "points" else "areas": self.values,
            "positions": None if self.even else self.places,
            "spacing": self.spacing,
            "noise_variances": self.noise_variances,
            "area_per_point": self.area_per_point,
            "shape_factor": self.shape_factor,
            "overprojection": self.overprojection,
            "closed_ends": self.closed_ends,
        }
        return {name: value for name, value in fields.items() if value is not None}

    def scaled(self, length: float, area: float) -> Self:
        """Return it in other units, given the factors that lead to them."""
        if length == area == 1:
            return self
        value = area if self.kind == "areas" else 1
        return replace(
            self,
            places=[place * length for place in self.places],
            values=[v and v * value for v in self.values],
            noise_variances=self.noise_variances
            and [v and v * value**2 for v in self.noise_variances],
            spacing=self.spacing and self.spacing * length,
            cut_thickness=self.cut_thickness and self.cut_thickness * length,
            overprojection=self.overprojection and self.overprojection * length,
            area_per_point=self.area_per_point and self.area_per_point * area,
        )
