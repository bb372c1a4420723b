"""Signs that a table which reads without fault may mean something else."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from itertools import islice, pairwise
from math import cos, radians
from statistics import fmean, median, pvariance

from cavalieri.common.cures import giving
from cavalieri.common.wording import listed, quoted
from cavalieri.reading.doubts import Doubt
from cavalieri.reading.tables.layout.axis import per_slide
from cavalieri.reading.tables.layout.humps import is_a_hump
from cavalieri.reading.tables.layout.ranges import refuse_unequal_ranges
from cavalieri.reading.tables.layout.record import Layout
from cavalieri.reading.tables.layout.summaries import has_results
from cavalieri.reading.tables.names import continues, names_one_section, runs_of
from cavalieri.reading.tables.table import SAMPLED_ROWS, Column
from cavalieri.reading.tables.vocabulary import (
    Meaning,
    names_a_section,
    numbers_a_specimen,
    words_of,
)
from cavalieri.schemas.table_options import TableOptions

_SUSPECTS = 20
_TILTS = ("mean angle ap", "mean angle rl")
_NEGLIGIBLE_BIAS = 0.001


def check_signs(layout: Layout, options: TableOptions) -> Iterator[Doubt]:
    column = layout.axis.column
    if column is None and layout.lengths is None:
        refuse_unequal_ranges([c for c in layout.table.columns if c not in layout.choice.values])
        yield Doubt(
            "rows_as_sections",
            "No column numbers the sections, so each row was taken as the next one. If a section "
            "has several rows, add such a column, or name it with `section_column`.",
        )
    yield from _check_tilt(layout)
    yield from _check_strays(layout)
    if column and not column.numeric and layout.axis.stems:
        yield from _check_image_names(layout, column)
    if len(layout.values) > 2 and not (layout.table.turned or options.sections_in):
        yield from _check_direction(layout)


def _check_strays(layout: Layout) -> Iterator[Doubt]:
    """A slip in one name or condition takes a section out of its specimen."""
    subjects, kept = layout.labels.subjects, layout.rows.kept
    sizes = Counter(subjects)
    if 1 not in sizes.values() or not layout.axis.column:
        return
    runs = runs_of(zip(subjects, (layout.axis.places[k] for k in kept), strict=True))
    pairs = (sorted(pair, key=sizes.__getitem__) for pair in pairwise(subjects))
    suspects = (pair for pair in pairs if sizes[pair[0]] == 1 and sizes[pair[1]] > 2)
    for stray, other in islice(suspects, _SUSPECTS):
        lone, own = runs[stray], runs[other]
        if not (lone and own) or lone[0] in own:
            continue
        if min(own) < lone[0] < max(own) or continues(own, lone) or continues(lone, own):
            message = (
                f"{quoted(stray)} has a single row, whose section {quoted(other)} lacks. If they "
                "are one specimen, correct that row's names."
            )
            yield Doubt("stray_name", message, names=(stray, other))
            return


def _check_tilt(layout: Layout) -> Iterator[Doubt]:
    """Spinal Cord Toolbox multiplies each slice's area by the cosines of the cord's two angles."""
    tilts = [c for c in layout.table.columns if c.header.words in _TILTS]
    if not tilts or layout.measured:
        return
    share = 1.0
    for column in tilts:
        angles = (column.numbers[k] for k in layout.rows.kept)
        share *= fmean([cos(radians(a)) for a in angles if a is not None and abs(a) < 90] or [1])
    if 1 - share > _NEGLIGIBLE_BIAS:
        yield Doubt(
            "tilted_areas",
            "The areas are at right angles to the cord, and the slices are not. With the slice "
            f"thickness as the distance, the volumes are about {1 - share:.1%} too low. Export "
            "them again without angle correction.",
        )


def _check_image_names(layout: Layout, column: Column) -> Iterator[Doubt]:
    """Section numbers and specimens that were both taken from names can be confused."""
    axis, kept, groups = layout.axis, layout.rows.kept, layout.choice.groups
    runs = runs_of(zip(axis.stems or (), axis.places, strict=True))
    if len(runs) == 1 and len(kept) >= 2 * len(column.distinct) and not layout.table.files:
        title = column.titles[kept[0]]
        if (numbers_a_specimen(title) and not groups.region) or _each_has_a_profile(layout):
            yield Doubt(
                "images_as_sections",
                f"Images such as {quoted(title)} were taken as the sections of one specimen. If "
                f"each is a specimen with a row per section, give {quoted(column.name)} as "
                "`group_by`.",
                giving(group_by=[c.name for c in (column, *layout.labels.columns)]),
            )
    elif len(runs) == 1 and has_results(layout) and not names_one_section(column.titles[kept[0]]):
        message = (
            f"Images such as {quoted(column.titles[kept[0]])} were taken as the sections of one "
            "specimen. If each row sums up a specimen, send the table of sections instead."
        )
        yield Doubt("images_as_sections", message, ())
    elif len(runs) > 1 and not groups.specimen:
        follows = ((a, b) for a, b in pairwise(runs) if continues(runs[a], runs[b]))
        if pair := next((p for p in follows if not _are_numbered_apart(p)), None):
            yield Doubt(
                "numbering_continues",
                f"{listed(list(pair))} were taken as different specimens, though the section "
                "numbers of one follow the other's. If they are one, add a column that names the "
                "specimen.",
            )
        elif not (layout.choice.named.section or layout.table.files) and _join_up(layout):
            raise per_slide(column, "begin again, as on each slide, while the areas go on")


def _each_has_a_profile(layout: Layout) -> bool:
    """Whether the rows of each supposed section rise and fall as a stack's areas do."""
    rows = defaultdict(list)
    for k, region in zip(layout.rows.kept[:SAMPLED_ROWS], layout.labels.regions, strict=False):
        rows[layout.axis.places[k], region].append(layout.values[0][k] or 0.0)
    profiles = sum(len(areas) > 3 and is_a_hump(areas) for areas in rows.values())
    return profiles > max(1, 0.7 * len(rows))


