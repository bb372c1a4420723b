"""Units of length, area and volume, as people write them."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from math import log10
from typing import NamedTuple

# An object's length over its width, beyond which a unit is probably wrong: where one was assumed,
# and where both were stated.
ODD_ASSUMED, ODD_STATED = 50, 200
# Each unit's size as a power of ten of the metre, or of the cubic metre.
_METRIC = {"nm": -9, "um": -6, "mm": -3, "cm": -2, "dm": -1, "m": 0}
_LENGTHS = _METRIC | {"in": log10(0.0254), "ft": log10(0.3048)}
_LITRES = {"fl": -18, "pl": -15, "nl": -12, "ul": -9, "ml": -6, "cc": -6, "l": -3}
_PREFIXES = {"nano": "n", "micro": "u", "milli": "m", "centi": "c"}
_SPELLED = re.compile(r"(nano|micro|milli|centi|)(?:(m)et(?:er|re)|(l)it(?:er|re))s?")
_QUANTITY = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(\D.*)?")
_POWER = re.compile(r"([a-z]+)(?:\^|\*\*)?([23]?)")


@dataclass(frozen=True, slots=True)
class Unit:
    """A unit of size 10**exponent metres to the power `dimension`."""

    name: str
    dimension: int
    exponent: float

    def with_dimension(self, dimension: int) -> "Unit":
        """The same length to another power: mm2 gives mm or mm3. Not for litres."""
        return _power(self.name.rstrip("23"), dimension)

    def per(self, other: "Unit") -> float:
        """How many of `other` make one of this."""
        return float(f"{10.0 ** (self.exponent - other.exponent):.14g}")


class Quantity(NamedTuple):
    """A number with the unit that was written beside it, if any."""

    value: float
    unit: Unit | None

    def to(self, unit: Unit | None) -> float:
        """The number in `unit`. As it is, where either unit is unknown."""
        if self.unit is None or unit is None or unit == self.unit:
            return self.value
        return float(f"{self.value * self.unit.per(unit):.15g}")


def _power(length: str, dimension: int) -> Unit:
    name = length + (str(dimension) if dimension > 1 else "")
    return Unit(name, dimension, _LENGTHS[length] * dimension)


@lru_cache(maxsize=256)
def parse_unit(text: str) -> Unit | None:
    """The unit that `text` names (um, µm, mm^2, mm², microns, ml, ...), or None."""
    plain = unicodedata.normalize("NFKC", text).lower().replace("μ", "u").replace(" ", "")
    plain = re.sub(r"microns?", "um", plain)
    plain = re.sub(r'inch(es)?|zoll|"|′′', "in", re.sub(r"f(ee|oo)t", "ft", plain))
    plain = re.sub(r"^sq(?:uare)?[._]?([a-z]+)\.?$", r"\g<1>2", plain)
    plain = _SPELLED.sub(lambda m: _PREFIXES.get(m[1], "") + (m[2] or m[3]), plain)
    if plain in _LITRES:
        return Unit(plain, 3, _LITRES[plain])
    match = _POWER.fullmatch(plain)
    if match is None or match[1] not in _LENGTHS:
        return None
    return _power(match[1], int(match[2] or 1))


def parse_quantity(given: str | float) -> Quantity | None:
    """Such as 240, "240um" or "0.24 mm". None for anything else."""
    if not isinstance(given, str):
        return Quantity(given, None)
    if (match := _QUANTITY.fullmatch(given)) is None:
        return None
    unit = parse_unit(match[2] or "")
    return None if unit is None and (match[2] or "").strip() else Quantity(float(match[1]), unit)
