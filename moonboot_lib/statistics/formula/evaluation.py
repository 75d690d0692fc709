"""A formula as a statistic: on batches of samples, and on the catalogue's kernels."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import pairwise

import numpy as np

from moonboot_lib._support import Floats, Rows, Sizes
from moonboot_lib.statistics.catalogue import CATALOGUE
from moonboot_lib.statistics.exact import Count, OrderStatistic
from moonboot_lib.statistics.formula.chain_rule import is_smooth, linearised
from moonboot_lib.statistics.formula.parser import parse
from moonboot_lib.statistics.formula.tree import (
    Column,
    Node,
    Summary,
    at_size,
    calculate,
    depends_on_size,
    finite_or_nan,
    outermost,
)
from moonboot_lib.statistics.influence import Influence, Linearised
from moonboot_lib.statistics.kernels.evaluators import Evaluator, plainly
from moonboot_lib.statistics.statistic import Statistic

_LARGEST_FOR_KERNELS = 1e100  # running sums of squares must not overflow


def from_formula(text: str) -> Statistic:
    return from_tree(text, parse(text))


def from_tree(text: str, tree: Node) -> Statistic:
    """One catalogue call on the plain columns is that entry."""
    if isinstance(tree, Summary) and tree.is_on_plain_columns and _is_built_in(tree.statistic):
        return tree.statistic
    text = text.strip() if any(map(text.count, "`\"'")) else " ".join(text.split())
    formula = Formula(text, tree)
    used = [node.statistic for node in tree.walk() if isinstance(node, Summary)]
    return Statistic(
        text,
        text,
        "A formula.",
        formula,
        formula.kernel,
        columns=1 + max(node.index for node in tree.walk() if isinstance(node, Column)),
        smallest_m=max(statistic.smallest_m for statistic in used),
        needs_shuffle=any(statistic.needs_shuffle for statistic in used),
        is_python=any(statistic.is_python for statistic in used),
        suits_series=all(statistic.suits_series for statistic in used),
        exact=formula.exact,
        prefers_exact=all(statistic.prefers_exact for statistic in used),
        influence=_influence(formula),
    )


def _influence(formula: "Formula") -> Influence | None:
    tree = at_size(formula.tree, 1)
    if not is_smooth(tree):
        return None
    parts = [node.statistic.influence for node in tree.walk() if isinstance(node, Summary)]
    return Influence(
        formula.influence,
        formula.influence_kernel,
        is_bounded=all(part and part.is_bounded for part in parts),
        is_quadratic=any(part and part.is_quadratic for part in parts),
    )


def _is_built_in(statistic: Statistic) -> bool:
    # An added function takes any number of columns, so only its formula says which it gets.
    return statistic.name in CATALOGUE and not statistic.is_python


@dataclass(frozen=True)
class Formula:
    """The batch function of a formula."""

    text: str
    tree: Node = field(compare=False, repr=False)

    @property
    def letters(self) -> dict[str, str]:
        """The columns that x and y stand for, where the formula uses these and has a table."""
        columns = (node for node in self.tree.walk() if isinstance(node, Column))
        return dict(sorted((node.letter, node.name) for node in columns if node.letter))

    def __call__(self, *columns: Floats) -> Floats:
        return _on_samples(self.tree, columns)[..., 0]

    def kernel(self, *columns: Floats) -> Evaluator:
        tree = at_size(self.tree, len(columns[0])) if depends_on_size(self.tree) else self.tree
        evaluators = {node: _evaluator(node, columns) for node in outermost(tree)}

        def evaluate(rows: Rows, sizes: Sizes) -> Floats:
            def value_of(node: Node) -> Floats | Sizes:
                return finite_or_nan(evaluators[node](rows, sizes)) if node in evaluators else sizes

            if tree is not self.tree and sizes.shape == (1,) and rows.shape == (1, len(columns[0])):
                # As written, a count of all rows is whole, which n times their mean need not be.
                return self(*(column[rows] for column in columns))[:, np.newaxis]
            return calculate(tree, value_of)

        return evaluate

    def influence(self, *columns: Floats) -> Floats:
        return linearised(at_size(self.tree, columns[0].shape[-1]), columns, {})[1]

    def influence_kernel(self, *columns: Floats) -> Linearised:
        tree = at_size(self.tree, len(columns[0]))
        parts: dict[Node, Linearised] = {}
        for node in outermost(tree):
            influence, arguments = node.statistic.influence, _for_a_kernel(node, columns)
            if influence is None or arguments is None:
                whole = Influence(lambda *drawn: linearised(tree, drawn, {})[1])
                return whole.on_subsamples(Formula(self.text, tree), *columns)
            parts[node] = influence.on_subsamples(node.statistic.function, *arguments)
        return lambda rows, counts: linearised(
            tree, (), {node: part(rows, counts) for node, part in parts.items()}
        )

    def calls(self, *columns: Floats) -> Iterator[tuple[Statistic, list[Floats]]]:
        """Each statistic in the formula that says what its columns are, with the values it gets."""
        for node in self.tree.walk():
            if isinstance(node, Summary) and node.statistic.roles:
                yield node.statistic, arguments_of(node, columns)

    def tails(self, *columns: Floats) -> Iterator[tuple[Statistic, Floats]]:
        """Each quantile and tail mean in the formula, with the values it gets."""
        for node in outermost(self.tree):
            if (influence := node.statistic.influence) and influence.quantile is not None:
                yield node.statistic, arguments_of(node, columns)[0]

    def of_its_one_statistic(
        self, n: int, low: float, high: float
    ) -> Callable[[Floats], Floats] | None:
        """The formula as a function of that, if it rises or falls steadily from `low` to `high`."""
        tree = at_size(self.tree, n)
        first, *others = outermost(tree)
        return None if others or not first.is_on_fixed_values else _if_monotone(tree, low, high)

    def exact(self, *columns: Floats) -> Count | OrderStatistic | None:
        """For a quantile, and for a share however it is written: 100 * sum(x > 3) / n is one."""
        tree = at_size(self.tree, len(columns[0]))
        bases, values = [], []
        for node in outermost(tree):
            if not (node.statistic.exact and node.is_on_fixed_values):
                return None
            arguments = arguments_of(node, columns)
            bases.append(node.statistic.exact(*arguments))
            values.append(arguments[0])
        if isinstance(tree, Summary):
            return bases[0]
        counts = [basis for basis in bases if isinstance(basis, Count)]
        if len(counts) < len(bases) or not all(np.array_equal(*pair) for pair in pairwise(values)):
            return None
        transform = _if_monotone(tree, 0, 1)
        return transform and replace(counts[0], transform=transform)

    def combine(self, value_of: Callable[[Statistic], float | None]) -> float | None:
        """The formula's value, given that of each statistic in it; None if that does not fix it."""

        def value_or_nan(node: Node) -> float:
            if not (isinstance(node, Summary) and node.is_on_plain_columns):
                return math.nan
            value = value_of(node.statistic)
            return math.nan if value is None else value

        combined = float(calculate(self.tree, value_or_nan))
        return None if math.isnan(combined) else combined


