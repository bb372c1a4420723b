"""Finds the units of a table from its headers and the options, and puts the distances in them."""

from collections.abc import Iterable
from math import log
from typing import NamedTuple

from cavalieri.common.cures import Answer, giving
from cavalieri.common.limits import MAX_MAGNITUDE
from cavalieri.common.messages import Aside, Measure, Name, Option, say
from cavalieri.common.units import Quantity, Unit, parse_quantity, parse_unit
from cavalieri.reading.doubts import Doubt, refusal
from cavalieri.reading.tables.asking import answer, ask, refuse
from cavalieri.reading.tables.patterns import THOUSANDS
from cavalieri.reading.tables.record import Distances, TableUnits
from cavalieri.reading.tables.table import Column
from cavalieri.reading.tables.vocabulary import Cue
from cavalieri.schemas.table_options import TableOptions

_METRIC = [unit for name in ("nm", "um", "mm", "m") if (unit := parse_unit(name))]


class Conversion(NamedTuple):
    """The table's units, and the factors that take its columns to them."""

    units: TableUnits
    area_factors: list[float]
    length_factor: float
    doubts: list[Doubt]


class _Scale(NamedTuple):
    """The unit of the table's lengths, their factor to it, and the unit of a bare distance."""

    length: Unit | None
    factor: float
    bare: Unit | None


def find_units(
    areas: list[Column], lengths: Column | None, gap: float | None, options: TableOptions
) -> Conversion:
    """Return the units. `lengths` has positions, gaps or thicknesses, whose usual gap is `gap`."""
    own = _unit(lengths, 1, options.length_unit)
    of_areas = [_unit(column, 2, options.area_unit) for column in areas]
    doubts = _doubts(lengths, 1, options.length_unit) if lengths else []
    doubts += [doubt for column in areas for doubt in _doubts(column, 2, options.area_unit)]
    area = _shared_unit(areas, of_areas)
    root, given = area and area.with_dimension(1), _spacing(options)
    stated = given.unit if given else None
    scale = _scale(own, root, gap if options.spacing or options.every else None, options)
    if lengths and not own:
        doubts += _doubts_of_bare_positions(lengths, root, scale.factor)
    length = scale.length or root or stated
    if areas and not area:
        area = length and length.with_dimension(2)
        doubts += _doubts_of_bare_areas(areas[0], area, options)
    assumed = not own and not (stated and (scale.factor != 1 or not lengths))
    distances = _distances(options, scale.bare, length)
    units = TableUnits(_name(length), _name(area), distances, bool(length) and assumed)
    return Conversion(units, _factors(of_areas, area), scale.factor, doubts)


def _name(unit: Unit | None) -> str | None:
    return unit.name if unit else None


def _factors(units: list[Unit | None], target: Unit | None) -> list[float]:
    return [unit.per(target) if unit and target else 1.0 for unit in units]


def _shared_unit(columns: list[Column], units: list[Unit | None]) -> Unit | None:
    if None in units and len(set(units)) > 2:
        name = Name(columns[units.index(None)].name)
        message = say("{} has no unit, and the other columns differ: add it to the header.", name)
        raise refusal("area_unit", message, "wrong_unit", ())
    return next(filter(None, units), None)


def _spacing(options: TableOptions) -> Quantity | None:
    """Return the distance between sampled sections as the options give it, or the cut thickness."""
    given = parse_quantity(options.spacing or options.cut_thickness or "")
    steps = 1 if options.spacing else options.every or 1
    return given and Quantity(given.value * steps, given.unit)


def _scale(own: Unit | None, root: Unit | None, gap: float | None, options: TableOptions) -> _Scale:
    """Match the table's gap to the spacing, where one of the two has no unit."""
    spacing = _spacing(options)
    if not (gap and spacing) or (own and (spacing.unit or options.length_unit)):
        return _Scale(own, 1.0, own)
    if not own:  # positions are in the spacing's unit, or in one 1,000 times larger or smaller
        length = root or spacing.unit
        factors = (*THOUSANDS, Quantity(1.0, spacing.unit).to(length))
        return _Scale(None, _nearest(gap / (spacing.to(length) or 1), factors), None)
    # The spacing is in the positions' unit, unless it fits them in the areas'.
    others = [root] if root else [unit for unit in _METRIC if unit.per(own) in THOUSANDS]
    units = {unit.per(own): unit for unit in (*others, own)}
    bare = units[_nearest(spacing.value / gap, units)]
    return _Scale(own, 1.0, bare) if root else _Scale(bare, own.per(bare), bare)


def _nearest(ratio: float, factors: Iterable[float]) -> float:
    """Return the factor that brings `ratio` nearest to 1, if to within 2.5 times, or else 1."""
    if not 1 / MAX_MAGNITUDE < ratio < MAX_MAGNITUDE:
        return 1.0
    best = min(factors, key=lambda factor: abs(log(ratio * factor)))
    return best if 0.4 < ratio * best < 2.5 else 1.0


