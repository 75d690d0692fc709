"""How work is carried out. Nothing here changes a number."""

import os
import threading
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace

from cachetools import LRUCache

from moonboot_lib._support.arrays import Floats
from moonboot_lib.errors import InputError

Progress = Callable[[str, float], object]
"""Called on the caller's thread with a step's name and its share done. Raise in it to stop."""

_BYTES_PER_ENTRY = 500  # key, array header and bookkeeping


class ReplicateCache:
    """Keeps replicates by content, up to a number of bytes. Threads may share one."""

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


@dataclass(frozen=True)
class Execution:
    """Threads (None for all cores), a progress callback and a cache."""

    workers: int | None = None
    progress: Progress | None = None
    cache: ReplicateCache | None = None

    def __post_init__(self) -> None:
        if self.workers is not None and not (isinstance(self.workers, int) and self.workers > 0):
            raise InputError(f"workers must be a whole number from 1, not {self.workers!r}.")

    @property
    def threads(self) -> int:
        return self.workers or usable_cores()

    def report(self, step: str, done: float) -> None:
        if self.progress is not None:
            self.progress(step, done)

    def part(self, index: int, count: int) -> "Execution":
        """For one of `count` equal parts of a step, so that its progress rises only once."""
        if self.progress is None:
            return self
        return replace(self, progress=lambda step, done: self.report(step, (index + done) / count))


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
