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
from moonboot_lib.methods.intervals.exact import EXACT
from moonboot_lib.methods.rate_fit import Rate
from moonboot_lib.methods.scaling import Scaling
from moonboot_lib.methods.size_choice import SizeChoice
from moonboot_lib.methods.warnings import AnalysisWarning
from moonboot_lib.sampling.designs import Units
from moonboot_lib.sampling.designs.clusters import Clusters
from moonboot_lib.settings import Settings
from moonboot_lib.statistics import Statistic


@dataclass(frozen=True, eq=False)
class Result:
    """An estimate, its interval, the warnings about it, and how it came about.

    Attributes
    ----------
    estimate : float
        The statistic on all rows in use.
    confidence_interval : ConfidenceInterval
        Its ``low`` and ``high`` end.
    warnings : tuple of AnalysisWarning
        Reasons not to trust the interval.
    n, n_filtered : int
        How many rows were used, and how many a filter left out.
    m, n_clusters : int
        The size of a subsample. Where clusters are drawn, m of the ``n_clusters`` are.
    beta : float
        The exponent of the rate n^β.
    interval : str
        The type of ``confidence_interval``. ``intervals`` has every type.
    by_subsampling : Result
        The m-out-of-n result: this one, unless the interval is exact.
    boot, rate, size_choice, settings
        The replicates in ``boot.t``, the rate and its fit, the curve behind m if a rule chose it,
        and the settings.

    Examples
    --------
    >>> import moonboot_lib as mb
    >>> result = mb.analyze([1] * 12 + [0] * 188, "share")
    >>> result.estimate, result.interval, [round(end, 3) for end in result.confidence_interval]
    (0.06, 'exact', [0.031, 0.102])
    """

    estimate: float
    confidence_interval: ConfidenceInterval
    n: int
    m: int
    beta: float
    interval: str
    warnings: tuple[AnalysisWarning, ...]
    settings: Settings = field(repr=False)
    statistic: Statistic = field(repr=False)
    column_names: tuple[str, ...] = field(repr=False)
    boot: Replicates = field(repr=False)
    scaling: Scaling = field(repr=False)
    rate: Rate = field(repr=False)
    size_choice: SizeChoice | None = field(repr=False)
    units: Units = field(repr=False, default=Units("", 0, "rows", "", ""))
    n_filtered: int = field(repr=False, default=0)
    notes: tuple[str, ...] = field(repr=False, default=())
    """What is worth knowing about the rows, and is no warning."""
    exact: ConfidenceInterval | None = field(repr=False, default=None)
    """The exact interval, where there is one."""
    replaces: "Result | None" = field(repr=False, default=None)
    """The m-out-of-n result that an exact one stands in for."""

    @property
    def by_subsampling(self) -> "Result":
        return self.replaces or self

    @property
    def n_clusters(self) -> int | None:
        return self.units.n if self.units.design == Clusters.name else None

    @lazy
    def intervals(self) -> dict[str, ConfidenceInterval]:
        """Every type of interval that these data allow."""
        found, level, alternative = {}, self.settings.confidence_level, self.settings.alternative
        for kind in INTERVAL_TYPES:
            with suppress(InputError):
                ends = interval(kind, self.boot, self.scaling, level, alternative)
                found[kind] = ends.within(self.statistic.bounds)
        return found | ({EXACT.name: self.exact} if self.exact else {})
