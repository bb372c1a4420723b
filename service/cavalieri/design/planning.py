"""Finds the fewest sections that meet a target CE, such that any more would meet it too.

The CE does not fall steadily: the Zitterbewegung makes it dip and rise again as the object's length
passes whole numbers of spacings. A plan in a dip fails on a slightly different specimen, so the
search runs over the peaks, which the exact variance of even sections locates.
"""

from bisect import bisect_left
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from cavalieri.common.arrays import Floats
from cavalieri.design.exact import exact_variances
from cavalieri.design.noise import Noise
from cavalieri.design.prediction import PilotPrediction, Subject, predict
from cavalieri.design.processes import Process
from cavalieri.design.simulation import Progress, simulate, whole_gaps
from cavalieri.estimation.extension import extension_term

MOST_SECTIONS = 10_000
# Fewer sections than this may meet a target, but show little of their own error.
SECTIONS_FOR_ERROR_BAR = 8
TRAPEZOID = 1
# At each trial spacing, so many points are simulated, within these limits on the number of cuts.
_POINTS, _LEAST_DRAWS, _MOST_DRAWS = 1_000_000, 400, 20_000
# A plan is checked at so many later peaks: fewer if each check takes a simulation.
_EXACT_CHECKS, _SIMULATED_CHECKS = 24, 3


class _Trials(NamedTuple):
    peaks: Floats
    """The counts at which the variance of even sections peaks."""
    ladder: list[float]
    """Counts along which the CE only falls. They are the peaks that no later one exceeds, followed
    by evenly spread counts where the peaks are too low to matter."""


