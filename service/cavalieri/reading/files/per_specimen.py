"""Files that were each read on their own, brought to one set of names and units."""

from collections import Counter
from dataclasses import replace

from cavalieri.common.errors import InputError
from cavalieri.common.units import Quantity, parse_unit
from cavalieri.common.wording import quoted
from cavalieri.reading.doubts import Doubt, refusal
from cavalieri.reading.tables.record import TableUnits
from cavalieri.reading.tables.single import Read
from cavalieri.reading.tables.stacks.build import with_doubts
from cavalieri.reading.tables.stacks.stack import TableStack
from cavalieri.reading.tables.vocabulary import Meaning
from cavalieri.schemas.table_options import TableOptions


def named_by_file(
    reads: dict[str, Read], names: dict[str, str]
) -> tuple[dict[str, list[TableStack]], list[Doubt]]:
    """Each file's stacks. `names` has the specimen that each file's name stands for."""
    columns = Counter(name for read in reads.values() for name in _named_by_columns(read))
    stacks = {}
    for path, read in reads.items():
        headers, own = _named_by_columns(read), read.stacks
        of_specimens = any(c.header.names_a_specimen for c in read.layout.area_columns)
        if not of_specimens and any(columns[name] > 1 for name in headers):
            own = [_as_region(stack) for stack in own]
        in_file = read.layout.labels.specimen or len({stack.specimen for stack in own}) > 1
        stacks[path] = own if in_file else [renamed(stack, names[path]) for stack in own]
    seen = Counter(name for own in stacks.values() for name in {_identity(stack) for stack in own})
    twice = {path: s for path, own in stacks.items() for s in own if seen[_identity(s)] > 1}
    if not twice:
        return stacks, []
    message = (
        f"{quoted(next(iter(twice.values())).specimen)} is in several files, and was taken as a "
        "different specimen in each. If they are parts or repeated tracings of one, put them in "
        "one table, the repeats with a Rater column."
    )
    doubt = Doubt("name_in_several_files", message)
    for path in twice:
        apart = [renamed(s, f"{names[path]} / {s.specimen}") for s in stacks[path]]
        stacks[path] = with_doubts(apart, [doubt])
    return stacks, [doubt]


def _identity(stack: TableStack) -> tuple[str, ...]:
    return stack.subject, stack.region, stack.condition, stack.rater


def _named_by_columns(read: Read) -> set[str]:
    """The specimens' names, where the columns of areas gave them."""
    if any(read.layout.labels.subjects) or any(stack.rater for stack in read.stacks):
        return set()
    if not read.layout.wide and read.layout.area_columns[0].meaning is not Meaning.UNKNOWN:
        return set()
    return {stack.subject for stack in read.stacks} - {""}


def _as_region(stack: TableStack) -> TableStack:
    region = " / ".join(filter(None, (stack.region, stack.subject)))
    return replace(stack, subject="", specimen="", region=region)


def renamed(stack: TableStack, specimen: str) -> TableStack:
    rest = stack.subject.removeprefix(stack.specimen).removeprefix(" / ")
    return replace(stack, subject=" / ".join(filter(None, (specimen, rest))), specimen=specimen)


def common_units(reads: list[Read], options: TableOptions) -> TableUnits:
    """Those of the first file that has any."""
    if len({read.layout.kind == "cells" for read in reads}) > 1:
        message = "Some files hold counts of cells, and others areas: send each kind on its own."
        raise InputError.at([], message, "contradiction")
    by_options = {r.layout.units.length for r in reads if not r.layout.measured} - {None}
    bare = isinstance(options.spacing or options.cut_thickness, float) and not options.length_unit
    if bare and len(by_options) > 1:
        message = (
            "The files have different units, so the distance needs its own: write it as 240um, "
            "or give `length_unit`."
        )
        raise refusal("length_unit", message, "wrong_unit")
    if options.area_per_point and len({read.layout.units.area for read in reads} - {None}) > 1:
        message = "The files have different units: give that of `area_per_point` as `area_unit`."
        raise refusal("area_unit", message, "wrong_unit")
    units = [read.layout.units for read in reads]
    return next((found for found in units if found.area or found.length), units[0])


def in_units(
    stacks: list[TableStack], own: TableUnits, common: TableUnits
) -> tuple[list[TableStack], list[Doubt]]:
    if common.area and not own.area:
        message = (
            f"Some files name no unit, and were taken to be in {common.area} like the others. If "
            "they are not, add the unit to their headers."
        )
        doubt = Doubt("unit_assumed", message, ())
        return with_doubts(stacks, [doubt]), [doubt]
    length, area = (
        Quantity(1.0, parse_unit(a or "")).to(parse_unit(b or ""))
        for a, b in ((own.length, common.length), (own.area, common.area))
    )
    return [stack.scaled(length, area) for stack in stacks], []
