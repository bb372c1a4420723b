"""Defines objects whose area profile is known: three solids, and the polygon through a pilot."""

from abc import ABC, abstractmethod
from functools import cached_property
from math import ceil, log2, pi

import numpy as np

from cavalieri.common.arrays import Floats
from cavalieri.estimation.rules import differences, pad


class Shape(ABC):
    """An area profile f on [0, length], zero outside."""

    length: float
    volume: float
    smoothness: int
    """The order m of the first derivative that jumps."""
    jumps: Floats
    """The sizes of those jumps."""
    energies: tuple[float, ...]
    """The integrals of the squares of f and of its derivatives up to order m."""

    @abstractmethod
    def area(self, x: Floats) -> Floats: ...

    @abstractmethod
    def covariogram(self, lag: Floats) -> Floats:
        """Return the integral of f(x) f(x + lag)."""

    @abstractmethod
    def even_variance(self, spacings: Floats) -> Floats:
        """Return the exact variance of even sections, in a form that loses no digits."""

    def even_scan(self, most: float) -> tuple[Floats, Floats]:
        """Return counts from 1 to `most`, dense enough to show each peak, and their variances."""
        counts = np.concatenate([np.arange(1, min(most, 100), 1 / 32), np.arange(100, most, 1 / 4)])
        blocks = np.array_split(self.length / counts, counts.size // 512 + 1)
        return counts, np.concatenate([self.even_variance(block) for block in blocks])


class _SmoothSolid(Shape):
    """A solid of radius 1 whose Fourier transform falls fast enough to be summed."""

    length = 2.0

    @abstractmethod
    def transform(self, frequency: Floats) -> Floats: ...

    def even_variance(self, spacings: Floats) -> Floats:
        # Poisson's formula. The terms fall as k^-4 or faster, so 128 leave under 2e-7 of the sum.
        harmonics = np.arange(1.0, 128 * max(1.0, spacings.max() / 2) + 1)
        terms = self.transform(2 * pi * harmonics / spacings[..., None])
        variance: Floats = 2 * np.vecdot(terms, terms)
        return variance


class Ball(_SmoothSolid):
    volume = 4 * pi / 3
    smoothness = 1
    jumps = np.array([2 * pi, 2 * pi])
    energies = (16 * pi**2 / 15, 8 * pi**2 / 3)

    def area(self, x: Floats) -> Floats:
        return np.maximum(pi * x * (2 - x), 0)

    def covariogram(self, lag: Floats) -> Floats:
        z = np.minimum(abs(lag), 2)
        overlap: Floats = pi**2 / 30 * (2 - z) ** 3 * (z * z + 6 * z + 4)
        return overlap

    def transform(self, frequency: Floats) -> Floats:
        wave: Floats = np.sin(frequency) - frequency * np.cos(frequency)
        return 4 * pi * wave / frequency**3


class Spindle(_SmoothSolid):
    """The body of revolution of Kiderlen and Dorph-Petersen (2017), fig. 4."""

    volume = pi
    smoothness = 2
    jumps = np.array([pi**3 / 2, -(pi**3) / 2])
    energies = (3 * pi**2 / 4, pi**4 / 4, pi**6 / 4)

    def area(self, x: Floats) -> Floats:
        return np.where(abs(x - 1) < 1, pi * np.sin(pi / 2 * x) ** 2, 0.0)

    def covariogram(self, lag: Floats) -> Floats:
        z = np.minimum(abs(lag), 2)
        overlap: Floats = (2 - z) * (2 + np.cos(pi * z)) + 3 / pi * np.sin(pi * z)
        return pi**2 / 8 * overlap

    def transform(self, frequency: Floats) -> Floats:
        y = frequency / pi
        wave: Floats = np.sinc(y - 1) / (y * (1 + y))
        return pi * wave


class Cylinder(Shape):
    length = 2.0
    volume = 2 * pi
    smoothness = 0
    jumps = np.array([pi, -pi])
    energies = (2 * pi**2,)

    def area(self, x: Floats) -> Floats:
        return np.where(abs(x - 1) < 1, pi, 0.0)

    def covariogram(self, lag: Floats) -> Floats:
        return pi**2 * np.maximum(2 - abs(lag), 0)

    def even_variance(self, spacings: Floats) -> Floats:
        chance = (2 / spacings) % 1  # of one more section
        return (pi * spacings) ** 2 * chance * (1 - chance)


class Pilot(Shape):
    """A profile of areas joined by straight lines, at `positions` that rise from 0.

    The end areas are 0, except at a closed end. With a closed end, only `area` and `volume` are
    valid.
    """

    smoothness = 1
    # The covariogram is that of the profile on this many equal steps.
    _STEPS = 2**17

    def __init__(self, positions: Floats, areas: Floats) -> None:
        self.positions, self.areas = positions, areas
        gaps, left, right = differences(positions), areas[:-1], areas[1:]
        slopes = differences(areas) / gaps
        self.length = float(positions[-1])
        self.volume = float(gaps @ (left + right) / 2)
        self.jumps = differences(pad(slopes, 1))
        self.energies = (
            float(gaps @ (left * left + left * right + right * right) / 3),
            float(gaps @ slopes**2),
        )

    def area(self, x: Floats) -> Floats:
        return np.interp(x, self.positions, self.areas)

    @cached_property
    def _autocorrelation(self) -> Floats:
        """The autocorrelation of the profile, at lags of -1 to _STEPS + 2 steps."""
        areas = self.area(np.linspace(0, self.length, self._STEPS + 1))
        power = abs(np.fft.rfft(areas, 2 * self._STEPS)) ** 2
        products = np.fft.irfft(power)[: self._STEPS] * (self.length / self._STEPS)
        return np.concatenate([products[1:2], products, np.zeros(3)])

    def covariogram(self, lag: Floats) -> Floats:
        # That of a polygon on equal steps is the cubic B-spline through its autocorrelation.
        u, whole = np.modf(np.minimum(abs(lag) / self.length, 1) * self._STEPS)
        c0, c1, c2, c3 = (self._autocorrelation[whole.astype(np.intp) + k] for k in range(4))
        v = 1 - u
        bend = (c0 - 2 * c1 + c2) * v**3 / 6 + (c1 - 2 * c2 + c3) * u**3 / 6
        spline: Floats = c1 * v + c2 * u + bend
        return spline

    def even_scan(self, most: float) -> tuple[Floats, Floats]:
        # Poisson's formula on the power spectrum, at 32 frequencies per section.
        steps = min(2 ** ceil(log2(16 * max(most, self.positions.size))), self._STEPS)
        areas = self.area(np.linspace(0, self.length, steps + 1))
        power = abs(np.fft.rfft(areas, 32 * steps) * (self.length / steps)) ** 2
        variances = np.zeros(int(32 * most))
        for harmonic in range(1, 257):
            terms = power[::harmonic][: variances.size]
            variances[: terms.size] += 2 * terms
        return np.arange(32, variances.size) / 32, variances[32:]

    def even_variance(self, spacings: Floats) -> Floats:
        """Return the exact variance of even sections.

        As the sections slide through one spacing, the error follows a polygon that has the same
        kinks as the profile. The variance is the mean of its square.
        """
        phases = (self.positions / spacings[:, None]) % 1
        order = np.argsort(phases, axis=-1)
        widths = np.diff(np.take_along_axis(phases, order, axis=-1), append=1.0)
        slopes = np.cumsum(self.jumps[order], axis=-1)
        rises = (slopes - np.vecdot(slopes, widths)[:, None]) * widths
        middles = np.cumsum(rises, axis=-1) - rises / 2
        middles -= np.vecdot(middles, widths)[:, None]
        variance: Floats = np.vecdot(middles**2 + rises**2 / 12, widths) * spacings**4
        return variance


SOLIDS: dict[str, Shape] = {"ball": Ball(), "spindle": Spindle(), "cylinder": Cylinder()}
