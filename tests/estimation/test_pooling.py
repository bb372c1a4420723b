"""The stacks of a study inform each other's tracing error."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks import thinning
from benchmarks.scoring import pooled
from cavalieri import estimate_batch, estimate_study, estimate_table
from cavalieri.operations.pooling import estimate_together
from cavalieri.study.specimens import Labels
from tests.support import shared

# Profiles on [-1, 1], with their volumes.
BALL = (lambda x: np.maximum(1 - x * x, 0), 4 / 3)
BELL = (lambda x: np.maximum(1 - x * x, 0) ** 2, 16 / 15)


def stacks(count, error, seed=0, shape=BALL, uneven=False):
    """About ten sections each, with independent errors of this size in their areas."""
    rng = np.random.default_rng(seed)
    items = []
    for _ in range(count):
        spacing = rng.uniform(0.18, 0.22)
        x = (np.arange(-7, 7) + rng.random() + uneven * rng.uniform(-0.25, 0.25, 14)) * spacing
        areas = shape[0](x) * rng.normal(1, error, x.size)
        items.append({"areas": areas.tolist(), "spacing": spacing})
        items[-1] |= {"positions": x.tolist()} if uneven else {}
    return items


def together(items, size=None, pool_noise=True, labels=None):
    """The replies of `items`, in studies of `size`."""
    labels = labels or [Labels(str(k), str(k // (size or len(items)))) for k in range(len(items))]
    return estimate_together(items, labels, pool_noise)[0]


def widths(replies):
    return np.array([np.ptp(reply["interval"]) for reply in replies])


def coverage(replies, shape):
    return np.mean([reply["interval"][0] <= shape[1] <= reply["interval"][1] for reply in replies])


def named(items, **labels):
    return [item | {"specimen": f"m{k}"} | labels for k, item in enumerate(items)]


def test_one_stack_alone_and_a_study_without_pooling_give_what_a_batch_gives():
    items = [item | {"id": k} for k, item in enumerate(stacks(4, 0.1))]
    batch = estimate_batch(items).results
    assert estimate_study(named(items[:1])).results == batch[:1]
    assert estimate_study(named(items), pool_noise=False).results == batch
    assert not any(result.design.area_error_pooled for result in batch)


def test_the_reply_says_how_a_stack_was_pooled():
    designs = [result.design for result in estimate_study(named(stacks(5, 0.1))).results]
    typical = np.median([design.area_error for design in designs])
    for design in designs:
        assert design.area_error_pooled
        assert (design.pool.stacks, design.pool.area_error) == (5, typical)


def test_rough_studies_are_widened_until_they_hold():
    items = stacks(800, 0.1)
    alone, in_study = together(items, pool_noise=False), together(items, 8)
    assert coverage(alone, BALL) < 0.85
    assert 0.92 < coverage(in_study, BALL) < 0.98
    errors = [reply["design"]["area_error"] for reply in in_study]
    assert np.median(errors) == pytest.approx(0.1, rel=0.25)


def test_smooth_studies_are_narrowed_and_still_hold():
    items = stacks(400, 0)
    alone, in_study = together(items, pool_noise=False), together(items, 8)
    assert np.median(widths(in_study) / widths(alone)) < 0.92
    assert coverage(in_study, BALL) >= 0.94


@pytest.mark.parametrize("shape", [BALL, BELL])
def test_a_slight_error_on_a_smooth_shape_is_not_argued_away(shape):
    items = stacks(800, 0.03, shape=shape)
    alone, in_study = together(items, pool_noise=False), together(items, 8)
    assert coverage(in_study, shape) > coverage(alone, shape) - 0.015


def test_more_stacks_move_the_answer_step_by_step():
    first, other = stacks(1, 0.02), stacks(1, 0.15, seed=3)
    found = np.log([widths(together(first + other * count))[0] for count in range(30)])
    steps = np.diff(found)
    assert 0 < steps[:5].min() < steps.max() < 0.3
    assert np.diff(steps[:5]).max() < 0
    assert abs(steps[8:]).max() < 0.01


def test_the_answer_is_continuous_as_another_stack_gains_its_first_window():
    (first,) = stacks(1, 0.05)
    others = [{"areas": [edge, 5, 9, 6, 4], "spacing": 1} for edge in np.linspace(0, 1, 201)]
    found = widths(together([item for other in others for item in (first, other)], 2))[::2]
    assert found[0] == pytest.approx(widths(together([first]))[0])
    assert 0 < abs(np.diff(np.log(found))).max() < 0.01


@pytest.mark.parametrize("error", [0.01, 0.1])
@pytest.mark.parametrize("factor", [0, 0.1, 0.4, 3, 10, 1000])
def test_a_mistyped_stack_spoils_no_other(error, factor):
    """The others stay as they would be without it, unless the slip is slight enough to be noise."""
    items, mistyped = stacks(140, error), stacks(20, error, seed=1)
    for k, item in enumerate(mistyped):
        item["areas"][np.flatnonzero(item["areas"])[k % 8]] *= factor
    studies = [item for k in range(20) for item in (*items[7 * k : 7 * k + 7], mistyped[k])]
    spoilt = widths(together(studies, 8)).reshape(20, 8)[:, :7]
    ratios = spoilt.ravel() / widths(together(items, 7))
    assert np.median(ratios) == pytest.approx(1, abs=0.12 if factor in (0.4, 3) else 0.02)


def test_the_mistyped_stack_keeps_its_own_wide_interval():
    items = stacks(8, 0.01)
    items[0]["areas"][7] *= 10
    assert widths(together(items))[0] > 0.8 * widths(together(items[:1]))[0]


@pytest.mark.parametrize("label", ["region", "rater"])
def test_regions_and_raters_are_pooled_apart(label):
    smooth, rough = stacks(4, 0.01), stacks(4, 0.2)
    both = estimate_study(named(smooth, **{label: "a"}) + named(rough, **{label: "b"}))
    assert both.results[:4] == estimate_study(named(smooth, **{label: "a"})).results


def test_conditions_are_pooled_together():
    items = named(stacks(3, 0.1), condition="a") + named(stacks(3, 0.1, seed=1), condition="b")
    assert {result.design.pool.stacks for result in estimate_study(items).results} == {6}


@pytest.mark.parametrize(
    "stated",
    [
        {"area_error": 0.02},
        {"noise_variances": [1e-4] * 14},
        {"smoothness": 1},
        {"smoothness": "estimated"},
        {"areas": [0] * 14},
        {"areas": [5, 6] * 101},
        {"areas": None, "counts": [0, 3, 9, 8, 12, 7, 9, 2, 0], "area_per_point": 1},
        {"spacing": -1},
    ],
)
def test_stacks_of_another_kind_neither_give_nor_take(stated):
    items, other = stacks(3, 0.1), stacks(1, 0.3)[0] | stated
    assert together([other, *items]) == together([other]) + together(items)


@settings(max_examples=12)
@given(st.integers(0, 1000), st.sampled_from([0, 0.02, 0.2]), st.randoms(use_true_random=False))
def test_pooling_changes_no_volume_and_depends_on_no_order_or_unit(seed, error, random):
    items = stacks(3, error, seed, uneven=True) + stacks(2, error, seed)
    items[1]["areas"][6] = None
    items[2]["position_error"] = 0.02
    items[3] |= {"areas": items[3]["areas"][4:10], "closed_ends": "slabs"}
    replies = together(items)
    assert [r["volume"] for r in replies] == [r["volume"] for r in together(items, 1)]
    order = random.sample(range(5), 5)
    assert widths(together([items[k] for k in order])) == pytest.approx(widths(replies)[order])
    items[0]["areas"] = [1e6 * area for area in items[0]["areas"]]
    assert widths(together(items)) == pytest.approx(widths(replies) * [1e6, 1, 1, 1, 1])


def test_a_study_too_large_to_keep_its_surveys_gets_the_same_answer(monkeypatch):
    items = stacks(4, 0.1) + stacks(4, 0.1, uneven=True)
    kept = together(items)
    monkeypatch.setattr("cavalieri.operations.pooling._SURVEYS_KEPT", 1)
    assert together(items) == kept


def test_a_large_error_is_said_once_with_its_region_and_what_would_reduce_it():
    items = named(stacks(8, 0.15), region="CA1") + named(stacks(8, 0.02), region="cortex")
    (warning,) = (w for w in estimate_study(items).warnings if w.code == "rough_tracings")
    assert '% in "CA1"' in warning.message
    assert "cortex" not in warning.message
    assert "Twice as many sections" in warning.message
    assert "rough_tracings" not in [w.code for w in estimate_study(items[8:]).warnings]


def test_a_table_is_pooled_as_json_is(tmp_path):
    items = [item | {"spacing": 1} for item in stacks(4, 0.1)]
    rows = [
        f"m{k},{number},{area}"
        for k, item in enumerate(items)
        for number, area in enumerate(item["areas"])
    ]
    path = tmp_path / "study.csv"
    path.write_text("\n".join(["Animal,Section,Area", *rows]))
    for pool_noise in (True, False):
        results = estimate_table(path, spacing=1, pool_noise=pool_noise).results
        expected = widths(together(items, pool_noise=pool_noise))
        assert [np.ptp(result.interval) for result in results] == pytest.approx(expected)


@pytest.mark.slow
@pytest.mark.parametrize(("folder", "cell", "score"), [("rough", 0.9, 7.2), ("traced", 0.89, 6.5)])
def test_the_intervals_of_studies_hold_on_real_tracings(folder, cell, score):
    rng = np.random.default_rng(0)
    cases = {
        (path.stem, design): thinning.cases_of(thinning.read_series(path), design, rng)
        for path in sorted(shared(folder).glob("*.json"))
        for design in thinning.DESIGNS
    }
    cells = thinning.cells(thinning.run(cases, specimens=8)).values()
    assert thinning.worst(cells) >= cell
    assert 0.94 <= pooled(cells).coverage.mean() <= 0.975
    assert pooled(cells).sharpness <= score
