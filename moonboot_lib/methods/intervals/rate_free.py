"""Sherman and Carlstein's interval, which needs no rate."""

import numpy as np

from moonboot_lib.methods.intervals.entry import IntervalType
from moonboot_lib.methods.intervals.replicates import Replicates, error_quantiles
from moonboot_lib.methods.scaling import Scaling


def _sherman(boot: Replicates, scaling: Scaling, level: float) -> tuple[float, float]:
    lower, upper = error_quantiles(boot, level)
    centre = boot.t[~np.isnan(boot.t)][0]  # the first is as random as any
    return centre - upper, centre - lower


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
