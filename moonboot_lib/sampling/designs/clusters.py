"""Clusters, such as pupils in schools: m of them are drawn, whole."""

from collections.abc import Iterator

import numpy as np

from moonboot_lib._support import Floats, Rows, Sizes
from moonboot_lib._support.compiling import compiled
from moonboot_lib.sampling.data import FEWEST_ROWS
from moonboot_lib.sampling.designs.design import (
    Design,
    Drawer,
    codes_of,
    effective_number,
    units_needed,
)
from moonboot_lib.sampling.designs.urn import Urn
from moonboot_lib.warning import AnalysisWarning

_LARGEST_SHARE = 0.2


class Clusters(Design):
    name = "cluster"
    label = "in clusters"
    explanation = (
        "Groups such as schools were sampled, or the same people were measured several times. "
        "Subsamples are made of whole clusters."
    )
    fewest_labels = FEWEST_ROWS

    def __init__(self, codes: Rows, word: str) -> None:
        self._codes = self.unit_of_row = codes
        self._sizes = np.bincount(codes)
        self.n, self.word = len(self._sizes), word
        self._degrees_of_freedom = self.n - 1
        self.assumption = (
            f"treating the n = {self.n:,} {word}, with {len(codes):,} observations in all, as "
            "independent and identically distributed, and drawing them whole"
        )

    def drawer(self, with_replacement: bool) -> Drawer:
        urn = Urn(self.n, with_replacement)
        members = np.argsort(self._codes, kind="stable").astype(np.int32)
        starts = np.concatenate([[0], self._sizes.cumsum()])
        return lambda seeds, sizes: _rows_of(urn.draw(seeds, sizes[-1]), members, starts, sizes)

    def take(self, rows: Rows) -> Design:
        return Clusters(codes_of(self._codes[rows]), self.word)

    def most_rows(self, m: int) -> int:
        return int(np.sort(self._sizes)[-m:].sum())

    def default_size(self, usual: int, rows_needed: int) -> int:
        return super().default_size(usual, -(-rows_needed * self.n // len(self._codes)))

    def findings(self, m: int, level: float) -> Iterator[AnalysisWarning]:
        return cluster_warnings(self._sizes, self.word, level, "rows")


def cluster_warnings(
    sizes: Floats | Sizes, word: str, level: float, measure: str
) -> Iterator[AnalysisWarning]:
    """The clusters' `sizes` are in `measure`: rows, or weight."""
    n, shares, needed = len(sizes), sizes / sizes.sum(), units_needed(level)
    effective = effective_number(shares)
    if n < needed:
        yield AnalysisWarning(
            "few_clusters",
            f"{n} {word} are too few for a {100 * level:g}% interval to keep its level; that takes "
            f"about {needed}, however many rows each has. Treat it as a rough guide, or sample "
            f"more {word}.",
        )
    if effective < min(needed, n) / 2 or shares.max() > max(_LARGEST_SHARE, 2.5 / n):
        yield AnalysisWarning(
            "dominant_cluster",
            f"The largest of the {n:,} {word} holds {shares.max():.0%} of the {measure}, and "
            f"together they weigh like {effective:.0f} of equal size. The interval may be far too "
            "short. Analyse the largest on its own and the others without it, or analyse one "
            "summary of each.",
        )


@compiled
def _rows_of(drawn: Rows, members: Rows, starts: Sizes, sizes: Sizes) -> tuple[Rows, Sizes]:
    lengths = np.empty((len(drawn), len(sizes)), np.int64)
    for replicate, clusters in enumerate(drawn):
        length = seen = 0
        for column, m in enumerate(sizes):
            for cluster in clusters[seen:m]:
                length += starts[cluster + 1] - starts[cluster]
            seen, lengths[replicate, column] = m, length
    rows = np.zeros((len(drawn), lengths[:, -1].max()), np.int32)
    for replicate, clusters in enumerate(drawn):
        own, filled = rows[replicate], np.uint64(0)
        for cluster in clusters:
            for place in range(np.uint64(starts[cluster]), np.uint64(starts[cluster + 1])):
                own[filled] = members[place]
                filled += np.uint64(1)
    return rows, lengths
