"""How often is a study with no effect significant? It should be 5% of the time, in each design.

    python -m benchmarks.null_studies [--draws 5000] [--animals 6]

Every stack is cut from a solid at a random start, with 3% of tracing error. Animals differ by 12%,
and their samples or occasions by a further 4%. Many studies go into one request, each as a region
of its own, which leaves their unadjusted p values as they are.
"""

import argparse
from itertools import product
from typing import NamedTuple

import numpy as np

from benchmarks.report import head, row
from cavalieri.operations.study import study_request
from cavalieri.schemas.study import StudyRequest
from cavalieri.schemas.study_options import MAX_FORMULAS

GROUPS, TIMES, SIDES = ("WT", "KO"), ("before", "after"), ("L", "R")
SECTIONS = 8


class Simulated(NamedTuple):
    """The stacks of one design, each as its true animal, a factor on its volume and its labels."""

    stacks: list
    options: dict = {}  # noqa: RUF012


def designs(n):
    """Each design by name, with `n` animals in a group."""
    animals = [(f"{group}{k}", group) for group in GROUPS for k in range(n)]
    mice = [f"m{k}" for k in range(n + 1)]

    def stack(animal, condition, factor=1.0, **labels):
        return animal, factor, {"specimen": animal, "condition": condition} | labels

    sides = [stack(a, g, specimen=f"{a}_{side}") for (a, g), side in product(animals, SIDES)]
    days = list(product(animals, ((1, 1.0), (7, 1.35))))
    paired = [stack(mouse, time) for mouse, time in product(mice, TIMES)]
    return {
        "independent groups": Simulated([stack(*animal) for animal in animals]),
        "two samples each": Simulated([stack(*a, sample=s) for a, s in product(animals, (1, 2))]),
        "one to three samples": Simulated(
            [stack(*a, sample=s) for k, a in enumerate(animals) for s in range(1 + k % 3)]
        ),
        "m1_L and m1_R, as samples": Simulated(sides, {"split_names": "samples"}),
        "before and after": Simulated(paired[:-2]),
        "before and after, one lost": Simulated(paired[:-1]),
        "before and after, two samples each": Simulated(
            [stack(mouse, time, sample=s) for mouse, time, s in product(mice[:n], TIMES, (1, 2))]
        ),
        "before and after, within each sex": Simulated(
            [
                stack(f"{sex}{k}", time, size, stratum=sex)
                for (sex, size), k, time in product((("F", 1.0), ("M", 1.2)), range(n), TIMES)
            ]
        ),
        "three times": Simulated([stack(*each) for each in product(mice[:n], (*TIMES, "later"))]),
        "two days, the same animals": Simulated(
            [stack(*a, growth, stratum=day) for a, (day, growth) in days]
        ),
        "two days, other animals": Simulated(
            [stack(f"{a}-day{day}x", g, growth, stratum=day) for (a, g), (day, growth) in days]
        ),
        "a formula, left over right": Simulated(
            [stack(*a, region=side) for a, side in product(animals, SIDES)], {"derive": True}
        ),
        "m1_L and m1_R, left as animals": Simulated(sides),
    }


def _cut(volumes, rng):
    places = (rng.random((len(volumes), 1)) + np.arange(SECTIONS)) / SECTIONS
    areas = volumes[:, None] * 6 * places * (1 - places)
    return (areas * rng.normal(1, 0.03, areas.shape)).tolist()


def _items(stacks, study, rng):
    sizes = {animal: rng.lognormal(0, 0.12) for animal, _, _ in stacks}
    volumes = np.array([sizes[animal] * factor for animal, factor, _ in stacks])
    for (_, _, labels), areas in zip(
        stacks, _cut(volumes * rng.lognormal(0, 0.04, len(stacks)), rng), strict=True
    ):
        region = f"{labels.get('region', 'region')}{study}"
        yield labels | {"region": region, "areas": areas, "spacing": 1 / SECTIONS}


def significant_share(design, draws, rng):
    """The share of tests with p < 0.05, over `draws` studies."""
    derives = "derive" in design.options
    at_once, ps = MAX_FORMULAS if derives else 100, []
    for start in range(0, draws, at_once):
        studies = range(min(at_once, draws - start))
        items = [item for study in studies for item in _items(design.stacks, study, rng)]
        options = (
            {"derive": [f"f{k} = L{k} / R{k}" for k in studies]} if derives else design.options
        )
        rows = study_request(StudyRequest(items=items, **options))["comparisons"]
        ps += [row["p"] for row in rows if not derives or row["region"].startswith("f")]
    return np.mean(np.array(ps) < 0.05)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=5000)
    parser.add_argument("--animals", type=int, default=6, help="in each group")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    rng = np.random.default_rng(arguments.seed)
    head(f"{arguments.draws:,} studies of {arguments.animals} animals a group", "p < 0.05")
    for name, design in designs(arguments.animals).items():
        row(name, f"{significant_share(design, arguments.draws, rng):.1%}")


if __name__ == "__main__":
    main()
