"""The one place that draws subsamples.

Each replicate has its own seed and draws the design's units one by one; its subsample of size m is
the first m of them. So the replicates at a size depend neither on the other sizes asked for, nor
on batches or threads, and they can be cached size by size.
"""

from collections.abc import Hashable, Sequence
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
from moonboot_lib.sampling.designs.urn import Seeds, Urn, shuffled
from moonboot_lib.sampling.execution import Execution
from moonboot_lib.sampling.python_calls import Batches, Job, Work, batches_of
from moonboot_lib.sampling.sample import Sample
from moonboot_lib.statistics.kernels.evaluators import plainly
from moonboot_lib.statistics.python_function import Caller, Output, raising_errors
from moonboot_lib.statistics.statistic import BatchFunction, Evaluator, Statistic

_ROWS_PER_BATCH = 2**18  # bounds memory, and keeps a batch in the processor's cache
_WORK_PER_BATCH = 2**23  # values that a statistic looks at between two progress reports
_SAMPLES_IN_ONE_CALL = 125  # for a function with `axis`: quick, yet batches to share out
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
        return self._draw(self._replicate_seeds[replicates], np.array([m]))[0]

    def subsample(self, m: int, replicate: int) -> Rows:
        """The row numbers behind one replicate."""
        rows, length = self._draw(self._replicate_seeds[[replicate]], np.array([m]))
        own = rows[0, : length.item()]
        return np.sort(own) if self.sample.design.is_ordered else own

    def error_at(self, m: int, values: Floats) -> str:
        """What a Python function raised on the first undefined one of these replicates, if any."""
        if self.statistic.is_python and len(undefined := np.flatnonzero(np.isnan(values))):
            rows = self.subsample(m, int(undefined[0]))
            try:
                with raising_errors():
                    self._evaluator(rows[np.newaxis], np.array([len(rows)]))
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

    @lazy
    def _draw(self) -> Drawer:
        return self.sample.design.drawer(self.replace)

    def _compute(self, sizes: Sizes, step: str, count: int) -> Floats:
        table = np.empty((len(self._outputs) * len(sizes), count))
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
        function = self.statistic.function
        one_by_one = isinstance(function, Output) or (
            isinstance(function, Caller) and not function.takes_batches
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
        _ = self._evaluator, self._draw  # made once here, not by each thread
        return partial(self._values, sizes)

    def _values(self, sizes: Sizes, replicates: slice) -> Floats:
        seeds = self._replicate_seeds[replicates]
        values = self._evaluate(self._evaluator, seeds, *self._draw(seeds, sizes))
        return values if values.ndim == 2 else values.swapaxes(1, 2).reshape(len(seeds), -1)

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
        length = min(_ROWS_PER_BATCH // most, _WORK_PER_BATCH * sizes[-1] // (most * sizes.sum()))
        return max(int(length), 1)


@compiled
def _store(values: Floats, table: Floats, start: int) -> None:
    for size in range(values.shape[1]):
        for replicate in range(len(values)):
            value = values[replicate, size]
            table[size, start + replicate] = value if np.isfinite(value) else np.nan
