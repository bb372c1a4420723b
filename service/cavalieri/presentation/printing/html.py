"""Lays a view out as HTML. The report and the web page each add to this what only they need."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element, tostring

from cavalieri.common.messages import Measure, Message, Option, Part, parts_of
from cavalieri.presentation.markup import Content, el
from cavalieri.presentation.numbers import brief, with_unit
from cavalieri.presentation.views.blocks import (
    Block,
    Concern,
    FactList,
    Headline,
    Illustration,
    Panel,
    Remark,
    Row,
    TextTable,
    View,
    shown,
)
from cavalieri.presentation.views.concerns import GRADES, sentence

# A longer word may be broken anywhere, to keep its table on the page.
_LONGEST_WORD = 14
_MOST_COLUMNS_ON_A_PHONE = 3


def html(*content: Content) -> str:
    """Return elements as the text of an HTML document."""
    return "".join(tostring(part, "unicode", method="html") for part in el("body", content))


def scrolling(label: str, table: Element) -> Element:
    """Return a table in a box that scrolls sideways if it must, by keyboard too."""
    return el("div", table, class_="scroll", tabindex=0, role="group", aria_label=label)


class HtmlPrinter:
    """Turns blocks into elements. As it is, it serves a notebook, and draws no figure."""

    def view(self, view: View) -> Content:
        return [self.block(block) for block in shown(view)]

    def block(self, block: Block) -> Content:
        match block:
            case str():
                return el("p", self.words(block))
            case Remark():
                return self.remark(block)
            case Headline():
                return self._headline(block)
            case FactList():
                return self._facts(block.facts)
            case TextTable():
                return self.table(block)
            case Illustration():
                return self.figure(block.request)
            case Concern():
                return self.concern(block)
            case Panel():
                return self.panel(block)

    def words(self, message: str) -> Content:
        """Return a message with each of its parts as this door writes it."""
        return [self.part(part) for part in parts_of(message)]

    def part(self, part: Part) -> Content:
        match part:
            case Option():
                return el("code", part.name)
            case Measure():
                number = "" if part.value is None else brief(part.value, 6)
                return with_unit(number, part.unit).strip()
        return str(part)

    def remark(self, remark: Remark) -> Element:
        return el("p", self.words(remark.text), class_="hint")

    def figure(self, request: Row) -> Content:
        return None

    def concern(self, concern: Concern) -> Element:
        return el("p", f"{GRADES[concern.grade]}: ", self.words(sentence(concern)))

    def panel(self, panel: Panel) -> Content:
        return [el("h2", panel.title), self.view(panel.blocks)]

    def table(self, table: TextTable) -> Element:
        """Each cell of a wide table carries its heading, so that a phone can wrap the rows."""
        kinds = {k: "name" if k < table.names else "number" for k in table.filled()}
        wraps = len(kinds) > _MOST_COLUMNS_ON_A_PHONE
        heads = (el("th", table.head[k], scope="col", class_=kind) for k, kind in kinds.items())

        def line(row: Sequence[str]) -> Element:
            cells = (self._cell(row[k], kind, table.head[k] * wraps) for k, kind in kinds.items())
            return el("tr", cells)

        caption = el("caption", table.caption) if table.caption else None
        parts = [caption, el("thead", el("tr", heads)), el("tbody", map(line, table.rows))]
        whole = el("table", parts, class_="wraps" if wraps else None)
        return scrolling(table.caption or " and ".join(table.head[:2]), whole)

    def _cell(self, text: str, kind: str, head: str) -> Element:
        if kind == "name" and any(len(word) > _LONGEST_WORD for word in text.split()):
            kind = "name long"
        content = self._value(text) if kind != "number" else self.number(text)
        return el("td", content, class_=kind, data_head=head or None)

    def number(self, text: str) -> str:
        return text

    def _value(self, text: str) -> Content:
        """In a table, only what was built as a message has options in it."""
        return self.words(text) if isinstance(text, Message) else text

    def _facts(self, facts: Sequence[tuple[str, str]]) -> Element:
        lines = (
            el("tr", el("th", name, scope="row"), el("td", self._value(value), class_="long"))
            for name, value in facts
        )
        return el("table", el("tbody", lines), class_="facts")

    def _headline(self, headline: Headline) -> Element:
        facts = (
            el(
                "p",
                el("span", name, class_="hint"),
                " ",
                el("b", self.number(value)),
                class_="fact",
            )
            for name, value in headline.facts
        )
        about = el("p", headline.about, class_="about") if headline.about else None
        value = el("p", self.number(headline.value), class_="big")
        return el("div", about, value, el("div", facts, class_="beside"), class_="headline")
