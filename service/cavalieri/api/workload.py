"""Takes long work off the event loop, and limits how many jobs run and wait."""

import asyncio
from collections.abc import AsyncIterator, Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import asynccontextmanager
from typing import Literal, Self, TypeVar

from starlette.requests import ClientDisconnect, Request

from cavalieri.api.access import require_key
from cavalieri.api.bodies import Bodies
from cavalieri.api.child import Child, detached, kill_children
from cavalieri.api.refusals import busy
from cavalieri.api.settings import Settings

T = TypeVar("T")

Work = Literal["bounded", "simulation", "unpacking"]
"""What a route's work costs. `bounded` work grows only with the body, or has a low limit. A
`simulation` may take seconds, and `unpacking` much memory, however small the body is."""

# Larger bodies take turns, since each can need some fifteen times its size in memory.
LARGE_BYTES = 2 * 2**20
# Up to this size, no single call keeps the interpreter from the event loop for long.
CHILD_BYTES = 256 * 2**10
_PATIENCE_SECONDS = 15


class Threads:
    """Runs jobs in threads of this process, as `Child` does in another."""

    def __init__(self, count: int) -> None:
        self._pool = ThreadPoolExecutor(count, thread_name_prefix="cavalieri")

    def submit(self, answer: Callable[[bytes], T], body: bytes) -> Future[T]:
        return self._pool.submit(detached, answer, body)


class Lane:
    """Lets `runner` have `jobs` at once, while `waiting` more may queue."""

    def __init__(self, runner: Threads | Child, jobs: int, waiting: int) -> None:
        self.runner = runner
        self._turn = asyncio.Semaphore(jobs)
        self._room = jobs + waiting

    @asynccontextmanager
    async def turn(self) -> AsyncIterator[None]:
        """Wait for a turn and hold it, or refuse the request if the queue is full or slow."""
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
    """Sorts jobs into separate lanes, so that short ones never queue behind long ones."""

    def __init__(self, settings: Settings) -> None:
        self.bodies = Bodies()
        jobs, waiting = settings.max_jobs, settings.max_waiting
        self._short = Lane(Threads(jobs), jobs, 4 * waiting)
        self._simulations = Lane(Threads(jobs), jobs, waiting)
        self._children = Child(), Child()
        self._medium = Lane(self._children[0], 1, 4 * waiting)
        self._large = Lane(self._children[1], 1, waiting)

    def lane(self, work: Work, size: int) -> Lane:
        if size > LARGE_BYTES or work == "unpacking":
            return self._large
        if work == "simulation":
            return self._simulations
        return self._medium if size > CHILD_BYTES else self._short

    def close(self) -> None:
        kill_children()
        for child in self._children:
            child.stop()


class Admitted:
    """Checks the API key, reads the body, and reserves its memory until the request ends."""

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
        """Return `answer(body)`, computed off the event loop. It must pickle, for a child."""
        lane = self._workload.lane(work, len(self.body))
        # After the body, the only message left to come is that the client has gone.
        gone = asyncio.ensure_future(self._request.receive())
        try:
            async with lane.turn():
                if gone.done():
                    raise ClientDisconnect
                return await asyncio.wrap_future(lane.runner.submit(answer, self.body))
        finally:
            gone.cancel()
