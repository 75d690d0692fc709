"""Statistics that are written as `kind(left ~ right, options)`, such as a regression."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from moonboot_lib.statistics.statistic import Statistic


@dataclass(frozen=True)
class Term:
    """One column of the sample: a column of the table, or an expression of each row."""

    name: str
    labels: tuple[str, ...] = ()
    """If it holds labels, the column has their places in this tuple. The first is the baseline."""


@dataclass(frozen=True, eq=False)
class Model:
    """A model's terms. The sample's columns are those of `left` and then those of `right`."""

    text: str
    left: tuple[Term, ...]
    right: tuple[Term, ...]
    options: Mapping[str, float | str]
    """All of them, with the defaults filled in."""


@dataclass(frozen=True)
class Side:
    """What may stand on one side of the ~."""

    label: str
    """Such as "Outcome" or "Predictors"."""
    most: int
    """How many terms it takes. Each label but the baseline counts as one."""
    takes_labels: bool = False


@dataclass(frozen=True)
class Option:
    """One of its `choices`; without any, a number strictly between 0 and 1."""

    name: str
    label: str
    default: float | str
    choices: tuple[str, ...] = ()


@dataclass(frozen=True)
class ModelKind:
    """An entry of `selection.terms.MODELS`."""

    name: str
    label: str
    explanation: str
    question: str
    left: Side
    right: Side
    build: Callable[[Model], Statistic]
    options: tuple[Option, ...] = ()
