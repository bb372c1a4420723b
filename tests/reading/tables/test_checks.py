"""For each check, a table of which it complains and a like one of which it does not."""

from itertools import cycle

import pytest

from cavalieri import InputError
from cavalieri.common.catalogue import WARNINGS
from cavalieri.reading.tables import checks
from cavalieri.reading.tables.checks import CHECKS
from tests.reading.tables.support import AREAS, OTHERS, beside, followed, laid_out, read, table
from tests.reading.tables.test_rules import CELLS, N, counts, plain, twice


def case(code, fires, nearly, **options):
    """`code` is that of the doubt, or the type of the refusal."""
    return code, fires, nearly, {"spacing": 1} | options


def in_images(*labels):
    return table("Image,Area", labels, cycle([5, 1, 7, 2, 9]))


def totals(factor):
    sums = [round(factor * (a + b), 2) for a, b in zip(AREAS, OTHERS, strict=True)]
    return table("Section,Pons,Uvula,Total", N, AREAS, OTHERS, sums)


def classes(name):
    return table(
        "Parent,Section,Name,Class,Area", "iiii", N, ["", "", name, ""], cycle(["pons"]), AREAS
    )


SLIDES = ["x_s1", "x_s2", "x_s3", "y_s1", "y_s2", "y_s3"]
CASES = {
    "marked_holes": case(
        "ambiguous_column",
        beside("Kind", ["outer", "hole"] * 3),
        beside("Kind", ["outer", "whole"] * 3),
    ),
    "added_across": case(
        "added_across",
        twice("Rat,Layer,Section,Area", "m,1", "m,2"),
        twice("Rat,Layer,Section,Area", "m,1", "m,1"),
    ),
    "list_of_settings": case(
        "not_a_stack", "Foo,Bar\nThickness,40\nSections,8", "Foo,Bar\nHead,40\nTail,8"
    ),
    "list_of_names": case(
        "not_a_stack",
        table("Foo,Area", ["pons", "uvula", "tectum"], AREAS),
        table("Foo,Area", ["apex", "middle", "base"], AREAS),
    ),
    "one_image": case("not_a_stack", in_images(*["m_s12.tif"] * 5), in_images(*["stack.tif"] * 5)),
    "one_section_each": case(
        "not_a_stack", table("Rat,Area", "abc", AREAS), table("Rat,Area", "abb", AREAS)
    ),
    "no_distance": case("missing", plain("Section,Area"), plain("Position,Area"), spacing=None),
    "unused_areas": case(
        "columns_unused",
        beside("Uvula", OTHERS, "Pons (mm2)"),
        beside("Pullback speed", OTHERS, "Pons (mm2)"),
    ),
    "areas_left_out": case(
        "areas_left_out", beside("Convex area (mm2)", OTHERS), beside("Convex area", OTHERS)
    ),
    "unused_total": case("columns_unused", totals(1.2), totals(1)),
    "unused_errors": case("errors_unused", beside("SD", [30] * 7), beside("StdDev", [30] * 7)),
    "unused_units": case(
        "units_differ", beside("Unit", ["pixels"] * 7), beside("Unit", ["mm²"] * 7)
    ),
    "tilted_areas": case(
        "tilted_areas", beside("MEAN(angle_AP)", [15] * 7), beside("MEAN(angle_AP)", [1] * 7)
    ),
    "unused_positions": case(
        "positions_unused",
        beside("Cartilage (mm)", [3 * k for k in N]),
        beside("Perimeter (mm)", [3 * k for k in N]),
    ),
    "positions_like_gaps": case(
        "positions_like_gaps",
        table("Distance,Area", [1, 1.3, 0.9, 1.1, 1.2], AREAS),
        table("Distance,Area", [1, 2.3, 2.9, 4.1, 5.2], AREAS),
    ),
    "unequal_slabs": case(
        "ambiguous_column",
        beside("Thickness (mm)", [1, 1, 2, 2, 2, 1]),
        beside("Wall thickness (mm)", [1, 1, 2, 2, 2, 1]),
    ),
    "unused_lengths": case(
        "gaps_unused", beside("Gap (um)", [1100] * 7), beside("Gap (um)", [1000] * 7)
    ),
    "unused_mounted_thickness": case(
        "thickness_unused",
        counts("Mounted thickness").replace("23.5", "21"),
        counts("Mounted thickness").replace("23.5", "22").replace("21", "22"),
        **CELLS,
        mounted_thickness=22,
    ),
    "rows_as_sections": case("rows_as_sections", table("Area", AREAS), plain("No,Area")),
    "images_as_sections": case(
        "images_as_sections",
        in_images(*(f"mouse{k}" for k in "112233")),
        in_images(*(f"slice{k}" for k in "112233")),
    ),
    "numbering_continues": case(
        "numbering_continues",
        in_images("x_s1", "x_s2", "y_s3", "y_s4"),
        in_images("rat1_s1", "rat1_s2", "rat2_s3", "rat2_s4"),
    ),
    "numbering_begins_again": case(
        "ambiguous_column",
        table("Image,Area", SLIDES, [1, 4, 9, 8, 3, 1]),
        table("Image,Area", SLIDES, [1, 9, 2, 1, 8, 3]),
    ),
    "sections_across": case(
        "sections_may_be_columns",
        "Pons,Uvula,Tectum\n1,6,2\n2,7,1",
        "Pons,Uvula,Tectum\n1,2,6\n2,1,7",
    ),
    "unused_specimens": case(
        "one_specimen_assumed",
        table("Foo,Section,Area", "aaabbb", N, AREAS),
        table("Date traced,Section,Area", "aaabbb", N, AREAS),
    ),
    "unused_raters": case(
        "one_specimen_assumed",
        table("Observer,Section,Area", "ababab", N, AREAS),
        table("Observer,Section,Area", "aaabbb", N, AREAS),
    ),
    "blank_names": case(
        "blank_names",
        table("Rat,Section,Area", ["a", "a", "", "a"], N, AREAS),
        table("Rat,Section,Area", ["a", "", "", ""], N, AREAS),
    ),
    "named_apart": case("named_apart", classes("Odd one"), classes("pons")),
    "stray_name": case(
        "stray_name",
        table("Rat,Section,Area", "aabaa", N, AREAS),
        table("Rat,Section,Area", "aabaa", "12234", AREAS),
    ),
}


