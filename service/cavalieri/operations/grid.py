"""Answers /v1/design/grid: the true variance of point counting on a known shape."""

from math import sqrt

import numpy as np

from cavalieri.common.errors import InputError
from cavalieri.common.messages import say
from cavalieri.design.grid import PointGrid, exact_variance, exact_work
from cavalieri.design.grid_simulation import points_per_draw, simulated_variance
from cavalieri.operations.seeds import chosen_seed
from cavalieri.schemas.base import Notice
from cavalieri.schemas.grid import GridRequest, GridResult, GridRow

# Per dimension. Any finer, and rounding in the squared volume would show in the ball's variance.
FINEST = {2: 0.002, 3: 0.01}
WIDEST = 10.0
MAX_EXACT_WORK = 200_000_000
MAX_SIMULATED_POINTS = 200_000_000
DEFAULT_DRAWS, DEFAULT_POINTS = 10_000, 50_000_000
# With fewer draws, a mean of squares and its standard error are too skewed to compare with.
FEW_DRAWS = 100


def design_grid(request: GridRequest) -> GridResult:
    """Return the exact and the simulated variance at each spacing."""
    grids = _grids(request)
    draws, seed = _draws(request.draws, sum(map(points_per_draw, grids))), chosen_seed(request.seed)
    warnings = []
    if draws < FEW_DRAWS and request.draws != 0:
        message = say(
            "{} draws are too few to check `exact`, which holds all the same. For a check, ask "
            "for {} `draws` or more, with fewer or wider spacings if need be.",
            draws,
            FEW_DRAWS,
        )
        warnings.append(Notice(code="few_draws", message=message))
    rows = [_row(grid, draws, seed) for grid in grids]
    return GridResult(volume=grids[0].volume, seed=seed, draws=draws, rows=rows, warnings=warnings)


def _grids(request: GridRequest) -> list[PointGrid]:
    finest = FINEST[request.dimension]
    for index, spacing in enumerate(request.spacings):
        if not finest <= spacing <= WIDEST:
            message = say(
                "In {}D the limits are {:g} and {:g}: give the spacing over the shape's radius or "
                "half-side.",
                request.dimension,
                finest,
                WIDEST,
            )
            raise InputError.at(["spacings", index], message, "out_of_range")
    grids = [
        PointGrid(request.dimension, request.shape, spacing, request.displacement, request.dropout)
        for spacing in request.spacings
    ]
    if (work := sum(map(exact_work, grids))) > MAX_EXACT_WORK:
        message = say(
            "The limit is {:,} terms in the exact variances, and these need {:,}: send fewer of "
            "the finest spacings at a time.",
            MAX_EXACT_WORK,
            work,
        )
        raise InputError.at(["spacings"], message, "too_much_work")
    return grids


def _draws(requested: int | None, per_draw: int) -> int:
    if requested is None:
        draws = min(DEFAULT_DRAWS, DEFAULT_POINTS // per_draw)
        return draws if draws > 1 else 0
    if requested == 1:
        message = "One grid shows no variance: ask for 2 or more, or 0 for no simulation."
        raise InputError.at(["draws"], message, "out_of_range")
    if requested * per_draw > MAX_SIMULATED_POINTS:
        message = say(
            "The limit is {:,} simulated points per request, and each draw takes {:,} at these "
            "spacings: ask for fewer, or split the spacings.",
            MAX_SIMULATED_POINTS,
            per_draw,
        )
        raise InputError.at(["draws"], message, "too_much_work")
    return requested


def _row(grid: PointGrid, draws: int, seed: int) -> GridRow:
    exact, simulated, error = exact_variance(grid), None, None
    if draws:
        # Seeded by the spacing, so that a row does not depend on which others were asked for.
        rng = np.random.default_rng([seed, int(np.float64(grid.spacing).view(np.uint64))])
        simulated, error = simulated_variance(grid, draws, rng)
    return GridRow(
        spacing=grid.spacing,
        points=grid.volume / grid.tile,
        exact=exact,
        ce=sqrt(exact) / grid.volume,
        simulated=simulated,
        simulated_se=error,
    )
