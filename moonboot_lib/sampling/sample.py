"""The complete rows of the columns in use, as numbers."""

import hashlib
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from moonboot_lib._support.arrays import Floats, Rows
from moonboot_lib._support.lazy import lazy
from moonboot_lib.errors import InputError
from moonboot_lib.sampling.data import as_data
from moonboot_lib.sampling.designs import Design, IndependentRows
from moonboot_lib.sampling.designs.design import ROWS_NAMED, rows_in_words
from moonboot_lib.sampling.designs.survey import Survey
from moonboot_lib.warning import AnalysisWarning, Fix

# Squares and products of values within these limits neither overflow nor vanish.
LARGEST_VALUE = 1e100
SMALLEST_RANGE = 1e-100


@dataclass(frozen=True, eq=False)
class Sample:
    """The complete rows of the data. `columns` is shaped (columns, rows) and is read-only."""

    columns: Floats
    names: tuple[str, ...]
    n_dropped: int = 0
    first_dropped: tuple[str, ...] = ()
    """What the first rows that were left out are called."""
    collected: Design | None = None
    """How the rows were collected, if not independently."""
    index: pd.Index | None = field(default=None, repr=False)
    """What the rows are called: a frame's index labels, otherwise their places from 1."""
    n_filtered: int = 0
    """How many rows a filter left out."""
    warnings: tuple[AnalysisWarning, ...] = ()
    """What the table that it came from gave cause for."""
    possible_designs: tuple[Fix, ...] = ()
    """What that table offers, should the rows turn out to be dependent."""
    columns_read: tuple[str, ...] = ()
    """That table's columns on which the statistic, the filter, the groups and the design drew."""
    labels_read: tuple[str, ...] = ()
    """Those of them that were used as labels or dates, and nowhere as numbers."""
    row_word: str = ""
    """If `index` counts within a file, what it counts: "line" or "row"."""
    labels: tuple[str, ...] | None = field(default=None, repr=False)
    """Each row's cell in the column that the setting `label` names."""
    times: tuple[str, Floats] | None = field(default=None, repr=False)
    """If no design is named and the table has times: their column, and a number for each row
    that sorts as they do. It is NaN where the time is missing."""

    @property
    def n(self) -> int:
        return int(self.columns.shape[1])

    @lazy
    def design(self) -> Design:
        return self.collected or IndependentRows(self.n)

    @property
    def weights(self) -> Floats | None:
        """A survey's. They are no column: the resampler hands them to the statistic."""
        return self.design.weights

    def as_independent_rows(self) -> "Sample":
        """Without clusters, strata or order. The weights stay, as the estimate rests on them."""
        weights = self.weights
        return replace(self, collected=None if weights is None else Survey.of_rows(weights))

    def take(self, rows: Rows) -> "Sample":
        """A subsample as a data set of its own."""
        rows = np.sort(rows) if self.design.is_ordered else rows
        columns = self.columns.take(rows, axis=1)
        columns.flags.writeable = False
        return Sample(columns, self.names, collected=self.design.take(rows))

    def row_names(self, places: NDArray[np.intp]) -> tuple[str, ...]:
        return tuple(map(str, places + 1 if self.index is None else self.index[places]))

    def name_rows(self, places: NDArray[np.intp]) -> str:
        """For a message: "rows 139, 60", or "lines 139, 60 of the file"."""
        names = self.row_names(places[:ROWS_NAMED])
        distinct = tuple(dict.fromkeys(names))  # counts repeat a row
        return rows_in_words(distinct, len(places) - len(names) + len(distinct), self.row_word)

    @property
    def dropped_rows(self) -> str:
        """Those that were left out, in the same words."""
        return rows_in_words(self.first_dropped, self.n_dropped, self.row_word)

    @lazy
    def digest(self) -> str:
        """Changes with any value, name, design or dropped row: a safe cache key."""
        about = (self.columns.shape, self.names, self.n_dropped, self.first_dropped)
        origin = (
            self.design.digest,
            self.n_filtered,
            self.warnings,
            self.possible_designs,
            self.columns_read,
            self.labels_read,
            self.row_word,
            self.labels,
            self.times and self.times[0],
        )
        content = hashlib.sha256(repr((about, origin)).encode())
        content.update(self.columns.data)
        if self.times is not None:
            content.update(self.times[1].data)
        if isinstance(self.index, pd.RangeIndex):
            content.update(repr(self.index).encode())
        elif self.index is not None:
            content.update(pd.util.hash_pandas_object(self.index).to_numpy().data)
        return content.hexdigest()


def as_sample(data: Any) -> Sample:
    """All columns, as independent rows."""
    if isinstance(data, Sample):
        return data
    table = as_data(data)
    columns = np.array([table.column(name).numbers for name in table.names])
    origin = {"warnings": table.warnings, "row_word": table.row_word}
    return complete_rows(columns, table.names, table.index, None, **origin)[0]


def complete_rows(
    columns: Floats,
    names: tuple[str, ...],
    index: pd.Index,
    incomplete: NDArray[np.bool_] | None = None,
    **origin: Any,
) -> tuple[Sample, NDArray[np.bool_] | slice]:
    """The sample, and which rows it holds. Those `incomplete` elsewhere are left out too."""

    def first_rows(where: Any) -> tuple[str, ...]:
        return tuple(map(str, index[np.flatnonzero(where)].unique()[:ROWS_NAMED]))

    kept: NDArray[np.bool_] | slice = slice(None)
    if np.isfinite(columns).all() and (incomplete is None or not incomplete.any()):
        sample = Sample(np.ascontiguousarray(columns), names, index=index, **origin)
    else:
        for column, name in zip(columns, names, strict=True):
            if (infinite := np.isinf(column)).any():
                first = rows_in_words(first_rows(infinite)[:1], 1, origin.get("row_word", ""))
                raise InputError(
                    f"Column '{name}' holds infinite values ({infinite.sum():,}; first in "
                    f"{first}). Remove those rows, or mark them as missing."
                )
        dropped = np.isnan(columns).any(axis=0) | (False if incomplete is None else incomplete)
        if dropped.all():
            raise InputError(
                "No row is complete: each has a value that is missing or not a number."
            )
        kept = np.asarray(~dropped)
        complete = np.ascontiguousarray(columns[:, kept])
        sample = Sample(
            complete, names, int(dropped.sum()), first_rows(dropped), index=index[kept], **origin
        )
    _check_magnitudes(sample)
    sample.columns.flags.writeable = False
    return sample, kept


def _check_magnitudes(sample: Sample) -> None:
    for column, name in zip(sample.columns, sample.names, strict=True):
        low, high = float(column.min()), float(column.max())
        if max(high, -low) > LARGEST_VALUE or 0 < high - low < SMALLEST_RANGE:
            raise InputError(
                f"Column '{name}' runs from {low:g} to {high:g}. Change its unit: values must stay "
                f"below {LARGEST_VALUE:g} in size, and span at least {SMALLEST_RANGE:g}."
            )
