"""Intervals from the binomial distribution, for shares and quantiles of independent rows.

scipy.stats has both, as `binomtest` and `quantile_test`, but takes a second to import.
"""

import math
from bisect import bisect_left

import numpy as np
from scipy.special import bdtr, betaincinv

from moonboot_lib.errors import InputError
from moonboot_lib.methods.intervals.replicates import IntervalType, Replicates
from moonboot_lib.methods.scaling import Scaling
from moonboot_lib.statistics.exact import Count, OrderStatistic


def _ends(boot: Replicates, scaling: Scaling, level: float) -> tuple[float, float]:
    if boot.basis is None:
        raise InputError(
            "The exact interval exists only for a share or a quantile of independent rows, and is "
            "not made from subsamples. Choose another interval."
        )
    if isinstance(boot.basis, Count):
        return _clopper_pearson(boot.basis, (1 - level) / 2)
    return _between_ranks(boot.basis, (1 - level) / 2)


def _clopper_pearson(count: Count, tail: float) -> tuple[float, float]:
    yes, no = count.successes, count.n - count.successes
    low = betaincinv(yes, no + 1, tail) if yes else 0.0
    high = betaincinv(yes + 1, no, 1 - tail) if no else 1.0
    first, second, at_none, at_all = count.transform(np.array([low, high, 0, 1])).tolist()
    return (first, second) if at_none < at_all else (second, first)


def _between_ranks(quantile: OrderStatistic, tail: float) -> tuple[float, float]:
    """The number of rows below the true quantile is binomial."""
    n = len(quantile.values)

    def rank_at(share: float) -> int:
        return bisect_left(range(n), share, key=lambda k: float(bdtr(k, n, quantile.p)))

    ranks = [rank_at(tail), rank_at(1 - tail) + 1]
    ordered = np.partition(np.r_[-math.inf, quantile.values, math.inf], ranks)
    return float(ordered[ranks[0]]), float(ordered[ranks[1]])


EXACT = IntervalType(
    "exact",
    _ends,
    label="exact",
    explanation="For a share or a quantile of independent rows: from the binomial distribution, "
    "with no subsamples. It covers at least as often as it says.",
    procedure="It is Clopper and Pearson's interval for a share, and lies between two order "
    "statistics for a quantile.",
    uses_subsamples=False,
    uses_rate=False,
    uses_correction=False,
)
