"""ImageJ's and QuPath's outlines, against the areas of geometry."""

import json
from math import pi

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from roifile import ROI_OPTIONS, ROI_TYPE, ImagejRoi

from cavalieri import estimate_segmentation
from tests.reading.segmentations.support import (
    box,
    doubts,
    feature,
    geojson,
    refusal,
    roi,
    roi_set,
    sparse_roi_set,
    volumes,
)

PLANE, STACK = {"pixel_size": 1, "spacing": 1}, {"pixel_size": 1, "cut_thickness": 1}
SQUARE = box(10, 10, 10, 10)


def shape(kind, **fields):
    return ImagejRoi(roitype=kind, left=5, top=7, right=205, bottom=107, **fields).tobytes()


def composite(*path):
    return shape(ROI_TYPE.RECT, multi_coordinates=np.array(path, "f4"), shape_roi_size=len(path))


def path_of(ring):
    return [*(v for k, point in enumerate(ring) for v in (min(k, 1), *point)), 4]


def circle(radius, count):
    angles = np.linspace(0, 2 * pi, count, endpoint=False)
    return 300 + radius * np.column_stack([np.cos(angles), np.sin(angles)])


SHAPES = {
    "rectangle": (shape(ROI_TYPE.RECT), 20_000),
    "rounded": (shape(ROI_TYPE.RECT, rounded_rect_arc_size=80), 20_000 - (4 - pi) * 40**2),
    "oval": (shape(ROI_TYPE.OVAL), pi * 100 * 50),
    "triangle": (roi([[0, 0], [301, 0], [0, 200]], roitype=ROI_TYPE.POLYGON), 30_100),
    "subpixel": (roi(circle(100, 6)), 1.5 * 3**0.5 * 100**2),
    "spline": (
        roi(circle(100, 8).round().astype(int), options=ROI_OPTIONS.SPLINE_FIT),
        pi * 100.2**2,
    ),
    "far on a slide": (roi(np.add(box(0, 0, 100, 50), 70_000.0)), 5000),
    "hole": (composite(*path_of(box(0, 0, 100, 100)), *path_of(box(20, 20, 30, 30))), 9100),
    "two parts": (composite(*path_of(box(0, 0, 10, 10)), *path_of(box(20, 20, 30, 30))), 1000),
    "parabola": (composite(0, 0, 0, 2, 150, 400, 300, 0, 4), 2 / 3 * 300 * 200),
}


@pytest.mark.parametrize("case", SHAPES)
def test_imagejs_shapes(case):
    file, area = SHAPES[case]
    (found,) = volumes(estimate_segmentation(file, pixel_size=2, spacing=3)).values()
    assert found == pytest.approx(12 * area, rel=0.005)


FRAME = feature(box(0, 0, 10, 20), box(2, 2, 3, 3))
PARTS = [FRAME["geometry"]["coordinates"], feature(box(30, 0, 3, 3))["geometry"]["coordinates"]]
GEOMETRIES = {
    "collection": ({"type": "FeatureCollection", "features": [FRAME]}, 191),
    "list": ([FRAME], 191),
    "feature": (FRAME, 191),
    "geometry": (FRAME["geometry"], 191),
    "several parts": ({"type": "MultiPolygon", "coordinates": PARTS}, 200),
    "geometries": ({"type": "GeometryCollection", "geometries": [FRAME["geometry"]]}, 191),
    "bow tie": (feature([[0, 0], [10, 10], [10, 0], [0, 10]]), 50),
    "type after a long ring": (feature(circle(10, 3000).tolist()), pi * 100),
}


@pytest.mark.parametrize("case", GEOMETRIES)
def test_geojsons_forms(case):
    document, area = GEOMETRIES[case]
    result = estimate_segmentation(json.dumps(document, sort_keys=True).encode(), **PLANE)
    assert volumes(result) == {"Unnamed": pytest.approx(area, rel=1e-5)}


@settings(max_examples=30)
@given(st.lists(st.tuples(*[st.integers(1, 30)] * 4), min_size=1, max_size=4))
def test_what_outlines_share_counts_once(boxes):
    mask = np.zeros((60, 60), bool)
    for left, top, width, height in boxes:
        mask[top : top + height, left : left + width] = True
    pixels = estimate_segmentation(roi_set([roi(box(*b), "A") for b in boxes]), **PLANE)
    polygons = estimate_segmentation(geojson(*(feature(box(*b), name="A") for b in boxes)), **PLANE)
    assert volumes(pixels) == {"A": mask.sum()}
    assert volumes(polygons) == {"A": pytest.approx(mask.sum(), rel=0.02)}
    shared = 1 - mask.sum() / sum(width * height for _, _, width, height in boxes)
    assert ("outlines_overlap" in doubts(pixels)) == (shared > 0.02)


def test_a_sparse_set_gives_the_volumes_of_its_ellipsoids(tmp_path):
    file = sparse_roi_set(tmp_path / "RoiSet.zip")
    assert refusal(file, cut_thickness="10um")["loc"] == ["pixel_size"]
    assert refusal(file, pixel_size="2um")["loc"] == ["cut_thickness"]
    result = estimate_segmentation(file, pixel_size="2um", cut_thickness="10um")
    true = {"Striatum": 4 / 3 * pi * 380 * 190 * 270, "Lesion": 4 / 3 * pi * 180 * 90 * 140}
    assert volumes(result) == pytest.approx(true, rel=0.02)
    assert volumes(estimate_segmentation(file, pixel_size="2um", spacing="50um")) == volumes(result)
    scale = {"pixel_size": "2um", "cut_thickness": "10um"}
    assert volumes(estimate_segmentation(file, every=5, **scale)) == volumes(result)
    assert refusal(file, every=3, **scale)["loc"] == ["every"]
    (drawing,) = result.reading.drawings
    assert (drawing.drawn, doubts(result)) == (list(range(3, 54, 5)), {"drawn_ends"})
    middle = drawing.strip.sections[4]
    cells = np.bincount(middle.runs[::2], middle.runs[1::2])
    assert cells[2] / cells[1:].sum() == pytest.approx((90 / 190) ** 2, abs=0.03)


