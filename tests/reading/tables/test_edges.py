"""Pairs of tables that lie just on either side of each threshold. See thresholds.py."""

import re
from itertools import accumulate, cycle

import pytest

from cavalieri import InputError
from cavalieri.reading.tables import names, patterns
from cavalieri.reading.tables.patterns import Trend
from cavalieri.reading.tables.rows.numbers import variances_in
from cavalieri.reading.tables.table import Column
from cavalieri.reading.tables.vocabulary import read_header
from cavalieri.schemas.table_options import TableOptions
from tests.reading.tables.support import AREAS, OTHERS, beside, hump, laid_out, numbers, table

REGIONS = [
    "cortex",
    "pons",
    "thalamus",
    "medulla",
    "septum",
    "striatum",
    "fornix",
    "tectum",
    "uvula",
]
ZIGZAG = [5, 1, 7, 2, 9, 1, 6, 2, 8, 3]


def seen(text, **options):
    """Return the rules, roles and doubts of a reading, or else the options in its refusal."""
    try:
        layout = laid_out(text, **options)
    except InputError as error:
        return {"refused", *re.findall(r"`\w+`", error.detail[0]["msg"])}
    found = {layout.kind, layout.table.turned, f"header in row {layout.table.header_row}"}
    found |= {f"{c.name} as {decision.role}" for c, decision in layout.decisions.items()}
    return found | {d.rule for d in layout.decisions.values()} | {d.code for d in layout.doubts}


def edge(sign, make, inside, outside, **options):
    """`sign` is seen in the table `make(inside)`, and not in `make(outside)`."""
    return sign, make(inside), make(outside), {"spacing": 1} | options


def as_it_is(text):
    return text


def rising(*steps, start=1):
    return [round(place, 6) for place in accumulate(steps, initial=start)]


def lengths(header):
    """Return what makes a table of these lengths, or of one length on every row."""
    return lambda cells: beside(header, cells if isinstance(cells, list) else [cells] * 7)


def distances(places, areas=None):
    return table("Distance (mm),Area (mm2)", places, areas or cycle([2]))


def named_rows(names, areas=ZIGZAG):
    return table("Thing,Area", names, areas)


def images(labels, areas=None):
    return table("Label,Area", labels, areas or cycle(ZIGZAG))


def across(header, *lines):
    return "\n".join([header, *(",".join(map(str, line)) for line in lines)])


def turned(corner, titles):
    return across(",".join(map(str, [corner, *titles])), *([n, *hump(len(titles))] for n in "ab"))


def traced(raters=2, sections=4, share=0.05):
    """Return sections that several people traced, under a header that does not say so."""
    lines = [
        ("m1", k, f"by{chr(97 + r)}", area * (1 - share * r / (raters - 1)))
        for k, area in enumerate(hump(sections))
        for r in range(raters)
    ]
    return across("Animal,Section,Who,Area", *lines)


def two_slides(areas):
    return images(["x_s1", "x_s2", "x_s3", "y_s1", "y_s2", "y_s3"], areas)


def profiles(each):
    """Return numbered images with several rows each."""
    labels = [f"img{k}" for k, areas in enumerate(each) for _ in areas]
    return images(labels, [area for areas in each for area in areas])


def in_microns(places):
    return table("Position,Area (mm2)", places, cycle(AREAS))


