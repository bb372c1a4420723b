"""Estimates the stacks that were read from files. The reply is in the shape of `TableResult`."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

from cavalieri.common.catalogue import accepting
from cavalieri.common.errors import InputError
from cavalieri.common.messages import Option, Part, Section, joined, reworded
from cavalieri.operations.number import number_items
from cavalieri.operations.pooling import estimate_together
from cavalieri.operations.stacks import volume_unit
from cavalieri.operations.study import study_fields
from cavalieri.reading.files.kinds import AnyFile
from cavalieri.reading.tables.single import TableContent
from cavalieri.reading.tables.stacks.stack import TableStack
from cavalieri.schemas.estimate import ErrorModel, Units
from cavalieri.schemas.file_options import FileOptions
from cavalieri.schemas.reading import Reading
from cavalieri.study.names import with_names_split
from cavalieri.study.specimens import Entry, Labels
from cavalieri.version import __version__

_PASSED_ON = {"position_error", "smoothness", "order", "area_error", "closed_ends"}
_FOR_VOLUMES = {
    *_PASSED_ON,
    *("error_model", "spacing_cv", "dropout", "overprojection", "volume_unit"),
}
# Fields of /v1/estimate that have another name here.
_OPTIONS = {
    "units.length": "length_unit",
    "units.area": "area_unit",
    "units.volume": "volume_unit",
    "error_model.kind": "error_model",
    "error_model.spacing_cv": "spacing_cv",
    "error_model.dropout": "dropout",
    "noise_variances": "error_column",
}


def estimate_content(table: TableContent, options: FileOptions) -> dict[str, Any]:
    """Estimate the stacks that a reader found, and return the reply with their statistics."""
    reading, stacks = table.reading, table.stacks
    cells = reading.values_are == "cells"
    shared = _for_numbers(options) if cells else _for_volumes(options, table)
    shared["confidence"] = options.confidence
    items: list[dict[str, Any]] = [{} if s.error else s.request() | shared for s in stacks]
    labels = list(map(_labels, stacks))
    sound = [own for own, stack in zip(labels, stacks, strict=True) if not stack.error]
    found, of_study = (
        (number_items(filter(None, items)), [])
        if cells
        else estimate_together(filter(None, items), sound, options.pool_noise)
    )
    computed = iter(found)
    results = [
        {"id": stack.name, "error": stack.error.detail}
        if stack.error
        else _completed(next(computed), stack, options.accept)
        for stack in stacks
    ]
    split = with_names_split(labels, options.split_names)
    entries = [_entry(*each, reading) for each in zip(stacks, split, items, results, strict=True)]
    if not (options.control or options.condition_order or options.split_names == "conditions"):
        options = options.model_copy(update={"control": table.control})
    described = {
        "volume_unit": None if cells else volume_unit(shared["units"])[0],
        "warnings": accepting(_of_files(table, results), options.accept),
    }
    return {
        "version": __version__,
        "reading": reading.model_dump() | described,
        "results": [] if cells else results,
        "numbers": results if cells else [],
        "stacks": [
            _profile(s, e, bool(reading.files)) for s, e in zip(stacks, entries, strict=True)
        ],
        **study_fields(entries, options, of_study),
    }


def table_report(
    reply: Mapping[str, Any], sources: Sequence[AnyFile], options: FileOptions
) -> bytes:
    """Return the self-contained HTML report of a reply, with the names of its files."""
    from cavalieri.presentation.report import (
        render_report,  # loads the figures, which most runs do not need
    )

    names = [source.name for source in sources if source.name]
    given = options.model_dump(exclude_defaults=True, mode="json")
    return render_report(reply, names, given).encode()


def _for_volumes(options: FileOptions, table: TableContent) -> dict[str, Any]:
    """Return the fields that all stacks share. The estimator is stricter of an assumed unit."""
    area = table.reading.area_unit
    length = None if table.length_assumed and area else table.reading.length_unit
    return options.model_dump(include=_PASSED_ON, exclude_defaults=True) | {
        "units": Units(length=length, area=area, volume=options.volume_unit),
        "error_model": ErrorModel(
            kind=options.error_model, spacing_cv=options.spacing_cv, dropout=options.dropout
        ),
    }


def _for_numbers(options: FileOptions) -> dict[str, Any]:
    for name in options.model_dump(include=_FOR_VOLUMES, exclude_defaults=True):
        message = "This goes with volumes, and the table holds counts of cells: remove it."
        raise InputError.at([name], message, "contradiction", ((name, ""),))
    return {}


def _of_files(table: TableContent, results: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Return the warnings of the files as a whole, with an assumed unit that most stacks doubt."""
    odd = [w for r in results for w in r.get("warnings", ()) if w["code"] == "odd_proportions"]
    of_all = table.length_assumed and 2 * len(odd) > len(results)
    return [doubt.notice() for doubt in table.doubts] + (odd[:1] if of_all else [])


def _completed(result: dict[str, Any], stack: TableStack, accept: list[str]) -> dict[str, Any]:
    """Return a result in the words of a table's options and rows, with the reader's doubts."""

    def in_table(part: Part) -> Part:
        if isinstance(part, Option):
            return Option(_OPTIONS.get(part.name, part.name))
        return stack.origins[part.index] if isinstance(part, Section) and stack.origins else part

    if "error" in result:
        return result | {
            "error": [f | {"msg": reworded(f["msg"], in_table)} for f in result["error"]]
        }
    warnings = {
        w["code"]: w | {"message": reworded(w["message"], in_table)} if _has_other_words(w) else w
        for w in result["warnings"]
    }
    for doubt in stack.doubts:
        before = warnings.get(doubt.code, {}).get("message", "")
        warnings[doubt.code] = doubt.notice() | {"message": joined([before, doubt.message])}
    return result | {"warnings": accepting(warnings.values(), accept)}


def _has_other_words(warning: Mapping[str, Any]) -> bool:
    """Tell whether it names a section or a field that a table knows by another name."""
    return "section" in warning or any(name in warning["message"] for name in _OPTIONS)


def _labels(stack: TableStack) -> Labels:
    return Labels._make(getattr(stack, name) or None for name in Labels._fields)


def _entry(
    stack: TableStack,
    labels: Labels,
    item: dict[str, Any],
    result: dict[str, Any],
    reading: Reading,
) -> Entry:
    return Entry(
        labels,
        item,
        result,
        positions=stack.places,
        cut_thickness=stack.cut_thickness,
        length_unit=reading.length_unit,
        sizes=stack.fractionator,
        other_labels=stack.other_labels,
        source=_source(stack, reading.format),
    )


def _source(stack: TableStack, form: str) -> Literal["voxels", "image", "outlines"] | None:
    """Tell what a stack was drawn as. Only an image drawn on every slice implies slabs."""
    if form == "image":
        return "voxels" if stack.closed_ends == "slabs" else "image"
    return "outlines" if form == "outlines" else None


def _profile(stack: TableStack, entry: Entry, several: bool) -> dict[str, Any]:
    positions, areas = ([], []) if "error" in entry.result else (stack.places, stack.values)
    if stack.area_per_point:
        areas = [count and count * stack.area_per_point for count in areas]
    file = stack.file if several and stack.file else None
    sections = {"positions": positions, "areas": areas, "area_per_point": stack.area_per_point}
    return entry.labels._asdict() | {"file": file, **sections}
