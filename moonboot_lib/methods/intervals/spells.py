"""Quantiles and tail means of a series, whose far values come in spells.

A run of m rows holds too little of a far tail. So the whole series is asked how many independent
rows it is worth, and the interval is the one that so many rows would give.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.special import betaincinv, gammaincinv, ndtri, stdtrit

from moonboot_lib._support import Floats
from moonboot_lib.errors import InputError
from moonboot_lib.methods.intervals.replicates import IntervalType, Replicates
from moonboot_lib.methods.scaling import Scaling
from moonboot_lib.statistics import Statistic
from moonboot_lib.statistics.formula import Formula

_FEWEST_WAVES = 6
_USUAL_TAIL = 0.025
_UNSEEN_SPELLS = 2  # the series at hand may happen to be a calm one
_STRETCHES = 1000


@dataclass(frozen=True, eq=False)
class Spells:
    """What is known of the quantile `p` of a series."""

    ordered: Floats
    p: float
    inflation: float
    """How many times the variance of the share below it exceeds that of independent rows."""
    transform: Callable[[Floats], Floats] = field(default=np.asarray, kw_only=True)
    """The rest of a formula such as -100 * quantile(x, 0.01)."""

    @property
    def count(self) -> float:
        """The number of independent rows that those beyond the quantile are worth."""
        return self._rows(_USUAL_TAIL, self.inflation) * min(self.p, 1 - self.p)

    def _rows(self, tail: float, inflation: float) -> float:
        """Fewer still, as the inflation is uncertain; but no more than there are."""
        n = len(self.ordered)
        tail = min(tail, 1 - tail, 0.499)
        return n / max(inflation * float(stdtrit(_waves(n), tail) / ndtri(tail)) ** 2, 1.0)

    def ends(self, level: float) -> tuple[float, float]:
        """An end is open if the formula is undefined there, or turns back beyond the data."""
        ends, reach = np.array(self._own_ends(level)), self.ordered[[0, -1]]
        first, last = self.transform(reach)
        sign = 1 if first <= last else -1
        outwards, found = np.array([-sign, sign]), self.transform(ends)
        goes_on = outwards * (found - self.transform(np.clip(ends, *reach))) >= 0
        low, high = np.where(goes_on & np.isfinite(ends), found, outwards * math.inf)[::sign]
        return float(low), float(high)

    def _own_ends(self, level: float) -> tuple[float, float]:
        """Woodruff's (1952): Clopper and Pearson's interval for p, read off the data's values."""
        n, tail = len(self.ordered), (1 - level) / 2
        rows = self._rows(tail, self.inflation)
        below, above = rows * self.p, rows * (1 - self.p)
        low = math.floor(n * betaincinv(below, above + 1, tail))
        high = math.ceil(n * betaincinv(below + 1, above, 1 - tail))
        return (
            float(self.ordered[low - 1]) if low > 0 else -math.inf,
            float(self.ordered[high]) if high < n else math.inf,
        )


@dataclass(frozen=True, eq=False)
class TailSpells(Spells):
    """The same for the mean beyond that quantile."""

    estimate: float
    error: float
    """Its standard error, if the rows were independent."""
    error_inflation: float

    def _own_ends(self, level: float) -> tuple[float, float]:
        """The distance from the quantile is a sum over few spells, so it varies like a gamma."""
        tail = (1 - level) / 2
        error = self.error * math.sqrt(len(self.ordered) / self._rows(tail, self.error_inflation))
        distance = abs(self.estimate - float(np.quantile(self.ordered, self.p)))
        inward = outward = -float(ndtri(tail)) * error
        if level > 0 and 0 < error < math.inf and distance > 0:
            shape = (distance / error) ** 2
            outward = distance * float(gammaincinv(shape + _UNSEEN_SPELLS, 1 - tail) / shape - 1)
        below, above = (outward, inward) if self.p < 0.5 else (inward, outward)
        return self.estimate - below, self.estimate + above


def spells_in(statistic: Statistic, columns: Floats) -> Iterator[Spells]:
    """For the statistic, or for each quantile and tail mean in its formula."""
    formula = statistic.function
    calls = formula.tails(*columns) if isinstance(formula, Formula) else [(statistic, columns[0])]
    for called, series in calls:
        if called.influence is not None and (p := called.influence.quantile) is not None:
            spells = _of_a_quantile(series, p)
            if called.influence.is_bounded:
                yield spells
            else:
                values = called.influence.values(series)
                error = float(values.std()) / math.sqrt(len(series))
                mean = float(called.function(series))
                yield TailSpells(
                    spells.ordered, p, spells.inflation, mean, error, _inflation(values)
                )


def for_an_interval(statistic: Statistic, found: tuple[Spells, ...]) -> Spells | None:
    """If the statistic is one of those found, or rises or falls steadily with it."""
    if len(found) != 1 or not isinstance(formula := statistic.function, Formula):
        return found[0] if len(found) == 1 else None
    ordered = found[0].ordered
    transform = formula.of_its_one_statistic(len(ordered), ordered[0], ordered[-1])
    return transform and replace(found[0], transform=transform)


def _of_a_quantile(series: Floats, p: float) -> Spells:
    def inflation_at(value: float) -> float:
        # The value itself counts to the tail, which would otherwise be empty if it is the end.
        return _inflation(np.asarray(series <= value if p < 0.5 else series >= value, float))

    ordered = np.sort(series)
    first = Spells(ordered, p, inflation_at(ordered[round(p * (len(series) - 1))]))
    # The truth may lie further in, where more spells show.
    inner = first.ends(1 - 2 * _USUAL_TAIL)[p < 0.5]
    return Spells(ordered, p, max(first.inflation, inflation_at(inner)))


def _waves(n: int) -> int:
    """More would make the interval shorter, but would miss long spells."""
    return min(max(math.ceil(n**0.25), _FEWEST_WAVES), n - 1)


def _inflation(series: Floats) -> float:
    """The mean square of the coefficients of the slowest cosine waves, over the variance."""
    n, centred = len(series), series - series.mean()
    if not centred.any():
        return 1.0
    edges = np.linspace(0, n, min(n, _STRETCHES) + 1).round().astype(int)
    phases = np.outer(np.arange(1, _waves(n) + 1), np.pi * (edges[:-1] + edges[1:]) / (2 * n))
    sums = np.cos(phases) @ np.add.reduceat(centred, edges[:-1])
    return float(2 * (sums**2).mean() / (centred @ centred))


def _ends(boot: Replicates, scaling: Scaling, level: float) -> tuple[float, float]:
    if boot.spells is None:
        raise InputError(
            "The spells interval exists only for a quantile or a tail mean of a series in time, "
            "and is not made from subsamples. Choose another interval."
        )
    return boot.spells.ends(level)


SPELLS = IntervalType(
    "spells",
    _ends,
    label="spells",
    explanation="For a quantile or a tail mean of a series: the interval of as many independent "
    "rows as the series is worth in that tail, with no subsamples.",
    procedure="The long-run variance of the series' influence values was estimated from its "
    "slowest cosine waves, and Student's t allowed for their number. For a quantile, Clopper and "
    "Pearson's interval on the effective number of observations was read off the sample's "
    "quantiles (Woodruff, 1952). For a tail mean, the inner end is the normal one, and the outer "
    "end treats the distance from the quantile as gamma distributed.",
    uses_subsamples=False,
    uses_rate=False,
    uses_correction=False,
)
