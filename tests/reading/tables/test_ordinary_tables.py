"""Clean tables, with the other columns that labs keep, are read rightly and raise no doubt."""

import math
import random

import pytest

from tests.reading.tables.support import TOTAL, outcome, read, rows

# From a section's area, its index and its specimen's.
BYSTANDERS = {
    "Mean": lambda a, k, m: 90 + (7 * k + m) % 11,
    "Perimeter (mm)": lambda a, k, m: 4 * a**0.5,
    "Width (mm)": lambda a, k, m: 0.8 * a**0.5,
    "Centroid X µm": lambda a, k, m: 1000 + 37 * k + k * k % 5,
    "Cortical thickness (mm)": lambda a, k, m: 0.2 + (3 * k + m) % 7 / 9,
    "Cut thickness (µm)": lambda a, k, m: 40,
    "Mounted thickness (µm)": lambda a, k, m: 20 + (5 * k + m) % 7,
    "Volume (mm3)": lambda a, k, m: 0.24 * a,
    "Cell count": lambda a, k, m: round(30 * a),
    "Atlas level": lambda a, k, m: 40 + 2 * k + k % 2,
    "Interval": lambda a, k, m: 6,
    "Slide": lambda a, k, m: 1 + k // 4,
    "Date": lambda a, k, m: f"2030-01-{10 + m + k // 5}",
    "Weight (g)": lambda a, k, m: 20 + 1.3 * m,
    "Sex": lambda a, k, m: "MF"[m % 2],
    "Genotype": lambda a, k, m: ("WT", "KO")[m % 2],
    "Operator": lambda a, k, m: ("AB", "CD")[m % 2],
    "Notes": lambda a, k, m: "fold" * (k == 2),
}
SHAPES = [lambda x: math.sin(math.pi * x), lambda x: 1.2 - x, lambda x: 1]
PLACINGS = [
    ("Animal,Section", "{name},{number}", {"spacing": 0.24}),
    ("Mouse ID,Slice", "{name},{number}", {"cut_thickness": "40um"}),
    ("Subject,Level", "{name},{number}", {"spacing": "240um"}),
    ("Case,Section", "{name},{row}", {"cut_thickness": 0.04, "every": 6}),
    ("Sample,Bregma (mm)", "{name},-{depth}", {}),
    ("Animal,Section,Depth (mm)", "{name},{number},{depth}", {"spacing": 0.24}),
    ("Image", "{name}_s{number:02}.tif", {"cut_thickness": 0.04}),
    ("Filename", "2030-01-05_{name}_sec{number}.czi", {"spacing": 0.24}),
]


@pytest.mark.parametrize("seed", range(120))
def test_is_read_rightly_without_a_doubt(seed):
    chance = random.Random(seed)
    header, form, options = PLACINGS[seed % len(PLACINGS)]
    extra, shape = chance.sample(sorted(BYSTANDERS), 3), chance.choice(SHAPES)
    count, prefix = chance.randint(4, 12), chance.choice(["M", "rat", "10", "WT_"])
    lines, expected = [",".join([header, "Area (mm²)", *extra])], []
    for m in range(chance.randint(1, 4)):
        start = chance.randint(1, 6)
        areas = [3 * shape((k + 0.5) / count) * chance.uniform(0.9, 1.1) for k in range(count)]
        expected.append(0.24 * sum(areas))
        for k, area in enumerate(areas):
            number = start + 6 * k
            place = form.format(name=f"{prefix}{m}", number=number, row=k + 1, depth=number / 25)
            cells = [area, *(BYSTANDERS[name](area, k, m) for name in extra)]
            lines.append(",".join([place, *map(str, cells)]))
    table = read("\n".join(lines), **options)
    assert [r.estimates.trapezoid.volume for r in table.results] == pytest.approx(expected)
    assert [warning.message for warning in table.reading.warnings] == []


