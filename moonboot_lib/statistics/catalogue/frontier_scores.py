"""A sample's units, with their names and peers, and their scores against any set of rows."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from moonboot_lib._support.arrays import Floats, Rows, Sizes
from moonboot_lib.statistics.kernels.envelopment import Technology, peer_weights, subsample_scores
from moonboot_lib.statistics.statistic import Evaluator

if TYPE_CHECKING:
    from moonboot_lib.sampling.sample import Sample

_UNITS_NAMED = 5


@dataclass(frozen=True, eq=False)
class Frontier:
    """The units in the sample's order. `table` is shaped (units, outputs and then inputs)."""

    technology: Technology
    sample: "Sample"
    table: Floats
    names: tuple[str, ...]
    """No two are the same."""
    peer_rows: Rows
    peer_weights: Floats

    @classmethod
    def of(cls, sample: "Sample", technology: Technology) -> "Frontier":
        table = _table_of(sample.columns)
        return cls(technology, sample, table, _unit_names(sample), *peer_weights(technology, table))

    @property
    def word(self) -> str:
        """What stands before a name: without labels, that is a row's or a line's number."""
        return "unit" if self.sample.labels else self.sample.row_word or "row"

    def peers(self, place: int) -> dict[int, float]:
        """The units that this one is measured against, with their weights, the largest first."""
        rows, weights = self.peer_rows[place], self.peer_weights[place]
        return {int(rows[i]): float(weights[i]) for i in np.argsort(-weights) if weights[i] > 0}

    def scores(self, units: Floats, against: Rows) -> Floats:
        """Of any units, against some of the rows. NaN for a unit with no peer among them."""
        rows, size = against.astype(np.int32)[np.newaxis], np.array([len(against)])
        scores: Floats = _evaluate(self.technology, units, self.table, rows, size)[0, 0]
        return scores

    def called(self, places: Sequence[int]) -> str:
        """The first few of these units, for a sentence: "unit Ash", "rows 3, 4 and 9"."""
        word = self.word + "s" * (len(places) > 1)
        names = [f"{self.names[place]:.60}" for place in places[:_UNITS_NAMED]]
        if len(places) > _UNITS_NAMED:
            names.append(f"{len(places) - _UNITS_NAMED:,} more")
        return f"{word} " + " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))


@dataclass(frozen=True, eq=False)
class Scorer:
    """A frontier as the `function` and the `kernel` of a statistic.

    It scores the unit at `place`, or else all units of `frontier`, or else the data's own rows.
    """

    technology: Technology
    frontier: Frontier | None = None
    place: int | None = None

    def __call__(self, *columns: Floats) -> Floats:
        n = columns[0].shape[-1]
        rows, size = np.arange(n, dtype=np.int32)[np.newaxis], np.array([n])
        return np.array([self.kernel(*each)(rows, size)[0, 0] for each in np.stack(columns, 1)])

    def kernel(self, *columns: Floats) -> Evaluator:
        table = _table_of(np.array(columns))
        units = table if self.frontier is None else self.frontier.table
        if self.place is None:
            return partial(_evaluate, self.technology, units, table)
        unit = units[[self.place]]
        return lambda rows, sizes: _evaluate(self.technology, unit, table, rows, sizes)[..., 0]


def shortfalls(score: float, replicates: Floats) -> Floats:
    """By what share of a unit's reach each subsample's frontier falls short: 1 without a peer."""
    return np.where(np.isnan(replicates), 1.0, np.maximum(1 - score / replicates, 0.0))


def _evaluate(
    technology: Technology, units: Floats, table: Floats, rows: Rows, sizes: Sizes
) -> Floats:
    sizes = sizes.reshape(-1, sizes.shape[-1])
    return subsample_scores(technology, units, table, np.ascontiguousarray(rows), sizes)


def _table_of(columns: Floats) -> Floats:
    return np.array(columns.T, dtype=float, order="C")


def _unit_names(sample: "Sample") -> tuple[str, ...]:
    """A label that is missing, or that several units share, is told apart by the row."""
    rows = sample.row_names(np.arange(sample.n))
    names = list(rows)
    if sample.labels is not None:
        counts = Counter(sample.labels)
        for place, (label, row) in enumerate(zip(sample.labels, rows, strict=True)):
            where = f"{sample.row_word or 'row'} {row}"
            names[place] = where if not label else label + f" ({where})" * (counts[label] > 1)
    if len(set(names)) < len(names):  # a frame's index may repeat too
        names = [f"{name} #{place}" for place, name in enumerate(names, start=1)]
    return tuple(names)
