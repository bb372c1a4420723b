"""Finds the files that a folder or a wildcard stands for, on the user's own disk."""

import glob
import os
import re
import stat
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from cavalieri.common.errors import InputError
from cavalieri.common.wording import listed

_ENDINGS = (".csv", ".tsv", ".txt", ".tab", ".xls", ".xlsx", ".xlsm", ".xlsb", ".ods")
# Hidden files, and the lock files that Excel and LibreOffice keep beside an open workbook.
_NOT_DATA = (".", "~$")


class Found(NamedTuple):
    paths: list[str]
    skipped: list[str]
    is_folder: bool = False

    @property
    def remark(self) -> str:
        names = listed([Path(path).name for path in self.skipped])
        return f"Skipped {names}: hidden files, lock files, folders and files that are no tables."


def find_files(name: str) -> Found:
    """The files that `name` stands for. One that is named outright is never skipped."""
    if not os.path.lexists(name):
        name = os.path.expanduser(name)  # noqa: PTH111 (a Path would respell the rest)
    try:
        if os.path.isdir(name):  # noqa: PTH112 (for a Path, no name is the current folder)
            return _sifted(_inside(Path(name)), _ENDINGS, "The folder has")._replace(is_folder=True)
        if not os.path.lexists(name) and re.search(r"[*?[]", name):
            # On Windows, where the shell leaves wildcards to us, a bracket is only a bracket.
            matches = _matches(name.replace("[", "[[]")) or _matches(name)
            any_kind = name.endswith("*")
            return _sifted(matches, _ENDINGS if any_kind else ("",), "This matches")
    except OSError as error:
        raise InputError.at([], f"Cannot read the folder: {error.strerror}.", "no_file") from None
    return Found([name], [])


def distinct(paths: Iterable[str]) -> list[str]:
    """Each file once, however it is spelt, so that no specimen counts twice."""
    first: dict[str, str] = {}
    for path in paths:
        first.setdefault(os.path.normcase(os.path.realpath(path)), path)
    return list(first.values())


def _inside(folder: Path) -> list[str]:
    """Without tables of its own it stands for the folders in it, such as one per condition."""
    paths = list(folder.iterdir())
    if not any(_is_wanted(str(path), _ENDINGS) for path in paths):
        below = [path for path in paths if path.is_dir() and not _is_hidden(path)]
        paths = [*set(paths).difference(below), *(path for own in below for path in own.iterdir())]
    return list(map(str, paths))


def _matches(pattern: str) -> list[str]:
    return glob.glob(pattern, recursive=True)  # noqa: PTH207 (Path.glob takes no absolute pattern)


def _sifted(paths: Iterable[str], endings: tuple[str, ...], subject: str) -> Found:
    found = Found([], [])
    for path in sorted(paths, key=_natural):
        (found.paths if _is_wanted(path, endings) else found.skipped).append(path)
    if not found.paths:
        message = f"{subject} no table ({', '.join(_ENDINGS)}): check the name."
        if any(Path(path).is_dir() for path in found.skipped):
            message += " For the tables in folders below, write FOLDER/**/*.csv."
        raise InputError.at([], message, "no_file")
    return found


def _is_wanted(path: str, endings: tuple[str, ...]) -> bool:
    return path.lower().endswith(endings) and not (_is_hidden(Path(path)) or Path(path).is_dir())


def _is_hidden(path: Path) -> bool:
    if path.name.startswith(_NOT_DATA):
        return True
    return bool(getattr(path.lstat(), "st_file_attributes", 0) & stat.FILE_ATTRIBUTE_HIDDEN)


def _natural(path: str) -> tuple[list[str | int], str]:
    """rat2 comes before rat10, on every system."""
    parts = re.split(r"(\d+)", path.casefold())
    return [int(part) if k % 2 else part for k, part in enumerate(parts)], path