def _if_monotone(tree: Node, low: float, high: float) -> Callable[[Floats], Floats] | None:
    """The formula as a function of the one value that all its statistics have."""
    transform = partial(_at_value, tree)
    steps = np.diff(transform(np.linspace(low, high, 1001)))
    return transform if (steps > 0).all() or (steps < 0).all() else None


def _at_value(tree: Node, value: Floats) -> Floats:
    return calculate(tree, lambda _: value)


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
        which = slice(None) if defined.ndim and defined.all() else defined  # a slice copies nothing
        with np.errstate(all="ignore"):
            values[which] = statistic.function(*(argument[which] for argument in arguments))
    return finite_or_nan(values)


def arguments_of(summary: Summary, columns: tuple[Floats, ...]) -> list[Floats]:
    """The values that its statistic gets."""
    return [np.array(_on_samples(argument, columns)) for argument in summary.arguments]


def _evaluator(summary: Summary, columns: tuple[Floats, ...]) -> Evaluator:
    if summary.statistic.kernel and (arguments := _for_a_kernel(summary, columns)):
        return summary.statistic.kernel(*arguments)
    return plainly(Formula("", summary), *columns)


def _for_a_kernel(summary: Summary, columns: tuple[Floats, ...]) -> list[Floats] | None:
    """Its arguments, if each row's value can be worked out once for all samples."""
    if not summary.is_on_fixed_values:
        return None
    arguments = arguments_of(summary, columns)
    if not all((np.abs(argument) <= _LARGEST_FOR_KERNELS).all() for argument in arguments):
        return None
    for argument in arguments:
        argument.flags.writeable = False  # as the data are: no second compilation
    return arguments
