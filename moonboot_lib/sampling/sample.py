"""The complete rows of the columns in use, as numbers."""

import hashlib
from dataclasses import dataclass, field, fields, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from moonboot_lib._support import Floats, Rows, lazy
from moonboot_lib.sampling.data import rows_in_words
from moonboot_lib.sampling.designs import Design, IndependentRows
from moonboot_lib.sampling.designs.survey import Survey
from moonboot_lib.warning import AnalysisWarning, Fix


@dataclass(frozen=True, eq=False)
class Sample:
    """The complete rows of the data. `columns` is shaped (columns, rows) and is read-only."""

    columns: Floats
    names: tuple[str, ...]
    n_dropped: int = 0
    dropped_rows: str = ""
    """Those that were left out, in words."""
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
        if self.weights is None:
            return replace(self, collected=None)
        units, one_stratum = np.arange(self.n), np.zeros(self.n, np.int32)
        return replace(self, collected=Survey(self.weights, units, one_stratum, np.array([self.n])))

    def take(self, rows: Rows) -> "Sample":
        """A subsample as a data set of its own."""
        rows = np.sort(rows) if self.design.is_ordered else rows
        columns = self.columns.take(rows, axis=1)
        columns.flags.writeable = False
        return Sample(columns, self.names, collected=self.design.take(rows))

    def row_names(self, places: NDArray[np.intp]) -> tuple[str, ...]:
        return tuple(map(str, self._index_at(places)))

    def name_rows(self, places: NDArray[np.intp]) -> str:
        return rows_in_words(self._index_at(places), self.row_word)

    def _index_at(self, places: NDArray[np.intp]) -> pd.Index:
        return pd.Index(places + 1) if self.index is None else self.index[places]

    @lazy
    def digest(self) -> str:
        """Changes with anything that a draw or a warning depends on: a safe cache key."""
        own = (getattr(self, f.name) for f in fields(self) if f.name not in ("collected", "times"))
        of_the_design = self.design.name, *vars(self.design).values()
        content = hashlib.sha256(repr(self.columns.shape).encode())
        for value in (*own, *(self.times or ()), *of_the_design):
            content.update(_as_bytes(value))
        return content.hexdigest()


def _as_bytes(value: object) -> bytes | memoryview:
    """The `repr` of an array would show only its ends."""
    if isinstance(value, pd.Index) and not isinstance(value, pd.RangeIndex):
        value = pd.util.hash_pandas_object(value).to_numpy()
    if isinstance(value, np.ndarray):
        return np.ascontiguousarray(value).data
    return f"{value!r};".encode()
