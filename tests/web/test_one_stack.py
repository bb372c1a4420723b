"""One stack on the page, in real Chromium: its distances, its doubts and its options."""

import pytest
from playwright.sync_api import expect

from tests.support import serving
from tests.web.browsing import (
    choose,
    click,
    cut_at,
    download,
    enter,
    example,
    fact,
    field,
    number,
    paste,
    unfold,
)

pytestmark = pytest.mark.slow

AREAS = [0, 1, 3, 5, 6, 6, 5, 3, 2, 1, 0]  # which sum to 32


def stack(areas=AREAS, step=6, header="Section,Area (mm2)"):
    return "\n".join([header, *(f"{1 + step * k},{area}" for k, area in enumerate(areas))])


def expect_volume(page, value, unit="mm³"):
    """To the digits that are shown."""
    page.wait_for_function(
        """([value, unit]) => {
            const [text, shown] = document.querySelector(".big")?.textContent.split(" ") ?? [];
            return shown === unit && Math.abs(text.replaceAll(",", "") / value - 1) < 0.005;
        }""",
        arg=[value, unit],
    )


def test_an_example_by_keyboard_alone(page):
    while page.evaluate("document.activeElement.dataset.example") != "example-caudate.csv":
        page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect_volume(page, 7798)
    expect(page.locator("[data-figure=profile] svg")).to_contain_text("Lost")
    expect(page.locator("#notes")).to_contain_text("1 section was lost")


def test_distances_have_a_unit_and_are_echoed_as_a_length(page):
    paste(page, stack(step=1))
    expect(page.get_by_role("heading", name="How far apart")).to_be_visible()
    expect(page.get_by_label("Role of Area")).to_have_value("area_column")
    enter(page, "Spacing", "240")
    expect_volume(page, 32 * 0.24)
    expect(page.locator("#understood")).to_contain_text("2.16 mm long")
    cut_at(page, "0,5", "2")
    page.get_by_label("Unit of the cut thickness").select_option("mm")
    expect_volume(page, 32)
    expect(field(page, "Spacing")).to_have_value("")
    expect(page.locator("#distances")).to_contain_text("nd section")


def test_a_thickness_waits_for_its_every(page):
    paste(page, stack(step=1))
    expect(page.get_by_role("heading", name="How far apart")).to_be_visible()
    asked = []
    page.on("request", lambda request: "estimate" in request.url and asked.append(request.url))
    click(page, "Enter the distances")
    for key in ["4", "0", "Tab", "Tab", "6", "Enter"]:
        page.keyboard.press(key)
    expect_volume(page, 32 * 0.24)
    assert [url.partition("?")[2] for url in asked] == ["cut_thickness=40+um&every=6"]


def test_a_doubt_stands_beside_the_number_and_its_button_cures_it(page):
    paste(page, stack())
    enter(page, "Spacing", "40")
    expect_volume(page, 32 * 0.04)
    doubt = page.locator("[data-code=spacing_like_thickness]")
    expect(doubt).to_be_in_viewport(ratio=1)
    expect(page.locator(".big")).to_be_in_viewport(ratio=1)
    doubt.get_by_role("button").first.click()
    expect_volume(page, 32 * 0.24)
    expect(page.locator("#questions")).to_have_count(0)
    expect(field(page, "Cut at")).to_have_value("40")


def test_a_unit_that_was_assumed_is_set_by_a_button(page):
    paste(page, stack(header="Section,Area"))
    cut_at(page, "40", "6")
    page.locator("[data-code=unit_assumed]").get_by_role("button", name="mm²").click()
    expect_volume(page, 32 * 0.24)


def test_volumes_come_in_a_readable_unit_unless_one_is_chosen(page):
    paste(page, stack([area * 10**6 for area in AREAS], header="Section,Area (um2)"))
    cut_at(page, "40", "6")
    expect_volume(page, 7.68)
    field(page, "Volumes in").select_option("um3")
    expect_volume(page, 7.68e9, "µm³")


def test_closed_ends_from_their_doubt_and_back(page):
    paste(page, stack([10] * 11, step=1))
    enter(page, "Spacing", "1000")
    expect_volume(page, 110)
    page.locator("[data-code=truncated]").get_by_role("button", name="cut faces").click()
    expect_volume(page, 100)
    click(page, "Remove Closed ends: both ends")
    expect_volume(page, 110)


def test_questions_come_one_at_a_time_and_an_accepted_one_stays_in_the_report(page):
    paste(page, stack([38, 55, 66, 0, 64, 60, 52], step=1))
    enter(page, "Spacing", "2000")
    asked = page.locator(".doubt:visible")
    expect(asked).to_contain_text("Question 1 of 2")
    click(page, "Next question")
    expect(asked).to_contain_text("Question 2 of 2")
    if asked.get_attribute("data-code") != "truncated":
        click(page, "Next question")
    asked.get_by_role("button", name="goes on").click()
    expect(asked).to_contain_text("give the files again")
    click(page, "The next sections were empty")
    expect(asked).to_have_attribute("data-code", "suspect_section")
    expect(asked).to_contain_text("row 5", ignore_case=True)
    expect_volume(page, 670)
    expect(unfold(page, "notes")).to_contain_text("Accepted: The object is still large")
    assert "checked and accepted" in download(page, "Report").decode()
    click(page, "It is right as it is")
    expect(page.locator("#questions")).to_have_count(0)
    click(page, "Remove Accept: truncated")
    expect(asked).to_have_attribute("data-code", "truncated")
    expect(asked).to_contain_text("Check this.")


