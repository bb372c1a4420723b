"""Lays views out for the web page, where tables open their rows and answers are buttons."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from pydantic_core import to_json

from cavalieri.common.messages import Aside, Choice, Name, Option, Part, Share
from cavalieri.common.units import parse_quantity, parse_unit
from cavalieri.presentation.markup import Content, el
from cavalieri.presentation.numbers import brief, clipped
from cavalieri.presentation.printing.html import HtmlPrinter
from cavalieri.presentation.views.blocks import Concern, Grade, Panel, Remark, Row, TextTable
from cavalieri.presentation.views.concerns import GRADES, sentence
from cavalieri.presentation.views.reading import ROLES

ROLE_OPTIONS = {role: f"{role}_column" for role in ROLES} | {"unused": "ignore_column"}
LABELS = {option: ROLES[role][0] for role, option in ROLE_OPTIONS.items()} | {
    "group_by": "One result per",
    "control": "Control",
    "condition_order": "Order of conditions",
    "reference_region": "As fractions of",
    "derive": "Outcome",
    "split_names": "Endings of names are",
    "accept": "Accept",
}
"""The labels of the options that have no field in the page's form."""
_LENGTHS = ("spacing", "cut_thickness", "pixel_size", "overprojection", "disector_height")
_FIELD_UNITS = dict.fromkeys((*_LENGTHS, "mounted_thickness"), "um")
_FIELD_UNITS |= {"frame_area": "um2", "grid_area": "um2"}
_LONGEST_NAME = 70
_NO_CURE = "Do that, and give the files again. Until then, the warning stays in the report."


def as_json(value: object) -> str:
    return to_json(value).decode()


def button(*content: Content, **attributes: str | None) -> Element:
    return el("button", content, type="button", **attributes)


def menu(choices: Mapping[str, str], chosen: str = "", **attributes: str | None) -> Element:
    """Return a list to choose from. `choices` has the text for each value."""
    options = (
        el("option", clipped(text, 50), value=value, selected="" if value == chosen else None)
        for value, text in choices.items()
    )
    return el("select", options, **attributes)


def card(title: str, *content: Content, **attributes: str) -> Element:
    heading = el("h2", clipped(title, _LONGEST_NAME), tabindex=-1)
    return el("section", heading, content, **{"class_": "card"} | attributes)


def fold(title: str, key: str, *content: Content, class_: str | None = None) -> Element | None:
    """Return content under a title that opens it, or None if there is no content."""
    body = el("div", content, class_="stack")
    if not len(body):
        return None
    return el("details", el("summary", title), body, id=key or None, class_=class_)


def label(option: str, value: str | None = None) -> Element:
    """Return an option's label, or that of one of its values, for the scripts to complete."""
    option = option.removeprefix("error_model.")
    text = LABELS.get(option, option) if value is None else clipped(value, 60)
    return el("span", text, data_option=option, data_value=value)


