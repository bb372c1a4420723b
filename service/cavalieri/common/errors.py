"""The one error that bad input raises, in Python and (as a 422) over HTTP."""

from collections.abc import Mapping, Sequence
from typing import Any, NotRequired, Self, TypedDict

from cavalieri.common.cures import Answer, Cure, answer_fields, cure_fields
from cavalieri.common.messages import Name, say

Location = Sequence[str | int]


class Detail(TypedDict):
    """One thing wrong: where it is, what to change, and a stable code."""

    loc: list[str | int]
    msg: str
    type: str
    cure: NotRequired[list[dict[str, str | None]]]
    """Each `{option, value}` of a table that would settle it. Absent if there is none."""
    answers: NotRequired[list[dict[str, Any]]]
    """The choices, each `{label, cure}`, where there are several."""


class InputError(ValueError):
    """The input cannot be used. `detail` lists each fault as `{loc, msg, type}`."""

    def __init__(self, detail: list[Detail]) -> None:
        super().__init__(detail)
        self.detail = detail

    @classmethod
    def at(
        cls, loc: Location, msg: str, type: str, cure: Cure = (), answers: Sequence[Answer] = ()
    ) -> Self:
        """Return an error with a single fault."""
        fault: Detail = {"loc": list(loc), "msg": msg, "type": type}
        if cure:
            fault["cure"] = cure_fields(cure)
        if answers:
            fault["answers"] = answer_fields(answers)
        return cls([fault])

    def within(self, *loc: str | int) -> Self:
        """Return the same faults, located inside `loc`."""
        return type(self)([{**fault, "loc": [*loc, *fault["loc"]]} for fault in self.detail])

    def __str__(self) -> str:
        return "; ".join(describe(fault) for fault in self.detail)


def describe(fault: Mapping[str, Any]) -> str:
    """Return a fault on one line, after its place: `areas[3]: ...`."""
    if len(loc := fault["loc"]) > 1 and loc[0] == "row":
        column = say(", column {}", Name(loc[3])) if len(loc) > 3 else ""
        return say("row {}{}: {}", loc[1], column, fault["msg"])
    place = "".join(f"[{p}]" if isinstance(p, int) else f".{p}" for p in fault["loc"]).lstrip(".")
    return say("{}: {}", place, fault["msg"]) if place else fault["msg"]
