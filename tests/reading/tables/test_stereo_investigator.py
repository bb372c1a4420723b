"""Workbooks in the form of Stereo Investigator's, with the untidiness of real ones."""

import io

import openpyxl
import pytest

from cavalieri import InputError, estimate_table
from tests.study.support import codes
from tests.support import shared

NUMBERS = [3, 8, 13, 23, 28, 33]  # 18 is lost
COUNTS = {"NeuN": [12, 40, 70, 90, 44, 10], "DCX": [0, 8, 20, 30, 6, 2]}
BRIDGED = {"NeuN": 266 + 80, "DCX": 66 + 25}
PER_CELL = 5 * (200 * 150) / (50 * 40) * 20 / 10
PER_POINT = 0.01 * 5 * 0.04


def workbook(sheets):
    book = openpyxl.Workbook()
    book.active.title = "Counts by Site"
    book.active.append(["Site", "Area (mm²)", "Section"])
    book.active.append([1, 3, 4])
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(list(row))
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def fractionator(names=None, parameters=None, numbers=None, missing=None):
    names = names or [f"Section {n}" for n in NUMBERS]
    counts = COUNTS | {"  All Markers": list(map(sum, zip(*COUNTS.values(), strict=True)))}
    numbers = {marker: sum(own) * PER_CELL for marker, own in counts.items()} | (numbers or {})
    settings = {
        "Data File": "bird.DAT",
        "Section Evaluation Interval ": 5,
        "disector height (Z) (µm)": 10,
        "Counting Frame Width (X) (µm)": 50,
        "Counting Frame Height (Y) (µm)": 40,
        "Sampling Grid (X) (µm)": 200,
        "Sampling Grid (Y) (µm)": 150,
        "User Defined Section Thickness (µm)  [1]": 0,
        "Mean Measured Section Thickness (µm)": 22,
        "Number Weighted Mean  Section Thickness (µm) ": 20,
    } | (parameters or {})
    population = "Estimated Population using Number Weighted Section Thickness"
    return {
        "SECTION DETAILS ": [
            ("Marker Count", "Section Number", "Section", "Marker"),
            *(
                (count, k + 1, name, marker)
                for marker, own in counts.items()
                for k, (name, count) in enumerate(zip(names[::-1], own[::-1], strict=True))
                if count
            ),
        ],
        " Parameters": list(settings.items()),
        "Summary": [
            ("Data File", "Marker", "Total Markers Counted", population, "Missing Sections"),
            *(("bird.DAT", m, sum(own), numbers[m], missing) for m, own in counts.items()),
        ],
    }


def cavalieri(names=None, z=None, parameters=None):
    names, z = names or [f"Section {n}" for n in NUMBERS], z or [40 * n for n in NUMBERS]
    settings = {"Data File": "bird.DAT", "Associated Area (mm²)": 0.01, "Shape Factor": 6}
    settings |= {"Section Cut Thickness (µm) [1]": 40, "Section Evaluation Interval": 5}
    return {
        "Summary": [
            ("Data File", "Marker", "Count", "Estimated Volume (mm³)"),
            *(("bird.DAT", m, sum(own), sum(own) * PER_POINT) for m, own in COUNTS.items()),
        ],
        "Parameters": list((settings | (parameters or {})).items()),
        "Section Markers Chart": [],
        "section markers": [
            ("Section Name", "Section Z", *COUNTS),
            *zip(names, z, *COUNTS.values(), strict=True),
            ("Footnotes:",),
        ],
    }


def read(sheets, **options):
    table = estimate_table(workbook(sheets), **options)
    found = {r.id: r.estimates.trapezoid.volume for r in table.results}
    return found | {r.id: r.number for r in table.numbers or ()}, codes(table.reading)


def times(factor, totals=BRIDGED):
    return pytest.approx({marker: total * factor for marker, total in totals.items()})


@pytest.mark.parametrize(
    "change",
    [
        {},
        {"z": [-40 * n for n in NUMBERS], "names": list("abcdef")},
        {"z": [0] * 6},
        {"z": [0] * 6, "names": [f"Slide 2 s{n}" for n in (1, 2, 3, 5, 6, 7)]},
        {"parameters": {"Associated Area (mm²)": "0.01"}},
    ],
)
def test_point_counts(change):
    assert read(cavalieri(**change)) == (times(PER_POINT), [])


