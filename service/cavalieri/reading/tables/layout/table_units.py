"""The units of a table, from its headers and the options, and the distances in them."""

import re
from collections.abc import Iterable
from math import log
from typing import NamedTuple

from cavalieri.common.cures import giving
from cavalieri.common.units import Quantity, Unit, parse_quantity, parse_unit
from cavalieri.common.wording import quoted
from cavalieri.reading.doubts import Doubt, refusal
from cavalieri.reading.tables.table import Column
from cavalieri.schemas.table_options import TableOptions

_METRIC = [unit for name in ("nm", "um", "mm", "m") if (unit := parse_unit(name))]


class Distances(NamedTuple):
    """The options, in the table's unit of length."""

    spacing: float | None = None
    thickness: float | None = None
    every: int | None = None
    overprojection: float | None = None

    @property
    def intended(self) -> float | None:
        """The distance between sampled sections, where the options alone give it."""
        return self.spacing or (self.every or 0) * (self.thickness or 0) or None


class TableUnits(NamedTuple):
    length: str | None
    area: str | None
    factors: list[float]
    """Takes each column of areas to `area`."""
    position_factor: float
    """Takes the positions to `length`."""
    distances: Distances
    length_assumed: bool
    doubts: list[Doubt]

    @property
    def length_in_area_unit(self) -> float:
        """What one `length` is in the root of `area`."""
        area = parse_unit(self.area or "")
        return Quantity(1.0, parse_unit(self.length or "")).to(area and area.with_dimension(1))


def find_units(
    values: list[Column], lengths: Column | None, gap: float | None, options: TableOptions
) -> TableUnits:
    """`lengths` has positions, gaps or thicknesses, and `gap` is the usual gap that it shows."""
    length, doubts = _unit(lengths, 1, options.length_unit)
    found = [_unit(column, 2, options.area_unit) for column in values]
    areas = [unit for unit, _ in found]
    doubts += [doubt for _, own in found for doubt in own]
    area = next(filter(None, areas), None)
    if None in areas and len(set(areas)) > 2:
        name = quoted(values[areas.index(None)].name)
        message = f"{name} has no unit, and the other columns differ: add it to the header."
        raise refusal("area_unit", message, "wrong_unit", ())
    root = area and area.with_dimension(1)
    distance = parse_quantity(options.spacing or options.cut_thickness or "")
    stated = distance.unit if distance else None
    assumed = not (length or (stated and not lengths))
    if not length and lengths and "bregma" in lengths.header.words and root and root.name != "mm":
        message = f"{quoted(lengths.name)} has no unit, and is seldom in the areas': give it."
        raise refusal("length_unit", message, "wrong_unit", giving(length_unit="mm"))

    factor, bare = 1.0, length
    if lengths and gap and distance and (options.spacing or options.every):
        spacing = distance._replace(
            value=distance.value * (1 if options.spacing else options.every or 1)
        )
        if not length:
            factor = _position_factor(gap, spacing, root or stated)
        elif not (stated or options.length_unit):
            bare = _unit_of_spacing(gap, spacing.value, length, root)
            if not root:  # the areas then share the spacing's unit
                factor, length = length.per(bare), bare
        if factor != 1 and not bare:
            message = (
                f"The positions in {quoted(lengths.name)} have no unit, and were multiplied by "
                f"{factor:g} to match the spacing. If that is wrong, give `length_unit`."
            )
            doubts.append(Doubt("position_unit_assumed", message))
            assumed = assumed and not stated
    length = length or root or stated
    if length and not area and values:
        if values[0].header.in_pixels and not options.area_per_point:
            message = (
                "The areas are in pixels and the distances are not. Set the image's scale and "
                "measure again, or give the area of one pixel as `area_per_point`."
            )
            raise refusal("area_unit", message, "wrong_unit", giving(area_per_point=None))
        area = length.with_dimension(2)
        message = (
            f"The areas have no unit, and were taken to be in {area.name} like the distances. If "
            "they are not, give `area_unit`."
        )
        doubts.append(Doubt("unit_assumed", message))
    if area is None and options.volume_unit and values:
        message = "The file names no unit: to convert the volume, also give `area_unit`."
        raise refusal("volume_unit", message, "wrong_unit", giving(area_unit=None))
    spacing_, thickness, overprojection = (
        _converted(given, bare, length)
        for given in (options.spacing, options.cut_thickness, options.overprojection)
    )
    return TableUnits(
        length.name if length else None,
        area.name if area else None,
        [unit.per(area) if unit and area else 1.0 for unit in areas],
        factor,
        Distances(spacing_, thickness, options.every, overprojection),
        assumed and length is not None,
        doubts,
    )


