"""Tables that are turned, that are no stack, or that hide their sections in names and units."""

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
    volumes,
)


def across(corner, form, names=("ash", "elm")):
    lines = [[corner, *(form.format(k=k) for k in range(1, 8))]]
    lines += [[name, *areas] for name, areas in zip(names, (AREAS, OTHERS), strict=True)]
    return "".join(",".join(map(str, line)) + "\n" for line in lines)


@pytest.mark.parametrize(
    ("corner", "form"),
    [
        *(("Animal", form) for form in ("{k}", "S{k}", "Area {k}", "Area_s{k}", "z{k}", "#{k}")),
        *((corner, "{k}") for corner in ("", "ID", "Section", "Kidney", "Area (mm2)")),
        ("", "Section {k}"),
        ("ID", "Section {k} area (mm2)"),
    ],
)
def test_sections_across_the_columns(corner, form):
    assert volumes(across(corner, form), spacing=1) == {"ash": TOTAL, "elm": OTHER_TOTAL}


def test_a_clean_turned_table_raises_no_doubt():
    assert not read(across("Animal", "Section {k}"), spacing=1).reading.warnings


@pytest.mark.parametrize("form", ["{k}.5 mm", "Bregma -{k}.5"])
def test_positions_across_the_columns(form):
    assert volumes(across("Animal", form)) == {"ash": TOTAL, "elm": OTHER_TOTAL}


@pytest.mark.parametrize(
    "text",
    [
        across("ID", "S{k}", "12"),
        across("ID", "A{k}"),
        across("", "Area {k}"),
        across("", "").partition("\n")[2],
    ],
)
def test_a_table_that_may_be_turned_says_how(text):
    cure = next(a.cure for a in outcome(text, spacing=1).advice if "`sections_in`" in a.message)
    assert outcome(text, **followed({"spacing": 1}, cure)).gives(TOTAL, OTHER_TOTAL)


@pytest.mark.parametrize(
    ("text", "word"),
    [
        ("Region,Area (mm2)\nCortex,12\nThalamus,4\nPons,2.2\n", "summary"),
        ("Animal,Sections,Total area\nm1,8,22\nm2,7,25\nm3,9,21\n", "summary"),
        ("Specimen,Slices,Area\nA,6,18\nB,7,19\nC,8,22\n", "summary"),
        ("level,name,area\n1,Cortex,50\n2,Pons,80\n3,Thalamus,9\n", "summary"),
        ("Image,Area,Volume\nrat1.tif,18,3\nrat2.tif,19,3.2\nrat3.tif,15,2.9\n", "summary"),
        ("Marker,Area (µm²),Volume (µm³)\nCortex,1e6,2e8\nMedulla,5e5,1e8\n", "summary"),
        ("Number,Anatomy,Area\n1,Cortex,52\n2,CA1,18\n3,CA3,9\n4,DG,7\n", "summary"),
        ("Parameter,Value\nSpacing (mm),0.24\nSections,8\nTotal area (mm2),18.25\n", "settings"),
        ("Thickness,40\nGrid,150\nEstimated volume,4.38\n", "settings"),
        ("Image,Name,Area\nb_s012.tif,Cortex,4\nb_s012.tif,Pons,2\n", "one section"),
        (" ,Area,Slice\n1,2,1\n2,5,1\n3,3,1\n", "same section number"),
        ("Slice,Area\n1,15\n2,38\n2,-4\n3,7\n", "hole"),
        ("Slice,Type,Area\n1,outer,15\n2,outer,38\n2,hole,4\n3,outer,7\n", "hole"),
        ("Slice,Spot,PosX,PosY,Signal\n1,1,14,80,3\n1,2,39,22,4\n2,1,18,77,3\n", "area_column"),
        ("Slices,Area\n4:9,1\n10:17,3\n18:27,2\n", "range"),
        ("Range,Area\n4 to 9,1\n10 to 17,3\n18 to 27,2\n28 to 30,1\n", "range"),
        ("From,To,Area\n4,9,1\n10,17,3\n18,27,2\n28,30,1\n", "range"),
    ],
)
def test_what_is_no_stack_gets_no_volume(text, word):
    found = outcome(text, spacing=0.24)
    assert not found.volumes
    assert found.says(word)


