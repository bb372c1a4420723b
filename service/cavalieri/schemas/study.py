"""The request and reply of /v1/study. A table's reply has the same statistics."""

from typing import Annotated, Any, Literal

from pydantic import ConfigDict, Field, PlainValidator, SkipValidation

from cavalieri.common.errors import InputError
from cavalieri.common.limits import MAX_BATCH_ITEMS
from cavalieri.schemas.base import Notice, Output, Reply
from cavalieri.schemas.estimate import Confidence, EstimateRequest
from cavalieri.schemas.results import EstimateResult, ItemError
from cavalieri.schemas.study_options import Label, StudyOptions, checked_label


def _specimen(value: Any) -> str:
    if (name := checked_label(value)) is None:
        raise InputError.at([], "Give the specimen a name or a number.", "missing")
    return name


Interval = Annotated[list[float], Field(min_length=2, max_length=2)]


class StudyItem(EstimateRequest):
    """A request as for /v1/estimate, with its place in the study."""

    model_config = ConfigDict(json_schema_extra=None)

    specimen: Annotated[str, PlainValidator(_specimen, json_schema_input_type=str | int)]
    """The animal or patient: the unit of every test."""
    region: Label = None
    """The structure that was measured."""
    condition: Label = None
    """The specimen's group, genotype or treatment."""
    rater: Label = None
    """Who traced it, or which of several tracings this is."""
    sample: Label = None
    """One of several pieces of the specimen. The specimen counts once, as their mean."""
    stratum: Label = None
    """A second factor, such as day or sex. Conditions are compared within each."""


class StudyRequest(StudyOptions):
    """The stacks of one study. Each is checked on its own, and a bad one spoils no other."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [
                {
                    "items": [
                        {"specimen": name, "condition": condition, "spacing": 0.24, "areas": [*a]}
                        for name, condition, a in (
                            ("m1", "WT", [0.6, 2.1, 3.8, 4.4, 3.9, 2.7, 1.1]),
                            ("m2", "WT", [0.9, 2.6, 4.1, 4.6, 3.7, 2.2, 0.7]),
                            ("m3", "KO", [0.4, 1.7, 3.1, 3.6, 3.0, 1.9, 0.8]),
                            ("m4", "KO", [0.7, 2.0, 3.3, 3.5, 2.6, 1.4, 0.3]),
                        )
                    ]
                }
            ]
        }
    )

    items: Annotated[
        list[SkipValidation[StudyItem]], Field(min_length=1, max_length=MAX_BATCH_ITEMS)
    ]
    """One per specimen, region, sample and tracing."""
    control: Label = None
    """The condition that the others are compared with. Default: the first."""
    reference_region: Label = None
    """Adds each other region's volume as a fraction of this one's."""
    confidence: Confidence = 0.95
    """Level of the study's intervals, and of each item that does not state its own."""


class FormulaSummary(Output):
    """One of the formulas in `derive`."""

    name: str
    """Its name, which stands as a `region` in `conditions` and `comparisons`."""
    formula: str
    """What follows its equals sign."""
    ratio: bool
    """Whether it gives a pure number. If not, it has the study's unit."""


class StudyDesign(Output):
    """The design that every statistic follows from. Check it before using a p value."""

    sentence: str
    """In words, such as "4 and 4 specimens (WT and KO), 2 samples each, unpaired."."""
    specimens: int
    """How many different specimens have a result. One in several conditions counts once."""
    conditions: list[str]
    """Their names, in the order for tables and figures."""
    control: str | None
    """The condition that the others are compared with."""
    strata: list[str]
    """Their names, in the order listed."""
    paired: bool
    """Whether any condition shares its specimens with the control."""
    formulas: list[FormulaSummary]
    """One per formula in `derive`."""


class RegionSummary(Output):
    """One region across specimens, from each one's recommended estimate. It pools the conditions:
    where there are several, read `conditions`."""

    region: str | None
    """The region's name."""
    specimens: int
    """How many have a result for it. One in several conditions counts once, as its mean."""
    mean: float
    """Their mean volume, or number of cells."""
    cv: float | None
    """Standard deviation between specimens over the mean. null for one specimen, or a mean of 0."""
    mean_ce: float | None
    """The mean of their CEs. null if all are empty."""
    sampling_share: float | None
    """Their mean predicted variance over the variance between them. Below about 0.2, more
    specimens gain more than more sections. With few specimens it can exceed 1 by chance."""


class SpecimenValue(Output):
    """A specimen, as the statistics count it."""

    specimen: str | None
    """Its name."""
    value: float
    """Its volume or number of cells: the mean of its samples, each the mean of its tracings."""
    ce: float | None
    """The predicted coefficient of error of one tracing. null when the value is 0."""
    interval: Interval
    """For `value`, as if each sample had been traced once."""
    tracings: int
    """How many tracings it has, over all its samples."""
    samples: int
    """How many samples it has."""


class ConditionSummary(Output):
    """One region or formula, in one condition and stratum."""

    region: str | None
    """The name of the region or formula."""
    condition: str | None
    """The condition's name. null for the specimens that have none."""
    stratum: str | None
    """The stratum's name."""
    unit: str | None
    """The study's unit, or null for a formula that gives a pure number."""
    specimens: int
    """How many specimens have a result."""
    mean: float
    """Their mean volume, or number of cells."""
    sd: float | None
    """The standard deviation between them."""
    cv: float | None
    """That over the mean."""
    interval: Interval | None
    """Student's interval for the mean. Only that of a formula with a minus sign goes below 0."""
    ce: float | None
    """The root mean square of their CEs."""
    sampling_share: float | None
    """Their mean predicted variance over the variance between them. Below about 0.2, more
    specimens gain more than more sections. With few specimens it can exceed 1 by chance."""
    reason: str | None
    """Why any of these is null."""
    values: list[SpecimenValue]
    """The specimens, in the order listed."""


