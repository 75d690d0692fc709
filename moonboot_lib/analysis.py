"""The whole job in one call."""

from dataclasses import replace
from typing import Any

from moonboot_lib.checks import Evidence, run_checks
from moonboot_lib.checks.functions import refuse_growth
from moonboot_lib.checks.size import check_size
from moonboot_lib.methods.intervals.exact import EXACT
from moonboot_lib.plan import Plan, exact_plan, plan_for_subsamples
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
        With ``estimate``, ``confidence_interval``, ``trust`` and ``findings``.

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
    named = dict(locals())  # so that the options need not be listed a second time
    del named["data"], named["options"]
    settings, execution = split_options(**named, **options)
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
    may_grow = problem.statistic.is_python and problem.statistic.rate is None
    if may_grow:
        refuse_growth(problem, problem.replicates(problem.starting_size))
    plan = plan_for_subsamples(problem)
    if may_grow and plan.rate.fit is not None and plan.rate.fit.beta < _SUSPICIOUSLY_SLOW:
        refuse_growth(problem, problem.replicates(problem.starting_size), in_doubt=True)
    if (exact := exact_plan(problem, plan)) is None:
        return _result(problem, plan)
    return replace(_result(problem, exact), replaces=_result(problem, plan))


def _result(problem: Problem, plan: Plan) -> Result:
    sample, keeps_data = problem.sample, problem.resampler.execution.keeps_data
    recipe = problem.recipe(plan.interval, problem.replicates(plan.m), plan.rate.tau)
    seen = Evidence(problem, plan, recipe)
    exact = recipe if recipe.kind == EXACT.name else replace(recipe, kind=EXACT.name)
    return Result(
        estimate=problem.estimate,
        confidence_interval=recipe.ends,
        n=sample.n,
        m=plan.m,
        beta=recipe.beta,
        interval=plan.interval,
        warnings=run_checks(seen),
        settings=problem.settings,
        statistic=problem.statistic,
        column_names=sample.names,
        boot=recipe.boot,
        scaling=recipe.scaling,
        rate=plan.rate,
        size_choice=plan.size_choice,
        units=sample.design.units(plan.m),
        n_filtered=sample.n_filtered,
        notes=sample.design.notes,
        exact=exact.ends if problem.exact_basis else None,
        problem=problem.detached() if keeps_data else None,
        kind=plan.kind,
        reasons=plan.reasons,
        size_check=None if keeps_data else check_size(seen),
        values_of_the_data=tuple(
            x for x in (problem.estimate, *recipe.ends) if not keeps_data and x in sample.columns
        ),
    )
