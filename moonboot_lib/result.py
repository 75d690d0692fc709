"""What an analysis returns."""

from contextlib import suppress
from dataclasses import dataclass, field

from moonboot_lib._support.lazy import lazy
from moonboot_lib.errors import InputError
from moonboot_lib.methods.intervals import (
    INTERVAL_TYPES,
    ConfidenceInterval,
    Replicates,
    interval,
)
from moonboot_lib.methods.rate_fit import Rate
from moonboot_lib.methods.scaling import Scaling
from moonboot_lib.methods.size_choice import SizeChoice
from moonboot_lib.methods.warnings import AnalysisWarning
from moonboot_lib.settings import Settings
from moonboot_lib.statistics import Statistic


@dataclass(frozen=True, eq=False)
class Result:
    """An estimate, its interval, the warnings about it, and how it came about."""

    estimate: float
    confidence_interval: ConfidenceInterval
    n: int
    m: int
    beta: float
    interval: str
    """The type of `confidence_interval`."""
    warnings: tuple[AnalysisWarning, ...]
    settings: Settings = field(repr=False)
    statistic: Statistic = field(repr=False)
    column_names: tuple[str, ...] = field(repr=False)
    boot: Replicates = field(repr=False)
    scaling: Scaling = field(repr=False)
    rate: Rate = field(repr=False)
    size_choice: SizeChoice | None = field(repr=False)
    """The curve behind m, if a method chose it."""

    @lazy
    def intervals(self) -> dict[str, ConfidenceInterval]:
        """Every type of interval that these replicates allow."""
        found = {}
        for kind in INTERVAL_TYPES:
            with suppress(InputError):
                ends = interval(kind, self.boot, self.scaling, self.settings.confidence_level)
                found[kind] = ends.within(self.statistic.bounds)
        return found