@pytest.mark.parametrize(
    "text",
    [
        "Site,Area\napex,2\nmid,5\nbase,3\n",
        "Area,Landmark\n2,genu\n5,fornix\n3,habenula\n",
        "Range,Area\n0-5,2\n5-10,5\n10-15,3\n",
        "Level,Area\nC7,2\nT1,5\nT2,3\n",
    ],
)
def test_sections_may_have_names(text):
    assert outcome(text, spacing=1).gives(10)


@pytest.mark.parametrize(
    "form",
    [
        *("2031-05-{day}_{who}_s{k:02}.tif", "{who}_{k:03}_203105{day}.tif"),
        *("{day}052031_{who}_s{k}.tif", "May{day}_{who}_sec{k}.png", "2031-05-{day}/{who}_s{k}"),
        *(
            "{who} s{k} (2031-05-{day} 10.2{k}).tif",
            "{who}_slide{letter}_s{k}",
            "{who}_{letter}_s{k}",
        ),
    ],
)
def test_dates_and_slide_letters_make_no_specimens(form):
    def line(who):
        return lambda k, a: f"{form.format(k=k, who=who, day=12 + k // 4, letter='AB'[k // 4])},{a}"

    text = "Image,Area\n" + rows(line("vole2")) + rows(line("vole3"), OTHERS)
    assert outcome(text, spacing=1).gives(TOTAL, OTHER_TOTAL)


@pytest.mark.parametrize("names", [("210311", "210312"), ("12a", "12b"), ("S1", "S2")])
def test_specimens_named_like_dates_or_slides_stay_apart(names):
    text = "Image,Area\n" + rows(lambda k, a: f"{names[0]}_{k:03}.tif,{a}")
    text += rows(lambda k, a: f"{names[1]}_{k + 20:03}.tif,{a}", OTHERS)
    assert volumes(text, spacing=1) == dict(zip(names, (TOTAL, OTHER_TOTAL), strict=True))


def test_a_specimen_and_a_section_may_together_look_like_a_date():
    text = "Image,Area\n" + rows(lambda k, a: f"2031-01-{5 * k}.png,{a}")
    text += rows(lambda k, a: f"2031-02-{5 * k + 1}.png,{a}", OTHERS)
    assert volumes(text, spacing=1) == {"2031-01": TOTAL, "2031-02": OTHER_TOTAL}


def test_numbers_beside_a_sole_column_with_initials_get_no_volume():
    def line(name, start):
        return lambda k, a: f"{name},{k},{a},{start + k}"

    text = "Animal,z,SE (mm2),Record\n" + rows(line("a", 7000)) + rows(line("b", 7020), OTHERS)
    assert outcome(text, spacing=1).gives(TOTAL, OTHER_TOTAL)
    text = "Section,SE,Min\n" + rows(lambda k, a: f"{k},{a},{3 * k % 5}")
    assert outcome(text, spacing=1).gives(TOTAL)


@pytest.mark.parametrize("header", ["Section", "Image"])
@pytest.mark.parametrize(
    "form", ["{n}{l}", "{n} ({l})", "{L}{m}", "{n}/{m}", "Sl{n}-Sec{m}", "rat1_{L}{m}.tif"]
)
def test_numbering_per_slide_makes_no_specimens(header, form):
    def line(k, area):
        n, m = divmod(k - 1, 3)
        return f"{form.format(n=n + 1, m=m + 1, l='abc'[m], L='ABC'[n])},{area}"

    text = f"{header},Area\n{rows(line)}"
    assert not outcome(text, spacing=1).volumes
    assert outcome(text, spacing=1, ignore_column=header).gives(TOTAL)


