"""A statistic as it is used on weighted rows, formulas included."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from moonboot_lib._support.arrays import Floats
from moonboot_lib.errors import InputError
from moonboot_lib.statistics import weighted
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
from moonboot_lib.statistics.statistic import Statistic
from moonboot_lib.statistics.weighted import WeightedForm

_TOTAL = replace(SUM, weighted=weighted.TOTAL)
_STEP = 1e-6  # of a numerical derivative, in standard deviations of the influence values


def with_weighted_form(statistic: Statistic) -> Statistic:
    """Refuses a statistic that has none."""
    if isinstance(formula := statistic.function, Formula):
        return _of_a_formula(statistic, formula.tree)
    if statistic.weighted is not None:
        return statistic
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


def on_weighted_rows(statistic: Statistic, weights: Floats) -> Statistic:
    """With what the checks need to know of these rows: a heavy one has more influence."""
    if statistic.influence is None or not isinstance(form := statistic.weighted, WeightedForm):
        return statistic
    values = partial(_influence, form, statistic.influence, weights)
    return replace(
        statistic, influence=Influence(values, None, statistic.influence.is_bounded, True)
    )


def _influence(
    form: WeightedForm, unweighted: Influence, weights: Floats, *columns: Floats
) -> Floats:
    own = form.influence(*columns, weights)
    return np.asarray(
        weights / weights.mean() * (unweighted.values(*columns) if own is None else own)
    )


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
    return replace(statistic, weighted=form, rate=None if statistic.is_python else 0.5)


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

    def influence(self, *arrays: Floats) -> Floats:
        """By the chain rule, without the quantiles and the statistics inside other statistics."""
        values: dict[Node, Floats] = {n: _on_samples(n, *arrays) for n in outermost(self.tree)}
        total = np.zeros(arrays[0].shape)
        for node in outermost(self.tree):
            form = node.statistic.weighted
            assert isinstance(form, WeightedForm)
            if (own := form.influence(*_arguments(node, *arrays), arrays[-1])) is not None:
                step = _STEP * (own.std(axis=-1, keepdims=True) + np.abs(values[node]))
                total += own * np.nan_to_num(self._slope(values, node, step))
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
