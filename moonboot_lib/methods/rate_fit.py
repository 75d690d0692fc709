"""Estimating β in τ = n^β from how the replicates' spread falls with their size."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import linear_regression

import numpy as np

from moonboot_lib._support.arrays import Floats
from moonboot_lib.errors import InputError
from moonboot_lib.methods.scaling import PowerRate, Tau, shrinkage
from moonboot_lib.methods.summaries import is_usable, moments_by_size, quantiles

RATE_METHODS = {
    "variance": "The spread at each size is the replicates' standard deviation.",
    "quantile": "The spread is an average of quantile ranges. Only this reveals a heavy tail.",
}

_FEWEST_SIZES = 3
_RANGE_LEVELS = (0.05, 0.1, 0.15, 0.2, 0.25, 0.75, 0.8, 0.85, 0.9, 0.95)


class NoRateError(InputError):
    """Too few sizes have a spread to fit a line through."""


@dataclass(frozen=True)
class RateFit(PowerRate):
    """The line log(spread) = intercept − β·log(size), and its points. Call it for τ(n)."""

    intercept: float
    method: str
    sizes: tuple[float, ...]
    spreads: tuple[float, ...]
    left_out: tuple[float, ...] = ()
    """Sizes with a spread of zero, or with mostly undefined replicates."""
    standard_error: float | None = None

    def fitted_spread(self, size: float) -> float:
        return math.exp(self.intercept) / self(size)


@dataclass(frozen=True)
class Rate:
    """The τ that an analysis uses, and what the data say about it."""

    tau: Tau
    source: str
    """"theory", "given", "estimated", or "assumed" where an extreme's could not be estimated."""
    fit: RateFit | None
    """The estimate from the data, made as a check where τ came from elsewhere."""
    of_an_extreme: bool


def spreads_of(table: Floats, method: str) -> Floats:
    """One spread per size; zero where most replicates are undefined."""
    if method == "variance":
        spreads = moments_by_size(table)[:, 1]
    else:
        ends = quantiles(table, _RANGE_LEVELS)
        spreads = (ends[:, 5:] - ends[:, :5]).sum(axis=1) / 5
    return np.where(is_usable(table), spreads, 0.0)


def fit_rate(
    sizes: Sequence[float], table: Floats, method: str, *, correct_for_n: int | None = None
) -> RateFit:
    """Least squares on the log-log points. Give n to correct for drawing without replacement."""
    spreads = spreads_of(table, method).tolist() if len(sizes) else []
    if correct_for_n is not None:
        spreads = [s / shrinkage(m, correct_for_n) for m, s in zip(sizes, spreads, strict=True)]
    return fit_spreads(sizes, spreads, method)


def fit_spreads(sizes: Sequence[float], spreads: Sequence[float], method: str) -> RateFit:
    points = [(m, spread) for m, spread in zip(sizes, spreads, strict=True) if spread > 0]
    left_out = tuple(m for m, spread in zip(sizes, spreads, strict=True) if not spread > 0)
    if len({m for m, _ in points}) < _FEWEST_SIZES:
        raise NoRateError(_why_no_rate(len(sizes), len(left_out)))
    kept_sizes, kept_spreads = zip(*points, strict=True)
    slope, intercept = linear_regression(
        [math.log(m) for m in kept_sizes], [math.log(spread) for spread in kept_spreads]
    )
    return RateFit(0.0 - slope, intercept, method, kept_sizes, kept_spreads, left_out)


def _why_no_rate(tried: int, left_out: int) -> str:
    if tried < _FEWEST_SIZES or not left_out:
        return (
            f"The rate cannot be estimated: it takes {_FEWEST_SIZES} different subsample sizes, "
            "and there are too few rows for that. Give the rate, or widen the γ range."
        )
    return (
        f"The rate cannot be estimated: at {left_out} of {tried} subsample sizes the statistic has "
        "no spread (ties in the data do this) or is mostly undefined. Give the rate if you know it."
    )
