"""What an analysis returns."""

import math
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import pandas as pd

from moonboot_lib._support import lazy
from moonboot_lib._support.figures import figure_of
from moonboot_lib._support.formatting import two_decimals
from moonboot_lib.checks import Evidence
from moonboot_lib.checks.rate import rate_verdict
from moonboot_lib.checks.size import check_size
from moonboot_lib.errors import InputError
from moonboot_lib.estimates import Estimate, Estimates, Key
from moonboot_lib.methods.intervals import INTERVAL_TYPES, interval_types_for
from moonboot_lib.methods.intervals.recipe import Recipe
from moonboot_lib.methods.intervals.replicates import ConfidenceInterval, IntervalType, Replicates
from moonboot_lib.methods.rate_fit import Rate
from moonboot_lib.methods.scaling import Scaling
from moonboot_lib.methods.size_choice import SizeChoice
from moonboot_lib.plan import Kind, Plan
from moonboot_lib.problem import Problem
from moonboot_lib.sampling.designs import Units
from moonboot_lib.sampling.designs.clusters import Clusters
from moonboot_lib.settings import Question, Settings
from moonboot_lib.statistics import Statistic
from moonboot_lib.statistics.lookup import name_with_columns
from moonboot_lib.verdict import Verdict
from moonboot_lib.warning import AnalysisWarning

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

_SMALLEST_EXACT_P = 1e-10


