"""The columns that the options name."""

import re
from typing import NamedTuple

from cavalieri.common.cures import giving
from cavalieri.common.wording import listed, quoted
from cavalieri.reading.doubts import refusal
from cavalieri.reading.tables.names import loose
from cavalieri.reading.tables.table import Column, Table
from cavalieri.schemas.table_options import TableOptions


class Named(NamedTuple):
    """Each field but the last two is an option without its `_column`."""

    position: Column | None
    section: Column | None
    gap: Column | None
    thickness: Column | None
    error: Column | None
    specimen: Column | None
    region: Column | None
    condition: Column | None
    rater: Column | None
    areas: list[Column]
    group_by: list[Column]

    @property
    def columns(self) -> set[Column]:
        return {*filter(None, self[:-2]), *self.areas, *self.group_by}


def find_named(table: Table, options: TableOptions) -> Named:
    single = {
        option: (wanted and column_named(table, option, wanted)) or None
        for option in (f"{field}_column" for field in Named._fields[:-2])
        for wanted in [getattr(options, option)]
    }
    areas = list(dict.fromkeys(column_named(table, "area_column", n) for n in options.area_column))
    group_by = list(dict.fromkeys(column_named(table, "group_by", n) for n in options.group_by))
    if both := [c.name for c in areas if c in (*group_by, *single.values())]:
        message = f"{listed(both)} cannot hold the areas and something else: choose another."
        raise refusal("area_column", message, "contradiction")
    taken: dict[Column, str] = {}
    for option, column in single.items():
        if column and taken.setdefault(column, option) not in (option, "position_column"):
            message = f"`{taken[column]}` names {quoted(column.name)} too: remove one of the two."
            raise refusal(option, message, "contradiction")
    named = Named._make([*single.values(), areas, group_by])
    if both := [c.name for c in table.ignored if c in named.columns]:
        message = f"Another option names {listed(both)}: remove one of the two."
        raise refusal("ignore_column", message, "contradiction", ())
    return named


def column_named(table: Table, option: str, wanted: str) -> Column:
    columns = table.all_columns
    if exact := [c for c in columns if c.name == wanted]:
        return exact[0]
    target = loose(wanted.strip())
    for matches in (
        [c for c in columns if c.loose_names[0] == target],
        [c for c in columns if c.loose_names[1] == target],
        [c for c in columns if str(c.number) == target],
    ):
        if len(matches) == 1:
            return matches[0]
    names = listed([c.name for c in columns])
    raise refusal(option, f"No one column has this name. Choose from {names}.", "no_column")


def only(columns: list[Column], option: str, what: str, advice: str = "") -> Column:
    """The one column that could have a role. Several are refused."""
    if len(columns) == 1:
        return columns[0]
    names, cure = [c.name for c in columns], None
    message = f"Several columns could hold the {what}: {listed(names)}. Choose with `{option}`."
    if option == "area_column":
        message += " Repeat it to get a result for each."
        if len(columns) > 2 and len({re.sub(r"\d", "", c.header.words) for c in columns}) == 1:
            message += " If each is a section, set `sections_in` to columns."
            cure = giving(sections_in="columns")
    raise refusal(option, message + advice, "ambiguous_column", cure)
