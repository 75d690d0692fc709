"""How fast does the error shrink?"""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from moonboot_lib.methods.grids import rate_sizes, spread_out
from moonboot_lib.methods.rate_fit import NoRateError, Rate, RateFit, fit_rate
from moonboot_lib.methods.scaling import PowerRate
from moonboot_lib.problem import Problem
from moonboot_lib.statistics import Statistic

SLOWEST_RATE = 0.1
FASTEST_RATE_OF_AN_END = 1.0
_SIZES_IN_A_RANGE = 8
_RATE_MARGIN = 0.5
_MARGIN_OF_A_SLOW_END = 0.15
_HALVES = 20
_STEP = "Fitting the rate"


@dataclass(frozen=True)
class RateByRange:
    gamma_low: float
    gamma_high: float
    beta: float


def default_rate_method(*, is_extreme: bool) -> str:
    return "variance" if is_extreme else "quantile"


def default_gamma(statistic: Statistic, n: int, *, is_extreme: bool) -> tuple[float, float]:
    """The ends of the γ range.

    An extreme stops at n^0.55, or 20 rows. Larger subsamples see only the outermost few rows,
    and suggest a fast rate just when those rows happen to fall short of the true end. A far
    quantile starts where a subsample has a row beyond it; below that it acts as an extreme.
    """

    def exponent_of(size: float, low: float, high: float) -> float:
        return min(max(round(math.log(size) / math.log(n), 2), low), high)

    if is_extreme:
        return 0.3, exponent_of(20, 0.55, 0.75)
    start = exponent_of(1 / (statistic.tail_share or 1), 0.3, 0.6)
    # Sizes past a few thousand add time but no precision.
    return start, max(round(start + 0.25, 2), exponent_of(5000, 0.6, 0.75))


def rate_fit(problem: Problem, method: str | None = None, *, uncertainty: bool = False) -> RateFit:
    """Estimate β. Raises `NoRateError` where the data do not allow it."""
    method = method or _method(problem)
    ends = problem.settings.gamma or default_gamma(
        problem.statistic, problem.n, is_extreme=problem.is_extreme
    )
    gamma = spread_out(ends, _SIZES_IN_A_RANGE)
    fit = _fit(problem, method, gamma, _STEP)
    if not uncertainty:
        return fit
    return replace(fit, standard_error=_standard_error(problem, method, gamma))


def rate_to_use(problem: Problem) -> Rate:
    given, statistic = problem.settings.tau, problem.statistic
    must_estimate = given == "estimate" or (given is None and statistic.rate is None)
    try:
        fit = rate_fit(problem)
    except NoRateError:
        if must_estimate and not (given is None and statistic.ends):
            raise
        fit = None
    rate = partial(Rate, fit=fit, of_an_extreme=problem.is_extreme)
    if must_estimate and fit is not None:
        return rate(PowerRate(_on_the_safe_side(fit.beta, problem)), "estimated")
    if callable(given):
        return rate(given, "given")
    if given is not None:
        return rate(PowerRate(float(given)), "given")
    if statistic.rate is not None:
        return rate(PowerRate(statistic.rate), "theory")
    return rate(PowerRate(FASTEST_RATE_OF_AN_END), "assumed")


def _on_the_safe_side(fitted: float, problem: Problem) -> float:
    """Too fast a rate costs coverage, too slow a rate only length."""
    beta = fitted - _RATE_MARGIN / math.sqrt(problem.n)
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
            fit = fit_rate(fitted, rows, method, correct_for_n=_n_to_correct_for(problem))
            found.append(RateByRange(low, high, fit.beta))
    return tuple(found)


def _method(problem: Problem) -> str:
    return problem.settings.rate_method or default_rate_method(is_extreme=problem.is_extreme)


def _sizes(problem: Problem, method: str, gamma: Sequence[float]) -> tuple[list[int], list[float]]:
    as_in_r = not problem.settings.correction
    return rate_sizes(problem.n, gamma, problem.min_m, method, as_in_r=as_in_r)


def _n_to_correct_for(problem: Problem) -> int | None:
    return problem.n if problem.corrected else None


def _fit(problem: Problem, method: str, gamma: Sequence[float], step: str) -> RateFit:
    drawn, fitted = _sizes(problem, method, gamma)
    table = problem.resampler.table(drawn, step)
    return fit_rate(fitted, table, method, correct_for_n=_n_to_correct_for(problem))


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
