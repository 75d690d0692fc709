"""The difference or the ratio of two groups."""

import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from moonboot_lib._support import checks
from moonboot_lib._support.summary import summary
from moonboot_lib.analysis import solve, split_options
from moonboot_lib.errors import InputError
from moonboot_lib.groups.each import GroupResults
from moonboot_lib.groups.joint import contrast
from moonboot_lib.groups.splitting import Split, label_text, split_rows
from moonboot_lib.methods.intervals import ConfidenceInterval, exact_interval, interval
from moonboot_lib.methods.intervals.exact import EXACT
from moonboot_lib.problem import Problem, prepare
from moonboot_lib.result import Result
from moonboot_lib.sampling.data import as_data
from moonboot_lib.sampling.execution import Execution
from moonboot_lib.selection.names import listed
from moonboot_lib.settings import Settings
from moonboot_lib.statistics import StatisticLike
from moonboot_lib.statistics.naming import name_with_columns
from moonboot_lib.warning import AnalysisWarning

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

KINDS = ("difference", "ratio")
_OPPOSITE = {"less": "greater", "greater": "less", "two-sided": "two-sided"}
_OF_THE_JOINT_DRAW = ("undefined_replicates", "few_clusters", "dominant_cluster")


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """The first group minus the second, or divided by it.

    Attributes
    ----------
    estimate : float
    confidence_interval : ConfidenceInterval
    warnings : tuple of AnalysisWarning
        Those of both groups, each led by the group's label.
    kind : {"difference", "ratio"}
    groups : GroupResults
        Each group's own result, with a two-sided interval. ``first`` and ``second`` are the same.
    joint : Result or None
        If the groups share clusters or times, the result of drawing those once for both. A ratio
        is on the log scale there.

    Examples
    --------
    >>> comparison = compare((range(10, 60), range(40)), "mean")
    >>> comparison.estimate, comparison.first.n, comparison.second.n
    (15.0, 50, 40)
    """

    estimate: float
    confidence_interval: ConfidenceInterval
    kind: str
    warnings: tuple[AnalysisWarning, ...]
    groups: GroupResults = field(repr=False)
    settings: Settings = field(repr=False)
    joint: Result | None = field(repr=False, default=None)

    def __repr__(self) -> str:
        first, second = map(label_text, self.groups)
        what = name_with_columns(self.first.statistic, self.first.column_names)
        sign = "divided by" if self.kind == "ratio" else "minus"
        how = f"From {self.first.n:,} and {self.second.n:,} rows."
        return summary(self, f"{what}, {first} {sign} {second}", how)

    @property
    def first(self) -> Result:
        return next(iter(self.groups.values()))

    @property
    def second(self) -> Result:
        return list(self.groups.values())[1]

    def plot(self) -> "Figure":
        """Both groups' intervals, and below them that of the difference or the ratio."""
        from moonboot_lib.plots.forest import comparison_figure  # Plotly is slow to import

        return comparison_figure(self)


def compare(
    data: Any,
    statistic: StatisticLike,
    *,
    by: Any = None,
    groups: Sequence[Any] | None = None,
    kind: str = "difference",
    **options: Any,
) -> Comparison:
    """A confidence interval for the difference or the ratio of a statistic in two groups.

    Each group gets its own m and rate, and their intervals are combined by Zou and Donner's
    method, which keeps each one's skew. Where a cluster or a stretch of time holds rows of both
    groups, those are drawn once for both instead. For paired rows, use `analyze` with a formula
    such as ``"mean(after - before)"``.

    Parameters
    ----------
    data : tuple or DataFrame
        Two samples ``(a, b)`` of any lengths, or one table with `by`.
    statistic : str or callable
        As for `analyze`.
    by : str or array_like, optional
        The name of the column that marks the groups, or a label for each row.
    groups : pair, optional
        The labels of the first group and the second. Not needed if there are just two.
    kind : {"difference", "ratio"}
        First minus second, or first over second. A ratio needs positive values.
    **options
        Those of `analyze`.

    Returns
    -------
    Comparison
        With ``estimate``, ``confidence_interval``, ``warnings``, ``plot()`` and both groups'
        results.

    Examples
    --------
    >>> from moonboot_lib.examples import load_example
    >>> birds = load_example("penguins")
    >>> found = compare(birds, "mean(body_mass_g)", by="species", groups=("Gentoo", "Adelie"))
    >>> round(found.estimate), [round(end, -2) for end in found.confidence_interval]
    (1375, [1300.0, 1500.0])
    """
    settings, execution = split_options(statistic, **options)
    if by is None:
        data, by = _stacked(data)
    return solve_comparison(split_rows(data, settings, by), groups, kind, settings, execution)


