"""Plans from several pilots, for further specimens like them."""

import json
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.next_specimen import Specimen, score, specimen, trials
from cavalieri import InputError, design_plan, estimate_table
from cavalieri.cli.terminal import as_text
from cavalieri.design.next_specimen import spacing_for_next
from cavalieri.operations.plan_curve import plan_curve
from cavalieri.presentation.views.plans import plan_view
from cavalieri.schemas.design import PlanRequest

AREAS = [2.1, 9.3, 13.9, 18.4, 19.6, 21.1, 18.2, 15.1, 9.4, 6.1, 1.2]
PILOT = {"spacing": 0.24, "areas": AREAS}


def stretched(*factors):
    return [{"spacing": 0.24 * factor, "areas": AREAS} for factor in factors]


def animal(rng) -> Specimen:
    """Three lobes, whose places and sizes differ between animals, as does the length by 20%."""
    x = np.linspace(0, 1, round(100 * rng.lognormal(0, 0.2)))
    lobes = rng.normal([(0.5, 0.5, 1), (0.3, 0.2, 0.7), (0.7, 0.15, 0.5)], (0.03, 0.02, 0.15))
    areas = sum(abs(size) * np.maximum(1 - ((x - at) / half) ** 2, 0) for at, half, size in lobes)
    return specimen(areas * rng.normal(1, 0.02, x.size))


@pytest.mark.slow
def test_nine_in_ten_other_animals_meet_the_target_without_much_waste():
    rng = np.random.default_rng(0)
    found = trials([[animal(rng) for _ in range(40)]], 3, 10, 20, rng)
    met, surplus = score(found)
    assert met >= 0.9
    assert surplus < 2
    assert score(found, 0, np.inf)[0] < met - 0.03  # the median pilot's own plan


def test_the_spacing_is_a_normal_prediction_bound_that_the_pilots_take_over():
    rng = np.random.default_rng(1)
    spacings = rng.lognormal(0, 0.6, 5000)
    assert np.mean(spacings > spacing_for_next(spacings, credit=0)) == pytest.approx(0.9, abs=0.01)
    assert spacing_for_next([2] * 100) == pytest.approx(2)


@pytest.mark.parametrize("factors", [(1,), (0.8, 1, 1.3), (0.7, 0.9, 1, 1.1)])
def test_the_plan_combines_those_of_the_pilots(factors):
    # With the tracing error stated, the pilots do not inform each other's.
    study, pilots = {"target_ce": 0.02, "area_error": 0.02}, stretched(*factors)
    own = [design_plan(pilot, **study).estimates.trapezoid.spacing for pilot in pilots]
    result = design_plan(pilots=pilots, **study)
    plan = result.estimates.trapezoid
    assert plan.spacing == pytest.approx(spacing_for_next(own), rel=0.002)
    assert plan.spacing < np.median(own)
    assert plan.ce < plan.ce_bound <= 0.02
    assert result.length == pytest.approx(11 * 0.24 * np.mean(factors))
    assert result.volume == pytest.approx(sum(AREAS) * 0.24 * np.mean(factors))
    assert plan.sections == pytest.approx(result.length / plan.spacing)


def test_alike_pilots_save_sections_and_unlike_ones_cost_them():
    one, alike, unlike = (
        design_plan(pilots=stretched(*factors), target_ce=0.02, area_error=0.02).plan.spacing
        for factors in [(1,), (1, 1, 1, 1), (0.5, 1, 1, 2)]
    )
    assert unlike < one < alike


@settings(max_examples=5, deadline=None, derandomize=True)
@given(order=st.permutations(range(3)), unit=st.sampled_from([1e-3, 7, 1e6]))
def test_neither_the_order_of_the_pilots_nor_their_unit_matters(order, unit):
    series = [AREAS, AREAS[1:], [*AREAS[:5], 20.0, *AREAS[5:]]]

    def spacing(order, unit):
        pilots = [{"spacing": unit, "areas": np.multiply(series[k], unit**2)} for k in order]
        return design_plan(pilots=pilots, target_ce=0.01).plan.spacing / unit

    assert spacing(order, unit) == pytest.approx(spacing(range(3), 1), rel=0.002)


