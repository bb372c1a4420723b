import csv
import io
import json
import sys
from pathlib import Path

import pytest

import cavalieri
from cavalieri.cli import main
from tests.operations.support import (
    CELLS,
    GENOTYPES,
    NUMBER,
    PROFILE,
    VOLUMES,
    specimen_file,
    trapezoid_volumes,
    write_study,
)

RELEASED = (
    "id,specimen,region,recommended,volume,unit,standard_error,ce,low,high,confidence,"
    "cavalieri_volume,cavalieri_ce,trapezoid_volume,trapezoid_ce,simpson_volume,simpson_ce,"
    "gundersen_ce_m0,gundersen_ce_m1,sections,lost,spacing,spacing_cv,error_model,warnings,error,"
    "version"
)


@pytest.fixture
def run(capsys):
    def estimate(*arguments, status=0):
        assert main(["estimate", *map(str, arguments)]) == status
        return capsys.readouterr()

    return estimate


def test_files_stay_apart_unless_combined(run, tmp_path):
    paths = write_study(tmp_path)
    apart = json.loads(run(*paths, "--spacing", 0.24, "--format", "json").out)
    assert apart == [
        {"file": path} | cavalieri.estimate_table(path, spacing=0.24).model_dump() for path in paths
    ]
    assert apart[0]["results"][0]["id"] is None
    joint = json.loads(run(*paths, "--spacing", 0.24, "--format", "json", "--combine").out)
    assert joint == cavalieri.estimate_table(paths, spacing=0.24).model_dump()
    refused = run(*paths, "--spacing", 0.24, "--format", "csv", "--control", "KO", status=1)
    assert "--combine" in refused.err


@pytest.mark.parametrize(
    ("files", "flags", "trailing"),
    [
        (1, [], ""),
        (1, ["--order", 4], ",newton_cotes_volume,newton_cotes_ce"),
        (2, [], ",file"),
        (2, ["--order", 4], ",newton_cotes_volume,newton_cotes_ce,file"),
    ],
)
def test_the_released_columns_keep_their_places(run, tmp_path, files, flags, trailing):
    printed = run(*write_study(tmp_path)[:files], "--spacing", 1, "--format", "csv", *flags)
    assert printed.out.startswith(f"{RELEASED}{trailing},condition,rater,")


def test_the_table_gains_the_joint_summary_and_the_report_covers_all(run, tmp_path):
    paths, report = write_study(tmp_path), tmp_path / "study.html"
    out = run(*paths, "--cut-thickness", "40um", "--control", "KO", "--report", report).out
    study = cavalieri.estimate_table(paths, cut_thickness="40um", control="KO")
    assert all(path in out for path in paths)
    row = next(line.split() for line in out.splitlines() if line.split()[:2] == ["WT", "KO"])
    assert float(row[2]) == pytest.approx(study.comparisons[0].difference, abs=0.01)
    assert out.count("Methods\n") == 1
    assert " -25% " in run(*paths, "--cut-thickness", "40um").out
    assert " ".join(study.methods.split()) in " ".join(out.split())
    assert all(name in report.read_text("utf-8") for name in VOLUMES)


def test_a_folder_is_read_without_its_clutter(run, tmp_path):
    write_study(tmp_path)
    clutter = ["._m1.csv", "~$m1.xlsx", ".~lock.m1.csv#", "m1.tif"]
    for name in clutter:
        (tmp_path / name).write_bytes(b"\0\1")
    (tmp_path / "old").mkdir()
    printed = run(tmp_path, "--spacing", 0.24, "--combine", "--format", "json")
    volumes = trapezoid_volumes(json.loads(printed.out))
    assert volumes == pytest.approx(VOLUMES)
    assert list(volumes) == list(VOLUMES)
    assert all(name in printed.err for name in [*clutter, "old"])
    assert "no table" in run(tmp_path / "old", "--spacing", 1, status=1).err


def test_a_folder_of_folders_is_one_study(run, tmp_path):
    for name in VOLUMES:
        (folder := tmp_path / GENOTYPES[name]).mkdir(exist_ok=True)
        (folder / f"{name}.csv").write_bytes(specimen_file(name))
    write_study(tmp_path / ".trash")
    printed = run(tmp_path, "--spacing", 0.24, "--combine", "--format", "json")
    assert trapezoid_volumes(json.loads(printed.out)) == pytest.approx(VOLUMES)
    assert ".trash" in printed.err


