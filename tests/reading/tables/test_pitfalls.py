"""Tables whose most obvious reading gives a wrong volume."""

import math
from functools import partial

import pytest

from cavalieri import InputError
from tests.reading.tables import support
from tests.reading.tables.support import codes, read, volumes

AREAS = [2, 5, 8, 10, 9, 6, 3, 1]  # 44 in all


rows = partial(support.rows, areas=AREAS)


def refusal(text, **options):
    with pytest.raises(InputError) as raised:
        read(text, **options)
    return str(raised.value)


@pytest.mark.parametrize("chosen", [{}, {"area_column": "3"}])
def test_pixels_are_scaled_as_the_refusal_advises(chosen):
    text = "Slice,Count,Area (pixels)\n" + rows(lambda k, a: f"{k},{k % 2 + 1},{100 * a}")
    options = {"spacing": 1, "length_unit": "mm", **chosen}
    assert "`area_per_point`" in refusal(text, **options)
    assert volumes(text, **options, area_per_point=0.01) == {None: 44}


def test_a_count_of_particles_is_not_taken_for_points():
    text = "Slice,Count,Total Area\n" + rows(lambda k, a: f"{k},{k % 2 + 1},{a}")
    assert "`area_column`" in refusal(text, spacing=1, area_per_point=0.5)


@pytest.mark.parametrize("header", ["Grid area (mm2)", "a/p (mm2)"])
def test_the_area_of_one_point_is_not_the_sections(header):
    text = f"Section,Points,{header}\n" + rows(lambda k, a: f"{k},{a},0.5")
    assert "area_per_point" in refusal(text, spacing=1)
    assert volumes(text, spacing=1, area_per_point=0.5, area_unit="mm2") == {None: 22}


def test_areas_worked_out_beside_the_points_are_read():
    text = "Section,Points,Lesion (mm2)\n" + rows(lambda k, a: f"{k},{a},{a / 2}")
    assert volumes(text, spacing=1) == {"Lesion": 22}


@pytest.mark.parametrize(("angle", "said"), [(0, []), (25, ["9.4%"])])
def test_areas_across_a_tilted_cord(angle, said):
    across = math.cos(math.radians(angle))
    text = "Slice (I->S),MEAN(area),MEAN(angle_AP),MEAN(angle_RL)\n"
    table = read(text + rows(lambda k, a: f"{k},{a * across},0,{angle}"), spacing=1)
    low = f"{1 - table.results[0].best.volume / 44:.1%}"
    assert [low for warning in table.reading.warnings if low in warning.message] == said


def test_regions_far_apart_are_separate_series():
    near = rows(lambda k, a: f"front,{1.5 - k / 5:.1f},{a}")
    far = rows(lambda k, a: f"back,{-2.6 - k / 10:.1f},{a}")
    text = "Region,Bregma (mm),Area (mm2)\n" + near + far
    assert volumes(text) == {"front": 8.8, "back": 4.4}
    assert "separate_series" in codes(read(text))


def test_a_section_between_two_regions_is_lost():
    text = rows(lambda k, a: f"front,{k},{a}") + rows(lambda k, a: f"back,{k + 9},{a}")
    table = read("Region,Section,Area\n" + text, spacing=1)
    assert table.stacks[0].areas == [*AREAS, None, *[0] * 8]


@pytest.mark.parametrize(
    "places", [[1, 1.1, 0.9, 1.2, 0.8, 1.05, 0.95, 1.15], [3, 2, 1, -0.5, 1.5, -2, -3, -4]]
)
def test_positions_that_contradict_the_section_numbers(places):
    text = "Section,Distance,Area\n" + rows(lambda k, a: f"{k},{places[k - 1]},{a}")
    assert volumes(text) == {None: "out_of_order"}
    assert read(text, position_column="Distance").stacks[0].positions == sorted(places)


@pytest.mark.parametrize("number", [lambda k: 9 - k, lambda k: k % 3])
def test_positions_may_run_against_the_numbers_or_across_slides(number):
    text = "Section,Position,Area\n" + rows(lambda k, a: f"{number(k)},{k},{a}")
    assert volumes(text) == {None: 44}


