"""The sampling fractions that go with counts of cells."""

from collections.abc import Mapping
from typing import Any

from cavalieri.common.cures import giving
from cavalieri.common.units import parse_quantity
from cavalieri.common.wording import quoted
from cavalieri.reading.doubts import refusal
from cavalieri.reading.tables.table import Column

_FRACTIONS = (("frame_area", "grid_area"), ("disector_height", "mounted_thickness"))


def fractionator(settings: Mapping[str, Any], column: Column) -> dict[str, float]:
    """The sizes in `settings`, those of one fraction in one unit."""
    if missing := [name for name in _FRACTIONS[0] if not settings.get(name)]:
        message = (
            f"{quoted(column.name)} holds counts of cells, which give a number and no volume. For "
            "that, give `frame_area`, `grid_area` and `every`; and, with guard zones, "
            "`disector_height` and `mounted_thickness`. If it holds areas, give `area_unit` and "
            "name it with `area_column`."
        )
        raise refusal(missing[0], message, "missing", giving(**dict.fromkeys(missing)))
    sizes: dict[str, float] = {}
    for names in _FRACTIONS:
        given = {n: size for n in names if (size := parse_quantity(settings.get(n) or ""))}
        unit = next((size.unit for size in given.values() if size.unit), None)
        if unit and (bare := [name for name, size in given.items() if not size.unit]):
            message = f"Give `{names[0]}` and `{names[1]}` both with a unit, or both without."
            raise refusal(bare[0], message, "wrong_unit")
        sizes |= {name: size.to(unit) for name, size in given.items()}
    return sizes
