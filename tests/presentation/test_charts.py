"""From real replies to figures: what is drawn and said must be true of the study behind it."""

import json
import re
from xml.etree.ElementTree import fromstring

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import cavalieri
from cavalieri.operations.plan import design_plan
from cavalieri.operations.plan_curve import plan_curve
from cavalieri.presentation import charts
from cavalieri.presentation.figures import draw
from cavalieri.presentation.figures.drawing import BLUE, GREY, RED
from cavalieri.presentation.views.findings import Findings
from cavalieri.schemas.design import PlanRequest
from tests.presentation.support import bars, marks, ruler, stack, starts, study_table, texts

WT, KO = [10, 12, 11, 14], [7, 9, 8, 9.5]


def group(condition, volumes, prefix=None, **labels):
    names = (f"{prefix or condition}{k}" for k in range(len(volumes)))
    return [
        stack(v, specimen=n, condition=condition, **labels)
        for n, v in zip(names, volumes, strict=True)
    ]


def figure(items, of=None, choices=None, **options):
    drawing = cavalieri.estimate_study(items, **options).figure(of, **choices or {})
    return fromstring(re.sub(' xmlns="[^"]+"', "", drawing.svg)), drawing.caption


def across(svg):
    return {text.text: float(text.get("x")) for text in svg.iter("text")}


@pytest.mark.parametrize("width", [640, 280])
@pytest.mark.parametrize(
    ("choice", "half", "says"),
    [
        ("sd", stats.tstd, "mean ± SD"),
        ("sem", stats.sem, "mean ± SEM"),
        ("interval", lambda v: stats.t.ppf(0.975, 3) * stats.sem(v), "with its 95% interval"),
    ],
)
def test_the_bars_are_those_chosen_and_the_caption_says_which(choice, half, says, width):
    groups = {"WT": WT, "KO": KO, "Het": WT, "Rescue": KO}
    items = [item for name, volumes in groups.items() for item in group(name, volumes)]
    svg, caption = figure(items, choices={"bars": choice, "width": width})
    axis = "y" if width == 640 else "x"
    expected = [np.mean(v) + side * half(v) for v in groups.values() for side in (-1, 1)]
    assert ruler(svg, axis)(bars(svg, axis)) == pytest.approx(expected, abs=0.02)
    assert says in caption


def test_the_axis_starts_at_zero_only_when_asked():
    items = group("WT", WT) + group("KO", KO)
    assert "0" not in texts(figure(items)[0])
    svg, _ = figure(items, choices={"from_zero": True})
    assert "0" in texts(svg)
    assert not [text for text in texts(svg) if text.startswith("−")]


def test_a_dot_is_a_specimen_however_many_samples_it_has():
    items = group("WT", WT, sample="a") + group("WT", [v + 2 for v in WT], sample="b")
    svg, caption = figure(items + group("KO", KO, sample="a"))
    assert ruler(svg, "y")(marks(svg, BLUE)[:, 1]) == pytest.approx(np.add(WT, 1), abs=0.01)
    assert "each of 8 specimens. A specimen is the mean of its samples." in caption


def test_lines_join_each_pair_and_the_caption_counts_animals():
    after = group("After", KO, "m")[::-1]
    svg, caption = figure(group("Before", [*WT, 13], "m") + after)
    (lines,) = (path.get("d") for path in svg.iter("path") if path.get("stroke") == GREY)
    heights = np.array(re.findall(r" ([\d.]+)", lines), dtype=float).reshape(-1, 2)
    assert ruler(svg, "y")(heights) == pytest.approx(np.column_stack([WT, KO]), abs=0.01)
    assert "each of 5 specimens" in caption
    assert "paired t test" in caption
    assert "without a partner" in caption
    assert "Welch" not in caption


def test_like_names_that_are_not_paired_are_neither_joined_nor_counted_once():
    svg, caption = figure(group("WT", WT, "m") + group("KO", KO, "m"), paired=False)
    assert not [path for path in svg.iter("path") if path.get("stroke") == GREY]
    assert "each of 8 specimens." in caption


