"""Chooses the format of a reply from `format` and `Accept`, and sends a reply in it."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from pydantic_core import to_json
from starlette.responses import Response

from cavalieri.common.errors import InputError
from cavalieri.common.messages import say
from cavalieri.presentation.export import result_rows, to_csv
from cavalieri.presentation.short_table import short_csv

_MEANINGS = {
    "json": "the whole reply",
    "csv": "a row per result",
    "short": "a rounded CSV for Prism or Excel, with a row per specimen",
    "areas": "the area on each slice, as a table that /v1/tables/estimate reads back",
    "html": "a self-contained report",
}
DATA_FORMATS = ("json", "csv", "short")


def format_parameter(offered: Sequence[str]) -> dict[str, Any]:
    """Return the OpenAPI description of `format`."""
    meanings = " ".join(f"`{name}`: {_MEANINGS[name]}." for name in offered)
    return {
        "name": "format",
        "in": "query",
        "description": f"{meanings} Without it, `Accept` decides.",
        "schema": {"type": "string", "enum": list(offered)},
    }


def wanted_format(given: Iterable[tuple[str, str]], accept: str, offered: Sequence[str]) -> str:
    """Return the `format` among the given options, or else the one that `Accept` asks for."""
    if stated := {value for name, value in given if name == "format" and value}:
        if len(stated) > 1 or not stated <= set(offered):
            message = say("Give one of {} and {}.", ", ".join(offered[:-1]), offered[-1])
            raise InputError.at(["format"], message, "literal_error")
        return stated.pop()
    kinds = [part.partition(";")[0].strip().lower() for part in accept.split(",")]
    # Browsers and Java name HTML first whatever they want, so it counts only where it is alone.
    if kinds == ["text/html"] and "html" in offered:
        return "html"
    first = next((kind for kind in kinds if kind in ("text/csv", "application/json")), "")
    return "csv" if first == "text/csv" else "json"


def data_response(reply: Mapping[str, Any], wanted: str, keep_unit: bool = False) -> Response:
    """Send a reply in one of DATA_FORMATS. With `keep_unit`, the short table keeps its unit."""
    name = "numbers" if reply.get("numbers") else "volumes"
    if wanted == "csv":
        return Response(to_csv(result_rows(reply)), 200, attachment(f"{name}.csv"), "text/csv")
    if wanted == "short":
        headers = attachment(f"{name}-short.csv")
        return Response(short_csv(reply, keep_unit), 200, headers, "text/csv")
    return Response(to_json(reply), media_type="application/json")


def attachment(name: str) -> dict[str, str]:
    """Return the header that makes a browser save the reply under this name."""
    return {"Content-Disposition": f'attachment; filename="{name}"'}
