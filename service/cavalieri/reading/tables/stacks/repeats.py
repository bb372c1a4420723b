"""Finds a run of rows that stands twice, as when a program appends its results again."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

from cavalieri.common.cures import Answer
from cavalieri.common.messages import say
from cavalieri.reading.doubts import Doubt
from cavalieri.reading.tables.record import Layout
from cavalieri.reading.tables.vocabulary import Meaning

# Fewer different rows than this may recur by chance, where section numbers agree and where not.
_LEAST_NUMBERED, _LEAST_UNNUMBERED = 3, 4


def without_repeated_runs(layout: Layout) -> Layout:
    """Leave out the rows that repeat a specimen's first ones exactly, section numbers and all.

    Rows without section numbers are kept, and only raise the doubt.
    """
    axis, by_subject = layout.axis, defaultdict(list)
    for k, subject in zip(layout.kept, layout.labels.subjects, strict=True):
        by_subject[subject].append(k)
    numbered = axis.column is not None and axis.column.meaning is not Meaning.INDEX
    columns = [*layout.values, *[axis.places] * numbered]
    least = _LEAST_NUMBERED if numbered else _LEAST_UNNUMBERED
    found = [rows for rows in by_subject.values() if _copies(rows, columns, least)]
    if not found or (numbered and layout.table.repeats_its_header):  # such blocks are refused
        return layout
    # A running number or an identifier differs even between copies.
    others = [c.cells for c in layout.table.all_columns if len(set(c.cells)) < len(c.cells)]
    copies = [k for rows in found for k in _copies(rows, [*columns, *others], least)]
    if not copies:
        return layout
    doubts = (*layout.doubts, _doubt(layout, copies, numbered))
    if not numbered:
        return replace(layout, doubts=doubts)
    left_out = {**layout.left_out, **dict.fromkeys(copies, "repeats an earlier row")}
    keep, labels = [k not in left_out for k in layout.kept], layout.labels
    subjects, regions = (list(compress(own, keep)) for own in (labels.subjects, labels.regions))
    return replace(
        layout,
        kept=list(compress(layout.kept, keep)),
        left_out=left_out,
        labels=labels._replace(subjects=subjects, regions=regions),
        doubts=doubts,
    )


def _copies(rows: list[int], columns: Sequence[Sequence[object]], least: int) -> list[int]:
    """Return the rows from where the first row recurs, as far as they repeat the opening run."""

    def cells(some: list[int]) -> list[tuple[object, ...]]:
        return list(zip(*(map(column.__getitem__, some) for column in columns), strict=True))

    first = columns[0][rows[0]]
    if first not in map(columns[0].__getitem__, rows[least:]):
        return []
    seen = cells(rows)
    if seen[0] not in seen[least:]:
        return []
    end = length = seen.index(seen[0], least)
    while (run := seen[end : end + length]) == seen[: len(run)] and len(set(run)) >= least:
        end += len(run)
    return rows[length:end]


def _doubt(layout: Layout, copies: list[int], left_out: bool) -> Doubt:
    start = layout.table.where(copies[0], layout.area_columns[0])
    seen = say("{} begins {:,} rows that repeat earlier ones exactly.", start, len(copies))
    if left_out:
        advice = (
            "They were left out as a copy. If they are further outlines, add them to the first."
        )
        answer = Answer("They are further outlines: I will add their areas to the first rows")
    else:
        advice = "They were taken as further sections. If they are a copy, delete them."
        answer = Answer("They are a copy: I will delete them")
    # Each stack that has a copy keeps the row of the same name and region.
    labels, copied = layout.labels, set(copies)
    groups = dict(zip(layout.kept, zip(labels.subjects, labels.regions, strict=True), strict=True))
    touched = {groups[k] for k in copied}
    rows = frozenset(k for k, group in groups.items() if group in touched)
    return Doubt("run_repeated", say("{} {}", seen, advice), answers=(answer,), rows=rows)
