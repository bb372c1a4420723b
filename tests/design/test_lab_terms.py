"""Noise, grids, whole sections and closed ends."""

import json
from math import pi, sqrt

import numpy as np
import pytest

from benchmarks.cutting import DISC_SHAPE_FACTOR, grid_hits
from cavalieri import design_plan, design_variance, estimate, estimate_batch
from cavalieri.cli import main
from cavalieri.design.processes import Process
from cavalieri.design.shapes import SOLIDS

BALL = SOLIDS["ball"]
PILOT = {"spacing": 0.24, "areas": [2.1, 9.3, 13.9, 18.4, 19.6, 21.1, 18.2, 15.1, 9.4, 6.1, 1.2]}
SEGMENT = {"spacing": 1, "areas": [10, 11, 13, 14.5, 15, 14, 12, 11, 11.5, 10, 8]}


def variances(shape, spacing, **options):
    options = {"draws": 0, "seed": 1} | options
    return design_variance(shape, spacings=[spacing], **options).rows[0].estimates


def test_tracing_noise_agrees_with_noisy_cuts():
    rng, process, spacing = np.random.default_rng(0), Process("perturbed", 0.3, 0.2), 0.1
    x = process.cut(2 / spacing, 10_000, rng) * spacing
    areas = rng.normal(BALL.area(x), 0.2 * np.sqrt(BALL.area(x) * BALL.volume / 2))
    model = {"kind": "perturbed", "spacing_cv": 0.3, "dropout": 0.2}
    found = variances("ball", spacing, error_model=model, area_error=0.2, draws=3000)
    assert found.trapezoid.predicted == pytest.approx(np.trapezoid(areas, x).var(), rel=0.05)
    assert found.cavalieri.exact == pytest.approx((areas.sum(-1) * spacing / 0.8).var(), rel=0.05)


def test_the_cheapest_mix_meets_the_target_on_real_grids():
    mix = design_plan("ball", target_ce=0.02, shape_factor=DISC_SHAPE_FACTOR).counting
    rng = np.random.default_rng(1)
    areas = BALL.area((np.arange(20) + rng.random((4000, 1))) * mix.spacing)
    points = grid_hits(areas.ravel() / mix.grid_spacing**2, rng).reshape(areas.shape).sum(-1)
    assert points.mean() == pytest.approx(mix.points, rel=0.01)
    assert 0.015 < points.std() / points.mean() < 0.02


@pytest.mark.parametrize("section_cost", [2, 50, 1000])
def test_no_other_grid_is_cheaper(section_cost):
    def cost(grid):
        plan = design_plan(PILOT, target_ce=0.03, area_per_point=grid).estimates.trapezoid
        return section_cost * plan.sections + 0.24 * sum(PILOT["areas"]) / plan.spacing / grid

    mix = design_plan(PILOT, target_ce=0.03, section_cost=section_cost).counting
    costs = [cost(mix.area_per_point * 2.0**k) for k in (-3, -2, -1, -0.5, 0, 0.5, 1, 2)]
    assert mix.cost == pytest.approx(min(costs), rel=0.03)
    assert mix.ce_bound <= 0.03


def test_noise_can_put_a_target_out_of_reach():
    # The noise alone is 0.2 / sqrt(n).
    assert design_plan("ball", target_ce=0.0021, area_error=0.2).estimates.simpson.sections == (
        pytest.approx((0.2 / 0.0021) ** 2, rel=0.002)
    )
    result = design_plan("ball", target_ce=0.0019, area_error=0.2, section_cost=50)
    assert result.estimates.simpson.sections is result.counting is None
    assert "areas alone leaves a CE of 0.2%" in result.warnings[0].message


def test_every_is_the_most_whole_sections_within_the_plan():
    free = design_plan(PILOT, target_ce=0.03).estimates.trapezoid
    result = design_plan(PILOT, target_ce=0.03, cut_thickness=0.04, section_cost=50, seed=3)
    plan = result.estimates.trapezoid
    assert plan.every == free.spacing // 0.04
    for found in (plan, result.counting):
        assert found.spacing == found.every * 0.04
        assert found.ce_bound <= 0.03
    assert plan.advice.startswith(f"Measure every {plan.every}th section, starting with the ")
    assert plan.advice.endswith(f"about {round(plan.sections)} sections.")


def test_the_start_is_uniform_and_follows_the_seed():
    def planned(**seed):
        return design_plan("ball", target_ce=0.03, cut_thickness=0.2, **seed)

    starts = [planned(seed=seed).estimates.cavalieri.start for seed in range(90)]
    assert np.bincount(starts) == pytest.approx([0, 30, 30, 30], abs=12)
    assert set(starts) == {1, 2, 3}
    first = planned()
    assert planned(seed=first.seed) == first
    assert {planned().seed, planned().seed} != {first.seed}
    assert planned(seed=0).seed == design_plan("ball", target_ce=0.03).seed == 0


def test_sections_too_thick_for_the_target_give_no_plan():
    needed = design_plan(PILOT, target_ce=0.01).estimates.simpson.spacing
    result = design_plan(PILOT, target_ce=0.01, cut_thickness=1.1 * needed)
    assert result.estimates.simpson.every is result.estimates.simpson.spacing is None
    assert [warning.code for warning in result.warnings] == ["unreachable"]
    assert f"at most {needed:.4g}" in result.warnings[0].message


