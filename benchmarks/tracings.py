"""Do the error bars hold on your tracings? Thins out series in which every section was measured.

The truth is the sum of all sections, so the error is that of sampling and of tracing together. A
file is a table that `cavalieri estimate` reads, or JSON that lists {"areas": [...]}. A series needs
about 30 sections or more. Prints Markdown tables.
"""

import argparse
from pathlib import Path

import numpy as np

from benchmarks import thinning
from benchmarks.report import head, row
from benchmarks.scoring import CLASSICAL, pooled, score_cases
from benchmarks.thinning import DESIGNS, LEAST_CUTS, LEAST_STEP, MANY, cells, worst
from cavalieri.estimation.slips import find_slips
from cavalieri.operations.notices import LARGE_AREA_ERROR

STUDY = 8
SLIPS = {"zero": 0, "tenth": 0.1, "tenfold": 10}


def by_source(trials, name="recommended"):
    found = {}
    for (source, _, _), score in cells(trials, name).items():
        found.setdefault(source, []).append(score)
    return found


def show_sources(alone, together):
    """Print how each source fares alone and in a study."""
    columns = "stacks", "Gundersen m=1", "alone", "in a study", "width", "called rough"
    head("coverage (lowest), score", *columns)
    gundersen = by_source(alone, "ce_m1")
    for (source, own), shared in zip(
        by_source(alone).items(), by_source(together).values(), strict=True
    ):
        before, after = (
            [reply for design in DESIGNS for reply in trials[source, design][2]]
            for trials in (alone, together)
        )
        widths = [
            np.ptp(b["interval"]) / np.ptp(a["interval"])
            for a, b in zip(before, after, strict=True)
            if a["volume"]
        ]
        errors = [reply["design"].get("pool", {}).get("area_error", 0) for reply in after]
        rough = np.mean(np.greater(errors, LARGE_AREA_ERROR))
        scores = map(_summary, (gundersen[source], own, shared))
        row(source, str(len(before)), *scores, f"{np.median(widths):.2f}", f"{rough:.0%}")


def _summary(scores):
    whole = pooled(scores)
    return f"{whole.coverage.mean():.1%} ({worst(scores):.1%}), {whole.sharpness:.2f}"


def show_methods(alone, together):
    """Print the default beside the customary CEs, over all sources."""
    head("error bar", "coverage (lowest), score", "even only", "within 2 times")
    methods = {"the default, alone": cells(alone), "the default, in a study": cells(together)}
    methods |= {title: cells(alone, name) for name, title in CLASSICAL.items()}
    for title, found in methods.items():
        even = pooled(s for (_, design, _), s in found.items() if design == "even")
        shares = even.coverage.mean(), pooled(found.values()).within_two
        row(title, _summary(found.values()), *(f"{share:.1%}" for share in shares))


def show_slips(cases, rng):
    """Print how often a slip in the middle half of a stack is named, and a right stack doubted."""
    head("suspect_section", "stacks", "with no slip", *SLIPS)
    stacks = {}
    for (source, _), (_, cuts) in cases.items():
        listed = (item["areas"] for case in cuts for item, _ in case)
        stacks.setdefault(source, []).extend(
            [a for a in areas if a is not None] for areas in listed
        )
    stacks["all"] = [areas for found in stacks.values() for areas in found]
    for source, found in stacks.items():
        named = []
        for areas in found:
            if (hits := np.flatnonzero(areas)).size >= 5:
                k = rng.choice(hits[hits.size // 4 : -(hits.size // 4)])
                typed = ([*areas[:k], areas[k] * f, *areas[k + 1 :]] for f in SLIPS.values())
                named.append([k in find_slips(values, None) for values in typed])
        shares = np.mean([bool(find_slips(a, None)) for a in found]), *np.mean(named, axis=0)
        row(source, str(len(found)), *(f"{share:.1%}" for share in shares))


def show_ends(series, rng):
    """Print the coverage for segments between cut faces, and for slabs."""

    def score(long_enough, cut):
        cases = ([cut(areas) for _ in range(LEAST_CUTS)] for areas in long_enough)
        return str(score_cases(cases)[0]["recommended"])

    kinds = {"slabs": {}, "of unequal thickness": {"unequal": True}, "on a face": {"on_face": True}}
    head("coverage (predicted / true error)", *(f"cut faces, {d}" for d in DESIGNS), *kinds)
    for count in (3, 5, 8, 14):

        def step(areas, count=count):
            return int(0.7 * areas.size / (count - 1))

        if chosen := [areas for areas in series if step(areas) >= LEAST_STEP]:
            faces = (
                score(chosen, lambda a, d=d, n=count: thinning.thinned(a, step(a), 0, d, rng, n))
                for d in DESIGNS
            )
            slabs = (
                score(chosen, lambda a, how=how, n=count: thinning.in_slabs(a, n, rng, **how))
                for how in kinds.values()
            )
            row(f"{count} sections", *faces, *slabs)


def plot(alone, together, path):
    from benchmarks.figures import COLOURS, plt, save

    figure, axis = plt.subplots(
        figsize=(8, 1.2 + 0.4 * len(by_source(alone))), layout="constrained"
    )
    series = {
        "Gundersen CE, m = 1": by_source(alone, "ce_m1"),
        "the default, alone": by_source(alone),
        "the default, in a study": by_source(together),
    }
    for (title, found), colour, marker in zip(series.items(), COLOURS, "s^o", strict=False):
        shares = [100 * pooled(scores).coverage.mean() for scores in found.values()]
        labels = [source.replace("-", " ") for source in found]
        axis.plot(shares, labels, marker, color=colour, label=title)
    axis.axvline(95, color="black", linewidth=0.8)
    axis.set(xlabel="95% intervals that hold the true volume (%)", xlim=(0, 103))
    axis.invert_yaxis()
    figure.legend(loc="outside upper right", ncols=3, frameon=False)
    save(figure, path)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, help="one per source")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--study", type=int, default=STUDY, metavar="SPECIMENS")
    parser.add_argument("--noise", type=float, default=0, help="add this relative error to areas")
    parser.add_argument("--ends", action="store_true", help="also cut faces and slabs")
    parser.add_argument("--plot", metavar="PNG")
    arguments = parser.parse_args()
    rng = np.random.default_rng(arguments.seed)
    try:
        sources = {path.stem: thinning.read_series(path) for path in arguments.files}
    except (OSError, ValueError) as error:
        raise SystemExit(f"cannot read the series: {error}") from None
    if arguments.noise:
        sources = {
            source: [a * rng.normal(1, arguments.noise, a.size).clip(0) for a in series]
            for source, series in sources.items()
        }
    cases = {
        (source, design): found
        for source, series in sources.items()
        for design in DESIGNS
        if (found := thinning.cases_of(series, design, rng))[1]
    }
    if not cases:
        raise SystemExit("no series is long enough: each needs about 30 sections, none lost")
    alone, together = thinning.run(cases), thinning.run(cases, arguments.study)
    print(f"The lowest coverage is that of one design, with under {MANY} sections or with more.")
    show_sources(alone, together)
    show_methods(alone, together)
    show_slips(cases, rng)
    if arguments.plot:
        plot(alone, together, arguments.plot)
    if arguments.ends:
        show_ends([areas for series in sources.values() for areas in series], rng)


if __name__ == "__main__":
    main()
