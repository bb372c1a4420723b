"""Conditions and comparisons, against scipy; and what an untidy study gives."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from cavalieri import InputError, estimate
from cavalieri.functions.study import estimate_study
from cavalieri.study.comparisons import holm
from tests.study.support import SHAPE, codes, group, stack

WT, KO, HET = [10.2, 11.9, 9.4, 10.8, 12.5], [7.1, 9.9, 6.0], [9.6, 10.1, 9.9, 10.4]


@pytest.mark.parametrize("confidence", [0.8, 0.95])
def test_conditions_and_comparisons_match_scipy(confidence):
    items = group("WT", WT) + group("KO", KO) + group("Het", HET)
    study = estimate_study(items, confidence=confidence, pool_noise=False)
    for row, volumes in zip(study.conditions, (WT, KO, HET), strict=True):
        ce = estimate(SHAPE, spacing=1).best.ce
        assert (row.mean, row.sd) == pytest.approx((np.mean(volumes), np.std(volumes, ddof=1)))
        assert row.interval == pytest.approx(
            stats.ttest_1samp(volumes, 0).confidence_interval(confidence)
        )
        assert row.ce == pytest.approx(ce)
        assert row.sampling_share == pytest.approx(np.mean(np.square(volumes)) * ce**2 / row.sd**2)
        assert [value.value for value in row.values] == pytest.approx(volumes)
    for row, volumes in zip(study.comparisons, (KO, HET), strict=True):
        test = stats.ttest_ind(volumes, WT, equal_var=False)
        assert row.control == "WT"
        assert row.relative_difference == pytest.approx(np.mean(volumes) / np.mean(WT) - 1)
        assert (row.t, row.p, row.degrees_of_freedom) == pytest.approx(
            (test.statistic, test.pvalue, test.df)
        )
        assert row.interval == pytest.approx(test.confidence_interval(confidence))
    ko, het = study.comparisons
    assert (ko.p_holm, het.p_holm) == pytest.approx((2 * ko.p, max(2 * ko.p, het.p)))
    assert study.summary[0].cv == pytest.approx(stats.variation(WT + KO + HET, ddof=1))
    assert {result.confidence for result in study.results} == {confidence}
    assert not study.warnings


def test_holm_steps_down_and_never_passes_one():
    assert holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])
    assert holm([0.6, 0.7]) == [1, 1]


def test_the_control_can_be_named_and_numbered():
    study = estimate_study(group(10, KO) + group(0, WT), control=0)
    assert (study.comparisons[0].condition, study.comparisons[0].control) == ("10", "0")
    assert study.comparisons[0].difference == pytest.approx(np.mean(KO) - np.mean(WT))


@pytest.mark.parametrize(("option", "names"), [("control", '"WT"'), ("reference_region", '"CA1"')])
def test_an_unknown_name_is_refused_with_the_known_ones(option, names):
    with pytest.raises(InputError, match=f"{option}: .*Choose from {names}"):
        estimate_study(group("WT", WT, region="CA1"), **{option: "wt"})


@pytest.mark.parametrize(
    ("control", "other", "reason"),
    [
        ([5], [6, 7], "at least two"),
        ([5, 5], [6, 6], "do not vary"),
        ([0, 0], [0, 0], "do not vary"),
    ],
)
def test_a_reason_stands_in_for_a_test_that_cannot_be_made(control, other, reason):
    study = estimate_study(group("a", control) + group("b", other))
    assert reason in study.comparisons[0].reason
    assert study.comparisons[0].p is None
    assert study.conditions[0].reason
    assert "Welch" not in study.methods


def test_a_control_without_any_lesion_is_still_compared():
    row = estimate_study(group("sham", [0, 0, 0]) + group("stroke", KO)).comparisons[0]
    assert row.p == pytest.approx(stats.ttest_1samp(KO, 0).pvalue)
    assert row.relative_difference is None


def test_a_bad_item_spoils_no_other():
    bad = [
        stack("x", 5, "WT", spacing=None),
        stack("y", 5, conditon="WT"),
        stack(None, 5, "WT"),
        stack(["z"], 5, "WT"),
        "text",
    ]
    study = estimate_study(bad + group("KO", KO) + group("WT", WT))
    assert [result.error[0].loc for result in study.results[:5]] == [
        *(["spacing"], ["conditon"], ["specimen"], ["specimen"], [])
    ]
    assert [result.id for result in study.results[:2]] == ["x / WT", "y"]
    assert "`condition`" in study.results[1].error[0].msg
    assert study.comparisons[0].p == pytest.approx(stats.ttest_ind(KO, WT, equal_var=False).pvalue)
    assert study.comparisons[0].control == "WT"
    assert codes(study) == ["failed_items"]


def test_a_table_is_sent_to_its_own_function():
    with pytest.raises(InputError, match="estimate_table"):
        estimate_study("study.csv")


def test_a_control_that_failed_is_not_replaced():
    study = estimate_study([stack("x", 5, "WT", spacing=None), *group("KO", KO)])
    assert study.comparisons[0].difference is None
    assert "no result" in study.comparisons[0].reason


def test_units_are_converted_and_a_stack_without_them_is_left_out():
    items = group("WT", WT, units={"length": "mm"})
    items += group("KO", np.multiply(KO, 1e-3), units={"length": "cm"})
    study = estimate_study([*items, stack("bare", 1e9, "KO")])
    assert study.unit == "mm3"
    assert study.conditions[1].mean == pytest.approx(np.mean(KO))
    assert codes(study) == ["mixed_units"]


def test_a_copy_counts_once_and_unnamed_repeats_are_said():
    items = group("WT", WT)
    copied = estimate_study([*items, items[0]])
    assert (codes(copied), copied.repeatability) == (["duplicate_items"], [])
    repeated = estimate_study([*items, stack("WT0", 12.2, "WT")])
    assert codes(repeated) == ["unnamed_repeats"]
    assert repeated.conditions[0].values[0].value == pytest.approx(11.2)


def test_a_condition_with_its_own_rater_is_said():
    items = group("WT", WT, rater="A") + group("KO", KO, rater="B")
    assert codes(estimate_study(items)) == ["raters_confounded"]
    assert codes(estimate_study([*items, stack("KO0", 7, "KO", rater="A")])) == []


def test_slips_in_names_are_said():
    study = estimate_study([*group("WT", WT), stack("a", 5, "wt"), stack("b", 5)])
    assert codes(study) == ["no_condition", "similar_names"]
    assert [row.condition for row in study.comparisons] == ["wt"]


_NAMES = st.sampled_from([None, "a", "b"])
_ITEMS = st.fixed_dictionaries(
    {"specimen": st.integers(0, 2), "region": _NAMES, "condition": _NAMES, "rater": _NAMES}
    | {"sample": _NAMES, "stratum": _NAMES}
    | {"areas": st.lists(st.sampled_from([None, 0, 1e-50, 1, 3, 1e30]), min_size=1, max_size=4)}
    | {"spacing": st.sampled_from([1e-50, 1, 1e30])},
    optional={
        "units": st.sampled_from(
            [{"length": "nm", "volume": "m3"}, {"area": "m2", "volume": "nm3"}]
        ),
        "closed_ends": st.sampled_from(["low", "both", "slabs"]),
        "smoothness": st.just(1),
    },
)


_FORMULAS = ["d = a - b", "r = a / (a - b)", "c = a * a / b", "z = 0 * a", "n = -1e60 * a / b"]


@given(st.lists(_ITEMS, max_size=12), st.sampled_from([None, True, False]))
def test_any_study_gives_finite_numbers(items, paired):
    items = [*items, stack(0, 1, "a", region="a"), stack(0, 1, "a", region="b")]
    study = estimate_study(items, reference_region="a", paired=paired, derive=_FORMULAS)
    json.dumps(study.model_dump(), allow_nan=False)
    for row in study.comparisons:
        assert (row.p is None) == (row.reason is not None)


def test_http_gives_what_python_does(client):
    items = group("WT", WT, region="r") + group("KO", KO, region="r") + [{"specimen": 1}]
    reply = client.post("/v1/study", json={"items": items, "control": "KO"})
    assert reply.json() == estimate_study(items, control="KO").model_dump()
    for body in ({"items": []}, {"items": items, "control": "?"}, {"items": [{}] * 10_001}):
        assert client.post("/v1/study", json=body).status_code == 422
