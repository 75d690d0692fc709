"""The everyday summaries of one column.

An influence function takes the rows' weights too, and so serves the weighted form as well.
"""

import math
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from moonboot_lib._support import Floats
from moonboot_lib.statistics.exact import OrderStatistic, count_of
from moonboot_lib.statistics.influence import Influence, average, centred, offsets, ratio
from moonboot_lib.statistics.kernels import ordered, running
from moonboot_lib.statistics.kernels.evaluators import from_kernel
from moonboot_lib.statistics.kernels.ordered import of_sorted
from moonboot_lib.statistics.kernels.weighted import of_samples
from moonboot_lib.statistics.statistic import Parameter, Role, Statistic, smooth
from moonboot_lib.statistics.weighted import of_order, of_sums
from moonboot_lib.warning import AnalysisWarning

if TYPE_CHECKING:
    from moonboot_lib.checks import Evidence

_TYPICAL = "What is typical?"
_SPREAD = "How spread out are the values?"
_ENDS = "How far do the values reach?"
_NOT_NEGATIVE = (0.0, math.inf)


# Means and sums


def _mean(x: Floats) -> Floats:
    return np.asarray(x[..., 0] + offsets(x).mean(axis=-1))


def _mean_terms(x: Floats) -> list[Floats]:
    return [offsets(x)]


def _mean_of_sums(first: Floats, count: Floats, weight: Floats, total: Floats) -> Floats:
    return first + ratio(total, weight)


def _sum_terms(x: Floats) -> list[Floats]:
    return [x]


def _sum_of_sums(first: Floats, count: Floats, weight: Floats, total: Floats) -> Floats:
    return total


def _sum_influence(x: Floats, weights: Floats) -> Floats:
    return np.asarray(x * weights.sum(axis=-1, keepdims=True))


def _weighted_mean_influence(x: Floats, weights: Floats) -> Floats:
    return ratio(weights, average(weights)) * centred(x, np.where(weights >= 0, weights, np.nan))


MEAN = smooth(
    "mean",
    "mean",
    "The average of the values.",
    _mean,
    running.mean,
    influence=Influence(centred, running.mean_influence),
    weighted=of_sums(_mean_terms, _mean_of_sums, centred),
    resistant="the median or the trimmed mean, which resist them",
    exact=count_of,
    question=_TYPICAL,
)
SHARE = smooth(
    "share",
    "share",
    "The part of the rows for which the answer is yes, from 0 to 1.",
    _mean,
    running.mean,
    bounds=(0.0, 1.0),
    influence=Influence(centred, running.mean_influence, is_bounded=True),
    weighted=MEAN.weighted,
    roles=(Role("Yes or no", "yes_no"),),
    exact=count_of,
    question="What share says yes?",
)
WEIGHTED_MEAN = smooth(
    "weighted_mean",
    "weighted mean",
    "The average in which each value counts as much as its weight. Each row is still one "
    "observation: a weight is not a number of repeats.",
    *from_kernel(running.mean),
    columns=2,
    residuals=_weighted_mean_influence,
    influence=Influence(_weighted_mean_influence, running.mean_influence),
    roles=(Role("Value"), Role("Weight", "weight")),
    question=_TYPICAL,
)
SUM = Statistic(
    "sum",
    "sum",
    "The sum of the values.",
    partial(np.sum, axis=-1),
    weighted=of_sums(_sum_terms, _sum_of_sums, _sum_influence),
)
"""Only for formulas. With weights, it is the population's total."""


# Variance and standard deviation


def _variance(x: Floats) -> Floats:
    return ratio((centred(x) ** 2).sum(axis=-1), np.asarray(x.shape[-1] - 1))


def _sd(x: Floats) -> Floats:
    return np.asarray(np.sqrt(_variance(x)))


def _variance_terms(x: Floats) -> list[Floats]:
    return [offsets(x), offsets(x) ** 2]


def _variance_of_sums(first: Floats, count: Floats, weight: Floats, *sums: Floats) -> Floats:
    """With the factor n / (n − 1), for n rows, as in R's survey package."""
    mean, square = (ratio(each, weight) for each in sums)
    return ratio(np.maximum(square - mean**2, 0) * count, count - 1)


