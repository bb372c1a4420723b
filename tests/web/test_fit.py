"""What only a browser can tell: that text is in view, and that the report fits its paper."""

from xml.etree.ElementTree import tostring

import pytest

from cavalieri import estimate_table
from cavalieri.presentation.figures import draw
from tests.presentation.support import HOSTILE, figures_named, study_table

pytestmark = pytest.mark.slow

LONG = "2024-03-11_Experiment_hippocampus_NeuN_stain_left_hemisphere_final_version"
NAMES = [
    ["WT", "KO"],
    [LONG, "W" * 300, HOSTILE],
    ["野生型マウス対照群（生理食塩水）" * 2, "Контрольная группа животных", "مجموعة التحكم الأولى"],
    [f"Dose {k} mg/kg" for k in range(50)],
]
MISPLACED = """() => [...document.querySelectorAll("body > svg")].flatMap((svg) => {
  const sheet = svg.getBoundingClientRect();
  const boxes = [...svg.querySelectorAll("text")].map((t) => [t, t.getBoundingClientRect()]);
  const outside = (a) => a.left < sheet.left || a.right > sheet.right || a.top < sheet.top
    || a.bottom > sheet.bottom;
  const meet = (a, b) => a.left < b.right && b.left < a.right
    && a.top + 3 < b.bottom && b.top + 3 < a.bottom;
  return boxes.filter(([t, a]) => outside(a) || boxes.some(([u, b]) => t !== u && meet(a, b)))
    .map(([t]) => `${svg.firstChild.textContent}: ${t.textContent}`);
})"""
LINES_OF_SINGLE_WORDS = """(cells) => cells.filter((c) => /^\\w+$/.test(c.textContent)).map((c) => {
  const range = document.createRange();
  range.selectNodeContents(c);
  return range.getClientRects().length;
})"""


@pytest.fixture(scope="module")
def page(browser):
    """An empty tab, with no service behind it."""
    with browser.new_context() as context:
        yield context.new_page()


@pytest.mark.parametrize("width", [280, 400, 640])
def test_no_text_leaves_a_figure_or_runs_into_other_text(page, width):
    requests = [request | {"width": width} for names in NAMES for request in figures_named(names)]
    page.set_content("".join(tostring(draw(request), "unicode") for request in requests))
    assert page.locator("body > svg").count() == len(requests)
    assert page.evaluate(MISPLACED) == []


@pytest.mark.parametrize(("media", "width"), [("print", 672), ("screen", 360)])
def test_the_report_fits_a4_and_a_phone_under_its_own_policy(page, tmp_path, media, width):
    table = study_table(("WT", LONG, "野生型"), ("Hemisphere", LONG), ("Ann", "Bo"))
    options = {"cut_thickness": 40, "overprojection": 40, "reference_region": "Hemisphere"}
    estimate_table({f"{LONG}.csv": table}, report=tmp_path / "report.html", **options)
    page.set_viewport_size({"width": width, "height": 900})
    page.emulate_media(media=media)
    page.goto((tmp_path / "report.html").as_uri())
    style = page.locator("table").first.evaluate(
        "(table) => getComputedStyle(table).borderCollapse"
    )
    assert style == "collapse"
    assert page.locator("html").evaluate("(root) => root.scrollWidth") <= width
    cut_off = "(all) => all.filter((box) => box.scrollWidth > box.clientWidth + 1).length"
    assert page.locator(".scroll").evaluate_all(cut_off) == 0


def test_no_ordinary_word_is_broken_in_a_printed_table(page, tmp_path):
    table = study_table(("Vehicle", "Treatment"), ("Hemisphere", "Hippocampus"))
    estimate_table({"mice.csv": table}, report=tmp_path / "report.html", cut_thickness=40)
    page.set_viewport_size({"width": 672, "height": 900})
    page.emulate_media(media="print")
    page.goto((tmp_path / "report.html").as_uri())
    assert set(page.locator("td, th").evaluate_all(LINES_OF_SINGLE_WORDS)) == {1}
