"""Reads Stereo Investigator's workbooks of the Cavalieri estimator and the optical fractionator.

A workbook is one specimen, and each marker a region. The counts come from the sheet that lists the
sections, and the sampling from Parameters. Summary serves to check both.
"""

from collections.abc import Iterator
from math import isclose
from typing import Any

from cavalieri.common.cures import Answer, giving
from cavalieri.common.messages import Measure, Name, say
from cavalieri.common.units import Quantity, parse_unit
from cavalieri.reading.doubts import Doubt
from cavalieri.reading.tables.cells.sheet import MAX_ROWS, Cell, Sheet, too_large
from cavalieri.reading.tables.formats.by_name import plain, records, settings, sheet_named, text_of
from cavalieri.reading.tables.formats.found import Export
from cavalieri.reading.tables.formats.stereo_sections import Placing, place
from cavalieri.reading.tables.formats.stereo_workbook import (
    NOT_MARKERS,
    PROGRAM,
    Counts,
    Workbook,
    read_counts,
    unusable,
)

_WEIGHTED = "number weighted mean section thickness"
_THICKNESSES = (_WEIGHTED, "mean measured section thickness", "user defined section thickness")
_POPULATION = "estimated population using number weighted section thickness"
# The workbook's figures are rounded.
_ROUNDING = 0.01


def read(sheets: list[Sheet]) -> Export | None:
    """Return the counts and settings, or None if the sheets are not this program's."""
    parameters = settings(sheet_named(sheets, "parameters"))
    rows = records(sheet_named(sheets, "summary"), "marker")[1]
    names = {*parameters.names, *(rows[0].names if rows else ())}
    # Other probes have counting frames too, and count no cells in them.
    cells = any(name.startswith("estimated population" if rows else "disector") for name in names)
    if "data file" not in names or not (cells or names & {"associated area", "grid size"}):
        return None
    book = Workbook(sheets, parameters, {text_of(row.cell("marker")): row for row in rows})
    if len(book.summary) < len(rows):
        raise unusable("Summary lists a marker more than once: export each specimen on its own.")
    return _fractionator(book) if cells else _cavalieri(book)


def _cavalieri(book: Workbook) -> Export:
    sheet, counts = read_counts(book, "section markers", "section details")
    area = book.size("associated area", "um2") or book.area("", "grid size", "grid size")
    placing = _placing(book, sheet, counts)
    doubts = list(_checks(book, counts, placing))
    for marker, row in book.summary.items():
        printed, points = row.size("estimated volume", "um3"), row.positive("count")
        if printed and points and area and book.interval and book.cut_thickness:
            ratio = points * area * book.interval * book.cut_thickness / printed
            if not isclose(ratio, 1, rel_tol=_ROUNDING):
                doubts.append(_mismatch(marker, ratio, "volume"))
    if placing.by == "z":
        rows = _tidy(counts, "Position (um)", book.depths(sheet), "Points")
    else:
        rows = _tidy(counts, "Section", _numbers(book, placing), "Points")
    unit = book.holder("associated area").unit("associated area", "um2")
    options = {
        "area_per_point": area and Quantity(area, parse_unit("um2")).to(parse_unit(unit)),
        "area_unit": unit,
        "shape_factor": area and book.parameters.positive("shape factor"),
    }
    by_region = {
        marker: {"shape_factor": shape_factor}
        for marker, row in book.summary.items()
        if (shape_factor := row.positive("shape factor"))
    }
    return Export(PROGRAM, sheet.name, rows, _options(book, options), by_region, tuple(doubts))


