"""The CSV of a batch and a study, the short table, and the DataFrames of a study's parts."""

import csv
import io

import numpy as np
import pytest
from scipy import stats

import cavalieri
from cavalieri.presentation.export import result_rows, to_csv
from cavalieri.presentation.short_table import short_csv
from tests.presentation.support import stack, study_table

RELEASED = [
    *("id", "specimen", "region", "recommended", "volume", "unit", "standard_error", "ce", "low"),
    *("high", "confidence", "cavalieri_volume", "cavalieri_ce", "trapezoid_volume", "trapezoid_ce"),
    *("simpson_volume", "simpson_ce", "gundersen_ce_m0", "gundersen_ce_m1", "sections", "lost"),
    *("spacing", "spacing_cv", "error_model", "warnings", "error", "version", "condition", "rater"),
    *("area_error", "overprojection_volume", "gundersen_ce_q"),
]
ITEMS = [
    stack(size * share + extra, specimen=name, condition=name[:2], region=region, sample=sample)
    for name, size in (("WT1", 10), ("KO1", 6), ("WT2", 12), ("KO2", 8))
    for region, share in (("All", 1), ("CA1", 0.25))
    for sample, extra in (("a", 0), ("b", 1))
]


def read(content):
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig"))))


def short(result, **options):
    return read(short_csv(result.model_dump(), **options))


@pytest.mark.parametrize(
    ("route", "items"), [("/v1/estimate/batch", [stack(3), stack(-1)]), ("/v1/study", ITEMS)]
)
def test_a_batch_and_a_study_answer_in_csv_when_asked(client, route, items):
    body = {"items": items}
    results = client.post(route, json=body).json()["results"]
    reply = client.post(route, json=body, headers={"Accept": "text/csv"})
    head, *rows = read(reply.content)
    assert reply.headers["content-type"].startswith("text/csv")
    assert head[: len(RELEASED)] == RELEASED
    assert [row[4] and float(row[4]) for row in rows] == [r.get("volume", "") for r in results]
    assert client.post(f"{route}?format=csv", json=body).content == reply.content
    assert read(client.post(f"{route}?format=short", json=body).content)[0][0] == "Specimen"


@pytest.mark.parametrize("accept", ["*/*", "text/html", "application/json, text/csv"])
def test_other_requests_still_get_json(client, accept):
    assert client.post("/v1/study", json={"items": ITEMS}, headers={"Accept": accept}).json()
    assert client.post("/v1/estimate", json=stack(1), headers={"Accept": "text/csv"}).json()


def test_a_refusal_is_json_and_an_unknown_format_is_refused(client):
    assert client.post("/v1/study?format=csv", json={}).json()["detail"][0]["type"] == "missing"
    (fault,) = client.post("/v1/study?format=html", json={"items": ITEMS}).json()["detail"]
    assert (fault["loc"], fault["msg"]) == (["query", "format"], "Give one of json, csv and short.")


def test_samples_and_strata_follow_every_released_column():
    items = [
        stack(size * day, specimen="m", region=region, stratum=f"={day}", sample="a")
        for day, part in ((1, 1), (2, 3))
        for region, size in (("All", 4), ("CA1", part))
    ]
    study = cavalieri.estimate_study(items, reference_region="All")
    head, *rows = read(to_csv(result_rows(study.model_dump())))
    assert head == [*RELEASED, "fraction", "fraction_low", "fraction_high", "sample", "stratum"]
    assert [(float(row[-5]), row[-1]) for row in rows[1::2]] == [
        (pytest.approx(0.25), "'=1"),
        (pytest.approx(0.75), "'=2"),
    ]
    assert list(cavalieri.estimate_study([stack(1, specimen="m")]).to_pandas()) == RELEASED


def test_the_short_table_has_one_value_per_specimen_and_outcome():
    study = cavalieri.estimate_study(ITEMS, derive=["Rest = All - CA1", "Share = CA1 / All"])
    head, *rows = short(study)
    assert head == [
        *("Specimen", "Condition", "All (mm³)", "CA1 (mm³)", "Rest (mm³)", "Share"),
        *("All CE (%)", "CA1 CE (%)"),
    ]
    assert [row[:6] for row in rows] == [
        ["WT1", "WT", "10.5", "3", "7.5", "0.28571"],
        ["WT2", "WT", "12.5", "3.5", "9", "0.28"],
        ["KO1", "KO", "6.5", "2", "4.5", "0.30769"],
        ["KO2", "KO", "8.5", "2.5", "6", "0.29412"],
    ]