def test_small_animals_under_one_grid_need_more_sections():
    def sections(*sizes):
        pilots = [{"spacing": 1, "areas": np.multiply(AREAS, size)} for size in sizes]
        result = design_plan(pilots=pilots, target_ce=0.02, area_per_point=2, area_error=0)
        assert result.counting.ce_bound <= 0.02
        return result.estimates.trapezoid.sections

    # The variance of counting falls as the area to the power 3/2.
    assert sections(0.25, 0.25) / sections(0.5, 0.5) == pytest.approx(2**1.5, rel=0.05)


@pytest.mark.parametrize("thickness", [None, 0.04])
@pytest.mark.parametrize("ends", ["none", pytest.param("low", marks=pytest.mark.slow), "both"])
def test_no_plan_has_fewer_than_the_least_sections(ends, thickness):
    study = {"closed_ends": ends, "cut_thickness": thickness, "section_cost": 50}
    result = design_plan(pilots=[PILOT], target_ce=0.1, least_sections=12, **study)
    for plan in (result.plan, result.counting, *dict(result.estimates).values()):
        assert 12 <= plan.sections < (15 if thickness else 12.01)
        assert plan.ce_bound <= 0.1
    assert "few_sections" not in [warning.code for warning in result.warnings]


def test_least_sections_leaves_a_plan_that_has_more():
    free, bound = (design_plan("ball", target_ce=0.002, least_sections=n) for n in (None, 10))
    assert free.estimates == bound.estimates
    assert free.plan.sections == free.estimates.trapezoid.sections > 10


@pytest.mark.parametrize(
    ("options", "sections"),
    [
        ({}, 8),
        ({"least_sections": 5}, 5),
        pytest.param(
            {"error_model": {"dropout": 0.2}, "target_ce": 0.3}, 10, marks=pytest.mark.slow
        ),
        ({"section_cost": 50}, 8),
        ({"cut_thickness": 0.3}, 2 / 0.3),
        ({"cut_thickness": 0.4, "closed_ends": "both"}, 6),
    ],
)
def test_the_plan_to_follow_has_enough_sections_for_an_error_bar(options, sections):
    result = design_plan("ball", **{"target_ce": 0.1} | options)
    assert result.plan.sections == pytest.approx(sections)
    assert result.estimates.trapezoid.sections <= sections
    assert (result.plan.points is not None) == ("section_cost" in options)


def test_too_few_cut_sections_for_the_least_give_no_plan():
    result = design_plan("ball", target_ce=0.1, cut_thickness=0.25, least_sections=10)
    assert result.plan.sections is result.estimates.cavalieri.sections is None
    assert [warning.code for warning in result.warnings] == ["unreachable"]
    assert "at most 0.2." in result.warnings[0].message


def test_a_solid_takes_a_size_and_units():
    unit = design_plan("ball", target_ce=0.01, section_cost=50, cut_thickness=0.04 / 1.5, seed=1)
    sized = {"length": 3, "width": 5, "length_unit": "mm", "cut_thickness": "40um", "seed": 1}
    result = design_plan("ball", target_ce=0.01, section_cost=50, **sized)
    assert result.volume == pytest.approx(np.pi / 6 * 3 * 5**2)
    assert result.plan.every == unit.plan.every
    assert result.plan.grid_spacing == pytest.approx(2.5 * unit.plan.grid_spacing)


def test_warnings_name_the_pilot_that_they_are_about():
    lost = {"id": "m2", "spacing": 240, "areas": [*AREAS[:5], 0, *AREAS[6:]]}
    warnings = {
        w.code: w.message for w in design_plan(pilots=[PILOT, lost], target_ce=0.1).warnings
    }
    assert warnings["suspect_section"].startswith('Pilot "m2": ')
    assert "1,000 times" in warnings["unlike_pilots"]
    alike = design_plan(pilots=stretched(1, 4.9), target_ce=0.1)
    assert "unlike_pilots" not in [warning.code for warning in alike.warnings]


def test_a_pilot_that_is_cut_off_is_offered_only_what_a_plan_takes():
    cut_off = {"pilots": [{"spacing": 1, "areas": AREAS[4:]}], "target_ce": 0.1}
    (warning,) = design_plan(**cut_off).warnings
    assert warning.code == "truncated"
    assert not {"slabs", "accept"} & set(re.findall(r"\w+", warning.message))
    assert [(one.option, one.value) for one in warning.cure] == [("closed_ends", "low")]


