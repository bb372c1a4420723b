"""The rules that find the column which places the sections."""

from collections.abc import Iterator
from statistics import fmean, median

from cavalieri.common.messages import Name, say
from cavalieri.common.units import parse_quantity
from cavalieri.reading.doubts import Doubt
from cavalieri.reading.tables.asking import (
    answer,
    as_areas,
    as_positions,
    ask,
    ignoring,
    refuse,
    the_only,
)
from cavalieri.reading.tables.ledger import Claim, Ledger
from cavalieri.reading.tables.names import runs_of
from cavalieri.reading.tables.patterns import (
    Trend,
    are_about,
    are_multiples,
    most,
    near,
    steps_in,
    trends,
)
from cavalieri.reading.tables.roles.measures import likely_measures
from cavalieri.reading.tables.table import SAMPLED_ROWS, Column, Places
from cavalieri.reading.tables.vocabulary import LABELS, Cue, Meaning, says
from cavalieri.schemas.reading import RoleName
from cavalieri.schemas.table_options import TableOptions

_MEASURED: tuple[RoleName, ...] = ("position", "gap", "thickness")


def position_header(ledger: Ledger) -> Iterator[Claim]:
    """Take the column headed as positions, or three coordinates, unless options want numbers."""
    options, found = ledger.options, ledger.numeric(Meaning.POSITION)
    by_numbers = (options.cut_thickness and not options.every) or options.frame_area
    numbered = ledger.free(Meaning.SECTION) or _naming_sections(ledger)
    if not found or ledger.of("section", *_MEASURED) or (by_numbers and numbered):
        return
    if not (len(found) == 3 and all(c.has(Cue.COORDINATE) for c in found)):
        the_only(found, "position_column", "positions")
    yield from (Claim(c, "position", "its header names a position") for c in found)


def section_header(ledger: Ledger) -> Iterator[Claim]:
    """Take the column headed as section numbers, unless it numbers nothing."""
    found, image = ledger.free(Meaning.SECTION), ledger.image
    if not found or ledger.named("section", "position"):
        return
    found = [c for c in found if len(c.distinct) > 1] or found[:1]
    if ledger.of("position"):  # the numbers then only check the positions
        if len(found) == 1:
            yield Claim(found[0], "section", "its header names sections")
        return
    column = the_only(found, "section_column", "section numbers")
    if column.numeric:
        # One image per section makes ImageJ call every section slice 1.
        idle = image and len(set(column.numbers) - {None}) < 2 and image.numbered is not None
    else:
        idle = column.numbered is None and len(column.distinct) == len(column.cells)
    if not idle:
        yield Claim(column, "section", "its header names sections")


def section_names(ledger: Ledger) -> Iterator[Claim]:
    """Take a column whose every cell names a section in full, such as "Section 3"."""
    found = [c for c in _naming_sections(ledger) if len(c.distinct) > 1]
    if found and not (ledger.of("section") or ledger.named("position")):
        column = the_only(found, "section_column", "section numbers")
        yield Claim(
            column, "section", say("its cells name sections: {}", Name(min(column.distinct)))
        )


def _naming_sections(ledger: Ledger) -> list[Column]:
    columns = ledger.free(Meaning.REGION, Meaning.UNKNOWN, Meaning.INDEX)
    return [c for c in columns if not c.numeric and all(says(n, Cue.A_SECTION) for n in c.distinct)]


def _is_placed(ledger: Ledger) -> bool:
    return bool(ledger.of("section", *_MEASURED) or ledger.free(Meaning.SECTION))


def axis_header(ledger: Ledger) -> Iterator[Claim]:
    """Take a column headed z, Level or Plane, as section numbers or as positions."""
    if (found := ledger.numeric(Meaning.AXIS)) and not _is_placed(ledger):
        column = the_only(found, "position_column", "positions")
        yield Claim(column, _numbers_or_positions(ledger, column), "its header names an axis")


def _numbers_or_positions(ledger: Ledger, column: Column) -> RoleName:
    """Return the role of a column that may hold either, as its steps and the options suggest."""
    options, numbers = ledger.options, column.numbers
    names = next((c.names for c in ledger.specimen_headers), [""] * len(numbers))
    runs = [sorted(set(run)) for run in runs_of(zip(names, numbers, strict=True)).values()]
    steps = [step for run in runs for step in steps_in(run)]
    numbered = all(n.is_integer() for run in runs for n in run) and are_multiples(steps)
    needs_numbers = options.spacing or options.cut_thickness or options.frame_area
    if numbered and (needs_numbers or min(steps, default=1) == 1):
        return "section"
    return "section" if options.cut_thickness and not options.every else "position"


