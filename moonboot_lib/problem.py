"""Data and settings, checked against each other and ready to resample."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from moonboot_lib._support import Floats, lazy
from moonboot_lib.errors import InputError
from moonboot_lib.methods.grids import fit_range, ladder, usual_size, wide_enough
from moonboot_lib.methods.intervals import INTERVAL_TYPES, Replicates
from moonboot_lib.methods.intervals.recipe import Recipe
from moonboot_lib.methods.intervals.replicates import StandardErrors
from moonboot_lib.methods.intervals.spells import SPELLS, Spells, for_an_interval, spells_in
from moonboot_lib.methods.intervals.studentized import STUDENTIZED, standard_error_of
from moonboot_lib.methods.scaling import Scaling, Tau
from moonboot_lib.methods.size_rules import SizeSearch
from moonboot_lib.methods.summaries import is_usable
from moonboot_lib.methods.tails import FewRows, few_rows
from moonboot_lib.sampling.data import FEWEST_ROWS
from moonboot_lib.sampling.designs import Design
from moonboot_lib.sampling.execution import Execution
from moonboot_lib.sampling.resampler import Resampler, SharedDraws
from moonboot_lib.sampling.sample import Sample
from moonboot_lib.selection import Selection, select
from moonboot_lib.settings import Settings
from moonboot_lib.statistics import Statistic
from moonboot_lib.statistics.exact import Count, OrderStatistic, as_a_share, count_behind, is_yes_no
from moonboot_lib.statistics.formula import Formula

_TRIALS_FOR_M, _TRIALS_FOR_THE_FIT = 80, 40
_UNDEFINED_IN_THE_FIT = 0.05


@dataclass(frozen=True, eq=False)
class Problem:
    """What the analysis and every diagnostic start from. Make one with `prepare`."""

    settings: Settings
    resampler: Resampler
    basis: Count | OrderStatistic | None = None
    """What the estimate is, if it is a share or a quantile."""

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
        if isinstance(self.basis, Count) and self.basis.is_plain and self.sample.weights is None:
            return self.basis.successes / self.basis.n  # a running mean may be a last digit off
        return self.resampler.estimate

    @property
    def exact_basis(self) -> Count | OrderStatistic | None:
        """Only independent rows have an exact interval."""
        return self.basis if self.sample.design.is_independent else None

    @property
    def min_m(self) -> int:
        return max(self.settings.min_m, self.statistic.smallest_m, self.sample.design.smallest_m)

    @property
    def corrected(self) -> bool:
        return self.settings.correction and not self.settings.replace

    @property
    def is_explored(self) -> bool:
        """Whether trial subsamples must show at which sizes the statistic works."""
        return self.statistic.is_own and not self.settings.is_as_in_1_0

    @lazy
    def starting_size(self) -> int:
        """⌈n^(2/3)⌉, or a size up to n/2 if trials show that the statistic is undefined there."""
        if not self.is_explored:
            return usual_size(self.n)
        if isinstance(self.settings.m, int):
            return self.settings.m
        sizes = ladder(max(usual_size(self.n), self.sample.design.smallest_m), self.n // 2)
        step = self._first_that_works(sizes, _TRIALS_FOR_M, 0.0)
        # Failures that a short trial misses are all but gone one step further.
        return self.sample.design.default_size(
            sizes[min(step + 1, len(sizes) - 1) if step else 0], 0
        )

    @lazy
    def fit_range(self) -> tuple[int, int]:
        """The ends of the RMS method's fit, past sizes where the statistic is often undefined."""
        n = self.n  # the smallest size that was asked for may exceed it
        low, high = (
            min(m, n - 1) for m in fit_range(n, self.min_m, self.sample.design.smallest_gamma)
        )
        sizes = ladder(low, n // 2)
        low = sizes[self._first_that_works(sizes, _TRIALS_FOR_THE_FIT, _UNDEFINED_IN_THE_FIT)]
        return low, wide_enough(low, high, n)

    def _first_that_works(self, sizes: list[int], trials: int, tolerated: float) -> int:
        """Its place among the sizes; failing that, the place of the best."""
        resampler, shares = self.resampler.at_most(trials), []
        for size in sizes:
            shares.append(np.isnan(resampler.table([size], "Finding sizes that work")).mean())
            if shares[-1] <= tolerated:
                break
        return int(np.argmin(shares))

    @lazy
    def is_extreme(self) -> bool:
        """A user's own extreme shows in its replicates: all on one side, some at the estimate."""
        if self.statistic.ends or self.statistic.rate is not None:
            return bool(self.statistic.ends)
        boot = self.as_drawn(self.starting_size)
        return not boot.on_both_sides and bool((boot.t == boot.t0).any())

    @lazy
    def influence_values(self) -> Floats | None:
        """What each row adds to the error, if that is known."""
        if (influence := self.statistic.influence) is None:
            return None
        with np.errstate(all="ignore"):
            values = influence.values(*self.sample.columns)
        return values if math.isfinite(values.sum()) else None

    @lazy
    def few_rows(self) -> FewRows | None:
        """A heavy tail shows in influence values of which a few are far larger than the rest."""
        influence = self.statistic.influence
        if influence is None or influence.is_bounded or self.influence_values is None:
            return None
        return few_rows(self.influence_values, influence, self.statistic, self.sample)

    @lazy
    def spells(self) -> tuple[Spells, ...]:
        """In a series: one for each quantile and tail mean in the statistic."""
        is_series = self.sample.design.is_ordered
        return tuple(spells_in(self.statistic, self.sample.columns)) if is_series else ()

    @lazy
    def spells_for_an_interval(self) -> Spells | None:
        return for_an_interval(self.statistic, self.spells)

    @lazy
    def _standard_errors(self) -> Resampler:
        return self.resampler.of(standard_error_of(self.statistic))

    @lazy
    def _drawn(self) -> dict[int, Replicates]:
        """Kept, as both the plan and the interval read them."""
        return {}

    def as_drawn(self, m: int) -> Replicates:
        if not 2 <= m <= self.n:
            word = self.sample.design.word
            raise InputError(f"m must lie between 2 and the number of {word}, {self.n:,}, not {m}.")
        if m not in self._drawn:
            self._drawn[m] = self._as_replicates(m, self.resampler.table([m])[0])
        return self._drawn[m]

    def table(self, sizes: list[int], step: str) -> Floats:
        """The replicates at these sizes. The same pass also gets those that the interval will use.

        A subsample is the start of each larger one, so that saves drawing it a second time.
        """
        m = self.starting_size if self.settings.m is None else self.settings.m
        if isinstance(m, str) or m > self.n or m in self._drawn:
            return self.resampler.table(sizes, step)
        table = self.resampler.table([*sizes, m], step)
        self._drawn[m] = self._as_replicates(m, table[-1].copy())
        return table[:-1]

    def replicates_at(self, sizes: Sequence[int], step: str) -> list[Replicates]:
        """From one pass, for those of the sizes at which the statistic is mostly defined."""
        table = self.resampler.table(sizes, step)
        found = (self._as_replicates(m, row) for m, row in zip(sizes, table, strict=True))
        return [boot for boot in found if self._is_usable(boot)]

    def _as_replicates(self, m: int, values: Floats) -> Replicates:
        boot = Replicates(self.estimate, values, m, self.n, basis=self.exact_basis)
        return boot.without_noise() if self.statistic.is_python else boot

    def _is_usable(self, boot: Replicates) -> bool:
        return INTERVAL_TYPES[self.statistic.interval].reads_undefined or bool(is_usable(boot.t))

    def detached(self, *, alone: bool = False) -> "Problem":
        """Without what was computed so far, nor the caller's callback, cache or executor.

        It goes on sharing its draws with the statistic's other outputs, unless it is `alone`.
        """
        resampler = self.resampler.of(self.statistic) if alone else self.resampler
        execution = Execution(resampler.execution.workers)
        return replace(self, resampler=replace(resampler, execution=execution))

    def recipe(self, kind: str, boot: Replicates, tau: Tau) -> Recipe:
        settings, statistic = self.settings, self.statistic
        if kind == STUDENTIZED.name:
            errors = self._standard_errors
            on_subsamples = errors.table([boot.m], "Finding standard errors")[0]
            boot = replace(boot, errors=StandardErrors(errors.estimate, on_subsamples))
        elif kind == SPELLS.name:
            boot = replace(boot, spells=self.spells_for_an_interval)
        sides = settings.confidence_level, settings.alternative
        return Recipe(kind, boot, self.scaling(tau), *sides, statistic.bounds, statistic.date_unit)

    def scaling(self, tau: Tau) -> Scaling:
        statistic, design = self.statistic, self.sample.design
        freedom = design.freedom, statistic.freedom
        return Scaling(tau, self.n, self.corrected, statistic.shrinkage_power, *freedom)

    def search(self, tau: Tau) -> SizeSearch:
        return SizeSearch(self.resampler, self.scaling(tau), self.min_m, self.settings)

    def replicates(self, m: int) -> Replicates:
        """The replicates at one size, of which at least half are defined."""
        boot = self.as_drawn(m)
        if not self._is_usable(boot):
            cause = "A subsample with a constant column or a zero divisor does this."
            raise InputError(
                f"{self.statistic.opening_phrase} is undefined on {np.isnan(boot.t).sum():,} of "
                f"{len(boot.t):,} subsamples of {m:,} {self.sample.design.word}, too many to leave "
                f"out. {self.resampler.error_at(m, boot.t) or cause} Choose a larger m."
            )
        return boot


def prepare(data: Any, settings: Settings, execution: Execution | None = None) -> Problem:
    """Raises `InputError` if the data, the statistic and the settings do not go together."""
    sample, statistic = checked(select(data, settings), settings)
    if statistic.outputs:
        raise InputError(
            f"{statistic.opening_phrase} gives a table of {len(statistic.outputs):,} estimates, "
            "not one number. Use analyze_each for it."
        )
    return problem_of(Selection(sample, statistic), settings, execution or Execution())


def checked(selection: Selection, settings: Settings) -> Selection:
    """With the statistic as it is for these rows."""
    sample, statistic = selection
    _check_shape(sample, statistic)
    _check_roles(sample, statistic)
    _check_design(sample.design, statistic, settings)
    if statistic.for_sample is None:
        return selection
    if settings.bounds is not None:
        raise InputError(f"{statistic.opening_phrase} has several outputs, so it takes no bounds.")
    if settings.counts is not None and INTERVAL_TYPES[statistic.interval].reads_undefined:
        raise InputError(
            "Each row of a frontier is one unit, and copies add nothing. Leave out the counts."
        )
    return Selection(sample, statistic.for_sample(sample))


def problem_of(
    selection: Selection,
    settings: Settings,
    execution: Execution,
    shared: SharedDraws | None = None,
    place: int = 0,
) -> Problem:
    """For a `checked` selection, whose statistic may be output `place` of `shared`."""
    sample, statistic = selection
    if statistic.refusal:
        raise InputError(statistic.refusal)
    draws = (settings.n_resamples, settings.replace, settings.seed)
    resampler = Resampler(sample, statistic, *draws, execution, shared=shared, place=place)
    basis = _exact_basis(resampler, settings)
    is_share = isinstance(basis, Count) and not settings.is_as_in_1_0
    if isinstance(basis, Count) and is_share:
        resampler = replace(resampler, statistic=as_a_share(statistic, basis))
    if not (is_share and sample.design.is_independent):
        _check_variation(resampler)
    if math.isnan(resampler.estimate):
        raise InputError(
            f"{statistic.opening_phrase} is undefined or infinite on these data. Look for a "
            "division by zero, or a root or logarithm of a number that is not positive."
            + " The DataFrame keeps its missing values, too."
            * settings.as_frame
        )
    if settings.bounds is not None:
        _check_bounds(resampler, *settings.bounds)
    return Problem(settings, resampler, basis)


def _check_bounds(resampler: Resampler, low: float, high: float) -> None:
    estimate, statistic = resampler.estimate, resampler.statistic
    nearest = min(max(estimate, statistic.bounds[0]), statistic.bounds[1])
    if not math.isclose(estimate, nearest, abs_tol=1e-12):
        raise InputError(
            f"{statistic.opening_phrase} is {estimate:g} on these data, which lies outside the "
            f"bounds {low:g} and {high:g}."
        )


def _exact_basis(resampler: Resampler, settings: Settings) -> Count | OrderStatistic | None:
    statistic, columns = resampler.statistic, resampler.sample.columns
    if statistic.exact is not None and (basis := statistic.exact(*columns)) is not None:
        return basis
    if statistic.is_python and not settings.is_as_in_1_0 and resampler.sample.weights is None:
        return count_behind(statistic, columns, resampler.estimate)
    return None


def _check_variation(resampler: Resampler) -> None:
    sample, statistic = resampler.sample, resampler.statistic
    if statistic.output_name and not statistic.is_python:  # it has judged its rows itself
        return
    constant = [i for i, column in enumerate(sample.columns) if column.min() == column.max()]
    if len(constant) == len(sample.names) or (constant and _needs_variation(resampler)):
        value = sample.columns[constant[0], 0]
        digits = " Numbers this large lose their last digits: subtract a round one from all."
        raise InputError(
            f"All values of '{sample.names[constant[0]]}' are equal ({value:g}). A constant column "
            "has no variation from which to build an interval." + digits * bool(abs(value) > 2**53)
        )


def _needs_variation(resampler: Resampler) -> bool:
    # With a constant x, ξ would be defined, but by its random tie-breaking alone.
    return resampler.statistic.needs_shuffle or math.isnan(resampler.estimate)


def _check_shape(sample: Sample, statistic: Statistic) -> None:
    if statistic.columns not in (None, count := len(sample.names)):
        needed = "one column" if statistic.columns == 1 else "two columns, x and y"
        raise InputError(f"{statistic.opening_phrase} takes {needed}, but the data have {count:,}.")
    if sample.n < FEWEST_ROWS:
        dropped = f" ({sample.n_dropped:,} more are incomplete)" if sample.n_dropped else ""
        raise InputError(
            f"Too few rows: the data have {sample.n}{dropped}, and at least {FEWEST_ROWS} are "
            "needed."
        )


def _check_roles(sample: Sample, statistic: Statistic) -> None:
    calls = [(statistic, list(sample.columns))]
    if isinstance(statistic.function, Formula):
        calls = list(statistic.function.calls(*sample.columns))
    for called, columns in calls:
        for role, values in zip(called.roles, columns, strict=False):
            values = values[~np.isnan(values)]
            if role.kind == "yes_no" and not is_yes_no(values):
                odd = values[(values != 0) & (values != 1)][0]
                raise InputError(
                    f"{called.opening_phrase} needs yes or no in each row (1 or 0, true or false), "
                    f'but got {odd:g}. Write a condition, such as x > 3 or sex == "male".'
                )
            if role.kind == "weight" and (values < 0).any():
                raise InputError(f"Weights cannot be negative, but one is {values.min():g}.")
            if role.kind == "amount" and (values < 0).any():
                raise InputError(
                    f"{called.opening_phrase} needs amounts that are not negative, but one is "
                    f"{values.min():g}. Leave such rows out with a filter, or set them to 0."
                )


def _check_design(design: Design, statistic: Statistic, settings: Settings) -> None:
    if design.is_ordered and settings.replace:
        raise InputError("Runs of a series cannot be drawn with replacement. Turn that off.")
    if design.is_ordered and not statistic.suits_series:
        raise InputError(
            f"{statistic.opening_phrase} has no meaning on a run of neighbouring rows, so it "
            "cannot be analysed as a series in time. Treat the rows as independent."
        )
