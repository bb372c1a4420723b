"""The one error that bad input raises, in Python and (as a 422) over HTTP."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NotRequired, Self, TypedDict

Location = Sequence[str | int]


class Detail(TypedDict):
    """One thing wrong: where it is, what to change, and a stable code."""

    loc: list[str | int]
    msg: str
    type: str
    cure: NotRequired[list[dict[str, str | None]]]
    """Each `{option, value}` of a table that would settle it. Absent if there is none."""


class InputError(ValueError):
    """The input cannot be used. `detail` lists each fault as `{loc, msg, type}`."""

    def __init__(self, detail: list[Detail]) -> None:
        super().__init__(detail)
        self.detail = detail

    @classmethod
    def at(
        cls, loc: Location, msg: str, type: str, cure: Iterable[Mapping[str, str | None]] = ()
    ) -> Self:
        """An error with a single fault."""
        fault: Detail = {"loc": list(loc), "msg": msg, "type": type}
        if settings := [dict(setting) for setting in cure]:
            fault["cure"] = settings
        return cls([fault])

    def within(self, *loc: str | int) -> Self:
        """The same faults, located inside `loc`."""
        return type(self)([{**fault, "loc": [*loc, *fault["loc"]]} for fault in self.detail])

    def __str__(self) -> str:
        return "; ".join(describe(fault) for fault in self.detail)


def describe(fault: Detail) -> str:
    """A fault on one line, such as `areas[3]: ...`."""
    if len(loc := fault["loc"]) > 1 and loc[0] == "row":
        column = f', column "{loc[3]}"' if len(loc) > 3 else ""
        return f"row {loc[1]}{column}: {fault['msg']}"
    place = "".join(f"[{p}]" if isinstance(p, int) else f".{p}" for p in fault["loc"]).lstrip(".")
    return f"{place}: {fault['msg']}" if place else fault["msg"]
