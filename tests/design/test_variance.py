import json
from math import pi, sqrt

import numpy as np
import pytest
from scipy.integrate import quad

from cavalieri import InputError, design_variance, estimate
from cavalieri.design.processes import Process
from cavalieri.design.shapes import SOLIDS, Pilot
from tests.support import shared

PILOT = {"positions": [0, 1.1, 1.9, 3.2, 4, 5.5], "areas": [2, 9, None, 14, 6, 1]}
MODELS = [
    {},
    {"dropout": 0.3},
    {"kind": "perturbed", "spacing_cv": 0.3},
    {"kind": "perturbed", "spacing_cv": 0.3, "distribution": "normal", "dropout": 0.1},
    {"kind": "cumulative", "spacing_cv": 0.5},
    {"kind": "cumulative", "spacing_cv": 0.05, "distribution": "normal"},
    {"kind": "matern", "hard_core": 0.4},
]


def row(shape, spacing, model=None, draws=0):
    return design_variance(shape, spacings=[spacing], error_model=model, draws=draws, seed=0).rows[
        0
    ]


def test_all_reference_designs_agree():
    designs = json.loads(shared("reference-variances.json").read_text())
    assert designs
    for design in designs:
        found = row(design["shape"], design["spacing"], design["error_model"], 100_000).estimates
        truth = design["simulated"]
        assert found.cavalieri.exact == pytest.approx(truth["cavalieri"]["variance"], rel=0.005)
        for name, ours in found:
            error = np.hypot(ours.simulated_se, truth[name]["standard_error"])
            assert abs(ours.simulated - truth[name]["variance"]) < 4 * error, (design, name)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("shape", [*SOLIDS, PILOT])
def test_exact_agrees_with_simulation(shape, model):
    for spacing in (2.7, 0.31):
        found = row(shape, spacing, model, 30_000).estimates.cavalieri
        assert abs(found.simulated - found.exact) < 4 * found.simulated_se


@pytest.mark.parametrize(
    "shape", [*SOLIDS.values(), Pilot(np.array([0, 0.3, 1.4, 2]), np.array([0, 2, 1, 0.0]))]
)
def test_shapes_agree_with_their_own_profiles(shape):
    x = (np.arange(400_000) + 0.5) / 200_000
    assert shape.area(x).mean() * 2 == pytest.approx(shape.volume, rel=1e-8)
    for lag in (0, 0.4, 1.7, 2.5):
        overlap = 2 * np.mean(shape.area(x) * shape.area(x + lag))
        assert shape.covariogram(np.array([lag]))[0] == pytest.approx(overlap, rel=1e-6, abs=1e-12)
    derivative = shape.area(x)
    for energy in shape.energies:
        assert 2 * np.mean(derivative**2) == pytest.approx(energy, rel=1e-3)
        derivative = np.diff(derivative) * 200_000


def test_eq_3_as_printed_gives_the_same_for_few_sections():
    t, half = 0.45, 0.2 * sqrt(1.5)

    def g(z):
        return (
            pi**2 * (16 / 15 - 4 / 3 * z**2 + 2 / 3 * abs(z) ** 3 - abs(z) ** 5 / 30) * (abs(z) < 2)
        )

    def smoothed(n):
        return quad(
            lambda d: g(t * (n + d)) * (2 * half - abs(d)) / (4 * half**2),
            -2 * half,
            2 * half,
            points=[0],
        )[0]

    printed = t * g(0) + 2 * t * sum(map(smoothed, range(1, 7))) - (4 * pi / 3) ** 2
    found = row("ball", t, {"kind": "perturbed", "spacing_cv": 0.2})
    assert found.estimates.cavalieri.exact == pytest.approx(printed, rel=1e-4)


def test_exact_keeps_its_digits_at_1000_sections():
    ball, spindle = row("ball", 0.002), row("spindle", 2 / 1000.5)
    # The ball's two ends err together at a whole number of sections, the spindle's at a half.
    assert ball.extension == pytest.approx(pi**2 / 90 * 0.002**4, rel=1e-12, abs=0)
    assert ball.zitterbewegung / ball.extension == pytest.approx(1, rel=1e-5)
    assert spindle.extension == pytest.approx(pi**6 / 60480 * (2 / 1000.5) ** 6, rel=1e-12, abs=0)
    assert spindle.zitterbewegung / spindle.extension == pytest.approx(31 / 32, rel=1e-5)
    for kind in ("perturbed", "cumulative"):
        found = row("spindle", 0.002, {"kind": kind, "spacing_cv": 0.05}).estimates.cavalieri
        assert found.exact / found.asymptotic == pytest.approx(1, rel=1e-4)


