"""Slabs, and the question that `truncated` asks about a stack's ends."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks import thinning
from benchmarks.scoring import score_cases
from cavalieri import estimate, estimate_table
from tests.estimation.support import organs

BRAIN = [38, 55, 66, 70, 64, 52]


def codes(result):
    return [warning.code for warning in result.warnings if not warning.accepted]


def options_of(answer):
    return {s.option: [s.value] if s.option == "accept" else s.value for s in answer.cure}


@pytest.fixture(params=["json", "table"])
def ask(request, tmp_path):
    """Estimates areas that lie 2 apart, with options."""

    def as_table(areas, **options):
        path = tmp_path / "brain.csv"
        rows = (f"{k + 1},{'' if area is None else area}\n" for k, area in enumerate(areas))
        path.write_text("Section,Area\n" + "".join(rows))
        return estimate_table(path, spacing=2, **options).results[0]

    def as_json(areas, **options):
        return estimate(areas, spacing=2, **options)

    return as_table if request.param == "table" else as_json


def test_truncated_has_four_answers_and_each_gives_its_own_result(ask):
    (warning,) = ask(BRAIN).warnings
    empty, slabs, faces, goes_on = warning.answers
    assert ("empty" in empty.label, "slabs" in slabs.label, "faces" in faces.label) == (True,) * 3
    found = [ask(BRAIN, **options_of(answer)) for answer in (empty, slabs, faces)]
    assert [codes(result) for result in found] == [[], [], []]
    assert [result.volume for result in found] == pytest.approx([690, 690, 606], abs=0.5)
    assert found[0].interval == pytest.approx(ask([0, *BRAIN, 0]).interval)
    assert found[1].ce < found[0].ce / 4
    # No option can stand in for sections that were not measured.
    assert goes_on.cure == []
    assert codes(ask([0, 17, *BRAIN, 30, 0])) == []


@pytest.mark.parametrize(
    "areas", [[None, *BRAIN], [*BRAIN, 20, 3], [38, 55, None, *BRAIN[2:]], [5, 5]]
)
def test_every_cure_on_offer_settles_it(ask, areas):
    (warning,) = (w for w in ask(areas).warnings if w.code == "truncated")
    assert len(warning.answers) == 4
    for options in filter(None, map(options_of, warning.answers)):
        assert "truncated" not in codes(ask(areas, **options))


def test_a_column_of_thicknesses_implies_slabs(tmp_path):
    path = tmp_path / "slabs.csv"
    path.write_text("Slab,Thickness,Area\n" + "".join(f"{k},2,{a}\n" for k, a in enumerate(BRAIN)))
    (result,) = estimate_table(path, thickness_column="Thickness").results
    assert (result.volume, result.design.closed_ends, codes(result)) == (690, "slabs", [])


@given(
    st.lists(st.sampled_from([None, 0, 3, 8, 9.5, 20]), min_size=1, max_size=8).filter(any),
    st.sampled_from([None, [1, 1.3, 0.8, 1, 1.2, 0.7, 1]]),
    st.sampled_from([{}, {"smoothness": 1}, {"order": 4}, {"error_model": {"dropout": 0.1}}]),
)
def test_slabs_have_the_volumes_of_open_ends(areas, gaps, options):
    request = {"spacing": 1, "gaps": gaps and gaps[: len(areas) - 1]} | options
    plain, slabs = (estimate(areas, **request, closed_ends=ends) for ends in ("none", "slabs"))
    assert slabs.volume == plain.volume
    assert [e.volume for _, e in slabs.estimates if e] == [
        e.volume for _, e in plain.estimates if e
    ]
    assert "truncated" not in codes(slabs)


@pytest.mark.parametrize("smoothness", ["auto", 0, 1, 2])
@pytest.mark.parametrize("areas", [[10] * 8, range(5, 13)])
def test_the_ends_of_a_cylinder_or_a_wedge_add_no_variance(areas, smoothness):
    result = estimate(list(areas), spacing=1, closed_ends="slabs", smoothness=smoothness)
    assert result.ce == pytest.approx(0, abs=1e-12)


def test_the_error_of_the_midpoint_rule_on_a_parabola_is_found():
    """Each slab of 100 - x^2 is too large by 1/12, and the end slopes show 9 of the 10 twelfths."""
    x = np.arange(10) - 4.5
    result = estimate(100 - x * x, spacing=1, closed_ends="slabs", area_error=0)
    true_error = result.volume - (1000 - 250 / 3)
    assert true_error == pytest.approx(10 / 12)
    assert result.best.standard_error == pytest.approx(true_error, rel=0.25)
    assert result.interval[0] < 1000 - 250 / 3


def test_a_lost_end_slab_is_a_doubt_and_one_within_is_not():
    assert "unseen_ends" in codes(estimate([None, *BRAIN], spacing=2, closed_ends="slabs"))
    assert codes(estimate([38, None, *BRAIN], spacing=2, closed_ends="slabs")) == ["lost_sections"]


@pytest.mark.parametrize("unequal", [False, True])
def test_the_intervals_of_slabs_hold(unequal):
    rng = np.random.default_rng(0)
    series = [organ.area(np.linspace(0, organ.length, 400)) for organ in organs(30, rng)]
    scores, _ = score_cases(
        [thinning.in_slabs(areas, count, rng, unequal) for _ in range(10)]
        for areas in series
        for count in (6, 10)
    )
    assert scores["recommended"].coverage.mean() > 0.92
    assert np.median(scores["recommended"].ratio) < 2


def test_the_voxel_counts_of_a_drawn_ball_give_their_sum_and_no_doubt():
    z, y, x = np.ogrid[-20:21, -20:21, -20:21]
    counts = np.trim_zeros((x * x + y * y + z * z <= 18.3**2).sum(axis=(1, 2)))
    result = estimate(counts, spacing=1, closed_ends="slabs")
    assert result.volume == counts.sum()
    assert result.interval[0] < 4 / 3 * np.pi * 18.3**3 < result.interval[1]
    assert result.ce < 0.005
    assert not any(warning.may_change_volume for warning in result.warnings)
