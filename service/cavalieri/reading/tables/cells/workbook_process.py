"""Unpacks a workbook in a process of its own, which `workbook.py` starts.

A small file can make the reader allocate without bound (one cell in the far corner is enough), or
abort. Here that ends only this process. It imports little, so it starts quickly.
"""

import io
import marshal
import re
import sys
import zipfile
from typing import Any

from cavalieri.common.memory import limit_memory

TOO_LARGE, UNREADABLE, LOCKED = 3, 4, 5
_MEMORY_BYTES = 512 * 2**20
_REPLY_BYTES = 96 * 2**20
# How xlsx and ods mark a cell that holds an error, and what makes it a cell of text.
_ERROR_MARKS = (
    (b' t="e"', b' t="str"'),
    (b' office:string-value="" calcext:value-type="error"', b""),
)
_SHEETS = re.compile(r"xl/worksheets/[^/]+\.xml|content\.xml")


def _errors_as_text(content: bytes) -> bytes:
    """Return the workbook with errors such as #REF! as text, which the reader would leave empty."""
    if not content.startswith(b"PK"):
        return content
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        changed = {}
        for name in filter(_SHEETS.fullmatch, archive.namelist()):
            sheet = archive.read(name)
            for mark, as_text in _ERROR_MARKS:
                if mark in sheet:
                    changed[name] = sheet.replace(mark, as_text)
        if not changed:
            return content
        with zipfile.ZipFile(stream := io.BytesIO(), "w") as copy:
            for name in dict.fromkeys(archive.namelist()):
                copy.writestr(name, changed.get(name) or archive.read(name))
    return stream.getvalue()


def _cell(value: Any) -> str | float:
    return float(value) if type(value) in (int, float) else str(value)


def main(max_cells: int, wanted: str) -> int:
    """Write the cells of the workbook on standard input, and return 0 or the reason why not."""
    from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

    limit_memory(_MEMORY_BYTES)
    try:
        workbook = CalamineWorkbook.from_filelike(
            io.BytesIO(_errors_as_text(sys.stdin.buffer.read()))
        )
        about = [s for s in workbook.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        chosen = [s for s in about if s.visible == SheetVisibleEnum.Visible]
        if wanted := bytes.fromhex(wanted).decode():
            chosen = (
                [s for s in about if s.name == wanted]
                or [s for s in about if s.name.strip().casefold() == wanted.strip().casefold()]
                or [s for number, s in enumerate(about, 1) if str(number) == wanted]
            )
        sheets = {}
        for name in (s.name for s in chosen):
            sheet = workbook.get_sheet_by_name(name)
            max_cells -= (sheet.total_height + 1) * (sheet.total_width + 1)
            if max_cells < 0:
                return TOO_LARGE
            sheets[name] = [list(map(_cell, row)) for row in sheet.to_python(skip_empty_area=False)]
        reply = marshal.dumps(([s.name for s in about], sheets))
    except MemoryError:
        return TOO_LARGE
    except PasswordError:
        return LOCKED
    except BaseException as error:  # a panic in the reader is no Exception
        return TOO_LARGE if "limit exceeded" in str(error) else UNREADABLE
    if len(reply) > _REPLY_BYTES:
        return TOO_LARGE
    sys.stdout.buffer.write(reply)
    return 0


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]), sys.argv[2]))