@pytest.mark.parametrize(
    "change",
    [
        {},
        {"missing": 1},
        {"names": [f"Section {n}" for n in (3, 8, 14, 23, 28, 33)]},
        {"names": [1, 2, 3, 5, 6, 7]},
        {"parameters": {"Sampling Grid (X) (µm)": None, "Sampling Grid Area (XY) (µm²)": 30000}},
        {"parameters": {"Sampling Grid (X) (µm)": None, "Sampling Grid Area (XY) (mm²)": 0.03}},
    ],
)
def test_cell_counts(change):
    assert read(fractionator(**change)) == (times(PER_CELL), [])


def test_each_marker_has_the_thickness_that_its_own_cells_weight():
    found, warned = read(fractionator(numbers={"DCX": 66 * PER_CELL * 0.9}))
    assert (found, warned) == (times(PER_CELL, {"NeuN": 346, "DCX": 91 * 0.9}), [])


def test_options_override_the_workbook():
    assert read(fractionator(), mounted_thickness="30um")[0] == times(PER_CELL * 1.5)


def test_what_does_not_add_up_is_said():
    plain = {marker: sum(own) for marker, own in COUNTS.items()}
    doubted = ["export_mismatch"]
    assert read(fractionator(names=list("abcdef"))) == (times(PER_CELL, plain), doubted)
    assert read(fractionator(missing=2)) == (times(PER_CELL), doubted)
    halved = {"disector height (Z) (µm)": 5}
    assert read(fractionator(parameters=halved)) == (times(2 * PER_CELL), doubted)
    doubled = {"Associated Area (mm²)": 0.02}
    assert read(cavalieri(parameters=doubled)) == (times(2 * PER_POINT), doubted)


def test_a_thickness_that_is_not_weighted_is_said():
    unweighted = {"Number Weighted Mean  Section Thickness (µm) ": "n/a"}
    sheets = fractionator(parameters=unweighted, numbers=dict.fromkeys([*COUNTS, "  All Markers"]))
    assert read(sheets) == (times(1.1 * PER_CELL), ["thickness_assumed"])


@pytest.mark.parametrize(
    ("name", "option", "value"),
    [
        ("Sampling Grid (X) (µm)", "grid_area", "30000um2"),
        ("Counting Frame Width (X) (µm)", "frame_area", "2000um2"),
    ],
)
def test_a_missing_parameter_is_asked_for(name, option, value):
    sheets = fractionator(parameters={name: "n/a"})
    with pytest.raises(InputError, match=option):
        read(sheets)
    assert read(sheets, **{option: value})[0] == times(PER_CELL)


def test_a_missing_disector_is_asked_for():
    sheets = fractionator(parameters={"disector height (Z) (µm)": "n/a"})
    assert "`disector_height`" in estimate_table(workbook(sheets)).numbers[0].error[0].msg
    assert read(sheets, disector_height="10um")[0] == times(PER_CELL)
    sheets[" Parameters"] = [row for row in sheets[" Parameters"] if "Thickness" not in row[0]]
    assert read(sheets) == (times(PER_CELL / 2), ["thickness_assumed"])


def test_a_summary_alone_is_no_stack():
    with pytest.raises(InputError, match="Section Markers"):
        read(cavalieri() | {"section markers": []})


def test_several_workbooks_make_a_study(tmp_path):
    paths = [tmp_path / "a.xlsx", tmp_path / "b.xlsx"]
    sheets = cavalieri()
    paths[0].write_bytes(workbook(sheets))
    sheets["Parameters"][1] = ("Associated Area (µm²)", 20_000)
    paths[1].write_bytes(workbook(sheets | {"Summary": []}))
    table = estimate_table(paths)
    assert [(row.region, row.specimens) for row in table.summary] == [("NeuN", 2), ("DCX", 2)]
    volumes = [result.estimates.trapezoid.volume for result in table.results]
    assert volumes == pytest.approx([k * PER_POINT * n for k in (1, 2) for n in BRIDGED.values()])


def test_the_reference_workbooks():
    table = estimate_table(shared("lab-files/si-cavalieri.xlsx"))
    assert {r.id: r.best.volume for r in table.results} == times(
        1, {"Cortex": 2.8125, "Medulla": 0.783}
    )
    assert (table.unit, codes(table.reading)) == ("mm3", [])
    table = estimate_table(shared("lab-files/si-fractionator.xlsx"))
    assert {r.id: r.number for r in table.numbers} == times(1, {"Large": 81_184, "Small": 34_486})
    assert (table.numbers[0].plain, codes(table.reading)) == (pytest.approx(64_844), [])


@pytest.mark.parametrize(("area", "doubted"), [(0.01008, False), (0.01015, True)])
def test_the_printed_volume_may_be_rounded(area, doubted):
    _, said = read(cavalieri(parameters={"Associated Area (mm²)": area}))
    assert ("export_mismatch" in said) == doubted
