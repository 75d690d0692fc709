"""An interval for a statistic about which nothing is known."""

import numpy as np
from scipy.special import ndtri, stdtrit

from moonboot_lib.methods.intervals.entry import IntervalType
from moonboot_lib.methods.intervals.replicates import Replicates, error_quantiles
from moonboot_lib.methods.scaling import Scaling
from moonboot_lib.methods.summaries import moments, quantiles

_OFF_CENTRE = 0.7  # standard deviations


def _envelope(boot: Replicates, scaling: Scaling, level: float) -> tuple[float, float]:
    """The basic interval follows a skewed error, but misses where the skew is the data's chance.

    The symmetric one does not care which it is. Replicates that are off centre point to a
    boundary or a selection, where the estimate's own error hides part of the subsamples'.
    """
    lower, upper = error_quantiles(boot, level)
    if level <= 0:  # a one-sided bound at 50% or less
        return boot.t0 - scaling.factor(boot.m) * upper, boot.t0 - scaling.factor(boot.m) * lower
    distance = quantiles(np.abs(boot.t - boot.t0), [level])[0, 0]
    factor, ratio = scaling.factor(boot.m), scaling.ratio(boot.m)
    below, above = factor * max(distance, upper), factor * max(distance, -lower)
    mean, sd, _ = moments(boot.t)
    if abs(mean - boot.t0) > _OFF_CENTRE * sd and ratio < 1:
        inverted = ratio / (1 - ratio)
        below, above = max(below, inverted * upper), max(above, -inverted * lower)
    tail = (1 - level) / 2
    widening = stdtrit(scaling.degrees_of_freedom(boot.m), tail) / ndtri(tail)
    return boot.t0 - widening * below, boot.t0 + widening * above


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
