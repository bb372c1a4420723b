"""Fully drawn label images of each format give their voxel count times the voxel."""

import gzip
import subprocess
import sys

import nibabel
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from PIL import Image

from cavalieri import InputError, estimate, estimate_segmentation, estimate_table
from cavalieri.reading.segmentations.images import raster
from tests.reading.segmentations.support import (
    doubts,
    imagej_tiff,
    nifti,
    npy,
    nrrd_file,
    pillow,
    refusal,
    tiff,
    volumes,
)

# Two boxes of 9 x 20 x 30 and 5 x 6 x 7 voxels.
BOXES = np.zeros((12, 40, 36), np.uint8)
BOXES[1:10, 3:23, 2:32], BOXES[4:9, 30:36, 29:] = 1, 2
COUNTS = {"1": 5400, "2": 210}
STEPS = np.diag([2, 0.5, 0.5])
OME = {"axes": "ZYX", "PhysicalSizeX": 0.5, "PhysicalSizeY": 0.5, "PhysicalSizeZ": 2}
TURN = np.array([[0, 0.6, -0.8], [0, 0.8, 0.6], [1, 0, 0]])


def scaled(voxel):
    return pytest.approx({label: count * voxel for label, count in COUNTS.items()}, rel=1e-6)


def affine(steps):
    return nibabel.affines.from_matvec(np.array(steps, float), [5, 6, 7])


CALIBRATED = {
    "ImageJ": (imagej_tiff(BOXES), "um", "ImageJ"),
    # Put in afterwards, since newer versions of tifffile would escape the backslash.
    "ImageJ's escaped unit": (
        imagej_tiff(BOXES, unit="unknown").replace(b"unit=unknown", rb"unit=\u00B5m"),
        "um",
        "ImageJ",
    ),
    "ImageJ's one page for all": (imagej_tiff(BOXES, truncate=True), "um", "ImageJ"),
    "ImageJ with one channel": (imagej_tiff(BOXES[:, None], 2, 0.5, "nm", "ZCYX"), "nm", "ImageJ"),
    "OME": (tiff(BOXES, ome=True, metadata=OME), "um", "OME"),
    "OME in two units": (
        tiff(BOXES, ome=True, metadata=OME | {"PhysicalSizeZ": 2000, "PhysicalSizeZUnit": "nm"}),
        "um",
        "OME",
    ),
    "NIfTI": (nifti(BOXES), "mm", "NIfTI"),
    "NIfTI-2 in microns": (nifti(BOXES, None, "micron", nibabel.Nifti2Image), "um", "NIfTI"),
    "NIfTI of floats, unpacked": (gzip.decompress(nifti(BOXES.astype("f4"))), "mm", "NIfTI"),
    "NIfTI with one time point": (nifti(BOXES[..., None]), "mm", "NIfTI"),
    "NIfTI, permuted and oblique": (nifti(BOXES, affine(TURN @ STEPS)), "mm", "NIfTI"),
    "NIfTI, sheared": (
        nifti(BOXES, affine([[2, 0, 0.3], [0, 0.5, 0], [0, 0, 0.5]])),
        "mm",
        "affine",
    ),
    "NRRD, oblique": (nrrd_file(BOXES, space="LPS", space_directions=STEPS @ TURN), "mm", "NRRD"),
    **{
        f"NRRD, {encoding}": (
            nrrd_file(
                BOXES.astype(">i2"), encoding=encoding, spacings=[2, 0.5, 0.5], units=["um"] * 3
            ),
            "um",
            "NRRD",
        )
        for encoding in ("raw", "ascii", "gzip", "bzip2")
    },
}


@pytest.mark.parametrize("case", CALIBRATED)
def test_a_calibrated_file_needs_no_option(case):
    file, unit, source = CALIBRATED[case]
    result = estimate_segmentation(file)
    (drawing,) = result.reading.drawings
    assert volumes(result) == scaled(0.5)
    assert (result.reading.length_unit, drawing.slices, doubts(result)) == (unit, "all", set())
    assert source in drawing.voxel_size_from
    assert drawing.shape == [12, 40, 36]


