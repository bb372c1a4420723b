"""Tells whether labels were drawn on only some slices, and across which axis."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from cavalieri.common.cures import Answer, giving
from cavalieri.common.errors import InputError
from cavalieri.common.messages import Aside, Choice, names, say
from cavalieri.reading.doubts import Doubt, refusal
from cavalieri.reading.segmentations.images.counting import Counts, Profiles

# A few specks on separate slices are no drawing.
_LEAST_SLICES, _LEAST_PIXELS = 3, 10
# A slice stands out if it holds this many times as much of a label as either neighbour.
_STANDS_OUT = 3
_THICKEST_STROKE = 3
_ALL, _SPARSE = Choice("slices", "all"), Choice("slices", "sparse")
_EMPTY = Answer("The empty slices are really empty", giving(slices="all"))
_UNDRAWN = Answer("The empty slices were not drawn", giving(slices="sparse"))


class Sparseness(NamedTuple):
    axis: int
    """Its place among the profiles."""
    labels: list[str]
    """Those for which an empty slice is one that was not drawn."""
    doubts: list[Doubt]


def sparseness(
    profiles: Mapping[str, Profiles], slices: str | None, axis: int | None, own_axis: int
) -> Sparseness:
    """Return the axis and the sparse labels. `slices` and `axis` are the user's, if given."""
    if slices == "all" or not profiles:
        return Sparseness(own_axis if axis is None else axis, [], [])
    planes, rows, columns = (sum(own[k] for own in profiles.values()) for k in range(3))
    together: Profiles = (np.asarray(planes), np.asarray(rows), np.asarray(columns))
    clear = {name: k for name, own in profiles.items() if (k := _clear_axis(own)) is not None}
    found = set(clear.values()) | ({_sparse_axis(together)} - {None})
    crossed = [name for name, own in profiles.items() if name not in clear and _crosses(own)]
    if crossed or len(found) > 1:
        raise _several_axes(crossed or list(clear))
    told = found.pop() if found else None
    if told is not None and axis not in (None, told):
        message = say(
            "The image was drawn on separate slices across another axis, so along this one most of "
            "the object is missing. Remove `axis`, or set `slices` to {} to count its voxels.",
            _ALL,
        )
        raise refusal("axis", message, "several_axes", giving(axis=""))
    axis = next(k for k in (axis, told, own_axis) if k is not None)
    if slices == "sparse":
        return Sparseness(axis, list(profiles), [])
    along = {name: own[axis] for name, own in profiles.items()}
    sparse = [] if told is None else _on_drawn_slices(along, clear, together[axis])
    scattered = any(len(_pieces(together[k])) > _LEAST_SLICES for k in {0, 1, 2} - {axis})
    return Sparseness(axis, sparse, doubts_of(along, sparse, scattered or len(sparse) < len(along)))


def is_sparse(profile: Counts, least: int = _LEAST_SLICES, pixels: int = 1) -> bool:
    """Tell whether most of a label lies on slices whose two neighbours are empty.

    At least `least` of those slices must hold so many `pixels`, and be more than specks.
    """
    held = profile > 0
    if np.count_nonzero(held[1:] > held[:-1]) < least - 1:  # as for nearly every label
        return False
    alone = profile[_alone(profile)]
    sizeable = np.count_nonzero(alone >= max(pixels, profile.max() / 50))
    return bool(sizeable >= least and 2 * alone.sum() > profile.sum())


