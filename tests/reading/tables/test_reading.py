"""Tables as people save them. Volumes are worked out by hand: even sections give a plain sum."""

import contextlib
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cavalieri import InputError, estimate
from tests.reading.tables.support import codes, read, volumes

LONG = "Animal,Section,Area (mm²)\nA,1,1.5\nA,2,4.25\nA,3,2\nB,1,3\nB,2,5.5\nB,3,1\n"
SUMS = {"A": 7.75, "B": 9.5}


@pytest.mark.parametrize(
    "content",
    [
        *(LONG.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        LONG.replace("\n", "\r"),
        LONG.replace(",", "\t").replace("\n", "\r\n"),
        LONG.replace(",", ";").replace(".", ","),
        LONG.replace(",", " | "),
        LONG.replace(",", " "),
        "sep=;\n" + LONG.replace(",", ";"),
        LONG.upper().replace("MM", "mm"),
        LONG.replace("1.5", '"1,5"').replace("4.25", '"4,25"').replace("5.5", '"5,5"'),
        LONG.replace("4.25", "４.２５").replace("5.5", "5.5E+00").replace(",2,", ",2.0,"),
        LONG.replace("²", "Â²"),
        LONG.replace(" (mm²)", "_mm2"),
        LONG.replace(" (mm²)", "\n,,sq mm"),
        "Area study\nSection thickness,40\n\n" + LONG + "\n,,\nTotal,,17.25\nchecked by AB\n",
        LONG.replace("B,1", "A total,,7.75\nB,1"),
        LONG + "Sum,12,17.25\n",
        LONG + ",Promedio,2.9\n,Thickness,0.04\n",
        LONG.replace("Area (mm²)", "Area..mm2."),
        LONG.replace("Area", "Size"),
        LONG.replace("B,1", LONG.partition("\n")[0] + "\nB,1"),
        LONG.replace("A,2", ",2").replace("A,3", ",3").replace("B,2", ",2").replace("B,3", ",3"),
        LONG.replace("A,2", " a ,2"),
        LONG.replace("A,2,4.25", "A,2,4\nA,2,0.25"),
        LONG.replace("Animal", "Eye"),
        "\n".join(",".join(line.split(",")[::-1]) for line in LONG.split("\n")),
        "Section,A (mm2),B (mm2),Mean\n0,,,\n1,1.5,3,2.25\n2,4.25,5.5,5\n3,2,1,1.5\n"
        "4,,,\n,7.75,9.5,\n",
        "Position (mm),A (mm2),B (µm2)\n0,1.5,3e6\n1,4.25,5.5e6\n2,2,1e6\n",
    ],
)
def test_the_same_table_saved_another_way(content):
    assert volumes(content, spacing=1) == SUMS
    assert read(content, spacing=1).reading.volume_unit == "mm3"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        pytest.param(
            " ,Label,Area,Mean,Slice\n1,a.tif:0001-0010:1,2,90,1\n2,a.tif:0002-0011:2,5,91,2\n"
            "3,a.tif:0002-0040:2,1,91,2\n"
            "4,a.tif:0003-0012:3,3,92,3\n"
            "5,Mean,2.75,91,2\n6,SD,1.7,1,0.8\n",
            {"a": 11},
            id="ImageJ stack with its summary rows",
        ),
        pytest.param(
            " ,Label,Area,Slice\n1,m1_s04.tif,2,1\n2,m1_s08.tif,5,1\n"
            "3,m2_s03.tif,1,1\n4,m2_s07.tif,3,1\n",
            {"m1": 7, "m2": 4},
            id="ImageJ, an image per section",
        ),
        pytest.param(
            "Label,Area,Slice\na.tif:cortex,2,1\na.tif:lesion,1,1\na.tif:cortex,5,2\na.tif:lesion,2,2\n",
            {"a / cortex": 7, "a / lesion": 3},
            id="ImageJ with named outlines",
        ),
        pytest.param(
            "Image\tName\tClass\tParent\tROI\tCentroid X µm\tArea µm^2\n"
            "b_01.svs\tPathAnnotationObject\tTumor\tImage\tPolygon\t5\t2\n"
            "b_01.svs\tPathAnnotationObject\tStroma\tImage\tPolygon\t5\t4\n"
            "b_02.svs\tPathAnnotationObject\tTumor\tImage\tGeometry\t5\t3\n",
            {"Tumor": 5, "Stroma": 4},
            id="QuPath with classes only",
        ),
        pytest.param(
            " ,Label,Bone Code,Slice,CSA (mm²),X cent. (mm),Imin (mm^4)\n"
            "1,femur2,7,1,2,9,1\n2,femur2,7,2,5,9,1\n3,femur2,7,3,3,9,1\n",
            {"femur2": 10},
            id="BoneJ",
        ),
        pytest.param(
            "Index,Position_R,Position_A,Position_S,Liver,Spleen\n"
            "0,5,0,0,2,1\n1,5,0.6,-0.8,5,3\n2,5,1.2,-1.6,3,0\n",
            {"Liver": 10, "Spleen": 4},
            id="3D Slicer cross-section areas",
        ),
        pytest.param(
            "Segment,Slice Index,Percent (%),Length (mm),CSA (mm^2),Second moment of area (mm^4)\n"
            "Bone,4,0,3,2,1\nBone,5,50,3,5,1\nBone,6,100,3,3,1\n",
            {"Bone": 10},
            id="3D Slicer segment geometry",
        ),
        pytest.param(
            "Timestamp,SCT Version,Filename,Slice (I->S),VertLevel,DistancePMJ,MEAN(area),"
            "STD(area)\n"
            "t,6.1,/d/sub-01_seg.nii.gz,30,3,,70,0\nt,6.1,/d/sub-01_seg.nii.gz,31,3,,72,0\n"
            "t,6.1,/d/sub-02_seg.nii.gz,12,3,,60,0\nt,6.1,/d/sub-02_seg.nii.gz,13,2,,61,0\n",
            {"/d/sub-01_seg": 142, "/d/sub-02_seg": 121},
            id="Spinal Cord Toolbox",
        ),
        pytest.param(
            ",label,area,area_bbox,area_convex,area_filled,centroid-0,z\n"
            "0,1,2,9,9,9,4,0\n1,1,5,9,9,9,4,1\n2,2,1,9,9,9,4,1\n3,1,3,9,9,9,4,2\n",
            {None: 11},
            id="scikit-image",
        ),
        pytest.param("0\t2\n1\t5\n2\t3\n", {None: 10}, id="two bare columns"),
        pytest.param("Area\n0,5\n4,25\n\n2,5\n", {None: 7.25 + 3.375}, id="one column, one lost"),
        pytest.param(
            "Section,101,102\n1,2,1\n2,5,3\n3,3,\n", {"101": 10, "102": 4}, id="numbers as names"
        ),
        pytest.param(
            ",Rat 1,,Rat 2,\nSection,Area,Mean,Area,Mean\n1,2,9,1,9\n2,5,9,3,9\n",
            {"Rat 1 Area": 7, "Rat 2 Area": 4},
            id="names above the header",
        ),
        pytest.param(
            "Animal,Section,Cortex,Striatum\nMax,1,2,1\nMax,2,5,3\n",
            {"Max / Cortex": 7, "Max / Striatum": 4},
            id="a column per region",
        ),
        pytest.param(
            "Animal,Rater,Section,Area\nA,X,1,2\nA,X,2,5\nA,Y,1,3\nA,Y,2,5\n",
            {"A / X": 7, "A / Y": 8},
            id="two raters",
        ),
        pytest.param(
            " ,Label,Area\n1,m_s01.tif,1\n2,m_s07.tif,4\n3,m_s07.tif,2\n4,m_s13.tif,1\n",
            {"m": 8},
            id="ImageJ's row counter is no section number",
        ),
        pytest.param(
            "Section,WT,,KO,\n1,1,2,3,1\n2,4,8,12,5\n",
            {"WT": 5, "WT #2": 10, "KO": 15, "KO #2": 6},
            id="merged headers",
        ),
        pytest.param(
            "Kidney,Section,Area\n1,1,1\n1,7,4\n1,13,1\n2,4,2\n2,10,8\n2,16,2\n",
            {"1": 6, "2": 12},
            id="numbered specimens under an unknown header",
        ),
        pytest.param(
            "Rat 1,Rat 2\n7,8\n6,6\n3,1\n", {"Rat 1": 16, "Rat 2": 15}, id="falling areas"
        ),
        pytest.param(
            "Lesion area (mm²),,\nSection,M1,M2\n1,1,2\n2,4,8\n", {"M1": 5, "M2": 10}, id="mouse M2"
        ),
        pytest.param(
            "Image,Name,Area µm^2\nM1.svs,Section 1,1\nM1.svs,Section 2,4\n"
            "M2.svs,Section 1,2\nM2.svs,Section 2,8\n",
            {"M1": 5, "M2": 10},
            id="QuPath, a slide per animal",
        ),
        pytest.param(
            "Region,Section,Area\nCA1,1,1\nCA 1,2,6\nCA1,3,4\n", {"CA1": 11}, id="a stray space"
        ),
    ],
)
def test_layouts_and_exports(text, expected):
    assert volumes(text, spacing=1) == expected


