"""Which rows are analysed, and by which design."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from moonboot_lib._support.arrays import Floats
from moonboot_lib._support.lazy import lazy
from moonboot_lib.errors import InputError
from moonboot_lib.sampling.cells import labels_of
from moonboot_lib.sampling.data import as_data, differing_indexes
from moonboot_lib.sampling.given_column import GivenColumn
from moonboot_lib.sampling.sample import Sample, complete_rows
from moonboot_lib.selection import identifiers
from moonboot_lib.selection.binding import bind
from moonboot_lib.selection.frames import taking_numbers_as_frames
from moonboot_lib.selection.names import TableScope, require_column
from moonboot_lib.settings import Settings
from moonboot_lib.statistics import Statistic, get_statistic
from moonboot_lib.statistics.exact import is_yes_no
from moonboot_lib.statistics.formula.parser import parse_per_row
from moonboot_lib.warning import Fix

Places = NDArray[np.intp]


class Selection(NamedTuple):
    """A sample, and the statistic that takes its columns in their order."""

    sample: Sample
    statistic: Statistic


def select(data: Any, settings: Settings) -> Selection:
    if isinstance(data, Selection):
        return data
    if isinstance(data, Sample):
        statistic = _within_bounds(get_statistic(settings.statistic), settings)
        if settings.as_frame:
            statistic = taking_numbers_as_frames(statistic, data.names)
        return Selection(data, statistic)
    rows = TableRows(data, settings)
    return rows.selection(rows.passed)


def _within_bounds(statistic: Statistic, settings: Settings) -> Statistic:
    if settings.bounds is None:
        return statistic
    (low, high), (own_low, own_high) = settings.bounds, statistic.bounds
    return replace(statistic, bounds=(max(low, own_low), min(high, own_high)))


class TableRows:
    """A table that was read once, so that any of its rows can become a sample."""

    def __init__(self, data: Any, settings: Settings, by: str | GivenColumn | None = None) -> None:
        self._data = as_data(data)
        self._scope, self._design = TableScope(self._data), settings.design
        self._own_index = data.index if isinstance(data, pd.Series | pd.DataFrame) else None
        self._taken: list[str] = []
        self.groups = None if by is None else self._labels(by, "by")
        """Each row's group."""
        self.keys = self._keys(getattr(settings, self._design.name, None))
        """Each row's cluster, stratum or time."""
        statistic, self.names, self.columns = bind(self._scope, settings, self._taken)
        self.statistic = _within_bounds(statistic, settings)
        verdicts = self._filter(settings.where)
        self._unknown = np.isnan(verdicts)
        if self.keys is not None:
            self._unknown |= self.keys.isna().to_numpy()
        self.passed: Places = np.flatnonzero(verdicts != 0)
        """The places of the rows that the filter does not leave out."""

    @property
    def columns_read(self) -> tuple[str, ...]:
        used = {*self._scope.columns_read, *self._taken}
        return tuple(name for name in self._data.names if name in used)

    def selection(self, places: Places, marks: Floats | None = None) -> Selection:
        """Of the rows at these rising places. `marks` become one more column."""
        is_all, columns, names = len(places) == self._data.n, self.columns, self.names
        if marks is not None:
            columns, names = np.vstack([columns, marks]), (*names, "group")
        if self._design.is_ordered and self.keys is not None:
            places, is_all = (
                self.keys.iloc[places].sort_values(kind="stable").index.to_numpy(),
                False,
            )
        sample, kept = complete_rows(
            columns if is_all else columns[:, places],
            names,
            self._data.index if is_all else self._data.index[places],
            self._unknown[places],
            n_filtered=self._data.n - len(self.passed),
            warnings=(*self._data.warnings, *self._scope.warnings),
            columns_read=self.columns_read,
        )
        places = places[kept]
        if self.keys is not None:
            sample = replace(sample, collected=self._design.of(self.keys.iloc[places], self._whole))
        else:
            asked = tuple(identifiers.possible_clusters(self._candidates, places, sample.columns))
            designs = (*(fix for warning in asked for fix in warning.fixes), self._as_a_series)
            sample = replace(sample, warnings=(*sample.warnings, *asked), possible_designs=designs)
        return Selection(sample, self.statistic)

    def complete(self, places: Places) -> Places:
        return places[~(self._unknown[places] | np.isnan(self.columns[:, places]).any(axis=0))]

    @lazy
    def _whole(self) -> pd.Series:
        assert self.keys is not None
        passed = np.zeros(self._data.n, dtype=bool)
        passed[self.passed] = True
        return self.keys.mask(passed & (self._unknown | np.isnan(self.columns).any(axis=0)))

    @lazy
    def _candidates(self) -> list[identifiers.Candidate]:
        return list(identifiers.cluster_candidates(self._data, self.columns_read))

    @lazy
    def _as_a_series(self) -> Fix:
        name = identifiers.time_column(self._data) if len(self._data.names) > 1 else None
        if name is None:
            return Fix("Treat the rows as a series in time", {"time": True})
        return Fix(f"Treat the rows as a series in '{name}'", {"time": name})

    def _labels(self, column: str | GivenColumn, role: str) -> pd.Series:
        if isinstance(column, str):
            self._taken.append(name := require_column(self._data, column))
            return labels_of(self._data[name]).rename(name)
        cells = column.cells
        if len(cells) != self._data.n:
            raise InputError(
                f"{role} has {len(cells):,} values, but the data have {self._data.n:,} rows. Give "
                "one column's name, or a label for each row; to use several columns, join them."
            )
        if isinstance(cells, pd.Series) and self._own_index is not None:
            self._scope.warnings += differing_indexes(self._own_index, cells.index)
        name = role if getattr(cells, "name", None) is None else str(pd.Series(cells).name)
        if name != role and len(self._data.names) > 1:
            self._taken.append(name)
        return labels_of(cells).rename(name)

    def _keys(self, column: str | GivenColumn | bool | None) -> pd.Series | None:
        if isinstance(column, bool):
            return pd.Series(np.arange(self._data.n), name="row")
        return (
            None
            if column is None
            else self._design.keys_of(self._labels(column, self._design.name))
        )

    def _filter(self, where: str | None) -> Floats:
        """1 to keep a row, 0 to leave it out, and NaN where a missing value leaves that open."""
        if where is None:
            return np.ones(self._data.n)
        scope = self._scope
        scope.labels_must_occur = True
        scope.letters = scope.letters or dict(zip("xy", self.names, strict=False))
        verdicts = scope.evaluate(parse_per_row(where, scope))
        if not is_yes_no(verdicts[~np.isnan(verdicts)]):
            raise InputError("The filter must be true or false in each row, as mass > 3000 is.")
        if not (verdicts == 1).any():
            raise InputError(f"None of the {self._data.n:,} rows passes the filter {where:.200}.")
        return verdicts