@pytest.mark.parametrize(
    "placed",
    [
        lambda n: roi(SQUARE, slice=n),
        lambda n: roi(SQUARE, z_position=n, c_position=2, t_position=1),
        lambda n: roi(SQUARE, f"{n:04}-0015-0015"),
    ],
    ids=["stack", "hyperstack", "name"],
)
def test_where_imagej_keeps_the_slice(placed):
    result = estimate_segmentation(roi_set(map(placed, (4, 8, 12))), **STACK)
    assert volumes(result) == {"Unnamed": 1200}


def test_qupath_leaves_out_the_first_plane():
    planes = [feature(SQUARE, plane=z and {"c": -1, "z": z, "t": 0}, name="A") for z in (0, 4, 8)]
    assert volumes(estimate_segmentation(geojson(*planes), **STACK)) == {"A": 1200}


def test_a_time_series_is_refused_unless_axis_takes_its_frames_for_slices():
    frames = roi_set(roi(SQUARE, "A", t_position=t) for t in (4, 8, 12))
    assert "`axis`" in refusal(frames, **STACK)["msg"]
    assert volumes(estimate_segmentation(frames, axis=0, **STACK)) == {"A": 1200}
    both = roi_set(roi(SQUARE, z_position=k, t_position=k) for k in (1, 2))
    planes = geojson(*(feature(SQUARE, plane={"z": k, "t": k}) for k in (0, 1)))
    for file in (both, planes):
        assert refusal(file, axis=0, **STACK)["type"] == "time_series"


@pytest.mark.parametrize(
    ("names", "regions", "asks"),
    [
        ([["A", "B"], ["A-1", "B-1"], ["A-2", "B-1-1"]], {"A": 300, "B": 300}, False),
        ([["CA1", "CA3"]] * 3, {"CA1": 300, "CA3": 300}, False),
        ([["cell 1", "cell 2"]], {"cell 1": 100, "cell 2": 100}, False),
        ([["Lesion 1"], ["lesion 2"], ["Lesion_s3"]], {"Lesion": 300}, True),
    ],
)
def test_names_make_regions(names, regions, asks):
    outlines = [
        roi(box(20 * k, 0, 10, 10), name, number)
        for number, own in enumerate(names, 1)
        for k, name in enumerate(own)
    ]
    result = estimate_segmentation(roi_set(outlines), **PLANE)
    assert (volumes(result), "outline_names_joined" in doubts(result)) == (regions, asks)


def test_the_region_is_the_name_or_else_the_class():
    tumour = {"classification": {"name": "Tumor"}}
    names = ("Core", None, "Annotation 7")
    file = geojson(
        *(feature(box(20 * k, 0, 10, 10), name=n, **tumour) for k, n in enumerate(names))
    )
    assert volumes(estimate_segmentation(file, **PLANE)) == {"Core": 100, "Tumor": 200}
    assert volumes(estimate_segmentation(file, label="Tumor", **PLANE)) == {"Tumor": 300}


def test_lines_points_and_cells_are_left_out_and_counted():
    others = [roi(SQUARE, roitype=kind) for kind in (ROI_TYPE.POLYLINE, ROI_TYPE.POINT)]
    cells = [feature(SQUARE, objectType="cell"), feature(SQUARE) | {"id": "PathCellObject"}]
    point = {"type": "Feature", "geometry": {"type": "MultiPoint", "coordinates": SQUARE}}
    for file, left_out in (
        (roi_set([roi(SQUARE, "A"), *others]), {"lines": 1, "points": 1}),
        (geojson(feature(SQUARE, name="A"), point, *cells), {"points": 1, "cells": 2}),
    ):
        result = estimate_segmentation(file, **PLANE)
        assert (volumes(result), result.reading.drawings[0].left_out) == ({"A": 100}, left_out)
    assert "only lines" in refusal(others[0], **PLANE)["msg"]


def test_an_outline_without_a_slice_is_left_out_of_a_stack_with_a_doubt():
    result = estimate_segmentation(roi_set(roi(SQUARE, "A", n) for n in (0, 1, 2)), **STACK)
    assert (volumes(result), "outlines_without_slice" in doubts(result)) == ({"A": 200}, True)


def test_a_skipped_slice_is_bridged_unless_all_slices_count():
    file = roi_set(roi(SQUARE, "A", n) for n in (5, 10, 20, 25))
    assert volumes(estimate_segmentation(file, **STACK)) == {"A": 2500}
    assert volumes(estimate_segmentation(file, slices="all", **STACK)) == {"A": 400}


@pytest.mark.parametrize(
    ("file", "words"),
    [
        (roi_set([]), "another format"),
        (geojson(feature([[0, 0], [1e300, 0], [0, 1]])), "damaged"),
        (geojson(feature(SQUARE)).replace(b"10", b"NaN"), "damaged"),
        (roi_set(roi(SQUARE, slice=n) for n in (1, 2, 10**6)), "slice numbers"),
        (roi([[0.0, 0], [9e6, 0], [0, 9e6]]), "millions of pixels"),
    ],
    ids=range(5),
)
def test_unusable_outlines_are_refused(file, words):
    assert words in refusal(file, **STACK)["msg"]