def test_strata_stand_side_by_side_each_with_its_own_test():
    items = group("WT", WT, "a", stratum="Day 1") + group("KO", WT[::-1], "b", stratum="Day 1")
    items += group("KO", KO, "c", stratum="Day 7") + group("WT", WT, "d", stratum="Day 7")
    svg, caption = figure(items)
    assert [text for text in texts(svg) if text in ("WT", "KO")] == ["WT", "KO"] * 2
    assert ruler(svg, "y")(marks(svg, RED)[:, 1]) == pytest.approx(WT[::-1] + KO, abs=0.01)
    x, p = across(svg), 2 * stats.ttest_ind(WT, KO, equal_var=False).pvalue
    assert x["Holm's p = 1"] == pytest.approx(x["Day 1"], abs=0.1)
    assert x[f"Holm's p = {p:.3g}"] == pytest.approx(x["Day 7"], abs=0.1)
    assert "within each stratum" in caption


@pytest.mark.parametrize(
    ("options", "order"),
    [
        ({"control": "KO"}, ["KO", "WT"]),
        ({"condition_order": ["KO", "WT"]}, ["KO", "WT"]),
        ({"condition_order": ["WT", "KO"], "control": "KO"}, ["WT", "KO"]),
    ],
)
@pytest.mark.parametrize("kind", ["conditions", "fractions", "profiles", "budget"])
def test_every_figure_of_a_study_follows_the_order_of_conditions(kind, options, order):
    table = study_table(regions=("All", "CA1"))
    study = cavalieri.estimate_table(table, cut_thickness=40, reference_region="All", **options)
    assert re.findall(">(WT|KO)</text>", study.figure("CA1", kind=kind).svg) == order


def test_a_numbered_stratum_is_named_after_its_column():
    table = study_table(raters=("1", "7")).replace(b"Rater", b"Day")
    study = cavalieri.estimate_table(table, cut_thickness=40, stratum_column="Day")
    assert re.findall(">(Day .)</text>", study.figure().svg) == ["Day 1", "Day 7"]
    assert study.figure().svg.count("Holm's p") == 2
    assert "each of 6 specimens" in study.figure().caption


TWO_REGIONS = [
    *group("WT", WT, region="L") + group("WT", [20] * 4, region="R"),
    *group("KO", KO, region="L") + group("KO", [20, 21, 19, 20], region="R"),
]


@pytest.mark.parametrize(
    ("formula", "title", "values"),
    [("L / R", "X", np.divide(WT, 20)), ("L - R", "X (mm³)", np.subtract(WT, 20))],
)
def test_a_derived_outcome_is_drawn_like_a_region_in_its_own_unit(formula, title, values):
    svg, caption = figure(TWO_REGIONS, "X", derive=[f"X = {formula}"])
    assert ruler(svg, "y")(marks(svg, BLUE)[:, 1]) == pytest.approx(values, rel=0.005)
    assert title in texts(svg)
    assert formula in caption


def test_the_overview_gives_each_difference_as_a_percentage_of_the_control():
    svg, caption = figure(TWO_REGIONS, derive=["Asymmetry = L - R"])
    expected = [100 * (np.mean(KO) / np.mean(WT) - 1), 0]
    assert ruler(svg, "x")(marks(svg, BLUE)[:, 0]) == pytest.approx(expected, abs=0.1)
    assert {"KO against WT", "L", "R", "Asymmetry"} <= set(texts(svg))
    assert "A row has no dot" in caption
    assert "Holm" in caption


def test_one_huge_percentage_does_not_squeeze_the_others():
    lesion = group("WT", [0.01, 0.02, 0.01, 0.03], region="Lesion")
    svg, caption = figure(TWO_REGIONS + lesion + group("KO", KO, region="Lesion"))
    assert "An arrow" in caption
    assert ruler(svg, "x")(640) < 1000


def test_of_many_regions_the_overview_has_the_largest_and_says_so():
    items = [stack(1.1**k, specimen="m", region=f"r{k}") for k in range(165)]
    svg, caption = figure(items)
    assert [text for text in texts(svg) if text[0] == "r"] == [f"r{164 - k}" for k in range(30)]
    assert "The 30 largest of 165" in caption


def test_sizes_far_apart_are_on_a_logarithmic_axis_unless_it_is_to_start_at_zero():
    items = [stack(volume, specimen="m", region=f"r{volume}") for volume in (1, 100, 10_000)]
    svg, caption = figure(items)
    assert np.diff(marks(svg, BLUE)[:, 0], 2) == pytest.approx(0, abs=0.2)
    assert marks(svg, BLUE)[1, 0] == pytest.approx(across(svg)["100"], abs=0.1)
    assert "logarithmic" in caption
    assert "logarithmic" not in figure(items, choices={"from_zero": True})[1]


