"""What the rest of the library needs to know about a statistic."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any, Literal

from moonboot_lib._support import Floats
from moonboot_lib.errors import InputError
from moonboot_lib.statistics.influence import Influence, rough_influence
from moonboot_lib.statistics.kernels.evaluators import (
    BatchFunction,
    Evaluator,
    Kernel,
    OneOutput,
    plainly,
)
from moonboot_lib.statistics.weighted import Weighted
from moonboot_lib.warning import AnalysisWarning

if TYPE_CHECKING:
    from moonboot_lib.sampling.sample import Sample
    from moonboot_lib.statistics.exact import Count, OrderStatistic

Check = Callable[[Any], Iterable[AnalysisWarning]]
"""From the `Evidence` about an interval to what is found in it."""


def _kernel_of_one(kernel: Kernel, place: int, *columns: Floats) -> Evaluator:
    return OneOutput(kernel(*columns), place)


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
    kind: Literal["number", "yes_no", "weight", "amount", "time"] = "number"
    """A yes_no column holds 0 and 1; weights and amounts are not negative; a time may be a date."""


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
    influence: Influence | None = None
    """What each row adds to the error. If not given, `moment` and `residuals` give a rough one."""
    weighted: Weighted | None = None
    """The same with the rows' weights as one more array, if it has a weighted form."""
    date_unit: str | None = None
    """NumPy's "D" or "s" if its values are days since 1970, to be shown as dates to that unit."""
    rate_reason: str = ""
    """Where `rate` comes from, if there is more to say than "theory"."""
    size: Callable[[int], tuple[int, str]] | None = None
    """The number of units -> the default m, and a sentence on why, if not the usual size."""
    freedom: float = math.inf
    """The most degrees of freedom that its standard error has, if it rests on few rows."""
    work: float = 1.0
    """The cost of each drawn row, in rows of a mean. It sets how often progress is reported."""
    checks: tuple["Check", ...] = ()
    """Its own, which run beside the general ones."""
    general_checks: bool = True
    """Whether the general checks on columns and replicates suit it."""
    checks_rate: bool = True
    checks_m: bool = True
    """Whether more subsamples are drawn to check the rate, and m."""
    for_sample: Callable[["Sample"], "Statistic"] | None = None
    """Gives the statistic to use once the rows are known. It may refuse them. See `needs_rows`."""
    outputs: tuple["Statistic", ...] = ()
    """If there are several: `function` and `kernel` then have a last axis for them."""
    output_name: str = ""
    """What it is called among the outputs of another."""
    output_words: str = ""
    """How sentences call the output, if not by that name."""
    refusal: str = ""
    """Why these rows cannot give this output, if they cannot."""
    table_checks: tuple[Callable[..., Iterable[AnalysisWarning]], ...] = ()
    """The sample, and each output's result by its name -> findings about the whole table."""
    extras: Callable[..., dict[str, Any]] | None = None
    """A result -> more columns for its row of the table."""
    not_comparable: str = ""
    """Why two of its estimates cannot be compared, if they cannot."""

    def __post_init__(self) -> None:
        if self.influence is None and (self.moment or self.residuals):
            object.__setattr__(self, "influence", rough_influence(self.moment, self.residuals))

    def evaluator(self, *columns: Floats) -> Evaluator:
        """For subsamples of these data."""
        return self.kernel(*columns) if self.kernel else plainly(self.function, *columns)

    def output(self, place: int, name: str, **traits: Any) -> "Statistic":
        """One of several outputs, as a statistic that also stands by itself."""
        own: dict[str, Any] = {
            "name": f"{self.expression}[{name}]",
            "label": f"{self.label}[{name}]",
            "function": OneOutput(self.function, place),
            "kernel": self.kernel and partial(_kernel_of_one, self.kernel, place),
            "weighted": self.weighted and Weighted(OneOutput(self.weighted, place)),
            "output_name": name,
            "parameter": None,
            "for_sample": None,
            "outputs": (),
            "table_checks": (),
            "influence": None,
        }
        return replace(self, **(own | traits))

    @property
    def is_own(self) -> bool:
        """A formula or a function, as opposed to an entry that says how to treat it."""
        return self.is_python or self.interval == "envelope"

    @property
    def phrase(self) -> str:
        """The label inside a sentence: "the mean", but "Chatterjee's ξ"."""
        if self.label == self.name and self.is_python and self.name.isidentifier():
            return f"the function {self.name}"
        if self.label == self.name and "(" in self.name:
            return f"the formula {self.name}"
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


smooth = partial(Statistic, rate=0.5, interval="skew", ordinary_bootstrap_works=True)
"""A statistic with a normal limit at the usual rate."""


def needs_rows(*_: Floats) -> Floats:
    """The `function` of a statistic whose outputs are known only from `for_sample`.

    That gives the real function and kernel together with the outputs, so that nothing can compute
    several values where there is room for one.
    """
    raise InputError(
        "This statistic gives several values, so it cannot stand where one number is needed. Give "
        "it by itself (in Python, to analyze_each)."
    )


def usual_size(n: int) -> tuple[int, str]:
    """What a statistic's own `size` starts from."""
    return math.ceil(round(n ** (2 / 3), 9)), "That is the usual m, n^(2/3) rounded up."
