"""Puts the routes, the error handlers and the middleware together as one app."""

import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import FastAPI
from fastapi.middleware.cors import CORSMiddleware
from fastapi.middleware.gzip import GZipMiddleware
from fastapi_offline import FastAPIOffline

from cavalieri.api.child import collect_garbage_rarely
from cavalieri.api.observing import Observer
from cavalieri.api.refusals import install_handlers
from cavalieri.api.routes import ROUTERS
from cavalieri.api.settings import Settings
from cavalieri.api.workload import Workload
from cavalieri.version import __version__

_DESCRIPTION = """Volumes from section areas and positions, with error bars that hold on uneven
sections. Report `volume` with its `ce` or `interval`, and read `warnings`. The intervals cover
sampling error, not shrinkage or tracing bias."""
# A smaller reply, such as that for one stack, is sent sooner as it is.
_COMPRESSED_BYTES = 8192


@asynccontextmanager
async def _lifespan(app: FastAPI) -> AsyncIterator[None]:
    # The event loop waits this long for a job's thread each time it wants the interpreter back.
    sys.setswitchinterval(0.001)
    collect_garbage_rarely()
    yield
    app.state.workload.close()


def create_app(settings: Settings | None = None) -> FastAPI:
    settings = settings or Settings.from_environment()
    app = FastAPIOffline(
        title="Cavalieri",
        version=__version__,
        description=_DESCRIPTION,
        redoc_url=None,
        swagger_ui_parameters={"validatorUrl": None},
        lifespan=_lifespan,
        telemetry={"tracing": False, "metrics": False, "logs": False, "auto_configure": False},
    )
    app.state.settings, app.state.workload = settings, Workload(settings)
    install_handlers(app)
    # Added flat and first: matching through included routers costs a fifth of a small request.
    app.router.routes[:0] = [route for router in ROUTERS for route in router.routes]
    if origins := settings.cors_origins.replace(",", " ").split():
        app.add_middleware(
            CORSMiddleware,
            allow_origins=origins,
            allow_methods=["GET", "POST"],
            allow_headers=["Authorization", "X-API-Key", "X-Request-ID"],
            expose_headers=["Retry-After", "X-Request-ID", "X-Cavalieri-Version"],
        )
    # Level 1 gets most of the saving in a quarter of the default's time.
    app.add_middleware(GZipMiddleware, minimum_size=_COMPRESSED_BYTES, compresslevel=1)
    app.add_middleware(Observer)
    _describe_key(app)
    return app


def _describe_key(app: FastAPI) -> None:
    """Give /docs its Authorize button. The empty alternative says that a key is optional."""
    generate = app.openapi

    def with_key() -> dict[str, object]:
        schema = generate()
        schema["components"]["securitySchemes"] = {"key": {"type": "http", "scheme": "bearer"}}
        schema["security"] = [{}, {"key": []}]
        return schema

    app.openapi = with_key  # type: ignore[method-assign]
