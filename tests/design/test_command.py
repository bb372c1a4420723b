"""`cavalieri plan` on the files of a study, and the words of its views."""

import json

import numpy as np
import pytest
import tifffile

from cavalieri import design_plan, design_specimens, estimate_table
from cavalieri.cli import main

AREAS = np.array([2.1, 9.3, 13.9, 18.4, 19.6, 21.1, 18.2, 15.1, 9.4, 6.1, 1.2])
SIZES = {"WT": [1.0, 1.1, 0.92], "KO": [0.8, 0.7, 0.86]}


def run(capsys, *flags):
    """Return what the command printed, on one line."""
    assert main(["plan", *map(str, flags)]) == 0
    return " ".join(capsys.readouterr().out.split())


@pytest.fixture
def study(tmp_path):
    rows = [
        f"{condition}{number},{condition},{region},{1 + 6 * k},{area * size * scale:.4f}"
        for condition, sizes in SIZES.items()
        for number, size in enumerate(sizes)
        for region, scale in (("CA1", 1), ("DG", number + 1))
        for k, area in enumerate(AREAS)
    ]
    path = tmp_path / "study.csv"
    path.write_text("\n".join(["Animal,Genotype,Region,Section,Area (mm2)", *rows]))
    return path


def test_all_animals_of_a_region_are_the_pilots(study, capsys):
    flags = ["--pilot", study, "--cut-thickness", "40um", "--target-ce", 0.01, "--seed", 1]
    assert main(["plan", *map(str, flags)]) == 1
    assert (
        '--region: A plan is for one region. Choose one of "CA1", "DG"' in capsys.readouterr().err
    )
    reply = json.loads(run(capsys, *flags, "--region", "CA1", "--format", "json"))
    pilots = [{"spacing": 0.24, "areas": AREAS * s} for sizes in SIZES.values() for s in sizes]
    expected = design_plan(pilots=pilots, target_ce=0.01, cut_thickness=0.04, seed=1)
    assert (len(reply["pilots"]), reply["plan"]["every"]) == (6, expected.plan.every)


def test_the_number_of_specimens_comes_from_the_studys_own_cv(study, capsys):
    flags = ["--pilot", study, "--cut-thickness", "40um", "--region", "CA1", "--difference", 0.2]
    reply = json.loads(run(capsys, *flags, "--format", "json"))
    observed = np.mean([np.var(sizes, ddof=1) / np.mean(sizes) ** 2 for sizes in SIZES.values()])
    assert reply["cv"] ** 2 + reply["ce"] ** 2 == pytest.approx(observed, rel=1e-3)
    ce = estimate_table(study, cut_thickness="40um").results[0].ce
    assert reply["ce"] == pytest.approx(ce, rel=0.01)
    assert reply["specimens"] == design_specimens(cv=observed**0.5, ce=0, difference=0.2).specimens
    assert "those of your 6 measured volumes" in run(capsys, *flags)
    assert "the one that you gave" in run(capsys, "--cv", 0.1, "--ce", 0.02, "--difference", 0.2)


def test_a_file_that_fails_is_named_and_left_out(tmp_path, capsys):
    for name, areas in {"m1": AREAS, "m2": AREAS * 1.1, "m3": [3, -9, 4, 5]}.items():
        (tmp_path / f"{name}.csv").write_text("\n".join(["Area", *map(str, areas)]))
    flags = ["--pilots", *map(str, sorted(tmp_path.iterdir())), "--spacing", "0.24"]
    assert main(["plan", *flags, "--target-ce", "0.02", "--format", "json"]) == 0
    printed = capsys.readouterr()
    assert [pilot["id"] for pilot in json.loads(printed.out)["pilots"]] == ["m1", "m2"]
    assert '"m3" is left out' in printed.err


def test_label_images_serve_as_pilots_and_keep_their_own_scale(tmp_path, capsys):
    z, y, x = np.indices((64, 40, 40)) - np.reshape((31.7, 20, 20), (3, 1, 1, 1))
    for name, half in {"m1": 25, "m2": 28}.items():
        labels = (z / half) ** 2 + (y**2 + x**2) / 18**2 < 1
        labels[np.arange(64) % 5 > 0] = False
        calibration = {
            "resolution": (0.1, 0.1),
            "metadata": {"spacing": 20, "unit": "um", "axes": "ZYX"},
        }
        tifffile.imwrite(tmp_path / f"{name}.tif", labels.astype("u1"), imagej=True, **calibration)
    flags = ["--pilot", tmp_path, "--target-ce", 0.02, "--format", "json"]
    slices, thinner = (
        json.loads(run(capsys, *flags, *more)) for more in ([], ["--cut-thickness", "5um"])
    )
    assert slices["length"] == thinner["length"] == pytest.approx(53 * 20, rel=0.05)
    assert thinner["plan"]["spacing"] == 5 * thinner["plan"]["every"]


def test_the_plan_to_follow_leads_and_the_fewest_is_explained(capsys):
    solid = ["--shape", "ball", "--length", 3, "--length-unit", "mm", "--cut-thickness", "40um"]
    printed = run(capsys, *solid, "--target-ce", 0.05)
    assert printed.startswith("For a CE of at most 5%: Every 9th section That is about: 8 sections")
    assert "the target alone needs (3.0)" in printed
    assert "Warning" not in printed
    printed = run(capsys, *solid, "--target-ce", 0.05, "--least-sections", 3)
    assert "Every 25th section" in printed
    assert "measure 8 or more" in printed


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--closed-ends", "both"], "from face to face"),
        (["--error-model", "perturbed", "--spacing-cv", 0.1], "Record the position"),
        (["--area-error", 0.9, "--target-ce", 0.001], "Out of reach"),
    ],
)
def test_the_view_says_how_to_cut(flags, words, capsys):
    assert words in run(capsys, "--shape", "ball", "--target-ce", 0.1, *flags)
    assert words not in run(capsys, "--shape", "ball", "--target-ce", 0.1)