def test_a_missing_section_is_lost_and_a_missing_region_is_empty():
    rows = "A,cortex,1,2\nA,lesion,1,1\nA,cortex,2,4\nA,cortex,4,3\nA,lesion,4,2\nA,cortex,5,1\n"
    table = read("Animal,Region,Section,Area\n" + rows, spacing=2)
    assert [stack.areas for stack in table.stacks] == [[2, 4, None, 3, 1], [1, 0, None, 2, 0]]
    assert table.results[1].estimates == estimate([1, 0, None, 2, 0], spacing=2).estimates


def test_options_reach_the_estimate():
    options = {
        "smoothness": 1,
        "order": 3,
        "confidence": 0.9,
        "area_per_point": 0.5,
        "shape_factor": 6,
    }
    table = read(
        "Section,Points\n1,4\n2,9\n3,5\n",
        spacing=2,
        error_model="perturbed",
        spacing_cv=0.1,
        **options,
    )
    model = {"kind": "perturbed", "spacing_cv": 0.1}
    assert table.results == [estimate(counts=[4, 9, 5], spacing=2, error_model=model, **options)]


def test_cut_thickness_places_irregular_numbers():
    table = read("Section,Area (mm2)\n1,2\n7,5\n14,4\n19,1\n", cut_thickness=40, length_unit="um")
    direct = estimate([2, 5, 4, 1], positions=[0.04, 0.28, 0.56, 0.76])
    assert table.results[0].best.volume == pytest.approx(direct.best.volume)


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("B,2,about 5", "not_a_number"),
        ("B,2,inf", "not_a_number"),
        ("B,2,-5", "out_of_range"),
        ("B,2,1e999", "out_of_range"),
        ("B,2,5,5", "too_many_cells"),
        ("B,,5.5", "no_section"),
        ("B,1e9,5.5", "too_long"),
        ("B,2.6,5.5", "irregular_sections"),
    ],
)
def test_one_bad_specimen_spoils_no_other(row, fault):
    assert volumes(LONG.replace("B,2,5.5", row), spacing=1) == {"A": 7.75, "B": fault}


