"""Gives the leading term of each estimator's variance as the spacing goes to 0."""

import numpy as np

from cavalieri.design.processes import Process
from cavalieri.design.shapes import Shape
from cavalieri.estimation.extension import extension_term
from cavalieri.estimation.peano import perturbed_trapezoid_terms


def extension(shape: Shape, spacing: float) -> float:
    """Return the trend of the variance of even sections (Kiêu et al. 1999, eq. 9)."""
    m = shape.smoothness
    return float(extension_term(_roughness(shape), m)) * spacing ** (2 * m + 2)


def cavalieri_asymptote(shape: Shape, process: Process, spacing: float) -> float | None:
    """Return the plain sum's leading term (Ziegel et al. 2008, Prop. 5.1 and 5.3-5.5)."""
    if process.kind == "matern":
        return None
    cv2, p = process.spacing_cv**2, process.dropout
    if p or process.kind == "cumulative":
        return spacing * shape.energies[0] * (cv2 * (process.kind == "cumulative") + p / (1 - p))
    if process.kind == "equidistant" or shape.smoothness == 0:
        return extension(shape, spacing) * (1 + 6 * cv2)
    return spacing**3 * cv2 / 2 * shape.energies[1]


def trapezoid_asymptote(shape: Shape, process: Process, spacing: float) -> float | None:
    """Return the trapezoid rule's leading term, or None where no formula is known.

    See Stehr and Kiderlen (2020), Thm 2.4 with eq. 2.11, and Thm 2.5. For m = 0 and 1 both theorems
    are eq. 7.8-7.9, which hold with dropout too.
    """
    m = shape.smoothness
    if process.even:
        return extension(shape, spacing)
    if process.kind == "matern":
        return None
    if m < 2:
        third, fifth = _gap_moments(process)
        kernel = third / 12 if m == 0 else fifth / 120 - (third / 12) ** 2
        return _roughness(shape) * kernel * spacing ** (2 * m + 2)
    if process.kind != "perturbed" or process.dropout:
        return None
    mu2, mu4, mu6 = (np.array(process.law.moment(power)) for power in (2, 4, 6))
    leading, remainder = perturbed_trapezoid_terms(mu2, mu4, mu6)
    return float(leading * shape.energies[2] + remainder * _roughness(shape) * spacing) * spacing**5


def _roughness(shape: Shape) -> float:
    return float(shape.jumps @ shape.jumps)


def _gap_moments(process: Process) -> tuple[float, float]:
    """Return the third and fifth moments of a gap between kept sections, each over its mean."""
    steps = np.arange(1.0, 1000)
    chances = process.dropout ** (steps - 1)
    mu2 = mu4 = 0.0
    if process.kind != "equidistant":
        mu2, mu4 = process.law.moment(2), process.law.moment(4)
    errors = steps if process.kind == "cumulative" else 2.0  # how many add up in the gap
    second, fourth = errors * mu2, errors * mu4 + 3 * errors * (errors - 1) * mu2**2
    third = steps**3 + 3 * steps * second
    fifth = steps**5 + 10 * steps**3 * second + 5 * steps * fourth
    return float(chances @ third / (chances @ steps)), float(chances @ fifth / (chances @ steps))
