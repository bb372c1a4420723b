"""Long work leaves the event loop, a few jobs at a time."""

import asyncio
from collections.abc import AsyncIterator, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager
from typing import Literal, Self, TypeVar

from starlette.requests import ClientDisconnect, Request

from cavalieri.api.access import require_key
from cavalieri.api.bodies import Bodies
from cavalieri.api.child import Child
from cavalieri.api.refusals import busy
from cavalieri.api.settings import Settings
from cavalieri.common.errors import InputError

T = TypeVar("T")

Work = Literal["bounded", "simulation", "unpacking"]
"""`bounded` work grows only with the body, or has a low limit."""

# Larger bodies take turns, since each can need some fifteen times its size in memory.
LARGE_BYTES = 2 * 2**20
# Up to this size, no single call keeps the interpreter from the event loop for long.
CHILD_BYTES = 256 * 2**10
_PATIENCE_SECONDS = 15


class Lane:
    """Runs `jobs` at once, while `waiting` more may queue. A lane of one may have a child."""

    def __init__(self, jobs: int, waiting: int, child: Child | None = None) -> None:
        self._child = child
        self._pool = ThreadPoolExecutor(jobs, thread_name_prefix="cavalieri")
        self._turn = asyncio.Semaphore(jobs)
        self._room = jobs + waiting

    async def run(self, answer: Callable[[bytes], T], body: bytes) -> T:
        call = self._child.run if self._child and len(body) > CHILD_BYTES else _detached
        return await asyncio.get_running_loop().run_in_executor(self._pool, call, answer, body)

    @asynccontextmanager
    async def turn(self) -> AsyncIterator[None]:
        """To be held while a job runs."""
        if self._room == 0:
            raise busy()
        self._room -= 1
        try:
            try:
                async with asyncio.timeout(_PATIENCE_SECONDS):
                    await self._turn.acquire()
            except TimeoutError:
                raise busy() from None
            try:
                yield
            finally:
                self._turn.release()
        finally:
            self._room += 1


class Workload:
    """Separate lanes, so that short jobs never queue behind long ones."""

    def __init__(self, settings: Settings) -> None:
        self.bodies = Bodies()
        self._short = Lane(settings.max_jobs, 4 * settings.max_waiting)
        self._simulations = Lane(settings.max_jobs, settings.max_waiting)
        self._children = Child(), Child()
        self._medium = Lane(1, 4 * settings.max_waiting, self._children[0])
        self._large = Lane(1, settings.max_waiting, self._children[1])

    def lane(self, work: Work, size: int) -> Lane:
        if size > LARGE_BYTES or work == "unpacking":
            return self._large
        if work == "simulation":
            return self._simulations
        return self._medium if size > CHILD_BYTES else self._short

    def close(self) -> None:
        for child in self._children:
            child.stop()


class Admitted:
    """A request that may ask and for whose body there is room, for as long as it is held."""

    body: bytes

    def __init__(self, request: Request) -> None:
        self._request = request
        self._workload: Workload = request.app.state.workload

    async def __aenter__(self) -> Self:
        require_key(self._request)
        self.body = await self._workload.bodies.read(self._request)
        return self

    async def __aexit__(self, *exception: object) -> None:
        self._workload.bodies.release(self.body)
        self.body = b""

    async def run(self, answer: Callable[[bytes], T], work: Work) -> T:
        """`answer(body)`, off the event loop. It may run in a child, so it must pickle."""
        lane = self._workload.lane(work, len(self.body))
        # After the body, the only message left to come is that the client has gone.
        gone = asyncio.ensure_future(self._request.receive())
        try:
            async with lane.turn():
                if gone.done():
                    raise ClientDisconnect
                return await lane.run(answer, self.body)
        finally:
            gone.cancel()


def _detached(answer: Callable[[bytes], T], body: bytes) -> T:
    """A refusal's traceback would keep the parsed body alive until the next garbage collection."""
    try:
        return answer(body)
    except InputError as error:
        detail = error.detail
    raise InputError(detail)
