"""Shortens the paths of users' files, for results and for reports that are passed on."""

import re
from collections.abc import Sequence
from itertools import takewhile

_LONGEST_PATH = 1000


def without_shared_folders(names: Sequence[str]) -> list[str]:
    """Return the paths without the folders that all share, and with slashes on every system.

    >>> without_shared_folders(["/home/me/WT/rat1.csv", "/home/me/KO/rat2.csv"])
    ['WT/rat1.csv', 'KO/rat2.csv']
    """
    paths = [
        [part for part in re.split(r"[\\/]+", name[-_LONGEST_PATH:]) if part != "."]
        for name in names
    ]
    folders = zip(*(path[:-1] for path in paths), strict=False)
    shared = sum(1 for _ in takewhile(lambda parts: len(set(parts)) == 1, folders))
    return ["/".join(path[shared:]) for path in paths]
