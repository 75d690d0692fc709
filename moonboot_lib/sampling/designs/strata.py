"""Strata: each subsample takes the same share of every stratum."""

import math
import threading
from collections.abc import Callable, Iterator
from functools import partial
from typing import Self

import numpy as np
import pandas as pd

from moonboot_lib._support.arrays import Floats, Rows, Sizes
from moonboot_lib._support.compiling import compiled
from moonboot_lib.errors import InputError
from moonboot_lib.sampling.designs.design import Design, Drawer, codes_of, same_at_every_size
from moonboot_lib.sampling.designs.urn import Seeds, below
from moonboot_lib.warning import AnalysisWarning

_NEGLIGIBLE_SHARE = 0.05


class Strata(Design):
    name = "strata"
    label = "in strata"
    explanation = (
        "A fixed number of rows was sampled from each of several groups, such as regions. "
        "Subsamples take the same share of each. Strata alone do not weight the rows."
    )

    def __init__(self, codes: Rows, notes: tuple[str, ...] = ()) -> None:
        self._codes, self.notes = codes, notes
        self._sizes = np.bincount(codes)
        self.n = len(codes)

    @classmethod
    def of(cls, keys: pd.Series, whole: pd.Series) -> Self:
        """How many of a stratum's rows pass a filter is chance, so that is not held fixed."""
        everywhere = codes_of(whole)
        codes = everywhere[keys.index]
        chosen, sizes = np.bincount(codes), np.bincount(everywhere + 1)[1:]
        is_cut = (chosen > 0) & (chosen < sizes[: len(chosen)])
        note = (
            f"Only some of the rows of {is_cut.sum():,} strata are in use. How many is a matter of "
            "chance, so these strata were treated as one."
        )
        design = cls(codes_of(np.where(is_cut[codes], -1, codes)), (note,) * int(is_cut.sum() > 1))
        if design._share_alone > 0.5 and len(keys) > 1:
            raise InputError(
                f"Most strata of '{keys.name}' have a single row, which shows no variation. Choose "
                "a column with fewer different values."
            )
        return design

    def drawer(self, with_replacement: bool) -> Drawer:
        members = np.argsort(self._codes, kind="stable").astype(np.int32)
        stratum, ends = self._codes[members], self._sizes.cumsum()
        starts = ends - self._sizes
        # Sainte-Laguë's order of seats: every start of it is as proportional as can be.
        turns = np.argsort(
            (np.arange(self.n) - starts[stratum] + 0.5) / self._sizes[stratum], kind="stable"
        )
        firsts = starts[stratum[turns]] if with_replacement else turns
        lengths = ends[stratum[turns]] - firsts
        slots = np.empty(self.n, np.int32)
        slots[members] = np.arange(self.n)
        pools = threading.local()

        def draw(seeds: Seeds, sizes: Sizes) -> tuple[Rows, Sizes]:
            if not hasattr(pools, "own"):
                pools.own = members.copy()
            m = sizes[-1]
            return _draw(seeds, pools.own, slots, firsts[:m], lengths[:m], with_replacement), sizes

        return draw

    def take(self, rows: Rows) -> Design:
        return Strata(codes_of(self._codes[rows]))

    def default_size(self, usual: int, rows_needed: int) -> int:
        """Two or more rows of nearly every stratum: one that is never drawn is not seen.

        Small strata get a whole number of rows, as rounding would shift all replicates alike.
        """
        least, step = super().default_size(usual, rows_needed), self.size_to_see_all
        whole = round(max(math.ceil((least - 0.5) / step), 2) * step)
        return max(least, min(whole, self.n // 2))

    @property
    def size_to_see_all(self) -> float:
        small = np.quantile(self._sizes[self._codes], _NEGLIGIBLE_SHARE, method="higher")
        return self.n / float(small)

    @property
    def shows_the_rate(self) -> bool:
        """Not if the fit's smallest subsamples leave strata out."""
        return bool(self.size_to_see_all <= self.n**0.3)

    @property
    def freedom(self) -> Callable[[int], float]:
        return partial(same_at_every_size, max(self.n - len(self._sizes), 1))

    @property
    def assumption(self) -> str:
        return (
            f"treating the n = {self.n:,} observations as independent within {len(self._sizes):,} "
            "strata of fixed size, and drawing the same share of each"
        )

    def subsample(self, m: int) -> str:
        return f"{super().subsample(m)}, in proportion from {len(self._sizes):,} strata"

    @property
    def _share_alone(self) -> float:
        return float((self._sizes == 1).sum() / self.n)

    def warnings(
        self, columns: Floats, names: tuple[str, ...], m: int, level: float
    ) -> Iterator[AnalysisWarning]:
        unseen = self._sizes[(self._sizes == 1) | (self._sizes * m / self.n < 0.5)].sum() / self.n
        if unseen > _NEGLIGIBLE_SHARE:
            yield AnalysisWarning(
                "small_strata",
                f"{unseen:.0%} of the rows lie in strata so small that subsamples of {m:,} rows "
                "show nothing of their variation. The interval may be too short. Merge small "
                "strata with similar ones.",
            )


@compiled
def _draw(
    seeds: Seeds, pool: Rows, slots: Rows, firsts: Sizes, lengths: Sizes, with_replacement: bool
) -> Rows:
    """Fisher and Yates's shuffle within each stratum's part of the pool, which is put back."""
    rows = np.empty((len(seeds), len(firsts)), np.int32)
    for replicate, seed in enumerate(seeds):
        drawn = rows[replicate]
        for i in range(len(firsts)):
            drawn[i] = firsts[i] + below(lengths[i], seed, i)
        for i in range(len(firsts)):
            slot = np.uint32(drawn[i])
            drawn[i] = pool[slot]
            if not with_replacement:
                pool[slot] = pool[np.uint64(firsts[i])]
        for row in drawn:
            pool[np.uint32(slots[np.uint32(row)])] = row
    return rows
