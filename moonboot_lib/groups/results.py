"""The views of a table of estimates: its rows by their labels, two compared, and the best."""

import math
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from moonboot_lib._support import lazy
from moonboot_lib._support.console import for_console
from moonboot_lib._support.figures import figure_of
from moonboot_lib._support.formatting import format_interval, percent
from moonboot_lib.errors import InputError
from moonboot_lib.estimates import Estimate, Estimates, Key
from moonboot_lib.methods.intervals import ConfidenceInterval
from moonboot_lib.result import Result
from moonboot_lib.sampling.cells import label_text
from moonboot_lib.selection.names import listed
from moonboot_lib.settings import KINDS, Question, Settings
from moonboot_lib.statistics.lookup import name_with_columns
from moonboot_lib.warning import AnalysisWarning, Trust

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

_OPPOSITE = {"less": "greater", "greater": "less", "two-sided": "two-sided"}


@dataclass(frozen=True, eq=False, repr=False)
class GroupResults(Mapping[Hashable, Any]):
    """A read-only mapping from each row's label to its `Result`, or to its `Comparison`.

    A label is that of a group, the name of an output, or a tuple: of a group and an output, or of
    two groups that are compared.

    Attributes
    ----------
    by : str
        What the labels are values of.
    refused : mapping
        For each row that could not be analysed, the reason.
    warnings : tuple of AnalysisWarning
        About the table as a whole. Each row has its own.
    trust : {"sound", "question", "doubt"}
        The gravest of ``findings``, which are those of the table and of all its rows.

    Examples
    --------
    >>> import moonboot_lib as mb
    >>> results = mb.analyze_each(range(103), "median", by=["a"] * 100 + ["b"] * 3)
    >>> list(results), dict(results.refused)
    (['a'], {'b': 'Too few rows: the data have 3, and at least 5 are needed.'})
    """

    by: str
    outcomes: dict[Hashable, Any] = field(repr=False)
    """Each row's answer, or the reason why it has none."""
    warnings: tuple[AnalysisWarning, ...] = ()
    source: Estimates | None = None

    @classmethod
    def of(cls, table: Estimates) -> "GroupResults":
        found = {**table.refused, **table.answers}
        outcomes = {key.label: found[key] for key in table.order or table.answers}
        return cls(table.by or "output", outcomes, table.warnings, table)

    @lazy
    def table(self) -> Estimates:
        if self.source is not None:
            return self.source
        rows = {Key(label): row for label, row in self.items()}
        refused = {Key(label): reason for label, reason in self.refused.items()}
        settings, question = next(iter(rows.values())).settings, Question(by=self.by)
        order = tuple(map(Key, self.outcomes))
        return Estimates(settings, question, rows, {}, refused, self.warnings, self.by, None, order)

    @property
    def refused(self) -> Mapping[Hashable, str]:
        return MappingProxyType({k: v for k, v in self.outcomes.items() if isinstance(v, str)})

    @property
    def labelled_warnings(self) -> tuple[AnalysisWarning, ...]:
        """Those of the table and of every row, each led by the labels that it is about."""
        return self.table.labelled(with_m=False)

    @property
    def findings(self) -> tuple[AnalysisWarning, ...]:
        return self.table.findings

    @property
    def trust(self) -> Trust:
        return self.table.trust

    def __getitem__(self, label: Hashable) -> Any:
        outcome = self.outcomes[label] if label in self.outcomes else self._by_its_text(label)
        if isinstance(outcome, str):
            raise KeyError(f"{label_text(label)} could not be analysed. {outcome}")
        return outcome

    def _by_its_text(self, label: Hashable) -> Any:
        """A labelled code answers to its label, and a pair to either order."""
        by_text = {_texts(known): outcome for known, outcome in self.outcomes.items()}
        if (texts := _texts(label)) in by_text:
            return by_text[texts]
        turned = by_text.get((*texts[1::-1], *texts[2:]))
        if isinstance(turned, Comparison) and turned.kind in KINDS:
            return turned.turned_round()
        known = listed([", ".join(texts) for texts in by_text])
        raise KeyError(f"There is no {label!r:.60}. There are: {known}.")

    def __iter__(self) -> Iterator[Hashable]:
        return (label for label, outcome in self.outcomes.items() if not isinstance(outcome, str))

    def __len__(self) -> int:
        return len(self.outcomes) - len(self.refused)

    def __repr__(self) -> str:
        table, frame = self.table, self.to_frame()
        frame.index = pd.Index([key.name for key in table.order or table.answers], name=self.by)
        shown = frame.loc[frame["refused"] == "", ["n", "estimate", "low", "high", "trust"]]
        lines = [
            shown.join(frame["warnings"]).to_string(max_rows=60),
            *(f"{key.name}: {reason}" for key, reason in table.refused.items()),
            *(warning.message for warning in self.warnings),
        ]
        return for_console("\n".join(lines))

    def to_frame(self) -> pd.DataFrame:
        """A row for each answer, with its ``estimate``, ``low``, ``high`` and ``trust``.

        A row that could not be analysed has only a reason, in ``refused``.
        """
        return self.table.to_frame()

    def plot(self) -> "Figure":
        """A forest plot."""
        return figure_of(self)

    def best(self, highest: bool = True) -> "Best":
        """Which groups could be the highest, or the lowest, and an interval for that best value."""
        return best_of(self.table, highest=highest)