def _join_up(layout: Layout) -> bool:
    """Whether the supposed specimens, one after the other, make the profile of a single object."""
    kept, subjects = layout.rows.kept, layout.labels.subjects
    blocks = 1 + sum(a != b for a, b in pairwise(subjects))
    if len(kept) < 6 or blocks != len(set(subjects)) or len(set(layout.labels.regions)) > 1:
        return False
    areas = [layout.values[0][k] or 0.0 for k in kept]
    return not _are_numbered_apart(set(subjects)) and is_a_hump(areas, 1.4)


def _are_numbered_apart(names: Collection[str]) -> bool:
    """Such as rat1 and rat2."""
    ends = {tuple(words_of(name).split()[-2:]) for name in names if numbers_a_specimen(name)}
    return len(ends) == len(names)


def _check_direction(layout: Layout) -> Iterator[Doubt]:
    """An object's areas rise and fall along its sections, far more than between specimens."""
    axis, columns = layout.axis.column, layout.choice.values
    if layout.choice.named.areas or (axis and axis.meaning not in (Meaning.UNKNOWN, Meaning.INDEX)):
        return
    rows = [[values[k] for values in layout.values] for k in layout.rows.kept[:50]]
    whole = [[v for v in row if v is not None] for row in rows if None not in row]
    whole = [row for row in whole if 0 <= min(row) <= max(row) < 1e30]
    numbered = all(names_a_section(c.header.label, in_full=False) for c in columns)
    if len(whole) < 2:
        return
    across, down = (
        median(map(pvariance, lines)) for lines in (whole, list(zip(*whole, strict=True)))
    )
    humps = 2 * sum(map(is_a_hump, whole)) > len(whole)
    if (numbered and (across > down or humps)) or (across > 2 * down and humps):
        yield Doubt(
            "sections_may_be_columns",
            f"Each row was taken as a section, and each column, such as {quoted(columns[0].name)}, "
            "as an object. If it is the other way round, set `sections_in` to columns.",
            giving(sections_in="columns"),
        )
