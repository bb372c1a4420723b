"""Lines up the regions of one specimen on the sections that they share."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from cavalieri.study.specimens import Entry


class Aligned(NamedTuple):
    """The measured sections in order, with 0 where a region's own list does not reach."""

    places: Sequence[float]
    values: Sequence[Sequence[float | None]]
    """One series per region."""
    spacing: float
    closed_ends: str


def line_up(entries: Sequence[Entry]) -> Aligned | None:
    """Return the regions side by side, or None unless all were measured on the same sections."""
    if len({(entry.item.get("closed_ends", "none"), entry.length_unit) for entry in entries}) > 1:
        return None
    closed, spacing = entries[0].item.get("closed_ends", "none"), entries[-1].spacing
    own_places, values = [_places(entry) for entry in entries], [e.values for e in entries]
    places = own_places[0]
    if all(other == places for other in own_places):
        if places == sorted(places) and not any(None in own for own in values):
            return Aligned(places, values, spacing, closed)
        rows = sorted(zip(places, zip(*values, strict=True), strict=True))
    elif closed == "none" and all(map(_is_placed, entries)):
        rows = _joined(list(map(_by_place, own_places, entries)))
    else:
        return None
    kept = [(place, row) for place, row in rows if row.count(None) < len(row)]
    if not kept or any(None in row for _, row in kept):
        return None
    shared, by_section = zip(*kept, strict=True)
    return Aligned(shared, list(zip(*by_section, strict=True)), spacing, closed)


def _is_placed(entry: Entry) -> bool:
    """Tell whether its sections have positions, and not only distances from each other."""
    return bool(entry.positions or entry.item.get("positions"))


def _places(entry: Entry) -> list[float]:
    if positions := entry.positions or entry.item.get("positions"):
        return list(positions)
    gaps = entry.item.get("gaps") or [entry.spacing] * (len(entry.values) - 1)
    return list(accumulate(gaps, initial=0.0))


def _by_place(places: list[float], entry: Entry) -> dict[float, float | None]:
    """Return the values by place, rounded, since 3 times 0.1 and 0.3 are the same place."""
    return {float(f"{p:.12g}"): value for p, value in zip(places, entry.values, strict=True)}


def _joined(
    regions: Sequence[dict[float, float | None]],
) -> list[tuple[float, tuple[float | None, ...]]]:
    """Return each place with every region's value there, or nothing if their ranges lie apart.

    A section that a region does not list is lost to it within its own range, and empty outside.
    """
    ranges = [(min(region), max(region)) for region in regions]
    if max(low for low, _ in ranges) > min(high for _, high in ranges):
        return []
    places = sorted({p for region in regions for p, value in region.items() if value is not None})
    series = (
        [region.get(place) if low <= place <= high else 0.0 for place in places]
        for region, (low, high) in zip(regions, ranges, strict=True)
    )
    return list(zip(places, zip(*series, strict=True), strict=True))