def _sd_of_sums(*sums: Floats) -> Floats:
    return np.asarray(np.sqrt(_variance_of_sums(*sums)))


def _variance_influence(x: Floats, weights: Floats | None = None) -> Floats:
    return centred(centred(x, weights) ** 2, weights)


def _sd_influence(x: Floats, weights: Floats | None = None) -> Floats:
    squares, n = centred(x, weights) ** 2, x.shape[-1]
    variance = average(squares, weights) * (n / max(n - 1, 1) if weights is None else 1)
    return ratio(centred(squares, weights), 2 * np.sqrt(variance))


_of_squares = partial(
    smooth,
    resistant="the interquartile range, which resists them",
    bounds=_NOT_NEGATIVE,
    question=_SPREAD,
)
SD = _of_squares(
    "sd",
    "standard deviation",
    "The typical distance of a value from the mean (divisor n − 1).",
    _sd,
    running.sd,
    influence=Influence(_sd_influence, running.sd_influence, is_quadratic=True),
    weighted=of_sums(_variance_terms, _sd_of_sums, _sd_influence),
)
VARIANCE = _of_squares(
    "variance",
    "variance",
    "The square of the standard deviation (divisor n − 1).",
    _variance,
    running.variance,
    influence=Influence(_variance_influence, running.variance_influence, is_quadratic=True),
    weighted=of_sums(_variance_terms, _variance_of_sums, _variance_influence),
)


# Quantiles and the trimmed mean


def _quantile_influence(p: float, x: Floats, weights: Floats | None = None) -> Floats:
    """Whether a row lies above it, over the density within two standard errors of it."""
    n = x.shape[-1]
    if weights is None:
        place, reach = int(p * (n - 1)), math.ceil(2 * math.sqrt(p * (1 - p) * n))
        places = max(place - reach, 0), place, min(place + reach, n - 1)
        low, middle, high = np.split(np.sort(x)[..., places], 3, axis=-1)
        between = max(places[2] - places[0], 1) / n
    else:
        error = math.sqrt(p * (1 - p) / n)
        shares = [max(p - 2 * error, 0), p, min(p + 2 * error, 1)]
        low, middle, high = of_samples(ordered.QUANTILE, shares, x, weights)[..., np.newaxis]
        between = shares[2] - shares[0]
    above = (x > middle).astype(float)
    return np.asarray((above - average(above, weights)) * ((high - low) / between))


def _iqr_influence(x: Floats, weights: Floats | None = None) -> Floats:
    return _quantile_influence(0.75, x, weights) - _quantile_influence(0.25, x, weights)


def _trimmed_mean_influence(share: float, x: Floats) -> Floats:
    cut = int(share * x.shape[-1])
    parted = np.partition(x, [cut, -1 - cut], axis=-1)
    return centred(np.clip(x, parted[..., [cut]], parted[..., [-1 - cut]])) / (1 - 2 * share)


def quantile(p: float) -> Statistic:
    influence = partial(_quantile_influence, p)
    return smooth(
        "quantile",
        f"{p:g} quantile",
        f"The value below which a share of {p:g} of the data lies.",
        *of_sorted(ordered.QUANTILE, p),
        parameter=Parameter("Share below the quantile", p, 0.0, 1.0),
        tail_share=min(p, 1 - p),
        influence=Influence(influence, is_bounded=True, quantile=p),
        weighted=of_order(ordered.QUANTILE, p, influence),
        exact=partial(OrderStatistic, p=p),
        question=_ENDS,
    )


def trimmed_mean(share: float) -> Statistic:
    return smooth(
        "trimmed_mean",
        f"{100 * share:g}% trimmed mean",
        f"The mean without the lowest and the highest {100 * share:g}% of the values.",
        *of_sorted(ordered.TRIMMED_MEAN, share),
        parameter=Parameter("Share cut from each end", share, 0.0, 0.5),
        influence=Influence(partial(_trimmed_mean_influence, share), is_bounded=True),
        question=_TYPICAL,
    )


