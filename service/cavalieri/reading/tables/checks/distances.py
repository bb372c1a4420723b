"""Checks that something places the sections, and that positions were not missed or mistaken."""

from collections import defaultdict
from collections.abc import Iterator
from statistics import median

from cavalieri.common.cures import Answer
from cavalieri.common.messages import Name, joined, say
from cavalieri.common.units import parse_quantity
from cavalieri.reading.doubts import Doubt
from cavalieri.reading.tables.asking import (
    answer,
    as_gaps,
    as_positions,
    as_slabs,
    ask,
    ignoring,
    refuse,
)
from cavalieri.reading.tables.checks.lengths import is_of_gaps, is_of_slabs
from cavalieri.reading.tables.patterns import Trend, are_about, most, moves_with, steps_in, trends
from cavalieri.reading.tables.record import Layout
from cavalieri.reading.tables.table import SAMPLED_ROWS, Column
from cavalieri.reading.tables.vocabulary import Cue, Meaning


def no_distance(layout: Layout) -> None:
    """Refuse a table whose sections neither its columns nor the options place."""
    given, axis = layout.units.distances, layout.axis.column
    if layout.measured or given.intended or (axis and given.thickness) or layout.kind == "cells":
        return
    first = answer("Give the distance between sections", spacing=None)
    if given.thickness:
        rest = "in place of `cut_thickness`; or add `every`: 6 if every sixth was measured"
        answers = [answer("Give which sections were measured", every=None)]
        answers.append(answer(first.label, spacing=None, cut_thickness=""))
    elif axis:
        rest = "or `cut_thickness`, the distance per unit of section number"
        answers = [first, answer("Give the cut thickness", cut_thickness=None)]
    else:
        rest, answers = "or name their column with `position_column`", [first]
    hint, likelier, possible = _other_source(layout)
    message = (
        "The file has no positions. Give `spacing`, the distance between sampled sections, {}."
    )
    raise refuse(
        "spacing", "missing", joined([say(message, rest), hint]), *likelier, *answers, *possible
    )


def _other_source(layout: Layout) -> tuple[str, list[Answer], list[Answer]]:
    """Return advice on a column that could place the sections, as a likely or a possible answer."""
    axis, spare = layout.axis.column, layout.spare
    positions = "If {} holds positions, name it with `position_column`."
    if column := next(_suspected_positions(layout), None):
        return say(positions, Name(column.name)), [as_positions(column, layout.options)], []
    lengths = [c for c in spare if c.meaning is Meaning.UNKNOWN and c.header.has_unit(1)]
    gaps = [*filter(is_of_gaps, spare), *(c for c in lengths if c.numeric and not is_of_slabs(c))]
    if gaps:
        hint = say("If {} holds those distances, name it with `gap_column`.", Name(gaps[0].name))
        return hint, [as_gaps(gaps[0])], []
    if column := next(filter(is_of_slabs, spare), None):
        touch = "If the sections are slabs that touch, name {} with `thickness_column`."
        slabs, varies = [as_slabs(column)], len(column.distinct) > 1
        return say(touch, Name(column.name)), slabs if varies else [], [] if varies else slabs
    if axis and axis.numeric and axis.meaning is not Meaning.SECTION:
        return say(positions, Name(axis.name)), [], [as_positions(axis, layout.options)]
    return "", [], []


def unused_positions(layout: Layout) -> Iterator[Doubt]:
    """Ask about a column that may hold positions, and was not used as such."""
    if column := next(_suspected_positions(layout), None):
        message = say(
            "{} may hold the sections' positions, and was not used as such. If it does, name it "
            "with `position_column`; if not, `ignore_column` leaves it out.",
            Name(column.name),
        )
        other = ignoring("It is something else", layout.table, column)
        yield ask("positions_unused", message, as_positions(column, layout.options), other)


def _suspected_positions(layout: Layout) -> Iterator[Column]:
    for column, trend in _trends(layout):
        if layout.measured:
            suspect = bool(trend and trend.linear and not trend.counts_rows)
        elif trend:
            suspect = _moves_like_positions(layout, column, trend)
        else:
            suspect = _has_a_slip(layout, column)
        if suspect:
            yield column


