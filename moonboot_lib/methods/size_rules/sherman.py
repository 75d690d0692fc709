"""Sherman and Carlstein's rule: a double bootstrap of their rate-free interval."""

import numpy as np

from moonboot_lib._support import Floats, Sizes
from moonboot_lib.methods.grids import distinct
from moonboot_lib.methods.size_choice import SizeChoice
from moonboot_lib.methods.size_rules.rule import Criterion, SizeRule, SizeSearch, defined_part
from moonboot_lib.methods.summaries import is_usable, quantiles

SHERMAN_TOLERANCE = 0.02


def sherman_sizes(n: int, min_m: int) -> Sizes:
    sizes = distinct(n ** np.linspace(0.3, 0.9, 15))
    return sizes[(sizes >= min_m) & (sizes < n)]


def sherman_hits(table: Floats, centre: float, truth: float, level: float) -> Floats:
    """For each size, the share of Sherman intervals that hold the truth; NaN if undefined.

    Every replicate takes its turn as the interval's centre, which removes most of the noise.
    """
    lower, upper = quantiles(table - centre, [(1 - level) / 2, (1 + level) / 2]).T[..., None]
    hits = ((table - truth >= lower) & (table - truth <= upper)).sum(axis=1)
    defined = np.maximum((~np.isnan(table)).sum(axis=1), 1)
    return np.where(is_usable(table) & np.isfinite(centre), hits / defined, np.nan)


def last_near_level(shares: Floats, level: float) -> int:
    """The index up to which the shares stay near the level, or near their best if none is."""
    near = shares >= min(level, shares.max()) - SHERMAN_TOLERANCE
    first = int(near.argmax())
    return first + int(np.append(near[first:], False).argmin()) - 1


def _choose(search: SizeSearch) -> SizeChoice:
    level, count = search.settings.confidence_level, search.settings.n_outer
    resampler, grid = search.resampler, sherman_sizes(search.n, search.min_m)
    search.require(len(grid), 2, RULE.author, "a lower limit on the sizes tried")
    hits = np.empty((count, len(grid)))
    for index in range(count):
        outer = resampler.derived(index, count, size=search.n, with_replacement=True)
        table = outer.table(grid, "Sherman's double bootstrap")
        hits[index] = sherman_hits(table, outer.estimate, resampler.estimate, level)
    sizes, shares, notes = defined_part(grid, np.ma.masked_invalid(hits).mean(0).filled(np.nan))
    if shares.max() < level - SHERMAN_TOLERANCE:
        notes += (
            f"At no size does the share come near {level:g}; its best is {shares.max():.2f}. The "
            "double bootstrap may not suit this statistic.",
        )
    return SizeChoice(RULE.name, int(sizes[last_near_level(shares, level)]), sizes, shares, notes)


RULE = SizeRule(
    "sherman",
    _choose,
    author="Sherman",
    explanation="Sherman and Carlstein: the largest m at which their rate-free interval still "
    "keeps its level, judged by a double bootstrap.",
    criterion=Criterion(
        "share_covered",
        "share that holds the estimate",
        "A double bootstrap resamples the data, and then takes subsamples of each resample.",
    ),
    caption="Each point is how often Sherman's interval succeeds on resampled data, and the last "
    "that stays near the level is picked.",
    procedure=lambda settings: (
        "as the largest that kept the estimated coverage near its level in a double bootstrap "
        f"with {settings.n_outer:,} outer resamples (after Sherman and Carlstein, 2004)"
    ),
    reference=(
        "Sherman and Carlstein, 2004",
        "Sherman, M. and Carlstein, E. (2004). Confidence intervals based on estimators with "
        "unknown rates of convergence. Computational Statistics & Data Analysis, 46(1), 123–136.",
    ),
    options=("n_outer",),
    interval="sherman",
    uses_rate=False,
    uses_level=True,
    aims_at_level=True,
    is_slow=True,
    needs_independent_rows=True,
)
