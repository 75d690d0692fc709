"""The influence values of a smooth formula, from those of the statistics in it."""

from collections.abc import Callable, Iterable, Mapping
from functools import reduce
from itertools import repeat, starmap
from typing import Any

import numpy as np

from moonboot_lib._support import Floats
from moonboot_lib.statistics.catalogue.summaries import MEAN
from moonboot_lib.statistics.formula.tree import Column, Node, Operation, Summary, calculate

_Terms = list[tuple[Floats, Floats]]
"""For each statistic in a part of a formula: the part's derivative by it, and its influence."""

# From the operands and the result, the derivative by each operand.
_DERIVATIVES: dict[Callable[..., Floats], tuple[Callable[..., Any], ...]] = {
    np.add: (lambda a, b, result: 1.0, lambda a, b, result: 1.0),
    np.subtract: (lambda a, b, result: 1.0, lambda a, b, result: -1.0),
    np.multiply: (lambda a, b, result: b, lambda a, b, result: a),
    np.divide: (lambda a, b, result: 1 / b, lambda a, b, result: -result / b),
    np.power: (lambda a, b, result: b * a ** (b - 1), lambda a, b, result: result * np.log(a)),
    np.negative: (lambda a, result: -1.0,),
    np.abs: (lambda a, result: np.sign(a),),
    np.sqrt: (lambda a, result: 0.5 / result,),
    np.log: (lambda a, result: 1 / a,),
    np.exp: (lambda a, result: result,),
}
_FLAT: Iterable[Callable[..., Any]] = repeat(lambda *_: 0.0)  # comparisons and logic


def is_smooth(node: Node) -> bool:
    """Whether the chain rule reaches all of it. Only a mean may have statistics inside."""
    if not node.has(Summary):
        return True
    if isinstance(node, Summary):
        influence = node.statistic.influence
        is_known = influence is not None and not influence.is_rough
        if not (is_known and (node.is_on_fixed_values or node.statistic is MEAN)):
            return False
    elif isinstance(node, Operation):
        # The true value of a whole statistic may lie just on the corner of abs.
        has_a_corner = node.function is np.abs and not node.per_row
        if has_a_corner or node.function not in _DERIVATIVES:
            return False
    return all(map(is_smooth, node.arguments))


def linearised(
    tree: Node, columns: tuple[Floats, ...], known: Mapping[Node, tuple[Floats, Floats]]
) -> tuple[Floats, Floats]:
    """The value and the influence values of a formula in which n is a number.

    `known` has those of the statistics that were worked out already.
    """

    def visit(node: Node) -> tuple[Floats, _Terms]:
        if node in known:
            return known[node][0][..., np.newaxis], [(np.ones(1), known[node][1])]
        if not node.has(Summary):
            return calculate(node, column_of), []
        operands, inner = zip(*map(visit, node.arguments), strict=True)
        if isinstance(node, Operation):
            result = np.asarray(node.function(*operands), dtype=float)
            derivatives = _DERIVATIVES.get(node.function, _FLAT)
            return result, [
                (derivative(*operands, result) * factor, influence)
                for derivative, terms in zip(derivatives, inner, strict=False)
                for factor, influence in terms
            ]
        assert isinstance(node, Summary)
        assert node.statistic.influence is not None
        own = node.statistic.influence.values(*operands)
        # A statistic inside a mean moves all its rows, so the mean moves by their average.
        passed_on = [(factor.mean(axis=-1, keepdims=True), each) for factor, each in inner[0]]
        return node.statistic.function(*operands)[..., np.newaxis], [(np.ones(1), own), *passed_on]

    def column_of(leaf: Node) -> Floats:
        assert isinstance(leaf, Column)
        return columns[leaf.index]

    with np.errstate(all="ignore"):
        value, terms = visit(tree)
        return value[..., 0], reduce(np.add, starmap(_contribution, terms))


def _contribution(derivative: Floats, influence: Floats) -> Floats:
    """A part that no row moves adds nothing, even where the derivative is endless, as at √0."""
    if not np.isfinite(derivative).all():
        derivative = np.where(influence.any(axis=-1, keepdims=True), derivative, 0.0)
    return derivative * influence