@dataclass(frozen=True, eq=False, repr=False)
class Result(Estimate):
    """An estimate, its interval, the warnings about it, and how it came about.

    Attributes
    ----------
    estimate : float
        The statistic on all rows in use.
    confidence_interval : ConfidenceInterval
        Its ``low`` and ``high`` end.
    trust : {"sound", "question", "doubt"}
        The gravest of the ``findings``. A script should read this.
    findings, warnings : tuple of AnalysisWarning
        What the checks found. ``warnings`` lacks the check on m, which draws more subsamples when
        ``findings``, ``trust`` or ``m_verdict`` is first read.
    m_verdict, rate_verdict : Verdict
        What the findings say about m and about the rate.
    plan : Plan
        Its ``reasons`` say why this rate, this m and this type of interval were taken.
    n, n_filtered : int
        How many rows were used, and how many a filter left out.
    m, n_clusters : int
        The size of a subsample. Where clusters are drawn, m of the ``n_clusters`` are.
    beta : float
        The exponent of the rate n^β.
    interval : str
        The type of ``confidence_interval``. ``intervals`` has every type.
    by_subsampling : Result
        The m-out-of-n result: this one, unless the interval is exact.
    boot, rate, size_choice, settings
        The replicates in ``boot.t``, the rate and its fit, the curve behind m if a rule chose it,
        and the settings.

    Examples
    --------
    >>> import moonboot_lib as mb
    >>> result = mb.analyze([1] * 12 + [0] * 188, "share", independent=True)
    >>> result.estimate, round(result.confidence_interval.high, 3)
    (0.06, 0.102)
    >>> result
    The share of x: 0.060
    95% interval: 0.031 to 0.102
    From 200 rows; exact interval.
    """

    estimate: float
    confidence_interval: ConfidenceInterval
    n: int
    m: int
    beta: float
    interval: str
    warnings: tuple[AnalysisWarning, ...]
    settings: Settings = field(repr=False)
    statistic: Statistic = field(repr=False)
    column_names: tuple[str, ...] = field(repr=False)
    boot: Replicates = field(repr=False)
    scaling: Scaling = field(repr=False)
    rate: Rate = field(repr=False)
    size_choice: SizeChoice | None = field(repr=False)
    units: Units = field(repr=False, default=Units("", 0, "rows", "", ""))
    n_filtered: int = field(repr=False, default=0)
    notes: tuple[str, ...] = field(repr=False, default=())
    """What is worth knowing about the rows, and is no warning."""
    exact: ConfidenceInterval | None = field(repr=False, default=None)
    """The exact interval, where there is one."""
    replaces: "Result | None" = field(repr=False, default=None)
    """The m-out-of-n result that an exact one stands in for."""
    problem: Problem | None = field(repr=False, default=None)
    """The data and the statistic, for what is computed only on request."""
    kind: Kind = "known rate"
    reasons: tuple[str, ...] = ("",)
    size_check: Verdict | None = None
    """Made at once if the data are not kept."""
    values_of_the_data: tuple[float, ...] = ()
    """If the data are not kept: which of the estimate and the ends are among them."""
    family: float = 1.0

    def __repr__(self) -> str:
        how = f"{self.interval_type.label} interval"
        if self.interval_type.uses_subsamples:
            how += f", drawing {self.units.subsample}"
            how += f", β = {two_decimals(self.beta)}" * self.interval_type.uses_rate
        what = name_with_columns(self.statistic, self.column_names)
        return self.summary(what, f"From {self.n:,} rows; {how}.")

    def plot(self, kind: str = "replicates") -> "Figure":
        """One of the app's figures.

        Parameters
        ----------
        kind : {"replicates", "data", "intervals", "rate", "m"}
            The replicates with the steps from them to the interval; the data; every type of
            interval; the fit of the rate; or the interval against m, which draws more subsamples.

        Returns
        -------
        plotly.graph_objects.Figure

        Examples
        --------
        >>> import moonboot_lib as mb
        >>> mb.analyze(range(100), "mean").plot("m").layout.xaxis.title.text
        'subsample size m'
        """
        return figure_of(self, kind)

    @property
    def interval_type(self) -> IntervalType:
        return INTERVAL_TYPES[self.interval]

    @property
    def plan(self) -> Plan:
        return Plan(self.kind, self.reasons, self.rate, self.m, self.interval, self.size_choice)

    @property
    def recipe(self) -> Recipe:
        level = self.settings.confidence_level ** (1 / self.family)
        parts = self.settings.alternative, self.statistic.bounds, self.statistic.date_unit
        return Recipe(self.interval, self.boot, self.scaling, level, *parts)

    candidate = recipe  # its name in release 1.1

    @property
    def table(self) -> Estimates:
        return Estimates(self.settings, Question(), {Key(): self})

    def by_itself(self, level: float, alternative: str) -> ConfidenceInterval:
        return self.recipe.at(level, alternative)

    @property
    def smallest_p(self) -> float:
        return _SMALLEST_EXACT_P if self.kind == "exact" else 1 / len(self.boot.t)

    @property
    def details(self) -> dict[str, Any]:
        """Its columns in the table, beside the estimate and the interval."""
        own = self.statistic.extras(self) if self.statistic.extras else {}
        if self.date is not None and (ends := self.date_interval) is not None:
            own |= {"date": self.date, "date_low": ends[0], "date_high": ends[1]}
        return {"n": self.n, "m": self.m, "beta": self.beta, "interval": self.interval, **own}

    @property
    def date(self) -> pd.Timestamp | None:
        """The estimate as a date, for the change point of a column of dates."""
        unit = self.statistic.date_unit
        return None if unit is None else _as_date(self.estimate, "round", unit)

    @property
    def date_interval(self) -> tuple[pd.Timestamp | None, pd.Timestamp | None] | None:
        (low, high), unit = self.confidence_interval, self.statistic.date_unit
        return (
            None if unit is None else (_as_date(low, "floor", unit), _as_date(high, "ceil", unit))
        )

    @property
    def findings(self) -> tuple[AnalysisWarning, ...]:
        return *self.warnings, *self._checked_size.findings

    @lazy
    def _checked_size(self) -> Verdict:
        return self.size_check or self._check_size(self._kept_problem.detached())

    def _check_size(self, problem: Problem) -> Verdict:
        # Whether m is sound does not depend on which other rows are in the table.
        return check_size(Evidence(problem, self.plan, replace(self, family=1.0).recipe))

    @property
    def m_verdict(self) -> Verdict:
        return self._checked_size.beside(self.warnings)

    def judge_m(self, problem: Problem) -> Verdict:
        """`m_verdict`, with the cores, the cache and the progress callback of this problem."""
        return (self.size_check or self._check_size(problem)).beside(self.warnings)

    @property
    def rate_verdict(self) -> Verdict:
        verdict = rate_verdict(self.plan, self.recipe, self.statistic, self.warnings)
        return verdict.beside(self.findings)

    def resumed(self) -> Problem:
        """A copy, so that the result keeps nothing of the work that is done with it."""
        return self._kept_problem.detached(alone=True)

    @property
    def _kept_problem(self) -> Problem:
        if self.problem is None:
            raise InputError("This result did not keep its data.")
        return self.problem

    @property
    def by_subsampling(self) -> "Result":
        return self.replaces or self

    @property
    def n_clusters(self) -> int | None:
        return self.units.n if self.units.design == Clusters.name else None

    @lazy
    def intervals(self) -> dict[str, ConfidenceInterval]:
        """Every type of interval that these data allow."""
        found = {}
        for kind in interval_types_for(self.statistic.interval):
            with suppress(InputError):
                found[kind] = replace(self.recipe, kind=kind).ends
        return found


def _as_date(days: float, rounding: str, unit: str) -> pd.Timestamp | None:
    """None for an open end."""
    if not math.isfinite(days):
        return None
    moment = pd.Timestamp(round(days * 86_400), unit="s")
    return getattr(moment, rounding)(unit)  # type: ignore[no-any-return]