UNCALIBRATED = {
    "array": BOXES,
    "array in Fortran's order": np.asfortranarray(BOXES),
    "array of floats with NaN": np.where(BOXES, BOXES, np.nan),
    "masked array": np.ma.masked_equal(np.where(BOXES, BOXES, 9), 9),
    "array with a leading axis": BOXES[None],
    "npy": npy(BOXES.astype(">u4")),
    "npy in Fortran's order": npy(np.asfortranarray(BOXES)),
    "plain TIFF": tiff(BOXES),
    "TIFF for printing": tiff(BOXES, resolution=(118, 118), resolutionunit="CENTIMETER"),
    "BigTIFF": tiff(BOXES.astype("f8"), bigtiff=True),
    "deflate, big-endian": tiff(BOXES.astype("i8"), compression="zlib", byteorder=">"),
    "deflate with differences": tiff(
        BOXES.astype("u2"), compression="zlib", predictor=True, rowsperstrip=7, byteorder=">"
    ),
    "tiles": tiff(BOXES, tile=(16, 16)),
    "packed tiles": tiff(BOXES.astype("u4"), tile=(16, 32), compression="zlib"),
    "LZW": pillow(BOXES.astype("u2"), "TIFF", compression="tiff_lzw"),
    "PackBits": pillow(BOXES, "TIFF", compression="packbits"),
    "ImageJ in pixels": imagej_tiff(BOXES, unit="pixel"),
    "OME": tiff(BOXES, ome=True, metadata={"axes": "ZYX"}),
    "NIfTI with the identity": nifti(BOXES, np.eye(4), "unknown"),
    "NRRD": nrrd_file(BOXES),
}


@pytest.mark.parametrize("case", UNCALIBRATED)
def test_no_scale_is_guessed(case):
    fault = refusal(UNCALIBRATED[case])
    assert (fault["loc"], fault["type"]) == (["voxel_size"], "no_scale")
    result = estimate_segmentation(UNCALIBRATED[case], voxel_size="3,0.5,2um")
    assert volumes(result) == scaled(3)
    assert result.reading.drawings[0].voxel_size == [3, 0.5, 2]


@pytest.mark.parametrize("case", ["array", "npy", "plain TIFF", "packed tiles", "LZW", "NRRD"])
def test_the_size_of_the_blocks_changes_nothing(case, monkeypatch):
    whole = estimate_segmentation(UNCALIBRATED[case], voxel_size="1,1,1")
    monkeypatch.setattr(raster, "BLOCK_VOXELS", 500)
    assert estimate_segmentation(UNCALIBRATED[case], voxel_size="1,1,1") == whole


@pytest.mark.parametrize(
    ("options", "voxel"),
    [
        ({"voxel_size": (1, 2, 3), "length_unit": "um"}, 6),
        ({"voxel_size": "0.001mm,2,3um"}, 6),
        ({"pixel_size": "3um"}, 18),
        ({"cut_thickness": "0.01mm"}, 2.5),
        ({"cut_thickness": "2um", "every": 3}, 1.5),
        ({"spacing": "6um"}, 1.5),
        ({"volume_unit": "nm3"}, 0.5e9),
    ],
)
def test_options_outrank_the_file(options, voxel):
    assert volumes(estimate_segmentation(imagej_tiff(BOXES), **options)) == scaled(voxel)


def test_half_a_calibration_asks_for_the_other_half():
    flat = imagej_tiff(BOXES, spacing=None)
    assert refusal(flat)["loc"] == ["cut_thickness"]
    assert volumes(estimate_segmentation(flat, cut_thickness="4um")) == scaled(1)
    metric = tiff(BOXES, resolution=(20_000, 20_000), resolutionunit="CENTIMETER")
    assert volumes(estimate_segmentation(metric, cut_thickness="4um")) == scaled(1)


def other_pixdim(header):
    header["pixdim"][1:4] = 3


@pytest.mark.parametrize(
    ("file", "options", "voxel", "code"),
    [
        (nifti(BOXES, np.eye(4)), {}, 1, "voxel_size_assumed"),
        (
            tiff(BOXES, ome=True, metadata=dict.fromkeys(OME, 1) | {"axes": "ZYX"}),
            {},
            1,
            "voxel_size_assumed",
        ),
        (imagej_tiff(BOXES, pixel=1), {}, 2, "voxel_size_assumed"),
        (nifti(BOXES, change=other_pixdim), {}, 0.5, "voxel_size_assumed"),
        (nifti(BOXES, unit="unknown"), {}, 0.5, "voxel_unit_assumed"),
        (nrrd_file(BOXES, spacings=[2, 0.5, 0.5]), {}, 0.5, "voxel_unit_assumed"),
        (imagej_tiff(BOXES), {"cut_thickness": 4}, 1, "voxel_unit_assumed"),
    ],
    ids=range(7),
)
def test_a_scale_that_may_be_a_placeholder_is_doubted(file, options, voxel, code):
    result = estimate_segmentation(file, **options)
    assert (volumes(result), doubts(result)) == (scaled(voxel), {code})
    assert not doubts(estimate_segmentation(file, voxel_size="2,0.5,0.5um"))


