"""Reads workbooks in the formats xlsx, xls and ods."""

import io
import marshal
import os
import subprocess
import sys
import zipfile

from cavalieri.common.errors import InputError
from cavalieri.common.messages import names, say
from cavalieri.reading.tables.cells import workbook_process
from cavalieri.reading.tables.cells.sheet import MAX_CELLS, MAX_ROWS, Sheet, too_large

MAX_UNPACKED_BYTES = 100 * 2**20
_SECONDS = 20
_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
SIGNATURES = (_ZIP, _OLE)


def is_workbook(content: bytes) -> bool:
    """Tell whether a file begins as a workbook does."""
    return content.startswith(SIGNATURES)


def read_workbook(content: bytes, wanted: str | None) -> list[Sheet]:
    """Return the sheet that is `wanted`, or else all the visible ones."""
    choice = (wanted or "").encode(errors="replace").hex()
    command = [sys.executable, "-P", workbook_process.__file__, str(MAX_CELLS), choice]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    try:
        done = subprocess.run(
            command, input=content, capture_output=True, timeout=_SECONDS, env=environment
        )
    except subprocess.TimeoutExpired:
        raise too_large() from None
    if done.returncode == workbook_process.LOCKED:
        raise InputError.at([], "The workbook has a password: save it without one.", "bad_workbook")
    if done.returncode == workbook_process.UNREADABLE:
        raise _unreadable()
    if done.returncode == 1:
        raise RuntimeError("the workbook reader did not start")
    if done.returncode:
        raise too_large()
    titles, sheets = marshal.loads(done.stdout)
    if wanted and not sheets:
        message = say("No such sheet. Choose from {}.", names(titles))
        raise InputError.at(["sheet"], message, "no_sheet")
    if any(len(rows) > MAX_ROWS for rows in sheets.values()):
        raise too_large()
    return [Sheet(rows, name) for name, rows in sheets.items()]


def check_unpacked_size(contents: list[bytes]) -> None:
    """Refuse workbooks that would unpack to more than the limit, all together."""
    if sum(map(_unpacked_size, contents)) > MAX_UNPACKED_BYTES:
        message = say(
            "The limit for workbooks is {} MiB unpacked: save the table alone, as CSV.",
            MAX_UNPACKED_BYTES // 2**20,
        )
        raise InputError.at([], message, "too_long")


def _unpacked_size(content: bytes) -> int:
    """Return the size that an archive declares. A false one meets the reader's other limits."""
    if not content.startswith(_ZIP):
        return 0
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return 0  # the reader says what is wrong with it


def _unreadable() -> InputError:
    message = "This is not a workbook, or it is damaged: save it again as xlsx or CSV."
    return InputError.at([], message, "bad_workbook")
