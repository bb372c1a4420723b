"""Volumes from a lab's own files."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from cavalieri.common.catalogue import notice
from cavalieri.common.errors import InputError
from cavalieri.functions.arguments import checked_request
from cavalieri.operations.tables import estimate_tables, table_report
from cavalieri.presentation.saving import check_report_name, write_report
from cavalieri.reading.disk import Found, distinct, find_files
from cavalieri.reading.frames import frame_cells, is_frame
from cavalieri.reading.tables.cells import Source
from cavalieri.schemas.table_options import TableOptions
from cavalieri.schemas.tables import TableResult
from cavalieri.schemas.text_options import is_repeatable

PathName = str | os.PathLike[str]


def estimate_table(
    file: PathName | bytes | Iterable[Any], *, report: PathName | None = None, **options: Any
) -> TableResult:
    """Every stack in a table, and the study that they make, with /v1/tables/estimate's options.

    `file` is a path, a file's bytes or a DataFrame. Several make one study: a folder, a wildcard,
    a list, or a dictionary that names each. `report` is a path to write the HTML report to.
    """
    for name, value in options.items():
        if isinstance(value, str) and is_repeatable(TableOptions, name):
            options[name] = [value]
    checked = checked_request(TableOptions, options)
    if report is not None:
        check_report_name(report)
    sources, found = _sources(file)
    reply = estimate_tables(sources, checked)
    if found.skipped:
        reply["reading"]["warnings"].append(notice("files_skipped", found.remark))
    if report is not None:
        write_report(report, table_report(reply, sources, checked))
    return TableResult.model_validate(reply)


def _sources(file: Any) -> tuple[list[Source], Found]:
    found = Found([], [])
    if isinstance(file, Mapping):
        return [Source(str(name), _content(each)) for name, each in file.items()], found
    alone = isinstance(file, str | bytes) or is_frame(file) or not isinstance(file, Iterable)
    unnamed = []
    for each in [file] if alone else file:
        if isinstance(each, str | os.PathLike):
            more = find_files(os.fspath(each))
            found.paths.extend(more.paths)
            found.skipped.extend(more.skipped)
        else:
            unnamed.append(Source("", _content(each)))
    return [Source(path, _content(path)) for path in distinct(found.paths)] + unnamed, found


def _content(file: Any) -> bytes | list[list[str | float]]:
    if isinstance(file, bytes):
        return file
    if is_frame(file):
        return frame_cells(file)
    if isinstance(file, str | os.PathLike):
        return Path(file).read_bytes()
    message = "Give a path, a file's bytes or a DataFrame, or a list or dictionary of those."
    raise InputError.at(["file"], message, "no_file")
