"""Runs jobs in a child process: the standard library's process pool, with one worker.

Parsing, validating, freeing and encoding a large body are single calls that hold the interpreter
lock, so in a thread they would stop the event loop. The pool cannot end a job that hangs, and would
outlive a service that is killed, so the child sees to both itself.
"""

import faulthandler
import gc
import multiprocessing
import os
import signal
import threading
import traceback
from collections.abc import Callable
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import TypeVar

from cavalieri.common.errors import InputError

T = TypeVar("T")

# Well above the longest job within the limits: only a child that hangs is ended by this.
JOB_SECONDS: float = 300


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


def detached(answer: Callable[[bytes], T], body: bytes) -> T:
    """Return `answer(body)`, and raise a refusal afresh.

    Its own traceback would keep the parsed body alive until the next garbage collection.
    """
    try:
        return answer(body)
    except InputError as error:
        detail = error.detail
    raise InputError(detail)


class Child:
    """A process that is started by its first job, and again if it has died."""

    def __init__(self) -> None:
        self._pool: ProcessPoolExecutor | None = None

    def submit(self, answer: Callable[[bytes], T], body: bytes) -> Future[T]:
        """Start `answer(body)`. Both `answer` and what it returns must pickle."""
        if self._pool:
            try:
                return self._pool.submit(_run, answer, body, JOB_SECONDS)
            except BrokenProcessPool:
                self._pool.shutdown(wait=False)
        # A fork would copy the service's threads' locks and its listening socket.
        self._pool = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _prepare)
        return self._pool.submit(_run, answer, body, JOB_SECONDS)

    def stop(self) -> None:
        """End the process once it has no job, and free what the pool holds."""
        if self._pool:
            self._pool.shutdown()
            self._pool = None


def kill_children() -> None:
    """End every child at once, so that no job can hold up the service's exit."""
    for process in multiprocessing.active_children():
        process.kill()


def collect_garbage_rarely() -> None:
    """Spare the collector what is loaded by now, and the many live objects of a large batch."""
    gc.freeze()
    gc.set_threshold(200_000)


def _prepare() -> None:
    # Ctrl-C and service managers signal every process, and the job in hand should still finish.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    threading.Thread(target=_end_with_the_service, daemon=True).start()


def _end_with_the_service() -> None:
    if service := multiprocessing.parent_process():
        service.join()
        os._exit(0)


def _run(answer: Callable[[bytes], T], body: bytes, seconds: float) -> T:
    """Do one job in the child, which ends itself if that takes longer than `seconds`."""
    gc.collect()  # what the last job left
    collect_garbage_rarely()  # now that this job's modules are loaded
    faulthandler.dump_traceback_later(seconds, exit=True)
    try:
        return detached(answer, body)
    except InputError:
        raise
    except Exception as error:
        raise Failure.of(error) from None
    finally:
        faulthandler.cancel_dump_traceback_later()
