"""The columns of a Python function: any number of them, with labels handed over as text."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from moonboot_lib._support.arrays import Floats
from moonboot_lib.errors import InputError
from moonboot_lib.selection import terms
from moonboot_lib.selection.names import TableScope
from moonboot_lib.settings import Settings
from moonboot_lib.statistics.formula.tree import Column, Node, Summary
from moonboot_lib.statistics.python_function import Caller, with_caller, with_weights
from moonboot_lib.statistics.statistic import Statistic

Bound = tuple[Statistic, tuple[str, ...], Floats]


def bind_function(statistic: Statistic, scope: TableScope, names: Sequence[str]) -> Bound:
    """For a function whose columns were chosen apart from it."""
    return _bound(statistic, scope, names, [Column((), -1, name) for name in names])


def bind_call(text: str, tree: Node, scope: TableScope, settings: Settings) -> Bound | None:
    """For a formula that is one call of a function, such as `effect(log(wage), trained, site)`.

    Unlike a call inside a longer formula, it may take labels and return several values.
    """
    written = terms.arguments_of(text)
    is_call = isinstance(tree, Summary) and tree.is_on_fixed_values and written is not None
    for node in tree.walk():
        if (
            isinstance(node, Summary)
            and node.statistic.for_sample
            and not (node is tree and is_call)
        ):
            raise InputError(
                f"{node.statistic.name} gives several values, so it cannot be part of a longer "
                "formula. Write it by itself, on columns or expressions of each row."
            )
    if not (isinstance(tree, Summary) and written and is_call and _needs_own_columns(tree)):
        return None
    statistic = (settings.weights is not None and with_weights(tree.statistic)) or tree.statistic
    if statistic.columns not in (None, len(written)):
        needed = ", ".join(role.label for role in statistic.roles)
        raise InputError(f"Give {statistic.name} a column for each of its arguments: {needed}.")
    names = [
        node.name if isinstance(node, Column) else each
        for node, each in zip(tree.arguments, written, strict=True)
    ]
    statistic, _, columns = _bound(statistic, scope, names, tree.arguments)
    terms.check_defined(names, tree.arguments, columns, scope, settings.where)
    if statistic.is_python:  # its name alone would not say which columns it gets
        statistic = replace(statistic, name=text.strip())
    return statistic, tuple(names), columns


def _needs_own_columns(call: Summary) -> bool:
    """A listed statistic of plain columns is bound as any other."""
    plain = {node.name for node in call.arguments if isinstance(node, Column)}
    has_outputs = call.statistic.for_sample is not None
    return call.statistic.is_python or (has_outputs and len(plain) < len(call.arguments))


def _bound(
    statistic: Statistic, scope: TableScope, names: Sequence[str], nodes: Sequence[Node]
) -> Bound:
    caller = statistic.function if isinstance(statistic.function, Caller) else None
    columns: list[Floats] = []
    cells: list[np.ndarray | None] = []
    for name, node in zip(names, nodes, strict=True):
        column = scope.column_of(node)
        if not (caller and column and column.holds_text and column.yes_or_no is None):
            columns.append(scope.values(name) if isinstance(node, Column) else scope.evaluate(node))
            cells.append(None)
            continue
        if len(names) > 1 and not caller.takes_columns:
            raise InputError(
                f"Column '{name}' holds labels, which do not fit into one array with other "
                f"columns. Give {caller.name} an argument for each column."
            )
        labels = scope.labels(name)
        # The rows draw places among the cells. In their own order, the checks would see a trend.
        order = np.random.default_rng(0).permutation(len(labels))
        columns.append(np.where(labels.isna(), np.nan, order))
        cells.append(labels.to_numpy(dtype=object)[np.argsort(order)])
    if any(each is not None for each in cells):
        statistic = with_caller(statistic, cells=tuple(cells))
    return statistic, tuple(names), np.array(columns)
