"""Reads the numbers in the columns that have a role."""

from cavalieri.common.limits import MAX_MAGNITUDE
from cavalieri.common.units import Unit
from cavalieri.reading.tables.cells.numbers import Decimal, Numbers, read_numbers
from cavalieri.reading.tables.ledger import Ledger
from cavalieri.reading.tables.table import Column, Places
from cavalieri.reading.tables.vocabulary import Cue


def numbers_in(ledger: Ledger, columns: list[Column], mark: Decimal | None = None) -> Numbers:
    """Return the columns' numbers, each in its header's unit. They share one decimal mark."""
    table, cells = ledger.table, [(c.name, c.cells) for c in columns]
    read = read_numbers(cells, table.rows, ledger.options.decimal or mark, table.sheet.separator)
    scaled = [
        [n and n * scale for n, scale in zip(own, c.scales, strict=True)] if c.scales else own
        for c, own in zip(columns, read.columns, strict=True)
    ]
    return read._replace(columns=scaled)


def numbers_beside(ledger: Ledger, column: Column, mark: Decimal) -> Places:
    """Return one more column's numbers, by the areas' decimal mark unless it shows another."""
    alike = any("," in str(cell) for cell in column.cells) is (mark == "comma")
    return numbers_in(ledger, [column], mark if alike else None).columns[0]


def times(numbers: Places, factor: float) -> Places:
    return numbers if factor == 1 else [n and n * factor for n in numbers]


def variances_in(column: Column, numbers: Places, areas: Places, unit: Unit | None) -> Places:
    """Return a column of errors as the variances of `areas`, which are in `unit`."""
    sound = [n if n is not None and 0 <= n <= MAX_MAGNITUDE else None for n in numbers]
    if column.has(Cue.RELATIVE):
        scale = 0.01 if column.has(Cue.PERCENT) else 1.0
        pairs = zip(sound, areas, strict=True)
        return [n and (n * scale * min(abs(a or 0), MAX_MAGNITUDE)) ** 2 for n, a in pairs]
    own, power = column.header.error_unit, 1 if column.has(Cue.VARIANCE) else 2
    factor = own.per(unit) if own and unit else 1.0
    return [n and n**power * factor**2 for n in sound]
