"""The rules that find the columns of areas or counts."""

from collections.abc import Iterator

from cavalieri.common.cures import giving
from cavalieri.common.errors import InputError
from cavalieri.common.messages import Aside, Choice, Name, names, say
from cavalieri.reading.doubts import Doubt, refusal
from cavalieri.reading.tables.asking import answer, as_areas, ask, choices, listed, refuse, the_only
from cavalieri.reading.tables.ledger import Claim, Ledger
from cavalieri.reading.tables.patterns import is_a_hump, is_a_statistic, most, moves_with, steps_in
from cavalieri.reading.tables.table import Column
from cavalieri.reading.tables.vocabulary import MEASURES, Cue, Meaning
from cavalieri.schemas.reading import ValueKind

_AS_POINTS = answer("They are counts of points", area_per_point=None)
_AS_CELLS = answer("They are counts of cells", frame_area=None, grid_area=None, every=None)


def kind_of(ledger: Ledger, columns: list[Column]) -> ValueKind:
    """Return what the columns hold. Cells become areas only where the options insist on it."""
    options = ledger.options
    said = (options.area_column, options.area_unit)
    insisted = (all if any(c.has(Cue.COUNTED) for c in columns) else any)(said)
    if options.frame_area or options.grid_area:
        return "cells"
    if options.area_per_point:
        return "points"
    return "cells" if not insisted and any(c.meaning is Meaning.CELLS for c in columns) else "areas"


def likely_measures(ledger: Ledger) -> list[Column]:
    """Return the columns among which the rules below will choose."""
    worded = _sure_areas(ledger) or ledger.numeric(*MEASURES)
    return ledger.of("area") or worded or _unknown_numbers(ledger)


def _sure_areas(ledger: Ledger) -> list[Column]:
    """Return the columns that hold areas by their words or their unit, and by nothing else."""
    found = [c for c in ledger.numeric() if c.holds_areas and not c.header.overruled]
    if any(c.header.unit for c in found) and not ledger.options.area_per_point:
        found = [c for c in found if not c.header.in_pixels]
    points = _points(ledger)
    # Beside varying counts, an area that never changes is that of one point.
    of_a_point = points and all(len(c.distinct) == 1 < len(points[0].distinct) for c in found)
    return [] if of_a_point else found


def _points(ledger: Ledger) -> list[Column]:
    """Return the counts of points. Beside an area, a bare "Count" may well count the outlines."""
    return [c for c in ledger.numeric(Meaning.COUNT) if not c.has(Cue.BARE_COUNT)]


def _unknown_numbers(ledger: Ledger) -> list[Column]:
    """Return the columns of numbers whose header says nothing, apart from identifiers."""
    found = [c for c in ledger.numeric(Meaning.UNKNOWN) if not c.header.unit]
    found = [c for c in found if not c.is_an_identifier]
    return [c for c in found if not c.has(Cue.NO_AREA)] or found


def count_header(ledger: Ledger) -> Iterator[Claim]:
    """Take the columns headed as counts: of cells with a counting frame, of points with a grid."""
    options, counts, areas = ledger.options, ledger.numeric(Meaning.COUNT), _sure_areas(ledger)
    cells, worded = ledger.numeric(Meaning.CELLS), [c for c in areas if c.meaning is Meaning.AREA]
    if ledger.of("area"):
        return
    if options.frame_area or options.grid_area:
        found = cells or counts or [c for c in ledger.numeric() if c.has(Cue.N)]
    elif options.area_per_point and (counts or worded):
        found = [_point_counts(ledger, counts, worded)]
    else:
        other = areas or _has_initials_in_a_unit(ledger)
        found = cells if not other and kind_of(ledger, cells) != "areas" else []
    yield from (Claim(c, "area", "its header names counts") for c in found)


