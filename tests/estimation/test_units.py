"""No change of unit may change a recommendation. Small whole numbers give ties, as labs' do."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cavalieri import estimate
from cavalieri.operations.estimate import estimate_items
from cavalieri.schemas.estimate import EstimateRequest

FACTORS = [(10, 1), (1, 0.1), (0.07, 3), (1e6, 1e3), (645.16, 25.4), (1 / 3, 1e-3)]
OPTIONS = {
    "spacing": [1, 2, 4],
    "area_error": [0, 0.05],
    "position_error": [0.1, 0.5, 1],
    "closed_ends": ["low", "high", "both", "slabs"],
    "overprojection": [0.5],
    "error_model": [
        {"kind": "perturbed"},
        {"kind": "cumulative", "spacing_cv": 0.1},
        {"kind": "equidistant"},
        {"spacing_cv": 0},
        {"spacing_cv": 0.5},
        {"dropout": 0.1},
    ],
    "smoothness": ["estimated", 0, 1, 2, 3],
    "order": [3, 4, 6],
    "confidence": [0.8],
}


@st.composite
def requests(draw):
    values = draw(st.lists(st.sampled_from([*range(10), None]), min_size=2, max_size=9))
    gap = draw(st.sampled_from([st.just(2), st.integers(1, 2), st.integers(1, 8)]))
    gaps = draw(st.lists(gap, min_size=len(values) - 1, max_size=len(values) - 1))
    measured = [
        {"areas": values},
        {"areas": values, "noise_variances": [0.25] * len(values)},
        {"counts": values, "area_per_point": 1, "shape_factor": 5},
    ]
    placed = [{"spacing": 2}, {"gaps": gaps}, {"positions": np.cumsum([7, *gaps]).tolist()}]
    options = {name: st.sampled_from(choices) for name, choices in OPTIONS.items()}
    return (
        draw(st.sampled_from(measured))
        | draw(st.sampled_from(placed))
        | draw(st.fixed_dictionaries({}, optional=options))
    )


def converted(request, area, length):
    factors = {"areas": area, "area_per_point": area, "noise_variances": area**2}
    factors |= dict.fromkeys(("positions", "gaps", "spacing"), length)
    factors |= dict.fromkeys(("position_error", "overprojection"), length)

    def times(value, factor):
        return [v and v * factor for v in value] if isinstance(value, list) else value * factor

    return request | {k: times(request[k], f) for k, f in factors.items() if k in request}


def outcome(reply, scale):
    if "error" in reply:
        return [fault["type"] for fault in reply["error"]]
    return reply["recommended"], pytest.approx(reply["volume"] / scale, rel=1e-7, abs=1e-9)


def test_the_property_covers_every_option_that_bears_on_the_numbers():
    drawn = {"areas", "counts", "area_per_point", "shape_factor", "noise_variances"}
    drawn |= {"positions", "gaps", *OPTIONS}
    assert EstimateRequest.model_fields.keys() - drawn == {"units", "id", "accept"}


@settings(max_examples=150)
@given(requests())
def test_no_change_of_unit_changes_the_recommendation(request_):
    plain, *others = estimate_items([request_, *(converted(request_, *f) for f in FACTORS)])
    for reply, (area, length) in zip(others, FACTORS, strict=True):
        assert outcome(reply, area * length) == outcome(plain, 1)


@pytest.mark.parametrize("factor", [1, 10, 0.1, 7, 1e-6])
def test_a_tie_goes_to_the_trapezoid(factor):
    result = estimate(factor * np.array([2, 9, 3]), spacing=1, closed_ends="both")
    assert (result.recommended, result.volume) == ("trapezoid", pytest.approx(11.5 * factor))
