"""Reads several tables as one study. A file that cannot be read spoils no other."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from cavalieri.common.cures import Answer, giving
from cavalieri.common.errors import InputError
from cavalieri.common.limits import MAX_BATCH_ITEMS
from cavalieri.common.messages import Choice, names, say
from cavalieri.reading.doubts import Doubt, refusal
from cavalieri.reading.files.joining import are_sections, join
from cavalieri.reading.files.paths import file_paths
from cavalieri.reading.files.specimens import (
    ByPath,
    as_study,
    file_readings,
    first_fault,
    named_by_paths,
)
from cavalieri.reading.tables.cells import Unpacked
from cavalieri.reading.tables.cells.sheet import MAX_TOTAL_SECTIONS, beyond_limit
from cavalieri.reading.tables.single import Opened, Read, TableContent, open_table, read_opened
from cavalieri.reading.tables.stacks.stack import TableStack
from cavalieri.reading.tables.vocabulary import Meaning
from cavalieri.schemas.table_options import TableOptions

MAX_FILES = 1000
_PARTS = {Meaning.REGION, Meaning.SIDE}


def read_study(unpacked: Sequence[Unpacked], options: TableOptions) -> TableContent:
    """Read two or more tables, each as a specimen or each as a section."""
    by_path = dict(zip(file_paths([file.name for file in unpacked]), unpacked, strict=True))
    sent = {path: file.name for path, file in by_path.items()}
    files, faults = [], {}
    for path, file in by_path.items():
        try:
            files.append(open_table(path, file.opened(), options))
        except InputError as error:
            faults[path] = _unless_too_long(error)
    if not files:
        raise first_fault(faults)
    per_section, doubts = are_sections(files)
    if per_section:
        return _as_sections(files, faults, sent).with_doubts(doubts)
    reads, unread = _read_each(files)
    _check_alike(list(reads.values()), options)
    contents = faults | unread | _without_column_names(reads)
    # A column that places each file's rows shows that they are sections.
    placed = all(read.layout.axis.measured for read in reads.values())
    study = as_study({path: contents[path] for path in sent}, sent)
    return study.with_doubts([*([] if placed else doubts), *_copies(by_path)])


def _as_sections(
    files: list[Opened], faults: Mapping[str, InputError], sent: Mapping[str, str]
) -> TableContent:
    read = read_opened(join(files))
    content, layout = read.content, read.layout
    if not layout.labels.specimen:
        by_path: ByPath = {}
        for stack in content.stacks:
            by_path.setdefault(stack.specimen, []).append(stack.renamed(""))
        named = named_by_paths(content, by_path)
        content = replace(named, doubts=(*content.doubts, *named.doubts))
    rows = Counter((layout.table.files or [])[k] for k in layout.kept)
    reading = content.reading.model_copy(update={"files": file_readings(sent, rows, faults)})
    return replace(content, reading=reading).with_doubts([_unread(faults)] if faults else [])


def _unread(faults: Mapping[str, InputError]) -> Doubt:
    message = say(
        "{} could not be read, and their sections count as lost. If nothing was found on them, set "
        "`missing` to {}.",
        names(faults),
        Choice("missing", "empty"),
    )
    cure = giving(missing="empty")
    answers = (Answer("Nothing was found on them", cure), Answer("I will correct those files"))
    return Doubt("files_unread", message, cure, answers=answers)


def _read_each(files: list[Opened]) -> tuple[dict[str, Read], dict[str, InputError]]:
    reads, faults, stacks, sections = {}, {}, 0, 0
    for file in files:
        try:
            reads[file.name] = read = read_opened(file)
        except InputError as error:
            faults[file.name] = _unless_too_long(error)
            continue
        stacks += len(read.stacks)
        sections += sum(len(stack.values) for stack in read.stacks)
        if stacks > MAX_BATCH_ITEMS or sections > MAX_TOTAL_SECTIONS:
            raise beyond_limit(f"{MAX_BATCH_ITEMS:,} stacks and {MAX_TOTAL_SECTIONS:,} sections")
    return reads, faults


def _unless_too_long(error: InputError) -> InputError:
    """Return a file's error, but raise a limit's, so that many files do not multiply the work."""
    if error.detail[0]["type"] == "too_long":
        raise error
    return error


def _check_alike(reads: list[Read], options: TableOptions) -> None:
    """Refuse files so unlike that one option would mean something else in each."""
    if len({read.layout.kind == "cells" for read in reads}) > 1:
        message = "Some files hold counts of cells, and others areas: send each kind on its own."
        raise InputError.at([], message, "contradiction")
    by_options = {r.layout.units.length for r in reads if not r.layout.measured} - {None}
    bare = isinstance(options.spacing or options.cut_thickness, float) and not options.length_unit
    if bare and len(by_options) > 1:
        message = (
            "The files have different units, so the distance needs its own: write it as 240um, "
            "or give `length_unit`."
        )
        raise refusal("length_unit", message, "wrong_unit")
    if options.area_per_point and len({read.layout.units.area for read in reads} - {None}) > 1:
        message = "The files have different units: give that of `area_per_point` as `area_unit`."
        raise refusal("area_unit", message, "wrong_unit")


def _without_column_names(reads: Mapping[str, Read]) -> dict[str, TableContent]:
    """Return each file's content, with only those specimens' names that outrank the file's own.

    A header that recurs in several files names a region, and a lone image's name gives way. A
    file whose stacks differ only in their time is one specimen.
    """
    headers = {path: _named_by_headers(read) for path, read in reads.items()}
    counts = Counter(name for own in headers.values() for name in own)
    contents = {}
    for path, read in reads.items():
        stacks = read.stacks
        of_specimens = any(column.header.names_a_specimen for column in read.layout.area_columns)
        if not of_specimens and any(counts[name] > 1 for name in headers[path]):
            stacks = list(map(_as_region, stacks))
        if not read.layout.labels.specimen and len({stack.specimen for stack in stacks}) == 1:
            stacks = [stack.renamed("") for stack in stacks]
        elif {column.meaning for column in read.layout.labels.columns} - _PARTS == {Meaning.TIME}:
            stacks = [replace(s, specimen="") if s.specimen == s.condition else s for s in stacks]
        contents[path] = replace(read.content, stacks=stacks)
    return contents


def _named_by_headers(read: Read) -> set[str]:
    """Return the specimens' names, where the columns of areas gave them."""
    if any(read.layout.labels.subjects) or any(stack.rater for stack in read.stacks):
        return set()
    if not read.layout.wide and not read.layout.header_names_the_object:
        return set()
    return {stack.subject for stack in read.stacks} - {""}


def _as_region(stack: TableStack) -> TableStack:
    region = " / ".join(filter(None, (stack.region, stack.subject)))
    return replace(stack, subject="", specimen="", region=region)


def _copies(files: Mapping[str, Unpacked]) -> list[Doubt]:
    first: dict[bytes, str] = {}
    for path, file in files.items():
        if file.content.strip() and first.setdefault(file.content, path) != path:
            message = say(
                "{} have the same content, and count as two specimens. If one is a copy, leave it "
                "out.",
                names([first[file.content], path]),
            )
            return [Doubt("identical_files", message)]
    return []
