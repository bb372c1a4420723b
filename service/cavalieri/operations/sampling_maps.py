"""Checks the map and the sample's size, for both /v1/sampling/draw and /compare."""

from math import prod

import numpy as np

from cavalieri.common.arrays import Floats
from cavalieri.common.errors import InputError
from cavalieri.common.messages import say
from cavalieri.sampling.designs import cell_shares
from cavalieri.schemas.sampling import DEFAULT_ALPHA, MAX_POINTS, MapRequest

# The composite design follows each column of its grid through every row of the map.
MAX_COMPOSITE_WORK = 20_000_000
FLOOR_ADVICE = "Set `floor` above 0; a fifth of the map's typical value on the object is a start."


def map_shares(request: MapRequest) -> Floats:
    """Return each cell's chance of being drawn, after the floor is added."""
    auxiliary = np.atleast_2d(request.auxiliary) + request.floor
    if not auxiliary.any():
        message = "Every cell is 0: give a map with some signal, or a `floor` for equal chances."
        raise InputError.at(["auxiliary"], message, "empty")
    return cell_shares(auxiliary)


def grid_size(request: MapRequest, systematic: bool) -> tuple[int, int]:
    """Return the sample's rows and the points in each. A 1D sample is one row."""
    size, axes = request.size, request.auxiliary.ndim
    if len(size) > axes or (systematic and len(size) < axes):
        wanted = "[n]" if axes == 1 else "[n, m], for n rows with m points in each"
        raise InputError.at(
            ["size"], say("The map is {}D: give {}.", axes, wanted), "length_mismatch"
        )
    if prod(size) > MAX_POINTS:
        raise InputError.at(
            ["size"], say("The limit is {:,} points: draw fewer.", MAX_POINTS), "too_long"
        )
    return (1, size[0]) if len(size) == 1 else (size[0], size[1])


def composite_alpha(request: MapRequest, composite: bool) -> float:
    """Return `alpha`, or refuse it where no composite design is drawn."""
    if request.alpha is not None and not composite:
        message = "This goes with the composite design on a 2D map: remove it."
        raise InputError.at(["alpha"], message, "contradiction")
    return request.alpha or DEFAULT_ALPHA
