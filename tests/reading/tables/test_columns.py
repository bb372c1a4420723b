"""Columns of positions, lengths, errors and labels, under many headers."""

from itertools import accumulate

import numpy as np
import pytest

from tests.reading.tables.support import (
    AREAS,
    OTHER_TOTAL,
    OTHERS,
    TOTAL,
    codes,
    followed,
    outcome,
    read,
    rows,
)

DEPTHS = [0, 140, 330, 450, 640, 750, 930]
SLABS = [4, 4, 2, 2, 2, 4, 4]
GAPS = [0.42, 0.51, 0.58, 0.33, 0.46, 0.55, 0.4]


@pytest.mark.parametrize("options", [{}, {"spacing": 0.15}])
@pytest.mark.parametrize(
    "header",
    [
        *("Z of slice (um)", "Depth in block (µm)", "Stage Z [um]", "ZPos_um", "Schnitthöhe (µm)"),
        *("Cumulative distance (µm)", "Microtome reading (µm)", "Abstand vom Pol (µm)"),
        *("µm from start", "Centroid Z µm", "Z plane (microns)"),
    ],
)
def test_positions_beside_section_numbers_are_used(header, options):
    text = f"Section,{header},Area (mm²)\n" + rows(lambda k, a: f"Section {k},{DEPTHS[k - 1]},{a}")
    table = read(text, **options)
    assert table.stacks[0].positions == DEPTHS
    inside = np.trapezoid(AREAS, DEPTHS) / 1000
    ends = (AREAS[0] + AREAS[-1]) / 2 * options.get("spacing", 0.155)
    assert table.results[0].estimates.trapezoid.volume == pytest.approx(inside + ends)


@pytest.mark.parametrize("header", ["Section Z", "Z level", "Top Z"])
def test_positions_are_not_taken_for_point_counts(header):
    text = f"Section,{header},Marker 1\n" + rows(lambda k, a: f"{4 * k},{160 * k},{10 * a:.0f}")
    assert outcome(text, spacing=0.16, area_per_point=0.1, area_unit="mm2").gives(0.16 * TOTAL)


@pytest.mark.parametrize(
    "header",
    ["Thickness (mm)", "SliceThickness", "Slab width", "Schichtdicke (mm)", "t (mm)", "Width (mm)"],
)
def test_slabs_of_different_thickness_get_no_volume_from_one_spacing(header):
    text = f"Slice,{header},Area (mm2)\n" + rows(lambda k, a: f"{k},{SLABS[k - 1]},{a}")
    found = outcome(text, spacing=4)
    assert not found.volumes
    cured = read(text, **followed({"spacing": 4}, found.advice[0].cure))
    assert cured.stacks[0].positions == [2, 6, 9, 11, 13, 16, 20]


@pytest.mark.parametrize("options", [{}, {"spacing": 0.45}])
@pytest.mark.parametrize(
    "header",
    [
        *("Distance (mm)", "Gap", "Distance to next (mm)", "Abstand (mm)", "Step size (mm)", "Δz"),
        *("Inter-slice distance (mm)", "Section distance (mm)", "Slice separation", "Lücke (mm)"),
    ],
)
def test_gaps_are_never_ignored_or_taken_for_positions_in_silence(header, options):
    text = f"{header},Area (mm2)\n" + rows(lambda k, a: f"{GAPS[k - 1]},{a}")
    cure = next(a.cure for a in outcome(text, **options).advice if "`gap_column`" in a.message)
    positions = read(text, **followed(options, cure)).stacks[0].positions
    assert positions == pytest.approx([0, *accumulate(GAPS[:-1])])


def test_gaps_that_begin_blank_lead_from_the_section_before():
    text = "Gap,Area\n,1\n2,4\n3,2\n"
    assert read(text, gap_column="Gap").stacks[0].positions == [0, 2, 5]


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        *((name, lambda a: a / 10) for name in ("SD", "Area_sd", "σ (mm2)", "± (mm2)", "Noise")),
        ("Variance (mm4)", lambda a: a * a / 100),
        ("SD (µm²)", lambda a: a * 1e5),
        ("Area CV (%)", lambda a: 10),
    ],
)
def test_the_areas_errors_reach_the_error_bar(header, cell):
    text = f"Section,Area (mm2),{header}\n" + rows(lambda k, a: f"{k},{a},{cell(a):.9g}")
    noise = read(text, spacing=2).results[0].estimates.trapezoid.components.noise
    assert noise == pytest.approx(4 * sum(a * a / 100 for a in AREAS))


