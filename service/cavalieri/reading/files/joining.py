"""Tells whether each of several tables holds one section, and joins those that do."""

from dataclasses import replace
from statistics import median

from cavalieri.common.cures import Answer, giving
from cavalieri.common.errors import InputError
from cavalieri.common.messages import Choice, say
from cavalieri.reading.doubts import Doubt, refusal
from cavalieri.reading.files.paths import mark_sections
from cavalieri.reading.tables.cells.sheet import MAX_CELLS, MAX_COLUMNS, Cell, too_large
from cavalieri.reading.tables.decide import first_look
from cavalieri.reading.tables.names import names_one_section, numbers_in_names, split_label
from cavalieri.reading.tables.single import Opened
from cavalieri.reading.tables.table import Column
from cavalieri.reading.tables.vocabulary import AXES, Meaning, numbers_a_specimen, read_header

_FILE = "File"
_HOLDS = {
    "sections": "one section, with a row per outline",
    "specimens": "one specimen, with a row per section",
}
# Numbered files with fewer rows than this are more likely sections than specimens.
_LEAST_STACK = 4


def are_sections(files: list[Opened]) -> tuple[bool, list[Doubt]]:
    """Tell whether each file is one section, with a doubt where the tables do not show it."""
    if stated := files[0].options.files_are:
        return stated == "sections", []
    shown = []
    for file in files:
        shown.append(_shows_one_section(file))
        if shown[-1] is False:
            return False, []
    if all(shown):
        return True, []
    paths = [file.name for file in files]
    short = median(len(file.table.rows) for file in files) < _LEAST_STACK
    sections = mark_sections(paths) or bool(short and numbers_in_names(paths))
    taken, other = ("sections", "specimens") if sections else ("specimens", "sections")
    message = say(
        "Each file was taken as {}. If each is {}, set `files_are` to {}.",
        _HOLDS[taken],
        _HOLDS[other],
        Choice("files_are", other),
    )
    answers = (Answer(f"Each file is one {other[:-1]}", giving(files_are=other)),)
    return sections, [Doubt("files_assumed", message, giving(files_are=other), answers=answers)]


def _shows_one_section(file: Opened) -> bool | None:
    """Tell whether a table holds one section. None where it does not show that."""
    try:
        look = first_look(file.table, file.options)
    except InputError:
        return None
    if file.export or look.has_lengths:
        return False
    axis = look.axis
    if axis.column and axis.column.meaning is not Meaning.INDEX:
        return len(set(axis.places) - {None}) < 2
    regions = [c for c in look.regions if len(c.distinct) == len(c.cells)]
    named = look.image and all(
        names_one_section(split_label(n)[0]) and not numbers_a_specimen(n.partition(".")[0])
        for n in look.image.distinct
    )
    return bool(regions or named or look.exported or len(file.table.rows) == 1) or None


def join(files: list[Opened]) -> Opened:
    """Return one table, whose first column names each row's section as an image's name would."""
    tables = [file.table for file in files]
    kinds = {c.name: c for table in reversed(tables) for c in table.columns}
    order = list(dict.fromkeys(c.name for table in tables for c in table.columns))
    if len(order) > MAX_COLUMNS or len(order) * sum(len(t.rows) for t in tables) > MAX_CELLS:
        raise too_large()
    cells: dict[str, list[Cell]] = {name: [] for name in order}
    scales: dict[str, list[float]] = {name: [] for name in order}
    overflowing, start = set[int](), 0
    for table in tables:
        own, count = {c.name: c for c in table.columns}, len(table.rows)
        for name in order:
            cells[name] += own[name].cells if name in own else [""] * count
            scales[name] += _scales(own.get(name), kinds[name], count)
        overflowing |= {start + k for k in table.overflowing}
        start += count
    title = next(
        f"{_FILE}{' name' * k}"
        for k in range(len(order) + 1)
        if f"{_FILE}{' name' * k}" not in kinds
    )
    first = Column(0, title, read_header(_FILE), tuple(_section_names(files)))
    columns = [
        replace(
            kinds[name],
            cells=tuple(cells[name]),
            scales=tuple(scales[name]) if set(scales[name]) - {1} else None,
        )
        for name in order
    ]
    table = replace(
        tables[0],
        columns=[first, *columns],
        empty=[header for header in tables[0].empty if header.text not in kinds],
        rows=[row for table in tables for row in table.rows],
        skipped=[
            (row, f"{why}, in {file.name}") for file in files for row, why in file.table.skipped
        ],
        overflowing=overflowing,
        files=[file.name for file in files for _ in file.table.rows],
        turned=None,
        across=None,
    )
    return Opened("", table, files[0].options)


def _scales(own: Column | None, joint: Column, count: int) -> list[float]:
    """Return the factors to the joint unit, since cells may have another in each file."""
    if own is None:
        return [1.0] * count
    units = own.header.unit, joint.header.unit
    factor = units[0].per(units[1]) if units[0] and units[1] else 1.0
    return [scale * factor for scale in own.scales or [1.0] * count]


def _section_names(files: list[Opened]) -> list[str]:
    """Name each row's section: by its image where those are numbered, or else by its file."""
    labels = []
    for file in files:
        image = next(
            (c for c in file.table.columns if c.meaning is Meaning.IMAGE and not c.numeric), None
        )
        labels.append(
            [split_label(name) for name in image.names] if image else [[""]] * len(file.table.rows)
        )
    images = [
        file.name[: file.name.rfind("/") + 1] + rows[0][0]
        for file, rows in zip(files, labels, strict=True)
    ]
    by_file = [file.name for file in files]
    distinct = all(rows[0][0] for rows in labels) and len(set(images)) == len(images)
    titles = images if distinct and numbers_in_names(images) else by_file
    placed = any(c.meaning in AXES for c in files[0].table.columns)
    if not (
        placed
        or numbers_in_names(titles)
        or files[0].options.section_column
        or files[0].options.position_column
    ):
        message = say(
            "Each file holds one section, and the names do not show its number. Name them as in "
            "rat1_s07.csv. If each file is a specimen, set `files_are` to {}.",
            Choice("files_are", "specimens"),
        )
        raise refusal("files_are", message, "ambiguous_column", ())
    return [
        ":".join(["s" * title.isdigit() + title, *label[1:2]])
        for title, rows in zip(titles, labels, strict=True)
        for label in rows
    ]
