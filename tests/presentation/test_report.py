"""The report, read as a document and checked against the reply that it was made from."""

import re
from html.parser import HTMLParser

import numpy as np
import pytest
from scipy.stats import ttest_ind

from cavalieri import estimate_segmentation, estimate_table
from cavalieri.version import __version__
from tests.presentation.support import HOSTILE, study_table


class Document(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.rows, self.text, self._cell = [], [], "", False
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))
        if tag == "tr":
            self.rows.append([])
        elif tag in ("td", "th"):
            self.rows[-1].append("")
            self._cell = True

    def handle_endtag(self, tag):
        self._cell &= tag not in ("td", "th")

    def handle_data(self, data):
        self.text += data
        if self._cell:
            self.rows[-1][-1] += data

    def row(self, *start):
        return next(row for row in self.rows if tuple(row[: len(start)]) == start)

    @property
    def figures(self):
        return sum(tag == "figure" for tag, _ in self.tags)


@pytest.fixture
def report(tmp_path):
    def make(files, **options):
        reply = estimate_table(files, report=tmp_path / "report.html", **options)
        return reply, Document((tmp_path / "report.html").read_text("utf-8"))

    return make


def number(cell):
    return float(cell.replace(",", ""))


def test_one_stack_in_a_readable_unit_with_its_inputs(report):
    table = b"Section,Area (um2)\n1,1e6\n7,3e6\n13,lost\n19,4e6\n25,2e6\n31,1e6\n"
    reply, page = report({"rat 1.csv": table}, cut_thickness="40um")
    shown = number(re.search(r"Result([\d.]+) mm³", page.text)[1])
    best = reply.results[0].best
    assert shown == pytest.approx(best.volume / 1e9, abs=best.standard_error / 1e10)
    assert shown == pytest.approx(0.24 * 14.5, rel=0.05)
    assert page.row("Sections")[1] == "5 measured, 1 lost"
    assert page.row("Files")[1] == "rat 1.csv"
    assert re.fullmatch(r"cut_thickness=40(\.0)? ?um", page.row("Options")[1])
    assert page.rows[-1][-1] == "1,000,000; 3,000,000; lost; 4,000,000; 2,000,000; 1,000,000"
    assert f"Cavalieri {__version__}" in page.text
    for warning in reply.results[0].warnings:
        assert warning.message.replace("`", "") in page.text


def test_a_unit_that_was_asked_for_is_kept(report):
    _, page = report({"a.csv": study_table()}, cut_thickness=40, volume_unit="um3")
    assert "CA1 volume (×10⁹ µm³)" in page.text
    assert "mm³" not in page.text


def test_a_study_has_its_comparison_figures_and_methods(report):
    reply, page = report({"mice.csv": study_table()}, cut_thickness=40)
    volumes = [result.best.volume / 1e9 for result in reply.results]
    test = ttest_ind(volumes[3:], volumes[:3], equal_var=False)
    row = page.row("CA1", "KO", "WT")
    assert number(row[3]) == pytest.approx((sum(volumes[3:]) - sum(volumes[:3])) / 3, abs=0.006)
    assert number(row[-1]) == pytest.approx(test.pvalue, rel=0.006)
    assert page.figures == 3 + 6
    assert reply.methods.partition("\n")[0] in page.text


def test_fractions_are_drawn_and_listed(report):
    table = {"mice.csv": study_table(regions=("Brain", "CA1"))}
    _, page = report(table, cut_thickness=40, reference_region="Brain")
    assert "CA1 fraction (%)" in page.text
    assert number(page.row("m00", "CA1")[3]) == pytest.approx(50, abs=1.5)


def test_the_authors_folders_are_left_out(report):
    files = {f"C:\\Users\\me\\{name}\\areas.csv": study_table((name,)) for name in ("WT", "WT2")}
    _, page = report(files, cut_thickness=40)
    assert page.row("Files")[1] == "WT/areas.csv, WT2/areas.csv"
    assert "Users" not in page.text


def test_cells_are_never_called_volumes(report):
    table = {"cells.csv": study_table(values="Cells")}
    reply, page = report(table, every=6, frame_area=2500, grid_area=40000)
    assert number(page.row(reply.numbers[0].id)[2]) == pytest.approx(reply.numbers[0].number, 0.01)
    assert "Number of cells by condition" in page.text
    assert not re.search("Volume|Section area|³", page.text)


def test_hundreds_of_regions_are_all_listed_and_few_are_drawn(report):
    regions = [f"Region {k}" for k in range(200)]
    reply, page = report({"atlas.csv": study_table(("WT",), regions)}, cut_thickness=40)
    assert {result.id for result in reply.results} <= {row[0] for row in page.rows}
    assert page.figures <= 49
    assert "the first 8 of 200 regions" in page.text
    assert "6,000 sections are too many to list" in page.text


