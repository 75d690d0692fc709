"""What an analysis returns."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from moonboot_lib._support.formatting import two_decimals
from moonboot_lib._support.lazy import lazy
from moonboot_lib._support.summary import summary
from moonboot_lib.diagnostics import rate_verdict, size_verdict
from moonboot_lib.diagnostics.candidate import Candidate
from moonboot_lib.errors import InputError
from moonboot_lib.methods.intervals import (
    INTERVAL_TYPES,
    ConfidenceInterval,
    Replicates,
)
from moonboot_lib.methods.intervals.exact import EXACT
from moonboot_lib.methods.rate_fit import Rate
from moonboot_lib.methods.scaling import Scaling
from moonboot_lib.methods.size_choice import SizeChoice
from moonboot_lib.methods.warnings import AnalysisWarning
from moonboot_lib.problem import Problem
from moonboot_lib.sampling.designs import Units
from moonboot_lib.sampling.designs.clusters import Clusters
from moonboot_lib.settings import Settings
from moonboot_lib.statistics import Statistic
from moonboot_lib.statistics.naming import name_with_columns
from moonboot_lib.verdict import Verdict

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """An estimate, its interval, the warnings about it, and how it came about.

    Attributes
    ----------
    estimate : float
        The statistic on all rows in use.
    confidence_interval : ConfidenceInterval
        Its ``low`` and ``high`` end.
    warnings : tuple of AnalysisWarning
        Reasons not to trust the interval.
    m_verdict, rate_verdict : Verdict
        Whether m and the rate can be trusted. The first draws more subsamples when it is read.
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
    >>> result = mb.analyze([1, 0, 0, 0] * 12 + [0] * 152, "share")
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

    def __repr__(self) -> str:
        how = f"{INTERVAL_TYPES[self.interval].label} interval"
        if self.interval != EXACT.name:
            how += f", drawing {self.units.subsample}, β = {two_decimals(self.beta)}"
        what = name_with_columns(self.statistic, self.column_names)
        return summary(self, what, f"From {self.n:,} rows; {how}.")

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
        from moonboot_lib.plots.of_a_result import result_figure  # Plotly is slow to import

        return result_figure(self, kind)

    @lazy
    def m_verdict(self) -> Verdict:
        return self.judge_m(self.resumed())

    def judge_m(self, problem: Problem) -> Verdict:
        """`m_verdict`, with the cores, the cache and the progress callback of this problem."""
        if self.interval == EXACT.name:
            return size_verdict.NOT_NEEDED.beside(self.warnings)
        return size_verdict.size_verdict(problem, self.candidate, self.rate).beside(self.warnings)

    @property
    def rate_verdict(self) -> Verdict:
        found = rate_verdict.rate_verdict(self.candidate, self.rate, self.statistic, self.warnings)
        return found.beside(self.warnings)

    @property
    def candidate(self) -> Candidate:
        return Candidate(
            self.interval, self.boot, self.scaling, self.settings, self.statistic.bounds
        )

    def resumed(self) -> Problem:
        """A copy, so that the result keeps nothing of the work that is done with it."""
        if self.problem is None:
            raise InputError("This result did not keep its data.")
        return self.problem.detached()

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
        for kind in INTERVAL_TYPES:
            with suppress(InputError):
                found[kind] = replace(self.candidate, kind=kind).ends
        return found | ({EXACT.name: self.exact} if self.exact else {})
