"""The replies of /v1/design/variance and /v1/design/plan."""

from typing import Literal

from cavalieri.schemas.base import Notice, Output, Reply
from cavalieri.schemas.estimate import Faces


class Variances(Output):
    """One estimator's variance. For a pilot, use `predicted`: the others are those of the polygon
    through its areas. They include only the noise that the request states."""

    predicted: float | None
    """For the object itself, with all noise. null where it needs a simulation and `draws` is 0."""

    exact: float | None
    """By quadrature. null where no formula exists."""
    asymptotic: float | None
    """The leading term for small spacings. null where no formula exists."""
    simulated: float | None
    """The mean squared error over the simulated cuts. null with `draws: 0`."""
    simulated_se: float | None
    """The standard error of `simulated`."""


class VarianceEstimates(Output):
    """The variances per estimator."""

    cavalieri: Variances
    """Generalized Cavalieri, with the spacing and dropout known."""
    trapezoid: Variances
    """The trapezoid rule, with all positions measured."""
    simpson: Variances
    """Simpson's rule, with all positions measured."""


class VarianceRow(Output):
    """The variances at one spacing."""

    spacing: float
    """As requested."""
    sections: float
    """The mean number of sections through the object, before any are lost."""
    extension: float | None
    """The trend of the variance. null unless the sections are even and none is lost."""
    zitterbewegung: float | None
    """The exact variance less the trend. It oscillates about 0."""
    estimates: VarianceEstimates
    """The estimators side by side."""


class PilotSummary(Output):
    """What /v1/estimate finds in the pilot."""

    spacing: float
    """The distance between its sections."""
    sections: int
    """How many of them hit the object."""
    ce: float
    """The CE of its recommended volume."""
    area_error: float
    """Its tracing error, stated or inferred."""
    id: str | int | None
    """Its name, if the request gave one."""
    length: float
    """Its extent across the sections."""


class DesignReply(Reply):
    """What both replies say of the object."""

    volume: float
    """A solid's true volume, or a pilot's by the trapezoid rule. Of several pilots, their mean."""
    length: float
    """The extent across the sections. For a pilot, a plan takes the object to end midway to the
    first empty section, and `variance` gives the polygon's, which reaches that section. Of
    several pilots, it is their mean."""
    pilot: PilotSummary | None
    """null for a solid. Of several pilots, the one that needs the median number of sections."""
    seed: int
    """The seed that was used."""
    warnings: list[Notice]
    """What to know before using the result."""
    length_unit: str | None
    """As requested."""
    area_unit: str | None
    """As requested."""


class VarianceResult(DesignReply):
    """The variance of each estimator."""

    draws: int
    """Simulated cuts per spacing."""
    rows: list[VarianceRow]
    """One per spacing, in the same order."""


class SpacingPlan(Output):
    """What one estimator needs. All null, with a warning, if the target cannot be reached."""

    spacing: float | None
    """The widest spacing at which, and below which, the CE stays within the target. With
    `cut_thickness`, `every` times that."""
    sections: float | None
    """The mean number of sections through the object, before any are lost."""
    ce: float | None
    """The CE to expect at that spacing."""
    method: Literal["exact", "simulated", "predicted"] | None
    """`exact` and `simulated` are for a solid. `predicted`: from a pilot, where the variance of
    the shape that it shows is computed, and that of finer detail and of noise is predicted."""
    ce_bound: float | None = None
    """`ce` with its margins: for what the pilots cannot show, for the differences between
    specimens, and two standard errors of a simulation. This is what meets the target."""
    noise_share: float | None = None
    """The share of the expected variance that comes from tracing and counting."""
    every: int | None = None
    """With `cut_thickness`: measure one in this many cut sections."""
    start: int | None = None
    """With `cut_thickness`: the first to measure, from 1 to `every`, drawn from the seed. At a
    closed end it is 1, the face itself."""
    needs_positions: bool = False
    """Whether the position of each section must be recorded, as some will be uneven or lost."""
    advice: str | None = None
    """The plan in a sentence."""


class CountingPlan(SpacingPlan):
    """The mix of sections and points that meets the target with the least work, by the trapezoid
    rule. The work is `section_cost` times `sections`, plus `points`."""

    area_per_point: float
    """The grid to use."""
    grid_spacing: float
    """The distance between the points of a square grid: the root of `area_per_point`."""
    points: float
    """How many points will hit the object, over all sections."""
    section_cost: float
    """As requested, or the default."""
    cost: float
    """The work, in points counted."""


class ChosenPlan(SpacingPlan):
    """The plan to follow, by the trapezoid rule. It has a grid if points are counted."""

    area_per_point: float | None = None
    """The grid to use."""
    grid_spacing: float | None = None
    """The distance between the points of a square grid."""
    points: float | None = None
    """How many points will hit the object, over all sections."""


class PlanEstimates(Output):
    """A plan per estimator."""

    cavalieri: SpacingPlan
    """Generalized Cavalieri, which needs no positions."""
    trapezoid: SpacingPlan
    """The trapezoid rule, with all positions measured."""
    simpson: SpacingPlan
    """Simpson's rule, with all positions measured."""


class PlanResult(DesignReply):
    """How closely to cut."""

    target_ce: float
    """As requested."""
    plan: ChosenPlan
    """The plan to follow. It meets the target, and has enough sections for an error bar: 8 after
    any losses, or `least_sections`."""
    estimates: PlanEstimates
    """The fewest sections that meet the target, for each estimator."""
    counting: CountingPlan | None
    """The cheapest grid and spacing; `estimates` keep the given grid. null unless points are
    counted and some grid reaches the target."""
    pilots: list[PilotSummary]
    """What was found in each of `pilots`, in the order given. Empty for a `shape`."""
    closed_ends: Faces
    """As requested."""
