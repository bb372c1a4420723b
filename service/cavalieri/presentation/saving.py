"""Writes a report to the user's disk."""

import os
from pathlib import Path

from cavalieri.common.errors import InputError


def check_report_name(path: str | os.PathLike[str]) -> None:
    """With its name forgotten, `--report *.csv` would otherwise write over the first table."""
    if Path(path).suffix.lower() not in (".html", ".htm"):
        message = "Give a name that ends in .html, such as report.html."
        raise InputError.at(["report"], message, "no_file")


def write_report(path: str | os.PathLike[str], content: bytes) -> None:
    try:
        Path(path).expanduser().write_bytes(content)
    except OSError as error:
        message = f"Cannot write the file: {error.strerror}. Choose another place."
        raise InputError.at(["report"], message, "no_file") from None
