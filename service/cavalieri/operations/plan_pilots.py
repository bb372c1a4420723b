"""Takes the pilots of a plan from a study that was read from files."""

from collections.abc import Mapping, Sequence
from math import ceil, sqrt
from typing import Any

from cavalieri.common.errors import InputError
from cavalieri.common.messages import names, say
from cavalieri.schemas.design import MAX_PILOTS, MAX_POOLED_SECTIONS

Row = Mapping[str, Any]


def pilots_of(reply: Row, region: str | None = None) -> dict[str, Any]:
    """Return the fields of a plan's request for one region of a table's reply.

    They are the `pilots` and their units. `region` may be left out if there is only one. Of an
    object that several raters traced, the first tracing is taken. Of more specimens than a plan
    takes, every second, third or so is.
    """
    if reply["numbers"]:
        message = "The table holds counts of cells: give one of areas or of grid points."
        raise InputError.at(["pilots"], message, "contradiction")
    region = chosen_region(reply["stacks"], region, "pilots")
    first: dict[tuple[Any, ...], dict[str, Any]] = {}
    for index, (stack, result) in enumerate(zip(reply["stacks"], reply["results"], strict=True)):
        # A stack on which nothing was found shows nothing of the shape.
        if stack["region"] == region and any(stack["areas"]):
            labels = [stack.get(name) for name in ("specimen", "condition", "sample", "stratum")]
            key = (*labels, None if stack["rater"] else index)
            first.setdefault(key, pilot_of(stack) | _as_measured(stack, result))
    if not first:
        message = "No stack could be read that hits the object: give a pilot that does."
        raise InputError.at(["pilots"], message, "empty")
    pilots = list(first.values())
    longest = max(len(pilot["positions"]) for pilot in pilots)
    most = min(MAX_PILOTS, max(MAX_POOLED_SECTIONS // longest, 1))
    return {
        "pilots": pilots[:: ceil(len(pilots) / most)],
        "length_unit": reply["reading"]["length_unit"],
        "area_unit": reply["reading"]["area_unit"],
    }


def pilot_of(stack: Row) -> dict[str, Any]:
    """Return one of a reply's `stacks` as a pilot.

    Counts of points go as counts, so that their noise is not taken for tracing error.
    """
    pilot = {"id": stack["specimen"], "positions": stack["positions"]}
    if grid := stack["area_per_point"]:
        counts = [area and round(area / grid, 6) for area in stack["areas"]]
        return pilot | {"counts": counts, "area_per_point": grid}
    return pilot | {"areas": stack["areas"]}


def chosen_region(stacks: Sequence[Row], region: str | None, field: str) -> str | None:
    """Return `region` if the stacks have it, or their only one. `field` is the place of a fault."""
    regions: list[str | None] = list(dict.fromkeys(s["region"] for s in stacks if s["areas"]))
    if region is None and len(regions) <= 1:
        return regions[0] if regions else None
    if region in regions:
        return region
    message = "The stacks have no regions: remove this."
    if any(regions):
        message = say("A plan is for one region. Choose one of {}.", names(filter(None, regions)))
    raise InputError.at([field], message, "missing")


def _as_measured(stack: Row, result: Row) -> dict[str, Any]:
    """Return a pilot's name and intended spacing, and its tracing error if that was stated."""
    design, trapezoid = result["design"], result["estimates"]["trapezoid"]
    fields = {"id": result["id"], "spacing": design["spacing"]}
    if design["area_error_inferred"]:
        return fields
    if design["area_error"] or stack["area_per_point"]:
        return fields | {"area_error": design["area_error"]}
    # An error was stated for each area. This one tracing error adds as much to the volume.
    hits = sum(map(bool, stack["areas"]))
    error = sqrt(hits * trapezoid["components"]["noise"]) / trapezoid["volume"]
    return fields | {"area_error": min(error, 1.0)}