def test_a_bad_file_spoils_no_other(run, tmp_path):
    write_study(tmp_path)
    (tmp_path / "m6.csv").write_bytes(specimen_file("m5").replace(b",0.7000", b",-0.7"))
    printed = run(tmp_path, "--spacing", 0.24, status=1)
    assert "m6.csv: row 3" in printed.err
    assert printed.out.count("statistics leave out") == 1
    assert " -25% " in printed.out
    assert "--control" in printed.out


def test_wildcards_are_expanded_and_no_file_counts_twice(run, tmp_path):
    folder = tmp_path / "batch [1]"
    paths = write_study(folder)
    for patterns in ([folder / "m*.csv"], [tmp_path / "**/*.csv"], [folder / "*", paths[0]]):
        printed = run(*patterns, "--spacing", 0.24, "--combine", "--format", "csv")
        assert [row["file"] for row in csv.DictReader(io.StringIO(printed.out))] == paths
    assert "*.ods: This matches no" in run(folder / "*.ods", "--spacing", 1, status=1).err


def test_a_file_per_section_is_one_stack(run, tmp_path):
    for number, area in enumerate(PROFILE, 1):
        (tmp_path / f"rat_s{number:02}.csv").write_text(f" ,Area\n1,{area / 2}\n2,{area / 2}\n")
    joint = json.loads(run(tmp_path, "--spacing", 2, "--combine", "--format", "json").out)
    assert list(trapezoid_volumes(joint).values()) == pytest.approx([2 * sum(PROFILE)])
    assert run(tmp_path, "--spacing", 2).out == run(tmp_path, "--spacing", 2, "--combine").out


def test_a_forgotten_report_name_overwrites_no_table(run, tmp_path):
    paths = write_study(tmp_path)
    assert "--report" in run("--spacing", 1, "--report", *paths, status=1).err
    assert Path(paths[0]).read_bytes() == specimen_file("m1")
    nowhere = run(paths[0], "--spacing", 1, "--report", tmp_path / "no/r.html", status=1)
    assert "Cannot write" in nowhere.err


def test_the_terminal_says_what_was_read_and_names_the_csvs_estimator(run, tmp_path):
    path = tmp_path / "a.csv"
    rows = (f"{k},{area * 1e6},{k * k % 7}" for k, area in enumerate(PROFILE))
    path.write_text("\n".join(["Section,Area (um2),Mean", *rows]))
    out = run(path, "--spacing", "240um", "--overprojection", "40um").out
    (row,) = csv.DictReader(io.StringIO(run(path, "--spacing", 240, "--format", "csv").out))
    assert 'not used: "Mean"' in " ".join(out.split())
    assert "apart" in out
    assert "volume (mm3)" in out
    cells = next(line.split() for line in out.splitlines() if line.startswith("stack"))
    volume = float(row["volume"]) / 1e9
    assert float(cells[1]) == pytest.approx(volume, rel=0.01)
    assert float(cells[6]) == pytest.approx(volume - 0.04 * 4.4, rel=0.01)
    assert cells[7] == row["recommended"]
    assert "volume (um3)" in run(path, "--spacing", 240, "--volume-unit", "um3").out


def test_a_doubt_is_marked_on_its_result(run, tmp_path):
    out = run(write_study(tmp_path)[0], "--spacing", 240).out
    assert next(line for line in out.splitlines() if line.startswith("stack")).endswith("!")
    assert out.count("Warning (may change the result)") == 1
    assert "--length-unit" in out


def test_numbers_of_cells(run, tmp_path):
    (tmp_path / "a.csv").write_bytes(CELLS)
    out = run(tmp_path / "a.csv", "--every", 6, "--frame-area", 2500, "--grid-area", 40000).out
    cells = next(line.split() for line in out.splitlines() if line.startswith("stack"))
    assert float(cells[1].replace(",", "")) == pytest.approx(NUMBER, rel=0.005)


@pytest.mark.parametrize("encoding", ["cp437", "cp1252", "cp932", "ascii"])
def test_any_console_shows_the_table_and_files_stay_utf8(monkeypatch, tmp_path, encoding):
    path = tmp_path / "a.csv"
    path.write_text("Animal,Section,Area (µm²)\nЖ鼠,1,10\nЖ鼠,2,30\nЖ鼠,3,10\n", "utf-8")

    def printed(*flags):
        stream = io.TextIOWrapper(io.BytesIO(), encoding)
        monkeypatch.setattr(sys, "stdout", stream)
        assert main(["estimate", str(path), "--spacing", "2", *flags]) == 0
        return stream.buffer.getvalue()

    assert "volume (um3)" in printed().decode(encoding)
    assert "Ж鼠" in printed("--format", "csv").decode("utf-8-sig")
