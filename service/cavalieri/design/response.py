"""Finds which frequencies of an area profile a way of cutting turns into error.

A rule gives weights w_i to sections at x_i, and errs by the integral of f against
sum w_i delta(x - x_i) - 1. So its variance is the sum of the profile's energy spectrum times the
power of that signal. Even sections have power 2 at each whole number of cycles per spacing, which
is Poisson's formula. For uneven ones the power is taken from one long simulated cut.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from cavalieri.common.arrays import Floats
from cavalieri.design.processes import Process
from cavalieri.estimation.rules import differences, pad, section_weights

# The cut's length in spacings, and the cells per spacing on which it is transformed.
_LENGTH, _CELLS = 2**14, 32
# Beyond this harmonic, the power is taken to lie on the harmonics alone.
_RESOLVED = 4
_BANDS = np.geomspace(4 / _LENGTH, _RESOLVED + 0.5, 120)


class Response(NamedTuple):
    """How much of a profile's energy at each frequency becomes the variance of one rule."""

    frequencies: Floats
    """In cycles per spacing, up to _RESOLVED + 1/2."""
    powers: Floats
    gain: float
    """The sum of the squared weights per spacing: what noise is multiplied by."""

    def lines(self, harmonics: int) -> tuple[Floats, Floats]:
        """Return the frequencies and their powers up to this harmonic.

        Each harmonic beyond it has the power 2 `gain`.
        """
        high = np.arange(_RESOLVED + 1.0, harmonics + 1)
        powers = np.full_like(high, 2 * self.gain)
        return np.append(self.frequencies, high), np.append(self.powers, powers)


@lru_cache(maxsize=16)
def responses(process: Process) -> list[Response]:
    """Return the responses of the plain sum, the trapezoid and Simpson, away from closed ends."""
    if process.even:
        return [Response(np.arange(1.0, _RESOLVED + 1), np.full(_RESOLVED, 2.0), 1.0)] * 3
    positions = process.cut(_LENGTH, 1, np.random.default_rng(0))[0]
    within = (positions >= 0) & (positions < _LENGTH)
    plain = 1 / (1 - process.dropout)
    found = [Response(*_spectrum(positions[within], np.full(within.sum(), plain)), plain)]
    for order in (1, 2):
        weights = section_weights(pad(differences(positions), order, 1.0), order)[within]
        gain = float(weights @ weights / weights.sum())
        found.append(Response(*_spectrum(positions[within], weights), gain))
    return found


def _spectrum(positions: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """Return the mean frequency and the power of the weighted sections in each band."""
    size = _LENGTH * _CELLS
    beyond, whole = np.modf(positions * _CELLS)
    cells = np.concatenate([whole, whole + 1]).astype(np.intp)
    shares = np.concatenate([weights * (1 - beyond), weights * beyond])
    signal = np.bincount(cells, shares, size + 1)[:size] * _CELLS - 1
    window = np.hanning(size)
    last = int(_BANDS[-1] * _LENGTH)
    frequencies = np.arange(last) / _LENGTH
    power = 2 * abs(np.fft.rfft(signal * window)[:last]) ** 2 / (size * window @ window)
    power /= np.sinc(frequencies / _CELLS) ** 4  # lost by sharing each weight between two cells
    band = np.searchsorted(_BANDS, frequencies)
    powers, moments = (np.bincount(band, values) for values in (power, power * frequencies))
    filled: Floats = powers[powers > 0].astype(float)
    return moments[powers > 0] / filled, filled
