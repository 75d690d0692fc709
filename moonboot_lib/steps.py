"""R moonboot's four steps, with its defaults: no correction, and no checks beyond its own."""

import dataclasses
import warnings
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from moonboot_lib.checks.choices import odd_level
from moonboot_lib.checks.rate import slow_rate
from moonboot_lib.checks.replicates import undefined_replicates
from moonboot_lib.checks.rows import dropped_rows
from moonboot_lib.diagnostics import choose_size, rate_fit
from moonboot_lib.errors import InputError
from moonboot_lib.methods.grids import spread_out
from moonboot_lib.methods.intervals import (
    INTERVAL_TYPES,
    ConfidenceInterval,
    Replicates,
    interval,
    interval_types_for,
)
from moonboot_lib.methods.rate_fit import RateFit
from moonboot_lib.methods.scaling import PowerRate, Scaling, Tau
from moonboot_lib.methods.size_choice import SizeChoice
from moonboot_lib.methods.size_rules import SIZE_RULES
from moonboot_lib.problem import Problem, prepare
from moonboot_lib.sampling.execution import Execution, Progress
from moonboot_lib.settings import Seed, Settings, TauLike, seed_from
from moonboot_lib.statistics import StatisticLike
from moonboot_lib.warning import AnalysisWarning

R_GAMMA = (0.2, 0.7)
_R_SIZES_IN_A_RANGE = 5


@dataclasses.dataclass(frozen=True, eq=False)
class Boot(Replicates):
    """What `mboot` returns.

    Attributes
    ----------
    t0 : float
        The statistic on all rows.
    t : ndarray
        The statistic on each subsample; NaN where it is undefined.
    m, n : int
        The number of rows in a subsample, and in the data.
    problem
        The data and the statistic, from which `mboot_ci` can estimate a rate.

    Examples
    --------
    >>> boot = mboot(range(100), "min", m=10)
    >>> boot.m, boot.n, bool((boot.t >= boot.t0).all())
    (10, 100, True)
    """

    problem: Problem | None = dataclasses.field(default=None, repr=False)


