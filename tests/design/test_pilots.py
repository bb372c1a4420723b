"""Plans and predicted variances from a pilot."""

from math import pi, sqrt

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.plans import Case, polygon, trial
from cavalieri import InputError, design_plan, design_variance, estimate
from cavalieri.design.curve import passed, smooth_curve
from cavalieri.design.processes import Process
from cavalieri.design.response import responses
from cavalieri.design.shapes import SOLIDS, Pilot
from cavalieri.design.simulation import simulate

BALL = {
    "positions": list(range(10)),
    "areas": [4.75, 12.75, 18.75, 22.75, 24.75, 24.75, 22.75, 18.75, 12.75, 4.75],
}
TRACED = [2.1, 9.3, 13.0, 19.4, 18.1, 22.6, 17.2, 15.9, 8.4, 6.6, 1.2]
COUNTS = [6, 17, 24, 31, 32, 33, 29, 25, 16, 7]


def predicted_ces(shape, spacings, name="trapezoid", **options):
    result = design_variance(shape, spacings=spacings, **{"draws": 0, "seed": 1} | options)
    return np.sqrt([getattr(row.estimates, name).predicted for row in result.rows]) / result.volume


def organ(rng):
    """A few overlapping lobes, traced with a little scatter."""
    x = np.linspace(0, 1, 200)
    lobes = [(0.5, 0.5, 1), *rng.uniform((0.25, 0.08, 0.1), (0.75, 0.25, 1), (4, 3))]
    areas = sum(size * np.maximum(1 - ((x - at) / half) ** 2, 0) for at, half, size in lobes)
    return polygon(areas * rng.normal(1, 0.02, x.size))


@pytest.mark.slow
def test_plans_from_ten_sections_meet_their_targets_without_waste():
    rng = np.random.default_rng(0)
    met, ratio = trial([organ(rng) for _ in range(40)], Case(10), 1, rng).T
    assert met.mean() >= 0.8
    assert np.median(ratio) <= 1.35


@pytest.mark.parametrize("target", [0.1, 0.05, 0.03, 0.02, 0.01])
def test_the_plan_from_a_pilot_of_a_ball_holds_for_the_ball(target):
    plan = design_plan(BALL, target_ce=target).estimates.trapezoid
    assert plan.method == "predicted"
    assert plan.ce < plan.ce_bound <= target
    assert predicted_ces("ball", [plan.spacing / 5])[0] <= target


def test_fewer_sections_are_not_promised_less_counting_noise():
    own = estimate(counts=COUNTS, spacing=1, area_per_point=2).best
    assert own.ce == pytest.approx(0.017, abs=0.001)
    assert own.components.noise > 0.9 * own.variance
    pilot = {"counts": COUNTS, "positions": range(10)}
    plan = design_plan(pilot, target_ce=0.01, area_per_point=2).estimates.trapezoid
    assert plan.sections == pytest.approx(10 * (own.ce / 0.01) ** 2, rel=0.15)
    assert plan.noise_share > 0.9


@pytest.mark.parametrize(
    "pilot",
    [
        {"areas": BALL["areas"]},
        {"areas": TRACED},
        {"areas": [0, 0, *TRACED, 0]},
        {"areas": [*TRACED, 0, 0, 0, *TRACED]},
        {"areas": [10] * 8},
        {"areas": [3, 5]},
        {"areas": TRACED, "area_error": 0},
        {"areas": TRACED, "area_error": 0.1},
        {"areas": TRACED, "noise_variances": TRACED},
        {"counts": COUNTS, "area_per_point": 0.3},
        {"counts": COUNTS, "area_per_point": 0.3, "noise_variances": COUNTS},
    ],
)
def test_at_its_own_spacing_a_pilot_is_predicted_its_own_ce(pilot):
    pilot = pilot | {"spacing": 0.25}
    assert predicted_ces(pilot, [0.25])[0] == pytest.approx(estimate(**pilot).best.ce, rel=0.01)


@pytest.mark.parametrize("model", [None, {"kind": "perturbed", "spacing_cv": 0.2, "dropout": 0.1}])
@pytest.mark.parametrize("uneven", [False, True])
@pytest.mark.parametrize("solid", SOLIDS)
def test_a_dense_pilot_gives_nearly_the_true_curve(solid, uneven, model):
    rng = np.random.default_rng(2)
    x = (np.arange(-2, 402) + 0.3 + uneven * rng.uniform(-0.2, 0.2, 404)) / 200
    areas = [None if uneven and k % 17 == 9 else a for k, a in enumerate(SOLIDS[solid].area(x))]
    spacings, options = 2 / np.array([2.4, 3.3, 5.4, 8.3]), {"error_model": model, "draws": 4000}
    ours = predicted_ces({"positions": x, "areas": areas}, spacings, **options)
    assert ours == pytest.approx(predicted_ces(solid, spacings, **options), rel=0.1)


def test_a_dense_pilot_needs_next_to_no_margin():
    x = np.linspace(0, 2, 500)
    plan = design_plan({"positions": x, "areas": SOLIDS["ball"].area(x)}, target_ce=0.004)
    true = design_plan("ball", target_ce=0.004)
    assert plan.estimates.simpson.spacing == pytest.approx(true.estimates.simpson.spacing, rel=0.01)


