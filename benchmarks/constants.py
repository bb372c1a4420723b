"""Fits the constants of the tracing error without each source in turn, and scores them on it.

The fit weighs the interval score against missing coverage. It takes the same files as
benchmarks.tracings, and prints a Markdown table.
"""

import argparse
from itertools import product
from pathlib import Path
from unittest import mock

import numpy as np

from benchmarks.report import head, row
from benchmarks.scoring import pooled
from benchmarks.thinning import DESIGNS, cases_of, cells, read_series, run, worst
from cavalieri.estimation import pools, tracing

OF_A_STACK = {"USUAL_ERROR": (0.02, 0.025, 0.03, 0.035, 0.04, 0.05), "CHANCE": (3.0, 4.0, 5.0)}
OF_A_STUDY = {"PRIOR_WINDOWS": (3.0, 6.0, 12.0), "SHAPE_RATIO": (0.4, 0.45, 0.5, 0.6)}
# An interval that misses does more harm than a wide one: a point of coverage is worth 10% of score.
COST_OF_MISSING = 10


def leave_out(cases, module, grid, specimens):
    fits = {}
    for values in product(*grid.values()):
        with mock.patch.multiple(module, **dict(zip(grid, values, strict=True))):
            fits[values] = cells(run(cases, specimens))

    def part(values, sources):
        return [score for key, score in fits[values].items() if key[0] in sources]

    def loss(values, sources):
        """Count each source once, however many series it has."""
        each = [pooled(part(values, [source])) for source in sources]
        missing = [max(0.95 - score.coverage.mean(), 0) for score in each]
        return np.mean(np.log([s.sharpness for s in each])) + COST_OF_MISSING * np.mean(missing)

    def show(name, values, scores):
        whole = pooled(scores)
        shares = f"{whole.coverage.mean():.1%}", f"{worst(scores):.1%}"
        row(name, ", ".join(map(str, values)), *shares, f"{whole.sharpness:.2f}")

    head("left out", ", ".join(grid), "coverage", "lowest", "interval score")
    unseen, sources = [], dict.fromkeys(source for source, _ in cases).keys()
    for source in sources:
        best = min((loss(values, sources - {source}), values) for values in fits)[1]
        unseen += part(best, [source])
        show(source, best, part(best, [source]))
    show("each in turn, together", (), unseen)
    best = min((loss(values, sources), values) for values in fits)[1]
    show("none", best, part(best, sources))
    used = tuple(getattr(module, name) for name in grid)
    show("none, with the constants in use", used, part(used, sources))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, help="one per source, and two or more")
    parser.add_argument("--study", type=int, metavar="SPECIMENS", help="fit those of pooling")
    arguments = parser.parse_args()
    if len(arguments.files) < 2:
        parser.error("give two files or more")
    rng = np.random.default_rng(0)
    sources = {path.stem: read_series(path) for path in arguments.files}
    cases = {(s, d): cases_of(series, d, rng) for s, series in sources.items() for d in DESIGNS}
    if arguments.study:
        leave_out(cases, pools, OF_A_STUDY, arguments.study)
    else:
        leave_out(cases, tracing, OF_A_STACK, 1)


if __name__ == "__main__":
    main()
