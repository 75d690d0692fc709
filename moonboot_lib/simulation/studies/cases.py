"""A model with a statistic, and the data sets that a study draws for them."""

import hashlib
import math
import numbers
from dataclasses import dataclass
from typing import Any

import numpy as np

from moonboot_lib._support import Floats
from moonboot_lib.errors import InputError
from moonboot_lib.groups import split_for
from moonboot_lib.selection import terms
from moonboot_lib.settings import Question, Settings
from moonboot_lib.simulation.models.model import (
    MODELS,
    PAPER_CASES,
    Model,
    ModelLike,
    PaperCase,
    check_columns,
    get_model,
)
from moonboot_lib.simulation.studies.fingerprint import fingerprint
from moonboot_lib.statistics import Statistic, StatisticLike, get_statistic


@dataclass(frozen=True, init=False)
class Case:
    """What a study simulates: a statistic on the data of a model, and its true value there.

    Parameters
    ----------
    model
        A `Model`, or its name with any parameters, such as ``"pareto(1.5)"``.
    statistic
        A name from `CATALOGUE`, a formula or a function, as for `analyze`. Or one of the model's
        `tables`, such as ``"dea"``: a study then counts the intervals of all the table's rows.
    true_value
        What the intervals should hold. Give it where the model does not know it.

    Attributes
    ----------
    true_rate
        β from theory, or None where it is unknown.
    is_table
        Whether the statistic gives a table. Its `true_value` is then NaN: each row has its own.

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
    is_table: bool

    def __init__(
        self, model: ModelLike, statistic: StatisticLike, *, true_value: float | None = None
    ) -> None:
        model = get_model(model)
        if is_table := terms.kind_of(statistic) is not None:
            entry = _whole_table(model, str(statistic), true_value)
            value, rate = math.nan, entry.rate
        else:
            entry = get_statistic(statistic)
            value, rate = _true_value(model, entry, true_value), model.true_rate(entry)
        vars(self).update(
            model=model, statistic=entry, true_value=value, true_rate=rate, is_table=is_table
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
            "true_value": None if self.is_table else self.true_value,
            "theory": [statistic.rate, statistic.interval, list(statistic.ends)],
            "code": fingerprint(statistic.function) if statistic.is_python else None,
        }

    def dataset(self, n: int, index: int, *, seed: int) -> tuple[Floats, int]:
        """A study's data set number `index`, and the seed that resamples it.

        A rounded model gets the rounded data sets of the exact one, so that they compare well.
        """
        return self._draw(self.model, n, index, seed)

    def true_values(self, n: int, index: int, *, seed: int) -> Floats:
        """Of each row of the table on that data set."""
        data, _ = self._draw(self._exact_model, n, index, seed)
        return np.asarray(self.model.true_table(self.statistic.expression, data))

    @property
    def _exact_model(self) -> Model:
        return self.model.with_parameters(digits=None) if self.model.digits else self.model

    def _draw(self, model: Model, n: int, index: int, seed: int) -> tuple[Floats, int]:
        name = int.from_bytes(hashlib.sha256(self._exact_model.expression.encode()).digest()[:4])
        rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(name, n, index)))
        return model.draw(n, rng), int(rng.integers(2**53))


def _true_value(model: Model, statistic: Statistic, given: float | None) -> float:
    if statistic.for_sample is not None and not statistic.is_python:
        raise InputError(
            f"{statistic.opening_phrase} gives a table that no model knows the truth of."
        )
    check_columns(model, statistic)
    if (value := model.true_value(statistic) if given is None else given) is None:
        raise InputError(
            f"{statistic.opening_phrase} has no true value, or none that moonboot knows, in "
            f"the model {model.expression}, so no interval can be checked against it. Choose "
            "another model, or give the true value yourself."
        )
    if not (isinstance(value, numbers.Real) and math.isfinite(value)):
        raise InputError(f"The true value must be a finite number, not {value!r}.")
    return float(value)


def _whole_table(model: Model, text: str, true_value: float | None) -> Statistic:
    """A kind's bare name stands for the table of all the model's columns."""
    if true_value is not None:
        raise InputError("Each row of a table has a true value of its own, so none can be given.")
    text, rows = model.tables.get(text.strip().lower(), text), model.draw_frame(100, 1)
    if not model.tables or model.true_table(text, rows.to_numpy()) is None:
        known = " and ".join(model.tables.values())
        suited = ", ".join(name for name, each in MODELS.items() if each.tables)
        raise InputError(
            f"The model {model.expression} does not know the true values of {text:.80}. "
            + (f"It knows those of {known}." if known else f"Models for tables are: {suited}.")
            + " Constant returns need the elasticity 1." * ("constant" in text)
        )
    kind, _, _, options = terms.read_model(text)
    settings = Settings(model.table_statistic(kind.name, options))
    return split_for(rows, settings, Question()).rows.statistic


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