def test_imagejs_deviation_of_grey_values_is_no_error_of_the_area():
    table = read("Slice,Area,StdDev\n" + rows(lambda k, a: f"{k},{a},0.3"), spacing=1)
    assert [role.role for role in table.reading.roles] == ["section", "area", "unused"]


@pytest.mark.parametrize(
    ("header", "names"),
    [
        *((name, "12") for name in ("Reader", "Tracing", "Replicate", "Run", "Round", "Segmenter")),
        *((name, ("AB", "CD")) for name in ("Observer", "Initials", "Who", "Method")),
        ("Date", ("2030-01-02", "2030-03-04")),
    ],
)
def test_repeated_tracings_are_not_added_up(header, names):
    lines = rows(lambda k, a: f"m1,{k},{names[0]},{a}\nm1,{k},{names[1]},{a + 0.2}")
    table = read(f"Animal,Section,{header},Area\n{lines}", spacing=1)
    assert [(s.specimen, s.rater) for s in table.stacks] == [("m1", name) for name in names]
    assert [r.estimates.trapezoid.volume for r in table.results] == pytest.approx([26.7, 28.1])
    assert (table.summary[0].specimens, table.repeatability[0].specimens) == (1, 1)


@pytest.mark.parametrize("header", ["Lobe", "Nr", "Blob", "Kidney"])
def test_numbered_parts_of_like_size_are_added_up(header):
    lines = rows(lambda k, a: f"m1,{k},1,{a}\nm1,{k},2,{a + 0.2}")
    assert outcome(f"Animal,Section,{header},Area\n{lines}", spacing=1).gives(54.8)


@pytest.mark.parametrize("header", ["Group", "Genotype", "Treatment group", "Dose", "Group ID"])
def test_conditions_are_recognised(header):
    lines = rows(lambda k, a: "\n".join(f"m{m},{'xy'[m % 2]},{k},{a * m}" for m in (1, 2, 3, 4)))
    table = read(f"Animal,{header},Section,Area\n{lines}", spacing=1)
    means = {row.condition: row.mean for row in table.conditions}
    assert means["x"] / means["y"] == pytest.approx(3 / 2)


@pytest.mark.parametrize(("header", "specimens"), [("Treatment", 1), ("Genotype", 2)])
def test_a_name_under_two_conditions_is_one_specimen_unless_they_are_inborn(header, specimens):
    lines = rows(lambda k, a: f"1,x,{k},{a}\n1,y,{k},{2 * a}")
    table = read(f"Animal,{header},Section,Area\n{lines}", spacing=1)
    assert [stack.condition for stack in table.stacks] == ["x", "y"]
    assert len({stack.specimen for stack in table.stacks}) == specimens


@pytest.mark.parametrize("offset", [0, 7, 19])
@pytest.mark.parametrize(
    ("header", "names"),
    [("Stage", ("E9", "E11")), ("Age", (7, 14)), ("Sex", "MF"), ("Tag", (1043, 1051))],
)
def test_a_label_that_splits_the_rows_is_used_or_named(header, names, offset):
    text = f"{header},Section,Area\n" + rows(lambda k, a: f"{names[0]},{k},{a}")
    text += rows(lambda k, a: f"{names[1]},{k + offset},{a}", OTHERS)
    found = outcome(text, spacing=1)
    if len(found.volumes) < 2:
        cure = next(a.cure for a in found.advice if header in a.message)
        found = outcome(text, **followed({"spacing": 1}, cure))
    assert found.gives(TOTAL, OTHER_TOTAL)


def test_interleaved_specimens_under_an_unknown_header_are_noticed():
    text = "Kidney,Section,Area\n" + rows(lambda k, a: f"K1,{10 * k},{a}\nK2,{10 * k + 3},{a}")
    assert "one_specimen_assumed" in codes(read(text, cut_thickness=0.1))
    assert outcome(text, cut_thickness=0.1, specimen_column="Kidney").gives(TOTAL, TOTAL)


