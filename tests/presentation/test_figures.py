"""Figures are read back as a reader would: values are measured against the printed ticks."""

import re
from xml.etree.ElementTree import fromstring, tostring

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cavalieri import InputError
from cavalieri.presentation.figures import draw
from cavalieri.presentation.figures.drawing import BLUE, INK, RED, RULE
from cavalieri.presentation.numbers import brief, readable_unit
from tests.presentation.support import (
    EVERY_FIGURE,
    HOSTILE,
    ball,
    bars,
    figures_named,
    marks,
    ruler,
    starts,
    texts,
)
from tests.support import ROOT

MICRONS = {"length_unit": "um", "area_unit": "um2"}


def test_a_profile_shows_each_section_where_it_lies_in_a_readable_unit():
    stack = {"positions": [0, 240, 480, 720, 1000], "areas": [1e6, 3e6, None, 2.5e6, 4e5]}
    svg = draw({"figure": "profile", "stack": stack, "design": {"spacing": 240}, **MICRONS})
    x, y = marks(svg, BLUE).T
    assert ruler(svg, "x")(x) == pytest.approx([0, 240, 720, 1000], abs=0.5)
    assert ruler(svg, "y")(y) == pytest.approx([1, 3, 2.5, 0.4], abs=0.003)
    assert ruler(svg, "x")(marks(svg, RED)[:, 0]) == pytest.approx([480], abs=2)
    assert {"Section area (mm²)", "Position (µm)", "Lost"} <= set(texts(svg))


@pytest.mark.parametrize(
    ("ends", "low", "high"), [("none", -1, 3), ("low", 0, 3), ("high", -1, 2), ("both", 0, 2)]
)
def test_nothing_is_drawn_beyond_a_closed_end(ends, low, high):
    stack = {"positions": [0, 1, 2], "areas": [5, 6, 5]}
    svg = draw({"figure": "profile", "stack": stack, "design": {"spacing": 1, "closed_ends": ends}})
    filled = np.array(re.findall(r"[ML](\S+) ", svg.find("path").get("d")), dtype=float)
    assert ruler(svg, "x")([filled.min(), filled.max()]) == pytest.approx([low, high], abs=0.01)
    assert ("Closed end" in texts(svg)) == (ends != "none")


def test_a_long_profile_is_thinned_without_losing_a_stray_section():
    areas = [1.0] * 100_000
    areas[54_321] = 7
    stack = {"positions": list(range(100_000)), "areas": areas}
    svg = draw({"figure": "profile", "stack": stack})
    heights = np.array(re.findall(r" ([\d.]+)", svg.find("path").get("d")), dtype=float)
    assert ruler(svg, "y")(heights.min()) == pytest.approx(7, abs=0.01)
    assert len(tostring(svg)) < 30_000


def test_the_dot_plot_shows_each_specimen_and_each_mean_with_its_interval():
    rows = [
        {"condition": name, "mean": mean, "interval": [mean - 2e9, mean + 2e9]}
        | {"values": [{"value": mean + step} for step in (-1e9, 2e8, 8e8)]}
        for name, mean in (("WT", 9e9), ("KO", 6e9))
    ]
    svg = draw({"figure": "conditions", "conditions": rows, "unit": "um3"})
    value = ruler(svg, "y")
    assert "Volume (mm³)" in texts(svg)
    assert value(marks(svg, BLUE)[:, 1]) == pytest.approx([8, 9.2, 9.8], abs=0.01)
    assert value(marks(svg, RED)[:, 1]) == pytest.approx([5, 6.2, 6.8], abs=0.01)
    assert value(marks(svg, INK)[:, 1]) == pytest.approx([9, 6], abs=0.01)
    assert value(bars(svg, "y")) == pytest.approx([7, 11, 4, 8], abs=0.01)


@pytest.mark.parametrize(
    ("p", "p_holm", "words"),
    [(0.0312, None, "p = 0.0312"), (0.03, 0.06, "Holm's p = 0.06"), (1e-9, None, "p < 0.0001")],
)
def test_a_p_value_stands_between_the_two_conditions_that_it_compares(p, p_holm, words):
    rows = [{"condition": name, "values": [{"value": 1}]} for name in ("A", "B", "C", "D")]
    tests = [
        {"condition": "A", "control": "D", "p": None},
        {"condition": "C", "control": "D", "p": p, "p_holm": p_holm},
    ]
    svg = draw({"figure": "conditions", "conditions": rows, "comparisons": tests, "name": "CA1"})
    x = {text.text: float(text.get("x")) for text in svg.iter("text")}
    assert [text for text in x if "p " in text] == [words]
    assert x[words] == pytest.approx((x["C"] + x["D"]) / 2, abs=0.02)
    assert "CA1 volume" in x


