"""Plans on the page, in real Chromium: each agrees with Python's, in a lab's units."""

from math import pi, sqrt

import pytest
from playwright.sync_api import expect

from tests.web.browsing import (
    cells,
    click,
    cut_at,
    enter,
    fact,
    field,
    number,
    paste,
    settle,
    unfold,
)
from tests.web.study_files import areas

pytestmark = pytest.mark.slow


def open_planner(page):
    settle(page)
    page.get_by_role("link", name="Plan", exact=True).click()


def in_mm(length):
    return number(length) / (1000 if "µm" in length else 1)


def planned(client, **request):
    return client.post("/v1/design/plan", json=request).raise_for_status().json()


def test_a_solid_is_scaled_to_the_objects_length(page, client):
    open_planner(page)
    field(page, "Its length").fill("8")
    field(page, "Target CE").fill("2")
    enter(page, "Cut at", "50")
    plan = planned(client, shape="ball", target_ce=0.02)["plan"]
    every = int(plan["spacing"] * 4 / 0.05)
    expect(page.locator("#plan-results .big")).to_contain_text(f"Every {every}")
    settle(page)
    assert number(fact(page, "Spacing")) == pytest.approx(every * 0.05)
    expect(page.locator("#plan-results")).to_contain_text(f"at random from 1 to {every}")
    expect(unfold(page, "curve").locator(".paper")).to_contain_text("Target, 2%")
    enter(page, "Cut at", "9000")
    expect(page.get_by_role("alert")).to_contain_text("length is 8 mm")


def test_a_solids_grid_is_scaled_to_the_objects_width(page):
    open_planner(page)
    field(page, "Areas will be").select_option("counted")
    field(page, "Its length").fill("3")
    enter(page, "Its width", "1")
    expect(page.locator("#plan-results")).to_contain_text("Grid spacing")
    settle(page)
    grid = in_mm(fact(page, "Grid spacing"))
    spacing = in_mm(page.locator(".big").inner_text().removeprefix("Sections "))
    volume = 4 / 3 * pi * 1.5 * 0.5**2
    points = number(fact(page, "Points that hit").removeprefix("about"))
    assert points * grid**2 * spacing == pytest.approx(volume, rel=0.05)


def test_a_stack_becomes_the_pilot_with_its_cut_thickness(page, client):
    pilot = areas("WT1")
    paste(page, "\n".join(["Section,Area (mm2)", *(f"{k},{a}" for k, a in pilot.items())]))
    cut_at(page, "40", "6")
    page.get_by_role("link", name="Plan the next study").click()
    shape = {"spacing": 0.24, "areas": list(pilot.values())}
    plan = planned(client, pilots=[shape], target_ce=0.05, cut_thickness=0.04)
    expect(page.locator("#plan-results .big")).to_contain_text(f"Every {plan['plan']['every']}")
    expect(page.locator("#plan-results")).to_contain_text("like your pilot")


def test_a_pilot_of_point_counts_gets_a_grid(page, client):
    counts = [0, 4, 13, 19, 23, 25, 24, 22, 19, 12, 5, 0]
    paste(page, "\n".join(["Section,Points", *(f"{k},{c}" for k, c in enumerate(counts, 1))]))
    field(page, "Spacing").fill("500")
    field(page, "Areas in").select_option("mm2")
    enter(page, "Area per point", "0.25")
    page.get_by_role("link", name="Plan the next study").click()
    shape = {"spacing": 0.5, "counts": counts, "area_per_point": 0.25}
    mix = planned(client, pilots=[shape], target_ce=0.05)["plan"]
    assert in_mm(fact(page, "Grid spacing")) == pytest.approx(mix["grid_spacing"], abs=0.0006)


def test_nothing_is_planned_from_defaults(page):
    open_planner(page)
    expect(page.locator("#specimens-results")).to_contain_text("Give the CV")
    expect(page.locator("#plan-results")).to_contain_text("Give the length")
    # Cohen's d of 1 takes 17 per group.
    field(page, "CV of animals").fill("12")
    field(page, "CE of each").fill("5")
    enter(page, "Difference to find", "13")
    expect(page.locator("#specimens-results .big")).to_have_text("17 specimens per condition")
    expect(page.locator("#specimens-results")).to_contain_text("has not been measured")


def test_a_study_gives_the_planner_its_own_pilots_and_cv(page):
    click(page, "a two-condition study")
    rows = [row for row in cells(page.locator("#statistics")) if row[0] == "Hippocampus"]
    cv, ce = (sum(number(row[k]) ** 2 for row in rows) / 2 for k in (-3, -2))
    open_planner(page)
    assert float(field(page, "CV of animals").input_value()) == pytest.approx(sqrt(cv - ce), 0.03)
    expect(page.locator("#specimens-results")).to_contain_text("those of your 12 measured volumes")
    expect(page.locator("#plan-results")).to_contain_text("your 12 pilots")
    assert number(fact(page, "That is about")) >= 8
    field(page, "Plan for").select_option(label="your 12 specimens: Hemisphere")
    assert float(field(page, "CV of animals").input_value()) < sqrt(cv - ce) / 1.5
