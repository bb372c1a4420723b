"""The data that each figure is drawn from, with their limits.

The page sends a chart back to be drawn at its own width, so a chart is checked like any request.
"""

from itertools import pairwise
from typing import Annotated, ClassVar, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, StrictBool, StrictInt, model_validator

from cavalieri.common.estimators import EstimatorName
from cavalieri.common.limits import MAX_BATCH_ITEMS, MAX_SECTIONS

MAX_CURVE_POINTS = 2000
# Each formula adds as many values and comparisons to an overview as a region does.
MAX_IN_OVERVIEW = 250_000
MAX_DRAWN_SECTIONS = 1_000_000

Real = Annotated[float, Field(strict=True, allow_inf_nan=False)]
# Wide enough for any volume or variance that the service can give.
Value = Annotated[Real, Field(ge=-1e250, le=1e250)]
Size = Annotated[Real, Field(ge=0, le=1e250)]
Position = Annotated[Real, Field(ge=-1e100, le=1e100)]
Area = Annotated[Real, Field(ge=0, le=1e100)]
Sections = Annotated[Real, Field(ge=1e-9, le=1e12)]
Count = Annotated[StrictInt, Field(ge=0, le=10**15)]
Interval = tuple[Value, Value]
UnitName = Annotated[str, Field(max_length=20)]
Level = Annotated[Real, Field(gt=0, lt=1)]
Probability = Annotated[Real, Field(ge=0, le=1)]
StackSource = Literal["sampling", "placement", "dropout", "noise"]
StudySource = Literal["between_specimens", "between_tracings", "sampling"]
Bars = Literal["interval", "sd", "sem"]
Quantity = Literal["volume", "number", "fraction", "ratio"]


def _check_total(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise ValueError(f"The limit is {limit:,} {what} in one figure: send fewer.")


class Excerpt(BaseModel):
    """Part of a reply, passed back as it came. The fields that no figure uses are ignored."""


class Grouped(Excerpt):
    condition: str | None = None
    stratum: str | None = None

    @property
    def group(self) -> str:
        """The condition and the stratum as one name, which is empty if there is neither."""
        return ", ".join(filter(None, (self.condition, self.stratum)))


class DrawnStack(Grouped):
    specimen: str | None = None
    sample: str | None = None
    rater: str | None = None
    positions: list[Position] = Field(max_length=MAX_SECTIONS, fail_fast=True)
    areas: list[Area | None] = Field(max_length=MAX_SECTIONS, fail_fast=True)

    @model_validator(mode="after")
    def _in_step(self) -> Self:
        if len(self.positions) != len(self.areas):
            raise ValueError("Give one position for each area.")
        if any(low > high for low, high in pairwise(self.positions)):
            raise ValueError("Give the positions in rising order.")
        return self


class Cutting(Excerpt):
    spacing: Area | None = None
    spacing_cv: Size = 0
    closed_ends: Literal["none", "low", "high", "both", "slabs"] = "none"
    lost: Count = 0


class Volume(Excerpt):
    volume: Value
    interval: Interval


class DrawnSpecimen(Excerpt):
    specimen: str | None = None
    value: Value
    interval: Interval | None = None
    samples: Count = 1
    tracings: Count = 1


class Condition(Grouped):
    region: str | None = None
    mean: Value | None = None
    sd: Size | None = None
    interval: Interval | None = None
    values: list[DrawnSpecimen] = Field(min_length=1, max_length=MAX_BATCH_ITEMS, fail_fast=True)


class DrawnComparison(Grouped):
    condition: str
    control: str
    test: Literal["welch", "paired"] = "welch"
    pairs: Count | None = None
    p: Probability | None
    p_holm: Probability | None = None


class Effect(DrawnComparison):
    region: str | None = None
    difference: Value | None = None
    interval: Interval | None = None
    baseline: Size | None = None
    """The control's mean, if a percentage of it has a meaning."""


class SamplingShare(Grouped):
    sampling_share: Size | None


class Plan(Excerpt):
    sections: Sections | None
    ce: Area | None


class Figure(BaseModel):
    model_config = ConfigDict(extra="forbid")

    width: Annotated[Real, Field(ge=280, le=1200)] = 640
    name: str | None = None


class SectionsFigure(Figure):
    length_unit: UnitName | None = None
    area_unit: UnitName | None = None
    counts: StrictBool = False


class ProfileFigure(SectionsFigure):
    stack: DrawnStack
    design: Cutting = Cutting()
    suspect: Count | None = None
    """The index of the section that is out of line with its neighbours."""

    @model_validator(mode="after")
    def _in_stack(self) -> Self:
        if self.suspect is not None and self.suspect >= len(self.stack.areas):
            raise ValueError("The suspect must be one of the stack's sections.")
        return self


class ProfilesFigure(SectionsFigure):
    stacks: list[DrawnStack] = Field(min_length=1, max_length=MAX_BATCH_ITEMS, fail_fast=True)

    @model_validator(mode="after")
    def _bounded(self) -> Self:
        _check_total(sum(len(s.areas) for s in self.stacks), MAX_DRAWN_SECTIONS, "sections")
        return self


class IntervalsFigure(Figure):
    confidence: Level = 0.95
    unit: UnitName | None = None
    display_unit: UnitName | None = None


class EstimatorsFigure(IntervalsFigure):
    estimates: dict[EstimatorName | Literal["newton_cotes"], Volume] = Field(min_length=1)
    recommended: EstimatorName


class MeansFigure(IntervalsFigure):
    most_values: ClassVar[int] = MAX_IN_OVERVIEW

    conditions: list[Condition] = Field(min_length=1, max_length=MAX_IN_OVERVIEW, fail_fast=True)
    quantity: Quantity = "volume"
    bars: Bars = "interval"
    from_zero: StrictBool = False

    @model_validator(mode="after")
    def _bounded(self) -> Self:
        _check_total(sum(len(c.values) for c in self.conditions), self.most_values, "specimens")
        return self


class ConditionsFigure(MeansFigure):
    most_values: ClassVar[int] = MAX_BATCH_ITEMS

    comparisons: list[DrawnComparison] = Field(
        default=[], max_length=MAX_BATCH_ITEMS, fail_fast=True
    )
    specimens: Count | None = None
    """How many specimens the values come from. None for the results of a batch."""
    formula: str | None = None


class EffectsFigure(Figure):
    confidence: Level = 0.95
    effects: list[Effect] = Field(min_length=1, max_length=MAX_IN_OVERVIEW, fail_fast=True)


class BudgetFigure(Figure):
    parts: dict[StackSource, Size] = Field(min_length=1)


class StudyBudgetFigure(Figure):
    conditions: list[SamplingShare] = Field(default=[], max_length=MAX_BATCH_ITEMS, fail_fast=True)
    budget: dict[StudySource, Area | None] | None = None


Curve = Annotated[
    list[tuple[Sections, Area]], Field(min_length=2, max_length=MAX_CURVE_POINTS, fail_fast=True)
]


class PlanFigure(Figure):
    curves: dict[EstimatorName, Curve] = Field(min_length=1)
    estimates: dict[EstimatorName, Plan]
    target_ce: Annotated[Real, Field(ge=1e-9, lt=1)]
