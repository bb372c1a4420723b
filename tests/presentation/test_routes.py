"""The page's own routes: figures, and the help."""

import re
from html import unescape
from urllib.parse import unquote, urldefrag, urljoin

import httpx
import pytest

from tests.presentation.support import EVERY_FIGURE
from tests.support import ROOT, serving


def test_a_figure_is_svg_and_a_bad_request_is_refused(client):
    reply = client.post("/figure", json=EVERY_FIGURE[0])
    assert reply.headers["content-type"] == "image/svg+xml"
    assert reply.text.startswith("<svg xmlns=")
    for body in (b"{", b"[]", b'{"figure":"budget","parts":{"noise":NaN}}'):
        assert client.post("/figure", content=body).status_code == 422
    assert "/figure" not in client.get("/openapi.json").json()["paths"]


@pytest.mark.slow
def test_figures_need_the_key_and_help_does_not():
    with serving(api_key="a-key-for-this-test") as (url, _):
        assert httpx.post(f"{url}/figure", json=EVERY_FIGURE[0]).status_code == 401
        headers = {"X-API-Key": "a-key-for-this-test"}
        assert httpx.post(f"{url}/figure", json=EVERY_FIGURE[0], headers=headers).status_code == 200
        assert httpx.get(f"{url}/help", follow_redirects=True).url.path == "/help/walkthrough"


@pytest.mark.parametrize(
    "path", ["none", "..%2FREADME", "images/..%2Fglossary.md", "images/no.png"]
)
def test_help_serves_only_the_docs(client, path):
    assert client.get(f"/help/{path}").status_code == 404


def assert_leads_somewhere(client, address):
    path, anchor = urldefrag(address)
    reply = client.get(path)
    assert reply.status_code == 200, address
    assert not anchor or f'id="{unquote(anchor)}"' in reply.text, address


@pytest.mark.parametrize("name", sorted(path.stem for path in ROOT.glob("docs/*.md")))
def test_every_link_and_picture_in_the_help_works_offline(client, name):
    here = f"/help/{name}"
    links = re.findall(r'<(?:a|img) (?:href|src)="([^"]+)"', client.get(here).text)
    assert links
    for link in {unescape(link) for link in links if not link.startswith("https://")}:
        assert_leads_somewhere(client, urljoin(here, link))
