import math

import numpy as np
import pytest

from cavalieri import InputError, estimate

AREAS = [3, 14, 30, 41, 38, 30, 17, 5]
EVEN = {"areas": AREAS, "spacing": 1}
UNEVEN = {"areas": AREAS, "gaps": [1, 1.3, 1.2, 0.7, 0.8, 1, 1]}
FINE = np.sin(np.linspace(0, np.pi, 60)) ** 2


@pytest.mark.parametrize(
    ("request_", "codes"),
    [
        (EVEN, []),
        ({"areas": AREAS, "positions": [0, 1.1, 1.9, 3.2, 4, 4.9, 6.1, 7], "spacing": 1}, []),
        (EVEN | {"areas": [0, 0]}, ["empty"]),
        (EVEN | {"areas": [1, 9, 2]}, ["few_sections"]),
        (EVEN | {"areas": [*AREAS[:6], 28]}, ["truncated"]),
        (EVEN | {"areas": [*AREAS[:6], 28, 0]}, []),
        (EVEN | {"areas": [3, 14, None, *AREAS[3:]]}, ["lost_sections", "unseen_ends"]),
        (EVEN | {"areas": [0, 3, 14, None, *AREAS[3:], 0]}, ["lost_sections"]),
        (
            EVEN | {"areas": [0, 3, 14, None, 41, None, 30, 17, 5, 0]},
            ["lost_sections", "heavy_loss"],
        ),
        (EVEN | {"error_model": {"dropout": 0.1}}, ["unlocated_loss"]),
        (EVEN | {"error_model": {"spacing_cv": 0.1}}, ["assumed_cumulative"]),
        (EVEN | {"gaps": [1] * 7, "error_model": {"dropout": 0.1}}, ["unlocated_loss"]),
        (UNEVEN | {"error_model": {"spacing_cv": 0.02}}, ["spacing_mismatch"]),
        (UNEVEN | {"error_model": {"spacing_cv": 0, "kind": "equidistant"}}, ["spacing_mismatch"]),
        (UNEVEN | {"error_model": {"spacing_cv": 0.02}, "position_error": 0.15}, []),
        (UNEVEN | {"error_model": {"spacing_cv": 0.15}}, []),
        (EVEN | {"areas": [*AREAS[:6], 28], "closed_ends": "high"}, []),
        (EVEN | {"areas": [*AREAS[:6], 28, 0], "closed_ends": "high"}, ["empty_closed_end"]),
        (EVEN | {"areas": [0, *AREAS, 0], "closed_ends": "both"}, []),
        (EVEN | {"areas": [9, 9, None, 9, 9, 8, 8, 7], "closed_ends": "both"}, ["lost_sections"]),
        (EVEN | {"spacing": 240, "units": {"area": "mm2"}}, ["odd_proportions"]),
        (EVEN | {"spacing": 240, "units": {"area": "mm2", "length": "um", "volume": "nl"}}, []),
        (EVEN | {"spacing": 240, "units": {"area": "mm2", "length": "mm"}}, ["odd_proportions"]),
        (EVEN | {"spacing": 0.002, "units": {"length": "mm"}}, ["odd_proportions"]),
        (EVEN | {"spacing": 240}, []),
        (EVEN | {"spacing": 20, "units": {"area": "ha", "length": "m"}}, []),
        (EVEN | {"spacing": 20, "units": {"area": "ha"}}, []),
        (EVEN | {"spacing": 0.1, "units": {"area": "ha", "length": "m"}}, ["odd_proportions"]),
        (EVEN | {"overprojection": 1}, []),
        (EVEN | {"overprojection": 2}, ["thick_sections"]),
        (EVEN | {"smoothness": "estimated", "area_error": 0.02}, []),
        (EVEN | {"areas": [10, 10.1] * 5, "closed_ends": "both"}, []),
        (EVEN | {"areas": [10, 11] * 5, "closed_ends": "both", "area_error": 0}, ["rough_profile"]),
        (UNEVEN | {"smoothness": "estimated"}, ["smoothness_not_estimated"]),
        (EVEN | {"confidence": 0.999}, ["extreme_confidence"]),
        (EVEN | {"positions": 1.04 * np.arange(8)}, ["spacing_mismatch"]),
        (EVEN | {"areas": FINE}, ["tiny_error"]),
        (EVEN | {"areas": FINE * (1 + 0.05 * (-1) ** np.arange(60))}, ["rough_profile"]),
        ({"areas": AREAS, "gaps": [1, 1, 1.3, 0.2, 1, 1, 1]}, ["simpson_unstable"]),
    ],
)
def test_warnings(request_, codes):
    assert [warning.code for warning in estimate(**request_).warnings] == codes


@pytest.mark.parametrize(
    ("areas", "closed", "cure"),
    [([10] * 8, "none", "both"), ([10] * 8, "low", "both"), (AREAS[3:], "none", "low")],
)
def test_the_cure_for_a_cut_face_works(areas, closed, cure):
    (warning,) = (w for w in estimate(areas, spacing=1, closed_ends=closed).warnings if w.cure)
    assert (warning.code, warning.cure[0].value) == ("truncated", cure)
    assert "`closed_ends`" in warning.message
    cured = estimate(areas, spacing=1, closed_ends=cure)
    assert "truncated" not in [w.code for w in cured.warnings]


