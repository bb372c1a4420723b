"""A child process that answers large bodies.

Parsing, validating, freeing and encoding a large body are single calls that hold the interpreter
lock, so in a thread they would stop the event loop. The child takes pickled jobs on its standard
input, and ends as soon as that closes: it cannot outlive the service, however the service ends.
"""

import contextlib
import gc
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import traceback
import weakref
from collections.abc import Callable
from importlib import import_module
from typing import IO, Any, TypeVar, cast

from cavalieri.common.errors import InputError

T = TypeVar("T")

# Well above the longest job within the limits: only a child that hangs is ended by this.
JOB_SECONDS = 300


class Failure(Exception):
    """The kind and place of an exception, without its text, which may quote the request."""

    def __init__(self, kind: str, place: str) -> None:
        super().__init__(kind, place)
        self.kind, self.place = kind, place

    @classmethod
    def of(cls, error: Exception) -> "Failure":
        if isinstance(error, Failure):
            return error
        return cls(type(error).__name__, "".join(traceback.format_tb(error.__traceback__)))


class Child:
    """Started by its first job, and again if it has died. For one thread at a time."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self.stop: Callable[[], object] = lambda: None

    def run(self, answer: Callable[[bytes], T], body: bytes) -> T:
        """`answer(body)`. Both `answer` and what it returns must pickle."""
        process = self._running()
        assert process.stdin and process.stdout  # noqa: PT018
        watchdog = threading.Timer(JOB_SECONDS, process.kill)
        watchdog.daemon = True
        watchdog.start()
        try:
            _send((pickle.dumps(answer), body), process.stdin)
            outcome = pickle.load(process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            self.stop()
            raise Failure("ChildEnded", f"exit status {process.returncode}") from None
        except BaseException:
            self.stop()  # or the rest of this reply would be taken for the next job's
            raise
        finally:
            watchdog.cancel()
        if isinstance(outcome, InputError | Failure):
            raise outcome
        return cast(T, outcome)

    def _running(self) -> subprocess.Popen[bytes]:
        if self._process is None or self._process.poll() is not None:
            self.stop()
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", f"import {__name__} as child; child.serve()"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            )
            self.stop = weakref.finalize(self, _end, self._process)
        return self._process


def _end(process: subprocess.Popen[bytes]) -> None:
    with contextlib.suppress(OSError), process:
        process.kill()


def _send(message: object, pipe: IO[bytes]) -> None:
    pickle.dump(message, pipe, pickle.HIGHEST_PROTOCOL)
    pipe.flush()


def collect_garbage_rarely() -> None:
    """What is loaded by now stays for good, and a large batch allocates much that is no garbage."""
    gc.freeze()
    gc.set_threshold(200_000)


def serve() -> None:
    # Ctrl-C and service managers signal every process, and the job in hand should still finish.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    # The pipes move aside, so that no library writes to one, or (on Windows) blocks on the other.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nothing = os.open(os.devnull, os.O_RDWR)
    os.dup2(nothing, 0)
    os.dup2(nothing, 1)
    jobs: queue.SimpleQueue[tuple[bytes, bytes]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, jobs), daemon=True).start()
    import_module("cavalieri.api.app")  # first, or every collection would go through all of it
    collect_garbage_rarely()
    try:
        while True:
            _send(_outcome(*jobs.get()), replies)
            gc.collect()
    finally:
        os._exit(1)


def _listen(requests: IO[bytes], jobs: queue.SimpleQueue[tuple[bytes, bytes]]) -> None:
    try:
        while True:
            jobs.put(pickle.load(requests))
    finally:
        os._exit(0)


def _outcome(answer: bytes, body: bytes) -> Any:
    try:
        return pickle.loads(answer)(body)
    except InputError as error:
        return InputError(error.detail)
    except Exception as error:
        return Failure.of(error)
