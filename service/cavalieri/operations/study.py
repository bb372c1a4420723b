"""/v1/study. The reply is a plain dictionary in the shape of `StudyResult`."""

from collections.abc import Iterator, Sequence
from typing import Any

from cavalieri.common.errors import InputError
from cavalieri.operations.estimate import estimate_items
from cavalieri.operations.items import item_error
from cavalieri.presentation.methods.paragraph import methods
from cavalieri.schemas.estimate import MAX_ID_LENGTH
from cavalieri.schemas.parsing import parse
from cavalieri.schemas.study import StudyItem, StudyRequest, checked_label
from cavalieri.study.specimens import Entry, Labels
from cavalieri.study.statistics import study_statistics
from cavalieri.version import __version__


def study_request(request: StudyRequest) -> dict[str, Any]:
    entries = _entries(request.items, request.confidence)
    statistics = study_fields(
        entries, request.control, request.reference_region, request.confidence
    )
    return {
        "version": __version__,
        "results": [entry.result for entry in entries],
        "labels": [entry.labels._asdict() for entry in entries],
        **statistics,
    }


def study_fields(
    entries: Sequence[Entry], control: str | None, reference_region: str | None, confidence: float
) -> dict[str, Any]:
    """Return the fields of `StudyStatistics`: the statistics, with their methods paragraph."""
    statistics, specimens = study_statistics(entries, control, reference_region, confidence)
    left_out = len(entries) - sum(len(specimen.tracings) for specimen in specimens)
    return statistics | {"methods": methods(specimens, statistics, left_out, reference_region)}


def _entries(items: Sequence[Any], confidence: float) -> list[Entry]:
    labels: list[Labels] = []
    refused: dict[int, dict[str, Any]] = {}

    def checked() -> Iterator[StudyItem]:
        """One at a time: all together would keep the garbage collector busy."""
        for index, item in enumerate(items):
            fields = {"confidence": confidence} | item if isinstance(item, dict) else {}
            try:
                valid = parse(StudyItem, fields or item)
            except InputError as error:
                labels.append(Labels._make(_valid(fields.get(name)) for name in Labels._fields))
                refused[index] = item_error(item, error)
            else:
                labels.append(Labels(valid.specimen, valid.region, valid.condition, valid.rater))
                yield valid

    computed = iter(estimate_items(checked()))
    return [
        Entry(names, item, _named(refused.get(index) or next(computed), names))
        for index, (names, item) in enumerate(zip(labels, items, strict=True))
    ]


def _valid(label: object) -> str | None:
    try:
        return checked_label(label)
    except InputError:
        return None


def _named(result: dict[str, Any], labels: Labels) -> dict[str, Any]:
    if result["id"] is None:
        result["id"] = labels.name[:MAX_ID_LENGTH] or None
    return result