def test_odd_proportions_are_cured_by_the_options_of_an_image():
    options = {"pixel_size": "1mm", "spacing": "1nm"}
    warnings = estimate_segmentation(BOXES, **options).results[0].warnings
    (odd,) = (warning for warning in warnings if warning.code == "odd_proportions")
    assert {own.option for answer in odd.answers for own in answer.cure} == {*options, "accept"}
    assert not doubts(estimate_segmentation(BOXES, accept="odd_proportions", **options))


def test_length_unit_replaces_only_an_assumed_unit():
    result = estimate_segmentation(nifti(BOXES, unit="unknown"), length_unit="um")
    assert (volumes(result), result.reading.length_unit, doubts(result)) == (
        scaled(0.5),
        "um",
        set(),
    )
    stated = estimate_segmentation(nifti(BOXES), length_unit="um", volume_unit="mm3")
    assert volumes(stated) == scaled(0.5)


def test_slicers_segments_keep_their_names_and_layers():
    layers = np.stack([BOXES, BOXES > 0])
    segments = [("Côte", 0, 1), ("Nodule", 0, 2), ("Nodule", 1, 1)]
    header = {
        f"Segment{k}_{key}": str(value) if key != "Name" else "NAME" * (k == 0) or value
        for k, segment in enumerate(segments)
        for key, value in zip(("Name", "Layer", "LabelValue"), segment, strict=True)
    }
    directions, kinds = np.vstack([np.full(3, np.nan), STEPS]), ["list", *["domain"] * 3]
    file = nrrd_file(layers, space="RAS", space_directions=directions, kinds=kinds, **header)
    file = file.replace(b"NAME", "Côte".encode())
    assert volumes(estimate_segmentation(file)) == {"Côte": 2700, "Nodule": 105, "Nodule (2)": 2805}
    assert volumes(estimate_segmentation(file, label="côte")) == {"Côte": 2700}


def indexed(plane):
    image = Image.fromarray(plane).convert("P")
    image.putpalette([0, 0, 0, 255, 0, 0, 0, 255, 0])
    return image


@pytest.mark.parametrize(
    ("file", "areas"),
    [
        (BOXES[5], {"1": 600, "2": 42}),
        (pillow([indexed(BOXES[5])]), {"1": 600, "2": 42}),
        (pillow([BOXES[5].astype("u2") * 300]), {"300": 600, "600": 42}),
        (pillow([BOXES[5] > 0]), {"1": 642}),
        (pillow([BOXES[5] > 0], "TIFF", compression="group4"), {"1": 642}),
        (tiff(BOXES[5] > 0), {"1": 642}),
    ],
    ids=["array", "indexed", "16 bits", "1 bit", "fax", "1-bit TIFF"],
)
def test_a_single_plane_stands_for_its_spacing(file, areas):
    assert refusal(file, spacing=3)["loc"] == ["pixel_size"]
    found = volumes(estimate_segmentation(file, pixel_size=2, spacing=3))
    assert found == {label: 12 * area for label, area in areas.items()}
    assert volumes(estimate_segmentation(file, voxel_size="3,2,2")) == found


@settings(max_examples=40)
@given(
    arrays(np.int8, st.tuples(*[st.integers(2, 6)] * 3), elements=st.integers(0, 3)).filter(np.any),
    st.lists(st.integers(-5, 2**32).filter(bool), min_size=3, max_size=3, unique=True),
    st.permutations(range(3)),
    st.integers(0, 2),
)
def test_any_labels_in_any_order_along_any_axis_are_counted_exactly(small, values, order, axis):
    labels = np.array([0, *values])[small].transpose(order)
    found = volumes(estimate_segmentation(labels, voxel_size="2,3,5", slices="all", axis=axis))
    counts = zip(*np.unique(labels[labels != 0], return_counts=True), strict=True)
    assert found == pytest.approx({str(value): 30 * count for value, count in counts}, rel=1e-12)


