"""The studies of Dalitz and Lögler (2025), ready to run again, and the figures that they report."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import pandas as pd

from moonboot_lib.settings import Settings
from moonboot_lib.simulation import limits
from moonboot_lib.simulation.studies.cases import get_case
from moonboot_lib.simulation.studies.cells import Cell, CurveCell, RateCell
from moonboot_lib.simulation.studies.runner import Snapshot
from moonboot_lib.simulation.studies.study import Study

_PAPER_DATASETS, _PAPER_RATE_DATASETS = 10_000, 100
_SIZES = (50, 100, 200, 500, 1000, 2000, 5000)
_RATE_SIZES = (100, 500)
_FIXED = ("fixed_1/3", "fixed_1/2", "fixed_3/4")
_INCONSISTENT = ("first_value", "sum_minus_squares")


class Effort(NamedTuple):
    n_datasets: int
    sizes: tuple[int, ...]


@dataclass(frozen=True)
class Preset:
    name: str
    title: str
    finding: str
    """What the paper found."""
    plan: Callable[..., Sequence[Cell]]
    """(sizes, *, n_datasets, n_resamples, seed) -> cells."""
    quick: Effort
    full: Effort
    """The paper's number of data sets. Its text does not list the sizes of its coverage plots."""

    def cells(
        self,
        *,
        full: bool = False,
        n_datasets: int | None = None,
        sizes: Iterable[int] | None = None,
        n_resamples: int = 1000,
        seed: int = 1,
    ) -> Sequence[Cell]:
        effort = self.full if full else self.quick
        checked = Settings("", n_resamples=n_resamples, seed=seed)
        count = effort.n_datasets if n_datasets is None else n_datasets
        return self.plan(
            limits.checked_sizes(effort.sizes if sizes is None else sizes),
            n_datasets=limits.checked_datasets(count),
            n_resamples=checked.n_resamples,
            seed=checked.seed,
        )


def _coverage(
    cases: Sequence[str], methods: Sequence[str], sizes: Sequence[int], **shared: Any
) -> Sequence[Cell]:
    """The paper's methods, and ours to compare them with."""
    return Study(cases, sizes, ("default", *methods), **shared).cells()


def _rates(cases: Sequence[str], sizes: Sequence[int], **shared: Any) -> Sequence[Cell]:
    return [
        RateCell(case=case, method=method, gamma=gamma, n=n, **shared)
        for case in map(get_case, cases)
        for method in ("variance", "quantile")
        for gamma in ((0.2, 0.5), (0.4, 0.8))
        for n in sizes
    ]


def _curves(
    cases: Sequence[str], method: str, repeats: Sequence[int], sizes: Sequence[int], **shared: Any
) -> Sequence[Cell]:
    return [
        CurveCell(case=case, method=method, n_repeats=count, n=n, **shared)
        for case in map(get_case, cases)
        for count in repeats
        for n in sizes
    ]


def _inconsistent(sizes: Sequence[int], **shared: Any) -> Sequence[Cell]:
    fewer = {**shared, "n_datasets": min(shared["n_datasets"], _PAPER_RATE_DATASETS)}
    return [
        *_coverage(_INCONSISTENT, ("fixed_1/2",), sizes, **shared),
        *_rates(_INCONSISTENT, _RATE_SIZES, **fewer),
    ]