def test_a_fault_names_its_row_and_column():
    error = read("Title\n\n" + LONG.replace("5.5", "5.5.5"), spacing=1).results[1].error[0]
    assert error.loc == ["row", 8, "column", "Area (mm²)"]


@pytest.mark.parametrize(
    ("text", "options", "cure", "expected"),
    [
        (
            "Section,Lesion area,Total area\n1,2,9\n2,5,9\n",
            {"spacing": 1},
            {"area_column": "lesion area"},
            7,
        ),
        ('Section,Area\n1,"1,234"\n2,"2,100"\n', {"spacing": 1}, {"decimal": "point"}, 3334),
        ("Section;Area\n1;1,234\n2;2,100\n", {"spacing": 1}, {"decimal": "comma"}, 3.334),
        ("Section;Area\n1;850\n2;1.234\n", {"spacing": 1}, {"decimal": "comma"}, 2084),
        ("Section,Area\n1,2\n2,5\n", {}, {"spacing": 2}, 14),
        ("z,Area\n1,2\n2,5\n", {}, {"position_column": "z"}, 7),
        ("Section,Points\n1,2\n2,5\n", {"spacing": 1}, {"area_per_point": 3}, 21),
        ("Section,P(cortex)\n1,2\n2,5\n", {"spacing": 1}, {"area_per_point": 3}, 21),
        ("Bregma,Area (µm²)\n0.5,2\n0,5\n", {}, {"length_unit": "mm"}, 3500),
        ("Section,Area (10^6 µm²)\n1,2\n2,5\n", {"spacing": 1}, {"area_unit": "mm2"}, 7),
        ("Section,Distance to next (mm),Area\n1,0.5,2\n2,0.6,5\n", {}, {"spacing": 1}, 7),
        ("Section,Area,\n,Left,Right\n1,1,2\n2,4,8\n", {"spacing": 1}, {"area_column": "3"}, 10),
        ("1,5\n4,2\n1,3\n", {"spacing": 1}, {"decimal": "comma"}, 7),
        ("Section,Mean,Max\n1,2,9\n2,5,9\n", {"spacing": 1}, {"area_column": "2"}, 7),
        ("Depth (mm),Position (mm),Area\n1,0,2\n2,2,5\n", {}, {"position_column": "Position"}, 14),
        ("Depth (mm),Area (px)\n1,2\n2,5\n", {}, {"area_unit": "mm2"}, 7),
        (
            "Animal,Dye,Section,Area\n" + "".join(f"A,{d},{s},1\n" for d in "xy" for s in "123"),
            {"spacing": 1},
            {"group_by": "Animal"},
            6,
        ),
    ],
)
def test_what_is_ambiguous_is_refused_with_the_option_that_settles_it(
    text, options, cure, expected
):
    with pytest.raises(InputError) as refusal:
        read(text, **options)
    assert next(iter(cure)) in str(refusal.value)
    assert list(volumes(text, **options, **cure).values()) == [expected]


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("Area\n1\n5\n2\n", "rows_as_sections"),
        ("1\t1\n7\t4\n13\t6\n", "axis_assumed"),
        ("Section,Links,Rechts\n1,1,2\n2,4,8\n", "areas_assumed"),
        ("Section,Area (um2)\n1,1e6\n2,4e6\n", "odd_proportions"),
        ("Section,Gap,Area\n1,1,2\n2,1.2,8\n", "gaps_unused"),
        ("Eye,Section,Area\n1,1,1\n1,2,4\n1,3,1\n2,4,2\n2,5,8\n2,6,2\n", "one_specimen_assumed"),
        ("Region,Section,Area\nCA1,1,1\nCAl,2,6\nCA1,3,4\n", "region_absent"),
        ("Area\n1\n5\n2\n8\n", "total_assumed"),
        ("Section,Area\n1,1\n2,5\n3,2\n1,2\n2,4\n3,1\n", "numbering_restarts"),
        ("Section,Area\n1,1\n2,#DIV/0!\n3,2\n", "unmeasured_cells"),
        ("Section;Area\n1;1.234\n2;2.100\n", "decimal_assumed"),
        ("Depth (mm),Area\n1,2\n2,5\n", "unit_assumed"),
        ("Section,Area (?m²)\n1,2\n2,5\n", "unit_unknown"),
        (LONG.replace("B,2", ",2"), "blank_names"),
        (LONG.replace("B,", "a,"), "similar_names"),
        (LONG.replace("B,2", "B,5").replace("B,3", "B,9"), "steps_differ"),
    ],
)
def test_what_is_assumed_is_said(text, code):
    assert code in codes(read(text, spacing=1))


