"""Each condition against the control: Welch's test, and Holm's adjustment over all the tests."""

from collections.abc import Mapping
from math import hypot
from typing import Any

from scipy.special import stdtr

from cavalieri.common.wording import listed, quoted
from cavalieri.study.conditions import Group
from cavalieri.study.samples import Moments, t_interval

PAIRED_CURE = (
    "If they are the same specimens, the data are paired: run a paired test on the specimens' "
    'values. If they are different ones, give each a name of its own, such as "WT 1" and "KO 1".'
)
_UNTESTED = dict.fromkeys(("interval", "t", "degrees_of_freedom", "p", "p_holm", "reason"))


def compare(
    groups: Mapping[tuple[str | None, str | None], Group], control: str, confidence: float
) -> list[dict[str, Any]]:
    """`groups` are keyed by region and condition."""
    names = {
        region: {specimen.name for specimen in group.specimens} - {None}
        for (region, condition), group in groups.items()
        if condition == control
    }
    rows = []
    for (region, condition), group in groups.items():
        if condition in (control, None):
            continue
        row: dict[str, Any] = {"region": region, "condition": condition, "control": control}
        row |= {"difference": None, "relative_difference": None} | _UNTESTED
        if region in names:
            paired = [s.name for s in group.specimens if s.name and s.name in names[region]]
            row |= _against(group.sample, groups[region, control].sample, paired, confidence)
        else:
            row["reason"] = f"The control, {quoted(control)}, has no result for this region."
        rows.append(row)
    tested = [row for row in rows if row["p"] is not None]
    for row, adjusted in zip(tested, holm([row["p"] for row in tested]), strict=True):
        row["p_holm"] = adjusted
    return rows


def _against(
    sample: Moments, control: Moments, paired: list[str], confidence: float
) -> dict[str, Any]:
    difference = sample.mean - control.mean
    row: dict[str, Any] = {"difference": difference}
    if control.mean:
        row["relative_difference"] = difference / control.mean
    if paired:
        row["reason"] = (
            f"Both conditions have specimens named {listed(paired)}, so they were not tested as "
            f"independent. {PAIRED_CURE}"
        )
    elif min(sample.size, control.size) < 2:
        row["reason"] = "A test needs at least two specimens in each condition."
    elif not (sample.sd or control.sd):
        row["reason"] = "The specimens do not vary within either condition, so no test applies."
    else:
        row |= welch(sample, control, confidence)
    return row


def welch(one: Moments, other: Moments, confidence: float) -> dict[str, Any]:
    """t = difference / e with e^2 = e_1^2 + e_2^2, on e^4 / sum(e_i^4 / (n_i - 1)) degrees."""
    difference = one.mean - other.mean
    error = hypot(one.standard_error, other.standard_error)
    freedom = 1 / sum((s.standard_error / error) ** 4 / (s.size - 1) for s in (one, other))
    t = difference / error
    return {
        "interval": t_interval(difference, error, freedom, confidence),
        "t": t,
        "degrees_of_freedom": freedom,
        "p": 2 * float(stdtr(freedom, -abs(t))),
    }


def holm(ps: list[float]) -> list[float]:
    """The k-th smallest of m is multiplied by m - k + 1, and none falls below an earlier one."""
    adjusted, highest = ps.copy(), 0.0
    for rank, index in enumerate(sorted(range(len(ps)), key=ps.__getitem__)):
        highest = max(highest, (len(ps) - rank) * ps[index])
        adjusted[index] = min(highest, 1.0)
    return adjusted
