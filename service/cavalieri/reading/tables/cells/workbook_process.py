"""Unpacks a workbook in a process of its own, which `workbook.py` starts.

A small file can make the reader allocate without bound (one cell in the far corner is enough), or
abort. Here that ends only this process. It imports little, so it starts quickly.
"""

import io
import marshal
import sys
from typing import Any

from cavalieri.common.memory import limit_memory

TOO_LARGE, UNREADABLE, LOCKED = 3, 4, 5
_MEMORY_BYTES = 512 * 2**20
_REPLY_BYTES = 96 * 2**20


def _cell(value: Any) -> str | float:
    return float(value) if type(value) in (int, float) else str(value)


def main(max_cells: int, wanted: str) -> int:
    from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

    limit_memory(_MEMORY_BYTES)
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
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
