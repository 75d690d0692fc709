"""Drawing numbers from 0 to n − 1, each replicate from its own seed."""

import threading

import numpy as np
from numpy.typing import NDArray

from moonboot_lib._support import Rows, Sizes, lazy
from moonboot_lib._support.compiling import compiled

Seeds = NDArray[np.uint64]


class Urn(threading.local):
    """Each thread has its own pool of the numbers, which is too dear to refill for each batch."""

    def __init__(self, n: int, with_replacement: bool) -> None:
        self._n, self._with_replacement = n, with_replacement

    @lazy
    def pool(self) -> Rows:
        """Whoever draws from it puts it back in order."""
        return np.arange(self._n, dtype=np.int32)

    def draw(self, seeds: Seeds, m: int) -> Rows:
        if self._with_replacement:
            return _draw_with_replacement(seeds, self._n, m)
        return _draw_from_pool(seeds, self.pool, m)


@compiled
def _draw_with_replacement(seeds: Seeds, n: int, m: int) -> Rows:
    rows = np.empty((len(seeds), m), np.int32)
    for replicate, seed in enumerate(seeds):
        for i in range(m):
            rows[replicate, i] = below(n, seed, i)
    return rows


@compiled
def _draw_from_pool(seeds: Seeds, pool: Rows, m: int) -> Rows:
    """Fisher and Yates's shuffle, stopped after m steps. The pool ends as it began."""
    rows = np.empty((len(seeds), m), np.int32)
    for replicate, seed in enumerate(seeds):
        drawn = rows[replicate]
        for i in range(m):
            drawn[i] = i + below(len(pool) - i, seed, i)
        for i in range(m):
            slot = np.uint32(drawn[i])
            drawn[i] = pool[slot]
            pool[slot] = pool[i]
        for i in range(m):  # only the drawn rows' own slots have changed
            pool[np.uint32(drawn[i])] = drawn[i]
    return rows


@compiled
def shuffled(rows: Rows, lengths: Sizes, seeds: Seeds) -> Rows:
    """The first lengths[i] rows of replicate i, in random order."""
    out = rows[:, : lengths.max()].copy()
    for replicate, seed in enumerate(seeds):
        own = out[replicate]
        for i in range(lengths[replicate]):
            slot = below(i + 1, ~seed, i)  # another stream than the one that drew them
            own[i], own[slot] = own[slot], own[i]
    return out


@compiled
def below(limit: int, seed: np.uint64, index: int) -> int:
    """The index-th number of SplitMix64 (Steele, Lea and Flood, 2014), scaled to 0..limit − 1.

    NumPy's generators take ten microseconds to seed, more than a whole replicate takes here.
    """
    z = seed + np.uint64(index + 1) * np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    z ^= z >> np.uint64(31)
    return int(np.int64(z >> np.uint64(12)) * 2.0**-52 * limit)
