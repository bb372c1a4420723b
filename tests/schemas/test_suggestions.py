import pytest

from cavalieri.common.errors import InputError
from cavalieri.schemas.design import PlanRequest
from cavalieri.schemas.estimate import EstimateRequest
from cavalieri.schemas.number import NumberRequest
from cavalieri.schemas.parsing import parse
from cavalieri.schemas.study import StudyItem
from cavalieri.schemas.table_options import TableOptions


def advice(model, name):
    with pytest.raises(InputError) as refusal:
        parse(model, {name: 1})
    return next(fault["msg"] for fault in refusal.value.detail if fault["loc"] == [name])


@pytest.mark.parametrize(
    ("model", "name", "meant"),
    [
        (EstimateRequest, "spcaing", "spacing"),
        (EstimateRequest, "Area", "areas"),
        (EstimateRequest, "areaPerPoint", "area_per_point"),
        (EstimateRequest, "confidance", "confidence"),
        (EstimateRequest, "interval", "spacing"),
        (EstimateRequest, "slice_spacing", "spacing"),
        (EstimateRequest, "z", "positions"),
        (EstimateRequest, "dropout", "error_model.dropout"),
        (EstimateRequest, "length_unit", "units.length"),
        (StudyItem, "genotype", "condition"),
        (StudyItem, "observer", "rater"),
        (NumberRequest, "thickness", "mounted_thickness"),
        (NumberRequest, "dissector_height", "disector_height"),
        (PlanRequest, "ce", "target_ce"),
        (TableOptions, "section_thickness", "cut_thickness"),
        (TableOptions, "treatment", "condition_column"),
    ],
)
def test_a_slip_or_a_labs_word_gets_its_field(model, name, meant):
    assert f"did you mean `{meant}`" in advice(model, name)


@pytest.mark.parametrize("name", ["thickness", "cut_thickness", "sliceThickness", "every"])
def test_a_thickness_is_not_taken_for_the_spacing(name):
    message = advice(EstimateRequest, name)
    assert "`spacing`" in message
    assert "n times the thickness" in message
    assert "smoothness" not in message


@pytest.mark.parametrize(
    "name", ["roughness", "volume", "border_width", "amounts", "operations", "alpha", "", "__", "é"]
)
def test_nothing_far_fetched_is_suggested(name):
    assert "The fields here are areas" in advice(EstimateRequest, name)
