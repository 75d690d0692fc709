"""How fast does the error shrink?"""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from moonboot_lib._support.arrays import Floats
from moonboot_lib.methods.grids import rate_sizes, size_at, spread_out
from moonboot_lib.methods.rate_fit import (
    FEWEST_SIZES,
    NoRateError,
    Rate,
    RateFit,
    fit_rate,
    fit_spreads,
    spreads_of,
)
from moonboot_lib.methods.scaling import PowerRate, shrinkage
from moonboot_lib.methods.usual_rates import SLOWEST_RATE, SQUARE_ROOT, margin, usual_rate
from moonboot_lib.problem import Problem
from moonboot_lib.statistics import Statistic

FASTEST_RATE_OF_AN_END = 1.0
_SIZES_IN_A_RANGE = 8
_SIZES_FOR_RMS = 6
# Shares of the replicates that a fit takes at each size. A Python function's calls are dear.
_SHARE_FOR_A_FIT, _SHARE_FOR_A_CHECK = 0.4, 0.12
_FEWEST_REPLICATES = 100
_NARROWEST_RANGE = 1.5
_MARGIN_OF_A_SLOW_END = 0.15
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
    method = method or _method(problem)
    gamma = _gamma(problem, method)
    if method == "rms" and problem.settings.gamma is None:
        problem = _with_fewer_replicates(problem, _SHARE_FOR_A_FIT)
    fit = _fit(problem, method, gamma, _STEP)
    if not uncertainty:
        return fit
    return replace(fit, standard_error=_standard_error(problem, method, gamma))


def rate_to_use(problem: Problem) -> Rate:
    given, statistic = problem.settings.tau, problem.statistic
    must_estimate = given == "estimate" or (given is None and statistic.rate is None)
    try:
        fit = _fit_of_an_analysis(problem, is_a_check=not must_estimate)
    except NoRateError:
        if must_estimate and not (given is None and statistic.ends):
            raise
        fit = None
    shows = problem.sample.design.shows_the_rate
    rate = partial(Rate, fit=fit, of_an_extreme=problem.is_extreme, can_check_theory=shows)
    later = _later_fit(problem, fit) if fit is not None and problem.is_extreme else None
    if later is not None:
        rate = partial(rate, later_fit=later, later_beta=_on_the_safe_side(later.beta, problem))
    if must_estimate and fit is not None:
        if problem.is_own and not problem.is_extreme and fit.method == "rms":
            return rate(PowerRate(usual_rate(fit, problem.n)), "estimated", is_a_usual_one=True)
        if later is not None and _prefers_later_fit(problem, fit, later):
            beta = _on_the_safe_side(later.beta, problem)
            return rate(PowerRate(beta), "estimated", uses_later_fit=True)
        return rate(PowerRate(_on_the_safe_side(fit.beta, problem)), "estimated")
    if callable(given):
        return rate(given, "given")
    if given is not None:
        return rate(PowerRate(float(given)), "given")
    if statistic.rate is not None:
        return rate(PowerRate(statistic.rate), "theory")
    return rate(PowerRate(FASTEST_RATE_OF_AN_END if problem.is_extreme else SQUARE_ROOT), "assumed")


def _later_fit(problem: Problem, fit: RateFit) -> RateFit | None:
    """The fit's last points, and one from the replicates that the interval needs anyway."""
    m = problem.first_size
    if m < _FURTHER_OUT * fit.sizes[-1] or m >= problem.n:
        return None
    spread = float(spreads_of(problem.as_drawn(m).t[np.newaxis], fit.method, problem.estimate)[0])
    if not spread > 0:
        return None
    spread /= shrinkage(m, problem.n) if problem.corrected else 1
    last = slice(-FEWEST_SIZES, None)
    return fit_spreads([*fit.sizes[last], float(m)], [*fit.spreads[last], spread], fit.method)


def _prefers_later_fit(problem: Problem, fit: RateFit, later: RateFit) -> bool:
    """One's own extreme may rest on several rows, and then tiny subsamples misjudge its rate.

    A frontier of several columns is slower than n by an unknown amount, so it gets the slower fit.
    """
    if not problem.is_own or problem.settings.gamma or problem.settings.rate_method:
        return False
    return len(problem.sample.columns) == 1 or later.beta < fit.beta


def _fit_of_an_analysis(problem: Problem, *, is_a_check: bool) -> RateFit | None:
    """For a Python function, no more calls than the interval needs."""
    settings, is_python = problem.settings, problem.statistic.is_python
    if not problem.is_own or settings.gamma or settings.rate_method:
        return rate_fit(problem)
    if is_python and is_a_check and isinstance(settings.m, int):
        return None
    method = _method(problem)
    if method == "rms":
        low, high = problem.fit_range
        if high < max(_NARROWEST_RANGE * low, low + FEWEST_SIZES - 1):
            return None
    if not is_python:
        return rate_fit(problem)
    fewer = _with_fewer_replicates(problem, _SHARE_FOR_A_CHECK if is_a_check else _SHARE_FOR_A_FIT)
    return _fit(fewer, method, _gamma(problem, method), _STEP)


def _with_fewer_replicates(problem: Problem, share: float) -> Problem:
    count = max(round(share * problem.settings.n_resamples), _FEWEST_REPLICATES)
    return replace(problem, resampler=problem.resampler.at_most(count))


def _gamma(problem: Problem, method: str) -> tuple[float, ...]:
    if problem.settings.gamma:
        return spread_out(problem.settings.gamma, _SIZES_IN_A_RANGE)
    if method == "rms":
        return spread_out([math.log(size, problem.n) for size in problem.fit_range], _SIZES_FOR_RMS)
    least = problem.sample.design.smallest_gamma
    ends = default_gamma(problem.statistic, problem.n, is_extreme=problem.is_extreme, least=least)
    return spread_out(ends, _SIZES_IN_A_RANGE)


def _on_the_safe_side(fitted: float, problem: Problem) -> float:
    """Too fast a rate costs coverage, too slow a rate only length."""
    beta = fitted - margin(problem.n)
    if problem.is_extreme:
        # The slower an end is approached, the more an error in β matters.
        beta -= _MARGIN_OF_A_SLOW_END * max(FASTEST_RATE_OF_AN_END - fitted, 0)
        beta = min(beta, FASTEST_RATE_OF_AN_END)
    return max(beta, SLOWEST_RATE)


def rate_by_range(problem: Problem, method: str | None = None) -> tuple[RateByRange, ...]:
    """β for every γ range on a grid of tenths from 0.2 to 0.9 that is at least 0.3 wide."""
    method = method or _method(problem)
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


def _method(problem: Problem) -> str:
    return problem.settings.rate_method or default_rate_method(
        is_extreme=problem.is_extreme, is_own=problem.is_own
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
