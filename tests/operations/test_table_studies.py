import csv
import io

import pytest
from scipy import stats

import cavalieri
from cavalieri.presentation.export import result_rows, to_csv
from tests.operations.support import (
    CELLS,
    FRACTIONATOR,
    NUMBER,
    PROFILE,
    SCALES,
    VOLUMES,
    specimen_file,
    trapezoid_volumes,
    write_study,
)
from tests.support import ROOT

ONE = specimen_file("m1")


def csv_rows(table):
    return list(csv.DictReader(io.StringIO(to_csv(result_rows(table.model_dump())).decode())))


def test_six_files_become_a_comparison(tmp_path):
    study = cavalieri.estimate_table(write_study(tmp_path), cut_thickness="40um")
    assert trapezoid_volumes(study.model_dump()) == pytest.approx(VOLUMES)
    volumes = [result.best.volume for result in study.results]
    (comparison,) = study.comparisons
    assert (comparison.condition, comparison.control) == ("KO", "WT")
    assert comparison.p == pytest.approx(
        stats.ttest_ind(volumes[3:], volumes[:3], equal_var=False).pvalue
    )
    assert "40 µm" in study.methods
    assert [row["condition"] for row in csv_rows(study)] == ["WT"] * 3 + ["KO"] * 3


def test_the_advice_rests_on_the_scatter_within_conditions(tmp_path):
    paths = write_study(tmp_path)
    exact, noisy = (cavalieri.estimate_table(paths, spacing=0.24, area_error=e) for e in (0, 0.15))
    assert "more specimens will gain more" in " ".join(repr(exact).split())
    assert noisy.summary[0].sampling_share < 0.2
    assert "more densely will help" in " ".join(repr(noisy).split())


def test_the_example_study_finds_what_was_simulated():
    study = cavalieri.estimate_table(ROOT / "examples/two-conditions.csv", cut_thickness="40um")
    row = next(row for row in study.comparisons if row.region == "Hippocampus")
    control = row.difference / row.relative_difference
    assert row.interval[0] < -0.2 * control < row.interval[1] < 0


def test_a_folder_a_wildcard_and_a_list_are_the_same_study(tmp_path):
    paths = write_study(tmp_path)
    expected = cavalieri.estimate_table(paths, spacing=0.24)
    for files in (tmp_path, str(tmp_path / "m*.csv"), iter(paths), [*paths, tmp_path / "m1.csv"]):
        assert cavalieri.estimate_table(files, spacing=0.24) == expected
    (tmp_path / "~$m1.xlsx").write_bytes(b"\0")
    cluttered = cavalieri.estimate_table(tmp_path, spacing=0.24)
    assert cluttered.results == expected.results
    assert "~$m1.xlsx" in cluttered.reading.warnings[-1].message


def test_files_in_memory_are_named_by_a_dictionary_and_never_merged():
    files = {name: specimen_file(name) for name in SCALES}
    named = cavalieri.estimate_table(files, spacing=0.24, control="KO")
    assert trapezoid_volumes(named.model_dump()) == pytest.approx(VOLUMES)
    assert named.comparisons[0].control == "KO"
    unnamed = cavalieri.estimate_table(files.values(), spacing=0.24, control="KO")
    assert unnamed.comparisons == named.comparisons


@pytest.mark.parametrize("file", [[], 3, {"Area": [1, 2]}, [[1, 2]], None])
def test_what_is_no_table_is_refused(file):
    with pytest.raises(cavalieri.InputError):
        cavalieri.estimate_table(file, spacing=1)


