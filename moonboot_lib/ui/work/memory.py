"""What the server remembers for all visitors. Keys hold the full content; sizes are bounded."""

import dataclasses
import sys
import threading
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
from cachetools import LRUCache

from moonboot_lib.sampling.execution import ReplicateCache

_BYTES_PER_ENTRY = 2000  # the key, and the bookkeeping


class ResultCache:
    """Keeps finished results, up to a number of bytes. Threads may share one."""

    def __init__(self, max_bytes: int) -> None:
        self._lock = threading.Lock()
        self._results: LRUCache[Hashable, tuple[Any, int]] = LRUCache(
            max_bytes, getsizeof=lambda entry: entry[1]
        )

    def get(self, key: Hashable) -> Any:
        with self._lock:
            return self._results.get(key, (None, 0))[0]

    def put(self, key: Hashable, result: Any) -> None:
        size = _BYTES_PER_ENTRY + _bytes_in(result, set())
        if size <= self._results.maxsize:
            with self._lock:
                self._results[key] = result, size


def _bytes_in(value: Any, counted: set[int]) -> int:
    """What the rows of a table share is counted once."""
    if isinstance(value, np.ndarray) and isinstance(value.base, np.ndarray):
        value = value.base  # a view keeps the whole array alive
    if id(value) in counted:
        return 0
    counted.add(id(value))
    if isinstance(value, np.ndarray):
        return value.nbytes
    parts: Any = ()
    if dataclasses.is_dataclass(value):
        parts = [getattr(value, field.name) for field in dataclasses.fields(value)]
    elif isinstance(value, Mapping):
        parts = value.values()
    elif isinstance(value, tuple | list):
        parts = value
    return sys.getsizeof(value) + sum(_bytes_in(part, counted) for part in parts)


REPLICATES = ReplicateCache(128 * 2**20)
RESULTS = ResultCache(32 * 2**20)
