"""The figures that other stereology software prints. They take the sections as even."""

from math import log, pi
from typing import NamedTuple

import numpy as np
from scipy.special import exprel, gamma, zeta

from cavalieri.common.arrays import TINY, Floats
from cavalieri.estimation.rules import differences, pad, sum_of_squares, total

GRID_CONSTANT = 0.0724


class ClassicalVariances(NamedTuple):
    """Variances of the sum of areas for m = 0, for m = 1 and for the fractional smoothness q."""

    m0: Floats
    m1: Floats
    fractional: Floats
    q: Floats


def classical_variances(areas: Floats, noise: Floats) -> ClassicalVariances:
    """N + alpha(q) Q_1, for the total noise N and Q_k = max(0, 3 (C_0 - N) - 4 C_k + C_2k).

    Q_k is computed from squared second differences at lag k, in which form it cannot cancel. The
    estimate of q is log2(Q_2 / Q_1) / 2 - 1/2, kept within 0 and 1.
    """
    padded, n = pad(areas, 4), total(noise)
    lag_one = differences(differences(padded))
    lag_two = padded[..., 4:] - 2 * padded[..., 2:-2] + padded[..., :-4]
    q1 = np.maximum(sum_of_squares(lag_one) / 2 - 3 * n, 0)
    q2 = np.maximum(sum_of_squares(lag_two) / 2 - 3 * n, 0)
    q = np.minimum(np.maximum(np.log2((q2 + TINY) / (q1 + TINY * q2 + TINY)) / 2 - 0.5, 0), 1)
    return ClassicalVariances(n + q1 / 12, n + q1 / 240, n + alpha(q) * q1, q)


def alpha(q: Floats) -> Floats:
    """Gamma(2q+2) zeta(2q+2) cos(pi q) / ((2 pi)^(2q+2) (1 - 2^(2q-1))): 1/12 at 0, 1/240 at 1.

    Garcia-Finana and Cruz-Orive (2004). The cosine and the last bracket both vanish at q = 1/2,
    so each is divided by q - 1/2.
    """
    power, x = 2 * q + 2, q - 0.5 + TINY
    quotient = np.sin(pi * x) / x / (log(4) * exprel(log(4) * x))
    result: Floats = gamma(power) * zeta(power) * quotient / np.power(2 * pi, power)
    return result


def grid_noise(counts: Floats, shape_factor: Floats) -> Floats:
    """The variance of each section's point count.

    The total is 0.0724 shape_factor sqrt(n sum P) over the n sections hit. It is shared out by
    the root of the count, which goes with the length of the profile's boundary.
    """
    roots = np.sqrt(counts)
    variance = GRID_CONSTANT * shape_factor * np.sqrt(total(np.sign(counts)) * total(counts))
    scale: Floats = variance / (total(roots) + TINY)
    return roots * scale[..., None]
