"""Which rows are analysed, and by which design."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from moonboot_lib._support.arrays import Floats
from moonboot_lib._support.lazy import lazy
from moonboot_lib.errors import InputError
from moonboot_lib.sampling.cells import TableColumn, label_text
from moonboot_lib.sampling.data import as_data, differing_indexes
from moonboot_lib.sampling.designs.design import codes_of
from moonboot_lib.sampling.designs.parts import Parts
from moonboot_lib.sampling.given_column import GivenColumn
from moonboot_lib.sampling.sample import Sample, complete_rows
from moonboot_lib.selection.amounts import counts_of, weights_of
from moonboot_lib.selection.binding import Binding, bind, values_without_partners
from moonboot_lib.selection.frames import taking_numbers_as_frames
from moonboot_lib.selection.identifiers import DesignHints, possible_clusters
from moonboot_lib.selection.names import TableScope, require_column
from moonboot_lib.settings import Settings
from moonboot_lib.statistics import Statistic, get_statistic
from moonboot_lib.statistics.exact import is_yes_no
from moonboot_lib.statistics.formula.parser import parse_per_row
from moonboot_lib.statistics.weighting import before_binding, on_weighted_rows, with_weighted_form
from moonboot_lib.warning import AnalysisWarning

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
        self.data = replace(as_data(data), date_order=settings.date_order)
        self._scope = TableScope(self.data)
        self._own_index = data.index if isinstance(data, pd.Series | pd.DataFrame) else None
        self._taken: list[str] = []
        self._is_independent = settings.independent
        self.groups = None if by is None else self._scope.labels(self._column(by, "by"))
        """Each row's group."""
        self._parts = parts = self._parts_of(settings)
        label = settings.label
        self._row_labels = None if label is None else self._column(label, "label").labels
        statistic, self.names, self.columns = self._bound(settings)
        self.statistic = _within_bounds(statistic, settings)
        verdicts = self._filter(settings.where)
        self._unknown = np.isnan(verdicts) | parts.unknown
        self.passed: Places = np.flatnonzero(verdicts != 0)
        """The places of the rows that the filter does not leave out."""

    @property
    def columns_read(self) -> tuple[str, ...]:
        used = {*self._scope.columns_read, *self._taken}
        used.update(*(self.data.stands_for.get(name, ()) for name in used.copy()))
        return tuple(n for n in self.data.names if n in used and n not in self.data.stands_for)

    @property
    def labels_read(self) -> tuple[str, ...]:
        return self._scope.labels_read

    @lazy
    def hints(self) -> DesignHints | None:
        """None once the settings say whether the rows depend on each other."""
        parts = self._parts
        if self._is_independent or parts.is_series:
            return None
        if parts.cluster is not None or parts.counts is not None:
            return None
        return DesignHints(self.data, {*self.columns_read, *self.data.stands_for})

    def selection(self, places: Places, marks: Floats | None = None) -> Selection:
        """Of the rows at these rising places. `marks` of two groups become one more column."""
        parts, columns, names = self._parts, self.columns, self.names
        if marks is not None:
            columns, names = np.vstack([columns, marks]), (*names, "group")
        places, notes = parts.as_analysed(places)
        is_all = len(places) == self.data.n and parts.time is None and parts.counts is None
        sample, kept = complete_rows(
            columns if is_all else columns[:, places],
            names,
            self.data.index if is_all else self.data.index[places],
            self._unknown[places],
            n_filtered=parts.count_outside(self.passed),
            warnings=(*self.data.warnings, *self._scope.warnings),
            columns_read=self.columns_read,
            labels_read=self.labels_read,
            row_word=self.data.row_word,
        )
        if sample.n_dropped and self.hints is not None:
            lost = values_without_partners(self.statistic, self.columns[:, places])
            sample = replace(sample, warnings=(*sample.warnings, *lost))
        places = places[kept]
        if self._row_labels is not None:
            cells = self._row_labels.iloc[places].tolist()
            texts = tuple("" if pd.isna(cell) else label_text(cell) for cell in cells)
            sample = replace(sample, labels=texts)
        if self.hints is not None:
            sample = self._with_hints(sample, places, self.hints)
        statistic, groups = self.statistic, None if marks is None else marks[places]
        can_weigh = statistic.weighted is not None
        design = parts.design(places, self._incomplete, can_weigh=can_weigh, groups=groups)
        design.notes += notes
        if design.weights is not None:
            statistic = on_weighted_rows(statistic, design.weights, design.most_rows(2))
            if not design.shows_the_rate:
                statistic = replace(statistic, checks_rate=False)
        warnings = (*sample.warnings, *parts.warnings(places))
        return Selection(replace(sample, collected=design, warnings=warnings), statistic)

    def complete(self, places: Places) -> Places:
        return places[~(self._unknown[places] | np.isnan(self.columns[:, places]).any(axis=0))]

    def are_tied(self, first: Places, second: Places) -> bool:
        """Whether two groups depend on each other, so that they must be drawn together."""
        return self._parts.ties(self.complete(first), self.complete(second))

    def untied_warnings(self, first: Places, second: Places) -> tuple[AnalysisWarning, ...]:
        """About two groups that are not drawn together."""
        return tuple(self._parts.untied_warnings(self.complete(first), self.complete(second)))

    def _incomplete(self) -> NDArray[np.bool_]:
        """The rows that pass the filter, and lack a value."""
        passed = np.zeros(self.data.n, dtype=bool)
        passed[self.passed] = True
        return np.asarray(passed & (self._unknown | np.isnan(self.columns).any(axis=0)))

    def _with_hints(self, sample: Sample, places: Places, hints: DesignHints) -> Sample:
        """Beside strata or weights only clusters are possible, and they show within the strata."""
        if (strata := self._parts.strata) is None and self._parts.weights is None:
            return hints.added_to(sample, places)
        columns = sample.columns
        if strata is not None and hints.candidates:
            codes = codes_of(strata.iloc[places])
            means = np.array([np.bincount(codes, each) for each in columns]) / np.bincount(codes)
            columns = columns - means[:, codes]
        asked = tuple(possible_clusters(hints.candidates, places, columns))
        designs = tuple(f for warning in asked for f in warning.fixes if "cluster" in f.settings)
        return replace(sample, warnings=(*sample.warnings, *asked), possible_designs=designs)

    def _parts_of(self, settings: Settings) -> Parts:
        def read(role: str, how: Callable[[TableColumn], Any]) -> Any:
            column = getattr(settings, role)
            return None if column is None else how(self._column(column, role))

        return Parts(
            self.data.index,
            self.data.row_word,
            strata=read("strata", self._scope.labels),
            cluster=read("cluster", self._scope.labels),
            time=None if settings.time is True else read("time", self._scope.times),
            weights=read("weights", partial(weights_of, self.data)),
            counts=read("counts", partial(counts_of, self.data)),
            is_series=settings.time is not None,
        )

    def _bound(self, settings: Settings) -> Binding:
        """Clusters within strata use a statistic's weighted form too, if it has one."""
        if settings.weights is not None:
            settings = replace(settings, statistic=before_binding(settings.statistic))
        found = bind(self._scope, settings, self._taken)
        if not self._parts.is_survey:
            return found
        try:
            return found._replace(statistic=with_weighted_form(found.statistic))
        except InputError:
            if settings.weights is None:
                return found
            raise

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
        if isinstance(cells, pd.Series) and self._own_index is not None:
            self._scope.warnings += differing_indexes(self._own_index, cells.index)
        given = replace(TableColumn.of(cells, role), date_order=self.data.date_order)
        if given.name != role and len(self.data.names) > 1:
            self._taken.append(given.name)
        return given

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
