"""What a user does on the page."""

import shutil
from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

CHROMIUM = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
PHONE = {"width": 340, "height": 700}


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


def click(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def example(page, name):
    unfold(page, "other-data")
    click(page, name)


def paste(page, text):
    unfold(page, "other-data")
    page.locator("#pasted").fill(text)
    click(page, "Estimate")


def choose(page, **tables):
    files = [
        {"name": f"{name}.csv", "mimeType": "text/csv", "buffer": text.encode()}
        for name, text in tables.items()
    ]
    page.locator("#file").set_input_files(files)


def field(page, label):
    """Of the form in view, also if it is under More options."""
    found = page.locator("main > :visible").get_by_label(label).locator("xpath=self::*[@name]")
    if found.evaluate("node => node.closest('details')?.open === false"):
        found.locator("xpath=ancestor::details/summary").click()
    return found


def enter(page, label, text):
    field(page, label).fill(text)
    page.keyboard.press("Enter")


def cut_at(page, thickness, every):
    field(page, "Cut at").fill(thickness)
    enter(page, "every", every)


def download(page, name):
    with page.expect_download() as started:
        click(page, name)
    return started.value.path().read_bytes()


def unfold(page, name):
    """Opens the folded part that has this id, and returns it."""
    settle(page)
    part = page.locator(f"#{name}")
    if not part.evaluate("node => node.open"):
        part.locator("> summary").click()
    return part


def fact(place, label):
    return place.locator(".fact", has_text=label).first.locator("b").inner_text()


def cells(place, table=0):
    """The text of the rows of a table in this part of the page."""
    rows = place.locator("table").nth(table).locator("tbody tr")
    expect(rows.first).to_be_attached()
    return rows.evaluate_all("rows => rows.map(row => [...row.cells].map(c => c.textContent))")


def settle(page):
    """Waits for the results and their figures."""
    expect(page.locator("[aria-busy]")).to_have_count(0)
    expect(page.locator(".paper:empty:visible")).to_have_count(0)


def first_screen(page):
    """Counts the words and the controls that can be seen without scrolling, figures' included."""
    return page.evaluate("""() => {
        const isSeen = (n) => n.checkVisibility() && n.getBoundingClientRect().top < innerHeight;
        const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
        let words = 0;
        while (texts.nextNode()) {
            const { parentElement: parent, data } = texts.currentNode;
            const isRead = isSeen(parent) && !parent.closest(".unseen, title, desc");
            if (isRead) words += data.match(/\\S+/g)?.length ?? 0;
        }
        const controls = document.querySelectorAll("a, button, input, select, textarea, summary");
        return { words, controls: [...controls].filter(isSeen).length };
    }""")


def number(text):
    return float(text.split()[0].replace(",", "").replace("−", "-").rstrip("%"))
