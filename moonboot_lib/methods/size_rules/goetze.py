"""Götze and Račkauskas's rule: compare each size with its half."""

import numpy as np

from moonboot_lib._support import Sizes
from moonboot_lib.methods.grids import distinct
from moonboot_lib.methods.size_choice import SizeChoice
from moonboot_lib.methods.size_rules.distances import KOLMOGOROV_DISTANCE, distances_between
from moonboot_lib.methods.size_rules.rule import SizeRule, SizeSearch, first_minimum

LARGEST_FULL_SEARCH = 1000  # Götze's sizes; that is every even size up to n = 2000
THINNED_SEARCH = 200


def goetze_sizes(low: int, high: int, *, full_search: bool) -> tuple[Sizes, bool]:
    """The even sizes from low to high, and whether they were thinned to a geometric grid."""
    sizes = np.arange(low + low % 2, high + 1, 2)
    if full_search or len(sizes) <= LARGEST_FULL_SEARCH:
        return sizes, False
    halves = np.geomspace(sizes[0] // 2, sizes[-1] // 2, THINNED_SEARCH)
    return 2 * distinct(halves), True


def _choose(search: SizeSearch) -> SizeChoice:
    settings, resampler, scaling = search.settings, search.resampler, search.scaling
    low, high = settings.m_range or (2, search.n)
    largest = search.n - 1 if scaling.corrected else search.n  # the correction is 0/0 at m = n
    sizes, thinned = goetze_sizes(
        max(low, 2 * search.min_m), min(high, largest), full_search=settings.full_search
    )
    search.require(len(sizes), 1, RULE.author, "a wider search range")
    samplings = (
        resampler.repeat(index, resampler.execution.part(index, settings.n_repeats))
        for index in range(settings.n_repeats)
    )
    curves = [distances_between(each, scaling, sizes, sizes // 2, RULE.label) for each in samplings]
    note = (
        f"The range holds more than {LARGEST_FULL_SEARCH:,} even sizes, so {len(sizes)} "
        "geometrically spaced ones were searched. The full search is an option."
    )
    return first_minimum(RULE.name, sizes, np.mean(curves, axis=0), (note,) if thinned else ())


RULE = SizeRule(
    "goetze",
    _choose,
    author="Götze",
    explanation="Götze and Račkauskas: where the scaled replicates at m and at m/2 are closest.",
    criterion=KOLMOGOROV_DISTANCE,
    caption="A low point means that the scaled replicates at m and at m/2 look alike, and the "
    "lowest is picked.",
    procedure=lambda settings: (
        "by the smallest Kolmogorov distance between the scaled replicates at m and m/2"
        + (f", averaged over {settings.n_repeats} samplings" if settings.n_repeats > 1 else "")
        + " (Götze and Račkauskas, 2001)"
    ),
    reference=(
        "Götze and Račkauskas, 2001",
        "Götze, F. and Račkauskas, A. (2001). Adaptive choice of bootstrap sample sizes. In State "
        "of the Art in Probability and Statistics, Lecture Notes–Monograph Series, 36, 286–309.",
    ),
    options=("m_range", "n_repeats", "full_search"),
)
