"""Outlines as rings of vertices, and the stretches of each row of pixels that lie inside them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cavalieri.common.errors import InputError
from cavalieri.reading.segmentations.drawing import unusable
from cavalieri.schemas.segmentations import DrawingFormat

Ring = NDArray[np.float64]
"""A row of x and y for each vertex. The last is joined to the first."""
_FARTHEST = 1e9
_MOST_CROSSINGS = 4_000_000


class DrawnOutline(NamedTuple):
    """One drawn shape. A point is inside if an odd number of its rings surround it."""

    rings: list[Ring]
    name: str
    slice: int | None
    group: str = ""
    """The class that it belongs to, which `label` may name too."""
    area: float | None = None
    """None: the area is the number of pixels whose centres lie inside, as in ImageJ."""


@dataclass(frozen=True)
class OutlineSet:
    """The outlines of a file."""

    format: DrawingFormat
    outlines: list[DrawnOutline]
    left_out: Counter[str] = field(default_factory=Counter)
    """How many objects of each kind have no area, or are no regions."""
    is_lone: bool = False
    """Whether the file can hold only one outline."""
    unless_axis: InputError | None = None
    """Its refusal, unless `axis` says that its time points are slices."""

    @property
    def slices(self) -> set[int]:
        return {outline.slice for outline in self.outlines if outline.slice is not None}


class Spans(NamedTuple):
    """Stretches of rows, each from `starts` to `ends`."""

    rows: NDArray[np.int64]
    starts: NDArray[np.float64]
    ends: NDArray[np.float64]

    @property
    def length(self) -> float:
        return float((self.ends - self.starts).sum())


def checked_ring(vertices: object) -> Ring:
    """Return vertices as a ring. Raise ValueError unless they are pairs of finite numbers."""
    ring = np.asarray(vertices, float)
    ring = ring.reshape(0, 2) if ring.size == 0 else ring
    if ring.ndim != 2 or ring.shape[1] < 2 or not (abs(ring) < _FARTHEST).all():
        raise ValueError("These are no coordinates.")
    return ring[:, :2]


def bounds(rings: Sequence[Ring]) -> tuple[Ring, Ring]:
    """Return the lowest and the highest x and y."""
    vertices = np.concatenate(rings)
    return vertices.min(axis=0), vertices.max(axis=0)


def spans_of(rings: Sequence[Ring], top: float, step: float, most: int | None = None) -> Spans:
    """Return what lies inside on the rows at y = top + (row + 1/2) step, up to row `most`."""
    x0, y0 = np.concatenate(rings).T
    x1, y1 = np.concatenate([part for ring in rings for part in (ring[1:], ring[:1])]).T
    first, last = (
        np.floor((extreme(y0, y1) - top) / step + 0.5).astype(np.int64)
        for extreme in (np.minimum, np.maximum)
    )
    if most is not None:
        first, last = first.clip(0, most), last.clip(0, most)
    counts = last - first
    if counts.sum() > _MOST_CROSSINGS:
        message = "An outline is millions of pixels long, which passes the limit. Simplify it."
        raise unusable(message, "too_long")
    edges = np.repeat(np.arange(len(counts)), counts)
    rows = np.arange(len(edges)) - (counts.cumsum() - counts - first)[edges]
    share = (top + (rows + 0.5) * step - y0[edges]) / (y1 - y0)[edges]
    x = x0[edges] + share * (x1 - x0)[edges]
    order = np.lexsort((x, rows))
    return Spans(rows[order][::2], x[order][::2], x[order][1::2])


def covered(spans: Sequence[Spans]) -> float:
    """Return the length that the spans cover, counting once what several of them share."""
    rows, starts, ends = (np.concatenate(parts) for parts in zip(*spans, strict=True))
    x = np.concatenate([starts, ends])
    order = np.lexsort((x, np.tile(rows, 2)))
    depth = np.where(order < len(starts), 1, -1).cumsum()
    return float(np.diff(x[order])[depth[:-1] > 0].sum())