def test_the_short_table_follows_the_order_of_conditions():
    rows = short(cavalieri.estimate_study(ITEMS, control="KO"))[1:]
    assert [row[0] for row in rows] == ["KO1", "KO2", "WT1", "WT2"]


def test_the_short_table_is_in_the_unit_shown_and_gives_the_studys_p():
    table = cavalieri.estimate_table(study_table(), cut_thickness=40)
    head, *rows = short(table)
    volumes = np.array([row[2] for row in rows], dtype=float)
    assert head[2] == "CA1 (mm³)"
    assert volumes == pytest.approx([result.volume / 1e9 for result in table.results], rel=1e-4)
    p = stats.ttest_ind(volumes[:3], volumes[3:], equal_var=False).pvalue
    assert p == pytest.approx(table.comparisons[0].p, rel=0.005)
    assert short(table, keep_unit=True)[0][2] == "CA1 (µm³)"


def test_the_regions_of_a_lone_specimen_run_down_the_short_table():
    study = cavalieri.estimate_study([stack(k, specimen="m", region=f"r{k}") for k in (1, 2)])
    assert [row[:3] for row in short(study)] == [
        ["Specimen", "Region", "Volume (mm³)"],
        ["m", "r1", "1"],
        ["m", "r2", "2"],
    ]


def test_the_short_table_hides_no_failure_and_no_open_doubt():
    cut_short = stack(1, specimen="b", region="CA1") | {"areas": [5, 6, 6, 6, 5]}
    items = [stack(1, specimen="a", region="CA1"), cut_short, stack(-1, specimen="c", region="CA1")]
    notes = [(row[0], row[-1]) for row in short(cavalieri.estimate_study(items))[1:]]
    assert notes == [
        ("a", ""),
        ("b", "check truncated (CA1)"),
        ("c", "a stack has no result (CA1)"),
    ]
    assert short(cavalieri.estimate_study(items, accept=["truncated"]))[2][-1] == ""


@pytest.mark.parametrize("name", ["=1+1", "@SUM(A1)", "-2+3", "+cmd|x", "007", "SEPT2"])
def test_no_name_in_the_short_table_is_run_or_changed_by_a_spreadsheet(name):
    items = [stack(1, specimen=s, condition=name, stratum=name, region=name) for s in (name, "m")]
    head, first, _ = short(cavalieri.estimate_study(items))
    assert first[:3] == [f"'{name}"] * 3
    assert not [cell for cell in head if cell[0] in "=@+-"]


def test_a_batch_keeps_like_names_and_unlike_units_apart():
    items = [stack(1, id="m"), stack(2, id="m") | {"units": {"length": "um"}}]
    assert [row[:3] for row in short(cavalieri.estimate_batch(items))] == [
        ["Specimen", "Volume (mm³)", "Volume (µm³)"],
        ["m", "1", ""],
        ["m", "", "2"],
    ]


def test_the_new_parts_of_a_reply_are_data_frames():
    pytest.importorskip("pandas")
    study = cavalieri.estimate_study(ITEMS, derive=["Rest = All - CA1"])
    derived = study.to_pandas("derived").set_index("specimen")
    assert derived.loc["KO1", "low"] < 4.5 == pytest.approx(derived.loc["KO1", "value"])
    assert list(study.to_pandas("short")["Rest (mm³)"]) == [7.5, 9, 4.5, 6]
    assert set(study.to_pandas("comparisons")["test"]) == {"welch"}
    assert list(study.to_pandas("design.formulas")["name"]) == ["Rest"]
    table = cavalieri.estimate_table(study_table(), cut_thickness=40)
    assert table.to_pandas("reading.roles").set_index("column")["role"]["Animal"] == "specimen"
    with pytest.raises(cavalieri.InputError, match=r"derived.*short"):
        study.to_pandas("outcomes")