def _has_initials_in_a_unit(ledger: Ledger) -> bool:
    """Tell whether a column such as "SE (mm²)" is left for the rule `initials`."""
    return any(c.has(Cue.INITIALS) and c.header.has_unit(2) for c in ledger.numeric())


def _point_counts(ledger: Ledger, counts: list[Column], areas: list[Column]) -> Column:
    points, pixels = _points(ledger), [c for c in areas if c.header.in_pixels]
    if not (counts or pixels):
        message = "The file has areas, not point counts: remove this, or give `area_column`."
        raise refusal("area_per_point", message, "contradiction", giving(area_per_point=""))
    found = points + pixels if pixels else counts if points else counts + areas
    return the_only(found, "area_column", "point counts")


def area_header(ledger: Ledger) -> Iterator[Claim]:
    """Take the column with a word for area, or several that are plainly different objects."""
    if _is_settled(ledger):
        return
    found = _sure_areas(ledger)
    worded = [c for c in found if c.meaning is Meaning.AREA]
    alike = all(c.header.is_like(found[0].header) for c in found)
    of_subjects = all(c.has(Cue.A_SPECIMEN) or c.has(Cue.A_RATER) for c in worded)
    of_regions = all(c.header.unit and not c.has(Cue.PLAIN_AREA) for c in found) and not alike
    several = (of_subjects and len(worded) > 1) or of_regions or ledger.options.reference_region
    if worded and len(found) > 1 and not several:
        raise _several_areas(found + _overruled(ledger, found), alike and len(found) > 2)
    worded += [c for c in _overruled(ledger, worded) if c.meaning is Meaning.AREA]
    yield from (Claim(c, "area", "its header names an area") for c in worded)


def _overruled(ledger: Ledger, others: list[Column]) -> list[Column]:
    """Return columns such as "Gap area" or "Depth (mm²)", unless another is the plain "Area"."""
    plain = any(c.has(Cue.PLAIN_AREA) for c in others)
    return [c for c in ledger.numeric() if c.header.overruled and not (plain or c.is_a_setting)]


def _several_areas(found: list[Column], may_be_sections: bool, advice: str = "") -> InputError:
    message = say(
        "Several columns could hold the areas: {}. Choose with `area_column`. Repeat it to get a "
        "result for each.{}",
        listed(found),
        advice,
    )
    answers = [*choices("area_column", [c.name for c in found]), as_areas("Use them all", found)]
    if not may_be_sections:
        return refusal("area_column", message, "ambiguous_column", None, answers)
    turn = "{} If each is a section, set `sections_in` to {}."
    message = say(turn, message, Choice("sections_in", "columns"))
    turned = answer("Each column is a section", sections_in="columns")
    return refuse("area_column", "ambiguous_column", message, turned, *answers)


def _is_settled(ledger: Ledger) -> bool:
    """Tell whether options or counts have left no room for more columns of areas."""
    rules = {ledger.decisions[c].rule for c in ledger.of("area")}
    options = ledger.options
    return bool(rules & {"option", "count_header"} or options.frame_area or options.grid_area)


def area_unit(ledger: Ledger) -> Iterator[Claim]:
    """Take the columns in a unit of area, whatever role their words would otherwise suggest."""
    if not _is_settled(ledger):
        found = _sure_areas(ledger) + _overruled(ledger, ledger.of("area"))
        evidence = "its header names a unit of area"
        yield from (Claim(c, "area", evidence) for c in found if c.header.unit)


def remaining_numbers(ledger: Ledger) -> Iterator[Claim]:
    """Take the columns of numbers with unknown headers, where no header names the measurement."""
    chosen, unknown = ledger.of("area"), _unknown_numbers(ledger)
    if chosen:  # "Rat 2" beside "Rat 1 (mm²)" has only lost its unit
        by_unit = all(ledger.decisions[c].rule == "area_unit" for c in chosen)
        found = [c for c in unknown if by_unit and c.has(Cue.A_SPECIMEN)]
    elif kind_of(ledger, []) == "cells":
        found = [c for c in unknown if not c.has(Cue.SITES)] or _without_header(ledger)
    else:
        found = _remaining_areas(ledger, unknown)
    doubt = _doubt_of_guesses(ledger, found) if found else None
    for column in found:
        yield Claim(column, "area", "it holds numbers, and no other column the measurement", doubt)


