"""Compares this tree's replies with those of a release, on thousands of recorded calls.

    python -m benchmarks.releases COMMIT [FOLDER ...] [--only PREFIX]

Each tree answers the same generated requests through the public Python API and the command line.
Tables in the folders are read too, with the options in each folder's cases.json. New fields, new
CSV columns and wording are no difference. Calls that differ in the same places are listed together.
"""

import argparse
import contextlib
import csv
import io
import json
import math
import os
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

import numpy as np

ROOT = Path(__file__).parent.parent
WORDING = {"message", "msg", "version", "methods", "method", "reason", "advice", "distances"}
SHOWN_PLACES = 3
POOLING = ("estimate_study", "estimate_table")


def stack(random):
    count = int(random.integers(3, 40))
    places = np.cumsum(random.uniform(0.7, 1.3, count))
    hump = np.sin(np.pi * places / (places[-1] + 1)) ** random.choice([0.5, 1, 2])
    areas = (50 * hump * random.normal(1, random.choice([0, 0.03, 0.1]), count)).round(3).tolist()
    if count > 5 and random.random() < 0.3:
        areas[int(random.integers(1, count - 1))] = None
    if random.random() < 0.5:
        return {"areas": areas, "positions": places.round(3).tolist()}
    return {"areas": areas, "spacing": 0.5}


def with_options(request, random):
    choices = {
        "closed_ends": ["low", "high", "both"],
        "smoothness": [0, 1, 2, 3, "estimated"],
        "order": [3, 4, 6],
        "area_error": [0, 0.05],
        "position_error": [0.02],
        "overprojection": [0.05],
        "confidence": [0.9, 0.999],
        "units": [{"length": "um", "area": "mm2"}, {"length": "mm", "volume": "ul"}],
        "error_model": [{"kind": "perturbed", "spacing_cv": 0.1}, {"dropout": 0.1}],
    }
    chosen = {name: values[random.integers(len(values))] for name, values in choices.items()}
    return request | {name: value for name, value in chosen.items() if random.random() < 0.15}


def study(random):
    raters = ["A", "B"] if random.random() < 0.3 else [None]
    return [
        stack(random) | {"specimen": f"{group}{k}", "condition": group, "region": r, "rater": who}
        for group in ("WT", "KO", "Het")[: random.integers(2, 4)]
        for k in range(random.integers(2, 6))
        for r in ("brain", "cortex")
        for who in raters
    ]


def calls(folders):
    """Yield a name, a public function's name, and its arguments."""
    random = np.random.default_rng(0)
    for k in range(3000):
        yield f"estimate {k}", "estimate", with_options(stack(random), random)
    items = [with_options(stack(random), random) for _ in range(500)]
    yield "batch", "estimate_batch", {"items": [*items, {"areas": [-1]}, {}]}
    for k in range(100):
        reference = {"reference_region": "brain"} if k % 2 else {}
        yield f"study {k}", "estimate_study", {"items": study(random), **reference}
        counts = random.poisson(40 * np.hanning(k % 15 + 4)).tolist()
        sizes = {"every": 6, "frame_area": 1, "grid_area": 16}
        yield f"number {k}", "estimate_number", {"counts": counts, **sizes}
    for k in range(20):
        shape = ("ball", "spindle", "cylinder")[k] if k < 3 else stack(random)
        yield f"plan {k}", "design_plan", {"shape": shape, "target_ce": 0.03, "seed": k}
        drawn = {"spacings": [0.5, 1], "draws": 500, "seed": k}
        yield f"variance {k}", "design_variance", {"shape": shape, **drawn}
        scatter = {"cv": 0.05 + k / 50, "ce": 0.05, "difference": 0.3}
        yield f"specimens {k}", "design_specimens", scatter
        guide = random.uniform(0.1, 1, (12, 12)).tolist()
        sample = {"auxiliary": guide, "size": [3, 3], "seed": k}
        yield f"draw {k}", "sampling_draw", sample
        yield f"compare {k}", "sampling_compare", sample | {"values": guide[::-1]}
    for path, options in tables(folders):
        yield f"table {path.name}", "estimate_table", {"file": str(path), **options}


