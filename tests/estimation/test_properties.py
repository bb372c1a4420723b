import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cavalieri import InputError, estimate, estimate_batch

AREA = st.just(0.0) | st.floats(0.5, 100)


@st.composite
def stacks(draw):
    """Gaps are multiples of 1/64, so that shifts are exact and no threshold is crossed."""
    areas = draw(st.lists(AREA | AREA | st.none(), min_size=2, max_size=14).filter(any))
    gap = draw(st.sampled_from([st.just(64), st.integers(40, 90), st.integers(5, 200)]))
    gaps = draw(st.lists(gap, min_size=len(areas), max_size=len(areas)))
    noise = [{}, {"noise_variances": [(a or 0) / 9 for a in areas]}]
    noise += [{"area_error": 0}, {"area_error": 0.05}]
    closed = "both" if None not in (areas[0], areas[-1]) else "none"
    return (
        {"noise_variances": None}
        | draw(st.sampled_from(noise))
        | {
            "closed_ends": draw(st.sampled_from(["none", "none", closed])),
            "areas": areas,
            "positions": (np.cumsum(gaps) / 64).tolist(),
            "spacing": draw(st.sampled_from([None, 1.0])),
            "smoothness": draw(st.sampled_from(["auto", "auto", "auto", "estimated", 0, 1, 2, 3])),
            "order": draw(st.sampled_from([None, 3, 6])),
            "position_error": draw(st.sampled_from([None, None, 1 / 32])),
            "error_model": draw(
                st.sampled_from([None, {"kind": "perturbed"}, {"spacing_cv": 0.1, "dropout": 0.1}])
            ),
        }
    )


def numbers(request, scale=1.0):
    found = [e for _, e in estimate(**request).estimates if e]
    return [value / scale for e in found for value in (e.volume, e.standard_error, *e.interval)]


def same(values):
    return pytest.approx(values, rel=1e-6, abs=1e-6)


@given(stacks(), st.integers(-1000, 1000))
def test_shift_changes_nothing(stack, shift):
    assert numbers(stack | {"positions": np.add(stack["positions"], shift)}) == numbers(stack)


@given(stacks())
def test_mirror_changes_nothing(stack):
    assert numbers(stack | {"positions": np.negative(stack["positions"])}) == same(numbers(stack))


@given(stacks(), st.integers(-40, 40), st.integers(-40, 40))
def test_scale_carries_through(stack, area_power, length_power):
    area, length = 2.0**area_power, 2.0**length_power
    scaled = stack | {
        "areas": [a and a * area for a in stack["areas"]],
        "positions": np.multiply(stack["positions"], length),
        "spacing": stack["spacing"] and length,
        "position_error": stack["position_error"] and stack["position_error"] * length,
        "noise_variances": stack["noise_variances"]
        and np.multiply(stack["noise_variances"], area**2),
    }
    assert numbers(scaled, area * length) == same(numbers(stack))


@given(stacks(), st.randoms(use_true_random=False))
def test_order_of_input_changes_nothing(stack, random):
    order = random.sample(range(len(stack["areas"])), len(stack["areas"]))
    lists = {k: [v[i] for i in order] for k, v in stack.items() if isinstance(v, list)}
    shuffled, listed = (estimate(**request).model_dump() for request in (stack | lists, stack))
    for moved, warning in zip(shuffled["warnings"], listed["warnings"], strict=True):
        if "section" in warning:  # it is named by its place in the request
            assert order[moved["section"]] == warning["section"]
            moved |= {"section": warning["section"], "message": warning["message"]}
    assert shuffled == listed


def _shortened(item):
    return {k: v[:-1] for k, v in item.items() if isinstance(v, list) and len(v) > 2}


@given(st.lists(stacks(), min_size=1, max_size=4))
def test_batch_equals_single_to_the_last_digit(items):
    items += [item | {"areas": [a and a + 1 for a in item["areas"]]} for item in items]
    items += [item | _shortened(item) for item in items if all(item["areas"][-2:])]
    assert estimate_batch(items).results == [estimate(**item) for item in items]


@given(st.lists(AREA, min_size=1, max_size=12), st.sampled_from(["auto", 0, 1, 2, 3]))
def test_listing_empty_ends_changes_nothing(areas, smoothness):
    request = {"areas": areas, "spacing": 2, "smoothness": smoothness}
    assert numbers(request | {"areas": [0, *areas, 0, 0]}) == same(numbers(request))


@pytest.mark.parametrize("index", [0, 1, 4, 8])
@pytest.mark.parametrize("areas", [[0, 9, 24, 35, 40, 33, 21, 8, 0], [0, *[40] * 7, 0]])
def test_the_default_error_is_continuous_in_each_area(areas, index):
    items = [
        {"areas": [*areas[:index], value, *areas[index + 1 :]], "spacing": 1}
        for value in np.linspace(0, 45, 2251)
    ]
    errors = np.array([result.best.standard_error for result in estimate_batch(items).results])
    assert abs(np.diff(np.log(errors))).max() < 0.05


def test_specks_are_as_good_as_empty_sections():
    stepped = [10, 10, 10, 30, 30, 30, 10, 10, 10]
    specked = {"areas": [1e-12] * 10 + stepped, "spacing": 1}
    assert numbers(specked) == same(numbers({"areas": stepped, "spacing": 1}))


def test_the_default_error_is_continuous_as_gaps_become_even():
    areas, wobble = [3, 14, 30, 41, 38, 30, 17, 5], np.array([0, 1, -1, 0, 1, 1, -1, 0])
    almost = {"areas": areas, "positions": np.arange(8) + 1e-9 * wobble}
    assert numbers(almost) == same(numbers({"areas": areas, "spacing": 1}))


WILD = st.floats(0, 1e30) | st.sampled_from([0.0, 1e-300, 1e-59, 1e-11, 1.0, 1e30])


@settings(max_examples=600)
@given(st.data())
def test_any_input_gives_finite_numbers_or_a_refusal(data):
    count = data.draw(st.integers(1, 7))
    each = {"min_size": count, "max_size": count}
    request = data.draw(
        st.fixed_dictionaries(
            {"areas": st.lists(WILD | st.none(), **each)},
            optional={
                "spacing": WILD,
                "positions": st.lists(WILD, unique=True, **each),
                "noise_variances": st.lists(WILD, **each),
                "smoothness": st.sampled_from(["estimated", 0, 1, 2, 3]),
                "area_error": st.sampled_from([0, 1e-300, 1]),
                "closed_ends": st.sampled_from(["low", "high", "both"]),
                "position_error": WILD,
                "overprojection": WILD,
                "order": st.just(6),
                "confidence": st.sampled_from([0.5, 0.9999]),
                "error_model": st.sampled_from(
                    [{"dropout": 0.99}, {"kind": "perturbed", "spacing_cv": 1}]
                ),
                "units": st.just({"area": "m2", "volume": "nm3"}),
            },
        )
    )
    try:
        result = estimate(**request)
    except InputError:
        return
    json.dumps(result.model_dump(), allow_nan=False)
    for found in filter(None, dict(result.estimates).values()):
        parts = list(dict(found.components).values())
        assert min(*parts, *found.interval) >= 0
        assert sum(parts) == pytest.approx(found.variance)
        assert found.interval[0] <= max(found.volume, 0) <= found.interval[1]