def first_column(ledger: Ledger) -> Iterator[Claim]:
    """Take the first column of numbers if it only rises or only falls, as areas seldom do."""
    numeric = ledger.numeric()
    if _is_placed(ledger) or not numeric:
        return
    _refuse_tables_side_by_side(ledger)
    column, count = numeric[0], len(numeric) + bool(ledger.of("area"))
    if count < 2 or not _could_be_an_axis(ledger, numeric, count == 2):
        return
    evidence = "it is the first column of numbers, and they only rise or only fall"
    if column.header.has_unit(1):
        yield Claim(column, "position", evidence, _doubt_of_positions(ledger, column))
    else:
        yield _as_axis(ledger, column, _numbers_or_positions(ledger, column), evidence)


def _as_axis(ledger: Ledger, column: Column, role: RoleName, evidence: str) -> Claim:
    """Claim a column that no header vouches for, and offer everything else that it may hold."""
    message = say(
        "{} was taken to hold the {}. If it holds areas, name all such columns with `area_column`; "
        "if it is something else, leave it out with `ignore_column`.{}",
        Name(column.name),
        "section numbers" if role == "section" else "positions",
        ledger.table.comma_advice,
    )
    areas = {column, *likely_measures(ledger)}
    answers = [
        as_areas("It holds areas", sorted(areas, key=lambda c: c.number)),
        ignoring("It is something else", ledger.table, column),
        as_positions(column, ledger.options)
        if role == "section"
        else answer("It holds section numbers", section_column=column.name),
    ]
    return Claim(column, role, evidence, ask("axis_assumed", message, *answers))


def _refuse_tables_side_by_side(ledger: Ledger) -> None:
    own_axes = [c for c in ledger.numeric(Meaning.UNKNOWN) if c.has(Cue.OWN_AXIS)]
    rows = zip(*(c.names for c in own_axes if not c.header.has_unit(2)), strict=True)
    if any(len(set(row) - {""}) > 1 for row in rows):
        message = (
            "Tables stand side by side, each with its own sections. Put them one below the other "
            "with a column of names, or read one with `area_column` and its `section_column` or "
            "`position_column`."
        )
        one = answer("Read one of them", section_column=None, area_column=None)
        raise refuse("section_column", "ambiguous_column", message, one)


def _could_be_an_axis(ledger: Ledger, numeric: list[Column], pair: bool) -> bool:
    column, headed = numeric[0], ledger.table.header_row is not None
    # Rat 1 beside Rat 2 is no axis.
    alike = len(numeric) > 1 and column.header.is_like(numeric[1].header)
    unknown = (column.meaning is Meaning.UNKNOWN or column.has(Cue.X)) and not alike
    if column.header.has_unit(2) or not (unknown if headed else pair):
        return False
    steps = steps_in(n for n in column.numbers if n is not None)
    if not steps or min(steps) < 0 < max(steps):
        return False
    if column.header.has_unit(1):
        return True
    regular = len(steps) > 1 and min(steps) > 0 and max(steps) < 3.5 * min(steps)
    return (pair or regular) and (not headed or _fit_the_spacing(steps, ledger.options))


def _fit_the_spacing(steps: list[float], options: TableOptions) -> bool:
    """Tell whether steps are those of section numbers, or of positions at about the spacing."""
    spacing, sizes = parse_quantity(options.spacing or ""), [abs(step) for step in steps if step]
    if spacing is None or not sizes:
        return True
    return _count_evenly(sizes) or are_about(sizes, spacing.value)


def _count_evenly(steps: list[float]) -> bool:
    """Tell whether these are the steps between section numbers, of which some may be missing."""
    whole = min(steps) > 0 and all(map(float.is_integer, steps)) and are_multiples(steps)
    return whole and not most(step > min(steps) for step in steps)


def runs_with_sections(ledger: Ledger) -> Iterator[Claim]:
    """Take as positions a column that runs with the sections, by about any spacing given."""
    options = ledger.options
    if ledger.named("section") or (options.cut_thickness and not options.every):
        return
    for column, trend in _trends(ledger):
        is_length = column.header.has_unit(1)
        if column.hints_at_positions:
            likely = is_length or not (trend.counts_rows or trend.agrees_with(options))
        else:
            likely = is_length and _may_be_a_scale(column, trend, options)
        if likely and _moves_by_the_spacing(column, trend, options):
            evidence = "it only rises or only falls with the sections"
            yield Claim(column, "position", evidence, _doubt_of_positions(ledger, column))
            return


def _moves_by_the_spacing(column: Column, trend: Trend, options: TableOptions) -> bool:
    if (spacing := parse_quantity(options.spacing or "")) is None:
        return True
    if column.header.unit:
        return near(fmean(trend.gaps), spacing.to(column.header.unit), 0.5)
    return near(median(trend.gaps), spacing.value, 0.35)


