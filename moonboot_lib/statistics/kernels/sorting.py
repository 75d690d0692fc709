"""Sort a replicate once, then thin it to each smaller size.

A drawn row is one 64-bit entry: the rank of its value among the data's distinct values in the
upper half, its place in the draw in the lower half. The subsample of size m is then the entries
whose place is below m, and they stay sorted when the others are removed.
"""

import numpy as np
from numpy.typing import NDArray

from moonboot_lib._support import Floats, Rows
from moonboot_lib._support.compiling import compiled

Entries = NDArray[np.uint64]

_HALF = np.uint64(32)
_LOWER_HALF = np.uint64(0xFFFFFFFF)
_WIDEST_DIGIT = 11


def distinct_ranks(x: Floats) -> tuple[Floats, Rows]:
    """The sorted distinct values, and each row's index among them."""
    values, ranks = np.unique(x, return_inverse=True)
    return values, ranks.astype(np.int32)


@compiled
def entry_of(rank: int, place: int) -> np.uint64:
    return (np.uint64(rank) << _HALF) | np.uint64(place)


@compiled
def rank_of(entry: np.uint64) -> np.uint64:
    return entry >> _HALF


@compiled
def place_of(entry: np.uint64) -> np.uint64:
    return entry & _LOWER_HALF


@compiled
def sort_draw(ranks: Rows, distinct: int, drawn: Rows, entries: Entries, spare: Entries) -> None:
    """Fill `entries` in order of rank, ties in order of drawing: a radix sort, linear in m."""
    bits = 1
    while (1 << bits) < distinct:
        bits += 1
    passes = (bits + _WIDEST_DIGIT - 1) // _WIDEST_DIGIT
    width = (bits + passes - 1) // passes
    source, target = (spare, entries) if passes % 2 else (entries, spare)
    for place in range(len(drawn)):
        source[place] = entry_of(ranks[np.uint32(drawn[place])], place)
    starts = np.empty(1 << width, np.uint32)
    for digit in range(passes):
        _sort_by_digit(source, target, np.uint64(32 + digit * width), starts)
        source, target = target, source


@compiled
def _sort_by_digit(
    source: Entries, target: Entries, shift: np.uint64, starts: NDArray[np.uint32]
) -> None:
    mask = np.uint64(len(starts) - 1)
    for bucket in range(len(starts)):
        starts[bucket] = 0
    for i in range(len(source)):
        starts[(source[i] >> shift) & mask] += 1
    total = 0
    for bucket in range(len(starts)):
        count = starts[bucket]
        starts[bucket] = total
        total += count
    for i in range(len(source)):
        digit = (source[i] >> shift) & mask
        target[starts[digit]] = source[i]
        starts[digit] += 1


@compiled
def thin(entries: Entries, count: int, m: int) -> None:
    """Of the first `count` entries, move those among the first m drawn to the front."""
    if m == count:
        return
    kept, limit = np.uint64(0), np.uint64(m)
    for i in range(count):
        # Storing always and advancing sometimes has no branch to mispredict.
        entry = entries[i]
        entries[kept] = entry
        kept += np.uint64(place_of(entry) < limit)


@compiled
def middle_of_largest(values: Floats) -> int:
    """Where the values are largest; the middle of several places, as the first would lean low."""
    largest, place, count = values[0], 0, 1
    for i in range(1, len(values)):
        if values[i] > largest:
            largest, place, count = values[i], i, 1
        elif values[i] == largest:
            count += 1
    for _ in range((count - 1) // 2):
        place += 1
        while values[place] != largest:
            place += 1
    return place
