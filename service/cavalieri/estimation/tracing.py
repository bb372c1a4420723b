"""The error in measuring the areas: stated in one number, or inferred from the stack."""

from typing import NamedTuple

import numpy as np

from cavalieri.common.arrays import TINY, Floats
from cavalieri.estimation.contrasts import Contrast, Contrasts
from cavalieri.estimation.rules import total

# The tracing error to expect before any area is seen. Fitted.
USUAL_ERROR = 0.035
# By chance, the ratio below can be 1 + CHANCE / sqrt(windows) times what kinks give. Fitted.
CHANCE = 4.0
# The roughness of kinks in the fourth differences, over that in the second: (8/3 / 70) / (2/3 / 6).
# For noise the ratio is 1, and for a smooth curve near 0.
KINK_RATIO = 12 / 35
# An area below this share of the largest counts as part of a section only.
_SPECK = 1e-3


class TracingNoise(NamedTuple):
    area_error: Floats
    excess: Floats
    """The share of the roughness that kinks cannot explain."""


def count_hits(areas: Floats) -> Floats:
    """How many sections hit the object, and at least 1."""
    speck = np.maximum.reduce(areas, axis=-1, keepdims=True) * _SPECK + TINY
    return np.maximum(total(np.minimum(areas / speck, 1)), 1)


def tracing_variances(areas: Floats, mean_area: Floats, area_error: Floats) -> Floats:
    """The variance goes with the area, and is (area_error mean_area)^2 at the mean area."""
    variances: Floats = areas * (np.square(area_error) * mean_area)[..., None]
    return variances


def infer_tracing(contrasts: Contrasts, mean_area: Floats, stated: Floats) -> TracingNoise:
    """The part of the roughness within the object that is noise, beyond the `stated` variances.

    What kinks cannot explain is noise. The rest is shared between noise and kinks in proportion to
    what each is expected to give, which is the best linear guess for a sum of two variances.
    """
    unit = contrasts.areas * mean_area[..., None]  # the variances for an area_error of 1
    second, _ = _roughness(contrasts.second, unit)
    fourth, count = _roughness(contrasts.fourth, unit)
    known = total(stated) / np.maximum(total(unit), _SPECK**2)

    most_for_kinks = KINK_RATIO * (1 + CHANCE / np.sqrt(count))
    surplus = (fourth / (second + TINY) - most_for_kinks) / (1 - KINK_RATIO)
    excess = np.minimum(np.maximum(surplus, 0), 1)
    from_noise = USUAL_ERROR**2 + known
    from_kinks = most_for_kinks * np.maximum(second - known, 0)
    share = excess + (1 - excess) * from_noise / (from_noise + from_kinks)
    return TracingNoise(np.sqrt(share * np.maximum(fourth - known, 0)), excess)


def _roughness(contrast: Contrast, unit: Floats) -> tuple[Floats, Floats]:
    """The squared area_error that would explain these differences alone, and how many there are."""
    count = np.maximum(total(contrast.within), 1)
    as_noise = contrast.within * contrast.squares / (contrast.noise_response(unit) + TINY)
    return total(as_noise) / count, count
