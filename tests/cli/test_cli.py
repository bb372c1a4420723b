import csv
import io
import json
import subprocess
import sys

import pytest

import cavalieri
from cavalieri.cli import main, plan
from cavalieri.cli.terminal import rounded
from tests.support import ROOT

EXAMPLE = str(ROOT / "examples/imagej-results.csv")


def test_json_is_the_routes_reply(capsys):
    assert main(["estimate", EXAMPLE, "--cut-thickness", "0.04", "--format", "json"]) == 0
    expected = cavalieri.estimate_table(EXAMPLE, cut_thickness=0.04).model_dump()
    assert json.loads(capsys.readouterr().out) == expected


def test_standard_input_in_an_ascii_terminal():
    done = subprocess.run(
        [sys.executable, "-m", "cavalieri", "estimate", "--spacing", "2"],
        input="Animal,Section,Area (mm²)\nBête\x1b,1,10\nBête,2,30\n".encode(),
        env={"PYTHONIOENCODING": "ascii"},
        capture_output=True,
    )
    assert done.returncode == 0
    assert b"volume (mm3)" in done.stdout
    assert b"B\\xeate " in done.stdout
    assert b" 80 " in done.stdout


def test_errors_give_a_failing_status_and_the_rest_is_still_printed(capsys, tmp_path):
    (tmp_path / "bad.csv").write_text("Section,Area\n1,2\n2,-1\n")
    files = [str(tmp_path / "none.csv"), str(tmp_path / "bad.csv"), EXAMPLE]
    assert main(["estimate", *files, "--spacing", "1", "--format", "csv"]) == 1
    printed = capsys.readouterr()
    rows = list(csv.DictReader(io.StringIO(printed.out)))
    assert [(row["id"], bool(row["error"])) for row in rows][:2] == [("", True), ("rat1", False)]
    assert rows[1]["file"] == EXAMPLE
    assert "none.csv: Cannot read" in printed.err
    assert 'row 3, column "Area"' in printed.err


def test_a_refusal_names_the_flag(capsys):
    assert main(["estimate", EXAMPLE]) == 1
    assert "--cut-thickness" in capsys.readouterr().err


def test_plan_for_a_solid_and_a_pilot(capsys):
    assert main(["plan", "--shape", "cylinder", "--target-ce", "0.02"]) == 0
    assert "24.6" in capsys.readouterr().out
    pilot = ["plan", "--pilot", EXAMPLE, "--cut-thickness", "0.04", "--target-ce", "0.02"]
    assert main(pilot) == 0
    assert "like your 3 pilots" in " ".join(capsys.readouterr().out.split())
    assert main([*pilot, "--id", "rat9"]) == 1
    assert '"rat1", "rat2", "rat3"' in capsys.readouterr().err
    assert main([*pilot, "--id", "rat2", "--format", "json"]) == 0
    volume = (
        cavalieri.estimate_table(EXAMPLE, cut_thickness=0.04).results[1].estimates.trapezoid.volume
    )
    assert json.loads(capsys.readouterr().out)["volume"] == pytest.approx(volume)


def test_a_long_run_shows_progress(capsys, monkeypatch):
    clock = iter(range(0, 10**6, 5))
    monkeypatch.setattr(plan.time, "monotonic", lambda: next(clock))
    assert main(["plan", "--shape", "ball", "--spacings", "0.2", "--draws", "9000"]) == 0
    assert capsys.readouterr().err.splitlines()[-1] == "simulating: 100%"


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (7798.176, 72.4, "7,798"),
        (7156.4, 641, "7,160"),
        (0.123456, 0.00099996, "0.1235"),
        (2e18, 3e16, "2.000e+18"),
        (0, 0, "0"),
    ],
)
def test_rounding_follows_the_error(value, error, text):
    assert rounded(value, error) == text
