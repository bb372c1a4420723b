"""Makes the routes that take a JSON model and return one, or its results as CSV."""

from collections.abc import Awaitable, Callable, Coroutine
from functools import partial
from typing import Any, get_type_hints

from fastapi import APIRouter
from fastapi.routing import APIRoute
from pydantic import BaseModel
from pydantic_core import to_json
from starlette.requests import Request
from starlette.responses import Response

from cavalieri.api.bodies import decode_json
from cavalieri.api.formats import DATA_FORMATS, data_response, format_parameter, wanted_format
from cavalieri.api.refusals import DOCUMENTED
from cavalieri.api.workload import Admitted, Work
from cavalieri.common.errors import InputError
from cavalieri.schemas.parsing import parse

# A stack in a body this small takes less time than the hand-over to a thread is worth.
_SMALL_BYTES = 4096
OR_AS_CSV: dict[str, Any] = {
    "responses": {200: {"content": {"text/csv": {"schema": {"type": "string"}}}}},
    "openapi_extra": {"parameters": [format_parameter(DATA_FORMATS)]},
}


def json_router(
    tag: str, work: Work, if_small: Callable[[Any], Awaitable[object]] | None = None
) -> APIRouter:
    """Return a router for routes of the form `def endpoint(request: Model) -> Reply`.

    FastAPI describes each from that signature. Decoding, validation, the work and encoding then
    run as one job, with the same validation as the Python API. `if_small` stands in for the
    endpoint on small bodies, and runs on the event loop. A route declared with `**OR_AS_CSV`
    also answers `format` and `Accept: text/csv`.
    """

    class JsonRoute(APIRoute):
        def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
            model = get_type_hints(self.endpoint)["request"]
            offers_csv = self.openapi_extra == OR_AS_CSV["openapi_extra"]

            async def handle(request: Request) -> Response:
                async with Admitted(request) as admitted:
                    if if_small and len(admitted.body) <= _SMALL_BYTES:
                        return _as_json(await if_small(parse(model, decode_json(admitted.body))))
                    send = (
                        partial(data_response, wanted=_wanted(request)) if offers_csv else _as_json
                    )
                    return await admitted.run(partial(_answer, self.endpoint, model, send), work)

            return handle

    return APIRouter(tags=[tag], route_class=JsonRoute, responses=DOCUMENTED)


def _wanted(request: Request) -> str:
    accept = request.headers.get("accept", "")
    try:
        return wanted_format(request.query_params.multi_items(), accept, DATA_FORMATS)
    except InputError as error:
        raise error.within("query") from None


def _as_json(reply: object) -> Response:
    return Response(to_json(reply), media_type="application/json")


def _answer(
    endpoint: Callable[[Any], Any],
    model: type[BaseModel],
    send: Callable[[Any], Response],
    body: bytes,
) -> Response:
    return send(endpoint(parse(model, decode_json(body))))