_ALL = (
    Preset(
        "rate_table",
        "Estimating β",
        "The estimate of β depends strongly on the range of sizes n^γ that it is fitted on, and "
        "no one range suits every statistic. Whether the spread is a variance or a quantile "
        "range matters little.",
        partial(_rates, ("mean", "max", "xi")),
        Effort(30, _RATE_SIZES),
        Effort(_PAPER_RATE_DATASETS, _RATE_SIZES),
    ),
    Preset(
        "volatility",
        "Volatility curves",
        "Politis's method takes the m at which the interval's ends are steadiest. That m can lie "
        "close to n, which is why the search stops at n/2.",
        partial(_curves, ("xi", "shorth"), "politis", (1,)),
        Effort(1, (1000,)),
        Effort(1, (1000,)),
    ),
    Preset(
        "goetze_noise",
        "Götze's noisy distance",
        "The distance that Götze's method minimises is ragged, and averaging five samplings "
        "helps only a little. A search that walks downhill would get lost, so every even m is "
        "tried.",
        partial(_curves, ("max",), "goetze", (1, 5)),
        Effort(1, (200,)),
        Effort(1, (200,)),
    ),
    Preset(
        "fixed_m",
        "Fixed m",
        "Coverage depends on m, and the best power of n depends on the statistic: n^(1/3) does "
        "well for the shorth and badly for ξ.",
        partial(_coverage, ("shorth", "xi"), _FIXED),
        Effort(200, _SIZES[:5]),
        Effort(_PAPER_DATASETS, _SIZES),
    ),
    Preset(
        "chosen_m",
        "m chosen from the data",
        "With Bickel's and Götze's m, coverage nears its level as n grows, though m varies a lot. "
        "Politis's m grows in proportion to n, and its coverage stays too low: about 0.7 for the "
        "shorth.",
        partial(_coverage, ("max", "shorth", "xi", "mean"), ("bickel", "goetze", "politis")),
        Effort(100, _SIZES[:4]),
        Effort(_PAPER_DATASETS, _SIZES[:6]),
    ),
    Preset(
        "versus_ordinary",
        "Against the ordinary bootstrap",
        "For the mean, where the ordinary bootstrap works, it is the better choice. The "
        "m-out-of-n interval catches up only from about n = 2000, and only with a lucky m.",
        partial(_coverage, ("mean",), ("ordinary", "bickel", *_FIXED)),
        Effort(300, (50, 200, 1000, 2000, 5000)),
        Effort(_PAPER_DATASETS, _SIZES),
    ),
    Preset(
        "inconsistent",
        "Inconsistent estimators",
        "If an estimator does not improve with more data, the interval fails even with the true "
        "rate. An estimated β of zero or less gives such an estimator away.",
        _inconsistent,
        Effort(200, (100, 500, 5000)),
        Effort(_PAPER_DATASETS, _SIZES),
    ),
)

PRESETS = {preset.name: preset for preset in _ALL}


# Their Table 2. (method, statistic, lowest γ): mean β at n = 100 and at n = 500.
_MEAN_BETA = {
    ("variance", "mean", 0.2): (0.4723, 0.4870),
    ("variance", "mean", 0.4): (0.5964, 0.5480),
    ("variance", "max", 0.2): (0.6789, 0.7730),
    ("variance", "max", 0.4): (0.9595, 1.0043),
    ("variance", "xi", 0.2): (0.1821, 0.2945),
    ("variance", "xi", 0.4): (0.4914, 0.5052),
    ("quantile", "mean", 0.2): (0.5394, 0.5164),
    ("quantile", "mean", 0.4): (0.6167, 0.5600),
    ("quantile", "max", 0.2): (0.8355, 0.8722),
    ("quantile", "max", 0.4): (1.1068, 1.0872),
    ("quantile", "xi", 0.2): (0.0332, 0.2128),
    ("quantile", "xi", 0.4): (0.4880, 0.5171),
}
_BETA_BELOW = {"first_value": 0.002, "sum_minus_squares": -0.4}


def beside_the_paper(snapshot: Snapshot) -> dict[str, pd.DataFrame]:
    """A preset's tables. Those with a figure in the paper get `paper` and `paper_qualifier`."""
    tables = dict(snapshot.tables)
    for kind, table in snapshot.tables.items():
        values, words = zip(*(_in_the_paper(kind, row) for row in table.itertuples()), strict=True)
        if not all(map(math.isnan, values)):
            tables[kind] = table.assign(paper=values, paper_qualifier=words)
    return tables


def _in_the_paper(kind: str, row: Any) -> tuple[float, str]:
    """The figure, and how the paper gives it: "" for exactly, "about" or "below"."""
    if kind == "rate" and row.n in _RATE_SIZES:
        if row.statistic in _BETA_BELOW:
            return _BETA_BELOW[row.statistic], "below"
        return _MEAN_BETA[row.method, row.statistic, row.gamma_low][_RATE_SIZES.index(row.n)], ""
    match kind, row.statistic, row.method, row.n:
        case "coverage", "shorth", "politis", _:
            return 0.7, "about"
        case "coverage", "first_value", "fixed_1/2", _:
            return 0.52, "about"
        case "coverage", "sum_minus_squares", "fixed_1/2", 5000:
            return 0.17, "about"
    return math.nan, ""
