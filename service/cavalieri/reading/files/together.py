"""From several files to one reading and one list of stacks."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from cavalieri.common.errors import InputError
from cavalieri.common.limits import MAX_BATCH_ITEMS
from cavalieri.common.wording import listed, quoted
from cavalieri.reading.doubts import Doubt
from cavalieri.reading.files.paths import NamedConditions, design_in, short_names, specimen_names
from cavalieri.reading.files.per_section import are_sections, join
from cavalieri.reading.files.per_specimen import common_units, in_units, named_by_file, renamed
from cavalieri.reading.tables.cells import Source, read_sheets
from cavalieri.reading.tables.cells.sheet import MAX_CELLS, MAX_ROWS, MAX_TOTAL_SECTIONS
from cavalieri.reading.tables.cells.workbook import check_unpacked_size
from cavalieri.reading.tables.single import Opened, Read, TableContent, open_table, read_opened
from cavalieri.reading.tables.stacks.build import with_doubts
from cavalieri.reading.tables.stacks.stack import TableStack
from cavalieri.schemas.reading import FileReading
from cavalieri.schemas.table_options import TableOptions

MAX_FILES = 1000


def read_study(sources: Sequence[Source], options: TableOptions) -> TableContent:
    """A file that cannot be read spoils no other. The limits hold for all together."""
    if len(sources) > MAX_FILES:
        raise _beyond(MAX_FILES, "files")
    check_unpacked_size([s.content for s in sources if isinstance(s.content, bytes)])
    named = dict(zip(short_names([source.name for source in sources]), sources, strict=True))
    files, faults = _open_all(named, options)
    if not files:
        raise _first(faults)
    per_section, doubts = are_sections(files)
    if per_section:
        read, rows = _as_sections(files, faults, doubts)
    else:
        read, rows, faults = _as_specimens(files, faults, named, options, doubts)
        read = read._replace(doubts=(*read.doubts, *_copies(named)))
    content = read.content
    told = [
        FileReading.model_validate(
            {
                "name": source.name or path,
                "rows_used": rows.get(path, 0),
                "error": faults[path].detail if path in faults else [],
            }
        )
        for path, source in named.items()
    ]
    changes = {"files": told, "rows_used": sum(rows.values())}
    return replace(content, reading=content.reading.model_copy(update=changes))


def _open_all(
    named: dict[str, Source], options: TableOptions
) -> tuple[list[Opened], dict[str, InputError]]:
    files, faults, rows, cells = [], {}, 0, 0
    for path, source in named.items():
        try:
            sheets = read_sheets(source.content, options)
            rows += max((len(sheet.rows) for sheet in sheets), default=0)
            cells += sum(len(row) for sheet in sheets for row in sheet.rows)
            if rows > MAX_ROWS or cells > MAX_CELLS:
                raise _beyond(MAX_ROWS, f"rows and {MAX_CELLS:,} cells")
            files.append(open_table(path, sheets, options))
        except InputError as error:
            faults[path] = _unless_too_long(error)
    return files, faults


def _as_sections(
    files: list[Opened], faults: dict[str, InputError], doubts: list[Doubt]
) -> tuple[Read, dict[str, int]]:
    if faults:
        message = (
            f"{listed(list(faults))} could not be read, and their sections count as lost. If "
            "nothing was found on them, set `missing` to empty."
        )
        doubts = [*doubts, Doubt("files_unread", message, (("missing", "empty"),))]
    read = read_opened(join(files))
    table, rows = read.layout.table, dict.fromkeys((file.name for file in files), 0)
    for k in read.layout.kept:
        rows[(table.files or [])[k]] += 1
    stacks, design = read.stacks, NamedConditions({}, {}, [])
    if not read.layout.labels.specimen:
        paths = dict.fromkeys(stack.specimen for stack in stacks)
        design, names = _design(stacks, paths), specimen_names(paths)
        stacks = [_in_design(renamed(s, names[s.specimen]), s.specimen, design) for s in stacks]
    all_doubts = (*read.doubts, *doubts, *design.doubts)
    return Read(read.layout, with_doubts(stacks, doubts), all_doubts, None, design.control), rows


def _as_specimens(
    files: list[Opened],
    unopened: dict[str, InputError],
    named: dict[str, Source],
    options: TableOptions,
    doubts: list[Doubt],
) -> tuple[Read, dict[str, int], dict[str, InputError]]:
    reads, faults = _read_all(files)
    faults = {path: error for path in named if (error := (unopened | faults).get(path))}
    if not reads:
        raise _first(faults)
    names, units = specimen_names(named), common_units(list(reads.values()), options)
    by_file, noted = named_by_file(reads, names)
    design = _design([stack for own in by_file.values() for stack in own], reads)
    first = next(iter(reads.values()))
    stacks = []
    for path, source in named.items():
        if path in reads:
            own, of_units = in_units(by_file[path], reads[path].layout.units, units)
            noted += of_units
            noted += [
                replace(d, message=f"In {quoted(path)}: {d.message}") for d in reads[path].doubts
            ]
        else:
            unread = TableStack("", kind=first.layout.kind, error=faults[path])
            own = [renamed(unread, names[path])]
        paired = (
            design if {s.specimen for s in own} == {names[path]} else design._replace(paired={})
        )
        stacks += [replace(_in_design(s, path, paired), file=source.name or path) for s in own]
    layout, all_doubts = replace(first.layout, units=units), (*doubts, *noted, *design.doubts)
    read = Read(layout, with_doubts(stacks, doubts), all_doubts, first.program, design.control)
    return read, {path: len(r.layout.kept) for path, r in reads.items()}, faults


def _read_all(files: list[Opened]) -> tuple[dict[str, Read], dict[str, InputError]]:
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
            raise _beyond(MAX_BATCH_ITEMS, f"stacks and {MAX_TOTAL_SECTIONS:,} sections")
    return reads, faults


def _design(stacks: list[TableStack], paths: Collection[str]) -> NamedConditions:
    """From the names, unless a column gives the conditions."""
    return design_in([] if any(stack.condition for stack in stacks) else paths)


def _in_design(stack: TableStack, path: str, design: NamedConditions) -> TableStack:
    condition = design.conditions.get(path, stack.condition)
    return replace(stack, condition=condition, specimen=design.paired.get(path, stack.specimen))


def _copies(named: dict[str, Source]) -> list[Doubt]:
    first: dict[bytes, str] = {}
    for path, (_, content) in named.items():
        if (
            isinstance(content, bytes)
            and content.strip()
            and first.setdefault(content, path) != path
        ):
            message = (
                f"{listed([first[content], path])} have the same content, and count as two "
                "specimens. If one is a copy, leave it out."
            )
            return [Doubt("identical_files", message)]
    return []


def _beyond(limit: int, what: str) -> InputError:
    message = f"The limit for all files together is {limit:,} {what}: send fewer at a time."
    return InputError.at([], message, "too_long")


def _unless_too_long(error: InputError) -> InputError:
    """A limit ends the whole reading, so that no number of files multiplies the work."""
    if error.detail[0]["type"] == "too_long":
        raise error
    return error


def _first(faults: dict[str, InputError]) -> InputError:
    path, error = next(iter(faults.items()))
    return InputError([{**f, "msg": f"In {quoted(path)}: {f['msg']}"} for f in error.detail])