def test_the_area_of_a_brain_is_no_region():
    text = "Section,Brain area,Lesion area\n" + rows(lambda k, a: f"{k},{a},{a / 4}")
    assert outcome(text, spacing=1).says("Several columns could hold the areas")
    assert outcome(text, spacing=1, reference_region="Brain area").gives(TOTAL, TOTAL / 4)


def test_every_column_has_a_role_or_a_reason():
    lines = rows(lambda k, a: f"m,WT,{k},{a},{a / 9},{k % 3}0,fine,7")
    text = f"Animal,Group,Section,Area,SD,Mean,Notes,Odd\n{lines}"
    roles = read(text, spacing=1, ignore_column="Odd").reading.roles
    assert [role.role for role in roles] == [
        *("specimen", "condition", "section", "area", "error"),
        *["unused"] * 3,
    ]
    assert all(role.reason for role in roles)
    assert "ignore_column" in roles[-1].reason


@pytest.mark.parametrize(
    "header", ["Cells", "Cell count", "TH+ neurons", "ΣQ-", "Count", "N", "Zellzahl"]
)
def test_counts_of_cells_give_a_number_and_never_a_volume(header):
    text = f"Section,Sites,{header}\n" + rows(lambda k, a: f"{k},{k % 2 + 9},{10 * a:.0f}")
    table = read(text, frame_area="2500um2", grid_area="0.04mm2", every=6)
    assert table.numbers[0].plain == pytest.approx(267 * 16 * 6)
    assert not table.results
    assert not table.reading.warnings
    if header != "N":
        assert not outcome(text, spacing=240).volumes


@pytest.mark.parametrize(
    ("header", "line"),
    [
        ("Section,Area,Unit", "{k},{a},{unit}"),
        ("Section,Unit,Area", "{k},{unit},{a}"),
        ("Section,Area,Mean,Units", "{k},{a},90,{unit}"),
        ("Unit of area,Section,Area", "{unit},{k},{a}"),
    ],
)
def test_a_column_of_units_reaches_the_areas_wherever_it_stands(header, line):
    def found(unit):
        lines = rows(lambda k, a: line.format(k=k, a=a, unit=unit))
        return outcome(f"{header}\n{lines}", spacing="100um")

    assert found("mm2").gives(0.1 * TOTAL)
    assert not found("pixels").volumes
    assert found("pixels").says("`area_per_point`")


@pytest.mark.parametrize(
    ("header", "line"),
    [
        ("Slice,Area (px),Area (mm2)", "{k},{hundredfold},{a}"),
        ("Slice,AreaPix2,AreaMm2", "{k},{hundredfold},{a}"),
        ("N° de coupe,Surface (мм²)", "{k},{a}"),
        ("Metadata_Section,AreaShape_Area,AreaShape_Center_X", "{k},{a},{hundredfold}"),
        ("Section,Pons (mm2),Quality", "{k},{a},{score}"),
        ("Section,Pons (mm2),IntDen", "{k},{a},{hundredfold}"),
        ("Section,Area (mm2),Lesion depth (mm)", "{k},{a},{hundredfold}"),
        ("Section,Area (mm2),Time (s)", "{k},{a},{k}0"),
    ],
)
def test_what_the_file_answers_raises_no_doubt(header, line):
    def cells(k, a):
        return line.format(k=k, a=a, hundredfold=round(100 * a), score=k % 3)

    table = read(f"{header}\n{rows(cells)}", spacing=1)
    assert [result.volume for result in table.results] == pytest.approx([TOTAL])
    assert not table.reading.warnings


@pytest.mark.parametrize(
    "header", ["SE,Perimeter", "SE (mm2),Mean", "SE (mm2),Cell count", "Pons,Min"]
)
def test_other_measurements_do_not_displace_areas_under_an_unknown_header(header):
    text = f"Section,{header}\n" + rows(lambda k, a: f"{k},{a},{round(3 * a)}")
    assert outcome(text, spacing=1).gives(TOTAL)


def test_a_logarithm_is_no_area():
    assert not outcome("Slice,log10 area\n" + rows(lambda k, a: f"{k},{a}"), spacing=1).volumes


def test_one_doubt_hides_no_other_of_its_code():
    text = "Section,Pons (mm2),SD (mm2),Mean (mm2)\n" + rows(lambda k, a: f"{k},{a},0.1,{9 - a}")
    said = " ".join(warning.message for warning in read(text, spacing=1).reading.warnings)
    assert '"SD (mm2)"' in said
    assert '"Mean (mm2)"' in said


