"""The types of interval that can be made from the replicates at one size."""

from moonboot_lib.errors import InputError
from moonboot_lib.methods.intervals import (
    exact,
    flattered,
    frontier,
    mirrored,
    normal,
    spells,
    studentized,
)
from moonboot_lib.methods.intervals.replicates import ConfidenceInterval, IntervalType, Replicates
from moonboot_lib.methods.scaling import Scaling

__all__ = ["INTERVAL_TYPES", "ConfidenceInterval", "Replicates", "interval", "interval_types_for"]

_ENTRIES = (
    mirrored.BASIC,
    normal.NORMAL,
    normal.SKEW_ADJUSTED,
    studentized.STUDENTIZED,
    mirrored.ENVELOPE,
    mirrored.INVERTED,
    mirrored.OUTWARD,
    mirrored.RATE_FREE,
    exact.EXACT,
    spells.SPELLS,
)
_OF_ONE_STATISTIC = (flattered.SHARE, flattered.YOUDEN, frontier.FRONTIER)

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
    low, high = entry.ends(boot, scaling, level)
    return ConfidenceInterval(float(low), float(high)).opened(alternative)


def two_sided_level(level: float, alternative: str) -> float:
    """A bound at 95% is one end of the interval at 90%."""
    return level if alternative == "two-sided" else 2 * level - 1