def test_from_face_to_face_the_error_is_that_of_the_one_cut():
    # The trapezoid rule is low by V / n² on a parabola, and Simpson's is exact.
    plans = design_plan("ball", target_ce=0.009, closed_ends="both", cut_thickness=2 / 11).estimates
    assert (plans.trapezoid.sections, plans.trapezoid.ce) == pytest.approx((12, 1 / 121))
    assert (plans.simpson.every, plans.simpson.start) == (4, 1)  # gaps of 4, 4, 3, not 5, 5, 1
    assert plans.simpson.ce < 1e-9
    # The last section to hit a cylinder stands for half a spacing beyond it.
    one_end = variances("cylinder", 0.45, closed_ends="high").trapezoid.exact
    assert one_end == pytest.approx((pi * (4.5 * 0.45 - 2)) ** 2)


@pytest.mark.parametrize("name", ["cavalieri", "trapezoid", "simpson"])
def test_closed_cuts_with_errors_agree_with_estimates_of_them(name):
    rng, draws, spacing = np.random.default_rng(4), 1500, 0.25
    x = np.tile(np.arange(9.0), (draws, 1))
    x[:, 1:-1] += rng.uniform(-1, 1, (draws, 7)) * 0.2 * sqrt(3 / 2)
    lost = np.pad(rng.random((draws, 7)) < 0.1, [(0, 0), (1, 1)])
    areas = np.where(lost, None, SOLIDS["spindle"].area(x * spacing))
    shared = {"spacing": spacing, "closed_ends": "both", "error_model": {"dropout": 0.1}}
    results = estimate_batch(
        [
            shared | {"positions": p * spacing, "areas": list(a)}
            for p, a in zip(x, areas, strict=True)
        ]
    ).results
    errors = np.array([getattr(result.estimates, name).volume - pi for result in results])
    model = {"kind": "perturbed", "spacing_cv": 0.2, "dropout": 0.1}
    found = variances("spindle", spacing, closed_ends="both", error_model=model, draws=20_000)
    error = np.std(errors**2) / sqrt(draws)
    assert getattr(found, name).predicted == pytest.approx(np.mean(errors**2), abs=3 * error)


@pytest.mark.parametrize("ends", ["low", "high", "both"])
def test_a_closed_pilot_is_predicted_about_its_own_ce(ends):
    own = estimate(**SEGMENT, closed_ends=ends).estimates.trapezoid
    predicted = variances(SEGMENT, 1, closed_ends=ends).trapezoid.predicted
    assert sqrt(predicted) == pytest.approx(own.standard_error, rel=0.2)


def test_closing_the_ends_of_a_segment_saves_sections():
    closed, left_open = (
        design_plan(SEGMENT, target_ce=0.02, closed_ends=e) for e in ("both", "none")
    )
    assert closed.volume == pytest.approx(np.trapezoid(SEGMENT["areas"]))
    assert closed.estimates.trapezoid.sections < left_open.estimates.trapezoid.sections / 2
    assert "truncated" in [warning.code for warning in left_open.warnings]


@pytest.mark.parametrize("placing", [["--section-column", "n"], ["--position-column", "z (mm)"]])
def test_the_command_reads_counts_and_distances_with_units(placing, tmp_path, capsys):
    counts, table = [5, 16, 25, 31, 28, 20, 9], tmp_path / "pilot.csv"
    rows = (f"{1 + 6 * k},{0.24 * k:.2f},{count}\n" for k, count in enumerate(counts))
    table.write_text("n,z (mm),points\n" + "".join(rows))
    flags = ["--cut-thickness", "40um", "--area-per-point", "0.05", "--length-unit", "mm"]
    flags += ["--target-ce", "0.03", "--seed", "5", "--format", "json"]
    assert main(["plan", "--pilot", str(table), *placing, *flags]) == 0
    pilot, options = {"spacing": 0.24, "counts": counts}, {"cut_thickness": 0.04, "seed": 5}
    options |= {"area_per_point": 0.05, "length_unit": "mm"}
    expected = design_plan(pilots=[pilot], target_ce=0.03, **options).counting
    assert json.loads(capsys.readouterr().out)["counting"] == pytest.approx(expected.model_dump())


def test_the_command_gives_the_grid_and_the_spacing_each_its_own_unit(tmp_path, capsys):
    table, areas = tmp_path / "pilot.csv", PILOT["areas"]
    rows = (f"{240 * k},{area}\n" for k, area in enumerate(areas))
    table.write_text("z (um),area (mm2)\n" + "".join(rows))
    assert main(["plan", "--pilot", str(table), "--target-ce", "0.03", "--section-cost", "50"]) == 0
    mix = design_plan(pilots=[PILOT], target_ce=0.03, section_cost=50).counting
    printed = " ".join(capsys.readouterr().out.split())
    assert f"Sections {1000 * mix.spacing:.4g} µm apart" in printed
    assert f"Grid spacing: {mix.grid_spacing:.4g} mm" in printed


def test_a_grid_without_noise_is_as_coarse_as_a_grid_may_be():
    mix = design_plan("ball", target_ce=0.03, shape_factor=5e-324).counting
    assert mix.area_per_point == pytest.approx(BALL.volume / 2)


def test_the_command_refuses_a_thickness_given_twice(capsys):
    flags = ["--cut-thickness", "0.04", "--cut-thickness", "0.05"]
    assert main(["plan", "--shape", "ball", "--target-ce", "0.03", *flags]) == 1
    assert "twice" in capsys.readouterr().err
