"""Units of length, area and volume, as people write them."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache
from math import log10
from typing import NamedTuple

# An object's length over its width, beyond which a unit is probably wrong: where one was assumed,
# and where both were stated.
ODD_ASSUMED, ODD_STATED = 50, 200
# Each unit's size as a power of ten of the metre, or of the cubic metre.
_METRIC = {"nm": -9, "um": -6, "mm": -3, "cm": -2, "dm": -1, "m": 0, "km": 3}
_LENGTHS = _METRIC | {"in": log10(0.0254), "ft": log10(0.3048)}
_LITRES = {"fl": -18, "pl": -15, "nl": -12, "ul": -9, "ml": -6, "cc": -6, "l": -3}
# Areas that are no length squared: the length that goes with each, and its size in square metres.
_FIELDS = {"ha": ("m", 1e4), "acre": ("ft", 4046.8564224)}
_CYRILLIC = str.maketrans("мснк", "mcnk")
_PREFIXES = {"nano": "n", "micro": "u", "milli": "m", "centi": "c", "kilo": "k"}
_SPELLED = re.compile(r"(nano|micro|milli|centi|kilo|)(?:(m)et(?:er|re)|(l)it(?:er|re))s?")
_QUANTITY = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(\D.*)?")
_POWER = re.compile(r"([a-z]+)(?:\^|\*\*)?([23]?)")


@dataclass(frozen=True, slots=True)
class Unit:
    """A unit of size 10**exponent metres to the power `dimension`."""

    name: str
    dimension: int
    exponent: float

    def with_dimension(self, dimension: int) -> "Unit":
        """Return the unit that goes with it: mm2 gives mm or mm3, and ha m. Not for litres."""
        if self.name in _FIELDS:
            return self if dimension == 2 else _power(_FIELDS[self.name][0], dimension)
        return _power(self.name.rstrip("23"), dimension)

    def per(self, other: "Unit") -> float:
        """Return how many of `other` make one of this."""
        return float(f"{10.0 ** (self.exponent - other.exponent):.14g}")


class Quantity(NamedTuple):
    """A number with the unit that was written beside it, if any."""

    value: float
    unit: Unit | None

    def to(self, unit: Unit | None) -> float:
        """Return the number in `unit`, or as it is where either unit is unknown."""
        if self.unit is None or unit is None or unit == self.unit:
            return self.value
        return float(f"{self.value * self.unit.per(unit):.15g}")


@cache
def _power(length: str, dimension: int) -> Unit:
    name = length + (str(dimension) if dimension > 1 else "")
    return Unit(name, dimension, _LENGTHS[length] * dimension)


@lru_cache(maxsize=256)
def parse_unit(text: str) -> Unit | None:
    """Return the unit that `text` names (um, µm, mm^2, mm², microns, ml, ...), or None."""
    plain = unicodedata.normalize("NFKC", text).lower().replace("μ", "u").replace(" ", "")
    plain = re.sub(r"microns?|мкм", "um", plain).translate(_CYRILLIC)
    plain = re.sub(r'inch(es)?|zoll|"|′′', "in", re.sub(r"f(ee|oo)t", "ft", plain))
    plain = re.sub(r"^sq(?:uare)?[._]?([a-z]+)\.?$", r"\g<1>2", plain)
    plain = _SPELLED.sub(lambda m: _PREFIXES.get(m[1], "") + (m[2] or m[3]), plain)
    plain = re.sub(r"^acres$", "acre", re.sub(r"^he[ck]tare?s?$", "ha", plain))
    if plain in _FIELDS:
        return Unit(plain, 2, log10(_FIELDS[plain][1]))
    if plain in _LITRES:
        return Unit(plain, 3, _LITRES[plain])
    match = _POWER.fullmatch(plain)
    if match is None or match[1] not in _LENGTHS:
        return None
    return _power(match[1], int(match[2] or 1))


def parse_quantity(given: str | float) -> Quantity | None:
    """Read a quantity such as 240, "240um" or "0.24 mm". Return None for anything else."""
    if not isinstance(given, str):
        return Quantity(given, None)
    if (match := _QUANTITY.fullmatch(given)) is None:
        return None
    unit = parse_unit(match[2] or "")
    return None if unit is None and (match[2] or "").strip() else Quantity(float(match[1]), unit)
