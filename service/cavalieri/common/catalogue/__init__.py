"""Every warning that the product gives. docs/warnings.md and the OpenAPI description follow it."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from cavalieri.common.catalogue import estimates, files, plans, segmentations, studies, tables
from cavalieri.common.catalogue.kinds import Topics
from cavalieri.common.cures import Answer, Cure, answer_fields, cure_fields, giving

TOPICS: Topics = (
    estimates.TOPICS
    | tables.TOPICS
    | files.TOPICS
    | segmentations.TOPICS
    | studies.TOPICS
    | plans.TOPICS
)
WARNINGS = {code: kind for kinds in TOPICS.values() for code, kind in kinds.items()}
RIGHT_AS_IT_IS = "It is right as it is"


def notice(
    code: str, message: str, cure: Cure | None = None, answers: Sequence[Answer] = ()
) -> dict[str, Any]:
    """Return a warning as replies hold it.

    Without a `cure` of its own it names its code's usual option. `answers` lists everything that
    may be true of the data. `accepting` adds that all is right, unless one of them says so already
    with `giving(accept=code)`.
    """
    kind = WARNINGS[code]
    if cure is None:
        cure = ((kind.option, None),) if kind.option else ()
    return {
        "code": code,
        "message": message,
        "may_change_volume": kind.may_change_volume,
        "cure": cure_fields(cure),
        "answers": answer_fields(answers),
        "accepted": False,
    }


def accepting(warnings: Iterable[Mapping[str, Any]], accept: Sequence[str]) -> list[dict[str, Any]]:
    """Mark the warnings that the user has accepted, and offer to accept each remaining doubt.

    It may be applied again with more codes, as a study does to the results of its items.
    """
    return [
        {**warning, "accepted": True, "may_change_volume": False, "answers": []}
        if warning["code"] in accept
        else {**warning, "answers": _with_acceptance(warning, accept)}
        for warning in warnings
    ]


def _with_acceptance(warning: Mapping[str, Any], accept: Sequence[str]) -> list[dict[str, Any]]:
    """A cure replaces an option's values, so one that accepts lists the earlier codes too."""
    cure = cure_fields(giving(accept=[*accept, warning["code"]]))
    answers = [
        answer | {"cure": cure} if _accepts(answer) else answer for answer in warning["answers"]
    ]
    if warning["may_change_volume"] and not any(map(_accepts, answers)):
        answers.append({"label": RIGHT_AS_IT_IS, "cure": cure})
    return answers


def _accepts(answer: Mapping[str, Any]) -> bool:
    return {setting["option"] for setting in answer["cure"]} == {"accept"}
