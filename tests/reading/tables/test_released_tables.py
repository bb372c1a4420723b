"""Tables with unknown headers that the comparison with the releases turned up."""

import pytest

from tests.reading.tables.support import AREAS, OTHER_TOTAL, OTHERS, TOTAL, outcome, rows


@pytest.mark.parametrize(("second", "volumes"), [(1, (TOTAL, OTHER_TOTAL)), (2, (51.6,))])
def test_a_name_where_the_sections_restart_is_that_of_its_block(second, volumes):
    text = "Tag,Section,Area\n" + rows(lambda k, a: f"{'x' * (k == 1)},{k},{a}", AREAS)
    text += rows(lambda k, a: f"{'y' * (k == second)},{k},{a}", OTHERS)
    assert outcome(text, spacing=1).gives(*volumes)


@pytest.mark.parametrize(("options", "volumes"), [({"area_unit": "mm2"}, (TOTAL, 53.4)), ({}, ())])
def test_unknown_columns_beside_features_are_areas_if_they_are_given_a_unit(options, volumes):
    text = "Section,CA1,CA3,Circ.,Perimeter\n" + rows(lambda k, a: f"{k},{a},{2 * a},0.{k},{a + 9}")
    assert outcome(text, spacing=1, **options).gives(*volumes)


@pytest.mark.parametrize(("second", "doubted"), [("DG", True), ("CA3", False)])
def test_an_unknown_column_that_parts_one_labels_rows_is_doubted(second, doubted):
    blocks = [("x", "DG", 0), ("x", "CA1", 0), ("y", second, 1)]
    lines = (rows(lambda k, a, b=b: f"{b[0]},{b[1]},{2 * k + b[2]},{a}") for b in blocks)
    found = outcome("Bird,Label,Section,Area\n" + "".join(lines), spacing=1)
    assert found.says('differ in "Bird"') == doubted


def test_levels_that_one_images_sections_go_through_are_not_doubted():
    text = "Filename,Slice,Zone,Area\n" + rows(lambda k, a: f"cord.nii,{k},{k // 4},{a}")
    assert not outcome(text, spacing=1).says('differ in "Zone"')


def test_frames_that_go_with_the_positions_do_not_hide_the_specimens():
    text = "Code,Frame,Position (mm),Area (mm2)\n"
    text += rows(lambda k, a: f"x,{k},{k},{a}") + rows(lambda k, a: f"y,{k},{k + 1},{a}", OTHERS)
    assert outcome(text).gives(TOTAL, OTHER_TOTAL)
