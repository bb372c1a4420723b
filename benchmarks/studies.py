"""Do a study's intervals hold? Coverage for formulas, cell numbers and repeatability; and cost.

Each file is a JSON list of objects: with `areas` on every section for --profiles, with `counts`
for --counts, and with a list of `areas` per rater for --raters. Without --profiles, solids are cut.
"""

import argparse
import gc
import json
from collections import defaultdict
from pathlib import Path
from time import process_time

import numpy as np
from pydantic_core import to_json

from benchmarks.load import uneven_stack
from benchmarks.report import head, row
from cavalieri import estimate_batch, estimate_study
from cavalieri.api.bodies import decode_json
from cavalieri.api.child import collect_garbage_rarely
from cavalieri.operations.estimate import estimate_items
from cavalieri.operations.number import number_items
from cavalieri.operations.study import study_request
from cavalieri.schemas.estimate import BatchRequest
from cavalieri.schemas.parsing import parse
from cavalieri.schemas.study import StudyRequest
from cavalieri.study.moments import Moments
from cavalieri.study.repeatability import cv_interval

WHOLE = {"every": 1, "frame_area": 1, "grid_area": 1}
CUTS = ("even", "uneven", "lost", "own range", "own sections", "noisy", "points", "slabs")
RELATIONS = ("small part", "half", "nearly all", "same shape", "neighbour")
# The specimens in one study, whose stacks inform each other's tracing error.
STUDY_SIZE = 8
# Each formula, and its true value from the volumes. "twin" is the other side of "whole".
FORMULAS = {
    "fraction": ("part / whole", lambda part, whole, twin: part / whole),
    "sum": ("part + whole", lambda part, whole, twin: part + whole),
    "left plus right": ("whole + twin", lambda part, whole, twin: whole + twin),
    "difference": ("whole - part", lambda part, whole, twin: whole - part),
    "left less right": ("whole - twin", lambda part, whole, twin: whole - twin),
    "corrected": ("part * twin / whole", lambda part, whole, twin: part * twin / whole),
}
# The names of the k-th stack, and the study's options.
STUDIES = {
    "two conditions": (lambda k: {"specimen": k, "condition": k % 2}, {}),
    "500 regions": (
        lambda k: {"specimen": k // 500, "region": k % 500, "condition": k // 5000},
        {},
    ),
    "all traced twice": (lambda k: {"specimen": k // 2, "rater": k % 2}, {}),
    "5,000 fractions": (lambda k: {"specimen": k // 2, "region": k % 2}, {"reference_region": 0}),
}


def solids():
    x = (np.arange(120) + 0.5) / 120
    return [x * (1 - x), x**2 * (1 - x), np.sqrt(x * (1 - x)), (x * (1 - x)) ** 2 * (1.2 - x)]


def two_regions(profiles, relation, rng):
    """The areas of a region and of its reference on every section, from two of the profiles."""
    short, long = sorted((profiles[i] for i in rng.choice(len(profiles), 2, False)), key=len)
    if relation == "same shape":
        return long * np.linspace(*rng.uniform(0.3, 0.6, 2), len(long)), long
    if relation in ("small part", "nearly all"):
        short = short[:: -(-len(short) * 2 // len(long))]  # about half as long, or less
    before = rng.integers(len(long) - len(short) + 1)
    other = np.pad(short, (before, len(long) - len(short) - before)) * long.sum() / short.sum()
    return {
        "small part": (0.05 * other, long + 0.05 * other),
        "half": (other, long + other),
        "nearly all": (long, long + 0.05 * other),
        "neighbour": (other, long),
    }[relation]


def other_side(areas, rng):
    """The same shape, of a slightly different size and lying a little further along."""
    places = np.linspace(0, 1, len(areas))
    moved = np.interp(places + rng.uniform(-0.1, 0.1) * places * (1 - places), places, areas)
    return moved * np.linspace(*rng.uniform(0.8, 1.0, 2), len(areas))


def _sampled(length, step, cut, rng):
    if cut == "slabs":  # each area is that in the middle of its slab
        return np.arange(length // step) * step + step // 2
    places = np.arange(rng.integers(step) - 2 * step, length + 2 * step, step)
    if cut == "uneven":
        places = places + rng.integers(-(step // 3), step // 3 + 1, len(places))
    return places


def _item(areas, places, lost, cut, rng):
    values = np.where((places >= 0) & (places < len(areas)), areas[places % len(areas)], 0.0)
    if cut == "points":  # a disc on a square grid, with about 30 points on the largest
        exact = values * 30 / areas.max()
        counts = np.rint(exact + rng.normal(size=len(exact)) * np.sqrt(0.26 * np.sqrt(exact)))
        fields = {"counts": np.maximum(counts, 0), "area_per_point": areas.max() / 30}
        return fields | {"positions": places}
    if cut == "noisy":  # each region traced on its own, with an error of 3% at the mean area
        errors = rng.normal(size=len(values)) * 0.03 * np.sqrt(values * areas[areas > 0].mean())
        values = np.maximum(values + errors, 0)
    kept = slice(None)
    if cut == "own range" and (hits := np.flatnonzero(values)).size > 1:
        kept = slice(hits[0], hits[-1] + 1)
    fields = {"areas": np.where(lost, None, values)[kept], "positions": places[kept]}
    return fields | {"closed_ends": "slabs"} if cut == "slabs" else fields


def formula_trial(profiles, name, relation, cut, sections, draws, rng):
    """The share of specimens whose interval holds the formula's true value."""
    formula, true_value = FORMULAS[name]
    studies, truths = defaultdict(list), []
    for specimen in range(draws):
        part, whole = two_regions(profiles, relation, rng)
        regions = {"part": part, "whole": whole, "twin": other_side(whole, rng)}
        step = max(len(whole) // sections, 3)
        if cut == "slabs":  # they leave out both tips, and have a middle section
            step, tip = step | 1, len(whole) // 10
            kept = slice(tip, tip + (len(whole) - 2 * tip) // step * step)
            regions = {region: areas[kept] for region, areas in regions.items()}
        length = len(regions["whole"])
        places = _sampled(length, step, cut, rng)
        lost = (rng.random(len(places)) < 0.15) & (cut == "lost")
        for region in (region for region in regions if region in formula):
            if cut == "own sections":
                places = _sampled(length, step, cut, rng)
                lost = np.zeros(len(places), bool)
            fields = _item(regions[region], places, lost, cut, rng)
            studies[specimen // STUDY_SIZE].append(
                fields | {"specimen": specimen, "region": region}
            )
        truths.append(true_value(*(areas.sum() for areas in regions.values())))
    replies = (estimate_study(items, derive=f"f = {formula}") for items in studies.values())
    found = [row for reply in replies for row in reply.derived]
    truths = np.array([truths[int(row.specimen)] for row in found])
    low, high = np.array([row.interval for row in found]).T
    return np.mean((low <= truths) & (truths <= high))


def number_coverage(series, truths):
    replies = number_items({"counts": counts} | WHOLE for counts in series)
    low, high = np.array([reply["interval"] for reply in replies]).T
    return np.mean((low <= truths) & (truths <= high))


def simulated_counts(profiles, sections, mean, excess, draws, rng, lost=0.0):
    """Coverage for Poisson counts whose means also scatter with the CV `excess`."""
    series = []
    for index in rng.integers(len(profiles), size=draws):
        areas = np.pad(profiles[index], 1)
        grid = np.linspace(0, 1, len(areas))
        places = (rng.random() + np.arange(sections)) / sections
        means = np.interp(places, grid, areas) * mean / np.trapezoid(areas, grid)
        if excess:
            means = means * rng.gamma(excess**-2, excess**2, sections)
        counts = np.where(rng.random(sections) < lost, None, rng.poisson(means))
        series.append([0, *counts.tolist(), 0])
    return number_coverage(series, mean * sections)


def subsampled_counts(full, every):
    """Coverage of the full series' sum from each start: of our interval, and of a normal one
    from Gundersen's CE with m = 1; then our CE over the true error, both as root mean squares."""
    series = [counts[start::every] for counts in full for start in range(every)]
    truths = np.repeat([sum(counts) / every for counts in full], every)
    replies = number_items({"counts": counts} | WHOLE for counts in series)
    errors, ours, classical = np.transpose(
        [
            (truth / reply["number"] - 1, reply["ce"], reply["classical"]["ce_m1"])
            for reply, truth in zip(replies, truths, strict=True)
        ]
    )
    ratio = np.linalg.norm(ours) / np.linalg.norm(errors)
    return number_coverage(series, truths), np.mean(abs(errors) <= 1.96 * classical), ratio


def repeatability_coverage(volumes, specimens, draws, rng):
    """Of the CV of all specimens, from a few of them. `volumes` has each one's tracings."""
    samples = [Moments.of(list(np.divide(own, np.mean(own)))) for own in volumes]
    truth = np.sqrt(np.mean([sample.sd**2 for sample in samples]))
    chosen = rng.integers(len(samples), size=(draws, specimens))
    low, high = np.array([cv_interval([samples[i] for i in few], 0.95) for few in chosen]).T
    return np.mean((low <= truth) & (truth <= high))


def cost(names, options, rng, rounds=5):
    """The CPU time of a study of 10,000 stacks over that of their batch, each the least of its
    rounds: in Python, and from body to body as the service's worker runs it."""
    stacks = [uneven_stack(sections, rng) for sections in rng.integers(8, 17, 5000)]
    stacks = [s | {"areas": [a * k for a in s["areas"]]} for s in stacks for k in (1, 0.4)]
    items = [stack | names(k) for k, stack in enumerate(stacks)]

    def job(endpoint, model, fields):
        body = to_json(fields)
        return lambda: to_json(endpoint(parse(model, decode_json(body))))

    def seconds(work):
        gc.collect()
        start = process_time()
        work()
        return process_time() - start

    def ratio(*works):
        return np.divide(*np.min([list(map(seconds, works)) for _ in range(rounds)], axis=0))

    in_python = ratio(lambda: estimate_study(items, **options), lambda: estimate_batch(stacks))
    thresholds = gc.get_threshold()
    collect_garbage_rarely()
    served = ratio(
        job(study_request, StudyRequest, {"items": items} | options),
        job(lambda batch: estimate_items(batch.items), BatchRequest, {"items": stacks}),
    )
    gc.unfreeze()
    gc.set_threshold(*thresholds)
    return in_python, served


def _load(path, field):
    return [entry[field] for entry in json.loads(Path(path).read_text())]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("profiles", "counts", "raters"):
        parser.add_argument(f"--{name}", nargs="+", default=[], metavar="JSON")
    parser.add_argument("--draws", type=int, default=400)
    parser.add_argument("--sections", type=int, nargs="*", default=[10, 20])
    parser.add_argument("--formulas", nargs="+", choices=FORMULAS, default=list(FORMULAS))
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--cost", action="store_true", help="time large studies instead")
    arguments = parser.parse_args()
    rng, draws = np.random.default_rng(arguments.seed), arguments.draws
    if arguments.cost:
        head("10,000 stacks: time over that of their batch", "Python", "service")
        for name, (names, options) in STUDIES.items():
            row(name, *(f"{ratio:.2f}" for ratio in cost(names, options, rng)))
        return
    profiles = [np.array(a) for path in arguments.profiles for a in _load(path, "areas")]
    profiles = profiles or solids()

    for sections in arguments.sections:
        head(f"formulas, {sections} sections: least and most coverage", *arguments.formulas)
        for cut in CUTS:
            cells = []
            for name in arguments.formulas:
                relations = RELATIONS if "part" in FORMULAS[name][0] else ["same shape"]
                held = [
                    formula_trial(profiles, name, relation, cut, sections, draws, rng)
                    for relation in relations
                ]
                cells.append(f"{min(held):.1%} to {max(held):.1%}")
            row(cut, *cells)
    counts = (6, 10, 20)
    head("simulated cells per section", *(f"{n} sections" for n in counts), "10, 15% lost")
    for mean, excess in ((1, 0), (15, 0), (200, 0), (15, 0.3), (200, 0.15), (200, 0.3)):
        found = [simulated_counts(profiles, n, mean, excess, draws, rng) for n in counts]
        found.append(simulated_counts(profiles, 10, mean, excess, draws, rng, lost=0.15))
        row(f"{mean}, excess CV {excess:.0%}", *(f"{held:.0%}" for held in found))
    for path in arguments.counts:
        head(Path(path).stem, "coverage", "of Gundersen's CE, m = 1", "predicted / true error")
        for every in range(2, 6):
            held, classical, ratio = subsampled_counts(_load(path, "counts"), every)
            row(f"1 in {every}", f"{held:.0%}", f"{classical:.0%}", f"{ratio:.2f}")
    sizes = (2, 3, 5, 10, 30)
    head("repeatability", *(f"{n} specimens" for n in sizes))
    sets = {Path(p).stem: [np.sum(a, axis=1) for a in _load(p, "areas")] for p in arguments.raters}
    sets["normal errors, all alike"] = rng.normal(1, 0.05, (5000, 2))
    for name, volumes in sets.items():
        row(name, *(f"{repeatability_coverage(volumes, n, 5 * draws, rng):.0%}" for n in sizes))


if __name__ == "__main__":
    main()
