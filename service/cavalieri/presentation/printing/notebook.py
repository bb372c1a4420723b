"""Shows any reply in Python: a few short tables, in the reply's own units."""

from collections.abc import Iterator
from dataclasses import replace

from cavalieri.presentation.export import has_results
from cavalieri.presentation.markup import el
from cavalieri.presentation.numbers import clipped
from cavalieri.presentation.printing.html import HtmlPrinter, html
from cavalieri.presentation.printing.text import TextPrinter
from cavalieri.presentation.views.blocks import Block, Concern, Row, TextTable, View, shown
from cavalieri.presentation.views.concerns import concerns
from cavalieri.presentation.views.findings import Findings
from cavalieri.presentation.views.plans import plan_view, specimens_view, variance_view
from cavalieri.presentation.views.reading import understood
from cavalieri.presentation.views.results import pooling, results_table
from cavalieri.presentation.views.summary import any_reply, statistics

_MOST_ROWS = 12
_MOST_CONCERNS = 5
_LONGEST_CELL = 60
_LONGEST_SENTENCE = 600


def as_text(reply: Row) -> str:
    """Return what `print` shows of a reply."""
    return TextPrinter().view(list(_short(reply)))


def as_html(reply: Row) -> str:
    """Return what a notebook shows of a reply."""
    blocks = HtmlPrinter().view(list(_short(reply)))
    # The classes keep Jupyter from reading a name between dollar signs as a formula.
    return html(el("div", blocks, class_="tex2jax_ignore mathjax_ignore"))


def _short(reply: Row) -> Iterator[Block]:
    for block in shown(_view(reply)):
        match block:
            case TextTable():
                table = block.shortened(_MOST_ROWS)
                rows = [[clipped(cell, _LONGEST_CELL) for cell in row] for row in table.rows]
                yield replace(table, rows=rows)
            case Concern():
                yield replace(block, message=clipped(block.message, _LONGEST_SENTENCE))
            case _:
                yield block


def _view(reply: Row) -> View:
    if has_results(reply):
        return _of_results(reply)
    views = {"plan": plan_view, "by_ce": specimens_view}
    if "rows" in reply and "draws" in reply and "pilot" in reply:
        return variance_view(reply)
    return next((view for field, view in views.items() if field in reply), any_reply)(reply)


def _of_results(reply: Row) -> View:
    findings = Findings.of(reply, keep_unit=True)
    found = concerns(reply, findings.results)
    more = len(found) - _MOST_CONCERNS
    return [
        *(understood(findings) if "conditions" in reply else ()),
        results_table(findings) if findings.pairs else "No results.",
        pooling(findings),
        *(statistics(findings) if "conditions" in reply else ()),
        *found[:_MOST_CONCERNS],
        f"And {more:,} more: see each `warnings` and `error`." * (more > 0),
    ]
