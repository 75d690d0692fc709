"""A survey: rows or whole clusters, drawn within strata, and weighted.

A subsample takes the share m/n of each stratum's units, and their weights grow to stand for the
whole stratum. With two units a stratum, that is the survey statistician's half-sample.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

from moonboot_lib._support import Floats, Rows, Sizes
from moonboot_lib._support.compiling import compiled
from moonboot_lib.errors import InputError
from moonboot_lib.sampling.designs.clusters import cluster_warnings
from moonboot_lib.sampling.designs.design import Design, Drawer, codes_of, effective_number
from moonboot_lib.sampling.designs.urn import Seeds, Urn, below
from moonboot_lib.statistics.kernels.weighted import Draws, WeightedRows
from moonboot_lib.warning import AnalysisWarning

_NEGLIGIBLE_SHARE = 0.01  # of the variance
_AMPLE_ROWS, _QUICK_ROWS = 1000, 20_000  # in a subsample
_ROWS_TO_SHOW_THE_RATE = 8  # of equal weight


class Survey(Design):
    """n counts the units with a row in use. The others are drawn too, and add nothing."""

    name = "weights"
    label = "as a survey"
    explanation = (
        "Rows or clusters were sampled with unequal chances, or clusters within strata. Subsamples "
        "take the same share of each stratum, with their weights."
    )
    weights: Floats

    def __init__(
        self,
        weights: Floats,
        units: Rows | Sizes,
        strata: Rows,
        stratum_sizes: Sizes,
        *,
        cluster_word: str = "",
        groups: Floats | None = None,
    ) -> None:
        """Each row's weight, unit and stratum, and how many units were sampled in each stratum.

        Units are numbered stratum by stratum. `groups` marks two that are to be compared.
        """
        self.weights, self._units, self._strata = weights, codes_of(units), codes_of(strata)
        self._sampled = stratum_sizes[np.unique(strata)]
        self.n = int(self._units.max()) + 1
        self._stratum_of = np.empty(self.n, np.int32)
        self._stratum_of[self._units] = self._strata
        self._in_use = np.bincount(self._stratum_of)
        self._cluster_word, self.word = cluster_word, cluster_word or "rows"
        self.unit_of_row = self._units if cluster_word else None
        self.weighted_rows = WeightedRows(weights, self._units)
        parts = [slice(None)] if groups is None else [groups == 0, groups == 1]
        counts, freedoms = zip(*map(self._measure, parts), strict=True)
        self._fewest, self._degrees_of_freedom = min(counts), min(freedoms)
        self.smallest_m = self._least_size()
        self._is_weighted = bool((weights != 1).any())
        self.assumption = self._in_words()

    def _measure(self, rows: np.ndarray | slice) -> tuple[int, float]:
        """How many units hold these rows, and their degrees of freedom.

        Those are the units less the strata, but no more than unequal weights leave (Satterthwaite).
        """
        held = np.bincount(self._units[rows], minlength=self.n) > 0
        in_use = np.bincount(self._stratum_of[held], minlength=len(self._sampled))
        free = min(np.minimum(in_use, self._sampled - 1).sum(), held.sum() - 1)
        squares = (self.weights[rows] / self.weights[rows].max()) ** 2
        return int(held.sum()), max(min(int(free), round(effective_number(squares))), 1)

    def _least_size(self) -> int:
        """A stratum gives at least one unit, so it varies too little where m/n of it is less."""
        smallest = int(self._sampled.min())
        if len(self.weights) > _QUICK_ROWS * smallest:
            squares = np.bincount(self._units, self.weights / self.weights.max()) ** 2
            shares = np.bincount(self._sampled[self._stratum_of], squares).cumsum() / squares.sum()
            smallest = int((shares > _NEGLIGIBLE_SHARE).argmax())
        return max(math.ceil(self.n / smallest), 2)

    def unit_drawer(self, with_replacement: bool) -> Callable[[Seeds, int], Draws]:
        """Seeds and a size -> each replicate's units, and the factors on their weights."""
        if with_replacement and len(self._sampled) > 1:
            raise InputError(
                "Within strata, a survey's units cannot be drawn with replacement. Turn that off."
            )
        urn = Urn(self.n, with_replacement)

        def draw(seeds: Seeds, m: int) -> Draws:
            strata = self._sampled, self._in_use, *self._allocation(m)
            return Draws(*_draw(seeds, urn.pool, *strata, with_replacement))

        return draw

    def _allocation(self, m: int) -> tuple[Sizes, Floats]:
        """How many units each stratum gives, and the chance of one more.

        A total varies with 1 / (units drawn). The chance makes that right on average, so that all
        strata vary as if just m/n of them were drawn, and one scaling serves them all.
        """
        share = np.maximum(self._sampled * m / self.n, 1)
        fewer = share.astype(np.int64)
        return fewer, (share - fewer) * (fewer + 1) / share

    def drawer(self, with_replacement: bool) -> Drawer:
        draw_units, members = self.unit_drawer(with_replacement), self.weighted_rows

        def draw(seeds: Seeds, sizes: Sizes) -> tuple[Rows, Sizes]:
            (m,) = sizes.tolist()  # the weights differ from size to size
            rows, _, lengths = members.of(draw_units(seeds, m))
            return rows, lengths[:, np.newaxis]

        return draw

    def take(self, rows: Rows) -> Design:
        strata, kept = self._strata[rows], np.unique(self._units[rows])
        share = np.bincount(self._stratum_of[kept], minlength=len(self._sampled)) / self._in_use
        sizes = np.maximum(np.round(share * self._sampled), 2).astype(np.int64)
        weights = self.weights[rows] / share[strata]
        return Survey(weights, self._units[rows], strata, sizes, cluster_word=self._cluster_word)

    def most_rows(self, m: int) -> int:
        return math.ceil(len(self.weights) * max(m, self.smallest_m) / self.n)

    def default_size(self, usual: int, rows_needed: int) -> int:
        """Up to a third, if that is quick: a small subsample is at the mercy of its weights.

        Of two groups, the smaller one gets the share that it would get by itself.
        """
        ample = min(self.n // 3, _AMPLE_ROWS * self.n // len(self.weights))
        for_the_smaller = math.ceil(self.n / self._fewest ** (1 / 3) - 1e-9)
        for_a_tail = math.ceil(rows_needed * self.n**2 / (len(self.weights) * self._fewest))
        wanted = max(ample, for_the_smaller, min(for_a_tail, self.n // 4))
        return max(usual, min(wanted, self.n // 2), self.smallest_m)

    @property
    def shows_the_rate(self) -> bool:
        """Not if the fit's smallest subsamples would be too small for the strata or the weights."""
        smallest = self.n**0.3
        worth = smallest / self.n * effective_number(self.weights / self.weights.max())
        return self.smallest_m <= max(smallest, 2) and worth >= _ROWS_TO_SHOW_THE_RATE

    def _in_words(self) -> str:
        count, others = len(self._sampled), int(self._sampled.sum()) - self.n
        units = "observations"
        if self._cluster_word:
            units = f"{self.word}, with {len(self.weights):,} observations in all,"
        text = f"treating the n = {self.n:,} {units} as sampled independently"
        if count > 1:
            text += f" within {count:,} strata"
        if others > 0:
            text += f", along with {others:,} more that were sampled but not used"
        if self._is_weighted:
            text += ", applying the survey's weights"
        share = "the same share of each stratum, scaled up to stand for all of it"
        return f"{text}, and drawing {share if count > 1 else 'them'}"

    def subsample(self, m: int) -> str:
        is_exact = len(self._sampled) == 1 and self._sampled[0] == self.n
        strata = f", in proportion from {len(self._sampled):,} strata" * (len(self._sampled) > 1)
        weights = ", weighted" * self._is_weighted
        return f"{'about ' * (not is_exact)}{super().subsample(m)}{strata}{weights}"

    def findings(self, m: int, level: float) -> Iterator[AnalysisWarning]:
        if self._cluster_word:
            totals = np.bincount(self._units, self.weights)
            yield from cluster_warnings(totals, self.word, level, "weight")


@compiled
def _draw(
    seeds: Seeds,
    pool: Rows,
    sampled: Sizes,
    in_use: Sizes,
    fewer: Sizes,
    chances: Floats,
    with_replacement: bool,
) -> tuple[Rows, Floats]:
    """Fisher and Yates's shuffle within each stratum's part of the pool, which is put back."""
    width = (fewer + 1 if with_replacement else np.minimum(fewer + 1, in_use)).sum()
    units, factors = np.zeros((len(seeds), width), np.int32), np.zeros((len(seeds), width))
    for replicate, seed in enumerate(seeds):
        drawn, start, filled = units[replicate], 0, 0
        for stratum in range(len(sampled)):
            total, own = sampled[stratum], in_use[stratum]
            # Each stratum has its own stretches of the random numbers, the same at every size.
            wanted = fewer[stratum] + (below(2**30, seed, -2 - stratum) < 2**30 * chances[stratum])
            count = _hits(total, own, wanted, with_replacement, ~seed, start)
            factors[replicate, filled : filled + count] = total / wanted
            for i in range(start, start + count):
                first = start if with_replacement else i
                slot = np.uint32(first + below(start + own - first, seed, i))
                drawn[np.uint32(filled)] = pool[slot]
                if not with_replacement:
                    pool[slot] = pool[np.uint32(i)]
                filled += 1
            start += own
        for unit in drawn[:filled]:  # only the drawn units' own slots have changed
            pool[np.uint32(unit)] = unit
    return units, factors


@compiled
def _hits(
    total: int, own: int, wanted: int, with_replacement: bool, seed: np.uint64, at: int
) -> int:
    """How many of `wanted` units drawn from `total` are among the `own` ones that are in use."""
    if own == total:
        return wanted
    hits = 0
    if with_replacement:
        for i in range(wanted):
            hits += below(total, seed, at + i) < own
        return hits
    # The two sets may swap their parts, so the smaller one is gone through.
    for i in range(min(own, wanted)):
        hits += below(total - i, seed, at + i) < max(own, wanted) - hits
    return hits
