"""Models to simulate data from. Each knows the true value of the catalogue's statistics."""

import numbers
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from moonboot_lib._support import Floats, documented
from moonboot_lib.errors import InputError
from moonboot_lib.selection import terms
from moonboot_lib.simulation.models.families import FAMILIES
from moonboot_lib.simulation.models.family import Labels, ModelParameter
from moonboot_lib.simulation.models.truth import Truth, truth_of
from moonboot_lib.statistics import CATALOGUE, Statistic, StatisticLike, get_statistic
from moonboot_lib.statistics.formula import Formula

MOST_DIGITS = 15
_CALL = re.compile(r"(\w+)\s*(?:\((.*)\))?", re.DOTALL)


@dataclass(frozen=True)
class Model:
    """A distribution of rows. Get one from `get_model` or `MODELS`.

    Attributes
    ----------
    name : str
        Its key in `MODELS`.
    parameters : tuple of ModelParameter
        The numbers that shape it. `with_parameters` changes them.
    digits : int or None
        Significant digits that drawn values are rounded to. True values ignore the rounding.
    columns : int
        How many it has. `column_names` names them.
    design : dict
        The options of `analyze` that say how the rows of `draw_frame` were collected, such as
        ``{"cluster": "cluster"}``. Empty for independent rows.

    Examples
    --------
    >>> model = get_model("uniform(0, 2)")
    >>> model.draw(100, rng=1).shape, model.true_value("max"), model.true_rate("max")
    ((100,), 2.0, 1.0)
    >>> model = get_model("clusters")
    >>> list(model.draw_frame(100, rng=1)), model.design
    (['x', 'cluster'], {'cluster': 'cluster'})
    """

    name: str
    parameters: tuple[ModelParameter, ...]
    digits: int | None = None

    def __post_init__(self) -> None:
        for each in self.parameters:
            if not each.low <= each.value <= each.high:
                raise InputError(
                    f"In the model {self.name}, {each.name} must lie from {each.low:g} to "
                    f"{each.high:g}, not {each.value:g}."
                )
        values = {each.name: each.value for each in self.parameters}
        if "low" in values and values["low"] >= values["high"]:
            raise InputError(
                f"In the model {self.name}, the lower end must be below the upper end."
            )
        if "mode" in values and not values["low"] <= values["mode"] <= values["high"]:
            raise InputError(f"In the model {self.name}, the peak must lie between the two ends.")
        if "reaction" in values and round(values["reaction"] + values["memory"], 12) > 0.995:
            raise InputError(
                f"In the model {self.name}, reaction and memory may add up to 0.995 at most, so "
                "that the series has a variance."
            )
        if self.digits is not None and self.digits not in range(1, MOST_DIGITS + 1):
            raise InputError(
                f"digits must be a whole number from 1 to {MOST_DIGITS}, not {self.digits}."
            )

    @property
    def columns(self) -> int:
        return len(self.column_names)

    @property
    def column_names(self) -> tuple[str, ...]:
        return FAMILIES[self.name].column_names

    @property
    def design(self) -> dict[str, str]:
        return {how.setting: how.column for how in FAMILIES[self.name].collection}

    def design_of(self, n: int) -> dict[str, Labels | Floats]:
        """`design` for the rows of `draw`: with the labels in place of their column's name."""
        return {how.setting: how.labels(n, *self._values) for how in FAMILIES[self.name].collection}

    @property
    def label(self) -> str:
        values = ", ".join(f"{each.name} {each.value:g}" for each in self.parameters)
        rounding = f", rounded to {self.digits} digits" if self.digits else ""
        return f"{FAMILIES[self.name].label} ({values}){rounding}"

    @property
    def expression(self) -> str:
        """The text that `get_model` turns into this model again."""
        parts = [f"{p.name}={float(p.value)!r}".removesuffix(".0") for p in self.parameters]
        rounding = [f"digits={self.digits}"] if self.digits else []
        return f"{self.name}({', '.join(parts + rounding)})"

    @property
    def distribution(self) -> Any:
        """The unrounded law with SciPy's `pdf` (`pmf`), `cdf` and `ppf`; None for pairs."""
        law = FAMILIES[self.name].law
        return law(*self._values).distribution if law else None

    def with_parameters(self, **values: float | None) -> "Model":
        """The same kind of model with other values. `digits` sets the rounding; None ends it."""
        digits = values.pop("digits", self.digits)
        names = [parameter.name for parameter in self.parameters]
        if unknown := [name for name in values if name not in names]:
            raise InputError(
                f"The model {self.name} has no parameter {unknown[0]!r}. "
                f"It takes {', '.join(names)} and digits."
            )
        parameters = tuple(
            replace(each, value=_as_number(each.name, values.get(each.name, each.value)))
            for each in self.parameters
        )
        if digits is not None and _as_number("digits", digits).is_integer():
            digits = int(digits)
        return Model(self.name, parameters, digits)  # type: ignore[arg-type]  # checked there

    def draw(self, n: int, rng: np.random.Generator | int) -> Floats:
        """n rows, shaped (n,) or (n, columns)."""
        if not isinstance(n, numbers.Integral) or n < 1:
            raise InputError(f"The number of rows must be a whole number from 1 on, not {n!r}.")
        data = FAMILIES[self.name].draw(np.random.default_rng(rng), n, *self._values)
        return data if self.digits is None else _round_significant(data, self.digits)

    def draw_frame(self, n: int, rng: np.random.Generator | int) -> pd.DataFrame:
        """The rows of `draw` as a table, with the columns that `design` names."""
        frame = pd.DataFrame(self.draw(n, rng), columns=list(self.column_names))
        return frame.assign(**{self.design[name]: rows for name, rows in self.design_of(n).items()})

    def true_value(self, statistic: StatisticLike) -> float | None:
        """What the statistic estimates; None if there is no such number or it is not known."""
        return self._truth(statistic).value

    def true_rate(self, statistic: StatisticLike) -> float | None:
        """β in τ = n^β, where theory gives it."""
        return self._truth(statistic).rate

    @property
    def tables(self) -> dict[str, str]:
        """For each kind of table whose true values it knows, such as "dea", that statistic."""
        return {kind: self.table_statistic(kind) for kind in FAMILIES[self.name].tables}

    def table_statistic(self, kind: str, options: Mapping[str, float | str] | None = None) -> str:
        """The text of a table of this kind on all of the columns."""
        return terms.write_model(kind, self.column_names[-1:], self.column_names[:-1], options)

    def true_table(self, statistic: str, data: Floats) -> Floats | None:
        """The true value of each row of that table on these rows of `draw`, if it is known."""
        kind, left, right, options = terms.read_model(statistic)
        truths = FAMILIES[self.name].tables.get(kind.name)
        if truths is None or (*right, *left) != self.column_names or len(left) != 1:
            return None
        return truths(data, *self._values, **options)

    @property
    def first_statistic(self) -> str:
        """One to start with, whose true value it knows if there is any."""
        if self.columns == 1:
            return "mean"
        of_pairs = (name for name in ("xi", *CATALOGUE) if CATALOGUE[name].columns == 2)
        known = (name for name in of_pairs if self.true_value(name) is not None)
        return next(chain(self.tables.values(), known), "xi")

    @property
    def _values(self) -> tuple[float, ...]:
        return tuple(parameter.value for parameter in self.parameters)

    def _truth(self, statistic: StatisticLike) -> Truth:
        entry = get_statistic(statistic)
        if isinstance(entry.function, Formula):
            return Truth(entry.function.combine(self.true_value))
        if entry.is_python:  # its name may be "mean", but that proves nothing
            return Truth()
        parameter = entry.parameter.value if entry.parameter else None
        return _catalogue_truth(self.name, self._values, entry.name, parameter)


