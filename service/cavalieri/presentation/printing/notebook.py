"""Any reply as Python shows it: a few short tables, in the reply's own units."""

from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import tostring

from cavalieri.presentation.export import has_results
from cavalieri.presentation.frames import natural_rows
from cavalieri.presentation.markup import el
from cavalieri.presentation.numbers import brief, clipped
from cavalieri.presentation.printing.findings import Findings, Row
from cavalieri.presentation.printing.results import concerns, results
from cavalieri.presentation.printing.study import statistics
from cavalieri.presentation.printing.table import TextTable, paragraph

_MOST_ROWS = 12
_MOST_CONCERNS = 5
_LONGEST_CELL = 60
_LONGEST_SENTENCE = 600


def as_text(reply: Row) -> str:
    blocks = (p.text() if isinstance(p, TextTable) else paragraph(p) for p in _short(reply))
    return "\n\n".join(blocks)


def as_html(reply: Row) -> str:
    blocks = (p.html() if isinstance(p, TextTable) else el("p", p) for p in _short(reply))
    # The classes keep Jupyter from reading a name between dollar signs as a formula.
    whole = el("div", blocks, class_="tex2jax_ignore mathjax_ignore")
    return tostring(whole, encoding="unicode", method="html")


def _short(reply: Row) -> Iterator[TextTable | str]:
    for part in _of_results(reply) if has_results(reply) else _of_others(reply):
        if isinstance(part, str):
            yield clipped(part, _LONGEST_SENTENCE)
        elif part.rows:
            table = part.shortened(_MOST_ROWS)
            rows = [[clipped(cell, _LONGEST_CELL) for cell in row] for row in table.rows]
            yield table._replace(rows=rows)


def _of_results(reply: Row) -> Iterator[TextTable | str]:
    findings = Findings.of(reply, keep_unit=True)
    if distances := reply.get("reading", {}).get("distances"):
        yield distances
    yield results(findings) if findings.pairs else "No results."
    if "conditions" in reply:
        yield from statistics(findings)
    found = concerns(findings)
    yield from map(str, found[:_MOST_CONCERNS])
    if len(found) > _MOST_CONCERNS:
        yield f"And {len(found) - _MOST_CONCERNS:,} more: see each `warnings` and `error`."


def _of_others(reply: Row) -> Iterator[TextTable | str]:
    rows = natural_rows(reply)
    head = list(dict.fromkeys(name for row in rows for name in row))
    facts = [
        f"{name} {_cell(value)}"
        for name, value in reply.items()
        if isinstance(value, int | float | str) and name not in (*head, "version")
    ]
    if facts:
        yield ", ".join(facts)
    yield TextTable("", head, [[_cell(row.get(name)) for name in head] for row in rows], 0)
    yield from (f"Warning: {warning['message']}" for warning in reply.get("warnings", ()))


def _cell(value: Any) -> str:
    return "" if value is None else brief(value) if isinstance(value, float) else str(value)
