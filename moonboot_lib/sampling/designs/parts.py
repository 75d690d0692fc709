"""The parts that a design is made of, for a whole table: strata, clusters, order and weights."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from moonboot_lib._support.arrays import Floats, Rows, Sizes
from moonboot_lib._support.lazy import lazy
from moonboot_lib.errors import InputError
from moonboot_lib.sampling.cells import label_text
from moonboot_lib.sampling.data import FEWEST_ROWS
from moonboot_lib.sampling.designs.clusters import Clusters, word_for
from moonboot_lib.sampling.designs.design import Design, codes_of, rows_in_words
from moonboot_lib.sampling.designs.rows import IndependentRows
from moonboot_lib.sampling.designs.series import Series
from moonboot_lib.sampling.designs.strata import Strata
from moonboot_lib.sampling.designs.survey import Survey, effective_number
from moonboot_lib.sampling.designs.times import sorting_note, spacing_warnings
from moonboot_lib.warning import AnalysisWarning

Places = NDArray[np.intp]
Mask = NDArray[np.bool_]

_FEWEST_HEAVY_ROWS, _MOST_HEAVY_ROWS = 8, 30
_NEGLIGIBLE_OVERLAP = 0.1
_NEARLY_ALL = 0.95


def design_for(settings: Any) -> type[Design]:
    """The kind of design that the parts named in `Settings` make."""
    parts = ("cluster", "strata", "weights", "counts")
    given = [name for name in parts if getattr(settings, name, None) is not None]
    if settings.time is not None:
        if given:
            raise InputError(
                f"{given[0]} and time cannot be combined: a series has one row for each time, and "
                "all count the same. Clusters already allow for any order within them. For several "
                "series, analyse each on its own."
            )
        return Series
    if "weights" in given or {"cluster", "strata"} <= set(given):
        return Survey
    return Clusters if "cluster" in given else Strata if "strata" in given else IndependentRows


@dataclass(frozen=True, eq=False)
class Parts:
    """Each has a value for each row of the table, before any filter, and is indexed by place."""

    index: pd.Index
    row_word: str
    """What the rows are called, and what those names count."""
    strata: pd.Series | None = None
    cluster: pd.Series | None = None
    time: pd.Series | None = None
    weights: Floats | None = None
    counts: Floats | None = None
    is_series: bool = False
    """Without `time`, the rows are in their order already."""

    @lazy
    def unknown(self) -> Mask:
        """The rows that lack one of the parts."""
        amounts = (np.isnan(each) for each in (self.weights, self.counts) if each is not None)
        return reduce(np.logical_or, amounts, self._unplaced)

    @property
    def is_survey(self) -> bool:
        return self.weights is not None or (self.strata is not None and self.cluster is not None)

    def as_analysed(self, places: Places) -> tuple[Places, tuple[str, ...]]:
        """In the order of time, each as often as it is counted, and none that has no weight.

        The second part says what was done.
        """
        notes = []
        if self.time is not None:
            places = np.asarray(self.time.iloc[places].sort_values(kind="stable").index)
        if self.weights is not None and (count := np.count_nonzero(self.weights[places] == 0)):
            notes.append(f"{count:,} of the rows have the weight 0, and add nothing.")
            places = places[self.weights[places] != 0]
        if self.counts is not None:
            notes.append(
                f"The {len(places):,} rows were each repeated as often as they are counted."
            )
            places = np.repeat(places, self._repeats[places])
        if not len(places):
            raise InputError("Each of these rows has a weight or a count of 0.")
        return places, tuple(notes)

    def ties(self, first: Places, second: Places) -> bool:
        """Whether two groups of rows depend on each other.

        In a survey they always do: the more rows one group has, the fewer are left for the other.
        """
        if self.is_survey:
            return True
        if self.cluster is not None:
            return bool(self.cluster.iloc[first].isin(self.cluster.iloc[second]).any())
        times = (pd.Series(p) if self.time is None else self.time.iloc[p] for p in (first, second))
        return self.is_series and _side_by_side(*times)

    def untied_warnings(self, first: Places, second: Places) -> Iterator[AnalysisWarning]:
        """For two groups that are taken as independent."""
        if self.time is None:
            return
        shorter, longer = (self.time.iloc[each] for each in sorted((first, second), key=len))
        if (shared := shorter.isin(longer)).mean() > _NEGLIGIBLE_OVERLAP:
            yield AnalysisWarning(
                "partial_overlap",
                f"The two series share {shared.sum():,} times, but do not cover the same period, "
                "so they were taken as independent. The interval is then too long if they move "
                "together, and too short if they move against each other. To allow for that, "
                "filter both to their common period.",
                severity="question",
            )

    def design(
        self,
        places: Places,
        incomplete: Callable[[], Mask],
        *,
        can_weigh: bool,
        groups: Floats | None = None,
    ) -> Design:
        """For the rows at these places. `incomplete` marks those that were to be used, but cannot.

        `can_weigh` says whether the statistic has a weighted form.
        """
        if self.counts is not None and (self.is_survey or self.strata is not None):
            return self._repeated.design(
                self._among_repeats(places),
                lambda: np.repeat(incomplete(), self._repeats),
                can_weigh=can_weigh,
                groups=groups,
            )
        if self.is_survey:
            return self._survey(places, groups) if can_weigh else self._nested_clusters(places)
        if self.cluster is not None:
            is_all = len(places) == len(self.index) and self.counts is None
            return Clusters.of(self.cluster if is_all else self.cluster.iloc[places])
        if self.strata is not None:
            return Strata.of(self.strata.iloc[places], self.strata.mask(incomplete()))
        if self.time is not None:
            return Series(len(places), tuple(spacing_warnings(self.time.iloc[places])))
        return Series(len(places)) if self.is_series else IndependentRows(len(places))

    def warnings(self, places: Places) -> Iterator[AnalysisWarning]:
        if self.time is not None:
            yield from sorting_note(self.time.iloc[places])
        if self.weights is not None:
            yield from self._dominant_weights(self.weights[places], places)
        elif self.strata is not None and self.cluster is None and self.counts is None:
            yield from self._lone_rows(places)

    def count_outside(self, places: Places) -> int:
        """The observations that the table's other rows stand for."""
        if self.counts is None:
            return len(self.index) - len(places)
        return int(self._repeats.sum() - self._repeats[places].sum())

    def _lone_rows(self, places: Places) -> Iterator[AnalysisWarning]:
        """Without weights they can stay. `small_strata` is a doubt if they are many."""
        if len(alone := places[self._stratum_sizes[self._strata[places]] == 1]):
            yield AnalysisWarning(
                "lone_rows",
                f"A stratum with a single row ({self._name_rows(alone)}) shows no variation, and "
                "adds nothing to the interval. Merge it with a similar one.",
                severity="note",
            )

    def _dominant_weights(self, weights: Floats, places: Places) -> Iterator[AnalysisWarning]:
        weights = weights / weights.max()
        carrying = effective_number(weights**2)  # the variance of a mean goes by their squares
        if carrying >= min(_MOST_HEAVY_ROWS, len(places) / 4):
            return
        heaviest = np.argsort(-weights, kind="stable")[: round(carrying)]
        share = weights[heaviest].sum() / weights.sum()
        if carrying < _FEWEST_HEAVY_ROWS or share > max(1 / 3, 5 * carrying / len(places)):
            yield AnalysisWarning(
                "dominant_weights",
                f"A few weights dominate: the uncertainty rests on about {len(heaviest)} of the "
                f"{len(places):,} rows, with {share:.0%} of all "
                f"the weight, and the interval may be too short. Check the weight of "
                f"{self._name_rows(places[heaviest])}, or cap the largest weights.",
            )

    def _name_rows(self, places: Places) -> str:
        names = self.index[places].unique()
        return rows_in_words(names, len(names), self.row_word)

    @lazy
    def _unplaced(self) -> Mask:
        missing = np.zeros(len(self.index), dtype=bool)
        for part in (self.strata, self.cluster, self.time):
            missing |= False if part is None else pd.isna(part.array)
        return missing

    @lazy
    def _repeats(self) -> Sizes:
        """A row without a count is there once, to be reported as missing."""
        assert self.counts is not None
        return np.nan_to_num(self.counts, nan=1).astype(np.int64)

    @lazy
    def _repeated(self) -> "Parts":
        """Those of the table with its rows repeated, in which each repeat is a unit."""
        source = np.repeat(np.arange(len(self.index)), self._repeats)
        strata, cluster = (
            None if part is None else part.iloc[source].reset_index(drop=True)
            for part in (self.strata, self.cluster)
        )
        weights = None if self.weights is None else self.weights[source]
        return Parts(self.index[source], self.row_word, strata, cluster, None, weights)

    def _among_repeats(self, places: Places) -> Places:
        is_used = np.zeros(len(self.index), dtype=bool)
        is_used[places] = True
        return np.flatnonzero(np.repeat(is_used, self._repeats))

    @lazy
    def _strata(self) -> Rows:
        """-1 for a row that cannot be placed."""
        codes = np.zeros(len(self.index), np.int32)
        return np.where(self._unplaced, -1, codes if self.strata is None else codes_of(self.strata))

    @lazy
    def _units(self) -> Rows:
        """Numbered stratum by stratum, so that a cluster's label need only be unique within one."""
        own = np.arange(len(self.index)) if self.cluster is None else codes_of(self.cluster)
        return codes_of(self._strata.astype(np.int64) * (len(own) + 1) + own)

    @lazy
    def _stratum_sizes(self) -> Sizes:
        """In units, whether or not their rows are in use."""
        stratum_of = np.empty(self._units.max() + 1, np.int32)
        stratum_of[self._units] = self._strata
        return np.bincount(stratum_of[stratum_of >= 0])

    def _survey(self, places: Places, groups: Floats | None) -> Survey:
        strata = self._strata[places]
        if len(places) >= FEWEST_ROWS:
            self._refuse_lone_units(places[self._stratum_sizes[strata] == 1])
        survey = Survey(
            np.ones(len(places)) if self.weights is None else self.weights[places],
            self._units[places],
            strata,
            self._stratum_sizes,
            cluster_word="" if self.cluster is None else word_for(self.cluster),
            groups=groups,
            notes=self._about_repeated_labels,
        )
        if self.cluster is not None:
            Clusters.refuse_too_few(survey.n, self.cluster.iloc[places])
        return survey

    def _nested_clusters(self, places: Places) -> Clusters:
        assert self.cluster is not None
        design = Clusters.of(pd.Series(self._units[places], name=self.cluster.name))
        design.notes = (
            *self._about_repeated_labels,
            "The strata only tell the clusters apart here. Holding their sizes fixed takes a "
            "statistic that can be weighted, so the interval may be longer than it need be.",
        )
        return design

    def _refuse_lone_units(self, alone: Places) -> None:
        if self.strata is None or not len(alone):
            return
        first, count = self.strata.iloc[alone[0]], len(np.unique(self._strata[alone]))
        rows = alone[self._strata[alone] == self._strata[alone[0]]]
        others = f" The same holds for {count - 1:,} more." * (count > 1)
        raise InputError(
            f"Stratum {label_text(first):.60} of '{self.strata.name}' has a single "
            f"{'row' if self.cluster is None else 'cluster'} ({self._name_rows(rows)}), "
            f"which shows no variation.{others} Merge such a stratum with a similar one, or leave "
            "the strata out, which only lengthens the interval."
        )

    @lazy
    def _about_repeated_labels(self) -> tuple[str, ...]:
        if self.cluster is None or self.strata is None:
            return ()
        if self.cluster[~self._unplaced].nunique() == self._stratum_sizes.sum():
            return ()
        return (
            f"The labels of '{self.cluster.name}' repeat between strata. In each stratum they were "
            "taken to name other clusters.",
        )


def _side_by_side(first: pd.Series, second: pd.Series) -> bool:
    """Whether runs of both series together stand for all of each, and nearly always hold both."""
    times = pd.concat([first, second], ignore_index=True).sort_values(kind="stable")
    common = times.between(max(first.min(), second.min()), min(first.max(), second.max()))
    m = math.ceil(len(times) ** (2 / 3))
    in_runs = pd.Series(times.index < len(first)).rolling(m).sum().dropna()
    has_both = (in_runs > 0) & (in_runs < m)
    same_period = common.sum() >= min(_NEARLY_ALL * len(times), len(times) - m)
    return bool(same_period and has_both.mean() >= _NEARLY_ALL)