ModelLike = str | Model


def get_model(model: ModelLike) -> Model:
    """The model that a text names.

    Parameters
    ----------
    model : str or Model
        A name from `MODELS`, with any parameters in brackets: ``"normal"``, ``"pareto(1.5)"`` or
        ``"normal(sd=2, digits=3)"``. A `Model` is returned as it is.

    Returns
    -------
    Model

    Raises
    ------
    InputError
        If the name is unknown, or a parameter is unknown or out of its range.

    Examples
    --------
    >>> get_model("pareto(1.5)").true_value("mean")
    3.0
    """
    if isinstance(model, Model):
        return model
    call = _CALL.fullmatch(model.strip().lower()) if isinstance(model, str) else None
    if call is None or call[1] not in MODELS:
        raise InputError(
            f"Unknown model {model!r:.80}. Choose from: {', '.join(MODELS)}. "
            "Parameters go in brackets, as in pareto(1.5) or normal(mean=1, sd=2)."
        )
    default = MODELS[call[1]]
    return default.with_parameters(**_read_arguments(default, call[2] or ""))


def _read_arguments(model: Model, text: str) -> dict[str, float]:
    names = [parameter.name for parameter in model.parameters]
    values: dict[str, float] = {}
    for position, argument in enumerate(text.split(",") if text.strip() else []):
        name, _, number = (part.strip() for part in argument.rpartition("="))
        if not name and position >= len(names):
            raise InputError(f"Too many values: the model {model.name} takes {', '.join(names)}.")
        if (name := name or names[position]) in values:
            raise InputError(f"The parameter {name} of the model {model.name} is given twice.")
        try:
            values[name] = float(number)
        except ValueError:
            raise InputError(f"{name:.80} must be a number, not {number!r:.80}.") from None
    return values


