"""Tracing noise, stated and inferred."""

import json

import numpy as np
import pytest

from benchmarks import thinning, tracings
from benchmarks.cutting import EVEN, Lab, trial
from benchmarks.scoring import pooled
from cavalieri import estimate, estimate_batch
from cavalieri.design.shapes import SOLIDS
from tests.estimation.support import organs
from tests.support import shared

AREAS = np.array([0, 3.0, 14.5, 30.2, 41.0, 38.7, 29.9, 17.3, 5.1])


@pytest.mark.parametrize("smoothness", ["auto", 1])
def test_area_error_is_a_variance_in_proportion_to_the_area(smoothness):
    request = {
        "areas": AREAS,
        "gaps": [2, 1.7, 2.4, 1.8, 2.3, 1.6, 2.5, 2],
        "smoothness": smoothness,
    }
    stated = estimate(**request, area_error=0.03)
    listed = estimate(**request, noise_variances=0.03**2 * AREAS[1:].mean() * AREAS)
    assert (stated.design.area_error, stated.design.area_error_inferred) == (0.03, False)
    assert stated.best.interval == pytest.approx(listed.best.interval)
    assert stated.best.components.noise == pytest.approx(listed.best.components.noise)


def test_area_error_comes_on_top_of_the_grid_noise():
    request = {"counts": [4, 17, 30, 22, 7], "area_per_point": 0.5, "spacing": 3}
    exact, traced = (estimate(**request, area_error=e).best.components.noise for e in (0, 0.1))
    assert traced - exact == pytest.approx(1.5**2 * 5 * (0.1 * 16) ** 2)


def test_the_inferred_error_is_the_one_in_the_components():
    inferred = estimate(AREAS, spacing=1)
    assert inferred.design.area_error_inferred
    assert inferred.design.area_error > 0
    restated = estimate(AREAS, spacing=1, area_error=inferred.design.area_error)
    assert restated.best.variance == pytest.approx(inferred.best.variance)
    assert restated.best.components.noise == pytest.approx(inferred.best.components.noise)


@pytest.mark.parametrize("stated", [{"area_error": 0}, {"smoothness": 1}])
def test_exact_areas_and_the_published_formulas_have_no_noise(stated):
    result = estimate(AREAS, spacing=1, **stated)
    assert result.design.area_error == result.best.components.noise == 0


@pytest.mark.parametrize("shape", ["ball", "cylinder"])
def test_no_noise_is_found_in_a_solid(shape):
    x = np.cumsum(np.random.default_rng(0).uniform(0.1, 0.2, 16)) - 0.2
    assert estimate(SOLIDS[shape].area(x), positions=x).design.area_error < 1e-12


@pytest.mark.parametrize(("error", "sections"), [(0.01, 30), (0.03, 30), (0.1, 100), (0.2, 400)])
def test_the_noise_is_found_where_there_are_sections_enough(error, sections):
    rng, x = np.random.default_rng(0), (np.arange(sections) + 0.5) / sections
    areas = 1 + np.sin(np.pi * x)
    noisy = rng.normal(areas, error * np.sqrt(areas * areas.mean()), (100, sections)).clip(0)
    results = estimate_batch({"areas": row, "spacing": 1} for row in noisy).results
    assert np.median([r.design.area_error for r in results]) == pytest.approx(error, rel=0.2)


def test_unstated_noise_is_covered_and_was_not_by_exact_area_intervals():
    rng = np.random.default_rng(1)
    lab = Lab(EVEN, tracing_error=0.03, states_errors=False)
    scores, _ = trial(list(organs(12, rng)), lab, (7, 14, 20, 40), 20, rng)
    assert 0.92 <= scores["recommended"].coverage.mean() <= 0.99
    assert scores["ce_m1"].coverage.mean() < 0.7


def test_noise_turns_the_recommendation_from_simpsons_rule():
    x = np.cumsum([0, 1.5, 0.5, 1.5, 0.6, 1.4, 0.5, 1.5, 0.6, 1.4]) + 0.3
    request = {"areas": x * (10 - x), "positions": x}
    assert estimate(**request, area_error=0).recommended == "simpson"
    assert estimate(**request, area_error=0.2).recommended == "trapezoid"


@pytest.mark.slow
def test_the_intervals_hold_on_real_tracings():
    rng = np.random.default_rng(0)
    cases = {
        (path.stem, design): thinning.cases_of(thinning.read_series(path), design, rng)
        for path in sorted(shared("traced").glob("*.json"))
        for design in thinning.DESIGNS
    }
    cells = thinning.cells(thinning.run(cases))
    whole = pooled(cells.values())
    assert thinning.worst(cells.values()) >= 0.88
    assert 0.94 <= whole.coverage.mean() <= 0.975
    assert whole.sharpness <= 6.3


@pytest.mark.parametrize("suffix", [".csv", ".json"])
def test_a_lab_can_repeat_the_check_on_its_own_series(suffix, tmp_path, monkeypatch, capsys):
    areas = np.random.default_rng(0).normal(100 * np.hanning(62)[1:-1] + 5, 1).tolist()
    path = tmp_path / f"ours{suffix}"
    table = "Section,Area\n" + "".join(f"{k + 1},{a}\n" for k, a in enumerate(areas))
    path.write_text(table if suffix == ".csv" else json.dumps([{"areas": areas}]))
    assert thinning.read_series(path)[0] == pytest.approx(areas)
    monkeypatch.setattr("sys.argv", ["tracings", str(path), "--ends"])
    tracings.main()
    printed = capsys.readouterr().out
    assert all(row in printed for row in ("| ours | ", "| the default, in a study |", "| 8 sect"))
