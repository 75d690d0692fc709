"""A statistic as it is used on weighted rows, formulas included."""

from dataclasses import replace
from functools import partial

import numpy as np

from moonboot_lib._support import Floats
from moonboot_lib.errors import InputError
from moonboot_lib.statistics import CATALOGUE, StatisticLike, get_statistic
from moonboot_lib.statistics.catalogue.summaries import SUM
from moonboot_lib.statistics.formula.chain_rule import linearised
from moonboot_lib.statistics.formula.evaluation import Formula, arguments_of
from moonboot_lib.statistics.formula.tree import (
    Column,
    Node,
    Operation,
    RowCount,
    Summary,
    calculate,
    depends_on_size,
    finite_or_nan,
    outermost,
)
from moonboot_lib.statistics.influence import Influence
from moonboot_lib.statistics.kernels.evaluators import BatchFunction
from moonboot_lib.statistics.kernels.weighted import WeightedEvaluator, WeightedRows
from moonboot_lib.statistics.python_function import with_weights
from moonboot_lib.statistics.statistic import Statistic
from moonboot_lib.statistics.weighted import Weighted

_MOST_ROWS_STUDENTIZED = 30_000  # in a subsample; a thousand of these take a few seconds


def before_binding(statistic: StatisticLike) -> StatisticLike:
    """A function's argument `weights` is no longer one of its columns."""
    if isinstance(statistic, str) and statistic not in CATALOGUE:
        return statistic
    return with_weights(get_statistic(statistic)) or statistic


def with_weighted_form(statistic: Statistic) -> Statistic:
    """Refuses a statistic that has none."""
    if isinstance(formula := statistic.function, Formula):
        return _of_a_formula(statistic, formula.tree)
    if statistic.weighted is not None:
        return statistic
    if (function := with_weights(statistic)) is not None and function.columns == statistic.columns:
        return function
    if statistic.is_python:
        raise InputError(
            f"The function {statistic.label} cannot be weighted. Give it an argument called "
            "weights, as np.average has."
        )
    raise InputError(
        f"{statistic.opening_phrase} cannot be weighted. Weights work with means, shares, "
        "quantiles, spreads, the Gini coefficient, top shares, tail means, slopes and regressions, "
        "and with formulas of these."
    )


def on_weighted_rows(statistic: Statistic, weights: Floats | None, least_drawn: int) -> Statistic:
    """With the influence values of these rows, where a heavy row has more influence.

    No subsample can have fewer than `least_drawn` rows.
    """
    if weights is None or (plain := statistic.influence) is None:
        return statistic
    own = statistic.weighted.influence if statistic.weighted else None
    values = partial(_influence, own, plain, weights)
    is_rough = plain.is_rough or own is None or least_drawn > _MOST_ROWS_STUDENTIZED
    return replace(
        statistic, influence=replace(plain, values=values, kernel=None, is_rough=is_rough)
    )


def _influence(
    own: BatchFunction | None, plain: Influence, weights: Floats, *columns: Floats
) -> Floats:
    values = plain.values(*columns) if own is None else own(*columns, weights)
    return np.asarray(values * weights / weights.mean())


def _of_a_formula(statistic: Statistic, tree: Node) -> Statistic:
    """It becomes an ordinary formula that has the weights as its last column."""
    if depends_on_size(tree) and tree.has(RowCount):
        raise InputError(
            "With weights, n could be the number of rows or the size of the population, and this "
            "formula depends on which. Write the number in its place."
        )
    # Every listed statistic that can be weighted has the usual rate.
    rate = None if statistic.is_python else 0.5
    exact = None if depends_on_size(tree) else statistic.exact  # a total is no share of the rows
    tree = tree.mapped(_taking_weights)
    is_known = all(part.statistic.influence and part.is_on_fixed_values for part in outermost(tree))
    influence = partial(_chain_rule, tree) if is_known else None
    form = Weighted(Formula("", tree), partial(_kernel, tree), influence)
    return replace(statistic, weighted=form, rate=rate, exact=exact)


def _taking_weights(node: Node) -> Node:
    if isinstance(node, RowCount):  # the sum of the weights
        node = Summary((Operation((Column((), 0),), np.ones_like),), SUM)
    if not isinstance(node, Summary):
        return node
    statistic = with_weighted_form(node.statistic)
    assert statistic.weighted is not None
    influence = statistic.weighted.influence and Influence(statistic.weighted.influence)
    statistic = replace(statistic, function=statistic.weighted, influence=influence)
    return Summary((*node.arguments, Column((), -1)), statistic)


def _chain_rule(tree: Node, *arrays: Floats) -> Floats:
    return linearised(tree, arrays, {})[1]


def _kernel(tree: Node, rows: WeightedRows, *columns: Floats) -> WeightedEvaluator:
    def evaluator(node: Summary) -> WeightedEvaluator:
        arguments = arguments_of(node, (*columns, rows.weights))[:-1]
        if node.statistic.weighted and node.is_on_fixed_values and np.isfinite(arguments).all():
            return node.statistic.weighted.evaluator(rows, *arguments)
        return Weighted(Formula("", node)).evaluator(rows, *columns)

    parts: dict[Node, WeightedEvaluator] = {node: evaluator(node) for node in outermost(tree)}
    return lambda draws: calculate(tree, lambda node: finite_or_nan(parts[node](draws)))
