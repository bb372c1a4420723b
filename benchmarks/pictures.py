"""Redraws the pictures of the README and the walk-through in docs/images/. Needs Chromium."""

from math import sqrt
from pathlib import Path
from tempfile import TemporaryDirectory
from xml.etree.ElementTree import Element, tostring

from playwright.sync_api import Page, expect

from cavalieri.presentation.figures.drawing import BLUE, GREY, PALE, Pen, sheet, text
from cavalieri.presentation.markup import el
from tests.support import ROOT, serving
from tests.web.browsing import chromium, cut_at, enter, settle
from tests.web.study_files import write_study

IMAGES = ROOT / "docs" / "images"


def cutting() -> Element:
    """An object in 40 sections, of which every sixth is measured from the fourth."""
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


def shoot(page: Page, name: str, first: str, last: str | None = None) -> None:
    """From the top of one element to the bottom of another."""
    settle(page)
    page.evaluate("document.activeElement.blur()")
    top, end = (page.locator(part).first.bounding_box() for part in (first, last or first))
    clip = top | {"height": end["y"] + end["height"] + 8 * bool(last) - top["y"]}
    page.screenshot(path=IMAGES / f"{name}.png", clip=clip)


def screenshots(page: Page, files: list[Path]) -> None:
    """The simulated study, then one of its mice with the cut thickness given as the spacing."""
    page.locator("#file").set_input_files(files)
    cut_at(page, "40", "6")
    expect(page.locator("#study")).to_be_visible()
    shoot(page, "page", "body", "#study table")
    shoot(page, "page-files", ".side", ".side > :nth-child(2)")
    shoot(page, "page-study", "#study", "#study table")
    shoot(page, "page-reading", "#reading")
    page.locator("#file").set_input_files(files[0])
    enter(page, "Spacing", "40")
    expect(page.locator(".doubts")).to_be_visible()
    shoot(page, "page-doubt", "#results .card", ".doubts")


def main() -> None:
    (IMAGES / "cutting.svg").write_text(tostring(cutting(), "unicode") + "\n", "utf-8")
    with serving() as (url, _), chromium() as browser, TemporaryDirectory() as folder:
        page = browser.new_page(viewport={"width": 1160, "height": 4000})
        page.goto(url)
        screenshots(page, write_study(Path(folder)))


if __name__ == "__main__":
    main()