MEDIAN = smooth(
    "median",
    "median",
    "The middle value: half of the data lies below it.",
    *of_sorted(ordered.QUANTILE, 0.5),
    tail_share=0.5,
    influence=Influence(partial(_quantile_influence, 0.5), is_bounded=True),
    weighted=quantile(0.5).weighted,
    exact=partial(OrderStatistic, p=0.5),
    prefers_exact=False,
    question=_TYPICAL,
)
IQR = smooth(
    "iqr",
    "interquartile range",
    "The width of the middle half of the data.",
    *of_sorted(ordered.IQR),
    bounds=_NOT_NEGATIVE,
    tail_share=0.25,
    influence=Influence(_iqr_influence, is_bounded=True),
    weighted=of_order(ordered.IQR, 0.0, _iqr_influence),
    question=_SPREAD,
)


# Where the values lie thickest


def tied_windows(seen: "Evidence") -> Iterator[AnalysisWarning]:
    """Of equally short windows the shorth takes the first, which drags rounded data down."""
    values, half = np.sort(seen.sample.columns[0]), (seen.sample.n + 1) // 2
    widths = values[half - 1 :] - values[: seen.sample.n - half + 1]
    rounding = 4 * np.spacing(max(-values[0], values[-1]))  # 5.7 − 4.3 is not 5.6 − 4.2
    starts = np.flatnonzero(widths <= widths.min() + rounding)
    first, last = (values[start : start + half].mean() for start in starts[[0, -1]])
    if last - first > (seen.ends.high - seen.ends.low) / 5:
        yield AnalysisWarning(
            "ties",
            f"Rounded or repeated values make several windows equally short, with means from "
            f"{first:.4g} to {last:.4g}. The shorth takes the first, so it and its interval lean "
            "low. Use unrounded values if you have them.",
        )


SHORTH = Statistic(
    "shorth",
    "shorth",
    "The mean of the shortest interval that holds half of the data: a centre that ignores "
    "outliers.",
    *of_sorted(ordered.SHORTH),
    smallest_m=3,
    rate=1 / 3,
    interval="norm",
    # Far from linear in the rows, it shrinks less than a mean: with ½ it covers 0.98 at n = 50.
    shrinkage_power=1 / 3,
    checks=(tied_windows,),
    question=_TYPICAL,
)
HALF_SAMPLE_MODE = Statistic(
    "half_sample_mode",
    "half-sample mode",
    "Where the values lie thickest. It keeps the densest half of the data, then the densest half "
    "of that, and so on.",
    *of_sorted(ordered.MODE),
    smallest_m=3,
    rate=1 / 5,
    interval="norm",
    question=_TYPICAL,
)


# The ends

_extreme = partial(Statistic, interval="one_sided", question=_ENDS)
MAX = _extreme(
    "max",
    "maximum",
    "The largest value, as an estimate of the upper end of the distribution.",
    partial(np.max, axis=-1),
    running.maximum,
    ends=("highest",),
)
MIN = _extreme(
    "min",
    "minimum",
    "The smallest value, as an estimate of the lower end of the distribution.",
    partial(np.min, axis=-1),
    running.minimum,
    ends=("lowest",),
)
RANGE = _extreme(
    "range",
    "range",
    "The maximum minus the minimum, as an estimate of the distribution's full width.",
    partial(np.ptp, axis=-1),
    running.value_range,
    bounds=_NOT_NEGATIVE,
    ends=("lowest", "highest"),
)


# Two estimators for which no bootstrap works, from Dalitz and Lögler (2025)

_inconsistent = partial(Statistic, interval="inverted", question="What can go wrong?")
FIRST_VALUE = _inconsistent(
    "first_value",
    "first value (inconsistent)",
    "The first row as an estimate of the mean. It never improves with more data: a "
    "counterexample, not for real use.",
    *from_kernel(running.first_value),
)
SUM_MINUS_SQUARES = _inconsistent(
    "sum_minus_squares",
    "Σx − Σ(x − x̄)² (inconsistent)",
    "An unbiased estimate of a Poisson mean that gets worse with more data: a counterexample, "
    "not for real use.",
    *from_kernel(running.sum_minus_squares),
)