@pytest.mark.parametrize(
    ("header", "line", "options", "expected"),
    [
        ("Section,Area (mm2),Stage Z (µm)", "{k},{a},12{k:02}", {}, [1]),
        ("Section,Area,Margin (mm)", "{k},{a},{square}", {}, [1]),
        ("Section,Area,Thickness (mm)", "{k},{a},{third}", {}, [1]),
        ("Section,Area,Wall thickness (mm)", "{k},{a},{odd}", {}, [1]),
        ("Section,Area (in)", "{k},{a}", {}, [1]),
        ("Section,Signal area", "{k},{a}", {}, [1]),
        ("Section,Arm,Leg", "{k},{a},{third}", {}, [1, 1 / 3]),
        ("Section,Cell body", "{k},{tenfold}", {}, [10]),
        ("Section,Nuclei", "{k},{tenfold}", {"area_column": "Nuclei"}, [10]),
        ("Section,Cells", "{k},{tenfold}", {"area_per_point": 0.1}, [1]),
        ("Label,Area", "stack_001.tif,{a}", {}, [1]),
        ("Image,Area", "s{k}_a.tif,{a}\ns{k}_b.tif,{third}", {}, [1, 1 / 3]),
        ("Section,Area", "A{k},{a}\nB{k},{third}", {}, [1, 1 / 3]),
        ("Image,Area", "r1_2030-01-02_s{k}0,{a}\nr1_2030-03-02_s{k}3,{third}", {}, [1, 1 / 3]),
        ("Animal,Section,Layer,Area", "m,{k},1,{a}\nm,{k},2,{a}1", {}, [2 + 0.07 / TOTAL]),
    ],
)
def test_what_only_looks_suspect_keeps_its_plain_reading(header, line, options, expected):
    def cells(k, a):
        derived = {"third": a / 3, "tenfold": round(10 * a), "square": k * k / 9, "odd": k % 2 + 1}
        return line.format(k=k, a=a, **derived)

    found = outcome(f"{header}\n{rows(cells)}", spacing=0.2 if "Z" in header else 1, **options)
    assert found.gives(*(TOTAL * share * (0.2 if "Z" in header else 1) for share in expected))


@pytest.mark.parametrize("text", ["Area\n5\n", "Section,Area\n4,5\n"])
def test_an_object_may_meet_one_section(text):
    assert outcome(text, spacing=1).gives(5)


def test_a_section_just_inside_an_end_is_no_rounding():
    text = "Position,Area\n0,0\n0.05,2\n5,4\n10,4\n15,2\n15.05,0\n"
    assert len(read(text).stacks[0].positions) == 6


@pytest.mark.parametrize("header", ["Width (mm)", "Extent (mm)"])
def test_a_rounded_size_of_the_object_is_no_thickness(header):
    sizes = [1, 2, 2, 3, 2, 2, 1]
    text = f"Section,{header},Area (mm2)\n" + rows(lambda k, a: f"{k},{sizes[k - 1]},{a}")
    assert outcome(text, spacing=2).gives(2 * TOTAL)


@pytest.mark.parametrize(("scale", "options"), [(10_000, {}), (10, {"area_unit": "um2"})])
def test_a_layer_named_after_its_cells_may_hold_areas(scale, options):
    text = "Section,Granule cells\n" + rows(lambda k, a: f"{k},{round(scale * a)}")
    found = outcome(text, spacing=1, **options)
    assert found.gives(scale * TOTAL)
    assert found.says("`frame_area`")


@pytest.mark.parametrize(("share", "stacks"), [(1, 2), (0.05, 1)])
def test_a_column_headed_se_is_a_specimen_if_it_is_as_large(share, stacks):
    text = "Section,JK,SE\n" + rows(lambda k, a: f"{k},{a},{share * a}")
    assert outcome(text, spacing=1).gives(*[TOTAL] * stacks)


def test_a_few_rows_may_be_named_along_the_object():
    assert outcome("Part,Area\nhead,3\nneck,5\nbody,9\ntail,2\n", spacing=1).gives(19)


def test_positions_that_differ_by_rounding_do_not_look_like_gaps():
    places = [0, 2.5, 2.49999, 5, 7.5, 7.500001, 10]
    found = outcome("z,Area\n" + rows(lambda k, a: f"{places[k - 1]},{a}"))
    assert found.gives(2.5 * TOTAL)
    assert not found.says("`gap_column`")
