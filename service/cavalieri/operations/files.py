"""Estimates whatever a user's files hold: tables, or label images and outlines with their keys."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from cavalieri.common.catalogue import accepting, notice
from cavalieri.common.cures import Answer, giving
from cavalieri.common.errors import InputError
from cavalieri.common.messages import Name, say
from cavalieri.operations.tables import estimate_content
from cavalieri.reading.files.kinds import AnyFile, by_kind, holds_areas
from cavalieri.reading.keys import split_keys, with_keys
from cavalieri.reading.reader import read_tables
from cavalieri.reading.saved_areas import read_saved_areas
from cavalieri.reading.segmentations.limits import NO_LIMITS, Limits
from cavalieri.reading.segmentations.source import Progress, Segmentation
from cavalieri.reading.tables.cells import Source
from cavalieri.reading.tables.single import TableContent
from cavalieri.schemas.file_options import FileOptions
from cavalieri.schemas.segmentation_options import SegmentationOptions
from cavalieri.schemas.table_options import TableOptions
from cavalieri.schemas.text_options import parse_text


class Estimated(NamedTuple):
    """A reply in the shape of `TableResult`, and the options that led to it."""

    reply: dict[str, Any]
    options: FileOptions


def is_segmentation(files: Sequence[AnyFile]) -> bool:
    """Tell whether the files are label images or outlines, and not tables with a stray image."""
    tables, drawn = by_kind(files)
    return bool(drawn) and not any(map(holds_areas, tables))


def options_for(files: Sequence[AnyFile], given: Iterable[tuple[str, str]]) -> FileOptions:
    """Return options that came as text, in the model that suits the files."""
    given, drawn = list(given), is_segmentation(files)
    model, other = (SegmentationOptions, TableOptions)[:: 1 if drawn else -1]
    for name, text in given:
        if text and name in other.model_fields and name not in model.model_fields:
            kinds = ("tables", "label images or outlines")[:: 1 if drawn else -1]
            message = say("This goes with {}, and the files are {}: remove it.", *kinds)
            raise InputError.at([name], message, "contradiction", ((name, ""),))
    return parse_text(model, (pair for pair in given if pair[1] or pair[0] in model.model_fields))


def estimate_files(
    files: Sequence[AnyFile],
    given: Iterable[tuple[str, str]],
    limits: Limits = NO_LIMITS,
    progress: Progress | None = None,
) -> Estimated:
    """Estimate files of either kind as one study, with options that came as text."""
    options = options_for(files, given)
    return Estimated(estimate_with(files, options, limits, progress), options)


def estimate_with(
    files: Sequence[AnyFile],
    options: FileOptions,
    limits: Limits = NO_LIMITS,
    progress: Progress | None = None,
) -> dict[str, Any]:
    """Estimate the files as the kind that the options are for."""
    reply = estimate_content(read_files(files, options, limits, progress), options)
    if isinstance(options, SegmentationOptions):
        for result in (result for result in reply["results"] if "warnings" in result):
            result["warnings"] = _of_a_drawing(result["warnings"], options)
    return reply


def _of_a_drawing(
    warnings: list[dict[str, Any]], options: SegmentationOptions
) -> list[dict[str, Any]]:
    """Return the estimator's warnings with one question on the ends, and with a drawing's cures."""
    by_code = {warning["code"]: warning for warning in warnings}
    if "truncated" in by_code:
        by_code.pop("drawn_ends", None)
    if "odd_proportions" in by_code:
        given = [n for n in ("pixel_size", "cut_thickness", "spacing") if getattr(options, n)]
        answer = Answer("A size is wrong", giving(**dict.fromkeys(given or ["voxel_size"])))
        message = (
            "The object would be far longer, or far flatter, than it is wide. Check the size of a "
            "pixel and the distance between the slices, and their units."
        )
        asked = notice("odd_proportions", message, answer.cure, [answer])
        (by_code["odd_proportions"],) = accepting([asked], options.accept)
    return list(by_code.values())


def read_files(
    files: Sequence[AnyFile],
    options: FileOptions,
    limits: Limits = NO_LIMITS,
    progress: Progress | None = None,
) -> TableContent:
    """Return the stacks in the files, read as the kind that the options are for."""
    if isinstance(options, SegmentationOptions):
        return _read_drawn(files, options, limits, progress or (lambda name, share: None))
    assert isinstance(options, TableOptions)
    # A stray image among tables fails by itself, as any file that is no table does.
    sources = [file if isinstance(file, Source) else Source(file.name, file.head) for file in files]
    return read_saved_areas(sources, options) or read_tables(sources, options)


def check_kind(files: Sequence[AnyFile], model: type[FileOptions]) -> None:
    """Refuse files that came to the door for the other kind, and name the right one."""
    tables, drawn = by_kind(files)
    if model is TableOptions and is_segmentation(files):
        message = (
            "This is an image or a file of outlines, and no table. Send it to "
            "/v1/segmentations/estimate, or in Python to estimate_segmentation()."
        )
        raise InputError.at([], message, "wrong_route")
    if model is SegmentationOptions and (table := next(filter(holds_areas, tables), None)):
        message = say(
            "{} is a table, and no label image. Send it to /v1/tables/estimate, or in Python to "
            "estimate_table().{}",
            Name(table.name) if table.name else "This",
            " Beside images, only a key without areas is read." * bool(drawn),
        )
        raise InputError.at([], message, "wrong_route")


def _read_drawn(
    files: Sequence[AnyFile], options: SegmentationOptions, limits: Limits, progress: Progress
) -> TableContent:
    from cavalieri.reading.segmentations.reader import read_segmentations  # tables never need it

    columns = {"specimen_column", "condition_column", "stratum_column"}
    of_keys = options.model_dump(include=columns, exclude_none=True)
    tables = by_kind(files)[0]
    keys, others = split_keys(tables, TableOptions(**of_keys))
    if of_keys and not keys:
        message = "This names a column of a key, and there is no key among the files: add one."
        raise InputError.at([min(of_keys)], message, "contradiction", ((min(of_keys), ""),))
    are_keys = set(map(id, tables)) - set(map(id, others))
    drawn = [Segmentation(*file) for file in files if id(file) not in are_keys]
    if not drawn:
        raise InputError.at([], "There is no image or outline: send the file itself.", "no_data")
    return with_keys(read_segmentations(drawn, options, limits, progress), keys)
