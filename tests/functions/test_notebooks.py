import csv
import io
import math
import re
import sys
from html.parser import HTMLParser

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cavalieri
from cavalieri.common.messages import Name, parts_of, say
from cavalieri.presentation.export import result_rows, to_csv
from cavalieri.schemas.base import WITH_PARTS, Notice
from tests.support import ROOT

pd = pytest.importorskip("pandas")

AREAS = [0, 6.2, 21.5, None, 44.1, 26.9, 11.4, 0]
EXAMPLE = ROOT / "examples/imagej-results.csv"
MAP = [[1, 2, 3, 4], [2, 5, 6, 3], [1, 3, 2, 1]]


def with_gap(mark, values=AREAS):
    return [mark if value is None else value for value in values]


@pytest.mark.parametrize(
    "areas",
    [
        with_gap(math.nan),
        with_gap(pd.NA),
        with_gap(np.ma.masked),
        with_gap(np.float32("nan")),
        np.array(AREAS, dtype=float),
        np.array(with_gap(np.float64("nan")), dtype=object),
        np.ma.masked_invalid(np.array(AREAS, dtype=float)),
        pd.Series(AREAS, index=range(8, 0, -1)),
        pd.Series(AREAS, dtype="Float64"),
    ],
)
def test_each_mark_of_a_missing_value_is_a_lost_section(areas):
    expected = cavalieri.estimate(AREAS, spacing=2)
    assert expected.design.lost == 1
    assert cavalieri.estimate(areas, spacing=2) == expected
    assert cavalieri.estimate_batch([{"areas": areas, "spacing": 2}]).results == [expected]


def test_counts_noise_and_pilots_lose_sections_too():
    counts = [0, 6, 21, None, 44, 27, 11, 0]
    marked = pd.Series(counts, dtype="Int64")
    options = {"spacing": 1, "area_per_point": 2}
    assert cavalieri.estimate(
        counts=marked, noise_variances=with_gap(math.nan, counts), **options
    ) == cavalieri.estimate(counts=counts, noise_variances=counts, **options)
    plans = [
        cavalieri.design_plan({"positions": range(8), "areas": areas}, target_ce=0.1)
        for areas in (AREAS, with_gap(math.nan))
    ]
    assert plans[0] == plans[1]


@pytest.mark.parametrize(
    ("arguments", "loc"),
    [
        ({"positions": [0, 1, math.nan]}, ["positions", 2]),
        ({"positions": pd.Series([0, None, 2], dtype="Int64")}, ["positions", 1]),
        ({"gaps": [1, math.nan]}, ["gaps", 1]),
        ({"spacing": math.nan}, ["spacing"]),
        ({"spacing": 1, "areas": [1, math.inf, 2]}, ["areas", 1]),
    ],
)
def test_nan_is_refused_elsewhere(arguments, loc):
    with pytest.raises(cavalieri.InputError) as refusal:
        cavalieri.estimate(**{"areas": [1, 2, 1]} | arguments)
    assert refusal.value.detail[0]["loc"] == loc


def test_a_tables_frame_is_its_csv():
    table = cavalieri.estimate_table(EXAMPLE, cut_thickness=0.04, order=4)
    written = to_csv(result_rows(table.model_dump()))
    frame, read = table.to_pandas(), pd.read_csv(io.BytesIO(written))
    assert list(frame.columns) == list(read.columns)
    assert list(frame["volume"]) == [result.best.volume for result in table.results]
    for name in ("volume", "ce", "low", "newton_cotes_volume", "area_error"):
        assert list(frame[name]) == pytest.approx(list(read[name]))
    assert {row["version"] for row in csv.DictReader(io.StringIO(written.decode()))} == {
        cavalieri.__version__
    }


def test_a_batch_keeps_its_names_and_its_errors():
    items = [{"id": "=A1", "areas": AREAS, "spacing": 2}, {"id": "007", "areas": [-1]}]
    frame = cavalieri.estimate_batch(items).to_pandas()
    assert list(frame["id"]) == ["=A1", "007"]
    assert list(frame["volume"].isna()) == [False, True]
    assert "at least 0" in frame["error"][1]
    alone = cavalieri.estimate(**items[0]).to_pandas()
    assert list(alone.columns) == list(frame.columns)
    assert list(cavalieri.estimate_batch([]).to_pandas().columns) == list(frame.columns)