@dataclass(frozen=True)
class PagePrinter(HtmlPrinter):
    """`reading` gives the columns to choose from, and the unit of a distance that has none."""

    reading: Row | None = None

    def part(self, part: Part) -> Content:
        match part:
            case Option():
                role = "the role " * (part.name in ROLE_OPTIONS.values())
                return [role, "“", label(part.name), "”"]
            case Choice():
                return ["“", label(part.option, part.value), "”"]
            case Name():
                return f"“{str(part)[1:-1]}”"
            case Share():
                return f"{brief(100 * part.value)}%"
            case Aside():
                return None
        return super().part(part)

    def number(self, text: str) -> str:
        return text.replace("-", "−")

    def remark(self, remark: Remark) -> Element:
        paragraph = super().remark(remark)
        if remark.help:
            page, words = remark.help
            link = el("a", words, href=f"help/{page}", target="help")
            return el("p", self.words(remark.text), " ", link, class_="hint")
        return paragraph

    def figure(self, request: Row) -> Content:
        return el("figure", data_figure=request["figure"], data_chart=as_json(request))

    def panel(self, panel: Panel) -> Content:
        if panel.folded:
            return fold(panel.title, panel.key, self.view(panel.blocks))
        return [el("h3", panel.title), self.view(panel.blocks)]

    def table(self, table: TextTable) -> Element:
        """Each row begins with a heading, which is a button if the row opens something."""
        element = super().table(table)
        for k, row in enumerate(element.iterfind(".//tbody/tr")):
            first = row[0]
            first.tag, first.attrib["scope"] = "th", "row"
            first.text = clipped(first.text or "", _LONGEST_NAME)
            if table.opens:
                first.append(button(first.text, class_="link", data_show=as_json(table.opens[k])))
                first.text = None
            if k == table.marked:
                row.set("class", "chosen")
        return element

    def concern(self, concern: Concern) -> Element:
        lead = {Grade.ERROR: f"{GRADES[Grade.ERROR]}: ", Grade.ACCEPTED: "Accepted: "}
        told = el("p", el("b", lead.get(concern.grade)), self.words(sentence(concern)))
        kind = f"concern {concern.grade.name.lower()}"
        return el("div", told, self.answers(concern), class_=kind, data_code=concern.code)

    def answers(self, concern: Concern) -> Content:
        """Return a control for each answer, and for the cure if only acceptance is offered."""
        if concern.grade == Grade.ACCEPTED:
            return None
        controls = [self._answer(self.words(a["label"]), a["cure"]) for a in concern.answers]
        accepts = (
            [each["option"] for each in a["cure"]][:1] == ["accept"] for a in concern.answers
        )
        if concern.cure and all(accepts):
            controls.insert(0, self._answer(None, concern.cure))
        no_cure = el("p", _NO_CURE, class_="no-cure", role="status", hidden="")
        return [el("p", controls, class_="actions"), no_cure] if controls else None

    def _answer(self, words: Content, cure: Sequence[Row]) -> Content:
        if not cure:
            return button(words, data_action="no-cure")
        known, unknown = defaultdict(list), []
        for setting in cure:
            if setting["value"] is None:
                unknown.append(setting["option"])
            else:
                known[setting["option"]].append(self._as_typed(**setting))
        settings = as_json(known)
        if not unknown:
            return button(words or _described(known), data_set=settings)
        if words is None:
            return [self._ask(None, option, settings) for option in unknown]
        return self._ask(words, unknown[0], settings)

    def _ask(self, words: Content, option: str, settings: str) -> Element | None:
        """Return the way to a value that only the user knows: a list of columns, or its field."""
        if option == "length_unit" and self.reading and _needs_distances(self.reading):
            option = "cut_thickness"  # distances that were typed have their own unit
        if option not in LABELS:
            words = words or ["Go to “", label(option), "”"]
            return button(words, data_set=settings, data_ask=option)
        if not self.reading or option not in (*ROLE_OPTIONS.values(), "group_by"):
            return None
        choices = {"": "choose a column"} | {name: name for name in self.reading["columns"]}
        chooser = menu(choices, data_set=settings, data_choose=option)
        return el("label", words or LABELS[option], " ", chooser, class_="inline")

    def _as_typed(self, option: str, value: str) -> str:
        """Return a distance in its field's unit: a section is 40 µm thick, not 0.04 mm."""
        found, wanted = parse_quantity(value), parse_unit(_FIELD_UNITS.get(option, ""))
        if found is None or wanted is None:
            return value
        bare = parse_unit((self.reading or {}).get("length_unit") or "")
        unit = found.unit or (bare if wanted.dimension == 1 else None)
        return f"{found.value * unit.per(wanted):.10g} {wanted.name}" if unit else value


def _needs_distances(reading: Row) -> bool:
    """Whether this is a table none of whose columns places the sections."""
    roles = {column["role"] for column in reading["roles"]}
    return bool(roles) and not roles & {"position", "gap", "thickness"}


def _described(settings: Mapping[str, Sequence[str]]) -> Content:
    """Return what a button does that applies these settings."""
    given = [(option, value) for option, values in settings.items() for value in values if value]
    if not given:
        return ["Remove", [[" “", label(option), "”"] for option in settings]]
    return [[", " * bool(k), label(o), ": ", label(o, value)] for k, (o, value) in enumerate(given)]
