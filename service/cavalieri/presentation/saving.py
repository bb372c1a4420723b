"""Writes a report or a figure to the user's disk."""

import os
from pathlib import Path

from cavalieri.common.errors import InputError
from cavalieri.common.messages import say

PathName = str | os.PathLike[str]


def check_report_name(path: PathName) -> None:
    """Refuse a name that is not a report's, so that `--report *.csv` writes over no table."""
    if Path(path).suffix.lower() != ".htm":
        check_name("report", path, "report.html")


def write_report(path: PathName, content: bytes) -> None:
    """Write the report, or raise an InputError that says why it cannot be written."""
    write_file("report", path, content)


def check_name(option: str, path: PathName, example: str) -> None:
    """Refuse a name that does not end as the example does."""
    if Path(path).suffix.lower() != (suffix := Path(example).suffix):
        message = say("Give a name that ends in {}, such as {}.", suffix, example)
        raise InputError.at([option], message, "no_file")


def write_file(option: str, path: PathName, content: bytes) -> None:
    """Write a file, or raise an InputError about the option that named it."""
    try:
        Path(path).expanduser().write_bytes(content)
    except OSError as error:
        message = say("Cannot write the file: {}. Choose another place.", error.strerror)
        raise InputError.at([option], message, "no_file") from None
