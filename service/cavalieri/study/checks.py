"""Which stacks enter the statistics, and the warnings about a study as a whole."""

from collections import Counter
from collections.abc import Iterator, Sequence

from cavalieri.common.errors import InputError
from cavalieri.common.units import parse_unit
from cavalieri.common.wording import listed, quoted
from cavalieri.study.comparisons import PAIRED_CURE
from cavalieri.study.specimens import Entry, Specimen, Tracing, grouped, tracing_of

Doubt = tuple[str, str]


def check_named(field: str, name: str | None, kind: str, names: Sequence[str]) -> None:
    if name is None or name in names:
        return
    cure = f"Choose from {listed(list(names))}." if names else f"Name the {kind}s, or remove it."
    raise InputError.at([field], f"No {kind} is named {quoted(name)}. {cure}", f"unknown_{kind}")


def admit(entries: Sequence[Entry]) -> tuple[list[Tracing], str | None, list[Doubt]]:
    """The usable estimates in one unit, that unit, and why any stack was left out."""
    units = Counter(e.result.get("unit") for e in entries if "error" not in e.result)
    unit = max(units, key=lambda name: (units[name], name is not None), default=None)
    factors = {name: _factor(name, unit) for name in units}
    tracings, seen = [], set()
    left_out: dict[str, list[str]] = {code: [] for code in _LEFT_OUT}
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
        left_out[code].append(entry.labels.name or f"stack {index + 1}")
    doubts = [(code, _LEFT_OUT[code].format(listed(n))) for code, n in left_out.items() if n]
    return tracings, unit, doubts


_LEFT_OUT = {
    "failed_items": "The statistics leave out {}, which could not be estimated. Correct the error "
    "given with each.",
    "mixed_units": "Some stacks have units and some have none, so the statistics leave out {}. "
    "Give the units of all.",
    "duplicate_items": "The same names and the same result are listed more than once for {}, and "
    "count once. Remove the copies. If they are separate tracings, give each a `rater`.",
}


def _factor(unit: str | None, wanted: str | None) -> float | None:
    if unit == wanted:
        return 1.0
    old, new = parse_unit(unit or ""), parse_unit(wanted or "")
    return 10.0 ** (old.exponent - new.exponent) if old and new else None


def doubts_about(specimens: Sequence[Specimen]) -> Iterator[Doubt]:
    yield from _of_conditions(specimens)
    yield from _of_raters(specimens)
    unnamed = [
        s.tracings[0].entry.labels.name
        for s in specimens
        if len(s.tracings) > 1 and len({t.entry.labels.rater for t in s.tracings}) < len(s.tracings)
    ]
    if unnamed:
        yield (
            "unnamed_repeats",
            f"Several stacks are named {listed(unnamed)}, and were averaged as repeated tracings. "
            "If they are, give each a `rater`. If they are different specimens or parts, such as "
            "left and right, give each its own `specimen` or `region`.",
        )
    for kind, names in (
        ("conditions", dict.fromkeys(s.condition for s in specimens)),
        ("regions", dict.fromkeys(s.region for s in specimens)),
        ("specimens", dict.fromkeys(s.name for s in specimens)),
    ):
        spellings = grouped(filter(None, names), lambda name: "".join(name.casefold().split()))
        if alike := [name for found in spellings.values() if len(found) > 1 for name in found]:
            yield (
                "similar_names",
                f"The {kind} {listed(alike)} were kept apart, though they differ only in capitals "
                "or spaces. If they are the same, spell them alike.",
            )


def _of_conditions(specimens: Sequence[Specimen]) -> Iterator[Doubt]:
    members = dict.fromkeys((s.name, s.condition) for s in specimens)
    if not any(condition for _, condition in members):
        return
    if without := [name or "" for name, condition in members if condition is None]:
        yield (
            "no_condition",
            f"No condition is given for {listed(without)}, so they are in no comparison. Give "
            "each specimen's condition.",
        )
    conditions = Counter(name for name, condition in members if name and condition)
    if twice := [name for name, count in conditions.items() if count > 1]:
        yield (
            "paired_specimens",
            f"The names {listed(twice)} stand under more than one condition, and count as a "
            "specimen in each. Conditions that share a name are not tested as independent. "
            + PAIRED_CURE,
        )


def _of_raters(specimens: Sequence[Specimen]) -> Iterator[Doubt]:
    if not any(specimen.tracings[0].entry.labels.rater for specimen in specimens):
        return
    raters = {
        condition: {tracing.entry.labels.rater for s in members for tracing in s.tracings}
        for condition, members in grouped(specimens, lambda specimen: specimen.condition).items()
        if condition
    }
    conditions = Counter(rater for own in raters.values() for rater in own)
    apart = [name for name, own in raters.items() if all(r and conditions[r] == 1 for r in own)]
    if apart and len(raters) > 1:
        yield (
            "raters_confounded",
            f"Whoever traced {listed(apart)} traced no other condition, so a difference between "
            "conditions may be one between raters. Have each rater trace some of every condition.",
        )
