"""Counts each label's voxels on every slice along all three axes, in one pass.

A label image is mostly long runs of one value. Once they are found, all further work grows with
the number of runs and not with that of voxels.
"""

from collections.abc import Callable, Sequence
from math import prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cavalieri.common.errors import InputError
from cavalieri.common.limits import MAX_BATCH_ITEMS
from cavalieri.common.messages import say
from cavalieri.reading.segmentations.drawing import unusable, wanted_as
from cavalieri.reading.segmentations.images.raster import Block, Raster
from cavalieri.reading.segmentations.limits import Allowance

Counts = NDArray[np.int64]
Profiles = tuple[Counts, Counts, Counts]
"""A label's voxels in each plane, each row and each column."""

_MOST_COUNTS = 2**25
# An image is a photograph if it has this many values, and most of them occur as single pixels.
_LEAST_SHADES = 10
_RUNS_TO_JUDGE = 1_000_000


class Runs(NamedTuple):
    """Stretches of one value within a row of a block."""

    starts: NDArray[np.intp]
    lengths: NDArray[np.intp]
    values: NDArray[Any]
    is_grain: NDArray[np.bool_]
    """Whether it touches another label in its row, and differs from the row before."""


class Tally:
    """The counts so far: a row for each label, with its three profiles side by side."""

    def __init__(self, raster: Raster, wanted: Sequence[str]) -> None:
        self._raster, self._wanted = raster, wanted
        self._rows: dict[tuple[int, int], int] = {}
        self.names: dict[tuple[int, int], str] = {}
        """The wanted labels by layer and value, in the order of the rows."""
        self.seen: dict[str, None] = {}
        """If only some are wanted: all that were met, those by the name that asked for them."""
        depth, height, width = raster.shape
        self._edges = (0, depth, depth + height, depth + height + width)
        # The columns are held as differences, which need one more entry. The last is for grains.
        self._counts = np.zeros((0, self._edges[-1] + 2), np.int64)
        self._most = min(MAX_BATCH_ITEMS, _MOST_COUNTS // self._counts.shape[1])

    def add(self, block: Block, runs: Runs) -> None:
        values = np.unique(runs.values)
        known = [self._row(block.layer, value, runs) for value in values.tolist()]
        rows = np.array(known, np.intp)[values.searchsorted(runs.values)]
        if -1 in known:
            runs, rows = Runs._make(part[rows >= 0] for part in runs), rows[rows >= 0]
        if len(self.names) > len(self._counts):
            more = min(2 * len(self.names), self._most) - len(self._counts)
            self._counts = np.pad(self._counts, ((0, more), (0, 0)))
        _, height, width = block.voxels.shape
        lines = runs.starts // width
        planes = lines // height
        places = (planes, lines - planes * height, runs.starts - lines * width)
        counts, begins = self._counts.reshape(-1), rows * self._counts.shape[1]
        at = [
            begins + (e + c) + p for e, c, p in zip(self._edges, block.corner, places, strict=False)
        ]
        np.add.at(counts, at[0], runs.lengths)
        np.add.at(counts, at[1], runs.lengths)
        np.add.at(counts, at[2], 1)
        np.add.at(counts, at[2] + runs.lengths, -1)
        np.add.at(counts, begins[runs.is_grain] + (self._counts.shape[1] - 1), 1)

    def _row(self, layer: int, value: int, runs: Runs) -> int:
        """Return the row of a label, or -1 if it is not wanted."""
        if (key := (layer, int(value))) not in self._rows:
            name = self._raster.names.get(key) or f"{key[1]}{f' (layer {layer})' * bool(layer)}"
            entry = wanted_as(self._wanted, name, str(key[1]))
            if self._wanted and (entry or len(self.seen) < MAX_BATCH_ITEMS):
                self.seen[entry or name] = None
            if self._wanted and not entry:
                return -1
            if len(self.names) == self._most:
                grainy = 2 * runs.is_grain.sum() > runs.lengths.sum()
                raise _photograph() if grainy else _too_many(self._most)
            self._rows[key], self.names[key] = len(self.names), name
        return self._rows[key]

    def refuse_a_photograph(self) -> None:
        counts = self._counts[: len(self.names)]
        grainy = 2 * counts[:, -1] > counts[:, : self._edges[1]].sum(axis=1)
        if len(counts) >= _LEAST_SHADES and grainy.mean() > 0.5 and not self._wanted:
            raise _photograph()

    def profiles(self) -> dict[str, Profiles]:
        """Return the profiles of each label, in the order of the segments or else of the values."""
        listed = {key: place for place, key in enumerate(self._raster.names)}
        profiles = {}
        for key in sorted(self.names, key=lambda key: (listed.get(key, len(listed)), key)):
            planes, rows, columns, _ = np.split(self._counts[self._rows[key]], self._edges[1:])
            profiles[self.names[key]] = (planes, rows, columns.cumsum(out=columns))
        return profiles


def count(
    raster: Raster, wanted: Sequence[str], allowance: Allowance, progress: Callable[[float], None]
) -> Tally:
    """Count the wanted labels, or all but 0. Raise if the image holds no labels at all."""
    tally, voxels, seen, total = Tally(raster, wanted), 0, 0, prod(raster.shape) * raster.layers
    for block in raster.blocks(None):
        runs = _runs(block, raster, "0" in wanted, allowance)
        tally.add(block, runs)
        if seen < _RUNS_TO_JUDGE <= seen + runs.is_grain.sum():
            tally.refuse_a_photograph()
        seen, voxels = seen + int(runs.is_grain.sum()), voxels + block.voxels.size
        progress(voxels / total)
    tally.refuse_a_photograph()
    return tally


def _runs(block: Block, raster: Raster, with_zero: bool, allowance: Allowance) -> Runs:
    flat, width = block.voxels.reshape(-1), block.voxels.shape[2]
    # Compared bit by bit, a NaN equals itself, and the order of the bytes does not matter.
    bits = flat.view(f"u{flat.itemsize}")
    changes = np.empty(len(flat), bool)
    np.not_equal(bits[1:], bits[:-1], out=changes[1:])
    changes[::width] = True
    starts = np.flatnonzero(changes)
    allowance.spend("runs of equal voxels", len(starts))
    values, lengths = labels_of(flat[starts], raster), np.diff(starts, append=len(flat))
    is_label = values != 0
    touches = np.zeros(len(starts) + 1, bool)
    touches[1:-1] = is_label[1:] & is_label[:-1]
    kept = np.arange(len(starts)) if with_zero else np.flatnonzero(is_label)
    starts = starts[kept]
    is_grain = (touches[kept] | touches[kept + 1]) & (bits[starts - width] != bits[starts])
    return Runs(starts, lengths[kept], values[kept], is_grain)


def labels_of(stored: NDArray[Any], raster: Raster) -> NDArray[Any]:
    """Return stored values as the whole numbers that they stand for. NaN is background."""
    if stored.dtype.kind == "b":
        return np.asarray(stored != 0, np.uint8)
    if stored.dtype.kind != "f" and raster.rescale == (1, 0):
        return stored
    with np.errstate(all="ignore"):
        values = stored.astype(float) * raster.rescale[0] + raster.rescale[1]
        values[np.isnan(values)] = 0
        whole = values.round()
        if not ((abs(values - whole) < 1e-3) & (abs(whole) < 2**63)).all():
            message = (
                "This image holds fractions, as a photograph or a map of probabilities does, and "
                "a label image holds whole numbers. Threshold or segment it first."
            )
            raise unusable(message, "not_labels")
    return np.asarray(whole, np.int64)


def _photograph() -> InputError:
    message = (
        "This is not a label image: its values change from pixel to pixel, as in a photograph, or "
        "at the edges of a mask that was resized with smoothing or once saved as JPEG. Segment or "
        "threshold it first. If some values are labels after all, name them with `label`."
    )
    return unusable(message, "not_labels")


def _too_many(most: int) -> InputError:
    message = say(
        "The limit for an image of this size is {:,} labels. Name the ones that you want with "
        "`label`, or join single objects into regions.",
        most,
    )
    return unusable(message, "too_long", (("label", None),))
