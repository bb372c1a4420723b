"""A table: its columns, and where on the sheet each cell came from."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from cavalieri.common.cures import Cure, giving
from cavalieri.common.errors import InputError
from cavalieri.common.limits import MAX_MAGNITUDE
from cavalieri.common.messages import Choice, Name, say
from cavalieri.reading.doubts import cell_error
from cavalieri.reading.tables.cells.numbers import either_mark, mostly_numbers
from cavalieri.reading.tables.cells.sheet import Cell, Sheet
from cavalieri.reading.tables.names import (
    Numbered,
    loose,
    numbers_in_names,
    runs_of,
    sections_in,
    split_label,
    tidy,
    without_extension,
)
from cavalieri.reading.tables.vocabulary import Cue, Header, Meaning, is_pixels, says, unit_in

Places = list[float | None]
"""A number for each row, or None where its cell has none."""
SAMPLED_ROWS = 500
REPEATED_HEADER = "repeats the header"
_MAY_BE_POSITIONS = (
    Meaning.UNKNOWN,
    Meaning.AXIS,
    Meaning.POSITION,
    Meaning.FEATURE,
    Meaning.OTHER,
)


def sound(numbers: Places) -> Places:
    """Return the numbers with None for each that is too large to calculate with."""
    return [None if n and abs(n) > MAX_MAGNITUDE else n for n in numbers]


@dataclass(frozen=True, eq=False)
class Column:
    """One column of a table. Two are equal only if they are the same."""

    number: int
    """Counting from 1."""
    name: str
    header: Header
    cells: tuple[Cell, ...]
    scales: tuple[float, ...] | None = None
    """Take each cell to the header's unit, where the cells have units of their own that differ."""

    @property
    def meaning(self) -> Meaning:
        return self.header.meaning

    def has(self, cue: Cue) -> bool:
        return self.header.has(cue)

    def meaning_instead(self, meaning: Meaning) -> "Column":
        header = replace(self.header, meaning=meaning)
        return self if meaning is self.meaning else replace(self, header=header)

    @cached_property
    def numeric(self) -> bool:
        return mostly_numbers(self.cells)

    @cached_property
    def names(self) -> list[str]:
        """The cells as text."""
        tidied = {cell: tidy(cell) for cell in set(self.cells)}
        return [tidied[cell] for cell in self.cells]

    @cached_property
    def titles(self) -> list[str]:
        """The cells as images' names, without their endings and what ImageJ appends."""
        titles = {name: without_extension(split_label(name)[0]) for name in set(self.names)}
        return [titles[name] for name in self.names]

    @cached_property
    def loose_names(self) -> tuple[str, str]:
        """Its header as an option may spell it, with its unit and without."""
        return loose(self.name), loose(self.header.label)

    @cached_property
    def numbers(self) -> list[float | None]:
        """Its cells by whichever decimal mark fits. For telling roles, not for results."""
        return sound(either_mark(self.cells))

    @cached_property
    def first_numbers(self) -> list[float | None]:
        return sound(either_mark(self.cells[:SAMPLED_ROWS]))

    @cached_property
    def sample(self) -> list[float]:
        """Its first numbers, without the cells that have none."""
        return [n for n in self.first_numbers if n is not None]

    @cached_property
    def numbered(self) -> Numbered | None:
        """The specimen and the section that each name shows, as `sections_in` gives them."""
        return sections_in(dict(zip(self.names, self.titles, strict=True)))

    @cached_property
    def stems_and_numbers(self) -> tuple[list[str], Places]:
        """For each row, the specimen and the section that its name shows."""
        numbered = self.numbered or {}
        found = [numbered.get(name, ("", None)) for name in self.names]
        return [stem for stem, _ in found], [number for _, number in found]

    def stems_beside(self, places: Places) -> list[str] | None:
        """Return the specimen in each image's name, where another column gives the sections.

        An image that has several sections is a specimen, and so are those that differ in a number.
        """
        runs = runs_of(zip(self.titles, places, strict=False))
        if any(len(set(run)) > 1 for run in runs.values()):
            return self.titles
        found = numbers_in_names(runs)
        return [found.get(title, ("",))[0] for title in self.titles] if found else None

    def holds_any(self, cue: Cue) -> bool:
        return any(says(name, cue) for name in self.distinct)

    def holds_only(self, cue: Cue) -> bool:
        return all(says(name, cue) for name in self.distinct)

    @property
    def holds_areas(self) -> bool:
        """Whether its header says so, by a word or by its unit."""
        by_unit = self.meaning is Meaning.UNKNOWN and self.header.has_unit(2)
        return by_unit or self.meaning is Meaning.AREA

    @property
    def names_units_of_area(self) -> bool:
        """Whether it is a column of units that are the areas', by its header or by its cells."""
        if not self.has(Cue.UNITS) or self.numeric:
            return False
        in_pixels = any(map(is_pixels, self.distinct))
        squared = any(unit.dimension == 2 for unit in filter(None, map(unit_in, self.distinct)))
        return (squared or in_pixels) and (self.has(Cue.AREA) or self.has(Cue.ANY_UNITS))

    @property
    def is_whole(self) -> bool:
        return all(map(float.is_integer, self.sample))

    @property
    def hints_at_positions(self) -> bool:
        return self.meaning in (Meaning.AXIS, Meaning.POSITION) or self.has(Cue.POSITION)

    @property
    def may_be_positions(self) -> bool:
        """Whether it holds numbers that neither its words nor its unit rule out as positions."""
        unit, of_an_outline = self.header.unit, self.has(Cue.OUTLINE_SIZE)
        if self.meaning not in _MAY_BE_POSITIONS or of_an_outline:
            return False
        return (unit.dimension == 1 if unit else not self.has(Cue.ATLAS)) and self.numeric

    @property
    def is_an_identifier(self) -> bool:
        """Whether it has whole numbers under a header such as "Object number", or serial ones."""
        named = self.has(Cue.IDENTIFIER) and not (self.has(Cue.SIZE) or self.header.in_pixels)
        low, high = min(self.sample, default=0), max(self.sample, default=0)
        return (named or low < high < 1.001 * low) and self.is_whole

    @property
    def is_a_setting(self) -> bool:
        """Whether it holds one number other than 0, which is then no measurement."""
        return len(self.distinct) == 1 and any(self.first_numbers)

    @property
    def recurs(self) -> bool:
        """Whether it has at least two rows for each name, as a label has and a measurement not."""
        return 2 * len(self.distinct) <= len(self.cells)

    @cached_property
    def distinct(self) -> set[str]:
        return set(map(tidy, set(self.cells))) - {""}