WHERE_THE_TABLE_IS = {
    "a title is narrower than a header": edge(
        "header in row 1", lambda top: table(top, numbers(), AREAS), "Foo,Bar", "Foo"
    ),
    "a setting is no header": edge(
        "header in row 2",
        lambda line: table(f"Lesion\n{line}\nCut at,40", numbers(), AREAS),
        "Sections,8,9",
        "Sections,8",
    ),
    "a header may number its specimens": edge(
        "header in row 2",
        lambda top: table(f"Areas\n{top},101,102", numbers(), AREAS, OTHERS),
        "Section",
        "Foo",
    ),
    "a region called AP is no header": edge(
        "header in row 1",
        lambda top: table(top, cycle(["AP"]), numbers(), AREAS),
        "Region,Foo,Bar",
        "Foo,,",
    ),
    "a row of units is no header": edge(
        "header in row 2",
        lambda top: table(top, numbers(), AREAS, cycle(["mm2"])),
        "Lesion\nSection,Area,Unit",
        "Foo,Bar,Baz\nslice,um2,note",
    ),
    "two names above repeated headers tell them apart": edge(
        "Rat 1 Area as area",
        lambda top: table(f"{top}\nSection,Area,Area", numbers(), AREAS, OTHERS),
        ",Rat 1,Rat 2",
        ",Rat 1,",
        area_column=["2"],
    ),
    "a header spans a column that is half as full": edge(
        "Cortex #2 as area",
        lambda cells: beside("", cells, "Cortex"),
        [2, 3, "", ""],
        [2, "", "", ""],
    ),
    "a line of three numbers is a stack": edge("transposed", as_it_is, "2,5,3", "2,5"),
    "a single column cannot be turned": edge(
        "`sections_in`", as_it_is, "2\n5", "2,5", sections_in="columns"
    ),
    "a turned table may have a title of two cells": edge(
        "unfolded", lambda top: f"{top}\n{turned('Animal', ['S1', 'S2', 'S3'])}", "a,b", "a,b,c"
    ),
    "A1 to A4 are sections": edge(
        "unfolded", lambda n: turned("Animal", [f"A{k}" for k in numbers(n)]), 4, 3
    ),
    "three numbers head an animal's sections": edge(
        "unfolded", lambda n: turned("Animal", numbers(n)), 3, 2
    ),
    "four numbers head sections after any word": edge(
        "unfolded", lambda n: turned("Thing", numbers(n)), 4, 3
    ),
    "even numbers head sections after ID": edge(
        "unfolded", lambda last: turned("ID", [10, 20, last]), 30, 31
    ),
    "a sole label before the sections names the specimens": edge(
        "Specimen as specimen",
        as_it_is,
        turned("Thing", ["S1", "S2", "S3"]),
        across("Thing,Region,S1,S2,S3", ["a", "pons", 1, 3, 2], ["b", "pons", 2, 4, 1]),
    ),
}
MEASUREMENTS = {
    "large numbers under a kind of cells are areas": edge(
        "cells", lambda top: table("Section,Granule cells", numbers(), [9, top, 20]), 5000, 5001
    ),
    "varied numbers under Brain are areas": edge(
        "Brain as area",
        lambda cells: table("Section,Brain", numbers(), cells),
        [1.5, 2.5, 3.5, 2.5, 1.5],
        [1.5, 2.5, 2.5, 1.5],
    ),
    "serial numbers are no areas": edge(
        "refused", lambda low: table("Section,Foo", numbers(), [low, low + 5, low + 2]), 10**5, 1000
    ),
    "an unknown column may be the areas beside one other measurement": edge(
        "Foo as area",
        lambda others: table(f"Section,Foo,{others}", numbers(), AREAS, OTHERS, OTHERS),
        "Perimeter,Age",
        "Perimeter,Feret",
    ),
    "SE is an error up to half of the areas": edge(
        "SE as area", lambda share: beside("SE", [share * a for a in hump(7)], "JK"), 0.55, 0.45
    ),
    "three like columns may be sections": edge(
        "`sections_in`",
        lambda n: table("Section" + ",Area" * n, numbers(), *[AREAS] * n),
        3,
        2,
    ),
    "three bare columns may be sections": edge(
        "`sections_in`", lambda n: table("", *[AREAS] * n), 3, 2
    ),
    "two bare columns may be one with decimal commas": edge(
        "`decimal`", lambda n: table("", *[ZIGZAG] * n), 2, 3
    ),
    "small whole numbers are a score": edge(
        "columns_unused", lambda top: beside("Foo", [2, top, 1, 4], "Pons (mm2)"), 11, 10
    ),
    "a column that is nearly empty holds no areas": edge(
        "columns_unused",
        lambda n: beside("Foo", [*AREAS[:n], *[""] * (20 - n)], "Pons (mm2)"),
        3,
        2,
    ),
    "a column without a unit cannot choose between two": edge(
        "refused",
        lambda unit: table(
            f"Section,Rat 1 (mm2),Rat 2,Rat 3 ({unit})", numbers(), AREAS, OTHERS, AREAS
        ),
        "um2",
        "mm2",
    ),
    "a tilt of 3 degrees matters": edge("tilted_areas", lengths("MEAN(angle_AP)"), 3, 2),
    "an angle beyond 90 degrees is no tilt": edge(
        "tilted_areas", lengths("MEAN(angle_AP)"), 80, 100
    ),
    "a total has three rows above it": edge(
        "total_assumed", lambda cells: table("Area", cells), [2, 5, 3, 10], [2, 5, 7]
    ),
    "a total is the sum to a thousandth": edge(
        "total_assumed", lambda last: table("Area", [2, 5, 3, last]), 10.008, 10.012
    ),
}
PLACES = {
    "three coordinates make a position": edge(
        "position_header",
        lambda axes: table(
            ",".join([*(f"Position {a}" for a in axes), "Area"]), *[numbers()] * len(axes), AREAS
        ),
        "RAS",
        "RA",
    ),
    "images number the sections where every slice is 1": edge(
        "image_numbers",
        lambda slices: table("Label,Slice,Area", ["m_s1", "m_s2", "m_s3"], slices, AREAS),
        [1, 1, 1],
        [1, 1, 2],
    ),
    "a sole column holds areas though it only rises": edge(
        "Foo as area", as_it_is, table("Foo", numbers(7)), table("Foo,Bar", numbers(), AREAS)
    ),
    "the first of two columns may rise irregularly": edge(
        "first_column",
        lambda n: table("Foo,Bar" + ",Baz" * n, rising(1, 9, 1), AREAS, *[OTHERS] * n),
        0,
        1,
    ),
    "the first of three columns rises about evenly": edge(
        "first_column", lambda step: table("Foo,Bar,Baz", rising(1, step, 1), AREAS, OTHERS), 3, 4
    ),
    "a first column rises by about the spacing": edge(
        "first_column", lambda step: table("Foo,Area", rising(*[step] * 4), AREAS), 1.2, 1.4
    ),
    "four rows show that a column counts": edge(
        "counts_after_labels",
        lambda n: table("Animal,Foo,Area", cycle([17]), numbers(n), AREAS),
        4,
        3,
    ),
    "positions with a unit rise by half to twice the spacing": edge(
        "runs_with_sections", lambda step: beside("Stage Z (mm)", rising(*[step] * 4)), 1.8, 2.2
    ),
    "positions without a unit lie nearer to the spacing": edge(
        "runs_with_sections", lambda step: beside("Stage Z", rising(*[step] * 4)), 1.4, 1.7
    ),
    "unknown lengths rise by just the spacing": edge(
        "runs_with_sections", lambda step: beside("Foo (mm)", rising(*[step] * 4)), 1.02, 1.05
    ),
    "unknown numbers that rise by about the spacing are suspect": edge(
        "positions_unused", lambda g: beside("Foo", rising(g, g, 1.2 * g, g, 0.9 * g)), 1.2, 1.4
    ),
    "positions out of order have three values": edge(
        "positions_unused", lengths("Stage Z (mm)"), [5, 6, 7, 5, 6, 7], [5, 6, 5, 6, 5, 6]
    ),
    "positions are rescaled to reach 0.4 of the spacing": edge(
        "position_unit_assumed", lambda step: in_microns(rising(step, step)), 450, 350
    ),
    "positions are rescaled to reach 2.5 times the spacing": edge(
        "position_unit_assumed", lambda step: in_microns(rising(step, step)), 2400, 2600
    ),
    "rounding is no gap between positions": edge(
        "position_unit_assumed", lambda d: in_microns(rising(*[d, 1000 - d] * 3, d)), 6, 10
    ),
    "letters with up to four numbers each are slides": edge(
        "refused",
        lambda n: table("Section,Area", [f"{a}{k}" for a in "AB" for k in numbers(n)], ZIGZAG),
        4,
        5,
    ),
    "ranges mostly begin at different numbers": edge(
        "`thickness_column`",
        lambda cells: table("Slice,Area", cells, AREAS),
        ["1-2", "1-3", "4-6"],
        ["1-2", "1-3", "4-5", "4-6"],
    ),
    "most cells are ranges": edge(
        "`thickness_column`",
        lambda more: table("Slice,Area", ["1-2", "3-6", *more], AREAS),
        ["end"],
        ["end", "tip"],
    ),
    "ranges under an unknown header mostly touch": edge(
        "refused", lambda last: named_rows(["1-2", "3-6", "7-8", last]), "9-12", "11-12"
    ),
}
GAPS = {
    name: edge("positions_like_gaps", make, inside, outside)
    for name, (make, inside, outside) in {
        "three equal positions": (distances, [2, 2, 2], [2, 2]),
        "two values in turn": (distances, [1, 3, 1, 3], [1, 3, 1]),
        "values that do not only rise": (distances, [1, 3, 2, 4], [1, 2, 3, 4]),
        "none far above the others": (lambda x: distances([1, x, 1.1, 0.9, 1.05]), 8, 9),
        "none far below the others": (lambda x: distances([1, x, 1.1, 0.9, 1.05]), 0.3, 0.2),
        "repeats within a narrow range": (lambda x: distances([1, x, 1.1, 1]), 2.4, 2.6),
        "repeats that are uneven": (lambda x: distances([2, 3, x, 2]), 4.6, 4.4),
        "shuffled and far from even": (lambda x: distances([2, x, 3], [2, x, 3]), 5.6, 5.4),
    }.items()
}
THICKNESS, UNKNOWN = lengths("Thickness (mm)"), lengths("Foo (mm)")
LENGTHS = {
    "slabs are at least 0.45 spacings thick": edge(
        "refused", lambda x: THICKNESS([x] * 4 + [0.9] * 3), 0.5, 0.4
    ),
    "slabs are at most 2.5 spacings thick": edge(
        "refused", lambda x: THICKNESS([x] * 4 + [4.5] * 3), 2.4, 2.6
    ),
    "slabs differ more than mounted sections do": edge(
        "refused", lambda x: THICKNESS([0.7] * 4 + [x] * 3), 1.12, 0.98
    ),
    "a knife has few settings": edge(
        "refused", lambda last: UNKNOWN([1, 1, 0.8, 0.8, 0.6, last]), 0.6, 0.7
    ),
    "a knife has at most four settings": edge(
        "refused", lambda last: UNKNOWN([1, 0.9, 0.8, 0.7, last] * 2), 0.7, 0.6
    ),
    "a knife's settings differ by a tenth": edge(
        "refused", lambda x: UNKNOWN([1] * 4 + [x] * 3), 1.15, 1.05
    ),
    "a thickness near the spacing is asked about": edge("thickness_unused", THICKNESS, 0.85, 0.75),
    "a thickness of a dozen spacings is not": edge("thickness_unused", THICKNESS, 11, 13),
    "unknown lengths a little below the spacing": edge("gaps_unused", UNKNOWN, 0.75, 0.65),
    "unknown lengths a little above the spacing": edge("gaps_unused", UNKNOWN, 1.3, 1.5),
    "unknown lengths that vary like gaps": edge(
        "gaps_unused", lambda x: UNKNOWN([1.02, x, 1.04, 1.1, 1.03]), 0.3, 0.25
    ),
    "gaps differ from the spacing": edge("gaps_unused", lengths("Gap (mm)"), 1.006, 1.004),
}
LABELS = {
    "an ID that rows share names specimens": edge(
        "ID as specimen",
        lambda ids: table("ID,Section,Area", ids, numbers(), AREAS),
        "aabb",
        "aabbc",
    ),
    "regions that vary outrank a better header": edge(
        "Name as region",
        lambda regions: table(
            "Region,Name,Section,Area", regions, cycle(REGIONS[:2]), "1122", AREAS
        ),
        "aaaa",
        "abab",
    ),
    "names of outlines recur": edge(
        "Label as region",
        lambda names: table("Label,Slice,Area", [f"a:{n}" for n in names], "11223", AREAS),
        "xyxy",
        "xyxyz",
    ),
    "many numbered outlines are no regions": edge(
        "Label as region",
        lambda n: table(
            "Label,Slice,Area", [f"a:r{k}" for k in numbers(n)] * 2, "1" * n + "2" * n, ZIGZAG
        ),
        4,
        5,
    ),
    "up to six raters": edge("nearly_equal_areas", lambda n: traced(raters=n), 6, 7),
    "raters share three sections": edge("nearly_equal_areas", lambda n: traced(sections=n), 3, 2),
    "raters agree to a fifth": edge("nearly_equal_areas", lambda x: traced(share=x), 0.15, 0.25),
    "a mark of holes has two values": edge(
        "`group_by`", lambda last: beside("Kind", ["outer", "hole", "outer", last]), "outer", "torn"
    ),
    "up to thirty numbers are codes": edge(
        "added_across",
        lambda n: table(
            "Section,Foo,Area", [k // 2 for k in range(64)], cycle(numbers(n)), cycle(AREAS)
        ),
        30,
        31,
    ),
    "a stray name stands beside three rows": edge(
        "stray_name", lambda ids: table("Animal,Section,Area", ids, numbers(), AREAS), "aaab", "aab"
    ),
    "images of specimens have two rows each": edge(
        "images_as_sections", lambda ids: images([f"mouse{k}" for k in ids]), "112233", "11223"
    ),
    "a profile has four rows": edge("images_as_sections", lambda n: profiles([hump(n)] * 3), 4, 3),
    "most images have a profile": edge(
        "images_as_sections", lambda n: profiles([hump(4)] * n + [ZIGZAG[:4]] * (5 - n)), 4, 3
    ),
    "six sections show that two slides join up": edge(
        "refused", two_slides, [1, 4, 9, 8, 3, 1], [1, 4, 9, 4, 1]
    ),
    "slides that join up have little detour": edge(
        "refused", lambda dip: two_slides([1, 11, 11, 11 - dip, 11, 1]), 3.5, 4.5
    ),
    "one name has nothing to join up with": edge(
        "numbering_continues",
        as_it_is,
        two_slides([1, 9, 4, 3, 2, 1]),
        images([f"x_s{k}" for k in numbers(6)], hump(6)),
    ),
}
NO_STACK = {
    "three varied names are a list": edge("refused", lambda n: named_rows(REGIONS[:n]), 3, 2),
    "nearly every row of a list has a name": edge(
        "refused", lambda n: named_rows([*REGIONS[:n], *[""] * (10 - n)]), 9, 8
    ),
    "most names of a list differ in their words": edge(
        "refused", named_rows, ["pons1", "pons2", "uvula"], ["pons1", "pons2", "uvula1", "uvula2"]
    ),
    "five named rows may be a profile": edge(
        "refused", lambda n: named_rows(REGIONS, hump(n)), 4, 5
    ),
    "level areas are a profile": edge(
        "refused", lambda x: named_rows(REGIONS, [1, x] * 3), 1.6, 1.4
    ),
    "three rising numbers under Sections are no counts": edge(
        "refused",
        lambda n: table("Thing,Sections,Area,Volume", REGIONS, numbers(n), AREAS, OTHERS),
        2,
        3,
    ),
    "regions on one image have few rows each": edge(
        "refused",
        lambda n: table("Image,Region,Area", ["scan"] * n, cycle(REGIONS[:2]), ZIGZAG),
        6,
        7,
    ),
    "one row of two areas is one section": edge(
        "`sheet`", as_it_is, "Pons,Uvula\n2.5,3.5", "Pons,Uvula,Tectum\n2.5,3.5,1.5"
    ),
    "a summary of three columns may be turned": edge(
        "`sections_in`",
        lambda n: table(",".join(["Animal", *REGIONS[:n]]), "abcd", *[ZIGZAG] * n),
        3,
        2,
    ),
    "three numbered columns may be sections": edge(
        "sections_may_be_columns",
        lambda n: across(",".join(["S1", "S3", "S2"][:n]), [1, 6, 2][:n], [2, 7, 1][:n]),
        3,
        2,
    ),
    "two full rows show which way a table runs": edge(
        "sections_may_be_columns", lambda last: across("S1,S3,S2", [1, 6, 2], [2, 7, last]), 1, ""
    ),
    "unnamed columns vary twice as much as the rows": edge(
        "sections_may_be_columns",
        lambda s: across("Pons,Uvula,Tectum", [1, 4, 1], [1 + s, 4 + s, 1 + s]),
        1.8,
        2.2,
    ),
}
EDGES = WHERE_THE_TABLE_IS | MEASUREMENTS | PLACES | GAPS | LENGTHS | LABELS | NO_STACK


@pytest.mark.parametrize("name", EDGES)
def test_the_reading_changes_at_the_edge(name):
    sign, inside, outside, options = EDGES[name]
    assert sign in seen(inside, **options)
    assert sign not in seen(outside, **options)


def column(cells, header="Foo"):
    return Column(1, header, read_header(header), tuple(map(str, cells)))


def is_statistic(header, cells, *others):
    return patterns.is_a_statistic(column(cells, header), list(map(column, others)))


def has_trend(cells, sections):
    found = patterns.trends([column(cells)], [column(AREAS)], [""] * len(cells), sections)
    return any(trend for _, trend in found)


def specimens_in(*titles):
    return {stem for stem, _ in names.numbers_in_names(titles).values()}


def on_two_dates(count):
    first = [f"r1_2030-01-02_s{k}" for k in (10, 20, 30)[:count]]
    return specimens_in(*first, *(f"r1_2030-03-02_s{k}" for k in (13, 16, 19)[:count]))


def splits_pairs(split):
    cells = "ab" * split + "aa" * (5 - split)
    return patterns.splits_sections(column(cells), [[k, k + 1] for k in range(0, 10, 2)])


def follows(count, against):
    areas = [*numbers(count + 1 - against), *(0.5 / k for k in numbers(against))]
    return patterns.moves_with(numbers(count + 1), areas)


PATTERNS = {
    "most": (patterns.most, [1, 1, 0], [1, 1, 0, 0]),
    "a hump rises by half": (lambda top: patterns.is_a_hump([1, top, 1]), 1.6, 1.4),
    "a hump dips little": (lambda low: patterns.is_a_hump([0, 10, low, 10, 0]), 8, 7),
    "three moves show a likeness": (lambda n: follows(n, 0), 3, 2),
    "nearly all moves agree": (lambda n: follows(6, n), 1, 2),
    "linear": (lambda gap: Trend([1, gap], [1, 1]).linear, 1.0005, 1.002),
    "even": (lambda gap: Trend([1, gap], [1, 1]).even, 2.9, 3.1),
    "agrees with the spacing": (
        lambda gap: Trend([gap, gap], [1, 1]).agrees_with(TableOptions(spacing=1)),
        1.004,
        1.006,
    ),
    "a section has one position": (
        lambda again: has_trend([1000, again, 2000, 3000, 4000], [1, 1, 2, 3, 4]),
        1000.8,
        1001.2,
    ),
    "a trend has three sections": (
        lambda n: patterns.trend_of(column(numbers(n)), [""] * n, numbers(n)),
        3,
        2,
    ),
    "an unknown trend has four sections": (lambda n: has_trend(numbers(n), numbers(n)), 4, 3),
    "a label splits most sections": (splits_pairs, 3, 2),
    "a stack has two rows": (lambda cells: patterns.splits_further(column(cells)), "aabb", "aabbc"),
    "a block has three rows": (
        lambda cells: patterns.in_blocks(column(cells), range(len(cells))),
        "aaabbb",
        "aaabb",
    ),
    "a CV in per cent": (lambda cv: is_statistic("CV", [cv], [1], [2], [3]), 50, 60),
    "half of a total's rows add up": (
        lambda second: is_statistic("Total", [3, second, 9, 9], [1] * 4, [2] * 4),
        3,
        9,
    ),
    "a total is right to 3%": (
        lambda total: is_statistic("Total", [total], [40], [60]),
        102.5,
        104,
    ),
    "a total is rounded": (lambda total: is_statistic("Total", [total], [0.054]), 0.05, 0.052),
    "numbers run on over a lost section": (lambda k: names.continues([1, 2, 3], [k, k + 1]), 5, 6),
    "a series on its own date has three sections": (lambda n: len(on_two_dates(n)) == 2, 3, 2),
    "five values make the last number the section's": (
        lambda n: specimens_in(*(f"m{m}_{k}" for m in numbers(8) for k in numbers(n))),
        5,
        4,
    ),
    "S numbers samples before a longer series": (
        lambda n: "S1" in specimens_in(*(f"S{m}_00{k}" for m in (1, 2) for k in numbers(n))),
        3,
        2,
    ),
}


@pytest.mark.parametrize("name", PATTERNS)
def test_the_pattern_ends_at_the_edge(name):
    holds, inside, outside = PATTERNS[name]
    assert holds(inside)
    assert not holds(outside)


@pytest.mark.parametrize(("header", "error"), [("SD", 3), ("Variance", 9), ("Error (%)", 15)])
def test_errors_become_variances(header, error):
    assert variances_in(column([], header), [error], [20], None) == pytest.approx([9])
