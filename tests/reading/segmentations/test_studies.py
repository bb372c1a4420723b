"""Several files as sections or as specimens, and the table of areas that can be saved."""

import numpy as np
import pytest
from scipy import stats

from cavalieri import estimate_segmentation, estimate_table
from tests.reading.segmentations.support import (
    box,
    doubts,
    feature,
    geojson,
    imagej_tiff,
    nifti,
    pillow,
    refusal,
    roi,
    roi_set,
    thinned,
    tiff,
    two_bodies,
    volumes,
)

SCALE = {"pixel_size": "1um", "cut_thickness": "1um"}
SIDES = {1: 0, 7: 4, 13: 9, 19: 8, 25: 3, 31: 0}
VOLUME = 6 * sum(side**2 for side in SIDES.values())


def mask(side):
    return np.pad(np.ones((side, side), np.uint8), (1, 19 - side))


def outlined(side):
    return [box(1, 1, side, side)] if side else []


# The slice stored in a set for one section means nothing.
WRITERS = {
    "png": lambda side: pillow([mask(side)]),
    "tif": lambda side: tiff(mask(side)),
    "zip": lambda side: roi_set([roi(box(1, 1, side, side), "1", side)]),
    "geojson": lambda side: geojson(*(feature(ring, name="1") for ring in outlined(side))),
}


def per_section(ending, name="rat1"):
    return {f"{name}_s{n}.{ending}": WRITERS[ending](side) for n, side in SIDES.items()}


def by_specimen(result):
    pairs = zip(result.stacks, result.results, strict=True)
    return {(s.specimen, s.region): getattr(r, "volume", None) for s, r in pairs}


def codes(result):
    return {warning.code for warning in result.reading.warnings}


@pytest.mark.parametrize("ending", WRITERS)
def test_a_file_per_section(ending):
    result = estimate_segmentation(per_section(ending) | per_section(ending, "rat2"), **SCALE)
    assert by_specimen(result) == {("rat1", "1"): VOLUME, ("rat2", "1"): VOLUME}
    assert not doubts(result)
    assert "identical_files" in codes(result)
    assert [s.number for s in result.reading.drawings[1].strip.sections] == [7, 13, 19, 25]
    spaced = estimate_segmentation(per_section(ending), pixel_size=1, spacing=12)
    assert volumes(spaced) == {"1": 2 * VOLUME}


@pytest.mark.parametrize("ending", WRITERS)
def test_a_damaged_section_is_lost_and_not_empty(ending):
    files = per_section(ending)
    files[f"rat1_s13.{ending}"] = files[f"rat1_s13.{ending}"][:60]
    result = estimate_segmentation(files, **SCALE)
    assert result.stacks[0].areas == [0, 16, None, 64, 9, 0]
    assert "files_unread" in doubts(result)
    assert [bool(file.error) for file in result.reading.files] == [n == 13 for n in SIDES]


def test_each_section_keeps_its_own_pixel_size():
    pixels = {1: 0.5, 2: 2, 3: 0.25}
    files = {f"s{n}.tif": imagej_tiff(mask(8), None, p, axes="YX") for n, p in pixels.items()}
    assert estimate_segmentation(files, cut_thickness="1um").stacks[0].areas == [16, 256, 4]
    files["s4.png"] = pillow([mask(8)])
    assert refusal(files, cut_thickness="1um")["loc"] == ["pixel_size"]


def test_every_slice_of_a_sparse_stack_as_a_file():
    files = {f"slice{n:04}.png": pillow([mask(SIDES.get(n, 0))]) for n in range(32)}
    assert volumes(estimate_segmentation(files, **SCALE)) == {"1": VOLUME}
    assert volumes(estimate_segmentation(files, slices="all", **SCALE)) == {"1": VOLUME / 6}


def test_an_unpacked_set_is_one_stack():
    placed = {f"{n:04}-0005-0005": n for n, side in SIDES.items() if side}
    files = {f"{k}.roi": roi(box(1, 1, SIDES[n], SIDES[n]), k, n) for k, n in placed.items()}
    assert volumes(estimate_segmentation(files, **SCALE)) == {"Unnamed": VOLUME}


def test_names_that_do_not_settle_what_a_file_is():
    numbered = {f"rat{k}.png": pillow([mask(k)]) for k in (2, 3)}
    options = {"pixel_size": 1, "spacing": 1}
    result = estimate_segmentation(numbered, **options)
    assert (volumes(result), "files_assumed" in doubts(result)) == ({"1": 13}, True)
    apart = estimate_segmentation(numbered, files_are="specimens", **options)
    assert by_specimen(apart) == {("rat2", "1"): 4, ("rat3", "1"): 9}
    unnumbered = dict(zip(("top.png", "middle.png"), numbered.values(), strict=True))
    twice = per_section("png") | {"rat1_s07.png": pillow([mask(2)])}
    for files in (unnumbered, twice):
        assert refusal(files, **options)["loc"] == ["files_are"]


