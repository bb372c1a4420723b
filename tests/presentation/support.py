"""Made-up stacks, a chart of every kind, and ways to read a figure back."""

import csv
import io
import re
from itertools import product

import numpy as np

from cavalieri.common.estimators import ESTIMATORS

HOSTILE = "</text><script>window.hacked=1</script>&amp;\"'"


def texts(svg):
    return [text.text for text in svg.iter("text")]


def starts(path):
    """Where each mark or stroke of a path begins."""
    return np.array(re.findall(r"M(\S+) ([-\d.]+)", path.get("d")), dtype=float).reshape(-1, 2)


def marks(svg, colour):
    """The marks of one colour, without those of the legend."""
    paths = [p for p in svg.iter("path") if p.get("stroke") == colour and "m" in p.get("d")]
    found = np.concatenate([starts(path) for path in paths])
    return found[found[:, 1] != 14]


def ruler(svg, axis):
    """From pixels to the values printed along the x or the y axis."""
    anchor, lift = ("middle", 0) if axis == "x" else ("end", 4.2)
    ticks = [
        (float(text.get(axis)) - lift, float(text.text.replace(",", "").replace("−", "-")))
        for text in svg.iter("text")
        if text.get("text-anchor") == anchor and re.fullmatch(r"−?[\d,.]+", text.text)
    ]
    return np.poly1d(np.polyfit(*zip(*ticks, strict=True), 1))


def bars(svg, axis):
    """Both ends of each mean's error bar, along one axis."""
    paths = "".join(p.get("d") for p in svg.iter("path") if p.get("stroke-width") == "1.8")
    return np.array(re.findall(r"[ML](\S+) ([\d.]+)", paths), dtype=float)[:, "xy".index(axis)]


def stack(volume, **labels):
    """A study's item whose areas add up to this volume, in mm3."""
    areas = [volume * share for share in (0, 0.1, 0.25, 0.3, 0.25, 0.1, 0)]
    return {"areas": areas, "spacing": 1, "units": {"length": "mm"}, **labels}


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
    by_day = [row | {"stratum": day, "values": values[:3]} for day in names[:2] for row in rows[:2]]
    paired = [tests[0] | {"stratum": day, "test": "paired"} for day in names[:2]]
    effects = [
        test | {"region": name, "difference": 10**k, "interval": [-9, 2 * 10**k], "baseline": 50}
        for k, name in enumerate(names[:4])
        for test in paired
    ]
    return [
        {"figure": "profile", "stack": lossy, "design": {"spacing": 4e5, "closed_ends": "low"}},
        {"figure": "profiles", "stacks": stacks, "length_unit": "um"},
        {"figure": "estimators", "estimates": volumes, "recommended": "simpson"},
        {"figure": "conditions", "conditions": rows, "comparisons": tests, "name": "Hippocampus"},
        {"figure": "conditions", "conditions": [{"values": values}], "quantity": "number"},
        {"figure": "budget", "parts": {"sampling": 1, "noise": 0}},
        {"figure": "study_budget", "conditions": rows},
        {"figure": "plan", "curves": curves, "estimates": {}, "target_ce": 0.0123},
        {"figure": "profile", "stack": lossy, "design": {"closed_ends": "slabs"}, "suspect": 2},
        {"figure": "conditions", "conditions": by_day, "comparisons": paired, "name": names[-1]}
        | {"formula": "A + B", "unit": "um3"},
        {"figure": "regions", "conditions": [row | {"region": names[0]} for row in by_day]},
        {"figure": "effects", "effects": effects},
        {"figure": "strip", "size": 2, "regions": names[:2], "region": names[0]}
        | {"sections": [{"number": 100 * k, "runs": [0, 1, 1, 2, 2, 1]} for k in range(8)]},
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
