"""A file per specimen, or per section."""

import pytest

from cavalieri import InputError
from cavalieri.reading.files.together import MAX_FILES
from cavalieri.reading.tables import cells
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


def stack(factor=1, header="Section,Area (mm2)", areas=AREAS):
    return f"{header}\n" + rows(lambda k, a: f"{k},{a * factor}", areas)


def files(*names):
    return {f"{name}.csv": stack(1 + k / 10) for k, name in enumerate(names)}


def test_each_file_names_its_specimen_and_has_its_own_units():
    study = {"d/ash.csv": stack(), "d/elm.csv": stack(1e6, "Slice,Area (µm²)", OTHERS)}
    assert volumes(study, spacing="1mm") == {"ash": TOTAL, "elm": OTHER_TOTAL}
    assert outcome(study, spacing=1).says("different units")


@pytest.mark.parametrize("form", ["rat1_s{k:02}", "section{k}", "{k}", "2031-05-1{k}_v2_s{k}"])
def test_a_file_per_section_with_one_lost(form):
    study = {
        f"{form.format(k=k)}.csv": f" ,Area,Mean\n1,{a - 0.5},9\n2,0.5,9\n"
        for k, a in enumerate(AREAS, 1)
        if k != 3
    }
    (found,) = read(dict(reversed(study.items())), spacing=1).stacks
    assert found.areas == pytest.approx([*AREAS[:2], None, *AREAS[3:]])


def test_the_images_number_the_sections_and_an_absent_region_is_empty():
    study = {
        f"export ({9 - k}).tsv": f"Image\tName\tArea\nv3_{6 * k:03}.tif\tCortex\t{a}\n"
        + f"v3_{6 * k:03}.tif\tPons\t1\n" * (2 < k < 6)
        for k, a in enumerate(AREAS, 1)
    }
    assert volumes(study, cut_thickness=0.5) == {"Cortex": 80.1, "Pons": 9}


def test_what_a_file_is_can_be_said():
    study = {f"Results{k}.csv": "Area\n" + f"{a / 5}\n" * 5 for k, a in enumerate(AREAS, 1)}
    cure = next(a.cure for a in outcome(study, spacing=1).advice if a.code == "files_assumed")
    assert outcome(study, **followed({"spacing": 1}, cure)).gives(TOTAL)


@pytest.mark.parametrize(
    ("names", "control", "paired"),
    [
        (("KO1", "KO2", "WT1", "WT2"), "WT", False),
        (("KO/rat1", "KO/rat2", "WT/rat1", "WT/rat2"), "WT", False),
        (("drug_1", "drug_2", "sham_1", "sham_2"), "sham", False),
        (("after/m1", "after/m2", "before/m1", "before/m2"), "before", True),
        (("m1_drug", "m2_drug", "m1_vehicle", "m2_vehicle"), "vehicle", True),
    ],
)
def test_conditions_from_names_and_folders(names, control, paired):
    table = read(files(*names) | {"notes.txt": "to do\n"}, spacing=1)
    assert [stack.condition == control for stack in table.stacks] == [0, 0, 1, 1, 0]
    assert [row.control for row in table.comparisons] == [control]
    assert (table.comparisons[0].test == "paired") == paired
    assert [bool(file.error) for file in table.reading.files] == [0, 0, 0, 0, 1]


def test_an_oddly_named_file_has_no_condition():
    table = read(files("KO1", "KO2", "WT1", "WT2", "pilot"), spacing=1)
    assert [stack.condition for stack in table.stacks] == ["KO", "KO", "WT", "WT", None]


@pytest.mark.parametrize(
    "names", [("rat1", "rat2", "m1", "m2"), ("run1/a", "run1/b", "run2/c", "run2/d")]
)
def test_other_names_give_no_conditions(names):
    assert "conditions_from_names" not in codes(read(files(*names), spacing=1))


def test_one_name_in_two_files_is_never_added_up():
    def named(factor):
        return "Animal,Section,Area\n" + rows(lambda k, a: f"m1,{k},{a * factor}")

    found = outcome({"a.csv": named(1), "b.csv": named(2)}, spacing=1)
    assert found.gives(TOTAL, 2 * TOTAL)
    assert found.says("in several files")


def test_the_limits_apply_to_the_sum(monkeypatch):
    with pytest.raises(InputError, match="all files together"):
        read(files(*range(MAX_FILES + 1)), spacing=1)
    monkeypatch.setattr(cells, "MAX_ROWS", 20)
    assert len(read(files("a", "b"), spacing=1).results) == 2
    with pytest.raises(InputError, match="all files together"):
        read(files("a", "b", "c"), spacing=1)


@pytest.mark.parametrize(
    ("names", "conditions"),
    [
        (("m1_40uM", "m2_40uM", "m3_ctrl", "m4_ctrl"), {None}),
        (("ctrl_m1", "ctrl_m2", "m3_40uM", "m4_40uM"), {None}),
        (("drug_1uM_a", "drug_40uM_b", "sham_c", "sham_d"), {None}),
        (("40uM_KO1", "KO2", "40uM_WT1", "WT2"), {"KO", "WT"}),
        (("drug_40um_1", "drug_40um_2", "sham_40um_1", "sham_40um_2"), {"drug", "sham"}),
    ],
)
def test_a_unit_in_a_name_is_neither_a_condition_nor_a_specimen(names, conditions):
    table = read(files(*names), spacing=1)
    assert {stack.condition for stack in table.stacks} == conditions
    assert len({stack.specimen for stack in table.stacks}) == len(names)


