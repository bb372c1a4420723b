import math
from typing import NamedTuple

import pytest

from cavalieri import InputError, ItemError, estimate_table
from cavalieri.reading.tables.cells.sheet import Sheet
from cavalieri.reading.tables.decide import lay_out, table_among
from cavalieri.schemas.table_options import TableOptions
from cavalieri.schemas.text_options import parse_text

AREAS = [1.2, 3.4, 6.1, 7.3, 5.2, 2.6, 0.9]
OTHERS = [0.8, 2.9, 4.4, 6.6, 6.0, 3.1, 1.1]
TOTAL, OTHER_TOTAL = 26.7, 24.9


def rows(form, areas=AREAS):
    """`form` makes a line of a section's number, from 1, and its area."""
    return "".join(form(k, area) + "\n" for k, area in enumerate(areas, 1))


def read(content, **options):
    """Of a table's text or bytes, or of a dictionary of files."""
    if isinstance(content, dict):
        return estimate_table({name: text.encode() for name, text in content.items()}, **options)
    return estimate_table(content if isinstance(content, bytes) else content.encode(), **options)


def volumes(text, **options):
    return {
        r.id: r.error[0].type
        if isinstance(r, ItemError)
        else round(r.estimates.trapezoid.volume, 9)
        for r in read(text, **options).results
    }


def codes(table):
    found = [
        *table.reading.warnings,
        *(w for r in table.results for w in getattr(r, "warnings", ())),
    ]
    return {warning.code for warning in found}


class Advice(NamedTuple):
    """A warning or a refusal."""

    code: str
    message: str
    cure: list[dict]


class Outcome(NamedTuple):
    volumes: list[float]
    """Or numbers of cells. In rising order."""
    advice: list[Advice]

    def gives(self, *expected):
        return self.volumes == pytest.approx(sorted(expected), rel=1e-6)

    def says(self, word):
        return any(word in advice.message for advice in self.advice)


def outcome(content, **options):
    try:
        reply = read(content, **options).model_dump()
    except InputError as error:
        return Outcome([], [Advice(f["type"], f["msg"], f.get("cure", [])) for f in error.detail])
    results = reply["results"] + reply["numbers"]
    faults = [fault for result in results for fault in result.get("error", ())]
    warnings = [w for part in (reply["reading"], *results) for w in part.get("warnings", ())]
    sound = [result for result in results if "error" not in result]
    return Outcome(
        sorted(r.get("number") or r["estimates"]["trapezoid"]["volume"] for r in sound),
        [Advice(f["type"], f["msg"], f.get("cure", [])) for f in faults]
        + [Advice(w["code"], w["message"], w["cure"]) for w in warnings],
    )


def followed(options, cure, **known):
    """The options once a client has applied a cure. `known` has what only the user knows."""
    named = {setting["option"] for setting in cure}
    pairs = [(name, str(value)) for name, value in options.items() if name not in named]
    for setting in cure:
        option, value = setting["option"], setting["value"]
        pairs.append((option, str(known[option]) if value is None else value))
    return parse_text(TableOptions, pairs).model_dump(exclude_defaults=True)


def table(header, *columns):
    """Return a CSV with this header, or none, as long as its shortest column."""
    lines = (",".join(map(str, cells)) for cells in zip(*columns, strict=False))
    return "\n".join(filter(None, [header, *lines])) + "\n"


def hump(count):
    """Return the areas of an object that rise and fall once."""
    return [round(1 + 6 * math.sin(math.pi * (k + 0.5) / count) + k / 100, 2) for k in range(count)]


def numbers(count=99):
    return range(1, count + 1)


def beside(header, cells, areas="Area (mm2)"):
    """Return a plain table of sections with one more column."""
    return table(f"Section,{areas},{header}", numbers(), hump(len(cells)), cells)


def laid_out(text, **options):
    """Return the reader's decisions about a CSV, before any stack is built."""
    options = TableOptions(**options)
    sheet = Sheet([line.split(",") for line in text.splitlines()], separator=",")
    return lay_out(table_among([sheet], options), options)
