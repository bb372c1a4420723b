"""A section that is far out of line with its neighbours is named, and never changed."""

import numpy as np
import pytest

from benchmarks import thinning
from cavalieri import estimate, estimate_table
from cavalieri.estimation.slips import find_slips
from tests.estimation.support import organs
from tests.support import shared

AREAS = [0.9, 2, 3.1, 3.8, 4.4, 4.5, 3.9, 2.7, 1.8, 0.8]


def typed(value, index=4):
    return [*AREAS[:index], value, *AREAS[index + 1 :]]


def suspects(*arguments, **request):
    warnings = estimate(*arguments, **{"spacing": 1} | request).warnings
    return [warning for warning in warnings if warning.code == "suspect_section"]


@pytest.mark.parametrize("value", [0, 0.44, 44])
def test_a_slip_is_named_and_used_as_it_stands(value):
    (warning,) = suspects(typed(value))
    assert (warning.section, warning.may_change_volume) == (4, True)
    assert f"section 4 (counting from 0) is {value}," in warning.message
    assert estimate(typed(value), spacing=1).volume == pytest.approx(23.5 + value)


def test_marking_the_section_as_lost_or_accepting_it_settles_the_doubt():
    assert not suspects(typed(None))
    assert estimate(typed(None), spacing=1).volume == pytest.approx(27.9, abs=0.3)
    assert suspects(typed(0), accept=["suspect_section"])[0].accepted


def test_the_index_is_that_of_the_request_whatever_is_lost_or_out_of_order():
    areas = [None, *typed(0)][::-1]
    (warning,) = suspects(areas, positions=-np.arange(11))
    assert areas[warning.section] == 0


def test_several_slips_share_one_warning_that_marks_the_worst():
    (warning,) = suspects([1, 2, 3, 0, 4, 5, 50, 4, 3, 2, 1])
    assert warning.section == 6
    assert "Check section 3" in warning.message


def test_two_zeros_in_a_row_are_named_but_three_are_a_gap_between_pieces():
    (warning,) = suspects([*AREAS[:4], 0, 0, *AREAS[6:]])
    assert warning.section == 4
    assert "and on the next is 0, far less than the 3.8 and 3.9" in warning.message
    assert not suspects([*AREAS[:4], 0, 0, 0, *AREAS[6:]])
    assert not suspects([0, 0, *AREAS, 0, 0])


def test_a_table_names_the_row(tmp_path):
    path = tmp_path / "slip.csv"
    path.write_text("Section,Area\n" + "".join(f"{k + 11},{a}\n" for k, a in enumerate(typed(0))))
    reply = estimate_table(path, spacing=1)
    (warning,) = (w for w in reply.results[0].warnings if w.code == "suspect_section")
    assert "row 6" in warning.message
    assert reply.stacks[0].areas[warning.section] == 0
    assert '"lost" in its cell' in warning.message
    path.write_text(path.read_text().replace("15,0", "15,lost"))
    assert estimate_table(path, spacing=1).results[0].volume == pytest.approx(27.9, abs=0.3)


@pytest.mark.parametrize(
    ("fires", "nearly"),
    [
        ([5, 10, 1.7, 10, 5], [5, 10, 1.9, 10, 5]),  # the factor from the neighbours' mean
        ([5, 10, 58, 10, 5], [5, 10, 52, 10, 5]),
        ([3, 3.2, 1, 20, 9], [3, 2.8, 1, 20, 9]),  # the factor from each
        ([1, 2, 64, 20, 9], [1, 2, 56, 20, 9]),
        ([4.2, 0, 4.2, 10, 10, 10], [3.8, 0, 3.8, 10, 10, 10]),  # a dip near a tip
        ([1, 21, 1, 1, 10, 10, 10, 10], [1, 19, 1, 1, 10, 10, 10, 10]),  # a spike near a tip
        ([5, 0, 5, 5, 5], [5, 0, 5, 5]),  # too few sections
        ([0.1, 30, 1, 1, 1], [0, 30, 1, 1, 1]),  # the object begins abruptly
    ],
)
def test_each_threshold_has_a_case_on_either_side(fires, nearly):
    assert find_slips(fires, None)
    assert not find_slips(nearly, None)


def test_a_dip_that_counting_could_give_is_no_slip():
    assert not find_slips([2, 5, 6, 0, 7, 4, 1], [2, 5, 6, 0, 7, 4, 1])
    assert find_slips([20, 50, 60, 0, 70, 40, 10], [20, 50, 60, 0, 70, 40, 10])


def check_rates(stacks, rng):
    assert np.mean([bool(find_slips(areas, None)) for areas in stacks]) < 0.02
    places = [rng.choice(h[h.size // 4 : -(h.size // 4)]) for h in map(np.flatnonzero, stacks)]
    for factor in (0, 0.1, 10):
        named = [
            k in find_slips([*areas[:k], areas[k] * factor, *areas[k + 1 :]], None)
            for areas, k in zip(stacks, places, strict=True)
        ]
        assert np.mean(named) > 0.9


def test_nine_slips_in_ten_are_caught_on_made_up_organs():
    rng = np.random.default_rng(0)
    cuts = [(organ, (np.arange(10) + rng.random()) / 10) for organ in organs(300, rng)]
    check_rates([organ.area(x * organ.length).tolist() for organ, x in cuts], rng)


def test_nine_slips_in_ten_are_caught_on_real_tracings():
    rng = np.random.default_rng(0)
    paths = sorted([*shared("traced").glob("*.json"), *shared("rough").glob("*.json")])
    series = [areas for path in paths for areas in thinning.read_series(path) if areas.size > 19]
    stacks = [a[start :: a.size // 10].tolist() for a in series for start in (0, 1)]
    check_rates([areas for areas in stacks if np.count_nonzero(areas) >= 5], rng)
