"""Made-up stacks, and a request for every figure."""

import csv
import io
from itertools import product

import numpy as np

from cavalieri.common.estimators import ESTIMATORS

HOSTILE = "</text><script>window.hacked=1</script>&amp;\"'"


def ball(specimen, *, start=0, spacing=1, size=1):
    return {
        "specimen": specimen,
        "positions": [start + spacing * k for k in range(10)],
        "areas": [size * (25 - (k - 4.5) ** 2) for k in range(10)],
    }


def figures_named(names):
    """A request for each figure, with these names wherever it shows any."""
    values = [
        {"specimen": n, "value": 8e5 + k, "interval": [7e5, 9e5]} for k, n in enumerate(names)
    ]
    rows = [
        {"condition": name, "mean": 8e5, "values": values, "sampling_share": 0.995}
        for name in names
    ]
    tests = [{"condition": n, "control": names[0], "p": 1e-4, "p_holm": 1.23e-4} for n in names[1:]]
    stacks = [ball(name) | {"condition": name} for name in names[:3] for _ in range(3)]
    stacks.append(ball(names[-1], spacing=3) | {"condition": names[0]})
    lossy = {"positions": [0, 4e5, 8e5], "areas": [1e6, None, 2e6]}
    volumes = {
        name: {"volume": 5e6, "interval": [4e6, 6e6]} for name in ("simpson", "newton_cotes")
    }
    curves = {name: [[2, 0.3], [2000, 1e-6 * k]] for k, name in enumerate(ESTIMATORS, 1)}
    return [
        {"figure": "profile", "stack": lossy, "design": {"spacing": 4e5, "closed_ends": "low"}},
        {"figure": "profiles", "stacks": stacks, "length_unit": "um"},
        {"figure": "estimators", "estimates": volumes, "recommended": "simpson"},
        {"figure": "conditions", "conditions": rows, "comparisons": tests, "name": "Hippocampus"},
        {"figure": "conditions", "conditions": [{"values": values}], "quantity": "number"},
        {"figure": "budget", "parts": {"sampling": 1, "noise": 0}},
        {"figure": "study_budget", "conditions": rows},
        {"figure": "plan", "curves": curves, "estimates": {}, "target_ce": 0.0123},
    ]


EVERY_FIGURE = figures_named(["WT", "KO"])


def study_table(conditions=("WT", "KO"), regions=("CA1",), raters=("A",), values="Area (um2)"):
    """Three specimens per condition. Each condition is a fifth smaller than the one before."""
    rng = np.random.default_rng(0)
    scale = 2e5 if "Area" in values else 3
    rows = [["Animal", "Genotype", "Region", "Rater", "Section", values]]
    for c, condition in enumerate(conditions):
        for animal, (r, region), rater in product(range(3), enumerate(regions), raters):
            size = scale * 0.8**c * (0.95 + animal / 20) / (1 + r)
            areas = np.round(ball("", size=size)["areas"] * rng.normal(1, 0.02, 10))
            names = [f"m{c}{animal}", condition, region, rater]
            rows += [[*names, 1 + 6 * k, int(area)] for k, area in enumerate(areas)]
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode()
