"""Reads thousands of made-up tables with each release and with this tree, and scores the volumes.

    python -m benchmarks.table_releases [FOLDER ...] [--count N] [--only TRAIT] [--show NAME]

It lists the tables that a release read rightly and this tree changes or refuses, and those that
this tree misreads with no doubt, each under the trait that most often goes with the fault. Files
in the folders have the options and volumes of the folder's cases.json, or else `--options` and the
volumes of the newest release that reads them. The releases' answers are kept between runs.
"""

import argparse
import hashlib
import json
import math
import pickle
import subprocess
import sys
import tempfile
import zipfile
from collections import Counter, defaultdict
from io import BytesIO
from pathlib import Path

from benchmarks.made_tables import made_table
from benchmarks.made_tables.study import MICRONS, Case
from benchmarks.releases import ROOT, environment_of, unpacked

RELEASES = {"0.1.0": "632e176", "0.2.0": "972b9bf"}
CACHE = Path(tempfile.gettempdir(), "cavalieri-table-releases")
# These come from the areas themselves, and would not make a user check the reading.
NOT_OF_READING = {"truncated", "suspect_section"}
BROKEN = ("crashed", "now refused", "now changed")
# These are for a reader to judge: a release may have named its animals by their weights.
SUSPECT = ("now named otherwise", "silently wrong")


def in_folder(folder, options):
    """Yield a case for each entry of the folder's cases.json, or else for each file below it."""
    listing = folder / "cases.json"
    found = [{"file": path.relative_to(folder)} for path in folder.rglob("*") if path.is_file()]
    for entry in json.loads(listing.read_text("utf-8")) if listing.exists() else found:
        path = folder / (entry.get("file") or entry["path"])
        files = {p.name: p.read_bytes() for p in (sorted(path.glob("*")) or [path])}
        given = entry.get("options", options)
        volumes = entry.get("volumes", [] if entry.get("must") == "stop" else None)
        traits = [str(path.relative_to(folder))]
        yield Case(str(path), files, given, volumes, None, traits, entry.get("total"))


def fingerprint(case):
    """Return what tells a case from all others. A workbook's time of saving does not."""

    def content(data):
        if not zipfile.is_zipfile(BytesIO(data)):
            return data
        return [m.CRC for m in zipfile.ZipFile(BytesIO(data)).infolist() if "xl/" in m.filename]

    files = [(name, content(data)) for name, data in case.files.items()]
    return hashlib.sha256(repr((files, case.options)).encode()).hexdigest()


def answers_of(tree, cases):
    command = [sys.executable, str(Path(__file__).with_name("table_answers.py"))]
    sent = pickle.dumps([(case.files, case.options) for case in cases])
    done = subprocess.run(
        command, input=sent, env=environment_of(tree), stdout=subprocess.PIPE, check=True
    )
    return json.loads(done.stdout)


def answers_of_release(commit, cases):
    CACHE.mkdir(exist_ok=True)
    path, keys = CACHE / f"{commit}.json", list(map(fingerprint, cases))
    known = json.loads(path.read_text()) if path.exists() else {}
    if new := {key: case for key, case in zip(keys, cases, strict=True) if key not in known}:
        with unpacked(commit) as tree:
            known |= zip(new, answers_of(tree, new.values()), strict=True)
        path.write_text(json.dumps(known))
    return [known[key] for key in keys]


def is_right(answer, volumes, length):
    if volumes is None or len(answer["volumes"]) != len(volumes):
        return False
    unit = (answer["unit"] or "").removesuffix("3")
    scale = (MICRONS[unit] / MICRONS[length]) ** 3 if length and unit in MICRONS else 1
    pairs = zip(sorted(answer["volumes"]), sorted(volumes), strict=True)
    return all(math.isclose(found * scale, true, rel_tol=1e-6) for found, true in pairs)


