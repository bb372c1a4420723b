"""Columns that split the rows, as their cells show whatever their headers say."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import pairwise, starmap
from statistics import median

from cavalieri.common.cures import giving
from cavalieri.common.wording import quoted
from cavalieri.reading.doubts import Doubt, refusal
from cavalieri.reading.tables.layout.axis import Places
from cavalieri.reading.tables.names import continues, runs_of
from cavalieri.reading.tables.table import Column
from cavalieri.reading.tables.vocabulary import WITHIN_A_SPECIMEN, Meaning

# A column of numbers with more different values than this is a measurement, not a name.
_FEW_CODES = 30
_SAMPLED_SECTIONS = 1000
_MOST_RATERS = 6
# Two tracings of one outline seldom differ by more than this share.
_RETRACED = 0.2
_PIECES = re.compile(
    r"(.* )?(outline|contour|kontur|part|piece|teil|lobe|half|hemi\w*|lat\w*|lado|cote|roi|object"
    r"|profile|fragment|particle|polygon|blob|island|component|field|tile|eye|side)s?( .*)?"
)
_REPEATS = re.compile(
    r"\b(trac(ing|e no)|re(p|plicate|ad|ading|try|test)|run|trial|pass|attempt|round|take|version"
    r"|measur\w*|mes[su]\w*|durch\w*|iteration|occasion|scan|segmentation|delineation|user|expert"
    r"|person|technician|student|judge|\w+(ist|yst)|segmenter|coder|rater|drawer)\b"
)
_HOLES = {"hole", "holes", "subtract", "subtracted", "loch", "trou", "cutout"}
_SIDES = {"l", "r", "lh", "rh", "left", "right", "li", "re", "links", "rechts", "ipsi", "contra"}

Shared = list[list[int]]
"""Sets of rows that would be added up."""


def sharing(kept: list[int], keys: Sequence[Hashable]) -> Shared:
    """The sets of rows that have one key: of a long table, an even sample of them."""
    if len(set(keys)) == len(keys):
        return []
    rows = defaultdict(list)
    for k, key in zip(kept, keys, strict=True):
        rows[key].append(k)
    shared = [group for group in rows.values() if len(group) > 1]
    return shared[:: len(shared) // _SAMPLED_SECTIONS + 1]


def split_by(column: Column, shared: Shared) -> int:
    """How many of these sets have several names in it."""
    return sum(len({column.cells[k] for k in group} - {""}) > 1 for group in shared)


def splits_sections(column: Column, shared: Shared) -> bool:
    """Whether its few names tell apart the rows of most sections that have several."""
    split = split_by(column, shared)
    return 2 * split > max(len(shared), 2) and 1 < len(column.distinct) <= len(column.cells) / 2


def splits_specimens(column: Column, specimen: Sequence[list[str]]) -> bool:
    """Whether it tells apart more than these names of each row of the table do."""
    kinds = {key for key in set(zip(column.names, *specimen, strict=True)) if key[0]}
    return len(kinds) > len({key[1:] for key in kinds}) and 2 * len(kinds) <= len(column.cells)


def in_blocks(column: Column, kept: list[int]) -> bool:
    """Whether it names every row, and each name has one unbroken run of several."""
    if not 1 < len(set(column.cells)) <= len(column.cells) / 3 + len(column.cells) - len(kept):
        return False
    names = [column.names[k] for k in kept]
    runs = 1 + sum(a != b for a, b in pairwise(names))
    return "" not in names and 1 < runs == len(set(names)) <= len(names) / 3


def extents(column: Column, kept: list[int], places: Places) -> list[tuple[float, float]]:
    """The first and last place of each of its names, in order."""
    return sorted((min(run), max(run)) for run in _runs(column, kept, places))


def each_evenly_spaced(column: Column, kept: list[int], places: Places) -> bool:
    """Whether each of its few names has a regular series of sections to itself."""
    if not 1 < len(set(column.cells)) <= len(kept) / 3 or "" in column.cells:
        return False
    runs = [sorted(set(run)) for run in _runs(column, kept, places)]
    return all(
        len(run) > 2 and len({round(b - a, 6) for a, b in pairwise(run)}) == 1 for run in runs
    )


def run_on(column: Column, kept: list[int], places: Places) -> bool:
    """Whether the sections of each of its names follow those of the one before."""
    runs = sorted(_runs(column, kept, places), key=min) if places else []
    return all(starmap(continues, pairwise(runs)))


def _runs(column: Column, kept: list[int], places: Places) -> list[list[float]]:
    return list(runs_of(zip((column.names[k] for k in kept), places, strict=True)).values())


def overlap(runs: list[tuple[float, float]]) -> bool:
    return any(later[0] < earlier[1] for earlier, later in pairwise(runs))


def repeats_tracings(column: Column, shared: Shared, values: Places) -> bool:
    """Whether each of its few names has its own, nearly equal, area of the same sections."""
    if not shared or not splits_sections(column, shared) or len(column.distinct) > _MOST_RATERS:
        return False
    if _PIECES.fullmatch(column.header.words) or _SIDES & set(map(str.lower, column.distinct)):
        return False
    if column.numeric and not _REPEATS.search(column.header.words):
        return False  # outlines are numbered too
    spreads = []
    for group in shared:
        sums: dict[str, float] = defaultdict(float)
        for k in group:
            sums[column.names[k]] += abs(values[k] or 0.0)
        if len(sums) > 1 and max(sums.values()):
            spreads.append(1 - min(sums.values()) / max(sums.values()))
    return len(spreads) > 2 and max(spreads) > 0 and median(spreads) < _RETRACED


def refuse_holes(spare: list[Column]) -> None:
    """Outlines that are marked as holes would be added, or become a stack of their own."""
    for column in (c for c in spare if c.meaning is Meaning.UNKNOWN and len(set(c.cells)) == 2):
        if _HOLES & {*map(str.lower, column.distinct), column.header.words.removeprefix("is ")}:
            message = (
                f"{quoted(column.name)} marks some outlines as holes. Subtract each from the "
                "outline around it, and delete its row; or keep them apart with `group_by`."
            )
            raise refusal("group_by", message, "ambiguous_column", giving(group_by=column.name))


def check_sums(spare: list[Column], shared: Shared, used: list[Column]) -> Iterator[Doubt]:
    """Rows that are about to be added up should not differ in what looks like a name."""
    labels = (Meaning.UNKNOWN, Meaning.REGION, Meaning.SPECIMEN, Meaning.OTHER, *WITHIN_A_SPECIMEN)
    for column in spare:
        if column.meaning not in labels or not splits_sections(column, shared):
            continue
        cure = giving(group_by=[c.name for c in (*used, column)])
        if column.meaning is Meaning.UNKNOWN and not column.numeric:
            message = (
                f"Rows of one section differ in {quoted(column.name)}. List the columns that tell "
                "stacks apart with `group_by`; rows that differ only in others are added up."
            )
            raise refusal("group_by", message, "ambiguous_column", cure)
        if column.meaning is Meaning.OTHER and not column.header.is_a_trait:
            continue
        if not column.numeric or len(column.distinct) <= _FEW_CODES:
            message = (
                f"Outlines that differ in {quoted(column.name)} were added up. To keep them apart, "
                "name that column with `group_by`, or with `rater_column` if they are repeats."
            )
            yield Doubt("added_across", message, cure)
