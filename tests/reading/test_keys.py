"""A key among the files gives the specimens their conditions, strata and other labels."""

import io

import openpyxl
import pytest
from scipy.stats import ttest_ind

from cavalieri import InputError, estimate_table
from cavalieri.reading.keys import split_keys
from cavalieri.reading.reader import read_tables
from cavalieri.reading.tables.cells import Source
from cavalieri.schemas.table_options import TableOptions
from tests.reading.tables.support import AREAS, TOTAL, read, rows

SIZES = [1.0, 1.3, 1.1, 1.5]
CODES = ["A17", "B02", "C33", "D41"]
GROUPS = ["KO", "WT", "KO", "WT"]


def files(names=CODES):
    return {
        f"{name}.csv": "Section,Area\n" + rows(lambda k, a, size=size: f"{k},{a * size}")
        for name, size in zip(names, SIZES, strict=True)
    }


def one_table(names=CODES, header="Animal"):
    sizes = zip(names, SIZES, strict=True)
    lines = (f"{name},{k},{a * size}" for name, size in sizes for k, a in enumerate(AREAS, 1))
    return {"areas.csv": "\n".join([f"{header},Section,Area", *lines])}


def key(header="Animal,Genotype", *columns):
    lines = map(",".join, zip(*(columns or (CODES, GROUPS)), strict=True))
    return {"key.csv": "\n".join([header, *lines])}


def content(study, **options):
    sources = [Source(name, text.encode()) for name, text in study.items()]
    return read_tables(sources, TableOptions(spacing=1, **options))


def labels(study, field="condition", **options):
    return [getattr(stack, field) for stack in content(study, **options).stacks]


def said(study, code):
    return next((doubt.message for doubt in content(study).doubts if doubt.code == code), None)


@pytest.mark.parametrize("data", [files, one_table])
def test_a_blinded_study_is_unblinded(data):
    table = read(key() | data(), spacing=1)
    (comparison,) = table.comparisons
    volumes = [TOTAL * size for size in SIZES]
    assert comparison.control == "WT"
    assert comparison.p == pytest.approx(
        ttest_ind(volumes[::2], volumes[1::2], equal_var=False).pvalue
    )
    assert [warning.code for warning in table.reading.warnings] == ["key_used"]
    assert (table.reading.files[-1].name, table.reading.files[-1].rows_used) == ("key.csv", 4)


@pytest.mark.parametrize(
    "text",
    [
        "Code;Gruppe\nA17;KO\nB02;WT\nC33;KO\nD41;WT",
        "Blinding key\n\nGroup,Mouse\nWT,D41\nKO,C33\nWT,B02\nKO,A17",
        "Blind ID,Virus\nA17,KO\nB02,WT\nC33,KO\nD41,WT",
        "File,Genotype,Weight (g),Litter\nA17.csv,KO,21.5,1\nb2,WT,22,1"
        "\nc 33,KO,20,2\nD-41,WT,19,2",
        "Animal,Code,Genotype\nm1,A17,KO\nm2,B02,WT\nm3,C33,KO\nm4,D41,WT",
        "Animal,Genotype\nA17,KO\nA17,KO\nB02,WT\nC33,KO\nD41,WT",
        "A17,KO\nB02,WT\nC33,KO\nD41,WT",
    ],
)
def test_keys_as_people_write_them(text):
    study = files() | {"key.txt": text}
    assert labels(study) == GROUPS
    assert labels(study, "specimen") == CODES
    assert not said(study, "key_unmatched")


def test_a_workbook_whose_numbers_lost_their_zeros():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in [("ID", "Group"), *zip((7, 8, 9, 10), GROUPS, strict=True)]:
        book.active.append(row)
    book.save(stream)
    data = one_table(["007", "008", "009", "010"])["areas.csv"].encode()
    table = estimate_table([data, stream.getvalue()], spacing=1, sheet="Areas")
    assert [stack.condition for stack in table.stacks] == GROUPS


def test_what_does_not_match_is_named_on_either_side():
    study = files() | key("Animal,Group", ["A17", "B02", "C33", "D14"], GROUPS)
    assert labels(study) == [*GROUPS[:3], ""]
    assert 'no row for "D41"' in said(study, "key_unmatched")
    assert 'lists "D14"' in said(study, "key_unmatched")


def test_a_part_of_a_name_matches_only_if_it_is_plain_which():
    study = files(["Results_A17", "B02_left", "C33_A17", "D410"]) | key()
    assert labels(study) == ["KO", "WT", "", ""]
    assert '"Results_A17" does "A17"' in said(study, "key_used")