def _trends(layout: Layout) -> Iterator[tuple[Column, Trend | None]]:
    """Yield the columns that could place the sections instead, each with its trend along them."""
    guessed = layout.area_columns if layout.wide and not layout.named("area") else []
    found = [c for c in (*layout.spare, *guessed) if c.may_be_positions]
    if layout.measured:  # "Plane" may number the sections that "Height (cm)" places
        unsure = ("position", "axis_header") in (d[:2] for d in layout.decisions.values())
        found = [c for c in found if unsure and c.header.has_unit(1)]
    if found and (layout.kind != "cells" or layout.wide):
        rows = dict(zip(layout.kept, layout.sample, strict=False))
        first = list(map(rows.get, range(min(len(layout.table.rows), SAMPLED_ROWS))))
        stacks = [row and (row.subject, row.region) for row in first]
        places = [row.place if row else None for row in first]
        yield from trends(found, layout.area_columns, stacks, places)


def _has_a_slip(layout: Layout, column: Column) -> bool:
    """Tell whether a column that is headed as positions, but out of order, may still hold them."""
    headed = column.hints_at_positions and column.header.has_unit(1)
    of_the_object = column.meaning is Meaning.FEATURE or column.has(Cue.TISSUE)
    of_the_object |= moves_with(column.first_numbers, layout.values[0])
    return headed and not of_the_object and len(column.distinct) > 2


def _moves_like_positions(layout: Layout, column: Column, trend: Trend) -> bool:
    options, is_length = layout.options, column.header.has_unit(1)
    if trend.agrees_with(options) or column.has(Cue.CLOCK):
        return False
    if column.hints_at_positions:
        return is_length or not trend.counts_rows
    spacing = parse_quantity(options.spacing or "")
    by_the_spacing = bool(spacing and are_about(trend.gaps, spacing.value))
    if column.has(Cue.SIDEWAYS):  # an oblique object drifts, but seldom by just the spacing
        unplaced = not (spacing or options.cut_thickness)
        return is_length and trend.even and (by_the_spacing or unplaced)
    if is_length:
        return trend.linear or not trend.tapers
    unknown = column.meaning is Meaning.UNKNOWN and not (trend.counts_rows or trend.tapers)
    return unknown and trend.even and (by_the_spacing or trend.linear)


def positions_like_gaps(layout: Layout) -> Iterator[Doubt]:
    """Ask about positions that shuffle the rows, as gaps taken for positions do."""
    column, stacks = layout.axis.column, defaultdict(list)
    guessed = layout.axis.measured and not layout.named("position")
    if not (column and guessed) or column.has(Cue.COORDINATE):
        return
    for subject, region, place, area in layout.sample:
        if place is not None:
            stacks[subject, region].append((place, area))
    if most(_are_like_gaps(rows) for rows in stacks.values() if len(rows) > 2):
        message = say(
            "{} was read as positions, but does not rise or fall down the rows. If it holds the "
            "distances between neighbouring sections, name it with `gap_column`; if the "
            "thicknesses of slabs, with `thickness_column`.",
            Name(column.name),
        )
        answers = [as_gaps(column), as_slabs(column)]
        yield ask("positions_like_gaps", message, *answers[:: -1 if is_of_slabs(column) else 1])


def _are_like_gaps(rows: list[tuple[float, float]]) -> bool:
    """Tell that of a stack's positions, given each row's position and area in the file's order."""
    places = [place for place, _ in rows]
    sizes = places[1:] if places[0] == 0 else places[:-1] if places[-1] == 0 else places
    if min(sizes) <= 0 or max(sizes) > 8 * median(sizes) or min(sizes) < median(sizes) / 4:
        return False
    if len(set(sizes)) <= 2:
        return len(sizes) > 3 or len(set(sizes)) == 1
    rounded = [round(place / max(sizes), 3) for place in places]
    if sorted(rounded) in (rounded, rounded[::-1]):
        return False
    moves = (steps_in(area for _, area in order) for order in (rows, sorted(rows)))
    as_listed, by_place = (sum(map(abs, own)) for own in moves)
    gaps = steps_in(sorted(set(places)))
    if len(gaps) + 1 < len(places):  # a second outline, or a second run, of evenly spaced sections
        narrow = max(places) < 2.5 * min(sizes)
        return narrow and (as_listed < by_place or max(gaps) > 1.5 * min(gaps))
    return as_listed <= by_place or max(gaps) > 2.5 * min(gaps)
