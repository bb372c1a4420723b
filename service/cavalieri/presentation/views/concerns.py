"""Gathers a reply's errors and warnings, so that each is said once."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from cavalieri.common.errors import describe
from cavalieri.common.messages import joined, names
from cavalieri.presentation.views.blocks import Concern, Grade, Row

GRADES = {
    Grade.ERROR: "No result",
    Grade.DOUBT: "Warning (may change the result)",
    Grade.NOTE: "Warning",
    Grade.ACCEPTED: "Warning (checked and accepted)",
}


def of_warning(warning: Row) -> Concern:
    """Return one of a reply's `warnings` as a block."""
    grade = Grade.DOUBT if warning["may_change_volume"] else Grade.NOTE
    return Concern(
        Grade.ACCEPTED if warning["accepted"] else grade,
        warning["code"],
        warning["message"],
        answers=warning["answers"],
        cure=warning["cure"],
        section=warning.get("section"),
    )


def of_fault(fault: Row) -> Concern:
    """Return one fault of a refusal, or of a result that is an error, as a block."""
    answers, cure = fault.get("answers", ()), fault.get("cure", ())
    return Concern(Grade.ERROR, fault["type"], describe(fault), answers=answers, cure=cure)


def of_result(result: Row) -> list[Concern]:
    """Return the faults or the warnings of one result."""
    return [*map(of_fault, result.get("error", ())), *map(of_warning, result.get("warnings", ()))]


def gathered(found: Iterable[tuple[str | None, Concern]]) -> list[Concern]:
    """Merge the concerns that say the same, listing the name that came with each."""
    merged: dict[tuple[Grade, str], tuple[Concern, list[str]]] = {}
    for name, concern in found:
        _, named = merged.setdefault((concern.grade, concern.message), (concern, []))
        named += [name] * (name is not None)
    listed = (replace(concern, names=named) for concern, named in merged.values())
    return sorted(listed, key=lambda concern: concern.grade)


def concerns(reply: Row, results: Sequence[Row]) -> list[Concern]:
    """Return the errors and warnings of a reply and of these results, the gravest first."""
    own = [
        (f"result {number}" if result["id"] is None else str(result["id"]), concern)
        for number, result in enumerate(results, 1)
        for concern in of_result(result)
    ]
    own += [(file["name"], of_fault(fault)) for file in _unread(reply) for fault in file["error"]]
    said = {(concern.code, concern.message) for _, concern in own}
    general = [
        (None, of_warning(warning))
        for warning in (*reply.get("reading", {}).get("warnings", ()), *reply.get("warnings", ()))
        # The reading repeats what its results say, after the name of their file.
        if not any(code == warning["code"] and warning["message"].endswith(m) for code, m in said)
    ]
    good = sum("error" not in result for result in results)
    return [
        replace(concern, names=()) if _is_about_all(concern, good, len(results)) else concern
        for concern in gathered([*general, *own])
    ]


def _is_about_all(concern: Concern, good: int, total: int) -> bool:
    """A warning can only be about the results that are no errors."""
    if concern.grade == Grade.ERROR:
        return not good and len(concern.names) >= total
    return len(concern.names) >= good


def _unread(reply: Row) -> list[Row]:
    """Return the files that could not be read, and for which no result stands as an error."""
    told = {stack.get("file") for stack in reply.get("stacks", ()) if not stack["areas"]}
    files = reply.get("reading", {}).get("files", ())
    return [file for file in files if file["error"] and file["name"] not in told]


def sentence(concern: Concern) -> str:
    """Return a concern's message, after the names of the results that it is about."""
    return joined([names(concern.names), concern.message], ": ")
