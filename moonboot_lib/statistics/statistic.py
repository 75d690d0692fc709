"""What the rest of the library needs to know about a statistic."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from moonboot_lib._support.arrays import Floats, Rows, Sizes
from moonboot_lib.statistics.exact import Count, OrderStatistic

BatchFunction = Callable[..., Floats]
"""One array per column, each shaped (samples, rows) -> one value per sample, NaN if undefined."""

Evaluator = Callable[[Rows, Sizes], Floats]
"""Drawn row numbers (replicates, largest size), rising sizes -> values (replicates, sizes).

Where whole clusters are drawn, the sizes are shaped (replicates, sizes), and may be as small as 1.
"""

Kernel = Callable[..., Evaluator]
"""One array per column of the data -> an evaluator for subsamples of that data."""


@dataclass(frozen=True)
class Parameter:
    """The number that picks one statistic out of a family. It lies strictly between the ends."""

    label: str
    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Role:
    """What one of a statistic's columns stands for. The data are checked against `kind`."""

    label: str
    """Such as "Score" or "Weight"."""
    kind: Literal["number", "yes_no", "weight"] = "number"
    """A yes_no column holds 0 and 1; weights are not negative."""


@dataclass(frozen=True, eq=False)
class Statistic:
    """A statistic, and how to treat it. The defaults suit one about which nothing is known."""

    name: str
    label: str
    explanation: str
    function: BatchFunction
    kernel: Kernel | None = None
    columns: int | None = 1
    """How many columns it takes; None for any number."""
    parameter: Parameter | None = None
    smallest_m: int = 2
    bounds: tuple[float, float] = (-math.inf, math.inf)
    rate: float | None = None
    """β from theory; None where it has to be estimated."""
    interval: str = "envelope"
    shrinkage_power: float = 0.5
    """Without replacement, the replicates' spread shrinks by (1 − m/n) to this power."""
    ends: tuple[str, ...] = ()
    """Which ends of the data ("lowest", "highest") it rests on."""
    tail_share: float | None = None
    """For statistics built on quantiles, the share of rows beyond the outermost one."""
    moment: int | None = None
    """1 or 2 if it averages the values, or their squares or products: far values then sway it."""
    needs_shuffle: bool = False
    """It breaks ties by row order, so the estimate is taken on shuffled rows."""
    ordinary_bootstrap_works: bool = False
    is_python: bool = False
    """A user's function: called from one thread, since it may not be safe on more."""
    roles: tuple[Role, ...] = ()
    """One for each column, where they are more than just x and y."""
    question: str = ""
    """What it answers, such as "What is typical?". The list of statistics is grouped by it."""
    suits_series: bool = True
    """False if a run of neighbouring rows cannot stand in for the whole series."""
    exact: Callable[..., "Count | OrderStatistic | None"] | None = None
    """One array per column -> what an exact interval rests on, if these data have one."""
    prefers_exact: bool = True
    """Whether that interval is the default."""
    residuals: Callable[..., Floats] | None = None
    """One array per column -> what each row adds to the error, where no column shows that.

    Heavy tails and dependent rows are then looked for in these, and not in the columns.
    """
    resistant: str = "a statistic that resists them, such as one built on medians or ranks"
    """What to use instead, if a few far rows sway this one."""

    @property
    def is_own(self) -> bool:
        """A formula or a function, as opposed to an entry that says how to treat it."""
        return self.is_python or self.interval == "envelope"

    @property
    def phrase(self) -> str:
        """The label inside a sentence: "the mean", but "Chatterjee's ξ"."""
        return self.label if "'s " in self.label else f"the {self.label}"

    @property
    def opening_phrase(self) -> str:
        return self.phrase[:1].upper() + self.phrase[1:]

    @property
    def expression(self) -> str:
        """The text that selects this statistic again: "mean", "quantile(x, 0.9)", a formula."""
        if self.parameter is None:
            return self.name
        return f"{self.name}(x, {self.parameter.value!r})"