def test_an_estimator_that_is_out_of_reach_is_no_concern_of_a_plan_that_is_not():
    study = {"target_ce": 0.01, "cut_thickness": 0.04, "error_model": {"dropout": 0.1}}
    result = design_plan("ball", **study)
    assert [warning.code for warning in result.warnings] == ["unreachable"]
    shown = as_text(plan_view(result.model_dump()))
    assert "out of reach" in shown
    assert "Warning" not in shown


@pytest.mark.parametrize(
    ("fields", "loc"),
    [
        ({}, ["shape"]),
        ({"shape": "ball", "pilots": [PILOT]}, ["pilots"]),
        ({"pilots": []}, ["pilots"]),
        ({"pilots": [PILOT] * 101}, ["pilots"]),
        ({"pilots": [{"spacing": 1, "areas": [1] * 7000}] * 3}, ["pilots"]),
        ({"pilots": [PILOT, {"areas": AREAS}]}, ["pilots", 1, "positions"]),
        ({"pilots": [PILOT, {"spacing": 1, "areas": [0, 0]}]}, ["pilots", 1, "areas"]),
        ({"pilots": [PILOT], "length": 3}, ["length"]),
        ({"shape": "ball", "least_sections": 0}, ["least_sections"]),
        ({"shape": "ball", "cut_thickness": "40um"}, ["cut_thickness"]),
    ],
)
def test_refusals_over_http(client, fields, loc):
    reply = client.post("/v1/design/plan", json={"target_ce": 0.05} | fields)
    assert (reply.status_code, reply.json()["detail"][0]["loc"][-len(loc) :]) == (422, loc)


def test_http_gives_the_same_plan(client):
    request = {"pilots": stretched(1, 1.2), "target_ce": 0.02, "least_sections": 9}
    expected = json.loads(design_plan(**request).model_dump_json())
    assert client.post("/v1/design/plan", json=request).json() == expected


def table(columns, *labels):
    rows = [f"{label},{0.24 * k:.2f},{a}" for label in labels for k, a in enumerate(AREAS)]
    return "\n".join([f"{columns},z (mm),area (mm2)", *rows]).encode()


def test_a_table_or_its_stacks_serve_as_pilots():
    expected = design_plan(pilots=[PILOT] * 2, target_ce=0.02).plan.spacing
    traced_twice = estimate_table(table("animal,rater", "m1,A", "m1,B", "m2,A"))
    result = design_plan(pilots=traced_twice, target_ce=0.02)
    assert (len(result.pilots), result.length_unit) == (2, "mm")
    assert result.plan.spacing == pytest.approx(expected)

    regions = estimate_table(table("animal,region", "m1,CA1", "m1,DG", "m2,CA1"))
    with pytest.raises(InputError, match='"CA1", "DG"'):
        design_plan(pilots=regions, target_ce=0.02)
    result = design_plan(pilots=[s for s in regions.stacks if s.region == "CA1"], target_ce=0.02)
    assert [pilot.id for pilot in result.pilots] == ["m1", "m2"]
    assert result.plan.spacing == pytest.approx(expected)


def test_errors_that_a_table_states_reach_the_plan():
    rows = [f"{0.24 * k:.2f},{area},1.5" for k, area in enumerate(AREAS)]
    found = estimate_table("\n".join(["z,area,noise", *rows]).encode(), error_column="noise")
    stated = design_plan(pilots=[PILOT | {"noise_variances": [1.5**2] * 11}], target_ce=0.03)
    assert design_plan(pilots=found, target_ce=0.03).plan.spacing == pytest.approx(
        stated.plan.spacing, rel=0.01
    )


@pytest.mark.parametrize("fields", [{"shape": "ball"}, {"pilots": [PILOT], "closed_ends": "both"}])
def test_the_curve_passes_through_the_plan_to_follow(fields):
    request = PlanRequest(target_ce=0.05, **fields)
    result = design_plan(**fields, target_ce=0.05)
    figure = plan_curve(request, result.model_dump())
    assert figure["estimates"]["trapezoid"]["sections"] == result.plan.sections
    sections, ces = np.transpose(figure["curves"]["trapezoid"])
    assert np.interp(result.plan.sections, sections, ces) == pytest.approx(result.plan.ce, rel=0.05)
