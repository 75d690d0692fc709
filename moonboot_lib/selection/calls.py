"""The columns of a Python function: any number of them, as arrays or as a DataFrame.

A sample holds only numbers. So for labels it holds places among their cells, which the function's
caller turns back into the cells.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from moonboot_lib._support import Floats
from moonboot_lib.errors import InputError
from moonboot_lib.selection import terms
from moonboot_lib.selection.names import Binding, TableScope
from moonboot_lib.settings import Settings
from moonboot_lib.statistics.formula.tree import Column, Node, Summary
from moonboot_lib.statistics.python_function import Caller, with_caller, with_weights
from moonboot_lib.statistics.statistic import Statistic


def bind_call(text: str, tree: Node, scope: TableScope, settings: Settings) -> Binding | None:
    """For a formula that is one call of a function, such as `effect(log(wage), trained, site)`.

    Unlike a call inside a longer formula, it may take labels and return several values.
    """
    written = terms.arguments_of(text) or []
    call = tree if written and isinstance(tree, Summary) and tree.is_on_fixed_values else None
    for node in tree.walk():
        if isinstance(node, Summary) and node.statistic.for_sample and node is not call:
            raise InputError(
                f"{node.statistic.name} gives several values, so it cannot be part of a longer "
                "formula. Write it by itself, on columns or expressions of each row."
            )
    if call is None or not _needs_own_columns(call):
        return None
    statistic = (settings.weights is not None and with_weights(call.statistic)) or call.statistic
    if statistic.columns not in (None, len(written)):
        needed = ", ".join(role.label for role in statistic.roles)
        raise InputError(f"Give {statistic.name} a column for each of its arguments: {needed}.")
    names = [
        node.name if isinstance(node, Column) else each
        for node, each in zip(call.arguments, written, strict=True)
    ]
    statistic, _, columns = bind_columns(statistic, scope, names, call.arguments)
    terms.check_defined(names, call.arguments, columns, scope, settings.where)
    if statistic.is_python:  # its name alone would not say which columns it gets
        statistic = replace(statistic, name=text.strip())
    return Binding(statistic, tuple(names), columns)


def _needs_own_columns(call: Summary) -> bool:
    """A listed statistic of plain columns is bound as any other."""
    plain = {node.name for node in call.arguments if isinstance(node, Column)}
    has_outputs = call.statistic.for_sample is not None
    return call.statistic.is_python or (has_outputs and len(plain) < len(call.arguments))


def bind_columns(
    statistic: Statistic, scope: TableScope, names: Sequence[str], nodes: Sequence[Node]
) -> Binding:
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
        places, shuffled = _as_places(labels.to_numpy(dtype=object))
        columns.append(np.where(labels.isna(), np.nan, places))
        cells.append(shuffled)
    if any(each is not None for each in cells):
        statistic = with_caller(statistic, cells=tuple(cells))
    return Binding(statistic, tuple(names), np.array(columns))


def _as_places(cells: Any) -> tuple[Floats, Any]:
    """Each row's place among the cells, shuffled: in their order, the checks would see a trend."""
    places = np.random.default_rng(0).permutation(len(cells))
    return places.astype(float), cells.take(np.argsort(places))


def bind_frames(statistic: Statistic, scope: TableScope, wanted: Sequence[str]) -> Binding:
    """For a function that takes these columns as a DataFrame."""
    if not isinstance(statistic.function, Caller):
        raise InputError("as_frame is for a Python function. A formula names its columns itself.")
    names = tuple(map(scope.term, wanted))
    columns, cells = zip(*(_for_a_frame(scope, name) for name in names), strict=True)
    statistic = with_caller(statistic, to_frame=partial(_as_frame, names, cells))
    return Binding(statistic, names, np.array(columns))


def _for_a_frame(scope: TableScope, name: str) -> tuple[Floats, Any]:
    """The numbers that stand for a column, and its cells if those are places among them.

    A missing value stays, and drops no row: only the function knows which columns it reads.
    """
    if name not in scope.data.names:  # an expression
        return scope.values(name), None
    column = scope.data.column(name)
    cells = pd.Series(column.cells)
    if cells.dtype == np.float16:  # pandas cannot index or sort it
        cells = cells.astype(np.float32)
    if not column.is_numeric or (cells.is_monotonic_increasing and cells.is_unique):
        return _as_places(cells.array)  # labels, dates or row numbers
    if cells.dtype == np.float64 and np.isfinite(cells).all():
        return cells.to_numpy(), None
    codes, distinct = pd.factorize(cells, sort=True, use_na_sentinel=False)
    return codes.astype(float), distinct.astype(cells.dtype).array


def _as_frame(names: Sequence[str], cells: Sequence[Any], sample: Floats) -> pd.DataFrame:
    columns = {
        name: values.copy() if own is None else own.take(values.astype(np.intp))
        for name, own, values in zip(names, cells, sample.T, strict=True)
    }
    return pd.DataFrame(columns, copy=False)