def test_two_conditions_fit_one_column_of_a_journal():
    rows = [{"condition": name, "values": [{"value": k} for k in range(6)]} for name in "AB"]
    svg = draw({"figure": "conditions", "conditions": rows})
    assert float(svg.get("width")) / 96 * 25.4 <= 85


def test_a_studys_budget_adds_squared_cvs():
    budget = {"between_specimens": 0.12, "between_tracings": 0.04, "sampling": 0.03}
    svg = draw({"figure": "study_budget", "budget": budget})
    ends = [float(bar.get("x")) + float(bar.get("width")) for bar in svg.findall("rect")[1:]]
    assert ruler(svg, "x")(ends) == pytest.approx(np.array([144, 16, 9]) / 1.69, abs=0.05)
    assert {"85%", "9%", "5%"} <= set(texts(svg))


def test_a_plan_lies_on_its_logarithmic_axes():
    curve = [[n, 2 / n**2] for n in (2, 5, 10, 20, 40)]
    plans = {"cavalieri": {"sections": 10, "ce": 0.02}}
    request = {"curves": {"cavalieri": curve}, "estimates": plans, "target_ce": 0.02}
    svg = draw({"figure": "plan", **request})
    ticks = {(t.get("text-anchor"), t.text): t for t in svg.iter("text")}
    expected = float(ticks["middle", "10"].get("x")), float(ticks["end", "2"].get("y")) - 4.2
    assert marks(svg, BLUE)[0] == pytest.approx(expected, abs=0.1)
    grid = next(starts(p)[:, 1] for p in svg.iter("path") if p.get("stroke") == RULE)
    assert np.diff(grid[::3]) == pytest.approx(grid[3] - grid[0], abs=0.2)


@pytest.mark.parametrize(("last", "named"), [(0.001, ["Any estimator"]), (0.002, ["Simpson"])])
def test_curves_that_coincide_are_drawn_as_one(last, named):
    curves = {"cavalieri": [[2, 0.1], [20, 0.001]], "simpson": [[2, 0.1], [20, last]]}
    svg = draw({"figure": "plan", "curves": curves, "estimates": {}, "target_ce": 0.02})
    assert [text for text in texts(svg) if text in ("Any estimator", "Simpson")] == named


def overlaid(stacks):
    return draw({"figure": "profiles", "stacks": stacks})


@pytest.mark.parametrize("fault", [{"spacing": 2}, {"size": 1e6}, {"size": 0.4}, {"size": 0}])
def test_an_odd_profile_is_named(fault):
    stacks = [ball(f"m{k}", start=30 * k, size=1 + k / 20) for k in range(5)]
    svg = overlaid([*stacks, ball("stray", **fault)])
    assert [text for text in texts(svg) if "Unlike" in text] == ["Unlike the rest: stray"]


def test_a_tiny_profile_is_odd_even_among_very_different_ones():
    stacks = [ball(f"m{k}", size=size) for k, size in enumerate([0.5, 0.6, 1, 1, 1.4, 1.6])]
    assert "Unlike the rest: stray" in texts(overlaid([*stacks, ball("stray", size=1e-6)]))


def test_neither_another_origin_nor_another_condition_is_odd():
    stacks = [ball(f"m{k}", start=30 * k, size=1 + k / 20) | {"condition": "WT"} for k in range(6)]
    stacks += [ball(f"k{k}", size=0.3 + k / 50) | {"condition": "KO"} for k in range(3)]
    assert "Unlike" not in tostring(overlaid(stacks), "unicode")


def test_thousands_of_specimens_make_a_small_figure_that_still_names_the_odd_one():
    stacks = [ball(f"m{k}", size=1 + k / 30_000) for k in range(3000)]
    stacks[1234] = ball("stray", spacing=3)
    svg = overlaid(stacks)
    assert "Unlike the rest: stray" in texts(svg)
    assert len(tostring(svg)) < 60_000
    values = [{"value": k} for k in range(10_000)]
    svg = draw({"figure": "conditions", "conditions": [{"values": values}]})
    assert ruler(svg, "y")(marks(svg, BLUE)[[0, -1], 1]) == pytest.approx([0, 9999], abs=5)
    assert len(tostring(svg)) < 120_000


@pytest.mark.parametrize("request_", figures_named([HOSTILE, "a\x00\x1b\u202e\ud800b", "x" * 9999]))
def test_names_stay_text_in_well_formed_svg_with_no_style(request_):
    request_ = request_ | {"name": HOSTILE}
    svg = fromstring(tostring(draw(request_), "unicode").encode())
    tags = {element.tag.partition("}")[2] for element in svg.iter()}
    assert tags <= {"svg", "title", "desc", "g", "path", "rect", "text"}
    assert not [name for e in svg.iter() for name in e.attrib if re.match("style|on|href", name)]
    assert HOSTILE in svg[0].text
    assert svg[1].text.endswith(".")


