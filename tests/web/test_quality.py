"""What holds all over the page: access for everyone, links that work, and every option."""

import re

import pytest
from playwright.sync_api import expect

from cavalieri.presentation.page.printer import LABELS
from cavalieri.schemas.segmentation_options import SegmentationOptions
from cavalieri.schemas.table_options import TableOptions
from tests.support import ROOT
from tests.web.browsing import PHONE, click, enter, example, paste, settle

AXE = ROOT / "node_modules" / "axe-core" / "axe.min.js"
WEB = ROOT / "service" / "cavalieri" / "web"


def states(page):
    """Leads the page through each kind of thing that it shows."""
    yield "welcome"
    paste(page, "Section,Area\n1,4\n7,9\n13,lost\n19,8")
    expect(page.get_by_role("heading", name="How far apart")).to_be_visible()
    yield "question"
    enter(page, "Spacing", "none")
    expect(page.get_by_role("alert")).to_be_visible()
    yield "refusal"
    enter(page, "Spacing", "40")
    expect(page.locator("#questions")).to_be_visible()
    yield "doubts"
    click(page, "sparse labels")
    expect(page.locator("[data-figure=strip]")).to_be_visible()
    yield "labels"
    example(page, "a two-condition study")
    expect(page.locator("#tab-2")).to_be_visible()
    yield "overview"
    page.get_by_label("as fractions of").select_option("Hemisphere")
    expect(page.get_by_label("Fractions of the reference region")).to_be_visible()
    click(page, "WT1 / Hippocampus")
    expect(page.locator("#detail")).to_be_visible()
    page.locator("#tab-2").click()
    expect(page.locator("#answer .big")).to_be_visible()
    yield "region"
    page.get_by_role("link", name="Plan the next study").click()
    expect(page.locator("#plan-results .big")).to_be_visible()
    yield "plan"


@pytest.mark.slow
@pytest.mark.skipif(not AXE.exists(), reason="needs axe-core: run npm ci")
@pytest.mark.parametrize(
    ("scheme", "size"), [("light", {"width": 1280, "height": 800}), ("dark", PHONE)]
)
def test_axe_finds_nothing_and_nothing_overflows(page, scheme, size):
    page.emulate_media(color_scheme=scheme)
    page.set_viewport_size(size)
    page.evaluate(AXE.read_text("utf-8"))
    for state in states(page):
        page.evaluate("document.querySelectorAll('details').forEach(node => node.open = true)")
        settle(page)
        found = page.evaluate("axe.run({preload: false, resultTypes: ['violations']})")
        faults = [(v["id"], v["nodes"][0]["html"]) for v in found["violations"]]
        assert not faults, state
        assert page.evaluate("document.documentElement.scrollWidth") == size["width"], state
        cut_off = "all => all.filter(n => n.scrollWidth > n.clientWidth).map(n => n.ariaLabel)"
        assert set(page.locator(".scroll").evaluate_all(cut_off)) <= {"The first rows"}, state


def test_each_help_link_leads_to_a_page(client):
    views = (WEB.parent / "presentation").rglob("*.py")
    pages = set(re.findall(r'href="help/(\w+)', (WEB / "index.html").read_text("utf-8")))
    linked = r'(?:_HELP = |",\s+)\("([a-z-]+)", "[A-Z][^"]+"\),?\s*[)\n]'
    pages |= {name for path in views for name in re.findall(linked, path.read_text("utf-8"))}
    assert {"glossary", "warnings", "planning"} <= pages
    assert [name for name in pages if client.get(f"/help/{name}").status_code != 200] == []


def test_each_option_has_a_field_or_a_label():
    fields = re.findall(
        r' name="(\w+)"', (WEB / "index.html").read_text("utf-8").partition("plan-view")[0]
    )
    options = {*TableOptions.model_fields, *SegmentationOptions.model_fields}
    assert options - {*fields, *LABELS} == {"order"}  # a fourth estimator, for research


def test_the_pages_examples_are_those_of_the_manual():
    labels = ROOT / "examples/sparse-labels.seg.nrrd"
    assert (WEB / "example-labels.seg.nrrd").read_bytes() == labels.read_bytes()
    assert (WEB / "example-study.csv").read_bytes() == (
        ROOT / "examples/two-conditions.csv"
    ).read_bytes()
