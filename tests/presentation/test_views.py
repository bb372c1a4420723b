"""Views: how they round, what they gather, and that every door shows the same."""

import re
from html import unescape
from html.parser import HTMLParser

import pytest
from hypothesis import given
from hypothesis import strategies as st

import cavalieri
from cavalieri.cli import main
from cavalieri.common.messages import Aside, Choice, Measure, Name, Share, say
from cavalieri.presentation.numbers import column_rounding, percent_column
from cavalieri.presentation.page.printer import PagePrinter
from cavalieri.presentation.printing.html import HtmlPrinter, html
from cavalieri.presentation.views.concerns import concerns, sentence
from cavalieri.presentation.views.findings import Findings
from cavalieri.presentation.views.results import results_table
from cavalieri.presentation.views.scatter import sampling_advice
from cavalieri.presentation.views.summary import tables
from tests.presentation.support import study_table
from tests.support import ROOT

EXAMPLE = ROOT / "examples/two-conditions.csv"
WHOLE, CUT_OFF = [0, 2, 5, 6, 5, 2, 0], [5, 6, 7, 7, 6, 5, 5]


def text_of(markup):
    return " ".join(unescape(re.sub("<[^>]+>", " ", markup)).replace("−", "-").split())


def column(*cells):
    text = column_rounding(cells)
    return [text(*cell) for cell in cells]


def findings_of(stacks):
    rows = (f"{names},{k},{a}" for names, areas in stacks.items() for k, a in enumerate(areas))
    table = "\n".join(["Animal,Region,Position (mm),Area (mm2)", *rows])
    return Findings.of(cavalieri.estimate_table(table.encode()).model_dump(), keep_unit=True)


def test_a_column_has_one_precision():
    assert column((4.7, 0.11), (3.736, 0.04), (3.9, 0.05)) == ["4.700", "3.736", "3.900"]
    assert column((4.7, 0.11), (3.736, 0.04), (0, 0), (3.9, 0.2)) == [
        "4.70",
        "3.74",
        "0.00",
        "3.90",
    ]
    assert column((7798, 172), (7156, 641)) == ["7,800", "7,160"]


def test_only_a_row_that_would_vanish_keeps_its_own_precision():
    assert column((62.66, 1.5), (53.28, 1.2), (0.00123, 0.0002)) == ["62.66", "53.28", "0.00123"]


def test_a_large_value_gets_no_meaningless_digits_from_small_ones():
    assert column((28.999, 0.58), (0.2338, 0.023), (0.01234, 0.0011), (0.0021, 0.0012)) == [
        "29.00",
        "0.234",
        "0.0123",
        "0.0021",
    ]


@given(st.lists(st.tuples(st.floats(1e-5, 1e12), st.floats(1e-4, 1)), min_size=1, max_size=9))
def test_no_value_in_a_column_is_rounded_to_nothing_or_far_off(rows):
    cells = [(value, value * ce) for value, ce in rows]
    for (value, error), text in zip(cells, column(*cells), strict=True):
        assert abs(float(text.replace(",", "")) - value) <= max(error, 0.05 * value) * 1.001


@pytest.mark.parametrize(
    ("shares", "signed", "texts"),
    [
        ([0.12, 0.045, None], False, ["12.0%", "4.5%", "-"]),
        ([0.12, 0.45], False, ["12%", "45%"]),
        ([0.0024, 0.0081], False, ["0.24%", "0.81%"]),
        ([0.0001, 0.02, 0], False, ["< 0.1%", "2.0%", "0.0%"]),
        ([-0.3656, 0.0011], True, ["-36.6%", "+0.1%"]),
    ],
)
def test_percentages_share_their_precision(shares, signed, texts):
    assert percent_column(shares, signed) == texts


def test_sampling_advice_takes_the_mean_share_of_each_region():
    def rows(region, *shares):
        return [{"region": region, "condition": "a", "sampling_share": s} for s in shares]

    assert re.search(
        "about 16% .* more specimens will gain", sampling_advice(rows(None, 0.02, 0.3))
    )
    first, second = sampling_advice(rows("Infarct", 0.003) + rows("Ipsi", 1.6, 2)).split(". ")
    assert re.search('under 1% .* "Infarct": more specimens', first)
    assert re.search('explain all .* "Ipsi": sampling each', second)
    assert not sampling_advice(rows(None, None))


