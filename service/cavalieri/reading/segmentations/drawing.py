"""What every reader of label images and outlines arrives at."""

from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from cavalieri.common.cures import Cure
from cavalieri.common.errors import InputError
from cavalieri.common.limits import MAX_BATCH_ITEMS
from cavalieri.common.messages import say
from cavalieri.reading.doubts import Doubt
from cavalieri.reading.tables.cells.sheet import MAX_TOTAL_SECTIONS
from cavalieri.schemas.segmentations import DrawingFormat

PICTURE_SIZE = 48
Pictures = NDArray[np.int32]
"""Small square pictures. A cell holds 0, or the number of a region counting from 1."""
Painter = Callable[[Sequence[int], float, float, Sequence[str]], Pictures]
"""Takes slice numbers, the height and width to show in pixels, and the regions to number."""


@dataclass(frozen=True)
class Calibration:
    """What a file says of the size of its voxels."""

    sizes: tuple[float | None, ...] = (None, None, None)
    """Along each of the array's axes. None where the file does not say."""
    unit: str | None = None
    source: str = ""
    """The part of the file that says it, in words."""
    unit_is_stated: bool = True
    """False if the unit is only the format's custom, so that `length_unit` may replace it."""
    directions: NDArray[np.float64] | None = None
    """A unit vector along each axis, where they need not be at right angles."""
    doubts: tuple[Doubt, ...] = ()


@dataclass(frozen=True)
class LabelDrawing:
    """The labels of one file or one specimen, with their areas on the slices that hold them."""

    format: DrawingFormat
    areas: Mapping[str, Mapping[int, float]]
    """In pixels, by label and then by slice number."""
    paint: Painter
    span: tuple[float, float]
    """The height and width, in pixels, of a window that shows everything."""
    slices: Sequence[int]
    """The slices that exist. As a `range`, they touch each other."""
    sparse: Collection[str] = ()
    """The labels for which an empty slice is one that was not drawn."""
    unread: Collection[int] = ()
    """The sections whose files could not be read."""
    per_file: bool = False
    """Whether each section came from a file of its own."""
    shape: tuple[int, ...] | None = None
    """That of an image."""
    axes: tuple[int, int, int] = (0, 1, 2)
    """The array axes across the slices, down a slice and along it."""
    own_axis: int = 0
    """The array axis across the file's own slices."""
    calibration: Calibration = Calibration()
    labels: Collection[str] = ()
    """All that it holds, wanted or not."""
    left_out: Counter[str] = field(default_factory=Counter)
    """How many objects of each kind have no part in the areas."""
    doubts: tuple[Doubt, ...] = ()

    @property
    def is_volume(self) -> bool:
        """Whether it is an image of several slices, or of one whose thickness the file gives."""
        thick = len(self.slices) > 1 or self.calibration.sizes[self.axes[0]]
        return self.shape is not None and bool(thick)

    @property
    def drawn(self) -> list[int]:
        """The slices that hold any label."""
        return sorted({number for own in self.areas.values() for number in own})


def cell_centres(middle: float, extent: float) -> NDArray[np.float64]:
    """Return the pixel coordinates of a picture's cells along one of its sides."""
    return middle + ((np.arange(PICTURE_SIZE) + 0.5) / PICTURE_SIZE - 0.5) * extent


def wanted_as(wanted: Sequence[str], *names: str) -> str | None:
    """Return the entry of the `label` option that one of a label's names matches, if any."""
    exact = next((name for name in names if name in wanted), None)
    folded = [name.casefold() for name in names]
    return exact or next((entry for entry in wanted if entry.casefold() in folded), None)


def unusable(message: str, kind: str, cure: Cure = ()) -> InputError:
    """Return the error for a file that gives no areas."""
    return InputError.at([], message, kind, cure)


def check_size(stacks: int, sections: int) -> None:
    """Refuse more than a reply may hold."""
    if stacks > MAX_BATCH_ITEMS or sections > MAX_TOTAL_SECTIONS:
        message = say(
            "The limit is {:,} regions with {:,} slices in all. Name fewer with `label`, or give "
            "fewer files at a time.",
            MAX_BATCH_ITEMS,
            MAX_TOTAL_SECTIONS,
        )
        raise unusable(message, "too_long")


def time_series(kind: str = "a time series", may_be_slices: bool = False) -> InputError:
    """Return the error for several time points or channels, which may be slices misnamed."""
    message = say(
        "The file says that it is {}. Save the labels of one time point as a file of their own.{}",
        kind,
        " If those are really slices, set `axis` to 0." * may_be_slices,
    )
    return unusable(message, "time_series", (("axis", "0"),) * may_be_slices)
