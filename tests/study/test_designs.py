"""Samples, pairs and strata: each test against scipy, and the sentence that states the design."""

from itertools import product

import numpy as np
import pytest
from scipy import stats

from benchmarks.null_studies import designs, significant_share
from cavalieri import InputError, estimate_study
from tests.study.support import codes, group, stack

WT, KO = np.array([10.2, 11.9, 9.4, 10.8]), np.array([8.1, 9.9, 7.0, 10.3])
BEFORE, AFTER = [10.2, 14.9, 8.4, 11.8, 12.5, 9.1], [9.6, 14.1, 8.3, 10.6, 11.9, 8.8]


def assert_matches(row, test):
    assert (row.t, row.p, row.degrees_of_freedom) == pytest.approx(
        (test.statistic, test.pvalue, test.df)
    )
    assert row.interval == pytest.approx(test.confidence_interval())


def mice(condition, volumes, **fields):
    return [stack(f"m{k}", volume, condition, **fields) for k, volume in enumerate(volumes)]


def test_a_specimen_counts_once_as_the_mean_of_its_samples():
    items = [
        item
        for (name, volumes), (sample, shift) in product(
            (("WT", WT), ("KO", KO)), enumerate((-1, 1))
        )
        for item in group(name, volumes + shift, sample=sample)
    ]
    study = estimate_study(items)
    assert_matches(study.comparisons[0], stats.ttest_ind(KO, WT, equal_var=False))
    assert study.design.sentence == "4 and 4 specimens (WT and KO), 2 samples each, unpaired."
    assert (study.design.specimens, study.summary[0].specimens) == (8, 8)
    assert (study.repeatability, study.warnings) == ([], [])
    first, errors = study.conditions[0].values[0], [study.results[k].best for k in (0, 4)]
    assert (first.samples, first.tracings) == (2, 2)
    assert first.ce * first.value == pytest.approx(
        np.hypot(*(e.standard_error for e in errors)) / 2
    )


def test_a_sample_traced_twice_weighs_no_more_than_one_traced_once():
    tracings = [("a", "X", 10), ("a", "Y", 12), ("b", "X", 20)]
    study = estimate_study([stack("m", v, sample=s, rater=r) for s, r, v in tracings])
    assert study.conditions[0].mean == pytest.approx((11 + 20) / 2)
    assert study.repeatability[0].cv == pytest.approx(stats.variation([10, 12], ddof=1))


def test_before_and_after_is_paired_by_name_and_not_by_order():
    study = estimate_study(mice("Before", BEFORE) + mice("After", AFTER)[::-1])
    (row,) = study.comparisons
    assert (row.test, row.pairs, row.stratum) == ("paired", 6, None)
    assert_matches(row, stats.ttest_rel(AFTER, BEFORE))
    assert study.design.sentence == "6 specimens (each in Before and After), paired."
    assert (study.design.specimens, study.summary[0].specimens, study.warnings) == (6, 6, [])


def test_an_incomplete_pair_is_left_out_of_the_test_and_named():
    study = estimate_study(mice("pre", BEFORE) + mice("post", AFTER[:-1]))
    (row,) = study.comparisons
    assert_matches(row, stats.ttest_rel(AFTER[:-1], BEFORE[:-1]))
    assert row.relative_difference == pytest.approx(sum(AFTER[:-1]) / sum(BEFORE[:-1]) - 1)
    assert (
        study.design.sentence
        == "6 and 5 specimens (pre and post), 6 in all, paired (5 complete pairs)."
    )
    assert codes(study) == ["incomplete_pairs"]
    assert '"m5"' in study.warnings[0].message


def test_like_names_in_two_groups_are_asked_about():
    items = mice("WT", WT) + mice("KO", KO) + group("Het", KO + 1)
    asked = estimate_study(items)
    assert [row.test for row in asked.comparisons] == ["paired", "welch"]
    assert [row.specimens for row in asked.conditions] == [4, 4, 4]
    assert (codes(asked), asked.repeatability) == (["paired_specimens"], [])
    confirmed, apart = (estimate_study(items, paired=paired) for paired in (True, False))
    assert (confirmed.comparisons, confirmed.warnings) == (asked.comparisons, [])
    assert_matches(apart.comparisons[0], stats.ttest_ind(KO, WT, equal_var=False))
    assert (asked.design.specimens, apart.design.specimens, apart.warnings) == (8, 12, [])


@pytest.mark.parametrize(
    ("first", "second", "asked"),
    [("Day 1", "Day 7", True), ("24h", "72h", True), ("visit 1", "visit 2", False)],
)
def test_times_alone_do_not_show_that_the_animals_were_the_same(first, second, asked):
    study = estimate_study(mice(first, WT) + mice(second, KO))
    assert_matches(study.comparisons[0], stats.ttest_rel(KO, WT))
    assert codes(study) == ["paired_specimens"] * asked


