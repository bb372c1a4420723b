"""Tables that have numbers under the right headers, and still are no stack of sections."""

import re

from cavalieri.common.cures import giving
from cavalieri.common.errors import InputError
from cavalieri.common.wording import quoted
from cavalieri.reading.doubts import refusal
from cavalieri.reading.tables.layout.humps import is_a_hump
from cavalieri.reading.tables.layout.record import Layout
from cavalieri.reading.tables.names import names_one_section
from cavalieri.reading.tables.table import SAMPLED_ROWS, Column
from cavalieri.reading.tables.vocabulary import Meaning, numbers_a_specimen, read_header

NOT_A_STACK = "not_a_stack"
_NEEDED = "A volume needs a row for each of several sections"
_RESULT = re.compile(r"volum|^ce$")
# Names of places along an object, and headers over such names.
_ALONG = re.compile(
    r"\b(ap(ex|ical)|bas(e|al)|mid(dle)?|rostral|caudal|cranial|proximal|distal|top|bottom|first"
    r"|anterior|posterior|head|tail|tip|1st|one|^ii|site|block|level|vertebra|landmark|place)$",
    re.IGNORECASE,
)
_HOW_MANY = re.compile(r"(.* )?(sections|slices|schnitte|coupes)")


def require_stack(layout: Layout) -> None:
    choice, axis, kept = layout.choice, layout.axis, layout.rows.kept
    if choice.named.section or choice.named.position:
        return
    column = axis.column
    # A first column that only rises may list the codes of regions.
    unsure = column and column.meaning in (Meaning.INDEX, Meaning.UNKNOWN, Meaning.IMAGE)
    unnumbered = not column or (unsure and not column.header.unit) or _says_how_many(column)
    if unnumbered and layout.lengths is None:
        # Names stand before their numbers, and remarks after them.
        before = [c for c in layout.table.columns if c.number < choice.values[0].number]
        for text in [column] if column and column.meaning is Meaning.IMAGE else before:
            if not text.numeric and text not in layout.labels.columns:
                _refuse_a_list(layout, text)
    if column is None and choice.image and len(choice.image.distinct) <= len(kept):
        _refuse_one_image(layout, choice.image)
    places = [axis.places[k] for k in kept] if column else kept
    first: dict[tuple[str, str], float | None] = {}
    labels = zip(layout.labels.subjects, layout.labels.regions, strict=True)
    if any(
        first.setdefault(label, place) != place for label, place in zip(labels, places, strict=True)
    ):
        return
    # A small object may meet one section only.
    numbered = (
        column and column.numeric and not (unsure or _HOW_MANY.fullmatch(column.header.words))
    )
    plain = (numbered or len(layout.table.columns) == 1) and len(set(layout.labels.regions)) == 1
    if plain and not has_results(layout):
        return
    # Several rows of one stack with one number get an error of their own.
    if len(first) == len(kept) or (len(first) > 1 and len(set(places)) == 1):
        same = column is not None and len(set(places)) == 1
        if same or (len(first) == 1 and len(layout.values) < 3):
            message = (
                f"This table holds one section, or a summary. {_NEEDED}: send the files of all "
                "the sections together, or choose another `sheet`."
            )
            raise refusal("file", message, NOT_A_STACK, ())
        raise _one_section_each(layout, layout.labels.columns)


def has_results(layout: Layout) -> bool:
    """Such as a column of volumes."""
    return any(_RESULT.search(column.header.words) for column in layout.table.columns)


def _has_a_profile(layout: Layout) -> bool:
    """Whether the rows rise and fall, or stay level, as the sections of one object do."""
    areas = [layout.values[0][k] or 0.0 for k in layout.rows.kept[:SAMPLED_ROWS]]
    return len(areas) > 4 and (is_a_hump(areas) or max(areas) < 1.5 * min(areas))


def _says_how_many(column: Column) -> bool:
    """Such as "Sections" over 8, 6, 8, 7."""
    numbers = [n for n in column.first_numbers if n is not None]
    return bool(_HOW_MANY.fullmatch(column.header.words)) and (
        len(numbers) < 3 or sorted(set(numbers)) not in (numbers, numbers[::-1])
    )


def _refuse_a_list(layout: Layout, column: Column) -> None:
    """One in which each row is a different thing: a setting, a result, a region."""
    kept = layout.rows.kept[:SAMPLED_ROWS]
    names = [name for k in kept if (name := column.names[k])]
    if len(set(names)) < len(names) or len(names) < max(2, 0.9 * len(kept)):
        return
    headers = [read_header(name) for name in names[:40]]
    sizes = [
        h for h in headers if h.meaning in (Meaning.THICKNESS, Meaning.GAP) or "volum" in h.words
    ]
    kinds = {re.sub(r"[\W\d_]+", "", name) for name in names}
    varied = 2 * len(kinds) > len(names) and 2 * sum(len(kind) > 1 for kind in kinds) > len(kinds)
    sizes += [h for h in headers if varied and (h.meaning is Meaning.AREA or (h.unit and h.words))]
    if sizes and len(kinds) > 1:
        message = (
            f"This is a list of settings and results, such as {quoted(sizes[0].text)}. {_NEEDED}: "
            "send that table, or choose it with `sheet`."
        )
        raise refusal("sheet", message, NOT_A_STACK, ())
    results = has_results(layout)
    along = any(map(_ALONG.search, [column.header.words, *names])) or _has_a_profile(layout)
    axis = layout.axis.column
    listing = varied and not along and (len(names) > 2 or results)
    if column.meaning is Meaning.IMAGE and all(map(re.compile(r"\d").search, names)):
        listing = results and all(map(numbers_a_specimen, column.titles[:40]))
    if column.meaning in (Meaning.UNKNOWN, Meaning.IMAGE) and (
        listing or (results and axis and axis.meaning is Meaning.SECTION)
    ):
        raise _one_section_each(layout, [column])


def _refuse_one_image(layout: Layout, image: Column) -> None:
    titles = set(layout.axis.stems or ())
    if len(titles - {""}) != 1:
        return
    title, labels = max(titles), layout.labels
    stacks = len(set(zip(labels.subjects, labels.regions, strict=True)))
    few_rows = stacks > 1 and len(layout.rows.kept) <= 3 * stacks
    of_a_section = names_one_section(title) and not numbers_a_specimen(title)
    if few_rows or (of_a_section and not _has_a_profile(layout)):
        message = (
            f"All rows are outlines on {quoted(title)}, so this is one section. Send the files of "
            "all the sections together. If each row is a section, leave the image's column out "
            "with `ignore_column`."
        )
        raise refusal("file", message, NOT_A_STACK, giving(ignore_column=image.name))


def _one_section_each(layout: Layout, naming: list[Column]) -> InputError:
    names = [column.name for column in naming]
    message = (
        "Every row has a name of its own, as in a summary or a list of the regions on one section. "
        f"{_NEEDED}. If these rows are sections, leave the names out with `ignore_column`."
    )
    if len(layout.values) > 2 and not layout.table.turned:
        message += " If each column is a section, set `sections_in` to columns."
        return refusal("sections_in", message, NOT_A_STACK, giving(sections_in="columns"))
    return refusal("ignore_column", message, NOT_A_STACK, giving(ignore_column=names))
