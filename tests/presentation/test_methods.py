"""The methods paragraph says what was done, and nothing else."""

import re

import pytest

from cavalieri import __version__, estimate_table
from cavalieri.functions.study import estimate_study
from cavalieri.operations.number import number_items
from cavalieri.operations.study import study_fields
from cavalieri.presentation.methods.phrases import figure, percent
from cavalieri.schemas.table_options import TableOptions
from cavalieri.study.specimens import Entry, Labels
from tests.study.support import group, stack

AREAS = [0, 3, 11, 18, 22, 21, 16, 7, 2, 0]
UNEVEN = [0, 1.2, 1.9, 3.1, 4, 5.2, 5.9, 7, 8.2, 9]
# Each phrase, and the fields that alone make it true.
CLAIMS = {
    "1 more was lost": {"areas": [*AREAS[:4], None, *AREAS[5:]]},
    "gaps that varied by": {"positions": UNEVEN},
    "stated random error of 3%": {"area_error": 0.03},
    "taken as exact": {"area_error": 0},
    "stated measuring variance": {"noise_variances": [1] * 10},
    "area per point of 0.04 mm² and a total count of 100": {
        **{"areas": None, "counts": AREAS, "area_per_point": 0.04}
    },
    "Both end sections": {"closed_ends": "both"},
    "through 0.5 mm (that thickness times the largest area) would subtract 11%": {
        "overprojection": 0.5
    },
    "scaled up for lost sections": {"error_model": {"dropout": 0.1}},
    "(Kiêu et al. 1999) for a smoothness of m = 1": {"smoothness": 1, "area_error": 0.01},
}


def paragraph(**fields):
    item = {"specimen": 1, "areas": AREAS, "spacing": 1, "units": {"length": "mm"}} | fields
    return estimate_study([item]).methods


def test_a_thickness_too_small_to_divide_by_names_no_sampling_interval():
    table = b"Position,Area\n0,1\n2,5\n4,2\n"
    assert "1 in 4" in estimate_table(table, cut_thickness=0.5).methods
    assert "1 in" not in estimate_table(table, cut_thickness=5e-324).methods


def test_one_plain_stack():
    text = paragraph()
    for phrase in ("1 mm apart", "10 sections", "sum of the areas", "100 mm³ (95% interval"):
        assert phrase in text
    assert "an inferred random error of 1" in text
    assert "no repeated tracings" in text
    assert __version__ in text
    assert not re.search("Welch|Holm|Simpson|trapezoid|Fractions|cut at", text)


@pytest.mark.parametrize("claim", CLAIMS)
def test_a_claim_is_made_only_where_it_holds(claim):
    text = paragraph(**CLAIMS[claim])
    assert [phrase for phrase in CLAIMS if phrase in text] == [claim]
    body, references = text.split("\n\n")
    cited = re.findall(r"(\w+) (?:et al\.|and [\w-]+) \(?(\d{4})", body)
    assert set(cited) == set(re.findall(r"^(\w+) .*?\((\d{4})\)", references, re.MULTILINE))


def test_a_study_whose_stacks_differ():
    items = group("WT", [10, 11, 12]) + group("KO", [7, 8]) + group("Het", [9, 10])
    items += [stack("KO0", 7.2, "KO", rater="B", area_error=0.02, spacing=0.98), {"specimen": "x"}]
    text = estimate_study(items).methods
    for phrase in (
        "3 conditions (WT, n = 3; KO, n = 2; Het, n = 2)",
        "0.98 to 1 apart (no unit was given)",
        "of 2% in a section of mean area in 1 of 8 stacks",
        "Differences from WT were tested with Welch's",
        "for the 2 tests by Holm's",
        "Repeated tracings of 1 specimen",
        "leaves out 1 unusable stack",
    ):
        assert phrase in text


def test_each_region_has_its_own_ce_and_what_was_not_tested_is_said():
    items = group("sham", [0, 0], region="lesion") + group("stroke", [3, 4], region="lesion")
    items += group("sham", [9], region="brain", area_error=0.2)
    items += group("stroke", [9, 8], region="brain", area_error=0.2)
    study = estimate_study(items)
    lesion, brain = (percent(study.results[k].best.ce) for k in (2, -1))
    for phrase in (
        f"{lesion} for lesion and {brain} for brain, without 2 stacks in which nothing was found",
        "1 other comparison could not be tested",
    ):
        assert phrase in study.methods


def test_the_estimator_is_named_as_in_the_results():
    study = estimate_study([stack(1, 5), stack(2, 5, smoothness=0, positions=UNEVEN)])
    assert {result.recommended for result in study.results} == {"trapezoid"}
    assert "calculated by the trapezoid rule, using" in study.methods


def test_cell_counts():
    item = {"counts": [0, 20, None, 40, 0], "every": 6, "frame_area": 2500, "grid_area": 40000}
    item |= {"disector_height": 10, "mounted_thickness": 20}
    entry = Entry(Labels("m1"), item, *number_items([item]), cut_thickness=40, length_unit="um")
    text = study_fields([entry], TableOptions())["methods"]
    for phrase in (
        "fractionator",
        "1 in 6",
        "2,500 µm²",
        "cut at 40 µm",
        "17,280 cells",
        "Poisson",
    ):
        assert phrase in text
    assert "olume" not in text.partition("\n")[0]


def test_nothing_is_written_of_nothing():
    assert estimate_study([{"specimen": 1}]).methods == ""


def test_figures():
    assert [figure(x) for x in (0, 0.24, 99.996, 584695.2, 1.5e12)] == [
        *("0", "0.24", "100", "584,700", "1.5e+12")
    ]
