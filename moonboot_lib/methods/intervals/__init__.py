"""The types of interval that can be made from the replicates at one size."""

import math

from moonboot_lib.errors import InputError
from moonboot_lib.methods.intervals import (
    envelope,
    exact,
    flattered,
    frontier,
    mirrored,
    normal,
    rate_free,
    spells,
    studentized,
)
from moonboot_lib.methods.intervals.entry import IntervalType
from moonboot_lib.methods.intervals.replicates import ConfidenceInterval, Replicates
from moonboot_lib.methods.scaling import Scaling
from moonboot_lib.statistics.exact import Count, OrderStatistic

__all__ = [
    "INTERVAL_TYPES",
    "ConfidenceInterval",
    "IntervalType",
    "Replicates",
    "exact_interval",
    "interval",
    "interval_types_for",
]

_ENTRIES = (
    mirrored.BASIC,
    normal.NORMAL,
    normal.SKEW_ADJUSTED,
    studentized.STUDENTIZED,
    envelope.ENVELOPE,
    mirrored.INVERTED,
    mirrored.OUTWARD,
    rate_free.RATE_FREE,
    exact.EXACT,
    spells.SPELLS,
)
_OF_ONE_STATISTIC = (flattered.SHARE, flattered.YOUDEN, *frontier.ENTRIES)

INTERVAL_TYPES = {entry.name: entry for entry in (*_ENTRIES, *_OF_ONE_STATISTIC)}


def interval_types_for(default: str = "envelope") -> dict[str, IntervalType]:
    """Those that have a meaning for a statistic with this default type."""
    own = INTERVAL_TYPES[default]
    # Where undefined replicates mean something, the other types would misread them.
    return {entry.name: entry for entry in ((own,) if own.reads_undefined else (*_ENTRIES, own))}


def interval(
    kind: str, boot: Replicates, scaling: Scaling, level: float, alternative: str = "two-sided"
) -> ConfidenceInterval:
    """One of `INTERVAL_TYPES`."""
    entry = INTERVAL_TYPES[kind]
    if scaling.freedom is not None and entry.needs_independent_rows:
        raise InputError(f"The {entry.label} interval needs independent rows. Choose another type.")
    level = level if entry.is_one_sided else two_sided_level(level, alternative)
    return _opened(entry.ends(boot, scaling, level), alternative)


def exact_interval(
    basis: Count | OrderStatistic, level: float, alternative: str = "two-sided"
) -> ConfidenceInterval:
    return _opened(exact.exact_ends(basis, two_sided_level(level, alternative)), alternative)


def two_sided_level(level: float, alternative: str) -> float:
    """A bound at 95% is one end of the interval at 90%."""
    return level if alternative == "two-sided" else 2 * level - 1


def _opened(ends: tuple[float, float], alternative: str) -> ConfidenceInterval:
    return ConfidenceInterval(
        -math.inf if alternative == "less" else float(ends[0]),
        math.inf if alternative == "greater" else float(ends[1]),
    )
