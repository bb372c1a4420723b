"""Views of a whole reply, for the doors that show everything in a row."""

from collections.abc import Sequence
from typing import Any

from cavalieri.common.messages import literal
from cavalieri.presentation.frames import natural_rows
from cavalieri.presentation.numbers import brief
from cavalieri.presentation.views import scatter, study
from cavalieri.presentation.views.blocks import Block, Remark, Row, TextTable, View
from cavalieri.presentation.views.concerns import of_warning
from cavalieri.presentation.views.findings import Findings


def statistics(findings: Findings) -> View:
    """Return every table of a study's statistics, with what is to be said about them."""
    regions = findings.outcomes
    fractions = study.fractions(findings, findings.reply["fractions"])
    return [*tables(findings, regions), *sources_of_scatter(findings, regions), fractions]


def tables(findings: Findings, regions: Sequence[str | None]) -> View:
    """Return the means, the tests, and each specimen's outcomes, for these regions or formulas."""
    several = any(row["specimens"] > 1 for row in findings.reply["summary"])
    view: list[Block | None] = []
    for own, names in study.by_unit(findings, regions):
        view += study.conditions(own, findings.rows("conditions", names) * several)
        view += study.comparisons(own, findings.rows("comparisons", names))
        view.append(study.derived(own, findings.rows("derived", names)))
    return [*view, study.holm(findings)]


def sources_of_scatter(findings: Findings, regions: Sequence[str | None]) -> View:
    """Return where more work would gain most, and how well repeated tracings agree."""
    return [
        scatter.sampling_advice(findings.rows("conditions", regions)),
        *scatter.repeats(findings, findings.rows("repeatability", regions)),
    ]


def methods(reply: Row) -> View:
    """Return the methods paragraph, and then its references."""
    paragraph, _, references = reply["methods"].partition("\n\n")
    # It names specimens, and a backtick in a name must not be taken for an option.
    return [literal(paragraph), *map(Remark, references.splitlines())]


def any_reply(reply: Row) -> View:
    """Return the plain fields and the natural rows of a reply that has no view of its own."""
    rows = natural_rows(reply)
    head = list(dict.fromkeys(name for row in rows for name in row))
    facts = [
        f"{name} {_cell(value)}"
        for name, value in reply.items()
        if isinstance(value, int | float | str) and name not in (*head, "version")
    ]
    return [
        ", ".join(facts),
        TextTable("", head, [[_cell(row.get(name)) for name in head] for row in rows], 0),
        *map(of_warning, reply.get("warnings", ())),
    ]


def _cell(value: Any) -> str:
    return "" if value is None else brief(value) if isinstance(value, float) else str(value)