def test_strata_by_header_or_option_and_other_labels():
    study = files() | key("Animal,Group,Day,Sex", CODES, GROUPS, "1177", "FFMM")
    assert labels(study, "stratum") == list("1177")
    assert labels(study, "other_labels") == [{"Sex": sex} for sex in "FFMM"]
    assert labels(study, "stratum", stratum_column="sex") == list("FFMM")
    assert labels(study, condition_column="Sex") == list("FFMM")
    assert labels(study, "other_labels", ignore_column=["Sex"]) == [{}] * 4


def test_an_option_that_names_no_column_anywhere_is_still_refused():
    with pytest.raises(InputError, match="condition_column"):
        content(one_table() | key(), condition_column="Diet")


def test_a_typed_key_outranks_file_names_and_an_earlier_key():
    names = ["WT1", "WT2", "KO1", "KO2"]
    typed = key("Specimen,Condition,Stratum", names, ["a", "b", "b", ""], "xyxy")["key.csv"]
    study = files(names) | {"typed-key.csv": typed}
    assert (labels(study), labels(study, "stratum")) == (["a", "b", "b", ""], list("xyxy"))
    assert not said(study, "conditions_from_names")
    assert content(study).control == "a"
    assert labels(key("Animal,Group", names, "cccc") | study) == ["a", "b", "b", "c"]


def test_a_key_without_conditions_leaves_those_of_the_names():
    names = ["WT1", "WT2", "KO1", "KO2"]
    assert labels(files(names) | key("Animal,Sex", names, "FMFM")) == ["WT", "WT", "KO", "KO"]


def test_codes_of_one_animal_are_not_counted_as_several():
    study = files() | key("Code,Animal,Time", CODES, ["m1", "m1", "m2", "m2"], ["pre", "post"] * 2)
    assert labels(study, "specimen") == ["m1", "m1", "m2", "m2"]
    assert labels(study) == ["pre", "post"] * 2


def test_before_and_after_stay_apart_when_a_key_gives_the_animals_groups():
    study = files(["pre/m1", "post/m1", "pre/m2", "post/m2"])
    study |= key("Animal,Group", ["m1", "m2"], ["WT", "KO"])
    assert labels(study) == ["WT", "WT", "KO", "KO"]
    assert labels(study, "stratum") == ["pre", "post"] * 2


def test_a_key_to_the_codes_of_groups():
    study = files(["A/m1", "B/m2", "A/m3", "B/m4"]) | key("Code,Treatment", "AB", ["drug", "sham"])
    assert labels(study) == ["drug", "sham"] * 2
    assert content(study).control == "sham"


@pytest.mark.parametrize("data", [files, one_table])
def test_a_table_with_unknown_headers_is_a_key_only_if_the_data_have_its_names(data):
    doses = ["0", "10"] * 2
    assert labels(data() | key("Tag,Amount", CODES, doses)) == doses
    assert not said(data() | key("Tag,Amount", "wxyz", doses), "key_unmatched")
    assert not said(
        data() | {"readme.txt": "Traced by AB, March\nSee book, page 4"}, "key_unmatched"
    )


def test_sections_that_each_list_their_regions_are_no_keys():
    sections = [(f"{m}_s{k}.csv", a) for m in CODES for k, a in enumerate(AREAS)]
    study = {name: f"Name,Lesion\nCortex,{a}\nPons,1" for name, a in sections}
    assert labels(study | key())[::2] == GROUPS


def test_labels_spelt_in_two_ways_are_doubted():
    study = files() | key("Animal,Group", CODES, ["KO", "WT", "ko", "WT"])
    assert '"KO", "ko"' in said(study, "similar_names")
    assert not said(files() | key(), "similar_names")


def test_a_key_that_contradicts_itself_is_refused():
    with pytest.raises(InputError, match='"A17" more than once'):
        content(files() | key("Animal,Group", [*CODES, "A17"], [*GROUPS, "WT"]))


@pytest.mark.parametrize(
    ("text", "is_key"),
    [
        ("Animal,Group,Litter,Score\na,WT,1,2\nb,KO,3,4", True),
        ("Animal,Group,front,mid,back\na,WT,1,2,3\nb,KO,3,4,5", False),
        ("Animal,Group,Area\na,WT,1\nb,KO,3", False),
        ("Animal,Group,Lesion (mm2)\na,WT,1\nb,KO,3", False),
        ("Animal,Lesion\na,1\na,3\na,2", False),
        ("Animal,Group,Level,Cells\na,WT,T9,MSC\nb,KO,T9,none", True),
        ("Section,Remark\n1,torn\n2,fine", False),
        ("Image,Name,Area\n", False),
        ("to do\nask about m3", False),
    ],
)
def test_a_table_that_may_hold_areas_is_no_key(text, is_key):
    keys, rest = split_keys([Source("t.csv", text.encode())], TableOptions())
    assert (len(keys), len(rest)) == (is_key, not is_key)


