"""How much of a server's time and memory the label images and outlines of one request may take."""

from collections import Counter
from collections.abc import Mapping
from typing import IO, Literal

from cavalieri.common.errors import InputError
from cavalieri.common.messages import say

Cost = Literal[
    "voxels",
    "bytes of voxels",
    "slices",
    "runs of equal voxels",
    "bytes in one PNG or one strip of a TIFF",
    "bytes of outlines or text",
    "outlines",
    "vertices",
    "pixels of outline",
]
Limits = Mapping[Cost, int]

NO_LIMITS: Limits = {}
SERVER_LIMITS: Limits = {
    "voxels": 1_000_000_000,
    "bytes of voxels": 2_200_000_000,
    "slices": 20_000,
    "runs of equal voxels": 50_000_000,
    "bytes in one PNG or one strip of a TIFF": 150_000_000,
    "bytes of outlines or text": 34_000_000,
    "outlines": 20_000,
    "vertices": 2_000_000,
    "pixels of outline": 50_000_000,
}


class Allowance:
    """What the files of one request have used of their limits so far."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._spent = Counter[Cost]()

    def left(self, cost: Cost) -> int | None:
        """Return how much may still be spent, or None if there is no limit."""
        return self._limits[cost] - self._spent[cost] if cost in self._limits else None

    def check(self, cost: Cost, amount: int) -> None:
        """Refuse work that would pass a limit."""
        if (left := self.left(cost)) is not None and amount > left:
            message = say(
                "The limit for a request is {:,} {}, and this file passes it. Send less at a time, "
                "or use the command line or Python, which have no such limit.",
                self._limits[cost],
                cost,
            )
            raise InputError.at([], message, "too_long")

    def spend(self, cost: Cost, amount: int) -> None:
        """Count work before it is done. Refused work is not counted, so it spoils no other file."""
        self.check(cost, amount)
        self._spent[cost] += amount

    def read(self, stream: IO[bytes]) -> bytes:
        """Return a file of outlines, of which no more is unpacked than the limit allows."""
        left = self.left("bytes of outlines or text")
        data = stream.read(-1 if left is None else left + 1)
        self.spend("bytes of outlines or text", len(data))
        return data
