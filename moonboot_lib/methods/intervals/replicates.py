"""What an interval is made from, what comes out, and what a type of interval must say."""

import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from moonboot_lib._support import Floats
from moonboot_lib.methods.scaling import Scaling
from moonboot_lib.methods.summaries import quantiles
from moonboot_lib.statistics.exact import Count, OrderStatistic

if TYPE_CHECKING:
    from moonboot_lib.methods.intervals.spells import Spells

_NOISE = 1e-5  # as a share of the replicates' mean distance from the estimate


class ConfidenceInterval(NamedTuple):
    """The two ends of an interval.

    Attributes
    ----------
    low, high : float
        An end that is open is infinite, or the limit of the statistic's possible range.

    Examples
    --------
    >>> low, high = ConfidenceInterval(-0.1, 0.4).within((0.0, 1.0))
    >>> low, high
    (0.0, 0.4)
    """

    low: float
    high: float

    def within(self, bounds: tuple[float, float]) -> "ConfidenceInterval":
        return ConfidenceInterval(*(min(max(end, bounds[0]), bounds[1]) for end in self))

    def opened(self, alternative: str) -> "ConfidenceInterval":
        """Without the end that a one-sided bound lacks."""
        low = -math.inf if alternative == "less" else self.low
        return ConfidenceInterval(low, math.inf if alternative == "greater" else self.high)


class StandardErrors(NamedTuple):
    of_estimate: float
    of_replicates: Floats


@dataclass(frozen=True, eq=False)
class Replicates:
    """The estimate `t0` on all `n` rows, and the statistic `t` on subsamples of `m` rows."""

    t0: float
    t: Floats
    m: int
    n: int
    errors: StandardErrors | None = field(default=None, kw_only=True, repr=False)
    """For the studentized interval."""
    spells: "Spells | None" = field(default=None, kw_only=True, repr=False)
    """For the spells interval."""
    basis: Count | OrderStatistic | None = field(default=None, kw_only=True, repr=False)
    """For the exact interval, where there is one."""

    @property
    def on_both_sides(self) -> bool:
        """False for an extreme: no subsample's maximum exceeds the data's."""
        return bool((self.t < self.t0).any() and (self.t > self.t0).any())

    def without_noise(self) -> "Replicates":
        """A solver finds the same optimum only up to its last digits, which hides an extreme."""
        distances = np.abs(self.t - self.t0)
        noise = _NOISE * np.nansum(distances) / len(distances)
        same = distances <= noise
        # Noise leaves a gap around it, unlike replicates that merely crowd there, as a square's.
        stand_apart = 2 * same.sum() > np.count_nonzero(distances <= 100 * noise)
        return replace(self, t=np.where(same, self.t0, self.t)) if stand_apart else self


def error_quantiles(boot: Replicates, level: float) -> tuple[float, float]:
    """The ends of the central range of T*_m − T_n."""
    lower, upper = quantiles(boot.t - boot.t0, [(1 - level) / 2, (1 + level) / 2])[0]
    return lower, upper


@dataclass(frozen=True)
class IntervalType:
    """All text is plain."""

    name: str
    ends: Callable[[Replicates, Scaling, float], tuple[float, float]]
    """From the replicates, their scaling and the confidence level."""
    _: KW_ONLY
    label: str
    """What people read in place of `name`, before the word "interval"."""
    explanation: str
    procedure: str
    """What a methods paragraph says was done."""
    suits: str = ""
    """Why it is a statistic's default, for the plan's reasons."""
    uses_subsamples: bool = True
    on_m: str = ""
    """Why its change with m is no cause for doubt, if it is none."""
    uses_rate: bool = True
    uses_correction: bool = True
    """Whether it allows for drawing without replacement, where that is on."""
    mirrors_bias: bool = False
    """It takes the replicates' bias to shrink at the same rate as their spread."""
    is_one_sided: bool = False
    """It already spends all of its error on one side."""
    needs_independent_rows: bool = False
    reads_undefined: bool = False
    """An undefined replicate tells it something, so any number of them will do."""
    uses_freedom: Callable[[Scaling], bool] = lambda scaling: False
    """Whether Student's t enters, with the scaling's degrees of freedom."""