@pytest.mark.parametrize("name", ["cavalieri", "trapezoid", "simpson"])
def test_uneven_studies_are_predicted_on_average(name):
    model, spacings = {"kind": "perturbed", "spacing_cv": 0.25}, [0.4, 0.2, 0.1]
    pilots = [(np.arange(10) + start) / 5 for start in np.arange(0.1, 1, 0.2)]
    pilots = [{"positions": x, "areas": SOLIDS["ball"].area(x), "area_error": 0} for x in pilots]
    found = [predicted_ces(p, spacings, name, error_model=model, draws=1500) for p in pilots]
    true = predicted_ces("ball", spacings, name, error_model=model, draws=10_000)
    assert np.sqrt(np.mean(np.square(found), axis=0)) == pytest.approx(true, rel=0.3)


@pytest.mark.parametrize(
    "process",
    [
        Process("perturbed", 0.3),
        Process("cumulative", 0.2, dropout=0.2),
        Process("matern", hard_core=0.4),
    ],
)
def test_the_response_gives_the_variance_of_a_known_spectrum(process):
    ball, spacing = SOLIDS["ball"], 0.27
    true = simulate(ball, process, spacing, 20_000, np.random.default_rng(3)).variance
    lines = [response.lines(50) for response in responses(process)]
    found = [powers @ ball.transform(2 * pi * per / spacing) ** 2 for per, powers in lines]
    assert found == pytest.approx(true, rel=0.12)


def test_the_curve_passes_the_stated_share_of_each_wave():
    curve = smooth_curve(Pilot(np.arange(3.0), np.array([0, 1, 0.0])), False, False)
    x, frequencies = np.linspace(0, 4, 4001), np.array([0, 0.2, 0.5, 0.8, 1, 1.3])
    waves = np.cos(2 * pi * frequencies[:, None] * (x - 2))
    assert np.trapezoid(curve.area(x) * waves, x) == pytest.approx(passed(frequencies), abs=0.003)


def test_exact_stays_that_of_the_polygon():
    row = design_variance(BALL, spacings=[1], draws=0).rows[0].estimates.cavalieri
    assert row.exact == pytest.approx(0, abs=1e-20)
    assert sqrt(row.predicted) == pytest.approx(estimate(**BALL).best.standard_error)


def test_noise_stated_for_the_study_is_not_taken_out_of_a_smooth_pilot():
    x = np.linspace(0, 2, 300)
    pilot, spacings = {"positions": x, "areas": SOLIDS["ball"].area(x)}, [0.5, 0.25]
    expected = predicted_ces("ball", spacings, area_error=0.05)
    assert predicted_ces(pilot, spacings, area_error=0.05) == pytest.approx(expected, rel=0.01)


def test_a_study_can_be_measured_better_than_its_pilot():
    pilot = {"spacing": 1, "counts": COUNTS, "area_per_point": 4}
    coarse, fine = (predicted_ces(pilot, [0.25], area_per_point=a)[0] for a in (4, 1))
    assert (coarse / fine) ** 2 == pytest.approx(4**1.5, rel=0.1)


@pytest.mark.parametrize(("target", "warned"), [(0.02, True), (0.2, False)])
def test_a_plan_far_finer_than_its_pilot_warns(target, warned):
    codes = [
        w.code for w in design_plan({"spacing": 1, "areas": TRACED}, target_ce=target).warnings
    ]
    assert ("coarse_pilot" in codes) == warned


def test_a_fine_ripple_in_a_long_pilot_is_not_stepped_over():
    x = np.arange(3000.0)
    areas = np.sin(np.pi * (x + 1) / 3001) * (1 + 0.3 * np.cos(2 * np.pi * x / 20))
    plan = design_plan({"positions": x, "areas": areas}, target_ce=0.01).estimates.cavalieri
    assert 19 < plan.spacing < 20  # sections 20 apart would all meet the ripple in one phase


@settings(max_examples=30, deadline=None, derandomize=True)
@given(
    sections=st.lists(
        st.tuples(st.floats(0.01, 3), st.sampled_from([None, 0, 1e-9]) | st.floats(0.1, 9)),
        min_size=1,
        max_size=12,
    ),
    target=st.floats(0.005, 0.5),
    unit=st.sampled_from([2.0**-40, 2.0**40]),
)
def test_any_pilot_gives_a_plan_that_does_not_depend_on_units(sections, target, unit):
    gaps, areas = zip((1, 5), *sections, strict=True)

    def plan(unit):
        scaled = [area and area * unit**2 for area in areas]
        pilot = {"positions": np.cumsum(gaps) * unit, "areas": scaled}
        return design_plan(pilot, target_ce=target).estimates.trapezoid

    first, second = plan(1), plan(unit)
    assert first.ce <= first.ce_bound <= 1.01 * target
    assert second.spacing == pytest.approx(first.spacing * unit)


@pytest.mark.parametrize(
    ("shape", "options", "loc"),
    [
        ({"positions": [0, 1e-5, 2], "areas": [1, 2, 1]}, {}, ["shape", "positions"]),
        ({"areas": [1, 2, 1]}, {}, ["shape", "positions"]),
        ({"spacing": 1, "counts": [1, 2, 1]}, {}, ["shape", "area_per_point"]),
        ({"spacing": 1, "counts": [0, 0]}, {"area_per_point": 1}, ["shape", "counts"]),
        ({"spacing": 1, "areas": [None, 2, 1]}, {"closed_ends": "low"}, ["shape", "areas", 0]),
        (BALL, {"cut_thickness": 40}, ["cut_thickness"]),
        (BALL, {"area_per_point": 1e-20}, ["area_per_point"]),
    ],
)
def test_a_fault_is_placed_in_a_field_of_the_request(shape, options, loc):
    with pytest.raises(InputError) as refusal:
        design_plan(shape, target_ce=0.1, **options)
    assert refusal.value.detail[0]["loc"] == loc