def _texts(label: Hashable) -> tuple[str, ...]:
    return tuple(map(label_text, label if isinstance(label, tuple) else (label,)))


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Estimate):
    """The first group minus the second, or divided by it, or a function of the two.

    Attributes
    ----------
    estimate : float
    confidence_interval : ConfidenceInterval
    trust, findings, warnings
        As for a `Result`. Those of a group are led by its label.
    kind : {"difference", "ratio", "function"}
    groups : GroupResults
        Each group's own result, with a two-sided interval. ``first`` and ``second`` are the same.
        Beside a function of two samples, they are the groups' means.
    joint : Result or None
        If the groups share clusters or times, or go into one function, the result of drawing
        subsamples once for both. A ratio is on the log scale there.

    Examples
    --------
    >>> import moonboot_lib as mb
    >>> comparison = mb.compare((range(10, 60), range(40)), "mean")
    >>> comparison.estimate, comparison.first.n, comparison.p_value(0)
    (15.0, 50, below 0.001)
    """

    estimate: float
    confidence_interval: ConfidenceInterval
    kind: str
    warnings: tuple[AnalysisWarning, ...]
    groups: GroupResults = field(repr=False)
    settings: Settings = field(repr=False)
    joint: Result | None = field(repr=False, default=None)
    about_the_pair: tuple[AnalysisWarning, ...] = ()
    """The warnings that belong to neither group."""
    family: float = 1.0
    is_turned: bool = False
    """`joint` is of the second group against the first."""

    @classmethod
    def of(
        cls,
        groups: GroupResults,
        kind: str,
        settings: Settings,
        joint: Result | None = None,
        about_the_pair: tuple[AnalysisWarning, ...] = (),
    ) -> "Comparison":
        first, second = (result.estimate for result in groups.values())
        estimate = first / second if kind == "ratio" else first - second
        if joint is not None and kind not in KINDS:
            estimate = joint.estimate
        warnings = *groups.labelled_warnings, *about_the_pair
        unknown = ConfidenceInterval(-math.inf, math.inf)
        return cls(
            estimate, unknown, kind, warnings, groups, settings, joint, about_the_pair
        ).among(1)

    def __repr__(self) -> str:
        return self.summary(self.subject, f"From {self.first.n:,} and {self.second.n:,} rows.")

    @property
    def subject(self) -> str:
        """Such as "the mean of mass, male minus female"."""
        first, second = map(label_text, self.groups)
        if self.joint is not None and self.kind not in KINDS:
            what = name_with_columns(self.joint.statistic, self.first.column_names[:1])
            return f"{what}, {first} against {second}"
        what = name_with_columns(self.first.statistic, self.first.column_names)
        return f"{what}, {first} {'divided by' if self.kind == 'ratio' else 'minus'} {second}"

    @property
    def first(self) -> Result:
        return next(iter(self.groups.values()))  # type: ignore[no-any-return]

    @property
    def second(self) -> Result:
        return list(self.groups.values())[1]  # type: ignore[no-any-return]

    @property
    def reasons(self) -> tuple[str, ...]:
        """How the interval was made. Each group's own result says how its own was."""
        if self.joint is None:
            scale = " on the log scale" * (self.kind == "ratio")
            return (
                "Each group has its own rate, m and interval.",
                f"The groups are independent, so their intervals were combined{scale} by Zou and "
                "Donner's method, which keeps the skew of each.",
            )
        why = "share clusters or times" if self.kind in KINDS else "go into one function"
        return f"The groups {why}, so subsamples were drawn once for both.", *self.joint.reasons

    @property
    def table(self) -> Estimates:
        (first, second), groups = self.groups, self.groups.table
        kind = self.kind if self.kind in KINDS else KINDS[0]
        question = Question(by=groups.by, compared=(first, second), kind=kind)
        contrast = {Key(first, None, second): self}
        return replace(
            groups, settings=self.settings, question=question, contrasts=contrast, order=()
        )

    @property
    def details(self) -> dict[str, Any]:
        if self.joint is not None:
            return self.joint.details
        return {"n": self.first.n + self.second.n, "interval": "combined"}

    def by_itself(self, level: float, alternative: str) -> ConfidenceInterval:
        if self.joint is None:
            low, high = combined(self.first, self.second, self.kind, level, alternative)
        elif self.is_turned:
            high, low = (-end for end in self.joint.by_itself(level, _OPPOSITE[alternative]))
        else:
            low, high = self.joint.by_itself(level, alternative)
        if self.kind != "ratio":
            return ConfidenceInterval(low, high)
        with np.errstate(over="ignore"):
            return ConfidenceInterval(*np.exp([low, high]).tolist())

    @property
    def smallest_p(self) -> float:
        parts = (self.first, self.second) if self.joint is None else (self.joint,)
        return max(part.smallest_p for part in parts)

    @property
    def findings(self) -> tuple[AnalysisWarning, ...]:
        return *self.groups.findings, *self.of_the_pair(with_m=True)

    def of_the_pair(self, *, with_m: bool) -> tuple[AnalysisWarning, ...]:
        if not with_m or self.joint is None:
            return self.about_the_pair
        return *self.about_the_pair, *self.joint.findings[len(self.joint.warnings) :]

    def turned_round(self) -> "Comparison":
        """The second group against the first."""
        outcomes = dict(reversed(self.groups.outcomes.items()))
        return replace(
            self,
            estimate=1 / self.estimate if self.kind == "ratio" else -self.estimate,
            groups=GroupResults(self.groups.by, outcomes, self.groups.warnings),
            is_turned=not self.is_turned,
        ).among(self.family)

    def plot(self) -> "Figure":
        """Both groups' intervals, and below them that of the comparison."""
        return figure_of(self)


