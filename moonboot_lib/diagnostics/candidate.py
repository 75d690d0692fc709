"""An m-out-of-n interval with all that went into it, so that one part can be varied."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace

from moonboot_lib._support.formatting import finite_span, format_like, format_range
from moonboot_lib.errors import InputError
from moonboot_lib.methods.intervals import ConfidenceInterval, Replicates, interval
from moonboot_lib.methods.scaling import PowerRate, Scaling
from moonboot_lib.settings import Settings


@dataclass(frozen=True, eq=False)
class Candidate:
    kind: str
    boot: Replicates
    scaling: Scaling
    settings: Settings
    bounds: tuple[float, float]

    @property
    def ends(self) -> ConfidenceInterval:
        level, alternative = self.settings.confidence_level, self.settings.alternative
        return interval(self.kind, self.boot, self.scaling, level, alternative).within(self.bounds)

    def at_rate(self, beta: float) -> ConfidenceInterval | None:
        """None if this type of interval has no meaning at that rate."""
        with suppress(InputError):
            return replace(self, scaling=replace(self.scaling, tau=PowerRate(beta))).ends
        return None

    def span(self, ends: ConfidenceInterval) -> tuple[float, float]:
        """The ends, with a bound's open one replaced by the mirror image of the other."""
        return finite_span(self.boot.t0, *self._opened(ends))

    def length(self, ends: ConfidenceInterval) -> float:
        low, high = self.span(ends)
        return high - low

    def number(self, value: float) -> str:
        """With the digits that this interval supports."""
        return format_like(value, *self.span(self.ends))

    def text(self, ends: ConfidenceInterval) -> str:
        return format_range(*map(self.number, self._opened(ends)))

    def _opened(self, ends: ConfidenceInterval) -> tuple[float, float]:
        alternative = self.settings.alternative
        return (
            -math.inf if alternative == "less" else ends.low,
            math.inf if alternative == "greater" else ends.high,
        )
