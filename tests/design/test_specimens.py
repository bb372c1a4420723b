from math import hypot

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import ttest_ind

from cavalieri import InputError, design_specimens
from cavalieri.cli import main
from cavalieri.design.specimens import power_of


@pytest.mark.parametrize(("effect", "specimens"), [(0.2, 394), (0.5, 64), (0.8, 26), (1, 17)])
def test_the_textbook_sizes(effect, specimens):
    assert design_specimens(cv=0.08, ce=0.06, difference=effect / 10).specimens == specimens


@pytest.mark.parametrize(
    "study",
    [
        {"cv": 0.12, "ce": 0.05, "difference": 0.15},
        {"cv": 0.05, "ce": 0.1, "difference": -0.3, "power": 0.9, "alpha": 0.01},
    ],
)
def test_simulated_t_tests_reach_the_power_and_one_specimen_fewer_does_not(study):
    result, rng = design_specimens(**study), np.random.default_rng(0)

    def detected(specimens):
        size = (2, 40_000, specimens)
        a, b = rng.normal(1, study["cv"], size) + rng.normal(0, study["ce"], size)
        p = ttest_ind(a, b + study["difference"], axis=-1).pvalue
        return np.mean(p < study.get("alpha", 0.05))

    assert detected(result.specimens) == pytest.approx(result.power, abs=0.006)
    assert detected(result.specimens - 1) < study.get("power", 0.8) <= result.power


@pytest.mark.parametrize(
    "study",
    [
        {"cv": 0.3, "ce": 0, "difference": 0.3},
        {"cv": 0.1, "ce": 0.1, "difference": -0.4, "power": 0.9},
        {"cv": 0.25, "ce": 0.05, "difference": 2, "alpha": 0.01},
    ],
)
def test_at_a_constant_cv_simulated_welch_tests_reach_the_power(study):
    result, rng = design_specimens(**study, scatter="constant_cv"), np.random.default_rng(0)

    def detected(specimens):
        a, b = rng.normal(1, hypot(study["cv"], study["ce"]), (2, 40_000, specimens))
        p = ttest_ind(a, b * (1 + study["difference"]), axis=-1, equal_var=False).pvalue
        return np.mean(p < study.get("alpha", 0.05))

    assert detected(result.specimens) == pytest.approx(result.power, abs=0.006)
    assert detected(result.specimens - 1) < study.get("power", 0.8) <= result.power


def test_the_reply_says_which_scatter_it_assumes_and_what_the_other_needs():
    study = {"cv": 0.3, "ce": 0, "difference": 0.3}
    default, chosen = design_specimens(**study), design_specimens(**study, scatter="constant_cv")
    assert (default.scatter, default.specimens, round(default.power, 2)) == (
        "constant_sd",
        17,
        0.81,
    )
    assert power_of(17, 1, 0.05, sd_ratio=1.3) == pytest.approx(0.68, abs=0.01)
    assert "assumes that both conditions have the same standard deviation" in default.advice
    assert f"it needs {chosen.specimens}:" in default.advice
    assert "assumes that both conditions have the same CV" in chosen.advice


@pytest.mark.slow
@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    cv=st.floats(0, 2),
    ce=st.floats(1e-300, 0.99),
    difference=st.floats(0.03, 4),
    power=st.floats(0.5, 0.9999),
    alpha=st.floats(1e-8, 0.49),
    scatter=st.sampled_from(["constant_sd", "constant_cv"]),
)
def test_a_larger_ce_never_needs_fewer(cv, ce, difference, power, alpha, scatter):
    test = {"power": power, "alpha": alpha, "scatter": scatter}
    result = design_specimens(cv=cv, ce=ce, difference=difference, **test)
    counts = [row.specimens for row in result.by_ce]
    assert counts == sorted(counts)
    assert {row.ce: row.specimens for row in result.by_ce}[ce] == result.specimens
    assert result.power >= power
    assert result.sampling_share == pytest.approx((ce / hypot(cv, ce)) ** 2)


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"difference": 0}, "difference"),
        ({"difference": 1e-5}, "difference"),
        ({"difference": 15}, "difference"),
        ({"cv": 0, "ce": 0}, "cv"),
        ({"power": 80}, "power"),
    ],
)
def test_refusals(changes, field):
    with pytest.raises(InputError) as refusal:
        design_specimens(**{"cv": 0.1, "ce": 0.05, "difference": 0.1} | changes)
    assert refusal.value.detail[0]["loc"] == [field]


def test_the_command(capsys):
    assert main(["plan", "--cv", "0.08", "--ce", "0.06", "--difference", "0.1"]) == 0
    assert "needs 17 specimens per condition" in capsys.readouterr().out
    assert main(["plan", "--shape", "ball", "--difference", "0.1"]) == 1
    assert "--shape" in capsys.readouterr().err


@pytest.mark.parametrize("sd_ratio", [None, 1.3])
def test_the_power_of_a_huge_effect_continues_that_of_a_large_one(sd_ratio):
    limit = 300 * (1 if sd_ratio is None else hypot(1, sd_ratio) / 2**0.5)
    below, above = (power_of(2, limit * share, 1e-5, sd_ratio) for share in (0.99999, 1.00001))
    assert 0.01 < below < 0.99
    assert above == pytest.approx(below, abs=1e-4)
