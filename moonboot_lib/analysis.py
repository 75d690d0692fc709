"""The whole job in one call."""

import dataclasses
from collections.abc import Iterable
from typing import Any

from moonboot_lib.diagnostics import choose_size, rate_to_use
from moonboot_lib.diagnostics.candidate import Candidate
from moonboot_lib.diagnostics.function_checks import pooled_columns, refuse_growth
from moonboot_lib.diagnostics.influence import heavy_tail
from moonboot_lib.diagnostics.rate_verdict import unstable_rate
from moonboot_lib.errors import InputError
from moonboot_lib.methods.grids import usual_size
from moonboot_lib.methods.intervals import ConfidenceInterval
from moonboot_lib.methods.intervals.envelope import ENVELOPE
from moonboot_lib.methods.intervals.exact import EXACT, refuse_exact
from moonboot_lib.methods.rate_fit import Rate
from moonboot_lib.methods.size_choice import SizeChoice
from moonboot_lib.methods.size_rules import SIZE_RULES
from moonboot_lib.methods.usual_rates import settled_size
from moonboot_lib.methods.warnings import (
    AnalysisWarning,
    choice_warnings,
    data_warnings,
    rate_warnings,
    replicate_warnings,
    tied_shorth,
)
from moonboot_lib.methods.warnings.about_choices import odd_level
from moonboot_lib.methods.warnings.about_exact import exact_warnings, few_successes
from moonboot_lib.problem import Problem, prepare
from moonboot_lib.result import Result
from moonboot_lib.sampling.execution import Execution, Progress, ReplicateCache
from moonboot_lib.settings import Seed, Settings, TauLike, seed_from
from moonboot_lib.statistics import StatisticLike

_SUSPICIOUSLY_SLOW = 0.25


