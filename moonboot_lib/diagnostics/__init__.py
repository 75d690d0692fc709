"""Closer looks at a `Problem`, on request: other sizes, other fits, the ordinary bootstrap."""

from moonboot_lib.diagnostics.comparison import (
    IntervalPath,
    OrdinaryBootstrap,
    interval_path,
    ordinary_bootstrap,
)
from moonboot_lib.plan import choose_size, rate_to_use
from moonboot_lib.rate_fitting import (
    RateByRange,
    default_gamma,
    default_rate_method,
    rate_by_range,
    rate_fit,
)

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
