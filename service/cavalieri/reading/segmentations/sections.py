"""Tells whether each file is one section, and joins such files into a drawing per specimen."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import prod
from statistics import median

import numpy as np

from cavalieri.common.cures import Answer, giving
from cavalieri.common.messages import Choice, Name, say
from cavalieri.common.units import Quantity, parse_unit
from cavalieri.reading.doubts import Doubt, one_of_each, refusal
from cavalieri.reading.files.paths import last_part, mark_sections, numbered_files
from cavalieri.reading.segmentations.drawing import Calibration, LabelDrawing, Pictures
from cavalieri.reading.segmentations.images.raster import Raster
from cavalieri.reading.segmentations.images.sparseness import doubts_of, is_sparse
from cavalieri.reading.segmentations.outlines.shapes import OutlineSet
from cavalieri.schemas.segmentation_options import SegmentationOptions

Numbered = dict[str, dict[str, int]]
"""For each specimen, its files with their section numbers."""
# A set for one section may name a few slices, such as the channels of its image.
_MOST_STRAY_SLICES = 4
_SPECIMENS = Answer("Each file is a specimen", giving(files_are="specimens"))
_SECTIONS = Answer("Each file is one section", giving(files_are="sections"))


def files_as_sections(
    opened: Mapping[str, Raster | OutlineSet], paths: Sequence[str], files_are: str | None
) -> tuple[Numbered | None, list[Doubt]]:
    """Return the files by specimen if each is a section, and a doubt if that was a guess.

    `paths` has the files that could not be opened too, since their sections are lost.
    """
    if files_are == "specimens" or len(paths) < 2:
        return None, []
    depths = [_depth(file) for file in opened.values()]
    only_outlines = all(isinstance(file, OutlineSet) for file in opened.values())
    marked = mark_sections(opened.keys())
    stray = only_outlines and marked and median(depths) <= _MOST_STRAY_SLICES
    if not (files_are or max(depths) == 1 or stray):
        return None, []
    numbered = numbered_files(paths) or numbered_files(opened.keys())
    if not numbered:
        message = say(
            "Each file holds one section, and the names do not all show its number. Name them as "
            "in rat1_s07. If each file is a specimen, set `files_are` to {}.",
            Choice("files_are", "specimens"),
        )
        raise refusal("files_are", message, "no_numbers", _SPECIMENS.cure)
    for own in numbered.values():
        twice = [path for path, n in own.items() if list(own.values()).count(n) > 1]
        if twice or max(own.values()) > 2**53:
            message = say(
                "{} has no section number of its own. Rename it, or leave it out.",
                Name((twice or list(own))[-1]),
            )
            raise refusal("files_are", message, "no_numbers", _SPECIMENS.cure)
    whole = {name: {path: int(n) for path, n in own.items()} for name, own in numbered.items()}
    if files_are or (marked and max(depths) == 1):
        return whole, []
    message = say(
        "Each file was taken as one section, with the number in its name. If each is a specimen, "
        "set `files_are` to {}.",
        Choice("files_are", "specimens"),
    )
    return whole, [Doubt("files_assumed", message, _SPECIMENS.cure, (), (_SECTIONS, _SPECIMENS))]


def _depth(file: Raster | OutlineSet) -> int:
    return min(file.shape) if isinstance(file, Raster) else max(len(file.slices), 1)


def is_unpacked_set(opened: Mapping[str, Raster | OutlineSet]) -> bool:
    """Tell whether these are the .roi files of one stack, each named as its outline is."""
    slices = set[int]()
    for path, file in opened.items():
        if not (isinstance(file, OutlineSet) and file.is_lone):
            return False
        if any(own.name not in ("", own.group, last_part(path)) for own in file.outlines):
            return False
        slices |= file.slices
    named = [path for path, file in opened.items() if any(o.name for o in file.outlines)]  # type: ignore[union-attr]
    return len(slices) > 1 and not (named and mark_sections(named))


def joined_outlines(
    files: Mapping[str, OutlineSet], numbers: Mapping[str, int] | None
) -> OutlineSet:
    """Return the outlines of several files as one set, each on its file's section if numbered."""
    outlines = [
        outline._replace(
            slice=numbers[path], name="" if outline.name == last_part(path) else outline.name
        )
        if numbers
        else outline
        for path, file in files.items()
        for outline in file.outlines
    ]
    left_out = sum((file.left_out for file in files.values()), Counter[str]())
    return OutlineSet(next(iter(files.values())).format, outlines, left_out)


def joined_planes(planes: Mapping[int, LabelDrawing], options: SegmentationOptions) -> LabelDrawing:
    """Return the masks of single sections as one drawing, in the pixels of the first."""
    first, pixels = next(iter(planes.values())), {n: _pixel(own) for n, own in planes.items()}
    sizes = {number: pixel for number, pixel in pixels.items() if pixel}
    calibrated = len(sizes) == len(planes) and not (options.pixel_size or options.voxel_size)
    areas: dict[str, dict[int, float]] = {}
    for number, plane in sorted(planes.items()):
        factor = sizes[number] / next(iter(sizes.values())) if calibrated else 1.0
        for label, own in plane.areas.items():
            areas.setdefault(label, {})[number] = sum(own.values()) * factor

    def paint(
        numbers: Sequence[int], height: float, width: float, shown: Sequence[str]
    ) -> Pictures:
        return np.concatenate([planes[n].paint([0], height, width, shown) for n in numbers])

    in_plane = (None, *(first.calibration.sizes[axis] for axis in first.axes[1:]))
    return LabelDrawing(
        first.format,
        areas,
        paint,
        (max(p.span[0] for p in planes.values()), max(p.span[1] for p in planes.values())),
        (),
        calibration=replace(first.calibration, sizes=in_plane, directions=None)
        if calibrated
        else Calibration(),
        labels=list(dict.fromkeys(label for plane in planes.values() for label in plane.labels)),
        doubts=one_of_each(doubt for plane in planes.values() for doubt in plane.doubts),
    )


def _pixel(plane: LabelDrawing) -> float | None:
    """Return the area of a pixel in square micrometres, if the file gives it."""
    unit, sides = parse_unit(plane.calibration.unit or ""), plane.axes[1:]
    known = [size for axis in sides if (size := plane.calibration.sizes[axis])]
    return prod(Quantity(s, unit).to(parse_unit("um")) for s in known) if len(known) == 2 else None


def as_series(
    drawing: LabelDrawing, numbers: Sequence[int], unread: Sequence[int], slices: str | None
) -> LabelDrawing:
    """Return a drawing with the sections that its files stand for.

    An empty file is an empty section, unless the files are all the slices of a sparse stack.
    """
    along = {
        label: np.array([round(own.get(number, 0)) for number in numbers if number not in unread])
        for label, own in drawing.areas.items()
    }
    sparse, doubts = list(along) if slices == "sparse" else [], []
    if slices is None and along:
        is_stack = numbers[-1] - numbers[0] < len(numbers)
        sparse = list(along) if is_stack and is_sparse(np.sum(list(along.values()), 0)) else []
        suspects = {label: own for label, own in along.items() if sparse or is_sparse(own)}
        doubts = doubts_of(suspects, sparse, scattered=True)
    return replace(
        drawing,
        slices=numbers,
        unread=unread,
        sparse=set(sparse),
        per_file=True,
        doubts=(*drawing.doubts, *doubts),
    )
