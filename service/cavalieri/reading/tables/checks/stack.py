"""Refuses tables that have numbers under the right headers, and still are no stack of sections."""

import re
from collections.abc import Iterator

from cavalieri.common.errors import InputError
from cavalieri.common.messages import Choice, Name, say
from cavalieri.reading.tables.asking import answer, ignoring, refuse
from cavalieri.reading.tables.names import names_one_section
from cavalieri.reading.tables.patterns import is_a_hump, most
from cavalieri.reading.tables.record import Layout
from cavalieri.reading.tables.table import SAMPLED_ROWS, Column
from cavalieri.reading.tables.vocabulary import Cue, Meaning, numbers_a_specimen, read_header, says

NOT_A_STACK = "not_a_stack"
_SAMPLED_NAMES = 40
_NEEDED = "A volume needs a row for each of several sections"
# A first column that only rises may list the codes of regions.
_UNSURE = (Meaning.INDEX, Meaning.UNKNOWN, Meaning.IMAGE)


def list_of_settings(layout: Layout) -> None:
    """Refuse a table whose rows are named like a thickness, a spacing or a volume."""
    for _, names in _lists(layout):
        headers, varied = [read_header(name) for name in names[:_SAMPLED_NAMES]], _are_varied(names)
        sizes = [
            h
            for h in headers
            if h.meaning in (Meaning.THICKNESS, Meaning.GAP)
            or h.has(Cue.VOLUME)
            or (varied and (h.meaning is Meaning.AREA or (h.unit and not h.blank)))
        ]
        if sizes and len(_kinds(names)) > 1:
            message = say(
                "This is a list of settings and results, such as {}. {}: send that table, or "
                "choose it with `sheet`.",
                Name(sizes[0].text),
                _NEEDED,
            )
            raise refuse("sheet", NOT_A_STACK, message)


def list_of_names(layout: Layout) -> None:
    """Refuse a table whose rows each name another thing, and not a place along one object."""
    results, axis = layout.table.has_results, layout.axis.column
    for column, names in _lists(layout):
        along = column.has(Cue.ALONG) or any(says(name, Cue.ALONG) for name in names)
        listing = _are_varied(names) and (len(names) > 2 or results)
        listing = listing and not (along or _has_a_profile(layout))
        if column.meaning is Meaning.IMAGE and all(re.search(r"\d", name) for name in names):
            listing = results and all(map(numbers_a_specimen, column.titles))
        summary = results and axis and axis.meaning is Meaning.SECTION
        if column.meaning in (Meaning.UNKNOWN, Meaning.IMAGE) and (listing or summary):
            raise _each_its_own(layout, [column])


def _lists(layout: Layout) -> Iterator[tuple[Column, list[str]]]:
    """Yield the columns with another name on each row, unless the sections are numbered."""
    axis, kept = layout.axis.column, layout.kept[:SAMPLED_ROWS]
    unsure = not axis or (axis.meaning in _UNSURE and not axis.header.unit) or _says_how_many(axis)
    if not unsure or layout.lengths or layout.named("section", "position"):
        return
    # Names stand before their numbers, and remarks after them.
    before = [c for c in layout.table.columns if c.number < layout.area_columns[0].number]
    for column in [axis] if axis and axis.meaning is Meaning.IMAGE else before:
        if not column.numeric and column not in layout.labels.columns:
            names = [name for k in kept if (name := column.names[k])]
            if len(set(names)) == len(names) >= 0.9 * len(kept):
                yield column, names


def _says_how_many(column: Column) -> bool:
    """Tell whether a column counts each row's sections, as "Sections" over 8, 6, 8, 7 does."""
    numbers = column.sample
    in_order = len(numbers) > 2 and sorted(set(numbers)) in (numbers, numbers[::-1])
    return column.has(Cue.HOW_MANY) and not in_order


def _kinds(names: list[str]) -> set[str]:
    return {re.sub(r"[\W\d_]+", "", name) for name in names}


def _are_varied(names: list[str]) -> bool:
    """Tell whether most names differ in their words, and not only in a number or a letter."""
    kinds = _kinds(names)
    return 2 * len(kinds) > len(names) and most(len(kind) > 1 for kind in kinds)


def _has_a_profile(layout: Layout) -> bool:
    """Tell whether the rows rise and fall, or stay level, as the sections of one object do."""
    areas = [row.area for row in layout.sample]
    return len(areas) > 4 and (is_a_hump(areas) or max(areas) < 1.5 * min(areas))


def one_image(layout: Layout) -> None:
    """Refuse the outlines on a single image, which are one section."""
    titles = set(layout.axis.stems or ()) - {""} if not layout.axis.column else ()
    images = [c for c in layout.table.columns if c.meaning is Meaning.IMAGE and not c.numeric]
    if len(titles) != 1 or len(images[0].distinct) > len(layout.kept):
        return
    title, stacks = max(titles), len(set(layout.stacks))
    few_rows = stacks > 1 and len(layout.kept) <= 3 * stacks
    of_a_section = names_one_section(title) and not numbers_a_specimen(title)
    if few_rows or (of_a_section and not _has_a_profile(layout)):
        message = say(
            "All rows are outlines on {}, so this is one section. Send the files of all the "
            "sections together. If each row is a section, leave the image's column out with "
            "`ignore_column`.",
            Name(title),
        )
        in_order = ignoring("Each row is a section", layout.table, images[0])
        raise refuse("file", NOT_A_STACK, message, in_order)


def one_section_each(layout: Layout) -> None:
    """Refuse a table in which no stack has two sections, unless it is one small object's."""
    axis, kept, labels = layout.axis, layout.kept, layout.labels
    places = [axis.places[k] for k in kept] if axis.column else kept
    first: dict[tuple[str, str], float | None] = {}
    rows = zip(labels.subjects, labels.regions, places, strict=True)
    several = any(first.setdefault((subject, region), at) != at for subject, region, at in rows)
    if several or layout.named("section", "position") or _are_small_objects(layout):
        return
    same = len(set(places)) == 1
    # Several rows of one stack with one number get an error of their own.
    if len(first) < len(kept) and not (len(first) > 1 and same):
        return
    if (same and axis.column) or (len(first) == 1 and len(layout.values) < 3):
        message = say(
            "This table holds one section, or a summary. {}: send the files of all the sections "
            "together, or choose another `sheet`.",
            _NEEDED,
        )
        raise refuse("file", NOT_A_STACK, message)
    raise _each_its_own(layout, labels.columns)


def _are_small_objects(layout: Layout) -> bool:
    """Tell whether the rows are plainly sections, each the only one that meets its object."""
    column, table = layout.axis.column, layout.table
    sure = column and column.numeric and not (column.meaning in _UNSURE or column.has(Cue.HOW_MANY))
    plain = sure or len(table.columns) == 1
    return bool(plain) and len(set(layout.labels.regions)) == 1 and not table.has_results


def _each_its_own(layout: Layout, naming: list[Column]) -> InputError:
    message = say(
        "Every row has a name of its own, as in a summary or a list of the regions on one section. "
        "{}. If these rows are sections, leave the names out with `ignore_column`.",
        _NEEDED,
    )
    in_order = ignoring("Each row is a section", layout.table, *naming)
    if len(layout.values) < 3 or layout.table.turned:
        return refuse("ignore_column", NOT_A_STACK, message, in_order)
    turn = "{} If each column is a section, set `sections_in` to {}."
    message = say(turn, message, Choice("sections_in", "columns"))
    turned = answer("Each column is a section", sections_in="columns")
    return refuse("sections_in", NOT_A_STACK, message, turned, in_order)
