"""Names specimens and numbers sections after their files."""

from collections import Counter
from collections.abc import Collection, Sequence

from cavalieri.common.paths import without_shared_folders
from cavalieri.reading.endings import without_ending
from cavalieri.reading.tables.names import names_one_section, numbers_in_names, tidy
from cavalieri.reading.tables.vocabulary import numbers_a_specimen


def file_paths(names: Sequence[str]) -> list[str]:
    """Return a short path for each file, without its ending. No two are alike."""
    paths = [list(map(tidy, without_ending(p).split("/"))) for p in without_shared_folders(names)]
    if len({path[-1] for path in paths}) == 1 and min(map(len, paths)) > 1:
        paths = [path[:-1] for path in paths]  # as in rat1/Results.csv and rat2/Results.csv
    short = ["/".join(path) or f"file {k}" for k, path in enumerate(paths, 1)]
    counts = Counter(short)
    return [f"{name} #{k}" if counts[name] > 1 else name for k, name in enumerate(short, 1)]


def specimen_names(paths: Collection[str]) -> dict[str, str]:
    """Return each path's last part where those all differ, and else the whole path."""
    last = {path: last_part(path) for path in paths}
    distinct = len(set(last.values())) == len(last)
    return last if distinct else {path: path.rstrip("/") for path in paths}


def last_part(path: str) -> str:
    """Return the name at the end of a path."""
    return path.rstrip("/").rpartition("/")[2]


def mark_sections(paths: Collection[str]) -> bool:
    """Tell whether each name marks its number as a section's, as rat1_s7 and vole3_012 do."""
    return all(names_one_section(p) and not numbers_a_specimen(last_part(p)) for p in paths)


def numbered_files(paths: Collection[str]) -> dict[str, dict[str, float]] | None:
    """Return each specimen's files with their section numbers, or None if a name shows none.

    >>> numbered_files(["WT/rat1_s01", "WT/rat1_s07"])
    {'WT/rat1': {'WT/rat1_s01': 1.0, 'WT/rat1_s07': 7.0}}
    """
    numbered = numbers_in_names(paths) or {}
    if len(numbered) < len(paths):
        return None
    specimens: dict[str, dict[str, float]] = {}
    for path in paths:
        specimen, number = numbered[path]
        specimens.setdefault(specimen, {})[path] = number
    return specimens
