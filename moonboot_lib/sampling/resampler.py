"""The one place that draws subsamples.

Each replicate has its own seed and draws the design's units one by one; its subsample of size m is
the first m of them. So the replicates at a size depend neither on the other sizes asked for, nor
on batches or threads, and they can be cached size by size. A survey's subsamples come with
weights, and go to the statistic's weighted form.
"""

import math
from collections.abc import Callable, Hashable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from moonboot_lib._support.arrays import Floats, Rows, Sizes
from moonboot_lib._support.compiling import compiled
from moonboot_lib._support.lazy import lazy
from moonboot_lib.errors import InputError
from moonboot_lib.sampling.designs.design import Drawer
from moonboot_lib.sampling.designs.survey import Survey
from moonboot_lib.sampling.designs.urn import Seeds, Urn, shuffled
from moonboot_lib.sampling.execution import Execution
from moonboot_lib.sampling.python_calls import Batches, Job, Work, batches_of
from moonboot_lib.sampling.sample import Sample
from moonboot_lib.statistics import weighted
from moonboot_lib.statistics.kernels.evaluators import plainly
from moonboot_lib.statistics.kernels.weighted import Draws, WeightedEvaluator
from moonboot_lib.statistics.python_function import Caller, raising_errors
from moonboot_lib.statistics.statistic import Evaluator, OneOutput, Statistic

_ROWS_PER_BATCH = 2**18  # bounds memory, and keeps a batch in the processor's cache
_WORK_PER_BATCH = 2**23  # values that a statistic looks at between two progress reports
_MOST_SHARED_BYTES = 2**30
_SAMPLES_IN_ONE_CALL = 125  # for a function with `axis`: quick, yet batches to share out
_REPLICATES, _SHUFFLE, _REPEAT, _DERIVED = range(4)  # separate random streams of one seed