def mboot(
    data: Any,
    statistic: StatisticLike,
    m: int,
    *,
    n_resamples: int = 1000,
    replace: bool = False,
    rng: Seed = 1,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Boot:
    """The statistic on `n_resamples` subsamples of `m` rows; NaN where it is undefined.

    Parameters
    ----------
    data, statistic
        As for `analyze`.
    m : int
        The number of rows in a subsample.
    n_resamples : int
        How many subsamples are drawn.
    replace : bool
        Whether to draw with replacement.
    rng, workers, progress
        As for `analyze`.

    Returns
    -------
    Boot
        With the estimate ``t0`` and the replicates ``t``.

    Examples
    --------
    >>> boot = mboot(range(100), "max", m=10)
    >>> boot.t0, boot.t.shape
    (99.0, (1000,))
    """
    options = {"m": m, "n_resamples": n_resamples, "replace": replace, "correction": False}
    problem = _prepare(data, statistic, rng, Execution(workers, progress), options)
    if not isinstance(problem.settings.m, int):
        raise InputError(f"mboot needs m as a size, not {m!r}. estimate_m can choose one.")
    boot = problem.replicates(problem.settings.m)
    _warn(undefined_replicates(boot))
    return Boot(boot.t0, boot.t, boot.m, boot.n, problem)


def mboot_ci(
    boot: Replicates,
    tau: TauLike = None,
    *,
    types: str | Sequence[str] = ("basic", "norm", "sherman"),
    confidence_level: float = 0.95,
    correction: bool = False,
) -> dict[str, ConfidenceInterval]:
    """Intervals from the replicates of `mboot`.

    Parameters
    ----------
    boot : Boot
        What `mboot` returned.
    tau : float or callable, optional
        β of τ = n^β, a function of n, or a `RateFit`. Without it, the rate is estimated.
    types : str or sequence of str
        The types of interval, named as in `analyze`.
    confidence_level : float
    correction : bool
        Allow for the smaller spread of subsamples drawn without replacement. R does not.

    Returns
    -------
    dict
        A `ConfidenceInterval` for each type.

    Examples
    --------
    >>> boot = mboot(range(100), "mean", m=10)
    >>> low, high = mboot_ci(boot, tau=0.5, types="norm")["norm"]
    >>> round(low + high)
    99
    """
    problem: Problem | None = getattr(boot, "problem", None)
    checked = [
        Settings("", tau=tau, interval=kind, confidence_level=confidence_level)
        for kind in ([types] if isinstance(types, str) else types)
    ]
    kinds = [str(settings.interval) for settings in checked]
    possible = interval_types_for(problem.statistic.interval if problem else "basic")
    if odd := [kind for kind in kinds if kind not in possible]:
        raise InputError(
            f"The {INTERVAL_TYPES[odd[0]].label} interval does not suit these replicates."
        )
    needs_rate = any(INTERVAL_TYPES[kind].uses_rate for kind in kinds)
    rate = _rate(tau, problem) if needs_rate else PowerRate(1.0)
    scaling = Scaling(rate, boot.n, correction)
    if problem is not None and correction:
        corrected = dataclasses.replace(problem.settings, correction=True)
        scaling = Problem(corrected, problem.resampler).scaling(rate)
    _warn([*odd_level(confidence_level), *slow_rate(scaling.exponent(boot.m))])
    replicates = Replicates(boot.t0, np.asarray(boot.t, dtype=float), boot.m, boot.n)
    return {kind: interval(kind, replicates, scaling, confidence_level) for kind in kinds}


def estimate_tau(
    data: Any,
    statistic: StatisticLike,
    *,
    method: str = "variance",
    gamma: Sequence[float] = R_GAMMA,
    min_m: int = 3,
    correction: bool = False,
    uncertainty: bool = False,
    n_resamples: int = 1000,
    replace: bool = False,
    rng: Seed = 1,
    workers: int | None = None,
    progress: Progress | None = None,
) -> RateFit:
    """Fit τ = n^β to the replicates' spread at sizes n^γ. The fit can be passed as `tau`.

    Parameters
    ----------
    data, statistic
        As for `analyze`.
    method : {"variance", "quantile", "rms"}
        How spread is measured. Only "quantile" reveals a heavy tail, and only "rms" sees bias.
    gamma : sequence of float
        The exponents of the sizes. Two values are the ends of five.
    min_m : int
        Smaller sizes are left out.
    correction : bool
        Allow for the smaller spread of subsamples drawn without replacement. R does not.
    uncertainty : bool
        Refit on halves of the data, to give ``standard_error``.
    n_resamples, replace, rng, workers, progress
        As for `analyze`.

    Returns
    -------
    RateFit
        With ``beta``, and the ``sizes`` and ``spreads`` behind it.

    Examples
    --------
    >>> round(estimate_tau(range(1000), "mean", correction=True).beta, 1)
    0.5
    """
    exponents = Settings(statistic, gamma=tuple(np.ravel(gamma).tolist())).gamma or R_GAMMA
    options = {
        "rate_method": method,
        "gamma": spread_out(exponents, _R_SIZES_IN_A_RANGE),
        "min_m": min_m,
        "correction": correction,
        "n_resamples": n_resamples,
        "replace": replace,
    }
    problem = _prepare(data, statistic, rng, Execution(workers, progress), options)
    fit = rate_fit(problem, uncertainty=uncertainty)
    if fit.left_out:
        sizes = ", ".join(f"{size:.4g}" for size in fit.left_out)
        warnings.warn(f"The rate fit leaves out sizes without a spread: {sizes}.", stacklevel=2)
    return fit


def estimate_m(
    data: Any,
    statistic: StatisticLike,
    tau: TauLike = None,
    *,
    method: str = "bickel",
    correction: bool = False,
    rng: Seed = 1,
    workers: int | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> SizeChoice:
    """Choose m from the data, and return the whole curve behind the choice.

    Parameters
    ----------
    data, statistic
        As for `analyze`.
    tau : float or callable, optional
        β of τ = n^β, a function of n, or a `RateFit`. Without it, the rate is estimated.
    method : {"bickel", "goetze", "politis", "sherman"}
    correction : bool
        Allow for the smaller spread of subsamples drawn without replacement. R does not.
    rng, workers, progress
        As for `analyze`.
    **options
        Fields of `Settings`: ``n_resamples``, ``replace`` and ``min_m`` for all methods; ``q``
        (Bickel); ``m_range``, ``n_repeats`` and ``full_search`` (Götze); ``h_ci`` and ``h_sigma``
        (Politis); ``n_outer`` (Sherman); ``confidence_level`` for the last two.

    Returns
    -------
    SizeChoice
        With ``m``, and the ``sizes`` and ``values`` of the method's criterion.

    Examples
    --------
    >>> choice = estimate_m(range(100), "mean", tau=0.5)
    >>> choice.m in choice.sizes, len(choice.sizes) == len(choice.values)
    (True, True)
    """
    options = {"m": str(method), "tau": tau, "correction": correction, **options}
    problem = _prepare(data, statistic, rng, Execution(workers, progress), options)
    rule = SIZE_RULES[str(problem.settings.m)]
    return choose_size(problem, rule.name, _rate(tau, problem) if rule.uses_rate else None)


def _prepare(
    data: Any, statistic: StatisticLike, rng: Seed, execution: Execution, options: dict[str, Any]
) -> Problem:
    problem = prepare(data, Settings(statistic, **{"seed": seed_from(rng), **options}), execution)
    _warn([*dropped_rows(problem.sample), *problem.sample.warnings], stacklevel=4)
    return problem


def _rate(tau: TauLike, problem: Problem | None) -> Tau:
    if callable(tau):
        return tau
    if tau is not None and tau != "estimate":
        return PowerRate(float(tau))
    if problem is None:
        raise InputError("These replicates come without their data, so tau must be given.")
    settings = problem.settings
    as_in_r = dataclasses.replace(
        settings,
        gamma=spread_out(settings.gamma or R_GAMMA, _R_SIZES_IN_A_RANGE),
        rate_method=settings.rate_method or "variance",
    )
    return rate_fit(Problem(as_in_r, problem.resampler))


def _warn(found: Iterable[AnalysisWarning], stacklevel: int = 3) -> None:
    for warning in found:
        warnings.warn(warning.message, stacklevel=stacklevel)