def _may_be_a_scale(column: Column, trend: Trend, options: TableOptions) -> bool:
    """Tell whether unknown lengths may be positions. To outrank a spacing takes more evidence."""
    regular = trend.even and (trend.linear or not trend.tapers)
    if column.meaning is not Meaning.UNKNOWN or column.has(Cue.SIDEWAYS) or not regular:
        return False
    if (spacing := parse_quantity(options.spacing or "")) is None:
        return True
    # The size of a tissue is never 0 or less, and grows by just the spacing only by chance.
    exact = near(fmean(trend.gaps), spacing.to(column.header.unit), 0.03)
    origin = min(column.sample) <= 0 and are_about(trend.gaps, spacing.to(column.header.unit))
    return origin or exact or column.has(Cue.READING)


def _doubt_of_positions(ledger: Ledger, column: Column) -> Doubt | None:
    """Return the doubt about positions that their header and its unit do not vouch for."""
    if column.hints_at_positions and column.header.has_unit(1):
        return None
    message = say(
        "{} runs with the sections, and was taken as their positions. If it is something else, "
        "leave it out with `ignore_column`.",
        Name(column.name),
    )
    return ask("positions_assumed", message, ignoring("It is something else", ledger.table, column))


def repeats_the_spacing(ledger: Ledger) -> Iterator[Claim]:
    """Set aside positions that only repeat what the section numbers and the options say."""
    for column, trend in _trends(ledger):
        if trend.agrees_with(ledger.options) and (
            column.hints_at_positions or not trend.counts_rows
        ):
            evidence = "positions that agree with the section numbers and the distance given"
            yield Claim(column, "unused", evidence)


def _trends(ledger: Ledger) -> Iterator[tuple[Column, Trend]]:
    """Yield the columns that run with the sections, the likeliest positions first."""
    measures = likely_measures(ledger)
    sole = measures if len(measures) == 1 else []
    found = [c for c in ledger.free() if c.may_be_positions and c not in sole]
    if not (found and measures) or ledger.of(*_MEASURED) or (sole and ledger.options.frame_area):
        return
    for column, trend in trends(found, measures, *_first_sections(ledger)):
        if trend:
            yield column, trend


def _first_sections(ledger: Ledger) -> tuple[list[tuple[object, ...]], Places]:
    """Return a key and a section number for the first rows. Different keys are different stacks."""
    count, image = min(len(ledger.table.rows), SAMPLED_ROWS), ledger.image
    unknown = [c for c in ledger.free(Meaning.UNKNOWN) if not c.numeric]
    labels = ledger.all_labels + [c for c in unknown if c.recurs]
    column, stems = ledger.one("section") or image or _counter(ledger), [""] * count
    numbers: Places = [float(k) for k in range(count)]
    if column and column.numeric:
        numbers = column.first_numbers
    elif column and column.numbered:
        stems, numbers = column.stems_and_numbers
    if image and not any(stems):
        stems = image.stems_beside(numbers) or stems
    return list(zip(stems[:count], *(c.cells[:count] for c in labels), strict=True)), numbers


def image_numbers(ledger: Ledger) -> Iterator[Claim]:
    """Take the section numbers from the names of the images."""
    image = ledger.image
    if image and not ledger.of("section", "position") and image.numbered is not None:
        yield Claim(image, "section", "the images' names hold a number that varies")


def counts_after_labels(ledger: Ledger) -> Iterator[Claim]:
    """Take the first column of numbers after the labels, if it counts evenly under each label."""
    numeric = [c for c in ledger.numeric() if c.meaning not in LABELS]
    if _is_placed(ledger) or ledger.image or _counter(ledger) or not numeric:
        return
    column, *others = *numeric, *ledger.of("area")
    named = column.meaning is not Meaning.UNKNOWN or column.header.unit
    if named or not others or column.header.is_like(others[0].header):
        return
    labels = zip(*(c.names for c in ledger.table.columns if c.number < column.number), strict=True)
    runs = runs_of(zip(map(repr, labels), column.first_numbers, strict=False)).values()
    steps = [step for run in runs for step in steps_in(run)]
    if len(steps) > max(len(runs), 2) and column.is_whole and _count_evenly(steps):
        yield _as_axis(ledger, column, "section", "it counts evenly under each label")


def running_number(ledger: Ledger) -> Iterator[Claim]:
    """Take a column headed Slide, No or Index, or one without a header in a wide table."""
    column, areas = _counter(ledger), ledger.of("area")
    if not column or ledger.image or ledger.of("section", "position"):
        return
    if not column.header.blank:
        yield Claim(column, "section", "its header names a running number")
    # In a long table, a running number without a header counts outlines.
    elif len(areas) > 1 or areas[0].meaning is not Meaning.AREA:
        role = "section" if ledger.of(*_MEASURED) else _numbers_or_positions(ledger, column)
        yield _as_axis(ledger, column, role, "it has no header, and nothing else places them")


def _counter(ledger: Ledger) -> Column | None:
    found = ledger.numeric(Meaning.SLIDE) + ledger.numeric(Meaning.INDEX)
    return min(found, key=lambda column: column.header.blank, default=None)
