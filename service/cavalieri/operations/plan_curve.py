"""Computes the curves of a plan's figure: the CE against the number of sections."""

from collections.abc import Mapping
from math import sqrt
from typing import Any

import numpy as np

from cavalieri.common.estimators import ESTIMATORS
from cavalieri.design.planning import TRAPEZOID, Planner
from cavalieri.operations.plan_subject import planned_subject
from cavalieri.schemas.design import PlanRequest

_CURVE_POINTS = 120
# So many sections are simulated over the whole curve.
_CURVE_WORK = 8e6


def plan_curve(request: PlanRequest, reply: Mapping[str, Any]) -> dict[str, Any] | None:
    """Return the request for the figure of a plan, or None if the plan also chooses a grid."""
    if reply["counting"]:
        return None
    setup, _ = planned_subject(request)
    marked = reply["estimates"] | {ESTIMATORS[TRAPEZOID]: reply["plan"]}
    if setup.process.even and not setup.process.faces:  # all three rules are the plain sum
        marked = dict.fromkeys(ESTIMATORS, reply["plan"])
    faces, needed = setup.process.faces / 2, [plan["sections"] or 100 for plan in marked.values()]
    sections = np.geomspace(min(2, *needed), max(1.5 * max(needed), 30), _CURVE_POINTS)
    draws = int(np.clip(_CURVE_WORK / (sections + 20).sum(), 20, 2000))
    planner = Planner(setup.subject, setup.process, request.target_ce, reply["seed"], draws=draws)
    counts = sorted({planner.whole(float(n) - faces) for n in sections})

    def curve(rule: int) -> list[tuple[float, float]]:
        variances = (planner.at(count, rule, setup.noise).variance for count in counts)
        ces = (sqrt(max(variance, 0)) / setup.subject.volume for variance in variances)
        return [(count + faces, ce) for count, ce in zip(counts, ces, strict=True)]

    return {
        "figure": "plan",
        "curves": {name: curve(rule) for rule, name in enumerate(ESTIMATORS)},
        "estimates": marked,
        "target_ce": request.target_ce,
    }
