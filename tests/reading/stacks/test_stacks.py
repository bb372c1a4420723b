"""What a stack carries besides its areas, and the doubts about its cells."""

import pytest

from cavalieri.reading.reader import read_tables
from cavalieri.reading.tables.cells import Source
from cavalieri.schemas.table_options import TableOptions
from tests.reading.tables.support import codes, outcome, read, rows

COUNTING = {"frame_area": 1, "grid_area": 4, "every": 5, "disector_height": "10um"}


def stacks(text, **options):
    files = text if isinstance(text, dict) else {"": text}
    sources = [Source(name, content.encode()) for name, content in files.items()]
    return read_tables(sources, TableOptions(**options)).stacks


def test_a_suspect_section_is_named_by_its_row():
    areas = [0.9, 2, 3.1, 3.8, 0, 4.5, 3.9, 2.7, 1.8, 0.8]
    lines = rows(lambda k, a: f"{k},{a}", areas).splitlines()[::-1]
    (result,) = read("\n".join(["Section,Area", *lines]), spacing=1).results
    (message,) = [w.message for w in result.warnings if w.code == "suspect_section"]
    assert "row 7" in message.lower()


def test_origins_of_sections_without_a_row_and_in_other_files():
    text = "Region,Section,Area\nA,1,1\nA,2,1\nA,3,1\nA,5,1\nB,2,1\nB,5,1"
    assert [stacks(text, spacing=1)[1].origins[k] for k in range(5)] == [
        "a section without a row before row 6",
        "row 6",
        *["a section without a row after row 6"] * 2,
        "row 7",
    ]
    (stack,) = stacks({f"m1_s{k}.csv": "Area\n2\n" for k in (1, 2, 3)}, spacing=1)
    assert stack.origins[1] == 'row 2 of "m1_s2"'


def test_unused_columns_with_one_value_become_labels():
    text = "Animal,Section,Area,Sex,Notes\na,1,2,F,\na,2,3,,fold\na,3,1,,tear\nb,1,2,M,\nb,2,1,M,"
    assert [stack.other_labels for stack in stacks(text, spacing=1)] == [{"Sex": "F"}, {"Sex": "M"}]


def test_thicknesses_make_slabs_and_gaps_do_not():
    text = "Slice,Length,Area\n1,2,38\n2,2,55\n3,2,66\n4,2,52"
    slabs = read(text, thickness_column="Length")
    assert slabs.results[0].design.closed_ends == "slabs"
    assert slabs.results[0].volume == pytest.approx(422)
    assert "truncated" not in codes(slabs)
    assert "truncated" in codes(read(text, gap_column="Length"))
    closed = read(text, thickness_column="Length", closed_ends="both")
    assert closed.results[0].design.closed_ends == "both"


def test_each_specimen_has_its_own_mounted_thickness_weighted_by_its_counts():
    text = (
        "Animal,Section,Cells,Mounted thickness (mm)\n"
        "a,1,10,0.020\na,2,30,0.024\na,3,0,0.090\n"
        "b,1,10,0.015\nb,2,30,\nb,3,0,\n"
        "c,1,10,\nc,2,30,\nc,3,0,\n"
    )
    a, b, c = read(text, **COUNTING).numbers
    assert (a.plain, b.plain) == pytest.approx((20 * (10 * 2.0 + 30 * 2.4), 20 * 40 * 1.5))
    assert "mounted thickness" in c.error[0].msg
    given = read(text, **COUNTING, mounted_thickness="20um").numbers
    assert [number.plain for number in given] == pytest.approx([20 * 40 * 2] * 3)


@pytest.mark.parametrize(
    ("cells", "doubted"),
    [("1,3,0,n.d.", False), ("1,3,2,n.d.", True), ("1,lost,2,0", False), ("1,torn,2,0", True)],
)
def test_a_cell_without_a_number_is_doubted_unless_the_file_answers(cells, doubted):
    text = "Section,Area\n" + rows(lambda k, a: f"{k},{a}", cells.split(","))
    assert ("unmeasured_cells" in codes(read(text, spacing=1))) == doubted


@pytest.mark.parametrize(("remarks", "lost"), [(["dark"], 1), (["dark"] * 2, 0), (["torn"] * 2, 2)])
def test_a_remark_that_fills_up_a_column_is_no_loss(remarks, lost):
    text = "Section,Area\n" + rows(lambda k, a: f"{k},{a}", [1, 3, 2, *remarks])
    assert stacks(text, spacing=1)[0].values.count(None) == lost


def test_an_absent_region_is_doubted_alone_and_until_the_user_says():
    text = "Region,Section,Area\nA,1,1\nA,2,1\nA,3,1\nB,1,1\nB,3,1"
    assert [[d.code for d in s.doubts] for s in stacks(text, spacing=1)] == [[], ["region_absent"]]
    assert "region_absent" not in codes(read(text, spacing=1, missing="empty"))


@pytest.mark.parametrize(("second", "doubted"), [(6.1, True), (6.2, False)])
def test_an_exports_outlines_are_doubted_where_one_may_stand_twice(second, doubted):
    text = "Image,Name,Parent,Area\n" + rows(lambda k, a: f"m1_s{k}.svs,Cortex,Image,{a}")
    found = outcome(text + f"m1_s3.svs,Cortex,Image,{second}\n", spacing=1)
    assert found.says("exactly the same area") == found.says("added up") == doubted


def test_cells_that_say_the_same_share_a_sentence():
    text = "Section,Area\n1,n.d.\n2,n.d.\n3,4\n4,torn\n5,3\n6,n.d.\n"
    assert outcome(text, spacing=1).says(
        'Row 2 says "n.d." and was taken as outside the object, like 2 more. Row 5 says "torn"'
    )
