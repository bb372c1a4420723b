"""The error in measuring the areas, as stated or as inferred from a stack and its study."""

from typing import NamedTuple

import numpy as np

from cavalieri.common.arrays import TINY, Floats
from cavalieri.estimation.contrasts import NO_ROUGHNESS, Contrast, Contrasts
from cavalieri.estimation.rules import total

# The tracing error to expect before any area is seen. Fitted.
USUAL_ERROR = 0.035
# By chance, the ratio below can be 1 + CHANCE / sqrt(windows) times what kinks give. Fitted.
CHANCE = 4.0
# In a smooth study, kinks are expected to give this many times its mean roughness. Chosen, so
# that a smooth bell with the usual error is covered about as often in a study as alone.
STUDY_KINKS = 4.0
# The roughness of kinks in the fourth differences, over that in the second: (8/3 / 70) / (2/3 / 6).
# For noise the ratio is 1, and for a smooth curve near 0.
KINK_RATIO = 12 / 35
# An area below this share of the largest counts as part of a section only.
_SPECK = 1e-3


class Roughness(NamedTuple):
    """What a stack shows of its tracing error. Each roughness is a squared `area_error`."""

    second: Floats
    """R_2: the one that would explain the second differences alone."""
    fourth: Floats
    """R_4: the same for the fourth differences."""
    windows: Floats
    """W: how many fourth differences lie within the object."""
    known: Floats
    """The noise that is known already, as that of point counts is."""


class Prior(NamedTuple):
    """What the other stacks of a study lead us to expect. All but `roughness` are 0 with none."""

    windows: Floats
    """How many of a stack's own windows it is worth."""
    roughness: Floats
    """The study's mean R_4, less the known noise."""
    noisy: Floats
    """The share of the roughness that the study shows to be noise."""
    smooth: Floats
    """From 0 to 1: how surely the study is smooth, with no more roughness than kinks give."""


class TracingNoise(NamedTuple):
    """The inferred error of the areas."""

    square: Floats
    """The square of `area_error`."""
    pooled: Floats | float
    """The part of that square which the study shows to be noise."""
    excess: Floats
    """The share of the roughness that kinks cannot explain."""


def count_hits(areas: Floats) -> Floats:
    """Return how many sections hit the object, and at least 1."""
    speck = np.maximum.reduce(areas, axis=-1, keepdims=True) * _SPECK + TINY
    return np.maximum(total(np.minimum(areas / speck, 1)), 1)


def tracing_variances(areas: Floats, mean_area: Floats, area_error: Floats) -> Floats:
    """Return variances that go with the areas, and are (area_error mean_area)^2 at the mean."""
    variances: Floats = areas * (np.square(area_error) * mean_area)[..., None]
    return variances


def measure_roughness(contrasts: Contrasts, mean_area: Floats, stated: Floats) -> Roughness:
    """Return the roughness within the object. `stated` has the variances that are known."""
    unit = contrasts.areas * mean_area[..., None]  # the variances for an area_error of 1
    second, _ = _as_noise(contrasts.second, unit)
    fourth, windows = _as_noise(contrasts.fourth, unit)
    return Roughness(second, fourth, windows, total(stated) / np.maximum(total(unit), _SPECK**2))


def infer_tracing(roughness: Roughness, prior: Prior | None) -> TracingNoise:
    """Return the part of the roughness that is noise, beyond what is known.

    What kinks cannot explain is noise. The rest is shared between noise and kinks in proportion to
    what each is expected to give, which is the best linear guess for a sum of two variances.
    """
    second, fourth, windows, known = roughness
    count = np.maximum(windows, 1)
    most_for_kinks = KINK_RATIO * (1 + CHANCE / np.sqrt(count))
    surplus = (fourth / (second + NO_ROUGHNESS) - most_for_kinks) / (1 - KINK_RATIO)
    excess = np.minimum(np.maximum(surplus, 0), 1)
    from_noise = USUAL_ERROR**2 + known
    from_kinks = most_for_kinks * np.maximum(second - known, 0)
    usual = from_noise / (from_noise + from_kinks)
    own = np.maximum(fourth - known, 0)
    if prior is None:
        return TracingNoise((excess + (1 - excess) * usual) * own, 0.0, excess)

    # As far as the study is noisy or smooth, its verdict and the moderated roughness stand in for
    # the stack's own. A smooth study's second differences are its curve's, so R_4 bounds its kinks.
    summed = count * fourth - windows * known + prior.windows * prior.roughness
    moderated = np.maximum(summed, 0) / (windows + prior.windows + TINY)
    usual_in_study = from_noise / (from_noise + STUDY_KINKS * np.maximum(prior.roughness, 0))
    shown = np.maximum(excess, prior.noisy)
    rest = prior.smooth * usual_in_study * moderated + (1 - prior.smooth) * usual * own
    pooled = prior.noisy * moderated
    return TracingNoise(pooled + (shown - prior.noisy) * own + (1 - shown) * rest, pooled, excess)


def _as_noise(contrast: Contrast, unit: Floats) -> tuple[Floats, Floats]:
    """Return the squared area_error that would explain these differences, and their number."""
    windows = total(contrast.within)
    as_noise = contrast.within * contrast.squares / (contrast.noise_response(unit) + TINY)
    return total(as_noise) / np.maximum(windows, 1), windows
