"""The whole job in one call."""

from typing import Any

from moonboot_lib.diagnostics import choose_size, rate_to_use
from moonboot_lib.errors import InputError
from moonboot_lib.methods.grids import usual_size
from moonboot_lib.methods.intervals import ConfidenceInterval, Replicates, interval
from moonboot_lib.methods.rate_fit import Rate
from moonboot_lib.methods.size_choice import SizeChoice
from moonboot_lib.methods.size_rules import SIZE_RULES
from moonboot_lib.methods.warnings import (
    AnalysisWarning,
    choice_warnings,
    data_warnings,
    rate_warnings,
    replicate_warnings,
    tied_shorth,
)
from moonboot_lib.problem import Problem, prepare
from moonboot_lib.result import Result
from moonboot_lib.sampling.execution import Execution, Progress, ReplicateCache
from moonboot_lib.settings import Seed, Settings, TauLike, seed_from
from moonboot_lib.statistics import Statistic, StatisticLike


def analyze(
    data: Any,
    statistic: StatisticLike,
    *,
    confidence_level: float = 0.95,
    tau: TauLike = None,
    m: int | str | None = None,
    interval: str | None = None,
    correction: bool = True,
    replace: bool = False,
    n_resamples: int = 1000,
    rng: Seed = 1,
    workers: int | None = None,
    progress: Progress | None = None,
    cache: ReplicateCache | None = None,
    **options: Any,
) -> Result:
    """A confidence interval by the m-out-of-n bootstrap, with warnings where it may not hold.

    Parameters
    ----------
    data
        A list, array, Series or DataFrame with one independent observation per row. A statistic
        of pairs takes two columns. Rows with a missing value are left out, with a warning.
    statistic
        A name from `CATALOGUE`, a formula such as ``"mean(x) / mean(y)"``, or a function of one
        sample that returns one number.
    tau
        The rate: β of τ = n^β, a function of n, or ``"estimate"``. By default it comes from
        theory where theory knows it, and is estimated otherwise.
    m
        The subsample size, or ``"bickel"``, ``"goetze"``, ``"politis"`` or ``"sherman"`` to
        choose it from the data. By default ⌈n^(2/3)⌉.
    interval
        ``"basic"``, ``"norm"``, ``"skew"``, ``"inverted"``, ``"one_sided"`` or ``"sherman"``. By
        default the one that suits the statistic.
    correction
        Allow for the smaller spread of subsamples drawn without replacement.
    rng
        A seed or a Generator; None for a fresh seed, which ``result.settings`` records.
    workers, progress, cache
        The number of threads, a ``callback(step, share_done)`` that may raise to stop the work,
        and a `ReplicateCache`. None of them changes the numbers.
    **options
        Any other field of `Settings`, such as ``gamma`` or ``q``.

    Raises
    ------
    InputError
        If the data or a setting cannot be used.

    Examples
    --------
    >>> import numpy as np
    >>> result = analyze(np.random.default_rng(0).uniform(size=1000), "max")
    >>> low, high = result.confidence_interval
    >>> result.m, low == result.estimate, low < 1 < high
    (100, True, True)
    """
    settings = Settings(
        statistic,
        confidence_level=confidence_level,
        tau=tau,
        m=m,
        interval=interval,
        correction=correction,
        replace=replace,
        n_resamples=n_resamples,
        **{"seed": seed_from(rng), **options},
    )
    return solve(prepare(data, settings, Execution(workers, progress, cache)))


def solve(problem: Problem) -> Result:
    """`analyze`, for data and settings that are already prepared."""
    settings, statistic = problem.settings, problem.statistic
    rate = rate_to_use(problem)
    m, size_choice = _size_to_use(problem, rate)
    boot, scaling, kind = problem.replicates(m), problem.scaling(rate.tau), _interval_type(problem)
    ends = interval(kind, boot, scaling, settings.confidence_level).within(statistic.bounds)
    return Result(
        estimate=problem.estimate,
        confidence_interval=ends,
        n=problem.sample.n,
        m=m,
        beta=scaling.exponent(m),
        interval=kind,
        warnings=_warnings(problem, rate, boot, kind, ends),
        settings=settings,
        statistic=statistic,
        column_names=problem.sample.names,
        boot=boot,
        scaling=scaling,
        rate=rate,
        size_choice=size_choice,
    )


def _default_size(statistic: Statistic, n: int) -> int:
    """⌈n^(2/3)⌉; for a far quantile, up to n/4 so that three rows of a subsample lie beyond it."""
    return max(usual_size(n), min(round(3 / (statistic.tail_share or 1)), n // 4))


def _size_to_use(problem: Problem, rate: Rate) -> tuple[int, SizeChoice | None]:
    wanted, statistic = problem.settings.m, problem.statistic
    if isinstance(wanted, str):
        choice = choose_size(problem, wanted, rate.tau)
        return choice.m, choice
    if wanted is not None and wanted < statistic.smallest_m:
        raise InputError(
            f"{statistic.opening_phrase} says nothing on {wanted} rows: m must be at least "
            f"{statistic.smallest_m}."
        )
    return wanted or _default_size(statistic, problem.n), None


def _interval_type(problem: Problem) -> str:
    settings = problem.settings
    if settings.interval is not None:
        return settings.interval
    if isinstance(settings.m, str) and (kind := SIZE_RULES[settings.m].interval):
        return kind
    # Whoever doubts the rate should not lean on a normal limit either.
    in_doubt = settings.tau == "estimate" and problem.statistic.rate is not None
    return "inverted" if in_doubt else problem.statistic.interval


def _warnings(
    problem: Problem, rate: Rate, boot: Replicates, kind: str, ends: ConfidenceInterval
) -> tuple[AnalysisWarning, ...]:
    settings, statistic, scaling = problem.settings, problem.statistic, problem.scaling(rate.tau)
    found = (
        *data_warnings(problem.sample, statistic, settings.confidence_level),
        *tied_shorth(problem.sample, statistic, ends),
        *replicate_warnings(boot, statistic, scaling, kind),
        *rate_warnings(boot, statistic, scaling.exponent(boot.m), rate),
        *choice_warnings(
            boot,
            statistic,
            level=settings.confidence_level,
            replace=settings.replace,
            correction=settings.correction,
            size_method=settings.m if isinstance(settings.m, str) else None,
        ),
    )
    first_of_each_code: dict[str, AnalysisWarning] = {}
    for warning in found:
        first_of_each_code.setdefault(warning.code, warning)
    return tuple(first_of_each_code.values())