@dataclass(frozen=True)
class Table:
    """The columns of a table, with a row for each section or outline."""

    sheet: Sheet
    header_row: int | None
    columns: list[Column]
    """Those that are not empty."""
    empty: list[Header]
    rows: list[int]
    """The number on the sheet of each row of data. Empty rows are left out."""
    skipped: list[tuple[int, str]]
    """The rows that are neither header nor data, each with the reason."""
    overflowing: set[int]
    """Indices of rows with a number beyond the last header, as an unquoted decimal comma leaves."""

    ignored: tuple[Column, ...] = ()
    """Those that the options set aside. They are not among `columns`."""
    files: list[str] | None = None
    """For each row, where the table was joined from several."""
    turned: Literal["transposed", "unfolded"] | None = None
    """`transposed`: `rows` are the sheet's columns. `unfolded`: each cell became a row."""
    across: list[str] | None = None
    """For each row, the sheet's column that its measurement stood in."""

    @property
    def all_columns(self) -> list[Column]:
        return sorted([*self.columns, *self.ignored], key=lambda column: column.number)

    @cached_property
    def exported(self) -> bool:
        """Whether it has QuPath's columns for objects, so that blanks and letter case are meant."""
        return any(column.has(Cue.EXPORTED) for column in self.columns)

    @cached_property
    def without_cells(self) -> "Table":
        """A table that can still say where a cell stood, once the cells' memory is freed."""
        columns = [replace(column, cells=(), scales=None) for column in self.all_columns]
        return replace(self, sheet=Sheet([]), columns=columns, ignored=())

    @property
    def has_results(self) -> bool:
        """Whether it has a column of volumes, as a summary does."""
        return any(column.has(Cue.RESULT) for column in self.columns)

    @cached_property
    def repeats_its_header(self) -> bool:
        return any(reason == REPEATED_HEADER for _, reason in self.skipped)

    @property
    def comma_advice(self) -> str:
        bare_pair = (
            self.header_row is None and self.sheet.separator == "," and len(self.columns) == 2
        )
        advice = " If this is one column with decimal commas, set `decimal` to {}."
        return say(advice, Choice("decimal", "comma")) if bare_pair else ""

    def cell(self, k: int, column: Column) -> tuple[int, str]:
        """Return the row and the column on the sheet of a cell in row `k` of the data."""
        if self.turned == "transposed":
            return column.number, f"column {self.rows[k]}"
        holds_values = self.across and column.number == self.all_columns[-1].number
        return self.rows[k], self.across[k] if self.across and holds_values else column.name

    def where(self, k: int, column: Column) -> str:
        """Name that cell's row, for the start of a sentence."""
        row, name = self.cell(k, column)
        inside = self.files[k] if self.files else name if self.turned else None
        return say("Row {} of {}", row, Name(inside)) if inside else f"Row {row}"

    def fault(self, k: int, column: Column, message: str, kind: str, cure: Cure = ()) -> InputError:
        if self.files:
            message = say("In {}: {}", Name(self.files[k]), message)
        return cell_error(*self.cell(k, column), message, kind, cure)

    def no_numbers(self, column: Column, kind: str) -> InputError:
        """Return the error for a column that should hold the areas, and holds only text."""
        k, text = next((pair for pair in enumerate(column.names) if pair[1]), (0, ""))
        message = say(
            "{} is not a number. Write bare numbers and put the unit in the header, or name "
            "another column with `area_column`.",
            Name(text),
        )
        return self.fault(k, column, message, kind, giving(area_column=None))
