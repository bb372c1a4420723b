"""Parses the command line, runs the subcommand, and turns its errors into an exit status."""

import atexit
import errno
import gc
import io
import os
import sys
from argparse import ArgumentParser
from collections.abc import Sequence
from importlib import import_module

from cavalieri.common.errors import InputError
from cavalieri.version import __version__

# Each is a module of this package, which is loaded only when it is called.
_COMMANDS = {
    "serve": "Start the HTTP service and the web page.",
    "estimate": "Estimate volumes or numbers of cells from tables, label images or outlines.",
    "plan": "Plan how many sections or specimens a study needs.",
}


def main(argv: Sequence[str] | None = None) -> int:
    if argv is None:
        # Looking for garbage among the modules, on the way in and out, is a fifth of a short run.
        gc.set_threshold(200_000)
        atexit.register(gc.freeze)
    words = sys.argv[1:] if argv is None else argv
    parser = ArgumentParser(
        prog="cavalieri", description="Volumes from sections, with error bars that hold."
    )
    parser.add_argument("--version", action="version", version=f"cavalieri {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    called = next((word for word in words if word in _COMMANDS), None)
    for name, summary in _COMMANDS.items():
        # An abbreviated flag would stop working when a later release adds a similar one.
        options = commands.add_parser(name, help=summary, allow_abbrev=False)
        if name == called:
            command = import_module(f"cavalieri.cli.{name}")
            options.description = (command.__doc__ or summary).partition("\n")[0]
            command.configure(options)
            options.set_defaults(run=command.run)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    arguments = parser.parse_args(words)
    try:
        status: int = arguments.run(arguments)
        sys.stdout.flush()
    except OSError as error:
        if not _is_closed_pipe(error):
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except InputError as error:
        from cavalieri.cli import terminal

        terminal.complain(terminal.explain(error.detail))
        return 1
    except KeyboardInterrupt:
        return 130
    return status


def _is_closed_pipe(error: OSError) -> bool:
    """Tell whether the reader, such as `head`, has left. Windows calls that an invalid argument."""
    on_windows = sys.platform == "win32" and error.errno == errno.EINVAL and not error.filename
    return on_windows or isinstance(error, BrokenPipeError)
