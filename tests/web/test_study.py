"""Whole studies on the page, in real Chromium."""

import csv
import json
import shutil
import subprocess

import pytest
from playwright.sync_api import expect

from tests.web.browsing import (
    PHONE,
    cells,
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
    settle,
    unfold,
)
from tests.web.study_files import write_study

pytestmark = pytest.mark.slow

HOSTILE = "<img src=x onerror=window.hacked=1>'"
SHAPE = [0, 1, 3, 5, 6, 6, 5, 3, 2, 1, 0]  # which sum to 32


def table(header, scales):
    """A stack for each key of `scales`, whose volume is 32 mm³ times its value."""
    rows = (
        f"{names},{k},{area * scale:g}"
        for names, scale in scales.items()
        for k, area in enumerate(SHAPE)
    )
    return "\n".join([f"{header},Position (mm),Area (mm2)", *rows])


def test_a_doubt_about_every_file_is_said_once_and_cured_for_all(page, tmp_path):
    files = write_study(tmp_path)
    for path in files:
        path.write_text(path.read_text().replace(" (mm2)", ""))
    page.locator("#file").set_input_files(files)
    cut_at(page, "40", "6")
    doubt = page.locator("[data-code=unit_assumed]")
    expect(doubt).to_contain_text("Question 1 of 2. The areas have no unit")
    expect(doubt).not_to_contain_text("more like this")
    doubt.get_by_role("button", name="mm²").click()
    expect(page.locator(".big")).to_contain_text("mm³")
    expect(page.locator("#questions")).to_have_count(0)


def test_a_notes_answer_that_no_option_can_give_says_what_to_do(page, tmp_path):
    page.locator("#file").set_input_files(write_study(tmp_path))
    cut_at(page, "40", "6")
    unfold(page, "notes").get_by_role("button", name="I will add a key").click()
    expect(page.locator("#notes").get_by_role("status")).to_contain_text("give the files again")


def pick_folder(page, folder):
    page.locator("#folder").set_input_files(folder)


def drop_folder(page, folder):
    drag = {
        "x": 99,
        "y": 99,
        "data": {"items": [], "files": [str(folder)], "dragOperationsMask": 1},
    }
    session = page.context.new_cdp_session(page)
    for kind in ("dragEnter", "dragOver", "drop"):
        session.send("Input.dispatchDragEvent", drag | {"type": kind})


@pytest.mark.parametrize("give", [pick_folder, drop_folder])
def test_a_folder_is_taken_with_its_subfolders_and_without_its_clutter(page, tmp_path, give):
    for path in write_study(tmp_path):
        folder = tmp_path / {"WT": "sham", "KO": "lesioned"}[path.name[:2]]
        folder.mkdir(exist_ok=True)
        path.rename(folder / path.name)
    for clutter in ("scan.tif", "~$open.xlsx"):
        (tmp_path / clutter).write_bytes(b"\0")
    give(page, tmp_path)
    expect(page.locator("#file-names")).to_contain_text("6 files")
    expect(page.locator("#file-names")).to_contain_text("scan.tif")
    cut_at(page, "40", "6")
    expect(page.locator(".headline")).to_contain_text("lesioned against sham")
    unfold(page, "conditions")
    click(page, "Make it the control: lesioned")
    expect(page.locator(".headline")).to_contain_text("sham against lesioned")


def test_a_file_that_cannot_be_read_is_named_beside_the_result(page):
    good = {name: table("Animal", {name: k}) for k, name in enumerate("abc", 1)}
    choose(page, **good, notes="Remember")
    expect(page.locator(".error")).to_contain_text("No result: “notes")
    assert fact(page, "Mean of") == "3 specimens"


