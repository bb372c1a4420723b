"""The calibration of medical images, whose headers give a vector for each axis."""

import numpy as np
from numpy.typing import ArrayLike

from cavalieri.common.cures import Answer, giving
from cavalieri.reading.doubts import Doubt
from cavalieri.reading.segmentations.drawing import Calibration

SIZE_OF_ONE = Doubt(
    "voxel_size_assumed",
    "The pixels measure exactly 1 on each side, which is also what programs write when they know "
    "no size. If they have another, give `voxel_size`.",
    answers=(Answer("They have another size", giving(voxel_size=None)),),
)


def from_vectors(
    vectors: ArrayLike, origin: ArrayLike, unit: str | None, source: str, in_mm: bool = False
) -> Calibration:
    """Return the calibration given by the step along each axis, a row each.

    Without a `unit` they are in millimetres, which is doubted unless `in_mm` vouches for it.
    """
    steps = np.asarray(vectors, float)
    sizes = np.hypot.reduce(steps, axis=1)
    if not (np.isfinite(steps).all() and (sizes > 1e-30).all() and (sizes < 1e30).all()):
        return Calibration()
    placeholder = (sizes == 1).all() and not np.any(origin)
    directions = steps / sizes[:, None]
    if (placeholder and not unit) or abs(np.linalg.det(directions)) < 0.01:
        return Calibration()
    doubts = [SIZE_OF_ONE] * bool(placeholder)
    if not (unit or in_mm):
        message = (
            "The file gives the voxel's size without a unit, and millimetres were assumed, as is "
            "usual in this format. If it is another unit, give `length_unit`."
        )
        answers = tuple(Answer(f"It is in {u}", giving(length_unit=u)) for u in ("mm", "µm"))
        doubts.append(Doubt("voxel_unit_assumed", message, answers=answers))
    return Calibration(
        tuple(sizes.tolist()), unit or "mm", source, bool(unit), directions, tuple(doubts)
    )
