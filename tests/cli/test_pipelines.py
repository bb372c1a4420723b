"""What a pipeline needs: label images, the CSV's conditions, and options that an editor shows."""

import csv
import inspect
import io
import json
import sys
from itertools import count

import numpy as np
import pytest

import cavalieri
from cavalieri.cli import main, progress
from cavalieri.schemas.segmentation_options import SegmentationOptions
from cavalieri.schemas.table_options import TableOptions
from tests.reading.segmentations.support import imagej_tiff, tiff

SIZES = {"WT/a": 2, "WT/b": 3, "KO/c": 5, "KO/d": 7}


def write_study(folder, ending):
    """Each specimen has 4 slices of 2 µm, each with 100 µm² times its size."""
    for name, size in SIZES.items():
        labels = np.pad(np.ones((4, 40, 10 * size), np.uint8), 1)
        table = "Position (um),Area (um2)\n" + "".join(f"{2 * k},{100 * size}\n" for k in range(4))
        path = folder / f"{name}.{ending}"
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(table.encode() if ending == "csv" else imagej_tiff(labels))
    return str(folder)


def rows(capsys, *arguments):
    assert main(["estimate", *arguments]) == 0
    return list(csv.DictReader(io.StringIO(capsys.readouterr().out.removeprefix("\ufeff"))))


@pytest.mark.parametrize("ending", ["csv", "tif"])
def test_a_folders_csv_has_the_conditions(capsys, tmp_path, ending):
    folder = write_study(tmp_path, ending)
    expected = {(name[:2], 800 * size) for name, size in SIZES.items()}
    long = rows(capsys, folder, "--format", "csv")
    assert {(row["condition"], float(row["volume"])) for row in long} == expected
    short = rows(capsys, folder, "--format", "short", "--volume-unit", "um3")
    column = "Volume (µm³)" if ending == "csv" else "1 (µm³)"
    assert {(row["Condition"], float(row[column])) for row in short} == expected


def test_a_folders_text_and_csv_have_the_intervals_of_its_study(capsys, tmp_path):
    for k, areas in enumerate(np.random.default_rng(0).normal([3, 5, 7, 8, 8, 7, 5, 3], 1, (5, 8))):
        (tmp_path / f"rat{k}.csv").write_text("Area\n" + "\n".join(map(str, areas)))
    found = []
    for flags in ([], ["--combine"], ["--pool-noise", "false"]):
        assert main(["estimate", str(tmp_path), "--spacing", "1", *flags]) == 0
        lines = capsys.readouterr().out.splitlines()
        found.append([line.split()[2:5] for line in lines if "%  trapezoid" in line])
    assert len(found[0]) == 5
    assert found[0] == found[1] != found[2]
    apart, combined, unpooled = (
        [row["ce"] for row in rows(capsys, str(tmp_path), "--spacing=1", "--format=csv", *flags)]
        for flags in ([], ["--combine"], ["--pool-noise", "false"])
    )
    assert apart == combined != unpooled


def test_the_areas_can_be_saved_and_read_back(capsys, tmp_path):
    assert main(["estimate", write_study(tmp_path, "tif"), "--format", "areas"]) == 0
    (tmp_path / "areas.csv").write_text(capsys.readouterr().out, "utf-8", newline="")
    again = rows(capsys, str(tmp_path / "areas.csv"), "--format", "csv")
    assert [float(row["volume"]) for row in again] == [800 * size for size in SIZES.values()]


def test_a_refusal_names_the_flag_and_json_is_the_routes_reply(capsys, tmp_path):
    path = tmp_path / "labels.tif"
    path.write_bytes(tiff(np.ones((5, 6, 7), np.uint8)))
    assert main(["estimate", str(path)]) == 1
    assert "--voxel-size" in capsys.readouterr().err
    assert main(["estimate", str(path), "--voxel-size", "1,2,3um", "--format", "json"]) == 0
    expected = cavalieri.estimate_segmentation(path, voxel_size="1,2,3um").model_dump()
    assert json.loads(capsys.readouterr().out) == expected


@pytest.mark.parametrize("is_terminal", [True, False])
def test_only_a_terminal_gets_a_progress_bar(capsys, monkeypatch, tmp_path, is_terminal):
    monkeypatch.setattr(progress, "monotonic", count().__next__)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    assert main(["estimate", f"{write_study(tmp_path, 'tif')}/WT/a.tif"]) == 0
    shown = capsys.readouterr().err
    assert ("100% a.tif" in shown and shown.endswith(" \r")) if is_terminal else not shown


@pytest.mark.parametrize(
    ("function", "model"),
    [
        (cavalieri.estimate_table, TableOptions),
        (cavalieri.estimate_segmentation, SegmentationOptions),
    ],
)
def test_an_editor_and_help_show_every_option(function, model):
    (keywords,) = function.__annotations__["options"].__args__
    assert keywords.__annotations__.keys() == model.model_fields.keys()
    assert inspect.signature(function).parameters.keys() > model.model_fields.keys()
    assert all(f"{name}: " in function.__doc__ for name in model.model_fields)