class Comparison(Output):
    """One condition against the control, in one region and stratum, by a two-sided t test."""

    region: str | None
    """The name of the region or formula."""
    condition: str
    """The condition's name."""
    control: str
    """The control's name."""
    stratum: str | None
    """The stratum within which they are compared."""
    test: Literal["welch", "paired"]
    """`paired` where the two conditions share their specimens, and else Welch's test."""
    pairs: int | None
    """For a paired test, how many specimens have a value in both. The others are left out."""
    unit: str | None
    """The study's unit, or null for a formula that gives a pure number."""
    difference: float | None
    """The condition's mean less the control's. For a paired test, both are those of the pairs."""
    relative_difference: float | None
    """That over the size of the control's mean. null also where that mean is 0."""
    interval: Interval | None
    """For the difference. It is not adjusted for the number of comparisons."""
    t: float | None
    """The test's statistic."""
    degrees_of_freedom: float | None
    """Its degrees of freedom."""
    p: float | None
    """The two-sided p value."""
    p_holm: float | None
    """That, adjusted by Holm's method over all the tests in this reply."""
    reason: str | None
    """Why no test was made, and what to do. null if one was."""


class RaterOffset(Output):
    """How far one rater's results lie from the mean of each specimen's tracings."""

    rater: str
    """The rater's name."""
    specimens: int
    """How many repeatedly traced specimens they traced."""
    offset: float
    """Their mean relative distance from it: 0.03 is 3% above."""
    interval: Interval | None
    """Student's interval for that. null for one specimen."""


class ErrorBudget(Output):
    """Three CVs, whose squares sum to the squared CV between specimens that are each traced once,
    by any of the raters."""

    between_specimens: float | None
    """Between true values within a condition: what the other two leave of the observed scatter,
    and at least 0. null if no condition has two specimens."""
    between_tracings: float
    """The repeatability's `cv`."""
    sampling: float
    """The root mean square CE, less any measuring noise that the tracings already show."""


class Repeatability(Output):
    """How well repeated tracings of one region agree."""

    region: str | None
    """The region's name."""
    specimens: int
    """How many specimens were traced more than once, and not empty every time."""
    cv: float
    """The root mean square, over them, of the CV between their tracings' results."""
    interval: Interval
    """For that CV, among these raters."""
    raters: list[RaterOffset]
    """Each named rater's mean offset."""
    budget: ErrorBudget
    """Where the scatter of this region's results comes from."""


class Fraction(Output):
    """A region's volume, or number of cells, over that of the reference region."""

    specimen: str | None
    """The specimen's name."""
    region: str | None
    """The region's name."""
    condition: str | None
    """The specimen's condition."""
    stratum: str | None
    """The specimen's stratum."""
    fraction: float
    """The ratio of the two recommended estimates."""
    standard_error: float
    """Its predicted standard error."""
    interval: Interval
    """Low and high end, never below 0. It may pass 1, since regions need not be nested."""
    shared_sections: bool
    """Whether both were measured on the same sections. If not, their errors count as
    independent."""


class DerivedValue(Output):
    """A formula's value for one specimen."""

    specimen: str | None
    """The specimen's name."""
    condition: str | None
    """The specimen's condition."""
    stratum: str | None
    """The specimen's stratum."""
    name: str
    """The formula's name."""
    value: float
    """The formula, applied to the specimen's value for each region."""
    unit: str | None
    """The study's unit, or null for a pure number."""
    standard_error: float
    """Its predicted standard error."""
    interval: Interval
    """Low and high end. Only that of a formula with a minus sign goes below 0."""
    shared_sections: bool
    """Whether its regions were measured on the same sections. If not, their errors count as
    independent."""


class StudyStatistics(Output):
    """What a study's results show together. A specimen counts once in each condition."""

    design: StudyDesign
    """What the study was taken to be."""
    unit: str | None
    """The unit of the means and differences: the commonest among the results. null for numbers of
    cells, and for volumes without units."""
    confidence: float
    """Level of the intervals."""
    summary: list[RegionSummary]
    """One per region."""
    conditions: list[ConditionSummary]
    """One per region or formula, stratum and condition. Without those, one per region."""
    comparisons: list[Comparison]
    """Per region or formula and per stratum, each other condition against the control."""
    repeatability: list[Repeatability]
    """One per region that has specimens traced more than once."""
    fractions: list[Fraction]
    """With `reference_region`: one per specimen and other region."""
    derived: list[DerivedValue]
    """With `derive`: one per specimen and formula. A warning names those that have none."""
    methods: str
    """A paragraph for a paper, then a blank line and its references, one to a line. Empty if
    nothing could be estimated."""
    warnings: list[Notice]
    """What to know before using the statistics. Each result has its own warnings too."""


class ItemLabels(Output):
    """An item's place in the study. null where it has no valid name."""

    specimen: str | None
    """The specimen's name."""
    region: str | None
    """The region's name."""
    condition: str | None
    """The condition's name."""
    rater: str | None
    """The rater's name."""
    sample: str | None
    """The sample's name."""
    stratum: str | None
    """The stratum's name."""


class StudyResult(StudyStatistics, Reply):
    """A result per item, and the study's statistics."""

    results: list[EstimateResult | ItemError]
    """As in a batch. `id` defaults to the item's names, such as "specimen / region"."""
    labels: list[ItemLabels]
    """The names behind each result, in the same order."""