@pytest.mark.parametrize(("others", "found"), [(("x", "y"), True), (("x", "y", "z"), False)])
def test_most_files_must_have_a_condition(others, found):
    table = read(files("KO1", "KO2", "KO3", "WT1", "WT2", "WT3", *others), spacing=1)
    assert ("conditions_from_names" in codes(table)) == found


@pytest.mark.parametrize(("count", "results"), [(3, 1), (4, 5)])
def test_short_numbered_files_are_sections(count, results):
    study = {
        f"Results{k}.csv": "Area\n" + rows(lambda _, a: str(a), AREAS[:count]) for k in range(5)
    }
    table = read(study, spacing=1)
    assert len(table.results) == results
    assert "files_assumed" in codes(table)


def test_a_doubt_names_its_file_unless_all_have_it():
    def doubt(*texts):
        table = read({f"m{k}.csv": text for k, text in enumerate(texts)}, spacing=1)
        return next(w.message for w in table.reading.warnings if w.code == "outlines_added")

    added = stack() + "7,0.1\n"
    assert doubt(stack(), added).startswith('In "m1": Several')
    assert doubt(added, added).startswith("Several")


def designs(*names):
    stacks = read(files(*names), spacing=1).stacks
    return [(s.specimen, s.condition, s.stratum, s.sample, s.region) for s in stacks]


@pytest.mark.parametrize(
    "form",
    ["{g}/day{d}/m{k}", "day{d}/{g}/m{k}", "{g}_m{k}_d{d}", "{g}/m{k}_{d}dpi", "{g}/m{k}/d{d}"],
)
def test_times_beside_conditions_are_strata(form):
    animals = [("WT", 1), ("WT", 2), ("KO", 3), ("KO", 4)]
    table = read(
        files(*(form.format(g=g, k=k, d=d) for d in (1, 7) for g, k in animals)), spacing=1
    )
    assert [(row.condition, row.control) for row in table.comparisons] == [("KO", "WT")] * 2
    assert len({row.stratum for row in table.comparisons}) == 2
    assert len({stack.specimen for stack in table.stacks}) == 4


@pytest.mark.parametrize(
    "names",
    [
        ("WT/D1", "WT/D2", "KO/D3", "KO/D4"),
        ("sham/d1/a", "sham/d1/b", "MCAO/d1/c", "MCAO/d1/e", "MCAO/d7/f", "MCAO/d7/g"),
    ],
)
def test_times_that_do_not_cross_the_conditions_are_no_strata(names):
    assert {stratum for _, _, stratum, _, _ in designs(*names)} == {None}


@pytest.mark.parametrize(
    ("parts", "first"),
    [
        (("sample1", "sample2"), ("WT/m1", "WT", None, "sample1", None)),
        (("CA1", "CA3"), ("WT/m1", "WT", None, None, "CA1")),
        (("left", "right"), ("WT/m1", "WT", None, None, "left")),
    ],
)
def test_the_files_in_an_animals_folder_are_one_specimen(parts, first):
    animals = ("WT/m1", "WT/m2", "KO/m3", "KO/m4")
    found = designs(*(f"{animal}/{part}" for animal in animals for part in parts))
    assert found[0] == first
    assert {specimen for specimen, *_ in found} == set(animals)


def test_before_and_after_in_each_animals_folder_are_paired():
    names = (f"{animal}/{time}" for animal in ("A7", "B2", "C5") for time in ("post", "pre"))
    (row,) = read(files(*names), spacing=1).comparisons
    assert (row.test, row.control, row.pairs) == ("paired", "pre", 3)


@pytest.mark.parametrize(
    "names",
    [
        [f"{group}/rat{k}" for group in ("G1", "G2", "G3") for k in (1, 2)],
        [f"{visit}/{name}" for visit in ("T0", "T1") for name in ("ash", "elm")],
        [f"{visit}/{name}" for visit in ("day0", "day1", "day2") for name in ("ash", "elm")],
    ],
)
def test_numbered_folders_may_be_conditions(names):
    assert [condition for _, condition, *_ in designs(*names)] == [n.split("/")[0] for n in names]


def labelled(header, *labels):
    def text(factor):
        lines = (
            rows(lambda k, a, name=name, size=factor + n: f"{name},{k},{a * size}")
            for n, name in enumerate(labels)
        )
        return f"{header},Section,Area\n" + "".join(lines)

    return {f"m{k}.csv": text(k**2) for k in (1, 2, 3)}


def test_a_file_with_several_times_is_one_specimen():
    table = read(labelled("Time", "before", "after"), spacing=1)
    assert [stack.specimen for stack in table.stacks] == ["m1", "m1", "m2", "m2", "m3", "m3"]
    assert table.results[0].id == "m1 / before"
    assert table.comparisons[0].test == "paired"


def test_names_that_recur_in_each_file_can_be_called_its_samples():
    study = labelled("Sample", 1, 2)
    doubt = next(w for w in read(study, spacing=1).reading.warnings if "several" in w.code)
    options = followed({"spacing": 1}, doubt.model_dump()["answers"][0]["cure"])
    found = [(stack.specimen, stack.sample) for stack in read(study, **options).stacks]
    assert found == [(f"m{k}", sample) for k in (1, 2, 3) for sample in "12"]
