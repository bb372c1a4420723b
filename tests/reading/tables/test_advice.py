"""Advice works when it is followed: each cure is applied as a client would apply it."""

import pytest

from tests.reading.tables.support import TOTAL, codes, followed, outcome, read, rows

SIXTH = "Section,Area (mm2)\n" + rows(lambda k, a: f"{6 * k - 5},{a}")
EACH = "Section,Area (mm2)\n" + rows(lambda k, a: f"{k},{a}")
BARE = "Area (mm2)\n" + rows(lambda k, a: f"{a}")
HOLE = "Slice,Area\n" + rows(lambda k, a: f"{k + 20 * (k > 4)},{a}")
IRREGULAR = "Section,Area\n1,0\n7,5\n14,4\n19,0\n"
# What the user knows of these files.
KNOWN = {
    **{"spacing": 0.24, "cut_thickness": 0.04, "every": 6, "area_per_point": 0.5},
    **{"area_column": "2", "decimal": "point", "area_unit": "mm2", "length_unit": "um"},
    **{"frame_area": 1, "grid_area": 4, "position_column": "2", "sheet": "1"},
}


def table(header, form):
    return f"{header}\n{rows(form)}"


@pytest.mark.parametrize(
    ("text", "options", "code", "expected"),
    [
        (SIXTH, {}, "missing", [0.24]),
        (BARE, {"cut_thickness": 0.04}, "missing", [0.24]),
        (SIXTH, {"spacing": "40um"}, "spacing_like_thickness", [0.24]),
        (SIXTH.replace(" (mm2)", ""), {"spacing": 0.04}, "spacing_like_thickness", [0.24]),
        (EACH, {"spacing": 0.04}, "spacing_like_thickness", [0.24]),
        (SIXTH, {"cut_thickness": "240um"}, "thickness_like_spacing", [0.24]),
        (SIXTH, {"cut_thickness": 0.04, "every": 2}, "every_mismatch", [0.24]),
        (SIXTH, {"spacing": 240}, "odd_proportions", [0.24]),
        (HOLE, {"spacing": 1}, "sections_left_out", [1]),
        (
            table("Slice,Area", lambda k, a: f"{k + (k > 4)},{a}"),
            {"spacing": 1},
            "lost_sections",
            [1],
        ),
        (table("z,Area", lambda k, a: f"{k},{a}"), {}, "missing", [0.24]),
        (table("Section,Points", lambda k, a: f"{k},{10 * a:.0f}"), {"spacing": 1}, "missing", [5]),
        (table("Section,Cells", lambda k, a: f"{k},{10 * a:.0f}"), {"every": 2}, "missing", [80]),
        (
            table("Section,Cells", lambda k, a: f"{k},{10 * a:.0f}"),
            {"frame_area": 1, "grid_area": 4},
            "missing",
            [240],
        ),
        (table("Depth (mm),Area (px)", lambda k, a: f"{k},{2 * a}"), {}, "wrong_unit", [1]),
        (table("Bregma,Area (µm²)", lambda k, a: f"{k},{a}"), {}, "wrong_unit", [1000]),
        (EACH.replace("mm2", "10^6 µm²"), {"spacing": 1}, "wrong_unit", [1]),
        (EACH, {"spacing": "1mm", "area_unit": "um2"}, "area_unit_overridden", [1]),
        (EACH, {"spacing": 1, "area_per_point": 2}, "contradiction", [1]),
        (
            table("Section,Area,Total area", lambda k, a: f"{k},{a},9"),
            {"spacing": 1},
            "ambiguous_column",
            [1],
        ),
        (
            table("Section,Area", lambda k, a: f'{k},"{a:.3f}"'.replace(".", ",")).replace(
                '"0,900"', "900"
            ),
            {"spacing": 1},
            "ambiguous_number",
            [1000],
        ),
        (
            table("Section,Y (µm),Area (mm2)", lambda k, a: f"{k},{500 * k},{a}"),
            {},
            "missing",
            [0.5],
        ),
        (
            table("Section,Height (µm),Area (mm2)", lambda k, a: f"{k},{500 * k},{a}"),
            {"cut_thickness": 0.04},
            "positions_unused",
            [0.5],
        ),
        (
            table("Section,Reading (mm),Area", lambda k, a: f"{k},{k + k % 2 / 4},{a}"),
            {"spacing": 1},
            "positions_assumed",
            [1],
        ),
        (
            table("Section,Thickness (mm),Area", lambda k, a: f"{k},3,{a}"),
            {"spacing": 1},
            "thickness_unused",
            [3],
        ),
        (table("Section,Gap (mm),Area", lambda k, a: f"{k},3,{a}"), {}, "missing", [3]),
        (
            table("Slide,Section,Area", lambda k, a: f"1,{k},{a}\n2,{k},{2 * a}"),
            {"spacing": 1},
            "repeated_position",
            [1, 2],
        ),
        (
            table("Animal,Dye,Section,Area", lambda k, a: f"m,x,{k},{a}\nm,y,{k},{2 * a}"),
            {"spacing": 1},
            "ambiguous_column",
            [1, 2],
        ),
        (
            table("Animal,Lobe,Section,Area", lambda k, a: f"m,1,{k},{a}\nm,2,{k},{2 * a}"),
            {"spacing": 1},
            "added_across",
            [1, 2],
        ),
        (
            table(
                "Animal,Eye,Who,Section,Area", lambda k, a: f"m,L,x,{k},{a}\nm,L,y,{k},{1.1 * a}"
            ),
            {"spacing": 1},
            "raters_assumed",
            [2.1],
        ),
        (
            table("Label,Area", lambda k, a: f"mouse1.tif,{a}\nmouse2.tif,{2 * a}"),
            {"spacing": 1},
            "images_as_sections",
            [1, 2],
        ),
        (table("Segment,Area", lambda k, a: f"T{k},{a}"), {"spacing": 1}, "not_a_stack", [1]),
        ("Label,Area\ns4.tif,20\ns4.tif,6.7\n", {"spacing": 1}, "not_a_stack", [1]),
        (
            table("Section,Area", lambda k, a: f"{k // 2}{'ab'[k % 2]},{a}"),
            {"spacing": 1},
            "ambiguous_column",
            [1],
        ),
        (
            table("Section,CA1,Entorhinal area", lambda k, a: f"{k},{2 * a},{a}"),
            {"spacing": 1},
            "columns_unused",
            [1, 2],
        ),
        (
            table("Animal,Section,Area", lambda k, a: f"a,{5 * k},{a}\nb,{10 * k},{a}"),
            {"spacing": 0.2},
            "steps_differ",
            [0.2, 0.4],
        ),
    ],
)
def test_the_cure_gives_the_right_result_and_ends_the_complaint(text, options, code, expected):
    """`expected` are the results over the sum of the areas."""
    advice = next(a for a in outcome(text, **options).advice if a.code == code)
    cured = outcome(text, **followed(options, advice.cure, **KNOWN))
    assert cured.gives(*(TOTAL * factor for factor in expected))
    assert advice.message not in [a.message for a in cured.advice]


