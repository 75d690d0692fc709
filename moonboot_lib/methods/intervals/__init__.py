"""The types of interval that can be made from the replicates at one size."""

from moonboot_lib.methods.intervals import mirrored, normal, rate_free
from moonboot_lib.methods.intervals.entry import IntervalType
from moonboot_lib.methods.intervals.replicates import ConfidenceInterval, Replicates
from moonboot_lib.methods.scaling import Scaling

__all__ = ["INTERVAL_TYPES", "ConfidenceInterval", "IntervalType", "Replicates", "interval"]

_ENTRIES = (
    mirrored.BASIC,
    normal.NORMAL,
    normal.SKEW_ADJUSTED,
    mirrored.INVERTED,
    mirrored.OUTWARD,
    rate_free.RATE_FREE,
)

INTERVAL_TYPES = {entry.name: entry for entry in _ENTRIES}


def interval(kind: str, boot: Replicates, scaling: Scaling, level: float) -> ConfidenceInterval:
    """One of `INTERVAL_TYPES`."""
    return ConfidenceInterval(*map(float, INTERVAL_TYPES[kind].ends(boot, scaling, level)))