def _doubts_of_bare_positions(column: Column, root: Unit | None, factor: float) -> list[Doubt]:
    """Say that positions without a unit were rescaled. `root` is the areas' unit of length."""
    if column.has(Cue.BREGMA) and root and root.name != "mm":
        message = say("{} has no unit, and is seldom in the areas': give it.", Name(column.name))
        raise refuse("length_unit", "wrong_unit", message, answer("It is in mm", length_unit="mm"))
    if factor == 1:
        return []
    message = say(
        "The positions in {} have no unit, and were multiplied by {:g} to match the spacing. If "
        "that is wrong, give `length_unit`.",
        Name(column.name),
        factor,
    )
    return [ask("position_unit_assumed", message, answer("Give their unit", length_unit=None))]


def _doubts_of_bare_areas(column: Column, area: Unit | None, options: TableOptions) -> list[Doubt]:
    """Say that areas without a unit were given the distances', or refuse them if in pixels."""
    if not area and options.volume_unit:
        message = say("The file names no unit: to convert the volume, also give `area_unit`.")
        raise refuse("volume_unit", "wrong_unit", message, answer("Give it", area_unit=None))
    if not area:
        return []
    in_pixels = answer("They are pixels: give the area of one", area_per_point=None)
    if column.header.in_pixels and not options.area_per_point:
        message = say(
            "The areas are in pixels and the distances are not. Set the image's scale and measure "
            "again, or give the area of one pixel as `area_per_point`."
        )
        raise refuse("area_unit", "wrong_unit", message, in_pixels)
    message = say(
        "The areas have no unit, and were taken to be in {} like the distances.{}",
        Measure(None, area.name),
        Aside(" If they are not, give `area_unit`."),
    )
    answers = [answer("They have another unit", area_unit=None)]
    if not options.area_per_point:
        answers.append(Answer(in_pixels.label, in_pixels.cure + giving(area_column=column.name)))
    return [ask("unit_assumed", message, *answers)]


def _distances(options: TableOptions, bare: Unit | None, length: Unit | None) -> Distances:
    """Return the options' distances in `length`. One without a unit is in `bare`."""
    given = (options.spacing, options.cut_thickness, options.overprojection)
    found = [None if distance is None else parse_quantity(distance) for distance in given]
    if not length and any(q and q.unit for q in found):
        message = "The file names no unit, so this one cannot be converted: give `length_unit`."
        raise refuse("overprojection", "wrong_unit", message, answer("Give it", length_unit=None))
    spacing, thickness, seen = (q and Quantity(q.value, q.unit or bare).to(length) for q in found)
    return Distances(spacing, thickness, options.every, seen)


def _unit(column: Column | None, dimension: int, stated: str | None) -> Unit | None:
    """Return the unit that the option states, or else the header's, if that leaves no doubt."""
    if stated or column is None:
        return parse_unit(stated or "")
    header, name, what = column.header, Name(column.name), "length" if dimension == 1 else "area"
    option = Option(f"{what}_unit")
    if header.scaled:
        message = say(
            "{} has a factor in its unit. Give the plain unit that this comes to (10^6 um2 is "
            "mm2), or multiply the values by it.",
            name,
        )
    elif header.unit and header.unit.dimension != dimension:
        message = say("The unit of {} is not one of {}: give {}.", name, what, option)
    elif header.unit and header.other_unit:
        units = (Measure(None, unit.name) for unit in (header.unit, header.other_unit))
        message = say(
            "{} has two units, {} and {}: give the right one as {}.", name, *units, option
        )
    else:
        return header.unit
    raise refusal(option.name, message, "wrong_unit")


def _doubts(column: Column, dimension: int, stated: str | None) -> list[Doubt]:
    """Return the doubt about a header's unit that an option overrides, or that is not known."""
    option, unit = "length_unit" if dimension == 1 else "area_unit", column.header.unit
    name, scope = Name(column.name), [column] if dimension == 2 else None
    if stated and unit and unit.name != stated:
        message = say(
            "{} was read in {}, as {} says, and not in the unit of its header. If the header is "
            "right, remove that option.",
            name,
            Measure(None, stated),
            Option(option),
        )
        code = "length_unit_overridden" if dimension == 1 else "area_unit_overridden"
        return [ask(code, message, answer("The header is right", **{option: ""}), columns=scope)]
    if column.header.unit_unknown and not stated:
        example = Measure(None, "um" if dimension == 1 else "um2")
        template = "The unit of {} was not understood. Give {}, such as {}."
        message = say(template, name, Option(option), example)
        return [ask("unit_unknown", message, answer("Give it", **{option: None}), columns=scope)]
    return []
