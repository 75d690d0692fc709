"""Estimating β in τ = n^β from how the replicates' spread falls with their size."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from statistics import linear_regression
from typing import TYPE_CHECKING

import numpy as np

from moonboot_lib._support import Floats
from moonboot_lib._support.figures import figure_of
from moonboot_lib.errors import InputError
from moonboot_lib.methods.scaling import PowerRate, Tau, shrinkage
from moonboot_lib.methods.summaries import is_usable, moments_by_size, quantiles

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

RATE_METHODS = {
    "variance": "The spread at each size is the replicates' standard deviation.",
    "quantile": "The spread is an average of quantile ranges. Only this reveals a heavy tail.",
    "rms": "The spread is the root mean square of the replicates' distances from the estimate. "
    "Only this sees bias too.",
}

FEWEST_SIZES = 3
_UNMOVED_SHARE = 0.05
_RANGE_LEVELS = (0.05, 0.1, 0.15, 0.2, 0.25, 0.75, 0.8, 0.85, 0.9, 0.95)


class NoRateError(InputError):
    """Too few sizes have a spread to fit a line through."""


@dataclass(frozen=True)
class RateFit(PowerRate):
    """The line log(spread) = intercept − β·log(size), and its points. Call it for τ(n).

    Attributes
    ----------
    beta : float
        The exponent of τ = n^β, as fitted.
    intercept : float
    method : str
        How the spread was measured: ``"variance"``, ``"quantile"`` or ``"rms"``.
    sizes, spreads : tuple of float
        The points behind the line.
    left_out : tuple of float
        Sizes with a spread of zero, or with mostly undefined replicates.
    standard_error : float or None
        Of β, if it was asked for.
    uncorrected_beta : float or None
        For ``"rms"``: β before allowing for drawing without replacement.
    rests_on_few_rows : bool
        For ``"rms"``: whether subsamples often keep their value as they grow.

    Examples
    --------
    >>> import moonboot_lib as mb
    >>> fit = mb.estimate_tau(range(1000), "mean", correction=True)
    >>> round(fit.beta, 1), fit(100) == 100**fit.beta
    (0.5, True)
    """

    intercept: float
    method: str
    sizes: tuple[float, ...]
    spreads: tuple[float, ...]
    left_out: tuple[float, ...] = ()
    standard_error: float | None = None
    uncorrected_beta: float | None = field(default=None, repr=False)
    rests_on_few_rows: bool = field(default=False, repr=False)

    def fitted_spread(self, size: float) -> float:
        return math.exp(self.intercept) / self(size)

    def plot(self) -> "Figure":
        """The points and the line, on logarithmic axes, as a Plotly figure."""
        return figure_of(self)


@dataclass(frozen=True)
class Rate:
    """The τ that an analysis uses, and what the data say about it."""

    tau: Tau
    source: str
    """"theory", "given", "estimated", or "assumed" where it could not be estimated."""
    fit: RateFit | None
    """The estimate from the data, made as a check where τ came from elsewhere."""
    of_an_extreme: bool
    is_a_usual_one: bool = False
    """The fit was moved towards ⅓, ½ or 1, in place of a margin for safety."""
    later_fit: RateFit | None = None
    """For an extreme, a second fit on larger subsamples, which see more of a thin outer layer."""
    later_beta: float | None = None
    """The β that would follow from it, with the same margins."""
    uses_later_fit: bool = False
    can_check_theory: bool = True
    """False where the design makes small subsamples unlike the data."""

    @property
    def fit_in_use(self) -> RateFit | None:
        return self.later_fit if self.uses_later_fit else self.fit


def method_label(method: str) -> str:
    return f"{'RMS' if method == 'rms' else method} method"


def spreads_of(table: Floats, method: str, estimate: float | None = None) -> Floats:
    """One spread per size; zero where most replicates are undefined."""
    if method == "quantile":
        ends = quantiles(table, _RANGE_LEVELS)
        spreads = (ends[:, 5:] - ends[:, :5]).sum(axis=1) / 5
    else:
        means, spreads, _ = moments_by_size(table).T
        if method == "rms" and estimate is not None:
            spreads = np.hypot(spreads, means - estimate)
    return np.where(is_usable(table), spreads, 0.0)


def fit_rate(
    sizes: Sequence[float],
    table: Floats,
    method: str,
    *,
    correct_for_n: int | None = None,
    estimate: float | None = None,
) -> RateFit:
    """Least squares on the log-log points. Give n to correct for drawing without replacement.

    Without an estimate to measure from, "rms" is the standard deviation.
    """
    plain = spreads = spreads_of(table, method, estimate).tolist() if len(sizes) else []
    if correct_for_n is not None:
        spreads = [s / shrinkage(m, correct_for_n) for m, s in zip(sizes, spreads, strict=True)]
    fit = fit_spreads(sizes, spreads, method)
    if method != "rms":
        return fit
    # A replicate's subsample at one size is the start of that at the next.
    unmoved = np.abs(table[-1] - table[-2]) <= 1e-3 * plain[-1]
    return replace(
        fit,
        uncorrected_beta=fit_spreads(sizes, plain, method).beta,
        rests_on_few_rows=bool(unmoved.mean() >= _UNMOVED_SHARE),
    )


def fit_spreads(sizes: Sequence[float], spreads: Sequence[float], method: str) -> RateFit:
    points = [(m, spread) for m, spread in zip(sizes, spreads, strict=True) if spread > 0]
    left_out = tuple(m for m, spread in zip(sizes, spreads, strict=True) if not spread > 0)
    if len({m for m, _ in points}) < FEWEST_SIZES:
        raise NoRateError(_why_no_rate(len(sizes), len(left_out)))
    kept_sizes, kept_spreads = zip(*points, strict=True)
    slope, intercept = linear_regression(
        [math.log(m) for m in kept_sizes], [math.log(spread) for spread in kept_spreads]
    )
    return RateFit(0.0 - slope, intercept, method, kept_sizes, kept_spreads, left_out)


def _why_no_rate(tried: int, left_out: int) -> str:
    if tried < FEWEST_SIZES or not left_out:
        return (
            f"The rate cannot be estimated: it takes {FEWEST_SIZES} different subsample sizes, "
            "and these rows and this range of γ give fewer. Widen the γ range, or give the rate."
        )
    return (
        f"The rate cannot be estimated: at {left_out} of {tried} subsample sizes the statistic has "
        "no spread (ties in the data do this) or is mostly undefined. Give the rate if you know it."
    )
