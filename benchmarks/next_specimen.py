"""Measures how often a plan from some pilots meets its target on other specimens of their kind.

    python -m benchmarks.next_specimen FILE...

Each file is a source: a JSON list of objects, each with a `name` and the `areas` of all its even
sections, or such a list for each rater. Distances are in those sections. Each source is scored with
the constants of `design/next_specimen.py` as they are, and with those that the other sources alone
would choose.
"""

import json
import re
from argparse import ArgumentParser
from collections import defaultdict
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.plans import COUNTS, TARGETS, Case, cut_pilot, polygon
from benchmarks.report import head, row
from cavalieri.design.next_specimen import CREDIT, USUAL_SPREAD, spacing_for_next
from cavalieri.design.shapes import Pilot
from cavalieri.functions.arguments import checked_request
from cavalieri.operations.design_setup import set_up_pilots
from cavalieri.operations.plan_subject import widest_spacing
from cavalieri.schemas.design import PlanRequest

SPREADS, CREDITS = np.arange(0.1, 0.41, 0.05), np.arange(0, 0.41, 0.025)
WANTED, SEVERAL = 0.9, 3


class Specimen(NamedTuple):
    shape: Pilot
    length: int
    squares: np.ndarray
    """The true squared CE at each of COUNTS."""
    fewest: np.ndarray
    """For each of TARGETS, the fewest sections with which it is met, and with any more too."""


def specimen(areas):
    shape = polygon(areas)
    squares = shape.even_variance(1 / COUNTS) / shape.volume**2
    highest_ahead = np.maximum.accumulate(squares[::-1])[::-1]
    fewest = COUNTS[np.argmax(highest_ahead[:, None] <= np.square(TARGETS), axis=0)]
    return Specimen(shape, shape.areas.size - 1, squares, fewest)


def kind(name):
    """Return CA1 for brain2-CA1-L, and casekidney for case_00003-kidney2."""
    sided = re.fullmatch(r".*?-(.*)-[LR]", name)
    return sided[1] if sided else re.sub("[^a-z]", "", name)


def read_kinds(path):
    kinds = defaultdict(list)
    for found in json.loads(path.read_text("utf-8")):
        first_rater = np.atleast_2d(found["areas"])[0]
        kinds[kind(found["name"])].append(specimen(first_rater))
    return list(kinds.values())


def pilot(found, sections, rng):
    cut = cut_pilot(found.shape, Case(sections), rng)["shape"]
    return cut | {"positions": cut["positions"] * found.length}


def trials(kinds, count, sections, repeats, rng):
    """Return for each draw of pilots their own spacings per target, and the specimens left out."""
    members = [
        (of_kind, k) for of_kind in kinds if len(of_kind) > count for k in range(len(of_kind))
    ]
    found = []
    for index in rng.choice(len(members), repeats if members else 0):
        shuffled = [members[index][0][k] for k in rng.permutation(len(members[index][0]))]
        pilots = [pilot(one, sections, rng) for one in shuffled[:count]]
        request = checked_request(PlanRequest, {"pilots": pilots, "target_ce": TARGETS[0]})
        setups = set_up_pilots(request, request.pilots, lambda index: [index])
        own = [[widest_spacing(setup, target) for setup in setups] for target in TARGETS]
        found.append((own, shuffled[count : count + 8]))
    return found


def score(found, *constants):
    """Return the share of targets that the specimens left out meet, and their median surplus.

    The surplus is a specimen's sections over the fewest that would have been enough for it.
    """
    met, surplus = [], []
    for own, others in found:
        planned = np.array([spacing_for_next(spacings, *constants) for spacings in own])
        for _, length, squares, fewest in others:
            met.append(np.interp(length / planned, COUNTS, squares) <= np.square(TARGETS))
            surplus.append(length / planned / fewest)
    return (np.mean(met), np.median(surplus)) if found else (np.nan, np.nan)


def fitted(scores, sources, pilots):
    """Return the most sparing constants with which these sources reach WANTED.

    They must reach it on average for any number of pilots, and each by itself from SEVERAL.
    """

    def enough(key):
        met = np.array([scores[key][source] for source in sources])[..., 0]
        each = met[:, np.array(pilots) >= SEVERAL]
        return np.nanmean(met, axis=0).min() >= WANTED and not (each < WANTED).any()

    def surplus(key):
        return np.nanmean(np.log([scores[key][source] for source in sources])[..., 1])

    return min(filter(enough, scores), key=surplus, default=(SPREADS[-1], CREDITS[0]))


def cells(scores):
    return ["" if np.isnan(met) else f"{met:.0%} ({surplus:.1f})" for met, surplus in scores]


def main():
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--pilots", type=int, nargs="+", default=[1, 3, 5])
    parser.add_argument("--sections", type=int, default=10, help="of a pilot")
    parser.add_argument("--repeats", type=int, default=100, help="draws of pilots per cell")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    rng, found = np.random.default_rng(args.seed), {}
    for path in args.files:
        kinds = read_kinds(path)
        found[path.stem] = [trials(kinds, k, args.sections, args.repeats, rng) for k in args.pilots]
    scores = {
        key: {
            source: [score(one, *key) for one in of_source] for source, of_source in found.items()
        }
        for key in [(USUAL_SPREAD, CREDIT), *product(SPREADS, CREDITS)]
    }
    columns = [f"{k} pilot{'s' * (k > 1)}" for k in args.pilots]

    def table(constants_for):
        head("source", "spread, credit", *columns)
        rows = []
        for source in found:
            key = constants_for(source)
            rows.append(scores[key][source])
            row(source, f"{key[0]:.2f}, {key[1]:.3f}", *cells(rows[-1]))
        row("mean", "", *(f"{met:.1%}" for met in np.nanmean(rows, axis=0)[:, 0]))

    print("With the constants as they are")
    table(lambda source: (USUAL_SPREAD, CREDIT))
    if len(found) > 1:
        print("\nWith constants that were fitted on the other sources")
        table(lambda source: fitted(scores, [s for s in found if s != source], args.pilots))
    print("\nFitted on all: {:.2f}, {:.3f}".format(*fitted(scores, found, args.pilots)))


if __name__ == "__main__":
    main()
