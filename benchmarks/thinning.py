"""Makes stacks of known volume from series in which every section was measured."""

import json

import numpy as np

import cavalieri
from benchmarks.scoring import score_cases
from cavalieri.operations.pooling import estimate_together
from cavalieri.study.specimens import Labels

SECTIONS = (7, 10, 14, 20)
DESIGNS = ("even", "uneven", "15% lost")
MANY = 13
# At a smaller step the sample is too much of the truth. A cell of fewer cases says little.
LEAST_STEP, LEAST_CUTS, LEAST_CASES = 4, 24, 20


def read_series(path):
    """Return a file's series. In JSON, `areas` may hold one series for each of several raters."""
    if path.suffix == ".json":
        listed = json.loads(path.read_text("utf-8"))
        found = [areas for entry in listed for areas in np.atleast_2d(entry["areas"]).tolist()]
    else:
        found = [stack.areas for stack in cavalieri.estimate_table(path, spacing=1).stacks]
    return [np.trim_zeros(np.array(a, float)) for a in found if any(a) and None not in a]


def thinned(areas, step, start, design, rng, closed=None):
    """Return a request for every step-th section, and the true volume.

    `closed` sections make a segment from face to face. Without it, the stack runs out to an empty
    section at each end.
    """
    if closed:
        places = rng.integers(areas.size - step * (closed - 1)) + step * np.arange(closed)
        truth = np.trapezoid(areas[places[0] : places[-1] + 1])
    else:
        areas = np.pad(areas, 4 * step)
        places = np.arange(step + start, areas.size - step, step)
        truth = areas.sum()
    item = {"spacing": step, "closed_ends": "both" if closed else "none"}
    if design == "uneven":
        places[1:-1] += rng.integers(-round(step / 4), round(step / 4) + 1, places.size - 2)
        item["positions"] = places.tolist()
    values = areas[places].astype(object)
    if design == "15% lost":
        values[1:-1][rng.random(places.size - 2) < 0.15] = None
    return item | {"areas": values.tolist()}, truth


def in_slabs(areas, count, rng, unequal=False, on_face=False):
    """Return a request for slabs that span 70 to 100% of the object, and their true volume.

    Each is measured on the section at its middle, or on its first one.
    """
    thicknesses = rng.uniform(0.75, 1.25, count) if unequal else np.ones(count)
    length = rng.uniform(0.7, 1) * areas.size
    edges = np.cumsum([0, *thicknesses]) * length / thicknesses.sum()
    edges += rng.uniform(0, areas.size - length)
    middles = (edges[1:] + edges[:-1]) / 2
    truth = np.ptp(np.interp(edges, np.arange(areas.size + 1), np.cumsum([0, *areas])))
    item = {"areas": areas[(edges[:-1] if on_face else middles).astype(int)].tolist()}
    return item | {"positions": middles.tolist(), "closed_ends": "slabs"}, truth


def cases_of(series, design, rng):
    """Return the mean number of sections and the cuts, for each series at each step."""
    sizes, cases = [], []
    for areas in series:
        for step in sorted({round(areas.size / count) for count in SECTIONS}):
            if step >= LEAST_STEP:
                cuts = step if design == "even" else step * -(-LEAST_CUTS // step)
                cases.append([thinned(areas, step, k % step, design, rng) for k in range(cuts)])
                sizes.append(areas.size / step)
    return np.array(sizes), cases


def as_studies(sizes, cases, specimens):
    """Return a function that estimates the cuts in random studies, each of cuts of like size."""
    nearest = abs(np.log(np.divide.outer(sizes, SECTIONS))).argmin(axis=1)
    nearest = np.repeat(nearest, [len(case) for case in cases])
    shuffled = np.random.default_rng(0).permutation(nearest.size)
    studies = np.argsort(shuffled[np.argsort(nearest[shuffled], kind="stable")]) // specimens
    # Regions are pooled apart, so each study can stand as a region.
    labels = [Labels(str(k), str(study)) for k, study in enumerate(studies)]
    return lambda requests: estimate_together(requests, labels, True)[0]


def run(cases, specimens=1):
    """Return the sizes, scores and replies for each source and design."""
    return {
        key: (sizes, *score_cases(cuts, as_studies(sizes, cuts, specimens)))
        for key, (sizes, cuts) in cases.items()
        if cuts
    }


def cells(trials, name="recommended"):
    """Return the scores by source, design and whether there are many sections."""
    return {
        (source, design, many): scores[name][chosen]
        for (source, design), (sizes, scores, _) in trials.items()
        for many in (False, True)
        if (chosen := (sizes >= MANY) == many).any()
    }


def worst(scores):
    """Return the lowest coverage among the cells that are large enough to tell."""
    scores = list(scores)
    large = [score for score in scores if score.coverage.size >= LEAST_CASES]
    return min(score.coverage.mean() for score in large or scores)
