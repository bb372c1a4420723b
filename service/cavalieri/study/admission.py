"""Decides which stacks enter the statistics, and brings their estimates to one unit."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from cavalieri.common.catalogue import notice
from cavalieri.common.messages import names, say
from cavalieri.common.units import parse_unit
from cavalieri.study.specimens import Entry, Labels, Tracing, tracing_of

_REASONS = {
    "failed_items": "The statistics leave out {}, which could not be estimated. Correct the error "
    "given with each.",
    "mixed_units": "Some stacks have units and some have none, so the statistics leave out {}. "
    "Give the units of all.",
    "duplicate_items": "The same names and the same result are listed more than once for {}, and "
    "count once. Remove the copies. If they are separate tracings, give each a `rater`.",
}


class Admission(NamedTuple):
    """The stacks of a study, sorted into those that count and those that do not."""

    tracings: list[Tracing]
    unit: str | None
    left_out: list[Labels]
    """Copies are not among them, since their original counts."""
    warnings: list[dict[str, Any]]


def admit(entries: Sequence[Entry]) -> Admission:
    """Return the usable estimates in the commonest unit, and why any stack was left out."""
    units = Counter(e.result.get("unit") for e in entries if "error" not in e.result)
    unit = max(units, key=lambda name: (units[name], name is not None), default=None)
    factors = {name: _factor(name, unit) for name in units}
    tracings, left_out, seen = [], [], set()
    refused: dict[str, list[str]] = {code: [] for code in _REASONS}
    for index, entry in enumerate(entries):
        if "error" in entry.result:
            code = "failed_items"
        elif (factor := factors[entry.result.get("unit")]) is None:
            code = "mixed_units"
        else:
            tracing = tracing_of(entry, factor)
            if (key := (entry.labels, tracing.value, tracing.error)) not in seen:
                seen.add(key)
                tracings.append(tracing)
                continue
            code = "duplicate_items"
        refused[code].append(entry.labels.name or f"stack {index + 1}")
        if code != "duplicate_items":
            left_out.append(entry.labels)
    warnings = [notice(c, say(_REASONS[c], names(own))) for c, own in refused.items() if own]
    return Admission(tracings, unit, left_out, warnings)


def _factor(unit: str | None, wanted: str | None) -> float | None:
    if unit == wanted:
        return 1.0
    old, new = parse_unit(unit or ""), parse_unit(wanted or "")
    return old.per(new) if old and new else None
