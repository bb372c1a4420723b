"""What holds for every table, tried on tables of mixed columns under misleading headers."""

import ast
import random
from itertools import cycle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cavalieri import InputError
from cavalieri.reading.tables.roles import RULES
from cavalieri.reading.tables.vocabulary import Cue, Meaning, read_header
from tests.reading.tables.support import hump, laid_out, read, table
from tests.support import ROOT

KNOWN = [
    *("Area", "Gap area", "Total area", "CSA", "SE", "CV", "CE", "AR", "Min", "Max", "SD", "Mean"),
    *("Total", "Depth", "Position", "Gap", "Count", "Cells", "Thickness", "Perimeter", "Section"),
    *("Animal", "Region", "Day", "Rater", "Variance", "Fraction", "Image", "Z", "Index", "Sample"),
    *("ID", "Side", "Slide", "Unit"),
]
# Several hold a known word inside another.
UNKNOWN = ["Cartilage", "Pons", "Areola", "Ratchet", "Slicer", "Deposit", "Zygote", "Foo", "切片"]
CELLS = {
    "areas": lambda chance: [round(a * chance.uniform(0.5, 2), 3) for a in hump(12)],
    "counter": lambda chance: [1 + 6 * k for k in range(12)],
    "two counters": lambda chance: [1 + k % 6 for k in range(12)],
    "positions": lambda chance: [round(k + chance.random() / 9, 2) for k in range(12)],
    "blocks": lambda chance: "aaaaaabbbbbb",
    "sides": lambda chance: "LR" * 6,
    "constant": lambda chance: [0.5] * 12,
    "empty": lambda chance: [""] * 12,
}
COLUMNS = st.tuples(
    st.sampled_from(KNOWN) | st.sampled_from(UNKNOWN),
    st.sampled_from(["", "", " (mm2)", " (µm^2)", " (mm)"]),
    st.just("areas") | st.sampled_from(list(CELLS)),
)
TABLES = st.lists(COLUMNS, min_size=1, max_size=5, unique_by=lambda column: column[0])
OPTIONS = st.sampled_from([{"spacing": 1}, {"spacing": "1mm"}, {"cut_thickness": 0.1}, {}])


def reading_of(columns, options):
    """Return the layout of a table of these columns, or None if it is refused."""
    chance = random.Random(0)
    header = ",".join(word + unit for word, unit, _ in columns)
    try:
        return laid_out(table(header, *(CELLS[kind](chance) for *_, kind in columns)), **options)
    except InputError:
        return None


@settings(max_examples=150)
@given(TABLES, OPTIONS)
def test_a_column_in_a_unit_of_area_is_used_or_a_warning_names_it(columns, options):
    if layout := reading_of(columns, options):
        used = {c.name for c, d in layout.decisions.items() if d.role in ("area", "error")}
        said = " ".join(doubt.message for doubt in layout.doubts)
        for name in (word + unit for word, unit, _ in columns if "2" in unit):
            assert name in used or f'"{name}"' in said


@settings(max_examples=150)
@given(TABLES, OPTIONS)
def test_a_column_that_nothing_names_gets_no_role_without_a_doubt(columns, options):
    if layout := reading_of(columns, options):
        said = " ".join(doubt.message for doubt in layout.doubts if doubt.may_change_volume)
        for column, decision in layout.decisions.items():
            guessed = column.name.removesuffix(" (mm)") in UNKNOWN and decision.role != "unused"
            assert not guessed or f'"{column.name}"' in said


PROVES = {
    "area_header": lambda header: header.has(Cue.AREA),
    "area_unit": lambda header: header.has_unit(2),
    "position_header": lambda header: header.meaning is Meaning.POSITION,
    "section_header": lambda header: header.meaning is Meaning.SECTION,
    "specimen_header": lambda header: header.meaning is Meaning.SPECIMEN or header.has(Cue.ID),
    "region_header": lambda header: header.meaning in (Meaning.REGION, Meaning.SIDE),
    "error_header": lambda header: header.meaning is Meaning.ERROR,
    "option": lambda header: False,
}


@settings(max_examples=100)
@given(TABLES, OPTIONS)
def test_each_column_has_one_rule_whose_evidence_it_shows(columns, options):
    if layout := reading_of(columns, options):
        assert list(layout.decisions) == layout.table.all_columns
        for column, decision in layout.decisions.items():
            assert decision.rule in [rule.__name__ for rule in RULES]
            assert PROVES.get(decision.rule, bool)(column.header)


@settings(max_examples=40)
@given(st.integers(1, 6), st.lists(st.integers(0, 39), min_size=2, max_size=2, unique=True))
def test_a_small_object_takes_the_step_of_its_specimen(step, met):
    text = table("Region,Section,Area", cycle(["axon"]), range(0, 40 * step, step), hump(40))
    text += table("", cycle(["vesicle"]), [step * k for k in sorted(met)], [2, 3])
    vesicle = read(text, cut_thickness=0.5).results[1]
    assert vesicle.estimates.trapezoid.volume == pytest.approx(5 * 0.5 * step)


@pytest.mark.parametrize("word", UNKNOWN)
def test_a_word_is_matched_whole_or_not_at_all(word):
    header = read_header(word)
    assert header.meaning is Meaning.UNKNOWN
    assert not [cue for cue in Cue if header.has(cue)]


def text_of_a_header(node):
    """Tell whether an expression is a header's text, its label, or a column's name."""
    source = ast.unparse(node) if isinstance(node, ast.Attribute) else ""
    return source.endswith(("header.text", "header.label", "column.name")) or source == "c.name"


def looks_into_a_header(node):
    """Tell whether code searches a header's text, or compares it with words of its own."""
    match node:
        case ast.Attribute(attr="words") | ast.Name(id="words_of"):
            return True
        case ast.Attribute(value=text) | ast.Subscript(value=text):
            return text_of_a_header(text)
        case ast.Compare(left=left, comparators=[right]):
            literal = isinstance(right, ast.Constant | ast.Tuple | ast.Set)
            return (text_of_a_header(left) and literal) or (
                isinstance(left, ast.Constant) and text_of_a_header(right)
            )
        case ast.Call(func=ast.Attribute(attr="search" | "match" | "fullmatch" | "findall")):
            return any(map(text_of_a_header, node.args))
    return False


@pytest.mark.parametrize(
    "code",
    [
        *("c.header.words", "column.name.lower()", "'lage' in c.header.text", "c.name == 'Area'"),
        "re.search('area', column.header.label)",
    ],
)
def test_looking_into_a_header_is_noticed(code):
    assert any(map(looks_into_a_header, ast.walk(ast.parse(code))))


def test_only_the_vocabulary_looks_into_a_header():
    folders = (ROOT / "service/cavalieri/reading" / name for name in ("tables", "files", "keys"))
    found = [
        f"{path.name}:{node.lineno}"
        for folder in folders
        for path in folder.rglob("*.py")
        if path.name != "vocabulary.py"
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if looks_into_a_header(node)
    ]
    assert not found
