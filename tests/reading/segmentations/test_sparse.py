"""Labels that were drawn on only some slices."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cavalieri import estimate, estimate_segmentation
from tests.reading.segmentations.support import (
    doubts,
    nifti,
    nrrd_file,
    refusal,
    thinned,
    two_bodies,
    volumes,
)

DENSE = two_bodies()
UNIT = {"voxel_size": "1,1,1"}


def counts(labels, times=1):
    return {str(k): times * count for k, count in enumerate(np.bincount(labels.ravel())) if k}


def kept(slices, labels=DENSE):
    return labels * np.isin(np.arange(len(labels)), slices)[:, None, None]


def squares(**sides):
    """Each label is a square with the given sides, by slice."""
    labels = np.zeros((60, 20, 20 * len(sides)), np.uint8)
    for k, own in enumerate(sides.values()):
        for number, side in own.items():
            labels[number, 1 : 1 + side, 20 * k : 20 * k + side] = k + 1
    return labels


@settings(max_examples=25)
@given(st.integers(2, 7), st.integers(0, 6), st.integers(0, 2))
def test_every_kth_slice_along_any_axis_gives_k_times_the_count(step, start, axis):
    labels = thinned(DENSE, step, axis, start % step)
    result = estimate_segmentation(labels, voxel_size="1,2,3")
    (drawing,) = result.reading.drawings
    assert volumes(result) == pytest.approx(counts(labels, 6 * step))
    assert (drawing.axis, drawing.slices) == (axis, "sparse")
    assert drawing.drawn == np.unique(labels.nonzero()[axis]).tolist()
    assert doubts(result) in ({"drawn_ends"}, {"truncated"})


@pytest.mark.parametrize("axis", range(3))
def test_files_count_their_axes_as_their_libraries_do(axis):
    labels = thinned(DENSE, 5, axis)
    for file in (nifti(labels), nrrd_file(labels, spacings=[2, 0.5, 0.5])):
        result = estimate_segmentation(file)
        assert volumes(result) == pytest.approx(counts(labels, 2.5))
        assert result.reading.drawings[0].axis == axis


def test_the_error_bar_is_that_of_the_same_areas_as_numbers():
    labels = thinned(DENSE > 0, 5)
    (found,) = estimate_segmentation(labels, voxel_size="2,0.5,0.5").results
    areas = np.trim_zeros(labels.sum(axis=(1, 2))[2::5]) / 4
    assert found.interval == pytest.approx(estimate(areas, spacing=10).interval)
    assert found.interval[0] < np.count_nonzero(DENSE) / 2 < found.interval[1]


def test_own_first_and_last_slices_close_the_ends():
    numbers = [5, 9, 16, 20, 29, 37, 45, 54]
    labels = kept(numbers, DENSE > 0)
    assert "drawn_ends" in doubts(estimate_segmentation(labels, **UNIT))
    assert not doubts(estimate_segmentation(labels, accept="drawn_ends", **UNIT))
    result = estimate_segmentation(labels, closed_ends="both", **UNIT)
    expected = np.trapezoid(labels[numbers].sum(axis=(1, 2)), numbers)
    assert (volumes(result), doubts(result)) == ({"1": pytest.approx(expected)}, set())


def test_two_neighbours_among_the_drawn_slices_make_no_label_dense():
    result = estimate_segmentation(kept([5, 9, 16, 20, 29, 30, 37, 45, 54]), **UNIT)
    assert volumes(result) == pytest.approx(counts(DENSE), rel=0.06)
    assert "slices_assumed" in doubts(result)


@pytest.mark.parametrize("other", [range(7, 50, 5), range(6, 50, 3), range(10, 31, 10)])
def test_each_label_may_have_slices_of_its_own(other):
    labels = squares(a=dict.fromkeys(range(5, 56, 5), 10), b=dict.fromkeys(other, 6))
    expected = {"1": 100 * 11 * 5, "2": 36 * len(other) * other.step}
    assert volumes(estimate_segmentation(labels, **UNIT)) == pytest.approx(expected)


def test_uneven_labels_that_share_no_slice_do_not_end_each_other():
    a, b = dict.fromkeys([14, 18, 25, 31, 35], 10), dict.fromkeys([4, 10, 16, 27, 33, 40], 6)
    alone = volumes(estimate_segmentation(squares(a=a), **UNIT))["1"]
    assert volumes(estimate_segmentation(squares(a=a, b=b), **UNIT))["1"] == alone


def test_a_fully_drawn_label_beside_a_sparse_one_is_counted():
    labels = squares(a=dict.fromkeys(range(5, 56, 5), 10), b=dict.fromkeys(range(18, 33), 6))
    assert volumes(estimate_segmentation(labels, **UNIT)) == {"1": 5500, "2": 36 * 15}


def test_a_small_label_takes_the_step_of_the_others():
    labels = squares(a=dict.fromkeys(range(5, 56, 5), 10), b={20: 4})
    assert volumes(estimate_segmentation(labels, **UNIT))["2"] == 16 * 5


@pytest.mark.parametrize(
    ("others", "code", "default"),
    [(range(5, 56, 5), "label_missing_between", 6), ((), "slices_bridged", 9)],
)
def test_a_long_gap_is_asked_about(others, code, default):
    labels = squares(a=dict.fromkeys([10, 15, 20, 40, 45, 50], 10), b=dict.fromkeys(others, 6))
    for missing, sections in ((None, default), ("empty", 6), ("lost", 9)):
        result = estimate_segmentation(labels, missing=missing, **UNIT)
        assert volumes(result)["1"] == pytest.approx(500 * sections)
        assert (code in doubts(result)) == (missing is None)


@pytest.mark.parametrize(
    ("numbers", "times"),
    [([30], 1), ([20, 30], 10), ([10, 11, 20, 21, 30, 31, 40, 41], 1)],
    ids=["one slice", "two slices", "pairs of slices"],
)
def test_what_could_be_either_is_asked_about(numbers, times):
    labels = kept(numbers, DENSE > 0).astype(int)
    result = estimate_segmentation(labels, **UNIT)
    assert (volumes(result), "slices_assumed" in doubts(result)) == (counts(labels, times), True)
    result = estimate_segmentation(labels, slices="all", **UNIT)
    assert (volumes(result), "slices_assumed" in doubts(result)) == (counts(labels), False)


def test_where_a_drawing_turns_sparse_every_label_with_a_gap_is_in_doubt():
    result = estimate_segmentation(kept([*range(40), 44, 48, 52]), **UNIT)
    assert ["slices_assumed" in {w.code for w in r.warnings} for r in result.results] == [True] * 2


def test_one_slice_gives_no_step():
    assert "Only one slice" in refusal(kept([30]), slices="sparse", **UNIT)["msg"]


def test_scattered_specks_are_counted():
    labels = np.zeros((60, 60, 60), np.uint8)
    labels[tuple(np.random.default_rng(1).integers(0, 60, (3, 8)))] = 1
    assert volumes(estimate_segmentation(labels, **UNIT)) == {"1": 8}


@pytest.mark.parametrize(
    "labels",
    [
        np.maximum.reduce([thinned(DENSE, 30, axis, 30) for axis in range(3)]),
        np.maximum(thinned(DENSE, 8, 0), thinned(DENSE, 8, 1)),
        np.maximum(thinned(DENSE == 1, 5, 0), 2 * thinned(DENSE == 2, 5, 2)),
    ],
    ids=["three planes", "a lattice", "an axis for each label"],
)
def test_a_drawing_across_several_axes_is_refused(labels):
    assert "more than one axis" in refusal(labels, **UNIT)["msg"]
    assert volumes(estimate_segmentation(labels, slices="all", **UNIT)) == counts(labels)


def test_options_that_suppose_another_axis_are_refused():
    file = nifti(thinned(DENSE, 5, axis=1))
    assert refusal(file, axis=2)["loc"] == ["axis"]
    assert refusal(file, pixel_size="1mm")["loc"] == ["voxel_size"]


@pytest.mark.parametrize("axis", range(3))
def test_the_strip_shows_the_drawn_slices_to_scale(axis):
    labels = thinned(DENSE, 5, axis)
    (drawing,) = estimate_segmentation(nifti(labels)).reading.drawings
    numbers = [section.number for section in drawing.strip.sections]
    assert (numbers[0], numbers[-1], len(numbers)) == (drawing.drawn[0], drawing.drawn[-1], 8)
    cells = np.array([np.repeat(s.runs[::2], s.runs[1::2]) for s in drawing.strip.sections])
    assert cells.shape == (8, drawing.strip.size**2)
    shown = np.array([(cells == 1 + drawing.strip.regions.index(k)).sum(axis=1) for k in "12"])
    true = np.array([[(labels.take(n, axis) == k).sum() for n in numbers] for k in (1, 2)])
    assert shown / shown.sum() == pytest.approx(true / true.sum(), abs=0.01)