@pytest.mark.parametrize("header", ["No.", ""])
def test_a_running_number_is_not_taken_for_the_animals_numbers(header):
    study = one_table("4321") | key(f"{header},Tag,Group", "1234", "4321", GROUPS)
    assert labels(study) == GROUPS
    assert not said(study, "key_names_assumed")


def test_codes_and_animals_that_both_count_from_one_are_asked_about():
    study = one_table("1234", "Mouse") | key("Code,Mouse,Group", "2143", "1234", GROUPS)
    assert labels(study) == GROUPS
    assert '"Mouse" and in its "Code"' in said(study, "key_names_assumed")
    assert labels(study, specimen_column="Code") == GROUPS[::-1]


@pytest.mark.parametrize(
    ("in_data", "in_key", "matched"),
    [
        ("Mouse{}", "{}", True),
        ("{}", "M{}", True),
        ("10{}", "#10{}", True),
        ("12.{}", "12.{}", True),
        ("slide_1_rat{}", "{}", True),
        ("40{}_day2_x", "40{}", True),
        ("4{}_day2_x", "4{}", False),
        ("2030-01-0{}_x9", "{}", False),
        ("A{}", "B{}", False),
    ],
)
def test_a_number_matches_only_where_it_is_the_specimens(in_data, in_key, matched):
    study = files(map(in_data.format, "1234")) | key("ID,Group", map(in_key.format, "1234"), GROUPS)
    assert labels(study) == (GROUPS if matched else [""] * 4)


def test_a_specimen_without_a_condition_is_named():
    study = files() | key("Animal,Group", CODES, ["KO", "WT", "KO", ""])
    assert 'no condition to "D41"' in said(study, "key_unmatched")


def test_a_list_of_animals_with_many_numbers_is_a_key_if_the_data_have_its_names():
    header, numbers = "Animal,Group,Sections,BW0,BW7,BW14", ["7777", *["4567"] * 3]
    assert labels(files() | key(header, CODES, GROUPS, *numbers)) == GROUPS
    others = files() | key(header, ["w1", "w2", "w3", "w4"], GROUPS, *numbers)
    assert not said(others, "key_used")
    assert not said(others, "key_unmatched")


def test_a_cohort_is_no_condition_beside_a_genotype():
    study = files() | key("Animal,Genotype,Cohort", CODES, GROUPS, "1122")
    assert labels(study) == GROUPS
    assert labels(files() | key("Animal,Cohort", CODES, "1122")) == list("1122")


def test_a_key_gives_each_specimen_its_mounted_thickness():
    counts = {f"{name}.csv": "Section,Cells\n1,10\n2,30\n3,20\n" for name in CODES}
    thicknesses = ["0.02", "0.025", "0.03", "0.02"]
    study = counts | key("Animal,Group,Mounted thickness (mm)", CODES, GROUPS, thicknesses)
    table = read(study, every=6, frame_area=1, grid_area=4, disector_height="10um")
    assert [row.number for row in table.numbers] == pytest.approx([2880, 3600, 4320, 2880])


@pytest.mark.parametrize(("cut", "doubted"), [("4444", False), ("4443", True)])
def test_distances_in_a_key_are_doubted_where_they_differ(cut, doubted):
    study = files() | key("Animal,Group,Section thickness (um)", CODES, GROUPS, cut)
    assert bool(said(study, "key_distances_unused")) == doubted


def test_an_option_may_name_the_column_that_joins_codes_into_specimens():
    study = files() | key("Code,Litter,Genotype", CODES, "abab", GROUPS)
    assert labels(study, "specimen") == CODES
    assert labels(study, "specimen", specimen_column="Litter") == list("abab")
    assert labels(study, specimen_column="Litter") == GROUPS


@pytest.mark.parametrize(("titles", "found"), [(11, True), (12, False)])
def test_a_header_stands_near_the_top(titles, found):
    study = files() | {"key.csv": "Remark,\n" * titles + key()["key.csv"]}
    assert ('"Genotype" gave the conditions' in (said(study, "key_used") or "")) == found


@pytest.mark.parametrize(("prefix", "found"), [("a_b_c_", True), ("a_b_c_d_", False)])
def test_a_part_has_a_few_words_at_most(prefix, found):
    names = [f"{prefix}{letter}" for letter in "wxyz"]
    study = files(f"{name}_areas" for name in names) | key("Animal,Group", names, GROUPS)
    assert (labels(study) == GROUPS) == found
