"""Turns every error into a JSON reply of one shape."""

from collections.abc import Mapping
from typing import Any

from fastapi import FastAPI
from pydantic_core import to_json
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response

from cavalieri.common.errors import Detail, InputError, Location
from cavalieri.schemas.base import Refusal

DOCUMENTED: dict[int | str, dict[str, Any]] = {
    status: {"model": Refusal, "description": description}
    for status, description in {
        401: "The service asks for an API key, and none or a wrong one was sent.",
        408: "The body took too long to arrive.",
        413: "The body is larger than 32 MiB.",
        422: "The input cannot be used. Each entry names the place and the cure.",
        503: "The service is busy. Try again after `Retry-After` seconds.",
    }.items()
}
DOCUMENTED[400] = {
    "model": Refusal,
    "description": "The body broke off. In plain text: invalid HTTP, or an address over 64 KiB.",
    "content": {"text/plain": {"schema": {"type": "string"}}},
}
_ROUTING = {
    404: ("not_found", "No such route: see /docs."),
    405: ("method_not_allowed", "This route takes another method: see the Allow header."),
}


class Refused(Exception):
    """A request turned away for a reason other than its content."""

    def __init__(
        self,
        status: int,
        type: str,
        msg: str,
        loc: Location = (),
        headers: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__(msg)
        self.response = _refusal(status, [{"loc": list(loc), "msg": msg, "type": type}], headers)


def busy() -> Refused:
    message = "The service is busy: try again in a few seconds."
    return Refused(503, "busy", message, headers={"Retry-After": "5"})


def _refusal(
    status: int, detail: list[Detail], headers: Mapping[str, str] | None = None
) -> Response:
    return Response(to_json({"detail": detail}), status, headers, "application/json")


async def _respond(request: Request, error: Exception) -> Response:
    match error:
        case Refused():
            return error.response
        case InputError():
            return _refusal(422, [_located(fault) for fault in error.detail])
        case HTTPException():
            kind, message = _ROUTING.get(error.status_code, ("bad_request", error.detail))
            return Refused(error.status_code, kind, message, headers=error.headers).response
    return Refused(400, "incomplete_body", "The body broke off: send it again.").response


def _located(fault: Detail) -> Detail:
    """Put "body" before a fault's place, unless its route has placed it in the query."""
    in_query = len(fault["loc"]) > 1 and fault["loc"][0] == "query"
    return fault if in_query else {**fault, "loc": ["body", *fault["loc"]]}


def install_handlers(app: FastAPI) -> None:
    for kind in (Refused, InputError, HTTPException, ClientDisconnect):
        app.add_exception_handler(kind, _respond)