def complaints(check, text, options, monkeypatch):
    """Return what this one check says of a table."""
    monkeypatch.setattr(checks, "CHECKS", ())
    layout = laid_out(text, **options)
    try:
        return [doubt.code for doubt in check(layout) or ()]
    except InputError as error:
        return [error.detail[0]["type"]]


def test_every_check_has_a_case():
    assert list(CASES) == [check.__name__ for check in CHECKS]


@pytest.mark.parametrize("check", CHECKS)
def test_the_check_tells_the_two_tables_apart(check, monkeypatch):
    code, fires, nearly, options = CASES[check.__name__]
    assert complaints(check, fires, options, monkeypatch) == [code]
    assert complaints(check, nearly, options, monkeypatch) == []


DOUBTS = [name for name, (code, *_) in CASES.items() if code in WARNINGS]


@pytest.mark.parametrize("name", DOUBTS)
def test_each_answer_ends_the_doubt(name):
    code, fires, _, options = CASES[name]
    options = {option: value for option, value in options.items() if value}
    before = read(fires, **options)
    doubt = next(w for w in before.reading.warnings if w.code == code).model_dump()
    cures = [answer["cure"] for answer in doubt["answers"]]
    assert ([{"option": "accept", "value": code}] in cures) is doubt["may_change_volume"]
    for cure in cures:
        if cure and None not in (setting["value"] for setting in cure):
            after = read(fires, **followed(options, cure)).reading.warnings
            assert all(w.accepted for w in after if w.code == code), cure
