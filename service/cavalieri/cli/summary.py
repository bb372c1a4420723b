"""Chooses what the terminal shows of a table's reply: the reading, results, study and methods."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from cavalieri.cli.terminal import as_text
from cavalieri.common.messages import Name, joined, say
from cavalieri.presentation.views.blocks import Block, Concern, Grade, Panel, Row, View
from cavalieri.presentation.views.concerns import concerns, gathered
from cavalieri.presentation.views.findings import Findings
from cavalieri.presentation.views.reading import understood
from cavalieri.presentation.views.results import pooling, results_table
from cavalieri.presentation.views.summary import methods, statistics
from cavalieri.schemas.file_options import FileOptions


def one_study(reply: Row, options: FileOptions) -> str:
    """Return the text for one table, or for several read as one study."""
    findings = _findings(reply, options)
    warnings = _warnings(concerns(reply, findings.results))
    results: View = [joined(understood(findings)), results_table(findings), pooling(findings)]
    return as_text([*results, *warnings, *_study(findings, options)])


def each_file(replies: Sequence[tuple[str, Row]], joint: Row | None, options: FileOptions) -> str:
    """Return the text for files that are listed apart. What they have in common is said once."""
    view: list[Block | None] = []
    last: list[str] = []
    found: list[tuple[str | None, Concern]] = []
    for name, reply in replies:
        findings = _findings(reply, options)
        sentences, file = understood(findings), Path(name).name
        news = joined(sentence for sentence in sentences if sentence not in last)
        pooled = None if joint else pooling(findings)
        view.append(Panel(name, [news, results_table(findings), pooled]))
        last = sentences
        # A study's warnings are those of all files together.
        for concern in concerns({**reply, "warnings": []} if joint else reply, findings.results):
            names = [f"{file}: {each}" for each in concern.names] or [file]
            found += [(each, concern) for each in names]
        if not joint:
            view += _study(findings, options)
    view += _warnings(gathered(found))
    if joint:
        findings = _findings(joint, options)
        told = {w["code"] for _, reply in replies for w in reply["reading"]["warnings"]}
        new = [warning for warning in joint["reading"]["warnings"] if warning["code"] not in told]
        warnings = _warnings(concerns({"warnings": new + joint["warnings"]}, []))
        together = [findings.design.get("sentence"), pooling(findings), *warnings]
        view.append(Panel("All files together", [*together, *_study(findings, options)]))
    return as_text(view)


def _findings(reply: Row, options: FileOptions) -> Findings:
    return Findings.of(reply, keep_unit=options.volume_unit is not None)


def _warnings(found: Iterable[Concern]) -> View:
    """Errors are left out, since they go to standard error."""
    return [concern for concern in found if concern.grade != Grade.ERROR]


def _study(findings: Findings, options: FileOptions) -> View:
    compared, control = findings.reply["comparisons"], ""
    if compared and not (options.control or options.condition_order):
        template = "The control is {}. Name another with `control`."
        control = say(template, Name(compared[0]["control"]))
    return [*statistics(findings), control, Panel("Methods", methods(findings.reply))]
