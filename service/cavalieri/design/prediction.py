"""Predicts the variance of a planned study for the object behind a pilot (docs/planning.md).

The object is a smooth curve through the pilot's areas, whose variance is computed as for a solid,
plus detail between the sections, whose size comes from the pilot's own predicted error.
"""

from dataclasses import dataclass
from math import ceil, sqrt
from typing import NamedTuple

import numpy as np
from scipy.special import zeta

from cavalieri.common.arrays import Floats
from cavalieri.design.curve import passed
from cavalieri.design.noise import Noise
from cavalieri.design.processes import Process
from cavalieri.design.response import Response, responses
from cavalieri.design.shapes import Shape
from cavalieri.estimation.calibrated import DEGREES_OF_FREEDOM
from cavalieri.estimation.intervals import half_width

# The level of the bound at any one spacing. A plan must meet it at all closer spacings too, and at
# this level nine plans in ten then meet their target on the pilot itself. Fitted.
ASSURANCE = 0.75


@dataclass(frozen=True)
class FineDetail:
    """The detail between a pilot's sections, as its error bar implies it.

    Distances are in the pilot's spacings.
    """

    sampling: float
    """The variance from sampling at that spacing."""
    smoothness: float
    """The fractional m: the energy spectrum falls as the frequency to the power 2 m + 2."""
    noise: float
    """The variance from the pilot's noise, which its curve takes for shape."""
    gap: float
    """The mean gap around a random point of the object. The curve shows no finer detail."""

    def variances(self, response: Response, spacing: float) -> tuple[float, float]:
        """Return the variance of the detail that the curve lacks, and of the noise in the curve."""
        harmonics = 16 + ceil(4 * spacing / self.gap)
        per_spacing, powers = response.lines(harmonics)
        # Any lower, and what the curve lacks would be lost in rounding.
        frequencies: Floats = np.maximum(per_spacing / spacing, 1e-3 / self.gap)
        shown, decay = passed(frequencies * self.gap), 2 * self.smoothness + 2
        lacking = powers @ ((1 - shown) * frequencies**-decay)
        lacking += 2 * response.gain * zeta(decay, harmonics + 1) * spacing**decay
        return (
            float(self.sampling * lacking / (2 * zeta(decay))),
            float(self.noise * powers @ shown**2),
        )


@dataclass(frozen=True)
class Subject:
    """The object to be cut: a solid, or a pilot's curve and what that leaves out."""

    shape: Shape
    volume: float
    length: float
    mean_area: float
    """The mean over the sections that hit."""
    detail: FineDetail | None = None
    shortening: float = 1.0
    """A plan must also hold for an object that is shorter by this factor."""

    @classmethod
    def solid(cls, shape: Shape) -> "Subject":
        return cls(shape, shape.volume, shape.length, shape.volume / shape.length)

    def noise_weight(self, process: Process, spacing: float, rule: int) -> float:
        """Return the sum of the squared weights of the sections that hit."""
        return self.volume / self.mean_area * spacing * responses(process)[rule].gain

    def noise_variance(self, process: Process, noise: Noise, spacing: float, rule: int) -> float:
        """Return the variance that tracing and counting add to the volume."""
        each = noise.tracing(self.mean_area) + noise.counting(self.mean_area)
        return each and each * self.noise_weight(process, spacing, rule)


class PilotPrediction(NamedTuple):
    """The variance to expect at one spacing."""

    variance: float
    bound: float
    """The variance with a margin for what the pilot leaves uncertain."""
    noise: float
    """The part of the variance from tracing and counting."""


def predict(
    subject: Subject, process: Process, noise: Noise, spacing: float, rule: int, shown: float
) -> PilotPrediction:
    """Add the fine detail and the noise to `shown`, the variance of `subject.shape` itself."""
    added = subject.noise_variance(process, noise, spacing, rule)
    if subject.detail is None:
        return PilotPrediction(shown + added, shown + added, added)
    lacking, held = subject.detail.variances(responses(process)[rule], spacing)
    held = min(held, shown)
    variance = shown - held + lacking + added
    uncertain = lacking
    if noise.inferred:
        tracing = noise.tracing(subject.mean_area) * subject.noise_weight(process, spacing, rule)
        uncertain += max(tracing - held, 0)
    # The error from the curve is known and that from the detail is not, as in an error bar.
    unknown, known = np.array(uncertain), np.array(sqrt(shown))
    reach = half_width(unknown, known, unknown, DEGREES_OF_FREEDOM, np.array(ASSURANCE))
    return PilotPrediction(
        variance, variance + max(float(reach) ** 2 - shown - uncertain, 0), added
    )
