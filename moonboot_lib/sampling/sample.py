"""From a list, array, Series or DataFrame to clean columns of numbers."""

import hashlib
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from moonboot_lib._support.arrays import Floats, Rows
from moonboot_lib._support.lazy import lazy
from moonboot_lib.errors import InputError
from moonboot_lib.sampling.designs import Design, IndependentRows

# Squares and products of values within these limits neither overflow nor vanish.
LARGEST_VALUE = 1e100
SMALLEST_RANGE = 1e-100
_ROWS_NAMED = 5


@dataclass(frozen=True, eq=False)
class Sample:
    """The complete rows of the data. `columns` is shaped (columns, rows) and is read-only."""

    columns: Floats
    names: tuple[str, ...]
    n_dropped: int = 0
    first_dropped: tuple[str, ...] = ()
    """A frame's index labels for the first rows left out; otherwise their places, from 1."""
    collected: Design | None = None
    """How the rows were collected, if not independently."""

    @lazy
    def design(self) -> Design:
        return self.collected or IndependentRows(self.n)

    def take(self, rows: Rows) -> "Sample":
        """A subsample as a data set of its own."""
        rows = np.sort(rows) if self.design.is_ordered else rows
        columns = self.columns.take(rows, axis=1)
        columns.flags.writeable = False
        return Sample(columns, self.names, collected=self.design.take(rows))

    @property
    def n(self) -> int:
        return int(self.columns.shape[1])

    @lazy
    def digest(self) -> str:
        """Changes with any value, name or dropped row: a safe cache key."""
        about = (
            self.columns.shape,
            self.names,
            self.n_dropped,
            self.first_dropped,
            self.design.digest,
        )
        content = hashlib.sha256(repr(about).encode())
        content.update(self.columns.data)
        return content.hexdigest()


def as_sample(data: Any) -> Sample:
    """Drop incomplete rows, and refuse what cannot be analysed."""
    if isinstance(data, Sample):
        return data
    columns, names, labels = _columns_of(data)
    if columns.size == 0:
        raise InputError("The data are empty.")
    if np.isfinite(columns).all():
        sample = Sample(columns, names)
    else:
        sample = _complete_rows(columns, names, labels)
    _check_magnitudes(sample)
    sample.columns.flags.writeable = False
    return sample


def _columns_of(data: Any) -> tuple[Floats, tuple[str, ...], pd.Index | None]:
    if isinstance(data, pd.Series):
        data = data.to_frame("x" if data.name is None else data.name)
    if isinstance(data, pd.DataFrame):
        names = tuple(str(name) for name in data.columns)
        columns = [_numbers(data.iloc[:, i], name) for i, name in enumerate(names)]
        return np.array(columns, dtype=float), names, data.index
    array = _as_array(data)
    names = ("x", "y")[: len(array)]
    if len(array) > 2:
        names = tuple(f"x{i + 1}" for i in range(len(array)))
    if array.dtype.kind in "biuf":
        return np.array(np.ma.filled(array.astype(float), np.nan), order="C"), names, None
    columns = [_numbers(pd.Series(c), name) for c, name in zip(array, names, strict=True)]
    return np.array(columns, dtype=float), names, None


def _as_array(data: Any) -> np.ndarray[Any, Any]:
    """Shaped (columns, rows)."""
    try:
        array = data if isinstance(data, np.ma.MaskedArray) else np.asarray(data)
    except ValueError as error:
        raise InputError("The rows of the data differ in length.") from error
    if array.ndim not in (1, 2):
        shape = f"an array of {array.ndim} dimensions" if array.ndim else type(data).__name__
        raise InputError(
            f"The data must be a list, array, Series or DataFrame with one row per observation, "
            f"not {shape}."
        )
    is_scipy_style = isinstance(data, tuple) and array.ndim == 2 and len(array) <= 2
    return array if is_scipy_style else np.atleast_2d(array.T)


def _numbers(column: pd.Series, name: str) -> Floats:
    if column.dtype.kind in "mMc":
        kind = "complex numbers" if column.dtype.kind == "c" else "dates or times"
        raise InputError(f"Column '{name}' holds {kind}. Convert them to plain numbers first.")
    if column.dtype.kind in "biuf":
        return column.to_numpy(dtype=float, na_value=np.nan)
    cells = column.astype(object)
    numbers = np.array([_number(cell) for cell in cells], dtype=float)
    stray = cells[np.isnan(numbers) & cells.notna().to_numpy()]
    if 2 * len(stray) > cells.notna().sum():
        raise InputError(f"Column '{name}' holds text, such as {stray.iloc[0]!r:.40}, not numbers.")
    return numbers


def _number(cell: Any) -> float:
    try:
        return float(cell)
    except OverflowError:
        return np.inf
    except (TypeError, ValueError):
        return np.nan


def _complete_rows(columns: Floats, names: tuple[str, ...], labels: pd.Index | None) -> Sample:
    def first_rows(where: Any) -> tuple[str, ...]:
        places = np.flatnonzero(where)[:_ROWS_NAMED]
        return tuple(str(row) for row in (places + 1 if labels is None else labels[places]))

    for column, name in zip(columns, names, strict=True):
        if (infinite := np.isinf(column)).any():
            raise InputError(
                f"Column '{name}' holds infinite values ({infinite.sum():,}; first in row "
                f"{first_rows(infinite)[0]}). Remove those rows, or mark them as missing."
            )
    incomplete = np.isnan(columns).any(axis=0)
    if incomplete.all():
        raise InputError("No row is complete: each has a value that is missing or not a number.")
    kept = np.ascontiguousarray(columns[:, ~incomplete])
    return Sample(kept, names, int(incomplete.sum()), first_rows(incomplete))


def _check_magnitudes(sample: Sample) -> None:
    for column, name in zip(sample.columns, sample.names, strict=True):
        low, high = float(column.min()), float(column.max())
        if max(high, -low) > LARGEST_VALUE or 0 < high - low < SMALLEST_RANGE:
            raise InputError(
                f"Column '{name}' runs from {low:g} to {high:g}. Change its unit: values must stay "
                f"below {LARGEST_VALUE:g} in size, and span at least {SMALLEST_RANGE:g}."
            )
