"""Answers /v1/sampling/compare: each design's CE on a pilot that was measured everywhere."""

from math import prod, sqrt

import numpy as np

from cavalieri.common.arrays import Floats
from cavalieri.common.errors import InputError
from cavalieri.common.messages import say
from cavalieri.operations.sampling_maps import (
    FLOOR_ADVICE,
    MAX_COMPOSITE_WORK,
    composite_alpha,
    grid_size,
    map_shares,
)
from cavalieri.operations.seeds import chosen_seed
from cavalieri.sampling import variances
from cavalieri.sampling.composite import CompositeSampler
from cavalieri.schemas.base import Notice
from cavalieri.schemas.sampling import CompareRequest, CompareResult, Designs, Precision

MAX_SIMULATED_POINTS = 50_000_000
# Above the most cells of a map, so that a 1D map is always exact.
MAX_EXACT_WORK = 5_000_000
DEFAULT_DRAWS = 10_000
_LEAST_DRAWS = 20
_ROUNDING = 1e-12


def compare(request: CompareRequest) -> CompareResult:
    """Return each design's CE, which is exact unless the map is large."""
    if request.values.shape != request.auxiliary.shape:
        found, wanted = (
            " by ".join(map(str, m.shape)) for m in (request.values, request.auxiliary)
        )
        message = say(
            "Has {} cells but `auxiliary` has {}: give one value per cell.", found, wanted
        )
        raise InputError.at(["values"], message, "length_mismatch")
    total = float(request.values.sum())
    if total == 0:
        message = say("Every value is 0, so there is no CE: give a pilot that holds the object.")
        raise InputError.at(["values"], message, "empty")
    shares, size = map_shares(request), grid_size(request, systematic=True)
    alpha = composite_alpha(request, request.auxiliary.ndim == 2)
    values = np.atleast_2d(request.values) / total
    count, seed = prod(size), chosen_seed(request.seed)
    deviation, hidden = variances.deviations(values, shares), float(values[shares == 0].sum())

    def precision(variance: float, error: float | None = None, bias: float = hidden) -> Precision:
        ce = sqrt(variance + bias**2)
        return Precision(
            mean=total * (1 - bias),
            ce=ce,
            ce_se=error / (2 * ce) if error and ce else 0.0,
            method="exact" if error is None else "simulated",
        )

    if variances.exact_work(shares.shape, size) <= MAX_EXACT_WORK:
        systematic = precision(variances.systematic_variance(deviation, shares, size))
    else:
        draws, rng = _draws(request.draws, count), np.random.default_rng(seed)
        systematic = precision(*variances.simulated_variance(deviation, shares, size, draws, rng))
    warnings, composite = [], None
    if len(shares) * size[1] * _LEAST_DRAWS > MAX_COMPOSITE_WORK:
        message = say(
            "The composite design is left out: its limit here is {:,} for the map's rows times "
            "the points in each row of the grid. Use a coarser map to include it.",
            MAX_COMPOSITE_WORK // _LEAST_DRAWS,
        )
        warnings.append(Notice(code="composite_left_out", message=message))
    elif request.auxiliary.ndim == 2:
        sampler, rng = CompositeSampler(shares, alpha), np.random.default_rng(seed)
        composite = precision(*_composite(deviation, sampler, size, request.draws, rng))
    simulated = {
        "the continuous and discrete designs": systematic,
        "the composite design": composite,
    }
    if uncertain := [
        name for name, p in simulated.items() if p and p.ce_se > max(p.ce / 10, _ROUNDING)
    ]:
        message = say(
            "The simulated CE of {} is uncertain, and can be far too low. Ask for more `draws`; "
            "if cells with a value are nearly 0 in the map, raise `floor`.",
            " and of ".join(uncertain),
        )
        warnings.append(Notice(code="uncertain_ce", message=message))
    if hidden:
        message = say(
            "{:.3g}% of the total lies in cells where the map is 0, or next to it, so all "
            "designs but `srs` are biased. {}",
            100 * hidden,
            FLOOR_ADVICE,
        )
        warnings.append(Notice(code="hidden_cells", message=message))
    designs = Designs(
        continuous=systematic,
        discrete=systematic,
        pps=precision(variances.proportional_variance(deviation, shares, count)),
        srs=precision(variances.simple_variance(values, count), bias=0.0),
        composite=composite,
    )
    return CompareResult(total=total, seed=seed, designs=designs, warnings=warnings)


def _composite(
    deviation: Floats,
    sampler: CompositeSampler,
    size: tuple[int, int],
    requested: int | None,
    rng: np.random.Generator,
) -> tuple[float, float | None]:
    """Return the composite design's variance, and its standard error if it is simulated."""
    per_start = len(deviation) * size[1]
    if per_start * deviation.size <= MAX_EXACT_WORK:
        return variances.composite_variance(deviation, sampler, size), None
    # Each of its draws crosses the whole map, so on a large one it takes a share of the draws.
    share = min(MAX_EXACT_WORK / per_start / DEFAULT_DRAWS, 1)
    wanted = max(round((requested or DEFAULT_DRAWS) * share), _LEAST_DRAWS)
    draws = min(wanted, MAX_COMPOSITE_WORK // per_start)
    return variances.simulated_composite_variance(deviation, sampler, size, draws, rng)


def _draws(requested: int | None, count: int) -> int:
    most = MAX_SIMULATED_POINTS // count
    if requested is not None and requested > most:
        message = say(
            "The limit is {:,} simulated points, which allows {:,} draws of this size: ask for "
            "fewer.",
            MAX_SIMULATED_POINTS,
            most,
        )
        raise InputError.at(["draws"], message, "too_much_work")
    return requested or min(DEFAULT_DRAWS, most)