def _without_header(ledger: Ledger) -> list[Column]:
    return ledger.numeric() if ledger.table.header_row is None else []


def _remaining_areas(ledger: Ledger, unknown: list[Column]) -> list[Column]:
    table, counts = ledger.table, ledger.numeric(Meaning.COUNT)
    if _has_initials_in_a_unit(ledger):
        return [c for c in unknown if not (c.recurs or most(n == 1 for n in steps_in(c.sample)))]
    if cells := ledger.numeric(Meaning.CELLS):  # `area_unit` says that they are areas
        return sorted([*cells, *unknown], key=lambda column: column.number)
    if counts:
        message = say(
            "{} holds counts: give the area that one point stands for. If they are cells, give "
            "`frame_area`, `grid_area` and `every` for their number.",
            Name(counts[0].name),
        )
        raise refuse("area_per_point", "missing", message, _AS_POINTS, _AS_CELLS)
    if empty := [header.text for header in table.empty if header.meaning is Meaning.AREA]:
        message = say(
            "{} is empty. If it holds formulas, open and save the file in a spreadsheet program; "
            "or name another column with `area_column`.",
            names(empty),
        )
        raise refusal("area_column", message, "no_column")
    titled = table.turned and not table.columns[0].numeric  # each row was an object, with no name
    if len(bare := _without_header(ledger)) > 1 and not titled:
        raise _several_areas(bare, len(bare) > 2, table.comma_advice)
    return bare or _apart_from_features(ledger, unknown)


def _apart_from_features(ledger: Ledger, unknown: list[Column]) -> list[Column]:
    """Beside coordinates and intensities, take an unknown header for one more such thing.

    Several are taken for areas all the same, where `area_unit` says that there are some.
    """
    features = _features(ledger)
    sizes = any(c.header.in_pixels or c.has(Cue.SIZE) for c in unknown)
    stated = ledger.options.area_unit and len(unknown) > 1
    if features and not (sizes or stated):
        unknown = [c for c in unknown if len(features) < 2 and not _counts_up(c)]
    return unknown or [c for c in ledger.numeric() if c.header.has_unit(2) and c.has(Cue.TOTAL)][:1]


def _features(ledger: Ledger) -> list[Column]:
    return [c for c in ledger.numeric(Meaning.FEATURE) if not c.has(Cue.INITIALS)]


def _counts_up(column: Column) -> bool:
    """Tell whether its numbers stay or rise by one from row to row, as those of objects do."""
    return set(steps_in(filter(None, column.sample))) <= {0, 1}


def _doubt_of_guesses(ledger: Ledger, found: list[Column]) -> Doubt | None:
    options, table, kind = ledger.options, ledger.table, kind_of(ledger, found)
    # Under the sections of a turned table, what is no whole number can only be an area.
    stated = options.area_unit or kind != "areas"
    turned = table.across and (stated or not found[0].is_whole)
    if turned or (stated and all(c.has(Cue.A_SPECIMEN) for c in found)):
        return None
    what = "areas" if kind == "areas" else f"counts of {kind}"
    message = say(
        "No header names the measurement, so the numbers in {} were taken as {}.{}",
        listed(found),
        what,
        Aside(" If that is wrong, name the right columns with `area_column`."),
    )
    answers = [answer("Other columns hold them", area_column=None)]
    if kind == "areas":
        counts = Aside(" If they are point counts, give `area_per_point`; if cells, `frame_area`.")
        message, answers = say("{}{}", message, counts), [*answers, _AS_POINTS, _AS_CELLS]
    return ask("areas_assumed", message, *answers, columns=found)


