"""A self-contained HTML document with no script: the frame of the report and of the help."""

from base64 import b64encode
from hashlib import sha256
from importlib.resources import files

from cavalieri.presentation.markup import el
from cavalieri.presentation.printing.html import html

_STYLE = files("cavalieri.presentation.report").joinpath("document.css").read_text("utf-8")
_DIGEST = b64encode(sha256(_STYLE.encode()).digest()).decode()
POLICY = (
    f"default-src 'none'; style-src 'sha256-{_DIGEST}'; img-src 'self'; base-uri 'none'; "
    "form-action 'none'"
)
"""The content security policy that admits this document's own style sheet, and no script."""


def document(title: str, body: str) -> str:
    """Return a whole document around `body`, which is HTML."""
    head = el(
        "head",
        el("meta", charset="utf-8"),
        el("meta", http_equiv="Content-Security-Policy", content=POLICY),
        el("meta", name="viewport", content="width=device-width, initial-scale=1"),
        el("title", title),
        el("style", _STYLE),
    )
    return f'<!doctype html>\n<html lang="en">{html(head)}<body>{body}</body></html>\n'