def combined(
    first: Result, second: Result, kind: str, level: float, alternative: str
) -> ConfidenceInterval:
    """Zou and Donner's MOVER: each end of the difference takes the margins that point its way.

    For a ratio, it is the difference of the logarithms.
    """
    if alternative != "two-sided" and level < 0.5:  # the bound then lies beyond the estimate
        low, high = combined(first, second, kind, 1 - level, _OPPOSITE[alternative])
        return ConfidenceInterval(high, low).opened(alternative)
    points = np.array(
        [
            (*first.by_itself(level, alternative), first.estimate),
            (*second.by_itself(level, _OPPOSITE[alternative]), second.estimate),
        ]
    )
    with np.errstate(divide="ignore"):
        points = np.log(np.maximum(points, 0)) if kind == "ratio" else points
    (low_1, high_1, one), (low_2, high_2, two) = points.tolist()
    low = one - two - math.hypot(one - low_1, high_2 - two)
    high = one - two + math.hypot(high_1 - one, two - low_2)
    return ConfidenceInterval(low, high).opened(alternative)


@dataclass(frozen=True, repr=False)
class Best:
    """The best of several groups. The top estimate is partly luck, and this allows for that.

    Attributes
    ----------
    candidates : tuple
        The labels of the groups that could be the best, from the best estimate on.
    estimate : float
        That of the first candidate. It tends to flatter.
    confidence_interval : ConfidenceInterval
        For the best true value, whichever group has it.
    highest : bool
        Whether the best is the highest or the lowest.
    """

    candidates: tuple[Hashable, ...]
    estimate: float
    confidence_interval: ConfidenceInterval
    highest: bool
    confidence_level: float
    n_groups: int
    n_refused: int = 0

    @property
    def sentence(self) -> str:
        word, level = "highest" if self.highest else "lowest", percent(self.confidence_level)
        *others, last = (f"{label_text(label):.60}" for label in self.candidates)
        which = f"{', '.join(others)} or {last}" if others else last
        if len(self.candidates) == self.n_groups:
            which = "any of them"
        ends = format_interval(self.estimate, *self.confidence_interval).interval
        left_out = f" {self.n_refused:,} more could not be analysed." * bool(self.n_refused)
        return (
            f"With {level} confidence, the {word} of the {self.n_groups:,} groups "
            f"{'could be' if others else 'is'} {which}. With the same confidence, the {word} "
            f"value in the population is {'from ' * (' to ' in ends)}{ends}.{left_out}"
        )

    def __repr__(self) -> str:
        return for_console(self.sentence)


def best_of(table: Estimates, *, highest: bool) -> Best:
    rows = {key.group: row for key, row in table.results.items()}
    if reason := table.first.statistic.not_comparable:
        raise InputError(reason)
    if len(rows) < 2 or table.has_outputs:
        raise InputError("The best group can be found among two or more, each with one number.")
    sign, level, count = 1 if highest else -1, table.settings.confidence_level, len(rows)
    ranked = sorted(rows, key=lambda label: -sign * rows[label].estimate)
    # The true best is beaten only by chance, which each of its rivals gets an equal share of.
    beating = 1 - (1 - level) / (count - 1)
    ahead, behind = ("greater", "less") if highest else ("less", "greater")

    def margins(side: str) -> np.ndarray:
        end = side == "less"
        return np.array([rows[k].by_itself(beating, side)[end] - rows[k].estimate for k in ranked])

    values = sign * np.array([rows[label].estimate for label in ranked])
    is_beaten = values[:, np.newaxis] - values > np.hypot.outer(margins(ahead), margins(behind))
    # Any group's bound may overshoot the best value, but only the best one's can fall short of it.
    tail = (1 - level) / 2
    near = [row.by_itself((1 - tail) ** (1 / count), ahead)[not highest] for row in rows.values()]
    far = [row.by_itself(1 - tail, behind)[highest] for row in rows.values()]
    ends = (max(near), max(far)) if highest else (min(far), min(near))
    return Best(
        tuple(k for k, beaten in zip(ranked, is_beaten.any(axis=0), strict=True) if not beaten),
        rows[ranked[0]].estimate,
        ConfidenceInterval(*ends),
        highest,
        level,
        count,
        sum(key.against is None for key in table.refused),
    )
