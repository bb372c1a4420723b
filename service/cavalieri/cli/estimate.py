"""Estimate volumes or cell numbers from tables of sections, label images or outlines."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Sequence
from typing import Any

from cavalieri.cli import terminal
from cavalieri.cli.progress import ProgressBar
from cavalieri.cli.summary import each_file, one_study
from cavalieri.common.errors import Detail, InputError
from cavalieri.common.messages import say
from cavalieri.operations.files import estimate_with, options_for
from cavalieri.operations.tables import table_report
from cavalieri.presentation.areas_table import areas_csv
from cavalieri.presentation.export import Row, named_results, result_rows, to_csv
from cavalieri.presentation.printing.text import printable
from cavalieri.presentation.saving import check_report_name, write_report
from cavalieri.presentation.short_table import short_csv
from cavalieri.reading.disk import distinct, find_files, load_named
from cavalieri.reading.files.kinds import AnyFile
from cavalieri.schemas.file_options import FileOptions
from cavalieri.schemas.segmentation_options import SegmentationOptions
from cavalieri.schemas.table_options import TableOptions
from cavalieri.study.specimens import grouped

Reply = dict[str, Any]
_OF_TABLES = [name for name in TableOptions.model_fields if name not in FileOptions.model_fields]
_OF_DRAWN = [
    name for name in SegmentationOptions.model_fields if name not in TableOptions.model_fields
]
# These options speak of a whole study, so with them several files are never read apart.
_OF_A_STUDY = ("files_are", "derive", "condition_order", "split_names", "paired")


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="*",
        metavar="FILE",
        help="a table, label image or set of outlines, a folder of them, or a wildcard; - or none: "
        "standard input",
    )
    parser.add_argument(
        "--format",
        choices=["table", "json", "csv", "short", "areas"],
        default="table",
        help="short: a rounded CSV for Prism or Excel; areas: the area on each slice of an image",
    )
    parser.add_argument(
        "--combine",
        action="store_true",
        help="read all tables as one study, with a file per specimen or per section",
    )
    parser.add_argument(
        "--report", metavar="FILE.html", help="also write a report of all files as one study"
    )
    for title, names in (
        ("for any file", FileOptions.model_fields),
        ("for tables", _OF_TABLES),
        ("for label images and outlines", _OF_DRAWN),
    ):
        terminal.add_table_flags(parser.add_argument_group(title), names)
    parser.epilog = "Exits with 1 if any file or specimen gave an error; the rest is still printed."


def run(arguments: Namespace) -> int:
    given = terminal.given(arguments, [*TableOptions.model_fields, *_OF_DRAWN])
    if arguments.report is not None:
        check_report_name(arguments.report)
    if not arguments.files and sys.stdin.isatty():
        raise InputError.at([], "Name a file, or pipe a table in.", "no_file")
    job, wants_drawn = _Job(), any(name in _OF_DRAWN for name, _ in given)
    files, several = job.read(arguments.files or ["-"], wants_drawn)
    if not files:
        return 1
    options = options_for(files, given)
    once = set(distinct(file.name for file in files))
    study = list({file.name: file for file in files if file.name in once}.values())
    together = arguments.combine or arguments.format in ("short", "areas")
    together |= isinstance(options, SegmentationOptions) or any(n in _OF_A_STUDY for n, _ in given)
    if several and not together:
        joint = _apart(job, files, study, options, arguments)
    elif joint := job.estimate(study, options):
        _write(joint, arguments.format, options)
    if joint and arguments.report:
        write_report(arguments.report, table_report(joint, study, options))
    return int(job.failed)


class _Job:
    """Carries on past errors, which go to standard error."""

    def __init__(self) -> None:
        self.failed = False

    def fail(self, place: Iterable[str | None], detail: Sequence[Detail]) -> None:
        terminal.complain(": ".join(filter(None, (*place, terminal.explain(detail)))))
        self.failed = True

    def read(self, names: list[str], wants_drawn: bool) -> tuple[list[AnyFile], bool]:
        """Return the files, and whether the output has to tell several apart."""
        paths, several = [], len(names) > 1
        for name in names:
            try:
                found = find_files(name, wants_drawn)
            except InputError as error:
                self.fail([name], error.detail)
                continue
            if found.skipped:
                terminal.complain(f"{name}: {found.remark}")
            paths += found.paths
            # The form of a folder's output does not depend on how many files it holds today.
            several |= len(found.paths) > 1 or found.is_folder
        files = []
        for path in paths:
            try:
                files.append(load_named(path))
            except OSError as error:
                message = say("Cannot read the file: {}.", error.strerror)
                self.fail([path], InputError.at([], message, "no_file").detail)
        return files, several

    def estimate(self, files: list[AnyFile], options: FileOptions) -> Reply | None:
        alone, bar = files[0].name if len(files) == 1 else None, ProgressBar()
        try:
            try:
                reply = estimate_with(files, options, progress=bar)
            finally:
                bar.erase()
        except InputError as error:
            self.fail([alone], error.detail)
            return None
        self.tell_errors(reply, alone)
        return reply

    def tell_errors(self, reply: Reply, file: str | None = None) -> None:
        for stack, result in named_results(reply):
            if "error" in result:
                self.fail([stack["file"] or file, result["id"]], result["error"])


def _write(reply: Reply, form: str, options: FileOptions) -> None:
    if form == "json":
        terminal.write_json(reply)
    elif form == "csv":
        sys.stdout.buffer.write(to_csv(result_rows(reply)))
    elif form == "short":
        sys.stdout.buffer.write(short_csv(reply, keep_unit=bool(options.volume_unit)))
    elif form == "areas":
        sys.stdout.buffer.write(areas_csv(reply))
    else:
        print(one_study(reply, options))


def _apart(
    job: _Job,
    files: list[AnyFile],
    study: list[AnyFile],
    options: FileOptions,
    arguments: Namespace,
) -> Reply | None:
    """Write each table's own results, and return those of all together if they make a study."""
    as_table, joint = arguments.format == "table", None
    try:
        joint = estimate_with(study, options)
    except InputError as error:
        refusal = error.detail
    if joint and _is_one_whole(joint, as_table and len(study) > 1):
        job.tell_errors(joint)
        _write(joint, arguments.format, options)
        return joint
    if options.control and not (as_table or arguments.report):
        message = "Only a study compares the conditions of several files: add --combine."
        raise InputError.at(["control"], message, "contradiction")
    alone = options.model_copy(update={"control": None})
    replies = [(file.name, own) for file in files if (own := job.estimate([file], alone))]
    if not replies:
        return None
    if as_table:
        shown = [(printable(name), own) for name, own in _as_in_study(replies, joint)]
        print(each_file(shown, joint, options))
    elif arguments.format == "json":
        terminal.write_json([{"file": printable(name)} | own for name, own in replies])
    else:
        sys.stdout.buffer.write(to_csv(_with_conditions(_as_in_study(replies, joint), joint)))
    if not joint and (arguments.report or options.control):
        job.fail(["all files together"], refusal)
    elif not joint and as_table:
        terminal.complain(f"no joint summary: {terminal.explain(refusal)}")
    return joint


