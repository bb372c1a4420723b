"""Builds the controls whose choices come from a reply: roles, conditions, outcomes, downloads."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import TypeAlias

from cavalieri.presentation.markup import Content, el
from cavalieri.presentation.numbers import clipped
from cavalieri.presentation.page.printer import (
    ROLE_OPTIONS,
    as_json,
    button,
    fold,
    label,
    menu,
)
from cavalieri.presentation.printing.html import scrolling
from cavalieri.presentation.views.blocks import Row
from cavalieri.presentation.views.findings import Findings
from cavalieri.presentation.views.reading import roles_of

Given: TypeAlias = Mapping[str, Sequence[str]]
"""The options of the request, each with its values as they were sent."""

# The page's form always shows these, so they need no chip.
_IN_VIEW = ("cut_thickness", "every", "spacing", "pixel_size")
# Each outcome's words on the page, its name, its formula, and what the formula's regions are.
_OUTCOMES = (
    ("Left plus right", "Both sides", "{0} + {1}", ["Left", "Right"]),
    ("A fraction", "Fraction", "{0} / {1}", ["Part", "Whole"]),
    ("A difference", "Difference", "{0} - {1}", ["Region", "Less"]),
    (
        "An infarct corrected for oedema",
        "Corrected infarct",
        "{0} * {1} / {2}",
        ["Infarct", "Healthy hemisphere", "Injured hemisphere"],
    ),
)
_MOST_TYPED = 200


def options_in_force(given: Given) -> Content:
    """Return a chip for each option that is set, which takes it back."""
    chips = []
    for option, values in given.items():
        if option in _IN_VIEW:
            continue
        singly = [", ".join(values)] if option == "condition_order" else values
        for value in singly:
            rest = as_json({option: [other for other in singly if other != value]})
            words: Content = [el("span", "Remove", class_="unseen"), " ", label(option), ": "]
            chips.append(button(words, label(option, value), class_="chip", data_set=rest))
    group = el("p", chips, class_="actions", role="group", aria_label="Options in force")
    return group if chips else None


def preview(reading: Row) -> Content:
    """Return the first rows of a table, with a list of roles above each column."""
    columns = reading["roles"]
    choices = {ROLE_OPTIONS[role]: words for role, (words, _) in roles_of(reading).items()}
    uses = Counter(column["column"] for column in columns)
    tints = ["unused" if column["role"] == "unused" else "used" for column in columns]

    def head(column: Row, tint: str) -> Content:
        header, number = column["column"], column["number"]
        roles = menu(
            choices,
            ROLE_OPTIONS[column["role"]],
            id=f"role-{number}",
            aria_label=f"Role of {header or f'column {number}'}",
            # A header serves in each of several files. A blank or repeated one needs its number.
            data_column=header if header and uses[header] == 1 else str(number),
            disabled="" if reading["program"] else None,
        )
        return el("th", roles, el("span", clipped(header, 40)), scope="col", class_=tint)

    def line(row: Sequence[str]) -> Content:
        cells = zip(row, tints, strict=False)
        return el("tr", (el("td", clipped(cell, 40), class_=tint) for cell, tint in cells))

    heads = el("thead", el("tr", map(head, columns, tints)))
    table = el("table", heads, el("tbody", map(line, reading["preview"])), class_="preview")
    return scrolling("The first rows", table) if columns else None


def conditions(findings: Findings) -> Content:
    """Return the controls that put the conditions in order, and that give specimens theirs."""
    order = findings.design["conditions"]
    labels = defaultdict(set)
    for stack, _ in findings.pairs:
        labels[stack["specimen"]].add((stack["condition"] or "", stack["stratum"] or ""))
    if len(labels) < 2 and len(order) < 2:
        return None
    # A key gives a specimen one condition, so it cannot describe one that was measured in two.
    typable = None not in labels and all(len(own) == 1 for own in labels.values())
    typed = {name: own.pop() for name, own in labels.items()} if typable else {}
    title = "Conditions and their order" if order else "Compare conditions"
    return fold(title, "conditions", _order(order), _key(typed))


def _order(names: Sequence[str]) -> Content:
    def entry(k: int) -> Content:
        if not k:
            return el("span", "the control", class_="hint")
        moved = [*names[: k - 1], names[k], names[k - 1], *names[k + 1 :]]
        settings = as_json({"condition_order": moved, "control": []})
        words = "Make it the control" if k == 1 else "Move up"
        return button(words, class_="small", aria_label=f"{words}: {names[k]}", data_set=settings)

    entries = (el("li", clipped(name, 40), " ", entry(k)) for k, name in enumerate(names))
    return el("ol", entries, class_="order") if len(names) > 1 else None


def _key(labels: Mapping[str, tuple[str, str]]) -> Content:
    def line(name: str) -> Content:
        fields = (
            el("td", el("input", value=value, aria_label=f"{kind} of {name}"))
            for kind, value in zip(("Condition", "Stratum"), labels[name], strict=True)
        )
        heading = el("th", clipped(name, 40), scope="row", class_="name")
        return el("tr", heading, fields, data_specimen=name)

    if not labels:
        return None
    add_file = button("Add a key file", data_action="add-key")
    if len(labels) > _MOST_TYPED:
        return el("p", add_file)
    heads = ("Specimen", "Condition", "Stratum (optional)")
    head = el("tr", (el("th", words, scope="col", class_="name") for words in heads))
    table = el("table", el("thead", head), el("tbody", map(line, labels)), class_="typed")
    about = (
        "Type each specimen's condition, or add a key file with their names and conditions. A "
        "stratum is a second factor, such as day or sex, within which conditions are compared."
    )
    save = button("Save them as a key file", data_action="save-key")
    use = el("p", el("button", "Use these conditions"), save, add_file, class_="actions")
    form = [el("p", about, class_="hint"), table, use]
    return el("form", form, class_="stack", data_action="type-key", autocomplete="off")


def outcomes(findings: Findings, given: Given, fractions: Content) -> Content:
    """Return the controls that derive an outcome from several regions, with no formula to type."""
    regions = [row["region"] for row in findings.reply["summary"] if row["region"]]
    if len(regions) < 2:
        return None
    kinds = (
        el("option", words, data_name=name, value=formula, data_parts=as_json(parts))
        for words, name, formula, parts in _OUTCOMES
    )
    choices = {"": "choose a region"} | {_in_formula(region): region for region in regions}
    fields: Content = [
        el("label", "Outcome ", el("select", kinds, name="kind")),
        el("label", "Its name ", el("input", name="outcome", required="")),
        [el("label", el("span"), menu(choices, required=""), class_="part") for _ in range(3)],
    ]
    form = [el("div", fields, class_="fields"), el("p", el("button", "Add this outcome"))]
    references = {"": "no region"} | {region: region for region in regions}
    chosen = "".join(given.get("reference_region", ()))
    reference = menu(references, chosen, id="reference", data_choose="reference_region")
    about = (
        "An outcome gets a value and an interval for each specimen, and is compared as a region."
    )
    return fold(
        "Combine regions: sums, fractions and oedema",
        "outcomes",
        el("p", about, class_="hint"),
        el("form", form, class_="stack", data_action="derive", autocomplete="off"),
        el("label", "Or list all regions as fractions of ", reference, class_="inline"),
        fractions,
    )


def _in_formula(region: str) -> str:
    """Return a region's name as a formula has it: in square brackets, unless it is one word."""
    return region if region.isalpha() else f"[{region.replace(']', ']]')}]"


def downloads(findings: Findings) -> Content:
    """Return the buttons that take the results away."""
    reply = findings.reply
    name = "numbers" if findings.counts else "volumes"
    files = [
        ("Report", "html", "report.html"),
        ("Table for Prism or Excel", "short", f"{name}.csv"),
    ]
    files += [("Areas per slice", "areas", "areas.csv")] * ("drawings" in reply["reading"])
    buttons = [download(*each) for each in files]
    copy = button("Copy methods", data_action="copy", data_from="methods-text")
    return el(
        "p",
        el("span", "Save:", class_="hint"),
        buttons,
        copy if reply["methods"] else None,
        el("a", "Plan the next study", href="#plan"),
        class_="actions saving",
    )


def download(words: str, form: str, name: str) -> Content:
    return button(words, data_action="download", data_format=form, data_name=name)
