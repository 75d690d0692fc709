"""Subsamples as DataFrames, for a function that asks for them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from moonboot_lib._support.arrays import Floats
from moonboot_lib.errors import InputError
from moonboot_lib.sampling.cells import is_numeric
from moonboot_lib.selection.names import TableScope
from moonboot_lib.statistics import Statistic
from moonboot_lib.statistics.python_function import Caller, with_caller


@dataclass(frozen=True, eq=False)
class _Column:
    name: str
    cells: Any = None
    """Its cells, if it is drawn as places among them."""

    def of(self, values: Floats) -> Any:
        return values.copy() if self.cells is None else self.cells.take(values.astype(np.intp))


@dataclass(frozen=True, eq=False)
class _Frames:
    columns: tuple[_Column, ...]

    def __call__(self, sample: Floats) -> pd.DataFrame:
        each = zip(self.columns, sample.T, strict=True)
        return pd.DataFrame({column.name: column.of(values) for column, values in each}, copy=False)


def bind_frames(
    statistic: Statistic, scope: TableScope, names: Sequence[str]
) -> tuple[Statistic, Floats]:
    """The statistic that gets these columns as a DataFrame, and the numbers that stand for them."""
    columns, values = zip(*(_as_numbers(scope, name) for name in names), strict=True)
    return _taking(statistic, columns), np.array(values)


def taking_numbers_as_frames(statistic: Statistic, names: Sequence[str]) -> Statistic:
    return _taking(statistic, tuple(map(_Column, names)))


def _taking(statistic: Statistic, columns: tuple[_Column, ...]) -> Statistic:
    if not isinstance(statistic.function, Caller):
        raise InputError("as_frame is for a Python function. A formula names its columns itself.")
    return with_caller(statistic, to_frame=_Frames(columns))


def _as_numbers(scope: TableScope, name: str) -> tuple[_Column, Floats]:
    """A missing value stays, and drops no row: only the function knows which columns it reads."""
    if name not in scope.data.names:  # an expression
        return _Column(name), scope.values(name)
    cells = pd.Series(scope.data[name])
    if cells.dtype == np.float16:  # pandas cannot index or sort it
        cells = cells.astype(np.float32)
    if not is_numeric(cells) or (cells.is_monotonic_increasing and cells.is_unique):
        # Labels, dates or row numbers. In their own order, the checks would see a trend in them.
        order = np.random.default_rng(0).permutation(len(cells))
        return _Column(name, cells.array.take(np.argsort(order))), order.astype(float)
    if cells.dtype == np.float64 and np.isfinite(cells).all():
        return _Column(name), cells.to_numpy()
    codes, distinct = pd.factorize(cells, sort=True, use_na_sentinel=False)
    return _Column(name, distinct.astype(cells.dtype).array), codes.astype(float)
