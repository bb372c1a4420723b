"""Says how a drawing was read, in the reply's fields, in sentences and in a strip of pictures."""

from collections.abc import Sequence

import numpy as np

from cavalieri.common.messages import Measure, joined, say
from cavalieri.reading.segmentations.drawing import PICTURE_SIZE, LabelDrawing
from cavalieri.reading.segmentations.scale import VoxelScale
from cavalieri.schemas.segmentations import DrawingReading, Strip, StripSection

_PICTURES, _MOST_REGIONS, _MOST_LISTED = 8, 100, 12
_FORMATS = {
    "array": "an array of labels",
    "tiff": "a TIFF label image",
    "png": "a PNG mask",
    "nifti": "a NIfTI label image",
    "nrrd": "an NRRD label image",
    "imagej-roi": "ImageJ's outlines",
    "geojson": "GeoJSON outlines",
}


def strip_of(drawing: LabelDrawing, scale: VoxelScale) -> Strip | None:
    """Return pictures of a few slices, spread from the first drawn one to the last."""
    if not (drawn := drawing.drawn):
        return None
    chosen = np.linspace(0, len(drawn) - 1, min(len(drawn), _PICTURES)).round().astype(int)
    numbers = [drawn[k] for k in chosen]
    held = {label: sum(own.get(n, 0) for n in numbers) for label, own in drawing.areas.items()}
    regions = sorted(filter(held.__getitem__, held), key=lambda r: -held[r])[:_MOST_REGIONS]
    down, along = (scale.sizes[axis] for axis in drawing.axes[1:])
    side = 1.05 * max(drawing.span[0] * down, drawing.span[1] * along)
    pictures = drawing.paint(numbers, side / down, side / along, regions)
    sections = []
    for number, cells in zip(numbers, pictures.reshape(len(numbers), -1), strict=True):
        starts = np.flatnonzero(np.diff(cells, prepend=-1))
        runs = np.column_stack([cells[starts], np.diff(starts, append=len(cells))])
        sections.append(StripSection(number=number, runs=runs.ravel().tolist()))
    return Strip(size=PICTURE_SIZE, regions=regions, sections=sections)


def drawing_reading(
    name: str, drawing: LabelDrawing, scale: VoxelScale, strip: Strip | None, results: range
) -> DrawingReading:
    """Return what the reply says of a drawing."""
    return DrawingReading(
        name=name,
        format=drawing.format,
        results=list(results),
        shape=list(drawing.shape) if drawing.shape else None,
        voxel_size=scale.sizes,
        unit=scale.unit.name if scale.unit else None,
        voxel_size_from=scale.source,
        axis=drawing.axes[0],
        slices="sparse" if _has_gaps(drawing) else "all",
        drawn=drawing.drawn,
        left_out=dict(drawing.left_out),
        description=joined([_source(drawing, scale), _slices(drawing), _left_out(drawing)]),
        strip=strip,
    )


def _has_gaps(drawing: LabelDrawing) -> bool:
    spans = (own for label, own in drawing.areas.items() if label in drawing.sparse and own)
    return any(max(own) - min(own) >= len(own) for own in spans)


def _source(drawing: LabelDrawing, scale: VoxelScale) -> str:
    unit, kind = scale.unit and scale.unit.name.replace("um", "µm"), _FORMATS[drawing.format]
    if drawing.is_volume:
        return say(
            "Read {} of {} × {} × {} voxels, each {:.6g} × {:.6g} × {}, according to {}.",
            kind,
            *(drawing.shape or ()),
            *scale.sizes[:2],
            Measure(scale.sizes[2], unit or ""),
            scale.source,
        )
    return say(
        "Read {}{}, with pixels of {:.6g} × {} and {} per {} number, according to {}.",
        kind,
        say(" for each of {:,} sections", len(drawing.slices)) if drawing.per_file else "",
        scale.sizes[drawing.axes[1]],
        Measure(scale.sizes[drawing.axes[2]], unit or ""),
        Measure(scale.per_slice, unit or ""),
        "section" if drawing.per_file else "slice",
        scale.source,
    )


def _slices(drawing: LabelDrawing) -> str:
    if not (drawn := drawing.drawn):
        return "Nothing wanted is drawn on it."
    whole = len(drawing.areas) - len(drawing.sparse)
    if not _has_gaps(drawing):
        meaning = "An empty slice counts as empty." if drawing.is_volume else ""
    elif whole:
        meaning = say(
            "For {:,} of the {:,} labels, the slices between their own count as not drawn.",
            len(drawing.sparse),
            len(drawing.areas),
        )
    else:
        meaning = "Those between count as not drawn."
    return say(
        "The drawing is on {}{} {}{}. {}",
        "section" if drawing.per_file else "slice",
        "s" * (len(drawn) > 1),
        _listed(drawn),
        say(" across axis {}, counting from 0", drawing.axes[0]) if drawing.is_volume else "",
        meaning,
    ).strip()


def _listed(numbers: Sequence[int]) -> str:
    steps = set(np.diff(numbers).tolist())
    if len(numbers) > 3 and len(steps) == 1:
        step = steps.pop()
        return f"{numbers[0]} to {numbers[-1]}{f' in steps of {step}' * (step > 1)}"
    if len(numbers) > _MOST_LISTED:
        return f"{numbers[0]} to {numbers[-1]} ({len(numbers):,} of them)"
    return ", ".join(map(str, numbers))


def _left_out(drawing: LabelDrawing) -> str:
    kinds = ", ".join(f"{kind} ({count:,})" for kind, count in drawing.left_out.items())
    return say("Left out: {}.", kinds) if kinds else ""
