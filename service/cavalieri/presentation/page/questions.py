"""Puts a reply's doubts to the user one at a time, and shows its errors, notes and refusals."""

from collections.abc import Sequence
from dataclasses import replace
from operator import attrgetter

from cavalieri.common.messages import Option, names, parts_of, say
from cavalieri.presentation.markup import Content, el
from cavalieri.presentation.numbers import counted
from cavalieri.presentation.page.printer import LABELS, PagePrinter, as_json, button, card, fold
from cavalieri.presentation.views.blocks import Concern, Grade, Remark, Row
from cavalieri.presentation.views.concerns import of_fault, sentence
from cavalieri.study.specimens import grouped

_MOST_ALIKE = 30
_MOST_NAMED = 3


def questions(printer: PagePrinter, found: Sequence[Concern], total: int) -> Content:
    """Return a question for each kind of doubt about `total` results. Only one is in view."""

    def urgency(alike: Sequence[Concern]) -> tuple[bool, int, bool]:
        """What an option can settle comes first, since it often causes the rest. Odd proportions
        are only ever a symptom."""
        reach = min(sum(len(concern.names) or total for concern in alike), total)
        known = any(setting["value"] for setting in alike[0].cure)
        is_cause = _sets_options(alike[0]) and alike[0].code != "odd_proportions"
        return not is_cause, -reach, not known

    kinds = sorted(_by_code(found, Grade.DOUBT), key=urgency)
    asked = [_question(printer, alike, k, len(kinds)) for k, alike in enumerate(kinds)]
    return el("div", asked, id="questions") if asked else None


def _sets_options(concern: Concern) -> bool:
    settings = (*concern.cure, *(each for answer in concern.answers for each in answer["cure"]))
    return any(setting["option"] != "accept" for setting in settings)


def _question(printer: PagePrinter, alike: Sequence[Concern], index: int, count: int) -> Content:
    first = replace(alike[0], about=alike[0].about or names(alike[0].names, _MOST_NAMED))
    lead = f"Question {index + 1} of {count}. " if count > 1 else "Check this. "
    links: list[Content] = []
    if first.names and first.section is not None:
        shown = as_json({"result": first.names[0]})
        links.append(button("Show the section", class_="link", data_show=shown))
    if count > 1:
        links.append(button("Next question", class_="link", data_action="next-question"))
    if len(alike) > 1 or (first.names and _sets_options(first)):
        links.append(el("span", "An answer applies to every result.", class_="hint"))
    return el(
        "div",
        el("p", el("b", lead), printer.words(sentence(first))),
        printer.answers(first),
        _more_like(printer, alike),
        el("p", links, class_="actions") if links else None,
        class_="concern doubt",
        data_code=first.code,
        hidden="" if index else None,
    )


def failures(printer: PagePrinter, found: Sequence[Concern]) -> Content:
    """Return what gave no result: the first in view, and the rest folded."""
    errors = [concern for concern in found if concern.grade == Grade.ERROR]
    more = sum(len(concern.names) for concern in errors[1:])
    rest = printer.view(errors[1 : _MOST_ALIKE + 1])
    title = f"{more:,} more without a result"
    return [printer.view(errors[:1]), fold(title, "failures", rest, class_="failed")]


def notes(printer: PagePrinter, found: Sequence[Concern]) -> Content:
    """Return the warnings that ask nothing: those that change no result, and the accepted ones."""
    kinds = [*_by_code(found, Grade.NOTE), *_by_code(found, Grade.ACCEPTED)]
    if not kinds:
        return None
    listed = ([printer.concern(alike[0]), _more_like(printer, alike)] for alike in kinds)
    manual = Remark("They are in the report too.", ("warnings", "What each warning means"))
    return fold(counted(len(kinds), "note"), "notes", listed, printer.remark(manual))


def refusal(
    printer: PagePrinter, title: str, faults: Sequence[Row], with_controls: bool = True
) -> Content:
    """Return why there is no result, with the controls that would settle it."""
    concerns = [_located(fault) for fault in faults]
    told = (el("p", printer.words(concern.message)) for concern in concerns)
    alert = el("div", told, role="alert", class_="stack tight")
    controls = printer.answers(concerns[0]) if with_controls else None
    # Files that lack a scale are not at fault: the user has only not given it yet.
    if faults[0]["type"] == "no_scale":
        return card("What is the scale?", alert, controls, as_before(), class_="card question")
    return card(title, alert, controls, class_="card problem")


def as_before() -> Content:
    """Return the button by which the scripts offer the distances of the files before."""
    return button(data_action="as-before", hidden="")


def _located(fault: Row) -> Concern:
    """Return a fault after its place: a cell of a file, or the label of a field."""
    concern = of_fault(fault)
    fields = [part for part in fault["loc"] if isinstance(part, str)]
    if list(fault["loc"]) == ["file"]:
        return replace(concern, message=fault["msg"])
    if not fields or fields[0] in ("row", "file"):
        return concern
    option = Option(fields[-1])
    # The label is only for a bare complaint about what was typed into a field.
    named = concern.answers or option.name in LABELS or option in parts_of(fault["msg"])
    message = fault["msg"] if named else say("{}: {}", option, fault["msg"])
    cure = concern.cure or [{"option": option.name, "value": None}]
    return replace(concern, message=message, cure=cure)


def _by_code(found: Sequence[Concern], grade: Grade) -> list[list[Concern]]:
    return list(grouped((c for c in found if c.grade == grade), attrgetter("code")).values())


def _more_like(printer: PagePrinter, alike: Sequence[Concern]) -> Content:
    rest = [Remark(sentence(concern)) for concern in alike[1 : _MOST_ALIKE + 1]]
    rest.append(Remark("The report lists them all." * (len(alike) > _MOST_ALIKE + 1)))
    named = {name for concern in alike[1:] for name in concern.names}
    more = counted(len(named), "more result") if named else f"{len(alike) - 1:,} more"
    return fold(f"{more} like this", "", printer.view(rest))