def test_tracing_error_and_overprojection(page):
    paste(page, stack())
    cut_at(page, "40", "6")
    expect(page.locator("#error")).to_contain_text("inferred")
    enter(page, "Tracing error", "20")
    expect(page.locator("#error")).to_contain_text("20% of a section's area, as you stated")
    enter(page, "Overprojection", "40")
    assert number(fact(page, "Less overprojection")) == pytest.approx(7.68 - 0.04 * 6, abs=0.006)


def test_percent_fields_are_answered_in_percent(page):
    paste(page, stack())
    cut_at(page, "40", "6")
    enter(page, "Tracing error", "170")
    expect(page.get_by_role("alert")).to_contain_text("“Tracing error”: Must be at most 100%")
    page.get_by_role("link", name="Plan", exact=True).click()
    field(page, "Its length").fill("3")
    page.locator("#plan-form summary").click()
    page.locator("[name=kind]").select_option("cumulative")
    enter(page, "CV of the gaps", "70")
    expect(page.get_by_role("alert")).to_contain_text("“CV of the gaps”: Must be at most 57%")
    enter(page, "CV of the gaps", "50")
    page.locator("[name=kind]").select_option("perturbed")
    expect(page.get_by_role("alert")).to_contain_text("limits are 0.01% and 40%")


def test_cells_are_counted_by_the_fractionator(page):
    paste(page, stack([10 * area for area in AREAS], header="Section,Cells"))
    field(page, "every").fill("6")
    field(page, "Frame area").fill("2500")
    enter(page, "Grid area", "40000")
    expect_volume(page, 320 * 6 * 16, "cells")
    expect(page.locator("#methods")).to_contain_text("fractionator")


def test_roles_are_changed_above_their_columns(page):
    rows = "\n".join(f"{k},{2 * k},{area},{10 * area}" for k, area in enumerate(AREAS))
    choose(page, a=f"Position (mm),Other (mm),Lesion area (mm2),Total area (mm2)\n{rows}")
    unfold(page, "reading").get_by_label("Role of Total area").select_option("ignore_column")
    expect_volume(page, 32)
    expect(page.get_by_label("The first rows")).to_contain_text("60")
    page.get_by_label("Role of Other").select_option("position_column")
    expect_volume(page, 64)
    expect(page.get_by_label("Role of Position")).to_have_value("ignore_column")
    page.get_by_label("Role of Total area").select_option("area_column")
    expect(page.locator("#understood")).to_contain_text("“Lesion area (mm2)”, “Total area (mm2)”")
    page.get_by_label("Role of Lesion area").select_option("ignore_column")
    expect_volume(page, 640)


def test_a_refusal_offers_each_role_that_it_names(page):
    rows = "\n".join(f"{k},{5 + 5 * (k % 2)},{area}" for k, area in enumerate(AREAS, 1))
    paste(page, f"Slice,Thickness (mm),Area (mm2)\n{rows}")
    enter(page, "Spacing", "5000")
    expect(page.get_by_role("button", name="thicknesses of slabs")).to_be_visible()
    click(page, "The spacing is right")
    expect_volume(page, 32 * 5)


def test_a_column_without_a_header_can_be_chosen(page):
    paste(page, "\n".join(f"{k},{area},{2 * area}" for k, area in enumerate(AREAS)))
    click(page, "Use “column 3”")
    enter(page, "Spacing", "1000")
    field(page, "Areas in").select_option("mm2")
    expect_volume(page, 64)


def test_a_new_file_inherits_nothing_but_is_offered_the_distances(page):
    choose(page, first=stack(header="Section,Area"))
    cut_at(page, "40", "6")
    field(page, "Areas in").select_option("cm2")
    unfold(page, "reading").get_by_label("Role of Section").select_option("ignore_column")
    expect_volume(page, 32 * 0.024, "cm³")
    choose(page, second=stack(header="Slice,Area (mm2)"))
    expect(page.get_by_role("heading", name="How far apart")).to_be_visible()
    expect(page.get_by_label("Options in force")).to_have_count(0)
    page.get_by_role("button", name="As before").click()
    expect_volume(page, 32 * 0.24)


def test_distances_typed_before_the_first_file_are_kept(page):
    field(page, "Spacing").fill("500")
    choose(page, first=stack(step=1))
    expect_volume(page, 16)


def test_an_examples_spacing_does_not_reach_a_dropped_file(page):
    example(page, "point counts")
    expect(page.locator("#understood")).to_be_visible()
    page.evaluate("""() => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File(["Section,Area\\n1,2\\n2,3\\n"], "mine.csv"));
        dispatchEvent(new DragEvent("drop", {dataTransfer}));
    }""")
    expect(page.get_by_role("heading", name="How far apart")).to_be_visible()
    expect(page.get_by_role("button", name="As before")).to_have_count(0)


def test_the_page_asks_for_the_key(page):
    with serving(api_key="open sesame") as (guarded, _):
        page.goto(guarded)
        click(page, "a human caudate")
        for key in ("open barley", "open sesame"):
            expect(page.locator("#key")).to_be_focused()
            page.locator("#key").fill(key)
            page.keyboard.press("Enter")
        expect(page.locator("[data-figure=profile] svg")).to_be_visible()
        assert "sesame" not in page.locator("#curl").text_content()


def test_the_api_browser_renders_offline(page, url):
    page.goto(f"{url}/docs")
    expect(page.get_by_text("/v1/sampling/compare")).to_be_visible()