def doubts_of(along: Mapping[str, Counts], sparse: list[str], scattered: bool) -> list[Doubt]:
    """Return the doubts about labels that could as well have been taken the other way.

    If the labels are `scattered`, only even steps show that the slices were chosen.
    """
    doubts = []
    gaps = np.diff(np.flatnonzero(sum(along[name] for name in sparse)))
    touching = any((np.diff(np.flatnonzero(along[name])) == 1).any() for name in sparse)
    if sparse and (len(gaps) < 2 or touching or (scattered and len(set(gaps)) > 1)):
        message = say(
            "The empty slices between the drawn ones were taken as not drawn, and the volume was "
            "estimated across them.{}",
            Aside(say(" If they are really empty, set `slices` to {}.", _ALL)),
        )
        doubts.append(
            Doubt("slices_assumed", message, _EMPTY.cure, tuple(sparse), (_EMPTY, _UNDRAWN))
        )
    taken, is_one_slice = set(sparse), np.count_nonzero(sum(along.values())) == 1
    counted = {name: own for name, own in along.items() if name not in taken}
    thin = [name for name, own in counted.items() if is_one_slice or _has_strokes(own)]
    if thin or sparse:  # then any label with a gap is in doubt
        thin += [name for name, own in counted.items() if len(_pieces(own)) > 1]
    if thin := list(dict.fromkeys(thin)):
        message = say(
            "Some slices stand alone, as if only they had been drawn, but the voxels were counted "
            "as they are. That is too little if the slices between were not drawn{}.",
            Aside(say(": set `slices` to {}", _SPARSE)),
        )
        doubts.append(
            Doubt("slices_assumed", message, _UNDRAWN.cure, tuple(thin), (_UNDRAWN, _EMPTY))
        )
    return doubts


def _alone(profile: Counts, times: float = 1e30) -> Counts:
    """Return the slices that hold so many times as much as either neighbour."""
    padded = np.concatenate(([0], profile, [0]))
    return np.flatnonzero(profile > times * np.maximum(padded[:-2], padded[2:]))


def _pieces(profile: Counts) -> Counts:
    """Return the start and the end of each stretch of slices that hold the label."""
    return np.flatnonzero(np.diff(profile > 0, prepend=False, append=False)).reshape(-1, 2)


def _sparse_axis(profiles: Profiles, least: int = 2) -> int | None:
    """Return the axis along which a label is sparse. Scattered specks are so along several."""
    axes = [k for k, profile in enumerate(profiles) if is_sparse(profile, least)]
    return axes[0] if len(axes) == 1 else None


def _clear_axis(profiles: Profiles) -> int | None:
    axis = _sparse_axis(profiles, _LEAST_SLICES)
    return axis if axis is not None and is_sparse(profiles[axis], pixels=_LEAST_PIXELS) else None


def _on_drawn_slices(
    along: Mapping[str, Counts], clear: Mapping[str, int], together: Counts
) -> list[str]:
    """Return the labels that are clearly sparse, and the small ones drawn in the same way."""
    drawn = np.zeros(len(together), bool)
    drawn[_alone(together)] = is_sparse(together, 2)
    for name in clear:
        drawn |= along[name] > 0
    return [
        name
        for name, own in along.items()
        if not own[~drawn].any() or (2 * own[drawn].sum() > own.sum() and is_sparse(own, 1))
    ]


def _crosses(profiles: Profiles) -> bool:
    """Return whether most of a label lies on single slices, across two axes or all three."""
    total = profiles[0].sum()
    if total < _LEAST_PIXELS**2 or min(map(np.count_nonzero, profiles)) < 2 * _STANDS_OUT:
        return False
    shares = sorted(own[_alone(own, _STANDS_OUT)].sum() / total for own in profiles)
    specks = sum(is_sparse(own, 2) for own in profiles) > 1
    return bool(sum(shares) > 0.5 and shares[1] > 0.02 and not specks)


def _has_strokes(profile: Counts) -> bool:
    """Return whether sizeable parts of a label lie in two or more thin layers of slices."""
    pieces, sizeable = _pieces(profile), max(profile.max() / 10, _LEAST_PIXELS)
    thin = [a for a, b in pieces if b - a <= _THICKEST_STROKE and profile[a:b].max() >= sizeable]
    spikes = profile[_alone(profile, _STANDS_OUT)] >= sizeable
    return len(thin) >= _LEAST_SLICES or int(spikes.sum()) >= 2


def _several_axes(labels: list[str]) -> InputError:
    message = say(
        "The drawing of {} lies on slices across more than one axis, which gives no volume. Keep "
        "the slices across one axis, or take one label at a time with `label`. If the image is "
        "complete as it is, set `slices` to {}.",
        names(labels),
        _ALL,
    )
    answers = [Answer("The image is complete", _EMPTY.cure), Answer("I drew on several axes")]
    return InputError.at([], message, "several_axes", answers=answers)