def test_a_failed_specimen_is_named_and_spoils_no_other(report):
    table = study_table() + b"broken,KO,CA1,A,1,-5\nbroken,KO,CA1,A,7,8\n"
    _, page = report({"mice.csv": table}, cut_thickness=40)
    assert re.search(r'No result: "broken', page.text)
    assert page.row("CA1", "KO")[2] == "3"
    assert next(row for row in page.rows if "error" in row)[-1] == "1"  # that of its warning


def test_names_stay_text_and_nothing_is_fetched(report):
    table = study_table((HOSTILE, "野生型"), ("`" + HOSTILE, "</style></title>"), ("A", HOSTILE))
    _, page = report({"<img src=x onerror=alert(1)>.csv": table}, cut_thickness=40)
    assert HOSTILE in page.text
    assert not {tag for tag, _ in page.tags} & {"script", "img", "link", "a"}
    assert not [a for _, found in page.tags for a in found if re.match("on|src|href|style", a)]


def sections(areas):
    return "\n".join(["Section,Area (mm2)", *(f"{k},{a}" for k, a in enumerate(areas, 1))]).encode()


SLIP = [0.9, 2, 3.1, 3.8, 0, 4.5, 3.9, 2.7, 1.8, 0.8]


def test_an_accepted_warning_stays_with_its_mark_in_the_figure(report):
    reply, page = report({"a.csv": sections(SLIP)}, spacing=1, accept="suspect_section")
    (warning,) = (w for w in reply.results[0].warnings if w.code == "suspect_section")
    assert f"accepted): {warning.message.replace('`', '')}" in page.text
    assert "The ringed section" in page.text


def test_slabs_are_named_and_drawn(report):
    _, page = report({"a.csv": sections([38, 55, 66, 70, 64, 52])}, spacing=2, closed_ends="slabs")
    assert "690" in page.text
    assert "Areas of 6 slabs" in page.text


def test_a_study_states_its_design_its_pooling_and_each_columns_rule(report):
    reply, page = report({"mice.csv": study_table()}, cut_thickness=40)
    assert reply.design.sentence in page.text
    assert "Tracing error was pooled" in page.text
    assert [page.row(role.column)[3] for role in reply.reading.roles[:2]] == [
        role.rule for role in reply.reading.roles[:2]
    ]
    _, alone = report({"mice.csv": study_table()}, cut_thickness=40, pool_noise=False)
    assert "pooled" not in alone.text


def test_a_formula_is_listed_and_drawn_however_many_regions_there_are(report):
    table = {"mice.csv": study_table(regions=[f"R{k}" for k in range(10)])}
    _, page = report(table, cut_thickness=40, derive="Half = R1 / R0")
    assert number(page.row("m00", "WT")[2]) == pytest.approx(0.5, abs=0.02)
    assert "Ratio by condition: Half" in page.text
    assert "the first 8 of 10 regions" in page.text


def test_many_warnings_follow_the_results_and_a_suspect_profile_is_always_drawn(report):
    good = [0, 1, 2, 3, 4, 4, 3, 2, 1, 0]
    stacks = [good] * 30 + [[(k + 1) * area for area in SLIP] for k in range(9)]
    rows = (f"m{m},{k},{a}" for m, areas in enumerate(stacks) for k, a in enumerate(areas, 1))
    _, page = report({"a.csv": "\n".join(["Animal,Section,Area (mm2)", *rows]).encode()}, spacing=1)
    assert page.text.index("listed after the results") < page.text.index("Results")
    assert page.text.index("Results") < page.text.index("far less than")
    assert page.text.count("The ringed section") == 2 * 9  # in the figure, and in its caption
    assert "24 of 39 are drawn" in page.text


@pytest.mark.parametrize("labels", [[1], [1, 2]])
def test_the_drawn_sections_stand_beside_each_profile(tmp_path, labels):
    image = np.zeros((12, 16, 16), dtype=np.uint8)
    for label in labels:
        image[2:10, 2:8, 6 * label - 4 : 6 * label] = label
    estimate_segmentation(image, voxel_size="1,1,1mm", report=tmp_path / "report.html")
    html = (tmp_path / "report.html").read_text("utf-8")
    figures = re.findall(r'<figure class="(\w+)"><svg[^>]*><title>(Area profile|Drawn sec)', html)
    assert figures == [("half", "Area profile"), ("half", "Drawn sec")] * len(labels)