def _is_one_whole(joint: Reply, may_be_sections: bool) -> bool:
    """Tell whether some files mean nothing alone: a key, or a file that is one section."""
    has_key = any(w["code"] in ("key_used", "key_unmatched") for w in joint["reading"]["warnings"])
    return has_key or (may_be_sections and not all(stack["file"] for stack in joint["stacks"]))


def _as_in_study(replies: list[tuple[str, Reply]], joint: Reply | None) -> list[tuple[str, Reply]]:
    """Return each file's reply with the error bars that the study gives its stacks."""
    by_file = grouped(named_results(joint) if joint else (), lambda pair: pair[0]["file"])
    return [
        (name, _with_results(own, [result for _, result in by_file.get(name, ())]))
        for name, own in replies
    ]


def _with_results(own: Reply, pooled: list[Row]) -> Reply:
    """Return a reply with the study's results under its own ids, unless their volumes differ."""
    if list(map(_measured, pooled)) != list(map(_measured, own["results"])):
        return own
    both = zip(pooled, own["results"], strict=True)
    return own | {"results": [{**result, "id": alone["id"]} for result, alone in both]}


def _measured(result: Row) -> str:
    """Return the volume and its unit, without the last digits, which vary with a batch's size."""
    return f"{result.get('volume', 0):.8g} {result.get('unit')}"


def _with_conditions(replies: list[tuple[str, Reply]], joint: Reply | None) -> list[dict[str, Any]]:
    """Return each file's rows, with the condition that its name gives it among all the files."""
    conditions = {stack["file"]: stack["condition"] for stack in joint["stacks"]} if joint else {}
    rows = [row | {"file": name} for name, reply in replies for row in result_rows(reply)]
    if not any(row["condition"] for row in rows):
        rows = [row | {"condition": conditions.get(row["file"])} for row in rows]
    return [row | {"file": printable(row["file"])} for row in rows]