def test_samples_under_pairs_at_three_times():
    times = {"pre": BEFORE, "post": AFTER, "follow-up": np.sqrt(AFTER) * 3}
    items = [
        stack(f"m{k}", volume + shift, time, sample=sample)
        for time, volumes in times.items()
        for k, volume in enumerate(volumes)
        for sample, shift in enumerate([(0,), (-1, 1), (-2, 0.5, 1.5)][k % 3])
    ]
    study = estimate_study(items)
    for row in study.comparisons:
        assert_matches(row, stats.ttest_rel(times[row.condition], BEFORE))
    assert study.design.sentence == (
        "6 specimens (each in pre, post and follow-up), 1 to 3 samples each, paired."
    )


def test_specimens_that_lack_a_region_are_named():
    items = group("WT", WT, region="brain") + group("KO", KO, region="brain")
    items += group("WT", WT / 9, region="lesion") + group("KO", KO[:2] / 9, region="lesion")
    failed = [stack("KO2", -1, "KO", region="lesion"), {"specimen": "x"}]
    study = estimate_study(items + failed)
    assert codes(study) == ["failed_items", "missing_regions"]
    assert 'for "lesion", so the comparisons there leave out "KO3".' in study.warnings[1].message


@pytest.mark.parametrize(
    ("items", "paired", "reason"),
    [
        (group("a", WT) + group("b", KO), True, "nothing can be paired"),
        (mice("a", WT) + mice("b", KO[:1]), None, "at least two"),
        (mice("a", WT) + mice("b", WT + 0.1), None, "do not vary"),
    ],
)
def test_a_reason_stands_in_for_a_paired_test_that_cannot_be_made(items, paired, reason):
    (row,) = estimate_study(items, paired=paired).comparisons
    assert (row.test, row.p) == ("paired", None)
    assert reason in row.reason


def test_strata_are_compared_within_and_never_across():
    cells = {("WT", 1): WT, ("KO", 7): 1.4 * KO, ("WT", 7): 1.3 * WT[::-1], ("KO", 1): KO}
    items = [item for (name, day), v in cells.items() for item in group(name, v, stratum=day)]
    study = estimate_study(items)
    assert [(row.stratum, row.condition, row.control) for row in study.comparisons] == [
        *(("1", "KO", "WT"), ("7", "KO", "WT"))
    ]
    for row, day in zip(study.comparisons, (1, 7), strict=True):
        assert_matches(row, stats.ttest_ind(cells["KO", day], cells["WT", day], equal_var=False))
    assert min(row.p_holm / row.p for row in study.comparisons) >= 1
    assert max(row.p_holm / row.p for row in study.comparisons) == pytest.approx(2)
    assert study.design.sentence == (
        "4 and 4 specimens (WT and KO) in each of the strata 1 and 7, 8 in all, unpaired, "
        "compared within each stratum."
    )
    assert not study.warnings


def test_pairs_within_strata():
    items = [
        stack(f"{sex}{k}", volumes[k + 3 * (sex == "M")], time, stratum=sex)
        for sex, k in product("FM", range(3))
        for time, volumes in (("before", BEFORE), ("after", AFTER))
    ]
    females, males = estimate_study(items).comparisons
    assert_matches(females, stats.ttest_rel(AFTER[:3], BEFORE[:3]))
    assert_matches(males, stats.ttest_rel(AFTER[3:], BEFORE[3:]))


def test_a_stratum_without_the_control_or_without_a_name_gets_no_test():
    items = group("WT", WT, stratum="F") + group("KO", KO, stratum="M")
    study = estimate_study([*items, stack("x", 5, "KO"), stack("y", 6, "WT")])
    (row,) = study.comparisons
    assert (row.stratum, row.p, row.difference) == ("M", None, None)
    assert codes(study) == ["no_condition"]


def test_the_order_of_conditions_gives_the_control_and_the_rows():
    items = group("KO", KO) + group("Het", KO + 1) + group("WT", WT)
    study = estimate_study(items, condition_order=["WT", "Het"])
    assert [row.condition for row in study.conditions] == ["WT", "Het", "KO"]
    assert study.design.conditions == ["WT", "Het", "KO"]
    assert [(row.condition, row.control) for row in study.comparisons] == [
        *(("Het", "WT"), ("KO", "WT"))
    ]
    assert estimate_study(items, condition_order=["WT"], control="KO").design.control == "KO"
    with pytest.raises(InputError, match=r'condition_order: .*"wt".*Choose from "KO"'):
        estimate_study(items, condition_order=["wt"])


@pytest.mark.slow
@pytest.mark.parametrize("name", designs(4))
def test_a_study_with_no_effect_is_significant_one_time_in_twenty(name):
    """400 studies tell 5% from the 16% of counting sides as animals. The benchmark runs more."""
    share = significant_share(designs(4)[name], 400, np.random.default_rng(0))
    assert share > 0.1 if "left as animals" in name else 0.02 <= share <= 0.08