def profile(areas, **options):
    drawing = cavalieri.estimate(areas, **options).figure()
    return fromstring(re.sub(' xmlns="[^"]+"', "", drawing.svg)), drawing.caption


@pytest.mark.parametrize("direction", [1, -1])
def test_the_suspect_section_is_ringed_where_it_lies(direction):
    areas = [0.9, 2, 3.1, 3.8, 0.44, 4.5, 3.9, 2.7, 1.8, 0.8]
    svg, caption = profile(areas, positions=[direction * 2 * k for k in range(10)])
    ((x, y),) = marks(svg, RED)
    assert (ruler(svg, "x")(x), ruler(svg, "y")(y)) == pytest.approx(
        (8 * direction, 0.44), abs=0.01
    )
    assert "ringed" in caption


@pytest.mark.parametrize("where", [{"spacing": 2}, {"gaps": [2, 2.3, 1.8, 2, 2], "spacing": 2}])
def test_slabs_are_drawn_as_steps_whose_area_is_their_volume(where):
    areas = [38, 55, 66, 70, 64, 52]
    svg, caption = profile(areas, closed_ends="slabs", **where)
    corners = np.array(re.findall(r"[ML](\S+) ([\d.]+)", svg.find("path").get("d")), dtype=float)
    x, y = ruler(svg, "x")(corners[:, 0]), ruler(svg, "y")(corners[:, 1])
    assert y[1:-1] == pytest.approx(np.repeat(areas, 2), abs=0.05)
    volume = cavalieri.estimate(areas, closed_ends="slabs", **where).estimates.trapezoid.volume
    assert np.trapezoid(y, x) == pytest.approx(volume, rel=0.002)
    assert "6 slabs" in caption


def test_a_lost_slab_is_drawn_as_the_volume_counts_it():
    svg, _ = profile([38, 55, None, 70, 64, 52], spacing=2, closed_ends="slabs")
    heights = np.array(re.findall(r" ([\d.]+)", svg.find("path").get("d")), dtype=float)
    assert ruler(svg, "y")(heights[5:7]) == pytest.approx([62.5, 62.5], abs=0.05)


def test_counts_of_points_are_drawn_as_areas():
    svg, _ = profile(None, counts=[1, 4, 2], area_per_point=5, spacing=1, units={"area": "mm^2"})
    assert ruler(svg, "y")(marks(svg, BLUE)[:, 1]) == pytest.approx([5, 20, 10], abs=0.05)
    assert {"Section area (mm²)", "Position (mm)"} <= set(texts(svg))


def test_a_plan_is_marked_on_the_curve_of_its_design():
    request = PlanRequest(shape="ball", target_ce=0.02)
    svg = draw(plan_curve(request, design_plan(request).model_dump()))
    curve = np.array(re.findall(r"[ML](\S+) ([\d.]+)", svg.find("svg/path").get("d")), dtype=float)
    x, y = starts(svg.findall("path[@fill='#0072b2']")[0])[0]
    assert np.hypot(*(curve - (x, y)).T).min() < 4


def test_all_figures_of_a_study_with_several_tests_give_holms_p():
    for region in "LR":
        assert [text[:8] for text in texts(figure(TWO_REGIONS, region)[0]) if "p " in text] == [
            "Holm's p"
        ]
    assert "Holm" not in figure(group("WT", WT) + group("KO", KO))[1]


LABEL = st.sampled_from([None, "a", "b"])
ITEM = st.builds(
    stack,
    st.sampled_from([0, 1e-30, 1, 1.5, 1e30, -1]),
    specimen=st.sampled_from("mnop"),
    **dict.fromkeys(("region", "condition", "stratum", "sample", "rater"), LABEL),
)


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.lists(ITEM, min_size=1, max_size=14), st.sampled_from([280, 640]))
def test_any_study_is_drawn_after_a_trip_through_json(items, width):
    findings = Findings.of(cavalieri.estimate_study(items).model_dump(), keep_unit=False)
    found = [charts.overview(findings), charts.estimators(findings, 0), charts.budget(findings, 0)]
    for of_region in (charts.conditions, charts.study_budget):
        found += [of_region(findings, region) for region in (None, "a", "b")]
    for chart in filter(None, found):
        svg = draw(json.loads(json.dumps(chart)) | {"width": width})
        for path in svg.findall("path"):
            assert np.all((starts(path) >= 0) & (starts(path) <= (width, float(svg.get("height")))))
