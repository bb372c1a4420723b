"""Reads where each row's section lies: a position, a section number, or a number in a name."""

import re
from collections.abc import Mapping, Sequence
from math import dist

from cavalieri.common.errors import InputError
from cavalieri.common.messages import Name, names, say
from cavalieri.reading.doubts import Doubt, refusal
from cavalieri.reading.tables.asking import answer, ask, ignoring, refuse
from cavalieri.reading.tables.ledger import Ledger
from cavalieri.reading.tables.names import batches, runs_of, slide_in
from cavalieri.reading.tables.record import Axis
from cavalieri.reading.tables.rows.ranges import refuse_ranges
from cavalieri.reading.tables.table import SAMPLED_ROWS, Column, Places, Table
from cavalieri.reading.tables.vocabulary import Meaning

_LETTER_AFTER = re.compile(r".*\d[ _.-]?\(?([a-k]|ii|iii|iv)\)?", re.IGNORECASE)
_LETTER_BEFORE = re.compile(r"([a-k])[ _.-]?\d+", re.IGNORECASE)
_A_PART = re.compile(r"s[a-z]*\d+_[a-k]$", re.IGNORECASE)
_MOST_ON_A_SLIDE = 4


def read_axis(ledger: Ledger, numbers: Mapping[Column, Places]) -> tuple[Axis, list[Doubt]]:
    """Return the axis. Image names that differ only in a date or a letter become one specimen."""
    axis = _axis(ledger, numbers)
    if not axis.stems or ledger.specimen_headers or len(set(axis.stems)) == 1:
        return axis, []
    if not (same := batches(runs_of(zip(axis.stems, axis.places, strict=False)))):
        return axis, []
    message = say(
        "{} were taken as one specimen, as the section numbers of one follow the other's. If they "
        "are two, add a column that names the specimen.",
        names(list(same)[:2]),
    )
    rows = [k for k, stem in enumerate(axis.stems) if stem in same]
    doubt = ask("names_merged", message, answer("They are two specimens"), rows=rows)
    return axis._replace(stems=[same.get(stem, stem) for stem in axis.stems]), [doubt]


def _axis(ledger: Ledger, numbers: Mapping[Column, Places]) -> Axis:
    image, section, positions = ledger.image, ledger.one("section"), ledger.of("position")
    column, stems = positions[0] if positions else section, None
    if column is None:
        return Axis(None, [], False, image.titles if image else None)
    if positions or column.numeric:
        places = _along([numbers[c] for c in positions or [column]])
    else:
        _require_numbers(ledger, column)
        stems, places = column.stems_and_numbers
    if image and image is not column and not any(stems or ()):
        stems = image.stems_beside(places)
    return Axis(column, places, bool(positions), stems, section if positions else None)


def _along(coordinates: Sequence[Places]) -> Places:
    """Return points on a line as their signed distances from the first."""
    if len(coordinates) == 1:
        return coordinates[0]
    points = [[c for c in point if c is not None] for point in zip(*coordinates, strict=True)]
    whole = [point for point in points if len(point) == len(coordinates)]
    end = max(whole, key=lambda point: dist(point, whole[0]), default=[])
    return [
        dist(end, whole[0]) - dist(end, p) if len(p) == len(coordinates) else None for p in points
    ]


def _require_numbers(ledger: Ledger, column: Column) -> None:
    """Refuse names that do not number each specimen's sections throughout."""
    if column is not ledger.image:
        refuse_ranges(column)
    found = column.numbered or {}
    stems = {stem for stem, _ in found.values()}
    slides: dict[tuple[str, float], str] = {}
    shared = found.items() if len(set(found.values())) < len(found) else ()
    if any(slides.setdefault(at, slide_in(name)) != slide_in(name) for name, at in shared):
        raise per_slide(ledger.table, column, "begin again on each slide")
    if len(stems) > 1 and not ledger.named("section") and _go_with_letters(column):
        raise per_slide(ledger.table, column, "go with letters, as for the sections on a slide")
    # 2-1 may be a slide's first section, or an animal's.
    doubled = column.meaning is Meaning.SECTION and any(s.rstrip("/").isdigit() for s in stems)
    if doubled or not found:
        message = say(
            "The names in {} do not show which number is the section's. Add a column of section "
            "numbers, or put an s before that number, as in rat1_s07.",
            Name(column.name),
        )
        raise refusal("section_column", message, "ambiguous_column")


def _go_with_letters(column: Column) -> bool:
    """Tell whether names run 1a, 1b, 2a or A1, A2, B1, and would become specimens a and b."""
    titles = set(column.titles[:SAMPLED_ROWS])
    after = [m[1] for t in titles if (m := _LETTER_AFTER.fullmatch(t)) and not _A_PART.search(t)]
    before = [m[1] for t in titles if (m := _LETTER_BEFORE.fullmatch(t))]
    if column.meaning is not Meaning.SECTION or len(before) > _MOST_ON_A_SLIDE * len(set(before)):
        before = []
    sets = ({letter.lower() for letter in letters} for letters in (after, before))
    return any(len(letters) > 1 and letters & {"b", "ii"} for letters in sets)


def per_slide(table: Table, column: Column, fault: str) -> InputError:
    message = say(
        "The numbers in {} {}. Number each specimen's sections throughout. Or, if each row is the "
        "next section, leave that column out with `ignore_column`.",
        Name(column.name),
        fault,
    )
    in_order = ignoring("Each row is the next section", table, column)
    return refuse("ignore_column", "ambiguous_column", message, in_order)
