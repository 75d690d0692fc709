"""The parts of a parsed formula, and their arithmetic."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from moonboot_lib._support.arrays import Floats
from moonboot_lib.statistics.statistic import Statistic

COMPARISONS = {
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
    "==": np.equal,
    "!=": np.not_equal,
}
ARITHMETIC = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power}
FUNCTIONS = {"abs": np.abs, "sqrt": np.sqrt, "log": np.log, "exp": np.exp}


@dataclass(frozen=True, eq=False)
class Node:
    arguments: tuple["Node", ...]

    @property
    def per_row(self) -> bool:
        """Whether it has a value for each row, rather than one for the sample."""
        return any(argument.per_row for argument in self.arguments)

    @property
    def depth(self) -> int:
        return 1 + max((argument.depth for argument in self.arguments), default=0)

    def walk(self) -> Iterator["Node"]:
        yield self
        for argument in self.arguments:
            yield from argument.walk()


@dataclass(frozen=True, eq=False)
class Number(Node):
    value: float


@dataclass(frozen=True, eq=False)
class Column(Node):
    index: int

    @property
    def per_row(self) -> bool:
        return True


class RowCount(Node):
    """n: the number of rows in the sample at hand."""


@dataclass(frozen=True, eq=False)
class Operation(Node):
    function: np.ufunc


@dataclass(frozen=True, eq=False)
class Summary(Node):
    """A statistic of its arguments, which are all per row."""

    statistic: Statistic

    @property
    def per_row(self) -> bool:
        return False

    @property
    def is_on_plain_columns(self) -> bool:
        """Whether it reads f(x) or f(x, y)."""
        return all(isinstance(a, Column) and a.index == i for i, a in enumerate(self.arguments))


def calculate(node: Node, value_of: Callable[[Node], Any]) -> Floats:
    """Do the arithmetic. `value_of` supplies the columns, n and the summaries."""
    if isinstance(node, Number):
        return np.asarray(node.value)
    if not isinstance(node, Operation):
        return np.asarray(value_of(node), dtype=float)
    operands = [calculate(argument, value_of) for argument in node.arguments]
    with np.errstate(all="ignore"):
        result = np.asarray(node.function(*operands), dtype=float)
    if node.function is np.power or node.function in COMPARISONS.values():
        for operand in operands:  # these two would turn NaN into a number
            result = np.where(np.isnan(operand), np.nan, result)
    return finite_or_nan(result)


def finite_or_nan(values: Floats) -> Floats:
    infinite = np.isinf(values)
    return np.where(infinite, np.nan, values) if infinite.any() else values