def test_a_dataframe_reads_as_its_file():
    pd = pytest.importorskip("pandas")
    text = b"Animal,Section,Area (mm2)\n7,1,0\n7,2,3.5\n7,3,\n7,4,2\n8,1,1\n8,2,4\n8,3,2\n"
    expected = cavalieri.estimate_table(text, spacing=2).results
    frame = pd.read_csv(io.BytesIO(text))
    shuffled = frame.set_axis([9, 4, 30, 1, 7, 2, 5])
    indexed = frame.set_index(["Animal", "Section"])
    for form in (frame, frame.convert_dtypes(), shuffled, indexed, indexed["Area (mm2)"]):
        found = cavalieri.estimate_table(form, spacing=2).results
        assert [(r.id, r.estimates) for r in found] == [(r.id, r.estimates) for r in expected]
    frame.loc[1, "Area (mm2)"] = float("inf")
    assert cavalieri.estimate_table(frame, spacing=2).results[0].error[0].loc[:2] == ["row", 3]


def test_the_options_of_an_estimate_are_passed_on():
    options = {"area_error": 0.05, "closed_ends": "low", "smoothness": "estimated"}
    table = cavalieri.estimate_table(ONE, spacing=0.24, overprojection="40um", **options)
    direct = cavalieri.estimate(PROFILE, spacing=0.24, overprojection=0.04, **options)
    assert table.results[0].best.variance == pytest.approx(direct.best.variance)
    (row,) = csv_rows(table)
    assert float(row["overprojection_volume"]) == pytest.approx(direct.best.volume - 0.04 * 4.4)
    assert float(row["area_error"]) == 0.05


def test_an_error_column_gives_the_noise_and_refusals_name_it():
    text = "\n".join(["Section,Area,SD", *(f"{k},{a},0.3" for k, a in enumerate(PROFILE))]).encode()
    table = cavalieri.estimate_table(text, spacing=2, error_column="SD")
    direct = cavalieri.estimate(PROFILE, spacing=2, noise_variances=[0.09] * len(PROFILE))
    assert table.results[0].best.variance == pytest.approx(direct.best.variance)
    both = cavalieri.estimate_table(text, spacing=2, error_column="SD", area_error=0.1)
    assert "`error_column`" in both.results[0].error[0].msg


def test_a_wrong_unit_is_flagged_once_on_the_result_in_a_tables_words():
    table = cavalieri.estimate_table(ONE, spacing=240)
    (doubt,) = [w for w in table.results[0].warnings if w.code == "odd_proportions"]
    assert doubt.may_change_volume
    assert "`units." not in doubt.message
    assert csv_rows(table)[0]["warnings"].split().count("odd_proportions") == 1


def test_counts_of_cells_give_numbers_and_their_own_csv():
    table = cavalieri.estimate_table(CELLS, **FRACTIONATOR)
    assert table.results == []
    assert table.numbers[0].number == pytest.approx(NUMBER)
    assert table.summary[0].mean == pytest.approx(NUMBER)
    (row,) = csv_rows(table)
    assert float(row["number"]) == pytest.approx(NUMBER)
    assert "volume" not in row
    with pytest.raises(cavalieri.InputError, match=r"closed_ends.*volumes"):
        cavalieri.estimate_table(CELLS, closed_ends="both", **FRACTIONATOR)


def test_fractions_reach_the_csv():
    rows = (f"{k},{a},{a / 4}" for k, a in enumerate(PROFILE))
    text = "\n".join(
        ["Animal,Section,Hemisphere area,Lesion area", *(f"a,{r}" for r in rows)]
    ).encode()
    options = {"spacing": 1, "area_column": ["Hemisphere area", "Lesion area"]}
    first = cavalieri.estimate_table(text, **options)
    table = cavalieri.estimate_table(text, reference_region=first.stacks[0].region, **options)
    whole, part = csv_rows(table)
    assert whole["fraction"] == ""
    assert float(part["fraction"]) == pytest.approx(0.25)


def test_the_report_is_written_and_changes_nothing(tmp_path):
    paths = write_study(tmp_path)
    study = cavalieri.estimate_table(paths, spacing=0.24, report=tmp_path / "study.html")
    assert study == cavalieri.estimate_table(paths, spacing=0.24)
    assert "Welch" in (tmp_path / "study.html").read_text("utf-8")