def analyze(
    data: Any,
    statistic: StatisticLike,
    *,
    confidence_level: float = 0.95,
    where: str | None = None,
    cluster: Any = None,
    strata: Any = None,
    time: Any = None,
    weights: Any = None,
    counts: Any = None,
    independent: bool = False,
    alternative: str = "two-sided",
    as_frame: bool = False,
    bounds: tuple[float | None, float | None] | None = None,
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
    executor: Any = None,
    **options: Any,
) -> Result:
    """A confidence interval by the m-out-of-n bootstrap, with warnings where it may not hold.

    Parameters
    ----------
    data : array_like, Series, DataFrame or tuple of columns
        One observation in each row. Columns are taken as pairs, row by row; for two separate
        groups, see `compare`. Rows with a missing value in a column in use are left out, with a
        warning.
    statistic : str or callable
        A name from `CATALOGUE`, a formula such as ``"mean(mass) / mean(length)"`` or
        ``'share(sex == "male")'``, or a function that returns one number. It gets one array, or
        one for each column if it requires that many arguments.
    confidence_level : float
        How often such an interval should hold the true value.
    where : str, optional
        A condition such as ``'species == "Gentoo" and mass > 4000'``. Other rows are left out.
    cluster, strata, time : str or array_like, optional
        How the rows were collected, if not independently: a column's name, or a value for each
        row. ``time=True`` says that the rows are a series, and already in order.
    weights, counts : str or array_like, optional
        Survey weights, which go together with `strata` and `cluster`; or, for a table of
        frequencies, how many rows each row stands for.
    independent : bool
        Say that each row was sampled by itself, and that any pattern in their order comes from
        sorting. This answers the questions about the design.
    alternative : {"two-sided", "less", "greater"}
        As in SciPy: "less" gives (−∞, bound), and "greater" gives (bound, ∞).
    as_frame : bool
        Give a function each sample as a DataFrame, with the columns' names and types.
    bounds : pair, optional
        The lowest and the highest value that the statistic can take; None for no limit. The
        interval is kept within them.
    tau
        The rate β, the scaling τ as a function of n, or ``"estimate"``. By default it comes from
        theory where theory knows it, and is estimated otherwise.
    m
        The subsample size, or ``"bickel"``, ``"goetze"``, ``"politis"`` or ``"sherman"`` to
        choose it from the data. By default ⌈n^(2/3)⌉.
    interval
        ``"basic"``, ``"norm"``, ``"skew"``, ``"envelope"``, ``"inverted"``, ``"one_sided"``,
        ``"sherman"`` or ``"exact"``. By default the one that suits the statistic.
    correction
        Allow for the smaller spread of subsamples drawn without replacement.
    replace, n_resamples
        Whether to draw with replacement, and how many subsamples.
    rng
        A seed or a Generator; None for a fresh seed, which ``result.settings`` records.
    workers, progress, cache
        The number of cores, a ``callback(step, share_done)`` that may raise to stop the work,
        and a `ReplicateCache`. None of them changes the numbers.
    executor : Executor or dask.distributed.Client, optional
        Where to call a Python function. By default a slow one uses all cores of this machine.
    **options
        Any other field of `Settings`, such as ``gamma``, ``q``, or ``columns`` to say which
        columns x and y are.

    Returns
    -------
    Result
        With ``estimate``, ``confidence_interval`` and ``warnings``.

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
    settings, execution = split_options(
        statistic,
        confidence_level=confidence_level,
        where=where,
        cluster=cluster,
        strata=strata,
        time=time,
        weights=weights,
        counts=counts,
        independent=independent,
        alternative=alternative,
        as_frame=as_frame,
        bounds=bounds,
        tau=tau,
        m=m,
        interval=interval,
        correction=correction,
        replace=replace,
        n_resamples=n_resamples,
        rng=rng,
        workers=workers,
        progress=progress,
        cache=cache,
        executor=executor,
        **options,
    )
    return solve(prepare(data, settings, execution))


def split_options(
    statistic: StatisticLike,
    *,
    rng: Seed = 1,
    workers: int | None = None,
    progress: Progress | None = None,
    cache: ReplicateCache | None = None,
    executor: Any = None,
    **options: Any,
) -> tuple[Settings, Execution]:
    """What decides the numbers, and what only decides how they are computed."""
    settings = Settings(statistic, **{"seed": seed_from(rng), **options})
    return settings, Execution(workers, progress, cache, executor=executor)


def solve(problem: Problem) -> Result:
    """`analyze`, for data and settings that are already prepared."""
    if not _is_exact(problem):
        return _by_subsampling(problem)
    ends = problem.exact_interval or refuse_exact()
    subsampled = _by_subsampling(problem)
    found = exact_warnings(problem.sample, problem.statistic, ends, problem.settings.alternative)
    return dataclasses.replace(
        subsampled,
        confidence_interval=ends,
        interval=EXACT.name,
        warnings=_first_of_each_code(
            [*odd_level(problem.settings.confidence_level), *pooled_columns(problem), *found]
        ),
        replaces=subsampled,
    )


def _is_exact(problem: Problem) -> bool:
    settings = problem.settings
    if (settings.interval, settings.m, settings.tau) != (None, None, None):
        return settings.interval == EXACT.name
    return problem.statistic.prefers_exact and problem.exact_interval is not None


def _by_subsampling(problem: Problem) -> Result:
    settings, statistic, sample = problem.settings, problem.statistic, problem.sample
    rate = _rate_unless_it_grows(problem)
    m, size_choice = _size_to_use(problem, rate)
    boot, scaling, kind = problem.replicates(m), problem.scaling(rate.tau), _interval_type(problem)
    used = Candidate(kind, boot, scaling, settings, statistic.bounds)
    ends = used.ends
    return Result(
        estimate=problem.estimate,
        confidence_interval=ends,
        n=sample.n,
        m=m,
        beta=scaling.exponent(m),
        interval=kind,
        warnings=_warnings(problem, rate, used, ends),
        settings=settings,
        statistic=statistic,
        column_names=sample.names,
        boot=boot,
        scaling=scaling,
        rate=rate,
        size_choice=size_choice,
        units=sample.design.units(m),
        n_filtered=sample.n_filtered,
        notes=sample.design.notes,
        exact=problem.exact_interval,
        problem=problem.detached() if problem.resampler.execution.keeps_data else None,
    )


def _rate_unless_it_grows(problem: Problem) -> Rate:
    if not problem.statistic.is_python or problem.statistic.rate is not None:
        return rate_to_use(problem)
    first = problem.replicates(problem.first_size)
    refuse_growth(problem, first)
    rate = rate_to_use(problem)
    if rate.fit is not None and rate.fit.beta < _SUSPICIOUSLY_SLOW:
        refuse_growth(problem, first, in_doubt=True)
    return rate


def _default_size(problem: Problem, rate: Rate) -> int:
    """⌈n^(2/3)⌉; for a far quantile, up to n/4 so that three rows of a subsample lie beyond it."""
    rows_needed = round(3 / (problem.statistic.tail_share or 1))
    m = problem.sample.design.default_size(problem.first_size, rows_needed)
    # A second set of replicates fits into a function's calls only where all else is as usual.
    may_grow = rate.is_a_usual_one and m == usual_size(problem.n) and not problem.settings.gamma
    return settled_size(rate.fit, m, problem.n) if may_grow and rate.fit else m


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
    return wanted or _default_size(problem, rate), None


def _interval_type(problem: Problem) -> str:
    settings = problem.settings
    if settings.interval not in (None, EXACT.name):
        return str(settings.interval)
    if isinstance(settings.m, str) and (kind := SIZE_RULES[settings.m].interval):
        return kind
    # Whoever doubts the rate should not lean on a normal limit either.
    in_doubt = settings.tau == "estimate" and problem.statistic.rate is not None
    kind = problem.statistic.interval
    if kind == ENVELOPE.name and (problem.is_extreme or not problem.is_own):
        return "inverted"
    return "inverted" if in_doubt else kind


def _warnings(
    problem: Problem, rate: Rate, used: Candidate, ends: ConfidenceInterval
) -> tuple[AnalysisWarning, ...]:
    settings, statistic, boot, scaling = (
        problem.settings,
        problem.statistic,
        used.boot,
        used.scaling,
    )
    sample, level = problem.sample, settings.confidence_level
    beta, error = scaling.exponent(boot.m), problem.resampler.error_at(boot.m, boot.t)
    found = (
        *odd_level(level),
        *pooled_columns(problem),
        *sample.design.warnings(sample.columns, sample.names, boot.m, level),
        *data_warnings(sample, statistic, level),
        *few_successes(problem.basis, is_exact_possible=problem.exact_interval is not None),
        *tied_shorth(sample, statistic, ends),
        *heavy_tail(problem, boot, beta),
        *replicate_warnings(boot, statistic, scaling, used.kind, error),
        *unstable_rate(used, rate, statistic),
        *rate_warnings(boot, statistic, beta, rate),
        *choice_warnings(
            boot,
            statistic,
            level=level,
            replace=settings.replace,
            correction=settings.correction,
            size_method=settings.m if isinstance(settings.m, str) else None,
            word=sample.design.word,
            n_resamples=settings.n_resamples,
        ),
    )
    return _first_of_each_code(found)


def _first_of_each_code(found: Iterable[AnalysisWarning]) -> tuple[AnalysisWarning, ...]:
    first_of_each_code: dict[str, AnalysisWarning] = {}
    for warning in found:
        first_of_each_code.setdefault(warning.code, warning)
    return tuple(first_of_each_code.values())