def verdict(case, answer, released):
    """Return what became of a table in this tree. `released` has the newest answer last."""
    sound = [old for old in released if old["volumes"]]
    if case.total:
        sound = [
            a for a in (answer, *sound) if math.isclose(sum(a["volumes"]), case.total, rel_tol=1e-6)
        ]
    volumes = sound[-1]["volumes"] if sound and case.volumes is None else case.volumes
    right = [old for old in released if is_right(old, volumes, case.length)]
    doubted = set(answer["doubts"]) - NOT_OF_READING
    if "crash" in answer["errors"]:
        return "crashed"
    if is_right(answer, volumes, case.length):
        if right and all(old["names"] != answer["names"] for old in right):
            return "now named otherwise"
        undoubted = released[-1] in right and not set(released[-1]["doubts"]) - NOT_OF_READING
        return "right" if not doubted else "newly doubted" if undoubted else "right, with a doubt"
    if right:
        return "now refused" if answer["errors"] else "now changed"
    if answer["errors"]:
        return "refused"
    return "unknown" if volumes is None else "wrong, with a doubt" if doubted else "silently wrong"


def print_by_trait(failed, cases, answers, most):
    """Print the failed cases under the traits that fail most often, the likeliest cause first."""
    overall = Counter(trait for case in cases for trait in case.traits)
    while failed and (most := most - 1) >= 0:
        counts = Counter(trait for case in failed for trait in case.traits)
        trait = max(counts, key=lambda t: counts[t] / (overall[t] + 2))
        own = [case for case in failed if trait in case.traits]
        failed = [case for case in failed if trait not in case.traits]
        case = min(own, key=lambda case: len(case.traits))
        said = " ".join(answers[case.name]["errors"] or answers[case.name]["doubts"])
        print(f"{len(own):5} of {overall[trait]:<4} {trait}  (--show {case.name}) {said:.70}")
    if failed:
        print(f"{len(failed):5} more: give --most")


def show(case, answers):
    for name, content in list(case.files.items())[:3]:
        print(f"--- {name}\n{content[:600].decode(errors='replace')}".replace("\r", "\n"))
    print("options:", case.options, "\ntraits:", case.traits, "\ntrue:", case.volumes, case.length)
    for version, answer in answers.items():
        print(f"{version}: {answer!s:.900}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path)
    parser.add_argument("--count", type=int, default=4000, help="of made-up tables")
    parser.add_argument("--first", type=int, default=0, help="the seed of the first")
    parser.add_argument("--options", type=json.loads, default={"spacing": 1}, help="as JSON")
    parser.add_argument("--only", default="", help="read the tables that have this in a trait")
    parser.add_argument("--show", nargs="+", help="print these tables, and each answer")
    parser.add_argument("--list", nargs="+", default=[*BROKEN, *SUSPECT], help="verdicts")
    parser.add_argument("--most", type=int, default=25, help="lines for each verdict")
    given = parser.parse_args()
    seeds = range(given.first, given.first + given.count)
    cases = list(
        map(made_table, map(int, filter(str.isdigit, given.show)) if given.show else seeds)
    )
    cases += [case for folder in given.folders for case in in_folder(folder, given.options)]
    cases = [case for case in cases if case.name in (given.show or [case.name])]
    cases = [case for case in cases if any(given.only in trait for trait in case.traits)]
    found = {version: answers_of_release(commit, cases) for version, commit in RELEASES.items()}
    found["this tree"] = answers_of(ROOT, cases)
    by_verdict, answers = defaultdict(list), {}
    for case, *released, answer in zip(cases, *found.values(), strict=True):
        by_verdict[verdict(case, answer, released)].append(case)
        answers[case.name] = answer
        if given.show:
            show(case, dict(zip(found, [*released, answer], strict=True)))
    for version, own in found.items():
        pairs = [(a, c) for a, c in zip(own, cases, strict=True) if c.volumes is not None]
        right = sum(is_right(answer, case.volumes, case.length) for answer, case in pairs)
        print(f"{version} reads {right:,} rightly, of {len(pairs):,} with known volumes")
    for name, own in sorted(by_verdict.items()):
        print(f"{name}: {len(own):,}")
        if name in given.list:
            print_by_trait(own, cases, answers, given.most)
    return int(any(name in by_verdict for name in BROKEN))


if __name__ == "__main__":
    sys.exit(main())
