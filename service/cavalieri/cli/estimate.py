"""Estimate volumes or cell numbers from tables of sections (CSV, TSV, xlsx, xls, ods)."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Sequence
from typing import Any

from cavalieri.cli import terminal
from cavalieri.cli.summary import each_file, one_study
from cavalieri.common.errors import Detail, InputError
from cavalieri.operations.tables import estimate_tables, table_report
from cavalieri.presentation.export import named_results, result_rows, to_csv
from cavalieri.presentation.printing.table import printable
from cavalieri.presentation.saving import check_report_name, write_report
from cavalieri.reading.disk import distinct, find_files
from cavalieri.reading.tables.cells import Source
from cavalieri.schemas.table_options import TableOptions
from cavalieri.schemas.text_options import parse_text

Reply = dict[str, Any]


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="*",
        metavar="FILE",
        help="a table, a folder of them, or a wildcard; - or none: standard input",
    )
    parser.add_argument("--format", choices=["table", "json", "csv"], default="table")
    parser.add_argument(
        "--combine",
        action="store_true",
        help="read all files as one study, with a file per specimen or per section",
    )
    parser.add_argument(
        "--report", metavar="FILE.html", help="also write a report of all files as one study"
    )
    terminal.add_table_flags(parser, TableOptions.model_fields)
    parser.epilog = "Exits with 1 if any file or specimen gave an error; the rest is still printed."


def run(arguments: Namespace) -> int:
    options = parse_text(TableOptions, terminal.given(arguments, TableOptions.model_fields))
    if arguments.report is not None:
        check_report_name(arguments.report)
    if not arguments.files and sys.stdin.isatty():
        raise InputError.at([], "Name a file, or pipe a table in.", "no_file")
    job = _Job(options)
    sources, several = job.read(arguments.files or ["-"])
    if not sources:
        return 1
    once = set(distinct(source.name for source in sources))
    study = list({source.name: source for source in sources if source.name in once}.values())
    if several and not (arguments.combine or options.files_are):
        joint = _apart(job, sources, study, arguments)
    elif joint := job.estimate(study):
        _write(joint, arguments.format, options)
    if joint and arguments.report:
        write_report(arguments.report, table_report(joint, study, options))
    return int(job.failed)


class _Job:
    """Carries on past errors, which go to standard error."""

    def __init__(self, options: TableOptions) -> None:
        self.options = options
        self.failed = False

    def fail(self, place: Iterable[str | None], detail: Sequence[Detail]) -> None:
        terminal.complain(": ".join(filter(None, (*place, terminal.explain(detail)))))
        self.failed = True

    def read(self, names: list[str]) -> tuple[list[Source], bool]:
        """The files, and whether the output has to tell several apart."""
        paths, several = [], len(names) > 1
        for name in names:
            try:
                found = find_files(name)
            except InputError as error:
                self.fail([name], error.detail)
                continue
            if found.skipped:
                terminal.complain(f"{name}: {found.remark}")
            paths += found.paths
            # The form of a folder's output does not depend on how many files it holds today.
            several |= len(found.paths) > 1 or found.is_folder
        sources = []
        for path in paths:
            try:
                sources.append(Source(path, terminal.read_file(path)))
            except InputError as error:
                self.fail([path], error.detail)
        return sources, several

    def estimate(self, sources: list[Source], **changes: Any) -> Reply | None:
        alone = sources[0].name if len(sources) == 1 else None
        try:
            reply = estimate_tables(sources, self.options.model_copy(update=changes))
        except InputError as error:
            self.fail([alone], error.detail)
            return None
        self.tell_errors(reply, alone)
        return reply

    def tell_errors(self, reply: Reply, file: str | None = None) -> None:
        for stack, result in named_results(reply):
            if "error" in result:
                self.fail([stack["file"] or file, result["id"]], result["error"])


def _write(reply: Reply, form: str, options: TableOptions) -> None:
    if form == "json":
        terminal.write_json(reply)
    elif form == "csv":
        sys.stdout.buffer.write(to_csv(result_rows(reply)))
    else:
        print(one_study(reply, options))


def _apart(
    job: _Job, sources: list[Source], study: list[Source], arguments: Namespace
) -> Reply | None:
    """Writes each file's own results. Returns those of all together, if any output needs them."""
    options, as_table, joint = job.options, arguments.format == "table", None
    if as_table or arguments.report:
        try:
            joint = estimate_tables(study, options)
        except InputError as error:
            refusal = error.detail
    elif options.control:
        message = "Only a study compares the conditions of several files: add --combine."
        raise InputError.at(["control"], message, "contradiction")
    if as_table and joint and len(study) > 1 and not all(s["file"] for s in joint["stacks"]):
        job.tell_errors(joint)  # a file per section, which means nothing alone
        _write(joint, "table", options)
        return joint
    replies = [(printable(s.name), r) for s in sources if (r := job.estimate([s], control=None))]
    if not replies:
        return None
    if as_table:
        print(each_file(replies, joint, options))
    elif arguments.format == "json":
        terminal.write_json([{"file": name} | reply for name, reply in replies])
    else:
        rows = [row | {"file": name} for name, reply in replies for row in result_rows(reply)]
        sys.stdout.buffer.write(to_csv(rows))
    if not joint and (arguments.report or options.control):
        job.fail(["all files together"], refusal)
    elif not joint and as_table:
        terminal.complain(f"no joint summary: {terminal.explain(refusal)}")
    return joint