def test_regions_fractions_and_raters(page):
    scales = {
        f"m{k},{region},{rater}": (1 + k / 10) * size * bias
        for k in range(3)
        for region, size in (("Hemisphere", 10), ("Lesion", 2))
        for rater, bias in (("Ann", 1.05), ("Bo", 0.95))
    }
    paste(page, table("Animal,Region,Rater", scales))
    assert [row[0] for row in cells(page.locator("#answer"))] == ["Hemisphere", "Lesion"]
    page.get_by_label("Region", exact=True).get_by_role("button", name="Lesion").click()
    expect(page.locator("#results h2")).to_have_text("Lesion")
    assert number(page.locator(".big").inner_text()) == pytest.approx(70.4, abs=0.06)
    assert cells(page.locator("#scatter"))[0][2] == "7.1%"
    assert [row[3] for row in cells(page.locator("#scatter"), 1)] == ["+5.0%", "−5.0%"]
    unfold(page, "outcomes").get_by_label("as fractions of").select_option("Hemisphere")
    fractions = page.get_by_label("Fractions of the reference region")
    expect(fractions).to_be_visible()
    assert [number(row[2]) for row in cells(fractions)] == [20, 20, 20]
    expect(page.locator("#results h2")).to_have_text("Lesion")


def test_a_cure_for_one_specimen_says_that_it_reaches_all(page):
    cut_off = "\n".join(f"c,{k},{area}" for k, area in enumerate(SHAPE[4:]))
    paste(page, f"{table('Animal', {'a': 1, 'b': 2})}\n{cut_off}")
    doubt = page.locator("[data-code=truncated]")
    expect(doubt).to_contain_text("“c”: ")
    expect(doubt).to_contain_text("applies to every result")
    assert [row[-1] for row in cells(page.locator("#each"))] == ["", "", "!"]


def test_a_question_about_a_slip_leads_to_its_ringed_section(page):
    paste(page, table("Animal", {"a": 1, "b": 2, "c": 3}).replace("b,5,12", "b,5,1.2"))
    click(page, "Show the section")
    expect(page.locator("#detail h3")).to_have_text("b")
    expect(page.locator("#detail [data-figure=profile] svg")).to_contain_text("Out of line")
    expect(page.locator("#detail .big")).to_be_in_viewport()


def test_the_example_opens_on_all_regions_and_shows_its_effect(page):
    example(page, "a two-condition study")
    hemisphere, hippocampus = cells(page.locator("#answer"))
    assert number(hemisphere[-1]) > 0.2
    assert number(hippocampus[-1]) < 0.01
    expect(page.locator("#answer svg")).to_be_in_viewport(ratio=1)
    expect(page.locator("#answer")).to_contain_text("Tracing error was pooled")
    field(page, "Pool the noise").select_option("false")
    expect(page.locator("#answer")).not_to_contain_text("pooled")


