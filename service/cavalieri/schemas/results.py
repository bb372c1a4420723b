"""The reply of /v1/estimate."""

from typing import Literal

from pydantic import Field

from cavalieri.common.estimators import EstimatorName
from cavalieri.schemas.base import Notice, Output, Problem, Reply
from cavalieri.schemas.estimate import ClosedEnds


class Components(Output):
    """The variance by source. The parts sum to it."""

    sampling: float
    """From seeing the object only at intervals, as even sections would."""
    placement: float
    """Added by uneven gaps."""
    dropout: float
    """Added by lost sections."""
    noise: float
    """From measuring the areas: tracing, point counting, or the stated `noise_variances`."""


class Estimate(Output):
    """One estimator's volume and its predicted error."""

    volume: float
    """The estimated volume."""
    variance: float
    """Its predicted variance."""
    standard_error: float
    """The root of the variance."""
    ce: float | None
    """Coefficient of error: standard error over volume. null when the volume is 0."""
    interval: list[float] = Field(min_length=2, max_length=2)
    """Low and high end at the level `confidence`, never below 0."""
    components: Components
    """The variance by source."""
    method: str
    """The formulas that gave the variance."""


class Estimates(Output):
    """An estimate per estimator."""

    cavalieri: Estimate
    """Generalized Cavalieri: spacing times the sum of areas, scaled up for lost sections."""
    trapezoid: Estimate
    """The trapezoid rule on the actual positions."""
    simpson: Estimate
    """Simpson's rule on the actual positions, averaged over both starting points."""
    newton_cotes: Estimate | None = Field(default=None, exclude_if=lambda value: value is None)
    """The Newton-Cotes rule of the requested `order`. Present only then."""


class Classical(Output):
    """The Gundersen CE, which takes the sections as even, for comparison with other software."""

    ce_m0: float | None
    """With smoothness m = 0. null when all areas are 0."""
    ce_m1: float | None
    """With smoothness m = 1. null when all areas are 0."""
    q: float | None
    """The fractional smoothness that the areas show, from 0 to 1. null when all areas are 0."""
    ce_q: float | None
    """With that smoothness, as Stereo Investigator prints it. null when all areas are 0."""


class Pool(Output):
    """The stacks of a study that informed each other's tracing error: those of one region."""

    stacks: int
    """How many they are, this one included."""
    area_error: float
    """Their typical tracing error, toward which that of each was drawn."""


class Design(Output):
    """The sectioning, as stated or inferred."""

    error_model: Literal["equidistant", "perturbed", "cumulative"]
    """The stated model, else the one that fits the gaps best."""
    spacing: float
    """The intended distance between sections, in the unit of the positions."""
    spacing_cv: float
    """Standard deviation of a gap over the mean gap."""
    dropout: float
    """The probability of losing a section."""
    sections: int
    """How many sections were measured, empty ones included."""
    lost: int
    """How many were lost: the nulls, and those hidden in wide gaps."""
    area_error: float
    """The error in measuring a section of mean area, over that area: as stated, or inferred. It
    comes on top of the noise of `counts`, and is 0 with `noise_variances`."""
    area_error_inferred: bool
    """Whether that was inferred from the stack."""
    area_error_pooled: bool = False
    """Whether the other stacks of a study informed it too."""
    pool: Pool | None = Field(default=None, exclude_if=lambda value: value is None)
    """Which stacks those were. Present only if `area_error_pooled` is true."""
    closed_ends: ClosedEnds
    """The ends that lie on the object's boundary, or `slabs`, as stated."""


class Overprojection(Output):
    """The correction for seeing an opaque object through the thickness of each section."""

    correction: float
    """That thickness times the largest area."""
    volume: float
    """The recommended volume less the correction."""


class SmoothnessReport(Output):
    """How smooth the area profile was taken to be: 0 has jumps, 1 has kinks."""

    used: int | float
    """The requested m; for `auto`, the fractional m that the mix of kinks and jumps amounts to."""
    estimated: int | None
    """Kiêu's estimate of m, for information. null where the data cannot give it."""


class EstimateResult(Reply):
    """Volumes with their error bars. Report `volume`, with its `ce` or `interval`."""

    id: str | int | None
    """The request's `id`."""
    unit: str | None
    """The unit of the volumes, or null if the request had no `units`."""
    recommended: EstimatorName
    """The name of the estimate to report."""
    volume: float
    """The volume to report: that of the recommended estimate."""
    ce: float | None
    """Its coefficient of error: standard error over volume. null when the volume is 0."""
    interval: list[float] = Field(min_length=2, max_length=2)
    """Its interval at the level `confidence`."""
    confidence: float
    """Level of the intervals."""
    estimates: Estimates
    """The estimators side by side."""
    classical: Classical
    """The Gundersen CE, as other software prints it."""
    design: Design
    """What was stated or inferred about the sectioning."""
    smoothness: SmoothnessReport
    """How smooth the area profile was taken to be."""
    overprojection: Overprojection | None = Field(
        default=None, exclude_if=lambda value: value is None
    )
    """Present only if the request has `overprojection`."""
    warnings: list[Notice]
    """What to know before using the result."""

    @property
    def best(self) -> Estimate:
        """The recommended estimate."""
        estimate: Estimate = getattr(self.estimates, self.recommended)
        return estimate


class ItemError(Output):
    """Stands in a batch for an item that could not be used."""

    id: str | int | None
    """The item's `id`, if it had a valid one."""
    error: list[Problem]
    """What is wrong, located within the item."""


class BatchResult(Reply):
    """The results of a batch."""

    results: list[EstimateResult | ItemError]
    """One per item, in the same order."""
