"""The pages of docs/ as HTML, for help that needs no internet."""

import re
from functools import cache
from itertools import pairwise
from pathlib import Path
from urllib.parse import urlsplit

from markdown_it import MarkdownIt
from markdown_it.token import Token

from cavalieri.presentation.markup import el
from cavalieri.presentation.printing.html import html
from cavalieri.presentation.report.document import document

# A wheel carries docs/ inside the package. A checkout has it at its root.
_PACKAGE = Path(__file__).parent.parent
_DOCS = _PACKAGE / "docs" if (_PACKAGE / "docs").is_dir() else _PACKAGE.parent.parent / "docs"
PAGES = {path.stem: path for path in _DOCS.glob("*.md")}
PICTURES = {path.name: path for path in _DOCS.glob("images/*")}
_MENU = {
    "walkthrough": "Walk-through",
    "glossary": "Glossary",
    "tables": "Tables",
    "segmentations": "Images",
    "warnings": "Warnings",
    "studies": "Studies",
    "planning": "Planning",
    "methods": "Methods",
}


@cache
def help_page(name: str) -> str:
    """Return one of PAGES as an HTML document, with the menu."""
    markdown = MarkdownIt("js-default")  # with tables, and with no raw HTML
    tokens = markdown.parse(PAGES[name].read_text("utf-8"))
    headings = []
    for token, following in pairwise(tokens):
        if token.type == "heading_open":
            headings.append(following.content)
            token.attrSet("id", _anchor(following.content))
        elif token.type in ("th_open", "td_open") and token.attrs.pop("style", ""):
            token.attrSet("class", "number")  # the policy forbids the inline style that aligns
        elif token.children:
            token.children = _relinked(token.children)
    body = markdown.renderer.render(tokens, markdown.options, {})
    body = body.replace("<table>", '<div class="scroll" tabindex="0"><table>')
    body = body.replace("</table>", "</table></div>").replace("<pre>", '<pre tabindex="0">')
    links = (
        el("a", words, href=page, aria_current="page" if page == name else None)
        for page, words in _MENU.items()
        if page in PAGES
    )
    menu = html(el("nav", el("a", "← Cavalieri", href="../"), links))
    return document(f"{headings[0]} · Cavalieri", f"{menu}<main>{body}</main>")


def _anchor(heading: str) -> str:
    """Return a heading's anchor as GitHub makes it, so that one link serves in both places."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


def _relinked(tokens: list[Token]) -> list[Token]:
    """Drop the .md from links to other pages, and unlink files outside docs/."""
    kept, dead = [], False
    for token in tokens:
        if token.type == "link_open":
            address = urlsplit(str(token.attrs["href"]))
            page = address.path.removesuffix(".md")
            if not address.scheme and page in PAGES:
                token.attrSet("href", address._replace(path=page).geturl())
            dead = not address.scheme and page.startswith("../")
        if not (dead and token.type in ("link_open", "link_close")):
            kept.append(token)
    return kept