def test_sections_are_planes_of_one_kind():
    mixed = per_section("png") | {"rat1_s37.geojson": WRITERS["geojson"](3)}
    assert "only one kind" in refusal(mixed, **SCALE)["msg"]
    stacks = {f"s{n}.tif": tiff(np.stack([mask(3)] * 2)) for n in (1, 2)}
    assert "several slices" in refusal(stacks, files_are="sections", **SCALE)["msg"]


def brain(lesion):
    """Label 1 has 1,000 voxels, and label 2 has 40 times `lesion`."""
    labels = np.zeros((12, 22, 22), np.uint8)
    labels[1:11, 1:11, 1:11], labels[2:10, 12:17, 1 : 1 + lesion] = 1, 2
    return labels


LESIONS = {"a": 3, "b": 5, "c": 4, "d": 9, "e": 12, "f": 10}
BRAINS = {f"{name}.tif": imagej_tiff(brain(size), 4, 0.5) for name, size in LESIONS.items()}
KEY = {"key.csv": b"Animal,Genotype\na,WT\nb,WT\nc,WT\nd,KO\ne,KO\nf,KO\n"}


@pytest.mark.parametrize(
    "files",
    [BRAINS | KEY, {f"{'WT' if n < 'd' else 'KO'}/{n}": file for n, file in BRAINS.items()}],
    ids=["key", "folders"],
)
def test_conditions_and_formulas(files):
    result = estimate_segmentation(files, derive="Share = [2] / [1]")
    shares = [0.04 * size for size in LESIONS.values()]
    assert {d.specimen: d.value for d in result.derived} == pytest.approx(
        dict(zip(LESIONS, shares, strict=True))
    )
    welch = stats.ttest_ind(shares[:3], shares[3:], equal_var=False).pvalue
    found = {c.region: c.p for c in result.comparisons if c.region != "1"}
    assert found == pytest.approx({"2": welch, "Share": welch})


def test_a_damaged_file_spoils_no_other_and_units_are_joined():
    in_mm = nifti(brain(5), np.diag([0.004, 0.0005, 0.0005, 1]))
    result = estimate_segmentation(
        {"a.tif": BRAINS["a.tif"], "bad.nii.gz": in_mm[:-30], "b.nii.gz": in_mm}
    )
    assert by_specimen(result) == pytest.approx(
        {("a", "1"): 1000, ("a", "2"): 120, ("bad", None): None, ("b", "1"): 1000, ("b", "2"): 200}
    )
    assert "damaged" in result.results[2].error[0].msg
    assert [drawing.results for drawing in result.reading.drawings] == [[0, 1], [3, 4]]
    assert [drawing.unit for drawing in result.reading.drawings] == ["um", "mm"]


def test_a_label_that_a_specimen_lacks_is_zero_once_it_is_named():
    arrays = {"sham": brain(0), "stroke": brain(5)}
    assert "label_in_some_files" in codes(estimate_segmentation(arrays, voxel_size="1,1,1"))
    named = estimate_segmentation(arrays, voxel_size="1,1,1", label=[1, 2])
    assert (by_specimen(named)["sham", "2"], codes(named)) == (0, set())


UNEVEN = two_bodies() * np.isin(np.arange(60), [5, 9, 16, 20, 29, 37, 45, 54])[:, None, None]
SAVED = {
    "a study": (BRAINS | KEY, {}),
    "dense beside sparse": (np.where(two_bodies() == 2, 2, thinned(two_bodies(), 5)), SCALE),
    "uneven with closed ends": (UNEVEN, {"voxel_size": "0.3,0.7,0.1", "closed_ends": "both"}),
    "a lost section": ({n: f for n, f in per_section("png").items() if "13" not in n}, SCALE),
    "one section": (mask(5), {"pixel_size": "2nm", "spacing": "7nm"}),
    "awkward names": (
        roi_set(
            roi(box(0, 0, 9, n), name, n)
            for n in (3, 6, 9)
            for name in ("=1+1", "007", 'é, "b"', "'a")
        ),
        SCALE,
    ),
}


@pytest.mark.parametrize("case", SAVED)
def test_the_saved_areas_are_read_back_to_the_same_result(case, tmp_path):
    source, options = SAVED[case]
    first = estimate_segmentation(source, areas=tmp_path / "areas.csv", **options)
    again = estimate_table(tmp_path / "areas.csv")
    assert by_specimen(again) == pytest.approx(by_specimen(first), rel=1e-12)
    for one, other in zip(first.results, again.results, strict=True):
        assert other.interval == pytest.approx(one.interval, rel=1e-9)
    assert again.comparisons == first.comparisons
    assert again.reading.length_unit == first.reading.length_unit