def test_label_chooses_and_an_unknown_one_is_refused():
    options = {"voxel_size": "1,1,1"}
    assert volumes(estimate_segmentation(BOXES, label=np.uint8(2), **options)) == {"2": 210}
    assert volumes(estimate_segmentation(BOXES * 0, label=[1], **options)) == {"1": 0}
    assert 'Choose among "1"' in refusal(BOXES, label=[2, 7], **options)["msg"].replace('"2", ', "")


def test_an_inverted_mask_is_doubted_and_its_zeros_can_be_asked_for():
    inverted = BOXES != 1
    assert doubts(estimate_segmentation(inverted, voxel_size="1,1,1")) == {"label_like_background"}
    assert volumes(estimate_segmentation(inverted, voxel_size="1,1,1", label=0)) == {"0": 5400}


NOISE = np.random.default_rng(0).normal(100, 9, BOXES.shape)
SERIES = np.stack([BOXES, BOXES])
COLOUR = np.stack([BOXES] * 3, axis=-1)
REFUSED = {
    "a photograph": (tiff((NOISE + 50 * BOXES).astype("u1")), "not_labels", "photograph"),
    "probabilities": (nifti(BOXES / 3), "not_labels", "Threshold"),
    "complex numbers": (BOXES * 1j, "not_labels", "whole numbers"),
    "pickled objects": (npy(BOXES.astype(object)), "not_labels", "whole numbers"),
    "one axis": (npy(BOXES.ravel()), "not_labels", "two or three axes"),
    "a colour array": (COLOUR[5], "colour_image", "colour"),
    "a colour PNG": (pillow([COLOUR[5]]), "colour_image", "colour"),
    "a colour TIFF": (tiff(COLOUR, photometric="rgb"), "colour_image", "colour"),
    "a colour NIfTI": (
        nifti(COLOUR.view([(c, "u1") for c in "RGB"])[..., 0]),
        "colour_image",
        "colour",
    ),
    "a colour NRRD": (
        nrrd_file(COLOUR.T, kinds=["RGB-color", *["domain"] * 3]),
        "colour_image",
        "colour",
    ),
    "an array in time": (SERIES, "time_series", "time"),
    "ImageJ in time": (imagej_tiff(SERIES, axes="TZYX"), "time_series", "time series"),
    "OME channels": (tiff(SERIES, ome=True, metadata={"axes": "CZYX"}), "time_series", "channels"),
    "NIfTI in time": (nifti(SERIES.T), "time_series", "time series"),
    "NRRD in time": (nrrd_file(SERIES.T), "time_series", "time series"),
    "an animation": (pillow(BOXES[:5]), "time_series", "time series"),
    "a JPEG": (pillow([BOXES[5]], "JPEG"), "unknown_format", "JPEG"),
    "JPEG in a TIFF": (pillow(BOXES, "TIFF", compression="jpeg"), "unknown_format", "JPEG"),
    "pages of two sizes": (pillow([BOXES[5], BOXES[5, :9]], "TIFF"), "not_labels", "differ"),
    "no voxels": (BOXES[:0], "no_data", "no voxels"),
    "no label": (BOXES * 0, "no_data", "Nothing"),
    "too many labels": (
        np.kron(np.arange(10_100).reshape(101, 100), np.eye(2, dtype=int)),
        "too_long",
        "10,000",
    ),
}


@pytest.mark.parametrize("case", REFUSED)
def test_what_is_no_label_image_is_refused_with_its_cause(case):
    file, kind, words = REFUSED[case]
    fault = refusal(file, voxel_size="1,1,1")
    assert (fault["type"], words in fault["msg"]) == (kind, True)


def test_axis_takes_frames_for_slices():
    frames = imagej_tiff(BOXES, axes="TYX")
    assert "`axis`" in refusal(frames)["msg"]
    assert volumes(estimate_segmentation(frames, axis=0)) == scaled(0.5)


def test_each_function_names_the_right_one():
    for wrong in (lambda: estimate(BOXES, spacing=1), lambda: estimate_table(tiff(BOXES))):
        with pytest.raises(InputError, match="estimate_segmentation"):
            wrong()
    assert "estimate_table" in refusal(b"Section,Area\n1,2\n2,3\n")["msg"]


def test_a_table_loads_no_library_for_images():
    program = (
        "import sys, cavalieri; cavalieri.estimate_table(b'Area\\n2\\n3\\n', spacing=1);"
        "sys.exit(len({'nibabel', 'nrrd', 'PIL', 'roifile', 'tifffile'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0
