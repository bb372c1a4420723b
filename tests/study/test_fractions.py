"""Fractions of a reference region."""

import numpy as np
import pytest

from cavalieri.functions.study import estimate_study
from tests.study.support import codes

WHOLE = [0, 9, 31, 52, 60, 63, 55, 38, 14, 0]
PART = [0, 0, 0, 12, 25, 29, 17, 0, 0, 0]


def study_of(part, whole, **shared_fields):
    items = [
        {"specimen": 1, "region": region, "spacing": 1} | shared_fields | fields
        for region, fields in (("part", part), ("whole", whole))
    ]
    return estimate_study(items, reference_region="whole")


def independent_error(study):
    return study.fractions[0].fraction * np.hypot(*(result.best.ce for result in study.results))


@pytest.mark.parametrize("closed_ends", ["none", "both"])
def test_errors_cancel_between_regions_of_one_shape(closed_ends):
    areas = np.array(WHOLE[2:-1])
    (row,) = study_of({"areas": areas / 4}, {"areas": areas}, closed_ends=closed_ends).fractions
    assert (row.fraction, row.standard_error) == pytest.approx((0.25, 0))
    assert row.shared_sections


def test_stated_noise_does_not_cancel():
    part, whole = ({"areas": np.divide(WHOLE, k), "noise_variances": [4] * 10} for k in (4, 1))
    (row,) = study_of(part, whole).fractions
    assert row.standard_error == pytest.approx(np.sqrt(40 * (1 + 0.25**2)) / sum(WHOLE), rel=0.02)


def test_a_region_may_be_listed_over_its_own_range_in_any_order():
    places = np.arange(10) * 0.1
    whole = {"areas": WHOLE, "positions": places}
    full = study_of({"areas": PART, "positions": places}, whole, spacing=0.1)
    short = study_of({"areas": PART[6:2:-1], "positions": [0.6, 0.5, 0.4, 0.3]}, whole, spacing=0.1)
    assert short.fractions[0].shared_sections
    assert short.fractions[0].fraction == pytest.approx(sum(PART) / sum(WHOLE))
    assert short.fractions[0].standard_error == pytest.approx(
        full.fractions[0].standard_error, rel=0.05
    )


@pytest.mark.parametrize(
    "part",
    [
        {"areas": PART, "positions": np.arange(10) + 0.5},
        {"areas": PART[2:-2]},
        {"areas": PART, "spacing": 0.5},
        {"areas": [*PART[:4], None, *PART[5:]]},
        {"areas": PART, "closed_ends": "low"},
    ],
)
def test_other_sections_give_independent_errors(part):
    study = study_of(part, {"areas": WHOLE, "positions": np.arange(10)})
    assert not study.fractions[0].shared_sections
    assert study.fractions[0].standard_error == pytest.approx(independent_error(study))


def test_units_differ_between_the_regions():
    part = {"areas": PART, "units": {"length": "mm", "volume": "um3"}}
    (row,) = study_of(part, {"areas": WHOLE}, units={"length": "mm"}).fractions
    (plain,) = study_of({"areas": PART}, {"areas": WHOLE}).fractions
    assert row.interval == pytest.approx(plain.interval)


def test_empty_regions():
    assert study_of({"areas": [0] * 10}, {"areas": WHOLE}).fractions[0].fraction == 0
    study = study_of({"areas": PART}, {"areas": [0] * 10})
    assert (study.fractions, codes(study)) == ([], ["no_reference"])
