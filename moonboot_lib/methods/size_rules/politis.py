"""Politis, Romano and Wolf's rule: minimum volatility."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from moonboot_lib._support import Floats, Sizes
from moonboot_lib.methods.grids import distinct
from moonboot_lib.methods.intervals import Replicates, interval
from moonboot_lib.methods.size_choice import SizeChoice
from moonboot_lib.methods.size_rules.rule import Criterion, SizeRule, SizeSearch, first_minimum
from moonboot_lib.methods.summaries import is_usable
from moonboot_lib.warning import AnalysisWarning

_NOTE = "It picks m in proportion to n, and its intervals cover too little."


def politis_sizes(n: int, min_m: int) -> Sizes:
    return distinct(np.linspace(min_m, n / 2, 50 if n / 2 >= min_m else 0))


def smoothed(ends: Floats, h_ci: int) -> Floats:
    return np.array([ends[max(i - h_ci, 0) : i + h_ci + 1].mean(0) for i in range(len(ends))])


def ends_by_size(search: SizeSearch, sizes: Sizes | None = None) -> tuple[Sizes, Floats]:
    """The sizes at which the statistic is mostly defined, and a (low, high) row for each."""
    resampler, settings, n = search.resampler, search.settings, search.n
    sizes = politis_sizes(n, search.min_m) if sizes is None else sizes
    table = resampler.table(sizes, RULE.label).reshape(-1, resampler.count)
    usable = is_usable(table)
    search.require(int(usable.sum()), 2 * settings.h_sigma + 1, RULE.author, "a smaller window")
    rows = zip(sizes[usable].tolist(), table[usable], strict=True)
    boots = (Replicates(resampler.estimate, row, m, n) for m, row in rows)
    ends = [interval("basic", boot, search.scaling, settings.confidence_level) for boot in boots]
    return sizes[usable], np.array(ends)


def volatility(ends: Floats, h_ci: int, h_sigma: int) -> Floats:
    """Politis's index from rows of (low, high); h_sigma sizes at either edge get none."""
    windows = sliding_window_view(smoothed(ends, h_ci), 2 * h_sigma + 1, axis=0)
    return np.asarray(windows.std(axis=-1, ddof=1).sum(axis=1))


def _choose(search: SizeSearch) -> SizeChoice:
    settings, (sizes, ends) = search.settings, ends_by_size(search)
    edge = settings.h_sigma
    values = volatility(ends - search.resampler.estimate, settings.h_ci, edge)
    return first_minimum(RULE.name, sizes[edge:-edge], values, (f"{RULE.label}: {_NOTE}",))


RULE = SizeRule(
    "politis",
    _choose,
    author="Politis",
    explanation=f"Politis, Romano and Wolf: where the interval's ends are steadiest. {_NOTE}",
    criterion=Criterion(
        "volatility",
        "volatility",
        "Volatility is the standard deviation of the interval's two ends over neighbouring sizes, "
        "added up.",
    ),
    caption="A low point means that the interval's ends barely move as m changes, and the lowest "
    "is picked.",
    procedure=lambda settings: (
        f"by minimum volatility, with half-widths {settings.h_ci} for smoothing and "
        f"{settings.h_sigma} for the standard deviation (Politis, Romano and Wolf, 1999)"
    ),
    reference=(
        "Politis, Romano and Wolf, 1999",
        "Politis, D. N., Romano, J. P. and Wolf, M. (1999). Subsampling. Springer, New York.",
    ),
    options=("h_ci", "h_sigma"),
    caveat=AnalysisWarning(
        "politis_undercovers",
        "Politis's method picks m in proportion to n, and its intervals cover too little: about "
        "70% instead of 95% for the shorth, in Dalitz and Lögler's study. Prefer the default m.",
    ),
    uses_level=True,
    evenly_spaced=True,
)
