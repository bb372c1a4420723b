"""The methods paragraph says what was done, and nothing else."""

import re
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cavalieri import __version__, estimate, estimate_table
from cavalieri.functions.study import estimate_study
from cavalieri.operations.study import study_fields
from cavalieri.presentation.numbers import brief, percent
from cavalieri.schemas.table_options import TableOptions
from cavalieri.study.specimens import Entry, Labels
from tests.study.support import group, stack

AREAS = [0, 3, 11, 18, 22, 21, 16, 7, 2, 0]
UNEVEN = [0, 1.2, 1.9, 3.1, 4, 5.2, 5.9, 7, 8.2, 9]
# Each phrase, and the fields that alone make it true.
CLAIMS = {
    "1 more was lost": {"areas": [*AREAS[:4], None, *AREAS[5:]]},
    "apart on average": {"positions": UNEVEN},
    "point counting (0.04 mm² per point)": {"areas": None, "counts": AREAS, "area_per_point": 0.04},
    "Both end sections": {"closed_ends": "both"},
    "One end section": {"closed_ends": "low"},
    "stood for a slab": {"closed_ends": "slabs"},
    "not corrected for overprojection": {"overprojection": 0.5},
    "scaled up for lost sections": {"error_model": {"dropout": 0.1}},
    "(Kiêu et al. 1999) for a smoothness of m = 1": {"smoothness": 1},
    "taken as stated": {"area_error": 0.01},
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
    assert "with its own method, assuming a random start" in text
    assert __version__ in text
    assert not re.search("Welch|Holm|Simpson|trapezoid|fraction|cut at|pooled|left out", text)


@pytest.mark.parametrize("claim", CLAIMS)
def test_a_claim_is_made_only_where_it_holds(claim):
    text = paragraph(**CLAIMS[claim])
    assert [phrase for phrase in CLAIMS if phrase in text] == [claim]
    body, references = text.split("\n\n")
    cited = re.findall(r"(\w+) (?:et al\.|and [\w-]+) \(?(\d{4})", body)
    assert set(cited) == set(re.findall(r"^(\w+) .*?\((\d{4})\)", references, re.MULTILINE))


def test_an_ordinary_study_takes_about_120_words_and_one_ce():
    items = [
        stack(f"{genotype}{k}", size + k, genotype, region=region, units={"length": "mm"})
        for genotype in ("WT", "KO")
        for k in range(4)
        for region, size in (("cortex", 20), ("striatum", 5))
    ]
    study = estimate_study(items)
    text = study.methods.partition("\n")[0]
    assert 100 < len(text.split()) < 135
    ours, theirs = np.transpose([(r.ce, r.classical.ce_m1) for r in study.results])
    assert re.findall(r"[\d.]+%", text) == [percent(np.sqrt(np.mean(c**2))) for c in (ours, theirs)]


@given(
    areas=st.lists(st.none() | st.integers(1, 90), min_size=3, max_size=9),
    closed_ends=st.sampled_from(["none", "low", "high", "both", "slabs"]),
    more=st.sampled_from(
        [{}, {"positions": UNEVEN}, {"error_model": {"dropout": 0.2}}, {"smoothness": 1}]
    ),
)
def test_the_rule_and_the_random_start_are_true_of_any_stack(areas, closed_ends, more):
    areas = [20, *areas[:8], 30]
    more = {"positions": UNEVEN[: len(areas)]} if "positions" in more else more
    item = {"specimen": 1, "areas": areas, "spacing": 1, "closed_ends": closed_ends} | more
    study = estimate_study([item])
    (result,), text = study.results, study.methods
    volumes = {
        "the sum of the areas times the spacing": sum(filter(None, areas)),
        "trapezoid rule": result.estimates.trapezoid.volume,
        "Simpson's rule": result.estimates.simpson.volume,
        "scaled up for lost": result.estimates.cavalieri.volume,
    }
    assert [v for rule, v in volumes.items() if rule in text] == [pytest.approx(result.volume)]
    assert ("random start" in text) == (closed_ends == "none")


def test_the_default_error_bar_is_called_the_softwares_own_only_where_it_was_used():
    assert "its own method" not in paragraph(smoothness=1)
    mixed = estimate_study([stack(1, 5), stack(2, 6), stack(3, 7, smoothness=1)]).methods
    assert "its own method in 2 of 3 stacks and the published formulas" in mixed


def test_pooling_is_said_only_where_it_was_done():
    items = group("WT", [10, 11, 12, 13])
    assert "tracing error was pooled" in estimate_study(items).methods
    assert "pooled" not in estimate_study(items, pool_noise=False).methods


def test_a_study_whose_stacks_differ():
    items = group("WT", [10, 11, 12]) + group("KO", [7, 8]) + group("Het", [9, 10])
    items += [stack("KO0", 7.2, "KO", rater="B", spacing=0.98), {"specimen": "x7"}, stack("y", 4)]
    text = estimate_study(items).methods
    for phrase in (
        "3, 2 and 2 specimens (WT, KO and Het), and 1 in no comparison",
        "0.98 to 1 apart (no unit was given)",
        "Differences from WT were tested by Welch's",
        "Holm's adjustment for 2 tests",
        "Repeated tracings of 1 specimen",
        "We left out x7, for which",
        "The comparisons leave out y,",
    ):
        assert phrase in text


def test_each_region_has_its_own_n_and_what_was_not_tested_is_said():
    items = group("sham", [0, 0], region="lesion") + group("stroke", [3, 4], region="lesion")
    items += group("sham", [9], region="brain") + group("stroke", [9, 8], region="brain")
    text = estimate_study(items, derive="share = lesion / brain", reference_region="brain").methods
    for phrase in (
        "in 2 and 2 specimens (sham and stroke)",
        "no value of brain and share for sham1, leaving n = 1 and 2.",
        "of the stacks that were not empty",
        "share as lesion / brain and each region as a fraction of brain",
        "2 other comparisons could not be tested",
    ):
        assert phrase in text
    text = estimate_study(items, reference_region="lesion").methods
    assert "No fraction could be calculated for sham0 and sham1" in text


def test_many_regions_with_gaps_give_a_range_of_n_and_still_name_the_specimens():
    items = [
        stack(f"m{k}", 5 + k, "WT" if k < 4 else "KO", region=region)
        for k, region in product(range(8), range(5))
        if k != region
    ]
    text = estimate_study([*items, stack("m7", -1, "KO", region=0, rater="B")]).methods
    assert "missing for m0, m1, m2, m3 and m4, leaving n = 3 to 4 per group" in text
    assert "We left out 1 stack of m7," in text


def test_each_rule_is_given_with_the_stacks_that_it_was_used_for():
    text = estimate_study([stack(1, 5), stack(2, 6), stack(3, 7, closed_ends="both")]).methods
    assert re.search(r"times the spacing in 2 of 3 stacks and by [\w' ]+ rule in 1 of 3", text)


def test_the_design_and_its_test_are_named():
    items = [
        stack(f"m{k}", 10 + k + k * k * (time == "after") + sample, time, sample=sample)
        for k, time, sample in product(range(4), ("before", "after"), (1, 2))
    ]
    text = estimate_study(items[:-2]).methods
    for phrase in ("mean of 2 samples each", "paired t test", "incomplete pairs of m3"):
        assert phrase in text
    assert "Welch" not in text


@pytest.mark.parametrize(
    ("source", "ends", "said", "unsaid"),
    [
        ("voxels", "slabs", "number of its voxels", "random start|Areas were measured"),
        ("voxels", "both", "measured in label images", "voxels|random start"),
        ("image", "none", "measured in label images", "voxels"),
        ("outlines", "none", "measured from outlines", "voxels|label"),
    ],
)
def test_label_images_and_outlines(source, ends, said, unsaid):
    item = {"areas": AREAS[1:-1], "spacing": 2, "closed_ends": ends}
    entry = Entry(Labels("m1"), item, estimate(**item).model_dump(), source=source)
    text = study_fields([entry], TableOptions())["methods"]
    assert said in text
    assert not re.search(unsaid, text)


def test_the_estimator_is_named_as_in_the_results():
    study = estimate_study([stack(1, 5), stack(2, 5, smoothness=0, positions=UNEVEN)])
    assert {result.recommended for result in study.results} == {"trapezoid"}
    assert "calculated by the trapezoid rule (Kiderlen" in study.methods


def test_cell_counts():
    sizes = {"frame_area": "2500um2", "grid_area": "40000um2", "cut_thickness": "0.04mm"}
    sizes |= {"disector_height": "10um", "mounted_thickness": "20um"}
    text = estimate_table(b"Section,Cells\n1,0\n2,20\n3,\n4,40\n5,0\n", every=6, **sizes).methods
    for phrase in (
        "fractionator",
        "1 in 6",
        "2,500 µm²",
        "cut at 40 µm",
        "disector of 10 µm in a mounted thickness of 20 µm",
        "17,280 cells",
        "Poisson",
    ):
        assert phrase in text
    assert "olume" not in text.partition("\n")[0]


def test_nothing_is_written_of_nothing():
    assert estimate_study([{"specimen": 1}]).methods == ""


def test_figures():
    assert [brief(x) for x in (0, 0.24, 99.996, 584695.2, 1.5e12)] == [
        *("0", "0.24", "100", "584,700", "1.5e+12")
    ]
