"""What a kind of simulated data consists of."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from moonboot_lib._support import Floats
from moonboot_lib.simulation.models.laws import Law
from moonboot_lib.simulation.models.truth import Truth

Labels = NDArray[np.intp]


@dataclass(frozen=True)
class ModelParameter:
    """A number that shapes a model. It may lie from `low` to `high`, both included."""

    name: str
    label: str
    value: float
    low: float
    high: float


class Collection(NamedTuple):
    """One part of how the rows were collected, if they are no simple random sample."""

    setting: str
    """The option of `analyze` that allows for it."""
    column: str
    labels: Callable[..., Labels | Floats]
    """(n, *values) -> each row's cluster, stratum, time or weight, the same in all data sets."""


@dataclass(frozen=True)
class Family:
    """Each function takes the parameters' values, in order, as its last arguments."""

    label: str
    parameters: tuple[ModelParameter, ...]
    draw: Callable[..., Floats]
    """(rng, n, *values) -> the data."""
    law: Callable[..., Law] | None = None
    """For one column: the distribution."""
    truths: Callable[..., dict[str, Truth]] | None = None
    """For two columns: the truth of each statistic that suits them, by its name."""
    tables: dict[str, Callable[..., Floats | None]] = field(default_factory=dict)
    """For each kind of table that suits it: (data, *values, **options) -> each row's true value.

    The table's outcome is the last column, and its terms are all the others.
    """
    column_names: tuple[str, ...] = ("x",)
    collection: tuple[Collection, ...] = ()
