"""The one place that draws subsamples.

Each replicate has its own seed and draws the design's units one by one; its subsample of size m is
the first m of them. So the replicates at a size depend neither on the other sizes asked for, nor
on batches or threads, and they can be cached size by size. A survey's subsamples come with
weights, and go to the statistic's weighted form.
"""

import math
from collections.abc import Callable, Hashable
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from moonboot_lib._support import Floats, Rows, Sizes, lazy
from moonboot_lib.errors import InputError
from moonboot_lib.sampling.batches import Batches, Job, by_calls, on_threads
from moonboot_lib.sampling.designs.design import Drawer
from moonboot_lib.sampling.designs.survey import Survey
from moonboot_lib.sampling.designs.urn import Seeds, Urn, shuffled
from moonboot_lib.sampling.execution import Execution, ReplicateCache
from moonboot_lib.sampling.sample import Sample
from moonboot_lib.statistics.kernels.evaluators import Evaluator, OneOutput
from moonboot_lib.statistics.kernels.weighted import WeightedEvaluator
from moonboot_lib.statistics.python_function import Caller, raising_errors
from moonboot_lib.statistics.statistic import Statistic

_ROWS_PER_BATCH = 2**18  # bounds memory, and keeps a batch in the processor's cache
_WORK_PER_BATCH = 2**23  # values that a statistic looks at between two progress reports
_MOST_SHARED_BYTES = 2**30
_SAMPLES_IN_ONE_CALL = 125  # for a function with `axis`: quick, yet batches to share out
_REPLICATES, _SHUFFLE, _REPEAT, _DERIVED = range(4)  # separate random streams of one seed


@dataclass(eq=False)
class SharedDraws:
    """The replicates of all of a statistic's outputs, kept so that each is computed once."""

    statistic: Statistic
    _tables: dict[Hashable, Floats] = field(default_factory=dict)
    _n_bytes: int = 0

    def get(self, key: Hashable) -> Floats | None:
        return self._tables.get(key)

    def put(self, key: Hashable, table: Floats) -> None:
        if self._n_bytes < _MOST_SHARED_BYTES:  # only the curves of the rules for m get there
            self._tables[key] = table
            self._n_bytes += table.nbytes

    def __reduce__(self) -> tuple[type, tuple[Statistic]]:
        return SharedDraws, (self.statistic,)


