"""A model with a statistic, and the data sets that a study draws for them."""

import hashlib
import math
import numbers
from dataclasses import dataclass
from typing import Any

import numpy as np

from moonboot_lib._support.arrays import Floats
from moonboot_lib.errors import InputError
from moonboot_lib.simulation.models.model import (
    PAPER_CASES,
    Model,
    ModelLike,
    PaperCase,
    check_columns,
    get_model,
)
from moonboot_lib.simulation.studies.cells.fingerprint import fingerprint
from moonboot_lib.statistics import Statistic, StatisticLike, get_statistic


@dataclass(frozen=True, init=False)
class Case:
    """What a study simulates: a statistic on the data of a model, and its true value there.

    Parameters
    ----------
    model
        A `Model`, or its name with any parameters, such as ``"pareto(1.5)"``.
    statistic
        A name from `CATALOGUE`, a formula or a function, as for `analyze`.
    true_value
        What the intervals should hold. Give it where the model does not know it.

    Attributes
    ----------
    true_rate
        β from theory, or None where it is unknown.

    Examples
    --------
    >>> Case("uniform(0, 7)", "max").true_value
    7.0
    >>> Case("normal", lambda x: (x.min() + x.max()) / 2, true_value=0).true_rate is None
    True
    """

    model: Model
    statistic: Statistic
    true_value: float
    true_rate: float | None

    def __init__(
        self, model: ModelLike, statistic: StatisticLike, *, true_value: float | None = None
    ) -> None:
        model, statistic = get_model(model), get_statistic(statistic)
        check_columns(model, statistic)
        if true_value is None and (true_value := model.true_value(statistic)) is None:
            raise InputError(
                f"{statistic.opening_phrase} has no true value, or none that moonboot knows, in "
                f"the model {model.expression}, so no interval can be checked against it. Choose "
                "another model, or give the true value yourself."
            )
        if not (isinstance(true_value, numbers.Real) and math.isfinite(true_value)):
            raise InputError(f"The true value must be a finite number, not {true_value!r}.")
        vars(self).update(
            model=model,
            statistic=statistic,
            true_value=float(true_value),
            true_rate=model.true_rate(statistic),
        )

    @property
    def names(self) -> dict[str, str]:
        """The columns that name this case in a table."""
        return {"model": self.model.expression, "statistic": self.statistic.expression}

    def identity(self) -> dict[str, Any]:
        """All that decides the numbers, as plain values."""
        statistic = self.statistic
        return {
            **self.names,
            "true_value": self.true_value,
            "theory": [statistic.rate, statistic.interval, list(statistic.ends)],
            "code": fingerprint(statistic.function) if statistic.is_python else None,
        }

    def dataset(self, n: int, index: int, *, seed: int) -> tuple[Floats, int]:
        """A study's data set number `index`, and the seed that resamples it.

        A rounded model gets the rounded data sets of the exact one, so that they compare well.
        """
        exact = self.model.with_parameters(digits=None) if self.model.digits else self.model
        name = int.from_bytes(hashlib.sha256(exact.expression.encode()).digest()[:4])
        rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(name, n, index)))
        return self.model.draw(n, rng), int(rng.integers(2**53))


CaseLike = Case | str | PaperCase | tuple[ModelLike, StatisticLike]


def get_case(case: CaseLike) -> Case:
    if isinstance(case, Case):
        return case
    if isinstance(case, str) and case in PAPER_CASES:
        case = PAPER_CASES[case]
    if isinstance(case, PaperCase) or (isinstance(case, tuple | list) and len(case) == 2):
        return Case(case[0], case[1])
    raise InputError(
        f"A case is a pair (model, statistic), a Case, or one of the paper's "
        f"({', '.join(PAPER_CASES)}), not {case!r:.80}."
    )
