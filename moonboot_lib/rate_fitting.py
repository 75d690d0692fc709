"""Measuring the rate: which subsamples a fit draws. The plan decides what to make of it."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from moonboot_lib._support import Floats
from moonboot_lib.methods.grids import rate_sizes, size_at, spread_out
from moonboot_lib.methods.rate_fit import (
    FEWEST_SIZES,
    NoRateError,
    RateFit,
    fit_rate,
    fit_spreads,
    spreads_of,
)
from moonboot_lib.methods.scaling import shrinkage
from moonboot_lib.problem import Problem
from moonboot_lib.statistics import Statistic

_SIZES_IN_A_RANGE = 8
_SIZES_FOR_RMS = 6
# Shares of the replicates that a fit takes at each size. A Python function's calls are dear.
_SHARE_FOR_A_FIT, _SHARE_FOR_A_CHECK = 0.4, 0.12
_FEWEST_REPLICATES = 100
_NARROWEST_RANGE = 1.5
_FURTHER_OUT = 1.2
_HALVES = 20
_STEP = "Fitting the rate"


@dataclass(frozen=True)
class RateByRange:
    gamma_low: float
    gamma_high: float
    beta: float
    smallest: int = 0
    largest: int = 0
    """The sizes that the range comes to."""


def default_rate_method(*, is_extreme: bool, is_own: bool = False) -> str:
    return "variance" if is_extreme else "rms" if is_own else "quantile"


def default_gamma(
    statistic: Statistic, n: int, *, is_extreme: bool, least: float = 0.0
) -> tuple[float, float]:
    """The ends of the γ range for the variance and quantile methods. A design may set the `least`.

    An extreme stops at n^0.55, or 20 rows. Larger subsamples see only the outermost few rows,
    and suggest a fast rate just when those rows happen to fall short of the true end. A far
    quantile starts where a subsample has a row beyond it; below that it acts as an extreme.
    """

    def exponent_of(size: float, low: float, high: float) -> float:
        return min(max(round(math.log(size) / math.log(n), 2), low), high)

    if is_extreme:
        return max(0.3, least), max(exponent_of(20, 0.55, 0.75), least + 0.25)
    start = exponent_of(1 / (statistic.tail_share or 1), max(0.3, least), 0.6)
    # Sizes past a few thousand add time but no precision.
    return start, max(round(start + 0.25, 2), exponent_of(5000, 0.6, 0.75))


def rate_fit(problem: Problem, method: str | None = None, *, uncertainty: bool = False) -> RateFit:
    """Estimate β. Raises `NoRateError` where the data do not allow it."""
    method = method or method_of(problem)
    gamma = gamma_of(problem, method)
    if method == "rms" and problem.settings.gamma is None:
        problem = _with_fewer_replicates(problem, _SHARE_FOR_A_FIT)
    fit = _fit(problem, method, gamma, _STEP)
    if not uncertainty:
        return fit
    return replace(fit, standard_error=_standard_error(problem, method, gamma))


def first_fit(problem: Problem, *, is_a_check: bool) -> RateFit | None:
    """The fit that an analysis makes. A Python function gets no more calls than it needs."""
    settings, statistic = problem.settings, problem.statistic
    is_asked_for = bool(settings.gamma or settings.rate_method)
    if is_a_check and not (statistic.checks_rate or is_asked_for):
        return None
    method = method_of(problem)
    if is_asked_for:
        return rate_fit(problem)
    if not problem.is_explored:
        drawn, fitted = _sizes(problem, method, gamma_of(problem, method))
        return _line(problem, fitted, problem.table(drawn, _STEP), method)
    if statistic.is_python and is_a_check and isinstance(settings.m, int):
        return None
    if method == "rms":
        low, high = problem.fit_range
        if high < max(_NARROWEST_RANGE * low, low + FEWEST_SIZES - 1):
            return None
    if not statistic.is_python:
        return rate_fit(problem)
    fewer = _with_fewer_replicates(problem, _SHARE_FOR_A_CHECK if is_a_check else _SHARE_FOR_A_FIT)
    return _fit(fewer, method, gamma_of(problem, method), _STEP)


def second_fit(problem: Problem, fit: RateFit) -> RateFit | None:
    """For an extreme: the last points of the default fit, and the replicates at the usual m.

    It is the same for any range of γ, or a wider range would hide what it is there to find.
    """
    if problem.settings.gamma:
        try:
            fit = rate_fit(replace(problem, settings=replace(problem.settings, gamma=None)))
        except NoRateError:
            return None
    m = problem.starting_size
    if m < _FURTHER_OUT * fit.sizes[-1] or m >= problem.n:
        return None
    spread = float(spreads_of(problem.as_drawn(m).t[np.newaxis], fit.method, problem.estimate)[0])
    if not spread > 0:
        return None
    spread /= shrinkage(m, problem.n) if problem.corrected else 1
    last = slice(-FEWEST_SIZES, None)
    return fit_spreads([*fit.sizes[last], float(m)], [*fit.spreads[last], spread], fit.method)


def _with_fewer_replicates(problem: Problem, share: float) -> Problem:
    count = max(round(share * problem.settings.n_resamples), _FEWEST_REPLICATES)
    return replace(problem, resampler=problem.resampler.at_most(count))


def gamma_of(problem: Problem, method: str) -> tuple[float, ...]:
    """The exponents of the sizes that a fit by this method draws."""
    if problem.settings.gamma:
        return spread_out(problem.settings.gamma, _SIZES_IN_A_RANGE)
    if method == "rms":
        return spread_out([math.log(size, problem.n) for size in problem.fit_range], _SIZES_FOR_RMS)
    least = problem.sample.design.smallest_gamma
    ends = default_gamma(problem.statistic, problem.n, is_extreme=problem.is_extreme, least=least)
    return spread_out(ends, _SIZES_IN_A_RANGE)


def rate_by_range(problem: Problem, method: str | None = None) -> tuple[RateByRange, ...]:
    """β for every γ range on a grid of tenths from 0.2 to 0.9 that is at least 0.3 wide."""
    method = method or method_of(problem)
    grids = {
        (low / 10, high / 10): _sizes(
            problem, method, [i / 20 for i in range(2 * low, 2 * high + 1)]
        )
        for low in range(2, 7)
        for high in range(low + 3, 10)
    }
    sizes = sorted({m for drawn, _ in grids.values() for m in drawn})
    table = problem.resampler.table(sizes, "Trying other γ ranges")
    found = []
    for (low, high), (drawn, fitted) in grids.items():
        with suppress(NoRateError):
            rows = table[[sizes.index(m) for m in drawn]]
            beta = _line(problem, fitted, rows, method).beta
            found.append(RateByRange(low, high, beta, size_at(problem.n, low), drawn[-1]))
    return tuple(found)


def method_of(problem: Problem) -> str:
    return problem.settings.rate_method or default_rate_method(
        is_extreme=problem.is_extreme, is_own=problem.is_explored
    )


def _sizes(problem: Problem, method: str, gamma: Sequence[float]) -> tuple[list[int], list[float]]:
    as_in_r = not problem.settings.correction
    return rate_sizes(problem.n, gamma, problem.min_m, method, as_in_r=as_in_r)


def _line(problem: Problem, sizes: Sequence[float], table: Floats, method: str) -> RateFit:
    n = problem.n if problem.corrected else None
    estimate = problem.estimate if method == "rms" else None
    return fit_rate(sizes, table, method, correct_for_n=n, estimate=estimate)


def _fit(problem: Problem, method: str, gamma: Sequence[float], step: str) -> RateFit:
    drawn, fitted = _sizes(problem, method, gamma)
    return _line(problem, fitted, problem.resampler.table(drawn, step), method)


def _standard_error(problem: Problem, method: str, gamma: Sequence[float]) -> float | None:
    """The spread of β over random halves of the data.

    The regression's own standard error is far too small, as all sizes share one data set. A half
    varies around the whole about as much as the whole varies around the truth.
    """
    betas = []
    for index in range(_HALVES):
        half = problem.resampler.derived(
            index, _HALVES, size=problem.n // 2, with_replacement=False
        )
        with suppress(NoRateError):
            fit = _fit(replace(problem, resampler=half), method, gamma, "Refitting on halves")
            betas.append(fit.beta)
    return float(np.std(betas, ddof=1)) if len(betas) >= _HALVES / 2 else None
