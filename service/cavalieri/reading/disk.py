"""Finds the files that a folder or a wildcard stands for, on the user's own disk."""

import glob
import os
import re
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from cavalieri.common.errors import InputError
from cavalieri.common.messages import names, say
from cavalieri.reading.endings import IMAGE_ENDINGS, TABLE_ENDINGS
from cavalieri.reading.files.kinds import AnyFile, chosen, is_key, shows_segmentation
from cavalieri.reading.segmentations.source import HEAD_BYTES, Segmentation
from cavalieri.reading.tables.cells import Source

# Programs keep their settings in .dat files, so those are read only when they are named.
_TABLES = tuple(ending for ending in TABLE_ENDINGS if ending != ".dat")
# Hidden files, and the lock files that Excel and LibreOffice keep beside an open workbook.
_NOT_DATA = (".", "~$")


class Found(NamedTuple):
    """The files that a name stands for, and those beside them that were left out."""

    paths: list[str]
    skipped: list[str]
    is_folder: bool = False

    @property
    def remark(self) -> str:
        skipped = names(Path(path).name for path in self.skipped)
        return say(
            "Skipped {}: hidden files, lock files, folders and other kinds of file.", skipped
        )


def find_files(name: str, wants_drawn: bool = False) -> Found:
    """Return the files that `name` stands for. One that is named outright is never skipped.

    Of a folder with both tables and images, `wants_drawn` takes the images.
    """
    if not os.path.lexists(name):
        name = os.path.expanduser(name)  # noqa: PTH111 (a Path would respell the rest)
    try:
        if os.path.isdir(name):  # noqa: PTH112 (for a Path, no name is the current folder)
            paths = _inside(Path(name), wants_drawn)
            return _sifted(paths, _one_kind(paths, wants_drawn), "The folder has", is_folder=True)
        if not os.path.lexists(name) and re.search(r"[*?[]", name):
            # On Windows, where the shell leaves wildcards to us, a bracket is only a bracket.
            paths = _matches(name.replace("[", "[[]")) or _matches(name)
            any_kind = name.endswith("*")
            wanted = _one_kind(paths, wants_drawn) if any_kind else _ending_in(paths, ("",))
            return _sifted(paths, wanted, "This matches")
    except OSError as error:
        raise InputError.at(
            [], say("Cannot read the folder: {}.", error.strerror), "no_file"
        ) from None
    return Found([name], [])


def load(path: str) -> AnyFile:
    """Return a table with its content. An image stays on the disk, and is read as it is needed."""
    with Path(path).open("rb") as file:
        head = file.read(HEAD_BYTES)
        if file.seekable() and shows_segmentation(path, head):
            return Segmentation(path, Path(path))
        return Source(path, head + file.read())


def load_named(path: str) -> AnyFile:
    """Return the file that a command names, where "-" stands for standard input."""
    return Source(path, sys.stdin.buffer.read()) if path == "-" else load(path)


def distinct(paths: Iterable[str]) -> list[str]:
    """Return each file once, however it is spelt, so that no specimen counts twice."""
    first: dict[str, str] = {}
    for path in paths:
        first.setdefault(os.path.normcase(os.path.realpath(path)), path)
    return list(first.values())


def _inside(folder: Path, wants_drawn: bool) -> list[str]:
    """Without data of its own, a folder stands for the folders in it, such as one per condition."""
    own = list(map(str, folder.iterdir()))
    below = [path for path in map(Path, own) if path.is_dir() and not _is_hidden(path)]
    if not below or not (wants_drawn or all(map(_is_key, _ending_in(own, _TABLES)))):
        return own
    deeper = [str(path) for each in below for path in each.iterdir()]
    if _drawn(own) and (wants_drawn or not _ending_in(deeper, _TABLES)):
        return own
    return [*set(own).difference(map(str, below)), *deeper]


def _one_kind(paths: list[str], wants_drawn: bool) -> list[str]:
    """Return the tables, or the label images and outlines with their keys."""
    tables, drawn = _ending_in(paths, _TABLES), _drawn(paths)
    if not drawn:
        return tables
    return [file.name for file in chosen([*_readable(tables), *drawn], wants_drawn)]


def _drawn(paths: list[str]) -> list[Segmentation]:
    files = (Segmentation(path, Path(path)) for path in _ending_in(paths, IMAGE_ENDINGS))
    found = []
    for file in files:
        with suppress(OSError):
            if shows_segmentation(file.name, b"") or shows_segmentation(file.name, file.head):
                found.append(file)
    return found


def _readable(paths: list[str]) -> Iterator[Source]:
    """Yield the tables. One that cannot be read is empty here, and fails where it is used."""
    for path in paths:
        try:
            yield Source(path, Path(path).read_bytes())
        except OSError:
            yield Source(path, b"")


def _is_key(path: str) -> bool:
    return is_key(next(_readable([path])))


def _matches(pattern: str) -> list[str]:
    return glob.glob(pattern, recursive=True)  # noqa: PTH207 (Path.glob takes no absolute pattern)


def _sifted(paths: list[str], wanted: list[str], subject: str, is_folder: bool = False) -> Found:
    skipped = sorted(set(paths).difference(wanted), key=_natural)
    if not wanted:
        message = say(
            "{} no table ({}), label image or outlines: check the name.{}",
            subject,
            ", ".join(_TABLES),
            " For the tables in folders below, write FOLDER/**/*.csv."
            * any(Path(path).is_dir() for path in skipped),
        )
        raise InputError.at([], message, "no_file")
    return Found(sorted(wanted, key=_natural), skipped, is_folder)


def _ending_in(paths: list[str], endings: tuple[str, ...]) -> list[str]:
    fitting = (path for path in paths if path.lower().endswith(endings))
    return [path for path in fitting if not (_is_hidden(Path(path)) or Path(path).is_dir())]


def _is_hidden(path: Path) -> bool:
    if path.name.startswith(_NOT_DATA):
        return True
    return bool(getattr(path.lstat(), "st_file_attributes", 0) & stat.FILE_ATTRIBUTE_HIDDEN)


def _natural(path: str) -> tuple[list[str | int], str]:
    """Return a key by which rat2 comes before rat10, on every system."""
    parts = re.split(r"(\d+)", path.casefold())
    return [int(part) if k % 2 else part for k, part in enumerate(parts)], path