def test_an_outcome_that_can_be_negative_gets_no_percentage_of_its_mean():
    table = study_table(regions=("A", "B"))
    formulas = ["Signed = A - 2 * B", "Sum = A + B"]
    reply = cavalieri.estimate_table(table, spacing=9, derive=formulas).model_dump()
    findings = Findings.of(reply, keep_unit=True)
    for outcome, dashes in (("Signed", True), ("Sum", False)):
        means, tests = tables(findings, [outcome])[:2]
        for shown, heading in ((means, "CV"), (means, "CE"), (tests, "Relative")):
            assert (shown.rows[0][shown.head.index(heading)] == "-") == dashes


def test_a_doubt_marks_the_results_that_it_singles_out():
    def marks(*stacks):
        findings = findings_of({f"m{k},A": areas for k, areas in enumerate(stacks)})
        return [row[-1] for row in results_table(findings).rows]

    assert marks(WHOLE, CUT_OFF, CUT_OFF) == ["", "!", "!"]
    assert marks(CUT_OFF, CUT_OFF) == ["", ""]
    assert marks(CUT_OFF) == ["!"]


def test_a_doubt_about_a_whole_region_names_the_region():
    shapes = {"Lesion": WHOLE, "Cord": CUT_OFF}
    findings = findings_of({f"m{k},{r}": a for k in range(6) for r, a in shapes.items()})
    (doubt,) = (c for c in concerns(findings.reply, findings.results) if c.code == "truncated")
    assert len(doubt.names) == 6
    assert sentence(doubt).startswith('"Cord", in every specimen: ')


def test_each_door_names_an_option_in_its_own_way():
    from cavalieri.cli.terminal import in_flags

    message = say(
        "{} is {}: set `closed_ends` to {}, or `dropout` to {}{}.",
        *(Name("`every` um2"), Measure(40, "um2"), Choice("closed_ends", "low"), Share(0.05)),
        Aside(say(", or `accept` it")),
    )
    assert in_flags(message) == (
        '"`every` um2" is 40 um2: set --closed-ends to "low", or --dropout to 0.05, or --accept it.'
    )
    assert "40 µm²: set <code>closed_ends</code>" in html(HtmlPrinter().view([message]))
    assert html(PagePrinter().view([message])) == (
        '<p>“`every` um2” is 40 µm²: set “<span data-option="closed_ends">closed_ends</span>” to '
        '“<span data-option="closed_ends" data-value="low">low</span>”, or '
        '“<span data-option="dropout">dropout</span>” to 5%.</p>'
    )


def test_all_four_doors_show_the_same_numbers_and_sentences(client, capsys, tmp_path):
    report = tmp_path / "report.html"
    assert main(["estimate", str(EXAMPLE), "--spacing", "0.24", "--report", str(report)]) == 0
    reply = cavalieri.estimate_table(EXAMPLE, spacing=0.24)
    page = client.post("/view/estimate?spacing=0.24", content=EXAMPLE.read_bytes()).json()["html"]
    doors = [" ".join(capsys.readouterr().out.split())]
    doors += map(text_of, (reply._repr_html_(), report.read_text("utf-8"), page))
    test = reply.comparisons[1]
    row = "Hippocampus KO WT {:.2f} {:.2f} to {:.2f}".format(test.difference, *test.interval)
    advice = sampling_advice(reply.model_dump()["conditions"])
    for text in doors:
        for words in (row, advice, reply.design.sentence, "Tracing error was pooled"):
            assert words in text


def tags_of(markup):
    found, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, named: found.append((tag, dict(named).get("data-option")))
    parser.feed(markup)
    return found


@pytest.mark.parametrize("route", ["/view/estimate", "/v1/tables/estimate"])
def test_no_name_adds_an_element_or_an_option_to_the_page_or_the_report(client, route):
    def shown(name):
        table = study_table((f"{name}1", f"{name}2"), (f"{name}3", f"{name}4"), (f"{name}5", "B"))
        table = table.replace(b"m00", b"m`axis`" if "`" in name else b"m'axis'")
        options = {"spacing": 9, "control": f"{name}2", "reference_region": f"{name}3"}
        options |= {"derive": f"{name}6 = 2 * [{name}4]"}
        options |= {"show_region": f"{name}4"} if "view" in route else {"format": "html"}
        files = {"file": (f"{name}.csv", table)}
        reply = client.post(route, params=options, files=files).raise_for_status()
        return reply.json()["html"] if "view" in route else reply.text

    name = "<b>`every`{0}&amp;"
    hostile, plain = shown(name), shown("abcdefghijklmnopqr")
    assert f"{name}1 against {name}2" in unescape(hostile)

    def kinds(markup):
        return [tag for tag in tags_of(markup) if tag[0] in ("b", "code", "span")]

    assert kinds(hostile) == kinds(plain)