def test_typed_conditions_are_compared_within_their_strata(page):
    sizes = [10, 11, 13, 15, 20, 22, 21, 24]
    paste(page, table("Animal", {f"r{k}": size for k, size in enumerate(sizes)}))
    typed = unfold(page, "conditions")
    for k in range(8):
        typed.get_by_label(f"Condition of r{k}").fill(["sham", "hit"][k // 2 % 2])
        typed.get_by_label(f"Stratum of r{k}").fill(["young", "old"][k // 4])
    click(page, "Use these conditions")
    expect(page.locator(".about")).to_have_text(
        ["hit against sham, within young", "hit against sham, within old"]
    )
    assert [number(text) for text in page.locator(".big").all_inner_texts()] == [112, 48]

    unfold(page, "conditions")
    key = download(page, "Save them as a key file").decode()
    page.reload()
    choose(page, areas=table("Animal", {f"r{k}": size for k, size in enumerate(sizes)}), key=key)
    expect(page.locator(".about")).to_have_count(2)
    assert [number(text) for text in page.locator(".big").all_inner_texts()] == [112, 48]


@pytest.mark.parametrize(
    ("kind", "value"), [("Left plus right", 160), ("A fraction", 4), ("A difference", 96)]
)
def test_an_outcome_is_chosen_with_no_formula_to_type(page, kind, value):
    paste(page, table("Region", {"CA1 [left]": 4, "a + b": 1}))
    form = unfold(page, "outcomes")
    form.get_by_role("combobox", name="Outcome").select_option(label=kind)
    for k, region in enumerate(["CA1 [left]", "a + b"]):
        form.locator(".part select").nth(k).select_option(label=region)
    click(page, "Add this outcome")
    expect(page.get_by_label("Options in force")).to_contain_text("Outcome")
    assert number(cells(page.locator("#answer"), 1)[0][-2]) == pytest.approx(value, rel=0.002)


def test_hundreds_of_regions_are_searched_and_sorted(page):
    scales = {f"m{k},area {n}": n + k for n in range(1, 301) for k in range(2)}
    choose(page, atlas=table("Animal,Region", scales))
    regions = page.locator("#answer")
    for _ in range(2):
        regions.get_by_role("button", name="Mean (mm³)").click()
    assert cells(regions)[0][0] == "area 300"
    regions.get_by_role("searchbox").fill("A 27")
    regions.get_by_role("button", name="Show all").click()
    assert [row[0] for row in cells(regions)] == [
        *(f"area {n}" for n in range(279, 269, -1)),
        "area 27",
    ]
    click(page, "area 27")
    expect(page.locator("#results h2")).to_have_text("area 27")
    expect(page.locator(".big")).to_be_in_viewport()
    assert number(page.locator(".big").inner_text()) == 32 * 27.5


def test_long_names_leave_the_volume_in_view_on_a_phone(page):
    page.set_viewport_size(PHONE)
    paste(page, table("Animal", {"x" * 400 + "1": 1, "y " * 200 + "2": 2}))
    unfold(page, "each").get_by_role("button", name="xxx").first.click()
    expect(page.locator("#detail .big")).to_be_in_viewport(ratio=1)
    settle(page)
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]


def test_html_in_a_name_stays_text_everywhere(page):
    rows = [f"{name},{s},{a}" for name in (HOSTILE, "=B") for s, a in ((1, 2), (2, 5), (3, 1))]
    paste(page, "\n".join([f"Animal,Section,Area (mm2),{HOSTILE}", *rows]))
    enter(page, "Spacing", "500")
    unfold(page, "each")
    click(page, HOSTILE)
    expect(page.get_by_role("heading", name=HOSTILE)).to_be_visible()
    expect(page.locator("[data-figure=conditions] svg")).to_contain_text(HOSTILE)
    typed = unfold(page, "conditions").get_by_role("textbox")
    typed.nth(0).fill(f'{HOSTILE}", x')
    typed.nth(2).fill("other")
    click(page, "Use these conditions")
    expect(page.locator("#understood")).to_contain_text('", x')
    settle(page)
    assert page.locator("main img").count() == 0
    assert page.evaluate("window.hacked") is None

    unfold(page, "programs")
    rows = csv.DictReader(download(page, "CSV with every column").decode().splitlines())
    assert [(row["id"], float(row["volume"])) for row in rows] == [(HOSTILE, 4), ("'=B", 4)]


@pytest.mark.skipif(not shutil.which("curl"), reason="needs curl")
def test_the_curl_call_repeats_the_request(page, tmp_path):
    def names_by_curl():
        call = page.locator("#curl").text_content()
        reply = json.loads(subprocess.check_output(["sh", "-c", call], cwd=tmp_path))
        return [result["id"] for result in reply["results"]]

    paste(page, table("Animal", {HOSTILE: 1}))
    assert names_by_curl() == [HOSTILE]
    paths = [tmp_path / f"{name}.csv" for name in ("a, b; c", "it's $HOME")]
    for scale, path in enumerate(paths, 1):
        path.write_text(table("Region", {"Cortex": scale}))
    page.locator("#file").set_input_files(paths)
    shown = [row[0] for row in cells(page.locator("#each"))]
    assert names_by_curl() == shown
