"""The fields of a request for one stack, checked against each other."""

from collections.abc import Sequence
from operator import sub
from typing import Literal

import numpy as np

from cavalieri.common.errors import InputError
from cavalieri.common.limits import MAX_SECTIONS, MIN_SCALE, too_small
from cavalieri.common.messages import Option, Section, say
from cavalieri.estimation.arrangement import ROUNDING, Arrangement
from cavalieri.estimation.classical import grid_noise
from cavalieri.schemas.estimate import DEFAULT_SHAPE_FACTOR, EstimateRequest

# Sections closer than this share of the widest gap or the spacing are in the same place.
SAME_PLACE = 1e-12


def listed_values(request: EstimateRequest) -> tuple[str, list[float | None]]:
    """Return the name of the field that holds the measurements, and its values."""
    if request.counts is not None:
        field, values = "counts", request.counts
        if request.areas is not None:
            raise InputError.at([field], "Give `areas` or `counts`, not both.", "contradiction")
        if request.area_per_point is None:
            message = "With `counts`, give the area that one grid point stands for."
            raise InputError.at(["area_per_point"], message, "missing")
    elif request.areas is not None:
        field, values = "areas", request.areas
        if request.area_per_point is not None or request.shape_factor is not None:
            name = "shape_factor" if request.area_per_point is None else "area_per_point"
            message = "This goes with `counts`: remove it, or give `counts` in place of `areas`."
            raise InputError.at([name], message, "contradiction")
    else:
        raise InputError.at(["areas"], "Give `areas`, or `counts` of grid points.", "missing")
    if values[0] is None and values.count(None) == len(values):
        message = "Every section is lost (null): give at least one measured value."
        raise InputError.at([field], message, "all_lost")
    return field, values


def ordered_gaps(
    request: EstimateRequest, field: str, count: int
) -> tuple[Sequence[int], list[float] | None]:
    """Return the sections in order of position, and the measured distances between them."""
    order: Sequence[int] = range(count)
    gaps, positions = request.gaps, request.positions
    if positions is not None:
        if gaps is not None:
            raise InputError.at(["gaps"], "Give `positions` or `gaps`, not both.", "contradiction")
        same_length("positions", len(positions), count, field)
        order = sorted(order, key=positions.__getitem__)
        places = sorted(positions)
        gaps = list(map(sub, places[1:], places))
    elif gaps is not None and len(gaps) != count - 1:
        message: str = say(
            "Has {} entries: give the {} between the {} sections.", len(gaps), count - 1, count
        )
        raise InputError.at(["gaps"], message, "length_mismatch")
    if request.spacing is not None and request.spacing < MIN_SCALE:
        raise too_small("spacing")
    if not gaps:
        if request.spacing is None:
            message = (
                "One section has no distance to another: give `spacing`."
                if count == 1
                else "Give the distance between sections: `spacing`, `positions` or `gaps`."
            )
            raise InputError.at(["spacing"], message, "missing")
        return order, None
    narrowest, widest = min(gaps), max(gaps)
    if narrowest <= SAME_PLACE * max(widest, request.spacing or 0):
        k = gaps.index(narrowest)
        if positions is None:
            message = "This gap is next to nothing beside the others: correct it or its unit."
            raise InputError.at(["gaps", k], message, "repeated_position")
        first, second = sorted(order[k : k + 2])
        message = say(
            "The same position as {}: correct it, or add up the areas if both are outlines on one "
            "section.",
            Section(first),
        )
        raise InputError.at(["positions", second], message, "repeated_position")
    if widest < MIN_SCALE:
        raise too_small("gaps" if positions is None else "positions")
    return order, gaps


def measured_with_error(
    request: EstimateRequest, arrangement: Arrangement
) -> Literal["positions", "gaps"] | None:
    """Return which field `position_error` is about, if it is given."""
    if not request.position_error:
        return None
    if request.positions is None and request.gaps is None:
        message = "This goes with measured `positions` or `gaps`: remove it, or use `error_model`."
        raise InputError.at(["position_error"], message, "contradiction")
    if request.position_error > arrangement.spacing * (1 + ROUNDING):
        message = "Must be less than the spacing: give it in the unit of the positions."
        raise InputError.at(["position_error"], message, "contradiction")
    return "gaps" if request.positions is None else "positions"


def stated_noise(
    request: EstimateRequest,
    indices: Sequence[int],
    values: list[float],
) -> list[float] | None:
    """Return the known variance of each measured value: as stated, or that of point counts."""
    if request.noise_variances is None:
        if request.counts is None:
            return None
        shape_factor = np.array(request.shape_factor or DEFAULT_SHAPE_FACTOR)
        from_grid: list[float] = grid_noise(np.array(values), shape_factor).tolist()
        return from_grid
    if request.area_error is not None:
        message = "`noise_variances` state all the noise: give them or `area_error`, not both."
        raise InputError.at(["area_error"], message, "contradiction")
    noise = []
    for i in indices:
        variance = request.noise_variances[i]
        if variance is None:
            message = "Only a lost section may have null here: give its variance, or 0."
            raise InputError.at(["noise_variances", i], message, "missing")
        noise.append(variance)
    return noise


def check_faces(
    request: EstimateRequest, field: str, order: Sequence[int], listed: list[float | None]
) -> None:
    """Refuse a cut face on a lost section, or two on one section."""
    if request.closed_ends == "both" and len(order) == 1:
        message = "One section cannot be both ends: list a section at each, or close one end only."
        raise InputError.at(["closed_ends"], message, "contradiction")
    for end, index in (("low", order[0]), ("high", order[-1])):
        if request.closed_ends in (end, "both") and listed[index] is None:
            message = say(
                "The section at the closed {} end is lost, and nothing beyond it can bridge the "
                "gap. Give its value, or remove it to measure up to the next section.",
                end,
            )
            raise InputError.at([field, index], message, "lost_end")


def check_thickness(in_spacings: float, values: list[float]) -> None:
    """Refuse an `overprojection` whose correction would exceed the volume."""
    if in_spacings * max(values) > sum(values):
        message = (
            "At this thickness the correction exceeds the volume: give the thickness of one "
            "section, in the unit of the positions."
        )
        raise InputError.at(["overprojection"], message, "contradiction")


def same_length(name: str, length: int, count: int, field: str) -> None:
    if length != count:
        message = say(
            "Has {} entries but {} has {}: give one per section.", length, Option(field), count
        )
        raise InputError.at([name], message, "length_mismatch")


def too_wide() -> InputError:
    message = say(
        "The gaps hide so many lost sections that the stack passes the limit of {:,}: give the "
        "intended `spacing`, in the unit of the positions.",
        MAX_SECTIONS,
    )
    return InputError.at(["spacing"], message, "too_long")
