"""Warnings about the rate."""

import math
from collections.abc import Iterator

from moonboot_lib._support.formatting import two_decimals
from moonboot_lib.methods.intervals import Replicates
from moonboot_lib.methods.rate_fit import Rate, RateFit
from moonboot_lib.methods.usual_rates import SQUARE_ROOT, usual_rate
from moonboot_lib.statistics import Statistic
from moonboot_lib.warning import AnalysisWarning, Fix

SLOW_RATE = 0.05
NO_ENDPOINT_RATE = 0.35
# Small subsamples miss even a clear jump, so a change point's fit may lie far below 1 unharmed.
_RATE_OF_A_WEAK_CHANGE = 0.2


def rate_warnings(
    boot: Replicates, statistic: Statistic, beta: float, rate: Rate
) -> Iterator[AnalysisWarning]:
    """`beta` is the exponent of the rate in use."""
    source, fit = rate.source, rate.fit
    is_estimated = source == "estimated" and fit is not None
    yield from _slow_fit(fit) if fit is not None and is_estimated else slow_rate(beta)
    if source == "assumed":
        cause, risk = "too few sizes to compare", "the statistic settles more slowly than a mean"
        if rate.of_an_extreme:
            cause, risk = "too few sizes with any spread", "the data thin out towards their end"
        yield AnalysisWarning(
            "rate_assumed",
            f"The rate could not be estimated ({cause}), so β = {beta:g} is assumed. If {risk}, "
            "the interval is too short.",
        )
    if fit is None:
        return
    if rate.of_an_extreme and fit.beta < NO_ENDPOINT_RATE:
        yield AnalysisWarning(
            "no_endpoint",
            f"{statistic.opening_phrase} settles very slowly (estimated β = "
            f"{two_decimals(fit.beta)}). The distribution may have no end, and then there is no "
            "true value for the interval to hold. Consider a high or low quantile instead.",
        )
    is_taken_as_fitted = is_estimated and not (rate.of_an_extreme or rate.is_a_usual_one)
    if is_taken_as_fitted and fit.beta > 0.5 + max(2 / math.sqrt(boot.n), 0.1):
        yield AnalysisWarning(
            "rate_fast",
            f"The estimated rate (β = {fit.beta:.2f}) is faster than the 0.5 of most statistics. "
            "That can be right for one that rests on the data's ends. Otherwise the statistic is "
            "erratic on small subsamples, and the interval may be too short: give β = 0.5.",
            (Fix("Use β = 0.5", {"tau": 0.5}),),
        )
    if not rate.can_check_theory and not is_estimated and beta == statistic.rate:
        return
    if statistic.name == "change_point" and source == "theory":
        yield from _weak_change(fit)
    elif not is_estimated:
        # A far quantile learns from the rows beyond it alone.
        yield from _mismatch(2 * (statistic.tail_share or 0.5) * boot.n, beta, rate, fit)
    elif fit.left_out:
        yield AnalysisWarning(
            "ties",
            f"At {len(fit.left_out)} subsample sizes the statistic has no spread, or is mostly "
            "undefined, so the rate fit leaves them out. Ties in the data do this, and make the "
            "estimated rate unreliable. Use unrounded values, or give the rate.",
        )


def _weak_change(fit: RateFit) -> Iterator[AnalysisWarning]:
    if fit.beta < _RATE_OF_A_WEAK_CHANGE:
        yield AnalysisWarning(
            "weak_change",
            "The jump is too small for this many rows, or there is none: subsamples put it almost "
            "anywhere. The interval can be far too short. Look at the data, or collect more.",
        )


def _mismatch(n: float, beta: float, rate: Rate, fit: RateFit) -> Iterator[AnalysisWarning]:
    # The fit's bias and noise, as simulated; both are larger for the fast rates of extremes.
    tolerance = (0.1 + 2.5 / math.sqrt(n)) * max(1.0, 1.5 * min(beta, 1.0))
    suggested, source = fit.beta, rate.source
    if fit.method == "rms" and not (fit.rests_on_few_rows and fit.beta > SQUARE_ROOT):
        suggested = usual_rate(fit, max(round(n), 2))
    too_fast = beta - suggested > tolerance
    # Small subsamples often improve faster than theory's rate, which only lengthens the interval.
    slowest = min(suggested, rate.later_beta or math.inf)
    if too_fast or (source == "given" and slowest - beta > tolerance):
        origin = "given" if source == "given" else "from theory"
        yield AnalysisWarning(
            "rate_mismatch",
            f"The data suggest β = {two_decimals(suggested)}, not the {beta:.2f} {origin}, so "
            f"the interval is probably too {'short' if too_fast else 'long'}. Look at the rate "
            "plot, or have the rate estimated.",
            (
                Fix("Estimate the rate", {"tau": "estimate"})
                if source == "theory"
                else Fix("Use the default rate", {"tau": None}),
            ),
        )
        if too_fast:
            yield from _slow_fit(fit)


def _slow_fit(fit: RateFit) -> Iterator[AnalysisWarning]:
    # A cube-root estimator's fit often nears 0, but its subsamples do approach the estimate.
    if fit.uncorrected_beta is None or fit.uncorrected_beta < SLOW_RATE:
        yield from slow_rate(fit.beta)


def slow_rate(beta: float) -> Iterator[AnalysisWarning]:
    if beta <= 0:
        yield AnalysisWarning(
            "rate_not_increasing",
            f"The error does not shrink with more data (β = {two_decimals(beta)}). The estimator "
            "may be inconsistent, and then no bootstrap gives a valid interval. Use another "
            "estimator.",
        )
    elif beta < SLOW_RATE:
        yield AnalysisWarning(
            "rate_slow",
            f"The error hardly shrinks with more data (β = {beta:.3f}). The estimator may be "
            "inconsistent, and then no bootstrap gives a valid interval. Check the rate against "
            "theory or a model.",
        )
