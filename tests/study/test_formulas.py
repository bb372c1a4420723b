"""Formulas of regions: how they are read, their values and errors, and their comparisons."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from benchmarks.studies import CUTS, FORMULAS, RELATIONS, formula_trial, solids
from cavalieri import InputError, estimate_study
from cavalieri.study.formulas import parse_formula
from tests.study.support import codes, group, stack
from tests.support import shared

VOLUMES = {"A": 6.0, "B": 4.0, "C": 3.0, "Left side": 2.0, "1": 5.0, "x [um]": 7.0, "3V": 8.0}


def specimen(name="m1", condition=None, **volumes):
    return [stack(name, v, condition, region=r, units={"length": "mm"}) for r, v in volumes.items()]


@pytest.mark.parametrize(
    ("text", "value", "ratio"),
    [
        ("A+B", 10, False),
        ("A - B - C", -1, False),
        ("A - (B - C)", 5, False),
        ("A * B / C", 8, False),
        ("A / B / 2", 0.75, True),
        ("100 * (1 - B / A)", 100 / 3, True),
        ("-A + .5e1 * B", 14, False),
        ("[Left side] + [1] + [x [um]]] + 3V", 22, False),
    ],
)
def test_a_formula_has_its_value_its_unit_and_its_slopes(text, value, ratio):
    formula = parse_formula(f"My outcome = {text}")
    found, slopes = formula.evaluate(VOLUMES)
    assert (formula.name, found, formula.ratio) == ("My outcome", pytest.approx(value), ratio)
    for region, slope in slopes.items():
        moved, _ = formula.evaluate(VOLUMES | {region: VOLUMES[region] + 1e-6})
        assert slope == pytest.approx((moved - found) / 1e-6, rel=1e-4)


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("A + B", "equals sign"),
        ("f = ", "equals sign"),
        ("f = A +", "ends where a region"),
        ("f = (A + B", "closing parenthesis"),
        ("f = Left side", "square brackets"),
        ("f = A ** 2", r'"\*" where a region'),
        ("f = __import__('os').getcwd()", r'"\(" where'),
        ("f = 1 + 2", "no region"),
        ("f = A + 1", "units differ"),
        ("f = A - B / A", "units differ"),
        ("f = A * B", "power 2"),
        ("f = 1 / A", "power -1"),
        ("f = 1e999 * A", "too large"),
        ("f = " + "(" * 21 + "A" + ")" * 21, "20 levels"),
        ("f = " + "-" * 400 + "A", "20 levels"),
        ("f = " + "A+" * 300 + "A", "500"),
        ("f = A + D", 'No region is named "D". Choose from "A", "B"'),
        ("B = 2 * A", 'named "B" already'),
        ("ok = B", 'named "ok" already'),
    ],
)
def test_a_bad_formula_is_refused_with_its_place_and_its_cure(text, says):
    with pytest.raises(InputError, match=rf"derive\[1\]: .*{says}"):
        estimate_study(specimen(A=1, B=2), derive=["ok = A", text])


@given(st.text("AB1.e+-*/()[] =", max_size=14))
def test_any_text_is_a_formula_or_is_refused(text):
    try:
        study = estimate_study(specimen(A=1, B=1), derive=f"f={text}")
    except InputError:
        return
    assert len(study.derived) + codes(study).count("not_derived") == 1


def test_an_infarct_corrected_for_oedema_is_compared_like_a_region():
    rng = np.random.default_rng(0)
    infarct, ipsi, contra = rng.normal([[30], [110], [100]], 5, (3, 10))
    items = [
        item
        for k in range(10)
        for item in specimen(k, "drug" if k > 4 else "saline", I=infarct[k], S=ipsi[k], C=contra[k])
    ]
    study = estimate_study(items, derive=["Corrected = I * C / S", "Swelling = S / C - 1"])
    for name, values, unit in (
        ("Corrected", infarct * contra / ipsi, "mm3"),
        ("Swelling", ipsi / contra - 1, None),
    ):
        rows = [row for row in study.derived if row.name == name]
        assert [row.value for row in rows] == pytest.approx(values)
        (test,) = [row for row in study.comparisons if row.region == name]
        assert test.p == pytest.approx(stats.ttest_ind(values[5:], values[:5], equal_var=False)[1])
        summaries = [row for row in study.conditions if row.region == name]
        assert {row.unit for row in (*rows, test, *summaries)} == {unit}
    assert [row.region for row in study.summary] == ["I", "S", "C"]
    assert min(row.p for row in study.comparisons) * 5 >= min(r.p_holm for r in study.comparisons)


def test_a_difference_may_be_negative():
    items = group("a", [5, 6, 7], region="L") + group("a", [8, 8, 8.5], region="R")
    study = estimate_study(items, derive="d = L - R")
    assert study.conditions[-1].interval == pytest.approx(
        stats.ttest_1samp([-3, -2, -1.5], 0).confidence_interval()
    )
    assert all(row.interval[0] < row.value < row.interval[1] < 0 for row in study.derived)


def test_the_errors_of_two_regions_of_one_shape_add_or_cancel():
    items = [item | {"area_error": 0} for item in specimen(L=6, R=4)]
    study = estimate_study(items, derive=["sum = L + R", "difference = L - R"])
    left, right = (result.best.standard_error for result in study.results)
    assert [row.standard_error for row in study.derived] == pytest.approx(
        [left + right, left - right]
    )


def test_the_errors_of_samples_are_independent():
    items = [i | {"sample": s, "area_error": 0} for s in "ab" for i in specimen(L=6, R=4)]
    one, two = (estimate_study(own, derive="f = L + R").derived[0] for own in (items[:2], items))
    assert (two.value, two.standard_error) == pytest.approx((10, one.standard_error / np.sqrt(2)))


def test_a_fraction_is_a_formula():
    items = [*specimen(whole=9), stack("m1", 1, region="part", units={"length": "mm"})]
    items[1]["areas"] = [0, 0, 0, 1, 3, 2, 2, 0, 0, 0]
    study = estimate_study(items, reference_region="whole", derive="f = part / whole")
    (fraction,), (derived,) = study.fractions, study.derived
    assert (derived.value, derived.interval) == (fraction.fraction, fraction.interval)


def test_a_missing_region_or_a_zero_divisor_concerns_that_specimen_alone():
    items = specimen("ok", A=1, B=4) + specimen("lacking", A=1) + specimen("empty", A=1, B=0)
    study = estimate_study(items + specimen("none", A=0, B=4), derive="f = A / B")
    assert {row.specimen: row.value for row in study.derived} == {"ok": 0.25, "none": 0}
    missing, zero = study.warnings
    assert '"lacking", since a region' in missing.message
    assert '"empty", since it would divide by zero' in zero.message
    assert ["areas of 0" in warning.message for warning in (missing, zero)] == [True, False]


def test_a_plus_that_a_url_has_turned_into_a_space_is_explained():
    with pytest.raises(InputError, match=r"write \+ as %2B"):
        estimate_study(specimen(A=1, B=2), derive="f=A B")


def test_the_work_of_all_formulas_is_limited(monkeypatch):
    monkeypatch.setattr("cavalieri.study.outcomes.MAX_SECTIONS_READ", 30)
    items = specimen(A=1, B=2, C=3)
    assert estimate_study(items, derive=["f = A + B", "g = 2 * A"]).derived
    with pytest.raises(InputError, match="derive: The limit is"):
        estimate_study(items, derive=["f = A + B", "g = A + C"])


def _coverage(profiles, cut, draws):
    """Of each formula, over all the ways in which its regions may be related."""
    rng = np.random.default_rng(0)
    return [
        np.mean([formula_trial(profiles, name, r, cut, 10, draws, rng) for r in RELATIONS])
        for name in FORMULAS
    ]


@pytest.mark.slow
@pytest.mark.parametrize("cut", CUTS)
def test_coverage_on_solids(cut):
    assert min(_coverage(solids(), cut, 30)) >= 0.9


@pytest.mark.slow
@pytest.mark.parametrize("cut", ["even", "lost", "noisy"])
def test_coverage_on_real_tracings(cut):
    files = sorted(shared("traced").glob("*.json"))
    profiles = [np.array(s["areas"]) for f in files for s in json.loads(f.read_text())]
    assert min(_coverage(profiles, cut, 60)) >= 0.92
