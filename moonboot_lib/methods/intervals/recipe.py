"""An interval with all that went into it, so that its level or any other part can be varied."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from moonboot_lib._support import lazy
from moonboot_lib._support.formatting import finite_span, format_dates, format_interval
from moonboot_lib.errors import InputError
from moonboot_lib.methods.intervals import ConfidenceInterval, Replicates, interval
from moonboot_lib.methods.scaling import PowerRate, Scaling
from moonboot_lib.methods.summaries import largest_tie
from moonboot_lib.statistics import Statistic


@dataclass(frozen=True, eq=False)
class Recipe:
    kind: str
    boot: Replicates
    scaling: Scaling
    level: float
    alternative: str = "two-sided"
    bounds: tuple[float, float] = (-math.inf, math.inf)
    date_unit: str | None = None

    @lazy
    def ends(self) -> ConfidenceInterval:
        return self.at(self.level, self.alternative)

    def at(self, level: float, alternative: str) -> ConfidenceInterval:
        return interval(self.kind, self.boot, self.scaling, level, alternative).within(self.bounds)

    @property
    def beta(self) -> float:
        return self.scaling.exponent(self.boot.m)

    def at_rate(self, beta: float) -> ConfidenceInterval | None:
        """None if this type of interval has no meaning at that rate."""
        with suppress(InputError):
            return replace(self, scaling=replace(self.scaling, tau=PowerRate(beta))).ends
        return None

    def span(self, ends: ConfidenceInterval) -> tuple[float, float]:
        """The ends, with a bound's open one replaced by the mirror image of the other."""
        return finite_span(self.boot.t0, *ends.opened(self.alternative))

    def length(self, ends: ConfidenceInterval) -> float:
        low, high = self.span(ends)
        return high - low

    def text(self, ends: ConfidenceInterval) -> str:
        numbers = self.boot.t0, *ends.opened(self.alternative)
        unit = self.date_unit
        return (format_dates(*numbers, unit) if unit else format_interval(*numbers)).interval


def coarseness(boot: Replicates, statistic: Statistic, scaling: Scaling) -> float:
    """The share of the replicates that have one value, if that is enough to do harm; or 0."""
    tied, count = largest_tie(np.sort(boot.t))
    # One row is in a share m/n of the subsamples; that many ties need no tie in the data.
    without_ties = 1.5 * boot.m / boot.n + 2 / math.sqrt(count)
    # A quantile moves in the data's steps at any size. From this share on, a step is about as
    # large as the standard error at n. An average's steps shrink with the size.
    moves_in_steps = statistic.tail_share is not None or statistic.rate is None
    harmful = 0.4 * scaling.ratio(boot.m) if moves_in_steps else 0.3
    return tied / count if tied == count or tied / count > max(without_ties, harmful) else 0.0
