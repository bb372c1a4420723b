"""Answers /v1/sampling/draw: which cells of a map to measure."""

from math import prod

import numpy as np

from cavalieri.common.arrays import Floats
from cavalieri.common.errors import InputError
from cavalieri.common.messages import Choice, say
from cavalieri.operations.sampling_maps import (
    FLOOR_ADVICE,
    MAX_COMPOSITE_WORK,
    composite_alpha,
    grid_size,
    map_shares,
)
from cavalieri.operations.seeds import chosen_seed
from cavalieri.sampling.composite import CompositeSampler
from cavalieri.sampling.designs import Sample, SystematicSampler, proportional_sample, simple_sample
from cavalieri.schemas.base import Notice
from cavalieri.schemas.sampling import MAX_POINTS, DrawRequest, DrawResult, Point


def draw(request: DrawRequest) -> DrawResult:
    """Return the drawn points with their weights."""
    design, shape, seed = request.design, request.auxiliary.shape, chosen_seed(request.seed)
    shares = map_shares(request)
    sample = _sample(request, shares, np.random.default_rng(seed))
    cells, warnings = sample.cells.ravel(), []
    if design == "srs":
        weights = np.full(cells.size, shares.size / cells.size)
    else:
        weights = 1 / (cells.size * shares.ravel()[cells])
        if hidden := shares.size - np.count_nonzero(shares):
            message = say(
                "{:,} of the map's {:,} cells are 0, or next to it, and can never be drawn: "
                "anything in them is missing from the total. {}",
                hidden,
                shares.size,
                FLOOR_ADVICE,
            )
            warnings.append(Notice(code="hidden_cells", message=message))
    indices = np.transpose(np.unravel_index(cells, shape))
    positions = indices + 0.5
    if design != "discrete" and sample.offsets is not None:
        offsets = np.transpose([along.ravel() for along in sample.offsets[-len(shape) :]])
        positions = np.minimum(indices + offsets, np.nextafter(indices + 1, 0))
    points = zip(indices.tolist(), positions.tolist(), weights.tolist(), strict=True)
    return DrawResult(
        design=design,
        seed=seed,
        points=[Point(index=i, position=p, weight=w) for i, p, w in points],
        warnings=warnings,
        replicates=request.replicates,
    )


def _sample(request: DrawRequest, shares: Floats, rng: np.random.Generator) -> Sample:
    design, replicates = request.design, request.replicates
    if design == "composite" and request.auxiliary.ndim == 1:
        message = say(
            "The composite design needs a 2D map: on a 1D map use {}.",
            Choice("design", "continuous"),
        )
        raise InputError.at(["design"], message, "contradiction")
    size = grid_size(request, systematic=design not in ("pps", "srs"))
    count, alpha = prod(size), composite_alpha(request, design == "composite")
    if count * replicates > MAX_POINTS:
        message = say("The limit is {:,} points over all replicates: draw fewer.", MAX_POINTS)
        raise InputError.at(["replicates"], message, "too_long")
    if design == "pps":
        return proportional_sample(shares, count, replicates, rng)
    if design == "srs":
        if count > shares.size:
            message = say(
                "Without replacement the limit is the map's {:,} cells: draw fewer.", shares.size
            )
            raise InputError.at(["size"], message, "too_long")
        return simple_sample(shares.size, count, replicates, rng)
    starts = rng.random((replicates, 2))
    if design != "composite":
        return SystematicSampler(shares).sample(size, starts)
    if size[1] * replicates > (most := MAX_COMPOSITE_WORK // len(shares)):
        message = say(
            "On a map of {:,} rows the composite design's limit is {:,} points per row of the "
            "grid, times `replicates`: draw fewer in each row, or use {}.",
            len(shares),
            most,
            Choice("design", "continuous"),
        )
        raise InputError.at(["size"], message, "too_much_work")
    return CompositeSampler(shares, alpha).sample(size, starts)
