"""What holds all over the page: access for everyone, links that work, and numbers as in Python."""

import re
from random import Random

import pytest
from playwright.sync_api import expect

from cavalieri.presentation import numbers as display
from cavalieri.schemas.table_options import TableOptions
from tests.support import ROOT
from tests.web.browsing import PHONE, click, enter, paste, settle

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
    expect(page.get_by_label("Doubts")).to_be_visible()
    yield "doubts"
    click(page, "a two-condition study")
    page.get_by_label("As fractions of").select_option("Hemisphere")
    expect(page.get_by_role("region", name="Fractions")).to_be_visible()
    page.get_by_role("button", name="WT1").first.click()
    yield "study"
    click(page, "Plan with this stack")
    expect(page.locator("[data-figure=plan]")).to_be_visible()
    yield "plan"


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


def test_each_help_link_leads_to_a_page(client):
    text = "".join(path.read_text("utf-8") for path in WEB.glob("*.*"))
    pages = set(re.findall(r'(?:href="help/|help\(")(\w+)', text))
    assert "glossary" in pages
    assert [name for name in pages if client.get(f"/help/{name}").status_code != 200] == []


def test_each_option_of_a_table_has_a_label(page):
    unlabelled = page.evaluate(
        """async (options) => {
            const { optionLabel } = await import("./web/wording.js");
            return options.filter((name) => !optionLabel(document.forms["table-form"], name));
        }""",
        list(TableOptions.model_fields),
    )
    assert unlabelled == ["order"]  # a fourth estimator, for research on the method


def test_numbers_and_units_are_those_of_the_report(page):
    random = Random(1)
    values = [10 ** random.uniform(-6, 14) for _ in range(500)]
    cases = [
        (value, value * 10 ** random.uniform(-4, 0), random.choice(["nm3", "um3", "mm3", "cm3"]))
        for value in values
    ]
    ties = [(2.8125, 0.02), (2.675, 0.2), (51525, 300), (51535, 300), (4, 300)]
    cases += [(value, error, "mm3") for value, error in ties]
    shown = page.evaluate(
        """async (cases) => {
            const { readableUnit, rounded } = await import("./web/format.js");
            return cases.map(([v, error, unit]) => [rounded(v, error), ...readableUnit(unit, v)]);
        }""",
        cases,
    )
    for (value, error, unit), (text, name, factor) in zip(cases, shown, strict=True):
        assert text == display.rounded(value, error)
        assert (name, pytest.approx(factor)) == display.readable_unit(unit, value)