def test_a_column_with_sections_of_its_own():
    text = "Section,A,B\n" + rows(lambda k, a: f"{6 * k},{a},\n{6 * k + 2},,{2 * a}")
    assert volumes(text, spacing=1) == {"A": "irregular_sections", "B": "irregular_sections"}
    assert volumes(text, cut_thickness=0.5) == {"A": 132, "B": 264}


def test_blocks_under_repeated_headers_are_not_added_up():
    block = "Section,Area\n" + rows(lambda k, a: f"{k},{a}")
    (result,) = read(f"Rat 1,\n{block}\nRat 2,\n{block}", spacing=1).results
    assert result.error[0].loc == ["row", 14, "column", "Section"]


def test_tables_side_by_side():
    head = "Rat1,,Rat2,\nSection,Area,Section,Area\n"
    same = head + rows(lambda k, a: f"{k},{a}," + f"{k},{a}" * (k < 8))
    assert volumes(same, cut_thickness=1) == {"Rat1 Area": 44, "Rat2 Area": 43}
    text = head + rows(lambda k, a: f"{k},{a},{2 * k},{a}")
    assert "side by side" in refusal(text, cut_thickness=1)
    assert volumes(text, cut_thickness=1, section_column="3", area_column="4") == {None: 88}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "Animal,Section,Hemisphere,Lesion\n" + rows(lambda k, a: f"m,{k},{5 * a},{a}"),
            {"m / Hemisphere": 220, "m / Lesion": 44},
        ),
        (
            "Brain,Section,Lesion\n" + rows(lambda k, a: f"1,{k},{a}\n2,{k},{2 * a}"),
            {"1": 44, "2": 88},
        ),
        (
            "Slice,Total Area\n"
            + rows(lambda k, a: f"c:1/2 z:{k}/8 - S3,{a}\nc:2/2 z:{k}/8 - S3,{2 * a}"),
            {"S3 c1": 44, "S3 c2": 88},
        ),
        (
            "area,slice,z\n" + rows(lambda k, a: f'{a},"(slice(1, 5, None),)",{k}'),
            {None: 44},
        ),
    ],
    ids=["areas of a hemisphere", "numbered brains", "Bio-Formats planes", "bounding boxes"],
)
def test_what_a_column_means_shows_in_its_cells(text, expected):
    assert volumes(text, spacing=1) == expected


@pytest.mark.parametrize(
    ("text", "code", "cure", "expected"),
    [
        (
            "Section,CA1,Entorhinal area\n" + rows(lambda k, a: f"{k},{2 * a},{a}"),
            "columns_unused",
            {"area_column": ["2", "3"]},
            [88, 44],
        ),
        (
            "Label,Area\n" + rows(lambda k, a: f"mouse1.tif,{a}\nmouse2.tif,{2 * a}"),
            "images_as_sections",
            {"group_by": "Label"},
            [44, 88],
        ),
        (
            "Image,Name,Class,Area\n" + rows(lambda k, a: f"s{k},{'fold' * (k == 4)},Tumor,{a}"),
            "named_apart",
            {"group_by": "Class"},
            [44],
        ),
    ],
)
def test_a_doubtful_reading_warns_with_the_option_that_corrects_it(text, code, cure, expected):
    assert code in codes(read(text, spacing=1))
    assert list(volumes(text, spacing=1, **cure).values()) == expected


def test_one_specimen_scanned_on_two_days():
    text = "Image,Area\n" + rows(lambda k, a: f"03-1{k // 5}_rat1_s{k}.tif,{a}")
    assert "numbering_continues" in codes(read(text, spacing=1))


@pytest.mark.parametrize(
    ("text", "options", "cure"),
    [
        (
            "Image,Area\n" + rows(lambda k, a: f"bregma-{k / 4:.2f}.tif,{a}"),
            {},
            "column of section",
        ),
        ("Section,Pixels,Area\n" + rows(lambda k, a: f"{k},{a},"), {}, "formulas"),
        ("Section,Area\n1,2 rods\n2,5 rods\n", {}, "row 2.*unit in the header"),
        (
            "Section,Size\n1,2 rods\n2,5 rods\n",
            {"area_column": "Size"},
            "row 2.*unit in the header",
        ),
    ],
)
def test_refusals_name_the_cause(text, options, cure):
    with pytest.raises(InputError, match=cure):
        read(text, spacing=1, **options)
