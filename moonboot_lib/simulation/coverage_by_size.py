"""The truth about m: how often the interval at each size holds a model's true value."""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from moonboot_lib._support import Floats, Sizes
from moonboot_lib.diagnostics import interval_path, rate_to_use
from moonboot_lib.errors import InputError
from moonboot_lib.problem import prepare
from moonboot_lib.sampling.execution import Execution
from moonboot_lib.settings import OPTIONS, ROWS, TABLE, Settings
from moonboot_lib.simulation.models.model import Model, check_columns
from moonboot_lib.statistics import get_statistic


@dataclass(frozen=True)
class Trial:
    """Data sets of n rows from a model, each analysed with these settings and its own rate."""

    model: Model
    n: int
    settings: Settings
    kind: str
    """The type of interval."""
    ignores_design: bool = False

    def __post_init__(self) -> None:
        statistic = get_statistic(self.settings.statistic)
        check_columns(self.model, statistic)
        if self.model.true_value(statistic) is None:
            raise InputError(
                f"Under this model, {statistic.phrase} has no true value, or none that is known. "
                "Choose another model."
            )


@dataclass(frozen=True, eq=False)
class Tally:
    """A data set that gives no interval at a size is not covered there."""

    datasets: int = 0
    hits: Counter[int] = field(default_factory=Counter)
    units: int = 0
    """What m is a part of: the number of rows, or of clusters."""

    @property
    def sizes(self) -> Sizes:
        return np.array(sorted(self.hits), dtype=np.int64)

    @property
    def coverage(self) -> Floats:
        return np.array([self.hits[m] / self.datasets for m in self.sizes.tolist()])


def with_one_more(tally: Tally, trial: Trial, execution: Execution) -> Tally:
    """The tally after the trial's next data set."""
    rng = np.random.default_rng([trial.settings.seed, tally.datasets])
    model, hits, units = trial.model, tally.hits.copy(), tally.units
    design = {} if trial.ignores_design else model.design_of(trial.n)
    about_rows = {
        name: each.default for name, each in OPTIONS.items() if each.topic in (ROWS, TABLE)
    }
    options: dict[str, Any] = about_rows | {"columns": None} | design
    settings = replace(trial.settings, seed=int(rng.integers(2**53)), **options)
    truth = model.true_value(settings.statistic)
    assert truth is not None
    with suppress(InputError):
        # No other work needs these replicates, and they would crowd the cache.
        problem = prepare(model.draw(trial.n, rng), settings, replace(execution, cache=None))
        path, units = interval_path(problem, trial.kind, rate_to_use(problem).tau), problem.n
        covered = (path.low <= truth) & (truth <= path.high)
        hits.update(dict(zip(path.sizes.tolist(), covered.astype(int).tolist(), strict=True)))
    return Tally(tally.datasets + 1, hits, units)
