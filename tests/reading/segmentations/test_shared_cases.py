"""Real and simulated files whose volumes were measured by other programs."""

import json

import pytest

from cavalieri import InputError, estimate_segmentation
from tests.reading.segmentations.support import volumes
from tests.support import ROOT

FOLDER = ROOT.parent / "shared" / "segmentations"
CASES = json.loads((FOLDER / "cases.json").read_text()) if FOLDER.exists() else []


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["path"])
def test_case(case):
    if "says" in case:
        with pytest.raises(InputError, match=case["says"]):
            estimate_segmentation(FOLDER / case["path"], **case["options"])
        return
    found = volumes(estimate_segmentation(FOLDER / case["path"], **case["options"]))
    within = case.get("within", 1e-4)
    if "total" in case:
        assert sum(found.values()) == pytest.approx(case["total"], within)
    elif "regions" in case:
        assert found == pytest.approx(
            dict(zip(case["regions"], case["volumes"], strict=True)), within
        )
    else:
        assert sorted(found.values()) == pytest.approx(sorted(case["volumes"]), within)
