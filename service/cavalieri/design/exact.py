"""Computes the exact variance of the generalized Cavalieri estimator.

Theorems and equations are those of Ziegel et al. (2008). All follow from their Thm 3.2, in which g
is the covariogram of the area profile and t the spacing.
"""

from functools import lru_cache
from math import ceil, sqrt

import numpy as np

from cavalieri.common.arrays import Floats
from cavalieri.design.laws import ErrorLaw
from cavalieri.design.processes import Process
from cavalieri.design.shapes import Shape
from cavalieri.design.simulation import simulated_volumes
from cavalieri.estimation.rules import gauss_rule

# Sums of up to this many errors are convolved; Edgeworth's series takes over from there.
_CONVOLVED = 16
_LAGS_AT_ONCE = 512
# Over less than this share of the length, differences of g drown in rounding, and the first term
# of their Taylor series (eq. 11) is the more exact.
_SLIGHT = 1e-5

sum_of = lru_cache(maxsize=4 * _CONVOLVED)(ErrorLaw.sum_of)


def exact_variances(shape: Shape, process: Process, spacing: float) -> list[float | None]:
    """Return the variances of the plain sum, the trapezoid and Simpson, or None for no formula."""
    if not process.faces:
        plain = exact_variance(shape, process, spacing)
        return [plain if process.has_formula(rule) else None for rule in range(3)]
    if not process.even:
        return [None] * 3
    # From a face there is only one even cut, and its squared error takes the variance's place.
    volumes = simulated_volumes(shape, process, spacing, 1, np.random.default_rng(0))
    return [float(volume - shape.volume) ** 2 for volume in volumes[:, 0]]


def exact_variance(shape: Shape, process: Process, spacing: float) -> float:
    """Return the plain sum's variance, by eq. 3 (perturbed), 5 (cumulative) and 6 (dropout).

    As printed they subtract the squared volume, and lose every digit for a smooth solid. Here they
    are the variance of even sections, plus what the errors change at each lag k:
    2 t times the mean of g(t (k + error)) - g(t k).
    """
    thinning = spacing * shape.energies[0] * process.dropout / (1 - process.dropout)
    if process.kind == "matern":
        return thinning + _matern(shape, process, spacing)
    variance = float(shape.even_variance(np.array([spacing]))[0])
    shift = spacing * process.spacing_cv
    if process.kind == "perturbed" and shape.smoothness and shift < _SLIGHT * shape.length:
        variance += spacing * shift**2 / 2 * shape.energies[1]
    elif process.kind != "equidistant":
        variance += 2 * spacing * _change(shape, process, spacing)
    return thinning + max(variance, 0.0)


def _change(shape: Shape, process: Process, spacing: float) -> float:
    """Return how much the errors in cutting change the covariogram, summed over the lags."""

    def at(lags: Floats, errors: Floats, weights: Floats) -> float:
        lags = lags[:, None]
        moved = shape.covariogram(spacing * (lags + errors)) - shape.covariogram(spacing * lags)
        return float(np.vecdot(moved, weights).sum())

    def blocks(first: int, last: int) -> list[Floats]:
        lags = np.arange(first, last + 1.0)
        return [lags[k : k + _LAGS_AT_ONCE] for k in range(0, lags.size, _LAGS_AT_ONCE)]

    sections, law = shape.length / spacing, process.law
    if process.kind == "perturbed":
        difference = sum_of(law, 2)
        return sum(at(lags, *difference) for lags in blocks(1, ceil(sections) + 1))
    # Beyond this lag, even 8 standard deviations of error leave the two sections too far apart.
    last = ceil((4 * law.sd + sqrt(16 * law.sd**2 + sections)) ** 2)
    near = sum(at(np.array([float(k)]), *sum_of(law, k)) for k in range(1, _CONVOLVED + 1))
    return near + sum(at(lags, *law.sums_of(lags)) for lags in blocks(_CONVOLVED + 1, last))


def _matern(shape: Shape, process: Process, spacing: float) -> float:
    """Return the variance under Matérn's process.

    It is t g(0), plus twice the integral of g times (the pair correlation - 1).
    """
    nodes, weights = gauss_rule(64)
    core = process.hard_core
    outer = core * (1 + nodes)
    excess = (process.pair_correlation(outer) - 1) * shape.covariogram(spacing * outer)
    deficit = shape.covariogram(spacing * core * nodes)
    return spacing * (shape.energies[0] + 2 * core * float(weights @ (excess - deficit)))