def _converted(given: float | str | None, bare: Unit | None, length: Unit | None) -> float | None:
    """`bare` is the unit of a distance that has none of its own."""
    if given is None or (quantity := parse_quantity(given)) is None:
        return None
    if quantity.unit and not length:
        message = "The file names no unit, so this one cannot be converted: give `length_unit`."
        raise refusal("overprojection", message, "wrong_unit", giving(length_unit=None))
    return Quantity(quantity.value, quantity.unit or bare).to(length)


def _nearest(ratio: float, factors: Iterable[float]) -> float:
    """The factor that brings `ratio` nearest to 1, if to within 2.5 times. Else 1."""
    if not 1e-20 < ratio < 1e20:
        return 1.0
    best = min(factors, key=lambda factor: abs(log(ratio * factor)))
    return best if 0.4 < ratio * best < 2.5 else 1.0


def _position_factor(gap: float, spacing: Quantity, length: Unit | None) -> float:
    """Positions without a unit are in the spacing's, or in one 1,000 times larger or smaller."""
    own = Quantity(1.0, spacing.unit).to(length)
    return _nearest(gap / (spacing.to(length) or 1), (1.0, own, 1e3, 1e-3))


def _unit_of_spacing(gap: float, spacing: float, length: Unit, root: Unit | None) -> Unit:
    """A spacing without a unit is in the positions', unless it fits them in the areas'."""
    others = [root] if root else [unit for unit in _METRIC if unit.per(length) in (1e3, 1e-3)]
    units = {unit.per(length): unit for unit in (*others, length)}
    return units[_nearest(spacing / gap, units)]


def _unit(
    column: Column | None, dimension: int, stated: str | None
) -> tuple[Unit | None, list[Doubt]]:
    option = "length_unit" if dimension == 1 else "area_unit"
    if column is None:
        return parse_unit(stated or ""), []
    header, name = column.header, quoted(column.name)
    if stated and header.unit and header.unit.name != stated:
        message = (
            f"{name} was read in {stated}, as `{option}` says, and not in the unit of its header. "
            f"If the header is right, remove `{option}`."
        )

        return parse_unit(stated), [
            Doubt(
                "length_unit_overridden" if dimension == 1 else "area_unit_overridden",
                message,
                ((option, ""),),
            )
        ]
    if stated:
        return parse_unit(stated), []
    if header.scaled:
        message = (
            f"{name} has a factor in its unit. Give the plain unit that this comes to (10^6 um2 "
            "is mm2), or multiply the values by it."
        )
        raise refusal(option, message, "wrong_unit")
    if header.unit and header.unit.dimension != dimension:
        what = "length" if dimension == 1 else "area"
        raise refusal(
            option, f"The unit of {name} is not one of {what}: give `{option}`.", "wrong_unit"
        )
    if header.other_unit:
        message = (
            f"{name} has two units, {header.unit and header.unit.name} and "
            f"{header.other_unit.name}: give the right one as `{option}`."
        )
        raise refusal(option, message, "wrong_unit")
    if not (header.unit or header.in_pixels) and re.search(r"[(\[].*[²2m][)\]]", column.name):
        example = "um" if dimension == 1 else "um2"
        message = f"The unit of {name} was not understood. Give `{option}`, such as {example}."
        return None, [Doubt("unit_unknown", message, ((option, None),))]
    return header.unit, []
