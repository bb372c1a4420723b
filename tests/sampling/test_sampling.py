import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from cavalieri import InputError, sampling_compare, sampling_draw, sampling_estimate

# Not square, with a row and a cell heavy enough to be drawn twice.
MAP = np.array([[1, 2, 1, 1, 3], [4, 60, 9, 2, 5], [1, 1, 6, 3, 1.0]])
VALUES = np.array([[0, 3, 1, 0, 7], [2, 41, 15, 6, 1], [4, 0, 3, 9, 2.0]])
DESIGNS = ["continuous", "discrete", "pps", "srs"]
LAYOUTS = [(MAP, VALUES, [2, 3]), (MAP.ravel(), VALUES.ravel(), [5])]


def measure(auxiliary, values, size, design, seed):
    points = sampling_draw(auxiliary, size=size, design=design, seed=seed).points
    measured = [values[tuple(point.index)] for point in points]
    return points, sampling_estimate(
        design=design, weights=[p.weight for p in points], values=measured
    )


@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.parametrize(("auxiliary", "values", "size"), LAYOUTS)
@pytest.mark.slow
def test_inclusion_total_and_variance_over_many_draws(design, auxiliary, values, size):
    draws, hits, results = 3000, np.zeros(auxiliary.shape), []
    for seed in range(draws):
        points, result = measure(auxiliary, values, size, design, seed)
        for point in points:
            hits[tuple(point.index)] += 1
        results.append(result)
    chances = np.ones(auxiliary.shape) if design == "srs" else auxiliary
    expected = draws * np.prod(size) * chances / chances.sum()
    assert (abs(hits - expected) < 4.5 * np.sqrt(expected)).all()
    totals = np.array([result.total for result in results])
    assert abs(totals.mean() - values.sum()) < 4 * totals.std() / np.sqrt(draws)
    compared = getattr(
        sampling_compare(values, auxiliary=auxiliary, size=size, seed=0).designs, design
    )
    assert compared.ce == pytest.approx(totals.std() / values.sum(), rel=0.05)
    if design in ("pps", "srs"):
        assert np.mean([r.variance for r in results]) == pytest.approx(totals.var(), rel=0.1)
    else:
        assert "approximation" in results[0].method


@given(
    arrays(
        float,
        st.tuples(st.integers(1, 6), st.integers(1, 6)),
        elements=st.just(0.0) | st.floats(1e-3, 1e3),
    ).filter(np.any),
    st.lists(st.integers(1, 5), min_size=2, max_size=2),
    st.sampled_from(DESIGNS[:3]),
    st.integers(0, 1000),
)
def test_a_proportional_map_leaves_no_error(auxiliary, size, design, seed):
    points, result = measure(auxiliary, 3 * auxiliary, size, design, seed)
    assert result.total == pytest.approx(3 * auxiliary.sum())
    assert all(np.floor(point.position).tolist() == point.index for point in points)
    compared = sampling_compare(3 * auxiliary, auxiliary=auxiliary, size=size, draws=20, seed=seed)
    assert getattr(compared.designs, design).ce < 1e-9


def test_continuous_points_are_an_even_grid_through_the_inverse_of_g():
    points = sampling_draw(MAP, size=[4, 3], design="continuous", seed=5).points
    down = [
        np.interp(p.position[0], range(4), [0, *np.cumsum(MAP.sum(1) / MAP.sum())]) for p in points
    ]
    along = [
        np.interp(p.position[1], range(6), [0, *np.cumsum(MAP[p.index[0]] / MAP[p.index[0]].sum())])
        for p in points
    ]
    assert down == pytest.approx(down[0] + np.repeat(np.arange(4), 3) / 4)
    assert along == pytest.approx(along[0] + np.tile(np.arange(3), 4) / 3)


def test_a_chosen_seed_is_returned_and_repeats():
    first = sampling_draw(MAP, size=[2, 2], design="continuous")
    assert sampling_draw(MAP, size=[2, 2], design="continuous", seed=first.seed) == first


def test_zeros_in_the_map_warn_until_a_floor_is_set():
    assert "`floor`" in sampling_draw([0, 1, 2], size=[2]).warnings[0].message
    assert not sampling_draw([0, 1, 2], size=[2], floor=0.1).warnings
    hidden = sampling_compare([5, 5, 10], auxiliary=[0, 1, 2], size=[2])
    assert (hidden.designs.pps.mean, hidden.designs.pps.ce) == pytest.approx((15, 0.25))
    assert (hidden.designs.srs.mean, hidden.warnings[0].code) == (20, "hidden_cells")


