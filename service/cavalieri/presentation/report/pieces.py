"""What the report's sections are made of: tables, figures and notes."""

from collections.abc import Mapping
from xml.etree.ElementTree import Element

from cavalieri.presentation.figures import draw
from cavalieri.presentation.markup import Content, el
from cavalieri.presentation.printing.findings import Findings
from cavalieri.presentation.printing.table import TextTable

# A longer word may be broken anywhere, to keep its table on the page.
_LONGEST_WORD = 14


def figure(kind: str, **fields: object) -> Element:
    drawing = draw({"figure": kind, **fields})
    title = el("b", drawing.findtext("title"), ". ")
    return el("figure", drawing, el("figcaption", title, drawing.findtext("desc")))


def sections_figure(findings: Findings, kind: str, **fields: object) -> Element:
    units = {key: findings.reply["reading"][key] for key in ("length_unit", "area_unit")}
    return figure(kind, counts=findings.counts, **units, **fields)


def intervals_figure(findings: Findings, kind: str, **fields: object) -> Element:
    shared = {key: findings.reply[key] for key in ("unit", "confidence")}
    return figure(kind, display_unit=findings.unit, **shared, **fields)


def tabulated(table: TextTable) -> Content:
    if not table.rows:
        return None
    element = table.html()
    for cell in element.iterfind(".//td[@class='name']"):
        if any(len(word) > _LONGEST_WORD for word in (cell.text or "").split()):
            cell.set("class", "long")
    return el("div", element, class_="scrolls", tabindex=0)


def facts(rows: Mapping[str, Content]) -> Element:
    """Named values, without those that are absent."""
    lines = (
        el("tr", el("th", name, scope="row"), el("td", value, class_="long"))
        for name, value in rows.items()
        if value is not None and value != ""
    )
    return el("table", el("tbody", lines), class_="facts")


def note(*content: Content) -> Element:
    return el("p", content, class_="note")


def worded(message: str) -> Content:
    """A message with its `options` set as code."""
    return [el("code", part) if k % 2 else part for k, part in enumerate(message.split("`"))]
