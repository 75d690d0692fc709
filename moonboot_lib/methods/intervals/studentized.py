"""Studentized subsampling (Romano and Wolf, 1999), for heavy tails.

There the error shrinks at an unknown rate. So does the standard error, and their ratio needs none.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.special import stdtrit

from moonboot_lib._support import Floats
from moonboot_lib.errors import InputError
from moonboot_lib.methods.intervals.normal import SKEW_ADJUSTED
from moonboot_lib.methods.intervals.replicates import IntervalType, Replicates
from moonboot_lib.methods.scaling import PowerRate, Scaling, shrinkage
from moonboot_lib.methods.summaries import quantiles
from moonboot_lib.statistics.influence import Linearised, standard_errors
from moonboot_lib.statistics.kernels.evaluators import Evaluator
from moonboot_lib.statistics.statistic import Statistic
from moonboot_lib.statistics.weighted import Weighted


def standard_error_of(statistic: Statistic) -> Statistic:
    """As a statistic of its own, to be computed on the same subsamples.

    It takes the rows as independent whatever the design. That is off by the same factor in the
    data and in their subsamples, and the factor cancels too.
    """
    influence, form = statistic.influence, statistic.weighted
    if influence is None or influence.is_rough:
        raise InputError(
            f"The studentized interval needs a formula for the standard error, and here there is "
            f"none for {statistic.phrase}. Choose another interval."
        )
    return Statistic(
        f"standard error of {statistic.expression}",
        f"standard error of {statistic.phrase}",
        "",
        partial(_plain_error, influence.values),
        partial(_kernel, partial(influence.on_subsamples, statistic.function)),
        columns=statistic.columns,
        weighted=Weighted(form.standard_error) if form and form.influence else None,
    )


def _plain_error(influence: Callable[..., Floats], *columns: Floats) -> Floats:
    return np.asarray(influence(*columns).std(axis=-1, ddof=1) / math.sqrt(columns[0].shape[-1]))


def _kernel(linearise: Callable[..., Linearised], *columns: Floats) -> Evaluator:
    return partial(standard_errors, linearise(*columns))


def studentized_errors(boot: Replicates, scaling: Scaling) -> Floats:
    """z = (T* − T) / s* for each replicate, with the correction if that is on."""
    if boot.errors is None:
        raise InputError("These replicates have no standard errors to studentize them with.")
    # A subsample without any spread has no standard error, or one of 0: its z is endless.
    errors = np.nan_to_num(boot.errors.of_replicates)
    with np.errstate(all="ignore"):
        z = (boot.t - boot.t0) / errors
    return z / shrinkage(boot.m, boot.n) if scaling.corrected else z


def _studentized(boot: Replicates, scaling: Scaling, level: float) -> tuple[float, float]:
    low, high = SKEW_ADJUSTED.ends(boot, replace(scaling, tau=PowerRate(0.5)), level)
    z, tail = studentized_errors(boot, scaling), (1 - level) / 2
    if level <= 0 or np.isnan(z).all():  # the first is a one-sided bound at 50% or less
        return low, high
    # One giant row makes z huge wherever it is missing, just when the data already show the tail.
    limit = -2 * float(stdtrit(1, tail))
    lower, upper = quantiles(np.clip(z, -limit, limit), [tail, 1 - tail])[0]
    assert boot.errors is not None
    error = boot.errors.of_estimate
    if scaling.freedom is not None:
        error *= scaling.t_over_z(boot.m, level)
    return min(low, boot.t0 - upper * error), max(high, boot.t0 - lower * error)


STUDENTIZED = IntervalType(
    "studentized",
    _studentized,
    label="studentized",
    explanation="For a heavy tail: each replicate's error is measured in its own standard errors, "
    "which cancels the rate. It is never shorter than the skew-adjusted interval.",
    procedure="The interval is the studentized one (Romano and Wolf, 1999): each replicate's "
    "deviation from the estimate was divided by its own standard error, taken from the influence "
    "values, and the quantiles of these ratios were multiplied by the estimate's standard error "
    "and reflected around it. The ratios were capped at twice the quantile of Student's t with one "
    "degree of freedom, and the interval was extended to hold the skew-adjusted t interval.",
    on_m="Smaller subsamples miss more of the tail, and so make the studentized interval longer "
    "and safer. The default m keeps its level best; with a much larger one it is too short.",
    uses_rate=False,
)
