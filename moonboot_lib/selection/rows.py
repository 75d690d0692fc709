"""Which rows are analysed, and by which design."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from moonboot_lib._support import Floats, lazy
from moonboot_lib.errors import InputError
from moonboot_lib.sampling.cells import TableColumn, label_text
from moonboot_lib.sampling.data import GivenColumn, Places, as_data, differing_indexes
from moonboot_lib.sampling.sample import Sample
from moonboot_lib.selection.amounts import counts_of, weights_of
from moonboot_lib.selection.binding import bind, values_without_partners
from moonboot_lib.selection.identifiers import DesignHints
from moonboot_lib.selection.names import TableScope, require_column
from moonboot_lib.selection.parts import Parts
from moonboot_lib.settings import Settings
from moonboot_lib.statistics import Statistic
from moonboot_lib.statistics.exact import is_yes_no
from moonboot_lib.statistics.formula.parser import parse_per_row
from moonboot_lib.statistics.weighting import before_binding, on_weighted_rows, with_weighted_form

# Squares and products of values within these limits neither overflow nor vanish.
_LARGEST_VALUE = 1e100
_SMALLEST_RANGE = 1e-100


class Selection(NamedTuple):
    """A sample, and the statistic that takes its columns in their order."""

    sample: Sample
    statistic: Statistic


def select(data: Any, settings: Settings) -> Selection:
    if isinstance(data, Selection):
        return data
    rows = TableRows(data, settings)
    return rows.selection(rows.passed)


class TableRows:
    """A table that was read once, so that any of its rows can become a sample."""

    def __init__(self, data: Any, settings: Settings, by: str | GivenColumn | None = None) -> None:
        self.data = replace(as_data(data), date_order=settings.date_order)
        self._scope = scope = TableScope(self.data)
        self._has_own_index = isinstance(data, pd.Series | pd.DataFrame)
        self._taken: list[str] = []
        """The columns that mark groups, labels or a design."""
        self._is_independent = settings.independent

        def read(role: str, column: Any, how: Callable[[TableColumn], Any]) -> Any:
            return None if column is None else how(self._column(column, role))

        self.groups: pd.Series | None = read("by", by, scope.labels)
        """Each row's group."""
        self.parts = Parts(
            self.data,
            strata=read("strata", settings.strata, scope.labels),
            cluster=read("cluster", settings.cluster, scope.labels),
            time=None if settings.time is True else read("time", settings.time, scope.times),
            weights=read("weights", settings.weights, partial(weights_of, self.data)),
            counts=read("counts", settings.counts, partial(counts_of, self.data)),
            is_series=settings.time is not None,
        )
        self._row_labels = read("label", settings.label, lambda column: column.labels)
        if settings.weights is not None:
            settings = replace(settings, statistic=before_binding(settings.statistic))
        statistic, self.names, self.columns = bind(scope, settings, self._taken)
        self.statistic = self._as_asked(statistic, settings)
        verdicts = self._filter(settings.where)
        passes = verdicts != 0
        self.passed: Places = np.flatnonzero(passes)
        """The places of the rows that the filter does not leave out."""
        self._n_filtered = int(self.parts.repeats[~passes].sum())
        lacks_a_value = np.isnan(verdicts) | self.parts.unknown | np.isnan(self.columns).any(axis=0)
        self._lost = passes & lacks_a_value

    @property
    def columns_read(self) -> tuple[str, ...]:
        """Those on which the statistic, the filter, the groups and the design drew."""
        used = {*self._scope.columns_read, *self._taken}
        used.update(*(self.data.stands_for.get(name, ()) for name in used.copy()))
        return tuple(n for n in self.data.names if n in used and n not in self.data.stands_for)

    @property
    def labels_read(self) -> tuple[str, ...]:
        return self._scope.labels_read

    @lazy
    def hints(self) -> DesignHints | None:
        """None once the settings say whether the rows depend on each other."""
        parts = self.parts
        if self._is_independent or parts.is_series:
            return None
        if parts.cluster is not None or parts.counts is not None:
            return None
        in_use = {*self.columns_read, *self.data.stands_for}
        return DesignHints(self.data, in_use, parts.strata, parts.weights is not None)

    def complete(self, places: Places) -> Places:
        """Of rows that pass the filter, those that lack no value."""
        return places.compress(~self._lost[places])

    def selection(self, places: Places, marks: Floats | None = None) -> Selection:
        """Of the rows at these rising places. `marks` of two groups become one more column."""
        data, parts, statistic = self.data, self.parts, self.statistic
        wanted, notes = parts.as_analysed(places)
        self._refuse_infinite(wanted)
        dropped = wanted[self._lost[wanted]]
        places = self.complete(wanted) if len(dropped) else wanted
        if not len(places):
            raise InputError(
                "No row is complete: each has a value that is missing or not a number."
            )
        columns, names, index = self.columns, self.names, data.index
        if marks is not None:
            columns, names = np.vstack([columns, marks]), (*names, "group")
        if len(places) < data.n or parts.time is not None or parts.counts is not None:
            columns, index = columns.take(places, axis=1), index[places]
        columns.flags.writeable = False
        _check_magnitudes(columns, names)

        design = parts.design(places, self._lost, statistic.weighted is not None, marks)
        design.notes += notes
        warnings = [*data.warnings, *self._scope.warnings]
        if len(dropped) and self.hints is not None:
            warnings += values_without_partners(statistic, self.columns[:, wanted])
        sample = Sample(
            columns,
            names,
            n_dropped=len(dropped),
            dropped_rows=data.name_rows(dropped) if len(dropped) else "",
            collected=design,
            index=index,
            n_filtered=self._n_filtered,
            warnings=(*warnings, *parts.warnings(places)),
            row_word=data.row_word,
            labels=self._labels_at(places),
        )
        if self.hints is not None:
            sample = self.hints.added_to(sample, places)
        if design.weights is not None:
            statistic = on_weighted_rows(statistic, design.weights, design.most_rows(2))
            if not design.shows_the_rate:
                statistic = replace(statistic, checks_rate=False)
        return Selection(sample, statistic)

    def _column(self, column: str | GivenColumn, role: str) -> TableColumn:
        if isinstance(column, str):
            self._taken.append(name := require_column(self.data, column))
            return self.data.column(name)
        cells = column.cells
        if len(cells) != self.data.n:
            raise InputError(
                f"{role} has {len(cells):,} values, but the data have {self.data.n:,} rows. Give "
                "one column's name, or a value for each row; to use several columns, join them."
            )
        if column.index is not None and self._has_own_index:
            self._scope.warnings += differing_indexes(self.data.index, column.index)
        given = replace(TableColumn.of(cells, role), date_order=self.data.date_order)
        if given.name != role and len(self.data.names) > 1:
            self._taken.append(given.name)
        return given

    def _as_asked(self, statistic: Statistic, settings: Settings) -> Statistic:
        """With the settings' bounds, and a survey's weights."""
        if self.parts.is_survey:
            try:
                statistic = with_weighted_form(statistic)
            except InputError:
                if settings.weights is not None:  # clusters within strata can do without
                    raise
        if settings.bounds is None:
            return statistic
        (low, high), (own_low, own_high) = settings.bounds, statistic.bounds
        return replace(statistic, bounds=(max(low, own_low), min(high, own_high)))

    def _filter(self, where: str | None) -> Floats:
        """1 to keep a row, 0 to leave it out, and NaN where a missing value leaves that open."""
        if where is None:
            return np.ones(self.data.n)
        scope = self._scope
        scope.labels_must_occur = True
        scope.letters = scope.letters or dict(zip("xy", self.names, strict=False))
        verdicts = scope.evaluate(scope.in_role(parse_per_row(where, scope), "yes_no"))
        if not is_yes_no(verdicts[~np.isnan(verdicts)]):
            raise InputError("The filter must be true or false in each row, as mass > 3000 is.")
        if not (verdicts == 1).any():
            raise InputError(f"None of the {self.data.n:,} rows passes the filter {where:.200}.")
        return verdicts

    def _refuse_infinite(self, places: Places) -> None:
        for column, name in zip(self.columns, self.names, strict=True):
            if len(infinite := places[np.isinf(column)[places]]):
                raise InputError(
                    f"Column '{name}' holds infinite values ({len(infinite):,}; first in "
                    f"{self.data.name_rows(infinite[:1])}). Remove those rows, or mark them as "
                    "missing."
                )

    def _labels_at(self, places: Places) -> tuple[str, ...] | None:
        if self._row_labels is None:
            return None
        cells = self._row_labels.iloc[places].tolist()
        return tuple("" if pd.isna(cell) else label_text(cell) for cell in cells)


def _check_magnitudes(columns: Floats, names: tuple[str, ...]) -> None:
    for column, name in zip(columns, names, strict=True):
        low, high = float(column.min()), float(column.max())
        if max(high, -low) > _LARGEST_VALUE or 0 < high - low < _SMALLEST_RANGE:
            raise InputError(
                f"Column '{name}' runs from {low:g} to {high:g}. Change its unit: values must stay "
                f"below {_LARGEST_VALUE:g} in size, and span at least {_SMALLEST_RANGE:g}."
            )
