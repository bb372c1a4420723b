"""Four kinds of study, each from its files to a figure and a methods paragraph, in Chromium."""

import csv
import struct
import zlib
from io import BytesIO
from math import pi
from xml.etree.ElementTree import fromstring

import pytest
from matplotlib.image import imread
from playwright.sync_api import expect
from scipy.stats import ttest_ind, ttest_rel

import cavalieri
from tests.reading.segmentations.support import sparse_roi_set
from tests.web.browsing import (
    cells,
    choose,
    click,
    cut_at,
    download,
    enter,
    fact,
    field,
    first_screen,
    number,
    settle,
    unfold,
)
from tests.web.study_files import MICE, areas, before_and_after, stroke_study, write_study

pytestmark = pytest.mark.slow


def png_chunks(content):
    chunks, place = {}, 8
    while place < len(content):
        (size,) = struct.unpack_from(">I", content, place)
        body = content[place + 4 : place + 8 + size]
        assert struct.unpack_from(">I", content, place + 8 + size) == (zlib.crc32(body),)
        chunks[body[:4]] = body[4:]
        place += size + 12
    return chunks


def figure_and_methods(page):
    """Returns the words of the first figure as it is saved, and the methods as they are copied."""
    settle(page)
    with page.expect_download() as started:
        page.locator("#answer").get_by_role("button", name="SVG").first.click()
    click(page, "Copy methods")
    words = list(fromstring(started.value.path().read_bytes()).itertext())
    return words, page.evaluate("navigator.clipboard.readText()")


def test_the_walk_through(page, tmp_path):
    page.locator("#file").set_input_files(write_study(tmp_path))
    cut_at(page, "40", "6")

    volumes = {mouse: 0.24 * sum(areas(mouse).values()) for mouse in MICE}
    ko, wt = ([v for mouse, v in volumes.items() if kind in mouse] for kind in ("KO", "WT"))
    welch = ttest_ind(ko, wt, equal_var=False)
    expect(page.locator(".headline")).to_contain_text("KO against WT")
    settle(page)
    for part in ("#understood", ".headline", "#answer svg"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)
    seen = first_screen(page)
    assert seen["words"] < 250
    assert seen["controls"] < 25
    difference = number(page.locator(".big").inner_text())
    assert difference == pytest.approx((sum(ko) - sum(wt)) / 3, abs=0.006)
    interval = [number(end) for end in fact(page, "95% interval").split(" to ")]
    assert interval == pytest.approx(list(welch.confidence_interval()), abs=0.006)
    assert number(fact(page, "p (Welch)")) == pytest.approx(welch.pvalue, rel=0.006)
    shown = {row[0]: number(row[2]) for row in cells(page.locator("#each"))}
    assert shown == pytest.approx(volumes, abs=0.006)
    expect(page.locator("#questions")).to_have_count(0)

    drawing = fromstring(download(page, "SVG of “Volume by condition”"))
    assert {*MICE, "WT", "KO", "Volume (mm³)"} <= set(drawing.itertext())
    picture = download(page, "PNG of “Volume by condition”")
    assert (imread(BytesIO(picture))[..., :3].mean(axis=2) < 0.5).mean() > 0.005  # it has ink
    png = png_chunks(picture)
    assert struct.unpack_from(">I", png[b"IHDR"]) == (round(int(drawing.get("width")) / 96 * 600),)
    assert struct.unpack(">IIB", png[b"pHYs"]) == (23622, 23622, 1)  # 600 to the inch

    page.get_by_label("Bars").select_option("sem")
    expect(page.locator("#answer figcaption")).to_contain_text("SEM")
    page.get_by_label("Axis from zero").check()
    assert "0" not in drawing.itertext()
    assert "0" in fromstring(download(page, "SVG of “Volume by condition”")).itertext()

    head, *rows = csv.reader(
        download(page, "Table for Prism or Excel").decode("utf-8-sig").splitlines()
    )
    assert "mm³" in head[2]
    assert {row[0]: float(row[2]) for row in rows} == pytest.approx(volumes, abs=0.006)

    click(page, "Copy methods")
    methods = page.evaluate("navigator.clipboard.readText()")
    for words in ("3 and 3", "40 µm", "1 in 6", "Welch", "Gundersen"):
        assert words in methods
    report = download(page, "Report").decode()
    assert "WT3.csv" in report
    assert methods[:60] in report


