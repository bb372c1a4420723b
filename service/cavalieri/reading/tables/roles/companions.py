"""The rules that find what goes with the measurements: their errors, or the sections' thickness."""

from collections.abc import Iterator
from statistics import median

from cavalieri.common.messages import Name, say
from cavalieri.reading.tables.asking import answer, as_areas, ask, refuse
from cavalieri.reading.tables.ledger import Claim, Ledger
from cavalieri.reading.tables.patterns import errors_of, may_name_a_region
from cavalieri.reading.tables.roles.measures import kind_of
from cavalieri.reading.tables.rows.numbers import variances_in
from cavalieri.reading.tables.table import Column
from cavalieri.reading.tables.vocabulary import Cue, Meaning


def error_header(ledger: Ledger) -> Iterator[Claim]:
    """Take the one column headed as the areas' error, if it is complete and smaller than they."""
    areas = ledger.of("area")
    kind, area = kind_of(ledger, areas), areas[0]
    if ledger.of("error") and (len(areas) > 1 or kind == "cells"):
        message = "This goes with a single column of areas: name one with `area_column`."
        raise refuse("error_column", "contradiction", message, answer("Remove it", error_column=""))
    given = ledger.of("error") or ledger.options.area_error is not None
    found = [] if given or len(areas) > 1 or kind != "areas" else errors_of(area, ledger.free())
    if len(found) != 1 or not _is_plausible(found[0], area):
        return
    message = say(
        "{} was taken as the error of {}. If it holds a region's areas, name both with "
        "`area_column`.",
        Name(found[0].name),
        Name(area.name),
    )
    doubt = ask("columns_unused", message, as_areas("It is a region", [area, *found]), columns=())
    unsure = may_name_a_region(found[0], [area]) or (
        found[0].has(Cue.INITIALS) and not area.has(Cue.AREA)
    )
    yield Claim(found[0], "error", "its header names an error", doubt if unsure else None)


def _is_plausible(column: Column, area: Column) -> bool:
    if column.has(Cue.RELATIVE) and not column.has(Cue.PERCENT):
        return False  # a fraction, or per cent
    pairs = zip(area.numbers, column.numbers, strict=True)
    if not all(error is not None and error >= 0 for value, error in pairs if value):
        return False
    sample = variances_in(column, column.first_numbers, area.first_numbers, area.header.unit)
    shares = [v / a / a for v, a in zip(sample, area.first_numbers, strict=True) if a and v]
    return bool(shares) and median(shares) < 1


def mounted_header(ledger: Ledger) -> Iterator[Claim]:
    """Take the column of measured thicknesses beside cells that were counted in a disector."""
    options, cells = ledger.options, kind_of(ledger, ledger.of("area")) == "cells"
    if ledger.of("mounted_thickness") and not cells:
        message = "This goes with counts of cells: remove it, or give `frame_area` and `grid_area`."
        remove = answer("Remove it", mounted_thickness_column="")
        raise refuse("mounted_thickness_column", "contradiction", message, remove)
    given = ledger.of("mounted_thickness") or options.mounted_thickness
    found = [c for c in ledger.numeric(Meaning.THICKNESS) if not c.has(Cue.CUT)]
    found = [c for c in found if c.has(Cue.MOUNTED)] or found
    if given or not (cells and options.disector_height) or len(found) != 1:
        return
    message = say(
        "{} was taken as the measured thickness of the mounted sections. If it is the thickness at "
        "which they were cut, give `mounted_thickness`.",
        Name(found[0].name),
    )
    other = answer("It is the cut thickness", mounted_thickness=None)
    doubt = None if found[0].has(Cue.MOUNTED) else ask("thickness_assumed", message, other)
    yield Claim(found[0], "mounted_thickness", "its header names a thickness", doubt)
