"""A result in Python draws its figure in a notebook, and saves it."""

import pickle
from xml.etree.ElementTree import parse

import pytest

import cavalieri
from tests.presentation.support import HOSTILE, stack, study_table

ONE = cavalieri.estimate(**stack(5, id=HOSTILE))
BATCH = cavalieri.estimate_batch([stack(5, id=7), stack(-1), stack(6)])
TABLE = cavalieri.estimate_table(study_table(regions=("All", "CA1")), cut_thickness=40)
CELLS = cavalieri.estimate_number([4, 21, 35, 12], every=6, frame_area=1, grid_area=16)


@pytest.mark.parametrize(
    ("result", "of", "kind", "title"),
    [
        (ONE, None, None, "Area profile"),
        (ONE, None, "estimators", "Estimators"),
        (CELLS, None, None, "Error budget"),
        (BATCH, None, None, "Volume by specimen. A symbol for each of 2 results."),
        (BATCH, 7, None, "Estimators: 7"),
        (TABLE, None, None, "All regions"),
        (TABLE, "CA1", None, "Volume by condition: CA1"),
        (TABLE, "CA1", "profiles", "All profiles: CA1"),
        (TABLE, TABLE.results[1].id, None, f"Area profile: {TABLE.results[1].id}"),
    ],
)
def test_a_figure_is_saved_as_svg(result, of, kind, title, tmp_path):
    figure = result.figure(of, kind=kind, width=400)
    figure.save(tmp_path / "figure.svg")
    svg = parse(tmp_path / "figure.svg").getroot()
    assert figure.caption.startswith(title)
    assert figure.caption == f"{svg[0].text}. {svg[1].text}"
    assert float(svg.get("width")) <= 400


def test_a_notebook_shows_the_main_figure_below_the_tables():
    assert TABLE._repr_html_().endswith(TABLE.figure()._repr_html_())
    assert "<svg" in ONE._repr_html_()
    assert "<script" not in ONE._repr_html_()
    assert "<svg" not in BATCH._repr_html_()
    assert "<svg" not in cavalieri.estimate_study([stack(-1, specimen="m")])._repr_html_()
    assert "<svg" not in cavalieri.design_variance("ball", spacings=[1], draws=0)._repr_html_()


def test_a_result_that_knows_its_sections_is_still_the_same_reply():
    copy = cavalieri.EstimateResult.model_validate_json(ONE.model_dump_json())
    assert copy == ONE
    assert copy.figure().caption.startswith("Estimators")
    assert pickle.loads(pickle.dumps(ONE)).figure() == ONE.figure()


@pytest.mark.parametrize(
    ("call", "says"),
    [
        (lambda: TABLE.figure("CA2"), 'of: .*"CA2".*"All", "CA1"'),
        (lambda: TABLE.figure("CA1", kind="pie"), 'kind: .*"conditions"'),
        (lambda: TABLE.figure("CA1", bars="se"), "bars: .*'sem'"),
        (lambda: ONE.figure(width=10), "width: .*280"),
        (lambda: ONE.figure().save("data.csv"), r"ends in \.svg"),
        (lambda: ONE.figure().save("no/such/folder/figure.svg"), "Cannot write"),
        (lambda: cavalieri.design_plan("ball", target_ce=0.1).figure(), "no volume"),
    ],
)
def test_a_wrong_request_names_its_cure(call, says):
    with pytest.raises(cavalieri.InputError, match=says):
        call()
