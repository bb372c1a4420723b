"""Every figure of the page and the report, as standalone SVG."""

from collections.abc import Callable
from typing import Any
from xml.etree.ElementTree import Element

from cavalieri.common.errors import InputError
from cavalieri.presentation.figures import budget, intervals, plan, profiles
from cavalieri.schemas import figures as schemas
from cavalieri.schemas.parsing import parse

_FIGURES: dict[str, tuple[type[schemas.Figure], Callable[[Any], Element]]] = {
    "profile": (schemas.ProfileFigure, profiles.profile),
    "profiles": (schemas.ProfilesFigure, profiles.profiles),
    "estimators": (schemas.EstimatorsFigure, intervals.estimators),
    "conditions": (schemas.ConditionsFigure, intervals.conditions),
    "budget": (schemas.BudgetFigure, budget.budget),
    "study_budget": (schemas.StudyBudgetFigure, budget.study_budget),
    "plan": (schemas.PlanFigure, plan.plan),
}


def draw(request: object) -> Element:
    """The figure that `request` names as `figure`, from its other fields. Raises InputError."""
    fields = dict(request) if isinstance(request, dict) else {}
    name = fields.pop("figure", None)
    if not isinstance(name, str) or name not in _FIGURES:
        raise InputError.at(["figure"], f"Name one of {', '.join(_FIGURES)}.", "unknown_figure")
    model, painter = _FIGURES[name]
    return painter(parse(model, fields))
