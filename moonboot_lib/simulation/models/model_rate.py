"""The rate from a model, by Monte Carlo, as Dalitz and Lögler (2025) advise."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from moonboot_lib._support import Floats
from moonboot_lib.methods.rate_fit import NoRateError, RateFit, fit_rate
from moonboot_lib.sampling.execution import Execution, Progress
from moonboot_lib.settings import Seed, Settings, seed_from
from moonboot_lib.simulation import limits
from moonboot_lib.simulation.models.model import Model, ModelLike, check_columns, get_model
from moonboot_lib.statistics import Statistic, StatisticLike, get_statistic

DEFAULT_SIZES = (50, 100, 200, 400, 800, 1600)
_FEWEST_DATASETS = 20
_ROWS_PER_BATCH = 2**17
_GROUPS = 20


def rate_from_model(
    model: ModelLike,
    statistic: StatisticLike,
    *,
    sizes: Iterable[int] = DEFAULT_SIZES,
    n_datasets: int = 1000,
    method: str = "variance",
    rng: Seed = 1,
    progress: Progress | None = None,
) -> RateFit:
    """Fit τ = n^β to the statistic's spread over fresh data sets. The fit can be passed as `tau`.

    Parameters
    ----------
    model : str or Model
        What to simulate; see `get_model`.
    statistic : str or callable
        As for `analyze`.
    sizes : iterable of int
        At least three numbers of rows.
    n_datasets : int
        How many data sets are drawn at each size.
    method : {"variance", "quantile"}
        How spread is measured. Use "quantile" where the statistic may have no finite variance.
    rng : int, Generator or None
        The seed.
    progress : callable, optional
        ``callback(step, share_done)``, which may raise to stop the work.

    Returns
    -------
    RateFit
        Its `standard_error` is the simulation's error; it does not say whether the sizes are large
        enough.

    Examples
    --------
    >>> round(rate_from_model("triangular", "max").beta, 1)
    0.5
    """
    model, statistic = get_model(model), get_statistic(statistic)
    check_columns(model, statistic)
    method = Settings(statistic, rate_method=method).rate_method or "variance"
    sizes = limits.checked_sizes(sizes, fewest=3)
    table = np.empty((len(sizes), limits.checked_datasets(n_datasets, _FEWEST_DATASETS)))
    seed, execution, rows_done = seed_from(rng), Execution(progress=progress), 0
    for n, values in zip(sizes, table, strict=True):
        generator = np.random.default_rng([seed, n])
        length = max(_ROWS_PER_BATCH // n, 1)
        for batch in np.split(values, range(length, len(values), length)):
            batch[:] = _estimates(model, statistic, len(batch), n, generator)
            rows_done += len(batch) * n
            execution.report("Simulating from the model", rows_done / sum(sizes) / len(values))
    fit = fit_rate([float(n) for n in sizes], table, method)
    return replace(fit, standard_error=_standard_error(sizes, table, method))


def _estimates(
    model: Model, statistic: Statistic, count: int, n: int, rng: np.random.Generator
) -> Floats:
    if model.design:  # a piece of a larger draw would have other clusters or strata
        rows = np.concatenate([model.draw(n, rng) for _ in range(count)])
    else:
        rows = model.draw(count * n, rng)
    columns = rows.T.reshape(-1, count, n)
    with np.errstate(all="ignore"):
        values = statistic.function(*columns)
    return np.where(np.isfinite(values), values, np.nan)


def _standard_error(sizes: tuple[int, ...], table: Floats, method: str) -> float | None:
    """By the jackknife, which leaves out one group of data sets at a time."""
    group = np.arange(table.shape[1]) % _GROUPS
    with suppress(NoRateError):
        parts = (table.compress(group != left_out, axis=1) for left_out in range(_GROUPS))
        betas = [fit_rate(sizes, part, method).beta for part in parts]
        return float(np.std(betas) * np.sqrt(_GROUPS - 1))
    return None