def test_with_its_size_a_systematic_sample_of_layers_is_not_understated():
    values, results = np.tile(np.linspace(1, 20, 60), (40, 1)), []
    for seed in range(60):
        points = sampling_draw(np.ones_like(values), size=[20, 2], seed=seed).points
        weights, measured = zip(*((p.weight, values[tuple(p.index)]) for p in points), strict=True)
        results.append(
            sampling_estimate(design="discrete", weights=weights, values=measured, size=[20, 2])
        )
    assert min(r.variance for r in results) > np.var([r.total for r in results])


def test_one_point_has_no_variance_and_a_census_has_no_error():
    assert sampling_estimate(design="pps", weights=[4], values=[2]).variance is None
    assert sampling_estimate(design="srs", weights=[1, 1], values=[2, 7]).variance == 0


@pytest.mark.parametrize(
    ("changes", "loc"),
    [
        ({"auxiliary": [[1, 2], [3]]}, ["auxiliary", 1]),
        ({"auxiliary": [[1, 2], 3]}, ["auxiliary", 1]),
        ({"auxiliary": [[1, 2], [3, -1]]}, ["auxiliary", 1, 1]),
        ({"auxiliary": [[0, 0], [0, 0]]}, ["auxiliary"]),
        ({"auxiliary": [[]]}, ["auxiliary", 0]),
        ({"auxiliary": [1, 2]}, ["size"]),
        ({"size": [4]}, ["size"]),
        ({"size": [1000, 1000]}, ["size"]),
        ({"size": [4, 4], "design": "srs"}, ["size"]),
    ],
)
def test_refusals(changes, loc):
    with pytest.raises(InputError) as refusal:
        sampling_draw(**{"auxiliary": MAP, "size": [2, 2]} | changes)
    assert refusal.value.detail[0]["loc"] == loc


def test_unequal_weights_are_not_a_simple_random_sample():
    with pytest.raises(InputError, match=r"weights\[2\]"):
        sampling_estimate(design="srs", weights=[4, 4, 5], values=[1, 2, 3])


def enumerated_ce(values, auxiliary, size):
    """Over every pair of starts, which whole-numbered maps make a finite lattice."""

    def picks(weights, count):
        owners = np.repeat(np.arange(len(weights)), weights * count)
        return owners.reshape(count, -1).T

    (n, m), sums = size, auxiliary.sum(axis=1)
    lattice = np.lcm.reduce(sums[sums > 0])
    alone = values * auxiliary.sum() / np.maximum(auxiliary, 1)
    totals = [
        sum(alone[r][picks(auxiliary[r] * (lattice // sums[r]), m)].sum(axis=1) for r in rows)
        for rows in picks(sums, n)
    ]
    return np.sqrt(np.mean((np.array(totals) / (n * m) / values.sum() - 1) ** 2))


@given(
    arrays(int, st.tuples(st.integers(1, 4), st.integers(1, 4)), elements=st.integers(0, 3)).filter(
        np.any
    ),
    st.lists(st.integers(1, 5), min_size=2, max_size=2),
)
def test_the_systematic_ce_is_that_of_all_possible_samples(auxiliary, size):
    values = np.random.default_rng(0).random(auxiliary.shape)
    found = sampling_compare(values, auxiliary=auxiliary, size=size).designs.discrete
    assert found.ce == pytest.approx(enumerated_ce(values, auxiliary, size), abs=1e-7)
    assert (found.method, found.ce_se) == ("exact", 0)


def test_a_cell_that_is_seldom_drawn_counts_in_the_ce():
    # With one point, the total is 3 nearly always, and 3e6 once in three million.
    designs = sampling_compare(np.ones((2, 2)), auxiliary=[[1, 1], [1, 1e-6]], size=[1, 1]).designs
    assert designs.discrete.ce == pytest.approx(np.sqrt(3e6) / 4, rel=1e-5)


@pytest.mark.slow
def test_a_large_map_is_simulated_and_a_cell_that_the_draws_miss_is_noticed():
    # Flat values in each row leave a sample of rows, whose exact CE is that of a 1D map.
    rows = np.random.default_rng(0).random(400)
    values, auxiliary = np.tile(rows[:, None], 400), np.ones((400, 400))
    request = {"auxiliary": auxiliary, "size": [70, 2], "seed": 0}
    result = sampling_compare(values, **request)
    exact = sampling_compare(rows, auxiliary=np.ones(400), size=[70]).designs.discrete.ce
    assert (result.designs.discrete.method, result.warnings) == ("simulated", [])
    assert abs(result.designs.discrete.ce - exact) < 4 * result.designs.discrete.ce_se < exact / 10
    auxiliary[5, 5] = 1e-6
    assert [w.code for w in sampling_compare(values, **request).warnings] == ["uncertain_ce"]


def test_values_whose_squares_would_vanish_are_refused():
    with pytest.raises(InputError, match="smaller unit"):
        sampling_estimate(design="pps", weights=[1, 1], values=[1e-170, 3e-170])