def solve_comparison(
    split: Split, groups: Sequence[Any] | None, kind: str, settings: Settings, execution: Execution
) -> Comparison:
    kind, labels = checks.one_of(KINDS)("kind", kind), _two_labels(split, groups)
    overlap = _overlap(split, labels, settings)
    two_sided, problems, results = replace(settings, alternative="two-sided"), [], []
    for index, label in enumerate(labels):
        try:
            selection = split.rows.selection(split.places[label])
            problems.append(prepare(selection, two_sided, execution.part(index, 2 + overlap)))
            results.append(solve(problems[-1]))
            _check_positive(results[-1], kind)
        except InputError as error:
            raise InputError(f"{label_text(label):.60}: {error}") from error
    both = GroupResults(split.by, dict(zip(labels, results, strict=True)), split.warnings)
    first, second = (result.estimate for result in results)
    joint = None
    if overlap:
        joint = _jointly(split, labels, problems[0], kind, settings, execution.part(2, 3))
        ends = joint.confidence_interval
    else:
        ends = _combined(problems, results, kind, settings.alternative)
    if kind == "ratio":
        with np.errstate(over="ignore"):
            ends = ConfidenceInterval(*np.exp(ends).tolist())
    estimate = first / second if kind == "ratio" else first - second
    return Comparison(estimate, ends, kind, tuple(_warnings(both, joint)), both, settings, joint)


def _stacked(samples: Any) -> tuple[pd.DataFrame, pd.Series]:
    if not (isinstance(samples, tuple | list) and len(samples) == 2):
        raise InputError("Give two samples as (a, b), or a table and the column to split it by.")
    first, second = map(as_data, samples)
    labels, names = ["first", "second"], [first.names, second.names]
    if len(first.names) == len(second.names) == 1 and first.names != second.names:
        labels, names = [*first.names, *second.names], [("x",), ("x",)]
    if not set(names[0]) & set(names[1]):
        raise InputError("The two samples must have the same columns.")
    frames = [
        pd.DataFrame(
            {name: pd.Series(cells).array for name, cells in zip(own, data.columns, strict=True)},
            data.index,
        )
        for own, data in zip(names, (first, second), strict=True)
    ]
    table = pd.concat(frames, join="inner")
    marks = pd.Categorical.from_codes(np.repeat([0, 1], [first.n, second.n]), pd.Index(labels))
    return table, pd.Series(marks, table.index)


def _two_labels(split: Split, groups: Sequence[Any] | None) -> list[Hashable]:
    if groups is None and len(split.places) == 2:
        return list(split.places)
    if groups is None or isinstance(groups, str) or len(groups) != 2:
        known = listed([label_text(label) for label in split.places])
        raise InputError(f"Name the two groups to compare. '{split.by}' has: {known}.")
    if len(set(labels := [split.find(label) for label in groups])) < 2:
        raise InputError("Name two different groups to compare.")
    return labels


def _overlap(split: Split, labels: list[Hashable], settings: Settings) -> bool:
    if (keys := split.rows.keys) is None:
        return False
    return settings.design.ties(*(keys.iloc[split.rows.complete(split.places[k])] for k in labels))


def _check_positive(result: Result, kind: str) -> None:
    low = result.confidence_interval.low
    if kind == "ratio" and (result.estimate <= 0 or low < 0):
        raise InputError(
            f"A ratio needs positive values, but {result.statistic.phrase} is "
            f"{result.estimate:.3g} and may be as low as {low:.3g}. Take the difference instead."
        )


def _combined(
    problems: list[Problem], results: list[Result], kind: str, alternative: str
) -> ConfidenceInterval:
    """Zou and Donner's MOVER: each end of the difference takes the margins that point its way."""
    sides = (alternative, _OPPOSITE[alternative])
    points = np.array(
        [
            (*_ends(p, r, side), r.estimate)
            for p, r, side in zip(problems, results, sides, strict=True)
        ]
    )
    with np.errstate(divide="ignore"):
        points = np.log(np.maximum(points, 0)) if kind == "ratio" else points
    (low_1, high_1, first), (low_2, high_2, second) = points.tolist()
    low = first - second - math.hypot(first - low_1, high_2 - second)
    high = first - second + math.hypot(high_1 - first, second - low_2)
    return ConfidenceInterval(
        -math.inf if alternative == "less" else low, math.inf if alternative == "greater" else high
    )


def _ends(problem: Problem, result: Result, alternative: str) -> ConfidenceInterval:
    level = problem.settings.confidence_level
    if result.interval == EXACT.name and problem.basis is not None:
        return exact_interval(problem.basis, level, alternative)
    ends = interval(result.interval, result.boot, result.scaling, level, alternative)
    return ends.within(result.statistic.bounds)


def _jointly(
    split: Split,
    labels: list[Hashable],
    first: Problem,
    kind: str,
    settings: Settings,
    execution: Execution,
) -> Result:
    marks = np.zeros(split.rows.columns.shape[1])
    marks[split.places[labels[0]]] = 1
    selection = split.rows.selection(np.union1d(*(split.places[k] for k in labels)), marks)
    statistic = contrast(first.statistic, of_logarithms=kind == "ratio")
    return solve(prepare(selection._replace(statistic=statistic), settings, execution))


def _warnings(groups: GroupResults, joint: Result | None) -> Iterator[AnalysisWarning]:
    yield from groups.labelled_warnings
    given = {warning.code for warning in groups.labelled_warnings}
    if joint is not None:
        yield from (w for w in joint.warnings if w.code in set(_OF_THE_JOINT_DRAW) - given)
