"""Answers /v1/design/variance: each estimator's variance at given spacings."""

from dataclasses import replace

import numpy as np

from cavalieri.common.errors import InputError
from cavalieri.common.estimators import ESTIMATORS
from cavalieri.common.limits import MAX_SECTIONS
from cavalieri.common.messages import say
from cavalieri.design.asymptotic import cavalieri_asymptote, extension, trapezoid_asymptote
from cavalieri.design.exact import exact_variances
from cavalieri.design.noise import Noise
from cavalieri.design.planning import trial_draws
from cavalieri.design.prediction import predict
from cavalieri.design.shapes import Shape
from cavalieri.design.simulation import Progress, simulate, whole_gaps
from cavalieri.operations.design_setup import Report, Setup, counter, set_up
from cavalieri.operations.seeds import chosen_seed
from cavalieri.schemas.design import VarianceRequest
from cavalieri.schemas.design_results import (
    VarianceEstimates,
    VarianceResult,
    VarianceRow,
    Variances,
)

MAX_SIMULATED_POINTS = 200_000_000
MAX_TOTAL_SECTIONS = 250_000
DEFAULT_DRAWS = 10_000

_Column = list[float | None]
_ABSENT: _Column = [None] * 3


def design_variance(request: VarianceRequest, report: Report | None = None) -> VarianceResult:
    """Return the exact, asymptotic, simulated and predicted variances at each spacing."""
    setup = set_up(request, request.shape)
    if request.shape_factor and not setup.noise.area_per_point:
        message = "This goes with point counts: remove it, or give `area_per_point`."
        raise InputError.at(["shape_factor"], message, "contradiction")
    spacings = [spacing / setup.length_scale for spacing in request.spacings]
    draws, points = _draws(setup, spacings, request.draws)
    seed, progress = chosen_seed(request.seed), counter(report, points)
    if setup.subject.detail and min(spacings) < 2 * setup.subject.detail.gap:
        setup.warn(
            "coarse_pilot",
            "At less than twice the pilot's spacing, its polygon is smoother than the object: the "
            "exact, asymptotic and simulated variances are too low. Use the predicted one.",
        )
    stated = replace(
        setup.noise,
        area_error=request.area_error or 0.0,
        area_per_point=setup.noise.area_per_point if request.area_per_point else 0.0,
    )
    return VarianceResult(
        volume=setup.shape.volume * setup.volume_scale,
        length=setup.shape.length * setup.length_scale,
        pilot=setup.pilot,
        seed=seed,
        draws=draws,
        rows=[_row(setup, stated, given, draws, seed, progress) for given in request.spacings],
        warnings=setup.warnings,
        length_unit=request.length_unit,
        area_unit=request.area_unit,
    )


def _draws(setup: Setup, spacings: list[float], requested: int | None) -> tuple[int, int]:
    """Check that the work is within the limits, and return the cuts per spacing and all points."""
    length = setup.shape.length
    for index, spacing in enumerate(spacings):
        if not length / MAX_SECTIONS <= spacing <= length * 10:
            message = say(
                "The limits are 0.1 and {:,} sections through the shape, whose length is {:.6g}: "
                "give a spacing in the same unit.",
                MAX_SECTIONS,
                length * setup.length_scale,
            )
            raise InputError.at(["spacings", index], message, "out_of_range")
    if sum(length / spacing for spacing in spacings) > MAX_TOTAL_SECTIONS:
        message = say(
            "The limit is {:,} sections over all spacings: send fewer.", MAX_TOTAL_SECTIONS
        )
        raise InputError.at(["spacings"], message, "too_much_work")
    per_draw = sum(setup.process.width(length / spacing) for spacing in spacings)
    most = MAX_SIMULATED_POINTS // per_draw
    draws = min(DEFAULT_DRAWS, most) if requested is None else requested
    if draws > most:
        message = say(
            "The limit is {:,} simulated sections per request, which allows {:,} draws at these "
            "spacings: ask for fewer, or split the spacings.",
            MAX_SIMULATED_POINTS,
            most,
        )
        raise InputError.at(["draws"], message, "too_much_work")
    if draws == 1:
        message = say("One cut shows no variance: ask for 2 or more, or 0 for no simulation.")
        raise InputError.at(["draws"], message, "out_of_range")
    return draws, draws * per_draw


def _row(
    setup: Setup, stated: Noise, given: float, draws: int, seed: int, progress: Progress
) -> VarianceRow:
    shape, subject, process = setup.shape, setup.subject, setup.process
    spacing = given / setup.length_scale
    if process.closed == "both":
        spacing = shape.length / whole_gaps(shape.length / spacing)

    def simulated(shape: Shape, draws: int, progress: Progress | None) -> tuple[_Column, _Column]:
        if not draws:
            return _ABSENT, _ABSENT
        # Seeded by the spacing, so that a row does not depend on which others were asked for.
        rng = np.random.default_rng([seed, int(np.float64(given).view(np.uint64))])
        found = simulate(shape, process, spacing, draws, rng, progress)
        return found.variance.tolist(), found.standard_error.tolist()

    def scaled(variance: float | None, noise: float = 0.0) -> float | None:
        return None if variance is None else (variance + noise) * setup.volume_scale**2

    exact, asymptotic = exact_variances(shape, process, spacing), _asymptotic(setup, spacing)
    mean_squares, errors = simulated(shape, draws, progress)
    by_formula, by_cuts = exact, mean_squares
    if subject.detail:
        by_formula = exact_variances(subject.shape, process, spacing)
        more = 0 if process.even else min(draws, trial_draws(process, shape.length / spacing))
        by_cuts = simulated(subject.shape, more, None)[0]
    estimates = {}
    for rule, name in enumerate(ESTIMATORS):
        noise = subject.noise_variance(process, stated, spacing, rule)
        shown = (by_formula if process.has_formula(rule) else by_cuts)[rule]
        if shown is not None:
            shown = predict(subject, process, setup.noise, spacing, rule, shown).variance
        estimates[name] = Variances(
            exact=scaled(exact[rule], noise),
            asymptotic=scaled(asymptotic[rule], noise),
            simulated=scaled(mean_squares[rule], noise),
            simulated_se=scaled(errors[rule]),
            predicted=scaled(shown),
        )
    plain, trend = exact[0], asymptotic[2]
    return VarianceRow(
        spacing=given,
        sections=shape.length / spacing + process.faces / 2,
        extension=scaled(trend),
        zitterbewegung=None if plain is None or trend is None else scaled(plain - trend),
        estimates=VarianceEstimates(**estimates),
    )


def _asymptotic(setup: Setup, spacing: float) -> _Column:
    shape, process = setup.shape, setup.process
    if process.faces:
        return _ABSENT
    return [
        cavalieri_asymptote(shape, process, spacing),
        trapezoid_asymptote(shape, process, spacing),
        extension(shape, spacing) if process.even else None,
    ]
