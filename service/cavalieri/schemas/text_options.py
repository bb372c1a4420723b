"""Options that arrive as text, in a query string or on the command line."""

import contextlib
from collections.abc import Iterable
from functools import cache
from typing import Any

from pydantic import BaseModel

from cavalieri.common.errors import InputError
from cavalieri.common.messages import Aside, say
from cavalieri.schemas.parsing import MAX_NAME_LENGTH, M, parse


@cache
def _types(model: type[BaseModel]) -> dict[str, set[str]]:
    """Return the JSON types that each field takes."""
    return {
        name: _types_in(schema) for name, schema in model.model_json_schema()["properties"].items()
    }


def _types_in(schema: dict[str, Any]) -> set[str]:
    return set().union(*map(_types_in, schema["anyOf"])) if "anyOf" in schema else {schema["type"]}


def is_repeatable(model: type[BaseModel], name: str) -> bool:
    return "array" in _types(model).get(name, ())


def parse_text(model: type[M], pairs: Iterable[tuple[str, str]]) -> M:
    """Return names and values as a `model`. A value left empty counts as not given."""
    data: dict[str, Any] = {}
    for name, text in pairs:
        if is_repeatable(model, name):
            data.setdefault(name, []).extend([text] if text else [])
        elif name in data:
            message = "This is given twice: give it once."
            raise InputError.at([name[:MAX_NAME_LENGTH]], message, "contradiction")
        elif text or name not in model.model_fields:
            data[name] = _typed(name, text, _types(model).get(name, set()))
    return parse(model, data)


def _typed(name: str, text: str, types: set[str]) -> str | float | bool:
    """Return `text` as the JSON value that its field takes."""
    if "boolean" in types:
        if text.lower() not in ("true", "false"):
            raise InputError.at([name], "Must be true or false.", "bool_parsing")
        return text.lower() == "true"
    with contextlib.suppress(ValueError):
        if "integer" in types:
            return int(text)
        if "number" in types:
            return float(text)
    if types & {"integer", "number"} and "string" not in types:
        example = "3" if "integer" in types else "0.04, with a decimal point and no unit"
        message = say("Must be a number{}.", Aside(f" such as {example}"))
        raise InputError.at([name], message, "float_parsing")
    return text
