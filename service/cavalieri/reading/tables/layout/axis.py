"""Where each row's section lies: a position, a section number, or a number in an image's name."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from math import dist

from cavalieri.common.cures import giving
from cavalieri.common.errors import InputError
from cavalieri.common.wording import listed, quoted
from cavalieri.reading.doubts import Doubt, refusal
from cavalieri.reading.tables.cells.numbers import to_number
from cavalieri.reading.tables.layout.choice import Choice
from cavalieri.reading.tables.layout.ranges import refuse_ranges
from cavalieri.reading.tables.names import (
    batches,
    numbers_in_names,
    plane_in_label,
    runs_of,
    slice_in_label,
    slide_in,
)
from cavalieri.reading.tables.table import SAMPLED_ROWS, Column
from cavalieri.reading.tables.vocabulary import Meaning
from cavalieri.schemas.table_options import TableOptions

Places = list[float | None]
_LETTER_AFTER = re.compile(r".*\d[ _.-]?\(?([a-k]|ii|iii|iv)\)?", re.IGNORECASE)
_A_PART = re.compile(r"s[a-z]*\d+_[a-k]$", re.IGNORECASE)
_ON_A_SLIDE = 4
_LETTER_BEFORE = re.compile(r"([a-k])[ _.-]?\d+", re.IGNORECASE)


@dataclass(frozen=True)
class Axis:
    column: Column | None
    """None: each row is the next section."""
    places: Places
    """For each row; None where its cell does not say."""
    measured: bool
    """The places are positions, not section numbers."""
    stems: list[str] | None = None
    """The specimen that each row's image name shows."""
    numbering: Places | None = None
    """Section numbers that stand beside the positions."""
    doubts: tuple[Doubt, ...] = ()


def find_axis(choice: Choice, numbers: dict[Column, Places], options: TableOptions) -> Axis:
    axis = _axis_in(choice, numbers, options)
    if choice.groups.specimen or len(set(axis.stems or ())) < 2:
        return axis
    stems = axis.stems or []
    same = batches(runs_of(zip(stems, axis.places, strict=False)))
    if not same:
        return axis
    message = (
        f"{listed(list(same)[:2])} were taken as one specimen, as the section numbers of one "
        "follow the other's. If they are two, add a column that names the specimen."
    )
    doubt = Doubt("names_merged", message, names=tuple(filter(None, set(same.values()))))
    return replace(axis, stems=[same.get(stem, stem) for stem in stems], doubts=(doubt,))


def _axis_in(choice: Choice, numbers: dict[Column, Places], options: TableOptions) -> Axis:
    image, section = choice.image, choice.section
    if choice.position:
        places = _along([numbers[column] for column in choice.position])
        measured = not (choice.either and _counts_sections(choice, places, options))
        numbering = [to_number(cell, "point") for cell in section.cells] if section else None
        return Axis(choice.position[0], places, measured, _stems(image, places), numbering)
    if section is not None and section.numeric:
        places = numbers[section]
        # One image per section makes ImageJ call every section slice 1.
        if len(set(places) - {None}) > 1 or options.section_column or image is None:
            return Axis(section, places, False, _stems(image, places))
        return _from_names(image) or Axis(section, places, False, _stems(image, places))
    if section is not None:
        refuse_ranges(section)
        if found := _from_names(section):
            stems = set(found.stems or ())
            if len(stems) > 1 and not options.section_column:
                _refuse_letters(section)
            if (
                any(stem.rstrip("/").isdigit() for stem in stems)
                and section.meaning is Meaning.SECTION
            ):
                raise _no_numbers(section)  # 2-1 may be a slide's first section, or an animal's
            if image is not None and not any(found.stems or ()):
                return replace(found, stems=_stems(image, found.places))
            return found
        if section.meaning is not Meaning.SECTION or len(section.distinct) < len(section.cells):
            raise _no_numbers(section)
    if image is not None and (found := _from_names(image)):
        if len(set(found.stems or ())) > 1:
            _refuse_letters(image)
        return found
    return Axis(None, [], False, image.titles if image else None)


