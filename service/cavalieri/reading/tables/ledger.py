"""The record of each column's role, kept while the rules are applied."""

from collections.abc import Callable, Iterable
from functools import cache, cached_property
from typing import NamedTuple

from cavalieri.reading.doubts import Doubt
from cavalieri.reading.tables.patterns import splits_further
from cavalieri.reading.tables.record import Decision
from cavalieri.reading.tables.table import Column, Table
from cavalieri.reading.tables.vocabulary import LABELS, Cue, Meaning
from cavalieri.schemas.reading import RoleName
from cavalieri.schemas.table_options import TableOptions

OPTION = "option"
"""The name of the rule by which an option gives a column its role."""


class Claim(NamedTuple):
    """What a rule says of one column. A rule that guesses adds its doubt."""

    column: Column
    role: RoleName
    evidence: str
    doubt: Doubt | None = None


class Ledger:
    """The roles decided so far. A column's first decision is its last."""

    def __init__(self, table: Table, options: TableOptions, grouped: list[Column]) -> None:
        self.table, self.options = table, options
        self.grouped = grouped
        """The columns of `group_by`. Only the rules for labels may claim them."""
        self.decisions: dict[Column, Decision] = {}
        self.doubts: list[Doubt] = []
        self.splits_further = cache(splits_further)

    def apply(self, rules: Iterable[Callable[..., Iterable[Claim]]], *context: object) -> None:
        """Record the claims of each rule in turn, under the name of its function."""
        for rule in rules:
            for column, role, evidence, doubt in list(rule(self, *context)):
                decision = Decision(role, rule.__name__, evidence)
                if column in self.grouped:
                    decision = Decision(role, OPTION, "named by `group_by`")
                self.decisions.setdefault(column, decision)
                self.doubts += [doubt] if doubt else []

    def of(self, *roles: RoleName) -> list[Column]:
        """Return the columns that have one of these roles, in the order of their decisions."""
        return [column for column, decision in self.decisions.items() if decision.role in roles]

    @property
    def areas(self) -> list[Column]:
        """The columns of measurements, in the order of the option or else of the table."""
        return self.named("area") or sorted(self.of("area"), key=lambda column: column.number)

    def one(self, *roles: RoleName) -> Column | None:
        return next(iter(self.of(*roles)), None)

    def named(self, *roles: RoleName) -> list[Column]:
        """Return the columns to which an option gave one of these roles."""
        return [c for c in self.of(*roles) if self.decisions[c].rule == OPTION]

    def free(self, *meanings: Meaning) -> list[Column]:
        """Return the columns without a role: all, or those with one of these meanings."""
        columns = (c for c in self.table.columns if not meanings or c.meaning in meanings)
        return [c for c in columns if c not in self.decisions and c not in self.grouped]

    def numeric(self, *meanings: Meaning) -> list[Column]:
        return [column for column in self.free(*meanings) if column.numeric]

    def labels(self, *meanings: Meaning) -> list[Column]:
        """Return the columns without a role that have these meanings, those of `group_by` too."""
        columns = (c for c in self.table.columns if c.meaning in meanings)
        return [c for c in columns if c not in self.decisions]

    @cached_property
    def image(self) -> Column | None:
        """The column of image names, unless an option names it."""
        return next((c for c in self.free(Meaning.IMAGE) if not c.numeric), None)

    @cached_property
    def specimen_headers(self) -> list[Column]:
        """The columns that name specimens or samples, by an option or by their headers."""
        found = self.named("specimen") or self.labels(Meaning.SPECIMEN)
        if not (found or self.table.exported):
            # Unless it numbers the rows, an "ID" names the specimen.
            found = [c for c in self.free() if c.has(Cue.ID) and c.recurs and not c.header.unit]
        found.sort(key=self.grouped.__contains__)
        for column in (c for c in self.grouped if c not in self.decisions and c not in found):
            unknown = column.meaning not in LABELS and not (found or self.table.exported)
            if unknown or column.meaning in (Meaning.SPECIMEN, Meaning.IMAGE):
                found.append(column)
        return found

    @property
    def all_labels(self) -> list[Column]:
        """Every column that may tell stacks apart, for use before the labels have their roles."""
        named = self.named("region", "condition", "rater", "sample", "stratum")
        return list({*self.specimen_headers, *named, *self.grouped, *self.free(*LABELS)})