def _fractionator(book: Workbook) -> Export:
    sheet, counts = read_counts(book, "section details", "section markers")
    frame = book.area("counting frame area xy", "counting frame width x", "counting frame height y")
    grid = book.area("sampling grid area xy", "sampling grid x", "sampling grid y")
    height = book.size("disector height z") or book.size("disector height")
    kind = next((name for name in _THICKNESSES if book.size(name)), _WEIGHTED)
    thickness = book.size(kind)
    placing = _placing(book, sheet, counts)
    doubts = list(_checks(book, counts, placing))
    if not (height or thickness):
        message = (
            "The workbook has no disector height and no thickness. Unless cells were counted "
            "through the whole section, give `disector_height` and `mounted_thickness`."
        )
        cure = giving(disector_height=None, mounted_thickness=None)
        answers = (Answer("Only a part of each section's depth was counted", cure),)
        doubts.append(Doubt("thickness_assumed", message, answers=answers))
    elif kind != _WEIGHTED:
        message = say(
            "The workbook has no number-weighted thickness, so its {} of {} was used. Give "
            "`mounted_thickness` if that is not the mounted sections' thickness.",
            kind,
            Measure(thickness, "um"),
        )
        answers = (Answer("The mounted thickness is another", giving(mounted_thickness=None)),)
        doubts.append(Doubt("thickness_assumed", message, answers=answers))
    own: dict[str, float] = {}
    if frame and grid and height and thickness and book.interval:
        own = _own_thicknesses(book, book.interval * grid / frame / height)
        if own and not any(isclose(t, thickness, rel_tol=_ROUNDING) for t in own.values()):
            marker = next(iter(own))
            doubts.append(_mismatch(marker, thickness / own[marker], "number"))
            own = {}
    options = {
        "frame_area": frame and f"{frame!r}um2",
        "grid_area": grid and f"{grid!r}um2",
        "disector_height": height and f"{height!r}um",
        "mounted_thickness": thickness and f"{thickness!r}um",
    }
    by_region = {marker: {"mounted_thickness": f"{t!r}um"} for marker, t in own.items()}
    rows = _tidy(counts, "Section", _numbers(book, placing), "Cells")
    return Export(PROGRAM, sheet.name, rows, _options(book, options), by_region, tuple(doubts))


def _own_thicknesses(book: Workbook, per_cell_and_um: float) -> dict[str, float]:
    """Return each marker's number-weighted thickness, which only its printed number shows."""
    return {
        marker: float(f"{number / cells / per_cell_and_um:.5g}")
        for marker, row in book.summary.items()
        if (number := row.positive(_POPULATION))
        and (cells := row.positive("total markers counted"))
    }


def _options(book: Workbook, own: dict[str, Any]) -> dict[str, Any]:
    """Return the options that the workbook has. The user must give the others."""
    thickness = book.cut_thickness
    options = own | {"every": book.interval, "cut_thickness": thickness and f"{thickness!r}um"}
    return {name: value for name, value in options.items() if value}


def _placing(book: Workbook, sheet: Sheet, counts: Counts) -> Placing:
    names = list(dict.fromkeys(section for own in counts.values() for section in own))
    if len(names) * len(counts) > MAX_ROWS:
        raise too_large()
    return place(names, book.depths(sheet), book.interval, book.cut_thickness)


def _numbers(book: Workbook, placing: Placing) -> dict[str, float]:
    return {name: 1 + step * (book.interval or 1.0) for name, step in placing.steps.items()}


def _tidy(counts: Counts, axis: str, places: dict[str, float], values: str) -> list[list[Cell]]:
    """Return a row per marker and section, with 0 where a section does not list the marker."""
    sections = sorted({name for own in counts.values() for name in own}, key=places.__getitem__)
    header: list[Cell] = ["Region", axis, values]
    return [header] + [
        [marker, places[section], own.get(section, 0.0)]
        for marker, own in counts.items()
        for section in sections
    ]


def _checks(book: Workbook, counts: Counts, placing: Placing) -> Iterator[Doubt]:
    if placing.by is None:
        yield _doubt(
            "Neither the sections' names nor their Z fit the evaluation interval, so they were "
            "taken as evenly spaced, with none lost."
        )
    for marker, row in book.summary.items():
        if plain(marker) in NOT_MARKERS:
            continue
        printed = row.number("total markers counted", "count")
        found = sum(cell for cell in counts.get(marker, {}).values() if isinstance(cell, float))
        if printed is not None and printed != found:
            template = "Summary counts {:g} of {}, and the sections {:g}."
            yield _doubt(say(template, printed, Name(marker), found), marker)
        if (lost := row.number("missing sections", "missing section") or 0) > placing.lost:
            template = (
                "Summary has {:g} missing, but the numbering shows {} lost. The others were not "
                "bridged, so the result may be too low."
            )
            yield _doubt(say(template, lost, placing.lost))
        sections = row.number("number of sections", "sections") or 0
        if sections > len(placing.steps) + placing.lost:
            template = "Summary has {:g} sections, but {} are listed."
            yield _doubt(say(template, sections, len(placing.steps)))


def _mismatch(marker: str, ratio: float, what: str) -> Doubt:
    template = "The parameters were used, and give {} {:.3g} times the {} in Summary."
    return _doubt(say(template, Name(marker), ratio, what), *[marker] * (what == "volume"))


def _doubt(seen: str, *markers: str) -> Doubt:
    """Return a doubt about these markers, or about all if none is named."""
    answers = (Answer("The export is faulty: I will make it again"),)
    message = say("{} Check the workbook in {}.", seen, PROGRAM)
    return Doubt("export_mismatch", message, (), markers, answers)
