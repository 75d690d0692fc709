"""How work is carried out. Nothing here changes a result."""

import os
import threading
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Protocol

from cachetools import LRUCache

from moonboot_lib._support import Floats
from moonboot_lib.errors import InputError

Progress = Callable[[str, float], object]
"""Called on the caller's thread with a step's name and its share done. Raise in it to stop."""

_BYTES_PER_ENTRY = 500  # key, array header and bookkeeping


class ReplicateCache:
    """Keeps replicates by content, so that related analyses need not draw them again.

    Pass one as ``cache=`` when you try several levels or types of interval on the same data. It
    changes no number, and threads may share one.

    Parameters
    ----------
    max_bytes
        The most memory to use. The replicates that were used longest ago make room.

    Examples
    --------
    >>> import moonboot_lib as mb
    >>> data, cache = mb.get_model("normal").draw(200, 1), mb.ReplicateCache()
    >>> first = mb.analyze(data, "mean", cache=cache)
    >>> kept = cache.n_bytes
    >>> second = mb.analyze(data, "mean", confidence_level=0.9, cache=cache)
    >>> 0 < kept == cache.n_bytes
    True
    """

    def __init__(self, max_bytes: int = 128 * 2**20) -> None:
        self._lock = threading.Lock()
        self._rows: LRUCache[Hashable, Floats] = LRUCache(max_bytes, getsizeof=_bytes_of)

    @property
    def n_bytes(self) -> int:
        return int(self._rows.currsize)

    def get(self, key: Hashable) -> Floats | None:
        with self._lock:
            return self._rows.get(key)

    def put(self, key: Hashable, row: Floats) -> None:
        if _bytes_of(row) <= self._rows.maxsize:
            with self._lock:
                self._rows[key] = row.copy()  # a view would keep its whole table alive


def _bytes_of(row: Floats) -> int:
    return row.nbytes + _BYTES_PER_ENTRY


FirstReplicates = Callable[[int], Floats]
"""A count -> that many replicates of a table, shaped (sizes, count)."""


class Timer(Protocol):
    """Sees every table of replicates that a job computes, to tell how long the job takes."""

    def table(self, step: str, sizes: Sequence[int], count: int, first: FirstReplicates) -> Floats:
        """`first(count)`; in a rehearsal, whose result is thrown away, a stand-in for it."""


@dataclass(frozen=True)
class Execution:
    """Cores to use (None for all), a progress callback, a cache, a timer and an executor."""

    workers: int | None = None
    progress: Progress | None = None
    cache: ReplicateCache | None = None
    timer: Timer | None = None
    executor: Any = None
    """Where a Python function is called: one of `concurrent.futures`, or Dask's client."""
    keeps_data: bool = True
    """Whether a result holds on to its data. One in a server's cache must not."""

    def __post_init__(self) -> None:
        if self.workers is not None and not (isinstance(self.workers, int) and self.workers > 0):
            raise InputError(f"workers must be a whole number from 1, not {self.workers!r}.")
        if self.executor is not None and not callable(getattr(self.executor, "submit", None)):
            raise InputError(
                "executor must be one from concurrent.futures, or a Dask client, not "
                f"{type(self.executor).__name__}."
            )

    @property
    def threads(self) -> int:
        if hasattr(os, "sched_getaffinity"):
            return self.workers or len(os.sched_getaffinity(0))
        return self.workers or os.cpu_count() or 1

    def table(self, step: str, sizes: Sequence[int], count: int, first: FirstReplicates) -> Floats:
        """Every table of replicates is computed through this."""
        return first(count) if self.timer is None else self.timer.table(step, sizes, count, first)

    def report(self, step: str, done: float) -> None:
        if self.progress is not None:
            self.progress(step, done)

    def part(self, index: int, count: int) -> "Execution":
        """For one of `count` equal parts of a step, so that its progress rises only once."""
        if (whole := self.progress) is None:
            return self
        return replace(self, progress=lambda step, done: whole(step, (index + done) / count))
