"""Validation, with Pydantic's errors turned into bounded ones that name the cure."""

from typing import TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from cavalieri.common.errors import Detail, InputError
from cavalieri.common.messages import Aside, Share, say
from cavalieri.schemas.suggestions import unknown_field

M = TypeVar("M", bound=BaseModel)

MAX_FAULTS = 20
MAX_NAME_LENGTH = 60
_UNQUOTED = Aside(", written without quotes")
_NOT_A_NUMBER = say("Must be a number{}.", _UNQUOTED)
_NOT_AN_OBJECT = "Must be an object with named fields."
_MESSAGES = {
    "missing": "This field is required: add it.",
    "finite_number": "Must be finite: replace NaN or infinity (a lost section's area is null).",
    "float_type": _NOT_A_NUMBER,
    "float_parsing": _NOT_A_NUMBER,
    "int_type": say("Must be a whole number{}.", _UNQUOTED),
    "bool_type": say("Must be true or false{}.", _UNQUOTED),
    "list_type": "Must be a list, in square brackets even if it has one value.",
    "model_type": _NOT_AN_OBJECT,
    "dict_type": _NOT_AN_OBJECT,
    "greater_than": "Must be greater than {gt:,.16g}: correct the value.",
    "greater_than_equal": "Must be at least {ge:,.16g}: correct the value.",
    "less_than": "Must be less than {lt:,.16g}: correct the value.",
    "less_than_equal": "Must be at most {le:,.16g}, the limit: correct the value or its unit.",
    "too_long": "The limit is {max_length:,} entries: send fewer.",
    "too_short": "Needs at least {min_length:,} entry or entries: add the missing ones.",
}


def parse(model: type[M], data: object) -> M:
    """Return `data` as a `model`, or raise an InputError that repeats none of the values."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        faults = error.errors(include_url=False)[:MAX_FAULTS]
        raise InputError([detail for f in faults for detail in _explain(model, f)]) from None


def _explain(model: type[BaseModel], fault: ErrorDetails) -> list[Detail]:
    loc = [part[:MAX_NAME_LENGTH] if isinstance(part, str) else part for part in fault["loc"]]
    kind, context = fault["type"], fault.get("ctx", {})
    cause = context.get("error")
    if isinstance(cause, InputError):
        return cause.within(*loc).detail
    if kind == "extra_forbidden":
        message = unknown_field(model, loc)
    elif kind in ("float_type", "int_type") and fault["input"] is None:
        message = "Must be a number, not null."
        if "positions" in loc or "gaps" in loc:
            message += " Place a lost section where it was meant to be, or leave it out altogether."
    elif 0 < (bound := context.get("lt", context.get("le", 0))) <= 1:
        template = (
            "Must be less than {}{}." if "lt" in context else "Must be at most {}, the limit{}."
        )
        message = say(template, Share(bound), Aside(": give a fraction, such as 0.05 for 5%"))
    elif kind in _MESSAGES:
        message = _MESSAGES[kind].format(**context) if context else _MESSAGES[kind]
    else:
        message = str(cause or fault["msg"])
    return [{"loc": loc, "msg": message, "type": kind}]
