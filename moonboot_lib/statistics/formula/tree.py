"""The parts of a parsed formula, and their arithmetic."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

import numpy as np

from moonboot_lib._support import Floats
from moonboot_lib.statistics.catalogue.summaries import MEAN, SUM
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


def _both(first: Floats, second: Floats) -> Floats:
    """As in SQL and R: false and missing is false, but true and missing is missing."""
    return np.where((first == 0) | (second == 0), 0.0, np.abs(np.sign(first) * np.sign(second)))


def _not(value: Floats) -> Floats:
    return np.asarray(1 - np.abs(np.sign(value)))


def _either(first: Floats, second: Floats) -> Floats:
    return _not(_both(_not(first), _not(second)))


def any_of(*conditions: Floats) -> Floats:
    return reduce(_either, conditions)


LOGIC: dict[str, Callable[..., Floats]] = {"and": _both, "or": _either, "not": _not}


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

    def mapped(self, change: Callable[["Node"], "Node"]) -> "Node":
        """The tree with `change` applied to every node, from the leaves up."""
        arguments = tuple(argument.mapped(change) for argument in self.arguments)
        return change(self if arguments == self.arguments else replace(self, arguments=arguments))

    def has(self, *kinds: type["Node"]) -> bool:
        return any(isinstance(node, kinds) for node in self.walk())

    def walk(self) -> Iterator["Node"]:
        yield self
        for argument in self.arguments:
            yield from argument.walk()


@dataclass(frozen=True, eq=False)
class Number(Node):
    value: float
    written: str = ""
    """Its text in a comparison, where 2024-07-01 may be a date and 1.10 a label."""
    is_truth: bool = False
    """Whether it is true or false, rather than 1 or 0."""


@dataclass(frozen=True, eq=False)
class Column(Node):
    index: int
    name: str = ""
    """The table's column or comparison of labels that it stands for, once there is a table."""
    letter: str = ""
    """x or y, if the formula calls it that."""

    @property
    def per_row(self) -> bool:
        return True


@dataclass(frozen=True, eq=False)
class Label(Node):
    """Text in quotes. It lives only until the parser has compared a column with it."""

    text: str


class RowCount(Node):
    """n: the number of rows in the sample at hand."""


@dataclass(frozen=True, eq=False)
class Operation(Node):
    function: Callable[..., Floats]


@dataclass(frozen=True, eq=False)
class Summary(Node):
    """A statistic of its arguments, which are all per row."""

    statistic: Statistic

    @property
    def per_row(self) -> bool:
        return False

    @property
    def is_on_fixed_values(self) -> bool:
        """Whether each row's value can be worked out once, for all subsamples."""
        return not any(argument.has(Summary, RowCount) for argument in self.arguments)

    @property
    def is_on_plain_columns(self) -> bool:
        """Whether it reads f(x) or f(x, y)."""
        return all(isinstance(a, Column) and a.index == i for i, a in enumerate(self.arguments))


def is_comparison(node: Node) -> bool:
    return isinstance(node, Operation) and node.function in COMPARISONS.values()


def outermost(node: Node) -> Iterator[Summary]:
    if isinstance(node, Summary):
        yield node
    else:
        for argument in node.arguments:
            yield from outermost(argument)


def calculate(node: Node, value_of: Callable[[Node], Any]) -> Floats:
    """Do the arithmetic. `value_of` supplies the columns, n and the summaries."""
    if isinstance(node, Number):
        return np.asarray(node.value)
    if not isinstance(node, Operation):
        return np.asarray(value_of(node), dtype=float)
    operands = [calculate(argument, value_of) for argument in node.arguments]
    with np.errstate(all="ignore"):
        result = np.asarray(node.function(*operands), dtype=float)
    if node.function is np.power or is_comparison(node):
        for operand in operands:  # these two would turn NaN into a number
            result = np.where(np.isnan(operand), np.nan, result)
    return finite_or_nan(result)


def finite_or_nan(values: Floats) -> Floats:
    infinite = np.isinf(values)
    return np.where(infinite, np.nan, values) if infinite.any() else values


def depends_on_size(tree: Node) -> bool:
    """True for sum(x) and sd(x) / sqrt(n), but not for sum(x) / n or max(x) * (n + 1) / n."""
    return _degree(tree) != 0


def at_size(tree: Node, n: int) -> Node:
    """What n rows like those at hand would give: a sum is n times the mean, and n stays n.

    As written, such a formula would be on another scale on a subsample than on all rows.
    """

    def fixed(node: Node) -> Node:
        if isinstance(node, Summary) and node.statistic is SUM:
            return Operation((Number((), n), Summary(node.arguments, MEAN)), np.multiply)
        return Number((), n) if isinstance(node, RowCount) else node

    return tree.mapped(fixed)


def _degree(node: Node) -> float:
    """The power of n with which it grows; NaN where it changes with n in another way."""
    if isinstance(node, RowCount):
        return 1
    degrees = [_degree(argument) for argument in node.arguments]
    if isinstance(node, Summary) and node.statistic is SUM:
        return degrees[0] + 1
    if not any(degrees):
        return 0
    function = node.function if isinstance(node, Operation) else None
    if function is np.power and isinstance(exponent := node.arguments[1], Number):
        return degrees[0] * exponent.value
    if function in (np.add, np.subtract):
        return float(np.max(degrees))
    if function in (np.multiply, np.divide):
        return degrees[0] + (degrees[1] if function is np.multiply else -degrees[1])
    if function in (np.abs, np.negative, np.sqrt):
        return degrees[0] / (2 if function is np.sqrt else 1)
    return math.nan
