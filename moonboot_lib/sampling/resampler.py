"""The one place that draws subsamples.

Each replicate has its own seed and draws rows one by one; its subsample of size m is the first m
of them. So the replicates at a size depend neither on the other sizes asked for, nor on batches
or threads, and they can be cached size by size.
"""

import threading
from collections.abc import Callable, Hashable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike, NDArray

from moonboot_lib._support.arrays import Floats, Rows, Sizes
from moonboot_lib._support.compiling import compiled
from moonboot_lib._support.lazy import lazy
from moonboot_lib.sampling.execution import Execution
from moonboot_lib.sampling.sample import Sample
from moonboot_lib.statistics.statistic import Evaluator, Statistic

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
        """The statistic on all rows; NaN if it is undefined."""
        cache = self.execution.cache
        if cache is not None and (known := cache.get(self._key(None))) is not None:
            return float(known[0])
        n = self.sample.n
        rows = np.arange(n, dtype=np.int32)[np.newaxis]
        if self.statistic.needs_shuffle:
            rows = _Urn(n, with_replacement=False).draw(self._seeds(_SHUFFLE, 1), n)
        values = self._evaluator(rows, np.array([n]))[0]
        if cache is not None:
            cache.put(self._key(None), values)
        return float(values[0]) if np.isfinite(values[0]) else np.nan

    def rows(self, m: int) -> Rows:
        """The row numbers behind `table([m])`, shaped (replicates, m)."""
        return _Urn(self.sample.n, self.replace).draw(self._seeds(_REPLICATES, self.n_resamples), m)

    def table(self, sizes: ArrayLike, step: str = "Resampling") -> Floats:
        """Replicates shaped (sizes, replicates), NaN where the statistic is undefined."""
        wanted = [int(m) for m in np.asarray(sizes)]
        cache, known = self.execution.cache, {}
        if cache is not None:
            known = {m: row for m in wanted if (row := cache.get(self._key(m))) is not None}
        if missing := sorted(set(wanted) - set(known)):
            fresh = self._compute(np.array(missing), step)
            known.update(zip(missing, fresh, strict=True))
            if cache is not None:
                for m in missing:
                    cache.put(self._key(m), known[m])
            if missing == wanted:
                return fresh
        return np.array([known[m] for m in wanted])

    def repeat(self, index: int, execution: Execution) -> "Resampler":
        """The same data with independent draws; index 0 keeps the draws."""
        stream = (*self.stream, _REPEAT, index) if index else self.stream
        return replace(self, stream=stream, execution=execution)

    def derived(self, index: int, count: int, *, size: int, with_replacement: bool) -> "Resampler":
        """One of `count` data sets drawn from this one, for a second level of resampling."""
        seed = self._seeds(_DERIVED, index + 1)[index:]
        rows = _Urn(self.sample.n, with_replacement).draw(seed, size)[0]
        columns = self.sample.columns.take(rows, axis=1)
        columns.flags.writeable = False
        return replace(
            self,
            sample=Sample(columns, self.sample.names),
            stream=(*self.stream, _DERIVED, index),
            execution=self.execution.part(index, count),
        )

    def _key(self, m: int | None) -> Hashable:
        statistic = self.statistic.function if self.statistic.is_python else None
        draws = (self.seed, self.stream, self.n_resamples, self.replace, m)
        return self.sample.digest, self.statistic.expression, statistic, draws

    def _seeds(self, purpose: int, count: int) -> NDArray[np.uint64]:
        sequence = np.random.SeedSequence(self.seed, spawn_key=(*self.stream, purpose))
        return np.random.PCG64(sequence).random_raw(count)

    @lazy
    def _evaluator(self) -> Evaluator:
        if self.statistic.kernel is not None:
            return self.statistic.kernel(*self.sample.columns)
        return partial(_evaluate_plainly, self.statistic, self.sample.columns)

    def _compute(self, sizes: Sizes, step: str) -> Floats:
        table = np.empty((len(sizes), self.n_resamples))
        seeds, evaluate = self._seeds(_REPLICATES, self.n_resamples), self._evaluator
        urn, batch = _Urn(self.sample.n, self.replace), self._batch_length(sizes)

        def fill(start: int) -> None:
            rows = urn.draw(seeds[start : start + batch], sizes[-1])
            _store(evaluate(rows, sizes), table, start)

        self._run(fill, range(0, self.n_resamples, batch), step)
        return table

    def _batch_length(self, sizes: Sizes) -> int:
        length = min(_ROWS_PER_BATCH // sizes[-1], _WORK_PER_BATCH // sizes.sum())
        if self.statistic.is_python:
            length = min(length, max(_CALLS_PER_BATCH // len(sizes), 32))
        batches = -(-self.n_resamples // max(int(length), 1))
        batches += batches % 2 if batches > 1 else 0  # an even number shares out better
        return -(-self.n_resamples // batches)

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


def _evaluate_plainly(statistic: Statistic, columns: Floats, rows: Rows, sizes: Sizes) -> Floats:
    drawn = columns.take(rows, axis=1)
    with np.errstate(all="ignore"):  # undefined values are counted and reported by the caller
        return np.stack([statistic.function(*drawn[:, :, :m]) for m in sizes], axis=1, dtype=float)


@compiled
def _store(values: Floats, table: Floats, start: int) -> None:
    for size in range(values.shape[1]):
        for replicate in range(len(values)):
            value = values[replicate, size]
            table[size, start + replicate] = value if np.isfinite(value) else np.nan


class _Urn(threading.local):
    """Draws row numbers. Each thread has its own pool, which is too dear to refill per batch."""

    def __init__(self, n: int, with_replacement: bool) -> None:
        self._n = n
        self._pool: Rows | None = None
        self._with_replacement = with_replacement

    def draw(self, seeds: NDArray[np.uint64], m: int) -> Rows:
        if self._with_replacement:
            return _draw_with_replacement(seeds, self._n, m)
        if self._pool is None:
            self._pool = np.arange(self._n, dtype=np.int32)
        return _draw_from_pool(seeds, self._pool, m)


@compiled
def _draw_with_replacement(seeds: NDArray[np.uint64], n: int, m: int) -> Rows:
    rows = np.empty((len(seeds), m), np.int32)
    for replicate, seed in enumerate(seeds):
        for i in range(m):
            rows[replicate, i] = _below(n, seed, i)
    return rows


@compiled
def _draw_from_pool(seeds: NDArray[np.uint64], pool: Rows, m: int) -> Rows:
    """Fisher and Yates's shuffle, stopped after m steps. The pool ends as it began."""
    rows = np.empty((len(seeds), m), np.int32)
    for replicate, seed in enumerate(seeds):
        drawn = rows[replicate]
        for i in range(m):
            drawn[i] = i + _below(len(pool) - i, seed, i)
        for i in range(m):
            slot = np.uint32(drawn[i])
            drawn[i] = pool[slot]
            pool[slot] = pool[i]
        for i in range(m):  # only the drawn rows' own slots have changed
            pool[np.uint32(drawn[i])] = drawn[i]
    return rows


@compiled
def _below(limit: int, seed: np.uint64, index: int) -> int:
    """The index-th number of SplitMix64 (Steele, Lea and Flood, 2014), scaled to 0..limit − 1.

    NumPy's generators take ten microseconds to seed, more than a whole replicate takes here.
    """
    z = seed + np.uint64(index + 1) * np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    z ^= z >> np.uint64(31)
    return int(np.int64(z >> np.uint64(12)) * 2.0**-52 * limit)
