"""Drawing numbers from 0 to n − 1, each replicate from its own seed."""

import threading

import numpy as np
from numpy.typing import NDArray

from moonboot_lib._support.arrays import Rows, Sizes
from moonboot_lib._support.compiling import compiled
from moonboot_lib._support.lazy import lazy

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
        return self.draw_within(seeds, np.arange(m), np.zeros(m, np.int64), self._n)

    def draw_within(self, seeds: Seeds, turns: Sizes, starts: Sizes, ends: Sizes | int) -> Rows:
        """Draw i is from the stretch from starts[i] to just before ends[i].

        Without replacement, earlier draws have used up that stretch's slots before turns[i].
        """
        if self._with_replacement:
            return _slots(seeds, starts, ends - starts)
        return _from_the_pool(_slots(seeds, turns, ends - turns), self.pool, turns)


@compiled
def _slots(seeds: Seeds, firsts: Sizes, lengths: Sizes) -> Rows:
    slots = np.empty((len(seeds), len(firsts)), np.int32)
    for replicate, seed in enumerate(seeds):
        for i in range(len(firsts)):
            slots[replicate, i] = firsts[i] + below(lengths[i], seed, i)
    return slots


@compiled
def _from_the_pool(slots: Rows, pool: Rows, turns: Sizes) -> Rows:
    """Fisher and Yates's shuffle, stopped early. Each slot gives way to the number found in it."""
    for replicate in range(len(slots)):
        drawn = slots[replicate]
        for i in range(len(turns)):
            slot = np.uint32(drawn[i])
            drawn[i] = pool[slot]
            pool[slot] = pool[np.uint64(turns[i])]
        for i in range(len(turns)):  # only the drawn numbers' own slots have changed
            pool[np.uint32(drawn[i])] = drawn[i]
    return slots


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