def _as_number(name: str, value: object) -> float:
    if not isinstance(value, numbers.Real):
        raise InputError(f"{name} must be a number, not {value!r:.80}.")
    return float(value)


def _round_significant(data: Floats, digits: int) -> Floats:
    magnitude = np.floor(np.log10(np.clip(np.abs(data), 1e-280, None)))
    # Whole powers of ten are exact and their inverses are not, so scale by those only.
    up = 10 ** np.maximum(digits - 1 - magnitude, 0)
    down = 10 ** np.maximum(magnitude + 1 - digits, 0)
    return np.asarray(np.round(data * up / down) * down / up)


@lru_cache(maxsize=1024)
def _catalogue_truth(
    model: str, values: tuple[float, ...], statistic: str, parameter: float | None
) -> Truth:
    family = FAMILIES[model]
    if family.law:
        return truth_of(family.law(*values), statistic, parameter)
    return _truths_of_pairs(model, values).get(statistic, Truth())


@lru_cache(maxsize=64)
def _truths_of_pairs(model: str, values: tuple[float, ...]) -> dict[str, Truth]:
    """One quadrature gives them all."""
    truths = FAMILIES[model].truths
    return truths(*values) if truths else {}


MODELS = documented(
    {name: Model(name, family.parameters).with_parameters() for name, family in FAMILIES.items()},
    "Models",
    """A dict of the models to simulate from, by the names that `get_model` takes.

    Returns
    -------
    Model
        For each name, with its default parameters.

    Examples
    --------
    >>> import moonboot_lib as mb
    >>> mb.MODELS["uniform"].true_value("max")
    1.0
    """,
)


class PaperCase(NamedTuple):
    """A model and a statistic that Dalitz and Lögler (2025) studied, with the true β."""

    model: Model
    statistic: str
    beta: float


PAPER_CASES = {
    "mean": PaperCase(MODELS["power"], "mean", 0.5),
    "max": PaperCase(MODELS["uniform"], "max", 1.0),
    "shorth": PaperCase(MODELS["normal"], "shorth", 1 / 3),
    "xi": PaperCase(MODELS["linear"], "xi", 0.5),
    "first_value": PaperCase(MODELS["power"], "first_value", 0.0),
    # The paper does not give λ; for large n the coverage does not depend on it.
    "sum_minus_squares": PaperCase(MODELS["poisson"], "sum_minus_squares", -0.5),
}


def check_columns(model: Model, statistic: Statistic) -> None:
    if statistic.columns not in (None, model.columns):
        takes, has = (
            {1: "one column", 2: "two columns"}.get(count or 1, f"{count} columns")
            for count in (statistic.columns, model.columns)
        )
        raise InputError(
            f"{statistic.opening_phrase} takes {takes}, but the model {model.name} has {has}. "
            "Choose another model or statistic."
        )
