"""Finds the sampling fractions that go with a stack's counts of cells."""

from collections.abc import Mapping
from statistics import fmean
from typing import Any

from cavalieri.common.cures import giving
from cavalieri.common.errors import InputError
from cavalieri.common.limits import MAX_MAGNITUDE
from cavalieri.common.messages import Name, Option, say
from cavalieri.common.units import Quantity, parse_quantity
from cavalieri.reading.doubts import refusal
from cavalieri.reading.tables.record import Layout, Mounted
from cavalieri.reading.tables.stacks.grouping import Cells

_FRACTIONS = (("frame_area", "grid_area"), ("disector_height", "mounted_thickness"))


def fractionator(
    layout: Layout, cells: Cells, specimen: list[Cells], settings: Mapping[str, Any]
) -> dict[str, Quantity] | InputError:
    """Return the sizes of frame, grid, disector and section, or the error of this stack alone.

    `specimen` has the cells of all its specimen's regions. Faulty options refuse the whole table.
    """
    sizes = _given_sizes(settings, cells)
    if not (layout.mounted and "disector_height" in sizes):
        return sizes
    # A region without thicknesses of its own has those of the specimen's other regions.
    thickness = _weighted(layout.mounted, [cells]) or _weighted(layout.mounted, specimen)
    if thickness is None:
        message = "No section of this specimen has a mounted thickness above 0: fill it in."
        cure = giving(mounted_thickness=None)
        return layout.table.fault(cells.rows[0], layout.mounted.column, message, "missing", cure)
    return with_mounted(sizes, Quantity(thickness, layout.mounted.unit))


def with_mounted(sizes: Mapping[str, Quantity], thickness: Quantity) -> dict[str, Quantity]:
    """Return the sizes with this mounted thickness, in one unit with the disector's height."""
    height = sizes["disector_height"]
    unit = height.unit or thickness.unit
    mounted = Quantity(thickness.to(unit), unit)
    return {**sizes, "disector_height": height._replace(unit=unit), "mounted_thickness": mounted}


def _weighted(mounted: Mounted, stacks: list[Cells]) -> float | None:
    """Return the mean of the measured thicknesses, each weighted by its section's count."""
    pairs = [
        (thickness, min(max(cells.values[k] or 0.0, 0.0), MAX_MAGNITUDE))
        for cells in stacks
        for k in cells.rows
        if (thickness := mounted.values[k]) and 0 < thickness <= MAX_MAGNITUDE
    ]
    if not pairs:
        return None
    thicknesses, counts = zip(*pairs, strict=True)
    return fmean(thicknesses, counts if any(counts) else None)


def _given_sizes(settings: Mapping[str, Any], cells: Cells) -> dict[str, Quantity]:
    """Return the sizes in the settings, with those of one fraction in one unit."""
    if missing := [name for name in _FRACTIONS[0] if not settings.get(name)]:
        message = say(
            "{} holds counts of cells, which give a number and no volume. For that, give "
            "`frame_area`, `grid_area` and `every`; and, with guard zones, `disector_height` and "
            "`mounted_thickness`. If it holds areas, give `area_unit` and name it with "
            "`area_column`.",
            Name(cells.column.name),
        )
        raise refusal(missing[0], message, "missing", giving(**dict.fromkeys(missing)))
    sizes: dict[str, Quantity] = {}
    for pair in _FRACTIONS:
        given = {n: size for n in pair if (size := parse_quantity(settings.get(n) or ""))}
        unit = next((size.unit for size in given.values() if size.unit), None)
        if unit and (bare := [name for name, size in given.items() if not size.unit]):
            message = say("Give {} and {} both with a unit, or both without.", *map(Option, pair))
            raise refusal(bare[0], message, "wrong_unit")
        sizes |= {name: Quantity(size.to(unit), unit) for name, size in given.items()}
    return sizes
