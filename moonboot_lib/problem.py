"""Data and settings, checked against each other and ready to resample."""

import math
from dataclasses import dataclass
from typing import Any

from moonboot_lib._support.arrays import Floats
from moonboot_lib._support.lazy import lazy
from moonboot_lib.errors import InputError
from moonboot_lib.methods.grids import usual_size
from moonboot_lib.methods.intervals import Replicates
from moonboot_lib.methods.scaling import Scaling, Tau
from moonboot_lib.methods.size_rules import SizeSearch
from moonboot_lib.methods.summaries import is_usable
from moonboot_lib.sampling.execution import Execution
from moonboot_lib.sampling.resampler import Resampler
from moonboot_lib.sampling.sample import Sample, as_sample
from moonboot_lib.settings import Settings
from moonboot_lib.statistics import Statistic, get_statistic

FEWEST_ROWS = 5


@dataclass(frozen=True, eq=False)
class Problem:
    """What the analysis and every diagnostic start from. Make one with `prepare`."""

    settings: Settings
    resampler: Resampler

    @property
    def sample(self) -> Sample:
        return self.resampler.sample

    @property
    def statistic(self) -> Statistic:
        return self.resampler.statistic

    @property
    def n(self) -> int:
        """The number of the design's units, which m counts too."""
        return self.sample.design.n

    @property
    def estimate(self) -> float:
        return self.resampler.estimate

    @property
    def min_m(self) -> int:
        return max(self.settings.min_m, self.statistic.smallest_m)

    @property
    def corrected(self) -> bool:
        return self.settings.correction and not self.settings.replace

    @lazy
    def is_extreme(self) -> bool:
        """A user's own extreme shows in its replicates: all on one side, some at the estimate."""
        if self.statistic.ends or self.statistic.rate is not None:
            return bool(self.statistic.ends)
        m = usual_size(self.n)
        boot = Replicates(self.estimate, self._values_at_usual_size, m, self.n)
        return not boot.on_both_sides and bool((boot.t == boot.t0).any())

    @lazy
    def _values_at_usual_size(self) -> Floats:
        """Kept, as both `is_extreme` and the default interval read them."""
        return self._values_at(usual_size(self.n))

    def _values_at(self, m: int) -> Floats:
        values: Floats = self.resampler.table([m])[0]
        return values

    def scaling(self, tau: Tau) -> Scaling:
        return Scaling(
            tau, self.n, self.corrected, self.statistic.shrinkage_power, self.sample.design.freedom
        )

    def search(self, tau: Tau) -> SizeSearch:
        return SizeSearch(self.resampler, self.scaling(tau), self.min_m, self.settings)

    def replicates(self, m: int) -> Replicates:
        """The replicates at one size, of which at least half are defined."""
        if not 2 <= m <= self.n:
            raise InputError(f"m must lie between 2 and the number of rows, {self.n:,}, not {m}.")
        values = self._values_at_usual_size if m == usual_size(self.n) else self._values_at(m)
        if not is_usable(values):
            undefined = sum(map(math.isnan, values))
            raise InputError(
                f"{self.statistic.opening_phrase} is undefined on {undefined:,} of "
                f"{len(values):,} subsamples of {m:,} rows, too many to leave out. A subsample "
                "with a constant column or a zero divisor does this. Choose a larger m."
            )
        return Replicates(self.estimate, values, m, self.n)


def prepare(data: Any, settings: Settings, execution: Execution | None = None) -> Problem:
    sample, statistic = as_sample(data), get_statistic(settings.statistic)
    _check_shape(sample, statistic)
    resampler = Resampler(
        sample,
        statistic,
        settings.n_resamples,
        settings.replace,
        settings.seed,
        execution or Execution(),
    )
    constant = [i for i, column in enumerate(sample.columns) if column.min() == column.max()]
    if len(constant) == len(sample.names) or (constant and _needs_variation(resampler)):
        raise InputError(
            f"All values of '{sample.names[constant[0]]}' are equal "
            f"({sample.columns[constant[0], 0]:g}). A constant column has no variation from which "
            "to build an interval."
        )
    if math.isnan(resampler.estimate):
        raise InputError(
            f"{statistic.opening_phrase} is undefined or infinite on these data. Look for a "
            "division by zero, or a root or logarithm of a number that is not positive."
        )
    return Problem(settings, resampler)


def _needs_variation(resampler: Resampler) -> bool:
    # With a constant x, ξ would be defined, but by its random tie-breaking alone.
    return resampler.statistic.needs_shuffle or math.isnan(resampler.estimate)


def _check_shape(sample: Sample, statistic: Statistic) -> None:
    count = len(sample.names)
    if statistic.columns not in (None, count):
        needed = "one column" if statistic.columns == 1 else "two columns, x and y"
        hint = " Each observation must be a row: transpose the data." if count > sample.n else ""
        raise InputError(
            f"{statistic.opening_phrase} takes {needed}, but the data have {count:,}.{hint}"
        )
    if sample.n < FEWEST_ROWS:
        dropped = f" ({sample.n_dropped:,} more are incomplete)" if sample.n_dropped else ""
        raise InputError(
            f"Too few rows: the data have {sample.n}{dropped}, and at least {FEWEST_ROWS} are "
            "needed."
        )
