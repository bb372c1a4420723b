"""Gathers a reply's errors and warnings, so that each is said once."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from cavalieri.common.errors import describe
from cavalieri.common.messages import joined, names, say
from cavalieri.presentation.views.blocks import Concern, Grade, Row

GRADES = {
    Grade.ERROR: "No result",
    Grade.DOUBT: "Warning (may change the result)",
    Grade.NOTE: "Warning",
    Grade.ACCEPTED: "Warning (checked and accepted)",
}
_MOST_NAMED = 5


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
        if name is not None:
            named.append(name)
    listed = (replace(concern, names=named, about="") for concern, named in merged.values())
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
    regions = _regions(reply, results)

    def shortened(concern: Concern) -> Concern:
        # A warning can only be about the results that are no errors.
        possible = len(results) if concern.grade == Grade.ERROR else good
        if len(concern.names) >= possible and (concern.grade != Grade.ERROR or not good):
            return replace(concern, names=())
        return replace(concern, about=_whole_regions(concern.names, regions))

    return [shortened(concern) for concern in gathered([*general, *own])]


def _regions(reply: Row, results: Sequence[Row]) -> dict[str, list[str]]:
    """Return the names of each region's results."""
    found = defaultdict(list)
    for stack, result in zip(reply.get("stacks", ()), results, strict=False):
        found[stack["region"] or ""].append(str(result["id"]))
    return found


def _whole_regions(named: Sequence[str], regions: Mapping[str, Sequence[str]]) -> str:
    """Name the regions instead, if `named` holds all the results of some and none of the rest."""
    if len(named) <= _MOST_NAMED:
        return ""
    wanted = set(named)
    whole = [region for region, own in regions.items() if wanted.issuperset(own)]
    if len(whole) < sum(len(regions[region]) for region in whole) == len(named):
        return say("{}, in every specimen", names(whole, _MOST_NAMED))
    return ""


def _unread(reply: Row) -> list[Row]:
    """Return the files that could not be read, and for which no result stands as an error."""
    told = {stack.get("file") for stack in reply.get("stacks", ()) if not stack["areas"]}
    files = reply.get("reading", {}).get("files", ())
    return [file for file in files if file["error"] and file["name"] not in told]


def sentence(concern: Concern) -> str:
    """Return a concern's message, after the names of the results that it is about."""
    return joined([concern.about or names(concern.names, _MOST_NAMED), concern.message], ": ")
