"""Gives each column of a table its role."""

from cavalieri.reading.tables.layout import decide
from cavalieri.reading.tables.record import FirstLook
from cavalieri.reading.tables.table import Table
from cavalieri.schemas.table_options import TableOptions


def first_look(table: Table, options: TableOptions) -> FirstLook:
    """Return what a table shows of its sections and regions, without judging it."""
    choice, _, axis = decide.first_look(decide.without_ignored(table, options), options)
    groups, has_lengths = choice.groups, bool(choice.gap or choice.thickness)
    return FirstLook(
        decide.recorded(choice, axis), has_lengths, groups.region, choice.image, groups.exported
    )