def test_a_specimen_that_an_option_displaces_becomes_the_sample():
    text = "Litter,Embryo,Section,Area\n" + rows(lambda k, a: f"A,e1,{k},{a}\nA,e2,{k},{2 * a}")
    stacks = read(text, spacing=1, specimen_column="Litter").stacks
    assert [(stack.specimen, stack.sample) for stack in stacks] == [("A", "e1"), ("A", "e2")]


@pytest.mark.parametrize("name", ["Drug", "Treatment", "Tracer", "Noise", "Thick", "SE", "Min"])
def test_a_known_word_may_head_an_objects_areas(name):
    text = f"Section,Vehicle,{name}\n" + rows(lambda k, a: f"{k},{a},{OTHERS[k - 1]}")
    assert outcome(text, spacing=1).gives(TOTAL, OTHER_TOTAL)


@pytest.mark.parametrize("name", ["SE area", "CV area", "SE area (mm2)"])
def test_a_small_region_named_like_an_error_never_vanishes_in_silence(name):
    text = f"Section,Callus area,{name}\n" + rows(lambda k, a: f"{k},{a},{a / 10}")
    doubt = next(w for w in outcome(text, spacing=1).advice if w.code == "columns_unused")
    assert outcome(text, **followed({"spacing": 1}, doubt.cure)).gives(TOTAL, TOTAL / 10)


@pytest.mark.parametrize(("header", "labels"), [("Group", "AAB"), ("Operator", "XYX")])
def test_unknown_specimens_with_random_starts_share_no_section(header, labels):
    def lines(start, label):
        return rows(lambda k, a: f"m{start},{label},{start + 6 * k},{start * a}")

    text = f"Bird,{header},Section,Area\n" + "".join(map(lines, (1, 2, 3), labels))
    assert outcome(text, spacing=1).gives(TOTAL, 2 * TOTAL, 3 * TOTAL)


def test_a_small_specimen_after_a_large_one_is_no_further_slide():
    text = (
        "Label,Area\n" + rows(lambda k, a: f"P1_z{k},{a}") + rows(lambda k, a: f"P2_z{k},{a / 9}")
    )
    assert outcome(text, spacing=1).gives(TOTAL, TOTAL / 9)
    assert "numbering_continues" in codes(read(text, spacing=1))


def test_planes_are_not_taken_for_positions_in_silence_beside_a_length():
    text = "Plane,Height (cm),Area (cm2)\n" + rows(lambda k, a: f"{10 * k},{0.8 * k:.1f},{a}")
    doubt = next(w for w in outcome(text).advice if w.code == "positions_unused")
    assert outcome(text, **followed({}, doubt.cure)).gives(0.8 * TOTAL)


def test_a_tissue_that_grows_from_nothing_does_not_outrank_the_spacing():
    text = "Section,Area (mm2),Cartilage (mm)\n" + rows(lambda k, a: f"{k},{a},{(k - 1) / 5}")
    assert outcome(text, spacing=0.3).gives(0.3 * TOTAL)


def test_a_region_called_min_is_not_taken_for_the_largest_of_the_others():
    header = "Section,Pons (mm2),Min (mm2),Uvula (mm2)\n"
    text = header + rows(lambda k, a: f"{k},{a},{1.01 * a},{a / 2}")
    assert outcome(text, spacing=1).gives(TOTAL, 1.01 * TOTAL, TOTAL / 2)


def test_small_areas_are_no_mean_just_because_all_lie_near_zero():
    header = "Section,Pons (mm2),Uvula (mm2),Mean (mm2)\n"
    text = header + rows(lambda k, a: f"{k},{a / 1000:.4f},{a / 500:.4f},{a / 200:.4f}")
    assert "columns_unused" in codes(read(text, spacing=1))


def test_unknown_specimens_within_groups_need_no_section_numbers():
    blocks = (rows(lambda k, a, m=m: f"b{m},{'AAB'[m - 1]},{m * a}") for m in (1, 2, 3))
    text = "Bird,Group,Area\n" + "".join(blocks)
    assert outcome(text, spacing=1).gives(TOTAL, 2 * TOTAL, 3 * TOTAL)
