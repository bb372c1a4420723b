"""Shows on a terminal how much of a large image has been read."""

import sys
from pathlib import Path
from time import monotonic

from cavalieri.presentation.printing.text import printable

_WIDTH, _LONGEST_NAME = 30, 36
_SECONDS = 0.2


class ProgressBar:
    """One line on standard error, drawn once the reading has taken a moment, and then erased."""

    def __init__(self) -> None:
        self._due, self._shown = monotonic() + _SECONDS, 0

    def __call__(self, name: str, share: float) -> None:
        if monotonic() >= self._due and sys.stderr.isatty():
            done, title = round(share * _WIDTH), printable(Path(name).name)[-_LONGEST_NAME:]
            self._write(f"[{'#' * done}{'.' * (_WIDTH - done)}] {share:4.0%} {title}")
            self._due = monotonic() + _SECONDS

    def erase(self) -> None:
        if self._shown:
            self._write("")

    def _write(self, line: str) -> None:
        print(f"\r{line:{self._shown}}\r", end="", file=sys.stderr, flush=True)
        self._shown = len(line)
