"""Draws every figure of the page, the report and Python, as standalone SVG.

`presentation.charts` takes each figure's data from a reply, and `draw` turns them into a picture.
"""

from collections.abc import Callable
from typing import Any
from xml.etree.ElementTree import Element

from pydantic import ValidationError

from cavalieri.common.errors import InputError
from cavalieri.common.messages import say
from cavalieri.presentation.figures import budget, intervals, overview, plan, profiles, specs, strip

_FIGURES: dict[str, tuple[type[specs.Figure], Callable[[Any], Element]]] = {
    "profile": (specs.ProfileFigure, profiles.profile),
    "profiles": (specs.ProfilesFigure, profiles.profiles),
    "strip": (strip.StripFigure, strip.strip),
    "estimators": (specs.EstimatorsFigure, intervals.estimators),
    "conditions": (specs.ConditionsFigure, intervals.conditions),
    "regions": (specs.MeansFigure, overview.regions),
    "effects": (specs.EffectsFigure, overview.effects),
    "budget": (specs.BudgetFigure, budget.budget),
    "study_budget": (specs.StudyBudgetFigure, budget.study_budget),
    "plan": (specs.PlanFigure, plan.plan),
}


def draw(chart: object) -> Element:
    """Draw a chart as SVG, whose `title` and `desc` hold its title and its caption.

    A chart names its kind under `figure`. Raises InputError for one that cannot be drawn.
    """
    fields = dict(chart) if isinstance(chart, dict) else {}
    name = fields.pop("figure", None)
    if not isinstance(name, str) or name not in _FIGURES:
        message = say("Name one of {}.", ", ".join(_FIGURES))
        raise InputError.at(["figure"], message, "unknown_figure")
    spec, painter = _FIGURES[name]
    try:
        checked = spec.model_validate(fields)
    except ValidationError as error:
        fault = error.errors()[0]
        place = [part if isinstance(part, int) else part[:60] for part in fault["loc"]]
        raise InputError.at(place, say("{}.", fault["msg"].rstrip(".")), fault["type"]) from None
    return painter(checked)
