"""Checks what was taken for the sections: rows, images or columns."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import pairwise
from statistics import median, pvariance

from cavalieri.common.messages import Choice, Name, names, say
from cavalieri.reading.doubts import Doubt
from cavalieri.reading.tables.asking import answer, ask
from cavalieri.reading.tables.names import continues, names_one_section, runs_of
from cavalieri.reading.tables.patterns import is_a_hump, most
from cavalieri.reading.tables.record import Layout
from cavalieri.reading.tables.rows.axis import per_slide
from cavalieri.reading.tables.rows.ranges import refuse_unequal_ranges
from cavalieri.reading.tables.table import sound
from cavalieri.reading.tables.vocabulary import Cue, Meaning, numbers_a_specimen, specimen_in

_SAMPLED_ROWS = 50


def rows_as_sections(layout: Layout) -> Iterator[Doubt]:
    """Say that each row was taken as the next section, and refuse rows that stand for ranges."""
    if layout.axis.column is None and layout.lengths is None:
        refuse_unequal_ranges([c for c in layout.table.columns if c not in layout.area_columns])
        message = (
            "No column numbers the sections, so each row was taken as the next one. If a section "
            "has several rows, add such a column, or name it with `section_column`."
        )
        yield ask("rows_as_sections", message, answer("A column numbers them", section_column=None))


def _runs_in_names(layout: Layout) -> dict[str, list[float]]:
    """Return each specimen's section numbers, where both were read from names."""
    column, places, _, stems, _ = layout.axis
    return (
        runs_of(zip(stems, places, strict=True)) if column and stems and not column.numeric else {}
    )


def images_as_sections(layout: Layout) -> Iterator[Doubt]:
    """Ask whether images that were taken as the sections of one specimen are specimens."""
    column = layout.axis.column
    if not column or len(_runs_in_names(layout)) != 1:
        return
    title = column.titles[layout.kept[0]]
    taken = say("Images such as {} were taken as the sections of one specimen.", Name(title))
    if len(layout.kept) >= 2 * len(column.distinct) and not layout.table.files:
        named = numbers_a_specimen(title) and not any(layout.labels.regions)
        if named or _each_has_a_profile(layout):
            cure = "{} If each is a specimen with a row per section, give {} as `group_by`."
            apart = [c.name for c in (column, *layout.labels.columns)]
            specimens = answer("Each image is a specimen", group_by=apart)
            yield ask("images_as_sections", say(cure, taken, Name(column.name)), specimens)
    elif layout.table.has_results and not names_one_section(title):
        cure = "{} If each row sums up a specimen, send the table of sections instead."
        yield ask("images_as_sections", say(cure, taken), answer("Each row sums up a specimen"))


def _each_has_a_profile(layout: Layout) -> bool:
    """Tell whether the rows of each supposed section rise and fall as a stack's areas do."""
    rows = defaultdict(list)
    for row in layout.sample:
        rows[row.place, row.region].append(row.area)
    profiles = sum(len(areas) > 3 and is_a_hump(areas) for areas in rows.values())
    return profiles > max(1, 0.7 * len(rows))


def numbering_continues(layout: Layout) -> Iterator[Doubt]:
    """Ask about specimens in image names whose section numbers run on."""
    if not layout.labels.specimen and (pairs := _continuing(_runs_in_names(layout))):
        message = say(
            "{} were taken as different specimens, though the section numbers of one follow the "
            "other's. If they are one, add a column that names the specimen.",
            names(pairs[0]),
        )
        stems = {stem for pair in pairs for stem in pair}
        rows = [k for k, stem in enumerate(layout.axis.stems or ()) if stem in stems]
        yield ask("numbering_continues", message, answer("They are one specimen"), rows=rows)


def numbering_begins_again(layout: Layout) -> Iterator[Doubt]:
    """Refuse specimens in image names whose areas run on, or ask if the first is a whole object."""
    column, runs = layout.axis.column, _runs_in_names(layout)
    told = layout.labels.specimen or layout.named("section") or layout.table.files
    if not column or len(runs) < 2 or told or _continuing(runs) or not _join_up(layout):
        return
    if not is_a_hump(
        [row.area for row in layout.sample if row.subject == layout.sample[0].subject]
    ):
        fault = "begin again, as on each slide, while the areas go on"
        raise per_slide(layout.table, column, fault)
    message = say(
        "{} were taken as different specimens, though the areas of one follow the other's. If they "
        "are slides of one, number its sections throughout.",
        names(runs),
    )
    yield ask("numbering_continues", message, answer("They are one specimen"))


def _continuing(runs: dict[str, list[float]]) -> list[tuple[str, str]]:
    pairs = (pair for pair in pairwise(runs) if continues(runs[pair[0]], runs[pair[1]]))
    return [pair for pair in pairs if not _are_numbered_apart(pair)]


def _join_up(layout: Layout) -> bool:
    """Tell whether the supposed specimens, one after the other, make a single object's profile."""
    kept, subjects = layout.kept, layout.labels.subjects
    blocks = 1 + sum(a != b for a, b in pairwise(subjects))
    if len(kept) < 6 or blocks != len(set(subjects)) or len(set(layout.labels.regions)) > 1:
        return False
    areas = [layout.values[0][k] or 0.0 for k in kept]
    return not _are_numbered_apart(set(subjects)) and is_a_hump(areas, 1.4)


def _are_numbered_apart(stems: Collection[str]) -> bool:
    """Tell whether names are plainly different specimens', as rat1 and rat2 are."""
    return len(set(map(specimen_in, stems)) - {None}) == len(stems)


def sections_across(layout: Layout) -> Iterator[Doubt]:
    """Ask whether the sections run across the columns, where the areas rise and fall that way."""
    axis, columns = layout.axis.column, layout.area_columns
    told = layout.table.turned or layout.options.sections_in or layout.named("area")
    placed = axis and (axis.header.unit or axis.meaning not in (Meaning.UNKNOWN, Meaning.INDEX))
    if len(columns) > 2 and not (told or placed) and _run_along_the_rows(layout):
        message = say(
            "Each row was taken as a section, and each column, such as {}, as an object. If it is "
            "the other way round, set `sections_in` to {}.",
            Name(columns[0].name),
            Choice("sections_in", "columns"),
        )
        turned = answer("Each column is a section", sections_in="columns")
        yield ask("sections_may_be_columns", message, turned)


def _run_along_the_rows(layout: Layout) -> bool:
    columns = layout.area_columns
    cells = (sound([own[k] for own in layout.values]) for k in layout.kept[:_SAMPLED_ROWS])
    rows = [[v for v in row if v is not None and v >= 0] for row in cells]
    if len(rows := [row for row in rows if len(row) == len(columns)]) < 2:
        return False
    across, down = (median(map(pvariance, lines)) for lines in (rows, zip(*rows, strict=True)))
    humps = most(map(is_a_hump, rows))
    if all(c.has(Cue.A_SECTION_OR_S) for c in columns):
        return across > down or humps
    return across > 2 * down and humps