def test_a_blinded_stroke_study_in_slabs(page):
    tables, key, volumes = stroke_study()
    choose(page, **tables)
    enter(page, "Spacing", "2000")
    click(page, "These are slabs")
    expect(page.locator("#understood")).to_contain_text("stands for a slab")
    expect(page.locator("#questions")).to_have_count(0)

    unfold(page, "conditions")
    with page.expect_file_chooser() as chooser:
        click(page, "Add a key file")
    rows = "\n".join(["Animal,Treatment", *map(",".join, key.items())])
    chooser.value.set_files({"name": "key.csv", "mimeType": "text/csv", "buffer": rows.encode()})
    expect(page.locator("#understood")).to_contain_text("4 and 4")

    form = unfold(page, "outcomes")
    form.get_by_role("combobox", name="Outcome").select_option(
        label="An infarct corrected for oedema"
    )
    for part, region in (("Infarct", "Infarct"), ("Healthy", "Contra"), ("Injured", "Ipsi")):
        form.get_by_role("combobox", name=part).select_option(label=region)
    click(page, "Add this outcome")
    expect(page.locator("#results h2")).to_have_text("Corrected infarct")
    expect(page.locator(".about")).to_have_text("Drug against Vehicle")

    corrected = {rat: v["Infarct"] * v["Contra"] / v["Ipsi"] for rat, v in volumes.items()}
    drug, vehicle = (
        [corrected[r] for r in key if key[r] == given] for given in ("Drug", "Vehicle")
    )
    difference = (sum(drug) - sum(vehicle)) / 4
    assert number(page.locator(".big").inner_text()) == pytest.approx(difference, abs=0.6)
    welch = ttest_ind(drug, vehicle, equal_var=False).pvalue
    assert number(fact(page, "p (Welch)")) == pytest.approx(welch, rel=0.006)
    words, methods = figure_and_methods(page)
    assert {"Vehicle", "Drug", *key} <= set(words)
    for said in ("slab", "Corrected infarct", "Welch"):
        assert said in methods
    assert "random start" not in methods


def test_a_study_before_and_after(page):
    table, volumes = before_and_after()
    choose(page, scans=table)
    expect(page.locator("#understood")).to_contain_text("6 specimens")
    expect(page.locator(".about")).to_have_text("after against before")
    paired = ttest_rel(volumes["after"], volumes["before"])
    assert number(fact(page, "p (paired)")) == pytest.approx(paired.pvalue, rel=0.006)
    interval = [number(end) for end in fact(page, "95% interval").split(" to ")]
    assert interval == pytest.approx(list(paired.confidence_interval()), abs=0.06)
    words, methods = figure_and_methods(page)
    assert {"before", "after"} <= set(words)
    assert "paired" in methods
    assert "12 specimens" not in " ".join([*words, methods])


def test_a_folder_of_sparse_roi_sets_with_their_key(page, tmp_path):
    sizes = {"a": 1, "b": 0.7, "c": 1.1, "d": 0.8, "e": 0.95, "f": 0.72}
    for name, size in sizes.items():
        sparse_roi_set(tmp_path / f"{name}.zip", size)
    key = (f"{name},{'WT' if size > 0.9 else 'KO'}" for name, size in sizes.items())
    (tmp_path / "key.csv").write_text("\n".join(["Animal,Genotype", *key]))
    page.locator("#folder").set_input_files(tmp_path)
    expect(page.get_by_role("heading", name="What is the scale?")).to_be_visible()
    field(page, "Pixel size").fill("2")
    enter(page, "Cut at", "10")
    expect(page.locator("#understood")).to_contain_text("in steps of 5")
    page.get_by_role("button", name="I drew at intervals").click()
    expect(page.locator("#questions")).to_have_count(0)
    expect(page.locator("[data-figure=strip] svg")).to_be_visible()
    page.get_by_label("Region", exact=True).get_by_role("button", name="Striatum").click()

    # An ellipsoid with half axes of 190 and 95 pixels of 2 µm, and of 27 slices of 10 µm.
    whole = 4 / 3 * pi * 0.38 * 0.19 * 0.27
    expect(page.locator(".about")).to_have_text("KO against WT")
    difference = whole * (0.7 + 0.8 + 0.72 - 1 - 1.1 - 0.95) / 3
    assert number(page.locator(".big").inner_text()) == pytest.approx(difference, rel=0.02)
    words, methods = figure_and_methods(page)
    assert {"WT", "KO", *sizes} <= set(words)
    assert "outlines" in methods
    saved = cavalieri.estimate_table(download(page, "Areas per slice"))
    assert saved.results[0].volume / 1e9 == pytest.approx(whole, rel=0.02)
