"""The reply of /v1/tables/estimate."""

from cavalieri.schemas.base import Output, Reply
from cavalieri.schemas.number import NumberResult
from cavalieri.schemas.reading import Reading
from cavalieri.schemas.results import EstimateResult, ItemError
from cavalieri.schemas.study import StudyStatistics


class Profile(Output):
    """The sections behind one result. Both lists are empty where that is an error."""

    specimen: str | None
    """The specimen's name."""
    region: str | None
    """The region's name."""
    condition: str | None
    """The specimen's condition."""
    rater: str | None
    """Who traced it, or which of several tracings this is."""
    sample: str | None = None
    """Which of several pieces of the specimen this is."""
    stratum: str | None = None
    """The specimen's stratum."""
    file: str | None
    """Which of several files holds it. null for one file, and for a file per section."""
    positions: list[float]
    """In rising order."""
    areas: list[float | None]
    """The areas, or the counts of cells. null: the section was lost."""
    area_per_point: float | None = None
    """For point counts, the area that one point stands for."""


class TableResult(StudyStatistics, Reply):
    """A result per specimen and region, and the study's statistics."""

    reading: Reading
    """How the file was read."""
    results: list[EstimateResult | ItemError]
    """As in a batch. `id` is the group's name: specimen, region, or "specimen / region". Empty
    for counts of cells."""
    numbers: list[NumberResult | ItemError]
    """For counts of cells, in place of `results`. Otherwise empty."""
    stacks: list[Profile]
    """The sections behind each result or number, in the same order."""