@pytest.mark.parametrize("word", ["n.d.", "ND", "n/a", "-", "not detected", "x", "no tissue"])
def test_marks_beyond_the_ends_are_no_lost_sections(word):
    table = read(f"Section,Area\n1,{word}\n2,9\n3,6\n4,{word}\n5,{word}\n", spacing=1)
    assert (table.results[0].best.volume, table.results[0].design.lost) == (15, 0)


def test_the_word_lost_leaves_no_doubt():
    table = read("Section,Area\n1,2\n2,lost\n3,6\n4,1\n", spacing=1)
    assert table.stacks[0].areas == [2, None, 6, 1]
    assert "unmeasured_cells" not in codes(table)


@pytest.mark.parametrize("shift", [1e-6, -1e-3, 0.02])
def test_positions_that_differ_by_rounding_are_one_section(shift):
    text = "z (mm),Area\n" + rows(lambda k, a: f"{3 * k},{a / 2}\n{3 * k + shift},{a / 2}")
    assert outcome(text).gives(3 * TOTAL)


@pytest.mark.parametrize(
    ("header", "line", "factor"),
    [
        ("Position;Area (mm2)", "{k} mm;{a}", 1),
        ("Section;Area (mm2)", "{k}00 µm;{a}", 0.1),
        ("Depth;Area", "{k} MM;{a} sq. mm", 1),
        ("Depth (in);Area (mm2)", "{k};{a}", 25.4),
        ("Depth;Area (square inches)", '{k}";{a}', 1),
        ("Depth (ft);area_sq_in", "{k};{a}", 12),
        ("Depth (µm);Area;Unit", "{k};{a};mm²", 0.001),
        ("Position (mm);CSA (mm2)\n[mm];[mm^2]", "{k};{a}", 1),
    ],
)
def test_units_in_headers_cells_and_columns(header, line, factor):
    text = f"{header}\n" + rows(lambda k, a: line.format(k=k, a=a))
    assert outcome(text).gives(factor * TOTAL)


def test_cells_may_differ_in_unit():
    assert outcome("Depth,Area\n500 µm,2 mm2\n1 mm,5e6 um2\n1.5 mm,3 mm2\n").gives(5)


def test_a_turned_table_with_a_row_of_units_and_no_names():
    header, _, body = across("Animal", "Section {k}", ("", "")).partition("\n")
    text = f"{header}\n{',mm2' * 7}\n{body}"
    assert volumes(text, spacing="1000um") == {"row 3": TOTAL, "row 4": OTHER_TOTAL}


def test_nothing_across_the_columns_is_refused():
    assert outcome("Name,Total\na,b\n", sections_in="columns").says("remove `sections_in`")


@pytest.mark.parametrize("slip", [1, 4, 7])
def test_a_slip_in_one_name_is_noticed(slip):
    lines = rows(lambda k, a: f"m1,{'TW' if k == slip else 'WT'},{k},{a}")
    table = read(f"Animal,Genotype,Section,Area\n{lines}", spacing=1)
    assert all("stray_name" in {w.code for w in result.warnings} for result in table.results)


def test_what_stands_beside_turned_sections_is_listed_and_not_measured():
    text = "Animal,Total area,S1,S2,S3,Group,Odd\na,9,2,5,2,WT,1\nb,8,1,6,1,KO,2\n"
    table = read(text, spacing=1)
    assert [(s.condition, s.areas) for s in table.stacks] == [("WT", [2, 5, 2]), ("KO", [1, 6, 1])]
    assert [r.column for r in table.reading.roles if r.role == "unused"] == ["Total area", "Odd"]
    assert "columns_unused" in codes(table)
    assert volumes("Section 3,Section 2,Section 1,Animal\n2,5,2,a\n", spacing=1) == {"a": 9}


def test_numbered_images_with_a_volume_each_may_be_specimens():
    text = "File,Area,Volume\nowl1.dat,18,3\nowl2.dat,19,3.2\nowl3.dat,15,2.9\n"
    assert "images_as_sections" in codes(read(text, spacing=1))
