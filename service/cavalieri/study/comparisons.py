"""Tests each condition against the control, and adjusts the p values by Holm's method."""

from collections.abc import Mapping
from math import hypot
from typing import Any

from scipy.special import stdtr

from cavalieri.common.messages import Name, say
from cavalieri.study.conditions import Group
from cavalieri.study.experiment import Experiment, Versus
from cavalieri.study.moments import Moments, average, subtract, t_interval

_UNTESTED = dict.fromkeys(
    ("difference", "relative_difference", "interval", "t", "degrees_of_freedom", "p", "p_holm")
) | {"pairs": None, "reason": None}
_NO_PAIRS = (
    "No specimen is in two conditions, so nothing can be paired. Give a specimen the same name in "
    "each, or remove `paired`."
)


def compare(
    groups: Mapping[tuple[str | None, str | None, str | None], Group],
    experiment: Experiment,
    confidence: float,
) -> list[dict[str, Any]]:
    """Return a row for each comparison. `groups` are keyed by region, stratum and condition."""
    rows, control = [], experiment.control
    unmet = bool(experiment.paired) and not experiment.is_paired
    for (region, stratum, condition), group in groups.items():
        if (shared := experiment.pairs.get(Versus(stratum, condition or ""))) is None:
            continue
        row: dict[str, Any] = {"region": region, "condition": condition, "control": control}
        row |= {"stratum": stratum, "test": "paired" if shared or unmet else "welch"} | _UNTESTED
        if (controls := groups.get((region, stratum, control))) is None:
            where = "region and stratum" if stratum else "region"
            row["reason"] = say(
                "The control, {}, has no result for this {}.", Name(control or ""), where
            )
        elif unmet:
            row["reason"] = _NO_PAIRS
        elif shared:
            row |= _paired(group, controls, confidence)
        else:
            row |= _welch(group.moments, controls.moments, confidence)
        rows.append(row)
    tested = [row for row in rows if row["p"] is not None]
    for row, adjusted in zip(tested, holm([row["p"] for row in tested]), strict=True):
        row["p_holm"] = adjusted
    return rows


def _welch(one: Moments, control: Moments, confidence: float) -> dict[str, Any]:
    """Make Welch's test: e^2 = e_1^2 + e_2^2, on e^4 / sum(e_i^4 / (n_i - 1)) degrees."""
    difference = one.mean - control.mean
    row = _effect(difference, control.mean)
    if min(one.size, control.size) < 2:
        return row | {"reason": "A test needs at least two specimens in each condition."}
    if not (one.sd or control.sd):
        reason = "The specimens do not vary within either condition, so no test applies."
        return row | {"reason": reason}
    error = hypot(one.standard_error, control.standard_error)
    freedom = 1 / sum((m.standard_error / error) ** 4 / (m.size - 1) for m in (one, control))
    return row | _t_test(difference, error, freedom, confidence)


def _paired(group: Group, controls: Group, confidence: float) -> dict[str, Any]:
    """Make the paired t test, on the specimens that have a value in both conditions."""
    before = {s.name: s.value for s in controls.specimens if s.name}
    pairs = [(s.value, before[s.name]) for s in group.specimens if s.name in before]
    too_few = "A paired test needs at least two specimens with a value in both conditions."
    if not pairs:
        return {"pairs": 0, "reason": too_few}
    changes = Moments.of([subtract(value, control) for value, control in pairs])
    row = {"pairs": len(pairs)} | _effect(changes.mean, average([control for _, control in pairs]))
    if changes.size < 2:
        return row | {"reason": too_few}
    if not changes.sd:
        return row | {
            "reason": "The differences do not vary between specimens, so no test applies."
        }
    return row | _t_test(changes.mean, changes.standard_error, changes.size - 1, confidence)


def _effect(difference: float, control: float) -> dict[str, Any]:
    relative = difference / abs(control) if control else None
    return {"difference": difference, "relative_difference": relative}


def _t_test(difference: float, error: float, freedom: float, confidence: float) -> dict[str, Any]:
    t = difference / error
    return {
        "interval": t_interval(difference, error, freedom, confidence),
        "t": t,
        "degrees_of_freedom": float(freedom),
        "p": 2 * float(stdtr(freedom, -abs(t))),
    }


def holm(ps: list[float]) -> list[float]:
    """Multiply the k-th smallest of m by m - k + 1, and let none fall below an earlier one."""
    adjusted, highest = ps.copy(), 0.0
    for rank, index in enumerate(sorted(range(len(ps)), key=ps.__getitem__)):
        highest = max(highest, (len(ps) - rank) * ps[index])
        adjusted[index] = min(highest, 1.0)
    return adjusted