@dataclass(frozen=True, eq=False)
class Resampler:
    """Replicates of one statistic on one sample. It may be output `place` of `shared`."""

    sample: Sample
    statistic: Statistic
    n_resamples: int
    replace: bool
    seed: int
    execution: Execution = field(default_factory=Execution)
    stream: tuple[int, ...] = ()
    shared: SharedDraws | None = None
    place: int = 0

    @lazy
    def estimate(self) -> float:
        """The statistic on all rows; NaN if it is undefined. A function's error is raised."""
        if (known := self._kept(None)) is None:
            with raising_errors():
                known = self._on_all_rows().reshape(-1, 1)
            self._keep(None, known)
        return value if math.isfinite(value := float(known[self.place, 0])) else np.nan

    @property
    def count(self) -> int:
        """How many replicates each size has. A design may have fewer than were asked for."""
        return len(self._replicate_seeds)

    def rows(self, m: int, replicates: slice = slice(None)) -> Rows:
        """The row numbers behind `table([m])`, shaped (replicates, rows)."""
        return self.draws(m, replicates)[0]

    def draws(self, m: int, replicates: slice = slice(None)) -> tuple[Rows, Sizes]:
        """The same, and how many of each replicate's rows were drawn. The rest is padding."""
        rows, lengths = self._draw(self._replicate_seeds[replicates], np.array([m]))
        return rows, np.resize(lengths, len(rows))

    def subsample(self, m: int, replicate: int) -> Rows:
        """The row numbers behind one replicate."""
        rows, length = self._draw(self._replicate_seeds[[replicate]], np.array([m]))
        own = rows[0, : length.item()]
        return np.sort(own) if self.sample.design.is_ordered else own

    def error_at(self, m: int, values: Floats) -> str:
        """What a Python function raised on the first undefined one of these replicates, if any."""
        if self.statistic.is_python and len(undefined := np.flatnonzero(np.isnan(values))):
            try:
                with raising_errors():
                    self._values(np.array([m]), slice(undefined[0], undefined[0] + 1))
            except InputError as error:
                return f"{str(error).rstrip('.'):.300}."
        return ""

    def table(self, sizes: ArrayLike, step: str = "Resampling") -> Floats:
        """Replicates shaped (sizes, replicates), NaN where the statistic is undefined."""
        wanted = [int(m) for m in np.asarray(sizes)]
        # The compiled draws check no bounds.
        if impossible := [m for m in wanted if not 1 <= m <= self.sample.design.n]:
            raise InputError(
                f"There is no subsample of {self.sample.design.subsample(impossible[0])}."
            )
        known = {m: outputs for m in wanted if (outputs := self._kept(m)) is not None}
        if missing := sorted(set(wanted) - set(known)):
            first = partial(self._compute, np.array(missing), step)
            every = [m for m in missing for _ in range(self._width)]
            fresh = self.execution.table(step, every, self.count, first)
            fresh = fresh.reshape(len(missing), self._width, -1)
            for m, outputs in zip(missing, fresh, strict=True):
                known[m] = outputs
                self._keep(m, outputs)
            if missing == wanted and self.shared is None:
                return fresh[:, 0]
        return np.array([known[m][self.place] for m in wanted])

    def of(self, statistic: Statistic) -> "Resampler":
        """Another statistic, on the very same subsamples."""
        return replace(self, statistic=statistic, shared=None, place=0)

    def at_most(self, count: int) -> "Resampler":
        """The same, with no more than `count` replicates."""
        return self if count >= self.n_resamples else replace(self, n_resamples=count)

    def repeat(self, index: int, execution: Execution) -> "Resampler":
        """The same data with independent draws; index 0 keeps the draws."""
        stream = (*self.stream, _REPEAT, index) if index else self.stream
        return replace(self, stream=stream, execution=execution)

    def derived(self, index: int, count: int, *, size: int, with_replacement: bool) -> "Resampler":
        """One of `count` data sets drawn from this one, for a second level of resampling."""
        seed = self._seeds(_DERIVED, index + 1)[index:]
        rows, length = self.sample.design.drawer(with_replacement)(seed, np.array([size]))
        return replace(
            self,
            sample=self.sample.take(rows[0, : length.item()]),
            stream=(*self.stream, _DERIVED, index),
            execution=self.execution.part(index, count),
        )

    @property
    def _computed(self) -> Statistic:
        return self.statistic if self.shared is None else self.shared.statistic

    @property
    def _width(self) -> int:
        return len(self._computed.outputs) or 1

    @property
    def _stores(self) -> list[SharedDraws | ReplicateCache]:
        return [store for store in (self.shared, self.execution.cache) if store is not None]

    def _kept(self, m: int | None) -> Floats | None:
        """Shaped (outputs, replicates). The size None stands for the estimate."""
        for store in self._stores:
            if (known := store.get(self._key(m))) is not None:
                return known
        return None

    def _keep(self, m: int | None, outputs: Floats) -> None:
        for store in self._stores:
            store.put(self._key(m), outputs)

    def _key(self, m: int | None) -> Hashable:
        statistic = self._computed
        code = statistic.function if statistic.is_python else None
        draws = (self.seed, self.stream, self.n_resamples, self.replace, m)
        return self.sample.digest, statistic.expression, code, draws

    def _seeds(self, purpose: int, count: int) -> Seeds:
        sequence = np.random.SeedSequence(self.seed, spawn_key=(*self.stream, purpose))
        return np.random.PCG64(sequence).random_raw(count)

    @lazy
    def _replicate_seeds(self) -> Seeds:
        return self.sample.design.seeds(self._seeds(_REPLICATES, self.n_resamples))

    @lazy
    def _evaluator(self) -> Evaluator:
        return self._computed.evaluator(*self.sample.columns)

    @lazy
    def _weighted_evaluator(self) -> WeightedEvaluator:
        statistic, design = self._computed, self.sample.design
        if not isinstance(design, Survey) or statistic.weighted is None:
            raise InputError(
                f"{statistic.opening_phrase} cannot be weighted, so it takes neither weights nor "
                "strata and clusters together."
            )
        return statistic.weighted.evaluator(design.weighted_rows, *self.sample.columns)

    def _on_all_rows(self) -> Floats:
        if isinstance(design := self.sample.design, Survey):
            return self._weighted_evaluator(design.weighted_rows.everything)
        n = self.sample.n
        rows = np.arange(n, dtype=np.int32)[np.newaxis]
        if self._computed.needs_shuffle:
            rows = Urn(n, with_replacement=False).draw(self._seeds(_SHUFFLE, 1), n)
        return self._evaluator(rows, np.array([n]))

    @lazy
    def _draw(self) -> Drawer:
        return self.sample.design.drawer(self.replace)

    @lazy
    def _on_subsamples(self) -> Callable[[Seeds, Sizes], Floats]:
        """Seeds and sizes -> the statistic's values on those subsamples, a row for each seed."""
        design, statistic = self.sample.design, self.statistic
        if isinstance(design, Survey):  # size by size, as the weights differ
            weigh, draw_units = self._weighted_evaluator, design.unit_drawer(self.replace)
            return lambda seeds, sizes: np.stack([weigh(draw_units(seeds, m)) for m in sizes], 1)
        evaluate, draw = self._evaluator, self._draw
        to_shuffle = statistic.needs_shuffle and not design.is_independent
        if not (to_shuffle or (design.is_ordered and statistic.is_python)):
            return lambda seeds, sizes: evaluate(*draw(seeds, sizes))

        def reordered(seeds: Seeds, sizes: Sizes) -> Floats:
            """Size by size, as the statistic needs the rows in another order than they came."""
            rows, lengths = draw(seeds, sizes)
            values = []
            for length in np.split(lengths, len(sizes), axis=-1):
                if to_shuffle:
                    own = shuffled(rows, np.resize(length, len(rows)), seeds)
                else:
                    own = np.sort(rows[:, : length[0]])
                values.append(evaluate(own, length.copy()))
            return np.hstack(values)

        return reordered

    def _values(self, sizes: Sizes, replicates: slice) -> Floats:
        seeds = self._replicate_seeds[replicates]
        return self._on_subsamples(seeds, sizes).reshape(len(seeds), len(sizes) * self._width)

    def _compute(self, sizes: Sizes, step: str, count: int) -> Floats:
        table = np.empty((len(sizes) * self._width, count))
        done = 0
        self.execution.report(step, 0.0)
        with closing(self._batches(sizes, count)) as batches:
            for part, values in batches:
                table[:, part] = np.where(np.isfinite(values), values, np.nan).T
                done += len(values)
                self.execution.report(step, done / count)
        return table

    def _batches(self, sizes: Sizes, count: int) -> Batches:
        _ = self._on_subsamples  # made once here, not by each thread
        work, longest = partial(self._values, sizes), self._longest_batch(sizes)
        if not self.statistic.is_python:
            return on_threads(work, count, longest, self.execution.threads)
        function = self._computed.function
        one_by_one = (
            isinstance(self.sample.design, Survey)
            or isinstance(function, OneOutput)
            or (isinstance(function, Caller) and not function.takes_batches)
        )
        job = Job(
            work,
            lambda: partial(replace(self, execution=Execution())._values, sizes),
            count,
            len(sizes),
            min(longest, count if one_by_one else _SAMPLES_IN_ONE_CALL),
            is_fixed=not one_by_one,
        )
        return by_calls(job, self.execution)

    def _longest_batch(self, sizes: Sizes) -> int:
        design = self.sample.design
        most = design.most_rows(sizes[-1])
        work = self._computed.work * most * int(sizes.sum()) / int(sizes[-1])
        held = sizes[-1] if isinstance(design, Survey) else most  # a survey's draws list units
        return max(int(min(_ROWS_PER_BATCH // held, _WORK_PER_BATCH / work)), 1)
