"""The intervals of totals whose values cannot be negative."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import chi2

from benchmarks.sampling_counts import PLANS, coverage, slides
from cavalieri import InputError, sampling_estimate


@pytest.mark.parametrize("plan", ["4 replicates of 3 by 3", "`pps`, 36 points"])
def test_sparse_counts_are_covered(plan):
    sparse = slides(0.2, np.random.default_rng(7))
    assert np.mean([coverage(*slide, PLANS[plan], 100, 1) for slide in sparse]) >= 0.93


@pytest.mark.parametrize("found", [0, 1, 3, 20])
def test_single_objects_under_equal_weights_get_the_exact_poisson_interval(found):
    values = [1] * found + [0] * (2000 - found)
    result = sampling_estimate(design="pps", weights=[50] * 2000, values=values)
    lower = chi2.ppf(0.025, 2 * found) / 2 if found else 0
    exact = 50 * np.array([lower, chi2.ppf(0.975, 2 * found + 2) / 2])
    assert result.interval == pytest.approx(exact, rel=0.01)


@pytest.mark.parametrize("replicates", [1, 3])
@pytest.mark.parametrize("design", ["discrete", "pps", "srs"])
def test_nine_zeros_leave_room_for_what_they_could_have_missed(design, replicates):
    result = sampling_estimate(
        design=design, weights=[20] * 9, values=[0] * 9, replicates=replicates
    )
    assert (result.total, result.interval[0], result.warnings[0].code) == (0, 0, "nothing_found")
    # The fewest single objects in 180 cells that nine draws would miss less than 2.5% of the time.
    too_many = 180 * (1 - 0.025 ** (1 / 9))
    assert too_many <= result.interval[1] < 1.3 * too_many


def test_zeros_bound_no_amount_but_a_census_of_them_is_exact():
    zeros = {"design": "srs", "values": [0] * 9}
    amounts = sampling_estimate(**zeros, weights=[20] * 9, values_are="amounts")
    assert (amounts.interval, amounts.warnings[0].code) == (None, "nothing_found")
    census = sampling_estimate(**zeros, weights=[1] * 9)
    assert (census.interval, census.warnings) == ([0, 0], [])


def test_equal_replicates_of_counts_still_have_the_width_of_poisson_counts():
    result = sampling_estimate(design="pps", weights=[30] * 2, values=[2, 2], replicates=2)
    assert result.variance == 0
    assert result.interval == pytest.approx(30 * chi2.ppf([0.025, 0.975], [8, 10]) / 2)


def test_equal_replicates_of_amounts_get_the_interval_of_independent_points():
    amounts = {"weights": [10] * 9, "values": [0.5, 0, 0] * 3}
    result = sampling_estimate(design="continuous", **amounts, replicates=3)
    assert result.variance == 0
    assert result.interval == pytest.approx(sampling_estimate(design="pps", **amounts).interval)
    amounts["weights"] = [1 / 3] * 9  # each replicate has measured all three cells
    census = sampling_estimate(design="discrete", **amounts, replicates=3)
    assert census.interval == pytest.approx([0.5, 0.5])


def test_many_large_values_get_nearly_students_interval():
    request = {"weights": [9] * 400, "values": np.random.default_rng(0).normal(50, 10, 400)}
    skewed, symmetric = (
        np.subtract(result.interval, result.total)
        for kind in ("amounts", "signed")
        if (result := sampling_estimate(design="pps", **request, values_are=kind))
    )
    assert skewed == pytest.approx(symmetric, rel=0.02)


@pytest.mark.parametrize(
    ("values", "kind"), [([0, 3], "counts"), ([0.5, 3], "amounts"), ([-1, 3], "signed")]
)
def test_the_kind_is_told_from_the_values(values, kind):
    result = sampling_estimate(design="pps", weights=[4, 4], values=values)
    assert (result.values_are, result.interval[0] < 0) == (kind, kind == "signed")


def test_a_negative_count_is_refused():
    with pytest.raises(InputError) as refusal:
        sampling_estimate(design="pps", weights=[4, 4], values=[1, -1], values_are="counts")
    assert refusal.value.detail[0]["loc"] == ["values", 1]


@settings(max_examples=200, deadline=None, derandomize=True)
@given(
    points=st.lists(
        st.tuples(st.floats(1e-20, 1e30), st.integers(0, 9) | st.floats(1e-20, 1e30)),
        min_size=2,
        max_size=8,
    ),
    design=st.sampled_from(["pps", "discrete"]),
    replicated=st.booleans(),
    levels=st.lists(st.floats(0.5, 0.9999), min_size=2, max_size=2),
)
def test_an_interval_is_not_negative_holds_the_total_and_grows_with_its_level(
    points, design, replicated, levels
):
    weights, values = zip(*points, strict=True)
    request = {"weights": weights, "values": values, "replicates": len(points) if replicated else 1}
    narrow, wide = (
        sampling_estimate(design=design, **request, confidence=c) for c in sorted(levels)
    )
    assert 0 <= narrow.interval[0] <= narrow.total <= narrow.interval[1]
    assert wide.interval[0] <= narrow.interval[0] * (1 + 1e-9)
    assert wide.interval[1] >= narrow.interval[1] * (1 - 1e-9)
