"""Estimates volumes from a lab's own files: tables, label images and outlines."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Unpack

import numpy as np

from cavalieri.common.catalogue import accepting, notice
from cavalieri.common.errors import InputError
from cavalieri.functions.arguments import checked_request
from cavalieri.functions.file_keywords import SegmentationKeywords, TableKeywords, showing
from cavalieri.operations.files import check_kind, estimate_with
from cavalieri.operations.tables import table_report
from cavalieri.presentation.areas_table import areas_csv
from cavalieri.presentation.saving import check_report_name, write_report
from cavalieri.reading.disk import Found, distinct, find_files, load
from cavalieri.reading.files.kinds import AnyFile
from cavalieri.reading.frames import frame_cells, is_frame
from cavalieri.reading.segmentations.source import Segmentation
from cavalieri.reading.tables.cells import Source
from cavalieri.schemas.file_options import FileOptions
from cavalieri.schemas.segmentation_options import SegmentationOptions
from cavalieri.schemas.segmentations import SegmentationResult
from cavalieri.schemas.table_options import TableOptions
from cavalieri.schemas.tables import TableResult
from cavalieri.schemas.text_options import is_repeatable

PathName = str | os.PathLike[str]


@showing(TableKeywords, TableOptions)
def estimate_table(
    file: PathName | bytes | Iterable[Any],
    *,
    report: PathName | None = None,
    **options: Unpack[TableKeywords],
) -> TableResult:
    """Return the volume of every stack in a table, and the study that they make.

    `file` is a path, a file's bytes or a DataFrame. Several make one study: a folder, a wildcard,
    a list, or a dictionary that names each. `report` is a path to write the HTML report to.
    """
    return TableResult.model_validate(_estimate(file, TableOptions, options, report))


@showing(SegmentationKeywords, SegmentationOptions)
def estimate_segmentation(
    source: Any,
    *,
    report: PathName | None = None,
    areas: PathName | None = None,
    **options: Unpack[SegmentationKeywords],
) -> SegmentationResult:
    """Return the volume of every label in label images or outlines, and the study that they make.

    `source` is an array, a path or a file's bytes. Several make one study: a folder, a wildcard, a
    list, or a dictionary that names each. `report` is a path to write the HTML report to, and
    `areas` one for the areas per slice, as a table that `estimate_table` reads back.
    """
    if areas is not None and not os.fspath(areas).lower().endswith(".csv"):
        raise InputError.at(["areas"], "Give a file name that ends in .csv.", "no_file")
    reply = _estimate(source, SegmentationOptions, options, report)
    if areas is not None:
        Path(areas).write_bytes(areas_csv(reply))
    return SegmentationResult.model_validate(reply)


def _estimate(
    given: Any, model: type[FileOptions], options: Mapping[str, Any], report: PathName | None
) -> dict[str, Any]:
    files, found = _files(given, model is SegmentationOptions)
    check_kind(files, model)
    lone = {n: [v] for n, v in options.items() if np.isscalar(v) and is_repeatable(model, n)}
    checked = checked_request(model, {**options, **lone})
    if report is not None:
        check_report_name(report)
    reply = estimate_with(files, checked)
    if found.skipped:
        skipped = notice("files_skipped", found.remark)
        reply["reading"]["warnings"] += accepting([skipped], checked.accept)
    if report is not None:
        write_report(report, table_report(reply, files, checked))
    return reply


def _files(given: Any, wants_drawn: bool) -> tuple[list[AnyFile], Found]:
    """Return the files that an argument stands for, and what was found in its folders."""
    found = Found([], [])
    if isinstance(given, Mapping):
        return [_file(str(name), each, wants_drawn) for name, each in given.items()], found
    alone = isinstance(given, str | bytes) or is_frame(given) or _is_array(given)
    unnamed = []
    for each in [given] if alone or not isinstance(given, Iterable) else given:
        if isinstance(each, str | os.PathLike):
            more = find_files(os.fspath(each), wants_drawn)
            found.paths.extend(more.paths)
            found.skipped.extend(more.skipped)
        else:
            unnamed.append(_file("", each, wants_drawn))
    return [*map(load, distinct(found.paths)), *unnamed], found


def _file(name: str, given: Any, wants_drawn: bool) -> AnyFile:
    if isinstance(given, bytes):
        return Source(name, given)
    if is_frame(given):
        return Source(name, frame_cells(given))
    if isinstance(given, str | os.PathLike):
        return load(os.fspath(given))._replace(name=name)
    if _is_array(given) and (wants_drawn or len(given.shape) > 2):
        return Segmentation(name, given)
    kinds = "a numpy array" if wants_drawn else "a DataFrame"
    message = f"Give a path, a file's bytes or {kinds}, or a list or dictionary of those."
    raise InputError.at(["source" if wants_drawn else "file"], message, "no_file")


def _is_array(given: Any) -> bool:
    """Tell an image from anything else, such as an array of paths."""
    return hasattr(given, "dtype") and len(getattr(given, "shape", ())) > 1
