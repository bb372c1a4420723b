"""Turns the outlines of any format into a drawing."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from cavalieri.common.cures import Answer
from cavalieri.common.limits import MAX_SECTIONS
from cavalieri.common.messages import Name, say
from cavalieri.reading.doubts import Doubt
from cavalieri.reading.segmentations.drawing import (
    PICTURE_SIZE,
    LabelDrawing,
    Pictures,
    cell_centres,
    unusable,
    wanted_as,
)
from cavalieri.reading.segmentations.limits import Allowance
from cavalieri.reading.segmentations.outlines.regions import regions_of
from cavalieri.reading.segmentations.outlines.shapes import (
    DrawnOutline,
    OutlineSet,
    Ring,
    Spans,
    bounds,
    covered,
    spans_of,
)
from cavalieri.schemas.segmentation_options import SegmentationOptions

Grouped = Mapping[str, Mapping[int, list[DrawnOutline]]]
"""By region and then by slice."""
# Outlines that share less than this of their area only touch.
_OVERLAP = 0.02
_ROWS = 512


def measure_outlines(
    tracing: OutlineSet, options: SegmentationOptions, allowance: Allowance, per_file: bool = False
) -> LabelDrawing:
    """Return each region's area on each slice. What its outlines share there counts once."""
    outlines, doubts = _on_slices(tracing)
    regions, of_names = regions_of(outlines)
    grouped: dict[str, dict[int, list[DrawnOutline]]] = defaultdict(lambda: defaultdict(list))
    for outline in outlines:
        region: str | None = regions[outline.name]
        if options.label and not wanted_as(options.label, regions[outline.name]):
            region = wanted_as(options.label, outline.group)
        if region:
            grouped[region][outline.slice or 0].append(outline)
    areas: dict[str, dict[int, float]] = defaultdict(dict)
    overlaps = {}
    for region, by_slice in grouped.items():
        for number, own in sorted(by_slice.items()):
            area, shared = _area(own, allowance)
            if area:
                areas[region][number] = area
            if shared > _OVERLAP:
                overlaps[region] = number
    numbers = {number for by_slice in grouped.values() for number in by_slice} or {0}
    if max(numbers) - min(numbers) >= MAX_SECTIONS or max(map(abs, numbers)) > 2**53:
        message = say(
            "The slice numbers span more than the limit of {:,}. Check them.", MAX_SECTIONS
        )
        raise unusable(message, "too_long")
    boxes = _boxes(grouped, per_file)
    width, height = np.max([high - low for low, high in boxes.values()] or [np.zeros(2)], axis=0)
    return LabelDrawing(
        tracing.format,
        dict(areas),
        partial(_paint, grouped, boxes),
        (float(height), float(width)),
        range(min(numbers), max(numbers) + 1),
        () if options.slices == "all" else set(areas),
        labels=list(dict.fromkeys([*areas, *regions.values()])),
        left_out=tracing.left_out,
        doubts=(*doubts, *of_names, *_overlapping(overlaps)),
    )


def _on_slices(tracing: OutlineSet) -> tuple[list[DrawnOutline], list[Doubt]]:
    """Return the outlines that have a place. If none names its slice, all are on one plane."""
    placed = [outline for outline in tracing.outlines if outline.slice is not None]
    if len(tracing.slices) < 2:
        only = min(tracing.slices, default=1)
        return [outline._replace(slice=only) for outline in tracing.outlines], []
    if len(placed) == len(tracing.outlines):
        return placed, []
    message = say(
        "{:,} of the outlines name no slice, and were left out. If they belong to the object, give "
        "each its position under Properties in the ROI Manager, and save the set again.",
        len(tracing.outlines) - len(placed),
    )
    answers = (Answer("They belong to the object"),)
    return placed, [Doubt("outlines_without_slice", message, (), (), answers)]


def _area(outlines: list[DrawnOutline], allowance: Allowance) -> tuple[float, float]:
    """Return the area that outlines cover together, and the share of their sum that overlaps."""
    exact = [outline.area for outline in outlines if outline.area is not None]
    if len(exact) == len(outlines) == 1:
        return exact[0], 0.0
    top, step = 0.0, 1.0
    if exact:
        (_, top), (_, bottom) = bounds([ring for outline in outlines for ring in outline.rings])
        step = max((bottom - top) / _ROWS, 1e-30)
    spans, count = [], 0
    for outline in outlines:
        rows, starts, ends = spans_of(outline.rings, top, step)
        allowance.spend("pixels of outline", 2 * len(rows))
        allowance.check("pixels of outline", 20 * (count := count + len(rows)))  # held at once
        if not exact:
            starts, ends = np.floor(starts + 0.5), np.floor(ends + 0.5)
        spans.append(Spans(rows, starts, ends))
    summed = sum(own.length for own in spans)
    once = covered(spans) if len(spans) > 1 else summed
    kept = round(once / summed, 12) if summed else 1.0
    return sum(exact) * kept if exact else once, 1 - kept


def _overlapping(overlaps: Mapping[str, int]) -> list[Doubt]:
    if not overlaps:
        return []
    region, number = next(iter(overlaps.items()))
    message = say(
        "Outlines of {} overlap on slice {}, and what they share was counted once. If they are "
        "different regions, name them apart. If one is a hole, subtract it from the other. If they "
        "are on different sections, save a set for each section.",
        Name(region),
        number,
    )
    answers = (Answer("They are different regions or sections, or one is a hole"),)
    return [Doubt("outlines_overlap", message, (), tuple(overlaps), answers)]


def _boxes(grouped: Grouped, per_file: bool) -> dict[int, tuple[Ring, Ring]]:
    """Return the box to show of each slice. Sections in files of their own are not aligned."""
    rings: dict[int, list[Ring]] = defaultdict(list)
    for by_slice in grouped.values():
        for number, outlines in by_slice.items():
            rings[number] += [ring for outline in outlines for ring in outline.rings]
    boxes = {number: bounds(own) for number, own in rings.items()}
    if per_file or not boxes:
        return boxes
    return dict.fromkeys(boxes, bounds([np.array(box) for box in boxes.values()]))


def _paint(
    grouped: Grouped,
    boxes: Mapping[int, tuple[Ring, Ring]],
    numbers: Sequence[int],
    height: float,
    width: float,
    regions: Sequence[str],
) -> Pictures:
    """Return small pictures of some slices. Later regions are painted over earlier ones."""
    pictures = np.zeros((len(numbers), PICTURE_SIZE, PICTURE_SIZE), np.int32)
    for picture, number in zip(pictures, numbers, strict=True):
        x, y = np.mean(boxes[number], axis=0)
        columns = cell_centres(x, width)
        for place, region in enumerate(regions, 1):
            for outline in grouped[region].get(number, ()):
                spans = spans_of(outline.rings, y - height / 2, height / PICTURE_SIZE, PICTURE_SIZE)
                changes = np.zeros((PICTURE_SIZE, PICTURE_SIZE + 1), int)
                np.add.at(changes, (spans.rows, columns.searchsorted(spans.starts)), 1)
                np.add.at(changes, (spans.rows, columns.searchsorted(spans.ends)), -1)
                picture[changes.cumsum(axis=1)[:, :-1] > 0] = place
    return pictures
