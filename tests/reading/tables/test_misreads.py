"""Reference tables in forms that real files have, and that are easily misread."""

import json

import pytest

from tests.reading.tables.support import outcome, read
from tests.support import ROOT, shared

_LIST = ROOT.parent / "shared/misreads/cases.json"
CASES = json.loads(_LIST.read_text("utf-8")) if _LIST.exists() else []


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_is_read_rightly_or_not_at_all(case):
    content, options = shared(f"misreads/{case['file']}").read_bytes(), case["options"]
    found = outcome(content, **options)
    right = "volumes" in case and found.gives(*case["volumes"])
    if case["must"] == "read":
        assert right
    elif case["must"] == "ask":
        assert right or all(found.says(f"`{option}`") for option in case["cure"])
        assert outcome(content, **options, **case["cure"]).gives(*case["volumes"])
    else:
        assert right or (not found.volumes and found.says(case.get("says", "")))
    if "noise" in case:
        (result,) = read(content, **options).results
        assert result.estimates.trapezoid.components.noise == pytest.approx(case["noise"])
