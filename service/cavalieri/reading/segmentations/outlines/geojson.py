"""Reads the GeoJSON that QuPath writes: a collection, a list, one feature or a bare geometry."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from cavalieri.reading.segmentations.drawing import time_series
from cavalieri.reading.segmentations.limits import Allowance
from cavalieri.reading.segmentations.outlines.shapes import (
    DrawnOutline,
    OutlineSet,
    Ring,
    bounds,
    checked_ring,
    spans_of,
)
from cavalieri.reading.segmentations.source import Segmentation

_NO_REGIONS = {"cell": "cells", "detection": "detections", "tile": "tiles", "tma": "TMA cores"}
_ROWS = 256


def read(source: Segmentation, allowance: Allowance) -> OutlineSet:
    """Return the annotations that have an area, and count the other objects."""
    with source.open() as stream:
        text = allowance.read(stream)
    allowance.check("vertices", text.count(b"[") + text.count(b"{"))  # before they fill the memory
    outlines, left_out, times = [], Counter[str](), set()
    for feature in _features(json.loads(text)):
        properties, geometry = feature.get("properties") or {}, feature.get("geometry") or {}
        if kind := _no_region(feature, properties):
            left_out[kind] += 1
            continue
        polygons = list(_polygons(geometry, left_out, allowance)) if geometry else []
        if not polygons:
            continue
        allowance.spend("outlines", len(polygons))
        plane = geometry.get("plane") or properties.get("plane") or {}
        times.add(plane.get("t", 0))
        name, group = _names(properties)
        number = int(plane.get("z", 0))
        outlines += [
            DrawnOutline(rings, name, number, group, _area(rings, allowance)) for rings in polygons
        ]
    if len(times) > 1:
        raise time_series()
    return OutlineSet("geojson", outlines, left_out)


def _features(node: Any) -> Iterator[dict[str, Any]]:
    if isinstance(node, list):
        for each in node:
            yield from _features(each)
    elif node["type"] == "FeatureCollection":
        yield from _features(node["features"])
    elif node["type"] == "Feature":
        yield node
        yield from _features((node.get("properties") or {}).get("childObjects", []))
    else:
        yield {"geometry": node}


def _no_region(feature: dict[str, Any], properties: dict[str, Any]) -> str | None:
    """Return the kind of an object that is no annotation. Each version of QuPath has its key."""
    old = re.fullmatch(r"(?:Path)?(\w+)Object", str(feature.get("id")))
    kind = properties.get("objectType") or properties.get("object_type") or (old and old[1])
    return next((all_ for one, all_ in _NO_REGIONS.items() if one in str(kind).lower()), None)


def _names(properties: dict[str, Any]) -> tuple[str, str]:
    """Return the region and the class. A name that only numbers the objects is no region."""
    given = properties.get("classification") or ""
    if isinstance(given, dict):
        given = given.get("name") or ": ".join(given.get("names", ()))
    name, group = str(properties.get("name") or ""), str(given)
    stem = name.rstrip("0123456789 _-#").casefold()
    says_no_more = stem in group.casefold() or stem in ("annotation", "roi", "region")
    return group if group and says_no_more else name, group


def _polygons(geometry: Any, left_out: Counter[str], allowance: Allowance) -> Iterator[list[Ring]]:
    """Yield each polygon as its outer ring and its holes."""
    kind = geometry["type"]
    if kind == "GeometryCollection":
        for part in geometry["geometries"]:
            yield from _polygons(part, left_out, allowance)
    elif kind in ("Polygon", "MultiPolygon"):
        for rings in [geometry["coordinates"]] if kind == "Polygon" else geometry["coordinates"]:
            allowance.spend("vertices", sum(max(len(ring), 20) for ring in rings))
            if kept := [ring for ring in map(checked_ring, rings) if len(ring) > 2]:
                yield kept
    else:
        left_out[{"Point": "points", "LineString": "lines"}[kind.removeprefix("Multi")]] += 1


def _area(rings: list[Ring], allowance: Allowance) -> float:
    """Return the polygon's area without its holes, as QuPath does.

    That formula fails where a ring crosses itself, which a scan of its rows shows.
    """
    shifted = [ring - ring[0] for ring in rings]
    outer, *holes = (
        abs(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2 for x, y in map(np.transpose, shifted)
    )
    (_, top), (_, bottom) = bounds(rings)
    if bottom - top < 1e-30:
        return 0.0
    step = (bottom - top) / _ROWS
    spans = spans_of(rings, top, step)
    allowance.spend("pixels of outline", 2 * len(spans.rows))
    exact, scanned = outer - sum(holes), spans.length * step
    return float(exact if abs(scanned - exact) < 0.05 * exact else scanned)
