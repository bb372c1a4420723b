"""Checks for columns of areas or errors that were not used, and for areas that are tilted."""

from collections.abc import Iterator
from math import cos, radians
from statistics import fmean

from cavalieri.common.messages import Name, joined, names, say
from cavalieri.reading.doubts import Doubt
from cavalieri.reading.tables.asking import answer, as_areas, ask, ignoring, listed
from cavalieri.reading.tables.patterns import errors_of, is_a_statistic, may_name_a_region
from cavalieri.reading.tables.record import Layout
from cavalieri.reading.tables.table import Column
from cavalieri.reading.tables.vocabulary import Cue, Meaning, is_pixels, read_header, unit_in

_NEGLIGIBLE_BIAS = 0.001
# Beside areas with a unit, whole numbers up to this are grades or codes.
_HIGHEST_SCORE = 10


def unused_areas(layout: Layout) -> Iterator[Doubt]:
    """Ask about unused columns that may hold areas."""
    used, table = layout.area_columns, layout.table
    if doubtful := [c for c in layout.spare if _may_hold_more(layout, c)]:
        message = say(
            "The {} were taken from {}, and not from {}. To read more columns, name each with "
            "`area_column`.",
            "areas" if layout.kind == "areas" else "counts",
            listed(used),
            listed(doubtful),
        )
        answers = [as_areas("Read them too", used + doubtful)]
        if table.turned == "unfolded":
            template = "Nothing was read from {}. Head each section's column like the others."
            message, answers = say(template, listed(doubtful)), [answer("They are sections")]
        yield ask("columns_unused", message, *answers, columns=())


def areas_left_out(layout: Layout) -> Iterator[Doubt]:
    """Say why each column in a unit of area that is plainly not wanted was not read."""
    columns = (c for c in layout.spare if c.header.has_unit(2))
    told = {c.name: reason for c in columns if (reason := _why_unused(layout, c))}
    told |= {h.text: "it is empty" for h in layout.table.empty if h.has_unit(2)}
    if told:
        reasons = {reason: [n for n in told if told[n] == reason] for reason in told.values()}
        lines = [
            say("Nothing was read from {}: {}.", names(own), reason)
            for reason, own in reasons.items()
        ]
        yield ask("areas_left_out", joined([*lines, "`area_column` chooses the columns."]))


def _why_unused(layout: Layout, column: Column) -> str:
    """Return why a column of areas is plainly not wanted, or "" if nothing shows that."""
    used = layout.area_columns
    if layout.named("area"):
        return "`area_column` names another"
    if layout.kind != "areas":
        return "the counts were read instead"
    if column.has(Cue.DERIVED) or (
        column.meaning is Meaning.ERROR and not column.has(Cue.INITIALS)
    ):
        return "its header names an error, or something worked out from the areas"
    if column.header.in_pixels and any(column.header.is_like(c.header) for c in used):
        return "it holds the same areas in pixels"
    if is_a_statistic(column, used):
        return "it is a sum or a statistic of the others"
    return "it stands once for all its row's sections" if layout.table.turned == "unfolded" else ""


def _may_hold_more(layout: Layout, column: Column) -> bool:
    """Tell whether an unused column may hold one more region's or specimen's areas."""
    used = layout.area_columns
    if column.header.has_unit(2) or column.holds_areas or may_name_a_region(column, used):
        return not _why_unused(layout, column)
    if layout.table.turned == "unfolded":  # a column after the sections may be one more
        unknown = read_header(column.name).meaning is Meaning.UNKNOWN
        return unknown and column.numeric and column.meaning is Meaning.OTHER
    if layout.named("area") or layout.kind == "points" or any(c.has(Cue.PLAIN_AREA) for c in used):
        return False
    return column.numeric and not column.header.unit and _is_a_peer(column, used)


def _is_a_peer(column: Column, used: list[Column]) -> bool:
    """Tell whether numbers without a unit may be of a kind with the columns that were read."""
    if column.has(Cue.INITIALS):
        return not (any(c.holds_areas for c in used) or is_a_statistic(column, used))
    if column.meaning is not Meaning.UNKNOWN:
        return False
    score = column.is_whole and max(column.sample, default=0) <= _HIGHEST_SCORE
    other = any(map(column.has, (Cue.NO_AREA, Cue.SITES, Cue.ATLAS, Cue.OWN_AXIS)))
    other = other or column.is_an_identifier or (score and all(c.header.unit for c in used))
    return (
        not (other or column.is_a_setting) and len(column.sample) > len(column.first_numbers) / 10
    )


def unused_total(layout: Layout) -> Iterator[Doubt]:
    """Ask about a total that is not the sum of the columns which were guessed to hold the areas."""
    used = layout.area_columns
    if layout.named("area") or any(c.holds_areas for c in used):
        return
    for column in layout.spare:
        if column.has(Cue.SUM) and column.numeric and not is_a_statistic(column, used):
            message = say(
                "{} was not read, though it is not the sum of {}. If it holds the areas, name it "
                "with `area_column`.",
                Name(column.name),
                listed(used),
            )
            answers = as_areas("Only it", [column]), as_areas("It too", [*used, column])
            yield ask("columns_unused", message, *answers)


def unused_errors(layout: Layout) -> Iterator[Doubt]:
    """Point out a column of the areas' errors that was too doubtful to use."""
    if layout.wide or layout.errors or layout.kind != "areas":
        return
    found = errors_of(layout.area_columns[0], layout.spare)
    if found and layout.options.area_error is None:
        message = say(
            "{} was not used. If it holds the error of each area, name it with `error_column`, and "
            "the error bar will include it.",
            Name(found[0].name),
        )
        use = answer("It holds the areas' errors", error_column=found[0].name)
        other = ignoring("It is something else", layout.table, found[0])
        yield ask("errors_unused", message, use, other)


def unused_units(layout: Layout) -> Iterator[Doubt]:
    """Ask about a column of units that contradicts the unit in the areas' header."""
    used = layout.area_columns
    if layout.kind != "areas" or layout.options.area_unit or not used[0].header.unit:
        return
    for column in (c for c in layout.spare if c.names_units_of_area):
        named = (n for n in sorted(column.distinct) if unit_in(n) or is_pixels(n))
        if other := next((n for n in named if all(unit_in(n) != c.header.unit for c in used)), ""):
            message = say(
                "{} says {}, but the areas were read in the unit of their header. If the column is "
                "right, remove the unit from the header.",
                Name(column.name),
                Name(other),
            )
            yield ask("units_differ", message, answer("The column is right"))


def tilted_areas(layout: Layout) -> Iterator[Doubt]:
    """Warn that Spinal Cord Toolbox multiplies each area by the cosines of the cord's angles."""
    share = 1.0
    for column in [] if layout.measured else [c for c in layout.spare if c.has(Cue.TILT)]:
        angles = (column.numbers[k] for k in layout.kept)
        share *= fmean([cos(radians(a)) for a in angles if a is not None and abs(a) < 90] or [1])
    if 1 - share > _NEGLIGIBLE_BIAS:
        message = say(
            "The areas are at right angles to the cord, and the slices are not. With the slice "
            "thickness as the distance, the volumes are about {:.1%} too low. Export them again "
            "without angle correction.",
            1 - share,
        )
        yield ask("tilted_areas", message, answer("The areas were corrected for the tilt"))
