"""Volume estimators on uneven sections.

Everything works along the last axis: `areas` is (..., n) and `gaps`, the distances between
neighbours, is (..., n - 1). Beyond both ends lie empty sections at steps of `spacing`.
"""

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache

import numpy as np

from cavalieri.common.arrays import Floats, Integers


def pad(values: Floats, count: int, fill: float = 0.0) -> Floats:
    """Return `values` with `count` copies of `fill` at both ends of the last axis."""
    length = values.shape[-1]
    padded = np.zeros((*values.shape[:-1], length + 2 * count))
    if fill:
        padded.fill(fill)
    padded[..., count : count + length] = values
    return padded


def extend(values: Floats, count: int) -> Floats:
    """Return `values` with `count` more copies of the first and the last along the last axis."""
    return values.take(np.arange(-count, values.shape[-1] + count), axis=-1, mode="clip")


def windows(values: Floats, width: int) -> Floats:
    """Return (..., width, runs): a column for each run of `width` neighbours on the last axis."""
    return values.take(_window_indices(width, values.shape[-1]), axis=-1)


@lru_cache(maxsize=32)
def _window_indices(width: int, length: int) -> Integers:
    return np.arange(width)[:, None] + np.arange(length - width + 1)


def generalized_cavalieri(areas: Floats, spacing: float, dropout: Floats | float = 0.0) -> Floats:
    """spacing / (1 - dropout) times the sum of areas (Ziegel et al. 2008, Thm 3.1)."""
    volume: Floats = np.add.reduce(areas, axis=-1) * (spacing / (1 - dropout))
    return volume


@cache
def gauss_rule(count: int) -> tuple[Floats, Floats]:
    """Nodes and weights on [0, 1], exact up to degree 2 count - 1."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2


def divided_differences(gaps: Floats, order: int) -> Iterator[tuple[Floats, Floats]]:
    """For k from 1 to `order`, on each run of k gaps: the weights (k + 1, ..., runs) of its
    sections in their divided difference, and its length.

    Lengths are sums of gaps, never differences of positions, so a narrow gap keeps its digits.
    """
    lengths = np.zeros((*gaps.shape[:-1], gaps.shape[-1] + 1))
    weights = 1 + lengths[None]
    for k in range(1, order + 1):
        lengths = lengths[..., :-1] + gaps[..., k - 1 :]
        lower, weights = weights, np.zeros((k + 1, *lengths.shape))
        weights[1:] = lower[..., 1:]
        weights[:-1] -= lower[..., :-1]
        weights /= lengths
        yield weights, lengths


def panel_weights(gaps: Floats, order: int, reaches: Sequence[int] = ()) -> Floats:
    """Weights (order + 1, ..., panels) of the rule on each run of `order` gaps. With `reaches`,
    their sum over the integrals across that many of the run's first gaps.

    The rule integrates the polynomial through the sections (Stehr and Kiderlen 2020, eq. 3.3). In
    Newton's form that is the sum of f[x_0, ..., x_k] (x - x_0) ... (x - x_(k-1)), and a Gauss rule
    is exact for each product.
    """
    count = gaps.shape[-1] - order + 1
    terms = [(w[..., :count], x[..., :count]) for w, x in divided_differences(gaps, order)]
    widths = np.array([terms[reach - 1][1] for reach in reaches or [order]])
    points, product = (
        np.concatenate(np.multiply.outer(v, widths)) for v in gauss_rule(order // 2 + 1)
    )
    weights = np.zeros_like(terms[-1][0])
    weights[0], place = sum(widths), np.zeros(())
    for difference, length in terms:
        product *= points - place
        weights[: len(difference)] += difference * sum(product)
        place = length
    return weights


def section_weights(gaps: Floats, order: int) -> Floats:
    """The weight of each section that has `order` of these gaps on either side.

    It is the mean over all `order` starting points of the composite rule (Stehr and Kiderlen 2020,
    eq. 3.4). Orders 1 and 2 use the closed forms of Kiderlen and Dorph-Petersen (2017), eq. 6, 17.
    """
    if order == 1:
        return midpoints(gaps)
    if order == 2:
        # Eq. 17 regrouped: the trapezoid weight, and what each gap passes between its two ends.
        before, gap, after = gaps[..., :-2], gaps[..., 1:-1], gaps[..., 2:]
        passed = ((before - gap) * before - (after - gap) * after) / (12 * gap)
        return midpoints(gap) + differences(passed)
    panels = panel_weights(gaps, order)
    count = gaps.shape[-1] + 1 - 2 * order
    weights = np.zeros((*gaps.shape[:-1], count))
    for j in range(order + 1):
        weights += panels[j, ..., order - j : order - j + count]
    return weights / order


def newton_cotes(areas: Floats, gaps: Floats, spacing: float, order: int) -> Floats:
    """The Newton-Cotes estimate: order 1 is the trapezoid rule, order 2 Simpson's."""
    volume: Floats = np.vecdot(section_weights(pad(gaps, order, spacing), order), areas)
    return volume


def differences(values: Floats) -> Floats:
    """Return `np.diff` along the last axis, at a fifth of its cost on a short stack."""
    return values[..., 1:] - values[..., :-1]


def midpoints(values: Floats) -> Floats:
    """The mean of each two neighbours."""
    return (values[..., :-1] + values[..., 1:]) * 0.5


def total(values: Floats) -> Floats:
    """Return `np.sum` along the last axis, at a third of its cost on a short stack."""
    result: Floats = np.add.reduce(values, axis=-1)
    return result


def sum_of_squares(values: Floats) -> Floats:
    result: Floats = np.vecdot(values, values)
    return result