@pytest.mark.parametrize(
    ("name", "encoding"), [("Крыса", "cp1251"), ("Bête", "cp1252"), ("マウス一号", "cp932")]
)
def test_names_survive_their_code_page(name, encoding):
    content = LONG.replace("²", "2").replace("A,", f"{name},").encode(encoding)
    assert name in volumes(content, spacing=1)


@pytest.mark.parametrize(
    ("text", "cure"),
    [
        ("Slide,Section,Area\n1,1,1\n1,2,4\n2,1,6\n2,2,4\n", "begin again"),
        ("Image,Area\nb_1_1.tif,1\nb_2_1.tif,4\nb_3_2.tif,1\n", "which number"),
        ("Section,Area\n1-1,1\n1-2,4\n1-3,6\n2-1,4\n", "column of section numbers"),
    ],
)
def test_layouts_that_would_be_misread_are_refused(text, cure):
    with pytest.raises(InputError, match=cure):
        read(text, spacing=1)


def test_more_animals_than_sections_in_image_names():
    rows = "".join(f"m{a}_{s:03}.tif,2\n" for a in range(9) for s in range(6))
    assert volumes("Image,Area\n" + rows, spacing=1) == {f"m{a}": 12 for a in range(9)}


def test_slide_dot_section_is_no_section_number():
    text = "Section,Area\n1.1,1\n1.2,4\n1.3,6\n2.1,4\n2.2,1\n"
    assert (
        volumes(text, spacing=1) == volumes(text, cut_thickness=1) == {None: "irregular_sections"}
    )