@pytest.mark.parametrize(
    "options",
    [{}, {"spacing": 0.24}, {"cut_thickness": 0.04}, {"cut_thickness": 0.04, "every": 6}],
)
@pytest.mark.parametrize(
    "text",
    [
        BARE,
        IRREGULAR,
        "Section,Area\n1,2\n7,5\n10,4\n20,1\n",
        "Section,Area\n0.5,2\n1.25,5\n1.75,4\n3,1\n",
        "Animal,Section,Area\na,1,2\na,7,5\na,13,1\nb,4,3\n",
        "Section,A,B\n" + rows(lambda k, a: f"{6 * k},{a},\n{6 * k + 2},,{a}"),
    ],
)
def test_advice_on_distances_never_leads_in_a_circle(text, options):
    for _ in range(3):
        found = outcome(text, **options)
        refusals = [a for a in found.advice if a.code in ("missing", "irregular_sections")]
        if not refusals:
            assert found.volumes
            return
        options = followed(options, refusals[0].cure, **KNOWN)
    pytest.fail(f"still refused with {options}")


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (SIXTH, {"spacing": "240um"}),
        (SIXTH, {"spacing": "0.24 mm"}),
        (SIXTH, {"cut_thickness": "40 µm"}),
        (SIXTH, {"cut_thickness": 0.04, "every": 6}),
        (EACH, {"cut_thickness": "40um", "every": 6}),
    ],
)
def test_distances_as_people_give_them(text, options):
    found = read(text, **options)
    assert found.results[0].estimates.trapezoid.volume == pytest.approx(0.24 * TOTAL)
    assert not found.reading.warnings
    assert "0.24 mm apart" in found.reading.distances
    assert "1.68 mm long" in found.reading.distances


def test_a_doubt_about_the_volume_is_on_each_result_that_it_concerns():
    text = "Animal,Section,Area\n" + rows(lambda k, a: f"a,{k},{a}\nb,{k + 20 * (k > 4)},{a}")
    found = read(text, spacing=1)
    assert ["sections_left_out" in {w.code for w in r.warnings} for r in found.results] == [
        False,
        True,
    ]
    (result,) = read(SIXTH, spacing=0.04).results
    assert "spacing_like_thickness" in {w.code for w in result.warnings if w.may_change_volume}
    assert "sections_left_out" not in codes(read(text, spacing=1, missing="lost"))
