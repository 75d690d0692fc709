"""Plain definitions along the last axis: the everyday statistics, and parts for the others.

Kernels are tested against the definitions.
"""

import math

import numpy as np
from numpy.typing import NDArray

from moonboot_lib._support.arrays import Floats


def mean(x: Floats) -> Floats:
    # Summing offsets keeps the digits of values like 1e9 ± 1e-3, and a constant exact.
    return np.asarray(x[..., 0] + offsets(x).mean(axis=-1))


def trimmed_mean(x: Floats, share: float) -> Floats:
    cut = int(share * x.shape[-1])
    return mean(np.sort(x, axis=-1)[..., cut : x.shape[-1] - cut])


def quantile(x: Floats, p: float) -> Floats:
    return np.asarray(np.quantile(x, p, axis=-1))


def median(x: Floats) -> Floats:
    return quantile(x, 0.5)


def iqr(x: Floats) -> Floats:
    lower, upper = np.quantile(offsets(x), [0.25, 0.75], axis=-1)
    return np.asarray(upper - lower)


def variance(x: Floats) -> Floats:
    if x.shape[-1] == 1:  # a cluster of one row; NumPy would warn
        return np.full(x.shape[:-1], np.nan)
    return np.asarray(offsets(x).var(axis=-1, ddof=1))


def sd(x: Floats) -> Floats:
    return np.asarray(np.sqrt(variance(x)))


def variance_influence(x: Floats) -> Floats:
    return centred(centred(x) ** 2)


def sd_influence(x: Floats) -> Floats:
    return ratio(variance_influence(x), 2 * sd(x)[..., np.newaxis])


def trimmed_mean_influence(x: Floats, share: float) -> Floats:
    cut = int(share * x.shape[-1])
    ordered = np.partition(x, [cut, -1 - cut], axis=-1)
    return centred(np.clip(x, ordered[..., [cut]], ordered[..., [-1 - cut]])) / (1 - 2 * share)


def quantile_influence(x: Floats, p: float) -> Floats:
    """Whether a row lies above it, over the density within two standard errors of it."""
    n, ordered = x.shape[-1], np.sort(x, axis=-1)
    middle, reach = int(p * (n - 1)), math.ceil(2 * math.sqrt(p * (1 - p) * n))
    low, high = max(middle - reach, 0), min(middle + reach, n - 1)
    sparsity = (ordered[..., [high]] - ordered[..., [low]]) * n / max(high - low, 1)
    above = x > ordered[..., [middle]]
    return np.asarray((above - above.mean(axis=-1, keepdims=True)) * sparsity)


def iqr_influence(x: Floats) -> Floats:
    return quantile_influence(x, 0.75) - quantile_influence(x, 0.25)


def maximum(x: Floats) -> Floats:
    return np.asarray(x.max(axis=-1))


def minimum(x: Floats) -> Floats:
    return np.asarray(x.min(axis=-1))


def value_range(x: Floats) -> Floats:
    return np.asarray(np.ptp(x, axis=-1))


def shorth(x: Floats) -> Floats:
    """The mean of the first shortest window that holds half the values, rounded up."""
    ordered = np.sort(x, axis=-1)
    n = x.shape[-1]
    half = (n + 1) // 2
    start = (ordered[..., half - 1 :] - ordered[..., : n - half + 1]).argmin(axis=-1, keepdims=True)
    return mean(np.take_along_axis(ordered, start + np.arange(half), axis=-1))


def pearson(x: Floats, y: Floats) -> Floats:
    dx, dy = centred(x), centred(y)
    scale = np.sqrt((dx * dx).sum(axis=-1)) * np.sqrt((dy * dy).sum(axis=-1))
    return np.asarray(np.clip(ratio((dx * dy).sum(axis=-1), scale), -1, 1))


def spearman(x: Floats, y: Floats) -> Floats:
    return pearson(count_up_to(x) - count_up_to(-x), count_up_to(y) - count_up_to(-y))


def xi(x: Floats, y: Floats) -> Floats:
    """Chatterjee's ξ. Ties in x keep their row order, so the rows must come in random order."""
    n = x.shape[-1]
    _, y = sorted_by(x, y)
    jumps = np.abs(np.diff(count_up_to(y), axis=-1)).sum(axis=-1)
    at_least = count_up_to(-y)
    return np.asarray(1 - ratio(n * jumps, 2 * (at_least * (n - at_least)).sum(axis=-1)))


def first_value(x: Floats) -> Floats:
    return np.asarray(x[..., 0])


def sum_minus_squares(x: Floats) -> Floats:
    return np.asarray(x.sum(axis=-1) - (x.shape[-1] - 1) * variance(x))


def yes_no(x: Floats) -> Floats:
    """NaN in place of anything but 0 and 1."""
    return np.where((x == 0) | (x == 1), x, np.nan)


def within_classes(x: Floats, is_yes: Floats | NDArray[np.bool_]) -> Floats:
    """Each value of one sample less the mean of its class."""
    yes = is_yes == 1
    return np.asarray(x - np.where(yes, x[yes].mean(), x[~yes].mean()))


def sorted_by(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Both columns in the order of x; ties keep their order."""
    order = np.argsort(x, axis=-1, kind="stable")
    return np.take_along_axis(x, order, axis=-1), np.take_along_axis(y, order, axis=-1)


def middle_of_largest(x: Floats) -> NDArray[np.intp]:
    """Where x is largest, with the axis kept. Taking the first of several would lean low."""
    seen = np.cumsum(x == x.max(axis=-1, keepdims=True), axis=-1)
    return np.asarray((2 * seen >= seen[..., -1:]).argmax(axis=-1, keepdims=True))


def offsets(x: Floats) -> Floats:
    return x - x[..., :1]


def centred(x: Floats) -> Floats:
    shifted = offsets(x)
    return np.asarray(shifted - shifted.mean(axis=-1, keepdims=True))


def ratio(numerator: Floats, denominator: Floats) -> Floats:
    return np.asarray(numerator / np.where(denominator > 0, denominator, np.nan))


def count_up_to(x: Floats) -> Floats:
    """How many values are at most each one: SciPy's "max" rank, without its second of import."""
    order = np.argsort(x, axis=-1)
    ordered = np.take_along_axis(x, order, axis=-1)
    ends_a_run = np.diff(ordered, axis=-1, append=np.inf) != 0
    run_ends = np.where(ends_a_run, np.arange(1.0, x.shape[-1] + 1), np.inf)
    ranks = np.empty(x.shape)
    sorted_ranks = np.minimum.accumulate(run_ends[..., ::-1], axis=-1)[..., ::-1]
    np.put_along_axis(ranks, order, sorted_ranks, axis=-1)
    return ranks