def test_an_open_quote_is_not_allowed_to_swallow_rows():
    with pytest.raises(InputError, match="row 3: A quotation mark"):
        read(LONG.replace("A,2", '"A,2'), spacing=1)


def test_summary_and_reading():
    table = read("Study 4\n" + LONG + "Total,,17.25\n", spacing=1)
    (summary,), found = table.summary, [result.best for result in table.results]
    observed = (9.5 - 7.75) ** 2 / 2
    assert (summary.specimens, summary.mean, summary.cv) == pytest.approx(
        (2, 8.625, observed**0.5 / 8.625)
    )
    assert summary.mean_ce == pytest.approx((found[0].ce + found[1].ce) / 2)
    assert summary.sampling_share == pytest.approx(
        (found[0].variance + found[1].variance) / 2 / observed
    )
    reading = table.reading
    assert (reading.header_row, reading.rows_used, [s.row for s in reading.skipped]) == (
        2,
        6,
        [1, 9],
    )
    assert (reading.section_column, reading.group_by) == ("Section", ["Animal"])


HEADERS = [
    "Area",
    "Area (mm2)",
    "Section",
    "Position",
    "z",
    "Animal",
    "Region",
    "Label",
    "Points",
    "",
    "x",
]
CELLS = [
    "",
    "1",
    "2",
    "3",
    "0",
    "-1",
    "2.5",
    "1,5",
    "1e999",
    "1e-320",
    "a",
    "a_s1",
    "b:2",
    "Total",
    "lost",
    "mm",
]


@pytest.mark.slow
@settings(max_examples=500)
@given(
    st.lists(st.sampled_from(HEADERS), max_size=4),
    st.lists(st.lists(st.sampled_from(CELLS), max_size=4), max_size=6),
    st.sampled_from([{}, {"spacing": 1}, {"cut_thickness": 1}, {"spacing": 1, "group_by": "1"}]),
)
def test_any_table_is_read_or_refused(header, rows, options):
    with contextlib.suppress(InputError):
        table = read("\n".join(";".join(row) for row in [header, *rows]), **options)
        assert len(table.results) == len(table.stacks) > 0
        json.dumps(table.model_dump(), allow_nan=False)
