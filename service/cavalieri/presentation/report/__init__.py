"""One self-contained report of a table's results: static HTML that prints well."""

from collections.abc import Mapping, Sequence
from typing import Any

from cavalieri.presentation.markup import Content, el
from cavalieri.presentation.numbers import clipped
from cavalieri.presentation.printing.findings import Findings
from cavalieri.presentation.report.document import POLICY as REPORT_POLICY
from cavalieri.presentation.report.document import document, html
from cavalieri.presentation.report.inputs import inputs
from cavalieri.presentation.report.pieces import note
from cavalieri.presentation.report.results import all_results, each_profile, one_result, warnings
from cavalieri.presentation.report.study import study

__all__ = ["REPORT_POLICY", "render_report"]

# Behind more results than this, the methods would be hard to find.
_MANY_RESULTS = 60
_LONGEST_PATH = 1000


def render_report(
    reply: Mapping[str, Any], files: Sequence[str], options: Mapping[str, object]
) -> str:
    """`reply` is that of /v1/tables/estimate, to these files and options."""
    findings = Findings.of(reply, keep_unit="volume_unit" in options)
    files = _without_shared_folders(files)
    source = clipped(files[0], 60) if len(files) == 1 else f"{len(files):,} files"
    title = ("Numbers of cells" if findings.counts else "Volumes") + f" from {source}" * bool(files)
    alone = len(findings.pairs) == 1 and "error" not in findings.pairs[0][1]
    found = one_result(findings) if alone else [study(findings), all_results(findings)]
    methods = _methods(reply["methods"])
    body = el(
        "main",
        el("h1", title),
        note(f"Computed by Cavalieri {reply['version']}. ", reply["reading"]["distances"]),
        warnings(findings),
        [methods, found] if len(findings.pairs) > _MANY_RESULTS else [found, methods],
        None if alone else each_profile(findings),
        inputs(findings, files, options),
    )
    return document(title, html(body))


def _without_shared_folders(files: Sequence[str]) -> list[str]:
    """A report is passed on, and should not tell where its author keeps things."""
    paths = [name[-_LONGEST_PATH:].replace("\\", "/") for name in files]
    while paths and (folder := paths[0][: paths[0].find("/") + 1]):
        if not all(path.startswith(folder) for path in paths):
            break
        paths = [path.removeprefix(folder) for path in paths]
    return paths


def _methods(text: str) -> Content:
    paragraph, _, references = text.partition("\n\n")
    cited = (note(line) for line in references.splitlines())
    return [el("h2", "Methods"), el("p", paragraph), cited] if text else None
