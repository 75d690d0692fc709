"""Each question about a `Problem`: resample what it needs, and hand that to a method."""

from moonboot_lib.diagnostics.comparison import (
    IntervalPath,
    OrdinaryBootstrap,
    interval_path,
    ordinary_bootstrap,
)
from moonboot_lib.diagnostics.rate_estimation import (
    RateByRange,
    default_gamma,
    default_rate_method,
    rate_by_range,
    rate_fit,
    rate_to_use,
)
from moonboot_lib.diagnostics.size import choose_size

__all__ = [
    "IntervalPath",
    "OrdinaryBootstrap",
    "RateByRange",
    "choose_size",
    "default_gamma",
    "default_rate_method",
    "interval_path",
    "ordinary_bootstrap",
    "rate_by_range",
    "rate_fit",
    "rate_to_use",
]
