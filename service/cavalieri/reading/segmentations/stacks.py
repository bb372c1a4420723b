"""Makes a stack of each label of a drawing."""

from collections.abc import Iterator

from cavalieri.common.cures import Answer, giving
from cavalieri.common.messages import Aside, Choice, say
from cavalieri.reading.doubts import Doubt
from cavalieri.reading.segmentations.drawing import LabelDrawing, check_size
from cavalieri.reading.segmentations.scale import VoxelScale
from cavalieri.reading.segmentations.series import LabelSeries, series_of
from cavalieri.reading.tables.stacks.stack import TableStack
from cavalieri.schemas.segmentation_options import SegmentationOptions

_ENDS = Doubt(
    "drawn_ends",
    say(
        "Only some slices were drawn, and the object was taken to go on for about half a step "
        "beyond the first and the last of them. If you chose those two as the object's own first "
        "and last slice, the volume is too large{}.",
        Aside(say(": set `closed_ends` to {}", Choice("closed_ends", "both"))),
    ),
    giving(closed_ends="both"),
    answers=(
        Answer("I drew at intervals, wherever the object ends", giving(accept="drawn_ends")),
        Answer("I drew the object's own first and last slice", giving(closed_ends="both")),
        Answer("The object goes on: I will draw more slices"),
    ),
)


def stacks_of(
    drawing: LabelDrawing, scale: VoxelScale, options: SegmentationOptions
) -> Iterator[TableStack]:
    """Yield a stack for each label. Those of a fully drawn image are slabs, one voxel thick."""
    is_whole = drawing.is_volume and not (options.spacing or options.every)
    sections = 0
    for label, series in series_of(drawing, scale.step, options):
        numbers, is_even = _with_lost(series)
        sections += len(numbers)
        check_size(len(drawing.areas), sections)
        values = [area and area * scale.pixel_area for area in map(series.pixels.get, numbers)]
        is_sparse = label in drawing.sparse
        has_open_ends = is_sparse and series.step > 1 and options.closed_ends == "none"
        asks = has_open_ends and (values[0] or values[-1]) and "truncated" not in options.accept
        word = "section" if drawing.per_file else "slice"
        yield TableStack(
            "",
            region=label,
            places=[number * scale.per_slice for number in numbers],
            values=values,
            origins=[f"{word} {number}" for number in numbers],
            closed_ends="slabs" if is_whole and not is_sparse else "none",
            spacing=series.step * scale.per_slice if is_even else None,
            even=is_even,
            cut_thickness=scale.per_slice if options.cut_thickness and not options.every else None,
            every=int(series.step) if is_even and options.cut_thickness else None,
            overprojection=scale.overprojection,
            doubts=(*series.doubts, *[_ENDS] * bool(asks)),
        )


def _with_lost(series: LabelSeries) -> tuple[list[int], bool]:
    """Return the slice numbers, with those missing from an even series, and whether it is even."""
    numbers, step = [int(number) for number in series.pixels], int(series.step)
    if any((number - numbers[0]) % step for number in numbers):
        return numbers, False
    return list(range(numbers[0], numbers[-1] + 1, step)), True