@pytest.mark.slow
def test_exact_holds_for_the_slightest_perturbation():
    found = row(
        "spindle", 2e-4, {"kind": "perturbed", "spacing_cv": 1e-4}, 1000
    ).estimates.cavalieri
    assert abs(found.simulated - found.exact) < 4 * found.simulated_se


def test_ziegels_ce_of_the_ball():
    found = row("ball", 0.02, {"kind": "cumulative", "spacing_cv": 0.05, "distribution": "normal"})
    assert sqrt(found.estimates.cavalieri.exact) / (4 * pi / 3) == pytest.approx(0.0055, abs=5e-5)


@pytest.mark.parametrize(("cv", "fifth", "sixth"), [(0.05, 1.7e-4, 3.0e-2), (0.2, 0.043, 0.228)])
def test_stehrs_terms_for_the_spindle(cv, fifth, sixth):
    model = {"kind": "perturbed", "spacing_cv": cv}
    one, half = (row("spindle", t, model).estimates.trapezoid.asymptotic / t**5 for t in (1, 0.5))
    assert (2 * half - one, 2 * (one - half)) == pytest.approx((fifth, sixth), rel=0.02)


@pytest.mark.parametrize("model", MODELS[:-1])
@pytest.mark.parametrize("shape", ["ball", "cylinder"])
def test_the_trapezoids_asymptote_is_its_trend(shape, model):
    spacings = 2 / (80 + np.arange(8) / 8)
    rows = design_variance(shape, spacings=spacings, error_model=model, draws=3000, seed=0).rows
    ratios = [r.estimates.trapezoid.simulated / r.estimates.trapezoid.asymptotic for r in rows]
    assert np.mean(ratios) == pytest.approx(1, rel=0.15 if "dropout" in model else 0.06)


@pytest.mark.parametrize(
    "process",
    [
        Process("perturbed", 0.35, normal=True),
        Process("cumulative", 0.5),
        Process("cumulative", 0.45, 0.3, normal=True),
        Process("matern", hard_core=0.4),
    ],
)
def test_processes_are_stationary_with_the_stated_gaps(process):
    x = process.cut(4, 100_000, np.random.default_rng(0))
    density = np.histogram(x, 16, (-2, 6) if not process.dropout else (0, 4))[0]
    assert density.std() / density.mean() < 0.01
    assert np.mean(((x > 0) & (x < 4)).sum(axis=1)) == pytest.approx(
        4 * (1 - process.dropout), rel=0.005
    )
    if process.kind == "matern":
        assert np.diff(x).min() >= 0.4
    elif not process.dropout:
        assert np.diff(x).std() == pytest.approx(process.spacing_cv, rel=0.005)


def test_a_pilot_is_the_stack_that_estimate_sees():
    assert design_variance(PILOT, spacings=[1], draws=0).volume == pytest.approx(
        estimate(**PILOT).estimates.trapezoid.volume
    )


def test_a_fine_pilot_of_the_ball_acts_as_the_ball():
    x = np.linspace(-1, 1, 2001)
    pilot, model = {"positions": 1e3 * x, "areas": 1e6 * pi * (1 - x**2)}, MODELS[2]
    ours, theirs = row(pilot, 230, model).estimates, row("ball", 0.23, model).estimates
    assert ours.cavalieri.exact == pytest.approx(1e18 * theirs.cavalieri.exact, rel=1e-4)
    assert ours.trapezoid.asymptotic == pytest.approx(1e18 * theirs.trapezoid.asymptotic, rel=0.01)


def test_a_chosen_seed_is_returned_and_repeats():
    first = design_variance("ball", spacings=[0.3, 0.2], draws=50)
    again = design_variance("ball", spacings=[0.2], draws=50, seed=first.seed)
    assert again.rows[0] == first.rows[1]


@pytest.mark.parametrize(
    ("changes", "loc"),
    [
        ({"draws": 10_000_000, "spacings": [0.01]}, ["draws"]),
        ({"spacings": [0.1, 1e-6]}, ["spacings", 1]),
        ({"spacings": [1e-4] * 30}, ["spacings"]),
        ({"shape": "cube"}, ["shape"]),
        ({"shape": {"positions": [0, 1, 1], "areas": [1, 2, 3]}}, ["shape", "positions", 2]),
        ({"shape": {"positions": [0, 1], "areas": [1, -2]}}, ["shape", "areas", 1]),
        ({"shape": {"positions": [0, 1], "areas": [0, 0]}}, ["shape", "areas"]),
        ({"error_model": {"kind": "matern"}}, ["error_model", "hard_core"]),
        ({"error_model": {"kind": "perturbed", "spacing_cv": 0.5}}, ["error_model", "spacing_cv"]),
    ],
)
def test_refusals(changes, loc):
    with pytest.raises(InputError) as refusal:
        design_variance(**{"shape": "ball", "spacings": [0.1]} | changes)
    assert refusal.value.detail[0]["loc"] == loc
