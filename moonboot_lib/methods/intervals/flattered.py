"""Intervals for a share that is flattered, because the data chose the cutpoint that suits them."""

import math
from functools import partial

from scipy.special import kolmogi

from moonboot_lib.errors import InputError
from moonboot_lib.methods.intervals.replicates import IntervalType, Replicates
from moonboot_lib.methods.scaling import Scaling
from moonboot_lib.methods.summaries import moments

_RATE_OF_THE_BIAS = 2 / 3  # the gain from a choice that is itself off by n^(−1/3)


def _ends(lowest: float, boot: Replicates, scaling: Scaling, level: float) -> tuple[float, float]:
    """Wilson's interval on the range from `lowest` to 1, with the bias taken off its lower end.

    The estimate of the bias is noisy. Moving the upper end by it too would cost coverage.
    """
    mean, sd, _ = moments(boot.t)
    width = 1 - lowest
    share, usual = (boot.t0 - lowest) / width, (mean - lowest) / width
    if not (0 <= share <= 1 and 0 <= usual <= 1 and boot.m < boot.n):
        raise InputError(
            f"This interval is for an output of at_cutpoint between {lowest:g} and 1, with m below "
            "n. Choose another type."
        )
    ratio = (boot.m / boot.n) ** _RATE_OF_THE_BIAS
    bias = max(usual - share, 0) * ratio / (1 - ratio)
    multiple = scaling.t(boot.m, level)
    # One over the root of as many rows as would give a plain share this standard error.
    unit = scaling.factor(boot.m) * sd / width / math.sqrt(usual * (1 - usual)) if sd else 0.0
    low, high = _wilson(max(share - bias, 0), -multiple * unit), _wilson(share, multiple * unit)
    return lowest + width * low, lowest + width * high


def _youden(boot: Replicates, scaling: Scaling, level: float) -> tuple[float, float]:
    """A useless score is flattered most, and its J is Kolmogorov and Smirnov's statistic.

    The statistic's degrees of freedom are that test's effective number of rows.
    """
    low, high = _ends(-1.0, boot, scaling, level)
    by_chance = kolmogi((1 - level) / 2) / math.sqrt(scaling.most_freedom)
    return (0.0 if boot.t0 <= by_chance else low), high


def _wilson(share: float, z: float) -> float:
    """One end, for the normal quantile over the root of the number of rows."""
    return (share + z**2 / 2 + z * math.sqrt(share * (1 - share) + z**2 / 4)) / (1 + z**2)


_PROCEDURE = (
    "The interval is Wilson's score interval{}, for as many rows as give the standard error that "
    "the replicates show when scaled by (m/n)^β. Choosing the cutpoint flatters the estimate, so "
    "the lower end was computed after taking off the replicates' mean excess over it, scaled by "
    "r/(1 − r), where r = (m/n)^(2/3)."
)

SHARE = IntervalType(
    "flattered",
    partial(_ends, 0.0),
    label="optimism-adjusted",
    explanation="For a sensitivity or a specificity: Wilson's interval, lengthened downwards by "
    "what the choice of the cutpoint adds to the estimate.",
    procedure=_PROCEDURE.format(""),
    suits="Choosing the cutpoint on the same data flatters this estimate.",
    uses_freedom=lambda scaling: True,
)
YOUDEN = IntervalType(
    "flattered_youden",
    _youden,
    label="optimism-adjusted Youden",
    explanation="For Youden's J: Wilson's interval for (J + 1)/2, lengthened downwards by what "
    "the choice of the cutpoint adds to the estimate.",
    procedure=_PROCEDURE.format(" for (J + 1)/2")
    + " It reaches 0 unless Kolmogorov and Smirnov's test tells the two classes apart.",
    suits="Choosing the cutpoint on the same data flatters this estimate.",
    uses_freedom=lambda scaling: True,
)
