"""The function for point grids in two and three dimensions."""

from numpy.typing import ArrayLike

from cavalieri.functions.arguments import checked_request
from cavalieri.operations import grid
from cavalieri.schemas.grid import GridRequest, GridResult, GridShape


def design_grid(
    shape: GridShape,
    *,
    dimension: int,
    spacings: ArrayLike,
    displacement: float = 0.0,
    dropout: float = 0.0,
    draws: int | None = None,
    seed: int | None = None,
) -> GridResult:
    """Return the true variance of point counting on a known shape, as /v1/design/grid does."""
    return grid.design_grid(checked_request(GridRequest, locals()))
