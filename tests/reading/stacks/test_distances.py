"""Each doubt about distances and series, where it fires and where it nearly does."""

import pytest

from cavalieri.reading.tables.stacks.positions import same_sections
from cavalieri.reading.tables.stacks.series import series_of, skips_regularly
from tests.reading.tables.support import TOTAL, codes, followed, outcome, read, rows


def shaped(shape, gap, step):
    """Five sections `gap` µm apart, whose length is `shape` times their width."""
    area = (4 * gap / shape) ** 2
    return "Section,Area (um2)\n" + "".join(f"{1 + step * k},{area:f}\n" for k in range(5))


@pytest.mark.parametrize(
    ("spacing", "step", "shape", "doubted"),
    [
        (40, 1, 0.14, True),
        (40, 1, 0.16, False),
        (41, 1, 0.14, False),
        (41, 6, 0.14, True),
        (41, 6, 0.16, False),
        (40, 6, 1, True),
        (100, 5, 0.45, True),
        (100, 5, 0.55, False),
    ],
)
def test_a_spacing_that_may_be_the_cut_thickness(spacing, step, shape, doubted):
    table = read(shaped(shape, spacing, step), spacing=f"{spacing}um")
    assert ("spacing_like_thickness" in codes(table)) == doubted


@pytest.mark.parametrize(
    ("thickness", "shape", "doubted"),
    [(240, 2.6, True), (240, 2.4, False), (250, 7.6, True), (250, 7.4, False), (40, 9, False)],
)
def test_a_cut_thickness_that_may_be_the_spacing(thickness, shape, doubted):
    table = read(shaped(shape, 6 * thickness, 6), cut_thickness=f"{thickness}um")
    assert ("thickness_like_spacing" in codes(table)) == doubted


@pytest.mark.parametrize(("step", "doubted"), [(1, False), (6, False), (5, True)])
def test_numbers_that_do_not_go_in_steps_of_every(step, doubted):
    table = read(shaped(1, 240, step), cut_thickness="40um", every=6)
    assert ("every_mismatch" in codes(table)) == doubted


@pytest.mark.parametrize(("start", "apart"), [(7, False), (8, True)])
def test_regions_over_four_steps_apart_are_separate_series(start, apart):
    series = series_of({"a": {1, 2, 3}, "b": {start, start + 1}})
    assert (series["a"] != series["b"]) == apart


@pytest.mark.parametrize(
    ("measured", "regular"),
    [
        ((0, 2, 4, 6, 8), True),
        ((0, 2, 4, 6), False),
        ((0, 2, 4, 6, 9), True),
        ((0, 2, 4, 7, 11), False),
    ],
)
def test_a_column_skips_rows_regularly(measured, regular):
    assert skips_regularly(measured, set(range(12)) - set(measured)) == regular


@pytest.mark.parametrize(
    ("places", "merged"),
    [
        ([0, 1, 2, 2.014, 3, 4], True),
        ([0, 1, 2, 2.016, 3, 4], False),
        ([0, 0.35, 1.35, 1.351, 2.35, 3.35], True),
        ([0, 0.25, 1.25, 1.251, 2.25, 3.25], False),
        ([0, 0.001, 1, 2, 3, 4], True),
        ([0, 0.002, 1, 2, 3, 4], False),
    ],
)
def test_positions_that_differ_by_rounding(places, merged):
    assert bool(same_sections(places)) == merged


@pytest.mark.parametrize(("gap", "doubted"), [(0.3, True), (0.4, False), (0.7, False), (0.8, True)])
def test_positions_that_contradict_the_spacing_may_be_something_else(gap, doubted):
    text = "Section,Area (mm2),Depth (mm)\n" + rows(lambda k, a: f"{k},{a},{k * gap:.1f}")
    cures = [a.cure for a in outcome(text, spacing=0.5).advice if a.code == "positions_assumed"]
    assert bool(cures) == doubted
    assert all(outcome(text, **followed({"spacing": 0.5}, cure)).gives(TOTAL / 2) for cure in cures)
