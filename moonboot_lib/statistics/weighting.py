"""A statistic as it is used on weighted rows, formulas included."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from moonboot_lib._support.arrays import Floats
from moonboot_lib.errors import InputError
from moonboot_lib.statistics import CATALOGUE, StatisticLike, get_statistic, weighted
from moonboot_lib.statistics.formula import Formula
from moonboot_lib.statistics.formula.parser import SUM
from moonboot_lib.statistics.formula.totals import depends_on_size
from moonboot_lib.statistics.formula.tree import (
    Column,
    Node,
    Operation,
    RowCount,
    Summary,
    calculate,
    finite_or_nan,
    outermost,
)
from moonboot_lib.statistics.influence import Influence
from moonboot_lib.statistics.kernels.weighted import WeightedEvaluator, WeightedRows
from moonboot_lib.statistics.python_function import with_weights
from moonboot_lib.statistics.statistic import BatchFunction, Statistic
from moonboot_lib.statistics.weighted import WeightedForm, has_influence

_TOTAL = replace(SUM, weighted=weighted.TOTAL)
_MOST_ROWS_STUDENTIZED = 30_000  # in a subsample; a thousand of these take a few seconds
_STEP = 1e-6  # of a numerical derivative, in standard deviations of the influence values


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
    own = statistic.weighted.influence if has_influence(statistic.weighted) else None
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
    """A sum is the population's total, and n the sum of the weights."""
    if depends_on_size(tree) and any(isinstance(node, RowCount) for node in tree.walk()):
        raise InputError(
            "With weights, n could be the number of rows or the size of the population, and this "
            "formula depends on which. Write the number in its place."
        )

    def weighted_node(node: Node) -> Node:
        if isinstance(node, RowCount):
            return Summary((Operation((Column((), 0),), np.ones_like),), _TOTAL)
        if not isinstance(node, Summary):
            return node
        part = _TOTAL if node.statistic is SUM else with_weighted_form(node.statistic)
        return replace(node, statistic=part)

    form = _WeightedFormula(tree.mapped(weighted_node))
    # Every listed statistic that can be weighted has the usual rate.
    rate = None if statistic.is_python else 0.5
    exact = None if depends_on_size(tree) else statistic.exact  # a total is no share of the rows
    return replace(statistic, weighted=form, rate=rate, exact=exact)


@dataclass(frozen=True)
class _WeightedFormula(WeightedForm):
    tree: Node

    def __call__(self, *arrays: Floats) -> Floats:
        return _on_samples(self.tree, *arrays)[..., 0]

    def kernel(self, rows: WeightedRows, *columns: Floats) -> WeightedEvaluator:
        def evaluator(node: Summary) -> WeightedEvaluator:
            arguments = _arguments(node, *columns, rows.weights)
            if node.is_on_fixed_values and np.isfinite(arguments).all():
                assert node.statistic.weighted is not None
                return weighted.evaluator(node.statistic.weighted, rows, *arguments)
            return weighted.evaluator(_WeightedFormula(node).__call__, rows, *columns)

        parts: dict[Node, WeightedEvaluator] = {n: evaluator(n) for n in outermost(self.tree)}
        return lambda draws: calculate(self.tree, lambda node: finite_or_nan(parts[node](draws)))

    @property
    def knows_influence(self) -> bool:
        parts = outermost(self.tree)
        return all(has_influence(n.statistic.weighted) and n.is_on_fixed_values for n in parts)

    def influence(self, *arrays: Floats) -> Floats:
        """By the chain rule."""
        values: dict[Node, Floats] = {n: _on_samples(n, *arrays) for n in outermost(self.tree)}
        total = np.zeros(arrays[0].shape)
        for node in outermost(self.tree):
            form = node.statistic.weighted
            assert isinstance(form, WeightedForm)
            own = form.influence(*_arguments(node, *arrays), arrays[-1])
            step = _STEP * (own.std(axis=-1, keepdims=True) + np.abs(values[node]))
            total += own * self._slope(values, node, step)
        return total

    def _slope(self, values: Mapping[Node, Floats], node: Node, step: Floats) -> Floats:
        above, below = (
            calculate(self.tree, {**values, node: values[node] + each}.__getitem__)
            for each in (step, -step)
        )
        return (above - below) / np.where(step > 0, 2 * step, 1)


def _on_samples(node: Node, *arrays: Floats) -> Floats:
    """Keeps the axis of rows, with length 1 for what is one number per sample."""

    def value_of(leaf: Node) -> Floats:
        if isinstance(leaf, Column):
            return arrays[leaf.index]
        assert isinstance(leaf, Summary)
        assert leaf.statistic.weighted is not None
        arguments = _arguments(leaf, *arrays)
        with np.errstate(all="ignore"):
            values = leaf.statistic.weighted(*arguments, arrays[-1])
        # Sorting would move a NaN to the end, and a median would then pass over it.
        undefined = np.isnan(arguments).any(axis=(0, -1))
        return finite_or_nan(np.where(undefined, np.nan, values))[..., np.newaxis]

    return calculate(node, value_of)


def _arguments(summary: Summary, *arrays: Floats) -> list[Floats]:
    return [_on_samples(argument, *arrays) for argument in summary.arguments]
