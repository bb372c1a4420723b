"""/v1/study. The reply is a plain dictionary in the shape of `StudyResult`."""

from collections.abc import Iterator, Sequence
from typing import Any

from cavalieri.common.catalogue import accepting
from cavalieri.common.errors import InputError
from cavalieri.operations.items import item_error
from cavalieri.operations.pooling import estimate_together
from cavalieri.presentation.methods.design import design_sentence
from cavalieri.presentation.methods.paragraph import methods
from cavalieri.schemas.estimate import MAX_ID_LENGTH
from cavalieri.schemas.file_options import FileOptions
from cavalieri.schemas.parsing import parse
from cavalieri.schemas.study import StudyItem, StudyRequest
from cavalieri.schemas.study_options import checked_label
from cavalieri.study.names import with_names_split
from cavalieri.study.specimens import Entry, Labels
from cavalieri.study.statistics import study_statistics
from cavalieri.version import __version__


def study_request(request: StudyRequest) -> dict[str, Any]:
    """Estimate each item, and return the results with the study's statistics."""
    entries, warnings = _entries(request)
    return {
        "version": __version__,
        "results": [entry.result for entry in entries],
        "labels": [entry.labels._asdict() for entry in entries],
        **study_fields(entries, request, warnings),
    }


def study_fields(
    entries: Sequence[Entry],
    options: StudyRequest | FileOptions,
    warnings: Sequence[dict[str, Any]] = (),
) -> dict[str, Any]:
    """Return the fields of `StudyStatistics`. `warnings` are those known of the study so far."""
    statistics, experiment = study_statistics(
        entries,
        control=options.control,
        condition_order=list(filter(None, options.condition_order)),
        paired=options.paired,
        reference_region=options.reference_region,
        derive=options.derive,
        confidence=options.confidence,
    )
    return statistics | {
        "design": statistics["design"] | {"sentence": design_sentence(experiment)},
        "methods": methods(experiment, statistics, options.reference_region),
        "warnings": accepting([*statistics["warnings"], *warnings], options.accept),
    }


def _entries(request: StudyRequest) -> tuple[list[Entry], list[dict[str, Any]]]:
    """Return each item with its labels and its result or error, and the warnings of pooling."""
    items: Sequence[Any] = request.items
    shared: dict[str, Any] = {"confidence": request.confidence}
    labels: list[Labels] = []
    of_valid: list[Labels] = []
    refused: dict[int, dict[str, Any]] = {}

    def checked() -> Iterator[StudyItem]:
        """Validate one item at a time: all together would keep the garbage collector busy."""
        for index, item in enumerate(items):
            fields = shared | item if isinstance(item, dict) else {}
            try:
                valid = parse(StudyItem, fields or item)
            except InputError as error:
                labels.append(Labels._make(_valid(fields.get(name)) for name in Labels._fields))
                refused[index] = item_error(item, error)
            else:
                labels.append(Labels._make(getattr(valid, name) for name in Labels._fields))
                of_valid.append(labels[-1])
                if request.accept:
                    valid.accept = [*request.accept, *(valid.accept or ())]
                yield valid

    results, warnings = estimate_together(checked(), of_valid, request.pool_noise)
    computed = iter(results)
    split = with_names_split(labels, request.split_names)
    entries = [
        Entry(split[index], item, _named(refused.get(index) or next(computed), labels[index]))
        for index, item in enumerate(items)
    ]
    return entries, warnings


def _valid(label: object) -> str | None:
    try:
        return checked_label(label)
    except InputError:
        return None


def _named(result: dict[str, Any], labels: Labels) -> dict[str, Any]:
    if result["id"] is None:
        result["id"] = labels.name[:MAX_ID_LENGTH] or None
    return result
