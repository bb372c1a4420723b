"""Puts a reply's doubts to the user one at a time, and shows its errors, notes and refusals."""

from collections.abc import Sequence
from dataclasses import replace
from operator import attrgetter

from cavalieri.common.messages import Option, parts_of, say
from cavalieri.presentation.markup import Content, el
from cavalieri.presentation.numbers import counted
from cavalieri.presentation.page.printer import PagePrinter, as_json, button, card, fold
from cavalieri.presentation.views.blocks import Concern, Grade, Remark, Row
from cavalieri.presentation.views.concerns import of_fault, sentence
from cavalieri.study.specimens import grouped

_MOST_ALIKE = 30
_NO_CURE = (
    "No option can mend that. Correct the files and choose them again. Until then, the warning "
    "stays in the report."
)


def questions(printer: PagePrinter, found: Sequence[Concern], total: int) -> Content:
    """Return a question for each kind of doubt about `total` results. Only one is in view."""

    def urgency(alike: Sequence[Concern]) -> tuple[int, bool]:
        """What concerns most results comes first. What has a cure often causes the rest."""
        reach = min(sum(len(concern.names) or total for concern in alike), total)
        return -reach, not any(setting["value"] for setting in alike[0].cure)

    kinds = sorted(_by_code(found, Grade.DOUBT), key=urgency)
    asked = [_question(printer, alike, total, k, len(kinds)) for k, alike in enumerate(kinds)]
    return el("div", asked, id="questions") if asked else None


def _question(
    printer: PagePrinter, alike: Sequence[Concern], total: int, index: int, count: int
) -> Content:
    first = alike[0]
    lead = f"Question {index + 1} of {count}. " if count > 1 else "Check this. "
    sets_options = any(s["option"] != "accept" for a in first.answers for s in a["cure"])
    links: list[Content] = []
    if first.names and first.section is not None:
        shown = as_json({"result": first.names[0]})
        links.append(button("Show the section", class_="link", data_show=shown))
    if count > 1:
        links.append(button("Next question", class_="link", data_action="next-question"))
    if first.names and sets_options:
        links.append(el("span", f"An answer applies to all {total:,} results.", class_="hint"))
    return el(
        "div",
        el("p", el("b", lead), printer.words(sentence(first))),
        printer.answers(first),
        el("p", _NO_CURE, class_="no-cure", role="status", hidden=""),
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
    return card(title, alert, controls, class_="card problem")


def _located(fault: Row) -> Concern:
    """Return a fault after its place: a cell of a file, or the label of a field."""
    concern = of_fault(fault)
    fields = [part for part in fault["loc"] if isinstance(part, str)]
    if not fields or fields[0] in ("row", "file"):
        return concern
    option = Option(fields[-1])
    named = option in parts_of(fault["msg"])
    message = fault["msg"] if named else say("{}: {}", option, fault["msg"])
    cure = concern.cure or [{"option": option.name, "value": None}]
    return replace(concern, message=message, cure=cure)


def _by_code(found: Sequence[Concern], grade: Grade) -> list[list[Concern]]:
    return list(grouped((c for c in found if c.grade == grade), attrgetter("code")).values())


def _more_like(printer: PagePrinter, alike: Sequence[Concern]) -> Content:
    rest = [Remark(sentence(concern)) for concern in alike[1 : _MOST_ALIKE + 1]]
    rest.append(Remark("The report lists them all." * (len(alike) > _MOST_ALIKE + 1)))
    return fold(f"{len(alike) - 1:,} more like this", "", printer.view(rest))
