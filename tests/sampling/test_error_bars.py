import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import t as student

from cavalieri import InputError, sampling_compare, sampling_draw, sampling_estimate

ROWS, COLUMNS = np.indices((12, 20))
STAIN = np.exp(-((ROWS - 4) ** 2 + (COLUMNS - 13) ** 2) / 18) + 0.2
CELLS = np.random.default_rng(0).poisson(20 * STAIN * (1 + ROWS / 6)).astype(float)
X = (np.arange(500) + 0.5) / 500


@pytest.mark.parametrize("design", ["continuous", "discrete", "composite", "pps", "srs"])
def test_replicates_give_an_unbiased_variance_and_an_interval_that_covers(design):
    draws, results = 600, []
    options = {"design": design, "size": [2, 3], "replicates": 4}
    for seed in range(draws):
        points = sampling_draw(STAIN, seed=seed, **options).points
        weights, values = zip(*((p.weight, CELLS[tuple(p.index)]) for p in points), strict=True)
        results.append(sampling_estimate(weights=weights, values=values, **options))
    designs = sampling_compare(CELLS, auxiliary=STAIN, size=[2, 3]).designs
    true = (getattr(designs, design).ce * CELLS.sum()) ** 2 / 4
    assert abs(np.mean([r.total for r in results]) - CELLS.sum()) < 4 * np.sqrt(true / draws)
    assert np.mean([r.variance for r in results]) == pytest.approx(true, rel=0.15)
    assert 0.88 < np.mean([r.interval[0] < CELLS.sum() < r.interval[1] for r in results]) < 0.98
    assert not any(r.warnings for r in results)


def test_the_interval_of_signed_values_is_students():
    # Alone, the three replicates would give 12, 18 and 36.
    options = {"replicates": 3, "confidence": 0.9, "values_are": "signed"}
    result = sampling_estimate(
        design="discrete", weights=[2] * 6, values=[1, 1, 1, 2, 2, 4], **options
    )
    error = np.std([12, 18, 36], ddof=1) / np.sqrt(3)
    assert (result.total, result.standard_error) == pytest.approx((22, error))
    assert result.interval == pytest.approx(student.interval(0.9, 2, 22, error))


@pytest.mark.parametrize(
    ("design", "positions"),
    [
        ("continuous", [[1.29068466663, 2.86412267529], [1.91568466663, 2.86412267529]]),
        ("pps", [[1.5, 1.5], [2.5, 1.5]]),
        ("srs", [[1.5, 4.5], [2.5, 3.5]]),
    ],
)
@pytest.mark.parametrize("replicates", [1, 3])
def test_a_published_seed_keeps_its_draw_as_the_first_replicate(design, positions, replicates):
    auxiliary = [[1, 2, 1, 1, 3], [4, 60, 9, 2, 5], [1, 1, 6, 3, 1]]
    drawn = sampling_draw(auxiliary, size=[2, 1], design=design, seed=7, replicates=replicates)
    assert np.allclose([point.position for point in drawn.points[:2]], positions)


def test_equal_replicates_warn_unless_each_is_a_census():
    equal = sampling_estimate(
        design="discrete", weights=[2, 2], values=[5, 5], replicates=2, values_are="amounts"
    )
    assert (equal.interval, equal.warnings[0].code) == ([20, 20], "equal_replicates")
    points = sampling_draw([1, 1], size=[2], design="srs", replicates=49).points
    weights = [point.weight for point in points]
    census = sampling_estimate(design="srs", weights=weights, values=[2, 7] * 49, replicates=49)
    assert (census.variance, census.warnings) == (0, [])


@pytest.mark.parametrize(
    "values",
    [
        1 + X,
        np.maximum(1 - ((X - 0.45) / 0.37) ** 2, 0),
        np.random.default_rng(0).poisson(10 + 10 * X).astype(float),
    ],
    ids=["ramp", "ball", "counts"],
)
def test_one_start_in_1d_is_near_the_true_error(values):
    # An even grid through the inverse of G, for a map that rises from 2 to 3.
    auxiliary, n = 2 + X, 12
    targets = ((np.arange(200)[:, None] + 0.5) / 200 + np.arange(n)) / n
    cells = np.searchsorted(np.cumsum(auxiliary) / auxiliary.sum(), targets)
    weights = auxiliary.sum() / auxiliary / n
    results = [
        sampling_estimate(design="discrete", weights=weights[c], values=values[c], size=[n])
        for c in cells
    ]
    ratio = np.sqrt(np.mean([r.variance for r in results]) / np.var([r.total for r in results]))
    assert 0.7 < ratio < 2.5
    assert np.mean([r.interval[0] < values.sum() < r.interval[1] for r in results]) > 0.88


@given(
    st.lists(st.integers(-50, 50), min_size=2, max_size=12),
    st.integers(-100, 100),
    st.sampled_from([2.0**-80, 2.0**80]),
)
def test_one_start_has_an_error_that_scales_with_the_values_and_ignores_their_level(
    values, level, scale
):
    def error(values):
        request = {"weights": [3] * len(values), "values": values, "size": [len(values)]}
        return sampling_estimate(design="discrete", **request).standard_error

    assert error(scale * np.add(values, level)) / scale == pytest.approx(error(values))


@pytest.mark.parametrize(
    ("changes", "loc"),
    [
        ({"replicates": 4}, ["replicates"]),
        ({"size": [3]}, ["size"]),
        ({"replicates": 0}, ["replicates"]),
    ],
)
def test_replicates_must_match_the_points(changes, loc):
    with pytest.raises(InputError) as refusal:
        sampling_estimate(design="discrete", weights=[1] * 6, values=[1] * 6, **changes)
    assert refusal.value.detail[0]["loc"] == loc


def test_the_limit_on_points_counts_all_replicates():
    with pytest.raises(InputError, match="over all replicates"):
        sampling_draw(STAIN, size=[100, 100], replicates=11)


def test_without_its_size_a_sample_is_not_taken_for_1d():
    values = [1, 4, 8, 9, 7, 2]
    result = sampling_estimate(design="discrete", weights=[1] * 6, values=values)
    assert result.variance == pytest.approx(6 / 10 * np.sum(np.diff(values) ** 2))
    assert "`size`" in result.warnings[0].message