@dataclass(eq=False)
class SharedDraws:
    """The replicates of all of a statistic's outputs, kept so that each is computed once."""

    statistic: Statistic
    tables: dict[Hashable, Floats] = field(default_factory=dict)
    n_bytes: int = 0

    def keep(self, key: Hashable, table: Floats) -> None:
        if self.n_bytes < _MOST_SHARED_BYTES:  # only the curves of the rules for m get there
            self.tables[key] = table
            self.n_bytes += table.nbytes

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
            width = len(self._computed.outputs) or 1
            first = partial(self._compute, np.array(missing), step)
            every = [m for m in missing for _ in range(width)]
            fresh = self.execution.table(step, every, self.count, first)
            fresh = fresh.reshape(len(missing), width, -1)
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

    def _kept(self, m: int | None) -> Floats | None:
        """Shaped (outputs, replicates). The size None stands for the estimate."""
        cache, shared = self.execution.cache, self.shared
        if shared is not None and (known := shared.tables.get(self._key(m))) is not None:
            return known
        return None if cache is None else cache.get(self._key(m))

    def _keep(self, m: int | None, outputs: Floats) -> None:
        if self.shared is not None:
            self.shared.keep(self._key(m), outputs)
        if self.execution.cache is not None:
            self.execution.cache.put(self._key(m), outputs)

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
        statistic, columns = self._computed, self.sample.columns
        if statistic.kernel is not None:
            return statistic.kernel(*columns)
        return plainly(statistic.function, *columns)

    @lazy
    def _survey(self) -> Survey | None:
        return design if isinstance(design := self.sample.design, Survey) else None

    @lazy
    def _weighted_evaluator(self) -> WeightedEvaluator:
        statistic, columns = self._computed, self.sample.columns
        if self._survey is None or statistic.weighted is None:
            raise InputError(
                f"{statistic.opening_phrase} cannot be weighted, so it takes neither weights nor "
                "strata and clusters together."
            )
        return weighted.evaluator(statistic.weighted, self._survey.weighted_rows, *columns)

    @lazy
    def _draw_units(self) -> Callable[[Seeds, int], Draws] | None:
        return None if self._survey is None else self._survey.unit_drawer(self.replace)

    def _on_all_rows(self) -> Floats:
        if self._survey is not None:
            return self._weighted_evaluator(self._survey.weighted_rows.everything)
        n = self.sample.n
        rows = np.arange(n, dtype=np.int32)[np.newaxis]
        if self._computed.needs_shuffle:
            rows = Urn(n, with_replacement=False).draw(self._seeds(_SHUFFLE, 1), n)
        return self._evaluator(rows, np.array([n]))

    @lazy
    def _draw(self) -> Drawer:
        return self.sample.design.drawer(self.replace)

    def _compute(self, sizes: Sizes, step: str, count: int) -> Floats:
        table = np.empty((len(sizes) * (len(self._computed.outputs) or 1), count))
        done = 0
        self.execution.report(step, 0.0)
        run = self._by_calls if self.statistic.is_python else self._on_threads
        with closing(run(sizes, count)) as batches:
            for part, values in batches:
                _store(values, table, part.start)
                done += len(values)
                self.execution.report(step, done / count)
        return table

    def _on_threads(self, sizes: Sizes, count: int) -> Batches:
        batches = -(-count // self._longest_batch(sizes))
        batches += batches % 2 if batches > 1 else 0  # an even number shares out better
        length = -(-count // batches)
        parts = [slice(start, min(start + length, count)) for start in range(0, count, length)]
        work = self._work(sizes)
        if (threads := min(self.execution.threads, len(parts))) == 1:
            yield from zip(parts, map(work, parts), strict=True)
            return
        pool = ThreadPoolExecutor(threads)
        try:
            yield from zip(parts, pool.map(work, parts), strict=True)
        finally:
            pool.shutdown(cancel_futures=True)

    def _by_calls(self, sizes: Sizes, count: int) -> Batches:
        function = self._computed.function
        one_by_one = (
            self._survey is not None
            or isinstance(function, OneOutput)
            or (isinstance(function, Caller) and not function.takes_batches)
        )
        job = Job(
            self._work(sizes),
            lambda: partial(replace(self, execution=Execution())._values, sizes),
            count,
            len(sizes),
            min(self._longest_batch(sizes), count if one_by_one else _SAMPLES_IN_ONE_CALL),
            is_fixed=not one_by_one,
        )
        return batches_of(job, self.execution)

    def _work(self, sizes: Sizes) -> Work:
        # Made once here, not by each thread.
        _ = self._weighted_evaluator if self._draw_units else (self._evaluator, self._draw)
        return partial(self._values, sizes)

    def _values(self, sizes: Sizes, replicates: slice) -> Floats:
        seeds = self._replicate_seeds[replicates]
        if (draw := self._draw_units) is None:
            values = self._evaluate(self._evaluator, seeds, *self._draw(seeds, sizes))
        else:  # size by size, as the weights differ
            values = np.stack([self._weighted_evaluator(draw(seeds, m)) for m in sizes], axis=1)
        return values.reshape(len(seeds), -1)

    def _evaluate(self, evaluate: Evaluator, seeds: Seeds, rows: Rows, lengths: Sizes) -> Floats:
        """Size by size, where the statistic needs the rows in another order than they came."""
        design, statistic = self.sample.design, self.statistic
        to_shuffle = statistic.needs_shuffle and not design.is_independent
        if not (to_shuffle or (design.is_ordered and statistic.is_python)):
            return evaluate(rows, lengths)

        def at(length: Sizes) -> Floats:
            if to_shuffle:
                return evaluate(shuffled(rows, np.resize(length, len(rows)), seeds), length)
            return evaluate(np.sort(rows[:, : length[0]]), length)

        return np.hstack([at(lengths[..., [place]]) for place in range(lengths.shape[-1])])

    def _longest_batch(self, sizes: Sizes) -> int:
        most = self.sample.design.most_rows(sizes[-1])
        work = self._computed.work * most * int(sizes.sum()) / int(sizes[-1])
        held = most if self._survey is None else sizes[-1]  # a survey's draws list units, not rows
        return max(int(min(_ROWS_PER_BATCH // held, _WORK_PER_BATCH / work)), 1)


@compiled
def _store(values: Floats, table: Floats, start: int) -> None:
    for size in range(values.shape[1]):
        for replicate in range(len(values)):
            value = values[replicate, size]
            table[size, start + replicate] = value if np.isfinite(value) else np.nan