def _along(coordinates: Sequence[Places]) -> Places:
    """Points on a line as their signed distances from the first."""
    if len(coordinates) == 1:
        return coordinates[0]
    points = [[c for c in point if c is not None] for point in zip(*coordinates, strict=True)]
    whole = [point for point in points if len(point) == len(coordinates)]
    end = max(whole, key=lambda point: dist(point, whole[0]), default=[])
    return [
        dist(end, whole[0]) - dist(end, p) if len(p) == len(coordinates) else None for p in points
    ]


def _counts_sections(choice: Choice, places: Places, options: TableOptions) -> bool:
    """Whether a column that may be either holds section numbers."""
    names = next((c.names for c in choice.groups.specimen), [""] * len(places))
    runs = [sorted(set(run)) for run in runs_of(zip(names, places, strict=True)).values()]
    steps = {b - a for run in runs for a, b in pairwise(run)} or {1.0}
    whole = all(place.is_integer() for run in runs for place in run)
    least = min(steps)
    numbered = whole and all(step % least == 0 for step in steps)
    if (options.cut_thickness and (numbered or not options.every)) or (
        numbered and (options.spacing or options.frame_area)
    ):
        return True
    if numbered and least == 1 and not options.spacing:
        message = (
            f"{quoted(choice.position[0].name)} looks like section numbers: give `spacing`. If it "
            "holds positions, name it with `position_column`."
        )
        raise refusal("spacing", message, "missing")
    return False


def _stems(image: Column | None, places: Places) -> list[str] | None:
    """An image that has several sections is a specimen; so are those that differ in a number."""
    if image is None:
        return None
    titles, seen = image.titles, defaultdict(set)
    for title, place in zip(titles, places, strict=True):
        if place is not None:
            seen[title].add(place)
    if any(len(found) > 1 for found in seen.values()):
        return titles
    parsed = numbers_in_names(seen)
    return [parsed.get(title, ("",))[0] for title in titles] if parsed else None


def _from_names(column: Column) -> Axis | None:
    planes = {name: plane for name in set(column.names) if (plane := plane_in_label(name))}
    if planes:
        return _named_axis(column, [planes.get(name, ("", None)) for name in column.names])
    titles = column.titles
    slices = {name: slice_in_label(name) for name in set(column.names)}
    if len(set(slices.values()) - {None}) > 1:
        return Axis(column, [slices[name] for name in column.names], False, titles)
    parsed = numbers_in_names(dict.fromkeys(titles))
    if parsed is None:
        return None
    if not parsed:
        raise _no_numbers(column)
    slides: dict[tuple[str, float], str] = {}
    if any(slides.setdefault(found, slide_in(t)) != slide_in(t) for t, found in parsed.items()):
        raise per_slide(column, "begin again on each slide")
    return _named_axis(column, [parsed.get(title, ("", None)) for title in titles])


def _named_axis(column: Column, found: Sequence[tuple[str, float | None]]) -> Axis:
    return Axis(column, [number for _, number in found], False, [stem for stem, _ in found])


def _refuse_letters(column: Column) -> None:
    """1a, 1b, 2a or A1, A2, B1 would become specimens a and b, each with part of the sections."""
    titles = set(column.titles[:SAMPLED_ROWS])
    after = [m for t in titles if (m := _LETTER_AFTER.fullmatch(t)) and not _A_PART.search(t)]
    before = [m for t in titles if (m := _LETTER_BEFORE.fullmatch(t))]
    if column.meaning is not Meaning.SECTION or len(before) > _ON_A_SLIDE * len(
        {m[1] for m in before}
    ):
        before = []
    for letters in ({match[1].lower() for match in found} for found in (after, before)):
        if len(letters) > 1 and letters & {"b", "ii"}:
            raise per_slide(column, "go with letters, as for slides and the sections on them")


def per_slide(column: Column, fault: str) -> InputError:
    message = (
        f"The numbers in {quoted(column.name)} {fault}. Number each specimen's sections "
        "throughout. Or, if each row is the next section, leave that column out with "
        "`ignore_column`."
    )
    return refusal("ignore_column", message, "ambiguous_column", giving(ignore_column=column.name))


def _no_numbers(column: Column) -> InputError:
    message = (
        f"The names in {quoted(column.name)} do not show which number is the section's. Add a "
        "column of section numbers, or put an s before that number, as in rat1_s07."
    )
    return refusal("section_column", message, "ambiguous_column")
