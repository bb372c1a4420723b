import csv
import json
from collections import defaultdict
from operator import itemgetter

import pytest

from cavalieri import ItemError, estimate_table
from tests.support import ROOT, shared


def read(name, **options):
    table = estimate_table(shared(f"lab-files/{name}"), **options)
    return {result.id: result for result in table.results}


def test_lesion_workbook():
    results = read("lesion-areas.xlsx", spacing=96)
    assert len(results) == 17
    assert results["14FC1"].best.volume == pytest.approx(136_614_424, abs=1)
    assert [name for name, result in results.items() if isinstance(result, ItemError)] == ["4FW8"]
    assert "same section number" in results["4FW8"].error[0].msg


@pytest.mark.slow
def test_qupath_regions_stay_apart():
    sums = defaultdict(float)
    with shared("lab-files/qupath-serial.tsv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file, delimiter="\t"):
            sums[row["Name"]] += 50 * float(row["Area µm^2"])
    results = read("qupath-serial.tsv", spacing=50)
    assert {name: result.best.volume for name, result in results.items()} == pytest.approx(sums)
    assert {(r.design.sections, r.design.lost, r.unit) for r in results.values()} == {
        (20, 0, "um3")
    }


def test_imagej_results():
    assert read("imagej-results.xls", spacing=10)[None].best.volume == pytest.approx(51_520)


def test_imagej_summary():
    result = read("imagej-summary.csv", cut_thickness=0.04)["rat3"]
    assert (result.estimates.trapezoid.volume, result.design.lost) == pytest.approx((3.6528, 1))


def test_german_wide_sheet():
    results = read("wide-german-excel.csv")
    assert (results["Tier 1"].best.volume, results["Tier 1"].unit) == (pytest.approx(2.1648), "mm3")
    assert results["Tier 2"].design.lost == 1
    assert any('"fehlt"' in warning.message for warning in results["Tier 2"].warnings)


def test_stereo_investigator_cavalieri():
    results = read("si-cavalieri.xlsx", volume_unit="mm3")
    assert {name: r.best.volume for name, r in results.items()} == pytest.approx(
        {"Cortex": 2.8125, "Medulla": 0.783}
    )


def test_stereo_investigator_fractionator():
    numbers = {n.id: n for n in estimate_table(shared("lab-files/si-fractionator.xlsx")).numbers}
    assert {name: n.number for name, n in numbers.items()} == pytest.approx(
        {"Large": 81_184, "Small": 34_486}, abs=1
    )
    assert numbers["Large"].plain == pytest.approx(64_844, abs=1)


@pytest.mark.parametrize("name", ["si-cavalieri.xlsx", "si-fractionator.xlsx"])
def test_several_workbooks_make_a_study(name):
    content = shared(f"lab-files/{name}").read_bytes()
    table = estimate_table({"ash.xlsx": content, "elm.xlsx": content})
    assert [stack.specimen for stack in table.stacks] == ["ash", "ash", "elm", "elm"]
    assert [row.specimens for row in table.summary] == [2, 2]


_LIST = ROOT.parent / "shared/lab-files/cases.json"
# The doubts about its reading that each real file leaves open.
OPEN = {"finch-lesions": {"specimens_assumed"}, "spinal-cord.csv": {"unit_assumed", "tilted_areas"}}


@pytest.mark.slow
@pytest.mark.parametrize(
    "case", json.loads(_LIST.read_text("utf-8")) if _LIST.exists() else [], ids=itemgetter("path")
)
def test_real_files_give_their_totals_and_no_needless_doubt(case):
    table = estimate_table(shared(f"lab-files/{case['path']}"), **case["options"])
    volumes = [result.estimates.trapezoid.volume for result in table.results]
    assert (len(volumes), sum(volumes)) == pytest.approx((case["results"], case["total"]))
    assert {w.code for w in table.reading.warnings} == OPEN.get(case["path"], set())
