"""Real and simulated files whose volumes were measured by other programs, on a running server."""

import json

import pytest

from tests.support import ROOT

FOLDER = ROOT.parent / "shared" / "segmentations"
CASES = json.loads((FOLDER / "cases.json").read_text()) if FOLDER.exists() else []


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["path"])
def test_case(client, case):
    path = FOLDER / case["path"]
    paths = sorted(path.iterdir()) if path.is_dir() else [path]
    files = [("file", (each.name, each.read_bytes())) for each in paths]
    reply = client.post("/v1/segmentations/estimate", files=files, params=case["options"]).json()
    if "says" in case:
        assert case["says"] in reply["detail"][0]["msg"]
        return
    pairs = zip(reply["stacks"], reply["results"], strict=True)
    found = {stack["region"]: own["estimates"]["trapezoid"]["volume"] for stack, own in pairs}
    within = case.get("within", 1e-4)
    if "total" in case:
        assert sum(found.values()) == pytest.approx(case["total"], within)
    elif "regions" in case:
        assert found == pytest.approx(
            dict(zip(case["regions"], case["volumes"], strict=True)), within
        )
    else:
        assert sorted(found.values()) == pytest.approx(sorted(case["volumes"]), within)