def trial_draws(process: Process, count: float) -> int:
    """Return how many cuts to simulate at one trial spacing."""
    return min(max(_POINTS // process.width(count), _LEAST_DRAWS), _MOST_DRAWS)


class Planner:
    """Predicts one object's variance at any count, and searches for the fewest that will do.

    A *count* is the object's length over the spacing. Rules 0, 1 and 2 are the plain sum, the
    trapezoid and Simpson. `draws` fixes the number of cuts in each simulation.
    """

    def __init__(
        self,
        subject: Subject,
        process: Process,
        target: float,
        seed: int = 0,
        progress: Progress | None = None,
        draws: int | None = None,
    ) -> None:
        self.subject, self.process = subject, process
        self.allowed = (target * subject.volume) ** 2
        shape = subject.shape

        @cache
        def exact(count: float) -> list[float | None]:
            return exact_variances(shape, process, subject.length / count)

        @cache
        def simulated(count: float) -> tuple[Floats, Floats]:
            cuts, rng = draws or trial_draws(process, count), np.random.default_rng(seed)
            return simulate(shape, process, subject.length / count, cuts, rng, progress)

        self._exact, self._simulated = exact, simulated
        self._trials = [_trials(*scan) for scan in _scans(subject, process, self.allowed)]

    def whole(self, count: float) -> float:
        """Return the next count that can be cut, which between two faces is a whole number."""
        return whole_gaps(count) if self.process.closed == "both" else count

    def at(self, count: float, rule: int, noise: Noise) -> PilotPrediction:
        """Return the predicted variance at this count, with its bound."""
        whole = self.whole(count)
        variance, error = self._exact(whole)[rule] if self.process.has_formula(rule) else None, 0.0
        if variance is None:
            variance, error = (float(part[rule]) for part in self._simulated(whole))
        found = predict(
            self.subject, self.process, noise, self.subject.length / count, rule, variance
        )
        return found._replace(bound=found.bound + 2 * error)

    def if_shorter(self, count: float) -> float:
        """Return the count of the shortest object for which a plan must hold too."""
        return count / self.subject.shortening

    def bound_from(self, count: float, rule: int, noise: Noise) -> float:
        """Return the highest bound at this count or any higher one."""
        ladder, count = self._trials[rule].ladder, self.if_shorter(count)
        rung = ladder[min(bisect_left(ladder, count), len(ladder) - 1)]
        return max(self.at(n, rule, noise).bound for n in (count, self.whole(rung)))

    def fewest(self, rule: int, noise: Noise) -> float | None:
        """Return the lowest count that meets the target, as all higher ones do.

        Returns None where MOST_SECTIONS do not suffice.
        """

        def meets(count: float) -> bool:
            return self.at(self.whole(count), rule, noise).bound <= self.allowed

        checks = _EXACT_CHECKS if self.process.has_formula(rule) else _SIMULATED_CHECKS
        count = _last_crossing(meets, *self._trials[rule], checks)
        if count is None or (count := count / self.if_shorter(1)) > MOST_SECTIONS:
            return None
        return self.whole(count)


def _scans(subject: Subject, process: Process, allowed: float) -> list[tuple[Floats, Floats]]:
    """Return for each rule a dense series of counts, and the variance of even sections at each."""
    shape = subject.shape
    if process.faces:
        even = Process("equidistant", closed=process.closed)
        counts = np.arange(1.0, 400)
        if process.faces == 1:
            counts = np.concatenate([np.arange(1, 32, 1 / 16), np.arange(32, 200, 1 / 4)])
        errors = np.array([exact_variances(shape, even, shape.length / n) for n in counts])
        scans = [(counts, column) for column in errors.T]
    else:
        # Were all the profile's jumps to err together, the variance would be 1/25 of the allowed.
        worst = float(extension_term(abs(shape.jumps).sum() ** 2, shape.smoothness))
        calm = shape.length * (25 * worst / allowed) ** (1 / (2 * shape.smoothness + 2))
        # The scan passes the limit, which may itself lie in a dip.
        scans = [shape.even_scan(min(max(calm, 32), MOST_SECTIONS + 2))] * 3
    scale = subject.length / shape.length
    return [(n[n * scale >= 1] * scale, variances[n * scale >= 1]) for n, variances in scans]


def _trials(counts: Floats, variances: Floats) -> _Trials:
    """Pick from a scan the counts at which the search will check the target."""
    rising = np.diff(variances, prepend=0) > 0
    is_peak = rising & ~np.append(rising[1:], True)
    highest = variances >= np.maximum.accumulate(variances[::-1])[::-1]
    tops = counts[is_peak & highest & (counts < MOST_SECTIONS)]
    rungs = np.geomspace(min(counts[-1], MOST_SECTIONS), MOST_SECTIONS, 64)[1:]
    return _Trials(counts[is_peak], [1.0, *tops.tolist(), *rungs.tolist()])


def _last_crossing(
    meets: Callable[[float], bool], peaks: Floats, ladder: list[float], checks: int
) -> float | None:
    """Return the count beyond which `meets` is always true, or None if there is none.

    The ladder brackets it, `checks` later peaks confirm it, and bisection then narrows it.
    """
    # Doubling first keeps the search among few sections, where simulation is cheap and precise.
    start, stop = 0, 1
    while not meets(ladder[stop]):
        if stop == len(ladder) - 1:
            return None
        start, stop = stop, min(2 * stop, len(ladder) - 1)
    rung = max(bisect_left(ladder, True, start, stop, key=meets), 1)
    low, high = ladder[rung - 1], ladder[rung]
    # Errors in cutting damp some peaks more than others, so a lower one further on may still fail.
    later = peaks[peaks > high][:checks].tolist()
    if failing := [count for count in later if not meets(count)]:
        rest = [count for count in ladder if count > failing[-1]]
        return _last_crossing(meets, peaks, [failing[-1], *rest], checks) if rest else None
    between = peaks[(peaks > low) & (peaks < high)]
    between = between[:: between.size // (4 * checks) + 1]
    for count in sorted(
        {*np.linspace(low, high, 9)[:-1].tolist(), *between.tolist()}, reverse=True
    ):
        if not meets(count):
            low = count
            break
        high = count
    while high - low > 1e-3 * high:
        middle = (low + high) / 2
        low, high = (low, middle) if meets(middle) else (middle, high)
    return high