def initials(ledger: Ledger) -> Iterator[Claim]:
    """Take a column headed SE, CV or Min as areas, unless it holds that statistic."""
    peers, found = ledger.of("area"), [c for c in ledger.numeric() if c.has(Cue.INITIALS)]
    if _is_settled(ledger) or any(c.has(Cue.PLAIN_AREA) for c in peers):
        found = []
    found = [c for c in found if _is_like(c, peers, ledger)]
    found = [c for c in found if c.header.unit or not _is_whole_beside(c, peers or found)]
    if not (peers or found):
        raise _no_measures(ledger)
    message = say(
        "The numbers in {} were taken as the areas of a region or a specimen. If they are "
        "statistics, name the columns of areas with `area_column`.",
        listed(found),
    )
    others = answer("They are statistics", area_column=[c.name for c in peers] or None)
    doubt = ask("areas_assumed", message, others, columns=found)
    for column in found:
        yield Claim(column, "area", "its numbers are no statistic of the other areas", doubt)


def _is_like(column: Column, peers: list[Column], ledger: Ledger) -> bool:
    """Tell whether a column with initials for a header holds areas, as its peers do."""
    if any(_are_statistics(column, c) for c in ledger.numeric() if c is not column):
        return False
    if not (column.header.has_unit(2) or _needs_no_unit(column, peers, ledger)):
        return False
    own, *sizes = (sum(filter(None, c.first_numbers)) for c in (column, *peers))
    may_be_error = column.has(Cue.SD) or (column.has(Cue.SCATTER) and len(peers) == 1)
    if may_be_error and own <= min(sizes, default=own) / 2:
        return False  # an error is far smaller than its area
    of_a_peer = any(column.header.mentions(c.header) for c in peers)
    return not (of_a_peer or is_a_statistic(column, peers))


def _are_statistics(column: Column, other: Column) -> bool:
    """Tell whether two headers belong together, as SE and Mean, Min and Max, or SE and SE do."""
    if other.has(Cue.MEAN):
        return other.header.unit == column.header.unit or column.has(Cue.SD)
    extremes = column.has(Cue.EXTREME) and other.has(Cue.EXTREME)
    return extremes or column.header.is_like(other.header)


def _needs_no_unit(column: Column, peers: list[Column], ledger: Ledger) -> bool:
    """Tell whether no header names the areas, so that its numbers alone must show it."""
    others = [*peers, *(c for c in ledger.numeric() if c is not column)]
    worded = any(c.holds_areas or c.header.has_unit(2) for c in others)
    worded = worded or any(c.has(Cue.SIZE) for c in peers)
    measured = len(_features(ledger)) > (0 if peers else 1)
    return not (measured or worded or column.header.unit) and _has_a_profile(column, peers)


def _has_a_profile(column: Column, peers: list[Column]) -> bool:
    """Tell whether it rises and falls as an object's areas do, or mostly with a peer's."""
    with_peers = any(moves_with(column.first_numbers, c.first_numbers) for c in peers)
    return not peers or with_peers or is_a_hump(column.sample)


def _is_whole_beside(column: Column, areas: list[Column]) -> bool:
    """Tell whether it has whole numbers, as grey values or counts do, and the areas decimals."""
    others = [c for c in areas if c is not column]
    return bool(others) and column.is_whole and not any(c.is_whole for c in others)


def _no_measures(ledger: Ledger) -> InputError:
    table, cells = ledger.table, kind_of(ledger, []) == "cells"
    if not cells and (worded := ledger.free(Meaning.AREA)) and not worded[0].numeric:
        return table.no_numbers(worded[0], "no_column")
    message = say(
        "No column of {} was recognised among {}. Name it with `area_column`.",
        "cell counts" if cells else "areas",
        listed(table.columns),
    )
    answers = choices("area_column", [c.name for c in ledger.numeric()])
    return refusal("area_column", message, "no_column", None, answers)
