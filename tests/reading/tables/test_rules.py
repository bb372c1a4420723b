"""For each rule, a table in which it decides a column and a like one in which it does not."""

import re
from itertools import cycle

import pytest

from cavalieri.reading.tables.roles import RULES
from tests.reading.tables.support import AREAS, OTHERS, beside, laid_out, numbers, read, table
from tests.support import ROOT

N, DEPTHS = numbers(7), [0, 0.9, 2.1, 3, 4.2, 5, 5.9]
CELLS = {"frame_area": 1, "grid_area": 4, "every": 2, "disector_height": 10, "spacing": None}


def plain(header):
    return table(header, N, AREAS)


def twice(header, first, second, areas=OTHERS):
    """Return two runs of the same sections, which begin with these cells."""
    lines = table(header, cycle([first]), N, AREAS)
    return lines + table("", cycle([second]), N, areas)


def images(*labels):
    return table("Label,Slice,Area", labels, "1122", AREAS)


def counts(header):
    return table(f"Section,Cells,{header}", N, cycle([9, 14, 11]), cycle([21, 23.5]))


def case(number, role, fires, nearly, **options):
    """In `fires` the rule gives the column of this number that role."""
    return number, role, fires, nearly, {"spacing": 1} | options


CASES = {
    "option": case(
        3,
        "area",
        beside("Foo", OTHERS),
        table("Section,Foo,Bar", N, AREAS, OTHERS),
        area_column=["Foo"],
    ),
    "unit_column": case(
        3, "unused", beside("Unit", ["mm2"] * 7, "Area"), beside("Unit", ["ICU"] * 7, "Area")
    ),
    "position_header": case(1, "position", plain("Depth,Area"), plain("Depth (mm2),Area")),
    "section_header": case(1, "section", plain("Slice,Area"), plain("Slicer,Area")),
    "section_names": case(
        1,
        "section",
        table("Foo,Area", [f"Section {k}" for k in N], AREAS),
        table("Foo,Area", [f"Sector {k}" for k in N], AREAS),
    ),
    "axis_header": case(1, "section", plain("Level,Area"), table("Level,Slice,Area", N, N, AREAS)),
    "first_column": case(1, "section", plain("Foo,Bar"), table("Foo,Bar", [1, 2, 4, 3, 5], AREAS)),
    "runs_with_sections": case(
        3,
        "position",
        beside("Foo (mm)", DEPTHS),
        beside("Foo (mm)", [d + 2 for d in DEPTHS[:3]] + [7, 8.5]),
    ),
    "repeats_the_spacing": case(
        3,
        "unused",
        beside("Foo", [0.5 * k for k in N]),
        beside("Foo", [0.6 * k for k in N]),
        spacing=0.5,
    ),
    "image_numbers": case(
        1,
        "section",
        table("Image,Area", [f"m_s{k}.tif" for k in N], AREAS),
        table("Image,Area", cycle(["m.tif"]), AREAS),
    ),
    "counts_after_labels": case(
        2,
        "section",
        twice("Animal,Foo,Area", "a", "b"),
        table("Animal,Foo,Area", "aaaabbbb", "12431234", cycle(AREAS)),
    ),
    "count_header": case(
        2, "area", plain("Section,Hits"), plain("Section,Hints"), area_per_point=1
    ),
    "area_header": case(2, "area", plain("Section,Gap area"), plain("Section,Areola")),
    "area_unit": case(2, "area", plain("Section,Depth (mm2)"), plain("Section,Pons")),
    "remaining_numbers": case(
        3, "area", beside("Uvula", OTHERS, "Pons"), beside("Uvula", OTHERS, "Area")
    ),
    "initials": case(
        3,
        "area",
        table("Section,Pons,Min,Uvula", N, AREAS, [a + 0.5 for a in AREAS], OTHERS),
        table("Section,Pons,Min,Uvula", N, AREAS, map(min, AREAS, OTHERS), OTHERS),
    ),
    "running_number": case(1, "section", table(",Pons,Uvula", N, AREAS, OTHERS), plain(",Area")),
    "error_header": case(3, "error", beside("SD", [0.1] * 7, "Pons"), beside("SD", [30] * 7)),
    "mounted_header": case(
        3, "mounted_thickness", counts("Thickness"), counts("Cut thickness"), **CELLS
    ),
    "sample_header": case(
        2,
        "sample",
        twice("Animal,Biopsy,Section,Area", "m,a", "m,b"),
        twice("Animal,Biopsy,Section,Area", "m,a", "n,b"),
    ),
    "specimen_header": case(
        1, "specimen", twice("Rat,Section,Area", "a", "b"), twice("Ratio,Section,Area", "a", "b")
    ),
    "region_header": case(
        1,
        "region",
        twice("Name,Section,Area", "pons", "uvula"),
        twice("Name,Section,Area", "ROI 1", "ROI 2"),
    ),
    "image_names": case(
        1,
        "region",
        images("a:x", "a:y", "a:x", "a:y"),
        table("Label,Rat,Slice,Area", "abcd", "mmmm", N, AREAS),
    ),
    "splits_the_rows": case(
        1,
        "specimen",
        twice("Foo,Section,Area", "a", "b"),
        table("Foo,Section,Area", "aaabbb", N, AREAS),
    ),
    "condition_header": case(
        2,
        "condition",
        twice("Rat,Diagnosis,Section,Area", "m,a", "n,b"),
        table("Rat,Diagnosis,Section,Area", "mmmmmm", "aaabbb", N, AREAS),
    ),
    "time_header": case(
        2,
        "condition",
        twice("Rat,Days post injury,Section,Area", "m,1", "m,7"),
        twice("Rat,Days post injury,Section,Area", "m,1", "n,7"),
    ),
    "series_header": case(
        2,
        "specimen",
        twice("Rat,Stain,Section,Area", "m,a", "m,b"),
        twice("Rat,Stain,Section,Area", "m,a", "n,b"),
    ),
    "rater_header": case(
        1,
        "rater",
        twice("Observer,Section,Area", "a", "b"),
        table("Observer,Section,Area", "aaabbb", N, AREAS),
    ),
    "nearly_equal_areas": case(
        2,
        "rater",
        twice("Rat,Run,Section,Area", "m,1", "m,2", [1.1 * a for a in AREAS]),
        twice("Rat,Run,Section,Area", "m,1", "m,2", [1.5 * a for a in AREAS]),
    ),
    "not_needed": case(
        3, "unused", beside("Perimeter", OTHERS), beside("Perimeter (mm2)", OTHERS, "Pons (mm2)")
    ),
}


GUESSES = re.findall(r"`(\w+)`\*", (ROOT / "docs/tables.md").read_text("utf-8"))


@pytest.mark.parametrize("rule", CASES)
def test_only_the_rules_that_the_manual_marks_as_guesses_raise_doubts(rule):
    number, _, fires, _, options = CASES[rule]
    layout = laid_out(fires, **options)
    name = f'"{layout.table.all_columns[number - 1].name}"'
    doubts = [doubt for doubt in layout.doubts if name in doubt.message]
    assert bool(doubts) is (rule in GUESSES)


def test_every_rule_has_a_case():
    assert list(CASES) == [rule.__name__ for rule in RULES]


@pytest.mark.parametrize("rule", CASES)
def test_the_rule_decides_and_the_reply_names_it(rule):
    number, role, fires, _, options = CASES[rule]
    found = read(fires, **options).reading.roles[number - 1]
    assert (found.rule, found.role) == (rule, role)


@pytest.mark.parametrize("rule", CASES)
def test_the_rule_leaves_a_like_column_alone(rule):
    number, _, _, nearly, options = CASES[rule]
    assert list(laid_out(nearly, **options).decisions.values())[number - 1].rule != rule