def test_a_spacing_in_the_wrong_unit_is_noticed():
    for factor in (1e-3, 2, 1e3):
        result = estimate(AREAS, positions=factor * np.arange(8), spacing=1)
        assert "spacing_mismatch" in [warning.code for warning in result.warnings]


def test_a_stated_cv_does_not_make_uneven_gaps_even():
    stated = estimate(**UNEVEN, error_model={"spacing_cv": 0})
    assert (stated.recommended, stated.smoothness.estimated) == ("simpson", None)


@pytest.mark.parametrize("unit", [1, 1e-3, 0.07])
@pytest.mark.parametrize("last", [[100, 202], [101, 200], [100, 198]])
def test_gaps_exactly_one_percent_off_lie_on_the_lattice(unit, last):
    design = estimate(AREAS, gaps=unit * np.array([100] * 5 + last)).design
    assert (design.spacing, design.lost) == (pytest.approx((500 + sum(last)) / 8 * unit), 1)


def test_two_close_sections_do_not_blow_up_the_trapezoids_error():
    areas = [3, 14, 30, 41, 41.5, 38, 30, 17, 5]
    result = estimate(areas, gaps=[1, 1, 1, 1e-6, 1.2, 1, 1, 1])
    assert result.recommended == "trapezoid"
    assert result.best.ce < 0.02


@pytest.mark.parametrize(
    ("request_", "loc", "cure"),
    [
        ({"areas": AREAS}, ["spacing"], "`positions`"),
        ({"spacing": 1}, ["areas"], "`counts`"),
        (EVEN | {"areas": []}, ["areas"], "at least 1"),
        (EVEN | {"areas": [1, -2]}, ["areas", 1], "at least 0"),
        (EVEN | {"areas": [1, 2, math.inf]}, ["areas", 2], "null"),
        (EVEN | {"areas": [1, True]}, ["areas", 1], "number"),
        (EVEN | {"areas": [1, "2"]}, ["areas", 1], "without quotes"),
        (EVEN | {"areas": [1e31]}, ["areas", 0], "1e+30"),
        (EVEN | {"areas": [1e-200]}, ["areas"], "smaller unit"),
        (EVEN | {"areas": [1] * 100_001}, ["areas"], "100,000"),
        (EVEN | {"areas": [None, None]}, ["areas"], "at least one"),
        (EVEN | {"spacing": 0}, ["spacing"], "greater than 0"),
        (EVEN | {"positions": [1, 2]}, ["positions"], "one per section"),
        (EVEN | {"positions": [5, 1, 2, 3, 4, 6, 2, 7]}, ["positions", 6], "section 2"),
        (EVEN | {"positions": 1e6 * np.arange(8)}, ["spacing"], "unit"),
        (EVEN | {"positions": [0, 1, None, *range(3, 8)]}, ["positions", 2], "meant to be"),
        (EVEN | {"gaps": [1] * 8}, ["gaps"], "the 7 between"),
        (EVEN | {"gaps": [1] * 7, "positions": range(8)}, ["gaps"], "not both"),
        (EVEN | {"counts": AREAS}, ["counts"], "not both"),
        (EVEN | {"area_per_point": 1}, ["area_per_point"], "`counts`"),
        ({"counts": AREAS, "spacing": 1}, ["area_per_point"], "grid point"),
        (EVEN | {"noise_variances": [1]}, ["noise_variances"], "one per section"),
        (EVEN | {"noise_variances": [None] * 8}, ["noise_variances", 0], "lost"),
        (EVEN | {"position_error": 0.1}, ["position_error"], "`positions`"),
        (EVEN | {"error_model": {"kind": "perturbed"}}, ["error_model", "spacing_cv"], "uneven"),
        (
            EVEN | {"error_model": {"kind": "equidistant", "spacing_cv": 0.1}},
            ["error_model", "spacing_cv"],
            "`kind`",
        ),
        (EVEN | {"error_model": {"dropuot": 0.1}}, ["error_model", "dropuot"], "`dropout`"),
        (EVEN | {"area_error": 3}, ["area_error"], "0.05 for 5%"),
        (EVEN | {"area_error": 0, "noise_variances": AREAS}, ["area_error"], "not both"),
        (EVEN | {"closed_ends": "top"}, ["closed_ends"], "both"),
        (EVEN | {"closed_ends": "both", "areas": [4]}, ["closed_ends"], "one end only"),
        (EVEN | {"closed_ends": "high", "areas": [4, 5, None]}, ["areas", 2], "remove it"),
        (EVEN | {"overprojection": 70}, ["overprojection"], "unit of the positions"),
        (EVEN | {"smoothness": True}, ["smoothness"], '"auto"'),
        (EVEN | {"confidence": 95}, ["confidence"], "at most 0.9999"),
        (EVEN | {"units": {"area": "mm"}}, ["units", "area"], "mm2"),
        (EVEN | {"units": {"volume": "ml"}}, ["units", "volume"], "`length`"),
    ],
)
def test_refusals_name_the_place_and_the_cure(request_, loc, cure):
    with pytest.raises(InputError) as refusal:
        estimate(**request_)
    assert refusal.value.detail[0]["loc"] == loc
    assert cure in refusal.value.detail[0]["msg"]
