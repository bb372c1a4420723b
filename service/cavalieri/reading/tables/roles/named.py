"""Finds the columns that the options name."""

from collections.abc import Iterator
from dataclasses import replace
from typing import get_args

from cavalieri.common.messages import Name, Option, say
from cavalieri.reading.doubts import refusal
from cavalieri.reading.tables.asking import choices, listed
from cavalieri.reading.tables.ledger import Claim, Ledger
from cavalieri.reading.tables.names import loose
from cavalieri.reading.tables.table import Column, Table
from cavalieri.schemas.reading import RoleName
from cavalieri.schemas.table_options import TableOptions

_SINGLE: list[RoleName] = [role for role in get_args(RoleName) if role not in ("area", "unused")]


def open_ledger(table: Table, options: TableOptions) -> Ledger:
    """Return an empty ledger for the table without its ignored columns."""
    empty = {header.text for header in table.empty}
    wanted = [name for name in options.ignore_column if name not in empty]
    if ignored := _columns(table, "ignore_column", wanted):
        columns = [c for c in table.columns if c not in ignored]
        table = replace(table, columns=columns, ignored=tuple(ignored))
    return Ledger(table, options, _columns(table, "group_by", options.group_by))


def option(ledger: Ledger) -> Iterator[Claim]:
    """Give each column the role for which an option names it."""
    table, options = ledger.table, ledger.options
    roles: dict[Column, RoleName] = {}
    for role in _SINGLE:
        name = f"{role}_column"
        for column in _columns(table, name, [*filter(None, [getattr(options, name)])]):
            if roles.setdefault(column, role) not in (role, "position"):
                other = Option(f"{roles[column]}_column")
                message = say("{} names {} too: remove one of the two.", other, Name(column.name))
                raise refusal(name, message, "contradiction")
    areas = _columns(table, "area_column", options.area_column)
    if both := [c for c in areas if c in roles or c in ledger.grouped]:
        message = say("{} cannot hold the areas and something else: choose another.", listed(both))
        raise refusal("area_column", message, "contradiction")
    if both := [c for c in table.ignored if c in (*roles, *areas, *ledger.grouped)]:
        message = say("Another option names {}: remove one of the two.", listed(both))
        raise refusal("ignore_column", message, "contradiction", ())
    yield from (Claim(c, role, f"named by `{role}_column`") for c, role in roles.items())
    yield from (Claim(c, "area", "named by `area_column`") for c in areas)
    yield from (Claim(c, "unused", "left out by `ignore_column`") for c in table.ignored)


def _columns(table: Table, option: str, wanted: list[str]) -> list[Column]:
    return list(dict.fromkeys(_column(table, option, name) for name in dict.fromkeys(wanted)))


def _column(table: Table, option: str, wanted: str) -> Column:
    """Return the column with this header, loosely spelt or without its unit, or of this number."""
    columns, target = table.all_columns, loose(wanted.strip())
    if exact := [c for c in columns if c.name == wanted]:
        return exact[0]
    for matches in (
        [c for c in columns if c.loose_names[0] == target],
        [c for c in columns if c.loose_names[1] == target],
        [c for c in columns if str(c.number) == target],
    ):
        if len(matches) == 1:
            return matches[0]
    message = say("No one column has this name. Choose from {}.", listed(columns))
    raise refusal(option, message, "no_column", None, choices(option, [c.name for c in columns]))