def test_every_colour_has_another_for_a_dark_screen():
    sheet = (ROOT / "service/cavalieri/web/figures.css").read_text("utf-8")
    drawn = "".join(tostring(draw(chart), "unicode") for chart in figures_named([*"ABCD"]))
    used = set(re.findall(r'(?:fill|stroke)="#\w+"', drawn))
    assert len(used) > 10
    assert {colour for colour in used if f"[{colour}]" not in sheet} == set()


def test_long_names_that_differ_only_in_the_middle_stay_apart():
    name = "2024-03-11_hippocampus_NeuN_stain_mouse_{}_left_hemisphere_final_version_results"
    values = [{"specimen": name.format(k), "value": k} for k in range(3)]
    svg = draw({"figure": "conditions", "conditions": [{"values": values}], "width": 280})
    assert all(any(f"_{k}_" in text for text in texts(svg)) for k in range(3))


SIZES = st.one_of(st.floats(0, 1e100), st.sampled_from([0, 5e-324, 1e-300, 1, 1 + 2e-16, 1e100]))


@given(st.lists(SIZES, min_size=6, max_size=6), st.sampled_from([280, 640, 1200]))
def test_any_numbers_within_the_limits_are_drawn_on_the_sheet(v, width):
    stack = {"positions": sorted([-v[0], v[1], v[2]]), "areas": v[3:]}
    rows = [{"condition": "a", "mean": v[0], "interval": v[1:3], "values": [{"value": v[3]}]}]
    effect = {"condition": "a", "control": "b", "p": 1, "baseline": v[0], "difference": -v[1]}
    for request in (
        {"figure": "profile", "stack": stack, "design": {"spacing": v[0]}, **MICRONS},
        {"figure": "profiles", "stacks": [stack, ball("a"), stack, ball("b", size=v[4] / 99)]},
        {"figure": "conditions", "conditions": rows, "unit": "nm3"},
        {"figure": "regions", "conditions": [*rows, {"values": [{"value": v[4]}]}]},
        {"figure": "effects", "effects": [effect]},
        {"figure": "budget", "parts": {"sampling": v[0], "noise": v[1]}},
        {"figure": "plan", "curves": {"simpson": [[3, v[0]], [3, v[1]]]}}
        | {"estimates": {}, "target_ce": 0.01},
    ):
        svg = draw(request | {"width": width})
        assert not re.search(r"\b(nan|inf)\b|[ML ]-?(nan|inf)", tostring(svg, "unicode"))
        for path in svg.findall("path"):
            assert np.all((starts(path) >= 0) & (starts(path) <= (width, float(svg.get("height")))))


@pytest.mark.parametrize(
    ("request_", "says"),
    [
        ([], "Name one of profile"),
        ({"figure": ["profile"]}, "Name one of profile"),
        (EVERY_FIGURE[0] | {"colour": "red"}, "colour"),
        (EVERY_FIGURE[0] | {"width": 10**6}, "1200"),
        ({"figure": "profile", "stack": {"positions": [1], "areas": []}}, "one position for each"),
        ({"figure": "profile", "stack": {"positions": [1], "areas": [None]}}, "a measured section"),
        ({"figure": "profile", "stack": {"positions": [2, 1], "areas": [1, 1]}}, "rising"),
        (EVERY_FIGURE[0] | {"suspect": 3}, "one of the stack's sections"),
        ({"figure": "study_budget", "conditions": [{"sampling_share": None}]}, "Give a `budget`"),
        ({"figure": "conditions", "conditions": [{"values": [{"value": 1}] * 6000}] * 2}, "10,000"),
    ],
)
def test_bad_requests_name_the_cure(request_, says):
    with pytest.raises(InputError, match=says):
        draw(request_)


@pytest.mark.parametrize(
    ("unit", "value", "expected"),
    [
        ("um3", 136_614_424, ("mm3", 0.136614424)),
        ("mm3", 7682, ("mm3", 7682)),
        ("mm3", 1.5e6, ("cm3", 1500)),
        ("mm2", 2e-5, ("um2", 20)),
        ("nl", 5e7, ("mm3", 5e4)),
        (None, 1e9, (None, 1e9)),
    ],
)
def test_readable_units(unit, value, expected):
    name, factor = readable_unit(unit, value)
    assert (name, factor * value) == (expected[0], pytest.approx(expected[1]))


def test_brief_numbers():
    shown = [brief(v) for v in (0, -0.0, 100, 0.24, 1234567, 0.00001234, -2.5e12)]
    assert shown == ["0", "0", "100", "0.24", "1,235,000", "0.00001234", "-2.5e+12"]