def tables(folders):
    yield ROOT / "examples/imagej-results.csv", {"spacing": 10}
    yield ROOT / "examples/two-conditions.csv", {"cut_thickness": "40um"}
    for folder in map(Path, folders):
        cases = json.loads((folder / "cases.json").read_text("utf-8"))
        known = {case.get("file") or case["path"]: case["options"] for case in cases}
        for path in sorted(folder.iterdir()):
            if path.name != "cases.json":
                yield path, known.get(path.name, {"spacing": 96})


def record(folders, only):
    import cavalieri

    found = {}
    for name, function, arguments in calls(folders):
        if not name.startswith(only) or not hasattr(cavalieri, function):
            continue
        if function in POOLING and cavalieri.__version__ not in ("0.1.0", "0.2.0"):
            arguments = arguments | {"pool_noise": False}  # those releases did not pool
        try:
            found[name] = getattr(cavalieri, function)(**arguments).model_dump()
        except cavalieri.InputError as error:
            found[name] = {"refused": error.detail}
        except (TypeError, OSError):  # an older release lacks an argument, or reads no folder
            continue
        if function == "estimate_table":
            found[f"csv {name}"] = printed_csv(**arguments)
    return found


def printed_csv(file, **options):
    from cavalieri.cli import main

    texts = {name: str(v).lower() if isinstance(v, bool) else v for name, v in options.items()}
    flags = [f"--{name.replace('_', '-')}={text}" for name, text in texts.items()]
    stream = io.TextIOWrapper(io.BytesIO())
    with contextlib.redirect_stdout(stream), contextlib.redirect_stderr(io.StringIO()):
        status = main(["estimate", file, "--format=csv", *flags])
    rows = list(csv.DictReader(io.StringIO(stream.buffer.getvalue().decode("utf-8-sig"))))
    order = dict(enumerate(rows[0])) if rows else {}
    return {"status": status, "order": order, "rows": [row | {"error": ""} for row in rows]}


def codes(warnings):
    return [warning["code"] for warning in warnings]


def differences(old, new, place=""):
    """Yield the place and both values wherever `new` does not hold what `old` does."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old.keys() - WORDING:
            yield from differences(old[key], new.get(key, "(absent)"), f"{place}.{key}")
    elif place.endswith("warnings") and isinstance(new, list) and codes(old) != codes(new):
        yield f"{place} (codes)", codes(old), codes(new)
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for pair in zip(old, new, strict=True):
            yield from differences(*pair, f"{place}[]")
    elif isinstance(old, float) and isinstance(new, float):
        if not math.isclose(old, new, rel_tol=1e-9):
            yield place, old, new
    elif old != new:
        yield place, old, new


@contextlib.contextmanager
def unpacked(commit):
    """Yield a temporary folder that holds the service as it was at that commit."""
    with tempfile.TemporaryDirectory() as tree:
        archive = subprocess.check_output(["git", "archive", commit, "service"], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", tree], input=archive, check=True)
        yield tree


def environment_of(tree):
    """Return the environment in which Python imports the service of that tree."""
    return os.environ | {"PYTHONPATH": str(Path(tree, "service")), "PYTHONSAFEPATH": "1"}


def recorded_by(tree):
    command = [sys.executable, __file__, *sys.argv[1:], "--record"]
    env = environment_of(tree)
    return json.loads(subprocess.run(command, env=env, stdout=subprocess.PIPE, check=True).stdout)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit")
    parser.add_argument("folders", nargs="*")
    parser.add_argument("--only", default="", help="such as estimate, study, plan or table")
    parser.add_argument("--record", action="store_true", help=argparse.SUPPRESS)
    given = parser.parse_args()
    if given.record:
        return print(json.dumps(record(given.folders, given.only)))
    with unpacked(given.commit) as release:
        old, new = recorded_by(release), recorded_by(ROOT)
    changed = defaultdict(list)
    for name in old:
        if found := {place: pair for place, *pair in differences(old[name], new.get(name))}:
            changed[name.split()[0], *sorted(found)].append((name, found))
    print(f"{len(old):,} calls, {sum(map(len, changed.values())):,} changed")
    for cases in changed.values():
        found = cases[0][1]
        print(f"{len(cases):5}  {', '.join(name for name, _ in cases):.300}")
        for place in sorted(found, key=lambda p: ("code" not in p, len(p)))[:SHOWN_PLACES]:
            print("         {}: {!s:.70} -> {!s:.70}".format(place, *found[place]))
    return int(bool(changed))


if __name__ == "__main__":
    sys.exit(main())
