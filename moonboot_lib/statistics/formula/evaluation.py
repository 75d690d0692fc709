"""A formula as a statistic: on batches of samples, and on the catalogue's kernels."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from moonboot_lib._support.arrays import Floats, Rows, Sizes
from moonboot_lib.statistics.catalogue import CATALOGUE
from moonboot_lib.statistics.formula.parser import parse
from moonboot_lib.statistics.formula.tree import (
    Column,
    Node,
    RowCount,
    Summary,
    calculate,
    finite_or_nan,
)
from moonboot_lib.statistics.kernels.evaluators import plainly
from moonboot_lib.statistics.statistic import Evaluator, Statistic

_LARGEST_FOR_KERNELS = 1e100  # running sums of squares must not overflow


def from_formula(text: str) -> Statistic:
    tree = parse(text)
    if isinstance(tree, Summary) and tree.is_on_plain_columns and _is_built_in(tree.statistic):
        return tree.statistic
    formula = Formula(" ".join(text.split()), tree)
    used = [node.statistic for node in tree.walk() if isinstance(node, Summary)]
    return Statistic(
        formula.text,
        formula.text,
        "A formula.",
        formula,
        formula.kernel,
        columns=1 + max(node.index for node in tree.walk() if isinstance(node, Column)),
        smallest_m=max(statistic.smallest_m for statistic in used),
        needs_shuffle=any(statistic.needs_shuffle for statistic in used),
        is_python=any(statistic.is_python for statistic in used),
    )


def _is_built_in(statistic: Statistic) -> bool:
    # An added function takes any number of columns, so only its formula says which it gets.
    return statistic.name in CATALOGUE and not statistic.is_python


@dataclass(frozen=True)
class Formula:
    """The batch function of a formula."""

    text: str
    tree: Node = field(compare=False, repr=False)

    def __call__(self, *columns: Floats) -> Floats:
        return _on_samples(self.tree, columns)[..., 0]

    def kernel(self, *columns: Floats) -> Evaluator:
        evaluators = {node: _evaluator(node, columns) for node in _outermost(self.tree)}

        def evaluate(rows: Rows, sizes: Sizes) -> Floats:
            def value_of(node: Node) -> Floats | Sizes:
                return finite_or_nan(evaluators[node](rows, sizes)) if node in evaluators else sizes

            return calculate(self.tree, value_of)

        return evaluate

    def combine(self, value_of: Callable[[Statistic], float | None]) -> float | None:
        """The formula's value, given that of each statistic in it; None if that does not fix it."""

        def value_or_nan(node: Node) -> float:
            if not (isinstance(node, Summary) and node.is_on_plain_columns):
                return math.nan
            value = value_of(node.statistic)
            return math.nan if value is None else value

        combined = float(calculate(self.tree, value_or_nan))
        return None if math.isnan(combined) else combined


def _on_samples(node: Node, columns: tuple[Floats, ...]) -> Floats:
    """Keeps the axis of rows, with length 1 for what is one number per sample."""

    def value_of(leaf: Node) -> Floats | int:
        if isinstance(leaf, Column):
            return columns[leaf.index]
        if isinstance(leaf, Summary):
            arguments = [_on_samples(argument, columns) for argument in leaf.arguments]
            return _summarise(leaf.statistic, arguments)[..., np.newaxis]
        return int(columns[0].shape[-1])

    return calculate(node, value_of)


def _summarise(statistic: Statistic, arguments: list[Floats]) -> Floats:
    # Sorting would move a NaN to the end, and a median would then pass over it.
    defined = ~np.any([np.isnan(argument).any(axis=-1) for argument in arguments], axis=0)
    values = np.full(defined.shape, np.nan)
    if defined.any():
        with np.errstate(all="ignore"):
            values[defined] = statistic.function(*(argument[defined] for argument in arguments))
    return finite_or_nan(values)


def _outermost(node: Node) -> Iterator[Summary]:
    if isinstance(node, Summary):
        yield node
    else:
        for argument in node.arguments:
            yield from _outermost(argument)


def _evaluator(summary: Summary, columns: tuple[Floats, ...]) -> Evaluator:
    """The statistic's own kernel, if each row's value can be worked out once for all samples."""
    inner = [node for argument in summary.arguments for node in argument.walk()]
    if summary.statistic.kernel and not any(isinstance(n, Summary | RowCount) for n in inner):
        arguments = [np.array(_on_samples(argument, columns)) for argument in summary.arguments]
        if all((np.abs(argument) <= _LARGEST_FOR_KERNELS).all() for argument in arguments):
            for argument in arguments:
                argument.flags.writeable = False  # as the data are: no second compilation
            return summary.statistic.kernel(*arguments)
    return plainly(lambda *drawn: _on_samples(summary, drawn)[..., 0], *columns)
