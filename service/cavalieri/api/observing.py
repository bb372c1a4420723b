"""Request ids, the log and the metrics. None of them holds anything that a user measured."""

import json
import logging
import os
import re
import time
from contextlib import suppress
from functools import lru_cache

from prometheus_client import CollectorRegistry, Counter, Histogram, generate_latest, multiprocess
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from cavalieri.api.child import Failure
from cavalieri.api.refusals import Refused
from cavalieri.version import __version__

MULTIPROCESS_DIRECTORY = "PROMETHEUS_MULTIPROC_DIR"
LOG_TIME = "%Y-%m-%dT%H:%M:%S%z"

log = logging.getLogger("cavalieri")

_registry = CollectorRegistry()
_requests = Counter(
    "cavalieri_requests", "Requests answered.", ["route", "status"], registry=_registry
)
_seconds = Histogram(
    "cavalieri_request_seconds",
    "Time from a request's arrival to the end of its reply.",
    ["route"],
    buckets=(0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10, 60),
    registry=_registry,
)
_GOOD_ID = re.compile(rb"[\w.:-]{1,128}")
_VERSION_HEADER = (b"x-cavalieri-version", __version__.encode())
_PROBES = ("/healthz", "/metrics")


def metrics_text() -> bytes:
    """Return the metrics, summed over all workers, which leave their counts in one directory."""
    if MULTIPROCESS_DIRECTORY not in os.environ:
        return generate_latest(_registry)
    registry = CollectorRegistry()
    multiprocess.MultiProcessCollector(registry)  # type: ignore[no-untyped-call]
    return generate_latest(registry)


@lru_cache(maxsize=1024)
def _series(route: str, status: int) -> tuple[Counter, Histogram]:
    return _requests.labels(route, status), _seconds.labels(route)


class Observer:
    """Middleware that gives each request an id, counts and logs it, and turns a crash into 500."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        started, request_id, status = time.perf_counter(), _request_id(scope), 0

        async def send_marked(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                marks = (b"x-request-id", request_id), _VERSION_HEADER
                message["headers"] = [*message["headers"], *marks]
            await send(message)

        try:
            await self._app(scope, receive, send_marked)
        except Exception as error:
            failure = Failure.of(error)
            entry = {"request_id": request_id.decode(), "error": failure.kind, "at": failure.place}
            log.error(json.dumps(entry))
            if not status:
                message = "The service failed. Please report this with the reply's X-Request-ID."
                await Refused(500, "internal_error", message).response(scope, receive, send_marked)
        seconds = time.perf_counter() - started
        # The route's pattern, never the path as sent, which anyone can choose.
        route = getattr(scope.get("route"), "path", "other")
        count, duration = _series(route, status)
        count.inc()
        duration.observe(seconds)
        if log.isEnabledFor(logging.DEBUG if route in _PROBES else logging.INFO):
            _log_request(request_id.decode(), route, status, seconds)


def _log_request(request_id: str, route: str, status: int, seconds: float) -> None:
    """Write the request's line directly, as `logging` would take a tenth of a small one's time."""
    entry = f'"request_id": "{request_id}", "route": "{route}", "status": {status}'
    line = f'{time.strftime(LOG_TIME)} INFO {{{entry}, "ms": {seconds * 1000:.1f}}}\n'
    with suppress(OSError):
        os.write(2, line.encode())


def _request_id(scope: Scope) -> bytes:
    for name, value in scope["headers"]:
        if name == b"x-request-id" and _GOOD_ID.fullmatch(value):
            return bytes(value)
    return os.urandom(12).hex().encode()
