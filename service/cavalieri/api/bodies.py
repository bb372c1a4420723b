"""Reading request bodies within the limits."""

import asyncio
import codecs
from typing import Any

from pydantic_core import from_json
from starlette.requests import ClientDisconnect, Request

from cavalieri.api.refusals import Refused, busy
from cavalieri.common.errors import InputError
from cavalieri.common.limits import MAX_BODY_BYTES

# Parsed, an empty list or a short key takes some thirty times its bytes. No valid request comes
# near this many, so counting them first bounds the memory.
MAX_JSON_PARTS = 1_000_000
MAX_HELD_BYTES = 4 * MAX_BODY_BYTES
UPLOAD_SECONDS = 120
_ALWAYS_ADMITTED = 2**16


class Bodies:
    """Keeps count of the bytes that all requests in flight hold."""

    def __init__(self) -> None:
        self._held = 0

    async def read(self, request: Request) -> bytes:
        """Return the body, or refuse it as soon as it is too large. `release` it when done."""
        if int(request.headers.get("content-length", 0)) > MAX_BODY_BYTES:
            raise _too_large()
        body = bytearray()
        try:
            async with asyncio.timeout(UPLOAD_SECONDS):
                while await self._receive(request, body):
                    pass
        except BaseException as error:
            self.release(body)
            body.clear()
            if isinstance(error, TimeoutError):
                message = f"The limit for an upload is {UPLOAD_SECONDS} seconds: send it again."
                raise Refused(408, "timeout", message, ["body"]) from None
            raise
        return bytes(body)

    def release(self, body: bytes | bytearray) -> None:
        self._held -= len(body)

    async def _receive(self, request: Request, body: bytearray) -> bool:
        """Add the next chunk, and return whether more follow."""
        message = await request.receive()
        if message["type"] != "http.request":
            raise ClientDisconnect
        chunk = message.get("body", b"")
        body += chunk
        self._held += len(chunk)
        if len(body) > MAX_BODY_BYTES:
            raise _too_large()
        if self._held > MAX_HELD_BYTES and len(body) > _ALWAYS_ADMITTED:
            raise busy()
        return bool(message.get("more_body"))


def _too_large() -> Refused:
    message = f"The limit is {MAX_BODY_BYTES // 2**20} MiB: split the request."
    return Refused(413, "body_too_large", message, ["body"])


def decode_json(body: bytes) -> Any:
    """Parse the JSON in `body`, whatever its Content-Type, with or without a byte-order mark."""
    if len(body) > MAX_JSON_PARTS and sum(map(body.count, b'[{"')) > MAX_JSON_PARTS:
        message = (
            f"The limit is {MAX_JSON_PARTS:,} opening brackets and quotation marks: split the "
            "request, and write numbers without quotes."
        )
        raise InputError.at([], message, "too_long")
    try:
        if body.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            return from_json(body.decode("utf-16"))
        return from_json(body.removeprefix(codecs.BOM_UTF8))
    except ValueError as error:
        raise InputError.at([], f"Send valid JSON in UTF-8: {error}.", "json_invalid") from None
