"""Start the HTTP service and the web page."""

import errno
import os
import socket
import sys
import tempfile
import threading
import time
import webbrowser
from argparse import ArgumentParser, Namespace
from contextlib import ExitStack, closing
from http.client import HTTPConnection, HTTPException
from typing import Any

from cavalieri.common.errors import InputError

# Where to find a service that listens on every address.
_LOOPBACK = {"": "127.0.0.1", "0.0.0.0": "127.0.0.1", "::": "::1"}


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--host", help="address to listen on (default: 127.0.0.1)")
    parser.add_argument("--port", help="port to listen on (default: 8000)")
    parser.add_argument("--workers", help="number of processes (default: 1)")
    parser.add_argument("--open", action="store_true", help="open the page in a browser")
    parser.epilog = (
        "The first three and further settings can also be given as CAVALIERI_* variables."
    )


def run(arguments: Namespace) -> int:
    import uvicorn

    from cavalieri.api.observing import LOG_TIME, MULTIPROCESS_DIRECTORY
    from cavalieri.api.settings import PREFIX, Settings, unknown_variables

    # Workers are new processes, which see the flags only through the environment.
    for name in ("host", "port", "workers"):
        if (value := getattr(arguments, name)) is not None:
            os.environ[PREFIX + name.upper()] = value
    settings = Settings.from_environment()
    for name in unknown_variables():
        print(f"cavalieri: {name} is not a setting and has no effect", file=sys.stderr)
    port = _free_port(settings.host, settings.port)
    if arguments.open:
        place = _LOOPBACK.get(settings.host, settings.host), port
        threading.Thread(target=_open_when_ready, args=place, daemon=True).start()
    with ExitStack() as stack:
        if settings.workers > 1 and MULTIPROCESS_DIRECTORY not in os.environ:
            directory = tempfile.TemporaryDirectory(
                prefix="cavalieri-metrics-", ignore_cleanup_errors=True
            )
            os.environ[MULTIPROCESS_DIRECTORY] = stack.enter_context(directory)
        uvicorn.run(
            "cavalieri.api.app:create_app",
            factory=True,
            host=settings.host,
            port=port,
            workers=settings.workers,
            log_config=_logging(settings.log_level, LOG_TIME),
            access_log=False,  # it would hold the query string
            proxy_headers=False,
            server_header=False,
            # Longer than a proxy keeps an idle connection, so that the proxy closes it first.
            timeout_keep_alive=75,
            timeout_graceful_shutdown=settings.shutdown_seconds,
            timeout_worker_healthcheck=60,
        )
    return 0


def _free_port(host: str, port: int) -> int:
    """Return `port`, or the system's choice for 0. Refuse one that cannot be listened on."""
    try:
        family = min(found[0] for found in socket.getaddrinfo(host or None, port))
        with socket.create_server((host, port), family=family) as probe:
            return int(probe.getsockname()[1])
    except (OSError, UnicodeError) as error:
        other = f"choose another, as in --port {port + 1 if 1024 <= port < 65535 else 8000}"
        match getattr(error, "errno", None):
            case errno.EADDRINUSE:
                message = (
                    f"Port {port} is taken, perhaps by a running Cavalieri: stop that, or {other}."
                )
            case errno.EACCES | 10013:  # Windows has a number of its own
                message = f"Port {port} is reserved: {other}."
            case _:
                message = f"Cannot listen on {host}: give --host an address of this computer."
        raise InputError.at([], message, "bad_address") from None


def _open_when_ready(host: str, port: int) -> None:
    while not _answers(host, port):
        time.sleep(0.1)
    url = f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"
    print(f"The page is at {url} until you close this window or press Ctrl+C.", file=sys.stderr)
    if not webbrowser.open(url):
        print("cavalieri: No browser was found: open that address yourself.", file=sys.stderr)


def _answers(host: str, port: int) -> bool:
    try:
        with closing(HTTPConnection(host, port, timeout=5)) as connection:
            connection.request("GET", "/healthz")
            return connection.getresponse().status == 200
    except (OSError, HTTPException):
        return False


def _logging(level: str, time_format: str) -> dict[str, Any]:
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {
            "plain": {"format": "%(asctime)s %(levelname)s %(message)s", "datefmt": time_format}
        },
        "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
        "root": {"handlers": ["stderr"], "level": "WARNING"},
        "loggers": {
            "cavalieri": {"level": level.upper()},
            "uvicorn": {"level": level.upper()},
            # These would quote bytes of an upload.
            **{name: {"level": "CRITICAL"} for name in ("python_multipart", "tifffile", "roifile")},
        },
    }
