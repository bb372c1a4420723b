"""Decides, for each label of a drawing, which slices are its sections and which are empty."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple

from cavalieri.common.cures import Answer, giving
from cavalieri.common.messages import Aside, Choice, say
from cavalieri.reading.doubts import Doubt
from cavalieri.reading.segmentations.drawing import LabelDrawing
from cavalieri.schemas.segmentation_options import SegmentationOptions

# A gap of so many usual steps has room for another section, and one of the second for several.
_WIDE, _HOLE = 1.5, 3
# Regions list the same slices, so that formulas can pair them, unless that makes this many.
_MOST_SHARED = 200_000
_EMPTY = Answer("The region is absent there", giving(missing="empty"))
_LOST = Answer("The region is there, but was not drawn", giving(missing="lost"))
_IF_ABSENT = Aside(say(" If it is absent there, set `missing` to {}.", Choice("missing", "empty")))
_ABSENT = Doubt(
    "label_missing_between",
    say(
        "A region is missing from some slices between its own, on which others were drawn. It was "
        "given area 0 in its wider gaps, and bridged in the rest.{}{}",
        _IF_ABSENT,
        Aside(say(" If it was only not drawn, set it to {}.", Choice("missing", "lost"))),
    ),
    answers=(_EMPTY, _LOST),
)
_BRIDGED = Doubt(
    "slices_bridged",
    say(
        "The drawn slices have a gap of several usual steps, and the volume was estimated across "
        "it. That is too large if the region has two parts, as two lesions do.{}",
        _IF_ABSENT,
    ),
    _EMPTY.cure,
    answers=(_EMPTY, _LOST),
)


class LabelSeries(NamedTuple):
    """The sections of one label."""

    pixels: Mapping[float, float | None]
    """By slice number. None: the section is lost."""
    step: float
    """The usual difference between those numbers."""
    doubts: tuple[Doubt, ...] = ()


def series_of(
    drawing: LabelDrawing, step: float, options: SegmentationOptions
) -> Iterator[tuple[str, LabelSeries]]:
    """Yield each label with its sections. `step` is the usual one between the drawn slices."""
    drawn = drawing.drawn
    labels_on = Counter(number for label in drawing.sparse for number in drawing.areas[label])
    chosen = sorted(labels_on)
    shared = len(drawing.areas) * (max(drawn, default=0) - min(drawn, default=0)) < _MOST_SHARED
    for label, areas in drawing.areas.items():
        if not areas:
            found = LabelSeries(dict.fromkeys(drawn or drawing.slices[:1], 0.0), step)
        elif label in drawing.sparse:
            # A label that shares no slice with another was drawn by itself.
            seen = chosen if any(labels_on[number] > 1 for number in areas) else sorted(areas)
            found = _sparse(areas, seen, step, options.missing, shared)
        elif drawing.per_file:
            listed = {n: None if n in drawing.unread else areas.get(n, 0.0) for n in drawing.slices}
            found = LabelSeries(listed, step)  # type: ignore[arg-type]
        else:
            reach = drawn if shared else list(areas)
            around = range(reach[0] - 1, reach[-1] + 2)
            found = LabelSeries({n: areas.get(n, 0.0) for n in around if n in drawing.slices}, 1.0)
        yield label, _with_holes(found, options.missing)


def _sparse(
    areas: Mapping[int, float], seen: Sequence[int], step: float, missing: str | None, shared: bool
) -> LabelSeries:
    """Return a sparse label's sections. `seen` has its slices and those of the other labels.

    Another's slice counts as empty where the label's own rhythm has room for a section. So a label
    may have an interval of its own, or its own first and last slice. If the slices are `shared`, it
    lists all of those beyond its ends, and otherwise the nearest.
    """
    own = sorted(areas)
    rhythm = own if len(own) > 2 and missing != "empty" else seen
    step = median_low(_gaps(rhythm)) if len(rhythm) > 1 else step
    empty, skipped, unclear = list[int](), False, False
    for low, high in pairwise(own):
        inside = seen[bisect_right(seen, low) : bisect_left(seen, high)]
        unclear |= bool(inside) and (high - low > step or len(own) < 4)
        roomy = missing != "lost" and high - low > _WIDE * step
        kept = [n for n in inside if roomy and min(n - low, high - n) >= step / 2]
        kept = list(inside) if missing == "empty" else kept
        empty += kept
        skipped |= len(kept) < len(inside)
    is_even = all(gap % step == 0 for gap in _gaps(own))
    before, after = seen[: bisect_left(seen, own[0])][::-1], seen[bisect_right(seen, own[-1]) :]
    for end, beyond in ((own[0], before), (own[-1], after)):
        fitting = (n for n in beyond if step / 2 <= abs(n - end) <= _WIDE * step)
        nearest = next((n for n in fitting if abs(n - end) == step or not is_even), None)
        if nearest is not None:
            empty += beyond if shared and nearest == beyond[0] and not skipped else [nearest]
    pixels: dict[float, float | None] = {n: areas.get(n, 0.0) for n in sorted([*own, *empty])}
    return LabelSeries(pixels, step, (_ABSENT,) if unclear and missing is None else ())


def _with_holes(series: LabelSeries, missing: str | None) -> LabelSeries:
    """Fill the wide gaps with empty sections if `missing` says so, or else doubt the widest."""
    pixels, step = series.pixels, series.step
    wide = [(low, high) for low, high in pairwise(pixels) if high - low > _WIDE * step]
    if missing == "empty" and wide:
        filled = dict(pixels)
        for low, high in wide:
            parts = round((high - low) / step)
            filled |= {low + round(k * (high - low) / parts): 0.0 for k in range(1, parts)}
        return series._replace(pixels=dict(sorted(filled.items())))
    holes = any(high - low >= _HOLE * step and (pixels[low] or pixels[high]) for low, high in wide)
    return series._replace(doubts=(*series.doubts, _BRIDGED)) if holes and not missing else series


def _gaps(numbers: Sequence[int]) -> list[int]:
    return [high - low for low, high in pairwise(numbers)]
