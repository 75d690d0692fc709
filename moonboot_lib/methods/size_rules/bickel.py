"""Bickel and Sakov's rule: compare neighbouring sizes."""

import math

import numpy as np

from moonboot_lib._support import Sizes
from moonboot_lib.methods.size_choice import SizeChoice
from moonboot_lib.methods.size_rules.distances import KOLMOGOROV_DISTANCE, distances_between
from moonboot_lib.methods.size_rules.rule import SizeRule, SizeSearch, first_minimum


def bickel_sizes(n: int, q: float, min_m: int) -> Sizes:
    """⌈q^j·n⌉ for j ≥ 2, falling; of sizes with the same ⌈n/m⌉ only the first."""
    by_quotient: dict[int, int] = {}
    j = 2
    while (m := math.ceil(q**j * n)) >= min_m:
        by_quotient.setdefault(-(-n // m), m)
        # Go straight to the next size that can differ, or a q near 1 would take for ever.
        j = max(j + 1, int(math.log((m - 1) / n) / math.log(q)))
    return np.array(sorted(by_quotient.values()), dtype=np.int64)


def _choose(search: SizeSearch) -> SizeChoice:
    sizes = bickel_sizes(search.n, search.settings.q, search.min_m)
    sizes = sizes[sizes < search.n]
    search.require(len(sizes), 3, RULE.author, "a q nearer to 1")
    values = distances_between(search.resampler, search.scaling, sizes[1:], sizes[:-1], RULE.label)
    return first_minimum(RULE.name, sizes[1:], values)


RULE = SizeRule(
    "bickel",
    _choose,
    author="Bickel",
    explanation="Bickel and Sakov: where the scaled replicates change least between neighbouring "
    "sizes.",
    criterion=KOLMOGOROV_DISTANCE,
    caption="A low point means that the scaled replicates barely change from one size to the "
    "next, and the lowest is picked.",
    procedure=lambda settings: (
        "by the smallest Kolmogorov distance between the scaled replicates at neighbouring sizes, "
        f"with ratio q = {settings.q:g} (Bickel and Sakov, 2008)"
    ),
    reference=(
        "Bickel and Sakov, 2008",
        "Bickel, P. J. and Sakov, A. (2008). On the choice of m in the m out of n bootstrap and "
        "confidence bounds for extrema. Statistica Sinica, 18(3), 967–985.",
    ),
    options=("q",),
)
