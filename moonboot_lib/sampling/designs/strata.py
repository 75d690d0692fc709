"""Strata: each subsample takes the same share of every stratum."""

import math
from collections.abc import Iterator

import numpy as np

from moonboot_lib._support import Rows, Sizes
from moonboot_lib._support.compiling import compiled
from moonboot_lib.sampling.designs.design import Design, Drawer, codes_of
from moonboot_lib.sampling.designs.urn import Seeds, Urn, below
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
        self.n, count = len(codes), len(self._sizes)
        self._degrees_of_freedom = max(self.n - count, 1)
        self.assumption = (
            f"treating the n = {self.n:,} observations as independent within {count:,} strata of "
            "fixed size, and drawing the same share of each"
        )

    def drawer(self, with_replacement: bool) -> Drawer:
        urn = Urn(self.n, with_replacement)
        members = np.argsort(self._codes, kind="stable").astype(np.int32)
        # For each place among the members, where its stratum starts and ends.
        ends = np.repeat(self._sizes.cumsum(), self._sizes)
        starts = ends - np.repeat(self._sizes, self._sizes)
        # Sainte-Laguë's order of seats: every start of it is as proportional as can be.
        turns = np.argsort((np.arange(self.n) - starts + 0.5) / (ends - starts), kind="stable")
        firsts = starts[turns] if with_replacement else turns
        lengths = ends[turns] - firsts

        def draw(seeds: Seeds, sizes: Sizes) -> tuple[Rows, Sizes]:
            m = sizes[-1]
            return _draw(seeds, urn.pool, members, firsts[:m], lengths[:m], with_replacement), sizes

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

    def subsample(self, m: int) -> str:
        return f"{super().subsample(m)}, in proportion from {len(self._sizes):,} strata"

    def findings(self, m: int, level: float) -> Iterator[AnalysisWarning]:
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
    seeds: Seeds, pool: Rows, members: Rows, firsts: Sizes, lengths: Sizes, with_replacement: bool
) -> Rows:
    """Fisher and Yates's shuffle within each stratum's part of the pool, which is put back."""
    rows = np.empty((len(seeds), len(firsts)), np.int32)
    for replicate, seed in enumerate(seeds):
        drawn = rows[replicate]
        for i in range(len(firsts)):
            drawn[i] = firsts[i] + below(lengths[i], seed, i)
        if not with_replacement:
            for i in range(len(firsts)):
                slot = np.uint32(drawn[i])
                drawn[i] = pool[slot]
                pool[slot] = pool[np.uint64(firsts[i])]
        for i in range(len(firsts)):
            place = np.uint32(drawn[i])
            pool[place], drawn[i] = place, members[place]
    return rows