def test_other_results_have_their_natural_rows():
    drawn = cavalieri.sampling_draw(MAP, size=[2, 2], seed=1)
    points = drawn.to_pandas()
    assert points[["row", "column"]].to_numpy().tolist() == [p.index for p in drawn.points]
    variances = cavalieri.design_variance("ball", spacings=[0.5, 0.2], draws=0)
    frame = variances.to_pandas().set_index(["spacing", "estimator"])
    assert frame.loc[(0.2, "simpson"), "exact"] == variances.rows[1].estimates.simpson.exact
    plan = cavalieri.design_plan("ball", target_ce=0.02)
    assert plan.to_pandas().set_index("estimator")["spacing"]["trapezoid"] == (
        plan.estimates.trapezoid.spacing
    )
    total = cavalieri.sampling_estimate(design="pps", weights=[2, 3], values=[1, 4])
    assert list(total.to_pandas()["total"]) == [14]
    compared = cavalieri.sampling_compare(MAP, auxiliary=MAP, size=[2, 2], seed=1)
    assert "pps" in set(compared.to_pandas()["design"])
    for result in (drawn, variances, plan, total, compared):
        assert 1 < len(repr(result).splitlines()) < 25


def test_without_pandas_the_message_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    result = cavalieri.estimate(with_gap(math.nan), spacing=2)
    with pytest.raises(ImportError, match="pip install pandas"):
        result.to_pandas()
    assert result.recommended in repr(result)


def test_a_result_prints_its_volume_and_its_warnings():
    result = cavalieri.estimate(AREAS, spacing=2, units={"length": "mm"}, id="rat")
    head, row = str(result).splitlines()[:2]
    assert "volume (mm3)" in head
    assert row.split()[:2] == ["rat", f"{result.best.volume:.0f}"]
    assert "1 section was lost" in repr(result)


def test_a_large_batch_prints_short():
    items = [{"id": f"{k}" * 200, "areas": AREAS[: 3 + k % 5], "spacing": 1} for k in range(500)]
    batch = cavalieri.estimate_batch(items)
    assert "of 500 rows" in repr(batch)
    assert len(repr(batch)) < 6000
    assert len(batch._repr_html_()) < 9000


def test_mixed_units_and_levels_are_shown_on_each_row():
    items = [
        {"areas": AREAS, "spacing": 2, "units": {"length": unit}, "confidence": level}
        for unit, level in (("mm", 0.9), ("um", 0.99))
    ]
    _, first, second = repr(cavalieri.estimate_batch(items)).splitlines()[:3]
    assert {"mm3", "90%"} < set(first.split())
    assert {"um3", "99%"} < set(second.split())


@given(st.text(max_size=30).map(lambda text: f"<script>{text}\x1b[2J</td>"))
def test_names_stay_text(name):
    batch = cavalieri.estimate_batch([{"id": name, "areas": AREAS, "spacing": 1}, {name: 1}])
    tags, parser = set(), HTMLParser()
    parser.handle_starttag = lambda tag, _: tags.add(tag)
    parser.feed(batch._repr_html_())
    assert tags == {"div", "p", "table", "thead", "tbody", "tr", "th", "td"}
    assert repr(batch).replace("\n", "").isprintable()


@pytest.mark.parametrize(("page", "blocks"), [("clients", 1), ("studies", 2)])
def test_the_manuals_notebook_prints_what_its_comments_say(page, blocks, capsys, monkeypatch):
    monkeypatch.chdir(ROOT)
    text = (ROOT / f"docs/{page}.md").read_text("utf-8")
    code = "".join(re.findall(r"```python\n(.*?)```", text, re.S)[:blocks])
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*\)  # (.*)", code)


def test_a_dumped_message_is_a_plain_string_unless_its_parts_are_wanted():
    message = say("Check {}.", Name("m1"))
    notice = Notice(code="truncated", message=message)
    assert type(notice.model_dump()["message"]) is str
    kept = notice.model_dump(context=WITH_PARTS)["message"]
    assert Name("m1") in parts_of(kept)
