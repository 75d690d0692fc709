"""The parts that a design is made of, for a whole table: strata, clusters, order and weights."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from moonboot_lib._support import Floats, Rows, Sizes, lazy
from moonboot_lib.errors import InputError
from moonboot_lib.sampling.cells import label_text
from moonboot_lib.sampling.data import FEWEST_ROWS, Data, Mask, Places
from moonboot_lib.sampling.dates import time_text
from moonboot_lib.sampling.designs.clusters import Clusters
from moonboot_lib.sampling.designs.design import Design, IndependentRows, codes_of, effective_number
from moonboot_lib.sampling.designs.series import Series
from moonboot_lib.sampling.designs.strata import Strata
from moonboot_lib.sampling.designs.survey import Survey
from moonboot_lib.selection.identifiers import plural_of
from moonboot_lib.warning import AnalysisWarning

_FEWEST_HEAVY_ROWS, _MOST_HEAVY_ROWS = 8, 30


@dataclass(frozen=True, eq=False)
class Parts:
    """Each has a value for each row of the table, before any filter, and is indexed by place."""

    data: Data
    strata: pd.Series | None
    cluster: pd.Series | None
    time: pd.Series | None
    weights: Floats | None
    counts: Floats | None
    is_series: bool
    """Without `time`, the rows are in their order already."""

    @property
    def unknown(self) -> Mask:
        """The rows that lack one of the parts."""
        return self._lacking(self.strata, self.cluster, self.time, self.weights, self.counts)

    @property
    def is_survey(self) -> bool:
        return self.weights is not None or (self.strata is not None and self.cluster is not None)

    @lazy
    def repeats(self) -> Sizes:
        """How often each row stands in a sample. One without a count is reported once."""
        if self.counts is None:
            return np.broadcast_to(1, self.data.n)
        return np.nan_to_num(self.counts, nan=1).astype(np.int64)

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
            places = np.repeat(places, self.repeats[places])
        if not len(places):
            raise InputError("Each of these rows has a weight or a count of 0.")
        return places, tuple(notes)

    # The design

    def design(self, places: Places, lost: Mask, can_weigh: bool, marks: Floats | None) -> Design:
        """For the rows at these places. The `lost` ones were to be used too, but lack a value.

        `can_weigh` says whether the statistic has a weighted form. `marks` tell two groups apart.
        """
        if self.is_survey and can_weigh:
            return self._survey(places, None if marks is None else marks[places])
        if self.cluster is not None:
            return self._clusters(places, self.cluster)
        if self.strata is not None:
            return self._strata_in_use(places, lost, self.strata)
        if self.is_series:
            return Series(len(places), None if self.time is None else self.time.iloc[places])
        return IndependentRows(len(places))

    def _clusters(self, places: Places, cluster: pd.Series) -> Design:
        labels = cluster.iloc[places] if self.strata is None else self._nested_clusters[places]
        design = Clusters(codes_of(labels), self._cluster_word)
        if self.strata is not None:
            design.notes = (
                *self._about_repeated_labels,
                "The strata only tell the clusters apart here. Holding their sizes fixed takes a "
                "statistic that can be weighted, so the interval may be longer than it need be.",
            )
        self._refuse_few_clusters(design, places)
        return design

    def _strata_in_use(self, places: Places, lost: Mask, strata: pd.Series) -> Design:
        """How many of a stratum's rows pass a filter is chance, so that is not held fixed."""
        codes = self._strata[places]
        chosen = np.bincount(codes)
        whole = np.bincount(self._strata + 1, self.repeats * ~lost)[1 : len(chosen) + 1]
        is_cut = (chosen > 0) & (chosen < whole)
        codes = codes_of(np.where(is_cut[codes], -1, codes))
        if len(places) > 1 and np.count_nonzero(np.bincount(codes) == 1) > len(places) / 2:
            raise InputError(
                f"Most strata of '{strata.name}' have a single row, which shows no variation. "
                "Choose a column with fewer different values."
            )
        note = (
            f"Only some of the rows of {is_cut.sum():,} strata are in use. How many is a matter of "
            "chance, so these strata were treated as one."
        )
        return Strata(codes, (note,) if is_cut.sum() > 1 else ())

    def _survey(self, places: Places, groups: Floats | None) -> Design:
        self._refuse_lone_units(places)
        strata = self._strata[places]
        # Without clusters each row is a unit, and so is each of its repeats.
        units = np.arange(len(places)) if self.cluster is None else self._nested_clusters[places]
        design = Survey(
            np.ones(len(places)) if self.weights is None else self.weights[places],
            _within(strata, units),
            strata,
            self._stratum_sizes,
            cluster_word=self._cluster_word,
            groups=groups,
        )
        design.notes = self._about_repeated_labels
        self._refuse_few_clusters(design, places)
        return design

    def _lacking(self, *parts: pd.Series | Floats | None) -> Mask:
        missing = np.zeros(self.data.n, dtype=bool)
        for part in parts:
            if part is not None:
                missing |= np.asarray(pd.isna(part))
        return missing

    @lazy
    def _strata(self) -> Rows:
        """-1 for a row that cannot be placed, or that is counted no times."""
        codes = np.zeros(self.data.n, np.int32) if self.strata is None else codes_of(self.strata)
        return np.where(self._lacking(self.strata, self.cluster) | (self.repeats == 0), -1, codes)

    @lazy
    def _nested_clusters(self) -> Rows:
        """A cluster's label need only be unique within its stratum."""
        return codes_of(_within(self._strata, codes_of(self.cluster)))

    @lazy
    def _stratum_sizes(self) -> Sizes:
        """In units, whether or not their rows are in use."""
        if self.cluster is None:
            return np.bincount(self._strata + 1, self.repeats)[1:].astype(np.int64)
        stratum_of = np.empty(self._nested_clusters.max() + 1, np.int32)
        stratum_of[self._nested_clusters] = self._strata
        return np.bincount(stratum_of + 1)[1:]

    def _alone_in_their_stratum(self, places: Places) -> Places:
        return places.compress(self._stratum_sizes[self._strata[places]] == 1)

    @property
    def _cluster_word(self) -> str:
        return "" if self.cluster is None else plural_of(str(self.cluster.name)) or "clusters"

    # What is refused, and what a user should know

    def _refuse_few_clusters(self, design: Design, places: Places) -> None:
        if self.cluster is not None and design.n < FEWEST_ROWS <= len(places):
            raise InputError(
                f"Too few clusters: '{self.cluster.name}' marks {design.n}, and at least "
                f"{FEWEST_ROWS} are needed. If these are all the groups there are, split by them "
                "or treat them as strata."
            )

    def _refuse_lone_units(self, places: Places) -> None:
        alone = self._alone_in_their_stratum(places)
        if self.strata is None or len(places) < FEWEST_ROWS or not len(alone):
            return
        first, count = self.strata.iloc[alone[0]], len(np.unique(self._strata[alone]))
        rows = alone[self._strata[alone] == self._strata[alone[0]]]
        others = f" The same holds for {count - 1:,} more." * (count > 1)
        raise InputError(
            f"Stratum {label_text(first):.60} of '{self.strata.name}' has a single "
            f"{'row' if self.cluster is None else 'cluster'} ({self.data.name_rows(rows)}), "
            f"which shows no variation.{others} Merge such a stratum with a similar one, or leave "
            "the strata out, which only lengthens the interval."
        )

    @lazy
    def _about_repeated_labels(self) -> tuple[str, ...]:
        if self.cluster is None or self.strata is None:
            return ()
        if self.cluster[self._strata >= 0].nunique() == self._stratum_sizes.sum():
            return ()
        return (
            f"The labels of '{self.cluster.name}' repeat between strata. In each stratum they were "
            "taken to name other clusters.",
        )

    def warnings(self, places: Places) -> Iterator[AnalysisWarning]:
        if self.time is not None:
            yield from _sorting_note(self.time.iloc[places])
        if self.weights is not None:
            yield from self._dominant_weights(self.weights[places], places)
        elif self.strata is not None and self.cluster is None and self.counts is None:
            yield from self._lone_rows(places)

    def _lone_rows(self, places: Places) -> Iterator[AnalysisWarning]:
        """Without weights they can stay. `small_strata` is a doubt if they are many."""
        if len(alone := self._alone_in_their_stratum(places)):
            yield AnalysisWarning(
                "lone_rows",
                f"A stratum with a single row ({self.data.name_rows(alone)}) shows no variation, "
                "and adds nothing to the interval. Merge it with a similar one.",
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
                f"{len(places):,} rows, with {share:.0%} of all the weight, and the interval may "
                f"be too short. Check the weight of {self.data.name_rows(places[heaviest])}, or "
                "cap the largest weights.",
            )


def _sorting_note(times: pd.Series) -> Iterator[AnalysisWarning]:
    """For sorted times, whose index gives their places in the table."""
    places = times.index.to_numpy()
    if moved := np.count_nonzero(places != np.sort(places)):
        first, last = map(time_text, times.iloc[[0, -1]])
        yield AnalysisWarning(
            "time_sorted",
            f"Sorting by '{times.name}' moved {moved:,} of the {len(times):,} rows. The series now "
            f"runs from {first} to {last}.",
            severity="note",
        )


def _within(strata: Rows, codes: np.ndarray) -> Sizes:
    """Numbers that tell the codes apart, and rise stratum by stratum."""
    return np.asarray(strata.astype(np.int64) * (int(codes.max()) + 2) + codes)
