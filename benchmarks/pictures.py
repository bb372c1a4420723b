"""Redraws the pictures of the README and the walk-through in docs/images/. Needs Chromium."""

from math import sqrt
from pathlib import Path
from tempfile import TemporaryDirectory
from xml.etree.ElementTree import Element, tostring

from playwright.sync_api import Page, expect

from cavalieri.presentation.figures.drawing import BLUE, GREY, PALE, Pen, sheet, text
from cavalieri.presentation.markup import el
from tests.reading.segmentations.support import sparse_roi_set
from tests.support import ROOT, serving
from tests.web.browsing import choose, chromium, cut_at, enter, field, settle
from tests.web.study_files import write_study

IMAGES = ROOT / "docs" / "images"


def cutting() -> Element:
    """Draws an object in 40 sections, of which every sixth is measured from the fourth."""
    count, every, start, left, step, middle = 40, 6, 4, 20, 15, 130
    parts = []
    for number in range(1, count + 1):
        along = (number - 0.5) / count
        half = 150 * sqrt(along * (1 - along)) * (1.1 - 0.35 * along)
        x, measured = left + (number - 1) * step, number % every == start
        fill = BLUE if measured else PALE
        parts.append(el("rect", x=x + 1, y=middle - half, width=13, height=2 * half, fill=fill))
        if measured:
            parts.append(text(x + step / 2, 218, str(number)))

    def bracket(first: float, last: float, y: float, down: float, words: str) -> list[Element]:
        low, high = left + first * step, left + last * step
        line = Pen(GREY, 1.2).line([(low, y + down), (low, y), (high, y), (high, y + down)])
        return [line, text(low, y - 2 * down, words, "start")]

    return sheet(
        640,
        264,
        "Cut thickness, spacing and the random start",
        "An object is cut into 40 sections. Numbers 4, 10, 16 and so on are measured.",
        parts,
        bracket(9.5, 15.5, 40, 7, "Spacing: 6 × 40 = 240 µm"),
        bracket(27, 28, 40, 7, "Cut thickness: 40 µm"),
        bracket(0, 6, 236, -7, "Random start: one of the first six, here the 4th"),
    )


def shoot(page: Page, name: str, first: str, last: str | None = None, margin: int = 0) -> None:
    """Takes a picture from the top of one element to the bottom of another."""
    settle(page)
    page.evaluate("document.activeElement.blur()")
    top, end = (page.locator(part).first.bounding_box() for part in (first, last or first))
    clip = top | {"height": end["y"] + end["height"] + 8 * bool(last) - top["y"]}
    clip |= {"x": top["x"] - margin, "width": top["width"] + 2 * margin}
    page.screenshot(path=IMAGES / f"{name}.png", clip=clip)


def screenshots(page: Page, folder: Path) -> None:
    """Takes pictures of the simulated study, of a question about the ends, and of an ROI set."""
    page.locator("#file").set_input_files(write_study(folder))
    cut_at(page, "40", "6")
    expect(page.locator("#answer svg")).to_be_visible()
    shoot(page, "page", "body", ".saving")
    choose(page, slabs="Section,Area (mm2)\n1,38\n2,55\n3,66\n4,70\n5,64\n6,52")
    enter(page, "Spacing", "2000")
    expect(page.locator("#questions")).to_be_visible()
    shoot(page, "page-doubt", "#questions")
    page.locator("#file").set_input_files(sparse_roi_set(folder / "WT1.zip"))
    field(page, "Pixel size").fill("2")
    enter(page, "Cut at", "10")
    expect(page.locator("[data-figure=strip] svg")).to_be_visible()
    shoot(page, "page-outlines", "#detail", "[data-figure=strip]", margin=12)


def main() -> None:
    (IMAGES / "cutting.svg").write_text(tostring(cutting(), "unicode") + "\n", "utf-8")
    with serving() as (url, _), chromium() as browser, TemporaryDirectory() as folder:
        page = browser.new_page(viewport={"width": 1160, "height": 4000})
        page.goto(url)
        screenshots(page, Path(folder))


if __name__ == "__main__":
    main()
