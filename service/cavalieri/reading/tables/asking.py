"""Builds the doubts and refusals of the rules and checks, each with its true answers."""

from collections.abc import Iterable, Sequence

from cavalieri.common.cures import Answer, giving
from cavalieri.common.errors import InputError
from cavalieri.common.messages import Name, names, say
from cavalieri.reading.doubts import Doubt, refusal
from cavalieri.reading.tables.table import Column, Table
from cavalieri.schemas.table_options import TableOptions

_MOST_CHOICES = 8
_LABELS = {
    "specimen": "specimens",
    "region": "regions",
    "sample": "samples of one specimen",
    "condition": "conditions or times",
    "rater": "repeated tracings",
}
_NO_DISTANCES = {"spacing": "", "cut_thickness": "", "every": ""}


def answer(label: str, **options: str | list[str] | None) -> Answer:
    """Return an answer. Without options, it is the file that must change."""
    return Answer(label, giving(**options))


def ask(
    code: str,
    message: str,
    *answers: Answer,
    rows: Iterable[int] | None = None,
    columns: Iterable[Column] | None = None,
) -> Doubt:
    """Return a doubt whose cure is its first answer. It concerns these rows and columns, or all."""
    return Doubt(
        code,
        message,
        answers[0].cure if answers else (),
        answers=answers,
        rows=None if rows is None else frozenset(rows),
        columns=None if columns is None else frozenset(c.name for c in columns),
    )


def refuse(option: str, kind: str, message: str, *answers: Answer) -> InputError:
    """Return a refusal about an option, whose cure is its first answer."""
    return refusal(option, message, kind, answers[0].cure if answers else (), answers)


def listed(columns: Iterable[Column]) -> str:
    return names(column.name for column in columns)


def choices(option: str, texts: Sequence[str]) -> list[Answer]:
    """Return an answer for each of the first few columns or sheets that an option could name."""
    return [answer(say("Use {}", Name(text)), **{option: text}) for text in texts[:_MOST_CHOICES]]


def the_only(columns: list[Column], option: str, what: str) -> Column:
    """Return the one column that could have a role, and refuse several."""
    if len(columns) == 1:
        return columns[0]
    message = say("Several columns could hold the {}: {}.", what, listed(columns))
    message = say("{} Choose with {}.", message, f"`{option}`")
    answers = choices(option, [c.name for c in columns])
    raise refusal(option, message, "ambiguous_column", None, answers)


def ignoring(label: str, table: Table, *columns: Column) -> Answer:
    """Return the answer that leaves columns out, beside those that are left out already."""
    return answer(label, ignore_column=[c.name for c in (*table.ignored, *columns)])


def as_positions(column: Column, options: TableOptions) -> Answer:
    instead = {"cut_thickness": ""} if options.cut_thickness and not options.every else {}
    return answer("It holds the positions", position_column=column.name, **instead)


def as_areas(label: str, columns: Iterable[Column]) -> Answer:
    return answer(label, area_column=[c.name for c in columns])


def as_gaps(column: Column) -> Answer:
    return answer("They are distances between sections", gap_column=column.name, **_NO_DISTANCES)


def as_slabs(column: Column) -> Answer:
    return answer("They are thicknesses of slabs", thickness_column=column.name, **_NO_DISTANCES)


def as_labels(column: Column, *but: str) -> list[Answer]:
    """Return an answer for each role that a column of labels may have, apart from these."""
    roles = (role for role in _LABELS if role not in but)
    return [answer(f"They are {_LABELS[r]}", **{f"{r}_column": column.name}) for r in roles]
