"""How bytes become cells and numbers, on each side of each threshold."""

import pytest

from cavalieri import InputError
from cavalieri.reading.tables.cells.encodings import decode
from cavalieri.reading.tables.cells.numbers import mostly_numbers, read_numbers
from cavalieri.reading.tables.cells.sheet import Sheet
from cavalieri.reading.tables.cells.text import read_text
from cavalieri.reading.tables.formats.by_name import records
from cavalieri.reading.tables.formats.stereo_sections import place


@pytest.mark.parametrize(("sound", "encoding"), [(3, "utf-8"), (2, "cp1252")])
def test_utf8_with_a_stray_byte_needs_several_sound_letters(sound, encoding):
    assert decode("aé,".encode() * sound + b"a\xe9,1", None)[1] == encoding


@pytest.mark.parametrize(
    ("cyrillic", "encoding"), [(0, "utf-16-le"), (3, "utf-16-le"), (4, "utf-8")]
)
def test_utf16_without_a_mark_is_told_by_its_zero_bytes(cyrillic, encoding):
    assert decode(("ж" * cyrillic + "1" * (10 - cyrillic)).encode("utf-16-le"), None)[1] == encoding


def test_a_short_cyrillic_name_is_guessed_and_accents_are_not():
    assert decode("Мышь,1".encode("cp1251"), None) == ("Мышь,1", "cp1251", True)
    assert decode("Fläche µm²,1".encode("cp1252"), None) == ("Fläche µm²,1", "cp1252", False)


def test_a_few_control_characters_leave_a_file_a_table():
    text = b"Section,Area\n" + b"1,2\n" * 20
    assert read_text(text + b"\x01" * 3, None, False).separator == ","
    with pytest.raises(InputError, match="not a table"):
        read_text(text + b"\x01" * 4, None, False)


@pytest.mark.parametrize(
    ("lines", "separator"),
    [
        (["1;2,5"] * 8 + ["2,5"] * 2, ";"),
        (["1;2,5"] * 7 + ["2,5"] * 3, ","),
        (["1;2"] * 4 + ["2"] * 6, ";"),
        (["1;2"] * 3 + ["2"] * 7, None),
        (["1 2"] * 7 + ["2"] * 3, " "),
        (["1 2"] * 6 + ["2"] * 4, None),
    ],
)
def test_a_separator_must_split_enough_lines(lines, separator):
    assert read_text("\n".join(lines).encode(), None, False).separator == separator


@pytest.mark.parametrize(("whole", "doubted"), [("99", 0), ("100", 1), ("999", 1), ("1000", 0)])
def test_a_point_may_mark_thousands_beside_whole_hundreds(whole, doubted):
    assert len(read_numbers([("Area", ["1.234", whole])], [2, 3], None, "\t").doubts) == doubted


def test_an_ambiguous_number_offers_both_readings():
    with pytest.raises(InputError) as refused:
        read_numbers([("Area", ["1,234"])], [2], None, "\t")
    answers = {a["label"]: a["cure"][0]["value"] for a in refused.value.detail[0]["answers"]}
    assert answers == {"It is 1234": "point", "It is 1.234": "comma"}


def test_a_column_is_numeric_unless_most_of_its_cells_are_names():
    assert mostly_numbers(["1", "m2", "lost", "lost"])
    assert not mostly_numbers(["1", "m2", "m3"])


@pytest.mark.parametrize(("third", "by"), [("23", "name"), ("25", None)])
def test_a_workbooks_section_may_stray_a_little_from_its_interval(third, by):
    assert place(["0", "10", third], {}, 10, 40).by == by


@pytest.mark.parametrize(("titles", "found"), [(5, 1), (6, 0)])
def test_a_workbooks_header_stands_under_a_few_titles_at_most(titles, found):
    sheet = Sheet([*[["Title"]] * titles, ["Marker", "Count"], ["NeuN", 3.0]])
    assert len(records(sheet, "marker")[1]) == found
