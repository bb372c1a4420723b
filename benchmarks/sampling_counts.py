"""Measures how often the intervals of sampled totals cover when few fields hold an object.

A slide has 24 by 24 fields, whose expected counts vary smoothly. The objects lie at random or in
clumps. The map that guides the draw follows the expected counts well, poorly or not at all.
"""

from itertools import product

import numpy as np
from scipy.ndimage import gaussian_filter

import cavalieri
from benchmarks.report import head, row

SAMPLES = 100
MEANS = (0.1, 0.3, 1, 10)
PLANS = {
    "2 replicates of 3 by 3": {"design": "discrete", "size": [3, 3], "replicates": 2},
    "4 replicates of 3 by 3": {"design": "discrete", "size": [3, 3], "replicates": 4},
    "8 replicates of 2 by 2": {"design": "discrete", "size": [2, 2], "replicates": 8},
    "`pps`, 36 points": {"design": "pps", "size": [6, 6], "replicates": 1},
}


def slides(mean, rng):
    """Yield the counts and the map of each kind of slide, with this mean count per field."""
    for clumped, error in product((False, True), (0, 0.7, None)):
        field = gaussian_filter(rng.normal(size=(24, 24)), 3)
        expected = np.exp(field / field.std())
        expected *= mean / expected.mean()
        counts = rng.poisson(expected * (rng.gamma(0.5, 2, field.shape) if clumped else 1))
        if error is None:
            yield counts, np.ones_like(expected)
        else:
            yield counts, expected * rng.lognormal(0, error, field.shape) + mean / 10


def intervals(values, auxiliary, plan, samples, seed, **options):
    """Return the limits from each of so many samples."""
    many = plan | {"replicates": plan["replicates"] * samples}
    points = cavalieri.sampling_draw(auxiliary, seed=seed, **many).points
    weights = samples * np.reshape([point.weight for point in points], (samples, -1))
    measured = np.reshape([values[tuple(point.index)] for point in points], (samples, -1))
    return np.array([
        cavalieri.sampling_estimate(weights=w, values=v, **plan, **options).interval
        for w, v in zip(weights, measured, strict=True)
    ])  # fmt: skip


def coverage(values, auxiliary, plan, samples, seed):
    low, high = intervals(values, auxiliary, plan, samples, seed).T
    return np.mean((low <= values.sum()) & (values.sum() <= high))


def main():
    rng = np.random.default_rng(2)
    head("sample", *(f"{mean:g} per field" for mean in MEANS))
    for label, plan in PLANS.items():
        cells = []
        for mean in MEANS:
            # Five slides of each kind. In brackets is the kind that is covered least.
            found = [
                [coverage(*slide, plan, SAMPLES, seed) for slide in slides(mean, rng)]
                for seed in range(5)
            ]
            cells.append(f"{np.mean(found):.2f} ({np.mean(found, axis=0).min():.2f})")
        row(label, *cells)


if __name__ == "__main__":
    main()
