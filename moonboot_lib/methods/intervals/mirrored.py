"""Intervals that mirror the replicates' quantiles around the estimate."""

import numpy as np

from moonboot_lib.errors import InputError
from moonboot_lib.methods.intervals.replicates import IntervalType, Replicates, error_quantiles
from moonboot_lib.methods.scaling import Scaling
from moonboot_lib.methods.summaries import moments, quantiles

_OFF_CENTRE = 0.7  # standard deviations


def _basic(boot: Replicates, scaling: Scaling, level: float) -> tuple[float, float]:
    return _reflected(boot, scaling.factor(boot.m), level)


def _inverted(boot: Replicates, scaling: Scaling, level: float) -> tuple[float, float]:
    return _reflected(boot, _inverted_factor(boot.m, scaling), level)


def _one_sided(boot: Replicates, scaling: Scaling, level: float) -> tuple[float, float]:
    """The truth cannot lie on the replicates' side of an extreme, so all of α goes to the other."""
    if boot.on_both_sides:
        raise InputError(
            "The outward interval is for statistics such as a maximum, whose replicates all lie "
            "on one side of the estimate. These lie on both. Choose another interval."
        )
    lower, upper = quantiles(boot.t - boot.t0, [1 - level, level])[0]
    factor = _inverted_factor(boot.m, scaling)
    return boot.t0 - factor * max(upper, 0), boot.t0 - factor * min(lower, 0)


def _envelope(boot: Replicates, scaling: Scaling, level: float) -> tuple[float, float]:
    """The basic interval follows a skewed error, but misses where the skew is the data's chance.

    The symmetric one does not care which it is. Replicates that are off centre point to a
    boundary or a selection, where the estimate's own error hides part of the subsamples'.
    """
    if level <= 0:  # a one-sided bound at 50% or less
        return _basic(boot, scaling, level)
    lower, upper = error_quantiles(boot, level)
    distance = quantiles(np.abs(boot.t - boot.t0), [level])[0, 0]
    factor, ratio = scaling.factor(boot.m), scaling.ratio(boot.m)
    below, above = factor * max(distance, upper), factor * max(distance, -lower)
    mean, sd, _ = moments(boot.t)
    if abs(mean - boot.t0) > _OFF_CENTRE * sd and ratio < 1:
        inverted = ratio / (1 - ratio)
        below, above = max(below, inverted * upper), max(above, -inverted * lower)
    widening = scaling.t_over_z(boot.m, level)
    return boot.t0 - widening * below, boot.t0 + widening * above


def _sherman(boot: Replicates, scaling: Scaling, level: float) -> tuple[float, float]:
    lower, upper = error_quantiles(boot, level)
    centre = boot.t[~np.isnan(boot.t)][0]  # the first is as random as any
    return centre - upper, centre - lower


def _inverted_factor(m: int, scaling: Scaling) -> float:
    ratio = scaling.ratio(m)
    if ratio >= 1:
        raise InputError(
            "This interval needs m below n, and a rate that grows with n. Choose a smaller m or a "
            "positive β."
        )
    return ratio / (1 - ratio)


def _reflected(boot: Replicates, factor: float, level: float) -> tuple[float, float]:
    lower, upper = error_quantiles(boot, level)
    return boot.t0 - factor * upper, boot.t0 - factor * lower


BASIC = IntervalType(
    "basic",
    _basic,
    label="basic",
    explanation="The replicates' quantiles, scaled by the rate and mirrored around the estimate.",
    procedure="The interval is the basic one: the quantiles of the replicates' deviations from the "
    "estimate were scaled by (m/n)^β and reflected around the estimate.",
    mirrors_bias=True,
)
INVERTED = IntervalType(
    "inverted",
    _inverted,
    label="inverted-test",
    explanation="Every value that the replicates, centred on that value, do not reject.",
    procedure="The interval holds every value that is not rejected when the replicates are "
    "centred on it: the quantiles of their deviations from the estimate were scaled by r/(1 − r), "
    "where r = (m/n)^β, and reflected around the estimate.",
    uses_correction=False,
    mirrors_bias=True,
)
OUTWARD = IntervalType(
    "one_sided",
    _one_sided,
    label="outward",
    explanation="The inverted-test interval for an extreme: from the estimate outwards only.",
    procedure="As the true value can lie only on one side of the estimate, the interval is "
    "one-sided: its length is the quantile, at the confidence level, of the replicates' distances "
    "from the estimate, scaled by r/(1 − r), where r = (m/n)^β.",
    suits="The true value can lie only beyond the data, so all of the interval does.",
    uses_correction=False,
    is_one_sided=True,
)
ENVELOPE = IntervalType(
    "envelope",
    _envelope,
    label="all-purpose",
    explanation="For a formula or a function: the shortest that holds both the basic interval and "
    "a symmetric one, and the inverted-test interval too if the replicates are off centre.",
    procedure="The interval is the shortest that holds two others: the basic one, which reflects "
    "the quantiles of the replicates' deviations around the estimate, and the symmetric one, which "
    "takes the quantile of their absolute values, both scaled by r = (m/n)^β. If the mean "
    f"deviation exceeded {_OFF_CENTRE} standard deviations, it also holds the basic interval "
    "scaled by r/(1 − r). Both sides were lengthened by the ratio of Student's t to the normal "
    "quantile.",
    suits="It assumes nothing about the shape of the error.",
    mirrors_bias=True,
    uses_freedom=lambda scaling: True,
)
RATE_FREE = IntervalType(
    "sherman",
    _sherman,
    label="rate-free",
    explanation="Sherman and Carlstein's: centred on one random replicate. It needs no rate but is "
    "long: a last resort.",
    procedure="The interval is centred on one randomly chosen replicate and needs no rate of "
    "convergence (Sherman and Carlstein, 2004).",
    uses_rate=False,
    uses_correction=False,
    needs_independent_rows=True,
)
