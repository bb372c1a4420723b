"""How well error bars describe the real errors."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from cavalieri.operations.estimate import estimate_items

ESTIMATORS = ("cavalieri", "trapezoid", "simpson")
CLASSICAL = {"ce_m1": "Gundersen m=1", "ce_m0": "Gundersen m=0", "ce_q": "fractional q"}


@dataclass
class Score:
    """Each array has an entry per case: one object, cut many times in one way."""

    coverage: np.ndarray
    ratio: np.ndarray
    """Predicted over true root mean squared error."""
    interval_score: np.ndarray
    """Over the true error. A normal error of known size scores 4.68 at 95%."""
    ce: np.ndarray
    bias: np.ndarray

    @property
    def within_two(self):
        return np.mean((self.ratio > 0.5) & (self.ratio < 2))

    @property
    def sharpness(self):
        return np.exp(np.log(self.interval_score).mean())

    @property
    def typical_ce(self):
        return np.exp(np.log(self.ce).mean())

    def __getitem__(self, chosen):
        return Score(*(part[chosen] for part in vars(self).values()))

    def __str__(self):
        return f"{self.coverage.mean():.1%} ({np.median(self.ratio):.2f})"


def score_cases(cases, estimate=estimate_items):
    """Return the scores by estimator, "recommended" and classical CE, and all the replies.

    A case is a list of requests, each with its true volume. Errors are relative to that.
    """
    cases = list(cases)
    requests, truth = zip(*(cut for case in cases for cut in case), strict=True)
    replies = estimate(requests)
    case_of = np.repeat(np.arange(len(cases)), [len(case) for case in cases])
    penalty = 2 / (1 - replies[0]["confidence"])

    def mean(values):
        return np.bincount(case_of, values) / np.bincount(case_of)

    scores = {}
    for name in (*ESTIMATORS, "recommended", *CLASSICAL):
        volume, error, low, high = np.transpose([_error_bar(r, name) for r in replies]) / truth
        true_error = np.maximum(np.sqrt(mean((volume - 1) ** 2)), 1e-15)
        outside = np.maximum(np.maximum(low - 1, 1 - high), 0)
        scores[name] = Score(
            mean(outside == 0),
            np.sqrt(mean(error**2)) / true_error,
            mean(high - low + penalty * outside) / true_error,
            true_error,
            mean(volume - 1),
        )
    return scores, replies


def _error_bar(reply, name):
    if name in CLASSICAL:  # the customary practice: the plain sum, and its CE taken as normal
        volume = reply["estimates"]["cavalieri"]["volume"]
        error = volume * (reply["classical"][name] or 0)
        width = error * ndtri((1 + reply["confidence"]) / 2)
        return volume, error, volume - width, volume + width
    estimate = reply["estimates"][reply["recommended"] if name == "recommended" else name]
    return estimate["volume"], estimate["standard_error"], *estimate["interval"]


def pooled(scores):
    return Score(
        *(np.concatenate(part) for part in zip(*(vars(s).values() for s in scores), strict=True))
    )
