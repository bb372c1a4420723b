import pytest
from playwright.sync_api import expect

from tests.web.browsing import CHROMIUM, chromium

# In milliseconds. It allows for a busy machine.
PATIENCE = 30_000


# Playwright runs an event loop of its own, which must not outlast these tests.
@pytest.fixture(scope="package")
def browser():
    if CHROMIUM is None:
        pytest.skip("Chromium is not installed")
    expect.set_options(timeout=PATIENCE)
    with chromium() as launched:
        yield launched


@pytest.fixture
def page(browser, url):
    """The page. An error in its scripts, a breach of its policy or a call elsewhere fails."""
    context = browser.new_context(permissions=["clipboard-read", "clipboard-write"])
    context.set_default_timeout(PATIENCE)
    page, faults = context.new_page(), []
    page.on("pageerror", lambda error: faults.append(error.message))
    page.on("console", lambda line: "Security Policy" in line.text and faults.append(line.text))
    page.on("request", lambda r: "//127.0.0.1:" in r.url or faults.append(r.url))
    page.goto(url)
    yield page
    context.close()
    assert faults == []
