"""The interval for an efficiency score, which the data's frontier can only overstate.

The true frontier lies beyond the data's, as the data's lies beyond a subsample's. The distances are
taken in a unit's reach, 1/score. No subsample can fall short by more than all of it, which keeps
the few subsamples that barely hold a peer from stretching the interval.
"""

import math

import numpy as np

from moonboot_lib.errors import InputError
from moonboot_lib.methods.intervals.replicates import IntervalType, Replicates
from moonboot_lib.methods.scaling import Scaling
from moonboot_lib.statistics.catalogue.frontier import INTERVAL, shortfalls


def _ends(boot: Replicates, scaling: Scaling, level: float) -> tuple[float, float]:
    ratio = scaling.ratio(boot.m)
    if ratio >= 1:
        raise InputError(
            "The frontier interval needs m below n, and a rate that grows with n. Choose a smaller "
            "m or a positive β."
        )
    if _is_at_the_edge(boot, level):
        return 0.0, boot.t0
    return boot.t0 / (1 + _tail_shortfall(boot, level) * ratio / (1 - ratio)), boot.t0


def _is_at_the_edge(boot: Replicates, level: float) -> bool:
    """Most subsamples hold no peer, or so many that n/m of them together well might not."""
    lonely = float(np.isnan(boot.t).mean())
    return lonely > 1 / 2 or math.pow(lonely, boot.n / boot.m) > 1 - level


def _tail_shortfall(boot: Replicates, level: float) -> float:
    """The shortfall that few subsamples exceed.

    The share m/n of them holds the unit's best peer, and so repeats the data's error rather than
    showing it. The level applies to the others.
    """
    count, tail = len(boot.t), (1 - level) * (1 - boot.m / boot.n)
    place = min(math.ceil((count + 1) * (1 - tail)), count) - 1
    return float(np.partition(shortfalls(boot.t0, boot.t), place)[place])


FRONTIER = IntervalType(
    INTERVAL,
    _ends,
    label="frontier",
    explanation="A subsample's frontier lies inside the data's, so it gives a higher efficiency "
    "score, which may exceed 1. The true score can only be lower, so the interval runs downwards.",
    procedure="Every unit was scored against each subsample's frontier (after Simar and Wilson, "
    "2011). A subsample's shortfall is 1 − score/(its score), or 1 if it holds no peer for the "
    "unit. As a score can only overstate efficiency, the interval is one-sided, from "
    "score/(1 + d·r/(1 − r)) up to the score. Here r = (m/n)^β, and d is the shortfall that a "
    "share α·(1 − m/n) of the subsamples exceed, where 1 − α is the confidence level. The interval "
    "is open towards 0 where the share of subsamples with no peer exceeds 1/2 or α^(m/n).",
    suits="The true frontier lies beyond the data's, so it runs from the score downwards only.",
    uses_correction=False,
    is_one_sided=True,
    reads_undefined=True,
)
