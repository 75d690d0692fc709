"""The one place that draws subsamples.

Each replicate has its own seed and draws the design's units one by one; its subsample of size m is
the first m of them. So the replicates at a size depend neither on the other sizes asked for, nor
on batches or threads, and they can be cached size by size.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from moonboot_lib._support.arrays import Floats, Rows, Sizes
from moonboot_lib._support.compiling import compiled
from moonboot_lib._support.lazy import lazy
from moonboot_lib.sampling.designs.urn import Seeds, Urn, shuffled
from moonboot_lib.sampling.execution import Execution
from moonboot_lib.sampling.sample import Sample
from moonboot_lib.statistics.kernels.evaluators import plainly
from moonboot_lib.statistics.python_function import Output, raising_errors
from moonboot_lib.statistics.statistic import BatchFunction, Evaluator, Statistic

_ROWS_PER_BATCH = 2**18  # bounds memory, and keeps a batch in the processor's cache
_WORK_PER_BATCH = 2**23  # values that a statistic looks at between two progress reports
_CALLS_PER_BATCH = 2**12  # the same for a Python function, whose cost is per call
_REPLICATES, _SHUFFLE, _REPEAT, _DERIVED = range(4)  # separate random streams of one seed


@dataclass(frozen=True, eq=False)
class Resampler:
    """Replicates of one statistic on one sample."""

    sample: Sample
    statistic: Statistic
    n_resamples: int
    replace: bool
    seed: int
    execution: Execution = field(default_factory=Execution)
    stream: tuple[int, ...] = ()

    @lazy
    def estimate(self) -> float:
        """The statistic on all rows; NaN if it is undefined. A function's error is raised."""
        if (known := self._kept(None)) is None:
            n = self.sample.n
            rows = np.arange(n, dtype=np.int32)[np.newaxis]
            if self.statistic.needs_shuffle:
                rows = Urn(n, with_replacement=False).draw(self._seeds(_SHUFFLE, 1), n)
            with raising_errors():
                values = self._evaluator(rows, np.array([n]))
            known = self._keep([None], values.reshape(-1, 1, 1))[0]
        return float(known[0]) if np.isfinite(known[0]) else np.nan

    @property
    def count(self) -> int:
        """How many replicates each size has. A design may have fewer than were asked for."""
        return len(self._replicate_seeds)

    def rows(self, m: int, replicates: slice = slice(None)) -> Rows:
        """The row numbers behind `table([m])`, shaped (replicates, rows)."""
        draw = self.sample.design.drawer(self.replace)
        return draw(self._replicate_seeds[replicates], np.array([m]))[0]

    def subsample(self, m: int, replicate: int) -> Rows:
        """The row numbers behind one replicate."""
        draw = self.sample.design.drawer(self.replace)
        rows, length = draw(self._replicate_seeds[[replicate]], np.array([m]))
        own = rows[0, : length.item()]
        return np.sort(own) if self.sample.design.is_ordered else own

    def table(self, sizes: ArrayLike, step: str = "Resampling") -> Floats:
        """Replicates shaped (sizes, replicates), NaN where the statistic is undefined."""
        wanted = [int(m) for m in np.asarray(sizes)]
        known = {m: row for m in wanted if (row := self._kept(m)) is not None}
        if missing := sorted(set(wanted) - set(known)):
            first = partial(self._compute, np.array(missing), step)
            every = [m for _ in self._outputs for m in missing]
            fresh = self._keep(missing, self.execution.table(step, every, self.count, first))
            known.update(zip(missing, fresh, strict=True))
            if missing == wanted:
                return fresh
        return np.array([known[m] for m in wanted])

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

    @lazy
    def _outputs(self) -> list[BatchFunction]:
        """All that one call of the statistic gives. The others' values go to the cache."""
        if not isinstance(own := self.statistic.function, Output):
            return [own]
        return [replace(own, place=place) for place in range(len(own.caller.outputs))]

    def _kept(self, m: int | None) -> Floats | None:
        cache = self.execution.cache
        return None if cache is None else cache.get(self._key(self.statistic.function, m))

    def _keep(self, sizes: Sequence[int | None], values: Floats) -> Floats:
        """From the tables of all outputs, one below the other, this statistic's own."""
        tables = values.reshape(len(self._outputs), len(sizes), -1)
        if (cache := self.execution.cache) is not None:
            for output, table in zip(self._outputs, tables, strict=True):
                for m, row in zip(sizes, table, strict=True):
                    cache.put(self._key(output, m), row)
        own: Floats = tables[self._outputs.index(self.statistic.function)]
        return own

    def _key(self, function: BatchFunction, m: int | None) -> Hashable:
        code = function if self.statistic.is_python else None
        draws = (self.seed, self.stream, self.n_resamples, self.replace, m)
        return self.sample.digest, self.statistic.expression, code, draws

    def _seeds(self, purpose: int, count: int) -> Seeds:
        sequence = np.random.SeedSequence(self.seed, spawn_key=(*self.stream, purpose))
        return np.random.PCG64(sequence).random_raw(count)

    @lazy
    def _replicate_seeds(self) -> Seeds:
        return self.sample.design.seeds(self._seeds(_REPLICATES, self.n_resamples))

    @lazy
    def _evaluator(self) -> Evaluator:
        if self.statistic.kernel is not None:
            return self.statistic.kernel(*self.sample.columns)
        own = self.statistic.function
        return plainly(own.caller if isinstance(own, Output) else own, *self.sample.columns)

    def _compute(self, sizes: Sizes, step: str, count: int) -> Floats:
        table = np.empty((len(self._outputs) * len(sizes), count))
        seeds, evaluate = self._replicate_seeds[:count], self._evaluator
        draw, batch = self.sample.design.drawer(self.replace), self._batch_length(sizes, count)

        def fill(start: int) -> None:
            own = seeds[start : start + batch]
            values = self._evaluate(evaluate, own, *draw(own, sizes))
            if values.ndim == 3:  # several outputs
                values = values.swapaxes(1, 2).reshape(len(own), -1)
            _store(values, table, start)

        self._run(fill, range(0, count, batch), step)
        return table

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

    def _batch_length(self, sizes: Sizes, count: int) -> int:
        most = self.sample.design.most_rows(sizes[-1])
        length = min(_ROWS_PER_BATCH // most, _WORK_PER_BATCH * sizes[-1] // (most * sizes.sum()))
        if self.statistic.is_python:
            length = min(length, max(_CALLS_PER_BATCH // len(sizes), 32))
        batches = -(-count // max(int(length), 1))
        batches += batches % 2 if batches > 1 else 0  # an even number shares out better
        return -(-count // batches)

    def _run(self, fill: Callable[[int], None], starts: range, step: str) -> None:
        def follow(finished: Iterable[None]) -> None:
            self.execution.report(step, 0.0)
            for count, _ in enumerate(finished, start=1):
                self.execution.report(step, count / len(starts))

        threads = 1 if self.statistic.is_python else min(self.execution.threads, len(starts))
        if threads == 1:
            follow(map(fill, starts))
            return
        pool = ThreadPoolExecutor(threads)
        try:
            follow(pool.map(fill, starts))
        finally:
            pool.shutdown(cancel_futures=True)


@compiled
def _store(values: Floats, table: Floats, start: int) -> None:
    for size in range(values.shape[1]):
        for replicate in range(len(values)):
            value = values[replicate, size]
            table[size, start + replicate] = value if np.isfinite(value) else np.nan
