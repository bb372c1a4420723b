"""From stacks to the arrays that the mathematics works on."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cavalieri.common.arrays import Floats
from cavalieri.estimation.sections import Sections
from cavalieri.operations.stacks import Stack


def packed_width(count: int) -> int:
    """Return the length to which a stack of this many sections is filled up.

    There are only a few, so that a batch falls into few groups. A lone stack is filled up too, and
    so gives the same digits.
    """
    step = 1 << max(count.bit_length() - 3, 5 if count > 32 else 4)
    return -(-count // step) * step


def pack(stacks: Sequence[Stack]) -> tuple[Sections, Floats]:
    """Return stacks of one width and scenario as one array, and their confidence levels."""
    scenario, width = stacks[0].scenario, packed_width(len(stacks[0].values))
    count, scale, area_error, infers, dropout, spacing_cv, position_error, confidence = _gather(
        [
            (
                len(s.values),
                s.scale,
                s.request.area_error or 0.0,
                s.infers_noise,
                s.dropout,
                s.spacing_cv,
                s.position_error,
                s.request.confidence,
            )
            for s in stacks
        ]
    ).T
    areas = _filled([s.values for s in stacks], 0.0, width) / scale[..., None]
    noise = np.zeros(areas.shape)
    if any(s.noise for s in stacks):
        noise = _filled([s.noise or [] for s in stacks], 0.0, width) / np.square(scale)[..., None]
    gap = np.arange(width + 1)
    before, beyond = gap == 0, gap >= count[..., None]
    between = 1.0 - (before | beyond)
    inside = np.ones(between.shape)
    if scenario.closed:
        low, high = _gather([s.given_ends for s in stacks]).T
        inside -= low[..., None] * before + high[..., None] * beyond
    gaps = steps = np.ones(between.shape)
    if scenario.lost:
        gaps = steps = _filled([s.arrangement.steps for s in stacks], 1.0, width + 1)
    if scenario.measured:
        gaps = _filled([s.arrangement.gaps for s in stacks], 1.0, width + 1)
    sections = Sections(
        areas=areas,
        gaps=gaps,
        steps=steps,
        between=between,
        inside=inside,
        noise=noise,
        area_error=area_error,
        infers_noise=infers,
        kind=_gather([s.kind for s in stacks], str),
        dropout=dropout,
        spacing_cv=spacing_cv,
        position_error=position_error,
        scenario=scenario,
    )
    return sections, confidence


def _gather(rows: list[Any], dtype: type = float) -> NDArray[Any]:
    """Return the rows as an array. A lone one gets no leading axis, as scalars cost far less."""
    return np.array(rows if len(rows) > 1 else rows[0], dtype=dtype)


def _filled(rows: list[list[float]], fill: float, length: int) -> Floats:
    return _gather([row + [fill] * (length - len(row)) for row in rows])
