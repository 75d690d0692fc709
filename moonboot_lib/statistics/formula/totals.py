"""Formulas whose value depends on the number of rows, as a sum does.

On a subsample of m rows, such a formula would be on another scale than on all n. It is therefore
read as what n such rows would give: a sum is n times the mean, and n stays n.
"""

import math

import numpy as np

from moonboot_lib.statistics.catalogue import CATALOGUE
from moonboot_lib.statistics.formula.parser import SUM
from moonboot_lib.statistics.formula.tree import Node, Number, Operation, RowCount, Summary


def depends_on_size(tree: Node) -> bool:
    """True for sum(x) and sd(x) / sqrt(n), but not for sum(x) / n or max(x) * (n + 1) / n."""
    return _degree(tree) != 0


def at_size(tree: Node, n: int) -> Node:
    def fixed(node: Node) -> Node:
        if isinstance(node, Summary) and node.statistic is SUM:
            mean = Summary(node.arguments, CATALOGUE["mean"])
            return Operation((Number((), n), mean), np.multiply)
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
